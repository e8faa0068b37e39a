//! Suppressed floods: a relay stays silent once enough others have relayed around it.
//!
//! The originator marks the floods that may be suppressed, and never a retry. A relay thus needs no
//! memory of earlier attempts, and the retries of a router that knows nothing of this are safe too.

use super::floods::FloodId;
use super::message::RouteMessage;
use super::router::Loadng;
use super::routes::Distance;
use crate::agent::{DropReason, InterfaceId, Neighbor};
use smallvec::SmallVec;

/// The neighbours that have relayed a flood from no nearer to its originator than this router is.
/// Nearer ones cover the ground behind it, and so say nothing about the ground ahead.
#[derive(Clone, Debug, Default)]
pub(super) struct Peers(SmallVec<[Neighbor; 3]>);

impl Peers {
    fn on(&self, interface: InterfaceId) -> usize {
        let peers = self.0.iter();
        peers.filter(|peer| peer.interface == interface).count()
    }
}

impl Loadng {
    /// How many peers silence this router, if any number does.
    fn peers_needed(&self, request: &RouteMessage) -> Option<usize> {
        let needed = self.config.rreq_suppression as usize;
        (needed > 0 && request.is_suppressible()).then_some(needed)
    }

    /// Counts `request`, as it was sent, against this router's own copy of its flood.
    pub(super) fn count_peer(&mut self, from: Neighbor, request: &RouteMessage) {
        let Some(needed) = self.peers_needed(request) else {
            return;
        };
        let sender = Distance {
            metric: request.metric,
            hops: request.hop_count,
        };
        // A neighbour that sends again covers no new ground, so it counts once.
        if let Some(flood) = self.floods.get_mut(FloodId::of(request))
            && sender.costs_at_least(flood.back.distance)
            && flood.peers.on(from.interface) < needed
            && !flood.peers.0.contains(&from)
        {
            flood.peers.0.push(from);
        }
    }

    /// Drops `request`, which is due, if the peers on every interface make it needless.
    pub(super) fn unless_suppressed(&mut self, request: RouteMessage) -> Option<RouteMessage> {
        if let Some(needed) = self.peers_needed(&request)
            && let Some(flood) = self.floods.get_mut(FloodId::of(&request))
            && (self.interfaces.ids()).all(|interface| flood.peers.on(interface) >= needed)
        {
            let from = flood.back.next_hop;
            self.discard(from, DropReason::Suppressed);
            return None;
        }
        Some(request)
    }
}
