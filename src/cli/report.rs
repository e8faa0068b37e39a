//! `jitroute report`: a campaign's report, drawn again from its stored runs; and the docs' results.

use super::output::{Output, table};
use crate::campaign::Results;
use crate::report::{self, Report, docs};
use anyhow::bail;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// A folder that sweep or reproduce wrote; with --docs, any number of them.
    #[arg(value_name = "DIR", required_unless_present = "docs")]
    folders: Vec<PathBuf>,
    /// In place of a report, add the folders' runs to this checkout's table of runs, and rewrite
    /// the tables and figures of its docs from that table.
    #[arg(long, value_name = "CHECKOUT")]
    docs: Option<PathBuf>,
    /// With --docs, write nothing, and fail if the docs differ from the table.
    #[arg(long, requires = "docs", conflicts_with = "folders")]
    check: bool,
}

pub(super) fn run(args: &Args) -> anyhow::Result<Output> {
    if let Some(checkout) = &args.docs {
        return rewrite_docs(checkout, args);
    }
    let [folder] = &args.folders[..] else {
        bail!("a report is of one campaign; name one folder");
    };
    let results = Results::load(folder)?;
    results.write_tables(folder)?;
    let report = report::write(folder, &results)?;
    let (text, json) = describe(&report);
    Output::new(text, &json)
}

fn rewrite_docs(checkout: &Path, args: &Args) -> anyhow::Result<Output> {
    let update = docs::Update::prepare(checkout, &args.folders)?;
    let mut lines = Vec::new();
    for (folder, added) in args.folders.iter().zip(&update.added) {
        lines.push(format!(
            "{}: {} runs are new, and {} repeat the table's, {} of them with other results.",
            folder.display(),
            added.new,
            added.repeated,
            added.differing
        ));
    }
    if update.removed > 0 {
        let count = update.removed;
        lines.push(format!(
            "{count} runs that no study has any more are removed."
        ));
    }
    let (done, planned) = update.runs;
    lines.push(format!("The table has {done} of the {planned} runs."));
    let stale = Vec::from_iter(update.stale().map(|path| path.display().to_string()));
    let verb = if args.check { "Out of date" } else { "Updated" };
    lines.extend(stale.iter().map(|path| format!("{verb}: {path}")));
    if !args.check {
        update.write()?;
    }
    let json = json!({ "added": update.added, "removed": update.removed, "runs": planned, "finished": done, "stale": stale });
    let drift = "error: the docs differ from the table of runs; run make docs";
    let shortfall = (args.check && !stale.is_empty()).then(|| drift.to_owned());
    Ok(Output::new(lines.join("\n"), &json)?.with_shortfall(shortfall))
}

/// The findings, the verdicts and the page's place, as text and as JSON.
pub(super) fn describe(report: &Report) -> (String, Value) {
    let mut text = String::new();
    for study in &report.studies {
        text += &format!("{}\n\n", study.heading());
        text.extend(study.findings.iter().map(|line| format!("- {line}\n")));
        let rows = study.claims.iter().map(|claim| {
            let mark = claim.mark().map(|mark| format!("{mark} "));
            let mut words = mark.unwrap_or_default() + &claim.statement;
            for line in claim.differing_cases().into_iter().chain(claim.cause()) {
                words += &format!("\n- {line}");
            }
            vec![claim.standing().to_string(), words]
        });
        text += &format!("\n{}\n\n", table(&["verdict", "claim"], rows));
    }
    for caution in &report.cautions {
        text += &format!("{caution}\n");
    }
    let claims = (report.studies.iter()).flat_map(|s| s.claims.iter().map(|c| (&s.name, c)));
    let claims = claims.map(|(study, claim)| {
        let mut json = json!(claim);
        json["study"] = json!(study);
        json["standing"] = json!(claim.standing().to_string());
        json["cause"] = json!(claim.cause());
        json["cases"] = claim.cases_as_json();
        json
    });
    let findings = (report.studies.iter()).map(|study| (&study.name, study.findings.clone()));
    let page = report.page.display().to_string();
    let json = json!({
        "report": page,
        "cautions": report.cautions,
        "claims": Value::from_iter(claims),
        "findings": Value::from_iter(findings),
    });
    (format!("{text}Report: {page}"), json)
}
