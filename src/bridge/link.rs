//! The judges that a MAC's adapter keeps.

use super::ffi::{Link, Loss, MacSample};
use super::values::at;
use crate::link;

#[derive(Debug, Default)]
pub(crate) struct Attempts(link::Attempts);

pub(super) fn new_attempts() -> Box<Attempts> {
    Box::default()
}

impl Attempts {
    pub(super) fn answered(&mut self, neighbor: &Link) {
        self.0.answered(&neighbor.bytes);
    }

    pub(super) fn data_failed(&mut self, now: u64, neighbor: &Link, has_block_ack: bool) {
        self.0.data_failed(at(now), &neighbor.bytes, has_block_ack);
    }

    pub(super) fn rts_failed(&mut self, now: u64, neighbor: &Link) -> bool {
        self.0.rts_failed(at(now), &neighbor.bytes)
    }

    pub(super) fn dropped(&mut self, now: u64, neighbor: &Link, loss: Loss) -> bool {
        let loss = match loss {
            Loss::RetryLimit => link::Loss::RetryLimit,
            Loss::Expired => link::Loss::Expired,
            _ => link::Loss::Other,
        };
        self.0.dropped(at(now), &neighbor.bytes, loss)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Repeats(link::Repeats);

pub(super) fn new_repeats() -> Box<Repeats> {
    Box::default()
}

impl Repeats {
    pub(super) fn is_repeat(&mut self, now: u64, sender: &Link, number: u8) -> bool {
        self.0.is_repeat(at(now), &sender.bytes, number)
    }

    pub(super) fn is_resent_copy(
        &mut self,
        now: u64,
        sender: &Link,
        packet: u64,
        payload: &[u8],
        is_resent: bool,
    ) -> bool {
        self.0.was_carried(at(now), &sender.bytes, packet, payload) && is_resent
    }
}

#[derive(Debug, Default)]
pub(crate) struct Meter {
    meter: link::Meter,
    last_served: u64,
}

pub(super) fn new_meter() -> Box<Meter> {
    Box::default()
}

impl Meter {
    pub(super) fn spell(&mut self, start: u64, end: u64, is_busy: bool) {
        self.meter
            .energy
            .add(if is_busy { start } else { end }, end);
    }

    pub(super) fn reserve(&mut self, start: u64, end: u64) {
        self.meter.reserved.add(start, end);
    }

    pub(super) fn arrived(&mut self) {
        self.meter.note_arrival();
    }

    pub(super) fn served(&mut self, now: u64, queued_at: u64) {
        let at_head = queued_at.max(std::mem::replace(&mut self.last_served, now));
        self.meter.note_service(now.saturating_sub(at_head));
    }

    pub(super) fn queued(&mut self, now: u64, length: u32) {
        self.meter.note_queue(now, length as usize);
    }

    /// ns-3's Wi-Fi tells of a transmission as it starts, and all of it counts in that sample.
    pub(super) fn take(&mut self, now: u64, queue_length: u32) -> MacSample {
        let busy_time = self.meter.energy.take(u64::MAX);
        let mut sample = self.meter.take(now, queue_length as usize);
        sample.busy_time = busy_time;
        sample.into()
    }
}
