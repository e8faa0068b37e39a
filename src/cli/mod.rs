//! The command line. Each command has a module with its `Args` and its `run`.

mod advise;
mod calc;
#[cfg(feature = "ns3")]
mod compare;
mod delay;
mod flood;
mod help;
mod inspect;
mod inversion;
mod output;
mod path_flags;
mod relay;
mod report;
mod reproduce;
mod setting_flags;
#[cfg(feature = "ns3")]
mod simulate;
mod sweep;
mod trials;

use crate::scenario::protocol::Ns2Crash;
use calc::Calculator;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use std::process::ExitCode;

const BAD_INPUT: u8 = 2;

/// Ad hoc routing with jitter, for ns-3.
#[derive(Debug, Parser)]
#[command(name = "jitroute", version)]
struct Cli {
    /// Print one JSON object instead of a table.
    #[arg(long, global = true)]
    json: bool,
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Run one scenario in ns-3 and measure it, on Wi-Fi, ns-2's WaveLAN or 802.15.4.
    #[cfg(feature = "ns3")]
    Simulate(simulate::Args),
    /// Compare no, uniform, window and compensated jitter in ns-3.
    #[cfg(feature = "ns3")]
    Compare(compare::Args),
    /// Run a campaign: a grid of settings, each many times, on all cores or on Slurm.
    Sweep(sweep::Args),
    /// Do one task of a campaign's Slurm array.
    #[command(hide = true)]
    SweepTask(sweep::TaskArgs),
    /// Run the papers' studies, draw their figures and judge their claims.
    Reproduce(reproduce::Args),
    /// Draw a campaign's report again from its stored runs.
    Report(report::Args),
    /// Show what is understood of movement and traffic files.
    Inspect(inspect::Args),
    /// Run route discoveries on random graphs or on your own, without ns-3.
    Flood(flood::Args),
    /// Work out a jitter's inversions, delays and collisions exactly, or get advice on one.
    #[command(subcommand)]
    Calc(Calculator),
    // Scripts and stored runs also name a calculator without `calc`.
    #[command(flatten)]
    Bare(Calculator),
}

impl Command {
    fn run(self) -> anyhow::Result<output::Output> {
        match self {
            #[cfg(feature = "ns3")]
            Self::Simulate(args) => simulate::run(&args),
            #[cfg(feature = "ns3")]
            Self::Compare(args) => compare::run(&args),
            Self::Sweep(args) => sweep::run(&args),
            Self::SweepTask(args) => sweep::task(&args),
            Self::Reproduce(args) => reproduce::run(&args),
            Self::Report(args) => report::run(&args),
            Self::Inspect(args) => inspect::run(&args),
            Self::Flood(args) => flood::run(&args),
            Self::Calc(calculator) | Self::Bare(calculator) => calculator.run(),
        }
    }
}

/// Runs the command that the process's arguments name.
pub fn run() -> ExitCode {
    let matches = help::arrange(Cli::command()).get_matches();
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    match cli.command.run() {
        Ok(output) => output.print(cli.json),
        Err(error) => {
            eprintln!("error: {error:#}");
            let is_asked = std::env::var_os(Ns2Crash::ASKED_BY).is_some();
            let crash = (is_asked && error.is::<Ns2Crash>()).then_some(Ns2Crash::EXIT_STATUS);
            ExitCode::from(crash.unwrap_or(BAD_INPUT))
        }
    }
}
