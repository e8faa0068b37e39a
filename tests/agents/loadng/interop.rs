//! The six scenarios of draft-lavenu-lln-loadng-interoperability-report-01.

use super::*;
use crate::network::ms;
use jitroute::agent::MessageKind::{Rerr, Rrep, RrepAck, Rreq};

const ACKS: &[(&str, &str)] = &[("RrepAckRequired", "true")];

/// Scenarios 1 to 4: discover, rediscover and break a chain of `hops` hops.
fn chain_scenario(hops: usize) {
    let mut net = chain(hops + 1, ACKS);
    net.mac_feedback = false;
    let packet = net.send(0, hops);
    net.run(ms(1000));
    assert!(net.delivered(packet));
    assert_eq!(net.senders(Rreq), Vec::from_iter(0..hops));
    assert_eq!(net.senders(Rrep), Vec::from_iter((1..=hops).rev()));
    assert_eq!(net.senders(RrepAck), Vec::from_iter((0..hops).rev()));
    for node in 0..hops {
        assert_eq!(
            net.rows(node, hops),
            [(address(node + 1), (hops - node) as u8)]
        );
        assert_eq!(net.rows(node + 1, 0), [(address(node), node as u8 + 1)]);
        assert_eq!(net.next_hop(node, node + 1), Some(node + 1));
        assert_eq!(
            net.next_hop(node + 1, node),
            Some(node),
            "verified by the RREP_ACK"
        );
    }

    let before: Vec<_> = (0..hops)
        .map(|node| net.route(node, hops).unwrap())
        .collect();
    net.discover(0, hops);
    net.run(ms(1000));
    for (node, old) in before.iter().enumerate() {
        let new = net.route(node, hops).unwrap();
        assert!(new.sequence > old.sequence && new.expires > old.expires);
    }
    assert_eq!(net.control_drops(), []);

    net.mac_feedback = true;
    net.cut(hops - 1, hops);
    net.send(0, hops);
    net.run(ms(100));
    assert_eq!(net.senders(Rerr), Vec::from_iter((1..hops).rev()));
    assert!((0..hops).all(|node| net.route(node, hops).is_none()));
}

#[test]
fn scenario_1_one_hop() {
    chain_scenario(1);
}

#[test]
fn scenario_2_two_hops() {
    chain_scenario(2);
}

#[test]
fn scenario_3_three_hops() {
    chain_scenario(3);
}

#[test]
fn scenario_4_four_hops() {
    chain_scenario(4);
}

#[test]
fn scenario_5_a_worse_copy_is_ignored() {
    let mut net = network(3, ACKS);
    net.chain(&[0, 1, 2, 0]);
    let packet = net.send(0, 2);
    net.run(ms(1000));
    assert_eq!(net.data[packet].path, [0, 2]);
    assert_eq!(net.senders(Rreq), [0, 1]);
    assert_eq!(net.senders(Rrep), [2]);
    assert_eq!(net.rows(2, 0), [(address(0), 1)]);
}

#[test]
fn scenario_6_a_one_way_link_is_blacklisted() {
    let mut net = chain(4, ACKS);
    net.mac_feedback = false;
    net.link_one_way(0, 3);
    let packet = net.send(0, 3);
    net.run(ms(1900));
    assert_eq!(net.senders(Rrep), [3], "only the direct copy is answered");
    assert_eq!(net.route(0, 3), None);
    net.run(ms(1000));
    assert_eq!(net.control_drops(), [DropReason::Blacklisted]);
    assert_eq!(net.senders(Rrep), [3, 3, 2, 1]);
    assert_eq!(net.data[packet].path, [0, 1, 2, 3]);
}
