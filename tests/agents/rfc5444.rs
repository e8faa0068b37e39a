//! The RFC 5444 codec.

use crate::properties::seeded;
use jitroute::rfc5444::{Header, Malformed, MessageWriter, Packet, TlvOut, start_packet};
use proptest::prelude::*;
use std::net::Ipv4Addr;

pub(crate) fn hex(text: &str) -> Vec<u8> {
    let digits = text.replace(' ', "");
    let octet = |at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
    (0..digits.len()).step_by(2).map(octet).collect()
}

/// A packet with one IPv4 message that has no header fields: `body` starts at its TLV block.
fn packet_with(body: &str) -> Vec<u8> {
    let body = hex(body);
    [vec![0, 1, 3, 0, body.len() as u8 + 4], body].concat()
}

fn faults(bytes: &[u8]) -> Vec<Option<Malformed>> {
    Packet::parse(bytes)
        .unwrap()
        .messages()
        .map(Result::err)
        .collect()
}

#[test]
fn expands_heads_tails_and_prefixes() {
    let bytes = packet_with("0000  02d0 010a 0109 0102 0304 18 0000  0228 02 c0a8 ac10 100c 0000");
    let message = Packet::parse(&bytes)
        .unwrap()
        .messages()
        .next()
        .unwrap()
        .unwrap();
    let addresses: Vec<_> = (message.address_blocks().flat_map(|block| block.addresses()))
        .map(|(_, a)| format!("{}/{}", a.ipv4().unwrap(), a.prefix_length))
        .collect();
    assert_eq!(
        addresses,
        [
            "10.1.2.9/24",
            "10.3.4.9/24",
            "192.168.0.0/16",
            "172.16.0.0/12"
        ]
    );
}

#[test]
fn each_malformed_form_is_refused() {
    use Malformed::{Addresses, Flags, Indexes, Truncated};
    for (body, fault) in [
        ("00", Truncated),
        ("0003 0110 05", Truncated),
        ("0002 0108", Flags),
        ("0002 0104", Flags),
        ("0003 0140 00", Indexes),
        ("0004 0114 01aa", Indexes),
        ("0000 0000 0000", Addresses),
        ("0000 0160 01 01 0a0000 0000", Flags),
        ("0000 0118 0a000001 20 0000", Flags),
        ("0000 01c0 03 0a0000 02 0001 0000", Addresses),
        ("0000 0110 0a000001 21 0000", Addresses),
        ("0000 0100 0a000001", Truncated),
        ("0000 0100 0a000001 0004 0160 0000", Flags),
        ("0000 0100 0a000001 0003 0140 01", Indexes),
        ("0000 0280 030a0000 0102 0004 0120 0100", Indexes),
        ("0000 0280 030a0000 0102 0008 0134 0001 03aabbcc", Indexes),
    ] {
        assert_eq!(faults(&packet_with(body)), [Some(fault)], "{body}");
    }
    assert_eq!(Packet::parse(&[]).err(), Some(Truncated));
    assert_eq!(Packet::parse(&[0x10]).err(), Some(Malformed::Version));
    assert_eq!(
        Packet::parse(&hex("0c 0001 0005 00")).err(),
        Some(Truncated)
    );
}

#[test]
fn a_bad_message_is_lost_alone_unless_its_size_is_bad() {
    let good = "0103 0006 0000";
    let bad_inside = hex(&format!("00 0103 0008 0002 0108 {good}"));
    assert_eq!(faults(&bad_inside), [Some(Malformed::Flags), None]);
    let zero_size = hex(&format!("00 {good} 0103 0000 {good}"));
    assert_eq!(faults(&zero_size), [None, Some(Malformed::Truncated)]);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn what_is_written_reads_back(
        number in any::<Option<u16>>(),
        fields in any::<(u8, Option<u32>, Option<u8>, Option<u8>, Option<u16>)>(),
        value in prop::collection::vec(any::<u8>(), 0..400),
        hosts in prop::collection::vec(any::<u32>(), 1..=255),
        shift in 0..32_u32,
    ) {
        let (kind, originator, hop_limit, hop_count, sequence) = fields;
        let originator = originator.map(Ipv4Addr::from);
        let header = Header { kind, originator, hop_limit, hop_count, sequence };
        let addresses: Vec<_> = hosts.iter().map(|host| Ipv4Addr::from(host >> shift)).collect();
        let each: Vec<_> = hosts.iter().flat_map(|host| host.to_be_bytes()).collect();
        let mut bytes = start_packet(number);
        MessageWriter::new(&mut bytes, header, [TlvOut::new(7, 2, &value)], &[])
            .addresses(&addresses, [TlvOut::new(9, 0, &each).per_address()]);

        let packet = Packet::parse(&bytes).unwrap();
        let message = packet.messages().next().unwrap().unwrap();
        prop_assert_eq!((packet.sequence, message.header), (number, header));
        let tlvs: Vec<_> = message.tlvs.iter().map(|t| (t.kind, t.extension, t.value)).collect();
        prop_assert_eq!(tlvs, [(7, 2, &value[..])]);
        let block = message.address_blocks().next().unwrap();
        let tlv = block.tlvs.iter().next().unwrap();
        prop_assert_eq!(block.addresses().count(), hosts.len());
        for (index, address) in block.addresses() {
            prop_assert_eq!(address.ipv4(), Some(addresses[usize::from(index)]));
            prop_assert_eq!(tlv.value_for(index), Some(&hosts[usize::from(index)].to_be_bytes()[..]));
        }
    }
}
