//! How long routes last: for a few of their traffic's pauses, and longer where no link breaks.

use super::Mechanism;
use crate::address::Address;
use crate::agent::generic::Flow;
use crate::loadng::router::Loadng;
use crate::loadng::routes::{Distance, Limits};
use crate::time::{Duration, Time};
use derive_where::derive_where;
use rustc_hash::FxHashMap;

/// How long a route lasts before its rhythm is known, if no link has broken for as long.
const CALM_HOLD: Duration = Duration::from_secs(200);

/// A route outlasts this many pauses, so that one missing packet does not end it.
const PAUSES: u32 = 3;

const LONGEST_PAUSE: Duration = Duration::from_secs(2 * 3600);

#[derive(Clone, Copy, Debug)]
struct Use {
    latest: Time,
    /// The longest recent pause between two packets.
    pause: Duration,
    /// That pause is forgotten once as many as [`PAUSES`] would have fitted in since.
    paused_at: Time,
    distance: Distance,
    from_outside: bool,
}

/// The destinations that this router has sent data to.
#[derive(Debug)]
#[derive_where(Default)]
pub(super) struct Usage<A: Address> {
    by_destination: FxHashMap<A, Use>,
    last_break: Option<Time>,
}

impl<A: Address> Usage<A> {
    pub(super) fn len(&self) -> usize {
        self.by_destination.len()
    }

    /// Whether the last packet came from outside the ad hoc network.
    pub(super) fn was_from_outside(&self, destination: A) -> bool {
        (self.by_destination.get(&destination)).is_some_and(|last| last.from_outside)
    }

    /// How long the route was that data last took.
    pub(super) fn distance(&self, destination: A) -> Option<Distance> {
        Some(self.by_destination.get(&destination)?.distance)
    }
}

impl<A: Address> Loadng<A> {
    pub(super) fn route_limits(&self) -> Limits {
        let hold = self.config.route_hold_time;
        Limits {
            hold,
            // Well past the life of any message.
            memory: hold + self.traversal_time() * 4,
            capacity: self.config.capacity(),
        }
    }

    /// Notes a data packet on a route of this `distance`.
    pub(in crate::loadng) fn note_use(&mut self, now: Time, flow: Flow<A>, distance: Distance) {
        let (destination, from_outside) = (flow.destination, flow.from_outside);
        let all = &mut self.tuner.usage.by_destination;
        let mut next = Use {
            latest: now,
            pause: Duration::ZERO,
            paused_at: now,
            distance,
            from_outside,
        };
        if let Some(last) = all.get_mut(&destination) {
            next.pause = (now - last.latest).min(LONGEST_PAUSE);
            if next.pause < last.pause && now - last.paused_at < last.pause * PAUSES {
                (next.pause, next.paused_at) = (last.pause, last.paused_at);
            }
            *last = next;
        } else if all.len() < self.config.capacity() {
            all.insert(destination, next);
        }
    }

    pub(in crate::loadng) fn note_break(&mut self, now: Time) {
        self.tuner.usage.last_break = Some(now);
    }

    /// How long a route may last if the routers on it keep theirs as long; zero if this one does not.
    pub(in crate::loadng) fn long_hold(&self, now: Time, destination: A) -> Duration {
        if !self.tuner.tunes(Mechanism::Hold) {
            return Duration::ZERO;
        }
        let usage = &self.tuner.usage;
        let is_calm = (usage.last_break).is_none_or(|broke| now - broke > CALM_HOLD);
        let pause = usage.by_destination.get(&destination).map(|u| u.pause);
        (pause.unwrap_or_default() * PAUSES).max(CALM_HOLD * u32::from(is_calm))
    }

    pub(in crate::loadng) fn forget_old_uses(&mut self, now: Time) {
        (self.tuner.usage.by_destination).retain(|_, last| now - last.latest <= LONGEST_PAUSE);
    }
}
