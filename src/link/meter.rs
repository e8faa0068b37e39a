//! One station's measurements for SACA.

use super::MacSample;
use crate::time::Duration;

/// The length of a union of intervals, which are added in the order of their starts.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Coverage {
    unreported: u64,
    until: u64,
}

impl Coverage {
    pub(crate) fn add(&mut self, start: u64, end: u64) {
        self.unreported += end.saturating_sub(start.max(self.until));
        self.until = self.until.max(end);
    }

    /// What is covered up to `now`, and was not taken before.
    pub(crate) fn take(&mut self, now: u64) -> Duration {
        let ahead = self.until.saturating_sub(now).min(self.unreported);
        Duration::from_nanos(std::mem::replace(&mut self.unreported, ahead) - ahead)
    }
}

#[derive(Debug, Default)]
#[repr(C)]
pub(crate) struct Meter {
    /// Any signal, the station's own included.
    pub(crate) energy: Coverage,
    /// The station's own frames, those that it decoded, and what those reserved.
    pub(crate) reserved: Coverage,
    sample: MacSample,
    /// The queue's length is accounted for up to here.
    queue_noted: u64,
}

impl Meter {
    pub(crate) fn note_arrival(&mut self) {
        self.sample.arrivals = self.sample.arrivals.saturating_add(1);
    }

    pub(crate) fn note_service(&mut self, span: u64) {
        self.sample.served = self.sample.served.saturating_add(1);
        self.sample.service_time += Duration::from_nanos(span);
    }

    /// The queue has had this length since it was last noted.
    pub(crate) fn note_queue(&mut self, now: u64, length: usize) {
        let span = now.saturating_sub(std::mem::replace(&mut self.queue_noted, now));
        *self.sample.queued_time.get_or_insert_default() +=
            Duration::from_nanos(span) * length as u32;
    }

    pub(crate) fn take(&mut self, now: u64, queue_length: usize) -> MacSample {
        self.note_queue(now, queue_length);
        MacSample {
            busy_time: self.energy.take(now),
            reserved_time: self.reserved.take(now),
            queue_length: queue_length as u32,
            ..std::mem::take(&mut self.sample)
        }
    }
}
