//! What every routing agent has in common: how it is driven, and what it asks for.

mod action;
pub(crate) mod buffer;
pub(crate) mod interfaces;
pub(crate) mod release;

pub use action::{Action, DiscoveryStage, DropReason, Event, MessageKind, RouteChange};

use crate::metric::LinkCost;
use crate::time::Time;
use std::net::Ipv4Addr;

/// The caller's number for one of the router's interfaces.
pub type InterfaceId = u32;

/// An interface that is up and runs the protocol.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interface {
    /// Its addresses. Control packets leave from the first.
    pub addresses: Vec<Ipv4Addr>,
    /// The largest IP packet that it sends whole.
    pub mtu: u16,
    /// Whether data that arrives on it may be relayed.
    pub forwarding: bool,
}

impl Interface {
    /// A forwarding interface with one address and an MTU of 1500.
    pub fn new(address: Ipv4Addr) -> Self {
        Self {
            addresses: vec![address],
            mtu: 1500,
            forwarding: true,
        }
    }
}

/// A router one hop away, as seen through one of our interfaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Neighbor {
    /// Our interface.
    pub interface: InterfaceId,
    /// Its address on that link.
    pub address: Ipv4Addr,
}

/// The addresses of a data packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Flow {
    /// The IP source.
    pub source: Ipv4Addr,
    /// The IP destination.
    pub destination: Ipv4Addr,
    /// The only interface that it may leave by, for a socket bound to a device.
    pub bound_to: Option<InterfaceId>,
    /// The interface that it came in by, which must be forwarding.
    pub arrived_on: Option<InterfaceId>,
    /// It is a further fragment of the packet before, and shares that one's place in the buffer.
    pub continues: bool,
}

impl Flow {
    /// A flow that may leave by any interface.
    pub fn new(source: Ipv4Addr, destination: Ipv4Addr) -> Self {
        Self {
            source,
            destination,
            bound_to: None,
            arrived_on: None,
            continues: false,
        }
    }

    /// Whether the flow may leave towards `next_hop`.
    pub fn may_use(&self, next_hop: Neighbor) -> bool {
        self.bound_to
            .is_none_or(|bound| bound == next_hop.interface)
    }
}

/// The caller's handle for a data packet. The packet itself stays with the caller.
pub type PacketId = u64;

/// What the layer below reports about a neighbour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LinkEvent {
    /// It acknowledged a unicast frame, so the link works both ways.
    Acknowledged,
    /// One attempt to send it a frame went unacknowledged.
    AttemptFailed,
    /// The MAC gave a frame up at its retry limit. A data packet's flow is given.
    Failed(Option<Flow>),
    /// It was overheard sending a packet to someone.
    Overheard,
    /// A packet for it was lost in our own queue, which says nothing about the link.
    Congested,
    /// Its address is no longer in use.
    Gone,
}

/// One row of a routing table.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// Where it leads.
    pub destination: Ipv4Addr,
    /// The first hop.
    pub next_hop: Neighbor,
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

/// How full one of an agent's tables or queues is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Table {
    /// What it holds.
    pub name: &'static str,
    /// Its entries now, lapsed ones that are still remembered included.
    pub len: usize,
    /// The most that it takes under the settings in force.
    pub bound: usize,
}

impl Table {
    /// A table with `len` of its `bound` entries.
    pub fn new(name: &'static str, len: usize, bound: usize) -> Self {
        Self { name, len, bound }
    }
}

/// A routing protocol with no I/O, clock or entropy of its own.
///
/// Feed it through the `handle_*` methods and [`Agent::next_hop`], with a time that never runs
/// backwards. After each call, take everything from [`Agent::poll_action`], and then set one timer
/// to [`Agent::poll_deadline`]. A timer that fires early is harmless.
pub trait Agent {
    /// An interface came up or changed (`Some`), or went down (`None`).
    fn handle_interface(&mut self, now: Time, id: InterfaceId, interface: Option<Interface>);

    /// A datagram arrived on the protocol's port. `link` is the cost of the link that it came
    /// over, for [`LinkMetric::Custom`](crate::metric::LinkMetric::Custom).
    fn handle_control(&mut self, now: Time, from: Neighbor, link: Option<LinkCost>, bytes: &[u8]);

    /// A data packet for another router needs a route. Exactly one [`Action::Forward`] or
    /// [`Action::Drop`] answers it, now or later.
    fn handle_data(&mut self, now: Time, packet: PacketId, flow: Flow);

    /// The shortcut for a data packet that can leave at once: its next hop, with the route counted
    /// as used. On `None`, pass the packet to [`Agent::handle_data`].
    fn next_hop(&mut self, now: Time, flow: Flow) -> Option<Neighbor>;

    /// The layer below has news of a neighbour.
    fn handle_link_event(&mut self, now: Time, neighbor: Neighbor, event: LinkEvent);

    /// The timer fired.
    fn handle_timeout(&mut self, now: Time);

    /// The next thing to do.
    fn poll_action(&mut self) -> Option<Action>;

    /// When to call [`Agent::handle_timeout`], if anything is pending.
    fn poll_deadline(&self) -> Option<Time>;

    /// The valid routes, by destination.
    fn routes(&self, now: Time) -> Vec<Route>;

    /// Everything that grows with the network or its traffic, each with its bound.
    fn tables(&self) -> Vec<Table> {
        Vec::new()
    }
}
