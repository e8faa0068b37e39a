//! Advertisements in RFC 5444 form.

use super::sequence::Sequence;
use crate::address::Address;
use crate::agent::{MessageKind, Networks};
use crate::rfc5444::{self, Header, MessageWriter, TlvOut, start_packet};
use crate::time::Duration;
use ipnet::{IpNet, Ipv4Net};
use std::net::Ipv4Addr;

// All from the experimental ranges.
const FULL: u8 = 228;
const PARTIAL: u8 = 229;
const DELAY_TLV: u8 = 224;
const ROUTE_TLV: u8 = 224;
const NETWORKS_TLV: u8 = 225;

/// Of one gateway. They fill a TLV with a length of one octet.
pub(super) const MOST_NETWORKS: usize = 51;
/// In the octet of a network's prefix length.
const LEFT_OUT: u8 = 0x80;

const INFINITE: u32 = 0xff_ffff;
const LONGEST_ITEM: usize = 10;

/// A delay in whole microseconds. Sums saturate just short of the wire's infinity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Micros(pub(super) u32);

impl Micros {
    pub(super) fn new(span: Duration) -> Self {
        Self(span.as_micros().min(u128::from(INFINITE - 1)) as u32)
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self((self.0 + other.0).min(INFINITE - 1))
    }
}

/// A route's length. Hops break ties in the delay.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Distance {
    pub(super) delay: Micros,
    pub(super) hops: u8,
}

/// What an advertisement says about one destination.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Claim {
    /// The sender has a route, whose distance leaves out the sender's own delay.
    Reachable(Sequence, Distance),
    /// The sender has none: the odd number of the break, if it ever had one.
    Unreachable(Option<Sequence>),
}

impl Claim {
    fn encode(self) -> [u8; 6] {
        let (sequence, delay, hops) = match self {
            Self::Reachable(sequence, Distance { delay, hops }) => (sequence, delay.0, hops),
            Self::Unreachable(broken) => (broken.unwrap_or_default(), INFINITE, u8::MAX),
        };
        let ([high, low], [_, a, b, c]) = (sequence.0.to_be_bytes(), delay.to_be_bytes());
        [high, low, a, b, c, hops]
    }

    fn decode([high, low, a, b, c, hops]: [u8; 6]) -> Option<Self> {
        let sequence = Sequence(u16::from_be_bytes([high, low]));
        let broken = sequence.is_odd().then_some(sequence);
        match finite([a, b, c]) {
            Some(_) if broken.is_some() => None,
            Some(delay) => Some(Self::Reachable(sequence, Distance { delay, hops })),
            None => Some(Self::Unreachable(broken)),
        }
    }
}

pub(super) type Item = (Ipv4Addr, Claim);

/// A gateway and its networks.
pub(super) type Attachment = (Ipv4Addr, Networks);

fn encode_networks(networks: &Networks) -> Vec<u8> {
    let lists = [(&networks.included, 0), (&networks.excluded, LEFT_OUT)];
    let mut value = Vec::new();
    for (list, flag) in lists {
        for net in list {
            if let IpNet::V4(net) = net {
                value.push(net.prefix_len() | flag);
                value.extend(net.addr().octets());
            }
        }
    }
    value
}

fn decode_networks(value: &[u8]) -> Option<Networks> {
    let (items, []) = value.as_chunks() else {
        return None;
    };
    let mut networks = Networks::default();
    for &[length, a, b, c, d] in items {
        let net = Ipv4Net::new(Ipv4Addr::new(a, b, c, d), length & !LEFT_OUT).ok()?;
        match length & LEFT_OUT {
            0 => networks.included.push(net.into()),
            _ => networks.excluded.push(net.into()),
        }
    }
    (items.len() <= MOST_NETWORKS).then_some(networks)
}

/// What each part of a split advertisement repeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Heading {
    pub(super) full: bool,
    pub(super) originator: Ipv4Addr,
    pub(super) sequence: Sequence,
    pub(super) delay: Micros,
}

impl Heading {
    pub(super) fn kind(&self) -> MessageKind {
        match self.full {
            true => MessageKind::FullAdvertisement,
            false => MessageKind::PartialAdvertisement,
        }
    }

    /// A packet of at most `limit` bytes with the first of `items`, which are taken off the list.
    /// It holds at least one, whatever the limit.
    pub(super) fn pack<'a>(
        &self,
        items: &mut &[Item],
        networks_of: impl Fn(Ipv4Addr) -> Option<&'a Networks>,
        limit: usize,
    ) -> Vec<u8> {
        let mut count = items.len().min(u8::MAX.into());
        loop {
            let packet = self.encode(&items[..count], &networks_of);
            if packet.len() <= limit || count <= 1 {
                *items = &items[count..];
                return packet;
            }
            let excess = (packet.len() - limit) / LONGEST_ITEM;
            count -= excess.clamp(1, count - 1);
        }
    }

    fn encode<'a>(
        &self,
        items: &[Item],
        networks_of: impl Fn(Ipv4Addr) -> Option<&'a Networks>,
    ) -> Vec<u8> {
        let addresses: Vec<_> = items.iter().map(|(address, _)| *address).collect();
        let claims: Vec<_> = items.iter().flat_map(|(_, claim)| claim.encode()).collect();
        let header = Header {
            kind: if self.full { FULL } else { PARTIAL },
            originator: Some(self.originator),
            sequence: Some(self.sequence.0),
            ..Header::default()
        };
        let mut packet = start_packet(None);
        let delay = self.delay.0.to_be_bytes();
        let tlvs = [TlvOut::new(DELAY_TLV, 0, &delay[1..])];
        let mut writer = MessageWriter::new(&mut packet, header, tlvs, &[]);
        if !items.is_empty() {
            writer.addresses(
                &addresses,
                [TlvOut::new(ROUTE_TLV, 0, &claims).per_address()],
            );
        }
        for router in [self.originator].into_iter().chain(addresses) {
            if let Some(value) = networks_of(router).map(encode_networks) {
                writer.addresses(&[router], [TlvOut::new(NETWORKS_TLV, 0, &value)]);
            }
        }
        packet
    }
}

pub(super) fn is_advertisement(wire: &rfc5444::Message<'_>) -> bool {
    matches!(wire.header.kind, FULL | PARTIAL)
}

/// `None` if any part is malformed, or an address has two claims. Unknown TLVs are skipped.
pub(super) fn decode(wire: &rfc5444::Message<'_>) -> Option<(Heading, Vec<Item>, Vec<Attachment>)> {
    let delay = (wire.tlvs.iter()).find(|tlv| (tlv.kind, tlv.extension) == (DELAY_TLV, 0))?;
    let heading = Heading {
        full: wire.header.kind == FULL,
        originator: wire.header.originator.and_then(host)?,
        sequence: wire.header.sequence.map(Sequence).filter(|s| !s.is_odd())?,
        delay: finite(delay.value.try_into().ok()?)?,
    };
    let (mut items, mut attached) = (Vec::new(), Vec::new());
    for block in wire.address_blocks() {
        for tlv in (block.tlvs.iter()).filter(|tlv| (tlv.kind, tlv.extension) == (NETWORKS_TLV, 0))
        {
            for (index, address) in block.addresses() {
                if let Some(value) = tlv.value_for(index) {
                    attached.push((address.ipv4()?, decode_networks(value)?));
                }
            }
        }
        let mut is_claimed = [false; 256];
        for tlv in (block.tlvs.iter()).filter(|tlv| (tlv.kind, tlv.extension) == (ROUTE_TLV, 0)) {
            for (index, address) in block.addresses() {
                if let Some(value) = tlv.value_for(index) {
                    if std::mem::replace(&mut is_claimed[usize::from(index)], true) {
                        return None;
                    }
                    let address = address.ipv4().filter(|_| address.prefix_length == 32);
                    items.push((
                        address.and_then(host)?,
                        Claim::decode(value.try_into().ok()?)?,
                    ));
                }
            }
        }
    }
    Some((heading, items, attached))
}

/// One line on a message, if it is a well-formed advertisement.
pub(crate) fn describe(wire: &rfc5444::Message<'_>) -> Option<String> {
    let (heading, items, _) = is_advertisement(wire).then(|| decode(wire))??;
    let Heading {
        originator,
        sequence,
        delay,
        ..
    } = heading;
    Some(format!(
        "{} originator={originator} sequence={} delay={}us routes={}",
        heading.kind(),
        sequence.0,
        delay.0,
        items.len()
    ))
}

fn finite([a, b, c]: [u8; 3]) -> Option<Micros> {
    Some(Micros(u32::from_be_bytes([0, a, b, c]))).filter(|delay| delay.0 < INFINITE)
}

fn host(address: Ipv4Addr) -> Option<Ipv4Addr> {
    Some(address).filter(|a| a.is_host())
}
