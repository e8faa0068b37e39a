//! Local repair: a relay that has lost a route holds the data, and seeks a new route itself.
//!
//! That is an ordinary discovery. Only the destination answers it, with a new sequence number, so
//! it closes no loop.

use super::{Mechanism, knob};
use crate::address::Address;
use crate::agent::generic::Flow;
use crate::loadng::message::DETOUR;
use crate::loadng::router::Loadng;
use crate::time::Time;

impl<A: Address> Loadng<A> {
    /// Whether this relay may flood for `flow`.
    pub(in crate::loadng) fn may_repair(&self, now: Time, flow: Flow<A>) -> bool {
        let has_room = self.strain(now) < knob("rs", 0.5) && self.flood_load(now) < knob("rl", 0.3);
        self.tuner.tunes(Mechanism::Repair)
            && (self.discoveries.is_open(flow.destination)
                || has_room && !self.has_failed_lately(now, flow.destination))
    }

    pub(in crate::loadng) fn is_repair(&self, flow: Flow<A>) -> bool {
        self.tuner.tunes(Mechanism::Repair) && !self.speaks_for(flow)
    }

    pub(in crate::loadng) fn repair_attempts(&self) -> u32 {
        knob("ra", 2.0) as u32
    }

    /// The hops of the route that `destination`'s data last took.
    pub(in crate::loadng) fn former_hops(&self, destination: A) -> Option<u8> {
        Some(self.tuner.usage.distance(destination)?.hops)
    }

    /// How many hops the first flood for a lost or lengthened route needs to go.
    pub(in crate::loadng) fn reach(&self, now: Time, flow: Flow<A>, former: u8) -> u8 {
        let slack = match self.routes.get(now, flow.destination) {
            _ if !self.tuner.tunes(Mechanism::Repair) => return u8::MAX,
            Some(_) => knob("dlim", 1.0),
            None if self.is_repair(flow) => knob("rlim", 2.0),
            None => knob("slim", 255.0),
        };
        former.saturating_add(slack as u8)
    }

    /// A repair that has made the route longer tells the source, which may know a shorter way.
    pub(in crate::loadng) fn report_detour(
        &mut self,
        now: Time,
        flow: Flow<A>,
        former: Option<u8>,
        hops: u8,
    ) {
        if former.is_some_and(|former| f64::from(hops) >= f64::from(former) + knob("detour", 1.0)) {
            self.send_error(now, flow, DETOUR);
        }
    }

    /// Seeks a shorter route, while data goes on along the mended one.
    pub(in crate::loadng) fn heed_detour(&mut self, now: Time, flow: Flow<A>) {
        if self.tuner.tunes(Mechanism::Repair) && self.routes.get(now, flow.destination).is_some() {
            self.seek(now, flow, false);
        }
    }
}
