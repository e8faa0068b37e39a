//! What the analysis commands share: three ways to describe a path, and how numbers are shown.

use crate::analysis::PathDelay;
use crate::jitter::Jitter;
use crate::metric::LinkCost;
use crate::settings::{InvalidValue, Value};
use crate::time::{Duration, parse_duration};
use anyhow::Context;
use std::ops::RangeInclusive;

/// One path's flags, of which clap lets exactly one through.
pub(super) struct PathFlags<'a> {
    pub(super) draws: Option<u8>,
    pub(super) qualities: &'a [f64],
    pub(super) intervals: &'a [RangeInclusive<Duration>],
}

impl PathFlags<'_> {
    /// `prefix` is what stands before `quality` and `intervals` in the flags' names.
    pub(super) fn delay(&self, jitter: Jitter, prefix: &str) -> anyhow::Result<PathDelay> {
        match self.draws {
            Some(draws) => Ok(PathDelay::from_jitter(jitter, &vec![1.0; draws.into()])?),
            None if self.intervals.is_empty() => PathDelay::from_jitter(jitter, self.qualities)
                .with_context(|| format!("{prefix}quality")),
            None => PathDelay::from_intervals(self.intervals)
                .with_context(|| format!("{prefix}intervals")),
        }
    }
}

pub(super) fn parse_quality(text: &str) -> Result<f64, InvalidValue> {
    let quality = f64::parse(text)?;
    LinkCost::from_quality(quality).map(|_| quality)
}

/// Reads `10ms..30ms`, or a single time for a fixed delay.
pub(super) fn parse_interval(text: &str) -> Result<RangeInclusive<Duration>, InvalidValue> {
    let (start, end) = text.split_once("..").unwrap_or((text, text));
    Ok(parse_duration(start)?..=parse_duration(end)?)
}

/// A probability to the nine decimals that are guaranteed.
pub(super) fn show_probability(probability: f64) -> String {
    format!("{probability:.9}")
}

pub(super) fn show_seconds(seconds: f64) -> String {
    match Duration::try_from_secs_f64(seconds) {
        Ok(span) if span <= crate::time::MAX_DURATION => span.spell(),
        _ => format!("{seconds:.0}s"),
    }
}
