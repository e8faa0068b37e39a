//! The distribution of a sum of independent uniforms U[0, wᵢ], for any widths.
//!
//! Two exact formulas each fail alone. The alternating sum over subsets has 2ⁿ terms and cancels;
//! the Fourier series converges slowly when a few widths dwarf the rest. Both hold for the partial
//! moments Hₘ(x) = E[(x − S)₊ᵐ], of which the distribution function is H₀, so they can be joined:
//!
//! 1. While the widest draw w is over a sixth of the total T, six times at most, peel it off:
//!    Hₘ(x) = (H′ₘ₊₁(x) − H′ₘ₊₁(x − w)) / ((m + 1) w), where H′ belongs to the other draws.
//! 2. Sum the series for the rest. Either no width dominates now, or its terms fall as k⁻⁷.
//!
//! Outside (0, T), Hₘ is zero or a polynomial with positive terms, so a difference is only ever
//! taken between numbers below Tᵐ⁺¹, at arguments that are exact integers. Relative to Tᵐ, a peel
//! therefore multiplies an error by at most 12 (5/6)ᵐ⁺¹ / (m + 1), and all peels by at most 140.
//! The series is cut where a bound on its tail is below 1e-13, and rounding adds a few units in the
//! last place for each draw, under 1e-12 for 510 of them. The result is within 2e-10.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

const MAX_PEELS: usize = 6;
/// A draw is peeled if fewer than this many of its width make up the total.
const DOMINANCE: i128 = 6;
const SERIES_TOLERANCE: f64 = 1e-13;
/// The Bernoulli polynomials at 1/2, for degrees 0, 2, 4 and 6; the odd ones vanish there.
const BERNOULLI_AT_HALF: [f64; 4] = [1.0, -1.0 / 12.0, 7.0 / 240.0, -31.0 / 1344.0];

/// A sum of uniforms, prepared so that each point costs little.
#[derive(Clone, Debug)]
pub(super) struct UniformSum {
    /// Entry m describes the draws that are left after m peels.
    levels: Vec<Level>,
    /// The Fourier coefficients of the last level, from the first harmonic up.
    series: Vec<f64>,
}

#[derive(Clone, Debug)]
struct Level {
    widest: i128,
    total: i128,
    /// The central moments of orders 0, 2, 4 and 6.
    moments: [f64; 4],
}

impl UniformSum {
    /// `widths` must be positive and in falling order.
    pub(super) fn new(widths: &[i128]) -> Self {
        let mut levels = Vec::new();
        loop {
            let order = levels.len();
            let rest = &widths[order..];
            let level = Level::new(rest);
            let peel = order < MAX_PEELS && level.widest > level.total / DOMINANCE;
            let total = level.total;
            levels.push(level);
            if !peel {
                let series = fourier_coefficients(rest, total, order);
                return Self { levels, series };
            }
        }
    }

    /// The probability that the sum is at most `x`.
    pub(super) fn distribution(&self, x: i128) -> f64 {
        let total = self.levels[0].total;
        if x >= total {
            return 1.0;
        }
        // By symmetry only the lower half is needed, where the terms are smaller.
        match x.cmp(&(total - x)) {
            std::cmp::Ordering::Less => self.partial_moment(0, x).clamp(0.0, 0.5),
            std::cmp::Ordering::Equal => 0.5,
            std::cmp::Ordering::Greater => 1.0 - self.distribution(total - x),
        }
    }

    /// E[(x − S)₊^order], where S sums the draws that are left after `order` peels.
    fn partial_moment(&self, order: usize, x: i128) -> f64 {
        let level = &self.levels[order];
        if x <= 0 {
            0.0
        } else if x >= level.total {
            level.moment_about(x as f64 - level.total as f64 / 2.0, order)
        } else if order + 1 < self.levels.len() {
            let upper = self.partial_moment(order + 1, x);
            let lower = self.partial_moment(order + 1, x - level.widest);
            (upper - lower) / ((order + 1) as f64 * level.widest as f64)
        } else {
            self.sum_series(order, x as f64)
        }
    }

    /// On (−1, 1), (m + 1) u₊ᵐ is the Bernoulli polynomial Bₘ₊₁(u + 1) less its periodic extension.
    /// The mean of the first needs only moments, and that of the second is the Fourier series.
    fn sum_series(&self, order: usize, x: f64) -> f64 {
        let level = &self.levels[order];
        let total = level.total as f64;
        let degree = order + 1;
        let polynomial: f64 = (0..=degree / 2)
            .map(|half| {
                let power = degree - 2 * half;
                let mean = level.moment_about(x, power) / total.powi(power as i32);
                binomial(degree, power) * BERNOULLI_AT_HALF[half] * mean
            })
            .sum();
        let (angle, phase) = (TAU * (x / total - 0.5), degree as f64 * FRAC_PI_2);
        let periodic: f64 = (self.series.iter().enumerate().rev())
            .map(|(index, coefficient)| coefficient * ((index + 1) as f64 * angle - phase).cos())
            .sum();
        (polynomial / degree as f64 + periodic) * total.powi(order as i32)
    }
}

impl Level {
    fn new(widths: &[i128]) -> Self {
        let mut moments = [1.0, 0.0, 0.0, 0.0];
        for &width in widths.iter().rev() {
            let square = (width as f64 / 2.0).powi(2);
            let (second, fourth, sixth) =
                (square / 3.0, square.powi(2) / 5.0, square.powi(3) / 7.0);
            moments[3] += 15.0 * (moments[2] * second + moments[1] * fourth) + sixth;
            moments[2] += 6.0 * moments[1] * second + fourth;
            moments[1] += second;
        }
        Self {
            widest: widths.first().copied().unwrap_or(0),
            total: widths.iter().sum(),
            moments,
        }
    }

    /// E[(point − Z)^power], where Z is the sum less its mean.
    fn moment_about(&self, point: f64, power: usize) -> f64 {
        (0..=power / 2)
            .map(|half| {
                let rest = power - 2 * half;
                binomial(power, rest) * self.moments[half] * point.powi(rest as i32)
            })
            .sum()
    }
}

/// The coefficients 2 m! φ(k) / (2πk)ᵐ⁺¹, where φ(k) = ∏ sinc(πk wᵢ / T), as far as they matter.
///
/// |sinc u| ≤ (1 + u²/3)^(−1/2), whose logarithm is concave in log u. Beyond any k, the product of
/// these envelopes thus falls at least as fast as the power that it follows at k, and the integral
/// of that power bounds the tail.
fn fourier_coefficients(widths: &[i128], total: i128, order: usize) -> Vec<f64> {
    let mut series = Vec::new();
    if widths.is_empty() {
        return series;
    }
    let steps: Vec<_> = (widths.iter())
        .map(|&width| PI * width as f64 / total as f64)
        .collect();
    let factorial = (1..=order).product::<usize>() as f64;
    loop {
        let harmonic = (series.len() + 1) as f64;
        let (mut transform, mut inverse_envelope, mut decay) = (1.0, 1.0, order as f64);
        for step in &steps {
            let u = harmonic * step;
            let growth = u * u / 3.0;
            transform *= u.sin() / u;
            inverse_envelope *= 1.0 + growth;
            decay += growth / (1.0 + growth);
        }
        let weight = 2.0 * factorial / (TAU * harmonic).powi(order as i32 + 1);
        series.push(weight * transform);
        if weight * harmonic / (decay * inverse_envelope.sqrt()) < SERIES_TOLERANCE {
            return series;
        }
    }
}

fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1, |product, i| product * (n - i) / (i + 1)) as f64
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(64))]

        #[test]
        fn the_series_is_short_whatever_the_widths(
            groups in prop::collection::vec((0..100_u32, 1..8_usize), 1..6),
            narrow in 0..470_usize,
        ) {
            let mut widths = vec![1; narrow];
            for (exponent, count) in groups {
                widths.extend(vec![1_i128 << exponent; count]);
            }
            widths.sort_by(|a, b| b.cmp(a));
            prop_assert!(UniformSum::new(&widths).series.len() < 400);
        }
    }
}
