//! LOADng's four messages in RFC 5444 form (§6, appendix B).

use super::sequence::Sequence;
use crate::agent::MessageKind;
use crate::rfc5444::{self, Header, MessageWriter, Tlv, TlvOut};
use crate::time::{Duration, nanos};
use std::net::Ipv4Addr;

// The draft's message types were never assigned, so these come from the experimental range.
const RREQ: u8 = 224;
const RREP: u8 = 225;
const RREP_ACK: u8 = 226;
const RERR: u8 = 227;

const METRIC_TLV: u8 = 128;
const FLAGS_TLV: u8 = 129;
const OFFSET_TLV: u8 = 224;
const RING_TLV: u8 = 225;
const ADDRESS_TYPE_TLV: u8 = 128;

const DIMENSIONLESS: u8 = 1;
const DESTINATION: u8 = 0;
const UNREACHABLE: u8 = 1;

/// In an RREP's flags, ackrequired; in an RREQ's, SmartRREQ.
pub(super) const FIRST_FLAG: u8 = 0x80;
/// In an RREQ's flags: its originator will retry, so relays may suppress it.
pub(super) const SUPPRESSIBLE: u8 = 0x40;
pub(super) const NO_ROUTE: u8 = 0;

/// Leaves room in a UDP datagram for the TLVs that a relay may add.
const MAX_FOREIGN_BYTES: usize = 60_000;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Message {
    Rreq(RouteMessage),
    Rrep(RouteMessage),
    RrepAck(Ack),
    Rerr(RouteError),
}

/// An RREQ or RREP: each offers a route to its originator.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct RouteMessage {
    pub(super) originator: Ipv4Addr,
    pub(super) destination: Ipv4Addr,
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
    pub(super) foreign: Foreign,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Ack {
    pub(super) sequence: Sequence,
    /// The originator of the RREP.
    pub(super) destination: Ipv4Addr,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct RouteError {
    pub(super) originator: Ipv4Addr,
    pub(super) destination: Ipv4Addr,
    pub(super) unreachable: Ipv4Addr,
    pub(super) code: u8,
    pub(super) hop_limit: u8,
    pub(super) foreign: Foreign,
}

/// What unknown extensions added to a message. Relays must pass it on unchanged (§6.1).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Foreign {
    tlvs: Vec<u8>,
    /// All address blocks, if they hold more than LOADng put there.
    addresses: Vec<u8>,
}

impl RouteMessage {
    pub(super) fn has_first_flag(&self) -> bool {
        self.flags.is_some_and(|flags| flags & FIRST_FLAG != 0)
    }

    pub(super) fn is_suppressible(&self) -> bool {
        self.flags.is_some_and(|flags| flags & SUPPRESSIBLE != 0)
    }

    fn decode(wire: &rfc5444::Message<'_>, addresses: Addresses) -> Option<Self> {
        let header = wire.header;
        let mut message = Self {
            originator: header.originator.filter(|a| is_unicast(*a))?,
            destination: addresses.destination?,
            sequence: Sequence(header.sequence?),
            hop_limit: header.hop_limit?,
            hop_count: header.hop_count?,
            metric: None,
            flags: None,
            offset: None,
            ring: None,
            foreign: addresses.foreign,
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
                _ => message.foreign.tlvs.extend(tlv.bytes),
            }
        }
        (metrics <= 1).then_some(message)
    }

    fn encode(&self, kind: u8, out: &mut Vec<u8>) {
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
        let tlvs = [
            (metric.as_ref()).map(|value| TlvOut::new(METRIC_TLV, DIMENSIONLESS, value)),
            flags.as_ref().map(|value| TlvOut::new(FLAGS_TLV, 0, value)),
            (offset.as_ref()).map(|value| TlvOut::new(OFFSET_TLV, 0, value)),
            ring.as_ref().map(|value| TlvOut::new(RING_TLV, 0, value)),
        ];
        let tlvs = tlvs.into_iter().flatten();
        let mut writer = MessageWriter::new(out, header, tlvs, &self.foreign.tlvs);
        match self.foreign.addresses.as_slice() {
            [] => writer.addresses(&[self.destination], [destination_tlv()]),
            blocks => writer.encoded_addresses(blocks),
        }
    }
}

impl RouteError {
    fn decode(wire: &rfc5444::Message<'_>, addresses: Addresses) -> Option<Self> {
        let (unreachable, code) = addresses.unreachable?;
        let mut foreign = addresses.foreign;
        foreign.tlvs.extend(wire.tlvs.iter().flat_map(|t| t.bytes));
        Some(Self {
            originator: wire.header.originator?,
            destination: addresses.destination?,
            unreachable,
            code,
            hop_limit: wire.header.hop_limit?,
            foreign,
        })
    }

    fn encode(&self, out: &mut Vec<u8>) {
        let header = Header {
            kind: RERR,
            originator: Some(self.originator),
            hop_limit: Some(self.hop_limit),
            ..Header::default()
        };
        let mut writer = MessageWriter::new(out, header, [], &self.foreign.tlvs);
        let code = [self.code];
        let tlvs = [
            destination_tlv().for_address(0),
            TlvOut::new(ADDRESS_TYPE_TLV, UNREACHABLE, &code).for_address(1),
        ];
        match self.foreign.addresses.as_slice() {
            [] => writer.addresses(&[self.destination, self.unreachable], tlvs),
            blocks => writer.encoded_addresses(blocks),
        }
    }
}

impl Message {
    /// Whether the message is LOADng's. Other protocols share the port.
    pub(super) fn is_ours(wire: &rfc5444::Message<'_>) -> bool {
        (RREQ..=RERR).contains(&wire.header.kind)
    }

    /// `None` if a field is missing, repeated or impossible.
    pub(super) fn decode(wire: &rfc5444::Message<'_>) -> Option<Self> {
        let tlv_bytes: usize = wire.tlvs.iter().map(|tlv| tlv.bytes.len()).sum();
        if tlv_bytes + wire.address_bytes.len() > MAX_FOREIGN_BYTES {
            return None;
        }
        let addresses = Addresses::decode(wire)?;
        match wire.header.kind {
            RREQ => RouteMessage::decode(wire, addresses).map(Self::Rreq),
            RREP => RouteMessage::decode(wire, addresses).map(Self::Rrep),
            RERR => RouteError::decode(wire, addresses).map(Self::Rerr),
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

    /// Its type, originator and destination. An RREP_ACK names no originator: that is its sender.
    pub(super) fn summary(&self, sender: Ipv4Addr) -> (MessageKind, Ipv4Addr, Ipv4Addr) {
        match self {
            Self::Rreq(m) => (MessageKind::Rreq, m.originator, m.destination),
            Self::Rrep(m) => (MessageKind::Rrep, m.originator, m.destination),
            Self::Rerr(m) => (MessageKind::Rerr, m.originator, m.destination),
            Self::RrepAck(m) => (MessageKind::RrepAck, sender, m.destination),
        }
    }
}

/// The addresses that ADDR-TYPE TLVs mark.
#[derive(Default)]
struct Addresses {
    destination: Option<Ipv4Addr>,
    unreachable: Option<(Ipv4Addr, u8)>,
    foreign: Foreign,
}

impl Addresses {
    fn decode(wire: &rfc5444::Message<'_>) -> Option<Self> {
        let mut found = Self::default();
        let mut has_foreign = false;
        for block in wire.address_blocks() {
            for (index, address) in block.addresses() {
                has_foreign |= address.prefix_length != 32;
                let address = address.ipv4()?;
                let mut marked = false;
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
                        _ => {
                            has_foreign = true;
                            continue;
                        }
                    };
                    if repeated {
                        return None;
                    }
                    marked = true;
                }
                has_foreign |= !marked;
            }
        }
        if has_foreign {
            found.foreign.addresses = wire.address_bytes.to_vec();
        }
        Some(found)
    }
}

/// Appends a message TLV of a message of type `kind`, with zeros for all that a relay may change.
pub(super) fn write_without_mutable_parts(kind: u8, tlv: Tlv<'_>, out: &mut Vec<u8>) {
    let start = out.len();
    out.extend(tlv.bytes);
    let (head, value) = out[start..].split_at_mut(tlv.bytes.len() - tlv.value.len());
    match (kind, tlv.kind, tlv.extension) {
        (RREQ | RREP, METRIC_TLV, metric_type) => {
            value.fill(0);
            if metric_type != 0 {
                head[2] = 0;
            }
        }
        (RREQ, OFFSET_TLV | RING_TLV, 0) => value.fill(0),
        (RREP, FLAGS_TLV, 0) => value.iter_mut().for_each(|flags| *flags &= !FIRST_FLAG),
        _ => {}
    }
}

fn destination_tlv() -> TlvOut<'static> {
    TlvOut::new(ADDRESS_TYPE_TLV, DESTINATION, &[])
}

fn single(value: &[u8]) -> Option<u8> {
    <[u8; 1]>::try_from(value).ok().map(|[octet]| octet)
}

fn is_unicast(address: Ipv4Addr) -> bool {
    !(address.is_unspecified() || address.is_multicast() || address.is_broadcast())
}
