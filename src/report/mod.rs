//! A campaign's report: one self-contained page, and each of its figures as an SVG file.
//!
//! A campaign that names a study gets that study's claims and figures; any other gets figures and
//! tables of its main measures.

mod case;
mod claim;
pub(crate) mod docs;
mod figure;
mod generic;
mod page;
mod plot;
mod sample;
mod scenario;
mod selection;
mod studies;
mod styles;
mod svg;
mod terms;
mod verdict;

pub(crate) use studies::{STUDIES, Scale, Setup, Study, campaign};
pub(crate) use styles::jitter_name;
pub(crate) use svg::fit;
pub(crate) use terms::setting;

use crate::campaign::{FIGURES, PAGE, Results, publish};
use claim::Claim;
use figure::Figure;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// A report that has been written.
#[derive(Debug)]
pub(crate) struct Report {
    pub(crate) page: PathBuf,
    pub(crate) studies: Vec<Section>,
    /// What a reader must know before trusting the numbers.
    pub(crate) cautions: Vec<String>,
}

/// One study, or one grid of a campaign that names none.
#[derive(Debug, Default)]
pub(crate) struct Section {
    /// Its anchor, and the start of its figure files' names.
    pub(crate) name: String,
    title: String,
    /// What a study tries, for a newcomer.
    about: &'static str,
    /// What it found, in a few sentences.
    pub(crate) findings: Vec<String>,
    pub(crate) claims: Vec<Claim>,
    notes: Vec<String>,
    figures: Vec<Figure>,
    tables: Vec<Table>,
}

impl Section {
    /// Its title, with the papers whose claims it judges.
    pub(crate) fn heading(&self) -> String {
        match self.papers() {
            Some(papers) => format!("{} ({papers})", self.title),
            None => self.title.clone(),
        }
    }

    fn papers(&self) -> Option<String> {
        let theirs = self.claims.iter().filter(|claim| !claim.is_ours());
        let sources = Vec::from_iter(BTreeSet::from_iter(theirs.map(|claim| claim.source)));
        (!sources.is_empty()).then(|| sources.join("; "))
    }
}

#[derive(Debug)]
struct Table {
    title: String,
    header: Vec<String>,
    rows: Vec<Vec<String>>,
}

/// Writes report.html and figures/ in `folder`.
pub(crate) fn write(folder: &Path, results: &Results) -> anyhow::Result<Report> {
    let sections = STUDIES.iter().filter_map(|study| study.section(results));
    let mut sections = Vec::from_iter(sections);
    if sections.is_empty() {
        sections = generic::sections(results);
    }
    // The main paper's experiment opens the page.
    sections.sort_by_key(|section| section.name != studies::MAIN);
    let mut files = Vec::new();
    let html = page::render(results, &sections, &mut |name, picture| {
        files.push((format!("{FIGURES}/{name}.svg"), picture.into()));
    })?;
    files.push((PAGE.to_owned(), html.into()));
    publish(folder, &files, |name| name.starts_with(FIGURES))?;
    sections.sort_by_key(|section| STUDIES.iter().position(|study| study.name == section.name));
    Ok(Report {
        page: folder.join(PAGE),
        cautions: page::cautions(results, &sections),
        studies: sections
            .into_iter()
            .filter(|s| !s.claims.is_empty())
            .collect(),
    })
}

/// `text` with a capital first letter.
fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).collect()
}

/// `text` as HTML and SVG can hold it, between tags or in an attribute's double quotes.
pub(crate) fn escape(text: &str) -> String {
    let entities = [
        ("&", "&amp;"),
        ("<", "&lt;"),
        (">", "&gt;"),
        ("\"", "&quot;"),
    ];
    (entities.iter()).fold(legal(text), |text, (raw, entity)| text.replace(raw, entity))
}

/// `text` with a space for each character that XML forbids.
fn legal(text: &str) -> String {
    let is_illegal = |c: char| {
        c.is_control() && !matches!(c, '\n' | '\t') || matches!(c, '\u{fffe}' | '\u{ffff}')
    };
    text.replace(is_illegal, " ")
}
