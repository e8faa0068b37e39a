//! `jitroute calc inversion`: how often a worse path overtakes a better one.

use super::output::{Output, table};
use super::path_flags::{PathFlags, parse_interval, parse_quality, show_probability, show_seconds};
use crate::analysis::{PathDelay, inversion};
use crate::jitter::Jitter;
use crate::time::Duration;
use clap::ArgGroup;
use serde_json::json;
use std::ops::RangeInclusive;

#[derive(Debug, clap::Args)]
#[command(
    allow_negative_numbers = true,
    group(ArgGroup::new("better-path").required(true)),
    group(ArgGroup::new("worse-path").required(true))
)]
pub(super) struct Args {
    /// The jitter, as in uniform:100ms.
    #[arg(long, default_value_t)]
    jitter: Jitter,
    /// The better path's number of draws (its hops less one), over perfect links.
    #[arg(long, value_name = "N", group = "better-path")]
    better: Option<u8>,
    /// The worse path's number of draws.
    #[arg(long, value_name = "M", group = "worse-path")]
    worse: Option<u8>,
    /// The quality of the link into each relay of the better path, as in 0.9,0.8.
    #[arg(long, value_name = "Q,...", group = "better-path")]
    #[arg(value_delimiter = ',', value_parser = parse_quality)]
    better_quality: Vec<f64>,
    /// The same for the worse path.
    #[arg(long, value_name = "Q,...", group = "worse-path")]
    #[arg(value_delimiter = ',', value_parser = parse_quality)]
    worse_quality: Vec<f64>,
    /// What each relay of the better path draws from, in place of a jitter, as in 0..10ms,5ms.
    #[arg(long, value_name = "MIN..MAX,...", group = "better-path")]
    #[arg(value_delimiter = ',', value_parser = parse_interval)]
    better_intervals: Vec<RangeInclusive<Duration>>,
    /// The same for the worse path.
    #[arg(long, value_name = "MIN..MAX,...", group = "worse-path")]
    #[arg(value_delimiter = ',', value_parser = parse_interval)]
    worse_intervals: Vec<RangeInclusive<Duration>>,
}

pub(super) fn run(args: Args) -> anyhow::Result<Output> {
    let better = PathFlags {
        draws: args.better,
        qualities: &args.better_quality,
        intervals: &args.better_intervals,
    };
    let worse = PathFlags {
        draws: args.worse,
        qualities: &args.worse_quality,
        intervals: &args.worse_intervals,
    };
    let better = better.delay(args.jitter, "--better-")?;
    let worse = worse.delay(args.jitter, "--worse-")?;
    let (probability, tie) = (inversion(&better, &worse), better.ties_with(&worse));

    let row = |name: &str, path: &PathDelay| {
        let (shortest, longest) = path.range_s().into_inner();
        let times = [shortest, path.mean_s(), longest].map(show_seconds);
        [&[name.to_owned()][..], &times].concat()
    };
    let paths = table(
        &["path", "shortest", "mean", "longest"],
        [row("better", &better), row("worse", &worse)],
    );
    let remark = if tie { " (the paths always tie)" } else { "" };
    let shown = show_probability(probability);
    Output::new(
        format!("probability of inversion: {shown}{remark}\n\n{paths}"),
        &json!({
            "probability": probability,
            "tie": tie,
            "better_mean_s": better.mean_s(),
            "worse_mean_s": worse.mean_s(),
        }),
    )
}
