//! Relaying broadcast data: each packet once, after a jitter.

use super::{Action, Neighbor, PacketId};
use crate::jitter::{Draw, Hop, Jitter};
use crate::metric::LinkCost;
use crate::random::{self, Pcg};
use crate::time::{Duration, Time};
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, VecDeque};
use std::net::Ipv4Addr;

/// Keeps these draws apart from the agent's own.
const STREAM: u64 = u64::from_be_bytes(*b"relaying");

/// The source of a packet, and what tells it from that source's others.
pub(crate) type BroadcastId = (Ipv4Addr, u64);

/// A protocol's settings, as far as they bear on broadcasts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Policy {
    pub(crate) jitter: Jitter,
    /// Longer than a copy can be under way.
    pub(crate) memory: Duration,
    pub(crate) capacity: usize,
}

#[derive(Debug)]
pub(crate) struct Broadcasts {
    seen: FxHashSet<BroadcastId>,
    by_age: VecDeque<(Time, BroadcastId)>,
    waiting: BTreeMap<(Time, PacketId), Neighbor>,
    rng: Pcg,
}

impl Broadcasts {
    pub(crate) fn new(seed: u64) -> Self {
        Self {
            seen: FxHashSet::default(),
            by_age: VecDeque::new(),
            waiting: BTreeMap::new(),
            rng: random::stream(seed, &[STREAM]),
        }
    }

    pub(crate) fn reseed(&mut self, seed: u64) {
        self.rng = random::stream(seed, &[STREAM]);
    }

    /// Whether this is the packet's first copy, or `None` if there is no room to remember it.
    pub(crate) fn is_new(&mut self, now: Time, id: BroadcastId, policy: Policy) -> Option<bool> {
        while let Some((_, old)) = self.by_age.front().filter(|(until, _)| *until <= now) {
            self.seen.remove(old);
            self.by_age.pop_front();
        }
        if self.seen.contains(&id) {
            return Some(false);
        }
        // Forgetting a live packet to make room would deliver it twice.
        (self.seen.len() < policy.capacity).then(|| {
            self.by_age.push_back((now + policy.memory, id));
            self.seen.insert(id)
        })
    }

    /// `to` has the subnet's broadcast address.
    pub(crate) fn relay(&mut self, now: Time, packet: PacketId, to: Neighbor, jitter: Jitter) {
        // Data carries no cost and no offset, so every relay draws as a first one on a perfect link.
        let hop = Hop {
            link: LinkCost::ONE,
            first_relay: true,
            previous_offset: Duration::ZERO,
        };
        // Nor has it the path that a formula reads.
        let jitter = match jitter {
            Jitter::Formula(formula) => Jitter::Uniform(formula.max()),
            other => other,
        };
        let wait = jitter.delay(hop, Draw::new(&mut self.rng)).wait;
        self.waiting.insert((now + wait, packet), to);
    }

    pub(crate) fn deadline(&self) -> Option<Time> {
        self.waiting.first_key_value().map(|((due, _), _)| *due)
    }

    pub(crate) fn pop_due(&mut self, now: Time) -> Option<Action> {
        let first = self.waiting.first_entry().filter(|e| e.key().0 <= now)?;
        let ((_, packet), next_hop) = first.remove_entry();
        Some(Action::Forward { packet, next_hop })
    }
}
