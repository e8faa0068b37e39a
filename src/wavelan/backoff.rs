//! The contention window, and the countdown before a frame.
//!
//! `idle_from` is the time from which the station has found the medium idle, or will if nothing
//! more arrives. With it, the countdown needs no event to resume.

use super::timing::{CW_MAX, CW_MIN, DIFS, NEVER, SLOT};
use crate::random::Pcg;
use rand::Rng;

#[derive(Clone, Copy, Debug)]
pub(super) struct Backoff {
    window: u16,
    /// The slots that are left; `None` while no countdown runs.
    slots: Option<u16>,
    drawn_at: u64,
}

impl Default for Backoff {
    fn default() -> Self {
        Self {
            window: CW_MIN,
            slots: None,
            drawn_at: 0,
        }
    }
}

impl Backoff {
    pub(super) fn widen(&mut self) {
        self.window = (2 * self.window + 1).min(CW_MAX);
    }

    pub(super) fn reset_window(&mut self) {
        self.window = CW_MIN;
    }

    /// Starts a countdown unless one runs. Unlike 802.11, ns-2 never draws the window's top value.
    pub(super) fn draw(&mut self, now: u64, rng: &mut Pcg) {
        if self.slots.is_none() {
            (self.slots, self.drawn_at) = (Some(rng.random_range(0..self.window)), now);
        }
    }

    pub(super) fn finish(&mut self) {
        self.slots = None;
    }

    pub(super) fn expiry(&self, idle_from: u64) -> u64 {
        self.slots.map_or(NEVER, |slots| {
            (self.first_slot(idle_from)).saturating_add(u64::from(slots) * SLOT)
        })
    }

    /// The medium turns busy at `now`. Only whole slots count.
    pub(super) fn freeze(&mut self, now: u64, idle_from: u64) {
        let counted = now.saturating_sub(self.first_slot(idle_from)) / SLOT;
        self.slots = (self.slots).map(|slots| u64::from(slots).saturating_sub(counted) as u16);
    }

    fn first_slot(&self, idle_from: u64) -> u64 {
        idle_from.max(self.drawn_at).saturating_add(DIFS)
    }
}
