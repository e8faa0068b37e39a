//! Whose code a simulation spends its CPU time in, by Linux's `perf`.

mod run;

use run::{JITROUTE, MOBILE_CBR, Run};
use std::collections::BTreeMap;
use std::process::Command;

const OURS: &str = "jitroute: agent, bridge, wrapper, measuring";

/// The binary also holds the allocator, and copies of ns-3's templates. All else in it is ours.
fn owner(library: &str, symbol: &str) -> String {
    let starts = |starts: &[&str]| starts.iter().any(|start| symbol.starts_with(start));
    let is_template = (starts(&["ns3::"])
        && !starts(&["ns3::jitroute", "ns3::loadng", "ns3::saca"]))
        || (starts(&["std::_Function_handler"]) && symbol.contains("ns3::Callback"));
    if starts(&[
        "mi_",
        "_mi_",
        "operator new",
        "operator delete",
        "malloc",
        "free",
        "cfree",
    ]) {
        "allocator".to_owned()
    } else if let Some(module) = library.strip_prefix("libns3") {
        format!("ns-3{}", module.split(".so").next().unwrap_or_default())
    } else if library != "jitroute" {
        "system libraries and kernel".to_owned()
    } else if is_template {
        "ns-3's templates in the binary".to_owned()
    } else {
        OURS.to_owned()
    }
}

/// Percentages by owner, largest first.
fn profile(flags: &str) -> Vec<(String, f64)> {
    let folder = tempfile::tempdir().unwrap();
    let perf = |line: &str, rest: &[&str]| {
        let mut command = Command::new("perf");
        Run::of(
            command
                .args(line.split(' '))
                .args(rest)
                .current_dir(&folder),
        )
        .unwrap()
    };
    let simulation = [JITROUTE, "simulate"].into_iter().chain(flags.split(' '));
    perf(
        "record --output samples --event cpu-clock --freq 2000 --",
        &Vec::from_iter(simulation),
    );
    let report = perf(
        "report --input samples --stdio --quiet --show-nr-samples --sort dso,symbol -t \t",
        &[],
    );
    let mut samples = BTreeMap::<String, f64>::new();
    for line in report.output.lines() {
        if let [_, count, library, symbol, ..] =
            line.split('\t').map(str::trim).collect::<Vec<_>>()[..]
        {
            let owner = owner(library, symbol.trim_start_matches("[.] "));
            *samples.entry(owner).or_default() += count.parse::<f64>().unwrap();
        }
    }
    let total: f64 = samples.values().sum();
    assert!(
        total > 0.0,
        "no samples in what perf printed:\n{}",
        report.output
    );
    let mut shares = Vec::from_iter(samples.into_iter().map(|(k, n)| (k, 100.0 * n / total)));
    shares.sort_by(|a, b| b.1.total_cmp(&a.1));
    shares
}

fn main() {
    if !run::is_wanted() {
        return;
    }
    let aodv = format!("--protocol aodv {MOBILE_CBR} --duration 20s");
    for (title, flags) in [
        (
            "discovery traffic at 100 nodes (goal: ours at most 5%)",
            "--nodes 100",
        ),
        ("mobile CBR under AODV", &aodv),
    ] {
        println!("{title}");
        for (owner, share) in profile(flags) {
            if share >= 0.5 || owner == OURS {
                println!("{share:6.1}%  {owner}");
            }
        }
    }
}
