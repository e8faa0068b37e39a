//! The kinds of run. Each is a `jitroute` command that prints its measures as JSON.
//!
//! A new kind implements [`Rules`] in a file of its own, and joins [`Kind`].

mod analysis;
mod flood;
mod later;
mod simulate;

use super::{Measures, Settings};
use crate::settings::define_choice;
use anyhow::{Context, ensure};
use serde::{Deserialize, Serialize};
use serde_json::Value;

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

    pub(super) fn rules(self) -> &'static dyn Rules {
        match self {
            Self::Simulate => &simulate::Simulate,
            Self::Flood => &flood::Flood,
            Self::Analysis => &analysis::Analysis,
        }
    }
}

/// What a campaign needs to know about one kind of run.
pub(super) trait Rules {
    /// Checks one value by itself, and returns its usual spelling.
    fn spell(&self, key: &str, value: &str) -> anyhow::Result<String>;

    /// Checks the given settings together, and adds the rest. The run number is not among them.
    fn resolve(&self, given: &Settings) -> anyhow::Result<Settings>;

    /// Resolved settings as a comparison sees them: with each `auto` as what it comes to, and without
    /// those that only restate another.
    fn in_effect(&self, settings: &Settings) -> Settings {
        settings.clone()
    }

    /// The settings that name a file, whose contents belong to a run's identity.
    fn files(&self) -> &'static [&'static str] {
        &[]
    }

    /// The installed release of ns-2, if these settings run there. It belongs to a run's identity.
    fn ns2_version(&self, _settings: &Settings) -> anyhow::Result<Option<String>> {
        Ok(None)
    }

    /// The arguments of `jitroute` that do one run, on one core. `--json` is added to them.
    fn arguments(&self, settings: &Settings, run: u32) -> Vec<String>;

    /// Roughly how many CPU seconds one run takes in a release build.
    fn cost(&self, settings: &Settings) -> f64;

    /// The measures in the command's output. None may have the name of a setting.
    fn measures(&self, output: &Value) -> Measures {
        numbers(output)
    }
}

/// `settings` as the command's own configuration, whose seed is the run's number.
fn seeded<C: crate::settings::Settings>(settings: &Settings) -> anyhow::Result<C> {
    ensure!(
        !settings.contains_key("seed"),
        "seed: each run's number is its seed; remove it, and say how many with runs = N"
    );
    let mut config = C::default();
    (settings.iter()).try_for_each(|(key, value)| config.set(key, value))?;
    Ok(config)
}

/// The fields of a JSON object that are numbers or null.
fn numbers(object: &Value) -> Measures {
    (object.as_object().into_iter().flatten())
        .filter(|(_, value)| value.is_number() || value.is_null())
        .map(|(key, value)| (key.clone(), value.as_f64()))
        .collect()
}
