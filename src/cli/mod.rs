//! The command line. Each command has a module with its `Args` and its `run`.

mod inspect;
mod output;

use clap::{Parser, Subcommand};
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
    /// Show what is understood of ns-2 movement and traffic files.
    Inspect(inspect::Args),
}

impl Command {
    fn run(self) -> anyhow::Result<output::Output> {
        match self {
            Self::Inspect(args) => inspect::run(&args),
        }
    }
}

/// Runs the command that the process's arguments name.
pub fn run() -> ExitCode {
    let cli = Cli::parse();
    match cli.command.run() {
        Ok(output) => output.print(cli.json),
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(BAD_INPUT)
        }
    }
}
