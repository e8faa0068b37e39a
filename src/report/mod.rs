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
mod verdict;

pub(crate) use studies::{STUDIES, Scale, Study, campaign};
pub(crate) use verdict::Claim;

use crate::campaign::{Results, replace};
use crate::text;
use anyhow::Context;
use figure::Figure;
use std::fs;
use std::path::{Path, PathBuf};

const PAGE: &str = "report.html";
const FIGURES: &str = "figures";
/// Ends every figure file, so that one left from an earlier campaign is told from a user's own.
const SIGNATURE: &str = "<!-- drawn by jitroute report -->\n";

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
        files.push((format!("{name}.svg"), format!("{picture}{SIGNATURE}")));
        Ok(picture)
    })?;
    remove_old_figures(&folder.join(FIGURES))?;
    for (name, picture) in files {
        replace(&folder.join(FIGURES).join(name), picture.as_bytes())?;
    }
    let page = folder.join(PAGE);
    replace(&page, html.as_bytes())?;
    let cautions = page::cautions(results, &claims);
    Ok(Report {
        page,
        claims,
        cautions,
    })
}

fn remove_old_figures(folder: &Path) -> anyhow::Result<()> {
    const PICTURE_LIMIT_MIB: u64 = 64;
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let path = entry.path();
        let is_picture = path.is_file() && path.extension().is_some_and(|end| end == "svg");
        let contents = || text::read_at_most(&path, PICTURE_LIMIT_MIB).ok().flatten();
        if is_picture && contents().is_some_and(|bytes| bytes.ends_with(SIGNATURE.as_bytes())) {
            fs::remove_file(&path).with_context(|| format!("cannot remove {}", path.display()))?;
        }
    }
    Ok(())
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
