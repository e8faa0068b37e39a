//! A figure of the docs: some panels of a study, with one heading and one legend.

use super::Edition;
use crate::report::claim::listed;
use crate::report::figure::Figure;
use crate::report::terms::radio_name;
use crate::report::{capitalised, svg};
use anyhow::Context;

/// The picture of the panels that are `wanted` and its heading, unless they have no runs yet.
pub(super) fn draw(edition: &Edition, wanted: &[&str]) -> anyhow::Result<Option<(String, String)>> {
    let (mut charts, mut panels, mut subjects) = (Vec::new(), Vec::new(), Vec::new());
    for wanted in wanted {
        let (name, number) = wanted.rsplit_once('-').unwrap_or_default();
        let mut figures = (edition.study.figures)(&edition.points()).into_iter();
        let found = figures.find(|one| one.name == name).and_then(|one| {
            let index = number.parse::<usize>().ok()?.checked_sub(1)?;
            Some((
                one.y_range(),
                one.caption,
                one.panels.into_iter().nth(index)?,
            ))
        });
        let (scale, caption, panel) = found.with_context(|| {
            format!("the study has no panel '{wanted}'; name one as a report's files do")
        })?;
        // The rest of a caption points to a paper, which the page names for itself.
        let subject = caption.split(['(', '.']).next().unwrap_or_default().trim();
        let (first, rest) = subject.split_at_checked(1).unwrap_or(("", subject));
        subjects.push(first.to_lowercase() + rest);
        for panel in (Figure::new("", "", [panel]).pruned().into_iter()).flat_map(|one| one.panels)
        {
            charts.push(svg::chart(&panel, scale)?);
            panels.push(panel);
        }
    }
    if charts.is_empty() {
        return Ok(None);
    }
    subjects.dedup();
    let radio = edition
        .radio
        .map(|radio| format!(", on {}", radio_name(radio)));
    let heading = capitalised(&listed(&subjects)) + &radio.unwrap_or_default();
    let picture = svg::join(Some(&heading), &charts, &Vec::from_iter(&panels))?;
    Ok(Some((picture, heading)))
}
