//! The kinds of run. Each is a `jitroute` command that prints its measures as JSON.
//!
//! A new kind implements [`Kind`] in a file of its own, and joins [`ALL`].

mod analysis;
mod flood;
mod later;
mod simulate;

pub(super) use later::later_settings;

use super::{Measures, Settings};
use anyhow::Context;
use serde_json::Value;

/// The first is the default.
pub(super) const ALL: &[&dyn Kind] = &[&simulate::Simulate, &flood::Flood, &analysis::Analysis];

/// What a campaign needs to know about one kind of run.
pub(super) trait Kind: Sync {
    /// Its name in campaign files.
    fn name(&self) -> &'static str;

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

pub(super) fn find(name: &str) -> anyhow::Result<&'static dyn Kind> {
    let found = ALL.iter().copied().find(|kind| kind.name() == name);
    found.with_context(|| {
        let names: Vec<_> = ALL.iter().map(|kind| kind.name()).collect();
        format!("unknown kind '{name}'; use {}", names.join(", "))
    })
}

/// The fields of a JSON object that are numbers or null.
fn numbers(object: &Value) -> Measures {
    (object.as_object().into_iter().flatten())
        .filter(|(_, value)| value.is_number() || value.is_null())
        .map(|(key, value)| (key.clone(), value.as_f64()))
        .collect()
}
