//! `jitroute report`: a campaign's report, drawn again from its stored runs.

use super::output::{Output, table};
use crate::campaign::Results;
use crate::report::{self, Report};
use serde_json::{Value, json};
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// A folder that sweep or reproduce wrote.
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub(super) fn run(args: &Args) -> anyhow::Result<Output> {
    let results = Results::load(&args.folder)?;
    results.write_tables(&args.folder)?;
    let report = report::write(&args.folder, &results)?;
    let (text, json) = describe(&report);
    Output::new(text, &json)
}

/// The verdicts and the page's place, as text and as JSON.
pub(super) fn describe(report: &Report) -> (String, Value) {
    let mut text = String::new();
    if !report.claims.is_empty() {
        let rows = (report.claims.iter()).map(|(study, claim)| {
            [*study, claim.id, &claim.verdict.to_string()]
                .map(str::to_owned)
                .into()
        });
        text = table(&["study", "claim", "verdict"], rows) + "\n\n";
    }
    for caution in &report.cautions {
        text += &format!("{caution}\n");
    }
    let claims = report.claims.iter().map(|(study, claim)| {
        let mut json = json!(claim);
        json["study"] = json!(study);
        json
    });
    let page = report.page.display().to_string();
    let json =
        json!({ "report": page, "cautions": report.cautions, "claims": Value::from_iter(claims) });
    (format!("{text}Report: {page}"), json)
}
