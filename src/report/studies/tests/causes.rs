//! Which cause a failed claim is given.

use super::*;

#[test]
fn every_cause_can_be_tested_on_some_radio() {
    for study in &STUDIES {
        let mut is_testable = BTreeMap::new();
        for radio in [Radio::Wavelan, Radio::Wifi] {
            let points = points_for(on(radio, Scale::Full), study, 0, analysis);
            let claims = (study.claims)(&Selection::of(&points));
            let checks = claims.iter().flat_map(|claim| &claim.checks);
            for cause in checks.flat_map(|check| &check.causes) {
                *is_testable.entry(cause.explanation).or_insert(false) |=
                    cause.evidence.iter().all(|check| check.lack.is_none());
            }
        }
        is_testable.retain(|_, is_testable| !*is_testable);
        assert!(is_testable.is_empty(), "{is_testable:?}");
    }
}

#[test]
fn the_metric_is_blamed_only_once_hop_count_has_met_the_claim() {
    let study = &STUDIES[4];
    let cause = |model: Model, done: usize| {
        let mut points = points(study, 3, model);
        for point in points.iter_mut().filter(|p| setting(p, "metric") == "hops") {
            point.runs.truncate(done);
            point.missing = 3 - done;
        }
        claim(study, &points, "delivery").cause().unwrap()
    };
    let harmful: Model = |point, measure| match (measure, setting(point, "metric")) {
        ("delivery_ratio", "hops") => 0.9,
        ("path_hops", "hops") => 0.5,
        _ => 0.6,
    };
    let both_fail: Model = |point, measure| match (measure, setting(point, "metric")) {
        ("delivery_ratio", "hops") => 0.7,
        ("path_hops", "hops") => 0.5,
        _ => 0.6,
    };
    assert!(cause(harmful, 3).starts_with("SACA's metric itself"));
    assert!(cause(harmful, 0).ends_with("are not done yet."));
    assert_eq!(cause(both_fail, 3), "The cause is not known.");
}

#[test]
fn only_on_wi_fi_is_the_queue_blamed_for_a_short_delay() {
    let capped: Model = |point, measure| match (measure, setting(point, "rate")) {
        ("delivery_ratio", "25kbps") => 0.7,
        ("delivery_ratio", _) => 0.9,
        _ => 0.5,
    };
    let [wifi, wavelan] = [Radio::Wifi, Radio::Wavelan].map(|radio| {
        let points = points_for(on(radio, Scale::Standard), &STUDIES[4], 3, capped);
        claim(&STUDIES[4], &points, "delay").cause().unwrap()
    });
    assert!(wifi.contains("queued for 500 ms"), "{wifi}");
    assert_eq!(wavelan, "The cause is not known.");
}

fn cause(study: usize, model: Model, id: &str) -> String {
    let study = &STUDIES[study];
    claim(study, &points(study, 3, model), id).cause().unwrap()
}

#[test]
fn the_metric_is_blamed_for_a_small_lead_only_if_hop_count_leads_enough() {
    fn model(point: &Point, measure: &str, by_hops: f64) -> f64 {
        match (
            measure,
            setting(point, "protocol"),
            setting(point, "metric"),
        ) {
            ("delivery_ratio", "saca", "hops") => by_hops,
            ("path_hops", "saca", "hops") => 0.1,
            (_, "saca", _) => 0.6,
            _ => 0.5,
        }
    }
    for id in ["delivery-over-dsr", "delivery-over-aodv-2mbps"] {
        assert!(cause(4, |p, m| model(p, m, 0.9), id).starts_with("SACA's metric itself"));
        assert_eq!(
            cause(4, |p, m| model(p, m, 0.65), id),
            "The cause is not known."
        );
    }
}

#[test]
fn the_pace_of_advertisements_is_judged_on_the_traffic_that_was_run() {
    let chatty: Model = |_, measure| match measure {
        "control_packets" => 1e6,
        _ => 0.5,
    };
    assert!(cause(4, chatty, "overhead-2mbps").contains("triggers an advertisement"));
}

#[test]
fn deafness_is_blamed_for_what_it_does_to_exponential_bursts() {
    let model: Model = |point, _| match (setting(point, "protocol"), setting(point, "traffic")) {
        ("ns2-aodv-deaf", "expoo") => 0.2,
        _ => 0.7,
    };
    assert!(cause(4, model, "aodv-delivery").contains("Once it is deaf"));
}

#[test]
fn more_hops_are_not_taken_for_longer_routes_where_the_rivals_lose_more() {
    let all_higher: Model = |point, _| match setting(point, "jitter").starts_with("window") {
        true => 0.9,
        false => 0.6,
    };
    assert!(cause(2, all_higher, "path-routes").starts_with("Hops count only"));
}

#[test]
fn long_suppressed_routes_are_blamed_on_the_load_only_where_packets_are_lost() {
    fn model(point: &Point, measure: &str, delivery: f64) -> f64 {
        match (measure, setting(point, "suppress")) {
            ("delivery_ratio", _) => delivery,
            (_, "0") => 0.7,
            _ => 0.8,
        }
    }
    let study = STUDIES
        .iter()
        .position(|one| one.name == "suppression")
        .unwrap();
    assert!(
        cause(study, |p, m| model(p, m, 0.3), "routes-near-best")
            .starts_with("The floods overload")
    );
    assert_eq!(
        cause(study, |p, m| model(p, m, 0.9), "routes-near-best"),
        "The cause is not known."
    );
}
