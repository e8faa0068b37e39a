//! Running a whole process, for its CPU time and its peak memory.

// Each benchmark uses its own part of this.
#![allow(dead_code)]

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use std::process::Command;

pub(crate) const JITROUTE: &str = env!("CARGO_BIN_EXE_jitroute");

/// The CBR setting of the `saca` study, but for its duration.
pub(crate) const MOBILE_CBR: &str = "--nodes 60 --traffic cbr --rts --max-speed 3 --pause 40s \
    --static-arp --set ns3::jitroute::Radio::RtsRetryLimit=7";

/// Linux counts a process's peak memory in KiB, and macOS in bytes.
const RSS_UNITS_IN_A_MIB: f64 = if cfg!(target_os = "macos") {
    1_048_576.0
} else {
    1024.0
};

/// `cargo test --all-targets` runs benchmarks too, unoptimised and without this flag.
pub(crate) fn is_wanted() -> bool {
    std::env::args().any(|argument| argument == "--bench")
}

pub(crate) struct Run {
    pub(crate) output: String,
    pub(crate) cpu_s: f64,
    /// The greatest peak of any process so far, so runs must come in order of size.
    pub(crate) peak_mib: f64,
}

impl Run {
    /// Runs `jitroute` on a line of arguments.
    pub(crate) fn new(line: &str) -> Result<Self, String> {
        Self::of(Command::new(JITROUTE).args(line.split(' ')).arg("--json"))
    }

    pub(crate) fn of(command: &mut Command) -> Result<Self, String> {
        let usage = || {
            let usage = getrusage(UsageWho::RUSAGE_CHILDREN).unwrap();
            let cpu = (usage.user_time() + usage.system_time()).num_microseconds();
            (
                cpu as f64 / 1e6,
                usage.max_rss() as f64 / RSS_UNITS_IN_A_MIB,
            )
        };
        let (before, _) = usage();
        let output = (command.output()).map_err(|cause| format!("{command:?}: {cause}"))?;
        let (after, peak_mib) = usage();
        if !output.status.success() {
            let complaint = String::from_utf8_lossy(&output.stderr);
            return Err(format!("{command:?}: {}: {complaint}", output.status));
        }
        Ok(Self {
            output: String::from_utf8_lossy(&output.stdout).into_owned(),
            cpu_s: after - before,
            peak_mib,
        })
    }

    /// A key of the JSON that it printed.
    pub(crate) fn number(&self, key: &str) -> f64 {
        let json: serde_json::Value = serde_json::from_str(&self.output).unwrap();
        json[key].as_f64().unwrap()
    }
}
