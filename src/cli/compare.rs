//! `jitroute compare`: four jitters side by side, on the same networks and traffic.

use super::output::{Output, table};
use anyhow::{Context, ensure};
use indicatif::ProgressBar;
use rayon::prelude::*;
use serde_json::{Map, Value, json};
use std::process::Command;

const JITTERS: [&str; 4] = [
    "none",
    "uniform:100ms",
    "window:50ms..100ms",
    "compensated:50ms",
];

/// The JSON key, heading, factor and decimals of each column.
const COLUMNS: [(&str, &str, f64, usize); 5] = [
    ("rreq_per_discovery", "RREQs/discovery", 1.0, 1),
    ("discovery_delay_s", "discovery (ms)", 1e3, 0),
    ("path_hops", "hops", 1.0, 2),
    ("collisions", "collisions", 1.0, 0),
    ("delivery_ratio", "delivered (%)", 1e2, 1),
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
    /// Average over the run numbers from 1 to this.
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=1000))]
    runs: u32,
}

pub(super) fn run(args: &Args) -> anyhow::Result<Output> {
    let jobs: Vec<_> = (JITTERS.iter())
        .flat_map(|&j| (1..=args.runs).map(move |run| (j, run)))
        .collect();
    let progress = ProgressBar::new(jobs.len() as u64);
    progress.tick();
    let results: anyhow::Result<Vec<_>> = (jobs.par_iter().with_max_len(1))
        .map(|&(jitter, run)| simulate(args, jitter, run).inspect(|_| progress.inc(1)))
        .collect();
    progress.finish_and_clear();
    let results = results?;

    let (mut rows, mut means) = (Vec::new(), Vec::new());
    for (jitter, runs) in JITTERS.iter().zip(results.chunks(args.runs as usize)) {
        let (mut row, mut fields) = (vec![jitter.to_string()], Map::new());
        fields.insert("jitter".to_owned(), json!(jitter));
        for (key, _, factor, decimals) in COLUMNS {
            let samples: Vec<_> = runs.iter().filter_map(|run| run[key].as_f64()).collect();
            let mean =
                (!samples.is_empty()).then(|| samples.iter().sum::<f64>() / samples.len() as f64);
            row.push(mean.map_or("-".to_owned(), |mean| {
                format!("{:.decimals$}", mean * factor)
            }));
            fields.insert(key.to_owned(), json!(mean));
        }
        rows.push(row);
        means.push(fields);
    }
    let header: Vec<_> = ["jitter"]
        .into_iter()
        .chain(COLUMNS.map(|column| column.1))
        .collect();
    let Args {
        nodes,
        duration,
        mode,
        runs,
    } = args;
    let title = format!(
        "LOADng on 802.11b: {nodes} nodes, {duration} of discoveries, {mode}, runs: {runs}"
    );
    Output::new(
        format!("{title}\n\n{}", table(&header, rows)),
        &json!({ "runs": runs, "jitters": means }),
    )
}

fn simulate(args: &Args, jitter: &str, run: u32) -> anyhow::Result<Value> {
    let output = Command::new(std::env::current_exe()?)
        .args([
            "simulate",
            "--json",
            "--jitter",
            jitter,
            "--run",
            &run.to_string(),
        ])
        .args([
            "--nodes",
            &args.nodes,
            "--duration",
            &args.duration,
            "--mode",
            &args.mode,
        ])
        .output()
        .context("cannot start a simulation")?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(
        output.status.success(),
        "{}",
        complaint.trim().trim_start_matches("error: ")
    );
    Ok(serde_json::from_slice(&output.stdout)?)
}
