//! Passing on another router's message: its own bytes, with only the mutable fields changed (§6).
//!
//! Any other change, even to the order of the TLVs, would break the originator's integrity value.

use super::integrity::ICV_TLV;
use super::message::{
    FIRST_FLAG, FLAGS_TLV, LASTING, METRIC_TLV, OFFSET_TLV, RING_TLV, RREP, RREQ, RouteMessage,
};
use super::tree::RELAYS_TLV;
use crate::address::Address;
use crate::rfc5444::{self, Hops, Tlv, TlvOut, copy_message};
use crate::time::nanos;

const HOP_COUNT: u8 = 0;

/// A message as it arrived. It is empty until the message is to be relayed, so that a duplicate
/// costs no copy.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Received(Vec<u8>);

impl Received {
    pub(super) fn keep(wire: &rfc5444::Message<'_>) -> Self {
        Self(wire.bytes.to_vec())
    }

    pub(super) fn is_kept(&self) -> bool {
        !self.0.is_empty()
    }

    pub(super) fn wire(&self) -> Option<rfc5444::Message<'_>> {
        rfc5444::Message::parse(&self.0).ok()
    }
}

/// Whether a relay can give a message the TLV `kind`: it has one, or no integrity value forbids it.
pub(super) fn has_room_for(wire: &rfc5444::Message<'_>, kind: u8) -> bool {
    has(wire, kind) || wire.tlvs.iter().all(|tlv| tlv.kind != ICV_TLV)
}

fn has(wire: &rfc5444::Message<'_>, kind: u8) -> bool {
    (wire.tlvs.iter()).any(|tlv| (tlv.kind, tlv.extension) == (kind, 0))
}

/// Appends `tlv`, and returns its type extension, if it has that octet, and its value.
fn append<'a>(tlv: Tlv<'_>, out: &'a mut Vec<u8>) -> (Option<&'a mut u8>, &'a mut [u8]) {
    let start = out.len();
    out.extend(tlv.bytes);
    let (head, value) = out[start..].split_at_mut(tlv.bytes.len() - tlv.value.len());
    (head.get_mut(2).filter(|_| tlv.extension != 0), value)
}

/// Appends `wire` with the mutable values of `message`, which was read from it.
pub(super) fn write_route_message<A: Address>(
    wire: &rfc5444::Message<'_>,
    message: &RouteMessage<A>,
    out: &mut Vec<u8>,
) {
    let (limit, count) = (message.hop_limit, message.hop_count);
    let offset = message.offset.map(|o| (nanos(o) as u32).to_be_bytes());
    copy_message(wire, Some(Hops { limit, count }), out, |out| {
        for tlv in wire.tlvs.iter() {
            let (extension, value) = append(tlv, out);
            match (tlv.kind, tlv.extension, message.metric) {
                (METRIC_TLV, _, Some(metric)) => value.copy_from_slice(&metric.to_be_bytes()),
                (METRIC_TLV, _, None) => {
                    // Under hop count, every metric is MAX_DIST (§11.2).
                    extension.into_iter().for_each(|kind| *kind = HOP_COUNT);
                    value.fill(u8::MAX);
                }
                (OFFSET_TLV, 0, _) => value.copy_from_slice(&offset.unwrap_or_default()),
                (RING_TLV, 0, _) => value.fill(message.ring.unwrap_or_default()),
                (RELAYS_TLV, 0, _) => message.tree_relays.into_iter().for_each(|n| value.fill(n)),
                (FLAGS_TLV, 0, _) if wire.header.kind == RREP => {
                    value.fill(message.flags.unwrap_or_default());
                }
                _ => {}
            }
        }
        if let Some(offset) = offset.filter(|_| !has(wire, OFFSET_TLV)) {
            TlvOut::new(OFFSET_TLV, 0, &offset).write(out, 0);
        }
        if message.has_first_flag() && !has(wire, FLAGS_TLV) {
            TlvOut::new(FLAGS_TLV, 0, &[FIRST_FLAG]).write(out, 0);
        }
    });
}

pub(super) fn write_route_error(wire: &rfc5444::Message<'_>, limit: u8, out: &mut Vec<u8>) {
    let count = wire.header.hop_count.unwrap_or_default();
    copy_message(wire, Some(Hops { limit, count }), out, |out| {
        out.extend(wire.tlvs.bytes());
    });
}

/// Appends `wire` as its integrity value covers it: with no ICV, and zeros for all that may change.
pub(super) fn write_immutable_parts(wire: &rfc5444::Message<'_>, out: &mut Vec<u8>) {
    copy_message(wire, Some(Hops { limit: 0, count: 0 }), out, |out| {
        for tlv in wire.tlvs.iter().filter(|tlv| tlv.kind != ICV_TLV) {
            let (extension, value) = append(tlv, out);
            match (wire.header.kind, tlv.kind, tlv.extension) {
                (RREQ | RREP, METRIC_TLV, _) => {
                    extension.into_iter().for_each(|kind| *kind = 0);
                    value.fill(0);
                }
                (RREQ, OFFSET_TLV | RING_TLV, 0) | (RREQ | RREP, RELAYS_TLV, 0) => value.fill(0),
                (RREP, FLAGS_TLV, 0) => value
                    .iter_mut()
                    .for_each(|flags| *flags &= !(FIRST_FLAG | LASTING)),
                _ => {}
            }
        }
    });
}
