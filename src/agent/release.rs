//! Pacing the packets that leave the buffer once they have a route.
//!
//! Sent all at once, they would expire in the MAC's queue, and collide with their own relays. So
//! each waits until the one before has had time to get clear, judged by its first hop.

use super::buffer::DataBuffer;
use super::generic::Neighbor;
use crate::address::Address;
use crate::time::{Duration, Time};
use derive_where::derive_where;
use std::collections::BTreeMap;
use std::net::Ipv4Addr;

/// Beyond this many hops, a packet no longer disturbs the next one.
const CONTENDING_HOPS: u8 = 4;

#[derive(Clone, Copy, Debug)]
struct Pace<A: Address = Ipv4Addr> {
    due: Time,
    /// The last packet, until its next hop acknowledges a frame.
    in_flight: Option<InFlight<A>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct InFlight<A: Address = Ipv4Addr> {
    pub(crate) sent: Time,
    pub(crate) next_hop: Neighbor<A>,
    pub(crate) hops: u8,
}

/// An agent that holds packets until they have a route.
pub(crate) trait Backlog<A: Address = Ipv4Addr> {
    /// Sends the oldest packet that may take the route to `destination`.
    fn release_one(&mut self, now: Time, destination: A) -> Option<InFlight<A>>;

    fn buffer_and_pacer(&mut self) -> (&DataBuffer<A>, &mut Pacer<A>);

    /// Sends the packets for `destination` that are due. Each follows the last after `patience` if
    /// the MAC says nothing, and at once if that is zero or `capacity` destinations are paced already.
    fn release_paced(&mut self, now: Time, destination: A, patience: Duration, capacity: usize) {
        while !self.buffer_and_pacer().1.is_pacing(destination)
            && let Some(packet) = self.release_one(now, destination)
        {
            let (buffer, pacer) = self.buffer_and_pacer();
            if buffer.head(destination).is_some() && !patience.is_zero() && pacer.len() < capacity {
                let (due, in_flight) = (now + patience, Some(packet));
                pacer.0.insert(destination, Pace { due, in_flight });
            }
        }
    }
}

/// When the next packet may leave, for each destination whose backlog is draining.
#[derive(Debug)]
#[derive_where(Default)]
pub(crate) struct Pacer<A: Address = Ipv4Addr>(BTreeMap<A, Pace<A>>);

impl<A: Address> Pacer<A> {
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// Allows each further hop twice the time that the first took, which leaves room for retries.
    pub(crate) fn acknowledged(&mut self, now: Time, neighbor: Neighbor<A>) {
        for pace in self.0.values_mut() {
            if let Some(packet) = pace.in_flight.take_if(|p| p.next_hop == neighbor) {
                let further_hops = packet.hops.clamp(1, CONTENDING_HOPS) - 1;
                pace.due = now + (now - packet.sent) * (2 * u32::from(further_hops));
            }
        }
    }

    pub(crate) fn is_pacing(&self, destination: A) -> bool {
        self.0.contains_key(&destination)
    }

    /// Takes a destination whose next packet is due.
    pub(crate) fn pop_due(&mut self, now: Time) -> Option<A> {
        let (&destination, _) = self.0.iter().find(|(_, pace)| pace.due <= now)?;
        self.0.remove(&destination);
        Some(destination)
    }

    pub(crate) fn deadline(&self) -> Option<Time> {
        self.0.values().map(|pace| pace.due).min()
    }
}
