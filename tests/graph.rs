//! The graph simulator against hand-worked graphs, the analysis, and an independent simulation.

use jitroute::analysis::{PathDelay, first_hop_collision, inversion};
use jitroute::graph::{Config, Ends, Graph, Spread, Summary, flood, flood_on};
use jitroute::jitter::Jitter;
use jitroute::loadng::FloodingMode;
use jitroute::metric::LinkCost;
use jitroute::settings::Settings;
use jitroute::time::Duration;
use proptest::prelude::*;

/// One flood on one graph, changed by `settings` such as `mode=shortest-delay floods=5`.
fn config(settings: &str) -> Config {
    let mut config = Config::default();
    for setting in format!("graphs=1 floods=1 {settings}").split_whitespace() {
        let (name, value) = setting.split_once('=').unwrap();
        config.set(name, value).unwrap();
    }
    config
}

fn graph(links: &[(u32, u32, impl Copy + Into<f64>)]) -> Graph {
    let nodes = links.iter().map(|&(a, b, _)| a.max(b) + 1).max().unwrap();
    let cost = |cost| LinkCost::new(cost).unwrap();
    let links: Vec<_> = links
        .iter()
        .map(|&(a, b, c)| (a, b, cost(c.into())))
        .collect();
    Graph::from_links(nodes, &links).unwrap()
}

/// Floods from the first node to the last.
fn across(links: &[(u32, u32, impl Copy + Into<f64>)], settings: &str) -> Summary {
    let graph = graph(links);
    let ends = Ends {
        source: Some(0),
        destination: Some(graph.node_count() - 1),
    };
    flood_on(&graph, ends, &config(settings)).unwrap()
}

fn mean(spread: Option<Spread>) -> f64 {
    spread.unwrap().mean
}

fn assert_agrees(spread: Option<Spread>, expected: f64) {
    let (seen, error) = (mean(spread), spread.unwrap().standard_error.unwrap());
    assert!((seen - expected).abs() < 4.0 * error, "{seen}, {expected}");
}

fn chain(hops: u32) -> Vec<(u32, u32, u16)> {
    (0..hops).map(|node| (node, node + 1, 1)).collect()
}

/// The dear direct link is heard first, and the cheap detour one relay later.
const DETOUR: [(u32, u32, u16); 3] = [(0, 2, 8), (0, 1, 1), (1, 2, 2)];
const DIAMOND: [(u32, u32, u16); 4] = [(0, 1, 1), (0, 2, 1), (1, 3, 1), (2, 3, 1)];

#[test]
fn every_measure_of_a_detour_is_as_worked_by_hand() {
    let means = |settings| {
        let summary = across(&DETOUR, settings);
        Vec::from_iter(summary.measures().map(|(_, spread)| mean(spread)))
    };
    assert_eq!(
        means("jitter=fixed:10ms"),
        [2.0, 2.0, 3.0, 0.0, 1.0, 1.0, 2.0, 0.75, 0.002, 0.014]
    );
    assert_eq!(
        means("jitter=fixed:10ms mode=shortest-delay"),
        [2.0, 1.0, 1.0, 0.0, 1.0, 0.375, 1.0, 0.125, 0.002, 0.002]
    );
}

#[test]
fn collisions_destroy_frames_only_on_request() {
    // Both relays send at once, and the source and the destination each lose two frames.
    let counted = across(&DIAMOND, "jitter=none");
    assert_eq!([counted.collisions, counted.found].map(mean), [4.0, 1.0]);
    let lossy = across(&DIAMOND, "jitter=none lossy=true");
    let measures = [lossy.collisions, lossy.found, lossy.rreq];
    assert_eq!(measures.map(mean), [4.0, 0.0, 3.0]);
    assert_eq!((lossy.optimality, lossy.delay_s), (None, None));
    // Frames that only touch do not collide: the second relay begins as the first ends.
    let links = [(0, 1, 1), (0, 2, 2), (1, 3, 1), (2, 3, 1), (3, 4, 1)];
    let touching = across(&links, "jitter=compensated:10ms+0 airtime=10ms");
    let overlapping = across(&links, "jitter=compensated:10ms+0 airtime=10.000001ms");
    let collisions = [touching.collisions, overlapping.collisions];
    assert_eq!(collisions.map(mean), [0.0, 4.0]);
}

#[test]
fn floods_agree_with_the_analysis() {
    let jitter = "uniform:10ms".parse().unwrap();
    let path = |draws| PathDelay::from_jitter(jitter, &vec![1.0; draws]).unwrap();
    let five_nodes = [(0, 1, 1), (1, 4, 1), (0, 2, 1), (2, 3, 1), (3, 4, 1)];
    let settings = "jitter=uniform:10ms floods=2000";
    let race = across(&five_nodes, &format!("{settings} airtime=0"));
    assert_agrees(race.rrep_generated, 1.0 + inversion(&path(1), &path(2)));

    let overlap = first_hop_collision(jitter, 1.0, 2, Duration::from_millis(1)).unwrap();
    // The destination hears only the source, and has answered before any relay sends.
    let star = [(0, 1, 1), (0, 2, 1), (0, 3, 1)];
    let crowd = across(&star, "jitter=window:5ms..15ms floods=2000");
    assert_agrees(crowd.collisions, 2.0 * overlap);
}

#[test]
fn replacement_saves_the_copy_that_still_waits() {
    let links = [(0, 2, 8), (0, 1, 1), (1, 2, 1), (2, 3, 1)];
    let rreq = |more| mean(across(&links, &format!("jitter=bounded:80ms+0 {more}")).rreq);
    assert_eq!([rreq(""), rreq("replace=true")], [4.0, 3.0]);
}

#[test]
fn a_suppressed_flood_that_misses_is_repeated_in_full_and_both_count() {
    // Half the time node 1 relays first, and silences node 2, which alone leads to node 3.
    let links = [(0, 1, 2), (0, 2, 2), (1, 2, 1), (2, 3, 1)];
    let summary = across(&links, "jitter=uniform:1s suppress=1 floods=400");
    assert_agrees(summary.retried, 0.5);
    let retried = mean(summary.retried);
    assert_eq!(summary.found.unwrap().min, 1.0);
    // Whoever sends first, two RREQs go out. A retry adds three.
    assert!((mean(summary.rreq) - 2.0 - 3.0 * retried).abs() < 0.02);
    // Ten hops of 1 s, there and back, pass before the retry.
    let delay = summary.delay_s.unwrap();
    assert!(delay.min < 1.0 && (20.0..21.1).contains(&delay.max));

    let off = across(&links, "");
    assert_eq!((off.suppressed, off.retried), (None, None));
}

#[test]
fn four_times_the_density_costs_a_suppressed_flood_at_most_half_as_much_again() {
    let rreq = |nodes| {
        let settings = format!("nodes={nodes} jitter=compensated:50ms suppress=3 graphs=20");
        let summary = flood(&config(&settings)).unwrap();
        assert_eq!(mean(summary.found), 1.0);
        mean(summary.rreq)
    };
    let (sparse, dense) = (rreq(100), rreq(400));
    assert!(dense <= 1.5 * sparse, "{sparse}, {dense}");
}

#[test]
fn pairs_are_drawn_evenly_from_the_connected_ones() {
    // Of the 8 connected ordered pairs among 20, two are two hops apart.
    let islands = graph(&[(0, 1, 1), (1, 2, 1), (3, 4, 1)]);
    let summary = flood_on(&islands, Ends::default(), &config("floods=2000")).unwrap();
    assert_eq!((summary.disconnected_pairs, mean(summary.found)), (0.6, 1.));
    assert_agrees(summary.hops, 1.25);

    let empty = flood(&config("nodes=2 range=0.001 graphs=3")).unwrap();
    assert_eq!((empty.floods, empty.skipped_graphs), (0, 3));
    assert!(empty.measures().all(|(_, spread)| spread.is_none()));
}

#[test]
fn only_the_hop_limit_ends_a_long_slow_flood() {
    let found = |hops| mean(across(&chain(hops), "jitter=fixed:1h").found);
    assert_eq!([found(255), found(256)], [1.0, 0.0]);
}

#[test]
fn a_density_sets_the_side_and_every_jitter_meets_the_same_graphs() {
    let run = |settings| flood(&config(&format!("nodes=25 floods=5 {settings}"))).unwrap();
    assert_eq!(run("density=100"), run("side=500"));
    let (none, window) = (run("side=700 jitter=none"), run("side=700"));
    assert_eq!((none.links, none.hops), (window.links, window.hops));
    assert_ne!(run("side=700 seed=2"), window);
}

/// The values are from another simulator, on 200 graphs.
#[test]
fn reference_values_hold_within_a_tenth() {
    for (settings, rreq, optimality) in [
        ("jitter=uniform:1s", 148.0, 0.87),
        ("jitter=window:500ms..1s", 100.0, 0.997),
        ("jitter=uniform:1s metric=random", 466.0, 0.46),
        ("jitter=adaptive:1s metric=random", 275.0, 0.63),
    ] {
        let run = |more| flood(&config(&format!("{settings} {more}"))).unwrap();
        let all = run("graphs=40");
        assert_eq!(mean(all.optimality), 1.0);
        let first = run("graphs=150 mode=shortest-delay");
        for (seen, expected) in [(all.rreq, rreq), (first.optimality, optimality)] {
            let seen = mean(seen);
            assert!((seen / expected - 1.0).abs() < 0.1, "{settings}: {seen}");
        }
    }
}

/// Paths with these link costs, which share only the first node and the last.
fn side_by_side(paths: &[Vec<f64>]) -> Vec<(u32, u32, f64)> {
    let last = 1 + paths.iter().map(|path| path.len() as u32 - 1).sum::<u32>();
    let (mut links, mut relays) = (Vec::new(), 1..);
    for costs in paths {
        let between = relays.by_ref().take(costs.len() - 1);
        let nodes = Vec::from_iter([0].into_iter().chain(between).chain([last]));
        links.extend((nodes.windows(2).zip(costs)).map(|(ends, &cost)| (ends[0], ends[1], cost)));
    }
    links
}

#[test]
fn ten_cheap_links_beat_three_dear_ones_under_compensated_jitter() {
    let links = side_by_side(&[vec![0.1; 10], vec![1.0; 3]]);
    let settings = "jitter=compensated:50ms mode=shortest-delay floods=100";
    assert_eq!(across(&links, settings).hops.unwrap().min, 10.0);
}

/// From a thousandth to a hundred, each order of magnitude as likely as another.
fn any_cost() -> impl Strategy<Value = f64> {
    (-3.0..2.0).prop_map(|exponent| 10_f64.powf(exponent))
}

/// A connected graph of any shape: a random tree, and random links across it.
fn any_graph() -> impl Strategy<Value = Vec<(u32, u32, u16)>> {
    let link = (
        any::<u32>(),
        prop_oneof![1..=3_u16, 1..=10_u16, 1..=1000_u16],
    );
    let links_back = prop::collection::vec(link, 1..5);
    prop::collection::vec(links_back, 1..20).prop_map(|nodes| {
        let mut links = Vec::new();
        for (node, back) in (1..).zip(nodes) {
            links.extend(back.iter().map(|&(pick, cost)| (pick % node, node, cost)));
        }
        links.sort_unstable();
        links.dedup_by_key(|link| (link.0, link.1));
        links
    })
}

proptest! {
    #[test]
    fn a_path_that_costs_spread_over_slot_more_never_overtakes_whatever_its_links_cost(
        cheap in prop::collection::vec(any_cost(), 1..12),
        shares in prop::collection::vec(any_cost(), 2..12),
        spread_ms in prop_oneof![Just(100), 0..100],
        seed: u32,
    ) {
        let total = |costs: &[f64]| costs.iter().sum::<f64>();
        // Costs travel as 32-bit floats, so the margin is a little more than the least.
        let dear_total = (total(&cheap) + f64::from(spread_ms) / 100.0) * 1.0001;
        let dear = shares.iter().map(|share| share * dear_total / total(&shares));
        let links = side_by_side(&[cheap, dear.collect()]);
        let jitter = format!("jitter=compensated:100ms+{spread_ms}ms seed={seed}");
        let summary = across(&links, &format!("{jitter} mode=shortest-delay airtime=0 floods=4"));
        prop_assert!(summary.optimality.unwrap().min > 1.0 - 1e-9);
    }

    #[test]
    fn a_spread_within_the_cheapest_links_wait_bounds_the_error_on_any_graph(
        links in any_graph(),
        costs in prop::collection::vec(any_cost(), 80),
        mode in prop::sample::select(FloodingMode::ALL),
        seed: u32,
    ) {
        let links = Vec::from_iter(links.iter().zip(costs).map(|(l, cost)| (l.0, l.1, cost)));
        let margin = links.iter().map(|link| link.2).fold(1.0, f64::min);
        let jitter = format!("jitter=compensated:1s+{}us", (margin * 0.99e6) as u32);
        let summary = across(&links, &format!("{jitter} mode={mode} airtime=0 seed={seed}"));
        let nodes = graph(&links).node_count();
        let mut distances = vec![f64::INFINITY; nodes as usize];
        distances[0] = 0.0;
        for &(a, b, cost) in links.iter().cycle().take(links.len() * distances.len()) {
            let (a, b) = (a as usize, b as usize);
            distances[a] = distances[a].min(distances[b] + cost);
            distances[b] = distances[b].min(distances[a] + cost);
        }
        let least = distances[nodes as usize - 1];
        prop_assert!(least / mean(summary.optimality) <= least * 1.0001 + margin);
        prop_assert!(mean(summary.rreq) < nodes.into());
    }

    #[test]
    fn suppression_leaves_no_connected_destination_unfound(
        links in any_graph(),
        jitter in prop::sample::select(&["uniform:50ms", "adaptive:50ms", "compensated:50ms"]),
        mode in prop::sample::select(FloodingMode::ALL),
        (suppress, replace, seed) in (1..4, any::<bool>(), any::<u32>()),
    ) {
        let settings = format!("jitter={jitter} mode={mode} replace={replace} seed={seed}");
        let config = config(&format!("{settings} suppress={suppress} floods=3"));
        for graph in [graph(&links), graph(&links).without_costs()] {
            let summary = flood_on(&graph, Ends::default(), &config).unwrap();
            prop_assert_eq!(summary.found.unwrap().min, 1.0);
        }
    }

    #[test]
    fn compensated_jitter_finds_a_least_cost_route_with_one_request_per_router(
        links in any_graph(),
        mode in prop::sample::select(FloodingMode::ALL),
        (slot_ms, airtime_us) in (20..200_u64, prop_oneof![Just(0), 1..1000_u64]),
        share in prop_oneof![Just(1.0), 0.0..1.0],
        seed: u32,
    ) {
        let graph = graph(&links);
        let mut config = config("floods=4");
        (config.mode, config.seed) = (mode, seed);
        config.airtime = Duration::from_micros(airtime_us);
        // The airtime of a cheaper path's extra hops must fit between the spread and the slot.
        let slot = Duration::from_millis(slot_ms);
        let spread = (slot - config.airtime * graph.node_count()).mul_f64(share);
        config.jitter = Jitter::Compensated { slot, spread };

        // With a link from the source to every node, the destination cuts nobody off. All the
        // others then send at least once, so a total of one each means that none sent twice.
        let unlinked = (1..graph.node_count()).filter(|&n| !links.iter().any(|l| (l.0, l.1) == (0, n)));
        let spokes: Vec<_> = unlinked.map(|node| (0, node, u16::MAX)).collect();
        let wheel = self::graph(&[links, spokes].concat());
        let from_hub = Ends { source: Some(0), destination: None };
        for (graph, ends) in [(&graph, Ends::default()), (&wheel, from_hub)] {
            let summary = flood_on(graph, ends, &config).unwrap();
            prop_assert_eq!(summary.found.unwrap().min, 1.0);
            prop_assert_eq!(summary.optimality.unwrap().min, 1.0);
            let (rreq, senders) = (summary.rreq.unwrap(), f64::from(graph.node_count() - 1));
            prop_assert!(rreq.max <= senders && (ends != from_hub || rreq.min == senders));
        }
    }
}

#[test]
fn the_quality_map_sets_the_waits_and_leaves_the_costs_alone() {
    // The two relays hear the request over links of cost 4 and 10, the dearest.
    let links = [(0, 1, 4_u16), (1, 2, 10), (2, 3, 1)];
    for (map, waits, quality) in [("reciprocal", 0.75 + 0.9, 0.45), ("linear", 0.3 + 0.9, 0.6)] {
        let summary = across(
            &links,
            &format!("jitter=bounded:1s+1ns airtime=0 quality-map={map}"),
        );
        assert!((mean(summary.delay_s) - waits).abs() < 1e-6, "{map}");
        assert!(
            (mean(summary.route_quality) - quality).abs() < 1e-9,
            "{map}"
        );
    }
    let linear = "jitter=adaptive:1s quality-map=linear";
    assert_eq!(mean(across(&DETOUR, linear).hops), 2.0);
    assert!(flood(&config(&format!("{linear} replace=true"))).is_err());
}

#[test]
fn where_the_maps_agree_so_do_the_floods() {
    // With only the costs 1 and 5, both maps give the qualities 1 and 0.2.
    let grid = (0..12_u32).flat_map(|n| [(n, n + 4, 1 + n % 2 * 4), (n, n + 1, 5 - n % 3 / 2 * 4)]);
    let links = Vec::from_iter(grid);
    let [own, drawn] = ["reciprocal", "linear"].map(|map| {
        across(
            &links,
            &format!("jitter=adaptive:1s floods=400 quality-map={map}"),
        )
    });
    assert!(mean(own.rreq) > 15.0);
    assert_agrees(drawn.rreq, mean(own.rreq));
    assert_agrees(drawn.best_delay_s, mean(own.best_delay_s));
}
