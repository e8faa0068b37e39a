//! `jitroute simulate`: one scenario in ns-3.

use super::output::{Output, table};
use super::setting_flags::flag_for;
use crate::scenario::file;
use crate::scenario::settings::{ATTRIBUTE_PREFIX, FILES, Flags, Scenario};
use crate::scenario::simulation::{Measures, Simulation, ns2_version, ns3_version};
use crate::settings::{Kind, Settings};
use crate::time::{Duration, parse_duration};
use anyhow::{Context, anyhow};
use clap::{ArgMatches, Command};
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// A scenario file. Flags override its keys.
    #[arg(value_name = "FILE.toml")]
    file: Option<PathBuf>,
    #[command(flatten)]
    flags: GivenFlags,
    /// Set an attribute of the protocol (RreqRetries=2), or any other by its full name
    /// (ns3::WifiMacQueue::MaxDelay=1s). May be repeated.
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Write what each node's radio sends and decodes to DIR/node-N.pcap.
    #[arg(long, value_name = "DIR")]
    pcap: Option<PathBuf>,
    /// Write a web page that plays the run: movement, data, drops and each of LOADng's floods.
    #[arg(long, value_name = "FILE.html")]
    replay: Option<PathBuf>,
    /// Begin the replay at this time. It ends with the run, or when it holds 18 MB.
    #[arg(long, value_name = "TIME", requires = "replay", value_parser = parse_duration)]
    replay_from: Option<Duration>,
}

/// The scenario's flags that are on the command line. They come from its table of settings.
#[derive(Debug)]
struct GivenFlags(Vec<(&'static str, String)>);

impl clap::Args for GivenFlags {
    fn augment_args(command: Command) -> Command {
        let defaults = Flags::default();
        command.args(Flags::all().iter().map(|setting| {
            let flag = flag_for(setting).help(setting.help());
            if setting.kind == Kind::Bool {
                return flag;
            }
            if FILES.contains(&setting.name) {
                return flag.value_name("FILE");
            }
            let help = format!("{} [default: {}]", setting.help(), setting.value(&defaults));
            flag.help(help)
                .allow_hyphen_values(true)
                .value_name(match setting.kind {
                    Kind::Time => "TIME",
                    Kind::Whole | Kind::Real => "NUMBER",
                    _ => "VALUE",
                })
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for GivenFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |name| Some((name, matches.get_one::<String>(name)?.clone()));
        Ok(Self(
            Flags::all().iter().filter_map(|s| given(s.name)).collect(),
        ))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|parsed| *self = parsed)
    }
}

#[derive(Debug, Serialize)]
struct Report {
    #[serde(flatten)]
    measures: Measures,
    settings: BTreeMap<String, String>,
    warnings: Vec<String>,
    jitroute_version: &'static str,
    ns3_version: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    ns2_version: Option<String>,
}

impl Args {
    fn scenario(&self) -> anyhow::Result<Scenario> {
        let mut scenario = self
            .file
            .as_deref()
            .map(file::read)
            .transpose()?
            .unwrap_or_default();
        for (name, value) in &self.flags.0 {
            scenario
                .set(name, value)
                .map_err(|error| anyhow!("--{error}"))?;
        }
        for assignment in &self.set {
            let (name, value) = (assignment.split_once('='))
                .with_context(|| format!("--set: '{assignment}' has no value; write NAME=VALUE"))?;
            let key = format!("{ATTRIBUTE_PREFIX}{}", name.trim());
            scenario
                .set(&key, value)
                .with_context(|| format!("--set {name}"))?;
        }
        Ok(scenario)
    }
}

pub(super) fn run(args: &Args) -> anyhow::Result<Output> {
    let mut scenario = args.scenario()?;
    let mut simulation = Simulation::prepare(&mut scenario)?;
    if let Some(file) = &args.replay {
        let from = args.replay_from.unwrap_or_default();
        simulation.record(file, from, scenario.spelled())?;
    }
    let ns2_version = (scenario.flags.protocol.runs_in_ns2().then(ns2_version)).transpose()?;
    let warnings = simulation.warnings.clone();
    warnings
        .iter()
        .for_each(|warning| eprintln!("warning: {warning}"));
    let warnings = [warnings, simulation.advice.clone()].concat();
    let style = ProgressStyle::with_template("simulating {wide_bar} {percent}%, {eta} left")?;
    let progress = ProgressBar::no_length().with_style(style);
    let measures = simulation.run(args.pcap.as_deref(), &progress);
    progress.finish_and_clear();
    let measures = measures?;
    let text = table(
        &["measure", "value"],
        rows("", &serde_json::to_value(&measures)?),
    );
    let report = Report {
        measures,
        settings: scenario.spelled(),
        warnings,
        jitroute_version: env!("CARGO_PKG_VERSION"),
        ns3_version: ns3_version(),
        ns2_version,
    };
    Output::new(text, &report)
}

fn rows(name: &str, value: &Value) -> Vec<Vec<String>> {
    let text = match value {
        Value::Object(fields) => {
            let nested = |(key, value)| rows(format!("{name} {key}").trim_start(), value);
            return fields.iter().flat_map(nested).collect();
        }
        Value::Null => "-".to_owned(),
        Value::Number(number) if number.is_f64() => {
            format!("{:.4}", number.as_f64().unwrap_or_default())
        }
        other => other.to_string(),
    };
    vec![vec![name.to_owned(), text]]
}
