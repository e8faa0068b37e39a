//! `jitroute compare`: four jitters and the user's own side by side, on the same networks and traffic.

use super::output::{Output, table};
use crate::campaign::{self, Campaign, Measure, Options};
use crate::jitter::Jitter;
use crate::loadng::Config;
use crate::time::format_duration;
use anyhow::{Context, bail};
use serde_json::{Map, json};
use std::collections::BTreeSet;

const JITTERS: [&str; 4] = [
    "none",
    "uniform:100ms",
    "window:50ms..100ms",
    "compensated:50ms",
];

/// The measure, heading, factor and decimals of each column.
const COLUMNS: [(Measure, &str, f64, usize); 5] = [
    (Measure::RreqPerDiscovery, "RREQs/discovery", 1.0, 1),
    (Measure::DiscoveryDelay, "discovery (ms)", 1e3, 0),
    (Measure::PathHops, "hops", 1.0, 2),
    (Measure::Collisions, "collisions", 1.0, 0),
    (Measure::Delivery, "delivered (%)", 1e2, 1),
];

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The number of nodes.
    #[arg(long, default_value = "100", allow_hyphen_values = true)]
    nodes: String,
    /// How long the applications send.
    #[arg(
        long,
        value_name = "TIME",
        default_value = "10s",
        allow_hyphen_values = true
    )]
    duration: String,
    /// shortest-path or shortest-delay.
    #[arg(long, default_value = "shortest-path")]
    mode: String,
    /// One more jitter to compare, such as 'formula:100ms:1-u*v'. All then get the retry timer of
    /// the longest. May be repeated.
    #[arg(long)]
    jitter: Vec<Jitter>,
    /// The radio, as simulate names it [default: wifi].
    #[arg(long)]
    radio: Option<String>,
    /// Let every jitter replace a waiting request with a better one, as compensated jitter does.
    #[arg(long)]
    replace: bool,
    /// Average over the run numbers from 1 to this, and give each mean its 95% margin.
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=1000))]
    runs: u32,
}

pub(super) fn run(args: &Args) -> anyhow::Result<Output> {
    let Args {
        nodes,
        duration,
        mode,
        jitter: own,
        radio,
        replace,
        runs,
    } = args;
    let mut flags = vec![("nodes", &**nodes), ("duration", duration), ("mode", mode)];
    flags.extend(radio.as_deref().map(|radio| ("radio", radio)));
    flags.extend(replace.then_some(("replace", "true")));
    // The four have one retry timer as it is. A longer jitter gives them all its own.
    let traversal_time = |&jitter: &Jitter| {
        Config {
            jitter,
            ..Config::default()
        }
        .traversal_time()
    };
    let longest = own.iter().map(traversal_time).max().map(format_duration);
    flags.extend(
        longest
            .as_deref()
            .map(|time| ("set.NetTraversalTime", time)),
    );
    let own = Vec::from_iter(own.iter().map(Jitter::to_string));
    let mut jitters = JITTERS.to_vec();
    for jitter in &own {
        if !jitters.contains(&&**jitter) {
            jitters.push(jitter);
        }
    }
    let campaign = Campaign::of_flags(*runs, &flags, ("jitter", &jitters))?;
    let folder = tempfile::tempdir().context("cannot make a folder for the runs; set TMPDIR")?;
    let results = campaign::run(&campaign, folder.path(), &Options::default())?.results;
    if let Some(failure) = results.failures().next() {
        bail!("{} failed: {}", failure.command, failure.message);
    }
    for warning in BTreeSet::from_iter(results.runs().flat_map(|run| &run.warnings)) {
        eprintln!("warning: {warning}");
    }

    let (mut rows, mut means) = (Vec::new(), Vec::new());
    for (jitter, point) in jitters.iter().zip(&results.points) {
        let mut row = vec![jitter.to_string()];
        let (mut fields, mut counts, mut margins) = (Map::new(), Map::new(), Map::new());
        fields.insert("jitter".to_owned(), json!(jitter));
        for (key, _, factor, decimals) in COLUMNS {
            let estimate = point.mean(key);
            row.push(estimate.map_or("-".to_owned(), |estimate| {
                let count = estimate.count_unless(*runs as usize);
                let margin = estimate
                    .margin
                    .map(|m| format!(" ± {:.decimals$}", m * factor));
                let margin = margin.unwrap_or_default();
                format!("{:.decimals$}{margin}{count}", estimate.mean * factor)
            }));
            fields.insert(key.to_string(), json!(estimate.map(|e| e.mean)));
            counts.insert(key.to_string(), json!(estimate.map_or(0, |e| e.samples)));
            margins.insert(key.to_string(), json!(estimate.and_then(|e| e.margin)));
        }
        fields.insert("counts".to_owned(), counts.into());
        fields.insert("margins".to_owned(), margins.into());
        rows.push(row);
        means.push(fields);
    }
    let header: Vec<_> = ["jitter"]
        .into_iter()
        .chain(COLUMNS.map(|column| column.1))
        .collect();
    let radio = radio.as_deref().unwrap_or("802.11b");
    let title = format!(
        "LOADng on {radio}: {nodes} nodes, {duration} of discoveries, {mode}, runs: {runs}"
    );
    let note = match replace {
        true => "Every jitter replaces a waiting request with a better one.",
        false => {
            "Only compensated jitter replaces waiting requests; --replace lets the others too."
        }
    };
    Output::new(
        format!("{title}\n\n{}\n\n{note}", table(&header, rows)),
        &json!({ "runs": runs, "jitters": means }),
    )
}
