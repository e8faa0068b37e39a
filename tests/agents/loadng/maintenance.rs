//! Keeping routes while they work, and losing them when they do not.

use super::*;
use crate::network::ms;
use jitroute::agent::LinkEvent;
use jitroute::agent::MessageKind::{Rerr, Rreq};

/// Node 0 has a route to node 3 over node 1; a second one over node 2 exists.
fn diamond(settings: &[(&str, &str)]) -> Net {
    let mut net = network(4, settings);
    net.chain(&[0, 1, 3]);
    net.stream(0, 3, 1, ms(1000));
    net.chain(&[0, 2, 3]);
    net
}

fn losses(net: &Net, packets: &[usize]) -> usize {
    packets
        .iter()
        .filter(|&&packet| !net.delivered(packet))
        .count()
}

#[test]
fn a_route_in_use_lasts_with_no_control_traffic_and_an_idle_one_lapses() {
    let mut net = chain(4, &[]);
    let packets = net.stream(0, 3, 100, ms(1000));
    assert_eq!((losses(&net, &packets), net.sent.len()), (0, 3 + 3));
    assert!(
        net.agents
            .iter()
            .all(|agent| agent.poll_deadline().is_none())
    );
    net.run(ms(8900));
    assert!(net.route(0, 3).is_some());
    net.run(ms(200));
    assert!(
        net.agents
            .iter()
            .all(|agent| agent.routes(net.now).is_empty())
    );
}

#[test]
fn a_broken_link_costs_one_packet() {
    let mut net = diamond(&[]);
    net.cut(1, 3);
    let packets = net.stream(0, 3, 10, ms(100));
    assert_eq!((losses(&net, &packets), net.next_hop(0, 3)), (1, Some(2)));
    assert_eq!(net.senders(Rerr), [1]);
}

#[test]
fn the_threshold_forgives_single_failures() {
    let mut net = diamond(&[("LinkFailureThreshold", "2")]);
    let (failed, acknowledged) = (LinkEvent::Failed(None), LinkEvent::Acknowledged);
    for (event, stands) in [
        (failed, true),
        (acknowledged, true),
        (failed, true),
        (failed, false),
    ] {
        net.with(0, |agent, now| {
            agent.handle_link_event(now, neighbor(1), event)
        });
        assert_eq!(net.route(0, 3).is_some(), stands);
    }
}

#[test]
fn a_blacklisting_ends_with_its_time_or_with_proof() {
    for proof in [true, false] {
        let mut net = network(1, &[]);
        net.with(0, |agent, now| {
            agent.handle_link_event(now, neighbor(1), LinkEvent::Failed(None))
        });
        net.run(ms(7900));
        net.inject(0, 1, &[crafted(RREQ, 5, 9, 1)]);
        match proof {
            true => net.inject(0, 1, &[crafted(RREP, 6, 0, 1)]),
            false => net.run(ms(100)),
        }
        net.inject(0, 1, &[crafted(RREQ, 5, 9, 2)]);
        assert_eq!(net.control_drops(), [DropReason::Blacklisted]);
    }
}

#[test]
fn a_relay_that_acknowledges_but_does_not_relay_is_found_out() {
    let mut net = diamond(&[]);
    net.deaf.insert(1);
    let packets = net.stream(0, 3, 20, ms(500));
    assert!(losses(&net, &packets) <= 8);
    assert_eq!(net.next_hop(0, 3), Some(2));
}

#[test]
fn without_a_mac_probes_keep_good_links_and_find_broken_ones() {
    let mut net = diamond(&[]);
    net.mac_feedback = false;
    let packets = net.stream(0, 3, 60, ms(500));
    assert_eq!((losses(&net, &packets), net.stages().len()), (0, 2));
    net.cut(1, 3);
    let packets = net.stream(0, 3, 20, ms(500));
    assert!(losses(&net, &packets) <= 9);
    assert_eq!(net.next_hop(0, 3), Some(2));
}

#[test]
fn probes_lost_in_a_full_queue_break_no_link() {
    let mut net = diamond(&[]);
    net.deaf.insert(1);
    for _ in 0..100 {
        net.stream(0, 3, 1, ms(100));
        net.with(0, |agent, now| {
            agent.handle_link_event(now, neighbor(1), LinkEvent::Congested)
        });
    }
    assert_eq!(net.next_hop(0, 3), Some(1));
}

#[test]
fn a_destination_that_comes_into_range_is_reached_directly() {
    let mut net = chain(4, &[]);
    net.stream(0, 3, 5, ms(500));
    net.chain(&[0, 3]);
    net.discover(3, 9);
    let packets = net.stream(0, 3, 5, ms(500));
    assert_eq!(losses(&net, &packets), 0);
    assert_eq!(net.data[packets[4]].path, [0, 3]);
}

#[test]
fn two_way_traffic_settles_after_two_floods() {
    let mut net = network(6, &[("Jitter", "uniform:100ms")]);
    net.chain(&[0, 1, 2, 5, 4, 3, 0]);
    for _ in 0..50 {
        net.stream(0, 5, 1, ms(200));
        net.stream(5, 0, 1, ms(200));
    }
    assert_eq!(losses(&net, &Vec::from_iter(0..100)), 0);
    assert_eq!(net.senders(Rreq).len(), 2 * 5);
}

#[test]
fn discovery_works_across_sequence_wraparound() {
    let mut net = chain(3, &[("InitialSequenceNumber", "65534")]);
    for expected in [65_534, 65_535, 0, 1] {
        net.discover(0, 2);
        net.run(ms(500));
        assert_eq!(net.route(0, 2).unwrap().sequence, Some(expected));
    }
}

#[test]
fn a_long_lived_route_forgets_its_sequence_number() {
    let mut net = chain(2, &[]);
    net.inject(
        0,
        1,
        &[Crafted {
            hop_count: 0,
            ..crafted(RREP, 1, 0, 100)
        }],
    );
    net.stream(0, 1, 30, ms(1000));
    net.inject(0, 2, &[crafted(RREP, 1, 0, 40_000)]);
    assert_eq!(net.next_hop(0, 1), Some(2));
}

#[test]
fn a_next_hop_that_is_heard_but_no_longer_hears_is_probed_and_blacklisted() {
    let mut net = chain(3, &[]);
    net.mac_feedback = false;
    net.stream(0, 2, 1, ms(1000));
    net.cut(0, 1);
    net.link_one_way(1, 0);
    for second in 0..4 {
        assert_eq!(net.next_hop(0, 2), Some(1));
        net.discover(1, 10 + second);
        net.stream(0, 2, 1, ms(1000));
    }
    assert_eq!(net.next_hop(0, 2), None);
    net.inject(0, 1, &[crafted(RREQ, 7, 9, 1)]);
    assert_eq!(net.control_drops().last(), Some(&DropReason::Blacklisted));
}
