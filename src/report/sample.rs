//! One value for each run, and arithmetic that pairs runs by their number.

use crate::analysis::mean::Mean;
use crate::campaign::Estimate;
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default)]
pub(super) struct Sample {
    by_run: BTreeMap<u32, f64>,
    is_exact: bool,
}

impl FromIterator<(u32, f64)> for Sample {
    /// An undefined value, such as a ratio to zero, leaves its run out.
    fn from_iter<I: IntoIterator<Item = (u32, f64)>>(values: I) -> Self {
        let defined = values.into_iter().filter(|(_, value)| value.is_finite());
        Self {
            by_run: defined.collect(),
            is_exact: false,
        }
    }
}

impl Sample {
    /// Marks a value that chance has no part in, provided that the runs agree on it.
    pub(super) fn exact(mut self) -> Self {
        let extremes = Mean::from_iter(self.by_run.values().copied()).extremes();
        self.is_exact = extremes.is_none_or(|(least, most)| most - least < 1e-9);
        self
    }

    pub(super) fn is_exact(&self) -> bool {
        self.is_exact
    }

    pub(super) fn estimate(&self) -> Option<Estimate> {
        let mut estimate = Estimate::of(self.by_run.values().copied())?;
        estimate.margin = estimate.margin.filter(|_| !self.is_exact);
        Some(estimate)
    }

    pub(super) fn minus(&self, other: &Self) -> Self {
        self.pair(other, |a, b| a - b)
    }

    pub(super) fn over(&self, other: &Self) -> Self {
        self.pair(other, |a, b| a / b)
    }

    /// The mean of `samples` in each run that all of them have.
    pub(super) fn mean(samples: impl ExactSizeIterator<Item = Self>) -> Self {
        let count = samples.len() as f64;
        let sum = samples.reduce(|sum, sample| sum.pair(&sample, |a, b| a + b));
        let sums = sum.unwrap_or_default().by_run.into_iter();
        sums.map(|(run, sum)| (run, sum / count)).collect()
    }

    fn pair(&self, other: &Self, combine: fn(f64, f64) -> f64) -> Self {
        let pairs = (self.by_run.iter())
            .filter_map(|(run, &a)| Some((*run, combine(a, *other.by_run.get(run)?))));
        Self {
            is_exact: self.is_exact && other.is_exact,
            ..pairs.collect()
        }
    }
}
