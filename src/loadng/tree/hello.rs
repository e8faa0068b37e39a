//! The Link Set and its HELLOs (§6, §9): which links work both ways.

use super::Hello;
use crate::address::Address;
use crate::agent::generic::Neighbor;
use crate::jitter::Draw;
use crate::loadng::message::Message;
use crate::loadng::receive::Arrival;
use crate::loadng::router::Loadng;
use crate::time::{Duration, Time};
use derive_where::derive_where;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// What is left of an 802.15.4 frame for a message, when 6LoWPAN cannot shorten its source address.
const FRAME_ROOM: usize = 87;

/// L_HOLD_TIME, in lags of the build. The build falls further behind the trigger with each hop.
const LAGS_HELD: u32 = 8;

#[derive(Clone, Copy, Debug, Default)]
struct Link {
    heard_until: Time,
    symmetric_until: Time,
    /// The hops from the root that its trigger had come.
    hops: Option<u8>,
}

#[derive(Debug)]
#[derive_where(Default)]
pub(super) struct LinkSet<A: Address>(BTreeMap<Neighbor<A>, Link>);

impl<A: Address> LinkSet<A> {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn is_symmetric(&self, now: Time, neighbor: Neighbor<A>) -> bool {
        (self.0.get(&neighbor)).is_some_and(|link| now < link.symmetric_until)
    }

    pub(super) fn forget_old(&mut self, now: Time) {
        self.0.retain(|_, link| now < link.heard_until);
    }
}

/// RFC 5497's code for a time: three bits of mantissa under five of exponent, in 1/1024 s.
fn decode_time(code: u8) -> Duration {
    Duration::from_secs(u64::from(8 + (code & 7)) << (code >> 3)) / (8 * 1024)
}

fn encode_time(time: Duration) -> u8 {
    ((0..u8::MAX).find(|&code| decode_time(code) >= time)).unwrap_or(u8::MAX)
}

impl<A: Address> Loadng<A> {
    fn heard_link(&mut self, arrival: &Arrival<A>) -> Option<&mut Link> {
        let until = arrival.now + self.pace().lag * LAGS_HELD;
        let links = &mut self.tree.links.0;
        let link = match links.len() < self.config.capacity() {
            true => links.entry(arrival.from).or_default(),
            false => links.get_mut(&arrival.from)?,
        };
        link.heard_until = until;
        Some(link)
    }

    /// §8.2: the sender of a trigger that had come `hops` is heard.
    pub(super) fn hear_trigger(&mut self, arrival: &Arrival<A>, hops: u8) {
        if let Some(link) = self.heard_link(arrival) {
            link.hops = Some(hops);
        }
    }

    /// §9.1: the HELLO follows once the neighbours have had time to pass on the trigger that
    /// leaves here at `sent`.
    pub(super) fn schedule_hello(&mut self, sent: Time) {
        let (least, most) = self.pace().hello;
        let due = sent + least + Draw::new(&mut self.rng).up_to(most - least);
        self.tree.hello_due = self.tree.hello_due.max(Some(due));
    }

    /// Sends as many HELLOs as it takes to list the neighbours that could become children.
    pub(super) fn send_hello(&mut self, now: Time) {
        self.tree.hello_due = None;
        self.tree.links.forget_old(now);
        let validity = encode_time(self.pace().lag * LAGS_HELD);
        let nearest = self
            .tree
            .links
            .0
            .values()
            .filter_map(|link| link.hops)
            .min();
        // With several roots, one's near neighbours are another's far ones.
        let has_one_root = self.tree.root.is_none() && self.tree.roots.len() == 1;
        let is_needed = |link: &Link| !has_one_root || link.hops != nearest;
        for interface in Vec::from_iter(self.interfaces.ids()) {
            let Some(originator) = self.interfaces.address(interface) else {
                continue;
            };
            let links = self.tree.links.0.iter();
            let mut left: Vec<_> = (links.filter(|(neighbor, _)| neighbor.interface == interface))
                .map(|(neighbor, link)| (is_needed(link), Reverse(neighbor.address)))
                .collect();
            left.sort_unstable();
            while !left.is_empty() {
                let mut hello = Hello {
                    originator,
                    heard: Vec::new(),
                    validity,
                };
                while let Some(&(_, Reverse(address))) = left.last() {
                    hello.heard.push(address);
                    if hello.heard.len() > 1 && !fits_a_frame(&hello) {
                        hello.heard.pop();
                        break;
                    }
                    left.pop();
                }
                self.broadcast(now, Some(interface), &[Message::Hello(hello)]);
                if left.last().is_some_and(|(is_needed, _)| !is_needed) {
                    break;
                }
            }
        }
    }

    /// §9.2. One that leaves this router out proves nothing, as a list may be cut or a trigger lost.
    pub(in crate::loadng) fn handle_hello(&mut self, arrival: &Arrival<A>, hello: &Hello<A>) {
        let is_listed = (hello.heard.iter()).any(|&address| self.interfaces.owns(address));
        if hello.originator == arrival.from.address
            && let Some(link) = self.heard_link(arrival)
            && is_listed
        {
            link.symmetric_until = arrival.now + decode_time(hello.validity);
        }
    }
}

fn fits_a_frame<A: Address>(hello: &Hello<A>) -> bool {
    let mut bytes = Vec::new();
    hello.encode(&mut bytes);
    bytes.len() <= FRAME_ROOM
}

#[test]
fn times_have_the_codes_of_rfc_5497() {
    assert_eq!(decode_time(0).as_nanos(), 976_562);
    assert_eq!(decode_time(0x50), Duration::from_secs(1));
    assert_eq!(encode_time(Duration::from_secs(6)), 0x64);
    assert_eq!(encode_time(Duration::from_millis(6001)), 0x65);
    assert_eq!(encode_time(Duration::MAX), u8::MAX);
}
