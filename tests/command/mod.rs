//! Runs the `jitroute` binary on a line of arguments.

use std::process::{Command, Output};

fn run(line: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_jitroute"));
    command.args(line.split_whitespace()).output().unwrap()
}

/// What a command that succeeds prints under `--json`.
pub(crate) fn json(line: &str) -> serde_json::Value {
    let output = run(&format!("{line} --json"));
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{line}: {message}");
    serde_json::from_slice(&output.stdout).unwrap()
}

/// The message of a command that is refused as bad input.
pub(crate) fn refusal(line: &str) -> String {
    let output = run(line);
    assert_eq!(output.status.code(), Some(2), "{line}");
    assert!(output.stdout.is_empty(), "{line}");
    String::from_utf8(output.stderr).unwrap()
}
