//! Suppressed floods: a relay stays silent once enough others have relayed around it.
//!
//! The originator marks the floods that may be suppressed, and never a retry. A relay thus needs no
//! memory of earlier attempts, and the retries of a router that knows nothing of this are safe too.
//! Only a router that tunes itself, and is in a jam, suppresses the others as well.

use super::floods::FloodId;
use super::message::RouteMessage;
use super::router::Loadng;
use super::routes::Distance;
use super::tuning::Mechanism;
use crate::address::Address;
use crate::agent::generic::Neighbor;
use crate::agent::{DropReason, InterfaceId};
use crate::time::Time;
use derive_where::derive_where;
use rand::Rng;
use smallvec::SmallVec;

/// Of a router's neighbours, about this many at most consider relaying a flood, for each peer needed.
const CROWD_PER_PEER: usize = 8;

/// The neighbours that have relayed a flood from no nearer to its originator than this router is.
/// Nearer ones cover the ground behind it, and so say nothing about the ground ahead.
#[derive(Clone, Debug)]
#[derive_where(Default)]
pub(super) struct Peers<A: Address>(SmallVec<[Neighbor<A>; 3]>);

impl<A: Address> Peers<A> {
    fn on(&self, interface: InterfaceId) -> usize {
        let peers = self.0.iter();
        peers.filter(|peer| peer.interface == interface).count()
    }
}

impl<A: Address> Loadng<A> {
    /// How many peers silence this router, if any number does.
    fn peers_needed(&self, now: Time, request: &RouteMessage<A>) -> Option<usize> {
        let needed = self.suppression(now);
        (needed > 0 && (request.is_suppressible() || self.is_jammed(now))).then_some(needed)
    }

    /// Counts `request`, as it was sent, against this router's own copy of its flood.
    pub(super) fn count_peer(&mut self, now: Time, from: Neighbor<A>, request: &RouteMessage<A>) {
        let Some(needed) = self.peers_needed(now, request) else {
            return;
        };
        // One more, in case this router turns out to be beside the destination.
        let needed = needed + usize::from(self.tuner.tunes(Mechanism::Suppression));
        let sender = Distance::of(request);
        // A neighbour that sends again covers no new ground, so it counts once.
        if let Some(flood) = self.floods.get_mut(FloodId::of(request))
            && sender.costs_at_least(flood.back.distance)
            && flood.peers.on(from.interface) < needed
            && !flood.peers.0.contains(&from)
        {
            flood.peers.0.push(from);
        }
    }

    /// Whether this router leaves a flood to the others in a crowd. Counting alone fails there: many
    /// are due at once, and hand their copies to the MAC before they can hear each other.
    fn stands_aside(&mut self, needed: usize) -> bool {
        let (neighbors, crowd) = (self.crowd(), CROWD_PER_PEER * needed);
        neighbors > crowd
            && self.interfaces.ids().count() == 1
            && self.rng.random_range(0..neighbors) >= crowd
    }

    /// Drops `request`, which is due, if the crowd or the peers on every interface make it needless.
    pub(super) fn unless_suppressed(
        &mut self,
        now: Time,
        request: RouteMessage<A>,
    ) -> Option<RouteMessage<A>> {
        // A root's floods must reach every link.
        if request.phase().is_some() {
            return Some(request);
        }
        let Some(mut needed) = self.peers_needed(now, &request) else {
            return Some(request);
        };
        needed += usize::from(self.is_beside(now, request.destination));
        let stands_aside = self.is_choked(now) || self.stands_aside(needed);
        if let Some(flood) = self.floods.get_mut(FloodId::of(&request))
            && (stands_aside || (self.interfaces.ids()).all(|id| flood.peers.on(id) >= needed))
        {
            let from = flood.back.next_hop;
            self.discard(from, DropReason::Suppressed);
            return None;
        }
        Some(request)
    }
}
