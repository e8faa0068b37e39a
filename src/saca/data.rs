//! Data packets: forwarding them, and holding them at any router that lacks a route.

use super::router::Saca;
use crate::agent::buffer::Waiting;
use crate::agent::{Action, DropReason, Flow, Neighbor, PacketId};
use crate::time::Time;
use std::net::Ipv4Addr;

impl Saca {
    fn way_to(&self, destination: Ipv4Addr) -> Option<Neighbor> {
        Some(self.table.get(&destination)?.path?.next_hop)
    }

    /// The next hop of a packet that need not wait, for a route or behind others.
    pub(super) fn clear_way(&self, flow: Flow) -> Option<Neighbor> {
        let clear = self.interfaces.forwards(flow.arrived_on)
            && self.buffer.head(flow.destination).is_none();
        (self.way_to(flow.destination)).filter(|&next_hop| clear && flow.may_use(next_hop))
    }

    pub(super) fn route_data(&mut self, now: Time, packet: PacketId, flow: Flow) {
        let allowed = |id| flow.bound_to.is_none_or(|bound| bound == id);
        if let Some(next_hop) = self.clear_way(flow) {
            self.actions.push_back(Action::Forward { packet, next_hop });
        } else if !self.interfaces.ids().any(allowed) {
            self.drop_data(packet, DropReason::InterfaceDown);
        } else if !self.interfaces.forwards(flow.arrived_on) {
            self.drop_data(packet, DropReason::ForwardingDisabled);
            self.update(now, flow.destination, |entry, _| entry.refused = true);
        } else {
            self.hold(now, packet, flow);
        }
    }

    fn hold(&mut self, now: Time, packet: PacketId, flow: Flow) {
        let first = self.buffer.head(flow.destination).is_none();
        self.buffer.push(Waiting {
            packet,
            flow,
            expires: now + self.config.buffer_timeout,
        });
        // Each arrival pushes one out, so that a backlog drains in order however fast the flow is.
        // With no route, a relay's packet shows that the router before it has missed the news.
        if !self.release_one(flow.destination) && (first || flow.arrived_on.is_some()) {
            self.pacing.trigger(now, &mut self.rng);
        }
        while let Some(oldest) = self.buffer.pop_excess(self.config.buffer_capacity as usize) {
            self.drop_data(oldest.packet, DropReason::BufferFull);
        }
    }

    /// Sends the oldest packet for `destination`. Returns whether there was one, with a route.
    fn release_one(&mut self, destination: Ipv4Addr) -> bool {
        let Some(next_hop) = self.way_to(destination) else {
            return false;
        };
        let Some(Waiting { packet, flow, .. }) = self.buffer.pop(destination) else {
            return false;
        };
        match flow.may_use(next_hop) {
            true => self.actions.push_back(Action::Forward { packet, next_hop }),
            false => self.drop_data(packet, DropReason::NoRoute),
        }
        true
    }

    /// Paces the backlog: a whole period's packets at once would expire in the MAC's queue.
    pub(super) fn advance_buffer(&mut self, now: Time) {
        while self.release_due.is_some_and(|due| due <= now) {
            let heads = self.buffer.heads();
            let ready = heads.filter(|head| self.way_to(head.flow.destination).is_some());
            let oldest = ready.min_by_key(|head| head.expires);
            let sent = oldest.is_some_and(|head| self.release_one(head.flow.destination));
            self.release_due = sent.then(|| now + self.config.release_interval);
        }
        while let Some(expired) = self.buffer.pop_expired(now) {
            self.drop_data(expired.packet, DropReason::BufferTimeout);
        }
    }

    fn drop_data(&mut self, packet: PacketId, reason: DropReason) {
        self.actions.push_back(Action::Drop { packet, reason });
    }
}
