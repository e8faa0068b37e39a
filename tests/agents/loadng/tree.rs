//! The collection tree.

use super::*;
use crate::network::{RADIO, ms};
use jitroute::agent::{Action, Fate, Flow, MessageKind, Undelivered};
use jitroute::rfc5444::Packet;
use std::net::Ipv4Addr;

pub(super) const SERVER: Ipv4Addr = Ipv4Addr::new(192, 168, 1, 200);
pub(super) const ROOT: [(&str, &str); 2] = [
    ("CollectionRoot", "true"),
    ("AttachedNetworks", "0.0.0.0/0,!10.0.0.0/16"),
];
const TUNINGS: [[(&str, &str); 1]; 2] = [[("Tuning", "manual")], [("Tuning", "auto")]];
const BUILT: u64 = 20_000;

impl Net {
    /// Gives `node` a new router, which knows nothing.
    pub(super) fn restart(&mut self, node: usize, settings: &[(&str, &str)]) {
        let seed = self.now.as_nanos() + node as u64;
        self.agents[node] = Loadng::new(config(settings), seed).unwrap();
        self.set_up(node, RADIO, true);
    }

    pub(super) fn make_root(&mut self, node: usize, settings: &[(&str, &str)]) {
        self.restart(node, &[settings, &ROOT].concat());
        self.hosts.insert(SERVER, node);
    }

    /// The path of a report to the server, if it arrives.
    pub(super) fn report(&mut self, sensor: usize) -> Option<Vec<usize>> {
        self.carry(sensor, Flow::new(address(sensor), SERVER))
    }

    fn command(&mut self, root: usize, sensor: usize) -> Option<Vec<usize>> {
        self.carry(root, Flow::new(SERVER, address(sensor)))
    }

    fn carry(&mut self, from: usize, flow: Flow) -> Option<Vec<usize>> {
        let packet = self.send_flow(from, flow);
        self.run(ms(BUILT));
        (self.delivered(packet)).then(|| self.data[packet].path.clone())
    }

    fn broadcasts_since(&self, count: usize) -> usize {
        let later = self.sent[count..].iter();
        later.filter(|sent| sent.to.is_multicast()).count()
    }
}

/// A square grid whose diagonals are links too, with the root in the corner at node 0.
fn grid(side: usize, settings: &[(&str, &str)]) -> Net {
    let mut net = network(side * side, settings);
    for (a, b) in (0..side * side).flat_map(|a| (0..a).map(move |b| (a, b))) {
        if (a / side).abs_diff(b / side) <= 1 && (a % side).abs_diff(b % side) <= 1 {
            net.chain(&[a, b]);
        }
    }
    net.make_root(0, settings);
    net
}

fn rooted_chain(nodes: usize, settings: &[(&str, &str)]) -> Net {
    let mut net = chain(nodes, settings);
    net.make_root(0, settings);
    net.run(ms(BUILT));
    net
}

#[test]
fn every_sensor_gets_both_routes_under_every_setting_and_then_all_is_silent() {
    let variants = [
        ("Jitter", "none"),
        ("Jitter", "fixed:20ms"),
        ("Jitter", "uniform:100ms"),
        ("Jitter", "adaptive:100ms"),
        ("Jitter", "bounded:100ms+20ms"),
        ("Jitter", "compensated:20ms"),
        ("FloodingMode", "ShortestDelay"),
        ("LinkMetric", "custom"),
        ("LinkMetric", "etx"),
        ("LinkMetric", "lqi"),
        ("RreqSuppression", "1"),
        ("RrepAckRequired", "true"),
        ("UseBidirectionalLinkOnly", "false"),
        ("Jitter", "formula:100ms:0.5+0.5*u"),
        ("IntegrityKey", "open sesame"),
    ];
    for settings in (TUNINGS.iter()).flat_map(|[tuning]| variants.map(|more| [*tuning, more])) {
        let mut net = grid(4, &settings);
        net.run(ms(60_000));
        let count = net.sent.len();
        assert_eq!(net.senders(MessageKind::Hello).len(), 16, "{settings:?}");
        net.run(ms(3_600_000));
        assert_eq!(net.sent.len(), count, "{settings:?}");
        for sensor in 1..16 {
            assert!(net.report(sensor).is_some(), "{settings:?} {sensor}");
            assert!(net.command(0, sensor).is_some(), "{settings:?} {sensor}");
        }
        assert_eq!(net.broadcasts_since(count), 0, "{settings:?}");
        assert_eq!((net.stages(), net.control_drops()), (vec![], vec![]));
    }
}

#[test]
fn a_chain_costs_three_broadcasts_for_each_router_and_one_reply_for_each_hop() {
    for settings in &TUNINGS {
        let net = rooted_chain(5, settings);
        assert_eq!(net.broadcasts_since(0), 15);
        assert_eq!(net.senders(MessageKind::Rrep).len(), 1 + 2 + 3 + 4);
    }
}

#[test]
fn the_messages_have_the_drafts_form() {
    let net = rooted_chain(2, &[]);
    let sent_by_root = net.sent.iter().map(|sent| &sent.bytes[1..]);
    let sent: Vec<_> = sent_by_root.filter(|m| m[4..8] == [10, 0, 0, 1]).collect();
    #[rustfmt::skip]
    let trigger = [
        224, 0xf3, 0, 40, 10, 0, 0, 1, 255, 0, 0, 1, 0, 16,
        129, 0x10, 1, 0x40,
        227, 0x10, 5, 0, 0, 0x81, 16, 10,
        228, 0x10, 1, 0,
        1, 0, 10, 0, 0, 1, 0, 2, 128, 0,
    ];
    #[rustfmt::skip]
    let hello = [
        0, 0x83, 0, 26, 10, 0, 0, 1, 0, 4, 1, 0x10, 1, 0x63,
        1, 0, 10, 0, 0, 2, 0, 4, 3, 0x10, 1, 2,
    ];
    assert_eq!([sent[0], sent[2]], [&trigger[..], &hello]);
    assert_eq!(sent[3][14..18], [129, 0x10, 1, 0x30]);
}

#[test]
fn a_crowds_hellos_are_cut_to_fit_a_frame() {
    let mut net = network(100, &[]);
    (1..100).for_each(|sensor| net.chain(&[0, sensor]));
    net.make_root(0, &[]);
    net.run(ms(BUILT));
    assert!(net.sent.iter().all(|sent| sent.bytes.len() <= 88));
    assert!((net.sent.iter()).all(|sent| Packet::parse(&sent.bytes).is_ok()));
    assert!((1..100).all(|sensor| net.next_hop(sensor, 0) == Some(0)));
}

#[test]
fn a_one_way_link_is_no_part_of_the_tree() {
    for settings in &TUNINGS {
        let mut net = chain(4, settings);
        net.link_one_way(0, 3);
        net.link_one_way(2, 0);
        net.make_root(0, settings);
        net.run(ms(BUILT));
        assert_eq!(net.report(3), Some(vec![3, 2, 1, 0]));
        assert_eq!(net.command(0, 3), Some(vec![0, 1, 2, 3]));
        assert_eq!(net.stages(), []);
    }
}

#[test]
fn the_tree_takes_the_cheapest_way() {
    let settings = [("LinkMetric", "custom")];
    let mut net = chain(4, &settings);
    net.link_on(RADIO, 0, 3, 5.0);
    net.make_root(0, &settings);
    net.run(ms(BUILT));
    assert_eq!(net.report(3), Some(vec![3, 2, 1, 0]));
}

#[test]
fn data_waits_for_a_tree_that_is_forming() {
    for settings in &TUNINGS {
        let mut net = chain(3, settings);
        net.make_root(0, settings);
        net.run(ms(500));
        assert_eq!(net.report(2), Some(vec![2, 1, 0]));
        assert_eq!(net.broadcasts_since(0), 9);
    }
}

#[test]
fn a_spare_parent_takes_over_with_no_request() {
    let settings = [("Tuning", "auto")];
    let mut net = network(4, &settings);
    net.chain(&[0, 1, 3, 2, 0]);
    net.make_root(0, &settings);
    net.run(ms(BUILT));
    let (parent, count) = (net.next_hop(3, 0).unwrap(), net.sent.len());
    net.cut(parent, 3);
    assert_eq!(net.report(3), Some(vec![3, 3 - parent, 0]));
    assert_eq!(net.command(0, 3), Some(vec![0, 3 - parent, 3]));
    assert_eq!(net.broadcasts_since(count), 0);
}

#[test]
fn an_orphan_asks_only_its_neighbours() {
    for settings in &TUNINGS {
        let mut net = grid(5, settings);
        net.run(ms(BUILT));
        // On the diagonal, a sensor has one neighbour that is nearer to the root.
        net.cut(18, 12);
        let count = net.sent.len();
        // Unless the router tunes itself, the packet that finds the break is lost.
        net.report(24);
        assert_eq!(net.report(24).map(|path| path.len()), Some(6));
        assert!(net.broadcasts_since(count) <= 2, "{settings:?}");
        assert!(net.command(0, 24).or_else(|| net.command(0, 24)).is_some());
    }
}

#[test]
fn an_orphan_finds_the_way_through_its_children() {
    for settings in &TUNINGS {
        let mut net = rooted_chain(9, settings);
        net.chain(&[8, 0]);
        net.cut(0, 1);
        net.report(1);
        assert_eq!(net.report(1), Some(vec![1, 2, 3, 4, 5, 6, 7, 8, 0]));
    }
}

#[test]
fn a_parent_that_acknowledges_but_relays_nothing_costs_one_report() {
    for settings in &TUNINGS {
        let mut net = network(4, settings);
        net.chain(&[0, 1, 3, 2, 0]);
        net.make_root(0, settings);
        net.run(ms(BUILT));
        net.deaf.insert(net.next_hop(3, 0).unwrap());
        assert_eq!(
            (net.report(3).is_some(), net.report(3).is_some()),
            (false, true)
        );
    }
}

#[test]
fn a_late_sensor_joins_with_one_broadcast_and_stays() {
    for settings in &TUNINGS {
        let mut net = grid(4, settings);
        net.set_up(15, RADIO, false);
        net.run(ms(BUILT));
        net.restart(15, settings);
        let count = net.sent.len();
        assert!(net.report(15).is_some());
        net.run(ms(3_600_000));
        assert!(net.report(15).is_some() && net.command(0, 15).is_some());
        assert!(net.next_hop(15, 0).is_some());
        assert_eq!(net.broadcasts_since(count), 1, "{settings:?}");
    }
}

#[test]
fn a_root_that_restarts_learns_its_sensors_again() {
    for (settings, pause) in TUNINGS.iter().flat_map(|s| [(s, 0), (s, 600_000)]) {
        let mut net = rooted_chain(4, settings);
        net.run(ms(pause));
        net.make_root(0, settings);
        assert!(net.report(3).is_some());
        net.run(ms(120_000));
        let count = net.sent.len();
        assert_eq!(net.command(0, 3), Some(vec![0, 1, 2, 3]));
        assert_eq!(net.broadcasts_since(count), 0);
    }
}

#[test]
fn a_lone_root_tries_ever_more_rarely() {
    let mut net = network(1, &[]);
    net.make_root(0, &[]);
    net.run(ms(3_600_000));
    assert_eq!(net.sent.len(), 2 * 12);
}

#[test]
fn a_sensor_takes_the_nearer_root_and_then_the_other() {
    for settings in &TUNINGS {
        let mut net = chain(6, settings);
        net.make_root(0, settings);
        net.make_root(5, settings);
        net.roots = [0, 5].into();
        net.run(ms(BUILT));
        assert_eq!(net.report(2), Some(vec![2, 1, 0]));
        assert_eq!(net.report(3), Some(vec![3, 4, 5]));
        assert_eq!(net.command(5, 1), Some(vec![5, 4, 3, 2, 1]));
        assert_eq!(net.stages(), []);
        net.cut(0, 1);
        net.report(2);
        assert_eq!(net.report(2), Some(vec![2, 3, 4, 5]));
        assert_eq!(net.report(1), Some(vec![1, 2, 3, 4, 5]));
    }
}

#[test]
fn a_router_without_the_extension_reports_and_relays() {
    for settings in &TUNINGS {
        let settings = [settings[0], ("IntegrityKey", "open sesame")];
        let mut net = chain(5, &settings);
        net.restart(2, &[&settings[..], &[("JoinTrees", "false")]].concat());
        net.make_root(0, &settings);
        net.run(ms(BUILT));
        assert!(!net.senders(MessageKind::Hello).contains(&2));
        for sensor in [4, 2, 3, 1, 4] {
            assert!(net.report(sensor).is_some(), "{settings:?} {sensor}");
            assert!(net.command(0, sensor).is_some(), "{settings:?} {sensor}");
            net.run(ms(300_000));
        }
    }
}

#[test]
fn sensors_find_each_other_as_before_and_stay_in_the_tree() {
    for settings in &TUNINGS {
        let mut net = grid(4, settings);
        net.run(ms(BUILT));
        let packet = net.send(12, 15);
        net.run(ms(600_000));
        assert_eq!(net.data[packet].path.len(), 4);
        assert!(net.delivered(packet) && net.route(12, 15).is_none());
        let count = net.sent.len();
        assert!(net.command(0, 15).is_some());
        assert_eq!(net.broadcasts_since(count), 0);
    }
}

#[test]
fn many_floods_for_sensors_bring_a_new_tree() {
    let mut net = grid(6, &[]);
    net.run(ms(BUILT));
    // The root forgets every route down, as each of its links breaks once.
    for child in [1, 6, 7] {
        let gone = jitroute::agent::LinkEvent::Gone;
        net.with(0, |root, now| {
            root.handle_link_event(now, neighbor(child), gone)
        });
    }
    (1..36).for_each(|sensor| assert!(net.command(0, sensor).is_some()));
    assert_eq!(net.senders(MessageKind::Hello).len(), 2 * 36);
    let started = net.stages().into_iter();
    assert_eq!(
        started.filter(|s| *s == DiscoveryStage::Started).count(),
        17
    );
}

#[test]
fn a_relay_that_restarts_between_nested_networks_makes_no_lasting_loop() {
    let inner = Ipv4Addr::new(192, 168, 7, 7);
    for is_told_by_a_build in [false, true] {
        let mut net = chain(4, &[]);
        net.make_root(3, &[]);
        net.restart(0, &[ROOT[0], ("AttachedNetworks", "192.168.7.0/24")]);
        net.hosts.insert(inner, 0);
        net.run(ms(600_000));
        net.restart(1, &[]);
        match is_told_by_a_build {
            true => net.make_root(3, &[]),
            false => _ = net.report(1),
        }
        net.run(ms(BUILT));
        // The outer root answers for the inner network too.
        net.roots = [0, 3].into();
        let path = net.carry(2, Flow::new(address(2), inner)).unwrap();
        assert!(path.len() <= 5, "{path:?}");
    }
}

#[test]
fn a_report_that_meets_a_burst_is_tried_again_over_seconds() {
    let mut net = rooted_chain(3, &[("Tuning", "auto"), ("ProbeInterval", "0s")]);
    assert!(net.report(2).is_some());
    let (sensor, start) = (&mut net.agents[2], net.now);
    let mut lost = Undelivered::new(7, 7, Flow::new(address(2), SERVER));
    lost.is_local = true;
    let (mut now, is_forward) = (start, |action| matches!(action, Action::Forward { .. }));
    for _ in 0..8 {
        sensor.handle_backlog(now, 20);
        assert_eq!(
            sensor.handle_undelivered(now, neighbor(1), lost),
            Fate::Kept
        );
        while !std::iter::from_fn(|| sensor.poll_action()).any(is_forward) {
            now = now.max(sensor.poll_deadline().unwrap());
            sensor.handle_timeout(now);
        }
    }
    assert!(now - start > ms(2000), "{:?}", now - start);
    assert_eq!(
        sensor.handle_undelivered(now, neighbor(1), lost),
        Fate::Lost
    );
}

#[test]
fn the_longest_jitter_does_not_run_a_root_to_the_end_of_time() {
    let mut net = network(1, &[]);
    net.make_root(0, &[("Jitter", "fixed:10000000s")]);
    for _ in 0..100 {
        let wait = net.agents[0].poll_deadline().unwrap() - net.now;
        assert!(wait <= jitroute::time::MAX_DURATION);
        net.run(wait);
    }
}

#[test]
fn a_root_must_join_trees() {
    let settings = [("CollectionRoot", "true"), ("JoinTrees", "false")];
    let error = Loadng::new(config(&settings), 1).unwrap_err();
    assert!(error.to_string().starts_with("JoinTrees: a CollectionRoot"));
}
