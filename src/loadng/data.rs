//! Data packets: forwarding them, holding them while a route is sought, and dropping them.

use super::router::Loadng;
use crate::address::Address;
use crate::agent::buffer::{DataBuffer, Waiting};
use crate::agent::generic::{Action, Flow, Neighbor};
use crate::agent::release::{Backlog, InFlight, Pacer};
use crate::agent::{DropReason, PacketId};
use crate::time::Time;

impl<A: Address> Loadng<A> {
    /// The next hop for `flow`. Renews the routes to both its ends and to that hop (§9).
    pub(super) fn use_route(&mut self, now: Time, flow: Flow<A>) -> Option<Neighbor<A>> {
        let held = self.discoveries.is_forced(flow.destination) && self.speaks_for(flow);
        if held || !self.interfaces.forwards(flow.arrived_on) {
            return None;
        }
        self.break_loop(now, flow);
        let path = self.routes.get(now, flow.destination);
        let path = path.filter(|path| flow.may_use(path.next_hop))?;
        if self.tuner.is_on() {
            self.note_use(now, flow, path.distance);
            self.note_flow(flow);
        }
        let hold = self.long_hold(now, flow.destination);
        let (path, age) = self.routes.renew(now, flow.destination, hold)?;
        let next_hop = path.next_hop;
        if (self.routes.get(now, next_hop.address)).is_some_and(|p| p.next_hop == next_hop) {
            self.routes.renew(now, next_hop.address, hold);
        }
        // The reverse route is renewed only to carry an RERR.
        match self.verifies_routes() {
            true => self.unverified.renew(now, flow.source, hold),
            false => self.routes.renew(now, flow.source, hold),
        };
        self.watch(now, flow.destination, path, age);
        if self.routes.uplinks.get(now, flow.destination).is_some() {
            self.climb(now, flow, path);
        }
        Some(next_hop)
    }

    /// Whether a packet would overtake older ones that are still leaving the buffer.
    pub(super) fn follows_backlog(&self, flow: Flow<A>) -> bool {
        self.pacer.is_pacing(flow.destination) && (self.speaks_for(flow) || self.is_repair(flow))
    }

    pub(super) fn route_data(&mut self, now: Time, packet: PacketId, flow: Flow<A>) {
        if let Some(next_hop) = self.use_route(now, flow) {
            if self.follows_backlog(flow) {
                // Each arrival pushes one out, so pacing never throttles a flow.
                self.store(now, packet, flow);
                self.release_one(now, flow.destination);
                self.trim_buffer(now);
            } else {
                self.actions
                    .push_back(Action::Forward { packet, next_hop }.into());
            }
        } else if !self.interfaces.has_way_out(flow) {
            self.drop_data(packet, DropReason::InterfaceDown);
        } else if !self.interfaces.forwards(flow.arrived_on) {
            self.drop_data(packet, DropReason::ForwardingDisabled);
            self.report_unreachable(now, flow);
        } else if self.speaks_for(flow) || self.may_repair(now, flow) {
            self.hold(now, packet, flow);
        } else {
            self.drop_data(packet, DropReason::NoRoute);
            self.report_unreachable(now, flow);
        }
    }

    fn hold(&mut self, now: Time, packet: PacketId, flow: Flow<A>) {
        if !self.seek(now, flow, false) {
            return self.drop_data(packet, DropReason::TableFull);
        }
        self.store(now, packet, flow);
        self.trim_buffer(now);
    }

    fn trim_buffer(&mut self, now: Time) {
        while let Some(oldest) = self.buffer.pop_excess(self.config.buffer_capacity as usize) {
            self.give_up(now, oldest, DropReason::BufferFull);
        }
    }

    fn store(&mut self, now: Time, packet: PacketId, flow: Flow<A>) {
        self.buffer.push(Waiting {
            packet,
            flow,
            expires: now + self.buffer_timeout(),
        });
    }

    /// Begins or goes on to send the packets that waited for `destination`, if its route may be used.
    pub(super) fn release(&mut self, now: Time, destination: A) {
        if self.discoveries.is_forced(destination) {
            return;
        }
        let (interval, capacity) = (self.config.release_interval, self.config.capacity());
        self.release_paced(now, destination, interval, capacity);
        self.finish_discovery(now, destination);
        let is_refused = |flow: Flow<A>| !self.interfaces.forwards(flow.arrived_on);
        for waiting in self.buffer.take(destination, is_refused) {
            self.drop_data(waiting.packet, DropReason::ForwardingDisabled);
        }
        // What is left has lost its route, or is bound to another interface than the route's.
        if let Some(left) = self.buffer.head(destination)
            && !self.pacer.is_pacing(destination)
        {
            self.seek(now, left.flow, false);
        }
    }

    pub(super) fn advance_buffer(&mut self, now: Time) {
        while let Some(destination) = self.pacer.pop_due(now) {
            self.release(now, destination);
        }
        while let Some(expired) = self.buffer.pop_expired(now) {
            self.give_up(now, expired, DropReason::BufferTimeout);
        }
    }

    fn give_up(&mut self, now: Time, waiting: Waiting<A>, reason: DropReason) {
        self.abandon(now, waiting, reason);
        let destination = waiting.flow.destination;
        if self.buffer.head(destination).is_none() && !self.discoveries.is_forced(destination) {
            self.fail_discovery(now, destination, reason);
        }
    }

    /// Drops a packet that has waited. If that was for a repair, its source has yet to hear of the break.
    pub(super) fn abandon(&mut self, now: Time, waiting: Waiting<A>, reason: DropReason) {
        self.drop_data(waiting.packet, reason);
        let flow = waiting.flow;
        if self.is_repair(flow) && self.routes.get(now, flow.destination).is_none() {
            self.report_unreachable(now, flow);
        }
    }

    pub(super) fn drop_data(&mut self, packet: PacketId, reason: DropReason) {
        self.actions
            .push_back(Action::Drop { packet, reason }.into());
    }
}

impl<A: Address> Backlog<A> for Loadng<A> {
    fn release_one(&mut self, now: Time, destination: A) -> Option<InFlight<A>> {
        let path = self.routes.get(now, destination)?;
        let next_hop = path.next_hop;
        let may_go =
            |flow: Flow<A>| flow.may_use(next_hop) && self.interfaces.forwards(flow.arrived_on);
        let Waiting { packet, flow, .. } = self.buffer.pop_where(destination, may_go)?;
        self.use_route(now, flow);
        self.actions
            .push_back(Action::Forward { packet, next_hop }.into());
        Some(InFlight {
            sent: now,
            next_hop,
            hops: path.distance.hops,
        })
    }

    fn buffer_and_pacer(&mut self) -> (&DataBuffer<A>, &mut Pacer<A>) {
        (&self.buffer, &mut self.pacer)
    }
}
