//! The words that an agent reports with.

use crate::settings::define_choice;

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
        /// A list of neighbours, while LOADng builds a collection tree.
        Hello = "HELLO",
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
        /// The control packet or message breaks its format, or has addresses of another length.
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
        /// The user's filter, formula or forward callback refused to relay it.
        Filtered = "filtered",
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
