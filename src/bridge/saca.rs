//! The radio's measurements, which only SACA takes.

use super::ffi;
use super::router::{AnyAgent, Router};
use super::values::at;
use crate::saca::{Dcf, MacSample, Saca};
use crate::time::{Duration, nanos};

impl Router {
    fn saca(&self) -> Option<&Saca> {
        match &self.agent {
            AnyAgent::Saca(agent) => Some(agent),
            _ => None,
        }
    }

    pub(super) fn set_dcf(&mut self, now: u64, interface: u32, dcf: ffi::Dcf) {
        if let AnyAgent::Saca(agent) = &mut self.agent {
            agent.handle_dcf(at(now), interface, dcf.into());
        }
    }

    pub(super) fn add_mac_sample(&mut self, now: u64, interface: u32, sample: ffi::MacSample) {
        if let AnyAgent::Saca(agent) = &mut self.agent {
            agent.handle_mac_sample(at(now), interface, sample.into());
        }
    }

    pub(super) fn model_packet_size(&self) -> u32 {
        (self.saca()).map_or(0, |agent| agent.config().model_packet_size)
    }

    pub(super) fn node_delay(&self) -> u64 {
        self.saca().map_or(0, |agent| nanos(agent.delay()))
    }
}

impl From<ffi::Dcf> for Dcf {
    fn from(dcf: ffi::Dcf) -> Self {
        let span = Duration::from_nanos;
        let window = |slots| u16::try_from(slots).unwrap_or(u16::MAX);
        Self {
            slot: span(dcf.slot),
            sifs: span(dcf.sifs),
            difs: span(dcf.difs),
            data: span(dcf.data),
            ack: span(dcf.ack),
            handshake: (dcf.rts > 0).then(|| (span(dcf.rts), span(dcf.cts))),
            cw_min: window(dcf.cw_min),
            cw_max: window(dcf.cw_max),
            answers_despite_carrier: dcf.answers_despite_carrier,
        }
    }
}

impl From<Dcf> for ffi::Dcf {
    fn from(dcf: Dcf) -> Self {
        let (rts, cts) = dcf.handshake.unwrap_or_default();
        Self {
            slot: nanos(dcf.slot),
            sifs: nanos(dcf.sifs),
            difs: nanos(dcf.difs),
            data: nanos(dcf.data),
            ack: nanos(dcf.ack),
            rts: nanos(rts),
            cts: nanos(cts),
            cw_min: dcf.cw_min.into(),
            cw_max: dcf.cw_max.into(),
            answers_despite_carrier: dcf.answers_despite_carrier,
        }
    }
}

impl From<ffi::MacSample> for MacSample {
    fn from(sample: ffi::MacSample) -> Self {
        Self {
            arrivals: sample.arrivals,
            served: sample.served,
            service_time: Duration::from_nanos(sample.service_time),
            busy_time: Duration::from_nanos(sample.busy_time),
            reserved_time: Duration::from_nanos(sample.reserved_time),
            queue_length: sample.queue_length,
            queued_time: (sample.queued_time != u64::MAX)
                .then(|| Duration::from_nanos(sample.queued_time)),
        }
    }
}

impl From<MacSample> for ffi::MacSample {
    fn from(sample: MacSample) -> Self {
        Self {
            arrivals: sample.arrivals,
            served: sample.served,
            service_time: nanos(sample.service_time),
            busy_time: nanos(sample.busy_time),
            reserved_time: nanos(sample.reserved_time),
            queue_length: sample.queue_length,
            queued_time: sample.queued_time.map_or(u64::MAX, nanos),
        }
    }
}
