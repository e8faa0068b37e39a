//! The few claims that the page of results shows, from all studies.

use super::Edition;
use super::regions::{marked, table};
use crate::report::claim::Claim;
use crate::report::terms::radio_name;
use crate::report::verdict::Verdict;
use anyhow::Context;

const RATE: &str = "The broadcast rate and node counts";
const MAP: &str = "How a cost becomes a quality";

/// What each paper leads with, whatever its verdict: the study, the claim, and what that hangs on.
#[rustfmt::skip]
const MAIN: [(&str, &str, &str); 14] = [
    ("inversion", "window-fivefold", "Nothing: it is exact"),
    ("graph", "adaptive-routes", MAP),
    ("graph", "adaptive-collisions-like-window", MAP),
    ("graph", "adaptive-saving", MAP),
    ("window-jitter", "uniform-like-none", "The radio"),
    ("window-jitter", "window-overhead", RATE),
    ("window-jitter", "dense-delivery", RATE),
    ("window-jitter", "dense-delay", "Those, and the retry timers"),
    ("metric-jitter", "bounded-quality", "The flooding mode"),
    ("metric-jitter", "bounded-speed", "The retry timers"),
    ("saca", "delivery", "The radio and its rates"),
    ("saca", "delivery-over-dsr", "Which DSR is run"),
    ("saca", "delivery-over-aodv", "Which AODV is run"),
    ("saca", "overhead-under-dsr", "The unit"),
];

/// How the id of a claim's second reading ends, and that reading's name.
const READINGS: [(&str, &str); 3] = [
    ("linear", "With linear quality"),
    ("deaf", "With deaf AODV"),
    ("in-packets", "In packets"),
];

fn find<'a>(edition: &'a Edition, id: &str) -> Option<&'a Claim> {
    edition.section.claims.iter().find(|claim| claim.id == id)
}

/// A claim's statement, measure and verdict in `first`, and its other verdicts.
fn row(editions: &[Edition], first: &Edition, claim: &Claim) -> Vec<String> {
    let readings = READINGS.iter().filter_map(|(ending, name)| {
        let other = find(first, &format!("{}-{ending}", claim.id))?;
        Some(format!("{name}: {}", other.standing()))
    });
    let is_other = |e: &&Edition| e.study.name == first.study.name && e.radio != first.radio;
    let radios = editions.iter().filter(is_other).filter_map(|edition| {
        let (name, other) = (radio_name(edition.radio?), find(edition, &claim.id)?);
        Some(format!("On {name}: {}", other.standing()))
    });
    vec![
        marked(claim),
        claim
            .deciding()
            .map_or(String::new(), |check| check.sentence.clone()),
        format!("**{}**", claim.standing()),
        Vec::from_iter(readings.chain(radios)).join("<br>"),
    ]
}

pub(super) fn of_the_papers(editions: &[Edition]) -> anyhow::Result<String> {
    let rows = MAIN.iter().map(|&(study, id, assumption)| {
        let first = editions.iter().find(|edition| edition.study.name == study);
        let found = first.and_then(|first| Some((first, find(first, id)?)));
        let (first, claim) = found.with_context(|| format!("there is no claim {study}/{id}"))?;
        Ok([row(editions, first, claim), vec![assumption.to_owned()]].concat())
    });
    let header = ["Claim", "Measured", "Verdict", "Otherwise", "It hangs on"];
    Ok(table(&header, rows.collect::<anyhow::Result<Vec<_>>>()?))
}

/// Each prediction of ours, and each other claim of ours that fails.
pub(super) fn of_ours(editions: &[Edition]) -> String {
    let studies = editions.chunk_by(|a, b| a.study.name == b.study.name);
    let rows = studies.flat_map(|study| {
        let fails = |id: &str| {
            let mut claims = study.iter().filter_map(|edition| find(edition, id));
            claims.any(|claim| claim.verdict == Verdict::DoesNotHold)
        };
        let ours = study[0]
            .section
            .claims
            .iter()
            .filter(|claim| claim.is_ours());
        ours.filter(move |claim| !claim.is_exploratory || fails(&claim.id))
            .map(move |claim| row(study, &study[0], claim))
    });
    table(&["Claim", "Measured", "Verdict", "Otherwise"], rows)
}
