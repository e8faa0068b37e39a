//! The parsers, on arbitrary bytes.

use jitroute::address::Address;
use jitroute::agent::{Action, Agent, DropReason, Event, Interface, Neighbor};
use jitroute::jitter::{Draw, Hop, Jitter};
use jitroute::metric::LinkCost;
use jitroute::random::stream;
use jitroute::rfc5444::{Message, Packet, generic::MessageWriter};
use jitroute::saca::{Config, Saca};
use jitroute::time::{Duration, Time};
use std::net::{Ipv4Addr, Ipv6Addr};

/// Every accessor works on whatever is accepted, and an IP message is written back as it came.
pub(crate) fn rfc5444(bytes: &[u8]) {
    for message in Packet::parse(bytes)
        .iter()
        .flat_map(Packet::messages)
        .flatten()
    {
        for block in message.address_blocks() {
            for (index, address) in block.addresses() {
                assert_eq!(address.octets().len(), message.address_length);
                assert!(usize::from(address.prefix_length) <= 8 * message.address_length);
                for tlv in block.tlvs.iter() {
                    assert!(
                        tlv.value_for(index)
                            .is_none_or(|v| v.len() <= tlv.value.len())
                    );
                }
            }
        }
        write_back::<Ipv4Addr>(&message);
        write_back::<Ipv6Addr>(&message);
    }
}

fn write_back<A: Address>(message: &Message) {
    if message.address_length == A::LENGTH {
        let tlvs: Vec<_> = message.tlvs.iter().flat_map(|t| t.bytes).copied().collect();
        let mut written = Vec::new();
        MessageWriter::new(&mut written, message.header_for::<A>(), [], &tlvs)
            .encoded_addresses(message.address_bytes);
        assert_eq!(written, message.bytes);
    }
}

/// Whatever a router learns from a packet, it advertises in a form that the next can read.
pub(crate) fn advertisement(bytes: &[u8]) {
    let address = |host| Ipv4Addr::new(10, 0, 0, host);
    let mut packets = vec![bytes.to_vec()];
    for host in [2, 3] {
        let mut router = Saca::new(Config::default(), 1).unwrap();
        router.handle_interface(Time::ZERO, 0, Some(Interface::new(address(host))));
        let from = Neighbor {
            interface: 0,
            address: address(host - 1),
        };
        for packet in std::mem::take(&mut packets) {
            router.handle_control(Time::ZERO, from, None, &packet);
        }
        router.handle_timeout(router.poll_deadline().unwrap());
        while let Some(action) = router.poll_action() {
            match action {
                Action::Send { bytes, .. } => packets.push(bytes),
                Action::Report(Event::ControlDropped { reason, .. }) => {
                    assert!(host == 2 || reason != DropReason::Malformed);
                }
                _ => {}
            }
        }
    }
}

/// A jitter that is accepted reads back from its own spelling, and keeps to its longest step.
pub(crate) fn jitter(bytes: &[u8]) {
    let jitter = match String::from_utf8_lossy(bytes).parse::<Jitter>() {
        Ok(jitter) => jitter,
        Err(refusal) => {
            // Only our own check knows the place, so it must pass nothing that the parser refuses.
            let refusal = refusal.to_string();
            let is_of_formula = refusal.contains("' is refused: ");
            let is_quoted = bytes.windows(7).any(|word| word == b"refused");
            return assert!(
                !is_of_formula || is_quoted || refusal.contains("the expression"),
                "{refusal}"
            );
        }
    };
    assert_eq!(jitter.to_string().parse(), Ok(jitter));
    let hop = Hop {
        link: LinkCost::ONE,
        first_relay: true,
        previous_offset: Duration::ZERO,
    };
    let delay = jitter.delay(hop, Draw::new(&mut stream(bytes.len() as u64, &[])));
    assert!(delay.wait <= jitter.longest_step(), "{jitter}");
}
