//! The bytes on the wire.

use super::*;
use crate::network::ms;
use crate::properties::seeded;
use crate::rfc5444::hex;
use jitroute::agent::MessageKind::Rreq;
use jitroute::rfc5444::Packet;
use proptest::prelude::*;

const MESSAGES: [&str; 4] = [
    "00 e0f30018 0a000001 ff000001 0000 01000a000003 00028000",
    "00 e1f3001c 0a000003 ff000001 000481100180 01000a000001 00028000",
    "00 e2130012 0001 0000 01000a000003 00028000",
    "00 e3c3001e 0a000002 ff 0000 0280030a00000103 0009 804000 80d001010100",
];

#[test]
fn all_four_messages_have_the_drafts_layout() {
    let mut net = chain(3, &[("RrepAckRequired", "true")]);
    net.stream(0, 2, 1, ms(1000));
    net.cut(1, 2);
    net.stream(0, 2, 1, ms(100));
    for message in MESSAGES {
        assert!(
            net.sent.iter().any(|sent| sent.bytes == hex(message)),
            "{message}"
        );
    }
}

#[test]
fn relays_pass_unknown_tlvs_and_addresses_on() {
    for (size, body) in [
        (
            0x24,
            "0004 c8100142 02000a00000ac0a80001 0006 804000 c94001",
        ),
        // An address type that only an RERR defines, and a prefix length.
        (0x23, "0000 0200 0a00000a 0a00000b 0009 804000 80d001010100"),
        (0x19, "0000 0110 0a00000a 18 0002 8000"),
    ] {
        let request = |hops| hex(&format!("00 e0f300{size:02x} 0a000006 {hops}0001 {body}"));
        let mut net = network(1, &[]);
        net.inject_bytes(0, 1, &request("0902"));
        net.run(ms(200));
        assert_eq!(net.sent[0].bytes, request("0803"));
    }
}

#[test]
fn impossible_messages_are_dropped_and_other_protocols_ignored() {
    let mut net = network(1, &[("LinkMetric", "custom")]);
    let nan = &[128, 0x90, 1, 4, 0x7f, 0xc0, 0, 0];
    let negative = &[128, 0x90, 1, 4, 0xbf, 0x80, 0, 0];
    let twice = &[128, 0x80, 7, 128, 0x80, 7];
    for tlvs in [&nan[..], negative, twice, &[129, 0]] {
        net.inject(
            0,
            1,
            &[Crafted {
                tlvs,
                ..crafted(RREQ, 5, 9, 1)
            }],
        );
    }
    let short_addresses = "00 e0f10014 0006 09020001 0000 01000009 00028000";
    let no_destination = "00 e0f3000e 0a000006 09020001 0000";
    net.inject_bytes(0, 1, &hex(short_addresses));
    net.inject_bytes(0, 1, &hex(no_destination));
    net.inject(0, 1, &[crafted(0, 5, 9, 1), crafted(RREQ, 0, 9, 1)]);
    net.run(ms(200));
    assert_eq!(net.control_drops(), [DropReason::Malformed; 6]);
    assert!(net.sent.is_empty() && net.agents[0].routes(net.now).is_empty());
}

#[test]
fn messages_of_one_packet_share_a_draw_and_leave_together() {
    for jitter in ["uniform:100ms", "compensated:50ms"] {
        let mut net = network(1, &[("Jitter", jitter)]);
        net.inject(0, 1, &[crafted(RREQ, 5, 9, 1), crafted(RREQ, 6, 9, 1)]);
        net.inject(0, 1, &[crafted(RREQ, 7, 9, 1)]);
        net.run(ms(200));
        let count = |bytes| Packet::parse(bytes).unwrap().messages().count();
        let mut sizes: Vec<_> = net.sent.iter().map(|sent| count(&sent.bytes)).collect();
        sizes.sort();
        assert_eq!(sizes, [1, 2]);
        assert_ne!(net.sent[0].at, net.sent[1].at);
    }
}

#[test]
fn a_large_batch_is_split_at_the_mtu() {
    let mut net = network(1, &[]);
    let batch: Vec<_> = (0..100).map(|n| crafted(RREQ, 5, 9, n)).collect();
    net.inject(0, 1, &batch);
    net.run(ms(200));
    assert_eq!(net.senders(Rreq).len(), 100);
    assert_eq!(net.sent.len(), 2);
    assert!(net.sent.iter().all(|sent| sent.bytes.len() <= 1472));
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn damaged_packets_never_make_the_agent_send_a_bad_one(
        which in 0..4_usize,
        damage in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..4),
    ) {
        let mut bytes = hex(MESSAGES[which]);
        damage.iter().for_each(|(at, octet)| *at.get_mut(&mut bytes) = *octet);
        let mut net = network(5, &[("Jitter", "compensated:5ms")]);
        net.inject_bytes(4, 1, &bytes);
        net.run(ms(100));
        for sent in &net.sent {
            prop_assert!(Packet::parse(&sent.bytes).unwrap().messages().all(|m| m.is_ok()));
        }
    }
}
