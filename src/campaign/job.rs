//! One run: its identity, and what came of it.

use super::Settings;
use super::build::{Build, digest};
use super::measures::Measures;
use crate::scenario::ns2;
use anyhow::{Context, ensure};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::path::Path;
use std::{fs, io};

/// Everything that decides a run's result, beside the build.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Job {
    #[serde(flatten)]
    pub(crate) settings: Settings,
    /// The SHA-256 of each file that it reads, by the setting that names it.
    pub(crate) inputs: BTreeMap<String, String>,
    /// The release of ns-2, if it runs there.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) ns2_version: Option<String>,
    pub(crate) run: u32,
}

/// A finished run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Run {
    #[serde(flatten)]
    pub(crate) job: Job,
    pub(crate) build: Build,
    /// The line that repeats it in a shell.
    pub(crate) command: String,
    /// How long it took, by the clock.
    pub(crate) seconds: f64,
    pub(crate) measures: Measures,
    pub(crate) warnings: Vec<String>,
}

/// The last attempt at a run that has not finished.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Failure {
    #[serde(flatten)]
    pub(crate) job: Job,
    pub(crate) build: Build,
    /// The line that repeats it in a shell.
    pub(crate) command: String,
    /// How it ended, and its last words.
    pub(crate) message: String,
    /// Whether ns-2 ended by a fault of its own. Older files lack it.
    pub(super) ns2_crashed: Option<bool>,
}

impl Failure {
    /// Whether every attempt would end as this one did.
    pub(crate) fn is_ns2_crash(&self) -> bool {
        self.ns2_crashed.unwrap_or_else(|| {
            // The builds that stored no such field all used these words.
            let own = ["(exit status: 1)", "SIGSEGV", "SIGABRT", "SIGFPE"];
            let mut lines = self.message.lines();
            let ending = lines.find(|line| line.contains("ns-2 stopped"));
            ending.is_some_and(|ending| own.iter().any(|sign| ending.contains(sign)))
        })
    }
}

impl Job {
    /// Its name in the store. A file counts by its contents, so moving it loses no run.
    pub(super) fn id(&self) -> String {
        let kind = self.settings.kind();
        let start = [kind.to_string(), self.run.to_string()];
        let settings = (kind.telling(self.settings.spelled()))
            .flat_map(|(key, value)| [key, self.inputs.get(key).unwrap_or(value)]);
        let parts = start.iter().chain(settings);
        digest(parts.chain(&self.ns2_version))[..32].to_owned()
    }

    pub(super) fn cost(&self) -> f64 {
        self.settings.cost()
    }
}

/// The digests of the files that a run reads together. Each also covers the files that they source.
pub(super) fn input_digests(paths: &[&Path]) -> anyhow::Result<Vec<String>> {
    let own: Vec<_> = paths.iter().map(file_digest).collect::<Result<_, _>>()?;
    let read = ns2::read(paths)?.formats.into_iter().map(|(path, _)| path);
    let sourced = read.filter(|path| paths.iter().all(|given| given != path));
    let sourced: Vec<_> = sourced.map(file_digest).collect::<Result<_, _>>()?;
    let whole = |own: String| match sourced.is_empty() {
        true => own,
        false => digest([&own].into_iter().chain(&sourced)),
    };
    Ok(own.into_iter().map(whole).collect())
}

pub(super) fn file_digest(path: impl AsRef<Path>) -> anyhow::Result<String> {
    let path = path.as_ref();
    let read = || {
        ensure!(
            fs::metadata(path)?.is_file(),
            "every run reads it, so it must be an ordinary file"
        );
        let mut hasher = Sha256::new();
        io::copy(&mut fs::File::open(path)?, &mut hasher)?;
        Ok(format!("{:x}", hasher.finalize()))
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}
