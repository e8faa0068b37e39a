//! `jitroute calc trials`: an exact quantity beside its Monte Carlo estimate.

use super::output::Output;
use super::setting_flags::{blame_flag, flag_for};
use crate::analysis::trials::{self, Config};
use crate::settings::Settings;
use anyhow::Context;
use clap::{ArgMatches, Command, FromArgMatches};

/// Its flags come from the table of settings.
#[derive(Debug)]
pub(super) struct Args(ArgMatches);

impl clap::Args for Args {
    fn augment_args(command: Command) -> Command {
        command.args(Config::all().iter().map(|setting| {
            flag_for(setting)
                .help(setting.help())
                .default_value(setting.value(&Config::default()))
                .value_name("VALUE")
                .allow_hyphen_values(true)
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Args {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(matches.clone()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0.clone_from(matches);
        Ok(())
    }
}

pub(super) fn run(args: &Args) -> anyhow::Result<Output> {
    let mut config = Config::default();
    let given = |name| Some((name, args.0.get_one::<String>(name)?));
    (Config::all()
        .iter()
        .filter_map(|setting| given(setting.name)))
    .try_for_each(|(name, value)| config.set(name, value))
    .and_then(|()| config.validate())
    .map_err(blame_flag)?;
    let measures = trials::run(&config).context("--jitter")?;
    let (exact, sampled, samples) = (measures.exact, measures.sampled, config.samples);
    let text = format!("exact: {exact:.6}\nfrom {samples} trials: {sampled:.6}");
    Output::new(text, &measures)
}
