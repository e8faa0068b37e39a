//! Does the runs that a folder lacks.

use super::archive::Archive;
use super::build::Build;
use super::faults::Fault;
use super::job::Job;
use super::kind::Kind;
use super::plan::Campaign;
use super::progress::Progress;
use super::results::Results;
use super::store::{Manifest, Sources, Store};
use super::{derived, process, slurm};
use anyhow::{Context, anyhow, bail, ensure};
use std::collections::BTreeSet;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

const SHOWN_FAILURES: usize = 20;

/// How to run a campaign. A command flattens these flags into its own.
#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct Options {
    /// How many runs to do at a time; the results are the same [default: one for each core, or as
    /// many as Slurm allows].
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub(crate) jobs: Option<u16>,
    /// What to do with stored runs that another build of jitroute or ns-3 made [default: stop].
    #[arg(long, value_name = "CHOICE")]
    other_builds: Option<OtherBuilds>,
    /// First store the campaign's runs that this table of runs has, such as studies/runs.
    #[arg(long, value_name = "DIR")]
    from_table: Option<PathBuf>,
    #[command(flatten)]
    cluster: slurm::Options,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum OtherBuilds {
    /// Do them again with this build. Their files stay.
    Redo,
    /// Use them beside this build's, except those that a known fault may have made wrong.
    Keep,
    /// As keep, on your word that no variable of ns-3's was set for them.
    Trust,
}

impl Options {
    /// How many runs are done at a time on this machine.
    pub(crate) fn workers(&self) -> usize {
        let cores = || thread::available_parallelism().map_or(1, usize::from);
        self.jobs.map_or_else(cores, usize::from)
    }
}

/// What came of running a campaign. No other campaign can use the folder until it is dropped.
#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) results: Results,
    /// How many finished runs the folder had already.
    pub(crate) reused: usize,
    /// Where Slurm's tasks wrote their logs, if they did the runs.
    logs: Option<PathBuf>,
    _lock: File,
}

impl Outcome {
    /// The runs that did not finish, and what to do about them; `None` if all did.
    pub(crate) fn shortfall(&self) -> Option<String> {
        let mut lines = Vec::new();
        for failure in self.results.failures().take(SHOWN_FAILURES) {
            lines.push(format!("failed: {}", failure.command));
            lines.extend(failure.message.lines().map(|line| format!("    {line}")));
        }
        let (failed, missing) = (self.results.failures().count(), self.results.missing);
        if failed > SHOWN_FAILURES {
            lines.push("The other failures are in the campaign's failures folder.".to_owned());
        }
        if let Some(logs) = self.logs.as_ref().filter(|_| missing > 0) {
            lines.push(format!(
                "Slurm ended before its tasks did, as at a time limit; their logs are in {}.",
                logs.display()
            ));
        }
        let crashes = self.results.failures().filter(|one| one.is_ns2_crash());
        let next = match crashes.count() {
            0 => "the same command tries them again".to_owned(),
            crashes => format!(
                "the same command tries them again, except the {crashes} in which ns-2 crashed. \
                 To try those too, delete the campaign's failures folder"
            ),
        };
        lines.push(format!(
            "error: runs failed: {failed}, not done: {missing}. No table counts them, and {next}."
        ));
        (failed + missing > 0).then(|| lines.join("\n"))
    }
}

/// Does the runs of `campaign` that `folder` lacks, and writes its tables. A run that fails is no
/// error: it is among the results' failures.
pub(crate) fn run(
    campaign: &Campaign,
    folder: &Path,
    options: &Options,
) -> anyhow::Result<Outcome> {
    ensure!(
        cfg!(feature = "ns3")
            || campaign
                .grids
                .iter()
                .all(|grid| grid.kind != Kind::Simulate),
        "this jitroute was built without ns-3, so it cannot simulate; build it with the ns3 feature"
    );
    options.cluster.check()?;
    #[cfg(feature = "ns3")]
    let campaign = &campaign.as_installed()?;
    let table = options.from_table.as_deref().map(Archive::read).transpose();
    let table = table.context("--from-table")?;
    let store = Store::new(folder);
    // Before the lock, so that a folder which is refused gains no file.
    if folder.is_dir() {
        store.manifest()?;
        derived::check(folder)?;
    }
    let lock = store.lock()?;
    if let Some(table) = table {
        table.restore(campaign, &store)?;
    }
    process::warn_of_ignored_variables();
    let Survey {
        sources,
        mut missing,
        reused,
        doubted,
    } = survey(campaign, &store, options)?;
    if doubted > 0 {
        eprintln!(
            "{doubted} stored runs are done again: their build let NS_ATTRIBUTE_DEFAULT and \
             NS_GLOBAL_VALUE change a run unrecorded. If neither was set, --other-builds=trust uses them."
        );
    }
    let mut history = store.builds()?;
    history.retain(|id| *id != Build::this().id);
    history.insert(0, Build::this().id.clone());
    let manifest = Manifest {
        sources,
        history,
        campaign: campaign.clone(),
    };
    if store.manifest()?.as_ref() != Some(&manifest) {
        // What was made from the runs is wrong once the campaign changes.
        derived::publish(folder, &[], |_| true)?;
        store.save_manifest(&manifest)?;
    }
    if options.cluster.slurm {
        slurm::await_earlier(&store, &missing)?;
        missing = survey(campaign, &store, options)?.missing;
        options.cluster.run(&store, &missing, options.jobs)?;
    } else {
        run_here(&store, &missing, options.workers()).map_err(|error| {
            anyhow!("{error:#}; finished runs are kept, and the same command does the rest")
        })?;
    }
    let results = Results::load(folder)?;
    results.write_tables(folder)?;
    if results.builds().iter().any(|&build| build != Build::this()) {
        eprintln!("warning: some runs are another build's; see the build column of runs.csv");
    }
    Ok(Outcome {
        results,
        reused,
        logs: options.cluster.slurm.then(|| folder.join(slurm::BATCHES)),
        _lock: lock,
    })
}

/// What a folder has of a campaign.
struct Survey {
    sources: Sources,
    /// The jobs that those have not done, longest first.
    missing: Vec<Job>,
    /// How many they have finished. The rest crashed ns-2.
    reused: usize,
    /// How many of the missing jobs the user's trust would spare.
    doubted: usize,
}

fn survey(campaign: &Campaign, store: &Store, options: &Options) -> anyhow::Result<Survey> {
    let (this, choice) = (Build::this(), options.other_builds);
    let mut sources = Sources::this_build();
    let mut sound = Sources {
        builds: store.builds()?,
        barred: Fault::ALL.into(),
    };
    (sound.builds).retain(|other| *other != this.id && choice != Some(OtherBuilds::Redo));
    let mut trusted = sound.clone();
    trusted.barred.retain(|&fault| fault != Fault::Environment);
    let is_wary = choice == Some(OtherBuilds::Keep);
    let others = if is_wary { &sound } else { &trusted };

    let (mut missing, mut strangers) = (Vec::new(), BTreeSet::new());
    let (mut reused, mut foreign, mut doubted) = (0, 0, 0);
    for job in campaign.jobs() {
        if store.run(&sources, &job)?.is_some() {
            reused += 1;
        } else if let Some(run) = store.run(others, &job)? {
            strangers.insert(run.build);
            foreign += 1;
            reused += 1;
        } else if store.crash(&sources, &job)?.is_some() {
            // It would only crash again.
        } else if let Some(crash) = store.crash(others, &job)? {
            strangers.insert(crash.build);
            foreign += 1;
        } else {
            doubted += usize::from(is_wary && store.run(&trusted, &job)?.is_some());
            missing.push((job.cost(), job));
        }
    }
    if foreign > 0 && choice.is_none() {
        let names: Vec<_> = strangers.iter().map(Build::to_string).collect();
        bail!(
            "{} has {foreign} of these runs from build {}, and this is build {this}; add \
             --other-builds=redo to do them again, or --other-builds=keep to use the sound ones",
            store.folder.display(),
            names.join(" and ")
        );
    }
    if foreign > 0 {
        let supplies = |id: &&String| strangers.iter().any(|build| build.id == **id);
        (sources.builds).extend(others.builds.iter().filter(supplies).cloned());
        sources.barred.clone_from(&others.barred);
    }
    missing.sort_by(|a, b| b.0.total_cmp(&a.0));
    Ok(Survey {
        sources,
        missing: missing.into_iter().map(|(_, job)| job).collect(),
        reused,
        doubted,
    })
}

/// Does `jobs` in their order, `workers` at a time. It stops once a result cannot be stored.
fn run_here(store: &Store, jobs: &[Job], workers: usize) -> anyhow::Result<()> {
    let cost: f64 = jobs.iter().map(Job::cost).sum();
    let workers = workers.min(jobs.len());
    let mut progress = Progress::new(jobs.len(), cost, cost / workers.max(1) as f64)?;
    let next = AtomicUsize::new(0);
    thread::scope(|scope| {
        let (sender, ended) = mpsc::channel();
        for _ in 0..workers {
            let (sender, next) = (sender.clone(), &next);
            let work = move || {
                while let Some(job) = jobs.get(next.fetch_add(1, Ordering::Relaxed)) {
                    let stored = store.forget_failure(job).and_then(|()| store.fill(job));
                    let is_stuck = stored.is_err();
                    if sender.send((job, stored)).is_err() || is_stuck {
                        next.store(jobs.len(), Ordering::Relaxed);
                    }
                }
            };
            (thread::Builder::new().spawn_scoped(scope, work))
                .context("cannot start threads; lower --jobs")?;
        }
        drop(sender);
        for (job, stored) in ended {
            if let Some(failure) = stored? {
                progress.note(&format!("failed: {}", failure.command));
            }
            progress.advance(job.cost());
        }
        Ok(())
    })
}
