//! Receiving, delaying and forwarding route requests (§12).

use super::config::FloodingMode;
use super::floods::FloodId;
use super::message::{Message, OFFSET_TLV, RouteMessage};
use super::receive::Arrival;
use super::relayed::{Received, has_room_for};
use super::relays::{RelayStep, Waiting};
use super::router::Loadng;
use super::routes::{Offer, Path};
use super::suppression::Peers;
use super::timers::{Task, TimerId};
use crate::address::Address;
use crate::agent::DropReason;
use crate::agent::generic::Neighbor;
use crate::jitter::{Draw, Hop, Jitter};
use crate::metric::LinkCost;
use crate::rfc5444;
use crate::time::{Duration, Time};

impl<A: Address> Loadng<A> {
    pub(super) fn handle_request(
        &mut self,
        arrival: &mut Arrival<A>,
        mut request: RouteMessage<A>,
        wire: &rfc5444::Message<'_>,
    ) {
        // §11.1: a request from a blacklisted neighbour is invalid.
        if arrival.blacklisted {
            return self.discard(arrival.from, DropReason::Blacklisted);
        }
        self.count_peer(arrival.now, arrival.from, &request);
        // §11.2 adds this hop, but would let a hop limit of 0 wrap round.
        let Some(back) = arrival.advance(&mut request) else {
            return self.discard(arrival.from, DropReason::HopLimit);
        };
        self.trace(RelayStep::Heard, Some(arrival.from), &request);
        let id = FloodId::of(&request);
        let replaces = self.config.replace_waiting_rreq || self.compensates();
        let has_room = self.floods.len() < self.config.capacity();
        let is_sought = self.is_local(request.destination);
        let goes_on = is_sought || self.may_relay(arrival, &request);
        let mut replaced = None;
        match self.floods.count_copy(id) {
            // §11.2: a copy that is no better is neither answered nor forwarded.
            Some(flood) if !back.distance.beats(flood.back.distance) => return,
            // A copy that ends here must not displace one that went on, nor the way back for its reply.
            Some(flood) if !goes_on && flood.queued.is_some() => return,
            // §11.2: a better one is handled again, unless the mode is shortest-delay.
            Some(flood) => {
                replaced = (flood.queued).filter(|&t| replaces && self.timers.is_pending(t));
                if self.config.flooding_mode == FloodingMode::ShortestDelay && replaced.is_none() {
                    return;
                }
                (flood.back, flood.peers) = (back, Peers::default());
            }
            None if has_room => {
                let until = arrival.now + self.routes.limits.memory;
                let attempts = self
                    .attempts_before(arrival.now, &request)
                    .saturating_add(1);
                let life = arrival.now..until;
                self.floods
                    .insert(id, request.destination, back, life)
                    .attempts = attempts;
                if request.hop_limit > 0 || request.hop_count > 1 {
                    self.count_flood(arrival.now);
                    self.note_flood_distance(back.distance);
                }
            }
            // Forgetting a live flood to make room would let it circle for ever.
            None => return self.discard(arrival.from, DropReason::TableFull),
        }
        self.learn_reverse_routes(arrival, &request, back);
        if let Some(timer) = replaced {
            self.replace_queued(timer);
        }
        // §12.2: it ends here once its hops are used up.
        if !goes_on {
            return;
        }
        // Only the destination replies (§13.1), and the others forward (§12.3).
        let queued = match is_sought {
            true => self.answer(arrival, id, &request),
            false => self.relay(arrival, request, wire, replaced),
        };
        if let Some(flood) = self.floods.get_mut(id) {
            flood.queued = queued;
        }
    }

    fn learn_reverse_routes(
        &mut self,
        arrival: &Arrival<A>,
        request: &RouteMessage<A>,
        back: Path<A>,
    ) {
        let (now, originator) = (arrival.now, request.originator);
        // A flood that another gateway began this long ago is over.
        let offer = Offer::of(request, back, now.earlier_by(self.traversal_time()));
        let link = (arrival.from.address != originator).then(|| arrival.direct(request));
        if self.verifies_routes() {
            self.unverified
                .offer(now, offer.lasting(Some(Duration::ZERO)));
            if let Some(link) = link {
                self.unverified.offer_link(now, link, Duration::ZERO);
            }
        } else {
            let verdict = self.routes.offer(now, offer);
            self.settle(now, originator, back, verdict);
            if let Some(link) = link {
                self.verify_link(now, link);
            }
        }
    }

    fn answer(
        &mut self,
        arrival: &Arrival<A>,
        id: FloodId<A>,
        request: &RouteMessage<A>,
    ) -> Option<TimerId> {
        let link = self.link_to_wait_for(arrival, request);
        let delay = self
            .jitter()
            .reply_delay_above(self.config.least_link_cost, link);
        let is_probe = request.hop_count == 1 && request.hop_limit == 0;
        if delay.is_zero() || is_probe {
            self.generate_reply(arrival.now, id, is_probe);
            return None;
        }
        self.enqueue(arrival.from, arrival.now + delay, Task::Reply(id))
    }

    pub(super) fn may_relay(&mut self, arrival: &Arrival<A>, request: &RouteMessage<A>) -> bool {
        let forwards = self.interfaces.forwards(Some(arrival.from.interface));
        self.concerns.refused_relay |= !forwards;
        forwards
            && request.hop_limit > 0
            && request.hop_count < u8::MAX
            && (request.ring != Some(0) || self.smart_next_hop(arrival, request).is_some())
    }

    pub(super) fn relay(
        &mut self,
        arrival: &mut Arrival<A>,
        mut request: RouteMessage<A>,
        wire: &rfc5444::Message<'_>,
        replaced: Option<TimerId>,
    ) -> Option<TimerId> {
        request.received = Received::keep(wire);
        if let Some(next_hop) = self.smart_next_hop(arrival, &request) {
            self.trace(RelayStep::Sent, Some(arrival.from), &request);
            self.unicast(arrival.now, next_hop, Message::Rreq(request));
            return None;
        }
        request.ring = request.ring.map(|left| left.saturating_sub(1));
        let mut waiting = Waiting {
            request,
            from: arrival.from,
            packet: arrival.packet,
            wait: Duration::ZERO,
        };
        // Only compensated jitter ties the sending time to the copy that is sent.
        if let Some(timer) = replaced.filter(|_| !self.compensates()) {
            waiting.wait = timer.due() - arrival.now;
            (waiting.request.offset).take_if(|_| !has_room_for(wire, OFFSET_TLV));
            return self.wait_until(timer.due(), waiting);
        }
        let drawn = self.draw_wait(arrival, &mut waiting);
        (waiting.request.offset).take_if(|_| !has_room_for(wire, OFFSET_TLV));
        self.plan_wait(arrival.now, waiting, drawn)
    }

    fn smart_next_hop(
        &self,
        arrival: &Arrival<A>,
        request: &RouteMessage<A>,
    ) -> Option<Neighbor<A>> {
        let wanted = self.config.smart_rreq && request.has_first_flag();
        let route = wanted.then(|| self.routes.get(arrival.now, request.destination))??;
        (route.next_hop != arrival.from).then_some(route.next_hop)
    }

    /// Sets the wait of a built-in jitter, and returns what a formula needs to work out its own.
    fn draw_wait(
        &mut self,
        arrival: &mut Arrival<A>,
        waiting: &mut Waiting<A>,
    ) -> (Draw, LinkCost) {
        let request = &mut waiting.request;
        let hop = Hop {
            link: self.link_to_wait_for(arrival, request),
            first_relay: request.hop_count == 1,
            previous_offset: request.offset.unwrap_or_default(),
        };
        let draw = *arrival.draw.get_or_insert_with(|| Draw::new(&mut self.rng));
        let jitter = match request.phase() {
            Some(_) => self.tree_jitter(),
            None => self.jitter(),
        };
        if !matches!(jitter, Jitter::Formula(_)) {
            let delay = jitter.delay_above(self.config.least_link_cost, hop, draw);
            request.offset = delay.offset.or(request.offset);
            waiting.wait = delay.wait;
        }
        (draw, hop.link)
    }

    fn link_to_wait_for(&mut self, arrival: &Arrival<A>, request: &RouteMessage<A>) -> LinkCost {
        let link = arrival.link_for(request).unwrap_or(LinkCost::ONE);
        self.cheapest_link = self.cheapest_link.min(link.get());
        self.cost_to_wait_for(link)
    }

    pub(super) fn enqueue(
        &mut self,
        from: Neighbor<A>,
        due: Time,
        task: Task<A>,
    ) -> Option<TimerId> {
        if self.timers.len() >= self.config.capacity() {
            self.discard(from, DropReason::TableFull);
            return None;
        }
        Some(self.timers.schedule(due, task))
    }

    /// Broadcasts `first`, with the others from the same packet that are due, unless they are
    /// suppressed. That is decided only now, so that a better copy can replace one until then.
    pub(super) fn forward_due(&mut self, now: Time, first: Waiting<A>) {
        let packet = first.packet;
        let same_packet = |task: &Task<A>| matches!(task, Task::Forward(w) if w.packet == packet);
        let mut messages = Vec::from_iter(self.unless_silent(now, first));
        while let Some(Task::Forward(next)) = self.timers.pop_due(now, same_packet) {
            messages.extend(self.unless_silent(now, next));
        }
        self.broadcast(now, None, &messages);
    }
}
