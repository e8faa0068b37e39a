//! Route replies (§13) and their acknowledgements (§15).

use super::floods::{Flood, FloodId};
use super::message::{Ack, FIRST_FLAG, FLAGS_TLV, LASTING, Message, RouteMessage};
use super::receive::Arrival;
use super::relayed::{Received, has_room_for};
use super::router::Loadng;
use super::routes::{Distance, Offer, Verdict};
use super::timers::Task;
use super::tree::Parent;
use super::tuning::Mechanism;
use crate::address::Address;
use crate::agent::DropReason;
use crate::agent::generic::Neighbor;
use crate::rfc5444;
use crate::time::Time;

impl<A: Address> Loadng<A> {
    pub(super) fn generate_reply(&mut self, now: Time, id: FloodId<A>, is_probe: bool) {
        let Some(&mut Flood {
            destination, back, ..
        }) = self.floods.get_mut(id)
        else {
            return;
        };
        let mut reply = self.originate(destination, id.originator);
        reply.metric = back.distance.metric.map(|_| 0.0);
        reply.flags = Some(LASTING);
        if !is_probe {
            self.answer_in_tree(now, &mut reply);
        }
        self.send_reply(now, back.next_hop, reply);
    }

    pub(super) fn send_reply(
        &mut self,
        now: Time,
        next_hop: Neighbor<A>,
        mut reply: RouteMessage<A>,
    ) {
        let wants_ack = self.config.rrep_ack_required
            && self.timers.len() < self.config.capacity()
            && (reply.received.wire()).is_none_or(|wire| has_room_for(&wire, FLAGS_TLV));
        let mut other_flags = reply.flags.unwrap_or(0) & !FIRST_FLAG;
        if !self.tuner.tunes(Mechanism::Hold) {
            other_flags &= !LASTING;
        }
        reply.flags = Some(other_flags | if wants_ack { FIRST_FLAG } else { 0 });
        if wants_ack {
            let task = Task::AwaitAck(next_hop, ack_for(&reply));
            self.timers
                .schedule(now + self.config.rrep_ack_timeout, task);
        }
        self.keep_reply(next_hop, &reply, 0);
        self.unicast(now, next_hop, Message::Rrep(reply));
    }

    pub(super) fn handle_reply(
        &mut self,
        arrival: &Arrival<A>,
        mut reply: RouteMessage<A>,
        wire: &rfc5444::Message<'_>,
    ) {
        let (now, from) = (arrival.now, arrival.from);
        // Before any check: a reply that is merely stale must not get a good link blacklisted.
        if reply.has_first_flag() {
            self.unicast(now, from, Message::RrepAck(ack_for(&reply)));
        }
        if self.is_local(reply.originator) {
            return;
        }
        let distance = Distance::of(&reply);
        let Some(path) = arrival.advance(&mut reply) else {
            return self.discard(from, DropReason::HopLimit);
        };
        self.note_answer(from);
        let asked = self.last_asked(&reply);
        self.time_round_trip(arrival, &reply, asked);
        if !self.follow_root(now, &mut reply, Parent { path, distance }, asked) {
            return self.discard(from, DropReason::Stale);
        }
        let offer = Offer::of(&reply, path, asked.unwrap_or(Time::ZERO));
        let offer = offer.in_tree(self.leads_down(&mut reply));
        let is_lasting = reply.flags.is_some_and(|flags| flags & LASTING != 0);
        let hold = is_lasting.then(|| self.long_hold(now, reply.originator));
        let verdict = self.routes.offer(now, offer.lasting(hold));
        if self.is_local(reply.destination) {
            self.time_reply(now, reply.originator, path.distance);
        }
        match verdict {
            Verdict::NoBetter => return,
            Verdict::TableFull => return self.discard(from, DropReason::TableFull),
            // The originator's reply to someone else overtook this one. Whoever asked still needs
            // an answer, and the newer route serves as well, as long as it stands.
            Verdict::Stale if self.routes.get(now, reply.originator).is_some() => {}
            Verdict::Stale => return self.discard(from, DropReason::Stale),
            Verdict::Won(_) => {
                self.settle(now, reply.originator, path, verdict);
                if from.address != reply.originator {
                    self.verify_link(now, arrival.direct(&reply));
                }
            }
        }
        if self.is_local(reply.destination) {
            return self.discovery_answered(now, reply.originator);
        }
        reply.received = Received::keep(wire);
        if let Err(reason) = self.relay_reply(now, reply, verdict == Verdict::Stale) {
            self.discard(from, reason);
        }
    }

    /// When this router last sent or heard a request that `reply` answers.
    fn last_asked(&mut self, reply: &RouteMessage<A>) -> Option<Time> {
        match self.is_local(reply.destination) {
            true => self.discoveries.last_asked(reply.originator),
            false => (self.floods.newest(reply.destination, reply.originator)).map(|f| f.arrived),
        }
    }

    fn relay_reply(
        &mut self,
        now: Time,
        reply: RouteMessage<A>,
        stale: bool,
    ) -> Result<(), DropReason> {
        if reply.hop_limit == 0 || reply.hop_count == u8::MAX {
            return Err(DropReason::HopLimit);
        }
        // A sensor's reply to a build answers no flood of the root's for that sensor.
        let is_joining = reply.tree_relays.is_some() && reply.networks.is_none();
        let flood = self.floods.newest(reply.destination, reply.originator);
        let next_hop = match flood.filter(|_| !is_joining) {
            Some(flood) => {
                let last = flood.last_reply;
                if stale && last.is_some_and(|last| !reply.sequence.is_newer_than(last)) {
                    return Err(DropReason::Stale);
                }
                flood.last_reply = Some(reply.sequence);
                flood.back.next_hop
            }
            None if stale => return Err(DropReason::Stale),
            None => (self.way_back(now, reply.destination)).ok_or(DropReason::NoRoute)?,
        };
        self.interfaces
            .get(next_hop.interface)
            .ok_or(DropReason::InterfaceDown)?;
        if reply.networks.is_some() {
            self.disown_child(now, next_hop, reply.originator);
        }
        self.send_reply(now, next_hop, reply);
        Ok(())
    }

    pub(super) fn handle_ack(&mut self, arrival: &Arrival<A>, ack: Ack<A>) {
        let from = arrival.from;
        let waiting = self.timers.len();
        (self.timers)
            .cancel_where(|t| matches!(t, Task::AwaitAck(n, a) if (*n, *a) == (from, ack)));
        // It names neither end of its link, so its ICV is just as good on any other.
        if self.timers.len() == waiting && self.config.integrity_key.octets().is_some() {
            return self.discard(from, DropReason::Stale);
        }
        self.note_answer(from);
        self.confirm_link(arrival.now, from);
    }
}

fn ack_for<A: Address>(reply: &RouteMessage<A>) -> Ack<A> {
    Ack {
        sequence: reply.sequence,
        destination: reply.originator,
    }
}
