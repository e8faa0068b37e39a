//! `--slurm`. The ignored tests need the Slurm that `make test-slurm` starts.

use super::{ENDLESS, FLOODS, Lab, wait_until};
use serde_json::Value;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

/// `MaxArraySize` in scripts/with-slurm.sh.
const ARRAY_LIMIT: usize = 4;

fn slurm(program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program).args(arguments).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// A lab, once it is sure that the Slurm at hand is no real cluster.
fn lab(campaign: &str) -> Lab {
    let is_ours = |text: String| text.starts_with("ClusterName=jitroute\n");
    let config = std::env::var_os("SLURM_CONF").and_then(|path| fs::read_to_string(path).ok());
    assert!(config.is_some_and(is_ours), "run this with make test-slurm");
    Lab::new(campaign)
}

fn batches(lab: &Lab) -> Vec<PathBuf> {
    let entries = fs::read_dir(lab.result("slurm")).into_iter().flatten();
    entries.map(|entry| entry.unwrap().path()).collect()
}

/// The job's number, once there is one.
fn queued_job(lab: &Lab) -> String {
    let read = || (batches(lab).iter()).find_map(|batch| fs::read(batch.join("queued.json")).ok());
    wait_until(|| read().is_some());
    let queued: Value = serde_json::from_slice(&read().unwrap()).unwrap();
    queued["job"].as_str().unwrap().to_owned()
}

fn logs(lab: &Lab) -> usize {
    let files = batches(lab)
        .into_iter()
        .flat_map(|batch| batch.read_dir().unwrap());
    let is_log = |file: &fs::DirEntry| file.path().extension().is_some_and(|end| end == "log");
    files.flatten().filter(is_log).count()
}

#[test]
fn without_slurm_the_error_says_where_to_run() {
    let lab = Lab::new(FLOODS);
    let mut sweep = lab.command(&["--slurm"]);
    let output = sweep.env("PATH", lab.folder.path()).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("login node"));
}

#[test]
fn a_task_refuses_another_builds_campaign() {
    let lab = Lab::new("");
    lab.write(
        "task.json",
        r#"{"format": 1, "build": "bolder", "jobs": []}"#,
    );
    let line = format!("sweep-task {}/task.json", lab.folder.path().display());
    assert!(crate::command::refusal(&line).contains("submitted by build bolder"));
}

#[test]
#[ignore = "needs Slurm"]
fn results_equal_local_ones_within_the_array_limit() {
    let mut campaign = "runs = 3\nscenario = { nodes = 8, side = 500 }\n\
        vary.jitter = ['none', 'uniform:100ms']\n[[grid]]\nkind = 'flood'\nscenario.graphs = 1\n"
        .to_owned();
    if cfg!(feature = "ns3") {
        campaign += "[[grid]]\nscenario = { flows = 2, duration = '3s' }\n";
    }
    let (local, mut remote) = (lab(&campaign), lab(&campaign));
    remote.out = "it's \"$(exit 1)\" 100%a; #\nout";
    let runs = local.sweep(&[])["runs"].as_u64().unwrap();
    remote.sweep(&["--slurm"]);
    assert_eq!(remote.tables(), local.tables());
    assert_eq!(logs(&remote), ARRAY_LIMIT);

    assert_eq!(remote.sweep(&["--slurm"])["reused"], runs);
    assert_eq!(batches(&remote).len(), 1);
    for file in &remote.stored("runs")[..3] {
        fs::remove_file(file).unwrap();
    }
    assert_eq!(
        remote.sweep(&["--slurm", "--slurm-tasks=2"])["reused"],
        runs - 3
    );
    assert_eq!(remote.tables(), local.tables());
    assert_eq!(logs(&remote), ARRAY_LIMIT + 2);
}

#[test]
#[ignore = "needs Slurm"]
fn options_reach_sbatch_and_a_killed_command_finds_its_job_again() {
    let lab = lab(FLOODS);
    let refusal = lab.ending(&["--slurm", "--", "--partition=absent"], 2).1;
    assert!(refusal.contains("invalid partition"), "{refusal}");

    let flags = [
        "--slurm",
        "--jobs=2",
        "--",
        "--hold",
        "--comment",
        "a; $(b)",
    ];
    let running = lab.start(&flags);
    let job = queued_job(&lab);
    drop(running);
    let shown = slurm("scontrol", &["show", "job", &job]);
    assert!(
        shown.contains("Comment=a; $(b)") && shown.contains("ArrayTaskId=0-3%2"),
        "{shown}"
    );

    let mut running = lab.start(&flags);
    let mut first_words = [0; 9];
    std::io::Read::read_exact(running.0.stderr.as_mut().unwrap(), &mut first_words).unwrap();
    slurm("scontrol", &["release", &job]);
    let (result, message) = running.ending(0);
    assert!(message.contains("still at work"), "{message}");
    assert_eq!(result["finished"], 12);
    assert_eq!(batches(&lab).len(), 1);
}

#[test]
#[ignore = "needs Slurm"]
fn a_cancelled_job_leaves_its_runs_to_the_next_command() {
    let lab = lab(ENDLESS);
    for reused in [0, 1] {
        let running = lab.start(&["--slurm"]);
        let job = queued_job(&lab);
        wait_until(|| lab.stored("runs").len() == 1);
        slurm("scancel", &[&job]);
        let (result, message) = running.ending(1);
        assert_eq!([&result["reused"], &result["finished"]], [reused, 1]);
        assert!(message.contains("tries them again"), "{message}");
    }
}
