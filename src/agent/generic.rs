//! An agent's inputs and outputs for any [`Address`](crate::address::Address). The module above has
//! them for IPv4, under the same names.

use super::enums::define_enums;
use super::{InterfaceId, PacketId};
use crate::time::Time;

define_enums!(A, <A>);

/// An interface that is up and runs the protocol.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interface<A> {
    /// Its addresses. Control packets leave from the first.
    pub addresses: Vec<A>,
    /// The largest IP packet that it sends whole.
    pub mtu: u16,
    /// Whether data that arrives on it may be relayed.
    pub forwarding: bool,
}

impl<A> Interface<A> {
    /// A forwarding interface with one address and an MTU of 1500.
    pub fn new(address: A) -> Self {
        Self {
            addresses: vec![address],
            mtu: 1500,
            forwarding: true,
        }
    }
}

/// A router one hop away, as seen through one of our interfaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Neighbor<A> {
    /// Our interface.
    pub interface: InterfaceId,
    /// Its address on that link.
    pub address: A,
}

/// The addresses of a data packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Flow<A> {
    /// The IP source.
    pub source: A,
    /// The IP destination.
    pub destination: A,
    /// The only interface that it may leave by, for a socket bound to a device.
    pub bound_to: Option<InterfaceId>,
    /// The interface that it came in by, which must be forwarding.
    pub arrived_on: Option<InterfaceId>,
    /// It is a further fragment of the packet before, and shares that one's place in the buffer.
    pub continues: bool,
    /// It comes from outside the ad hoc network, so this router seeks a route on its behalf.
    pub from_outside: bool,
}

impl<A> Flow<A> {
    /// A flow that may leave by any interface.
    pub fn new(source: A, destination: A) -> Self {
        Self {
            source,
            destination,
            bound_to: None,
            arrived_on: None,
            continues: false,
            from_outside: false,
        }
    }

    /// Whether the flow may leave towards `next_hop`.
    pub fn may_use(&self, next_hop: Neighbor<A>) -> bool {
        self.bound_to
            .is_none_or(|bound| bound == next_hop.interface)
    }
}

/// A data packet that the MAC has dropped, and that the caller can send again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Undelivered<A> {
    /// A handle for it.
    pub packet: PacketId,
    /// Any number that is the same each time that this packet comes back.
    pub identity: u64,
    /// Its addresses.
    pub flow: Flow<A>,
    /// It was lost on this side, in a queue or for want of a clear channel.
    pub is_local: bool,
}

impl<A> Undelivered<A> {
    /// A packet that the MAC gave up at its retry limit.
    pub fn new(packet: PacketId, identity: u64, flow: Flow<A>) -> Self {
        Self {
            packet,
            identity,
            flow,
            is_local: false,
        }
    }

    /// The same news without the packet.
    pub fn event(self) -> LinkEvent<A> {
        match self.is_local {
            true => LinkEvent::Congested,
            false => LinkEvent::Failed(Some(self.flow)),
        }
    }
}

/// One row of a routing table.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Route<A> {
    /// Where it leads.
    pub destination: A,
    /// The first hop.
    pub next_hop: Neighbor<A>,
    /// Its length in hops.
    pub hops: u8,
    /// Its cost under the protocol's metric.
    pub cost: f64,
    /// The destination's sequence number, if known.
    pub sequence: Option<u32>,
    /// Whether data may take it.
    pub usable: bool,
    /// When it lapses unless renewed.
    pub expires: Time,
}
