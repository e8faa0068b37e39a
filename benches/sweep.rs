//! How much faster a campaign is on two cores than on one. It needs an otherwise idle machine.

use std::fs;
use std::process::{Command, ExitCode};
use std::time::Instant;

const CAMPAIGN: &str = "runs = 2\n[scenario]\nduration = '6s'\n[vary]\nnodes = [30, 50, 70]\n\
    jitter = ['uniform:100ms', 'window:50ms..100ms']\n";
const ROUNDS: usize = 3;
const TARGET: f64 = 1.8;

/// The seconds that a fresh campaign takes by the clock, and its runs.csv.
fn sweep(jobs: u32) -> (f64, Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("campaign.toml"), CAMPAIGN).unwrap();
    let started = Instant::now();
    let output = Command::new(env!("CARGO_BIN_EXE_jitroute"))
        .args([
            "sweep",
            "campaign.toml",
            "--out=out",
            &format!("--jobs={jobs}"),
        ])
        .current_dir(&folder)
        .output()
        .unwrap();
    let seconds = started.elapsed().as_secs_f64();
    assert!(output.status.success(), "{output:?}");
    (
        seconds,
        fs::read(folder.path().join("out/runs.csv")).unwrap(),
    )
}

fn main() -> ExitCode {
    let mut speedups = Vec::new();
    for _ in 0..ROUNDS {
        let [(one, alone), (two, together)] = [1, 2].map(sweep);
        assert!(alone == together, "the results differ");
        println!(
            "one core {one:.1} s, two cores {two:.1} s: {:.2} times as fast",
            one / two
        );
        speedups.push(one / two);
    }
    speedups.sort_by(f64::total_cmp);
    let median = speedups[ROUNDS / 2];
    println!("median {median:.2}, target {TARGET}");
    ExitCode::from(u8::from(median < TARGET))
}
