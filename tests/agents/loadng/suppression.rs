//! Suppressed floods.

use super::*;
use crate::network::{RADIO, ms};
use crate::properties::seeded;
use jitroute::agent::DiscoveryStage::{Found, Retried, Started};
use jitroute::agent::MessageKind::Rreq;
use jitroute::rfc5444::Packet;
use proptest::prelude::*;
use proptest::sample::select;

/// A FLAGS TLV that lets relays suppress the RREQ.
const SUPPRESSIBLE: &[u8] = &[129, 0x10, 1, 0x40];

const AT_TWO: [(&str, &str); 3] = [
    ("RreqSuppression", "2"),
    ("Jitter", "fixed:50ms"),
    ("ReplaceWaitingRreq", "true"),
];

/// Whether node 0 relays after it hears these senders, each at its own number of hops.
fn relays(net: &mut Net, tlvs: &'static [u8], copies: &[(usize, u8)]) -> bool {
    for &(from, hop_count) in copies {
        let copy = Crafted {
            hop_count,
            tlvs,
            ..crafted(RREQ, 8, 9, 1)
        };
        net.inject(0, from, &[copy]);
    }
    net.run(ms(100));
    let has_sent = !net.senders(Rreq).is_empty();
    let drops = vec![DropReason::Suppressed; (!has_sent).into()];
    assert_eq!(net.control_drops(), drops);
    has_sent
}

#[test]
fn only_different_neighbours_that_are_no_nearer_the_source_count() {
    for (copies, expected, why) in [
        (&[(1, 2), (2, 3), (3, 4)][..], false, "two peers"),
        (&[(1, 2), (2, 3)], true, "one peer"),
        (&[(1, 2), (2, 2), (3, 2), (4, 3)], true, "nearer ones"),
        (&[(1, 2), (2, 4), (2, 3)], true, "one peer twice"),
        (&[(1, 2), (2, 3), (3, 3), (4, 1)], true, "a better copy"),
        (&[(1, 2), (4, 1), (2, 2), (3, 2)], false, "peers after it"),
    ] {
        let sent = relays(&mut network(1, &AT_TWO), SUPPRESSIBLE, copies);
        assert_eq!(sent, expected, "{why}");
    }
}

#[test]
fn in_a_crowd_only_about_eight_for_each_peer_needed_consider_relaying() {
    const FLOODS: u16 = 400;
    for (neighbors, expected) in [(16, 400..=400), (64, 70..=130)] {
        let mut net = network(1, &AT_TWO);
        let hear = |net: &mut Net, from, sequence| {
            let copy = Crafted {
                hop_count: 2,
                tlvs: SUPPRESSIBLE,
                ..crafted(RREQ, 100, 101, sequence)
            };
            net.inject(0, from, &[copy]);
        };
        for sequence in 1..=FLOODS {
            // None of these is a peer, as all are nearer to the source.
            (1..=neighbors).for_each(|from| hear(&mut net, from, sequence));
            net.run(ms(100));
        }
        let relayed = net.senders(Rreq).len();
        assert!(expected.contains(&relayed), "{neighbors}: {relayed}");
    }
}

#[test]
fn the_source_and_the_relay_must_both_want_it() {
    let crowd = [(1, 2), (2, 3), (3, 3)];
    assert!(relays(&mut network(1, &AT_TWO), &[], &crowd));
    assert!(relays(&mut network(1, &AT_TWO[1..]), SUPPRESSIBLE, &crowd));
}

#[test]
fn peers_on_one_interface_do_not_silence_another() {
    let mut net = network(1, &AT_TWO);
    net.set_up(0, 2, true);
    assert!(relays(&mut net, SUPPRESSIBLE, &[(1, 2), (2, 3), (3, 3)]));
}

#[test]
fn under_a_metric_peers_are_judged_by_cost_not_hops() {
    // Node 1 hears node 2 relay long before its own turn. Both are one hop from the source.
    for (own_cost, senders) in [(3.0, &[0, 2][..]), (3.5, &[0, 2, 1])] {
        let settings = [("RreqSuppression", "1"), ("LinkMetric", "custom")];
        let mut net = network(3, &settings);
        let slow = config(&[&settings[..], &[("Jitter", "fixed:500ms")]].concat());
        net.agents[1].set_config(slow).unwrap();
        net.link_on(RADIO, 0, 1, own_cost);
        net.link_on(RADIO, 0, 2, 3.0);
        net.link_on(RADIO, 1, 2, 1.0);
        net.discover(0, 9);
        net.run(ms(1000));
        assert_eq!(net.senders(Rreq), senders);
    }
}

#[test]
fn every_attempt_is_marked_until_the_first_retry() {
    let flags = |settings: &[(&str, &str)]| {
        let mut net = network(1, settings);
        net.stream(0, 9, 1, ms(20_000));
        let of = |bytes| {
            let message = Packet::parse(bytes).ok()?.messages().next()?.ok()?;
            Some(message.tlvs.iter().find(|tlv| tlv.kind == 129)?.value[0])
        };
        Vec::from_iter(net.sent.iter().map(|sent| of(&sent.bytes)))
    };
    let on = ("RreqSuppression", "3");
    assert_eq!(flags(&[]), [None; 4]);
    assert_eq!(flags(&[on]), [Some(0x40), None, None, None]);
    assert_eq!(flags(&[on, ("RreqRetries", "0")]), [Some(0x40), None]);
    assert_eq!(flags(&[on, ("SmartRreq", "true")])[..2], [Some(0xc0), None]);
    let ring = [on, ("ExpandingRing", "true"), ("RingThreshold", "1")];
    assert_eq!(flags(&ring)[..3], [Some(0x40), Some(0x40), None]);
}

#[test]
fn a_retry_crosses_all_the_bridges_that_suppression_closed() {
    // Each bridge, 2, 4 and 6, is slower than the dead end beside it.
    let settings = [("RreqSuppression", "1"), ("IntegrityKey", "open sesame")];
    let mut net = network(8, &[&settings[..], &[("Jitter", "none")]].concat());
    for bridge in [2, 4, 6] {
        net.chain(&[bridge - 2, bridge - 1, bridge, bridge - 2]);
        net.agents[bridge].set_config(config(&settings)).unwrap();
    }
    net.chain(&[6, 7]);
    let packets = net.stream(0, 7, 1, ms(3000));
    assert!(net.delivered(packets[0]));
    assert_eq!(net.stages(), [Started, Retried, Found]);
    assert_eq!(net.senders(Rreq), [0, 1, 0, 1, 2, 3, 4, 5, 6]);
    assert_eq!(net.control_drops(), [DropReason::Suppressed]);
}

/// Cliques in a row, each joined to the next by one link. Cliques of one node make a chain.
fn link_cliques(net: &mut Net, sizes: &[usize], mut cost: impl FnMut() -> f64) {
    let mut first = 0;
    for size in sizes {
        for node in first.max(1)..first + size {
            let others = if node == first { node - 1 } else { first }..node;
            others.for_each(|other| net.link_on(RADIO, other, node, cost()));
        }
        first += size;
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn every_connected_destination_is_found_by_the_first_retry(
        sizes in prop::collection::vec(1..6_usize, 2..5),
        thresholds in prop::collection::vec(select(&["0", "1", "1", "1", "2", "3"]), 20),
        costs in prop::collection::vec(1..3_u8, 1..9),
        jitter in select(&["uniform:50ms", "window:25ms..50ms", "adaptive:50ms", "compensated:20ms"]),
        metric in select(&["hops", "custom", "etx"]),
        mode in select(&["ShortestPath", "ShortestDelay"]),
        key in select(&["none", "open sesame"]),
        retries in select(&["0", "3"]),
        seed: u64,
    ) {
        let nodes = sizes.iter().sum();
        let agent = |node: usize| {
            let settings = [
                ("RreqSuppression", thresholds[node]),
                ("Jitter", jitter),
                ("LinkMetric", metric),
                ("FloodingMode", mode),
                ("IntegrityKey", key),
                ("RreqRetries", retries),
            ];
            Loadng::new(config(&settings), seed ^ node as u64).unwrap()
        };
        let mut net = Network::new((0..nodes).map(agent), seed);
        let mut costs = costs.iter().cycle();
        link_cliques(&mut net, &sizes, || f64::from(*costs.next().unwrap()));
        let packets = net.stream(0, nodes - 1, 1, ms(3500));
        prop_assert!(net.delivered(packets[0]));
        prop_assert!(net.control_drops().iter().all(|&why| why == DropReason::Suppressed));
    }
}
