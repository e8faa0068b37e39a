//! What an agent asks of its caller, and what it reports.

use super::{InterfaceId, Neighbor, PacketId};
use crate::settings::define_choice;
use crate::time::Duration;
use std::net::Ipv4Addr;

/// Something for the caller to do.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Action {
    /// Send a UDP datagram one hop, from and to [`PORT`](crate::rfc5444::PORT).
    Send {
        /// The interface to send on.
        interface: InterfaceId,
        /// A neighbour's address, or [`ALL_ROUTERS`](crate::rfc5444::ALL_ROUTERS).
        to: Ipv4Addr,
        /// The payload.
        bytes: Vec<u8>,
    },
    /// Send a data packet on.
    Forward {
        /// The packet.
        packet: PacketId,
        /// Where to.
        next_hop: Neighbor,
    },
    /// Discard a data packet.
    Drop {
        /// The packet.
        packet: PacketId,
        /// Why.
        reason: DropReason,
    },
    /// Nothing to do: this is for traces and measures.
    Report(Event),
}

/// Something that happened inside an agent.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// A control message is in the packet of the next [`Action::Send`].
    #[non_exhaustive]
    MessageSent {
        /// Its type.
        kind: MessageKind,
        /// The router that made it.
        originator: Ipv4Addr,
        /// The address that it is for or asks about.
        destination: Ipv4Addr,
        /// The neighbour or group that it goes to.
        to: Ipv4Addr,
        /// It was made here, not relayed.
        generated: bool,
    },
    /// A well-formed control message arrived.
    #[non_exhaustive]
    MessageReceived {
        /// Its type.
        kind: MessageKind,
        /// The router that made it.
        originator: Ipv4Addr,
        /// The address that it is for or asks about.
        destination: Ipv4Addr,
        /// The neighbour that sent it.
        from: Ipv4Addr,
    },
    /// A control packet or message was discarded for a reason other than being a duplicate.
    #[non_exhaustive]
    ControlDropped {
        /// The neighbour that sent it.
        from: Ipv4Addr,
        /// Why.
        reason: DropReason,
    },
    /// A route request will be forwarded after this delay.
    #[non_exhaustive]
    JitterDrawn {
        /// The request's originator.
        originator: Ipv4Addr,
        /// The delay.
        delay: Duration,
    },
    /// One of this router's own route discoveries moved on.
    #[non_exhaustive]
    Discovery {
        /// What happened.
        stage: DiscoveryStage,
        /// The address sought.
        destination: Ipv4Addr,
        /// The time since its first request was sent.
        elapsed: Duration,
        /// The route's length, once there is one; otherwise 0.
        hops: u8,
        /// The route's cost, once there is one; otherwise 0.
        cost: f64,
    },
    /// The route that data takes to a destination changed.
    #[non_exhaustive]
    Route {
        /// How.
        change: RouteChange,
        /// Where it leads.
        destination: Ipv4Addr,
        /// The first hop.
        next_hop: Neighbor,
        /// Its length.
        hops: u8,
        /// Its cost.
        cost: f64,
    },
}

define_choice! {
    /// The type of a control message.
    pub enum MessageKind {
        /// LOADng's route request.
        Rreq = "RREQ",
        /// LOADng's route reply.
        Rrep = "RREP",
        /// LOADng's acknowledgement of a reply.
        RrepAck = "RREP_ACK",
        /// LOADng's route error.
        Rerr = "RERR",
        /// SACA's advertisement of all its routes.
        FullAdvertisement = "FULL_ADV",
        /// SACA's advertisement of what has changed.
        PartialAdvertisement = "PARTIAL_ADV",
    }
}

define_choice! {
    /// Why a packet was discarded.
    pub enum DropReason {
        /// A relay had no route for it.
        NoRoute = "no-route",
        /// No reply came to any request for its destination.
        DiscoveryFailed = "discovery-failed",
        /// It was pushed out of the buffer for data that waits for a route.
        BufferFull = "buffer-full",
        /// It waited too long for a route.
        BufferTimeout = "buffer-timeout",
        /// The MAC reached its retry limit.
        LinkFailure = "link-failure",
        /// The MAC's queue was full, or held it too long.
        MacQueue = "mac-queue",
        /// Forwarding is turned off on the interface that it came in by.
        ForwardingDisabled = "forwarding-disabled",
        /// No interface that it could leave by is up.
        InterfaceDown = "interface-down",
        /// It had no hops left.
        HopLimit = "hop-limit",
        /// The control packet or message breaks its format.
        Malformed = "malformed",
        /// The request came from a blacklisted neighbour.
        Blacklisted = "blacklisted",
        /// The control message is older than what the router knows.
        Stale = "stale",
        /// A table or queue for control messages is at its bound.
        TableFull = "table-full",
        /// The control message lacks its integrity check value or timestamp, or was not made
        /// as it stands with this network's key.
        Unauthentic = "unauthentic",
        /// The control message is authentic, but has come before, or its timestamp is too far off.
        Replayed = "replayed",
        /// The request was not relayed, because enough neighbours had relayed it.
        Suppressed = "suppressed",
    }
}

define_choice! {
    /// A step of a route discovery.
    pub enum DiscoveryStage {
        /// The first request was sent.
        Started = "started",
        /// Another request was sent.
        Retried = "retried",
        /// The first route came.
        Found = "found",
        /// A later reply brought a cheaper route.
        Improved = "improved",
        /// It ended without a route.
        Failed = "failed",
    }
}

define_choice! {
    /// How a route changed.
    pub enum RouteChange {
        /// There was none before.
        Added = "added",
        /// Its next hop, length or cost is new.
        Changed = "changed",
        /// It broke.
        Removed = "removed",
    }
}
