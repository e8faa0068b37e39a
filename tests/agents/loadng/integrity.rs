//! Message integrity (RFC 7182).

use super::*;
use crate::network::ms;
use crate::rfc5444::hex;
use jitroute::agent::DropReason::{Replayed, Unauthentic};
use jitroute::agent::MessageKind::Rerr;

const KEY: (&str, &str) = ("IntegrityKey", "open sesame");

/// Node 0 seeks node 2 at 7 s. The ICV is from Python's `hmac`.
const REQUEST: &str = "00 e0f30047 0a000001 ff000001 002f 06900104 00000007 05900123 030300 \
    e6e122a98931c5ee30dab2e31100f72d9d1e88ed74888a3fd0286fb168f25939 01000a000003 00028000";
const HOP_LIMIT_AND_COUNT: [usize; 2] = [9, 10];

/// What node 1 makes of `bytes` from node 0 at `millis`: whether it has a route, and its drops.
fn judge(settings: &[(&str, &str)], millis: u64, bytes: &[u8]) -> (bool, Vec<DropReason>) {
    let mut net = network(2, settings);
    net.run(ms(millis));
    net.inject_bytes(1, 0, bytes);
    let has_route = !net.agents[1].routes(net.now).is_empty();
    (has_route, net.control_drops())
}

#[test]
fn a_request_carries_a_timestamp_and_the_hmac_of_rfc_7182() {
    for key in [KEY, ("IntegrityKey", "hex:6f70656E20736573616d65")] {
        let mut net = network(1, &[key]);
        net.run(ms(7000));
        net.stream(0, 2, 1, ms(10));
        assert_eq!(net.sent[0].bytes, hex(REQUEST));
    }
}

#[test]
fn honest_networks_lose_nothing_to_it_whatever_relays_change() {
    for extras in [
        [("Jitter", "compensated:20ms"), ("LinkMetric", "custom")],
        [("ExpandingRing", "true"), ("SmartRreq", "true")],
        [("RrepAckRequired", "true"), ("LinkMetric", "etx")],
        [("Jitter", "uniform:20ms"), ("NetTraversalTime", "200ms")],
    ] {
        let mut net = chain(5, &[&[KEY][..], &extras].concat());
        net.chain(&[0, 2]);
        net.run(ms(990));
        let packets = net.stream(0, 4, 3, ms(1000));
        assert!(packets.iter().all(|&p| net.delivered(p)), "{extras:?}");
        net.cut(3, 4);
        net.stream(0, 4, 1, ms(100));
        assert_eq!(net.route(0, 4), None, "{extras:?}");
        assert_eq!(net.control_drops(), [], "{extras:?}");
    }
}

#[test]
fn forged_messages_are_dropped_and_leave_no_state() {
    let mut net = network(2, &[KEY]);
    net.run(ms(7000));
    net.inject(1, 0, &[crafted(RREQ, 0, 1, 1), crafted(RREP, 5, 1, 1)]);
    assert_eq!(net.control_drops(), [Unauthentic; 2]);
    assert!(net.agents[1].tables().iter().all(|table| table.len == 0));

    let other_key = [("IntegrityKey", "open barley")];
    assert_eq!(judge(&[KEY], 7000, &hex(REQUEST)), (true, vec![]));
    assert_eq!(
        judge(&other_key, 7000, &hex(REQUEST)),
        (false, vec![Unauthentic])
    );
}

#[test]
fn no_bit_of_a_message_can_change_but_those_of_its_hop_fields() {
    // These flags of a TLV are reserved, and an ICV cannot cover its own.
    let reserved_icv_flags = [(24, 0), (24, 1)];
    let genuine = hex(REQUEST);
    for at in (1..genuine.len()).filter(|at| !HOP_LIMIT_AND_COUNT.contains(at)) {
        for bit in (0..8).filter(|bit| !reserved_icv_flags.contains(&(at, *bit))) {
            let mut altered = genuine.clone();
            altered[at] ^= 1 << bit;
            let (has_route, drops) = judge(&[KEY], 7000, &altered);
            // Another message type may be another protocol's, which is none of LOADng's business.
            assert!(!has_route && (at == 1 || !drops.is_empty()), "{at}.{bit}");
        }
    }
    for at in HOP_LIMIT_AND_COUNT {
        let mut relayed = genuine.clone();
        relayed[at] ^= 1;
        assert_eq!(judge(&[KEY], 7000, &relayed), (true, vec![]));
    }
}

#[test]
fn metric_offset_ring_and_the_request_for_an_ack_are_mutable() {
    let settings = [
        KEY,
        ("LinkMetric", "custom"),
        ("Jitter", "compensated:10ms"),
        ("ExpandingRing", "true"),
    ];
    let mut net = chain(3, &settings);
    net.stream(0, 2, 1, ms(100));
    let (request, reply) = (&net.sent[1].bytes, &net.sent[2].bytes);
    for (bytes, tlv, mask, is_mutable) in [
        (request, "80900104", 0x01, true),
        (request, "e01004", 0x01, true),
        (request, "e11001", 0x01, true),
        (reply, "811001", 0x80, true),
        (reply, "811001", 0x40, false),
    ] {
        let head = hex(tlv);
        let start = bytes.windows(head.len()).position(|part| part == head);
        let mut changed = bytes.clone();
        changed[start.unwrap() + head.len()] ^= mask;
        let mut receiver = network(4, &settings);
        receiver.inject_bytes(3, 1, &changed);
        let is_refused = receiver.control_drops().contains(&Unauthentic);
        assert_eq!(is_refused, !is_mutable, "{tlv}");
    }
}

#[test]
fn an_icv_may_be_cut_to_half_but_no_further() {
    for (octets, drops) in [
        (16, vec![]),
        (15, vec![Unauthentic]),
        (0, vec![Unauthentic]),
    ] {
        let mut bytes = hex(REQUEST);
        bytes.drain(30 + octets..62);
        for length in [4, 14, 26] {
            bytes[length] -= 32 - octets as u8;
        }
        assert_eq!(judge(&[KEY], 7000, &bytes).1, drops, "{octets}");
    }
}

#[test]
fn a_timestamp_is_good_for_the_traversal_time_in_whole_seconds() {
    for (millis, is_good) in [(5999, false), (6000, true), (8999, true), (9000, false)] {
        let drops = Vec::from_iter((!is_good).then_some(Replayed));
        assert_eq!(judge(&[KEY], millis, &hex(REQUEST)), (is_good, drops));
    }
}

#[test]
fn every_type_of_message_is_dropped_when_replayed_at_any_time() {
    let mut net = chain(3, &[KEY, ("RrepAckRequired", "true")]);
    net.stream(0, 2, 1, ms(500));
    net.cut(1, 2);
    net.stream(0, 2, 1, ms(100));
    let to_node_0 = |sent: &&crate::network::Sent| sent.to == address(0);
    let recorded = |kind| {
        let mut sent = net.sent.iter().filter(to_node_0);
        sent.find(|sent| sent.bytes[1] == kind)
            .unwrap()
            .bytes
            .clone()
    };
    let ack = net.sent.iter().rfind(|sent| sent.bytes[1] == 226).unwrap();
    let replays = [
        (1, 0, net.sent[0].bytes.clone()),
        (0, 1, recorded(RREP)),
        (1, 0, ack.bytes.clone()),
        (0, 1, recorded(227)),
    ];
    let sent = net.sent.len();
    for round in 1..=40 {
        for (node, from, bytes) in &replays {
            net.inject_bytes(*node, *from, bytes);
        }
        assert_eq!(net.control_drops(), vec![Replayed; 4 * round]);
        net.run(ms(100));
    }
    assert_eq!((net.route(0, 2), net.sent.len()), (None, sent));
}

#[test]
fn equal_route_errors_within_a_second_are_no_replays() {
    let mut net = chain(2, &[KEY]);
    for _ in 0..3 {
        net.send_flow(1, jitroute::agent::Flow::new(address(0), address(9)));
        net.run(ms(250));
    }
    assert_eq!((net.senders(Rerr).len(), net.control_drops()), (3, vec![]));
}

#[test]
fn a_router_without_the_key_relays_but_is_not_believed() {
    let mut net = chain(3, &[KEY]);
    net.agents[1].set_config(config(&[])).unwrap();
    let through = net.stream(0, 2, 1, ms(500));
    assert!(net.delivered(through[0]) && net.control_drops().is_empty());
    net.stream(1, 9, 1, ms(500));
    assert_eq!(net.control_drops(), [Unauthentic; 2]);
}

#[test]
fn a_key_is_checked_and_kept_out_of_debug_output() {
    for (text, cause) in [
        ("", "empty"),
        ("hex:", "empty"),
        ("hex:abc", "two"),
        ("hex:xy", "two"),
    ] {
        let error = Config::default().set("IntegrityKey", text).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    assert_eq!(config(&[KEY]).get("IntegrityKey").unwrap(), KEY.1);
    assert_eq!(config(&[("IntegrityKey", "None")]), Config::default());
    assert!(!format!("{:?}", config(&[KEY])).contains("sesame"));
}

#[test]
fn altered_copies_of_one_request_crowd_out_no_other_message() {
    let mut net = network(2, &[KEY, ("TableCapacity", "8")]);
    net.run(ms(7000));
    let mut copy = hex(REQUEST);
    for from in 2..7 {
        for hop_count in 0..205 {
            copy[HOP_LIMIT_AND_COUNT[1]] = hop_count;
            net.inject_bytes(1, from, &copy);
        }
    }
    assert_eq!(net.control_drops(), [DropReason::TableFull]);
    net.chain(&[0, 1]);
    net.stream(0, 9, 1, ms(1));
    let packets = net.stream(0, 1, 1, ms(500));
    assert!(net.delivered(packets[0]));
}

#[test]
fn an_acknowledgement_counts_only_where_it_is_awaited() {
    let settings = [KEY, ("RrepAckRequired", "true")];
    let mut net = chain(2, &settings);
    net.stream(0, 1, 1, ms(100));
    let ack = net.sent.iter().find(|sent| sent.bytes[1] == 226).unwrap();
    let mut elsewhere = network(2, &settings);
    elsewhere.inject_bytes(1, 0, &net.sent[0].bytes);
    elsewhere.inject_bytes(1, 5, &ack.bytes);
    assert_eq!(elsewhere.control_drops(), [DropReason::Stale]);
    assert_eq!(net.control_drops(), []);
}
