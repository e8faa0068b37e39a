//! LOADng's messages in RFC 5444 form (§6, appendix B).

use super::relayed::{self, Received};
use super::sequence::Sequence;
use super::tree::{HELLO, Hello, NETWORKS_TLV, RELAYS_TLV};
use crate::address::Address;
use crate::agent::MessageKind;
use crate::rfc5444::generic::{Header, MessageWriter};
use crate::rfc5444::{self, TlvOut};
use crate::time::{Duration, nanos};
use derive_where::derive_where;

// The draft's message types were never assigned, so these come from the experimental range.
pub(super) const RREQ: u8 = 224;
pub(super) const RREP: u8 = 225;
const RREP_ACK: u8 = 226;
const RERR: u8 = 227;

pub(super) const METRIC_TLV: u8 = 128;
pub(super) const FLAGS_TLV: u8 = 129;
pub(super) const OFFSET_TLV: u8 = 224;
pub(super) const RING_TLV: u8 = 225;
const GATEWAY_TLV: u8 = 226;
const ADDRESS_TYPE_TLV: u8 = 128;

const DIMENSIONLESS: u8 = 1;
const DESTINATION: u8 = 0;
const UNREACHABLE: u8 = 1;

/// In an RREP's flags, ackrequired; in an RREQ's, SmartRREQ.
pub(super) const FIRST_FLAG: u8 = 0x80;
/// In an RREQ's flags: its originator will retry, so relays may suppress it.
pub(super) const SUPPRESSIBLE: u8 = 0x40;
/// In an RREP's flags: every router that has sent it holds its routes for as long as traffic needs.
pub(super) const LASTING: u8 = 0x20;

pub(super) const NO_ROUTE: u8 = 0;
/// An error code from the experimental range: a relay has mended the route, and made it longer.
pub(super) const DETOUR: u8 = 252;

/// Leaves room in a UDP datagram for the TLVs that a relay may add.
const MAX_BYTES: usize = 60_000;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Message<A: Address> {
    Rreq(RouteMessage<A>),
    Rrep(RouteMessage<A>),
    RrepAck(Ack<A>),
    Rerr(RouteError<A>),
    Hello(Hello<A>),
}

/// An RREQ or RREP: each offers a route to its originator.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct RouteMessage<A: Address> {
    pub(super) originator: A,
    pub(super) destination: A,
    pub(super) sequence: Sequence,
    pub(super) hop_limit: u8,
    pub(super) hop_count: u8,
    /// `None` for hop count, and for metric types that are unknown here.
    pub(super) metric: Option<f32>,
    pub(super) flags: Option<u8>,
    /// The last relay's offset under compensated jitter.
    pub(super) offset: Option<Duration>,
    /// How many more relays in a row may broadcast it, in an expanding-ring search.
    pub(super) ring: Option<u8>,
    /// The router that made it for an attached originator, and so owns its sequence number.
    pub(super) gateway: Option<A>,
    /// The values of a collection tree's two TLVs.
    pub(super) networks: Option<Box<[u8]>>,
    pub(super) tree_relays: Option<u8>,
    pub(super) received: Received,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Ack<A: Address> {
    pub(super) sequence: Sequence,
    /// The originator of the RREP.
    pub(super) destination: A,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct RouteError<A: Address> {
    pub(super) originator: A,
    pub(super) destination: A,
    pub(super) unreachable: A,
    pub(super) code: u8,
    pub(super) hop_limit: u8,
    pub(super) received: Received,
}

impl<A: Address> RouteMessage<A> {
    pub(super) fn has_first_flag(&self) -> bool {
        self.flags.is_some_and(|flags| flags & FIRST_FLAG != 0)
    }

    pub(super) fn is_suppressible(&self) -> bool {
        self.flags.is_some_and(|flags| flags & SUPPRESSIBLE != 0)
    }

    fn decode(wire: &rfc5444::Message<'_>, addresses: Addresses<A>) -> Option<Self> {
        let header = wire.header_for::<A>();
        let mut message = Self {
            originator: header.originator.filter(|a| a.is_host())?,
            destination: addresses.destination?,
            sequence: Sequence(header.sequence?),
            hop_limit: header.hop_limit?,
            hop_count: header.hop_count?,
            metric: None,
            flags: None,
            offset: None,
            ring: None,
            gateway: None,
            networks: None,
            tree_relays: None,
            received: Received::default(),
        };
        let mut metrics = 0;
        for tlv in wire.tlvs.iter() {
            metrics += u32::from(tlv.kind == METRIC_TLV);
            match (tlv.kind, tlv.extension) {
                (METRIC_TLV, DIMENSIONLESS) => {
                    let metric = f32::from_be_bytes(tlv.value.try_into().ok()?);
                    message.metric = Some((0.0..=f32::MAX).contains(&metric).then_some(metric)?);
                }
                (METRIC_TLV, _) => {}
                (FLAGS_TLV, 0) => message.flags = Some(single(tlv.value)?),
                (RING_TLV, 0) => message.ring = Some(single(tlv.value)?),
                (OFFSET_TLV, 0) => {
                    let offset = u32::from_be_bytes(tlv.value.try_into().ok()?);
                    message.offset = Some(Duration::from_nanos(offset.into()));
                }
                (GATEWAY_TLV, 0) => message.gateway = A::from_slice(tlv.value),
                (NETWORKS_TLV, 0) => message.networks = Some(tlv.value.into()),
                (RELAYS_TLV, 0) => message.tree_relays = single(tlv.value),
                _ => {}
            }
        }
        (metrics <= 1).then_some(message)
    }

    fn encode(&self, kind: u8, out: &mut Vec<u8>) {
        if let Some(wire) = self.received.wire() {
            return relayed::write_route_message(&wire, self, out);
        }
        let header = Header {
            kind,
            originator: Some(self.originator),
            hop_limit: Some(self.hop_limit),
            hop_count: Some(self.hop_count),
            sequence: Some(self.sequence.0),
        };
        let metric = self.metric.map(f32::to_be_bytes);
        let offset = self.offset.map(|o| (nanos(o) as u32).to_be_bytes());
        let (flags, ring) = (self.flags.map(|f| [f]), self.ring.map(|r| [r]));
        let gateway = self.gateway.map(A::to_octets);
        let relays = self.tree_relays.map(|count| [count]);
        let tlvs = [
            (metric.as_ref()).map(|value| TlvOut::new(METRIC_TLV, DIMENSIONLESS, value)),
            flags.as_ref().map(|value| TlvOut::new(FLAGS_TLV, 0, value)),
            (offset.as_ref()).map(|value| TlvOut::new(OFFSET_TLV, 0, value)),
            ring.as_ref().map(|value| TlvOut::new(RING_TLV, 0, value)),
            (gateway.as_ref()).map(|value| TlvOut::new(GATEWAY_TLV, 0, value.as_ref())),
            (self.networks.as_ref()).map(|value| TlvOut::new(NETWORKS_TLV, 0, value)),
            (relays.as_ref()).map(|value| TlvOut::new(RELAYS_TLV, 0, value)),
        ];
        MessageWriter::new(out, header, tlvs.into_iter().flatten(), &[])
            .addresses(&[self.destination], [destination_tlv()]);
    }
}

impl<A: Address> RouteError<A> {
    fn decode(wire: &rfc5444::Message<'_>, addresses: Addresses<A>) -> Option<Self> {
        let (unreachable, code) = addresses.unreachable?;
        Some(Self {
            originator: wire.header_for().originator?,
            destination: addresses.destination?,
            unreachable,
            code,
            hop_limit: wire.header.hop_limit?,
            received: Received::default(),
        })
    }

    fn encode(&self, out: &mut Vec<u8>) {
        if let Some(wire) = self.received.wire() {
            return relayed::write_route_error(&wire, self.hop_limit, out);
        }
        let header = Header {
            kind: RERR,
            originator: Some(self.originator),
            hop_limit: Some(self.hop_limit),
            ..Header::default()
        };
        let code = [self.code];
        let tlvs = [
            destination_tlv().for_address(0),
            TlvOut::new(ADDRESS_TYPE_TLV, UNREACHABLE, &code).for_address(1),
        ];
        MessageWriter::new(out, header, [], &[])
            .addresses(&[self.destination, self.unreachable], tlvs);
    }
}

impl<A: Address> Message<A> {
    /// Whether the message is LOADng's. Other protocols share the port, and the HELLO's type.
    pub(super) fn is_ours(wire: &rfc5444::Message<'_>, is_in_tree: bool) -> bool {
        (RREQ..=RERR).contains(&wire.header.kind) || is_in_tree && wire.header.kind == HELLO
    }

    /// `None` if a field is missing, repeated or impossible.
    pub(super) fn decode(wire: &rfc5444::Message<'_>) -> Option<Self> {
        if wire.bytes.len() > MAX_BYTES || wire.address_length != A::LENGTH {
            return None;
        }
        let addresses = Addresses::decode(wire)?;
        match wire.header.kind {
            RREQ => RouteMessage::decode(wire, addresses).map(Self::Rreq),
            RREP => RouteMessage::decode(wire, addresses).map(Self::Rrep),
            RERR => RouteError::decode(wire, addresses).map(Self::Rerr),
            HELLO => Hello::decode(wire).map(Self::Hello),
            RREP_ACK => Some(Self::RrepAck(Ack {
                sequence: Sequence(wire.header.sequence?),
                destination: addresses.destination?,
            })),
            _ => None,
        }
    }

    pub(super) fn encode(&self, out: &mut Vec<u8>) {
        match self {
            Self::Rreq(request) => request.encode(RREQ, out),
            Self::Rrep(reply) => reply.encode(RREP, out),
            Self::Rerr(error) => error.encode(out),
            Self::Hello(hello) => hello.encode(out),
            Self::RrepAck(ack) => {
                let header = Header {
                    kind: RREP_ACK,
                    sequence: Some(ack.sequence.0),
                    ..Header::default()
                };
                MessageWriter::new(out, header, [], &[])
                    .addresses(&[ack.destination], [destination_tlv()]);
            }
        }
    }

    /// Whether another router made it.
    pub(super) fn is_relayed(&self) -> bool {
        match self {
            Self::Rreq(message) | Self::Rrep(message) => message.received.is_kept(),
            Self::Rerr(error) => error.received.is_kept(),
            Self::RrepAck(_) | Self::Hello(_) => false,
        }
    }

    /// Its type, originator and destination. An RREP_ACK names no originator: that is its sender.
    pub(super) fn summary(&self, sender: A) -> (MessageKind, A, A) {
        match self {
            Self::Rreq(m) => (MessageKind::Rreq, m.originator, m.destination),
            Self::Rrep(m) => (MessageKind::Rrep, m.originator, m.destination),
            Self::Rerr(m) => (MessageKind::Rerr, m.originator, m.destination),
            Self::RrepAck(m) => (MessageKind::RrepAck, sender, m.destination),
            Self::Hello(m) => (MessageKind::Hello, m.originator, A::ALL_ROUTERS),
        }
    }
}

/// The addresses that ADDR-TYPE TLVs mark.
#[derive_where(Default)]
struct Addresses<A: Address> {
    destination: Option<A>,
    unreachable: Option<(A, u8)>,
}

impl<A: Address> Addresses<A> {
    fn decode(wire: &rfc5444::Message<'_>) -> Option<Self> {
        let mut found = Self::default();
        for block in wire.address_blocks() {
            for (index, address) in block.addresses() {
                let address = A::from_slice(address.octets())?;
                for tlv in block.tlvs.iter() {
                    let Some(value) = tlv.value_for(index) else {
                        continue;
                    };
                    let repeated = match (tlv.kind, tlv.extension) {
                        (ADDRESS_TYPE_TLV, DESTINATION) => {
                            found.destination.replace(address).is_some()
                        }
                        (ADDRESS_TYPE_TLV, UNREACHABLE) if wire.header.kind == RERR => {
                            (found.unreachable.replace((address, single(value)?))).is_some()
                        }
                        _ => false,
                    };
                    if repeated {
                        return None;
                    }
                }
            }
        }
        Some(found)
    }
}

/// One line on a message, if it is a well-formed one of LOADng's with addresses of type `A`.
pub(crate) fn describe<A: Address>(wire: &rfc5444::Message<'_>) -> Option<String> {
    let route = |kind: MessageKind, m: RouteMessage<A>| {
        let metric = m.metric.map(|metric| format!(" metric={metric}"));
        format!(
            "{kind} originator={} destination={} sequence={} hops={} hop-limit={}{}",
            m.originator,
            m.destination,
            m.sequence.0,
            m.hop_count,
            m.hop_limit,
            metric.unwrap_or_default()
        )
    };
    Some(match Message::<A>::decode(wire)? {
        Message::Rreq(m) => route(MessageKind::Rreq, m),
        Message::Rrep(m) => route(MessageKind::Rrep, m),
        Message::RrepAck(m) => format!(
            "RREP_ACK destination={} sequence={}",
            m.destination, m.sequence.0
        ),
        Message::Hello(m) => format!("HELLO originator={} heard={}", m.originator, m.heard.len()),
        Message::Rerr(m) => format!(
            "RERR originator={} destination={} unreachable={} hop-limit={}",
            m.originator, m.destination, m.unreachable, m.hop_limit
        ),
    })
}

fn destination_tlv() -> TlvOut<'static> {
    TlvOut::new(ADDRESS_TYPE_TLV, DESTINATION, &[])
}

fn single(value: &[u8]) -> Option<u8> {
    <[u8; 1]>::try_from(value).ok().map(|[octet]| octet)
}
