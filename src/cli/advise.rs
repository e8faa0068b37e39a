//! `jitroute calc advise`: the fastest setting of each jitter kind for a network.

use super::output::{Output, table};
use super::path_flags::{parse_quality, show_probability, show_seconds};
use crate::analysis::{Advice, Obstacle, Requirements};
use crate::settings::Value;
use crate::time::{Duration, parse_duration};
use anyhow::anyhow;
use serde_json::json;

#[derive(Debug, clap::Args)]
#[command(allow_negative_numbers = true)]
pub(super) struct Args {
    /// How many neighbours forward a source's request.
    #[arg(long, alias = "neighbours", value_name = "N")]
    neighbors: u32,
    /// How long one request occupies the air, as in 1ms.
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    airtime: Duration,
    /// The hops of the longest best route.
    #[arg(long, value_name = "HOPS")]
    diameter: u32,
    /// The tolerated probability that a route one hop longer overtakes it.
    #[arg(long, value_name = "P", value_parser = f64::parse)]
    inversion: f64,
    /// The tolerated probability that any two of the neighbours overlap.
    #[arg(long, value_name = "P", value_parser = f64::parse)]
    collision: f64,
    /// The quality of every link, above 0 and at most 1.
    #[arg(long, default_value_t = 1.0, value_parser = parse_quality)]
    quality: f64,
}

pub(super) fn run(args: Args) -> anyhow::Result<Output> {
    let requirements = Requirements {
        neighbors: args.neighbors,
        airtime: args.airtime,
        diameter: args.diameter,
        inversion: args.inversion,
        collision: args.collision,
        quality: args.quality,
    };
    let advice = requirements
        .advise()
        .map_err(|error| anyhow!("--{error}"))?;
    let mut text = table(
        &[
            "kind",
            "fastest setting",
            "mean delay",
            "inversion",
            "collision",
        ],
        advice.iter().map(row),
    );
    let fastest = advice.iter().find_map(|advice| advice.setting.ok());
    if fastest.is_none() {
        text += "\n\nNo jitter meets both limits; raise --collision or --inversion.";
    }
    let json = json!({
        "fastest": fastest.map(|setting| setting.jitter.to_string()),
        "kinds": advice.iter().map(entry).collect::<Vec<_>>(),
    });
    Output::new(text, &json)
}

fn row(advice: &Advice) -> Vec<String> {
    let kind = advice.kind.to_owned();
    match advice.setting {
        Ok(setting) => vec![
            kind,
            setting.jitter.to_string(),
            show_seconds(setting.delay_s),
            show_probability(setting.inversion),
            show_probability(setting.collision),
        ],
        Err(Obstacle::Collision) => vec![kind, "(no setting meets --collision)".to_owned()],
        Err(Obstacle::Inversion) => vec![kind, "(no setting meets --inversion)".to_owned()],
    }
}

fn entry(advice: &Advice) -> serde_json::Value {
    let setting = advice.setting.ok();
    json!({
        "kind": advice.kind,
        "jitter": setting.map(|setting| setting.jitter.to_string()),
        "delay_s": setting.map(|setting| setting.delay_s),
        "inversion": setting.map(|setting| setting.inversion),
        "collision": setting.map(|setting| setting.collision),
        "obstacle": advice.setting.err().map(Obstacle::name),
    })
}
