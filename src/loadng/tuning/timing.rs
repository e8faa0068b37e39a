//! When a discovery tries again, and when it gives up.

use super::Mechanism;
use super::flooding::JAMMED;
use crate::address::Address;
use crate::agent::generic::Flow;
use crate::jitter::Draw;
use crate::loadng::router::Loadng;
use crate::loadng::routes::Distance;
use crate::time::{Duration, Time, scale};

/// In airtimes, the longest that a message may be under way.
const LONGEST_TRAVERSAL: u32 = 4000;

/// The same on links of unknown speed. An acoustic modem needs several seconds for each hop.
const UNKNOWN_TRAVERSAL: Duration = Duration::from_secs(60);

/// In airtimes, how long data may wait at least. Only radios slower than 802.15.4 need it.
const LEAST_BUFFER_TIME: u32 = 5000;

const MOST_DOUBLINGS: u32 = 10;

/// What a hop adds to a round trip beside its jitter: the request, the reply and their handshakes.
const AIRTIMES_IN_A_STEP: u32 = 6;

/// How far a destination is taken to be, unless floods have come farther.
const FEWEST_STEPS: f64 = 8.0;
const SPARE_STEPS: f64 = 2.0;

const MISS_GAIN: f64 = 0.25;

/// In traversal times, the gap between a router's retries in a jam where no flood is answered.
const LONGEST_GAP: f64 = 6.0;

/// The round trips of this router's discoveries, for each unit of a route's cost.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Trips {
    /// In seconds, as TCP keeps them (RFC 6298).
    mean_and_deviation: Option<(f64, f64)>,
    /// The cost of the dearest way that recent floods have come.
    farthest: f64,
    /// The recent share of this router's floods that brought no reply.
    missed: f64,
    next_retry: Time,
}

impl Trips {
    fn add(&mut self, sample: f64) {
        self.mean_and_deviation = Some(match self.mean_and_deviation {
            None => (sample, sample / 4.0),
            Some((mean, deviation)) => (
                mean + (sample - mean) / 4.0,
                deviation + ((sample - mean).abs() - deviation) / 4.0,
            ),
        });
    }

    fn generous(&self) -> Option<f64> {
        let (mean, deviation) = self.mean_and_deviation?;
        Some(mean + 2.0 * deviation)
    }
}

/// How many waits a request makes on its way. Costs on a scale of the user's own say nothing of that.
fn steps(distance: Distance) -> f64 {
    let hops = f64::from(distance.hops);
    distance.cost().clamp(hops, 4.0 * hops)
}

impl<A: Address> Loadng<A> {
    /// The longest that a message may be under way. It must not change with the traffic, since
    /// replays are refused by it.
    pub(in crate::loadng) fn traversal_time(&self) -> Duration {
        let set = self.config.traversal_time();
        if !self.tuner.is_on() || !self.config.net_traversal_time.is_zero() {
            return set;
        }
        let unknown = UNKNOWN_TRAVERSAL * u32::from(self.tuner.has_unknown_link);
        (self.tuner.airtime * LONGEST_TRAVERSAL)
            .max(unknown)
            .max(set)
    }

    fn knows_no_speed(&self) -> bool {
        self.tuner.tunes(Mechanism::Timers)
            && self.tuner.has_unknown_link
            && self.tuner.trips.mean_and_deviation.is_none()
    }

    pub(in crate::loadng) fn note_flood_distance(&mut self, distance: Distance) {
        let farthest = &mut self.tuner.trips.farthest;
        *farthest = steps(distance).max(*farthest * 0.99);
    }

    /// A reply came `elapsed` after the latest of several `attempts`.
    pub(in crate::loadng) fn time_discovery(
        &mut self,
        elapsed: Duration,
        found: Distance,
        attempts: u32,
    ) {
        let (trips, sample) = (
            &mut self.tuner.trips,
            elapsed.as_secs_f64() / (steps(found) + 1.0),
        );
        trips.missed -= MISS_GAIN * trips.missed;
        // The reply may be to an earlier request, and then took longer than it seems.
        if attempts == 1 || trips.generous().is_none_or(|known| sample > known) {
            trips.add(sample);
        }
    }

    /// How long to wait for a reply from `destination`, after `misses` floods that brought none.
    pub(in crate::loadng) fn reply_timeout(
        &mut self,
        destination: A,
        ring: Option<u32>,
        misses: u32,
    ) -> Duration {
        if !self.tuner.tunes(Mechanism::Timers) {
            let fixed = self.config.reply_timeout(ring);
            let is_derived = self.config.net_traversal_time.is_zero();
            return match is_derived && self.tuner.tunes(Mechanism::Jitter) {
                true => fixed.max(self.jitter().longest_step() * 2 * self.config.net_diameter),
                false => fixed,
            };
        }
        let first = match self.knows_no_speed() {
            true => self.config.reply_timeout(ring),
            false => {
                let step = self.jitter().longest_step() + self.tuner.airtime * AIRTIMES_IN_A_STEP;
                let step = step
                    .as_secs_f64()
                    .max(self.tuner.trips.generous().unwrap_or(0.0));
                scale(
                    Duration::from_secs(1),
                    step * (self.steps_to(destination, ring, misses) + SPARE_STEPS),
                )
            }
        };
        let first = first.min(self.traversal_time() * 2);
        let backed_off =
            (first * (1 << misses.min(MOST_DOUBLINGS))).min(self.traversal_time().max(first));
        // Sources that began together must not retry together.
        backed_off + Draw::new(&mut self.rng).up_to(backed_off / 2)
    }

    fn steps_to(&self, destination: A, ring: Option<u32>, misses: u32) -> f64 {
        let set = self.config.path_steps(self.jitter(), self.link_metric());
        let last = self
            .tuner
            .usage
            .distance(destination)
            .filter(|_| misses == 0);
        match (ring, last) {
            (Some(relays), _) => f64::from(relays + 1),
            _ if self.tuner.kept.path_length => set,
            (_, Some(last)) => steps(last) + 1.0,
            _ => self.tuner.trips.farthest.max(FEWEST_STEPS),
        }
    }

    /// When a discovery whose wait is over may flood again, if not now. In a jam all of a router's
    /// discoveries share one backoff, or their retries would keep the jam going.
    pub(in crate::loadng) fn put_off_retry(&mut self, now: Time) -> Option<Time> {
        if !self.tuner.tunes(Mechanism::Timers) {
            return None;
        }
        let (traversal, is_jammed) = (self.traversal_time(), self.flood_load(now) > JAMMED);
        let trips = &mut self.tuner.trips;
        if is_jammed && now < trips.next_retry {
            return Some(trips.next_retry);
        }
        trips.missed += MISS_GAIN * (1.0 - trips.missed);
        trips.next_retry = now + scale(traversal, LONGEST_GAP * trips.missed.powi(2));
        None
    }

    /// Whether a discovery goes on for as long as data waits for it, however often it has tried.
    pub(in crate::loadng) fn perseveres(&self, flow: Flow<A>) -> bool {
        self.tuner.tunes(Mechanism::Timers)
            && !self.tuner.kept.retries
            // A search through one interface must end, so that the others get their turn.
            && flow.bound_to.is_none()
            && self.buffer.head(flow.destination).is_some()
    }

    pub(in crate::loadng) fn has_failed_lately(&self, now: Time, destination: A) -> bool {
        let failed = self.discoveries.failed_at(destination);
        failed.is_some_and(|failed| now - failed < self.tuner.airtime * LONGEST_TRAVERSAL)
    }

    pub(in crate::loadng) fn buffer_timeout(&self) -> Duration {
        let set = self.config.buffer_timeout;
        match self.tuner.tunes(Mechanism::Timers) && !self.tuner.kept.buffer_timeout {
            true if self.tuner.has_unknown_link => set.max(UNKNOWN_TRAVERSAL * 3),
            true => set.max(self.tuner.airtime * LEAST_BUFFER_TIME),
            false => set,
        }
    }

    /// The longest round trip that a probe can have taken.
    pub(in crate::loadng) fn longest_round_trip(&self) -> Duration {
        match self.tuner.tunes(Mechanism::Timers) {
            true => self.traversal_time() * 2,
            false => self.config.longest_discovery(),
        }
    }
}
