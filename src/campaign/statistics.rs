//! Means with Student's intervals.

use crate::analysis::mean::Mean;
use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_2;

const CONFIDENCE: f64 = 0.95;

/// The mean of independent samples.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimate {
    pub(crate) samples: usize,
    pub(crate) mean: f64,
    /// The samples' standard deviation; `None` for a single one.
    pub(crate) deviation: Option<f64>,
    /// Half the width of the mean's 95% interval; `None` for a single sample.
    pub(crate) margin: Option<f64>,
}

impl Estimate {
    /// `None` if there are no samples.
    pub(crate) fn of(samples: impl IntoIterator<Item = f64>) -> Option<Self> {
        let all = Mean::from_iter(samples);
        let (samples, mean, deviation) = (all.count() as usize, all.get()?, all.deviation());
        let margin = deviation.map(|d| critical_t(samples - 1) * d / (samples as f64).sqrt());
        Some(Self {
            samples,
            mean,
            deviation,
            margin,
        })
    }

    /// The mean of `a` − `b` over the run numbers that both have.
    pub(crate) fn paired(a: &BTreeMap<u32, f64>, b: &BTreeMap<u32, f64>) -> Option<Self> {
        Self::of(a.iter().filter_map(|(run, a)| Some(a - b.get(run)?)))
    }

    /// The ends of the 95% interval.
    pub(crate) fn interval(&self) -> Option<(f64, f64)> {
        (self.margin).map(|margin| (self.mean - margin, self.mean + margin))
    }
}

/// The t within which Student's distribution has `CONFIDENCE` of its mass. Whole degrees of freedom
/// make that mass a finite series in the angle atan(t / √freedom), which is bisected.
fn critical_t(freedom: usize) -> f64 {
    let is_odd = freedom % 2 == 1;
    let mass = |angle: f64| {
        let (sin, cos) = angle.sin_cos();
        let (mut sum, mut term) = (0.0, if is_odd { cos } else { 1.0 });
        for power in (freedom % 2..freedom - 1).step_by(2) {
            sum += term;
            term *= cos * cos * (power + 1) as f64 / (power + 2) as f64;
        }
        match is_odd {
            true => (angle + sin * sum) / FRAC_PI_2,
            false => sin * sum,
        }
    };
    let (mut low, mut high) = (0.0, FRAC_PI_2);
    for _ in 0..f64::MANTISSA_DIGITS {
        let middle = f64::midpoint(low, high);
        match mass(middle) < CONFIDENCE {
            true => low = middle,
            false => high = middle,
        }
    }
    low.tan() * (freedom as f64).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn margins_follow_students_table() {
        for (samples, t) in [
            (2, 12.706205),
            (3, 4.302653),
            (4, 3.182446),
            (10, 2.262157),
            (5, 2.776445),
            (31, 2.042272),
            (1001, 1.962339),
            (100_000, 1.959988),
        ] {
            let estimate = Estimate::of((0..samples).map(f64::from)).unwrap();
            let count = f64::from(samples);
            let error = ((count + 1.0) / 12.0).sqrt();
            assert_eq!(estimate.mean, (count - 1.0) / 2.0);
            let found = estimate.margin.unwrap() / error;
            assert!((found - t).abs() < 1e-5, "{samples}: {found}");
        }
    }

    #[test]
    fn too_few_samples_leave_it_undefined() {
        assert_eq!(Estimate::of([]), None);
        let single = Estimate::of([3.0]).unwrap();
        assert_eq!((single.deviation, single.interval()), (None, None));
        assert_eq!(Estimate::of([0.1; 3]).unwrap().interval(), Some((0.1, 0.1)));
    }

    #[test]
    fn differences_pair_by_run_number() {
        let a = [(1, 11.0), (2, 500.0), (3, 31.0)].into();
        let b = [(1, 10.0), (3, 30.0), (4, -7.0)].into();
        let difference = Estimate::paired(&a, &b).unwrap();
        assert_eq!(difference.samples, 2);
        assert_eq!(difference.interval(), Some((1.0, 1.0)));
        assert_eq!(Estimate::paired(&a, &[(9, 0.0)].into()), None);
    }
}
