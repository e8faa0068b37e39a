//! The interface queue, with the link layer's delay before it.

use super::config::{Config, RoutingOrder};
use super::event::{Packet, Station};
use super::timing::{LINK_DELAY, NEVER};
use std::collections::VecDeque;

#[derive(Debug, Default)]
pub(super) struct Queue {
    /// With the time at which each reaches the queue.
    descending: VecDeque<(u64, Packet)>,
    waiting: VecDeque<Packet>,
}

impl Queue {
    pub(super) fn hand_down(&mut self, now: u64, packet: Packet) {
        self.descending.push_back((now + LINK_DELAY, packet));
    }

    pub(super) fn next_arrival(&self) -> u64 {
        self.descending.front().map_or(NEVER, |first| first.0)
    }

    /// Queues the packet that is due at [`Queue::next_arrival`]. Returns it, and any that is
    /// dropped for lack of room.
    pub(super) fn admit(&mut self, config: &Config) -> Option<(Packet, Option<Packet>)> {
        let (_, new) = self.descending.pop_front()?;
        let place = match config.routing_order {
            RoutingOrder::NewestFirst if new.is_routing => 0,
            RoutingOrder::OldestFirst if new.is_routing => {
                self.waiting.partition_point(|old| old.is_routing)
            }
            _ => self.waiting.len(),
        };
        self.waiting.insert(place, new);
        let is_full = self.waiting.len() >= config.queue_length as usize;
        let dropped = is_full.then(|| self.waiting.pop_back()).flatten();
        Some((new, dropped))
    }

    /// Takes out the packets that wait for `receiver`.
    pub(super) fn recall(&mut self, receiver: Station) -> VecDeque<Packet> {
        let is_theirs = |packet: &Packet| packet.to == Some(receiver);
        let (theirs, others) = self.waiting.drain(..).partition(is_theirs);
        self.waiting = others;
        theirs
    }

    pub(super) fn take(&mut self) -> Option<Packet> {
        self.waiting.pop_front()
    }

    pub(super) fn len(&self) -> usize {
        self.waiting.len()
    }
}
