//! Flooding modes, metrics and the optional extensions.

use super::*;
use crate::network::{RADIO, ms};
use jitroute::agent::DiscoveryStage::{Failed, Found, Improved, Retried, Started};
use jitroute::agent::LinkEvent;
use jitroute::agent::MessageKind::{Rrep, Rreq};
use jitroute::rfc5444::{ALL_ROUTERS, Packet};

/// The hop counts that a relay sends, when a better copy comes `gap` ms after the first.
fn relayed_hop_counts(settings: &[(&str, &str)], gap: u64) -> Vec<u8> {
    let mut net = network(1, settings);
    net.inject(
        0,
        1,
        &[Crafted {
            hop_count: 5,
            ..crafted(RREQ, 5, 9, 1)
        }],
    );
    net.run(ms(gap));
    net.inject(0, 2, &[crafted(RREQ, 5, 9, 1)]);
    net.inject(0, 3, &[crafted(RREQ, 5, 9, 1)]);
    net.run(ms(500));
    let first = |bytes| {
        Packet::parse(bytes)
            .unwrap()
            .messages()
            .next()
            .unwrap()
            .unwrap()
    };
    (net.sent
        .iter()
        .map(|sent| first(&sent.bytes).header.hop_count.unwrap()))
    .collect()
}

#[test]
fn the_mode_and_replacement_decide_which_copies_go_on() {
    for (mode, replace, while_waiting, after_sending) in [
        ("ShortestPath", "false", &[6, 3][..], &[6, 3][..]),
        ("ShortestPath", "true", &[3], &[6, 3]),
        ("ShortestDelay", "false", &[6], &[6]),
        ("ShortestDelay", "true", &[3], &[6]),
    ] {
        let settings = [
            ("Jitter", "fixed:50ms"),
            ("FloodingMode", mode),
            ("ReplaceWaitingRreq", replace),
        ];
        assert_eq!(
            relayed_hop_counts(&settings, 10),
            while_waiting,
            "{settings:?}"
        );
        assert_eq!(
            relayed_hop_counts(&settings, 60),
            after_sending,
            "{settings:?}"
        );
    }
    assert_eq!(
        relayed_hop_counts(&[("Jitter", "compensated:50ms")], 10),
        [3]
    );
}

/// A dear direct link, and a cheap detour over two relays.
fn detour(settings: &[(&str, &str)], seed: u64) -> Net {
    let mut net = seeded_network(4, &[&[("LinkMetric", "custom")], settings].concat(), seed);
    net.chain(&[0, 1, 2, 3]);
    net.link_on(RADIO, 0, 3, 4.0);
    net.discover(0, 3);
    net.run(ms(1500));
    net
}

#[test]
fn shortest_path_answers_again_for_a_cheaper_route() {
    let net = detour(&[], 1);
    assert_eq!(net.stages(), [Started, Found, Improved]);
    let route = net.route(0, 3).unwrap();
    assert_eq!(
        (route.next_hop.address, route.hops, route.cost),
        (address(1), 3, 3.0)
    );
}

#[test]
fn shortest_delay_keeps_the_first_route() {
    let net = detour(&[("FloodingMode", "ShortestDelay")], 1);
    assert_eq!(net.stages(), [Started, Found]);
    assert_eq!(net.route(0, 3).unwrap().cost, 4.0);
}

#[test]
fn under_compensated_jitter_the_only_reply_is_for_the_cheapest_route() {
    for seed in 0..20 {
        let net = detour(
            &[
                ("Jitter", "compensated:50ms+45ms"),
                ("FloodingMode", "ShortestDelay"),
            ],
            seed,
        );
        assert_eq!(net.senders(Rrep), [3, 2, 1]);
        assert_eq!(net.route(0, 3).unwrap().cost, 3.0);
    }
}

#[test]
fn a_link_below_the_least_cost_draws_a_warning_under_compensated_jitter() {
    for (jitter, least, warned) in [
        ("compensated:50ms", "1", [false, true, true]),
        ("compensated:50ms", "0.5", [false, false, true]),
        ("compensated:50ms", "0.25", [false; 3]),
        ("uniform:50ms", "1", [false; 3]),
    ] {
        let metric = ("LinkMetric", "custom");
        let mut net = network(3, &[("Jitter", jitter), ("LeastLinkCost", least), metric]);
        net.link_on(RADIO, 0, 1, 0.5);
        net.link_on(RADIO, 1, 2, 0.25);
        net.stream(0, 2, 1, ms(500));
        let warns = |node: usize| {
            net.agents[node]
                .warnings()
                .concat()
                .contains("LeastLinkCost")
        };
        assert_eq!([0, 1, 2].map(warns), warned, "{jitter}, {least}");
    }
}

#[test]
fn a_router_without_compensation_interoperates() {
    let mut net = chain(5, &[("Jitter", "compensated:50ms")]);
    net.agents[2].set_config(Config::default()).unwrap();
    let packets = net.stream(0, 4, 1, ms(1000));
    assert!(net.delivered(packets[0]));
}

#[test]
fn a_router_that_counts_hops_downgrades_the_metric() {
    let mut net = network(3, &[("LinkMetric", "custom")]);
    net.agents[1].set_config(Config::default()).unwrap();
    net.link_on(RADIO, 0, 1, 7.0);
    net.link_on(RADIO, 1, 2, 7.0);
    net.stream(0, 2, 1, ms(1000));
    assert_eq!(net.route(0, 2).unwrap().cost, 2.0);
}

#[test]
fn etx_avoids_a_link_that_needs_many_attempts() {
    let mut net = network(3, &[("LinkMetric", "etx")]);
    net.chain(&[0, 1, 2, 0]);
    for attempt in 0..40 {
        let event = if attempt % 4 == 3 {
            LinkEvent::Acknowledged
        } else {
            LinkEvent::AttemptFailed
        };
        net.with(0, |agent, now| {
            agent.handle_link_event(now, neighbor(2), event)
        });
        net.with(2, |agent, now| {
            agent.handle_link_event(now, neighbor(0), event)
        });
    }
    net.discover(0, 2);
    net.run(ms(1000));
    assert_eq!(net.next_hop(0, 2), Some(1));
    assert_eq!(net.route(0, 2).unwrap().cost, 2.0);
}

#[test]
fn etx_counts_the_multicasts_that_were_missed() {
    let mut net = chain(2, &[("LinkMetric", "etx"), ("RreqRetries", "0")]);
    net.mac_feedback = false;
    for flood in 0..100 {
        net.loss = f64::from(flood % 2);
        net.discover(0, 100 + flood as usize);
        net.run(ms(20));
    }
    let cost = net.agents[1].routes(net.now)[0].cost;
    assert!((3.5..4.5).contains(&cost), "{cost}");
}

#[test]
fn smart_requests_follow_known_routes() {
    let mut net = chain(5, &[("SmartRreq", "true")]);
    net.stream(1, 4, 1, ms(1000));
    net.sent.clear();
    let packets = net.stream(0, 4, 1, ms(50));
    assert!(net.delivered(packets[0]));
    assert_eq!(
        net.sent
            .iter()
            .filter(|sent| sent.to == ALL_ROUTERS)
            .count(),
        1
    );
}

#[test]
fn a_smart_request_into_a_dead_end_is_retried_as_a_flood() {
    let mut net = chain(4, &[("SmartRreq", "true")]);
    net.mac_feedback = false;
    net.stream(1, 3, 1, ms(1000));
    net.cut(1, 2);
    net.chain(&[1, 3]);
    net.events.clear();
    let packets = net.stream(0, 3, 1, ms(3000));
    assert!(net.delivered(packets[0]));
    assert_eq!(net.stages(), [Started, Retried, Found]);
}

#[test]
fn rings_grow_until_they_reach_the_destination() {
    let mut net = chain(8, &[("ExpandingRing", "true")]);
    net.chain(&[2, 7]);
    let packets = net.stream(0, 7, 1, ms(2000));
    assert!(net.delivered(packets[0]));
    assert_eq!(net.senders(Rreq), [0, 1, 0, 1, 2, 3]);
}

#[test]
fn rings_do_not_use_up_the_retries() {
    let mut net = network(1, &[("ExpandingRing", "true"), ("RreqRetries", "1")]);
    net.stream(0, 9, 1, ms(20_000));
    assert_eq!(net.senders(Rreq).len(), 4 + 2);
    assert_eq!(net.stages().last(), Some(&Failed));
}

#[test]
fn the_hop_limit_bounds_a_flood() {
    let mut net = chain(5, &[("MaxHopLimit", "3")]);
    let packets = [net.send(0, 3), net.send(0, 4)];
    net.run(ms(1500));
    assert_eq!(packets.map(|packet| net.delivered(packet)), [true, false]);
}

#[test]
fn full_tables_refuse_more_and_recover() {
    let mut net = network(1, &[("TableCapacity", "4")]);
    (10..20).for_each(|n| net.inject(0, 1, &[crafted(RREQ, n, 9, 1), crafted(RREP, n + 10, 0, 1)]));
    (2..10).for_each(|from| net.inject(0, from, &[]));
    net.run(ms(500));
    assert_eq!(net.senders(Rreq).len(), 4);
    assert!(net.agents[0].routes(net.now).len() <= 2 * 4);
    assert_eq!(net.control_drops(), [DropReason::TableFull; 6 + 7 + 5]);
    net.run(ms(20_000));
    net.inject(0, 9, &[crafted(RREQ, 50, 8, 1), crafted(RREP, 51, 0, 1)]);
    net.run(ms(500));
    assert_eq!((net.senders(Rreq).len(), net.next_hop(0, 51)), (5, Some(9)));
}

#[test]
fn a_better_copy_with_no_hops_left_does_not_cancel_one_that_has_some() {
    for limit in [("MaxHopLimit", "2"), ("ExpandingRing", "true")] {
        let mut net = network(
            4,
            &[
                limit,
                ("Jitter", "compensated:10ms"),
                ("LinkMetric", "custom"),
            ],
        );
        net.chain(&[0, 1, 2, 3]);
        net.link_on(RADIO, 0, 2, 10.0);
        let packets = net.stream(0, 3, 1, ms(300));
        assert!(net.delivered(packets[0]), "{limit:?}");
    }
}
