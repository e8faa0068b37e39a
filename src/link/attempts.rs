//! Telling a broken Wi-Fi link from a busy one, where the MAC retries without limit.
//!
//! Under block ack, and for an RTS in some releases of ns-3, a frame is retried until it expires.
//! So the attempts that go unanswered in a row are counted here.

use super::LinkAddress;
use crate::time::{Duration, Time};
use std::collections::BTreeMap;

const USUAL_RETRY_LIMIT: u64 = 7;

/// Older failures say nothing about a neighbour that may have left and come back since.
const MEMORY: Duration = Duration::from_secs(1);

/// Why the MAC dropped a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Loss {
    RetryLimit,
    Expired,
    Other,
}

#[derive(Clone, Copy, Debug)]
struct Run {
    count: u64,
    latest: Time,
}

/// The unanswered attempts in a row, for each neighbour of one MAC.
#[derive(Debug, Default)]
pub(crate) struct Attempts(BTreeMap<LinkAddress, Run>);

impl Attempts {
    pub(crate) fn answered(&mut self, neighbor: &LinkAddress) {
        self.0.remove(neighbor);
    }

    pub(crate) fn data_failed(&mut self, now: Time, neighbor: &LinkAddress, has_block_ack: bool) {
        match has_block_ack {
            true => _ = self.add(now, neighbor),
            // The MAC keeps its own limit, and if an RTS went before this frame, it was answered.
            false => self.answered(neighbor),
        }
    }

    /// Returns whether this attempt stands for a frame that the MAC should have given up.
    pub(crate) fn rts_failed(&mut self, now: Time, neighbor: &LinkAddress) -> bool {
        let earlier = self.add(now, neighbor) - 1;
        earlier > 0 && earlier.is_multiple_of(USUAL_RETRY_LIMIT)
    }

    /// Returns whether the link is to blame.
    pub(crate) fn dropped(&mut self, now: Time, neighbor: &LinkAddress, loss: Loss) -> bool {
        let is_exhausted = |run: &Run| now - run.latest <= MEMORY && run.count >= USUAL_RETRY_LIMIT;
        match loss {
            Loss::RetryLimit => {
                self.0.remove(neighbor);
                true
            }
            Loss::Expired => self.0.get(neighbor).is_some_and(is_exhausted),
            Loss::Other => false,
        }
    }

    /// The MAC reports each subframe of a lost aggregate, all at one instant. They are one attempt.
    fn add(&mut self, now: Time, neighbor: &LinkAddress) -> u64 {
        self.0.retain(|_, run| now - run.latest <= MEMORY);
        let run = self.0.entry(*neighbor).or_insert(Run {
            count: 1,
            latest: now,
        });
        run.count += u64::from(std::mem::replace(&mut run.latest, now) < now);
        run.count
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PEER: LinkAddress = [1; 22];

    fn at(millis: u64) -> Time {
        Time::ZERO + Duration::from_millis(millis)
    }

    #[test]
    fn seven_lost_aggregates_break_a_link_and_one_of_many_frames_does_not() {
        let mut attempts = Attempts::default();
        for aggregate in 1..=7 {
            (0..32).for_each(|_| attempts.data_failed(at(aggregate), &PEER, true));
            assert_eq!(
                attempts.dropped(at(aggregate), &PEER, Loss::Expired),
                aggregate == 7
            );
        }
        assert!(!attempts.dropped(at(7), &PEER, Loss::Other));
        assert!(!attempts.dropped(at(1008), &PEER, Loss::Expired));
    }

    #[test]
    fn the_eighth_unanswered_rts_in_a_row_is_a_lost_frame() {
        let mut attempts = Attempts::default();
        (0..7).for_each(|millis| assert!(!attempts.rts_failed(at(millis), &PEER)));
        assert!(attempts.rts_failed(at(7), &PEER));
        attempts.answered(&PEER);
        (8..15).for_each(|millis| assert!(!attempts.rts_failed(at(millis), &PEER)));
    }
}
