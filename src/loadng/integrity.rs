//! Message integrity (§18.2): RFC 7182's TIMESTAMP and HMAC-SHA-256 ICV.

use super::message::Message;
use super::relayed::write_immutable_parts;
use crate::address::Address;
use crate::agent::DropReason;
use crate::agent::generic::Neighbor;
use crate::rfc5444::{self, Tlv, TlvOut, copy_message};
use crate::time::{Duration, Time, nanos};
use derive_where::derive_where;
use hmac::{Hmac, Mac};
use rustc_hash::{FxHashMap, FxHashSet};
use sha2::Sha256;
use std::collections::VecDeque;

pub(super) const ICV_TLV: u8 = 5;
const TIMESTAMP_TLV: u8 = 6;

// Type extensions: of an ICV, and of two kinds of timestamp.
const HASHED: u8 = 1;
const COUNTER: u8 = 0;
const POSIX: u8 = 1;

/// How an ICV's value begins: SHA-256, HMAC, and a key identifier of no octets.
const ALGORITHM: [u8; 3] = [3, 3, 0];

/// Half the hash, the least that RFC 2104 advises.
const SHORTEST_ICV: usize = 16;

/// Of one RREQ. Anyone can vary a copy's way, which must not crowd out other messages.
const MOST_COPIES: usize = 1024;

const SECOND: u64 = 1_000_000_000;

/// The key, and the limits within which messages are accepted.
#[derive(Clone, Copy)]
pub(super) struct Policy<'a> {
    pub(super) key: &'a [u8],
    pub(super) max_age: Duration,
    pub(super) capacity: usize,
}

/// The start of an ICV, which tells one message from all others.
type Icv = [u8; SHORTEST_ICV];

/// An RREQ rightly comes from each neighbour, and again with fewer hops or a lower metric. Any
/// other message comes once, and has `None`.
type Way<A> = Option<(Neighbor<A>, u8, Option<u32>)>;

/// A message that has passed [`Integrity::check`].
pub(super) struct Fresh<A: Address> {
    icv: Icv,
    way: Way<A>,
    until: Time,
}

#[derive(Debug)]
#[derive_where(Default)]
pub(super) struct Integrity<A: Address> {
    seen: FxHashMap<Icv, FxHashSet<Way<A>>>,
    by_age: VecDeque<(Time, Icv)>,
    counter: u32,
}

impl<A: Address> Integrity<A> {
    pub(super) fn len(&self) -> usize {
        self.seen.len()
    }

    /// Appends a message of this router's own to `out`, with a timestamp and an ICV.
    pub(super) fn seal(&mut self, key: &[u8], now: Time, message: &Message<A>, out: &mut Vec<u8>) {
        let mut plain = Vec::new();
        message.encode(&mut plain);
        let mut stamped = Vec::new();
        let wire = reread(&plain);
        let mut stamps = vec![(POSIX, seconds(now).to_be_bytes())];
        // These have no number of their own, so two in one second would pass for a replay.
        if matches!(
            message,
            Message::Rerr(_) | Message::RrepAck(_) | Message::Hello(_)
        ) {
            self.counter = self.counter.wrapping_add(1);
            stamps.push((COUNTER, self.counter.to_be_bytes()));
        }
        let stamps = (stamps.iter()).map(|(kind, value)| TlvOut::new(TIMESTAMP_TLV, *kind, value));
        extend(&wire, stamps, &mut stamped);
        let wire = reread(&stamped);
        let icv = [&ALGORITHM[..], &mac(key, &wire).finalize().into_bytes()].concat();
        extend(&wire, [TlvOut::new(ICV_TLV, HASHED, &icv)], out);
    }

    /// Whether a message is authentic, recent (§18.2.2.3) and new.
    pub(super) fn check(
        &mut self,
        policy: Policy<'_>,
        now: Time,
        from: Neighbor<A>,
        (wire, message): (&rfc5444::Message<'_>, &Message<A>),
    ) -> Result<Fresh<A>, DropReason> {
        let (stamp, icv) = authenticate(policy.key, wire).ok_or(DropReason::Unauthentic)?;
        // Rounded up, so that a message within its time is never lost to the clock's coarseness.
        let allowed = nanos(policy.max_age).div_ceil(SECOND);
        let age = i64::from(seconds(now).wrapping_sub(stamp) as i32);
        if age.unsigned_abs() > allowed {
            return Err(DropReason::Replayed);
        }
        while let Some((_, old)) = self.by_age.front().filter(|(until, _)| *until <= now) {
            self.seen.remove(old);
            self.by_age.pop_front();
        }
        let way = match message {
            Message::Rreq(copy) => Some((from, copy.hop_count, copy.metric.map(f32::to_bits))),
            _ => None,
        };
        match self.seen.get(&icv) {
            Some(ways) if ways.contains(&way) => Err(DropReason::Replayed),
            Some(ways) if ways.len() >= MOST_COPIES => Err(DropReason::TableFull),
            None if self.seen.len() >= policy.capacity => Err(DropReason::TableFull),
            _ => {
                let until = now + Duration::from_secs((allowed + 1).saturating_add_signed(-age));
                Ok(Fresh { icv, way, until })
            }
        }
    }

    /// From now on, the same again is a replay.
    pub(super) fn remember(&mut self, Fresh { icv, way, until }: Fresh<A>) {
        let ways = self.seen.entry(icv).or_default();
        if ways.is_empty() {
            self.by_age.push_back((until, icv));
        }
        ways.insert(way);
    }
}

/// The timestamp and the start of the ICV, if there is one of each and the ICV is right.
fn authenticate(key: &[u8], wire: &rfc5444::Message<'_>) -> Option<(u32, Icv)> {
    let only = |wanted: fn(Tlv<'_>) -> bool| {
        let mut found = wire.tlvs.iter().filter(|tlv| wanted(*tlv));
        found.next().filter(|_| found.next().is_none())
    };
    let stamp = u32::from_be_bytes(only(is_posix_time)?.value.try_into().ok()?);
    let icv = &only(is_our_icv)?.value[ALGORITHM.len()..];
    let start = *icv.first_chunk()?;
    mac(key, wire).verify_truncated_left(icv).ok()?;
    Some((stamp, start))
}

/// The HMAC of the algorithm's fields and the message, without its ICVs and mutable values.
fn mac(key: &[u8], wire: &rfc5444::Message<'_>) -> Hmac<Sha256> {
    let mut content = ALGORITHM.to_vec();
    write_immutable_parts(wire, &mut content);
    let mac = Hmac::<Sha256>::new_from_slice(key).expect("HMAC takes a key of any length");
    mac.chain_update(content)
}

/// Copies a message, with `added` after its TLVs.
fn extend<'t>(
    wire: &rfc5444::Message<'_>,
    added: impl IntoIterator<Item = TlvOut<'t>>,
    out: &mut Vec<u8>,
) {
    copy_message(wire, None, out, |out| {
        out.extend(wire.tlvs.bytes());
        added.into_iter().for_each(|tlv| tlv.write(out, 0));
    });
}

fn reread(bytes: &[u8]) -> rfc5444::Message<'_> {
    rfc5444::Message::parse(bytes).expect("this router wrote the message")
}

fn is_posix_time(tlv: Tlv<'_>) -> bool {
    (tlv.kind, tlv.extension) == (TIMESTAMP_TLV, POSIX)
}

fn is_our_icv(tlv: Tlv<'_>) -> bool {
    (tlv.kind, tlv.extension) == (ICV_TLV, HASHED) && tlv.value.starts_with(&ALGORITHM)
}

fn seconds(now: Time) -> u32 {
    (now.as_nanos() / SECOND) as u32
}
