//! Campaign files: TOML with grids of settings.

use super::job::input_digests;
use super::kind::{Kind, Spelled};
use super::plan::{Campaign, Cell, Grid, MAX_RUNS};
use crate::scenario::file::{Entry, Source, entries, spell};
use crate::scenario::settings::{ATTRIBUTE_PREFIX, FILES, identity};
use crate::settings::{Value, check_range};
use anyhow::{Context, bail, ensure};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

const DEFAULT_RUNS: u32 = 5;
const TOP_KEYS: [&str; 3] = ["title", "study", "grid"];
const GRID_KEYS: [&str; 1] = ["name"];
/// A grid takes these from the top, unless it has its own.
const SHARED_KEYS: [&str; 6] = ["kind", "runs", "first-run", "compare", "scenario", "vary"];

type Node<'a> = &'a Spanned<DeValue<'a>>;

impl Campaign {
    /// Reads and checks a campaign file.
    pub(crate) fn read(path: &Path) -> anyhow::Result<Self> {
        Reader(&Source::read(path)?).campaign()
    }

    /// Checks the text of a campaign file, which errors call `name`.
    pub(crate) fn parse(name: &str, text: &str) -> anyhow::Result<Self> {
        Reader(&Source::new(name.into(), text.to_owned())).campaign()
    }

    /// Simulations that a command's flags describe: one for each of the compared setting's values.
    #[cfg(feature = "ns3")]
    pub(crate) fn of_flags(
        runs: u32,
        flags: &[(&str, &str)],
        (compared, values): (&str, &[&str]),
    ) -> anyhow::Result<Self> {
        let kind = Kind::Simulate;
        let axis = |key: &str, values: &[&str]| {
            let values: anyhow::Result<_> = values.iter().map(|v| kind.spell(key, v)).collect();
            anyhow::Ok(Axis {
                key: key.to_owned(),
                values: values.map_err(|error| anyhow::anyhow!("--{error}"))?,
                varied: key == compared,
            })
        };
        let axes = flags.iter().map(|&(key, value)| axis(key, &[value]));
        let axes: Vec<_> = (axes.chain([axis(compared, values)])).collect::<anyhow::Result<_>>()?;
        let grid = Grid {
            name: compared.to_owned(),
            kind,
            runs,
            first_run: None,
            varied: vec![compared.to_owned()],
            compare: Some(compared.to_owned()),
            cells: cells(kind, &axes, Some(compared))?,
        };
        Ok(Self {
            title: None,
            study: None,
            source: String::new(),
            grids: vec![grid],
        })
    }
}

/// One setting with its values: a single one, unless it is varied.
struct Axis {
    key: String,
    values: Vec<String>,
    varied: bool,
}

/// A grid whose cells have yet to be made, which takes far longer than counting them.
struct Outline {
    grid: Grid,
    axes: Vec<Axis>,
    place: String,
}

impl Outline {
    fn fill(self) -> anyhow::Result<Grid> {
        let cells = cells(self.grid.kind, &self.axes, self.grid.compare.as_deref());
        let cells = cells.context(self.place)?;
        Ok(Grid { cells, ..self.grid })
    }
}

struct Reader<'a>(&'a Source);

fn too_many_runs(place: &str) -> String {
    format!("{place}: a campaign has at most {MAX_RUNS} runs; vary less, or split it")
}

impl Reader<'_> {
    fn campaign(&self) -> anyhow::Result<Campaign> {
        let top = self.0.parse()?;
        self.check_keys(&top, &TOP_KEYS)?;
        let mut room = MAX_RUNS;
        let (mut grids, mut names) = (Vec::new(), BTreeSet::new());
        match top.get("grid") {
            None => grids.push(self.outline(&[&top], 1, 0, &mut room)?),
            Some(list) => {
                let misshapen = || format!("{}: begin each grid with [[grid]]", self.at(list));
                let tables = list.get_ref().as_array().filter(|list| !list.is_empty());
                for (number, node) in (1..).zip(tables.with_context(misshapen)?.iter()) {
                    let table = node.get_ref().as_table().with_context(misshapen)?;
                    self.check_keys(table, &GRID_KEYS)?;
                    let outline =
                        self.outline(&[&top, table], number, node.span().start, &mut room)?;
                    ensure!(
                        names.insert(outline.grid.name.clone()),
                        "{}: two grids are named '{}'; rename one",
                        self.at(node),
                        outline.grid.name
                    );
                    grids.push(outline);
                }
            }
        }
        ensure!(
            !is_empty(&top),
            "{}: the file has no settings; put them under [scenario] and [vary], \
             or write runs = {DEFAULT_RUNS} to run the defaults",
            self.0.place(0)
        );
        let text = |key| top.get(key).map(|node| self.word(key, node)).transpose();
        Ok(Campaign {
            title: text("title")?,
            study: text("study")?,
            source: self.0.text().to_owned(),
            grids: (grids.into_iter().map(Outline::fill)).collect::<anyhow::Result<_>>()?,
        })
    }

    fn at(&self, node: Node<'_>) -> String {
        self.0.place(node.span().start)
    }

    fn word(&self, key: &str, node: Node<'_>) -> anyhow::Result<String> {
        spell(node.get_ref())
            .with_context(|| format!("{}: {key} takes one number, word or switch", self.at(node)))
    }

    fn check_keys(&self, table: &DeTable<'_>, own: &[&str]) -> anyhow::Result<()> {
        let known = [own, &SHARED_KEYS].concat();
        match table.keys().find(|key| !known.contains(&&**key.get_ref())) {
            Some(key) => bail!(
                "{}: unknown key '{}'; use {}, and put settings under scenario or vary",
                self.0.place(key.span().start),
                key.get_ref(),
                known.join(", ")
            ),
            None => Ok(()),
        }
    }

    /// The grid that `layers` describe, each overriding the one before. It may have `room` runs.
    fn outline(
        &self,
        layers: &[&DeTable<'_>],
        number: u32,
        offset: usize,
        room: &mut u32,
    ) -> anyhow::Result<Outline> {
        let given = |key: &str| {
            let node = layers.iter().rev().find_map(|layer| layer.get(key));
            let placed = |node| anyhow::Ok((self.word(key, node)?, self.at(node)));
            node.map(placed).transpose()
        };
        let kind = match given("kind")? {
            Some((name, place)) => Kind::find(&name).context(place)?,
            None => Kind::default(),
        };
        let count = |key: &str, most: u32| {
            let read = |(text, place): (String, String)| {
                u32::parse(&text)
                    .and_then(|count| check_range(&count, &(1..=most)).map(|()| count))
                    .with_context(|| format!("{place}: {key}"))
            };
            given(key)?.map(read).transpose()
        };
        let runs = count("runs", MAX_RUNS)?.unwrap_or(DEFAULT_RUNS);
        let first_run = count("first-run", u32::MAX - (runs - 1))?.filter(|&first| first > 1);
        let mut axes: Vec<Axis> = Vec::new();
        for layer in layers {
            let own = self.axes(layer, kind)?;
            let overridden: Vec<_> = own.iter().map(|axis| identity(&axis.key)).collect();
            axes.retain(|axis| !overridden.contains(&identity(&axis.key)));
            axes.extend(own);
        }
        let varied = axes.iter().filter(|axis| axis.varied);
        let varied: Vec<_> = varied.map(|axis| axis.key.clone()).collect();
        let compare = match given("compare")? {
            Some((key, place)) => {
                let key = flag_name(&key);
                let is_meant = |name: &&String| identity(name) == identity(&key);
                Some(varied.iter().find(is_meant).cloned().with_context(|| {
                    format!(
                        "{place}: compare: grid {number} does not vary '{key}'; name a key under vary"
                    )
                })?)
            }
            None => varied.last().cloned(),
        };
        let place = self.0.place(offset);
        let total = (axes.iter()).try_fold(runs, |total, axis| {
            total.checked_mul(axis.values.len().try_into().ok()?)
        });
        *room = (total.and_then(|total| room.checked_sub(total)))
            .with_context(|| too_many_runs(&place))?;
        let grid = Grid {
            name: given("name")?.map_or(number.to_string(), |(name, _)| name),
            kind,
            runs,
            first_run,
            cells: Vec::new(),
            varied,
            compare,
        };
        Ok(Outline { grid, axes, place })
    }

    /// The settings under `layer`'s `scenario` and `vary`.
    fn axes(&self, layer: &DeTable<'_>, kind: Kind) -> anyhow::Result<Vec<Axis>> {
        let (mut axes, mut keys) = (Vec::new(), BTreeSet::new());
        for (heading, varied) in [("scenario", false), ("vary", true)] {
            let Some(node) = layer.get(heading) else {
                continue;
            };
            let table = (node.get_ref().as_table()).with_context(|| {
                format!("{}: {heading} is a table; write [{heading}]", self.at(node))
            })?;
            for Entry { key, value } in entries(table) {
                let (key, place) = (flag_name(&key), self.at(value));
                ensure!(
                    keys.insert(identity(&key)),
                    "{place}: {key} is set twice; remove one"
                );
                let values = match (value.get_ref().as_array(), varied) {
                    (None, false) => vec![self.value(kind, &key, value)?],
                    (Some(list), true) if list.len() > MAX_RUNS as usize => {
                        bail!(too_many_runs(&place))
                    }
                    (Some(list), true) if !list.is_empty() => self.values(kind, &key, list)?,
                    (_, false) => bail!("{place}: {key} has a list of values; move it under vary"),
                    (_, true) => bail!("{place}: {key} needs a list of values, as in [1, 2]"),
                };
                axes.push(Axis {
                    key,
                    values,
                    varied,
                });
            }
        }
        Ok(axes)
    }

    fn values(
        &self,
        kind: Kind,
        key: &str,
        list: &[Spanned<DeValue<'_>>],
    ) -> anyhow::Result<Vec<String>> {
        let mut seen = BTreeSet::new();
        let distinct = |node| {
            let value = self.value(kind, key, node)?;
            ensure!(
                seen.insert(value.clone()),
                "{}: {key} has the value '{value}' twice; remove one",
                self.at(node)
            );
            Ok(value)
        };
        list.iter().map(distinct).collect()
    }

    fn value(&self, kind: Kind, key: &str, node: Node<'_>) -> anyhow::Result<String> {
        let mut text = self.word(key, node)?;
        if FILES.contains(&key) && !text.is_empty() {
            // A run may start in another folder, or on another machine.
            let path = std::path::absolute(self.0.beside(&text))?;
            text = path.display().to_string();
        }
        kind.spell(key, &text).with_context(|| self.at(node))
    }
}

/// Whether `table`, with its grids, says nothing of what to run.
fn is_empty(table: &DeTable<'_>) -> bool {
    entries(table)
        .iter()
        .all(|Entry { key, value }| match key.as_str() {
            "grid" => (value.get_ref().as_array().into_iter().flatten())
                .all(|grid| grid.get_ref().as_table().is_some_and(is_empty)),
            key => TOP_KEYS.contains(&key) || GRID_KEYS.contains(&key),
        })
}

fn flag_name(key: &str) -> String {
    match key.starts_with(ATTRIBUTE_PREFIX) {
        true => key.to_owned(),
        false => key.replace('_', "-"),
    }
}

/// Every combination of the axes' values, the last axis changing fastest.
fn cells(kind: Kind, axes: &[Axis], compare: Option<&str>) -> anyhow::Result<Vec<Cell>> {
    let count: usize = axes.iter().map(|axis| axis.values.len()).product();
    let mut digests = BTreeMap::new();
    let cell = |index: usize| {
        let (mut given, mut baseline, mut stride) = (Spelled::new(), None, count);
        let mut label = Vec::new();
        for axis in axes {
            stride /= axis.values.len();
            let position = index / stride % axis.values.len();
            given.insert(axis.key.clone(), axis.values[position].clone());
            if axis.varied {
                label.push(format!("{} = {}", axis.key, axis.values[position]));
            }
            if compare == Some(&axis.key) && position > 0 {
                baseline = Some(index - position * stride);
            }
        }
        let settings = kind.resolve(&given);
        let settings = settings.map_err(|error| match label.len() {
            0 => error,
            _ => error.context(format!("with {}", label.join(", "))),
        })?;
        let (keys, paths) = settings.files();
        let files = Vec::from_iter(paths.iter().map(|&path| path.to_owned()));
        if !digests.contains_key(&files) {
            digests.insert(files.clone(), input_digests(&paths)?);
        }
        let keys = keys.into_iter().map(str::to_owned);
        let inputs = keys.zip(digests[&files].clone()).collect();
        Ok(Cell {
            settings,
            inputs,
            ns2_version: None,
            baseline,
        })
    };
    (0..count).map(cell).collect()
}

#[cfg(test)]
mod tests;
