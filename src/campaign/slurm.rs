//! Runs a campaign's jobs as a Slurm job array, on a folder that the cluster shares.
//!
//! Each submission is a batch: a folder with the script, and each task's list of jobs and log.
//! Tasks store their runs themselves, so the submitting command need not outlive them.

use super::build::Build;
use super::job::Job;
use super::progress::Progress;
use super::store::{self, Sources, Store};
use anyhow::{Context, bail, ensure};
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, fs, thread};

pub(super) const BATCHES: &str = "slurm";
const QUEUED: &str = "queued.json";

/// Paths reach it as arguments, so no text of the user's is ever read as shell code.
const SCRIPT: &str = "#!/bin/sh\nexec \"$1\" sweep-task \"$2/task-$SLURM_ARRAY_TASK_ID.json\"\n";

/// Questions to the scheduler grow rarer, as its administrators ask.
const FIRST_PAUSE: Duration = Duration::from_millis(500);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// How many questions in a row may go unanswered, as while the scheduler restarts.
const PATIENCE: u32 = 10;

/// The flags that send a campaign to Slurm.
#[derive(Clone, Debug, Default, clap::Args)]
#[group(id = "slurm-options")]
pub(super) struct Options {
    /// Submit the runs to Slurm as a job array, and wait. The cluster must share the folder.
    #[arg(long)]
    pub(super) slurm: bool,
    /// Pack the runs into at most this many tasks [default: the cluster's array limit].
    #[arg(long, value_name = "N", requires = "slurm")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    slurm_tasks: Option<u32>,
    /// Options for sbatch, as in: --slurm -- --partition=short --time=2:00:00
    #[arg(last = true, value_name = "SBATCH_OPTION", requires = "slurm")]
    sbatch: Vec<String>,
}

/// What one task of an array does.
#[derive(Debug, Serialize, Deserialize)]
struct Task {
    build: String,
    jobs: Vec<Job>,
}

/// A batch that Slurm accepted, and may still hold.
#[derive(Debug, Serialize, Deserialize)]
struct Queued {
    job: String,
    cluster: Option<String>,
}

/// Does the jobs in a task's file. It runs on a node of the cluster.
pub(crate) fn run_task(file: &Path) -> anyhow::Result<()> {
    let task: Task = store::read(file)?
        .with_context(|| format!("cannot read {}; is the folder shared?", file.display()))?;
    ensure!(
        task.build == Build::this().id,
        "the campaign was submitted by build {}, but this node has {}; submit it again",
        task.build,
        Build::this()
    );
    let folder = file.ancestors().nth(3).context("it is in no campaign")?;
    let (store, own) = (Store::new(folder), Sources::this_build());
    for job in &task.jobs {
        // Slurm may start a task again, after it took its node away.
        if store.run(&own, job)?.is_none() {
            store.fill(job)?;
        }
    }
    Ok(())
}

/// Waits for the batches that earlier commands left in the queue, which may do some of `jobs`.
pub(super) fn await_earlier(store: &Store, jobs: &[Job]) -> anyhow::Result<()> {
    let batches = fs::read_dir(store.folder.join(BATCHES)).into_iter();
    for batch in batches.flatten().flatten().map(|entry| entry.path()) {
        if batch.is_dir()
            && let Some(queued) = store::read::<Queued>(&batch.join(QUEUED))?
        {
            if queued.is_live(&batch)? {
                eprintln!("Slurm job {} is still at work here; waiting.", queued.job);
            }
            queued.wait(store, &batch, jobs)?;
        }
    }
    Ok(())
}

impl Options {
    pub(super) fn check(&self) -> anyhow::Result<()> {
        let is_ours = |word: &&String| ["-a", "--arr", "--wr"].iter().any(|s| word.starts_with(s));
        if let Some(word) = self.sbatch.iter().find(is_ours) {
            bail!("{word}: jitroute lays out the array; use --slurm-tasks and --jobs to limit it");
        }
        Ok(())
    }

    /// Submits `jobs`, which come longest first, and waits until Slurm is done with them.
    pub(super) fn run(&self, store: &Store, jobs: &[Job], most: Option<u16>) -> anyhow::Result<()> {
        if jobs.is_empty() {
            return Ok(());
        }
        let limit = array_limit(&ask(Command::new("scontrol").args(["show", "config"]))?)?;
        let limit = limit.min(self.slurm_tasks.map_or(usize::MAX, |tasks| tasks as usize));
        let tasks = pack(jobs, limit);
        let throttle = most.map(|most| format!("%{most}")).unwrap_or_default();
        let array = format!("--array=0-{}{throttle}", tasks.len() - 1);
        let batch = write_batch(store, tasks)?;
        jobs.iter().try_for_each(|job| store.forget_failure(job))?;
        let queued = self.submit(&batch, &array).inspect_err(|_| {
            let _ = fs::remove_dir_all(&batch);
        })?;
        store::write(&batch.join(QUEUED), &queued)?;
        eprintln!(
            "Slurm job {0} has {1} runs. It goes on after Ctrl-C; scancel {0} stops it.",
            queued.job,
            jobs.len()
        );
        queued.wait(store, &batch, jobs)
    }

    fn submit(&self, batch: &Path, array: &str) -> anyhow::Result<Queued> {
        // In a log's name, Slurm expands % and drops backslashes.
        let logs = (batch.to_str().filter(|path| !path.contains('\\')))
            .context("--out: Slurm needs a path in UTF-8, with no backslash")?
            .replace('%', "%%");
        let mut sbatch = Command::new("sbatch");
        sbatch
            .args([
                "--job-name=jitroute",
                &format!("--output={logs}/task-%a.log"),
            ])
            .args(&self.sbatch)
            .args(["--parsable", array])
            .args([&batch.join("job.sh"), &env::current_exe()?, batch]);
        let answer = ask(&mut sbatch)?;
        let mut parts = answer.split_whitespace().last().unwrap_or("").split(';');
        let job = parts.next().filter(|job| job.parse::<u64>().is_ok());
        Ok(Queued {
            job: (job.context("sbatch named no job; check the options after --")?).to_owned(),
            cluster: parts.next().map(str::to_owned),
        })
    }
}

fn write_batch(store: &Store, tasks: Vec<Vec<Job>>) -> anyhow::Result<PathBuf> {
    let batches = std::path::absolute(store.folder.join(BATCHES))?;
    let batch = fs::create_dir_all(&batches)
        .and_then(|()| {
            tempfile::Builder::new()
                .prefix("batch-")
                .tempdir_in(&batches)
        })
        .with_context(|| format!("cannot write in {}", batches.display()))?;
    store::replace(&batch.path().join("job.sh"), SCRIPT.as_bytes())?;
    for (index, jobs) in tasks.into_iter().enumerate() {
        let build = Build::this().id.clone();
        let path = batch.path().join(format!("task-{index}.json"));
        store::write(&path, &Task { build, jobs })?;
    }
    Ok(batch.keep())
}

impl Queued {
    fn is_live(&self, batch: &Path) -> anyhow::Result<bool> {
        let mut squeue = Command::new("squeue");
        // A user's default filters could hide the job.
        let is_filter = |name: &std::ffi::OsString| name.as_encoded_bytes().starts_with(b"SQUEUE_");
        for name in env::vars_os().map(|pair| pair.0).filter(is_filter) {
            squeue.env_remove(name);
        }
        squeue.args(["--all", "--noheader", "--format=%o", "--jobs", &self.job]);
        squeue.args(self.cluster.iter().flat_map(|name| ["--clusters", name]));
        // Slurm uses job numbers again, so the script must be this batch's too.
        let name = batch.file_name().unwrap_or_default().to_string_lossy();
        match ask(&mut squeue) {
            Err(error) if error.to_string().contains("Invalid job id") => Ok(false),
            scripts => Ok(scripts?.contains(&*name)),
        }
    }

    fn wait(&self, store: &Store, batch: &Path, jobs: &[Job]) -> anyhow::Result<()> {
        let mut left: BTreeMap<_, _> = jobs.iter().map(|job| (job.id(), job.cost())).collect();
        let longest = jobs.first().map_or(0.0, Job::cost);
        let mut progress = Progress::new(left.len(), left.values().sum(), longest)?;
        let (mut pause, mut unanswered) = (FIRST_PAUSE, 0);
        loop {
            let live = self.is_live(batch);
            for cost in store.tried().iter().filter_map(|id| left.remove(id)) {
                progress.advance(cost);
            }
            match live {
                Ok(false) => return store::remove(&batch.join(QUEUED)),
                Ok(true) => unanswered = 0,
                Err(error) if unanswered == PATIENCE => return Err(error),
                Err(_) => unanswered += 1,
            }
            thread::sleep(pause);
            pause = LONGEST_PAUSE.min(pause.mul_f64(if unanswered > 0 { 2.0 } else { 1.1 }));
        }
    }
}

/// What one of Slurm's commands prints.
fn ask(command: &mut Command) -> anyhow::Result<String> {
    let name = command.get_program().to_string_lossy().into_owned();
    let output = command.stdin(Stdio::null()).output().with_context(|| {
        format!("--slurm: cannot start {name}; run this on the cluster's login node")
    })?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(
        output.status.success(),
        "--slurm: {name} failed: {}",
        complaint.trim()
    );
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// The most tasks in one array, from `scontrol show config`.
fn array_limit(config: &str) -> anyhow::Result<usize> {
    let limits = config
        .lines()
        .flat_map(|line| line.split(','))
        .filter_map(|part| {
            let (key, value) = part.rsplit_once('=')?;
            let is_limit = key.trim() == "MaxArraySize" || key.ends_with("max_array_tasks");
            value.trim().parse().ok().filter(|_| is_limit)
        });
    (limits.min().filter(|&limit| limit > 0)).context(
        "--slurm: this cluster allows no job arrays; run the campaign in one job, without it",
    )
}

/// Deals `jobs`, longest first, to the least loaded of at most `limit` tasks.
fn pack(jobs: &[Job], limit: usize) -> Vec<Vec<Job>> {
    let mut tasks = vec![Vec::new(); limit.min(jobs.len())];
    let mut loads: BinaryHeap<_> = (0..tasks.len()).map(|i| Reverse((0_u64, i))).collect();
    for job in jobs {
        if let Some(Reverse((load, index))) = loads.pop() {
            tasks[index].push(job.clone());
            let millis = (job.cost() * 1e3).max(1.0) as u64;
            loads.push(Reverse((load.saturating_add(millis), index)));
        }
    }
    tasks
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::campaign::Campaign;

    #[test]
    fn the_lower_of_the_clusters_limits_counts() {
        let size = "MaxJobCount    = 5\nMaxArraySize            = 1001\n";
        assert_eq!(array_limit(size).unwrap(), 1001);
        for parameters in ["max_array_tasks=40", "bf_window=7,max_array_tasks=40,defer"] {
            let config = format!("{size}SchedulerParameters     = {parameters}\n");
            assert_eq!(array_limit(&config).unwrap(), 40);
        }
        assert!(array_limit("MaxArraySize = 0").is_err());
    }

    #[test]
    fn tasks_get_every_job_once_and_even_loads() {
        let text = "kind = 'flood'\nruns = 1\nvary.graphs = [60, 30, 20, 10]";
        let jobs: Vec<_> = Campaign::parse("c", text).unwrap().jobs().collect();
        assert_eq!(pack(&jobs, 2), [&jobs[..1], &jobs[1..]]);
        assert_eq!(pack(&jobs, 1001), Vec::from_iter(jobs.chunks(1)));
    }
}
