//! A table of runs that outlives their folders: a CSV file for each kind of run, and one of builds.
//!
//! A row has its settings, then [`ORIGIN`], then its measures in full. It lacks only a run's time by
//! the clock and its warnings. A run in which ns-2 crashed has a row with no measures.

use super::build::Build;
use super::faults::Fault;
use super::job::{Failure, Job, Run};
use super::kind::{Kind, Spelled};
use super::measures::Measures;
use super::plan::Campaign;
use super::process;
use super::results::Results;
use super::store::{self, Sources, Store};
use crate::text;
use anyhow::{Context, ensure};
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

const BUILDS: &str = "builds";
const ORIGIN: [&str; 3] = ["run", "ns2_version", "build"];
const LIMIT_MIB: u64 = 256;

/// Which run a row is.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    kind: Kind,
    /// Without the empty ones, and without the later ones that have their defaults.
    settings: Spelled,
    run: u32,
}

impl Key {
    fn new(kind: Kind, settings: &Spelled, run: u32) -> Self {
        let given = kind
            .telling(settings)
            .filter(|(_, value)| !value.is_empty());
        let settings = given
            .map(|(name, value)| (name.clone(), value.clone()))
            .collect();
        Self {
            kind,
            settings,
            run,
        }
    }

    fn of(job: &Job) -> Self {
        Self::new(job.settings.kind(), job.settings.spelled(), job.run)
    }

    fn all_of(campaigns: &[&Campaign]) -> BTreeSet<Self> {
        let jobs = campaigns.iter().flat_map(|campaign| campaign.jobs());
        jobs.map(|job| Self::of(&job)).collect()
    }
}

#[derive(Debug, PartialEq)]
struct Row {
    ns2_version: Option<String>,
    build: String,
    measures: Measures,
}

impl Row {
    /// `job` as it was done, which may have been in another release of ns-2.
    fn job(&self, job: &Job) -> Job {
        Job {
            ns2_version: self.ns2_version.clone(),
            ..job.clone()
        }
    }

    fn is_crash(&self) -> bool {
        self.ns2_version.is_some()
            && (self.measures.columns()).all(|one| self.measures.get(one).is_none())
    }

    /// Whether the two agree on each measure that both have. A later build may have more.
    fn agrees_with(&self, other: &Self) -> bool {
        self.is_crash() == other.is_crash()
            && self.measures.columns().all(|one| {
                let pair = self.measures.get(one).zip(other.measures.get(one));
                pair.is_none_or(|(own, other)| own == other)
            })
    }
}

/// What [`Archive::add`] made of a folder's runs.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct Added {
    /// The table lacked them.
    pub(crate) new: usize,
    /// The table had them from another build, or with other results, and has these now.
    pub(crate) repeated: usize,
    /// Those of the repeated ones whose results differ.
    pub(crate) differing: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Archive {
    rows: BTreeMap<Key, Row>,
    builds: BTreeMap<String, Build>,
}

fn file(folder: &Path, name: &str) -> PathBuf {
    folder.join(format!("{name}.csv"))
}

impl Archive {
    pub(crate) fn read(folder: &Path) -> anyhow::Result<Self> {
        let mut archive = Self::default();
        let path = file(folder, BUILDS);
        let builds = text::read(&path, LIMIT_MIB)?;
        for build in csv::Reader::from_reader(builds.as_bytes()).deserialize::<Build>() {
            let build = build.with_context(|| path.display().to_string())?;
            // It becomes the name of a folder.
            ensure!(
                !build.id.is_empty() && build.id.chars().all(|c| c.is_ascii_alphanumeric()),
                "{}: {} is no build's id",
                path.display(),
                text::excerpt(&build.id)
            );
            archive.builds.insert(build.id.clone(), build);
        }
        for &kind in Kind::ALL {
            let path = file(folder, kind.name());
            let rows = text::read(&path, LIMIT_MIB)?;
            (archive.parse(kind, &rows)).with_context(|| path.display().to_string())?;
        }
        Ok(archive)
    }

    fn parse(&mut self, kind: Kind, rows: &str) -> anyhow::Result<()> {
        let mut reader = csv::Reader::from_reader(rows.as_bytes());
        let header = reader.headers()?.clone();
        let names = Vec::from_iter(&header);
        let origin = (names.windows(ORIGIN.len()).position(|some| some == ORIGIN))
            .with_context(|| format!("the header lacks the columns {}", ORIGIN.join(",")))?;
        for (line, record) in (2..).zip(reader.records()) {
            let record = record?;
            let cells = || names.iter().map(|&name| name.to_owned()).zip(&record);
            let no_number = |name: &str, cell| {
                format!(
                    "line {line}: {name} is {}, which is no number",
                    text::excerpt(cell)
                )
            };
            let [run, ns2, build] = [0, 1, 2].map(|offset| &record[origin + offset]);
            let settings = (cells().take(origin)).map(|(name, cell)| (name, cell.to_owned()));
            let run = run.parse().with_context(|| no_number("run", run))?;
            let measures = cells().skip(origin + ORIGIN.len()).map(|(name, cell)| {
                let value = cell.parse().ok().filter(|value: &f64| value.is_finite());
                ensure!(value.is_some() || cell.is_empty(), no_number(&name, cell));
                Ok((name, value))
            });
            ensure!(
                self.builds.contains_key(build),
                "line {line}: {BUILDS}.csv lacks the build {}",
                text::excerpt(build)
            );
            let row = Row {
                ns2_version: (!ns2.is_empty()).then(|| ns2.to_owned()),
                build: build.to_owned(),
                measures: measures.collect::<anyhow::Result<_>>()?,
            };
            let key = Key::new(kind, &settings.collect(), run);
            let earlier = self.rows.insert(key, row);
            ensure!(
                earlier.is_none(),
                "line {line}: an earlier line has this run"
            );
        }
        Ok(())
    }

    pub(crate) fn write(&self, folder: &Path) -> anyhow::Result<()> {
        // Builds come before their rows and go after them, so that a crash leaves no row without.
        self.write_builds(folder, |_| true)?;
        let write = |&kind: &Kind| store::replace(&file(folder, kind.name()), &self.table(kind)?);
        Kind::ALL.iter().try_for_each(write)?;
        self.write_builds(folder, |id| self.rows.values().any(|row| row.build == id))
    }

    fn write_builds(&self, folder: &Path, is_kept: impl Fn(&str) -> bool) -> anyhow::Result<()> {
        let mut table = csv::Writer::from_writer(Vec::new());
        let mut builds = self.builds.values().filter(|build| is_kept(&build.id));
        builds.try_for_each(|build| table.serialize(build))?;
        store::replace(&file(folder, BUILDS), &table.into_inner()?)
    }

    /// Drops the runs that none of `campaigns` has, and says how many those were.
    pub(crate) fn keep_only(&mut self, campaigns: &[&Campaign]) -> usize {
        let (wanted, before) = (Key::all_of(campaigns), self.rows.len());
        self.rows.retain(|key, _| wanted.contains(key));
        before - self.rows.len()
    }

    fn table(&self, kind: Kind) -> anyhow::Result<Vec<u8>> {
        let rows = || self.rows.iter().filter(|(key, _)| key.kind == kind);
        let settings = BTreeSet::from_iter(rows().flat_map(|(key, _)| key.settings.keys()));
        let measures = BTreeSet::from_iter(rows().flat_map(|(_, row)| row.measures.columns()));
        let mut table = csv::Writer::from_writer(Vec::new());
        let names = settings.iter().map(|name| name.as_str()).chain(ORIGIN);
        table.write_record(names.chain(measures.iter().map(|column| column.0)))?;
        for (key, row) in rows() {
            let later = kind.later_settings();
            let setting = |&name: &&String| {
                let frozen = later.iter().find(|pair| pair.0 == name);
                (key.settings.get(name).cloned()).or(frozen.map(|pair| pair.1.to_owned()))
            };
            let measure = |&column| Some(row.measures.get(column)?.to_string());
            let (run, build) = (key.run.to_string(), row.build.clone());
            let cells = (settings.iter().map(setting))
                .chain([Some(run), row.ns2_version.clone(), Some(build)])
                .chain(measures.iter().map(measure));
            table.write_record(cells.map(Option::unwrap_or_default))?;
        }
        Ok(table.into_inner()?)
    }

    /// Takes in the runs of `campaigns` that `folder` has, whichever campaign made them there. Of
    /// several builds' runs it takes the latest, and it takes none that a known fault may touch.
    pub(crate) fn add(&mut self, folder: &Path, campaigns: &[&Campaign]) -> anyhow::Result<Added> {
        let store = Store::new(folder);
        store.required_manifest()?;
        let mut wanted = Key::all_of(campaigns);
        let mut added = Added::default();
        let is_sound = |run: &Run| {
            !Fault::ALL
                .iter()
                .any(|fault| fault.touches(&run.job, &run.build))
        };
        let runs = store.all_runs()?.into_iter().filter(is_sound);
        let failures = store.all_failures()?.into_iter();
        let crashes = (failures.filter(Failure::is_ns2_crash))
            .map(|crash| (crash.job, crash.build, Measures::default()));
        let finished = runs.map(|run| (run.job, run.build, run.measures));
        for (job, build, measures) in finished.chain(crashes) {
            let Some(key) = wanted.take(&Key::of(&job)) else {
                continue;
            };
            let row = Row {
                ns2_version: job.ns2_version,
                build: build.id.clone(),
                measures,
            };
            match self.rows.get(&key) {
                None => added.new += 1,
                // A crash takes the place of no row.
                Some(_) if row.is_crash() => continue,
                Some(known) if known.build == row.build && known.agrees_with(&row) => continue,
                Some(known) => {
                    added.repeated += 1;
                    added.differing += usize::from(!known.agrees_with(&row));
                }
            }
            self.builds.insert(row.build.clone(), build);
            self.rows.insert(key, row);
        }
        Ok(added)
    }

    fn run(&self, job: &Job) -> Option<Run> {
        let row = self.rows.get(&Key::of(job)).filter(|row| !row.is_crash())?;
        Some(Run {
            job: row.job(job),
            build: self.builds.get(&row.build)?.clone(),
            command: String::new(),
            seconds: 0.0,
            measures: row.measures.clone(),
            warnings: Vec::new(),
        })
    }

    fn crash(&self, job: &Job) -> Option<Failure> {
        let row = self.rows.get(&Key::of(job)).filter(|row| row.is_crash())?;
        Some(Failure {
            job: row.job(job),
            build: self.builds.get(&row.build)?.clone(),
            command: process::shell_line(job),
            message: "ns-2 crashed".to_owned(),
            ns2_crashed: Some(true),
        })
    }

    /// What the table has of `campaign`.
    pub(crate) fn results(&self, campaign: Campaign) -> anyhow::Result<Results> {
        Results::gather(campaign, &|job| Ok(self.run(job)), &|job| {
            Ok(self.crash(job))
        })
    }

    /// Stores the table's runs and crashes of `campaign`, unless `store` has them from that build.
    pub(super) fn restore(&self, campaign: &Campaign, store: &Store) -> anyhow::Result<()> {
        for job in campaign.jobs() {
            // A run in another release of ns-2 is another run.
            if let Some(mut run) = self.run(&job).filter(|run| run.job == job)
                && store.run(&Sources::of(&run.build), &job)?.is_none()
            {
                run.command = process::shell_line(&job);
                store.save(&run)?;
            }
            if let Some(crash) = self.crash(&job).filter(|crash| crash.job == job)
                && store.crash(&Sources::of(&crash.build), &job)?.is_none()
            {
                store.save_failure(&crash)?;
            }
        }
        Ok(())
    }
}
