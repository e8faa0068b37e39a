//! Telling a broken link from a busy one, and a late acknowledgement from a lost frame.

use super::{Mechanism, knob};
use crate::address::Address;
use crate::agent::generic::Neighbor;
use crate::loadng::router::Loadng;
use crate::time::{Duration, Time, scale};

/// The signs of life of one link.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::loadng) struct Health {
    /// When its far end was last heard, in any way.
    pub(super) heard: Time,
    pub(super) counted_in: Option<u32>,
    /// The frames that the MAC has given up since then.
    misses: u8,
    /// The unanswered attempts at the frame that the MAC is sending.
    failed_attempts: u8,
    /// One of those was answered too late.
    was_answered: bool,
    /// How often it broke just after its far end was heard.
    flaps: u8,
    /// It has acknowledged a frame since it last broke.
    has_worked: bool,
}

const FLAPS_TO_WARN: u8 = 3;
const JUST_HEARD: Duration = Duration::from_secs(1);

impl Health {
    pub(in crate::loadng) fn hear(&mut self, now: Time) {
        (self.heard, self.misses) = (now, 0);
    }

    pub(in crate::loadng) fn attempt_failed(&mut self) {
        self.failed_attempts = self.failed_attempts.saturating_add(1);
    }

    /// The answer to a frame's last attempt comes after the MAC has moved on, and must not count
    /// for the next frame.
    pub(in crate::loadng) fn answered_late(&mut self, now: Time) {
        self.was_answered |= self.failed_attempts > 0;
        self.hear(now);
    }

    /// Returns the failed attempts, unless they were only answered late.
    fn end_frame(&mut self) -> u8 {
        let attempts = std::mem::take(&mut self.failed_attempts);
        attempts * u8::from(!std::mem::take(&mut self.was_answered))
    }
}

impl<A: Address> Loadng<A> {
    pub(super) fn strain(&self, now: Time) -> f64 {
        self.tuner.channel.strain(now, self.tuner.airtime)
    }

    /// Whether the frame that the MAC has just given up did arrive.
    pub(in crate::loadng) fn was_answered_late(&mut self, neighbor: Neighbor<A>) -> bool {
        self.tuner.tunes(Mechanism::Links)
            && (self.neighbors.get(neighbor)).is_some_and(|link| link.health.was_answered)
    }

    pub(in crate::loadng) fn frame_arrived(&mut self, now: Time, neighbor: Neighbor<A>) {
        if let Some(link) = self.neighbors.get(neighbor) {
            let attempts = link.health.end_frame();
            link.health.hear(now);
            link.health.has_worked = true;
            (self.tuner.channel).note_acknowledged(now, self.tuner.airtime, attempts);
        }
    }

    /// Counts a frame that the MAC gave up, and says whether its link is broken.
    pub(in crate::loadng) fn frame_failed(&mut self, now: Time, neighbor: Neighbor<A>) -> bool {
        let strain = self.strain(now) + knob("fl", 2.0) * self.flood_load(now);
        let Some(link) = self.neighbors.get(neighbor) else {
            return false;
        };
        let health = &mut link.health;
        health.end_frame();
        health.misses = health.misses.saturating_add(1);
        link.failures = link.failures.saturating_add(1);
        let silence = now - health.heard;
        if !self.tuner.tunes(Mechanism::Links) {
            let is_broken = link.failures >= self.config.link_failure_threshold;
            if is_broken && now >= link.blacklisted_until && silence < JUST_HEARD {
                health.flaps = health.flaps.saturating_add(1);
                self.concerns.flapping_link |= health.flaps >= FLAPS_TO_WARN;
            }
            return is_broken;
        }
        let strain = strain.min(knob("smax", 1.0));
        let patience = scale(
            self.tuner.airtime,
            knob("p0", 0.0) + knob("p1", 300.0) * strain,
        );
        let is_silent = f64::from(health.misses) >= knob("m0", 0.3) + knob("m1", 3.0) * strain;
        // A neighbour that is heard need not hear us.
        let is_deaf = f64::from(link.failures) >= knob("d0", 4.0) + knob("d1", 8.0) * strain;
        (is_silent && silence >= patience) || is_deaf
    }

    /// For how long to ignore a neighbour whose link has broken.
    pub(in crate::loadng) fn blacklist_time(&mut self, neighbor: Neighbor<A>) -> Duration {
        let set = self.config.blacklist_time();
        let link = self.neighbors.get(neighbor);
        let has_worked = link.is_some_and(|link| std::mem::take(&mut link.health.has_worked));
        match self.tuner.tunes(Mechanism::Links) && !self.tuner.kept.blacklist_time {
            true if has_worked => scale(self.tuner.airtime, knob("bl", 500.0)),
            true => scale(self.tuner.airtime, knob("bl2", 5000.0)),
            false => set,
        }
    }
}
