//! Floods on random graphs. The run number is their seed.

use super::{Rules, numbers, seeded};
use crate::campaign::{Measures, Settings};
use crate::graph::Config;
use crate::loadng::FloodingMode;
use crate::scenario::values::Mode;
use crate::settings::{self, Settings as _};
use anyhow::ensure;
use serde_json::Value;

/// CPU seconds to start a run, and for one node to hear one RREQ.
const START_COST: f64 = 0.04;
const RECEPTION_COST: f64 = 1e-6;

pub(super) struct Flood;

fn spelled(config: &Config) -> Settings {
    let mut settings: Settings = (Config::all().iter())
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

fn is_by_density(settings: &Settings) -> bool {
    settings.get("density").is_some_and(|value| value != "0")
}

impl Rules for Flood {
    fn spell(&self, key: &str, value: &str) -> anyhow::Result<String> {
        let config = seeded(&[(key.to_owned(), value.to_owned())].into())?;
        Ok(spelled(&config).remove(key).unwrap_or_default())
    }

    fn resolve(&self, given: &Settings) -> anyhow::Result<Settings> {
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

    /// A density is a way to give the side.
    fn in_effect(&self, settings: &Settings) -> Settings {
        let mut settings = settings.clone();
        if is_by_density(&settings) {
            settings.remove("side");
        }
        settings
    }

    fn arguments(&self, settings: &Settings, run: u32) -> Vec<String> {
        let unused = if is_by_density(settings) {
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

    fn cost(&self, settings: &Settings) -> f64 {
        let config: Config = seeded(settings).unwrap_or_default();
        let nodes = f64::from(config.nodes);
        let share = std::f64::consts::PI * (config.range / config.square_side()).powi(2);
        let receptions = nodes * (1.0 + nodes * share.min(1.0));
        START_COST
            + f64::from(config.graphs) * f64::from(config.floods) * receptions * RECEPTION_COST
    }

    fn measures(&self, output: &Value) -> Measures {
        let mut measures = numbers(output);
        if let Some(total) = measures.remove("floods") {
            measures.insert("total_floods".to_owned(), total);
        }
        measures
    }
}
