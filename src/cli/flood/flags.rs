//! The flags that come from the table of settings.

use crate::cli::setting_flags::{blame_flag, flag_for};
use crate::graph::Config;
use crate::settings::{Kind, Setting, Settings};
use crate::time::parse_duration;
use anyhow::{Context, ensure};
use clap::builder::ArgPredicate;
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command, FromArgMatches};

#[derive(Debug)]
pub(super) struct Flags(ArgMatches);

impl Flags {
    pub(super) fn config(&self) -> anyhow::Result<Config> {
        let mut config = Config::default();
        for &Setting { name, kind, .. } in Config::all() {
            let Some(value) = self.0.get_one::<String>(name) else {
                continue;
            };
            // A setting would take a bare number for seconds, where the user may mean milliseconds.
            if kind == Kind::Time {
                parse_duration(value).with_context(|| format!("--{name}"))?;
            }
            config.set(name, value).map_err(blame_flag)?;
        }
        ensure!(
            config.density > 0.0 || !self.0.contains_id("density"),
            "--density: it must be above 0 nodes per square kilometre"
        );
        config.validate().map_err(blame_flag)?;
        Ok(config)
    }

    /// Whether the user has named a metric, which replaces a file's costs.
    pub(super) fn has_metric(&self) -> bool {
        self.0.contains_id("metric")
    }

    /// Whether the user has given a range, which replaces a file's.
    pub(super) fn has_range(&self) -> bool {
        self.0.value_source("range") == Some(ValueSource::CommandLine)
    }
}

fn flag(setting: &Setting<Config>) -> Arg {
    let (name, help) = (setting.name, setting.help().trim_end_matches('.'));
    let flag = flag_for(setting).help(help);
    let flag = match setting.kind {
        Kind::Bool => return flag,
        Kind::Time => flag.value_name("TIME"),
        _ => flag.value_name(name.to_uppercase()),
    };
    let with_default = flag
        .clone()
        .default_value(setting.value(&Config::default()));
    match name {
        "nodes" | "side" => with_default.conflicts_with("file"),
        "density" => (flag.help("Nodes per square kilometre, in place of --side"))
            .conflicts_with_all(["side", "file"]),
        "quality-map" => with_default.value_name("MAP"),
        "seed" => with_default.value_name("NUMBER"),
        "suppress" => with_default.value_name("K"),
        "range" => with_default.conflicts_with("links"),
        "metric" => flag.help(format!("{help} [default: the file's costs, or hops]")),
        "graphs" => (with_default.hide_default_value(true))
            .help(format!(
                "{help} [default: {}, or 1 with a file]",
                Config::default().graphs
            ))
            .default_value_ifs(["positions", "links"].map(|id| (id, ArgPredicate::IsPresent, "1"))),
        _ => with_default,
    }
}

impl clap::Args for Flags {
    fn augment_args(command: Command) -> Command {
        command.args(Config::all().iter().map(|s| flag(s).action(ArgAction::Set)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Flags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(matches.clone()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0.clone_from(matches);
        Ok(())
    }
}
