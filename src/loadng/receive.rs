//! Reading a packet: its link, its integrity, and the dispatch of its messages.

use super::integrity::{Fresh, Policy};
use super::message::{Message, RouteMessage};
use super::router::Loadng;
use super::routes::{Distance, Path};
use crate::address::Address;
use crate::agent::DropReason;
use crate::agent::generic::{Event, Neighbor};
use crate::jitter::Draw;
use crate::metric::{LinkCost, LinkMetric};
use crate::rfc5444::{self, Packet};
use crate::time::Time;

/// What the messages of one received packet share.
#[derive(Debug)]
pub(super) struct Arrival<A: Address> {
    pub(super) now: Time,
    pub(super) from: Neighbor<A>,
    /// `None` if this router counts hops.
    pub(super) link: Option<LinkCost>,
    pub(super) blacklisted: bool,
    pub(super) packet: u64,
    pub(super) draw: Option<Draw>,
}

impl<A: Address> Arrival<A> {
    /// The link's cost under the metric that `message` is judged by.
    pub(super) fn link_for(&self, message: &RouteMessage<A>) -> Option<LinkCost> {
        message.metric.and(self.link)
    }

    /// The direct route to the sender.
    pub(super) fn direct(&self, message: &RouteMessage<A>) -> Path<A> {
        Path {
            next_hop: self.from,
            distance: Distance::across(self.link_for(message)),
        }
    }

    /// Adds this hop to `message` (§11.2), and returns the route that it brings. `None` if it
    /// arrived with no hop left to add.
    pub(super) fn advance(&self, message: &mut RouteMessage<A>) -> Option<Path<A>> {
        message.hop_limit = message.hop_limit.checked_sub(1)?;
        message.hop_count = message.hop_count.checked_add(1)?;
        message.metric = (message.metric.zip(self.link))
            .map(|(so_far, link)| (so_far + link.get() as f32).min(f32::MAX));
        Some(Path {
            next_hop: self.from,
            distance: Distance::of(message),
        })
    }
}

impl<A: Address> Loadng<A> {
    pub(super) fn receive(
        &mut self,
        now: Time,
        from: Neighbor<A>,
        link: Option<LinkCost>,
        bytes: &[u8],
    ) {
        if !self.interfaces.listens_to(from) {
            return;
        }
        self.sweep(now);
        let Ok(packet) = Packet::parse(bytes) else {
            return self.discard(from, DropReason::Malformed);
        };
        // With a key, only an accepted message shows that the neighbour is there.
        let is_trusting = self.config.integrity_key.octets().is_none();
        let mut arrival = None;
        for wire in packet.messages() {
            if wire.is_ok_and(|wire| !Message::<A>::is_ours(&wire, self.tree.is_known())) {
                continue;
            }
            let wire = wire.map_err(|_| DropReason::Malformed);
            let (message, wire) =
                match wire.and_then(|wire| Ok((self.accept(now, from, &wire)?, wire))) {
                    Ok(accepted) => accepted,
                    Err(reason) => {
                        self.discard(from, reason);
                        continue;
                    }
                };
            // Only now, so that the processor waits for this table and the next at once.
            arrival = arrival.or_else(|| self.arrive(now, from, link, &packet));
            match &mut arrival {
                Some(arrival) => self.dispatch(arrival, message, &wire),
                None if is_trusting => break,
                None => self.discard(from, DropReason::TableFull),
            }
        }
        if is_trusting && arrival.is_none() && self.arrive(now, from, link, &packet).is_none() {
            self.discard(from, DropReason::TableFull);
        }
    }

    /// Whether a packet may be taken as a sign of its sender. With a key, one of its messages
    /// must be acceptable. The packet can still be received afterwards.
    pub(crate) fn believes(&mut self, now: Time, from: Neighbor<A>, bytes: &[u8]) -> bool {
        self.config.integrity_key.octets().is_none()
            || Packet::parse(bytes).is_ok_and(|packet| {
                (packet.messages().flatten()).any(|wire| self.check(now, from, &wire).is_ok())
            })
    }

    fn accept(
        &mut self,
        now: Time,
        from: Neighbor<A>,
        wire: &rfc5444::Message<'_>,
    ) -> Result<Message<A>, DropReason> {
        let (message, fresh) = self.check(now, from, wire)?;
        if let Some(fresh) = fresh {
            self.integrity.remember(fresh);
        }
        Ok(message)
    }

    fn check(
        &mut self,
        now: Time,
        from: Neighbor<A>,
        wire: &rfc5444::Message<'_>,
    ) -> Result<(Message<A>, Option<Fresh<A>>), DropReason> {
        let message = Message::decode(wire).ok_or(DropReason::Malformed)?;
        let Some(key) = self.config.integrity_key.octets() else {
            return Ok((message, None));
        };
        let policy = Policy {
            key,
            max_age: self.traversal_time(),
            capacity: self.config.capacity(),
        };
        let fresh = self.integrity.check(policy, now, from, (wire, &message))?;
        Ok((message, Some(fresh)))
    }

    /// Old entries go when the router is busy anyway, so that an idle one needs no timer.
    fn sweep(&mut self, now: Time) {
        self.floods.forget_old(now);
        if now >= self.next_sweep {
            let memory = self.routes.limits.memory;
            self.next_sweep = now + memory / 4;
            self.routes.forget_old(now);
            self.unverified.forget_old(now);
            self.neighbors.forget_old(now, memory);
            self.discoveries.forget_old(now, memory);
            self.forget_old_uses(now);
        }
    }

    fn arrive(
        &mut self,
        now: Time,
        from: Neighbor<A>,
        supplied: Option<LinkCost>,
        packet: &Packet<'_>,
    ) -> Option<Arrival<A>> {
        let metric = self.link_metric();
        let link = self.neighbors.touch(now, from, self.config.capacity())?;
        self.tuner.hear(now, &mut link.health);
        // Hearing a neighbour does not show that it hears us, unless the MAC watches that.
        if link.has_feedback {
            link.silence = None;
        }
        if let Some(number) = packet.sequence {
            link.etx.heard(number);
        }
        self.packets_received += 1;
        Some(Arrival {
            now,
            from,
            link: match metric {
                LinkMetric::Hops => None,
                LinkMetric::Custom => supplied,
                LinkMetric::Etx => Some(link.etx.cost()),
                LinkMetric::Lqi => Some(link.lqi.heard(supplied)),
            },
            blacklisted: now < link.blacklisted_until,
            packet: self.packets_received,
            draw: None,
        })
    }

    fn dispatch(
        &mut self,
        arrival: &mut Arrival<A>,
        message: Message<A>,
        wire: &rfc5444::Message<'_>,
    ) {
        let from = arrival.from.address;
        let (kind, originator, destination) = message.summary(from);
        self.report(Event::MessageReceived {
            kind,
            originator,
            destination,
            from,
        });
        match message {
            Message::RrepAck(ack) => self.handle_ack(arrival, ack),
            Message::Rrep(reply) => {
                self.handle_reply(arrival, reply, wire);
                self.release_upward(arrival.now);
            }
            Message::Hello(hello) => self.handle_hello(arrival, &hello),
            Message::Rreq(request) if request.phase().is_some() && self.config.join_trees => {
                self.handle_tree_flood(arrival, request, wire);
            }
            _ if self.is_local(originator) => {}
            Message::Rreq(request) => self.handle_request(arrival, request, wire),
            Message::Rerr(error) => self.handle_route_error(arrival, error, wire),
        }
    }
}
