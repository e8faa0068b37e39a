use super::*;
use crate::campaign::{Build, Run, Settings};
use crate::report::terms::{Measure, setting};
use crate::report::verdict::Verdict::{self, DoesNotHold, Holds, Inconclusive};
use rand::Rng;
use std::collections::BTreeMap;

type Model = fn(&Point, &str) -> f64;

/// A study at full scale whose runs give what `model` says, with a little noise of their own.
fn points(study: &Study, runs: u32, model: Model) -> Vec<Point> {
    let campaign = campaign(&[study], Scale::Full).unwrap();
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
            let measures: BTreeMap<_, _> = Measure::ALL
                .iter()
                .map(|key| (key.name(), value(key.name())))
                .collect();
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
        "inversion" if setting(point, "jitter").starts_with("window") => {
            0.002 * number(point, "better").powi(2)
        }
        "inversion" => number(point, "better") * by_jitter(point, "uniform 0.05 compensated 0"),
        "quality-inversion" => by_jitter(point, "uniform 0.5 adaptive 0.3 bounded 0.1"),
        _ => by_jitter(point, "uniform 0.4 window 0.6"),
    }
}

fn graphs(point: &Point, measure: &str) -> f64 {
    let nodes = number(point, "nodes");
    let is_adaptive = setting(point, "jitter").starts_with("adaptive");
    match measure {
        "collisions" => by_jitter(point, "uniform 2") * nodes,
        "optimality" if setting(point, "mode") == "shortest-path" => 1.0,
        "optimality" if setting(point, "metric") == "hops" => {
            by_jitter(point, "uniform 0.4 window 0.7")
        }
        "optimality" => by_jitter(point, "uniform 0.4 window 0.5 adaptive 0.6"),
        "delay_s" | "best_delay_s" if is_adaptive => 1.0 + 100.0 / nodes,
        "delay_s" => 1.0,
        "best_delay_s" => 3.0,
        _ => by_jitter(point, "uniform 4 window 3 adaptive 2"),
    }
}

fn windows(point: &Point, measure: &str) -> f64 {
    let nodes = number(point, "nodes");
    match (measure, setting(point, "mode")) {
        ("delivery_ratio", _) => by_jitter(point, "none 0.5 uniform 0.6"),
        ("discovery_delay_s", "shortest-delay") => by_jitter(point, "window 2"),
        ("discovery_delay_s", _) if nodes == 50.0 => by_jitter(
            point,
            "uniform:100 2 window:50 3 uniform:200 4 window:100 5",
        ),
        ("collisions", "shortest-delay") => by_jitter(point, "none 3 window 1.1"),
        _ => by_jitter(point, "none 3.3 uniform 3 window 2") * nodes / 100.0,
    }
}

fn qualities(point: &Point, measure: &str) -> f64 {
    match measure {
        "path_quality" => by_jitter(point, "bounded 2") * number(point, "nodes"),
        "discovery_delay_s" => by_jitter(point, "adaptive 2"),
        _ => by_jitter(point, "adaptive 1.05 bounded 1.1 compensated 2"),
    }
}

fn congestion(point: &Point, measure: &str) -> f64 {
    let [delivery, overhead, delay] = match (setting(point, "protocol"), setting(point, "metric")) {
        ("aodv", _) if setting(point, "traffic") != "cbr" => [0.4, 0.05, 0.5],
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
            "delay_s" => number(p, "nodes") * by_jitter(p, "adaptive 0.5"),
            "optimality" if setting(p, "mode") == "shortest-path" => by_jitter(p, "window 0.5"),
            "best_delay_s" => number(p, "nodes") * by_jitter(p, "adaptive 2"),
            _ => 1.0 / graphs(p, m),
        },
        |p, m| windows(p, m).powi(-5),
        |p, m| by_jitter(p, "bounded 0.5") / qualities(p, m),
        |p, m| if setting(p, "pause") == "10s" { 0.05 } else { 0.1 } / congestion(p, m),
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
fn a_claim_fails_where_any_part_of_what_the_paper_said_does() {
    let cases: [(usize, &str, Model); 4] = [
        // The formulas are right, and the routers are not.
        (0, "buffers", |p, m| {
            if m == "sampled" { 0.4 } else { analysis(p, m) }
        }),
        (0, "compensated-never", |p, m| {
            match (m, setting(p, "better"), setting(p, "worse")) {
                ("sampled", "2", "3") => 0.001,
                _ => analysis(p, m),
            }
        }),
        // Half of uniform jitter's packets are saved, but a fifth of window jitter's.
        (1, "adaptive-saving", |p, _| {
            by_jitter(p, "uniform 4 window 2.5 adaptive 2")
        }),
        // Every jitter's delay falls.
        (1, "adaptive-delay-falls", |p, _| 1.0 / number(p, "nodes")),
    ];
    for (study, id, model) in cases {
        let study = &STUDIES[study];
        assert_eq!(
            verdicts(study, &points(study, 3, model))[id],
            DoesNotHold,
            "{id}"
        );
    }
}

#[test]
fn a_selection_that_misses_its_setting_is_an_error() {
    for (right, wrong, cause) in [
        ("500ms..1s", "50ms..1s", "lacks a setting"),
        ("[vary]", "[vary]\nlossy = [false, true]", "several"),
    ] {
        let file = STUDIES[1].file.replace(right, wrong).leak();
        let study = Study { file, ..STUDIES[1] };
        let message = campaign(&[&study], Scale::Quick).unwrap_err().to_string();
        assert!(
            message.contains("'window-collisions'") && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
fn every_measure_is_one_that_a_kind_of_run_gives() {
    let stored = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/sweep/format-1");
    let stored = Results::load(stored.as_ref()).unwrap();
    let mut known: Vec<_> = (stored.runs().flat_map(|run| run.measures.keys().cloned())).collect();
    let mut flood = crate::graph::Config::default();
    (flood.nodes, flood.graphs, flood.floods) = (2, 1, 1);
    known.extend(
        crate::graph::flood(&flood)
            .unwrap()
            .measures()
            .map(|(name, _)| name.to_owned()),
    );
    let trial = serde_json::json!(crate::analysis::trials::run(&Default::default()).unwrap());
    known.extend(trial.as_object().unwrap().keys().cloned());
    for measure in Measure::ALL {
        assert!(known.contains(&measure.to_string()), "{measure}");
    }
}

#[test]
fn a_scale_changes_only_what_its_study_has() {
    let file = "runs = 5 # five\n[[grid]]\nname = 'a'\nvary = { nodes = [1, 2] }\n";
    let apply = |changes| Scale::Quick.apply(&format!("[s.quick]\n{changes}"), "s", file);
    assert_eq!(
        apply("grid.a.vary.nodes = [3]\nruns = 10").unwrap(),
        "runs = 10 # five\n[[grid]]\nname = 'a'\nvary = { nodes = [3] }\n"
    );
    let message = apply("vary.nodes = [3]").unwrap_err().to_string();
    assert_eq!(message, "scales.toml:2: s.toml has no vary.nodes");
    for (study, scales) in scale::SCALES.parse::<toml::Table>().unwrap() {
        assert!(STUDIES.iter().any(|known| known.name == study), "{study}");
        let mut scales = scales.as_table().unwrap().keys();
        assert!(
            scales.all(|scale| scale == "quick" || scale == "standard"),
            "{study}"
        );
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
    let is_dense = |point: &Point| number(point, "nodes") >= 150.0;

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
        let file = study.file(Scale::Standard).unwrap();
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
