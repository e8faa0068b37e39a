//! Data packets: forwarding them, and holding them at any router that lacks a route.

use super::entry::Path;
use super::router::Saca;
use crate::agent::buffer::{DataBuffer, Waiting};
use crate::agent::release::{Backlog, InFlight, Pacer};
use crate::agent::{Action, DropReason, Flow, Neighbor, PacketId};
use crate::time::Time;
use std::net::Ipv4Addr;

impl Saca {
    /// The next hop of a packet that need not wait, for a route or behind others.
    pub(super) fn clear_way(&self, flow: Flow) -> Option<Neighbor> {
        let clear = self.interfaces.forwards(flow.arrived_on)
            && self.buffer.head(flow.destination).is_none();
        let next_hop = (self.next_hops.get(&flow.destination).copied())
            .or_else(|| Some(self.path_to(flow.destination)?.next_hop))?;
        (clear && flow.may_use(next_hop)).then_some(next_hop)
    }

    pub(super) fn route_data(&mut self, now: Time, packet: PacketId, flow: Flow) {
        if let Some(next_hop) = self.clear_way(flow) {
            self.actions.push_back(Action::Forward { packet, next_hop });
        } else if !self.interfaces.has_way_out(flow) {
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
        let stuck = self.release_one(now, flow.destination).is_none();
        // A relay's packet shows that the router before it has missed the news.
        if stuck && (first || flow.arrived_on.is_some()) {
            self.cadence.trigger(now, &mut self.rng);
        }
        while let Some(oldest) = self.buffer.pop_excess(self.config.buffer_capacity as usize) {
            self.drop_data(oldest.packet, DropReason::BufferFull);
        }
    }

    /// Begins or goes on to send the packets that waited for `destination`.
    pub(super) fn release(&mut self, now: Time, destination: Ipv4Addr) {
        let (interval, capacity) = (self.config.release_interval, self.config.capacity());
        self.release_paced(now, destination, interval, capacity);
    }

    pub(super) fn advance_buffer(&mut self, now: Time) {
        while let Some(destination) = self.pacer.pop_due(now) {
            self.release(now, destination);
        }
        while let Some(expired) = self.buffer.pop_expired(now) {
            self.drop_data(expired.packet, DropReason::BufferTimeout);
        }
    }

    fn drop_data(&mut self, packet: PacketId, reason: DropReason) {
        self.actions.push_back(Action::Drop { packet, reason });
    }
}

impl Backlog for Saca {
    fn release_one(&mut self, now: Time, destination: Ipv4Addr) -> Option<InFlight> {
        let Path { next_hop, distance } = self.path_to(destination)?;
        let Waiting { packet, flow, .. } = self.buffer.pop(destination)?;
        match flow.may_use(next_hop) {
            true => self.actions.push_back(Action::Forward { packet, next_hop }),
            false => self.drop_data(packet, DropReason::NoRoute),
        }
        Some(InFlight {
            sent: now,
            next_hop,
            hops: distance.hops,
        })
    }

    fn buffer_and_pacer(&mut self) -> (&DataBuffer, &mut Pacer) {
        (&self.buffer, &mut self.pacer)
    }
}
