//! Made-up results: as the claims describe them, and the other way round.

use super::Model;
use crate::campaign::Point;
use crate::report::terms::{FAST, Is, setting};

/// Results as claimed, in the order of the studies.
pub(super) const AS_CLAIMED: [Model; 9] = [
    analysis,
    graphs,
    windows,
    qualities,
    congestion,
    suppression,
    room,
    sensors,
    league,
];

/// Turns each ordering round, widens each likeness, and lets Jm and the node count matter.
pub(super) const WRONG: [Model; 9] = [
    |p, m| by_jitter(p, "uniform:1s 2") * if m == "sampled" { 2.0 } else { 1.0 } / (0.1 + analysis(p, m)),
    |p, m| match m {
        "collisions" => by_jitter(p, "window 2 adaptive 4"),
        "delay_s" if number(p, "density") == 0.0 => number(p, "nodes") * by_jitter(p, "adaptive 1.5"),
        "delay_s" => number(p, "nodes") * by_jitter(p, "adaptive 0.5"),
        "optimality" if setting(p, "mode") == "shortest-path" => by_jitter(p, "window 0.5"),
        "best_delay_s" => number(p, "nodes") * by_jitter(p, "uniform 0.5 adaptive 2"),
        _ => 1.0 / graphs(p, m),
    } / if setting(p, "mode") == "shortest-path" && m == "collisions" { 2.0 } else { 1.0 },
    |p, m| windows(p, m).powi(-5),
    |p, m| by_jitter(p, "bounded 0.5") / qualities(p, m),
    |p, m| if setting(p, "pause") == "10s" { 0.05 } else { 0.1 } / congestion(p, m),
    |p, m| match m {
        "rreq_per_discovery" => number(p, "nodes").powi(2) * (1.0 + number(p, "suppress")),
        "delivery_ratio" if setting(p, "suppress") == "2" => 0.5,
        "delivery_ratio" => 0.99 - 0.01 * number(p, "suppress"),
        _ => 0.5 / suppression(p, m),
    },
    |p, m| 1.0 / room(p, m),
    |p, m| 0.5 / sensors(p, m),
    |p, m| 0.4 / league(p, m),
];

pub(super) fn number(point: &Point, name: &str) -> f64 {
    setting(point, name).parse().unwrap()
}

/// The value for the point's kind of jitter, from a list such as `uniform 2 window 1`; else 1.
pub(super) fn by_jitter(point: &Point, list: &str) -> f64 {
    let words: Vec<_> = list.split(' ').collect();
    let own = (words.chunks(2)).find(|pair| setting(point, "jitter").starts_with(pair[0]));
    own.map_or(1.0, |pair| pair[1].parse().unwrap())
}

fn is_fast(point: &Point) -> bool {
    Is::Broadcasts(FAST).fits(point)
}

pub(super) fn analysis(point: &Point, _: &str) -> f64 {
    match setting(point, "quantity") {
        "inversion" => {
            let [n, m] = ["better", "worse"].map(|draws| number(point, draws));
            match setting(point, "jitter").split(':').next() {
                Some("uniform") => 0.205 + 0.01 * n,
                Some("window") if m == n + 1.0 => 0.002 * n * n,
                _ => f64::from(m <= n),
            }
        }
        "quality-inversion" => by_jitter(point, "uniform 0.5 adaptive 0.3 bounded 0.1"),
        _ => by_jitter(point, "uniform 0.4 window 0.6"),
    }
}

fn graphs(point: &Point, measure: &str) -> f64 {
    let nodes = number(point, "nodes");
    let is_adaptive = setting(point, "jitter").starts_with("adaptive");
    let by_path = setting(point, "mode") == "shortest-path";
    match measure {
        "collisions" => by_jitter(point, "uniform 2") * nodes * if by_path { 2.0 } else { 1.0 },
        "optimality" if by_path => 1.0,
        "optimality" if setting(point, "metric") == "hops" => {
            by_jitter(point, "uniform 0.4 window 0.7")
        }
        "optimality" => by_jitter(point, "uniform 0.4 window 0.5 adaptive 0.6"),
        "delay_s" if is_adaptive => 1.0 + 20.0 / nodes,
        "best_delay_s" if is_adaptive => 1.1 + 20.0 / nodes,
        "delay_s" => by_jitter(point, "uniform 0.5"),
        "best_delay_s" => 3.0,
        _ => by_jitter(point, "uniform 4 window 3 adaptive 2"),
    }
}

pub(super) fn windows(point: &Point, measure: &str) -> f64 {
    let nodes = number(point, "nodes");
    match (measure, setting(point, "mode")) {
        ("delivery_ratio", _) => {
            let share = by_jitter(point, "none 0.5 uniform 0.6") - nodes / 1000.0;
            share * if is_fast(point) { 1.0 } else { 0.5 }
        }
        ("control_packets", _) if setting(point, "replace") == "true" => {
            by_jitter(point, "uniform 2 window 0.5") * nodes / 100.0
        }
        ("discovery_delay_s", "shortest-delay") => by_jitter(point, "window 2"),
        ("discovery_delay_s", _) if nodes == 50.0 => by_jitter(
            point,
            "uniform:100 2 window:50 3 uniform:200 4 window:100 5",
        ),
        ("collisions" | "collisions_addressed" | "control_packets", "shortest-delay") => {
            by_jitter(point, "none 3 window 1.1")
        }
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

pub(super) fn congestion(point: &Point, measure: &str) -> f64 {
    let protocol = setting(point, "protocol").trim_start_matches("ns2-");
    let protocol = protocol.trim_end_matches("-deaf");
    let [delivery, overhead, delay] = match (protocol, setting(point, "traffic")) {
        ("aodv", "expoo") => [0.2, 0.05, 0.5],
        ("aodv", "pareto") => [0.4, 0.05, 0.5],
        ("aodv", _) => [0.6, 0.36, 0.5],
        ("saca", _) if setting(point, "metric") == "hops" => [0.4, 0.5, 0.5],
        ("saca", _) if is_fast(point) => [0.845, 0.12, 1.5],
        ("saca", _) => [0.85, 0.12, 1.5],
        _ => [0.55, 0.3, 3.0],
    };
    match measure {
        "delivery_ratio" => delivery,
        "overhead_bytes" | "overhead_packets" => overhead,
        _ => delay,
    }
}

fn suppression(point: &Point, measure: &str) -> f64 {
    let relief = 1.0 + number(point, "suppress");
    match measure {
        "optimality" => by_jitter(point, "uniform 0.8"),
        "delivery_ratio" if setting(point, "suppress") == "2" => 0.99,
        "delivery_ratio" => 0.2 * relief,
        _ => by_jitter(point, "uniform 0.5") / relief,
    }
}

fn room(point: &Point, _: &str) -> f64 {
    match (setting(point, "metric"), setting(point, "traffic")) {
        ("auto", "cbr") => 0.7,
        ("hops", _) => 0.8,
        _ => 0.9,
    }
}

fn sensors(point: &Point, measure: &str) -> f64 {
    match (measure, setting(point, "metric")) {
        ("delivery_ratio", _) if Is::Tree(true).fits(point) => 0.999,
        ("frames" | "control_packets", _) if Is::Tree(true).fits(point) => 0.5,
        ("delivery_ratio", _) if setting(point, "tuning") == "auto" => 0.99,
        ("delivery_ratio", "lqi") => 0.98,
        ("delivery_ratio", _) => 0.8,
        _ => by_jitter(point, "uniform 2"),
    }
}

fn league(point: &Point, measure: &str) -> f64 {
    match (measure, setting(point, "tuning")) {
        ("delivery_ratio" | "optimality", "auto") => 0.99,
        (_, "auto") => 0.4,
        _ => 0.8,
    }
}
