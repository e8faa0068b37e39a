//! `jitroute reproduce`: the papers' studies.

use super::output::Output;
use super::report::describe;
use crate::campaign::{self, Options, spell_seconds};
use crate::report::{self, STUDIES, Scale, Setup, Study};
use crate::scenario::values::Radio;
use anyhow::bail;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde_json::json;
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The studies to run [default: all].
    #[arg(value_name = "STUDY", value_parser = PossibleValuesParser::new(STUDIES.iter().map(|study| study.name)))]
    studies: Vec<String>,
    /// How much of them to run.
    #[arg(long, default_value = "quick")]
    scale: Scale,
    /// The radio to simulate: ns-3's 802.11b, or ns-2's, which the papers used and is far faster.
    #[arg(long, default_value = "wifi", value_parser = PossibleValuesParser::new(["wavelan", "wifi"]).try_map(|name| name.parse::<Radio>()))]
    radio: Radio,
    /// The folder for runs, tables and the report. Runs that it has are not done again.
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,
    /// Run nothing, and print the study's campaign file, to change it and give it to sweep.
    #[arg(long, conflicts_with = "cost")]
    print: bool,
    /// Run nothing, and say what the runs would cost.
    #[arg(long)]
    cost: bool,
    #[command(flatten)]
    options: Options,
}

pub(super) fn run(args: &Args) -> anyhow::Result<Output> {
    let is_chosen = |study: &&Study| {
        args.studies.is_empty() || args.studies.iter().any(|name| name == study.name)
    };
    let studies: Vec<_> = STUDIES.iter().filter(is_chosen).collect();
    let (scale, radio) = (args.scale, args.radio);
    let setup = Setup { scale, radio };
    if args.print {
        let [study] = studies[..] else {
            bail!(
                "--print: each study has a file of its own; name one, as in: reproduce graph --print"
            );
        };
        let file = study.file(setup)?;
        return Output::new(file.clone(), &json!({ "file": file }));
    }
    let campaign = report::campaign(&studies, setup)?;
    let (runs, seconds, workers) = (
        campaign.run_count(),
        campaign.cost(),
        args.options.workers(),
    );
    let cost = format!(
        "{runs} runs, about {} of CPU time: {} with {workers} at a time.",
        spell_seconds(seconds),
        spell_seconds(seconds / workers.min(runs) as f64)
    );
    if args.cost {
        return Output::new(cost, &json!({ "runs": runs, "cpu_s": seconds }));
    }
    if args.scale != Scale::Quick {
        eprintln!("{cost} Ctrl-C stops it, and the same command goes on.");
    }
    let outcome = campaign::run(&campaign, &args.out, &args.options)?;
    let (text, json) = describe(&report::write(&args.out, &outcome.results)?);
    Ok(Output::new(text, &json)?.with_shortfall(outcome.shortfall()))
}
