//! `jitroute calc collision` and `jitroute calc buffer`: what jitter does at one hop.

use super::output::Output;
use super::path_flags::{parse_quality, show_probability};
use crate::analysis::{buffer_occupancy, first_hop_collision};
use crate::jitter::Jitter;
use crate::settings::Value;
use crate::time::{Duration, parse_duration};
use anyhow::Context;
use serde_json::json;

#[derive(Debug, clap::Args)]
#[command(allow_negative_numbers = true)]
struct Link {
    /// The jitter, as in uniform:100ms.
    #[arg(long, default_value_t)]
    jitter: Jitter,
    /// The quality of every link, above 0 and at most 1.
    #[arg(long, default_value_t = 1.0, value_parser = parse_quality)]
    quality: f64,
}

#[derive(Debug, clap::Args)]
pub(super) struct CollisionArgs {
    #[command(flatten)]
    link: Link,
    /// How many neighbours forward the source's request.
    #[arg(long, alias = "neighbours", value_name = "N")]
    neighbors: u32,
    /// How long one request occupies the air, as in 1ms.
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    airtime: Duration,
}

#[derive(Debug, clap::Args)]
pub(super) struct BufferArgs {
    #[command(flatten)]
    link: Link,
    /// How many requests a second the relay accepts for forwarding.
    #[arg(long, value_parser = f64::parse)]
    rate: f64,
}

pub(super) fn collision(args: CollisionArgs) -> anyhow::Result<Output> {
    let Link { jitter, quality } = args.link;
    let probability =
        first_hop_collision(jitter, quality, args.neighbors, args.airtime).context("--jitter")?;
    let shown = show_probability(probability);
    Output::new(
        format!("probability of a first-hop collision: {shown}"),
        &json!({ "probability": probability }),
    )
}

pub(super) fn buffer(args: BufferArgs) -> anyhow::Result<Output> {
    let Link { jitter, quality } = args.link;
    // At rate zero only the jitter can be at fault.
    buffer_occupancy(jitter, quality, 0.0).context("--jitter")?;
    let occupancy = buffer_occupancy(jitter, quality, args.rate).context("--rate")?;
    Output::new(
        format!("mean number of waiting requests: {occupancy:.6}"),
        &json!({ "occupancy": occupancy }),
    )
}
