//! Sending again what the MAC gave up: data packets, and replies.

use super::Mechanism;
use super::channel::Fading;
use crate::address::Address;
use crate::agent::generic::{Action, Flow, LinkEvent, Neighbor, Undelivered};
use crate::agent::{Fate, Table};
use crate::jitter::Draw;
use crate::loadng::message::{Message, RouteMessage};
use crate::loadng::router::Loadng;
use crate::loadng::timers::Task;
use crate::time::Time;
use derive_where::derive_where;
use std::collections::VecDeque;

const MOST_PACKETS: usize = 256;
const MOST_REPLIES: usize = 8;

/// How often one packet, and one reply, may be sent again.
const PACKET_REPEATS: usize = 8;
const REPLY_REPEATS: u8 = 3;

/// With more frames than this in the MAC, or this many lost there within [`OVERFLOW_MEMORY`]
/// airtimes, a packet that is sent again only holds up or pushes out another.
const MOST_BACKLOG: u32 = 3;
const MOST_OVERFLOW: f64 = 6.0;
const OVERFLOW_MEMORY: u32 = 1000;

/// From this strain on, a packet tries the same link only once more, and only after a long pause.
const STRAINED: f64 = 0.4;

/// In airtimes.
const SHORT_PAUSE: u32 = 20;
const LONG_PAUSE: u32 = 300;

/// In airtimes, the longest pause before each attempt of a packet that goes up a tree. Sensors
/// that report together have no discovery to spread them out, so these pauses must.
const TREE_PAUSES: [u32; PACKET_REPEATS] = [SHORT_PAUSE, 500, 1500, 2500, 2500, 2500, 2500, 2500];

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
    fn repeats(&self, lost: Undelivered<A>) -> usize {
        self.packets
            .iter()
            .filter(|id| **id == lost.identity)
            .count()
    }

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

    /// Each frame that waits for a broken link would use up all its attempts, and hold up the rest.
    pub(in crate::loadng) fn recall_frames(&mut self, now: Time, neighbor: Neighbor<A>) {
        let is_news =
            (self.neighbors.get(neighbor)).is_some_and(|link| now >= link.blacklisted_until);
        if self.tuner.tunes(Mechanism::Resend) && is_news {
            self.actions.push_back(Action::Recall { neighbor }.into());
        }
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
        flow.from_outside |= self.tuner.usage.was_from_outside(flow.destination);
        if !lost.is_local {
            self.judge_failure(now, neighbor);
        }
        let route = self.routes.get(now, flow.destination);
        if route.is_none() && !self.speaks_for(flow) && !self.may_repair(now, flow) {
            self.report_unreachable(now, flow);
            return Fate::Lost;
        }
        let is_same_link = route.is_some_and(|path| path.next_hop == neighbor);
        let is_upward = self.routes.uplinks.covers(flow.destination);
        let repeats = self.tuner.returns.repeats(lost);
        let is_strained = is_same_link && !is_upward && self.strain(now) > STRAINED;
        if is_strained && (repeats > 0 || self.backlog(now) > 1) {
            return Fate::Lost;
        }
        if self.tuner.returns.has_bound_flows && self.is_local(flow.source) {
            flow.bound_to = Some(neighbor.interface);
        }
        let packets = &mut self.tuner.returns.packets;
        packets.truncate(MOST_PACKETS - 1);
        packets.push_front(lost.identity);
        let due = match is_same_link {
            _ if is_upward => {
                let longest = self.tuner.airtime * TREE_PAUSES[repeats];
                now + Draw::new(&mut self.rng).up_to(longest)
            }
            true if is_strained => {
                let pause = self.tuner.airtime * LONG_PAUSE;
                now + pause + Draw::new(&mut self.rng).up_to(pause)
            }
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
        let memory = self.tuner.airtime * OVERFLOW_MEMORY;
        if lost.is_local {
            self.tuner.returns.overflow.add(now, memory, 1.0);
        }
        let has_room = match self.routes.uplinks.covers(lost.flow.destination) {
            true => self.timers.data_packets() < self.config.buffer_capacity as usize,
            false => {
                self.backlog(now) <= MOST_BACKLOG
                    && self.tuner.returns.overflow.get(now, memory) < MOST_OVERFLOW
            }
        };
        self.tuner.returns.repeats(lost) < PACKET_REPEATS
            && has_room
            && self.timers.len() < self.config.capacity()
    }

    /// Whatever destroyed the frame may still be going on.
    fn after_a_pause(&mut self, now: Time) -> Time {
        now + Draw::new(&mut self.rng).up_to(self.tuner.airtime * SHORT_PAUSE)
    }

    pub(in crate::loadng) fn keep_reply(
        &mut self,
        to: Neighbor<A>,
        reply: &RouteMessage<A>,
        repeats: u8,
    ) {
        if self.tuner.tunes(Mechanism::Resend) && repeats < REPLY_REPEATS {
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
