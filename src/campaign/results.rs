//! What a folder holds of its campaign.

use super::Settings;
use super::build::Build;
use super::faults::Fault;
use super::job::{Failure, Job, Run};
use super::measures::MeasureKey;
use super::plan::{Campaign, Cell, Grid};
use super::statistics::Estimate;
use super::store::{Manifest, Store};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Finds what came of a job.
type Lookup<'a, T> = &'a dyn Fn(&Job) -> anyhow::Result<Option<T>>;

/// The campaign that last ran in a folder, with its runs so far.
#[derive(Clone, Debug)]
pub(crate) struct Results {
    pub(crate) campaign: Campaign,
    /// Every cell of every grid, in the file's order. Grids that overlap repeat a point.
    pub(crate) points: Vec<Point>,
    /// How many different runs have neither finished nor failed.
    pub(crate) missing: usize,
}

/// One combination of settings, with its runs.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    /// The name of its grid.
    pub(crate) grid: String,
    pub(crate) settings: Settings,
    /// The finished runs, by rising number.
    pub(crate) runs: Vec<Run>,
    pub(crate) failures: Vec<Failure>,
    /// How many runs have neither finished nor failed.
    pub(crate) missing: usize,
    /// The setting in which it differs from its baseline, and that point's index in the results.
    pub(crate) baseline: Option<(String, usize)>,
}

impl Results {
    pub(crate) fn load(folder: &Path) -> anyhow::Result<Self> {
        let store = Store::new(folder);
        let Manifest {
            sources, campaign, ..
        } = store.required_manifest()?;
        let latest = sources.builds.first().map_or("", String::as_str);
        Self::gather(campaign, &|job| store.run(&sources, job), &|job| {
            let crash = store.crash(&sources, job)?;
            Ok(crash.or(store.failure(latest, job)?))
        })
    }

    pub(super) fn gather(
        campaign: Campaign,
        run: Lookup<'_, Run>,
        failure: Lookup<'_, Failure>,
    ) -> anyhow::Result<Self> {
        let (mut points, mut missing) = (Vec::new(), BTreeSet::new());
        for grid in &campaign.grids {
            let first = points.len();
            for cell in &grid.cells {
                let mut point = Point::gather(run, failure, grid, cell, &mut missing)?;
                let baseline = cell.baseline.filter(|&index| index < grid.cells.len());
                point.baseline = grid.compare.clone().zip(baseline.map(|i| first + i));
                points.push(point);
            }
        }
        let missing = missing.len();
        Ok(Self {
            campaign,
            points,
            missing,
        })
    }

    pub(crate) fn runs(&self) -> impl Iterator<Item = &Run> {
        self.points.iter().flat_map(|point| &point.runs)
    }

    /// A point's measure less its baseline's, paired by run number.
    pub(crate) fn difference(&self, point: &Point, measure: impl MeasureKey) -> Option<Estimate> {
        point.difference(self.points.get(point.baseline.as_ref()?.1)?, measure)
    }

    /// Each failed run, once.
    pub(crate) fn failures(&self) -> impl Iterator<Item = &Failure> {
        let mut seen = BTreeSet::new();
        let failures = self.points.iter().flat_map(|point| &point.failures);
        failures.filter(move |failure| seen.insert(failure.job.id()))
    }

    /// Each fault of an earlier build that touches some runs, with their number.
    pub(crate) fn faults(&self) -> impl Iterator<Item = (Fault, usize)> {
        let touched = |fault: Fault| {
            let runs = self
                .runs()
                .filter(|run| fault.touches(&run.job, &run.build));
            let ids: BTreeSet<_> = runs.map(|run| run.job.id()).collect();
            (!ids.is_empty()).then_some((fault, ids.len()))
        };
        Fault::ALL.into_iter().filter_map(touched)
    }

    /// The builds that made the runs: several only if the user chose to mix them.
    pub(crate) fn builds(&self) -> BTreeSet<&Build> {
        self.runs().map(|run| &run.build).collect()
    }
}

impl Campaign {
    /// Every cell of every grid, as a point with no runs.
    pub(crate) fn points(&self) -> Vec<Point> {
        let grids = self.grids.iter();
        (grids.flat_map(|grid| grid.cells.iter().map(|cell| Point::new(grid, cell)))).collect()
    }
}

impl Point {
    fn new(grid: &Grid, cell: &Cell) -> Self {
        Self {
            grid: grid.name.clone(),
            settings: cell.settings.clone(),
            runs: Vec::new(),
            failures: Vec::new(),
            missing: 0,
            baseline: None,
        }
    }

    fn gather(
        run: Lookup<'_, Run>,
        failure: Lookup<'_, Failure>,
        grid: &Grid,
        cell: &Cell,
        missing: &mut BTreeSet<String>,
    ) -> anyhow::Result<Self> {
        let mut point = Self::new(grid, cell);
        for job in grid.jobs_of(cell) {
            if let Some(run) = run(&job)? {
                point.runs.push(run);
            } else if let Some(failure) = failure(&job)? {
                point.failures.push(failure);
            } else {
                point.missing += 1;
                missing.insert(job.id());
            }
        }
        Ok(point)
    }

    /// How many of its runs ns-2 crashed in. They are done, though they have no result.
    pub(crate) fn crashes(&self) -> usize {
        self.failures
            .iter()
            .filter(|failure| failure.is_ns2_crash())
            .count()
    }

    /// How many runs the campaign asks of it.
    pub(crate) fn planned(&self) -> usize {
        self.runs.len() + self.failures.len() + self.missing
    }

    /// A measure by run number, from the runs that define it.
    pub(crate) fn samples(&self, measure: impl MeasureKey) -> BTreeMap<u32, f64> {
        let sample = |run: &Run| Some((run.job.run, run.measures.get(measure)?));
        self.runs.iter().filter_map(sample).collect()
    }

    pub(crate) fn mean(&self, measure: impl MeasureKey) -> Option<Estimate> {
        Estimate::of(self.samples(measure).into_values())
    }

    /// This point's measure less `other`'s, paired by run number.
    pub(crate) fn difference(&self, other: &Self, measure: impl MeasureKey) -> Option<Estimate> {
        Estimate::paired(&self.samples(measure), &other.samples(measure))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::campaign::{Config, Measure};
    use crate::scenario::values::Radio;
    use serde_json::{from_value, json};

    /// The folder stands for users' stored results: never write it anew.
    #[test]
    fn a_folder_of_format_1_stays_readable() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/sweep/format-1");
        let results = Results::load(&folder).unwrap();
        assert_eq!(results.campaign.title.as_deref(), Some("Format 1"));
        assert_eq!((results.runs().count(), results.missing), (5, 0));
        let [pair, none, uniform, killed] = &results.points[..] else {
            panic!("four points");
        };
        assert_eq!(pair.samples(Measure::Delay), [(1, 0.008724365)].into());
        assert_eq!(pair.runs[0].build.ns3_version.as_deref(), Some("3.37"));
        assert_eq!(uniform.baseline, Some(("jitter".to_owned(), 1)));
        let later = uniform.difference(none, Measure::Delay).unwrap();
        assert!((later.mean - 0.07872645).abs() < 1e-12);
        // Settings that came later have their defaults, and change no run's name.
        let today = &Campaign::parse("c.toml", "runs = 1").unwrap().points()[0];
        assert!((pair.settings.spelled().keys()).eq(today.settings.spelled().keys()));
        let flags = pair.settings.flags().unwrap();
        assert_eq!(
            (flags.radio.0, flags.suppress.0),
            (Some(Radio::Wifi), Some(0))
        );
        assert_eq!(pair.runs[0].job.id(), "83002cf76979300ea809067949e05719");
        assert_eq!(killed.mean(Measure::Delay), None);
        assert_eq!(killed.failures[0].message, "signal: 9 (SIGKILL)");
    }

    #[test]
    fn stored_settings_keep_their_spelling_and_need_not_pass_todays_checks() {
        let settings = json!({ "airtime": "1000us", "nodes": "1", "unheard-of": "x" });
        let read: Settings = from_value(json!({ "kind": "flood", "settings": settings })).unwrap();
        let Config::Flood(config) = read.config() else {
            panic!("a flood");
        };
        assert_eq!((config.airtime.as_millis(), config.nodes), (1, 1));
        for (name, text) in settings.as_object().unwrap() {
            assert_eq!(json!(read)["settings"][name], *text);
        }
    }
}
