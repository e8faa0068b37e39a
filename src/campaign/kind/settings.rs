//! The one description of a run, from the campaign file or the stored folder to the report.

use super::{Kind, Spelled, analysis, flood, simulate};
use crate::analysis::trials;
use crate::graph;
use crate::jitter::Jitter;
use crate::scenario::settings::{FILES, Flags, Scenario};
use derive_where::derive_where;
use serde::{Deserialize, Serialize};
use std::path::Path;

/// The configuration of the command that does a run.
#[derive(Clone, Debug)]
pub(crate) enum Config {
    Simulate(Box<Scenario>),
    Flood(graph::Config),
    Analysis(trials::Config),
}

/// All of a run's settings but its number.
#[derive_where(PartialEq, Eq, PartialOrd, Ord)]
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub(crate) struct Settings {
    kind: Kind,
    /// Kept as it was first written, so that no new spelling can move an id.
    #[serde(rename = "settings")]
    spelled: Spelled,
    #[derive_where(skip)]
    #[serde(skip)]
    config: Config,
}

#[derive(Deserialize)]
pub(super) struct Stored {
    pub(super) kind: Kind,
    pub(super) settings: Spelled,
}

impl TryFrom<Stored> for Settings {
    type Error = anyhow::Error;

    /// It checks no range and opens no file: a finished run stands, whatever has changed since.
    fn try_from(Stored { kind, settings }: Stored) -> anyhow::Result<Self> {
        let later = kind.later_settings().iter();
        let later = later.map(|&(name, value)| (name.to_owned(), value.to_owned()));
        let spelled = later.chain(settings).collect();
        let config = match kind {
            Kind::Simulate => Config::Simulate(Box::new(Scenario {
                flags: unchecked(&spelled)?,
                attributes: simulate::attributes(&spelled),
            })),
            Kind::Flood => Config::Flood(unchecked(&spelled)?),
            Kind::Analysis => Config::Analysis(unchecked(&spelled)?),
        };
        Ok(Self {
            kind,
            spelled,
            config,
        })
    }
}

fn unchecked<C: crate::settings::Settings>(spelled: &Spelled) -> anyhow::Result<C> {
    let mut config = C::default();
    for setting in C::all() {
        if let Some(text) = spelled.get(setting.name) {
            (setting.set)(&mut config, text)?;
        }
    }
    Ok(config)
}

impl Settings {
    pub(crate) fn kind(&self) -> Kind {
        self.kind
    }

    pub(crate) fn config(&self) -> &Config {
        &self.config
    }

    /// For ids, tables and labels. To learn a value, ask the [configuration](Self::config).
    pub(crate) fn spelled(&self) -> &Spelled {
        &self.spelled
    }

    /// `None` unless it is a simulation.
    pub(crate) fn flags(&self) -> Option<&Flags> {
        match &self.config {
            Config::Simulate(scenario) => Some(&scenario.flags),
            _ => None,
        }
    }

    /// `None` if the routers choose their own.
    pub(crate) fn jitter(&self) -> Option<Jitter> {
        match &self.config {
            Config::Simulate(scenario) => scenario.flags.jitter.0,
            Config::Flood(config) => Some(config.jitter),
            Config::Analysis(config) => Some(config.jitter),
        }
    }

    /// The files that it reads, by the settings that name them.
    pub(in crate::campaign) fn files(&self) -> (Vec<&'static str>, Vec<&Path>) {
        let files = (self.flags().into_iter())
            .flat_map(|flags| [&flags.movement, &flags.activity, &flags.connections]);
        let named = FILES.into_iter().zip(files);
        (named.filter_map(|(name, file)| Some((name, file.0.as_deref()?)))).unzip()
    }

    /// As a comparison sees them: with each `auto` as what it comes to, and without those that only
    /// restate another.
    pub(in crate::campaign) fn in_effect(&self) -> Spelled {
        let mut spelled = self.spelled.clone();
        match &self.config {
            Config::Simulate(scenario) => simulate::put_in_effect(&scenario.flags, &mut spelled),
            Config::Flood(config) if config.density > 0.0 => drop(spelled.remove("side")),
            _ => {}
        }
        spelled
    }

    /// The arguments of `jitroute` that do one run, on one core. `--json` is added to them.
    pub(in crate::campaign) fn arguments(&self, run: u32) -> Vec<String> {
        match &self.config {
            Config::Simulate(scenario) => simulate::arguments(&scenario.flags, &self.spelled, run),
            Config::Flood(config) => flood::arguments(config, &self.spelled, run),
            Config::Analysis(_) => analysis::arguments(&self.spelled, run),
        }
    }

    /// Roughly how many CPU seconds one run takes in a release build.
    pub(in crate::campaign) fn cost(&self) -> f64 {
        match &self.config {
            Config::Simulate(scenario) => simulate::cost(&scenario.flags),
            Config::Flood(config) => flood::cost(config),
            Config::Analysis(config) => analysis::cost(config),
        }
    }
}
