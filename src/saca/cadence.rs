//! When advertisements leave: start-up, the period, triggers and the minimum interval.

use super::config::Config;
use crate::jitter::{Schedule, Timing};
use crate::random::Pcg;
use crate::time::{Duration, Time};

/// Two schedules, because a partial advertisement must not postpone the next full one.
#[derive(Debug)]
pub(super) struct Cadence {
    any: Schedule,
    full: Schedule,
    full_requested: bool,
    startups_left: u32,
}

impl Cadence {
    /// Nothing is due until something is asked for.
    pub(super) fn new(config: &Config) -> Self {
        Self {
            any: Schedule::new(config.timing()),
            full: Schedule::new(config.timing()),
            full_requested: false,
            startups_left: 0,
        }
    }

    pub(super) fn trigger(&mut self, now: Time, rng: &mut Pcg) {
        self.any.trigger(now, rng);
    }

    pub(super) fn request_full(&mut self, now: Time, rng: &mut Pcg) {
        self.full_requested = true;
        self.trigger(now, rng);
    }

    pub(super) fn start_up(&mut self, now: Time, config: &Config, rng: &mut Pcg) {
        self.startups_left = config.startup_advertisements;
        self.request_full(now, rng);
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        let deadlines = [self.any.deadline(), self.full.deadline()];
        deadlines.into_iter().flatten().min()
    }

    /// Books the advertisement that is due now, and returns whether it is the periodic, full one.
    pub(super) fn take_turn(&mut self, now: Time, config: &Config, rng: &mut Pcg) -> bool {
        let timing = config.timing();
        // A full advertisement that the minimum interval would hold up goes now instead.
        let soon = (self.full.deadline()).is_some_and(|due| due <= now + timing.min_interval);
        let periodic = std::mem::take(&mut self.full_requested) || soon;
        self.any.set_timing(Timing {
            interval: None,
            ..timing
        });
        self.any.sent(now, rng);
        if periodic {
            self.startups_left = self.startups_left.saturating_sub(1);
            let interval = match self.startups_left {
                0 => config.advertise_period,
                _ => config.advertise_period.min(timing.min_interval * 2),
            };
            self.full.set_timing(Timing {
                interval: Some(interval),
                min_interval: Duration::ZERO,
                ..timing
            });
            self.full.sent(now, rng);
        }
        periodic
    }
}
