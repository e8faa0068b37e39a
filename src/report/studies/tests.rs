use super::*;
use crate::campaign::{Build, Run, Settings};
use crate::report::selection::setting;
use crate::report::verdict::Verdict::{self, DoesNotHold, Holds, Inconclusive};
use rand::Rng;
use std::collections::BTreeMap;

type Model = fn(&Point, &str) -> f64;

const MEASURES: [&str; 14] = [
    "collisions",
    "control_packets",
    "rreq",
    "rrep",
    "optimality",
    "path_hops",
    "path_quality",
    "delivery_ratio",
    "delay_s",
    "best_delay_s",
    "discovery_delay_s",
    "overhead_bytes",
    "overhead_packets",
    "exact",
];

/// A study at standard scale whose runs give what `model` says, with a little noise of their own.
fn points(study: &Study, runs: u32, model: Model) -> Vec<Point> {
    let campaign = campaign(&[study], Scale::Standard).unwrap();
    let cells = campaign.grids.iter().flat_map(|grid| &grid.cells);
    let point = |(index, settings): (u64, &Settings)| {
        let mut point = Point {
            settings: settings.clone(),
            ..Point::default()
        };
        for run in 1..=runs {
            let noise = crate::random::stream(index, &[run.into()]).random_range(1.0..1.0001);
            let is_random =
                point.settings.contains_key("gap") && setting(&point, "jitter") != "uniform:100ms";
            let value = |key| {
                model(&point, key)
                    * if key != "exact" || is_random {
                        noise
                    } else {
                        1.0
                    }
            };
            let measures: BTreeMap<_, _> = MEASURES.iter().map(|&key| (key, value(key))).collect();
            let job = serde_json::json!({
                "kind": "", "settings": {}, "inputs": {}, "run": run, "build": Build::this(),
                "command": "", "seconds": 0, "measures": measures, "warnings": [],
            });
            point.runs.push(serde_json::from_value::<Run>(job).unwrap());
        }
        point
    };
    (0..)
        .zip(cells.map(|cell| &cell.settings))
        .map(point)
        .collect()
}

fn verdicts(study: &Study, points: &[Point]) -> BTreeMap<&'static str, Verdict> {
    let claims = (study.claims)(&Selection::of(points));
    claims
        .iter()
        .map(|claim| (claim.id, claim.verdict))
        .collect()
}

fn number(point: &Point, name: &str) -> f64 {
    setting(point, name).parse().unwrap()
}

/// The value for the point's kind of jitter, from a list such as `uniform 2 window 1`; else 1.
fn by_jitter(point: &Point, list: &str) -> f64 {
    let words: Vec<_> = list.split(' ').collect();
    let own = words
        .chunks(2)
        .find(|pair| setting(point, "jitter").starts_with(pair[0]));
    own.map_or(1.0, |pair| pair[1].parse().unwrap())
}

fn analysis(point: &Point, _: &str) -> f64 {
    match setting(point, "quantity") {
        "inversion" => {
            number(point, "better") * by_jitter(point, "uniform 0.05 window 0.01 compensated 0")
        }
        "quality-inversion" => by_jitter(point, "uniform 0.5 adaptive 0.3 bounded 0.1"),
        _ => by_jitter(point, "uniform 0.4 window 0.6"),
    }
}

fn graphs(point: &Point, measure: &str) -> f64 {
    match measure {
        "collisions" => by_jitter(point, "uniform 2"),
        "optimality" => by_jitter(point, "uniform 0.4 window 0.5 adaptive 0.6"),
        "delay_s" => 100.0 / number(point, "nodes"),
        "best_delay_s" => 100.0 / number(point, "nodes") + by_jitter(point, "adaptive 0.2"),
        _ => by_jitter(point, "uniform 4 window 3 adaptive 2"),
    }
}

fn windows(point: &Point, measure: &str) -> f64 {
    match (measure, setting(point, "mode")) {
        ("delivery_ratio", _) => by_jitter(point, "none 0.5 uniform 0.6"),
        ("discovery_delay_s", "shortest-delay") => by_jitter(point, "window 2"),
        _ => by_jitter(point, "none 3.3 uniform 3 window 2"),
    }
}

fn qualities(point: &Point, measure: &str) -> f64 {
    match measure {
        "path_quality" => by_jitter(point, "bounded 2") * number(point, "nodes"),
        "discovery_delay_s" => by_jitter(point, "adaptive 2"),
        _ => by_jitter(point, "compensated 2"),
    }
}

fn congestion(point: &Point, measure: &str) -> f64 {
    let [delivery, overhead, delay] = match (setting(point, "protocol"), setting(point, "metric")) {
        ("saca", "hops") | ("aodv", _) => [0.4, 0.5, 0.5],
        ("saca", _) => [0.85, 0.12, 1.5],
        _ => [0.55, 0.3, 3.0],
    };
    match measure {
        "delivery_ratio" => delivery,
        "overhead_bytes" => overhead,
        _ => delay,
    }
}

/// Results as the papers describe them, in the order of the studies.
const AS_CLAIMED: [Model; 5] = [analysis, graphs, windows, qualities, congestion];

#[test]
fn every_claim_holds_on_the_papers_results_and_fails_on_wrong_ones() {
    // Turns each ordering round, widens each likeness, and lets Jm and the node count matter.
    const WRONG: [Model; 5] = [
        |p, m| by_jitter(p, "uniform:1s 2") / (0.1 + analysis(p, m)),
        |p, m| match m {
            "collisions" => by_jitter(p, "window 2 adaptive 4"),
            "delay_s" => number(p, "nodes"),
            "best_delay_s" => number(p, "nodes") * by_jitter(p, "adaptive 2"),
            _ => 1.0 / graphs(p, m),
        },
        |p, m| windows(p, m).powi(-5),
        |p, m| by_jitter(p, "bounded 0.5") / qualities(p, m),
        |p, m| 0.1 / congestion(p, m),
    ];
    for ((study, right), wrong) in STUDIES.iter().zip(AS_CLAIMED).zip(WRONG) {
        for (model, expected) in [(right, Holds), (wrong, DoesNotHold)] {
            let mut others = verdicts(study, &points(study, 3, model));
            others.retain(|_, verdict| *verdict != expected);
            assert!(others.is_empty(), "{}: {others:?}", study.name);
        }
    }
}

#[test]
fn two_runs_or_none_decide_no_claim_of_a_simulation() {
    for (study, model) in STUDIES.iter().zip(AS_CLAIMED).skip(1) {
        for points in [points(study, 2, model), Vec::new()] {
            for (id, verdict) in verdicts(study, &points) {
                assert_eq!(verdict, Inconclusive, "{} {id}", study.name);
            }
        }
    }
}

#[test]
fn rivals_are_compared_on_the_same_networks_or_not_at_all() {
    let study = &STUDIES[2];
    let whole = points(study, 3, windows);
    let verdict = |points: &[Point], id| verdicts(study, points)[id];
    let is_dense = |point: &Point| setting(point, "nodes") == "150";

    let mut lacking = whole.clone();
    lacking.retain(|point| !(is_dense(point) && setting(point, "jitter") == "window:50ms..100ms"));
    assert_eq!(verdict(&lacking, "window-collisions"), Inconclusive);

    let mut sparse = whole.clone();
    sparse.retain(|point| !is_dense(point));
    assert_eq!(verdict(&sparse, "window-collisions"), Holds);
    assert_eq!(verdict(&sparse, "dense-delivery"), Inconclusive);

    // A user's copy that varies one more setting leaves it open which runs the claim means.
    let mut wider = whole.clone();
    wider.extend(whole.into_iter().map(|mut point| {
        point.settings.insert("flows".to_owned(), "5".to_owned());
        point
    }));
    assert_eq!(verdict(&wider, "window-collisions"), Inconclusive);
}

#[test]
fn every_figure_finds_its_settings() {
    for (study, model) in STUDIES.iter().zip(AS_CLAIMED) {
        let points = points(study, 1, model);
        for figure in (study.figures)(&Selection::of(&points)) {
            for panel in &figure.panels {
                let curves = panel.series.iter().filter(|s| !s.line.is_empty());
                assert!(
                    curves.count() >= 3,
                    "{} {} {}",
                    study.name,
                    figure.name,
                    panel.title
                );
            }
        }
    }
}

#[test]
fn the_scales_grow_and_print_as_plain_files() {
    for study in &STUDIES {
        let scales = [Scale::Quick, Scale::Standard, Scale::Full];
        let costs = scales.map(|scale| campaign(&[study], scale).unwrap().cost());
        assert!(
            costs.is_sorted() && costs[0] < costs[2],
            "{}: {costs:?}",
            study.name
        );
        let file = study.file(Scale::Standard);
        assert!(
            file.contains("at standard scale") && !file.contains("quick"),
            "{file}"
        );
    }
    let durations = [Scale::Standard, Scale::Full].map(|scale| {
        let campaign = campaign(&[&STUDIES[4]], scale).unwrap();
        (
            campaign.grids[0].cells[0].settings["duration"].clone(),
            campaign.grids[0].runs,
        )
    });
    assert_eq!(durations, [("200s".to_owned(), 3), ("1000s".to_owned(), 5)]);
}
