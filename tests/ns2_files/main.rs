//! ns-2 movement and traffic files, as `jitroute inspect` shows them.

#![cfg(feature = "cli")]

mod loops;
mod movement;
#[cfg(feature = "ns3")]
mod real_ns;
mod scripts;
mod tables;
mod traces;
mod traffic;

use serde_json::Value;
use std::process::{Command, Output};

/// Runs `jitroute inspect` on `files`, saved as 0.tcl, 1.tcl and so on.
fn run(files: &[impl AsRef<[u8]>], flags: &[&str]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_jitroute"));
    command.current_dir(&folder).arg("inspect").args(flags);
    for (index, bytes) in files.iter().enumerate() {
        let name = format!("{index}.tcl");
        std::fs::write(folder.path().join(&name), bytes).unwrap();
        command.arg(name);
    }
    command.output().unwrap()
}

fn inspect(files: &[impl AsRef<[u8]>], at: &str) -> Value {
    let output = run(files, &["--json", "--at", at]);
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{errors}");
    serde_json::from_slice(&output.stdout).unwrap()
}

#[track_caller]
fn assert_refused(files: &[&str], place: &str, cause: &str) {
    let output = run(files, &[]);
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(2), "{files:?}: {message}");
    assert!(message.contains(place), "{place}: {message}");
    assert!(message.contains(cause), "{cause}: {message}");
}

#[track_caller]
fn assert_warns(report: &Value, place: &str, cause: &str) {
    let warnings = report["warnings"].as_array().unwrap();
    let mut texts = warnings.iter().filter_map(Value::as_str);
    let found = texts.any(|text| text.contains(place) && text.contains(cause));
    assert!(found, "{warnings:?}");
}

#[track_caller]
fn assert_position(report: &Value, node: usize, expected: [f64; 2]) {
    let position = &report["positions"][node];
    let [x, y] = [0, 1].map(|axis| position[axis].as_f64().unwrap() - expected[axis]);
    assert!(
        x.hypot(y) < 1e-6,
        "node {node}: {position}, not {expected:?}"
    );
}
