//! Pacing the packets that leave the buffer once they have a route.
//!
//! Sent all at once, they would expire in the MAC's queue, and collide with their own relays. So
//! each waits until the one before has had time to get clear, judged by its first hop.

use super::Neighbor;
use crate::time::{Duration, Time};
use std::collections::BTreeMap;
use std::net::Ipv4Addr;

/// Beyond this many hops, a packet no longer disturbs the next one.
const CONTENDING_HOPS: u8 = 4;

#[derive(Clone, Copy, Debug)]
struct Pace {
    due: Time,
    /// The last packet, until its next hop acknowledges a frame.
    in_flight: Option<InFlight>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct InFlight {
    pub(crate) sent: Time,
    pub(crate) next_hop: Neighbor,
    pub(crate) hops: u8,
}

/// When the next packet may leave, for each destination whose backlog is draining.
#[derive(Debug, Default)]
pub(crate) struct Pacer(BTreeMap<Ipv4Addr, Pace>);

impl Pacer {
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// A packet left, and more wait. The next follows after `patience` if the MAC says nothing,
    /// and at once if that is zero or `capacity` destinations are paced already.
    pub(crate) fn sent(
        &mut self,
        destination: Ipv4Addr,
        packet: InFlight,
        patience: Duration,
        capacity: usize,
    ) {
        if !patience.is_zero() && self.len() < capacity {
            let (due, in_flight) = (packet.sent + patience, Some(packet));
            self.0.insert(destination, Pace { due, in_flight });
        }
    }

    /// Allows each further hop twice the time that the first took, which leaves room for retries.
    pub(crate) fn acknowledged(&mut self, now: Time, neighbor: Neighbor) {
        for pace in self.0.values_mut() {
            if let Some(packet) = pace.in_flight.take_if(|p| p.next_hop == neighbor) {
                let further_hops = packet.hops.clamp(1, CONTENDING_HOPS) - 1;
                pace.due = now + (now - packet.sent) * (2 * u32::from(further_hops));
            }
        }
    }

    pub(crate) fn is_pacing(&self, destination: Ipv4Addr) -> bool {
        self.0.contains_key(&destination)
    }

    /// Takes a destination whose next packet is due.
    pub(crate) fn pop_due(&mut self, now: Time) -> Option<Ipv4Addr> {
        let (&destination, _) = self.0.iter().find(|(_, pace)| pace.due <= now)?;
        self.0.remove(&destination);
        Some(destination)
    }

    pub(crate) fn deadline(&self) -> Option<Time> {
        self.0.values().map(|pace| pace.due).min()
    }
}
