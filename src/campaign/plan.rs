//! What a campaign asks for, with every setting resolved. These types are stored as they are.

use super::job::Job;
use super::{Kind, Settings};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use serde_json::{Map, Value};
use std::collections::{BTreeMap, BTreeSet};

pub(super) const MAX_RUNS: u32 = 100_000;

/// A campaign file, checked and spelled out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Campaign {
    pub(crate) title: Option<String>,
    /// The study whose figures and claims the report shows.
    pub(crate) study: Option<String>,
    /// The file's text.
    pub(crate) source: String,
    #[serde(deserialize_with = "read_grids")]
    pub(crate) grids: Vec<Grid>,
}

/// Every combination of some settings' values.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Grid {
    /// As the file names it, or else its number, from 1.
    pub(crate) name: String,
    pub(crate) kind: Kind,
    /// How many runs each cell has, with consecutive numbers.
    pub(crate) runs: u32,
    /// The first of those numbers; `None` for 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) first_run: Option<u32>,
    /// The varied settings. The last changes fastest from cell to cell.
    pub(crate) varied: Vec<String>,
    /// The varied setting whose values are compared with its first.
    pub(crate) compare: Option<String>,
    pub(crate) cells: Vec<Cell>,
}

/// One combination of settings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cell {
    #[serde(flatten, serialize_with = "write_without_kind")]
    pub(crate) settings: Settings,
    /// The SHA-256 of each file that it reads, by the setting that names it.
    pub(crate) inputs: BTreeMap<String, String>,
    /// The release of ns-2, if it runs there. It is noted when the campaign starts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) ns2_version: Option<String>,
    /// The index of the cell with the compared setting's first value; `None` in that cell.
    pub(crate) baseline: Option<usize>,
}

/// A stored cell has no kind of its own, and its settings cannot be read without its grid's.
fn read_grids<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<Grid>, D::Error> {
    let read = |mut grid: Map<String, Value>| {
        let kind = grid.get("kind").cloned().unwrap_or_default();
        let cells = grid.get_mut("cells").and_then(Value::as_array_mut);
        for cell in cells.into_iter().flatten().filter_map(Value::as_object_mut) {
            cell.insert("kind".to_owned(), kind.clone());
        }
        Grid::deserialize(grid).map_err(de::Error::custom)
    };
    Vec::deserialize(from)?.into_iter().map(read).collect()
}

fn write_without_kind<S: Serializer>(settings: &Settings, to: S) -> Result<S::Ok, S::Error> {
    to.collect_map([("settings", settings.spelled())])
}

impl Grid {
    pub(super) fn jobs_of<'a>(&'a self, cell: &'a Cell) -> impl Iterator<Item = Job> + 'a {
        let numbers = self.first_run.unwrap_or(1)..=u32::MAX;
        numbers.take(self.runs as usize).map(|run| Job {
            settings: cell.settings.clone(),
            inputs: cell.inputs.clone(),
            ns2_version: cell.ns2_version.clone(),
            run,
        })
    }
}

impl Campaign {
    /// Its runs. One that several grids ask for comes once.
    pub(super) fn jobs(&self) -> impl Iterator<Item = Job> {
        let mut seen = BTreeSet::new();
        (self.grids.iter())
            .flat_map(|grid| grid.cells.iter().flat_map(|cell| grid.jobs_of(cell)))
            .filter(move |job| seen.insert(job.id()))
    }

    /// The campaign as it runs on this machine: with the release of ns-2, where a cell needs that.
    #[cfg(feature = "ns3")]
    pub(super) fn as_installed(&self) -> anyhow::Result<Self> {
        let (mut campaign, mut installed) = (self.clone(), None);
        for cell in campaign.grids.iter_mut().flat_map(|grid| &mut grid.cells) {
            if (cell.settings.flags()).is_some_and(|flags| flags.protocol.runs_in_ns2()) {
                installed =
                    Some(installed.map_or_else(crate::scenario::simulation::ns2_version, Ok)?);
                cell.ns2_version.clone_from(&installed);
            }
        }
        Ok(campaign)
    }

    /// Whether it has no more runs than a campaign file may ask for.
    pub(super) fn is_within_limit(&self) -> bool {
        let runs = |grid: &Grid| u64::from(grid.runs) * grid.cells.len() as u64;
        self.grids.iter().map(runs).sum::<u64>() <= MAX_RUNS.into()
    }

    /// How many different runs it has.
    pub(crate) fn run_count(&self) -> usize {
        self.jobs().count()
    }

    /// Roughly how many CPU seconds all its runs take in a release build.
    pub(crate) fn cost(&self) -> f64 {
        self.jobs().map(|job| job.cost()).sum()
    }
}
