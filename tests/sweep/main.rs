//! `jitroute sweep`, mostly on floods, which take a moment.

#![cfg(feature = "cli")]

#[path = "../command/mod.rs"]
mod command;
mod comparisons;
mod copies;
mod folders;
mod resuming;
#[cfg(feature = "ns3")]
mod simulations;
mod slurm;
mod tables;

use serde_json::Value;
use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use tempfile::TempDir;

/// Four settings, three runs each.
const FLOODS: &str = "kind = 'flood'\nruns = 3\n\
    [scenario]\nside = 500\ngraphs = 1\nfloods = 2\n\
    [vary]\nnodes = [10, 15]\njitter = ['uniform:100ms', 'window:50ms..100ms']\n";

/// One run that outlasts any test, and one that ends at once.
const ENDLESS: &str = "kind = 'flood'\nruns = 1\n\
    [scenario]\nnodes = 10\nside = 500\nfloods = 1000\n\
    [[grid]]\nscenario = { graphs = 1, floods = 1 }\n\
    [[grid]]\nscenario.graphs = 1000000\n";

type Row = BTreeMap<String, String>;

/// A folder with a campaign file, and its results in `out`.
struct Lab {
    folder: TempDir,
    out: &'static str,
}

impl Lab {
    fn new(campaign: &str) -> Self {
        let folder = TempDir::new().unwrap();
        let lab = Self { folder, out: "out" };
        lab.write("campaign.toml", campaign);
        lab
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.folder.path().join(name), text).unwrap();
    }

    fn result(&self, name: &str) -> PathBuf {
        self.folder.path().join(self.out).join(name)
    }

    fn command(&self, flags: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_jitroute"));
        command.current_dir(&self.folder);
        command.args(["sweep", "campaign.toml", "--json", "--out", self.out]);
        command.args(flags);
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn start(&self, flags: &[&str]) -> Running {
        Running(self.command(flags).spawn().unwrap())
    }

    /// What a sweep that ends with `code` prints, and its messages.
    fn ending(&self, flags: &[&str], code: i32) -> (Value, String) {
        self.start(flags).ending(code)
    }

    fn sweep(&self, flags: &[&str]) -> Value {
        self.ending(flags, 0).0
    }

    /// Makes the stored runs, failures and manifest those of the build `id`.
    fn pass_off_as(&self, id: &str) {
        let manifest = fs::read_to_string(self.result("campaign.json")).unwrap();
        let this: Value = serde_json::from_str(&manifest).unwrap();
        let this = this["builds"][0].as_str().unwrap();
        fs::write(self.result("campaign.json"), manifest.replace(this, id)).unwrap();
        for shelf in ["runs", "failures"] {
            for file in self.stored(shelf) {
                fs::write(&file, fs::read_to_string(&file).unwrap().replace(this, id)).unwrap();
            }
            let own = self.result(shelf).join(this);
            if own.exists() {
                fs::rename(own, self.result(shelf).join(id)).unwrap();
            }
        }
    }

    /// What a sweep prints for people.
    fn shown(&self) -> String {
        let mut command = Command::new(env!("CARGO_BIN_EXE_jitroute"));
        command.args(["sweep", "campaign.toml", "--out", self.out]);
        String::from_utf8(command.current_dir(&self.folder).output().unwrap().stdout).unwrap()
    }

    fn rows(&self, table: &str) -> Vec<Row> {
        let mut reader = csv::Reader::from_path(self.result(table)).unwrap();
        reader.deserialize().map(Result::unwrap).collect()
    }

    fn tables(&self) -> [String; 2] {
        ["runs.csv", "summary.csv"].map(|name| fs::read_to_string(self.result(name)).unwrap())
    }

    /// The files of every build under `runs` or `failures`.
    fn stored(&self, shelf: &str) -> Vec<PathBuf> {
        let list = |path| fs::read_dir(path).into_iter().flatten();
        let list = |path| list(path).map(|entry| entry.unwrap().path());
        let mut files: Vec<_> = list(self.result(shelf)).flat_map(list).collect();
        files.retain(|path| path.extension().is_some_and(|end| end == "json"));
        files.sort();
        files
    }
}

/// A sweep under way, which gets SIGKILL when dropped.
struct Running(Child);

impl Running {
    fn ending(mut self, code: i32) -> (Value, String) {
        let printed = std::io::read_to_string(self.0.stdout.take().unwrap()).unwrap();
        let messages = std::io::read_to_string(self.0.stderr.take().unwrap()).unwrap();
        assert_eq!(self.0.wait().unwrap().code(), Some(code), "{messages}");
        (serde_json::from_str(&printed).unwrap_or_default(), messages)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

fn wait_until(mut condition: impl FnMut() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(started.elapsed().as_secs() < 120, "it never happened");
        std::thread::sleep(Duration::from_millis(20));
    }
}

#[test]
fn one_worker_and_many_give_the_same_tables() {
    let (one, many) = (Lab::new(FLOODS), Lab::new(FLOODS));
    assert_eq!(one.sweep(&["--jobs=1"])["finished"], 12);
    many.sweep(&["--jobs=5"]);
    assert_eq!(one.tables(), many.tables());
}

#[test]
fn asking_the_cost_runs_nothing() {
    let lab = Lab::new(ENDLESS);
    let cost = lab.sweep(&["--cost"]);
    assert_eq!(cost["runs"], 2);
    assert!(cost["cpu_s"].as_f64().unwrap() > 3600.0);
    assert!(!lab.result("").exists());
}

#[test]
fn bad_input_is_refused_before_anything_runs() {
    assert!(command::refusal("sweep absent.toml").contains("cannot read absent.toml"));
    let lab = Lab::new(FLOODS);
    for (flags, expected) in [
        (&["--jobs=0"][..], "--jobs"),
        (&["--", "--time=1"], "--slurm"),
        (&["--slurm", "--", "--array=1-5"], "--slurm-tasks"),
    ] {
        assert!(lab.ending(flags, 2).1.contains(expected), "{flags:?}");
    }
    lab.write("campaign.toml", &FLOODS.replace("15]", "1]"));
    assert!(lab.ending(&[], 2).1.contains("campaign.toml:8: nodes"));
    assert!(!lab.result("").exists());
}
