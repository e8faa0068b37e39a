//! What each study claims and draws.

mod graph;
mod inversion;
mod jitters;
mod metric_jitter;
mod saca;
mod scale;
mod window_jitter;

pub(crate) use scale::Scale;

use super::figure::Figure;
use super::sample::Lack;
use super::selection::Selection;
use super::verdict::Claim;
use crate::campaign::{Campaign, Point, Results};
use anyhow::bail;

/// The source of the claims that no paper makes.
const OURS: &str = "jitroute; not in the papers";

/// One of the papers' studies.
#[derive(Debug)]
pub(crate) struct Study {
    pub(crate) name: &'static str,
    pub(super) title: &'static str,
    /// Its campaign file, at full scale.
    file: &'static str,
    pub(super) claims: fn(&Selection<'_>) -> Vec<Claim>,
    pub(super) figures: fn(&Selection<'_>) -> Vec<Figure>,
}

macro_rules! study {
    ($module:ident, $name:literal, $title:literal) => {
        Study {
            name: $name,
            title: $title,
            file: include_str!(concat!("../../../studies/", $name, ".toml")),
            claims: $module::claims,
            figures: $module::figures,
        }
    };
}

pub(crate) static STUDIES: [Study; 5] = [
    study!(inversion, "inversion", "The analysis of delay inversion"),
    study!(graph, "graph", "Floods on graphs"),
    study!(window_jitter, "window-jitter", "Window jitter on 802.11b"),
    study!(
        metric_jitter,
        "metric-jitter",
        "Jitter that follows link quality"
    ),
    study!(saca, "saca", "Congestion avoidance with SACA"),
];

impl Study {
    /// Its campaign file at `scale`.
    pub(crate) fn file(&self, scale: Scale) -> anyhow::Result<String> {
        scale.apply(scale::SCALES, self.name, self.file)
    }

    /// Its campaign at `scale`. Before any run, each claim must find just the settings that it means.
    fn campaign(&self, scale: Scale) -> anyhow::Result<Campaign> {
        let campaign = Campaign::parse(&format!("{}.toml", self.name), &self.file(scale)?)?;
        let cells = campaign.grids.iter().flat_map(|grid| &grid.cells);
        let points = Vec::from_iter(cells.map(|cell| Point {
            settings: cell.settings.clone(),
            ..Point::default()
        }));
        for claim in (self.claims)(&Selection::of(&points)) {
            if let Some(lack) = claim.lack().filter(|&lack| lack != Lack::Scale) {
                let (study, id, cause) = (self.name, claim.id, lack.cause());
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
}

/// Several studies as one campaign, so that all their runs share the cores and the folder.
pub(crate) fn campaign(studies: &[&Study], scale: Scale) -> anyhow::Result<Campaign> {
    if let [study] = studies {
        return study.campaign(scale);
    }
    let names: Vec<_> = studies.iter().map(|study| study.name).collect();
    let mut whole = Campaign {
        title: Some(format!("The papers' studies, at {} scale", scale.name())),
        study: Some(names.join(",")),
        source: String::new(),
        grids: Vec::new(),
    };
    for study in studies {
        let part = study.campaign(scale)?;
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
