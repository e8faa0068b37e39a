//! Means with Student's intervals, and ratios of means with Fieller's.

use crate::analysis::mean::Mean;
use distrs::StudentsT;
use std::collections::BTreeMap;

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

    /// What follows the mean in a table that states `runs`: its own count, if that differs.
    pub(crate) fn count_unless(&self, runs: usize) -> String {
        match self.samples == runs {
            true => String::new(),
            false => format!(" ({} of {runs} runs)", self.samples),
        }
    }

    /// The ends of the 95% interval.
    pub(crate) fn interval(&self) -> Option<(f64, f64)> {
        (self.margin).map(|margin| (self.mean - margin, self.mean + margin))
    }
}

/// The ratio of two means over the same runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ratio {
    pub(crate) samples: usize,
    pub(crate) value: f64,
    /// Fieller's 95% interval. There is none for a single pair, nor if the divisor's own interval
    /// reaches zero.
    pub(crate) interval: Option<(f64, f64)>,
}

impl Ratio {
    /// The mean of `a` ÷ the mean of `b`, over the run numbers that both have.
    pub(crate) fn paired(a: &BTreeMap<u32, f64>, b: &BTreeMap<u32, f64>) -> Option<Self> {
        let pairs = || a.iter().filter_map(|(run, &a)| Some((a, *b.get(run)?)));
        let divisor = Estimate::of(pairs().map(|(_, b)| b))?;
        let value = Mean::from_iter(pairs().map(|(a, _)| a)).get()? / divisor.mean;
        let count = divisor.samples as f64;
        // The interval holds each ratio r for which a t test finds the mean of a − r·b to be zero.
        // That is a quadratic in r, which is solved about `value` so that nothing cancels.
        let interval = divisor.margin.and_then(|margin| {
            let scale = critical_t(divisor.samples - 1).powi(2) / (count * (count - 1.0));
            let rests = || pairs().map(|(a, b)| (a - value * b, b - divisor.mean));
            let squares = scale * rests().map(|(rest, _)| rest * rest).sum::<f64>();
            let products = scale * rests().map(|(rest, b)| rest * b).sum::<f64>();
            let room = divisor.mean.powi(2) - margin.powi(2);
            let root = (products.powi(2) + room * squares).sqrt();
            let end = |root: f64| value + (root - products) / room;
            (room > 0.0).then(|| (end(-root), end(root)))
        });
        value.is_finite().then_some(Self {
            samples: divisor.samples,
            value,
            interval,
        })
    }
}

/// The t within which Student's distribution has `CONFIDENCE` of its mass, to within a millionth.
fn critical_t(freedom: usize) -> f64 {
    StudentsT::ppf(f64::midpoint(CONFIDENCE, 1.0), freedom as f64)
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

    fn ratio(a: &[f64], b: &[f64]) -> Option<Ratio> {
        let by_run = |values: &[f64]| (1..).zip(values.iter().copied()).collect();
        Ratio::paired(&by_run(a), &by_run(b))
    }

    /// The values are those of `FiellerRatio` in the R package twopartm, given the means, their
    /// covariance, and the level at which its normal quantile is Student's.
    #[test]
    fn ratios_agree_with_r() {
        #[rustfmt::skip]
        let cases: [(&[f64], &[f64], [f64; 3]); 4] = [
            (&[0.97, 0.81, 0.93], &[0.58, 0.36, 0.51], [1.868965517, 1.454372790, 3.415679943]),
            (&[9.0, 8.0, 10.0], &[8.0, 4.0, 9.6], [1.25, 0.790593727, 190.143472204]),
            (
                &[1146.0, 980.0, 1410.0, 1222.0, 1075.0],
                &[846.0, 512.0, 901.0, 640.0, 733.0],
                [1.606002203, 1.357730214, 1.985165893],
            ),
            (
                &[-3.1, 2.4, 0.6, -1.9, 5.2, 0.3, -0.8, 1.1],
                &[-10.2, -7.7, -12.9, -9.4, -8.8, -11.5, -10.1, -6.3],
                [-0.049414824, -0.295619703, 0.167242902],
            ),
        ];
        for (a, b, expected) in cases {
            let found = ratio(a, b).unwrap();
            let (low, high) = found.interval.unwrap();
            for (found, expected) in [found.value, low, high].into_iter().zip(expected) {
                assert!((found - expected).abs() < 1e-5, "{found} for {expected}");
            }
        }
    }

    #[test]
    fn a_ratio_needs_pairs_and_a_divisor_clear_of_zero() {
        let paired = ratio(&[2.0, 4.0, 900.0], &[1.0, 1.0]).unwrap();
        assert_eq!((paired.samples, paired.value), (2, 3.0));
        assert_eq!(ratio(&[1.0; 3], &[1.0, 2.0, 9.0]).unwrap().interval, None);
        assert_eq!(ratio(&[1.0], &[2.0]).unwrap().interval, None);
        assert_eq!(ratio(&[1.0, 2.0], &[0.0; 2]), None);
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
