//! A campaign's folder, in the format that docs/campaigns.md promises.
//!
//! Every file is written whole and then renamed, so a reader needs no lock and a crash leaves
//! nothing half-written. A run's file depends only on its name, so two writers cannot disagree.

use super::build::Build;
use super::faults::Fault;
use super::job::{Failure, Job, Run};
use super::plan::Campaign;
use super::process;
use crate::text;
use anyhow::{Context, bail, ensure};
use rustix::fs::{FlockOperation, flock};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::fs::{self, File, Permissions};
use std::io::{ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

const FORMAT: u32 = 1;
/// Ten times what the largest campaign writes. A larger file counts as damaged.
const LIMIT_MIB: u64 = 1024;
pub(super) const MANIFEST: &str = "campaign.json";
const RUNS: &str = "runs";
const FAILURES: &str = "failures";

/// The campaign that a folder shows.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Manifest {
    #[serde(flatten)]
    pub(super) sources: Sources,
    /// The ids of the folder's builds, the one that ran here last coming first.
    #[serde(default)]
    pub(super) history: Vec<String>,
    #[serde(flatten)]
    pub(super) campaign: Campaign,
}

/// Which of the stored runs count.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Sources {
    /// The ids of their builds. The first that has a run supplies it.
    pub(super) builds: Vec<String>,
    /// A run that one of these faults touches does not count.
    #[serde(default)]
    pub(super) barred: Vec<Fault>,
}

impl Sources {
    pub(super) fn this_build() -> Self {
        Self::of(Build::this())
    }

    pub(super) fn of(build: &Build) -> Self {
        Self {
            builds: vec![build.id.clone()],
            barred: Vec::new(),
        }
    }

    fn admit(&self, job: &Job, build: &Build) -> bool {
        !self.barred.iter().any(|fault| fault.touches(job, build))
    }
}

#[derive(Serialize)]
struct Versioned<'a, T> {
    format: u32,
    #[serde(flatten)]
    body: &'a T,
}

#[derive(Debug)]
pub(super) struct Store {
    pub(super) folder: PathBuf,
}

impl Store {
    pub(super) fn new(folder: &Path) -> Self {
        let folder = folder.to_owned();
        Self { folder }
    }

    /// Makes the folder, and keeps other campaigns out until the file is closed. The system
    /// releases the lock however the process ends.
    pub(super) fn lock(&self) -> anyhow::Result<File> {
        let folder = self.folder.display();
        let mut options = File::options();
        let file = fs::create_dir_all(&self.folder)
            .and_then(|()| {
                options
                    .create(true)
                    .append(true)
                    .open(self.folder.join(".lock"))
            })
            .with_context(|| format!("--out: cannot write in {folder}"))?;
        match flock(&file, FlockOperation::NonBlockingLockExclusive) {
            Ok(()) => {}
            Err(rustix::io::Errno::WOULDBLOCK) => {
                bail!("--out: another campaign is running in {folder}; wait, or use another folder")
            }
            // Some cluster file systems have no locks. The stored runs are safe without one.
            Err(error) => eprintln!(
                "warning: cannot lock {folder} ({error}); run one campaign in it at a time"
            ),
        }
        Ok(file)
    }

    pub(super) fn manifest(&self) -> anyhow::Result<Option<Manifest>> {
        let path = self.folder.join(MANIFEST);
        let manifest = read(&path)?.filter(|found: &Manifest| found.campaign.is_within_limit());
        ensure!(
            manifest.is_some() || path.symlink_metadata().is_err(),
            "{} is damaged, or not jitroute's; move it away, and run the campaign again",
            path.display()
        );
        Ok(manifest)
    }

    pub(super) fn required_manifest(&self) -> anyhow::Result<Manifest> {
        self.manifest()?.with_context(|| {
            format!(
                "{} has no campaign.json; name a folder that sweep or reproduce wrote",
                self.folder.display()
            )
        })
    }

    pub(super) fn save_manifest(&self, manifest: &Manifest) -> anyhow::Result<()> {
        write(&self.folder.join(MANIFEST), manifest)
    }

    /// The ids of the builds that have stored anything, the one that ran here last coming first. The
    /// manifest says which that is, as copying changes a file's time. Those that it lacks follow by id.
    pub(super) fn builds(&self) -> anyhow::Result<Vec<String>> {
        let shelves = [RUNS, FAILURES].map(|shelf| fs::read_dir(self.folder.join(shelf)));
        let mut found: BTreeSet<_> = (shelves.into_iter().flatten().flatten().flatten())
            .filter(|entry| entry.path().is_dir())
            .filter_map(|entry| entry.file_name().into_string().ok())
            .collect();
        let known = (self.manifest()?.into_iter())
            .flat_map(|manifest| [manifest.history, manifest.sources.builds].concat());
        let mut builds: Vec<_> = known.filter(|id| found.remove(id)).collect();
        builds.extend(found);
        Ok(builds)
    }

    fn path(&self, shelf: &str, build: &str, job: &Job) -> PathBuf {
        let name = format!("{}.json", job.id());
        self.folder.join(shelf).join(build).join(name)
    }

    /// The result of `job` from the first of `sources` that has it whole.
    pub(super) fn run(&self, sources: &Sources, job: &Job) -> anyhow::Result<Option<Run>> {
        for build in &sources.builds {
            // A file that was copied to the wrong name must not stand in for another run.
            if let Some(run) = read::<Run>(&self.path(RUNS, build, job))?
                && (run.build.id == *build && run.job.id() == job.id())
                && sources.admit(&run.job, &run.build)
            {
                return Ok(Some(run));
            }
        }
        Ok(None)
    }

    /// The crash of ns-2 in `job`, from the first of `sources` that met one. Such a job is done.
    pub(super) fn crash(&self, sources: &Sources, job: &Job) -> anyhow::Result<Option<Failure>> {
        for build in &sources.builds {
            if let Some(failure) = self.failure(build, job)?
                && failure.is_ns2_crash()
                && (failure.build.id == *build && failure.job.id() == job.id())
                && sources.admit(&failure.job, &failure.build)
            {
                return Ok(Some(failure));
            }
        }
        Ok(None)
    }

    /// Every whole run, of whichever campaign, in the order of [`Store::builds`].
    pub(super) fn all_runs(&self) -> anyhow::Result<Vec<Run>> {
        let mut runs = Vec::new();
        for build in self.builds()? {
            let shelf = self.folder.join(RUNS).join(&build);
            if !shelf.is_dir() {
                continue;
            }
            for entry in fs::read_dir(shelf)? {
                let path = entry?.path();
                let is_in_place = |run: &Run| path == self.path(RUNS, &run.build.id, &run.job);
                runs.extend(read::<Run>(&path)?.filter(is_in_place));
            }
        }
        Ok(runs)
    }

    /// The last attempt of each build at every run that it failed at.
    pub(super) fn all_failures(&self) -> anyhow::Result<Vec<Failure>> {
        let list = |folder: PathBuf| fs::read_dir(folder).into_iter().flatten().flatten();
        let files = list(self.folder.join(FAILURES)).flat_map(|build| list(build.path()));
        let paths = BTreeSet::from_iter(files.map(|file| file.path()));
        paths
            .iter()
            .filter_map(|path| read(path).transpose())
            .collect()
    }

    pub(super) fn save(&self, run: &Run) -> anyhow::Result<()> {
        write(&self.path(RUNS, &run.build.id, &run.job), run)
    }

    pub(super) fn save_failure(&self, failure: &Failure) -> anyhow::Result<()> {
        write(
            &self.path(FAILURES, &failure.build.id, &failure.job),
            failure,
        )
    }

    pub(super) fn failure(&self, build: &str, job: &Job) -> anyhow::Result<Option<Failure>> {
        read(&self.path(FAILURES, build, job))
    }

    /// The ids of the jobs that this build has finished or failed at. Listing the folders also makes
    /// a network file system notice what other machines wrote there.
    pub(super) fn tried(&self) -> Vec<String> {
        let list = |shelf| fs::read_dir(self.folder.join(shelf).join(&Build::this().id));
        let id = |entry: fs::DirEntry| {
            let name = entry.file_name().into_string().ok()?;
            name.strip_suffix(".json").map(str::to_owned)
        };
        let entries = [RUNS, FAILURES].into_iter().flat_map(list).flatten();
        entries.flatten().filter_map(id).collect()
    }

    pub(super) fn forget_failure(&self, job: &Job) -> anyhow::Result<()> {
        remove(&self.path(FAILURES, &Build::this().id, job))
    }

    /// Does `job` and stores what came of it. Only a failure to store is an error.
    pub(super) fn fill(&self, job: &Job) -> anyhow::Result<Option<Box<Failure>>> {
        match process::execute(job) {
            Ok(run) => self.save(&run).map(|()| None),
            Err(failure) => self.save_failure(&failure).map(|()| Some(failure)),
        }
    }
}

/// `None` if the file is absent or damaged.
pub(super) fn read<T: DeserializeOwned>(path: &Path) -> anyhow::Result<Option<T>> {
    #[derive(Deserialize)]
    struct Header {
        format: u32,
    }

    let bytes = match text::read_at_most(path, LIMIT_MIB) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        other => other.with_context(|| format!("cannot read {}", path.display()))?,
    };
    let bytes = bytes.unwrap_or_default();
    let Ok(Header { format }) = serde_json::from_slice(&bytes) else {
        return Ok(None);
    };
    ensure!(
        format == FORMAT,
        "{} has format {format}, and this jitroute knows only {FORMAT}; use a newer one",
        path.display()
    );
    Ok(serde_json::from_slice(&bytes).ok())
}

pub(super) fn write(path: &Path, body: &impl Serialize) -> anyhow::Result<()> {
    let format = FORMAT;
    let text = serde_json::to_string_pretty(&Versioned { format, body })? + "\n";
    replace(path, text.as_bytes())
}

/// Writes a file so that it is either whole or as it was, whatever happens meanwhile.
pub(crate) fn replace(path: &Path, contents: &[u8]) -> anyhow::Result<()> {
    let folder = path.parent().unwrap_or(Path::new("."));
    let write = || -> std::io::Result<()> {
        fs::create_dir_all(folder)?;
        let file = tempfile::Builder::new()
            .prefix(".partial-")
            .permissions(Permissions::from_mode(0o666))
            .tempfile_in(folder)?;
        file.as_file().write_all(contents)?;
        file.as_file().sync_all()?;
        file.persist(path)?;
        Ok(())
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

pub(crate) fn remove(path: &Path) -> anyhow::Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        other => other.with_context(|| format!("cannot remove {}", path.display())),
    }
}
