//! The bounded buffer for data packets that wait for a route.

use super::address::Address;
use super::generic::Flow;
use super::{PacketId, Table};
use crate::time::Time;
use derive_where::derive_where;
use std::collections::{BTreeMap, VecDeque};
use std::net::Ipv4Addr;

/// As many as the offset in an IP header can number.
const FRAGMENTS_OF_A_PACKET: usize = 8192;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Waiting<A: Address = Ipv4Addr> {
    pub(crate) packet: PacketId,
    pub(crate) flow: Flow<A>,
    pub(crate) expires: Time,
}

impl<A: Address> Waiting<A> {
    fn places(&self) -> usize {
        usize::from(!self.flow.continues)
    }
}

/// One first-in, first-out queue for each destination, under one bound.
#[derive(Debug)]
#[derive_where(Default)]
pub(crate) struct DataBuffer<A: Address = Ipv4Addr> {
    queues: BTreeMap<A, VecDeque<Waiting<A>>>,
    /// How many packets wait, not counting further fragments.
    len: usize,
    /// How many wait, counting them.
    fragments: usize,
}

impl<A: Address> DataBuffer<A> {
    pub(crate) fn push(&mut self, waiting: Waiting<A>) {
        let queue = self.queues.entry(waiting.flow.destination).or_default();
        queue.push_back(waiting);
        self.len += waiting.places();
        self.fragments += 1;
    }

    pub(crate) fn tables(&self, capacity: usize) -> [Table; 2] {
        let fragments = capacity.saturating_mul(FRAGMENTS_OF_A_PACKET);
        [
            Table::new("waiting-packets", self.len, capacity),
            Table::new("waiting-fragments", self.fragments, fragments),
        ]
    }

    /// While more than `capacity` packets wait, gives up the oldest of the longest queue, so that
    /// one unreachable destination cannot starve the others.
    pub(crate) fn pop_excess(&mut self, capacity: usize) -> Option<Waiting<A>> {
        if (self.tables(capacity).iter()).all(|table| table.len <= table.bound) {
            return None;
        }
        let age =
            |queue: &VecDeque<Waiting<A>>| queue.front().map(|w| std::cmp::Reverse(w.expires));
        let (&longest, _) = (self.queues.iter()).max_by_key(|(_, q)| (q.len(), age(q)))?;
        self.pop(longest)
    }

    pub(crate) fn pop_expired(&mut self, now: Time) -> Option<Waiting<A>> {
        let expired = self.heads().find(|head| head.expires <= now)?;
        self.pop(expired.flow.destination)
    }

    /// Removes the oldest packet for `destination`.
    pub(crate) fn pop(&mut self, destination: A) -> Option<Waiting<A>> {
        self.pop_where(destination, |_| true)
    }

    /// Removes the oldest packet for `destination` whose flow is `wanted`.
    pub(crate) fn pop_where(
        &mut self,
        destination: A,
        wanted: impl Fn(Flow<A>) -> bool,
    ) -> Option<Waiting<A>> {
        let queue = self.queues.get_mut(&destination)?;
        let oldest = queue.remove(queue.iter().position(|waiting| wanted(waiting.flow))?)?;
        if queue.is_empty() {
            self.queues.remove(&destination);
        }
        self.len -= oldest.places();
        self.fragments -= 1;
        Some(oldest)
    }

    /// Removes the packets for `destination` whose flows are `wanted`, oldest first.
    pub(crate) fn take(
        &mut self,
        destination: A,
        wanted: impl Fn(Flow<A>) -> bool,
    ) -> VecDeque<Waiting<A>> {
        let queue = self.queues.remove(&destination).unwrap_or_default();
        let (taken, left): (VecDeque<_>, _) = queue.into_iter().partition(|w| wanted(w.flow));
        if !left.is_empty() {
            self.queues.insert(destination, left);
        }
        self.len -= taken.iter().map(Waiting::places).sum::<usize>();
        self.fragments -= taken.len();
        taken
    }

    /// The oldest packet for `destination`.
    pub(crate) fn head(&self, destination: A) -> Option<Waiting<A>> {
        self.queues.get(&destination)?.front().copied()
    }

    /// The oldest packet for each destination.
    pub(crate) fn heads(&self) -> impl Iterator<Item = Waiting<A>> {
        self.queues.values().filter_map(|q| q.front().copied())
    }

    pub(crate) fn deadline(&self) -> Option<Time> {
        self.heads().map(|head| head.expires).min()
    }
}
