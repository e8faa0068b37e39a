//! A campaign's report: one self-contained page, and each of its figures as an SVG file.
//!
//! A campaign that names a study gets that study's claims and figures; any other gets figures and
//! tables of its main measures.

mod figure;
mod generic;
mod page;
mod plot;
mod sample;
mod selection;
mod studies;
mod svg;
mod terms;
mod verdict;

pub(crate) use studies::{STUDIES, Scale, Study, campaign};
pub(crate) use verdict::Claim;

use crate::campaign::{FIGURES, PAGE, Results, publish};
use figure::Figure;
use std::path::{Path, PathBuf};

/// A report that has been written.
#[derive(Debug)]
pub(crate) struct Report {
    pub(crate) page: PathBuf,
    /// Each claim, with the name of its study.
    pub(crate) claims: Vec<(&'static str, Claim)>,
    /// What a reader must know before trusting the numbers.
    pub(crate) cautions: Vec<String>,
}

/// One study, or one grid of a campaign that names none.
#[derive(Debug)]
struct Section {
    /// Its anchor, and the start of its figure files' names.
    name: String,
    title: String,
    notes: Vec<String>,
    figures: Vec<Figure>,
    tables: Vec<Table>,
}

#[derive(Debug)]
struct Table {
    title: String,
    header: Vec<String>,
    rows: Vec<Vec<String>>,
}

/// Writes report.html and figures/ in `folder`.
pub(crate) fn write(folder: &Path, results: &Results) -> anyhow::Result<Report> {
    let (mut sections, mut claims) = (Vec::new(), Vec::new());
    for study in &STUDIES {
        let Some(points) = study.points(results) else {
            continue;
        };
        claims.extend(
            (study.claims)(&points)
                .into_iter()
                .map(|claim| (study.name, claim)),
        );
        sections.push(Section {
            name: study.name.to_owned(),
            title: study.title.to_owned(),
            notes: vec![generic::extent(&points)],
            figures: (study.figures)(&points)
                .into_iter()
                .filter_map(Figure::pruned)
                .collect(),
            tables: Vec::new(),
        });
    }
    if sections.is_empty() {
        sections = generic::sections(results);
    }
    let mut files = Vec::new();
    let html = page::render(results, &claims, &sections, &mut |name, panel, scale| {
        let picture = svg::draw(panel, scale)?;
        files.push((format!("{FIGURES}/{name}.svg"), picture.clone().into()));
        Ok(picture)
    })?;
    files.push((PAGE.to_owned(), html.into()));
    publish(folder, &files, |name| name.starts_with(FIGURES))?;
    let cautions = page::cautions(results, &claims);
    Ok(Report {
        page: folder.join(PAGE),
        claims,
        cautions,
    })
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
