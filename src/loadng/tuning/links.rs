//! Telling a broken link from a busy one, and a late acknowledgement from a lost frame.

use super::Mechanism;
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
    /// The frames that the MAC has given up since then. One counts as 1 if it had few
    /// attempts, or if the far end was heard between them.
    misses: u8,
    /// The unanswered attempts at the frame that the MAC is sending.
    failed_attempts: u8,
    /// The far end has been heard since the first of those.
    was_heard: bool,
    /// One of those was answered too late.
    was_answered: bool,
    /// How often it broke just after its far end was heard.
    flaps: u8,
    /// It has acknowledged a frame since it last broke.
    has_worked: bool,
}

/// A frame that is given up after this many attempts counts as [`FULL_MISS`]. On a quiet channel
/// that is enough to break a link.
const MANY_ATTEMPTS: u8 = 7;
const FULL_MISS: u8 = 3;

/// In airtimes, how long a link must be silent as well, under the greatest strain.
const PATIENCE: f64 = 250.0;

/// In airtimes, how long a broken link's neighbour is ignored: briefly if the link has worked, and
/// otherwise for several retries, since it may be one-way.
const SHORT_BLACKLIST: u32 = 500;
const LONG_BLACKLIST: u32 = 5000;

const FLAPS_TO_WARN: u8 = 3;
const JUST_HEARD: Duration = Duration::from_secs(1);

impl Health {
    pub(in crate::loadng) fn hear(&mut self, now: Time) {
        (self.heard, self.misses) = (now, 0);
        self.was_heard |= self.failed_attempts > 0;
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
        self.was_heard = false;
        let attempts = std::mem::take(&mut self.failed_attempts);
        attempts * u8::from(!std::mem::take(&mut self.was_answered))
    }
}

impl<A: Address> Loadng<A> {
    pub(super) fn strain(&self, now: Time) -> f64 {
        self.tuner.channel.strain(now, self.tuner.airtime)
    }

    pub(in crate::loadng) fn note_backlog(&mut self, now: Time, frames: u32) {
        self.tuner.channel.note_backlog(now, frames);
    }

    pub(super) fn backlog(&self, now: Time) -> u32 {
        self.tuner.channel.backlog(now, self.tuner.airtime)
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
        let strain = (self.strain(now) + 2.0 * self.flood_load(now)).min(1.0);
        let Some(link) = self.neighbors.get(neighbor) else {
            return false;
        };
        let health = &mut link.health;
        let was_heard = health.was_heard;
        let attempts = health.end_frame();
        // A MAC that reports no attempts is trusted to have made enough.
        let is_weak = was_heard || (1..MANY_ATTEMPTS).contains(&attempts);
        health.misses = (health.misses).saturating_add(if is_weak { 1 } else { FULL_MISS });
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
        let is_silent = f64::from(health.misses) >= (1.0 + 6.0 * strain).max(FULL_MISS.into())
            && silence >= scale(self.tuner.airtime, PATIENCE * strain);
        // A neighbour that is heard need not hear us.
        let is_deaf = f64::from(link.failures) >= 4.0 + 8.0 * strain;
        is_silent || is_deaf
    }

    /// Until when to ignore a neighbour whose link has broken.
    pub(in crate::loadng) fn blacklist_end(&mut self, now: Time, neighbor: Neighbor<A>) -> Time {
        let is_tuned = self.tuner.tunes(Mechanism::Links) && !self.tuner.kept.blacklist_time;
        let Some(link) = self.neighbors.get(neighbor).filter(|_| is_tuned) else {
            return now + self.config.blacklist_time();
        };
        match std::mem::take(&mut link.health.has_worked) {
            // The other frames that waited for it tell nothing new.
            _ if now < link.blacklisted_until => link.blacklisted_until,
            true => now + self.tuner.airtime * SHORT_BLACKLIST,
            false => now + self.tuner.airtime * LONG_BLACKLIST,
        }
    }
}
