//! Does one run in a process of its own, which nothing but its arguments can steer.

use super::build::Build;
use super::job::{Failure, Job, Run, file_digest, input_digests};
use crate::jitter::Jitter;
use crate::scenario::protocol::Ns2Crash;
use anyhow::{Context, ensure};
use serde::Deserialize;
use serde_json::Value;
use std::env;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::time::Instant;

/// How many of a failed run's last lines are kept.
const COMPLAINT_LINES: usize = 10;

/// The only variables that a run gets. They find programs and libraries, whose versions are part of
/// its identity, and a place for passing files.
const PASSED_ON: [&str; 6] = [
    "PATH",
    "LD_LIBRARY_PATH",
    "DYLD_LIBRARY_PATH",
    "DYLD_FALLBACK_LIBRARY_PATH",
    "TCL_LIBRARY",
    "TMPDIR",
];

/// Variables that a user may have set in order to change the runs.
const STEERING: [&str; 3] = ["NS_ATTRIBUTE_DEFAULT", "NS_GLOBAL_VALUE", "LD_PRELOAD"];

pub(super) fn warn_of_ignored_variables() {
    let is_set = |name: &&str| env::var_os(name).is_some_and(|value| !value.is_empty());
    for name in STEERING.into_iter().filter(is_set) {
        eprintln!(
            "warning: {name} does not reach these runs; a campaign file sets an attribute with set.NAME"
        );
    }
}

/// Does the run, and waits for it.
pub(super) fn execute(job: &Job) -> Result<Run, Box<Failure>> {
    let started = Instant::now();
    let (job, build, command) = (job.clone(), Build::this().clone(), shell_line(job));
    match printed(&job) {
        Ok((json, warnings)) => Ok(Run {
            measures: job.settings.kind().measures(&json),
            job,
            build,
            command,
            seconds: started.elapsed().as_secs_f64(),
            warnings,
        }),
        Err(error) => Err(Box::new(Failure {
            job,
            build,
            command,
            message: format!("{error:#}"),
            ns2_crashed: Some(error.is::<Ns2Crash>()),
        })),
    }
}

/// The line that repeats `job` in a shell.
pub(super) fn shell_line(job: &Job) -> String {
    let arguments = job.settings.arguments(job.run);
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_=.:/+,".contains(c);
    let quote = |word: String| match word.chars().all(is_plain) {
        true => word,
        false => format!("'{}'", word.replace('\'', r"'\''")),
    };
    let words: Vec<_> = arguments.into_iter().map(quote).collect();
    format!("jitroute {}", words.join(" "))
}

/// What the run's command prints, and its warnings.
fn printed(job: &Job) -> anyhow::Result<(Value, Vec<String>)> {
    check_inputs(job)?;
    let variables = PASSED_ON.map(|name| Some((name, env::var_os(name)?)));
    let output = (this_program()?.args(job.settings.arguments(job.run)))
        .arg("--json")
        .env_clear()
        .envs(variables.into_iter().flatten())
        .env(Ns2Crash::ASKED_BY, "1")
        .stdin(Stdio::null())
        .output()
        .context("cannot start it")?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    let lines: Vec<_> = complaint.lines().collect();
    let last = &lines[lines.len().saturating_sub(COMPLAINT_LINES)..];
    let ending = [&[&*output.status.to_string()], last].concat().join("\n");
    let is_crash = output.status.code() == Some(Ns2Crash::EXIT_STATUS.into());
    ensure!(!is_crash, Ns2Crash(ending));
    ensure!(output.status.success(), ending);
    check_inputs(job)?;
    let json: Value = serde_json::from_slice(&output.stdout).context("it printed no JSON")?;
    let [used, planned] = [json["ns2_version"].as_str(), job.ns2_version.as_deref()];
    ensure!(
        used == planned,
        "it ran in ns-2 {}, but the campaign started with {}",
        used.unwrap_or("none"),
        planned.unwrap_or("none")
    );
    let mut warnings = Vec::deserialize(&json["warnings"]).unwrap_or_default();
    warnings.extend(cut_formula(job, &complaint));
    Ok((json, warnings))
}

/// The warning that a formula was cut, if ns-3 gave it. It comes too late for the run's JSON.
fn cut_formula(job: &Job, complaint: &str) -> Option<String> {
    let Jitter::Formula(formula) = job.settings.jitter()? else {
        return None;
    };
    let warning = formula.cut_warning();
    (complaint.contains(&format!("jitroute: warning: {warning}"))).then_some(warning)
}

fn check_inputs(job: &Job) -> anyhow::Result<()> {
    let (keys, paths) = job.settings.files();
    for (place, (key, path)) in keys.into_iter().zip(&paths).enumerate() {
        let planned = job.inputs.get(key);
        // Most files source no other, and need not be parsed.
        ensure!(
            Some(&file_digest(path)?) == planned
                || input_digests(&paths).is_ok_and(|now| now.get(place) == planned),
            "{} changed while the campaign ran",
            path.display()
        );
    }
    Ok(())
}

/// This very build, even if a newer one has taken its path. It ends when its parent does.
#[cfg(target_os = "linux")]
fn this_program() -> anyhow::Result<Command> {
    use rustix::process::{Signal, set_parent_process_death_signal};
    let mut command = Command::new("/proc/self/exe");
    command.arg0("jitroute");
    // SAFETY: the closure makes one system call, and neither allocates nor locks.
    unsafe { command.pre_exec(|| Ok(set_parent_process_death_signal(Some(Signal::KILL))?)) };
    Ok(command)
}

/// This very build: a newer one at its path is refused.
#[cfg(not(target_os = "linux"))]
fn this_program() -> anyhow::Result<Command> {
    static FIRST: std::sync::OnceLock<std::time::SystemTime> = std::sync::OnceLock::new();
    let path = env::current_exe()?;
    let written = std::fs::metadata(&path)?.modified()?;
    ensure!(
        *FIRST.get_or_init(|| written) == written,
        "jitroute was replaced while the campaign ran"
    );
    let mut command = Command::new(path);
    command.arg0("jitroute");
    Ok(command)
}
