//! The delay that this router expects to add to a packet (equations 2 to 5).

use super::config::Config;
use super::dcf::Dcf;
use crate::time::{Duration, Time};

/// What an interface's MAC and PHY saw since the previous sample.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct MacSample {
    /// Unicast frames handed to the MAC.
    pub arrivals: u32,
    /// Unicast frames that it finished with, acknowledged or not.
    pub served: u32,
    /// The time that those spent at the head of the queue.
    pub service_time: Duration,
    /// The time for which the radio sent, or sensed any signal.
    pub busy_time: Duration,
    /// The time for which it sent, received a frame that it decoded, or was within the time that
    /// such a frame reserved (its NAV).
    pub reserved_time: Duration,
    /// The frames in the MAC's queue now.
    pub queue_length: u32,
}

/// One interface's measurements in the current period, and its estimate from the last.
#[derive(Debug)]
pub(super) struct Estimator {
    pub(super) dcf: Dcf,
    totals: Totals,
    opened: Time,
    sampled: Time,
    /// In seconds; `None` until a period has ended.
    estimate: Option<f64>,
}

#[derive(Debug, Default)]
struct Totals {
    arrivals: f64,
    served: f64,
    service_seconds: f64,
    busy_seconds: f64,
    queue_seconds: f64,
}

impl Estimator {
    pub(super) fn new(now: Time, dcf: Dcf) -> Self {
        Self {
            dcf,
            totals: Totals::default(),
            opened: now,
            sampled: now,
            estimate: None,
        }
    }

    /// In seconds; infinite if saturated. The channel counts as idle until it has been measured.
    pub(super) fn delay(&self) -> f64 {
        self.estimate.unwrap_or_else(|| self.dcf.service_time(0.0))
    }

    pub(super) fn add(&mut self, now: Time, sample: MacSample) {
        let totals = &mut self.totals;
        totals.arrivals += f64::from(sample.arrivals);
        totals.served += f64::from(sample.served);
        totals.service_seconds += sample.service_time.as_secs_f64();
        totals.busy_seconds += sample.busy_time.as_secs_f64();
        totals.queue_seconds += f64::from(sample.queue_length) * (now - self.sampled).as_secs_f64();
        self.sampled = now;
    }

    /// Turns the period's measurements into a new estimate, and starts the next period.
    pub(super) fn close_period(&mut self, config: &Config) {
        let span = (self.sampled - self.opened).as_secs_f64();
        if span == 0.0 {
            return;
        }
        let totals = std::mem::take(&mut self.totals);
        self.opened = self.sampled;
        let service_time = match totals.served >= f64::from(config.active_threshold) {
            true => totals.service_seconds / totals.served,
            false => self.dcf.service_time(totals.busy_seconds / span),
        };
        let (arrival_rate, queue_length) = (totals.arrivals / span, totals.queue_seconds / span);
        self.estimate = Some(node_delay(service_time, arrival_rate, queue_length));
    }
}

/// Equation 3: the wait in a single-server queue, plus the service of those ahead and one's own.
fn node_delay(service_time: f64, arrival_rate: f64, queue_length: f64) -> f64 {
    let load = arrival_rate * service_time;
    // Infinite service with no arrivals gives NaN, which is saturation too.
    match load < 1.0 {
        true => service_time * (load / (1.0 - load) + queue_length + 1.0),
        false => f64::INFINITY,
    }
}
