//! How crowded and how busy the channel is, as one router hears it.

use crate::time::{Duration, Time};

/// A count that fades with time.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Fading {
    value: f64,
    at: Time,
}

impl Fading {
    /// Not an exponential, whose last digits would differ between platforms.
    pub(super) fn get(self, now: Time, memory: Duration) -> f64 {
        let age = (now - self.at).div_duration_f64(memory);
        self.value / (1.0 + age * (1.0 + age / 2.0))
    }

    pub(super) fn add(&mut self, now: Time, memory: Duration, amount: f64) {
        (self.value, self.at) = (self.get(now, memory) + amount, now);
    }
}

/// Counts the neighbours in rounds, each of which lasts until most of them must have been heard.
/// A round of fixed time would count too few between rare floods, and too many among fast nodes.
#[derive(Clone, Copy, Debug, Default)]
struct Census {
    round: u32,
    packets: u32,
    senders: u32,
    last_count: u32,
}

/// In airtimes, how long a flood counts towards the load.
const LOAD_MEMORY: u32 = 2500;

/// In airtimes, how long the strain and the backlog stand without news from the MAC.
const STRAIN_MEMORY: u32 = 10_000;
const BACKLOG_MEMORY: u32 = 500;

const STRAIN_GAIN: f64 = 1.0 / 16.0;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Channel {
    census: Census,
    floods: Fading,
    /// The failed attempts for each acknowledged frame. Frames for a broken link do not count.
    strain: f64,
    strained_at: Time,
    /// How many frames the MAC held, and when.
    backlog: (u32, Time),
}

impl Channel {
    /// Counts a control packet. `counted_in` is the last round in which its sender was heard.
    pub(super) fn note_sender(&mut self, counted_in: &mut Option<u32>) {
        let census = &mut self.census;
        if census.packets >= 3 * census.senders + 8 {
            *census = Census {
                round: census.round.wrapping_add(1),
                last_count: census.senders,
                ..Census::default()
            };
        }
        census.packets += 1;
        census.senders += u32::from(counted_in.replace(census.round) != Some(census.round));
    }

    pub(super) fn neighbors(&self) -> u32 {
        self.census.senders.max(self.census.last_count)
    }

    pub(super) fn note_flood(&mut self, now: Time, airtime: Duration) {
        self.floods.add(now, airtime * LOAD_MEMORY, 1.0);
    }

    /// The share of the time that the recent floods would have filled if every neighbour had relayed
    /// them. Unlike the share that they did fill, it does not drop as suppression takes effect.
    pub(super) fn flood_load(&self, now: Time, airtime: Duration) -> f64 {
        let floods = self.floods.get(now, airtime * LOAD_MEMORY);
        floods * f64::from(self.neighbors()) / f64::from(LOAD_MEMORY)
    }

    pub(super) fn note_acknowledged(&mut self, now: Time, airtime: Duration, failed_attempts: u8) {
        let strain = self.strain(now, airtime);
        self.strain = strain + STRAIN_GAIN * (f64::from(failed_attempts.min(7)) - strain);
        self.strained_at = now;
    }

    pub(super) fn note_backlog(&mut self, now: Time, frames: u32) {
        self.backlog = (frames, now);
    }

    pub(super) fn backlog(&self, now: Time, airtime: Duration) -> u32 {
        let (frames, when) = self.backlog;
        frames * u32::from(now - when < airtime * BACKLOG_MEMORY)
    }

    pub(super) fn strain(&self, now: Time, airtime: Duration) -> f64 {
        match now - self.strained_at < airtime * STRAIN_MEMORY {
            true => self.strain,
            false => 0.0,
        }
    }
}
