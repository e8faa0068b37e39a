//! The papers' baselines: a scenario run by ns-2 itself, as a process of its own.

mod field;
mod plan;
mod trace;

use super::driver::ffi::Transfer;
use super::session::Session;
use crate::scenario::protocol::Ns2Crash;
use crate::scenario::values::Protocol;
use crate::time::Time;
use crate::wavelan;
use anyhow::{Context, anyhow, bail, ensure};
use field::Field;
use rustix::process::Signal;
use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, Stdio};
use trace::Reader;

const PROGRAM: &str = "ns";

/// How many of a failed run's last lines are shown.
const COMPLAINT_LINES: usize = 6;

/// Words by which ns-2 tells of an ending that is no fault of its own, and what to say of each.
const MISHAPS: [(&str, &str); 2] = [
    ("    while executing", "ns-2 met an error in its Tcl script"),
    ("std::bad_alloc", "ns-2 ran out of memory"),
];

/// What ns-2 needs to know beside the session's world.
#[derive(Debug)]
pub(super) struct Baseline {
    pub(super) protocol: Protocol,
    pub(super) run: u64,
    pub(super) radio: wavelan::Config,
    pub(super) transfers: Vec<Transfer>,
    pub(super) end: Time,
}

/// The release of the installed ns-2, such as `2.35`.
pub(crate) fn ns2_version() -> anyhow::Result<String> {
    let folder = tempfile::tempdir()?;
    let script = "puts \"ns-2 release [ns-version]\"";
    let output = (command(folder.path(), script)?.output()).map_err(explain_failed_start)?;
    let printed = String::from_utf8_lossy(&output.stdout);
    let version = (printed.lines()).find_map(|line| line.strip_prefix("ns-2 release "));
    version.map(str::to_owned).with_context(|| {
        let status = output.status;
        format!("the program '{PROGRAM}' on PATH is not a working ns-2 ({status}); install Debian's package ns2")
    })
}

fn command(folder: &Path, script: &str) -> io::Result<Command> {
    fs::write(folder.join("script.tcl"), script)?;
    let mut command = Command::new(PROGRAM);
    command.arg("script.tcl").current_dir(folder);
    // ns-2 runs the file .ns.tcl in the home folder, which could change any default.
    command.env("HOME", folder).stdin(Stdio::null());
    Ok(command)
}

fn explain_failed_start(error: io::Error) -> anyhow::Error {
    match error.kind() {
        io::ErrorKind::NotFound => anyhow!(
            "this protocol runs in ns-2, but there is no program '{PROGRAM}' on PATH; install Debian's package ns2"
        ),
        _ => anyhow!("cannot start ns-2's program '{PROGRAM}': {error}"),
    }
}

impl Baseline {
    /// Runs ns-2, and reports to `session` as the ns-3 driver does. Returns the radio's totals.
    pub(super) fn run(&self, session: &mut Session) -> anyhow::Result<trace::Totals> {
        let folder = tempfile::tempdir().context("cannot make a folder for ns-2")?;
        let field = Field::new(session.world(), self.radio.sense_range, self.end);
        let file = BufWriter::new(File::create(folder.path().join("plan"))?);
        let planned = plan::write(file, self, &field, session)?;

        let remarks = folder.path().join("remarks");
        let log = File::create(&remarks)?;
        let (trace, trace_end) = io::pipe()?;
        let mut child = command(folder.path(), include_str!("scenario.tcl"))?
            .stdin(trace_end)
            .stdout(log.try_clone()?)
            .stderr(log)
            .spawn()
            .map_err(explain_failed_start)?;
        let mut reader = Reader::new(self, &field, session);
        let is_whole = reader.read(BufReader::new(trace));
        if is_whole.is_err() {
            child.kill()?;
        }
        let status = child.wait()?;
        if !is_whole? || !status.success() {
            let remarks = String::from_utf8_lossy(&fs::read(remarks)?).into_owned();
            let (mishap, words) = explain_early_end(&remarks);
            let message = format!(
                "{} after {:.3} of {} simulated seconds ({status}), so this run has no result. Its last words:\n{words}",
                mishap.unwrap_or("ns-2 stopped"),
                reader.now().as_secs_f64(),
                self.end.as_secs_f64(),
            );
            let faults = [Signal::SEGV, Signal::ABORT, Signal::FPE].map(|one| Some(one.as_raw()));
            let is_own = status.code() == Some(1) || faults.contains(&status.signal());
            ensure!(mishap.is_some() || !is_own, Ns2Crash(message));
            bail!(message);
        }
        reader.finish(planned)
    }
}

/// The mishap that ended a run early, if any, and the lines of ns-2's `remarks` that tell most about it.
fn explain_early_end(remarks: &str) -> (Option<&'static str>, String) {
    let lines: Vec<_> = remarks.lines().collect();
    let mishap = MISHAPS.into_iter().find_map(|(sign, ending)| {
        let line = lines.iter().position(|line| line.contains(sign))?;
        // Tcl names the error in the line before.
        Some((ending, line.saturating_sub(1)))
    });
    let last = lines.len().saturating_sub(COMPLAINT_LINES);
    let (ending, first) = mishap.unzip();
    let first = first.unwrap_or(last);
    let words = Vec::from_iter(lines.into_iter().skip(first).take(COMPLAINT_LINES));
    (ending, words.join("\n"))
}

#[cfg(test)]
mod tests {
    use super::super::Simulation;
    use super::*;
    use crate::scenario::settings::Scenario;
    use indicatif::ProgressBar;

    #[test]
    fn our_receivers_given_ns_2s_frames_lose_what_its_trace_calls_collisions() {
        for (protocol, rts) in [("ns2-aodv", "true"), ("ns2-dsr", "false")] {
            let mut scenario = Scenario::default();
            let settings = [
                ("protocol", protocol),
                ("rts", rts),
                ("nodes", "40"),
                ("traffic", "cbr"),
                ("max-speed", "3"),
                ("duration", "8s"),
            ];
            (settings.iter()).for_each(|(key, value)| scenario.set(key, value).unwrap());
            let simulation = Simulation::prepare(&mut scenario).unwrap();
            let baseline = simulation.baseline();
            let mut session =
                Session::new(&simulation.flags, simulation.world, ProgressBar::hidden());
            let totals = baseline.run(&mut session).unwrap();
            let (traced, replayed) = (totals.col_lines, totals.replayed.collisions_addressed);
            assert!(traced > 500, "{protocol}: {traced}");
            assert!(
                traced.abs_diff(replayed) * 200 <= traced,
                "{protocol}: {traced} {replayed}"
            );
        }
    }
}
