//! `jitroute calc delay`: the density and distribution of one path's delay.

use super::output::{Output, table};
use super::path_flags::{PathFlags, parse_interval, parse_quality, show_probability, show_seconds};
use crate::jitter::Jitter;
use crate::time::{Duration, format_duration, nanos, parse_duration};
use anyhow::Context;
use clap::ArgGroup;
use serde::Serialize;
use serde_json::json;
use std::ops::RangeInclusive;

/// The table reaches this many standard deviations from the mean, where the density is negligible.
const REACH: f64 = 5.0;

#[derive(Debug, clap::Args)]
#[command(allow_negative_numbers = true, group(ArgGroup::new("path").required(true)))]
pub(super) struct Args {
    /// The jitter, as in uniform:100ms.
    #[arg(long, default_value_t)]
    jitter: Jitter,
    /// The path's number of draws (its hops less one), over perfect links.
    #[arg(long, value_name = "N", group = "path")]
    draws: Option<u8>,
    /// The quality of the link into each relay, as in 0.9,0.8.
    #[arg(long, value_name = "Q,...", group = "path")]
    #[arg(value_delimiter = ',', value_parser = parse_quality)]
    quality: Vec<f64>,
    /// What each relay draws from, in place of a jitter, as in 0..10ms,5ms.
    #[arg(
        long,
        value_name = "MIN..MAX,...",
        group = "path",
        conflicts_with = "jitter"
    )]
    #[arg(value_delimiter = ',', value_parser = parse_interval)]
    intervals: Vec<RangeInclusive<Duration>>,
    /// The times to evaluate at.
    #[arg(long, value_name = "TIME,...", value_delimiter = ',', value_parser = parse_duration)]
    at: Vec<Duration>,
    /// Without --at: how many evenly spaced times to evaluate at.
    #[arg(long, default_value_t = 11, conflicts_with = "at")]
    #[arg(value_parser = clap::value_parser!(u32).range(2..=10_000))]
    points: u32,
}

#[derive(Serialize)]
struct Point {
    time_s: f64,
    density_per_s: Option<f64>,
    distribution: f64,
}

pub(super) fn run(args: Args) -> anyhow::Result<Output> {
    let flags = PathFlags {
        draws: args.draws,
        qualities: &args.quality,
        intervals: &args.intervals,
    };
    let path = flags.delay(args.jitter, "--")?;
    let (shortest, longest) = path.range_s().into_inner();
    let (mean, deviation) = (path.mean_s(), path.deviation_s());
    let times = match args.at.is_empty() {
        true => {
            let reach = REACH * deviation;
            let span = shortest.max(mean - reach)..=longest.min(mean + reach);
            evenly_spaced(span, args.points)
                .context("the delay is over 500 years; shorten --jitter, or name times with --at")?
        }
        false => args.at,
    };
    let points: Vec<_> = (times.iter())
        .map(|&time| Point {
            time_s: time.as_secs_f64(),
            density_per_s: path.density(time),
            distribution: path.distribution(time),
        })
        .collect();

    let rows = times.iter().zip(&points).map(|(&time, point)| {
        let density = point.density_per_s.map(|density| format!("{density:.6}"));
        let distribution = show_probability(point.distribution);
        vec![
            format_duration(time),
            density.unwrap_or_default(),
            distribution,
        ]
    });
    let shown = [shortest, longest, mean, deviation].map(show_seconds);
    let text = format!(
        "from {} to {}, mean {}, standard deviation {}\n\n{}",
        shown[0],
        shown[1],
        shown[2],
        shown[3],
        table(&["time", "density (1/s)", "distribution"], rows)
    );
    let json = json!({
        "shortest_s": shortest,
        "longest_s": longest,
        "mean_s": mean,
        "deviation_s": deviation,
        "points": points,
    });
    Output::new(text, &json)
}

fn evenly_spaced(seconds: RangeInclusive<f64>, count: u32) -> Option<Vec<Duration>> {
    let start = Duration::try_from_secs_f64(*seconds.start()).ok()?;
    let end = Duration::try_from_secs_f64(*seconds.end()).ok()?;
    if nanos(end) == u64::MAX {
        return None;
    }
    let mut times: Vec<_> = (0..count)
        .map(|index| start + end.saturating_sub(start) * index / (count - 1))
        .collect();
    times.dedup();
    Some(times)
}
