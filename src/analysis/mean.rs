//! The one way in which jitroute takes a mean.

/// The mean and the spread of the values that have been added.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mean {
    count: u64,
    sum: f64,
    /// The sum of squared distances from the mean, kept by Welford's method.
    squares: f64,
    extremes: Option<(f64, f64)>,
}

impl Mean {
    pub(crate) fn add(&mut self, value: f64) {
        let before = self.get().unwrap_or(value);
        let (min, max) = self.extremes.unwrap_or((value, value));
        self.extremes = Some((min.min(value), max.max(value)));
        self.count += 1;
        self.sum += value;
        self.squares += (value - before) * (value - self.get().unwrap_or(value));
    }

    /// How many values there are.
    pub(crate) fn count(&self) -> u64 {
        self.count
    }

    /// `None` if there are no values.
    pub(crate) fn get(&self) -> Option<f64> {
        let (min, max) = self.extremes?;
        let mean = self.sum / self.count as f64;
        // Rounding must not carry the mean of equal values away from them.
        Some(match mean.is_finite() {
            true => mean.clamp(min, max),
            false => mean,
        })
    }

    /// The values' standard deviation, as of a sample; `None` for fewer than two.
    pub(crate) fn deviation(&self) -> Option<f64> {
        (self.count > 1).then(|| (self.squares.max(0.0) / (self.count - 1) as f64).sqrt())
    }

    /// The least value and the greatest.
    pub(crate) fn extremes(&self) -> Option<(f64, f64)> {
        self.extremes
    }
}

impl FromIterator<f64> for Mean {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut mean = Self::default();
        values.into_iter().for_each(|value| mean.add(value));
        mean
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_offset_leaves_the_spread_alone() {
        let mean = Mean::from_iter([1.0, 1.0, 1.0, 5.0].map(|value| value + 1e9));
        assert_eq!((mean.count(), mean.get()), (4, Some(1e9 + 2.0)));
        assert!((mean.deviation().unwrap() - 2.0).abs() < 1e-6);
        assert_eq!(mean.extremes(), Some((1e9 + 1.0, 1e9 + 5.0)));
    }

    #[test]
    fn equal_values_have_no_spread_and_too_few_leave_it_undefined() {
        let equal = Mean::from_iter([0.1; 3]);
        assert_eq!((equal.get(), equal.deviation()), (Some(0.1), Some(0.0)));
        assert_eq!(Mean::from_iter([0.1]).deviation(), None);
        assert_eq!(Mean::default().get(), None);
    }
}
