//! One run: its identity, and doing it in a process of its own.

use super::build::{Build, digest};
use super::store::{Failure, Run};
use super::{Measures, Settings, kind};
use anyhow::{Context, ensure};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{fs, io};

/// How many of a failed run's last lines are kept.
const COMPLAINT_LINES: usize = 10;

/// Everything that decides a run's result, beside the build.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Job {
    pub(crate) kind: String,
    pub(crate) settings: Settings,
    /// The SHA-256 of each file that it reads, by the setting that names it.
    pub(crate) inputs: BTreeMap<String, String>,
    pub(crate) run: u32,
}

impl Job {
    /// Its name in the store. A file counts by its contents, so moving it loses no run.
    pub(super) fn id(&self) -> String {
        let run = self.run.to_string();
        let settings = (self.settings.iter())
            .flat_map(|(key, value)| [key, self.inputs.get(key).unwrap_or(value)]);
        digest([&self.kind, &run].into_iter().chain(settings))[..32].to_owned()
    }

    pub(super) fn cost(&self) -> f64 {
        kind::find(&self.kind).map_or(0.0, |kind| kind.cost(&self.settings))
    }

    /// Does the run, and waits for it.
    pub(super) fn execute(&self) -> Result<Run, Box<Failure>> {
        let started = Instant::now();
        let (job, build, command) = (self.clone(), Build::this().clone(), self.command());
        match self.measure() {
            Ok((measures, warnings)) => Ok(Run {
                job,
                build,
                command,
                seconds: started.elapsed().as_secs_f64(),
                measures,
                warnings,
            }),
            Err(error) => Err(Box::new(Failure {
                job,
                build,
                command,
                message: format!("{error:#}"),
            })),
        }
    }

    /// The line that repeats it in a shell.
    fn command(&self) -> String {
        let arguments = kind::find(&self.kind).map(|kind| kind.arguments(&self.settings, self.run));
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_=.:/+,".contains(c);
        let quote = |word: String| match word.chars().all(is_plain) {
            true => word,
            false => format!("'{}'", word.replace('\'', r"'\''")),
        };
        let words: Vec<_> = arguments.into_iter().flatten().map(quote).collect();
        format!("jitroute {}", words.join(" "))
    }

    fn measure(&self) -> anyhow::Result<(Measures, Vec<String>)> {
        let kind = kind::find(&self.kind)?;
        self.check_inputs()?;
        let output = (this_program()?.args(kind.arguments(&self.settings, self.run)))
            .arg("--json")
            .stdin(Stdio::null())
            .output()
            .context("cannot start it")?;
        let complaint = String::from_utf8_lossy(&output.stderr);
        let lines: Vec<_> = complaint.lines().collect();
        let last = &lines[lines.len().saturating_sub(COMPLAINT_LINES)..];
        ensure!(
            output.status.success(),
            [&[&*output.status.to_string()], last].concat().join("\n")
        );
        self.check_inputs()?;
        let json: Value = serde_json::from_slice(&output.stdout).context("it printed no JSON")?;
        let warnings = Vec::deserialize(&json["warnings"]).unwrap_or_default();
        Ok((kind.measures(&json), warnings))
    }

    fn check_inputs(&self) -> anyhow::Result<()> {
        for (key, path) in &self.settings {
            if let Some(planned) = self.inputs.get(key) {
                ensure!(
                    file_digest(path)? == *planned,
                    "{path} changed while the campaign ran"
                );
            }
        }
        Ok(())
    }
}

pub(super) fn file_digest(path: &str) -> anyhow::Result<String> {
    let read = || {
        ensure!(
            fs::metadata(path)?.is_file(),
            "every run reads it, so it must be an ordinary file"
        );
        let mut hasher = Sha256::new();
        io::copy(&mut fs::File::open(path)?, &mut hasher)?;
        Ok(format!("{:x}", hasher.finalize()))
    };
    read().with_context(|| format!("cannot read {path}"))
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
    let path = std::env::current_exe()?;
    let written = fs::metadata(&path)?.modified()?;
    ensure!(
        *FIRST.get_or_init(|| written) == written,
        "jitroute was replaced while the campaign ran"
    );
    let mut command = Command::new(path);
    command.arg0("jitroute");
    Ok(command)
}
