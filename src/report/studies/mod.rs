//! What each study claims and draws.

mod graph;
mod inversion;
mod jitters;
mod metric_jitter;
mod saca;
mod window_jitter;

use super::figure::Figure;
use super::selection::Selection;
use super::verdict::Claim;
use crate::campaign::{Campaign, Point, Results};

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

/// How much of a study to run.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(crate) enum Scale {
    /// Minutes: enough to see the figures take shape.
    Quick,
    /// Hours: shorter runs than the papers', but enough of them to judge by.
    Standard,
    /// Days: the papers' own durations.
    Full,
}

impl Scale {
    fn name(self) -> &'static str {
        ["quick", "standard", "full"][self as usize]
    }
}

impl Study {
    /// Its campaign file at `scale`. A line such as `runs = 5  # quick: 3; standard: 4` has the
    /// value of each scale that differs from the full one.
    pub(crate) fn file(&self, scale: Scale) -> String {
        let own = format!("{}: ", scale.name());
        let scaled = |line: &str| {
            let Some((full, others)) = line.split_once("  # ") else {
                return line.replace("full scale", &format!("{} scale", scale.name()));
            };
            let value = others
                .split("; ")
                .find_map(|other| other.strip_prefix(&own));
            match value.zip(full.split_once(" = ")) {
                Some((value, (key, _))) => format!("{key} = {value}"),
                None => full.to_owned(),
            }
        };
        self.file.lines().map(|line| scaled(line) + "\n").collect()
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
    let parse =
        |study: &Study| Campaign::parse(&format!("{}.toml", study.name), &study.file(scale));
    if let [study] = studies {
        return parse(study);
    }
    let names: Vec<_> = studies.iter().map(|study| study.name).collect();
    let mut whole = Campaign {
        title: Some(format!("The papers' studies, at {} scale", scale.name())),
        study: Some(names.join(",")),
        source: String::new(),
        grids: Vec::new(),
    };
    for study in studies {
        let part = parse(study)?;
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
