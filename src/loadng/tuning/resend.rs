//! Sending again what the MAC gave up: data packets, and replies.

use super::channel::Fading;
use super::{Mechanism, knob};
use crate::address::Address;
use crate::agent::generic::{Flow, LinkEvent, Neighbor, Undelivered};
use crate::agent::{Fate, Table};
use crate::jitter::Draw;
use crate::loadng::message::{Message, RouteMessage};
use crate::loadng::router::Loadng;
use crate::loadng::timers::Task;
use crate::time::{Time, scale};
use derive_where::derive_where;
use std::collections::VecDeque;

const MOST_PACKETS: usize = 256;
const MOST_REPLIES: usize = 8;

#[derive(Debug)]
#[derive_where(Default)]
pub(super) struct Returns<A: Address> {
    /// The identity of each packet that was lately kept, once for each time.
    packets: VecDeque<u64>,
    /// The replies whose neighbours have acknowledged nothing since, each with its repeats so far.
    replies: VecDeque<(Neighbor<A>, RouteMessage<A>, u8)>,
    /// Packets that the MAC lost on this side.
    overflow: Fading,
    /// A socket is bound to a device, which a packet that comes back no longer shows.
    has_bound_flows: bool,
}

impl<A: Address> Returns<A> {
    pub(super) fn tables(&self) -> [Table; 2] {
        [
            Table::new("resent-packets", self.packets.len(), MOST_PACKETS),
            Table::new("unconfirmed-replies", self.replies.len(), MOST_REPLIES),
        ]
    }
}

impl<A: Address> Loadng<A> {
    pub(in crate::loadng) fn note_flow(&mut self, flow: Flow<A>) {
        self.tuner.returns.has_bound_flows |= flow.bound_to.is_some();
    }

    pub(in crate::loadng) fn take_back(
        &mut self,
        now: Time,
        neighbor: Neighbor<A>,
        lost: Undelivered<A>,
    ) -> Fate {
        if !lost.is_local && self.was_answered_late(neighbor) {
            self.note_link_event(now, neighbor, LinkEvent::Acknowledged);
            return Fate::Arrived;
        }
        if !self.may_resend(now, lost) {
            self.note_link_event(now, neighbor, lost.event());
            return Fate::Lost;
        }
        let mut flow = lost.flow;
        if !lost.is_local {
            self.judge_failure(now, neighbor);
        }
        let route = self.routes.get(now, flow.destination);
        if route.is_none() && !self.speaks_for(flow) && !self.may_repair(now, flow) {
            self.report_unreachable(now, flow);
            return Fate::Lost;
        }
        let is_same_link = route.is_some_and(|path| path.next_hop == neighbor);
        if is_same_link && self.strain(now) > knob("shed", 0.5) {
            return Fate::Lost;
        }
        if self.tuner.returns.has_bound_flows && self.is_local(flow.source) {
            flow.bound_to = Some(neighbor.interface);
        }
        let packets = &mut self.tuner.returns.packets;
        packets.truncate(MOST_PACKETS - 1);
        packets.push_front(lost.identity);
        let due = match is_same_link {
            true => self.after_a_pause(now),
            false => now,
        };
        self.timers.schedule(due, Task::Resend(lost.packet, flow));
        Fate::Kept
    }

    fn may_resend(&mut self, now: Time, lost: Undelivered<A>) -> bool {
        // Another protocol, or a static route, may have sent it.
        let is_ours = self.tuner.usage.distance(lost.flow.destination).is_some();
        if !self.tuner.tunes(Mechanism::Resend) || !is_ours {
            return false;
        }
        let memory = self.tuner.airtime * 1000;
        let returns = &mut self.tuner.returns;
        if lost.is_local {
            returns.overflow.add(now, memory, 1.0);
        }
        let times = returns.packets.iter().filter(|id| **id == lost.identity);
        // Where the queue overflows, a packet that is sent again only pushes another out.
        times.count() < knob("times", 8.0) as usize
            && returns.overflow.get(now, memory) < knob("over", 6.0)
            && self.timers.len() < self.config.capacity()
    }

    /// Whatever destroyed the frame may still be going on.
    fn after_a_pause(&mut self, now: Time) -> Time {
        now + Draw::new(&mut self.rng).up_to(scale(self.tuner.airtime, knob("pause", 20.0)))
    }

    pub(in crate::loadng) fn keep_reply(
        &mut self,
        to: Neighbor<A>,
        reply: &RouteMessage<A>,
        repeats: u8,
    ) {
        if self.tuner.tunes(Mechanism::Resend) && f64::from(repeats) < knob("rr", 3.0) {
            let replies = &mut self.tuner.returns.replies;
            replies.truncate(MOST_REPLIES - 1);
            replies.push_front((to, reply.clone(), repeats));
        }
    }

    /// The MAC has finished with a frame for `neighbor`, which is taken for its oldest reply. If it
    /// was another frame, a reply comes twice or is not repeated, and neither does harm.
    pub(in crate::loadng) fn settle_reply(
        &mut self,
        now: Time,
        neighbor: Neighbor<A>,
        is_lost: bool,
    ) {
        let replies = &mut self.tuner.returns.replies;
        let oldest = replies.iter().rposition(|(to, ..)| *to == neighbor);
        if let Some((_, reply, repeats)) = oldest.and_then(|place| replies.remove(place))
            && is_lost
            && self.timers.len() < self.config.capacity()
        {
            let due = self.after_a_pause(now);
            (self.timers).schedule(due, Task::RepeatReply(neighbor, reply, repeats + 1));
        }
    }

    pub(in crate::loadng) fn repeat_reply(
        &mut self,
        now: Time,
        to: Neighbor<A>,
        reply: RouteMessage<A>,
        repeats: u8,
    ) {
        let is_usable = (self.neighbors.get(to)).is_some_and(|link| now >= link.blacklisted_until);
        // A reply that is passed on promises a route, which may have broken since.
        let is_true =
            self.is_local(reply.originator) || self.routes.get(now, reply.originator).is_some();
        if is_usable && is_true {
            self.keep_reply(to, &reply, repeats);
            self.unicast(now, to, Message::Rrep(reply));
        }
    }
}
