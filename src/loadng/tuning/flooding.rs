//! The jitter and the suppression of floods, from the airtime, the neighbours and the load.

use super::{Health, Mechanism, Tuner};
use crate::address::Address;
use crate::agent::broadcasts;
use crate::agent::generic::Neighbor;
use crate::jitter::{Jitter, MAX_OFFSET};
use crate::loadng::router::Loadng;
use crate::metric::LinkCost;
use crate::time::{Duration, Time};
use std::ops::RangeInclusive;

/// The cost beyond which a link makes a request wait no longer, so that no flood outlives its memory.
const DEAREST_WAIT: f64 = 10.0;

/// The neighbours that a slot is made for. The least serves a router that has heard none yet.
const NEIGHBORS: RangeInclusive<u32> = 8..=200;
const TREE_NEIGHBORS: u32 = 40;

/// A slot has room for each neighbour's request this many times.
const ROOM: u32 = 2;

/// The flood load from which even retries are suppressed, and that from which one peer is enough.
pub(super) const JAMMED: f64 = 0.15;
const OVERRUN: f64 = 1.0;

/// In a jam, a relay whose MAC holds this many frames stays silent.
const MOST_BACKLOG: u32 = 1;

/// In airtimes, for how long a node that was heard counts as beside this one.
const BESIDE: u32 = 2500;

impl<A: Address> Tuner<A> {
    /// A control packet came over a link.
    pub(in crate::loadng) fn hear(&mut self, now: Time, link: &mut Health) {
        link.hear(now);
        self.channel.note_sender(&mut link.counted_in);
    }
}

impl<A: Address> Loadng<A> {
    pub(in crate::loadng) fn count_flood(&mut self, now: Time) {
        if self.tuner.is_on() {
            self.tuner.channel.note_flood(now, self.tuner.airtime);
        }
    }

    pub(super) fn flood_load(&self, now: Time) -> f64 {
        self.tuner.channel.flood_load(now, self.tuner.airtime)
    }

    /// Whether floods are so many that a whole one would do more harm than good.
    pub(in crate::loadng) fn is_jammed(&self, now: Time) -> bool {
        self.tuner.tunes(Mechanism::Suppression) && self.flood_load(now) > JAMMED
    }

    pub(in crate::loadng) fn jitter(&self) -> Jitter {
        self.jitter_among(*NEIGHBORS.start())
    }

    /// The jitter of a root's floods, which every router relays, and often before it has heard any.
    pub(in crate::loadng) fn tree_jitter(&self) -> Jitter {
        self.jitter_among(TREE_NEIGHBORS)
    }

    fn jitter_among(&self, fewest: u32) -> Jitter {
        if !self.tuner.tunes(Mechanism::Jitter) {
            return self.config.jitter;
        }
        let neighbors = (self.tuner.channel.neighbors()).clamp(fewest, *NEIGHBORS.end());
        let longest = (self.traversal_time() / self.config.net_diameter).min(MAX_OFFSET);
        let slot = (self.tuner.airtime * ROOM * neighbors).min(longest);
        Jitter::Compensated { slot, spread: slot }
    }

    pub(in crate::loadng) fn compensates(&self) -> bool {
        self.tuner.tunes(Mechanism::Jitter) || self.config.jitter.is_compensated()
    }

    pub(in crate::loadng) fn cost_to_wait_for(&self, link: LinkCost) -> LinkCost {
        match self.tuner.tunes(Mechanism::Jitter) {
            true => LinkCost::new(link.get().min(DEAREST_WAIT)).unwrap_or(link),
            false => link,
        }
    }

    /// The longest wait before an own flood.
    pub(in crate::loadng) fn origination_jitter(&self, attempts: u32) -> Duration {
        match self.tuner.tunes(Mechanism::Jitter) && !self.tuner.kept.origination_jitter {
            true if attempts == 0 => self.jitter().longest_step() / 4,
            true => self.jitter().longest_step(),
            false => self.config.origination_jitter,
        }
    }

    /// How many peers silence a relay; zero if none do.
    pub(in crate::loadng) fn suppression(&self, now: Time) -> usize {
        if !self.tuner.tunes(Mechanism::Suppression) {
            return self.config.rreq_suppression as usize;
        }
        if self.flood_load(now) > OVERRUN { 1 } else { 2 }
    }

    /// Whether a request would only queue up in a jam. There it could no longer be suppressed, and
    /// would leave so late that it starts its flood anew.
    pub(in crate::loadng) fn is_choked(&self, now: Time) -> bool {
        self.is_jammed(now) && self.backlog(now) >= MOST_BACKLOG
    }

    pub(in crate::loadng) fn crowd(&self) -> usize {
        match self.tuner.tunes(Mechanism::Suppression) {
            true => self.tuner.channel.neighbors() as usize,
            false => self.neighbors.len(),
        }
    }

    /// Whether a relay has heard a flood's destination lately, and so may be the one to reach it.
    pub(in crate::loadng) fn is_beside(&mut self, now: Time, address: A) -> bool {
        if !self.tuner.tunes(Mechanism::Suppression) {
            return false;
        }
        let lately = self.tuner.airtime * BESIDE;
        self.interfaces.ids().any(|interface| {
            let link = self.neighbors.get(Neighbor { interface, address });
            link.is_some_and(|link| now - link.health.heard < lately)
        })
    }

    pub(crate) fn broadcast_policy(&self) -> Option<broadcasts::Policy> {
        self.config.enable_broadcast.then(|| broadcasts::Policy {
            jitter: match self.tuner.tunes(Mechanism::Jitter) {
                true => Jitter::Uniform(self.jitter().longest_step()),
                false => self.config.jitter,
            },
            memory: self.routes.limits.memory,
            capacity: self.config.capacity(),
        })
    }
}
