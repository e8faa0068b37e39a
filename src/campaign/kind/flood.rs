//! Floods on random graphs. The run number is their seed.

use super::{Spelled, numbers, seeded};
use crate::campaign::measures::Measures;
use crate::graph::Config;
use crate::loadng::FloodingMode;
use crate::scenario::values::Mode;
use crate::settings::{self, Settings as _};
use anyhow::ensure;
use serde_json::Value;

/// CPU seconds to start a run, and for one node to hear one RREQ.
const START_COST: f64 = 0.04;
const RECEPTION_COST: f64 = 1e-6;

fn spelled(config: &Config) -> Spelled {
    let mut settings: Spelled = (Config::all().iter())
        .map(|setting| (setting.name.to_owned(), setting.value(config)))
        .collect();
    settings.remove("seed");
    // One spelling for every kind, so that their rows can share a column.
    let is_chosen = |mode: &&Mode| FloodingMode::from(**mode) == config.mode;
    if let Some(mode) = Mode::ALL.iter().find(is_chosen) {
        settings.insert("mode".to_owned(), mode.to_string());
    }
    settings
}

pub(super) fn spell(key: &str, value: &str) -> anyhow::Result<String> {
    let config = seeded(&[(key.to_owned(), value.to_owned())].into())?;
    Ok(spelled(&config).remove(key).unwrap_or_default())
}

pub(super) fn resolve(given: &Spelled) -> anyhow::Result<Spelled> {
    let config: Config = seeded(given)?;
    config.validate()?;
    let mut settings = spelled(&config);
    if config.density > 0.0 {
        ensure!(
            !given.contains_key("side"),
            "density sets the side; remove one of the two"
        );
        settings.insert("side".to_owned(), config.square_side().to_string());
    }
    Ok(settings)
}

pub(super) fn arguments(config: &Config, settings: &Spelled, run: u32) -> Vec<String> {
    let unused = if config.density > 0.0 {
        "side"
    } else {
        "density"
    };
    let flags = Config::all().iter().filter(|flag| flag.name != unused);
    let flags = flags.filter_map(|flag| {
        let (name, value) = (flag.name, settings.get(flag.name)?);
        match flag.kind {
            settings::Kind::Bool => (value == "true").then(|| format!("--{name}")),
            _ => Some(format!("--{name}={value}")),
        }
    });
    let rest = [format!("--seed={run}"), "--jobs=1".to_owned()];
    (["flood".to_owned()].into_iter().chain(flags).chain(rest)).collect()
}

pub(super) fn cost(config: &Config) -> f64 {
    let nodes = f64::from(config.nodes);
    let share = std::f64::consts::PI * (config.range / config.square_side()).powi(2);
    let receptions = nodes * (1.0 + nodes * share.min(1.0));
    START_COST + f64::from(config.graphs) * f64::from(config.floods) * receptions * RECEPTION_COST
}

pub(super) fn measures(output: &Value) -> Measures {
    let rename = |(key, value): (String, _)| match key.as_str() {
        "floods" => ("total_floods".to_owned(), value),
        _ => (key, value),
    };
    numbers(output).map(rename).collect()
}
