//! The delay that jitter adds along a path, and the race between two paths.

use super::interval::{Interval, Ticks, seconds, ticks};
use super::uniform_sum::UniformSum;
use crate::jitter::Jitter;
use crate::settings::InvalidValue;
use crate::time::{Duration, format_duration};
use std::ops::RangeInclusive;

/// The most draws that a path may have: a route has at most 255 hops.
pub const MAX_DRAWS: usize = 255;

/// The total delay of a path whose relays each draw from a uniform interval.
///
/// A path of h hops has h − 1 draws: neither the source nor the destination waits.
#[derive(Clone, Debug)]
pub struct PathDelay {
    shortest: Ticks,
    /// The widths of the random draws, widest first.
    widths: Vec<Ticks>,
    all: UniformSum,
    without_widest: UniformSum,
}

impl PathDelay {
    /// A path with one draw from each of `intervals`. A fixed delay is an interval of one point.
    pub fn from_intervals(intervals: &[RangeInclusive<Duration>]) -> Result<Self, InvalidValue> {
        check_draws(intervals.len())?;
        let draws = intervals.iter().map(|range| {
            if range.is_empty() {
                let [start, end] = [*range.start(), *range.end()].map(format_duration);
                return Err(InvalidValue::new(format!(
                    "the interval {start}..{end} ends before it starts; put the shorter time first"
                )));
            }
            Interval::new(ticks(*range.start()), ticks(*range.end() - *range.start()))
        });
        Ok(Self::of(&draws.collect::<Result<Vec<_>, _>>()?))
    }

    /// A path under `jitter`, given the quality of the link into each relay. Under hop count every
    /// quality is 1.
    pub fn from_jitter(jitter: Jitter, qualities: &[f64]) -> Result<Self, InvalidValue> {
        check_draws(qualities.len())?;
        // A path with no relays would not notice.
        if let Jitter::Formula(_) = jitter {
            return Err(super::interval::no_formula(jitter));
        }
        let mut draws = (qualities.iter())
            .map(|&quality| Interval::of_jitter(jitter, quality))
            .collect::<Result<Vec<_>, _>>()?;
        if let (Jitter::Compensated { slot, .. }, [first, ..]) = (jitter, &mut draws[..]) {
            first.start -= ticks(slot);
            // Each relay takes back the offset of the one before it.
            (draws.iter_mut().rev().skip(1)).for_each(|draw| draw.width = 0);
        }
        Ok(Self::of(&draws))
    }

    fn of(draws: &[Interval]) -> Self {
        let widths = widest_first(draws.iter().map(|draw| draw.width));
        Self {
            shortest: draws.iter().map(|draw| draw.start).sum(),
            all: UniformSum::new(&widths),
            without_widest: UniformSum::new(widths.get(1..).unwrap_or_default()),
            widths,
        }
    }

    fn longest(&self) -> Ticks {
        self.shortest + self.widths.iter().sum::<Ticks>()
    }

    /// The shortest and the longest possible delay, in seconds.
    pub fn range_s(&self) -> RangeInclusive<f64> {
        seconds(self.shortest)..=seconds(self.longest())
    }

    /// The mean delay in seconds, which is also the median.
    pub fn mean_s(&self) -> f64 {
        seconds(self.shortest + self.longest()) / 2.0
    }

    /// The delay's standard deviation, in seconds.
    pub fn deviation_s(&self) -> f64 {
        let squares = self.widths.iter().map(|&width| seconds(width).powi(2));
        (squares.fold(0.0, |sum, square| sum + square) / 12.0).sqrt()
    }

    /// The probability that the delay is at most `time`.
    pub fn distribution(&self, time: Duration) -> f64 {
        self.all.distribution(ticks(time) - self.shortest)
    }

    /// The probability density at `time`, per second. A delay with no random part has none.
    pub fn density(&self, time: Duration) -> Option<f64> {
        let widest = *self.widths.first()?;
        let from_start = ticks(time) - self.shortest;
        // The density is symmetric, and in the lower half nothing cancels against 1.
        let x = from_start.min(self.longest() - ticks(time));
        let rest = &self.without_widest;
        Some((rest.distribution(x) - rest.distribution(x - widest)).max(0.0) / seconds(widest))
    }

    /// Whether both delays are fixed and equal, the only way for a tie to have any probability.
    pub fn ties_with(&self, other: &Self) -> bool {
        self.widths.is_empty() && other.widths.is_empty() && self.shortest == other.shortest
    }

    /// Whether `other` has any chance at all to arrive first.
    pub(super) fn can_lose_to(&self, other: &Self) -> bool {
        other.shortest < self.longest()
    }
}

/// The probability of delay inversion: that the request over `worse` arrives strictly before the
/// one over `better`. The two paths share no relay. The absolute error is below 1e-9.
pub fn inversion(better: &PathDelay, worse: &PathDelay) -> f64 {
    if !better.can_lose_to(worse) {
        return 0.0;
    }
    // What `better` falls short of its longest delay is a sum of the same uniforms, so the race is
    // one sum over the draws of both paths.
    let widths = widest_first(better.widths.iter().chain(&worse.widths).copied());
    UniformSum::new(&widths).distribution(better.longest() - worse.shortest)
}

fn widest_first(widths: impl Iterator<Item = Ticks>) -> Vec<Ticks> {
    let mut widths: Vec<_> = widths.filter(|&width| width > 0).collect();
    widths.sort_unstable_by(|a, b| b.cmp(a));
    widths
}

fn check_draws(draws: usize) -> Result<(), InvalidValue> {
    if draws > MAX_DRAWS {
        return Err(InvalidValue::new(format!(
            "{draws} draws are too many for a path; use at most {MAX_DRAWS}"
        )));
    }
    Ok(())
}
