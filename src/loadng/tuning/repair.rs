//! Local repair: a relay that has lost a route holds the data, and seeks a new route itself.
//!
//! That is an ordinary discovery. Only the destination answers it, with a new sequence number, so
//! it closes no loop.

use super::Mechanism;
use crate::address::Address;
use crate::agent::generic::Flow;
use crate::loadng::message::DETOUR;
use crate::loadng::router::Loadng;
use crate::time::Time;

/// The flood load, and the frames in the MAC, up to which the channel has room for a repair.
const MOST_LOAD: f64 = 0.3;
const MOST_BACKLOG: u32 = 3;

/// The first is suppressed and bounded, and the second is neither.
pub(in crate::loadng) const REPAIR_FLOODS: u32 = 2;

impl<A: Address> Loadng<A> {
    /// Whether this relay may flood for `flow`.
    pub(in crate::loadng) fn may_repair(&self, now: Time, flow: Flow<A>) -> bool {
        let has_room = || self.backlog(now) <= MOST_BACKLOG && self.flood_load(now) < MOST_LOAD;
        // A request for a root is not flooded.
        let has_room = || has_room() || self.routes.uplinks.covers(flow.destination);
        (self.tuner.tunes(Mechanism::Repair) || self.is_in_tree(flow))
            && (self.discoveries.is_open(flow.destination)
                || has_room() && !self.has_failed_lately(now, flow.destination))
    }

    pub(in crate::loadng) fn is_repair(&self, flow: Flow<A>) -> bool {
        (self.tuner.tunes(Mechanism::Repair) || self.is_in_tree(flow)) && !self.speaks_for(flow)
    }

    /// The hops of the route that `destination`'s data last took.
    pub(in crate::loadng) fn former_hops(&self, destination: A) -> Option<u8> {
        Some(self.tuner.usage.distance(destination)?.hops)
    }

    /// How many hops the first flood for a lost or lengthened route needs to go.
    pub(in crate::loadng) fn reach(&self, now: Time, flow: Flow<A>, former: u8) -> u8 {
        match self.routes.get(now, flow.destination) {
            _ if self.routes.uplinks.covers(flow.destination) => u8::MAX,
            Some(_) if self.tuner.tunes(Mechanism::Repair) => former.saturating_add(1),
            None if self.is_repair(flow) => former.saturating_add(2),
            _ => u8::MAX,
        }
    }

    /// A repair that has made the route longer tells the source, which may know a shorter way.
    pub(in crate::loadng) fn report_detour(
        &mut self,
        now: Time,
        flow: Flow<A>,
        former: Option<u8>,
        hops: u8,
    ) {
        if former.is_some_and(|former| hops > former) && !self.is_in_tree(flow) {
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
