//! The tables, findings and figures of the docs, made from the table of runs.
//!
//! A page asks for one with a region, which is rewritten whole:
//!
//! ```text
//! <!-- jitroute: claims window-jitter -->
//! <!-- end -->
//! ```

mod headlines;
mod picture;
mod regions;
mod unstated;

use super::claim::Claim;
use super::selection::Selection;
use super::{STUDIES, Scale, Section, Setup, Study, campaign};
use crate::campaign::{self, Added, Archive, Campaign, Results};
use crate::scenario::values::Radio;
use anyhow::{Context, bail, ensure};
use regions::Regions;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

const TABLE: &str = "studies/runs";
/// The reports have the verdicts that the docs leave out. Each radio has a folder here.
const REPORTS: &str = "build/reports";
const FIGURES: &str = "docs/figures";
/// Ends each figure that is drawn here, so that no other is ever removed.
const SIGNATURE: &str = "<!-- drawn by make docs -->\n";
const OPENING: &str = "<!-- jitroute:";
const CLOSING: &str = "<!-- end -->";

/// The ways of running the studies that the docs show.
const PUBLISHED: [Setup; 2] = [
    Setup {
        scale: Scale::Full,
        radio: Radio::Wavelan,
    },
    Setup {
        scale: Scale::Standard,
        radio: Radio::Wifi,
    },
];

/// A study as it is run in one of the published ways.
struct Edition {
    study: &'static Study,
    scale: Scale,
    /// `None` if the study simulates none.
    radio: Option<Radio>,
    results: Results,
    section: Section,
}

impl Edition {
    fn points(&self) -> Selection<'_> {
        Selection::of(&self.results.points)
    }

    fn claim(&self, id: &str) -> Option<&Claim> {
        self.section.claims.iter().find(|claim| claim.id == id)
    }
}

/// A study's edition on that radio, or its first.
fn find<'a>(
    editions: &'a [Edition],
    study: &str,
    radio: Option<Radio>,
) -> anyhow::Result<&'a Edition> {
    let fits = |one: &&Edition| one.study.name == study && (radio.is_none() || one.radio == radio);
    (editions.iter().find(fits)).with_context(|| format!("the docs show no study '{study}'"))
}

/// What has to change in a checkout.
#[derive(Debug)]
pub(crate) struct Update {
    /// What each folder brings to the table.
    pub(crate) added: Vec<Added>,
    /// How many runs go from the table, as no published study has them.
    pub(crate) removed: usize,
    /// How many of the published studies' runs the table then has, and how many there are.
    pub(crate) runs: (usize, usize),
    checkout: PathBuf,
    table: Archive,
    /// The new text of each stale file; `None` to remove it.
    changes: BTreeMap<PathBuf, Option<String>>,
}

fn published() -> anyhow::Result<Vec<(&'static Study, Setup, Campaign)>> {
    let mut all = Vec::new();
    for study in &STUDIES {
        for setup in PUBLISHED {
            let campaign = campaign(&[study], setup)?;
            let is_last = radio_of(&campaign) != Some(setup.radio);
            all.push((study, setup, campaign));
            if is_last {
                break;
            }
        }
    }
    Ok(all)
}

/// A study may have none, or one of its own.
fn radio_of(campaign: &Campaign) -> Option<Radio> {
    let mut cells = campaign.grids.iter().flat_map(|grid| &grid.cells);
    cells.find_map(|cell| cell.settings.flags()?.radio.0)
}

impl Update {
    /// Works out the table with the runs of `folders`, and the docs that follow from it.
    pub(crate) fn prepare(checkout: &Path, folders: &[PathBuf]) -> anyhow::Result<Self> {
        ensure!(
            checkout.join("docs").is_dir(),
            "--docs: {} has no folder docs; name a checkout of jitroute",
            checkout.display()
        );
        let (place, plans) = (checkout.join(TABLE), published()?);
        let mut table = match place.exists() || folders.is_empty() {
            true => Archive::read(&place)?,
            false => Archive::default(),
        };
        let campaigns = Vec::from_iter(plans.iter().map(|(.., campaign)| campaign));
        let added = folders.iter().map(|folder| table.add(folder, &campaigns));
        let added = added.collect::<anyhow::Result<Vec<_>>>()?;
        let removed = match folders {
            [] => 0,
            _ => table.keep_only(&campaigns),
        };
        let mut editions = Vec::new();
        for (study, Setup { scale, .. }, campaign) in plans {
            let radio = radio_of(&campaign);
            let results = table.results(campaign)?;
            let section = study.section(&results).context("a study's file names it")?;
            editions.push(Edition {
                study,
                scale,
                radio,
                results,
                section,
            });
        }
        let mut regions = Regions::new(&editions);
        Ok(Self {
            changes: changes(checkout, &mut regions)?,
            runs: regions.runs(),
            checkout: checkout.to_owned(),
            table,
            added,
            removed,
        })
    }

    /// The pages and figures that differ from the table.
    pub(crate) fn stale(&self) -> impl Iterator<Item = &Path> {
        self.changes.keys().map(PathBuf::as_path)
    }

    /// Writes the table, the docs, and the whole report of each published way of running.
    pub(crate) fn write(&self) -> anyhow::Result<()> {
        if !self.added.is_empty() {
            self.table.write(&self.checkout.join(TABLE))?;
        }
        self.changes
            .iter()
            .try_for_each(|(path, text)| match text {
                Some(text) => campaign::replace(path, text.as_bytes()),
                None => campaign::remove(path),
            })?;
        for setup in PUBLISHED {
            let folder = self.checkout.join(REPORTS).join(setup.radio.name());
            let results = self
                .table
                .results(campaign(&Vec::from_iter(&STUDIES), setup)?)?;
            results.write_tables(&folder)?;
            super::write(&folder, &results)?;
        }
        Ok(())
    }
}

/// The files with that ending in `folder` and below it.
fn files(folder: &Path, ending: &str) -> Vec<PathBuf> {
    let within = |entry: fs::DirEntry| match entry.path() {
        path if entry.file_type().is_ok_and(|kind| kind.is_dir()) => files(&path, ending),
        path => Vec::from_iter(
            path.extension()
                .is_some_and(|end| end == ending)
                .then_some(path),
        ),
    };
    (fs::read_dir(folder).into_iter().flatten().flatten())
        .flat_map(within)
        .collect()
}

fn changes(
    checkout: &Path,
    regions: &mut Regions<'_>,
) -> anyhow::Result<BTreeMap<PathBuf, Option<String>>> {
    let mut wanted = BTreeMap::new();
    let readme = Some(checkout.join("README.md")).filter(|path| path.is_file());
    for page in files(&checkout.join("docs"), "md")
        .into_iter()
        .chain(readme)
    {
        let text =
            fs::read_to_string(&page).with_context(|| format!("cannot read {}", page.display()))?;
        let figures = match page.strip_prefix(checkout)?.components().count() {
            1 => FIGURES.to_owned(),
            depth => "../".repeat(depth - 2) + "figures",
        };
        let text = rewrite(&page, &text, &mut |words| regions.render(words, &figures))?;
        wanted.insert(page, Some(text));
    }
    for figure in files(&checkout.join(FIGURES), "svg") {
        if fs::read_to_string(&figure).is_ok_and(|text| text.ends_with(SIGNATURE)) {
            wanted.insert(figure, None);
        }
    }
    for (name, picture) in &regions.figures {
        let path = checkout.join(FIGURES).join(format!("{name}.svg"));
        wanted.insert(path, Some(format!("{picture}{SIGNATURE}")));
    }
    wanted.retain(|path, text| fs::read_to_string(path).ok() != *text);
    Ok(wanted)
}

/// `text` with each region filled by `render`. A region inside a block of code is only an example.
fn rewrite(
    page: &Path,
    text: &str,
    render: &mut dyn FnMut(&[&str]) -> anyhow::Result<String>,
) -> anyhow::Result<String> {
    let (mut rewritten, mut is_code) = (String::new(), false);
    let mut lines = (1..).zip(text.split_inclusive('\n'));
    while let Some((number, line)) = lines.next() {
        rewritten += line;
        is_code ^= line.starts_with("```");
        let Some(request) = line.trim().strip_prefix(OPENING).filter(|_| !is_code) else {
            continue;
        };
        let place = format!("{}:{number}", page.display());
        let words = Vec::from_iter(request.trim_end_matches("-->").split_whitespace());
        let is_mark = |line: &str| line.trim() == CLOSING || line.trim().starts_with(OPENING);
        match lines.find(|(_, line)| is_mark(line)) {
            Some((_, end)) if end.trim() == CLOSING => {
                rewritten += &format!("\n{}\n\n{end}", render(&words).context(place)?);
            }
            _ => bail!("{place}: the region has no end; close it with the line {CLOSING}"),
        }
    }
    Ok(rewritten)
}
