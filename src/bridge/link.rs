//! The judges that a MAC's adapter keeps.

use super::ffi::{Link, Loss};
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
