//! `jitroute sweep`: a grid of settings, each run many times.

use super::output::{Output, table};
use crate::campaign::{self, Campaign, Estimate, Measure, Options, Point, Results, spell_seconds};
use crate::report::setting;
use serde_json::json;
use std::collections::BTreeSet;
use std::path::PathBuf;

/// The terminal shows the first few of these that a grid measures.
const HEADLINES: [Measure; 7] = [
    Measure::Delivery,
    Measure::Delay,
    Measure::Collisions,
    Measure::ControlPackets,
    Measure::Rreq,
    Measure::Optimality,
    Measure::Exact,
];
const MAX_COLUMNS: usize = 4;
const MAX_ROWS: usize = 40;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// A campaign file.
    #[arg(value_name = "FILE.toml")]
    file: PathBuf,
    /// The folder for runs and tables. Runs that it has are not done again [default: FILE-results].
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Run nothing; check the file, and say what all its runs would cost.
    #[arg(long)]
    cost: bool,
    #[command(flatten)]
    options: Options,
}

#[derive(Debug, clap::Args)]
pub(super) struct TaskArgs {
    file: PathBuf,
}

pub(super) fn run(args: &Args) -> anyhow::Result<Output> {
    let campaign = Campaign::read(&args.file)?;
    let runs = campaign.run_count();
    if args.cost {
        let seconds = campaign.cost();
        for caution in campaign.cautions() {
            eprintln!("warning: {caution}");
        }
        let text = format!("{runs} runs, about {} of CPU time.", spell_seconds(seconds));
        return Output::new(text, &json!({ "runs": runs, "cpu_s": seconds }));
    }
    let folder = args.out.clone().unwrap_or_else(|| {
        let mut name = args.file.file_stem().unwrap_or_default().to_owned();
        name.push("-results");
        name.into()
    });
    let outcome = campaign::run(&campaign, &folder, &args.options)?;
    let (results, reused) = (&outcome.results, outcome.reused);
    let warnings: BTreeSet<_> = results.runs().flat_map(|run| &run.warnings).collect();
    for warning in &warnings {
        eprintln!("warning: {warning}");
    }
    let failures: Vec<_> = (results.failures())
        .map(|failure| json!({ "command": failure.command, "message": failure.message }))
        .collect();
    let report = crate::report::write(&folder, results)?;
    let page = report.page.display().to_string();
    let cautions: String = report
        .cautions
        .iter()
        .map(|line| format!("{line}\n"))
        .collect();
    let finished = runs - failures.len() - results.missing;
    let text = format!(
        "{}{cautions}{finished} of {runs} runs are finished; {reused} were stored already.\n\
         Tables: {} and summary.csv\nReport: {page}",
        overview(results),
        folder.join("runs.csv").display(),
    );
    let json = json!({
        "folder": folder.display().to_string(),
        "report": page,
        "runs": runs,
        "finished": finished,
        "reused": reused,
        "missing": results.missing,
        "failures": failures,
        "builds": results.builds(),
        "warnings": warnings,
        "cautions": report.cautions,
    });
    Ok(Output::new(text, &json)?.with_shortfall(outcome.shortfall()))
}

pub(super) fn task(args: &TaskArgs) -> anyhow::Result<Output> {
    campaign::run_task(&args.file)?;
    Output::new("The task has ended.".to_owned(), &json!({}))
}

/// For each grid, tables of its means and of its paired differences, with their 95% margins.
fn overview(results: &Results) -> String {
    let mut text = String::new();
    for grid in &results.campaign.grids {
        let points = results.points.iter();
        let points: Vec<_> = points.filter(|point| point.grid == grid.name).collect();
        let is_measured = |&key: &Measure| points.iter().any(|point| point.mean(key).is_some());
        let keys = HEADLINES.into_iter();
        let measures: Vec<_> = keys.filter(is_measured).take(MAX_COLUMNS).collect();
        if measures.is_empty() {
            continue;
        }
        if results.campaign.grids.len() > 1 {
            text += &format!("Grid {}\n", grid.name);
        }
        text += &tabulate(&points, &grid.varied, &measures, Point::mean);
        let (paired, baselines): (Vec<_>, Vec<&Point>) =
            points.iter().partition(|point| point.baseline.is_some());
        if let (Some(compared), [_, ..], [first, ..]) = (&grid.compare, &*paired, &*baselines) {
            let first = setting(first, compared);
            text += &format!("Paired differences from {compared} = {first}\n");
            text += &tabulate(&paired, &grid.varied, &measures, |point, measure| {
                results.difference(point, measure)
            });
        }
    }
    text
}

fn tabulate(
    points: &[&Point],
    varied: &[String],
    measures: &[Measure],
    estimate: impl Fn(&Point, Measure) -> Option<Estimate>,
) -> String {
    let row = |point: &&Point| {
        let runs = point.runs.len();
        let cell = |&key: &Measure| estimate(point, key).map_or("-".to_owned(), |e| spell(e, runs));
        let settings = varied.iter().map(|name| setting(point, name).to_owned());
        let cells = measures.iter().map(cell);
        settings.chain([runs.to_string()]).chain(cells).collect()
    };
    let names = varied.iter().map(String::as_str).chain(["runs"]);
    let header: Vec<_> = names.chain(measures.iter().map(|key| key.name())).collect();
    let mut text = table(&header, points.iter().take(MAX_ROWS).map(row));
    if points.len() > MAX_ROWS {
        text += &format!("\nand {} more rows", points.len() - MAX_ROWS);
    }
    text + "\n\n"
}

fn spell(estimate @ Estimate { mean, margin, .. }: Estimate, runs: usize) -> String {
    let decimals = match mean.abs().max(margin.unwrap_or_default()) {
        ..2.0 => 4,
        ..10.0 => 2,
        _ => 1,
    };
    let margin = margin.map(|margin| format!(" ± {margin:.decimals$}"));
    let count = estimate.count_unless(runs);
    format!("{mean:.decimals$}{}{count}", margin.unwrap_or_default())
}
