//! Exact probabilities, with Monte Carlo estimates. The run number is their seed.

use super::{Spelled, seeded};
use crate::analysis::trials::{Config, Quantity};
use crate::settings::Settings as _;

/// CPU seconds to start a run, to make one draw, to pass one router, and to race two paths of random
/// qualities exactly.
const START_COST: f64 = 0.02;
const DRAW_COST: f64 = 3e-8;
const ROUTER_COST: f64 = 2e-6;
const RACE_COST: f64 = 5e-4;

pub(super) fn spell(key: &str, value: &str) -> anyhow::Result<String> {
    Ok(seeded::<Config>(&[(key.to_owned(), value.to_owned())].into())?.get(key)?)
}

pub(super) fn resolve(given: &Spelled) -> anyhow::Result<Spelled> {
    let config: Config = seeded(given)?;
    config.validate()?;
    // So that an idle setting is an empty cell, and no cause to run again.
    let used = Config::all()
        .iter()
        .filter(|setting| setting.name != "seed" && config.uses(setting.name));
    Ok(used
        .map(|setting| (setting.name.to_owned(), setting.value(&config)))
        .collect())
}

pub(super) fn arguments(settings: &Spelled, run: u32) -> Vec<String> {
    let flags = settings
        .iter()
        .map(|(name, value)| format!("--{name}={value}"));
    (["trials".to_owned()]
        .into_iter()
        .chain(flags)
        .chain([format!("--seed={run}")]))
    .collect()
}

pub(super) fn cost(config: &Config) -> f64 {
    let trial = match config.quantity {
        Quantity::QualityInversion => RACE_COST,
        Quantity::Inversion => ROUTER_COST * f64::from(config.better + config.worse),
        Quantity::Collision => DRAW_COST * f64::from(config.neighbors),
        Quantity::Buffer => ROUTER_COST * 2.0,
    };
    START_COST + trial * f64::from(config.samples)
}
