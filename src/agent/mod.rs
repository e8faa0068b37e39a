//! What every routing agent has in common: how it is driven, and what it asks for.

pub(crate) mod address;
pub(crate) mod broadcasts;
pub(crate) mod buffer;
mod enums;
pub mod generic;
pub(crate) mod interfaces;
mod networks;
pub(crate) mod release;
mod words;

pub use networks::Networks;
pub use words::{DiscoveryStage, DropReason, MessageKind, RouteChange};

use self::address::Address;
use crate::metric::LinkCost;
use crate::time::{Duration, Time};
use std::net::Ipv4Addr;

/// The caller's number for one of the router's interfaces.
pub type InterfaceId = u32;

/// An interface that is up and runs the protocol.
pub type Interface = generic::Interface<Ipv4Addr>;
/// A router one hop away, as seen through one of our interfaces.
pub type Neighbor = generic::Neighbor<Ipv4Addr>;
/// The addresses of a data packet.
pub type Flow = generic::Flow<Ipv4Addr>;
/// A data packet that the MAC has dropped.
pub type Undelivered = generic::Undelivered<Ipv4Addr>;
/// One row of a routing table.
pub type Route = generic::Route<Ipv4Addr>;

enums::define_enums!(Ipv4Addr);

/// The caller's handle for a data packet. The packet itself stays with the caller.
pub type PacketId = u64;

/// What an agent makes of an [`Undelivered`] packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fate {
    /// It is lost.
    Lost,
    /// The agent keeps it. Exactly one [`Action::Forward`] or [`Action::Drop`] will follow.
    Kept,
    /// It has arrived after all.
    Arrived,
}

/// What a router knows of an interface whose MAC reports on its frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Radio {
    /// How long the broadcast of a route request is on the air; zero if that is not known.
    pub airtime: Duration,
    /// The `link` of [`Agent::handle_control`] will be the quality that the radio has measured.
    pub measures_quality: bool,
}

impl Radio {
    /// A radio that measures no quality.
    pub fn new(airtime: Duration) -> Self {
        Self {
            airtime,
            measures_quality: false,
        }
    }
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
///
/// An agent for IPv6 is an `Agent<Ipv6Addr>`, and takes and gives the types of [`generic`].
pub trait Agent<A: Address = Ipv4Addr> {
    /// An interface came up or changed (`Some`), or went down (`None`).
    fn handle_interface(
        &mut self,
        now: Time,
        id: InterfaceId,
        interface: Option<generic::Interface<A>>,
    );

    /// A datagram arrived on the protocol's port. `link` is the cost of the link that it came
    /// over, for [`LinkMetric::Custom`](crate::metric::LinkMetric::Custom).
    fn handle_control(
        &mut self,
        now: Time,
        from: generic::Neighbor<A>,
        link: Option<LinkCost>,
        bytes: &[u8],
    );

    /// A data packet for another router needs a route. Exactly one [`Action::Forward`] or
    /// [`Action::Drop`] answers it, now or later.
    fn handle_data(&mut self, now: Time, packet: PacketId, flow: generic::Flow<A>);

    /// The shortcut for a data packet that can leave at once: its next hop, with the route counted
    /// as used. On `None`, pass the packet to [`Agent::handle_data`].
    fn next_hop(&mut self, now: Time, flow: generic::Flow<A>) -> Option<generic::Neighbor<A>>;

    /// The layer below has news of a neighbour.
    fn handle_link_event(&mut self, now: Time, neighbor: generic::Neighbor<A>, event: A::LinkEvent);

    /// The MAC has dropped a data packet for `neighbor`. Call this in place of
    /// [`Agent::handle_link_event`] if you can send the packet again.
    fn handle_undelivered(
        &mut self,
        now: Time,
        neighbor: generic::Neighbor<A>,
        packet: generic::Undelivered<A>,
    ) -> Fate {
        self.handle_link_event(now, neighbor, packet.event().into());
        Fate::Lost
    }

    /// Describes the radio of an interface that is up, for an agent that tunes itself.
    fn handle_radio(&mut self, _id: InterfaceId, _radio: Radio) {}

    /// How many frames the fullest MAC holds. Tell it before a timeout, and before the end of a
    /// frame is reported. An agent that tunes itself adds less to a long queue.
    fn handle_backlog(&mut self, _now: Time, _frames: u32) {}

    /// The timer fired.
    fn handle_timeout(&mut self, now: Time);

    /// The next thing to do.
    fn poll_action(&mut self) -> Option<A::Action>;

    /// When to call [`Agent::handle_timeout`], if anything is pending.
    fn poll_deadline(&self) -> Option<Time>;

    /// The valid routes, by destination.
    fn routes(&self, now: Time) -> Vec<generic::Route<A>>;

    /// Everything that grows with the network or its traffic, each with its bound.
    fn tables(&self) -> Vec<Table> {
        Vec::new()
    }
}
