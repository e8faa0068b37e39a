mod causes;
mod models;

use super::*;
use crate::campaign::{Build, Grid, Run};
use crate::report::case::Case;
use crate::report::terms::{Axis, Measure, setting};
use crate::report::verdict::Verdict::{self, DoesNotHold, Holds, Inconclusive};
use crate::scenario::values::Radio;
use models::{AS_CLAIMED, WRONG, analysis, by_jitter, congestion, number, windows};
use rand::Rng;
use std::collections::BTreeMap;

type Model = fn(&Point, &str) -> f64;

const fn on(radio: Radio, scale: Scale) -> Setup {
    Setup { scale, radio }
}

const FULL: Setup = on(Radio::Wavelan, Scale::Full);
const QUICK: Setup = on(Radio::Wifi, Scale::Quick);

/// A study at full scale whose runs give what `model` says, with a little noise of their own.
fn points(study: &Study, runs: u32, model: Model) -> Vec<Point> {
    points_for(FULL, study, runs, model)
}

fn points_for(setup: Setup, study: &Study, runs: u32, model: Model) -> Vec<Point> {
    let campaign = campaign(&[study], setup).unwrap();
    let point = |(index, mut point): (u64, Point)| {
        for run in 1..=runs {
            let noise = crate::random::stream(index, &[run.into()]).random_range(1.0..1.0001);
            let is_random =
                Axis::Gap.place(&point).is_some() && setting(&point, "jitter") != "uniform:100ms";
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
                "kind": "simulate", "settings": {}, "inputs": {}, "run": run, "build": Build::this(),
                "command": "", "seconds": 0, "measures": measures, "warnings": [],
            });
            point.runs.push(serde_json::from_value::<Run>(job).unwrap());
        }
        point
    };
    (0..).zip(campaign.points()).map(point).collect()
}

fn verdicts(study: &Study, points: &[Point]) -> BTreeMap<String, Verdict> {
    let claims = (study.claims)(&Selection::of(points)).into_iter();
    claims.map(|claim| (claim.id, claim.verdict)).collect()
}

fn claim(study: &Study, points: &[Point], id: &str) -> Claim {
    let mut claims = (study.claims)(&Selection::of(points)).into_iter();
    claims.find(|claim| claim.id == id).unwrap()
}

#[test]
fn every_claim_holds_on_the_papers_results_and_fails_on_wrong_ones() {
    let mut surprises = Vec::new();
    for ((study, right), wrong) in STUDIES.iter().zip(AS_CLAIMED).zip(WRONG) {
        for (model, expected) in [(right, Holds), (wrong, DoesNotHold)] {
            let mut others = verdicts(study, &points(study, 3, model));
            // These predictions go against `no-room-harms` and against the paper on SACA.
            let is_contrary = |id: &str| ["no-room-no-harm", "fast-broadcasts"].contains(&id);
            others.retain(|id, verdict| (*verdict == expected) == is_contrary(id));
            surprises.extend(
                others
                    .into_iter()
                    .map(|other| (study.name, expected, other)),
            );
        }
    }
    assert!(surprises.is_empty(), "{surprises:?}");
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
        let message = campaign(&[&study], QUICK).unwrap_err().to_string();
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
    let mut known = Vec::new();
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
    // The stored runs are older than this measure.
    known.push("collisions_addressed".to_owned());
    for measure in Measure::ALL {
        let is_stored = stored.points.iter().any(|one| one.mean(*measure).is_some());
        assert!(
            is_stored || known.contains(&measure.to_string()),
            "{measure}"
        );
    }
}

#[test]
fn a_scale_changes_only_what_its_study_has() {
    let file = "runs = 5 # five\n[[grid]]\nname = 'a'\nvary = { nodes = [1, 2] }\n";
    let apply = |changes| QUICK.apply(&format!("[s.quick]\n{changes}"), "s", file);
    assert_eq!(
        apply("grid.a.vary.nodes = [3]\nruns = 10").unwrap(),
        "runs = 10 # five\n[[grid]]\nname = 'a'\nvary = { nodes = [3] }\n"
    );
    let message = apply("vary.nodes = [3]").unwrap_err().to_string();
    assert_eq!(message, "scales.toml:2: s.toml has no vary.nodes");
    let layers = Vec::from_iter(setups().flat_map(Setup::layers));
    for (study, tables) in scale::SCALES.parse::<toml::Table>().unwrap() {
        assert!(STUDIES.iter().any(|known| known.name == study), "{study}");
        let mut tables = tables.as_table().unwrap().keys();
        assert!(tables.all(|table| layers.contains(table)), "{study}");
    }
}

fn setups() -> impl Iterator<Item = Setup> {
    let scales = [Scale::Quick, Scale::Standard, Scale::Full];
    (scales.into_iter())
        .flat_map(|scale| [Radio::Wavelan, Radio::Wifi].map(|radio| on(radio, scale)))
}

#[test]
fn what_is_left_out_takes_its_comments_with_it() {
    let file = "runs = 5\n# Why\nscenario.rts = true\n\n# A\n[[grid]]\nname = 'a'\n\n[[grid]]\nname = 'b'\n";
    let changes =
        "[s.wifi]\nwithout = ['scenario.rts', 'grid.a']\nruns = 1\n[s.quick-wifi]\nruns = 2";
    let changed = QUICK.apply(changes, "s", file).unwrap();
    assert_eq!(changed, "runs = 2\n\n[[grid]]\nname = 'b'\n");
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
        let mut stored = serde_json::json!(point.settings);
        stored["settings"]["flows"] = "5".into();
        point.settings = serde_json::from_value(stored).unwrap();
        point
    }));
    assert_eq!(verdict(&wider, "window-collisions"), Inconclusive);
}

#[test]
fn compensated_jitter_is_shown_only_beside_rivals_that_replace_too() {
    // Replacing halves every measure, and compensation adds nothing to that.
    let by_replacing: Model = |point, _| match setting(point, "replace") {
        "true" => 0.4,
        _ => by_jitter(point, "compensated 0.5") * 0.8,
    };
    for study in &STUDIES[1..=3] {
        let points = points(study, 3, by_replacing);
        let all = Selection::of(&points);
        let mut ours = Vec::from_iter((study.findings)(&all).into_iter().flatten());
        ours.retain(|sentence| sentence.contains("compensated"));
        assert!(!ours.is_empty(), "{}", study.name);
        for sentence in ours {
            assert!(!sentence.contains("50%"), "{sentence}");
        }
        let main = &(study.figures)(&all)[0];
        for panel in &main.panels {
            let has_ours = (panel.series.iter()).any(|one| one.label.starts_with("compensated"));
            assert_eq!(has_ours, panel.title.contains("replace"), "{}", study.name);
        }
    }
}

#[test]
fn a_finding_gives_the_delivery_and_marks_a_jam() {
    let study = &STUDIES[2];
    let points = points(study, 3, windows);
    let first = (study.findings)(&Selection::of(&points))[0]
        .clone()
        .unwrap();
    assert!(
        first.ends_with(
            "The first delivers 85.0% of the packets and the second 45.0%, so the second is jammed."
        ),
        "{first}"
    );
}

#[test]
fn each_rate_and_size_has_its_own_verdict_and_a_jam_is_marked() {
    let study = &STUDIES[2];
    // Window jitter loses its lead only at 1 Mb/s among 150 nodes.
    let model: Model = |point, measure| match Case::of(point).to_string().as_str() {
        "150 nodes at 1 Mb/s" => by_jitter(point, "window 0.5") * 0.4,
        _ => windows(point, measure),
    };
    let points = points(study, 3, model);
    let dense = claim(study, &points, "dense-delivery");
    assert_eq!(dense.verdict, DoesNotHold);
    assert_eq!(
        dense.differing_cases(),
        [
            "does not hold: 150 nodes at 1 Mb/s",
            "holds: 150 nodes at 2 Mb/s and 200 nodes at 2 Mb/s"
        ]
    );
    assert_eq!(
        dense.cases_as_json()[0],
        serde_json::json!({
            "nodes": 150, "broadcast_mbps": 1.0, "jammed": true,
            "verdict": "does-not-hold", "standing": "does not hold",
        })
    );
    let check = dense.deciding().unwrap();
    assert!(
        check
            .sentence
            .starts_with("Among 150 nodes at 1 Mb/s, the delivery")
    );
    assert!(check.remark.ends_with("20% to 40% delivered, jammed"));
    assert!(dense.cause().unwrap().starts_with("The floods jam"));

    let all = Selection::of(&points);
    let fast = &(study.figures)(&all)[1].panels[1];
    let jams = |label: &str| {
        let series = fast.series.iter().find(|one| one.label.starts_with(label));
        Vec::from_iter(series.unwrap().points.iter().map(|mark| mark.is_jammed()))
    };
    assert_eq!(jams("uniform"), [false, false, true, true]);
    assert_eq!(jams("window"), [false; 4]);
    let means = (study.means)(&all).unwrap();
    assert!(means.rows[0][4].ends_with("jammed"));
}

#[test]
fn a_prediction_is_judged_only_on_the_runs_that_it_was_made_for() {
    let predicted = |setup, study: usize| {
        let points = points_for(setup, &STUDIES[study], 0, analysis);
        let claims = (STUDIES[study].claims)(&Selection::of(&points)).into_iter();
        claims
            .filter(|one| one.is_ours() && !one.is_exploratory)
            .count()
    };
    assert_eq!([2, 4, 5].map(|study| predicted(FULL, study)), [4, 2, 3]);
    for setup in [
        on(Radio::Wifi, Scale::Standard),
        on(Radio::Wavelan, Scale::Quick),
    ] {
        assert_eq!([2, 4, 5].map(|study| predicted(setup, study)), [0, 1, 0]);
    }
}

#[test]
fn the_runs_at_a_set_rate_leave_sacas_other_verdicts_alone() {
    let study = &STUDIES[4];
    let model: Model = |point, measure| match Case::of(point).rate {
        Some(_) => 0.1,
        None => congestion(point, measure),
    };
    let judged = verdicts(study, &points(study, 3, model));
    assert_eq!(
        [judged["delivery"], judged["delivery-2mbps"]],
        [Holds, DoesNotHold]
    );
    assert!(!judged.contains_key("delivery-steady-2mbps"));
}

#[test]
fn every_figure_finds_its_settings_and_every_claim_its_figure() {
    for (study, model) in STUDIES.iter().zip(AS_CLAIMED) {
        let points = points(study, 1, model);
        let all = Selection::of(&points);
        let figures = (study.figures)(&all);
        for claim in (study.claims)(&all) {
            let has_figure = figures.iter().any(|figure| figure.name == claim.figure);
            assert!(has_figure || claim.id == "buffers", "{}", claim.id);
        }
        for figure in figures {
            for panel in &figure.panels {
                let curves = panel.series.iter().filter(|s| !s.line.is_empty());
                assert!(
                    curves.count() >= 2,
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
fn a_study_does_not_caution_that_a_protocol_has_its_own_metric() {
    for study in [&STUDIES[4], &STUDIES[8]] {
        let mut campaign = campaign(&[study], FULL).unwrap();
        assert_eq!(campaign.cautions(), [""; 0]);
        campaign.study = None;
        assert!(campaign.cautions()[0].contains("also changes metric"));
    }
}

#[test]
fn the_scales_grow_and_each_runs_on_its_radio() {
    for study in &STUDIES {
        let cost = |setup: Setup| {
            let campaign = campaign(&[study], setup).unwrap();
            let cells = campaign.grids.iter().flat_map(|grid| &grid.cells);
            let mut radios = cells.filter_map(|cell| cell.settings.flags()?.radio.0);
            let own = (study.name == "sensors").then_some(Radio::LrWpan);
            assert!(radios.all(|radio| radio == own.unwrap_or(setup.radio)));
            assert!(
                campaign
                    .source
                    .contains(&format!("at {} scale", setup.scale.name()))
            );
            campaign.cost()
        };
        let costs = Vec::from_iter(setups().map(cost));
        for radio in [0, 1] {
            let [quick, standard, full] = [0, 2, 4].map(|scale| costs[scale + radio]);
            assert!(
                quick < full && standard <= full,
                "{}: {costs:?}",
                study.name
            );
        }
    }
}

#[test]
fn the_papers_size_on_their_radio_is_their_setting_and_fits_ten_hours() {
    let saca = campaign(&[&STUDIES[4]], FULL).unwrap();
    let cells = saca.grids.iter().flat_map(|grid| &grid.cells);
    for settings in cells.map(|cell| &cell.settings) {
        let flags = settings.flags().unwrap();
        assert_eq!((flags.duration.as_secs(), flags.static_arp), (1000, false));
        let mut attributes = settings
            .spelled()
            .keys()
            .filter(|key| key.starts_with("set."));
        assert!(attributes.all(|key| key.ends_with("BasicRate")));
    }
    let in_ns2 = |grid: &Grid| {
        let flags = grid.cells.iter().filter_map(|cell| cell.settings.flags());
        grid.runs as usize * flags.filter(|flags| flags.protocol.runs_in_ns2()).count()
    };
    assert_eq!(saca.grids.iter().map(in_ns2).sum::<usize>(), 220);
    let of_the_papers = STUDIES.iter().filter(|study| study.name != "league");
    let hours = campaign(&Vec::from_iter(of_the_papers), FULL)
        .unwrap()
        .cost()
        / 3600.0;
    assert!((9.0..10.0).contains(&hours), "{hours}");
}

#[test]
fn collisions_are_judged_as_the_radio_of_the_papers_counts_them() {
    let only_addressed: Model = |point, measure| match measure {
        "collisions" => 1.0 / windows(point, measure),
        _ => windows(point, measure),
    };
    for (radio, expected) in [(Radio::Wavelan, Holds), (Radio::Wifi, DoesNotHold)] {
        let points = points_for(on(radio, Scale::Full), &STUDIES[2], 3, only_addressed);
        assert_eq!(
            verdicts(&STUDIES[2], &points)["window-collisions"],
            expected
        );
    }
}

#[test]
fn aodv_under_bursts_is_judged_again_as_deaf_where_that_is_run() {
    let study = &STUDIES[4];
    let collapsing: Model = |point, _| match (setting(point, "protocol"), setting(point, "traffic"))
    {
        ("ns2-aodv-deaf", "expoo") => 0.2,
        ("ns2-aodv-deaf", _) => 0.4,
        _ => 0.7,
    };
    let [wavelan, wifi] = [Radio::Wavelan, Radio::Wifi]
        .map(|radio| points_for(on(radio, Scale::Full), study, 5, collapsing));
    let judged = verdicts(study, &wavelan);
    assert_eq!(
        [judged["aodv-delivery"], judged["aodv-delivery-deaf"]],
        [DoesNotHold, Holds]
    );
    assert!(!judged.contains_key("dsr-delivery-deaf"));
    assert!(!verdicts(study, &wifi).contains_key("aodv-delivery-deaf"));
}

#[test]
fn a_verdict_says_how_much_of_its_study_it_rests_on() {
    let study = &STUDIES[4];
    let standing = |keep: fn(&Point) -> usize| {
        let mut points = points(study, 5, congestion);
        for point in &mut points {
            point.runs.truncate(keep(point));
            point.missing = 5 - point.runs.len();
        }
        claim(study, &points, "delay-under-dsr")
            .standing()
            .to_string()
    };
    assert_eq!(standing(|_| 5), "holds");
    assert_eq!(standing(|_| 0), "not run yet");
    assert_eq!(
        standing(|_| 2),
        "inconclusive so far, on 60 of its 150 runs"
    );
    assert_eq!(
        standing(|point| if setting(point, "pause") == "40s" {
            3
        } else {
            0
        }),
        "holds so far, on 18 of its 150 runs"
    );
    // Runs with no partner decide nothing.
    assert_eq!(
        standing(|point| if setting(point, "protocol") == "saca" {
            5
        } else {
            0
        }),
        "not run yet"
    );
    let one_pause = points_for(on(Radio::Wifi, Scale::Quick), study, 3, congestion);
    let steady = claim(study, &one_pause, "delivery-steady").standing();
    assert_eq!(steady.to_string(), "not judged at this scale");
}
