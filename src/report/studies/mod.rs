//! What each study claims and draws.

mod graph;
mod inversion;
pub(super) mod jitters;
pub(super) mod league;
mod metric_jitter;
mod saca;
mod saca_room;
mod scale;
mod sensor_tree;
mod sensors;
mod summary;
mod suppression;
mod window_jitter;

pub(crate) use scale::{Scale, Setup};

use super::claim::{Claim, tallies};
use super::figure::Figure;
use super::sample::Lack;
use super::selection::Selection;
use super::{Section, Table, scenario};
use crate::campaign::{Campaign, Point, Results};
use anyhow::bail;

/// The name of the main paper's experiment.
pub(super) const MAIN: &str = "window-jitter";

/// One of the papers' studies, or of our own.
#[derive(Debug)]
pub(crate) struct Study {
    pub(crate) name: &'static str,
    title: &'static str,
    /// What it tries, for a newcomer.
    about: &'static str,
    /// Its campaign file, at full scale.
    file: &'static str,
    claims: fn(&Selection<'_>) -> Vec<Claim>,
    /// The main one comes first.
    pub(super) figures: fn(&Selection<'_>) -> Vec<Figure>,
    /// Sentences on what it found; `None` for one whose runs are not there.
    pub(super) findings: fn(&Selection<'_>) -> Vec<Option<String>>,
    means: fn(&Selection<'_>) -> Option<Table>,
}

macro_rules! study {
    ($module:ident, $name:literal, $title:literal, $means:expr) => {
        Study {
            name: $name,
            title: $title,
            about: $module::ABOUT,
            file: include_str!(concat!("../../../studies/", $name, ".toml")),
            claims: $module::claims,
            figures: $module::figures,
            findings: $module::findings,
            means: $means,
        }
    };
}

#[rustfmt::skip]
pub(crate) static STUDIES: [Study; 9] = [
    study!(inversion, "inversion", "The analysis of delay inversion", |_| None),
    study!(graph, "graph", "Floods on graphs", |_| None),
    study!(window_jitter, "window-jitter", "Window jitter against uniform jitter", window_jitter::table),
    study!(metric_jitter, "metric-jitter", "Jitter that follows link quality", |_| None),
    study!(saca, "saca", "Congestion avoidance with SACA", saca::table),
    study!(suppression, "suppression", "Suppressed floods", suppression::table),
    study!(saca_room, "saca-room", "SACA's metric, with and without room for a detour", saca_room::table),
    study!(sensors, "sensors", "Sensors on 802.15.4", sensors::table),
    study!(league, "league", "LOADng that tunes itself, beside AODV, DSR and OLSR", league::table),
];

impl Study {
    /// Its campaign file for `setup`.
    pub(crate) fn file(&self, setup: Setup) -> anyhow::Result<String> {
        setup.apply(scale::SCALES, self.name, self.file)
    }

    /// Its campaign for `setup`. Before any run, each claim must find just the settings that it means.
    fn campaign(&self, setup: Setup) -> anyhow::Result<Campaign> {
        let campaign = Campaign::parse(&format!("{}.toml", self.name), &self.file(setup)?)?;
        for claim in (self.claims)(&Selection::of(&campaign.points())) {
            if let Some(lack) = claim.lack().filter(|&lack| lack != Lack::Scale) {
                let (study, id, cause) = (self.name, &claim.id, lack.cause());
                bail!("{study}.toml does not fit the claim '{id}': {cause}");
            }
        }
        Ok(campaign)
    }

    /// Its points among `results`, if they are of this study, alone or among others.
    pub(super) fn points<'a>(&self, results: &'a Results) -> Option<Selection<'a>> {
        let names: Vec<_> = results.campaign.study.as_ref()?.split(',').collect();
        let prefix = format!("{}/", self.name);
        let is_own = |point: &&Point| names.len() == 1 || point.grid.starts_with(&prefix);
        (names.contains(&self.name)).then(|| Selection::of(results.points.iter().filter(is_own)))
    }

    /// What a report says of it, if `results` are of this study.
    pub(super) fn section(&self, results: &Results) -> Option<Section> {
        let points = self.points(results)?;
        let claims = (self.claims)(&points);
        let mut findings = Vec::from_iter((self.findings)(&points).into_iter().flatten());
        findings.extend(tallies(&claims));
        let figures = (self.figures)(&points).into_iter();
        Some(Section {
            name: self.name.to_owned(),
            title: self.title.to_owned(),
            about: self.about,
            findings,
            claims,
            notes: vec![scenario::describe(&points)],
            figures: figures.filter_map(Figure::pruned).collect(),
            tables: (self.means)(&points).into_iter().collect(),
        })
    }
}

/// Several studies as one campaign, so that all their runs share the cores and the folder.
pub(crate) fn campaign(studies: &[&Study], setup: Setup) -> anyhow::Result<Campaign> {
    if let [study] = studies {
        return study.campaign(setup);
    }
    let names: Vec<_> = studies.iter().map(|study| study.name).collect();
    let mut whole = Campaign {
        title: Some(format!("The studies, at {} scale", setup.scale.name())),
        study: Some(names.join(",")),
        source: String::new(),
        grids: Vec::new(),
    };
    for study in studies {
        let part = study.campaign(setup)?;
        whole.source += &format!("# ---- {}.toml\n{}\n", study.name, part.source);
        whole.grids.extend(part.grids.into_iter().map(|mut grid| {
            grid.name = format!("{}/{}", study.name, grid.name);
            grid
        }));
    }
    Ok(whole)
}

#[cfg(test)]
mod tests;
