//! Places where the draft, read literally, goes wrong. docs/conformance.md numbers them.

use super::*;
use crate::network::{Fate, RADIO, address_on, ms};
use crate::rfc5444::hex;
use jitroute::agent::MessageKind::{Rerr, Rrep, RrepAck, Rreq};
use jitroute::agent::{Flow, Neighbor};

const ANY_LINK: &[(&str, &str)] = &[("UseBidirectionalLinkOnly", "false")];

fn direct(message: Crafted) -> Crafted {
    Crafted {
        hop_count: 0,
        ..message
    }
}

#[test]
fn trap_1_a_neighbours_sequence_number_survives_its_other_traffic() {
    let mut net = network(1, ANY_LINK);
    net.inject(0, 1, &[direct(crafted(RREP, 1, 0, 50))]);
    assert_eq!(net.route(0, 1).unwrap().sequence, Some(50));
    net.inject(0, 1, &[crafted(RREQ, 5, 9, 7)]);
    assert_eq!(net.route(0, 1).unwrap().sequence, Some(50));
    net.inject(0, 2, &[crafted(RREP, 1, 0, 50), crafted(RREP, 1, 0, 49)]);
    assert_eq!(net.next_hop(0, 1), Some(1));
}

#[test]
fn trap_2_a_request_keeps_a_link_verified() {
    let mut net = network(1, &[]);
    net.inject(0, 1, &[crafted(RREP, 5, 0, 1)]);
    net.inject(
        0,
        1,
        &[crafted(RREQ, 6, 9, 1), direct(crafted(RREQ, 1, 9, 1))],
    );
    assert_eq!(net.next_hop(0, 1), Some(1));
}

#[test]
fn trap_2_a_node_that_becomes_a_neighbour_is_its_own_next_hop() {
    let mut net = network(1, &[]);
    net.inject(0, 1, &[crafted(RREP, 2, 0, 1)]);
    assert_eq!(net.rows(0, 2), [(address(1), 3)]);
    net.inject(0, 2, &[crafted(RREP, 7, 0, 1)]);
    assert_eq!(net.rows(0, 2), [(address(2), 1)]);
}

#[test]
fn trap_3_a_new_next_hop_brings_its_interface() {
    let mut net = network(1, &[]);
    net.set_up(0, 2, true);
    net.inject(0, 1, &[crafted(RREP, 5, 0, 1)]);
    let wired = Neighbor {
        interface: 2,
        address: address_on(2, 2),
    };
    let newer = hex("00 e1f30018 0a000006 c8020002 0000 01000a000001 00028000");
    net.with(0, |agent, now| {
        agent.handle_control(now, wired, None, &newer)
    });
    assert_eq!(net.route(0, 5).unwrap().next_hop, wired);
}

#[test]
fn trap_3_a_request_never_moves_data_onto_an_unverified_link() {
    let mut net = network(1, &[]);
    net.inject(0, 1, &[crafted(RREP, 5, 0, 1)]);
    net.inject(0, 2, &[crafted(RREQ, 5, 9, 2)]);
    assert_eq!(net.next_hop(0, 5), Some(1));
    assert_eq!(net.rows(0, 5), [(address(1), 3), (address(2), 3)]);
}

#[test]
fn trap_4_any_number_outranks_an_unknown_one() {
    for sequence in [0, 32_767, 32_768, 65_534, 65_535] {
        let mut net = network(1, &[]);
        net.inject(0, 1, &[crafted(RREP, 5, 0, 1)]);
        assert_eq!(net.route(0, 1).unwrap().sequence, None);
        net.inject(0, 2, &[crafted(RREP, 1, 0, sequence)]);
        assert_eq!(net.route(0, 1).unwrap().sequence, Some(sequence.into()));
    }
}

#[test]
fn trap_5_return_traffic_needs_its_own_discovery_by_default() {
    for (settings, floods) in [(&[][..], 2), (ANY_LINK, 1)] {
        let mut net = chain(4, settings);
        net.stream(0, 3, 1, ms(1000));
        let back = net.stream(3, 0, 1, ms(1000));
        assert!(net.delivered(back[0]));
        assert_eq!(net.senders(Rreq).len(), 3 * floods);
    }
}

#[test]
fn trap_6_a_stale_reply_is_acknowledged() {
    let mut net = network(1, &[]);
    net.inject(0, 1, &[crafted(RREP, 5, 8, 10)]);
    let tlvs = &[129, 0x10, 1, 0x80];
    net.inject(
        0,
        2,
        &[Crafted {
            tlvs,
            ..crafted(RREP, 5, 8, 9)
        }],
    );
    assert_eq!(net.control_drops().last(), Some(&DropReason::Stale));
    assert_eq!(net.senders(RrepAck), [0]);
    assert_eq!(net.sent[0].to, address(2));
}

#[test]
fn trap_7_exhausted_hop_fields_do_not_wrap() {
    let mut net = network(1, &[]);
    for kind in [RREQ, RREP] {
        net.inject(
            0,
            1,
            &[Crafted {
                hop_limit: 0,
                ..crafted(kind, 5, 9, 1)
            }],
        );
        net.inject(
            0,
            1,
            &[Crafted {
                hop_count: 255,
                ..crafted(kind, 5, 9, 2)
            }],
        );
    }
    assert_eq!(net.control_drops(), [DropReason::HopLimit; 4]);
    net.inject(
        0,
        1,
        &[Crafted {
            hop_limit: 1,
            ..crafted(RREQ, 5, 9, 3)
        }],
    );
    net.inject(
        0,
        1,
        &[Crafted {
            hop_count: 254,
            ..crafted(RREQ, 5, 9, 4)
        }],
    );
    net.run(ms(1000));
    assert!(net.sent.is_empty());
}

#[test]
fn trap_7_an_unmatched_error_travels_on_until_its_hops_run_out() {
    for (hop_limit, relayed) in [(2, 1), (1, 0), (0, 0)] {
        let mut net = network(1, &[]);
        net.inject(0, 1, &[crafted(RREP, 5, 0, 1), crafted(RREP, 6, 0, 1)]);
        let error = format!(
            "00 e3c3001e 0a000009 0{hop_limit} 0000 0280030a00000607 0009 804000 80d001010100"
        );
        net.inject_bytes(0, 2, &hex(&error));
        assert_eq!(net.senders(Rerr).len(), relayed);
        assert_eq!(
            net.next_hop(0, 6),
            Some(1),
            "the error came from another neighbour"
        );
    }
}

#[test]
fn trap_8_a_reply_with_no_way_back_is_dropped() {
    let mut net = network(1, &[]);
    net.inject(0, 1, &[crafted(RREP, 5, 9, 1)]);
    assert_eq!(net.control_drops(), [DropReason::NoRoute]);
    assert!(net.sent.is_empty() && net.agents[0].poll_deadline().is_none());
}

#[test]
fn trap_8_errors_are_rate_limited() {
    let mut net = network(1, &[]);
    let mut relay = |source, destination| {
        let packet = net.send_flow(0, Flow::new(address(source), address(destination)));
        assert_eq!(net.data[packet].fates, [Fate::Dropped(DropReason::NoRoute)]);
        net.senders(Rerr).len()
    };
    assert_eq!((0..50).map(|_| relay(5, 6)).last(), Some(1));
    assert_eq!(
        (7..50).map(|destination| relay(5, destination)).last(),
        Some(10)
    );
}

#[test]
fn trap_8_an_error_with_no_way_back_still_ends_the_black_hole() {
    let mut net = chain(5, &[]);
    net.stream(0, 4, 1, ms(1000));
    net.set_up(3, RADIO, false);
    net.set_up(3, RADIO, true);
    let packets = net.stream(0, 4, 5, ms(500));
    assert!(net.delivered(packets[4]));
}

#[test]
fn trap_8_an_unknown_metric_becomes_hop_count_in_its_own_tlv() {
    let mut net = network(1, &[("LinkMetric", "custom")]);
    let tlvs = &[128, 0x90, 252, 2, 0, 9];
    net.inject(
        0,
        1,
        &[Crafted {
            tlvs,
            ..crafted(RREQ, 5, 9, 1)
        }],
    );
    net.run(ms(200));
    assert_eq!(
        net.sent[0].bytes,
        hex("00 e0f3001e 0a000006 c7030001 0006 80900002ffff 01000a00000a 00028000")
    );
}

#[test]
fn trap_9_an_overtaken_flood_goes_on_once() {
    let mut net = network(1, &[]);
    net.inject(0, 1, &[crafted(RREQ, 5, 8, 11)]);
    net.inject(0, 2, &[crafted(RREQ, 5, 9, 10)]);
    net.inject(0, 3, &[crafted(RREQ, 5, 9, 10)]);
    net.run(ms(200));
    assert_eq!(net.senders(Rreq).len(), 2);
    net.inject(0, 4, &[crafted(RREP, 9, 5, 1)]);
    assert_eq!(
        net.sent.last().unwrap().to,
        address(2),
        "the reply retraces its own flood"
    );
}

#[test]
fn trap_9_an_overtaken_reply_goes_on_once() {
    let mut net = network(1, &[]);
    net.inject(0, 1, &[crafted(RREQ, 5, 9, 1), crafted(RREQ, 6, 9, 1)]);
    net.inject(0, 2, &[crafted(RREP, 9, 6, 21)]);
    net.inject(0, 3, &[crafted(RREP, 9, 5, 20), crafted(RREP, 9, 5, 20)]);
    assert_eq!(net.senders(Rrep).len(), 2);
    assert_eq!(net.next_hop(0, 9), Some(2), "the newer route stays");
}
