//! The jitter and the suppression of floods, from the airtime, the neighbours and the load.

use super::{Health, Mechanism, Tuner, knob};
use crate::address::Address;
use crate::agent::broadcasts;
use crate::agent::generic::Neighbor;
use crate::jitter::{Jitter, MAX_OFFSET};
use crate::loadng::router::Loadng;
use crate::metric::LinkCost;
use crate::time::{Duration, Time, scale};

/// The cost beyond which a link makes a request wait no longer, so that no flood outlives its memory.
const DEAREST_WAIT: f64 = 10.0;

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
        self.tuner.tunes(Mechanism::Suppression) && self.flood_load(now) > knob("jam", 0.15)
    }

    pub(in crate::loadng) fn jitter(&self) -> Jitter {
        if !self.tuner.tunes(Mechanism::Jitter) {
            return self.config.jitter;
        }
        let neighbors = f64::from(self.tuner.channel.neighbors()).clamp(knob("nmin", 8.0), 200.0);
        let longest = (self.traversal_time() / self.config.net_diameter).min(MAX_OFFSET);
        let slot = scale(self.tuner.airtime, knob("slot", 2.0) * neighbors).min(longest);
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
            true if attempts == 0 => scale(self.jitter().longest_step(), knob("oj", 0.25)),
            true => self.jitter().longest_step(),
            false => self.config.origination_jitter,
        }
    }

    /// How many peers silence a relay; zero if none do.
    pub(in crate::loadng) fn suppression(&self, now: Time) -> usize {
        if !self.tuner.tunes(Mechanism::Suppression) {
            return self.config.rreq_suppression as usize;
        }
        match self.flood_load(now) {
            load if load > knob("jam1", 1.0) => 1,
            load if load > knob("jam", 0.15) => 2,
            _ => knob("sup", 2.0) as usize,
        }
    }

    pub(in crate::loadng) fn crowd(&self) -> usize {
        match self.tuner.tunes(Mechanism::Suppression) {
            true => self.tuner.channel.neighbors() as usize,
            false => self.neighbors.len(),
        }
    }

    /// Whether a relay has heard a flood's destination so lately that it should not keep silent.
    pub(in crate::loadng) fn is_beside(&mut self, now: Time, address: A) -> bool {
        if !self.tuner.tunes(Mechanism::Suppression) {
            return false;
        }
        let lately = scale(self.tuner.airtime, knob("beside", 2500.0));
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
