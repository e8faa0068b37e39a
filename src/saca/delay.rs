//! The delay that this router expects to add to a packet (equations 2 to 5).

use super::config::{BusyChannel, Config};
use crate::link::{Dcf, MacSample};
use crate::time::Time;

/// Under the load metric. A slow average keeps flows from swinging between two ways together.
const LATEST_PERIODS_WEIGHT: f64 = 0.3;

/// Under the load metric, a relay on a full channel costs ten times as much as on an idle one.
const LEAST_IDLE_SHARE: f64 = 0.1;

/// One interface's measurements in the current period, and in the last.
#[derive(Debug)]
pub(super) struct Estimator {
    pub(super) dcf: Dcf,
    totals: Totals,
    opened: Time,
    sampled: Time,
    /// The share of time with any signal, averaged over the last few periods.
    sensed_share: f64,
    /// The length in seconds and the totals of the last period; `None` until one has ended.
    closed: Option<(f64, Totals)>,
}

#[derive(Debug, Default)]
struct Totals {
    arrivals: f64,
    served: f64,
    service_seconds: f64,
    busy_seconds: f64,
    reserved_seconds: f64,
    queue_seconds: f64,
}

impl Estimator {
    pub(super) fn new(now: Time, dcf: Dcf) -> Self {
        Self {
            dcf,
            totals: Totals::default(),
            opened: now,
            sampled: now,
            sensed_share: 0.0,
            closed: None,
        }
    }

    /// In seconds; infinite if saturated. The channel counts as idle until it has been measured.
    pub(super) fn delay(&self, config: &Config) -> f64 {
        let Some((span, totals)) = &self.closed else {
            return self.dcf.service_time(0.0);
        };
        let busy_seconds = match config.busy_channel {
            BusyChannel::Reserved => totals.reserved_seconds,
            BusyChannel::Auto if self.dcf.answers_despite_carrier => totals.reserved_seconds,
            BusyChannel::Auto | BusyChannel::Sensed => totals.busy_seconds,
        };
        let service_time = match totals.served >= f64::from(config.active_threshold) {
            true => totals.service_seconds / totals.served,
            false => self.dcf.service_time(busy_seconds / span),
        };
        node_delay(
            service_time,
            totals.arrivals / span,
            totals.queue_seconds / span,
        )
    }

    /// The load metric, in seconds: the time to send a packet in the channel's idle share.
    pub(super) fn load(&self) -> f64 {
        self.dcf.service_time(0.0) / (1.0 - (1.0 - LEAST_IDLE_SHARE) * self.sensed_share)
    }

    pub(super) fn add(&mut self, now: Time, sample: MacSample) {
        let totals = &mut self.totals;
        totals.arrivals += f64::from(sample.arrivals);
        totals.served += f64::from(sample.served);
        totals.service_seconds += sample.service_time.as_secs_f64();
        totals.busy_seconds += sample.busy_time.as_secs_f64();
        totals.reserved_seconds += sample.reserved_time.as_secs_f64();
        let sampled = (now - self.sampled).saturating_mul(sample.queue_length);
        totals.queue_seconds += sample.queued_time.unwrap_or(sampled).as_secs_f64();
        self.sampled = now;
    }

    /// Ends the period, and starts the next.
    pub(super) fn close_period(&mut self) {
        let span = (self.sampled - self.opened).as_secs_f64();
        if span > 0.0 {
            let latest = (self.totals.busy_seconds / span).min(1.0);
            self.sensed_share += LATEST_PERIODS_WEIGHT * (latest - self.sensed_share);
            self.closed = Some((span, std::mem::take(&mut self.totals)));
            self.opened = self.sampled;
        }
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
