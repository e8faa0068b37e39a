//! The kinds of run. Each is a `jitroute` command that prints its measures as JSON.
//!
//! A new kind has its rules in a file of its own, and joins [`Kind`] and [`Config`].

mod analysis;
mod flood;
mod later;
mod settings;
mod simulate;

pub(crate) use settings::{Config, Settings};

use super::measures::Measures;
use crate::settings::define_choice;
use anyhow::{Context, ensure};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::BTreeMap;

/// Settings by their flags' names, spelled as the flags take them.
pub(crate) type Spelled = BTreeMap<String, String>;

define_choice! {
    #[derive(Default, Serialize, Deserialize)]
    #[serde(rename_all = "lowercase")]
    pub(crate) enum Kind {
        #[default]
        Simulate = "simulate",
        Flood = "flood",
        Analysis = "analysis",
    }
}

impl Kind {
    pub(super) fn find(name: &str) -> anyhow::Result<Self> {
        let found = Self::ALL.iter().copied().find(|kind| kind.name() == name);
        found.with_context(|| {
            let names: Vec<_> = Self::ALL.iter().map(|kind| kind.name()).collect();
            format!("unknown kind '{name}'; use {}", names.join(", "))
        })
    }

    /// Checks one value by itself, and returns its usual spelling.
    pub(super) fn spell(self, key: &str, value: &str) -> anyhow::Result<String> {
        match self {
            Self::Simulate => simulate::spell(key, value),
            Self::Flood => flood::spell(key, value),
            Self::Analysis => analysis::spell(key, value),
        }
    }

    /// Checks the given settings together, and adds the rest. The run number is not among them.
    pub(super) fn resolve(self, given: &Spelled) -> anyhow::Result<Settings> {
        let settings = match self {
            Self::Simulate => simulate::resolve(given),
            Self::Flood => flood::resolve(given),
            Self::Analysis => analysis::resolve(given),
        }?;
        // Read as a folder's are, so that a run is the same before and after it is stored.
        let kind = self;
        settings::Stored { kind, settings }.try_into()
    }

    /// The measures in the command's output. None may have the name of a setting.
    pub(super) fn measures(self, output: &Value) -> Measures {
        match self {
            Self::Simulate => simulate::measures(output),
            Self::Flood => flood::measures(output),
            Self::Analysis => numbers(output).collect(),
        }
    }
}

/// `settings` as the command's own configuration, whose seed is the run's number.
fn seeded<C: crate::settings::Settings>(settings: &Spelled) -> anyhow::Result<C> {
    ensure!(
        !settings.contains_key("seed"),
        "seed: each run's number is its seed; remove it, and say how many with runs = N"
    );
    let mut config = C::default();
    (settings.iter()).try_for_each(|(key, value)| config.set(key, value))?;
    Ok(config)
}

/// The fields of a JSON object that are numbers or null.
fn numbers(object: &Value) -> impl Iterator<Item = (String, Option<f64>)> {
    (object.as_object().into_iter().flatten())
        .filter(|(_, value)| value.is_number() || value.is_null())
        .map(|(key, value)| (key.clone(), value.as_f64()))
}
