//! The few claims that the page of results shows, from all studies.

use super::regions::table;
use super::{Edition, find};
use crate::report::case::Case;
use crate::report::claim::{Claim, Standing, listed};
use crate::report::terms::{FAST, SLOW, radio_name};
use crate::report::verdict::{Check, Verdict};
use anyhow::Context;

/// What each paper leads with, whatever its verdict: the study, the claim, the quantity that its
/// checks measure, what the paper says of it where that is not the checks' range, and what it
/// hangs on.
#[rustfmt::skip]
const MAIN: [(&str, &str, &str, Option<&str>, &str); 14] = [
    ("inversion", "window-fivefold", "Inversions at 5 and 6 draws, uniform ÷ window", Some("fivefold"), "Nothing"),
    ("graph", "adaptive-routes", "Optimality, adaptive − uniform or window", None, "Quality map"),
    ("graph", "adaptive-collisions-like-window", "Collisions, adaptive ÷ window", Some("alike"), "Quality map"),
    ("graph", "adaptive-saving", "Requests and replies, adaptive ÷ uniform or window", Some("up to 30% fewer"), "Quality map"),
    ("window-jitter", "uniform-like-none", "Collisions, packets and hops, uniform ÷ none", Some("alike"), "Rate, size"),
    ("window-jitter", "window-overhead", "Control packets, window − uniform or none", None, "Rate, size"),
    ("window-jitter", "dense-delivery", "Delivery when dense, window − uniform or none", None, "Rate, size"),
    ("window-jitter", "dense-delay", "Seconds to a route when dense, window − uniform or none", None, "Rate, size"),
    ("metric-jitter", "bounded-quality", "Link quality, bounded − uniform or adaptive", None, "Flooding mode"),
    ("metric-jitter", "bounded-speed", "Time to a route, bounded ÷ uniform", Some("alike"), "Retry timer"),
    ("saca", "delivery", "SACA's delivery", None, "Radio, rate"),
    ("saca", "delivery-over-dsr", "Delivery, SACA ÷ DSR", None, "Which DSR"),
    ("saca", "delivery-over-aodv", "Delivery, SACA ÷ AODV", None, "Which AODV"),
    ("saca", "overhead-under-dsr", "Overhead in bytes, SACA ÷ DSR", None, "Unit"),
];

/// How the id of a claim's second reading ends, and that reading's name.
const READINGS: [(&str, &str); 4] = [
    ("linear", "linear"),
    ("deaf", "deaf"),
    ("in-packets", "packets"),
    ("2mbps", "2 Mb/s"),
];

/// A claim that is judged at several rates is shown at this size, as a table of its own has all.
const SHOWN_NODES: Option<u32> = Some(150);

fn claim<'a>(edition: &'a Edition, id: &str) -> anyhow::Result<&'a Claim> {
    let study = edition.study.name;
    (edition.claim(id)).with_context(|| format!("there is no claim {study}/{id}"))
}

/// Its standing, with a dagger if it rests on a jammed network.
fn verdict(claim: &Claim) -> String {
    let jam = if claim.basis().has_jam() { "†" } else { "" };
    format!("{}{jam}", claim.standing())
}

fn other_radios<'a>(
    editions: &'a [Edition],
    first: &'a Edition,
    id: &'a str,
) -> impl Iterator<Item = (&'static str, &'a Claim)> {
    let is_other = |one: &&Edition| one.study.name == first.study.name && one.radio != first.radio;
    let others = editions.iter().filter(is_other);
    others.filter_map(|one| Some((radio_name(one.radio?), one.claim(id)?)))
}

pub(super) fn of_the_papers(editions: &[Edition]) -> anyhow::Result<String> {
    let rows = MAIN.iter().map(|&(study, id, quantity, said, assumption)| {
        let first = find(editions, study, None)?;
        let whole = claim(first, id)?;
        let is_by_rate = whole.checks.iter().any(|check| check.case.rate.is_some());
        let shown = |claim: &Claim, rate| {
            let nodes = SHOWN_NODES;
            claim.narrowed(|check| !is_by_rate || check.case == Case { nodes, rate })
        };
        let readings = READINGS
            .iter()
            .filter_map(|(ending, name)| Some((*name, first.claim(&format!("{id}-{ending}"))?)));
        let slow = is_by_rate.then(|| ("1 Mb/s", shown(whole, Some(SLOW))));
        let others = readings.chain(other_radios(editions, first, id));
        let others = (slow.into_iter()).chain(others.map(|(name, one)| (name, shown(one, None))));
        let others = others.map(|(name, other)| format!("{name}: {}", verdict(&other)));
        let own = shown(whole, Some(FAST));
        let sizes = own.cases().into_iter().filter_map(|(case, one)| {
            (one.standing() != own.standing()).then(|| format!("{case}: {}", verdict(&one)))
        });
        let check = own.least_favourable();
        let range =
            (check.or(own.checks.first())).map_or(String::new(), |check| check.bound.to_string());
        Ok(vec![
            format!("`{study}`"),
            quantity.to_owned(),
            said.map_or(range.clone(), |said| format!("{said} ({range})")),
            check.and_then(Check::figures).unwrap_or_default(),
            format!("**{}**", verdict(&own)),
            assumption.to_owned(),
            Vec::from_iter(sizes.chain(others)).join("; "),
        ])
    });
    let header = [
        "Study",
        "Quantity",
        "Paper",
        "Here",
        "Verdict",
        "Hangs on",
        "Otherwise",
    ];
    Ok(table(&header, rows.collect::<anyhow::Result<Vec<_>>>()?))
}

/// A study's main claims, with a column for each node count and rate.
pub(super) fn by_case(edition: &Edition) -> anyhow::Result<String> {
    let cases = edition.points().cases();
    let main = MAIN.iter().filter(|one| one.0 == edition.study.name);
    let rows = main.map(|&(_, id, quantity, ..)| {
        let judged = claim(edition, id)?.cases();
        let cells = cases.iter().map(|case| {
            let own = judged.iter().find(|one| one.0 == *case);
            own.map_or(String::new(), |(_, claim)| verdict(claim))
        });
        Ok([quantity.to_owned()].into_iter().chain(cells).collect())
    });
    let names = cases.iter().map(Case::to_string);
    let header = Vec::from_iter(["Claim on".to_owned()].into_iter().chain(names));
    Ok(table(&header, rows.collect::<anyhow::Result<Vec<_>>>()?))
}

/// Each prediction of ours that fails on some radio, in full, and the ids of our other claims that
/// are not known to hold.
pub(super) fn of_ours(editions: &[Edition]) -> String {
    let (mut rows, mut open, mut explored) = (Vec::new(), Vec::new(), Vec::new());
    for study in editions.chunk_by(|a, b| a.study.name == b.study.name) {
        for claim in study[0].section.claims.iter().filter(|one| one.is_ours()) {
            let name = format!("`{}/{}`", study[0].study.name, claim.id);
            let failed = study.iter().find_map(|edition| {
                let own = edition.claim(&claim.id)?;
                let check = own.least_favourable()?;
                let radio = edition.radio.filter(|&radio| Some(radio) != study[0].radio);
                let radio = radio.map(|radio| format!("On {}: ", radio_name(radio)));
                (own.verdict == Verdict::DoesNotHold)
                    .then(|| radio.unwrap_or_default() + &check.sentence)
            });
            match (claim.is_exploratory, failed) {
                (false, Some(found)) => rows.push(vec![name, claim.statement.clone(), found]),
                (true, Some(_)) => explored.push(name),
                (false, None) if claim.standing() != Standing::Final(Verdict::Holds) => {
                    open.push(name);
                }
                _ => {}
            }
        }
    }
    let mut text = table(&["Claim", "We predicted", "It does not hold"], rows);
    for (words, names) in [
        ("These predictions are undecided", open),
        (
            "These exploratory claims fail, at least at one size or on one radio",
            explored,
        ),
    ] {
        if !names.is_empty() {
            text += &format!("\n\n{words}: {}.", listed(&names));
        }
    }
    text
}
