//! Recognising an 802.15.4 frame that comes again because its acknowledgement was lost.

use super::LinkAddress;
use crate::time::{Duration, Time};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::collections::VecDeque;
use std::hash::BuildHasher;

/// Longer than all retries of a frame take with the standard's backoffs, which is about 130 ms.
/// Shorter than 256 frames take, after which the sender uses the same number again.
const MEMORY: Duration = Duration::from_millis(250);

/// Longer than a router waits before it resends a packet that its MAC gave up.
const RESEND_MEMORY: Duration = Duration::from_secs(5);

#[derive(Debug, Default)]
pub(crate) struct Repeats {
    /// The latest frame of each recent sender.
    latest: FxHashMap<LinkAddress, (u8, Time)>,
    /// A digest of what each recent frame carried, oldest first.
    carried: VecDeque<(Time, u64)>,
}

impl Repeats {
    /// Notes a frame for this station, and returns whether it has come before.
    pub(crate) fn is_repeat(&mut self, now: Time, sender: &LinkAddress, number: u8) -> bool {
        self.latest.retain(|_, (_, heard)| now - *heard <= MEMORY);
        let before = self.latest.insert(*sender, (number, now));
        before.is_some_and(|(last, _)| last == number)
    }

    /// Notes what a frame carries of a `packet`, and returns whether its sender has sent that before.
    pub(crate) fn was_carried(
        &mut self,
        now: Time,
        sender: &LinkAddress,
        packet: u64,
        payload: &[u8],
    ) -> bool {
        let old = (self.carried).partition_point(|(heard, _)| now - *heard > RESEND_MEMORY);
        self.carried.drain(..old);
        let digest = FxBuildHasher.hash_one((sender, packet, payload));
        let is_known = self.carried.iter().any(|(_, other)| *other == digest);
        self.carried.push_back((now, digest));
        is_known
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_same_number_from_the_same_sender_soon_after_is_a_repeat() {
        let mut repeats = Repeats::default();
        let mut hear = |millis, sender, number| {
            repeats.is_repeat(
                Time::ZERO + Duration::from_millis(millis),
                &[sender; 22],
                number,
            )
        };
        let heard = [
            hear(0, 1, 9),
            hear(1, 2, 9),
            hear(5, 1, 9),
            hear(9, 1, 10),
            hear(900, 1, 10),
        ];
        assert_eq!(heard, [false, false, true, false, false]);
    }
}
