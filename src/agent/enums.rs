//! The enums that hold addresses, once for any address and once for IPv4.
//!
//! For IPv4 an alias will not do, as `use Action::*` cannot pass one. Nor will a default parameter,
//! which leaves the type of a lone `LinkEvent::Gone` open.

macro_rules! define_enums {
    ($address:ty $(, <$parameter:ident>)?) => {
        /// Something for the caller to do.
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub enum Action$(<$parameter>)? {
            /// Send a UDP datagram one hop, from and to [`PORT`](crate::rfc5444::PORT).
            Send {
                /// The interface to send on.
                interface: $crate::agent::InterfaceId,
                /// A neighbour's address, or [`ALL_ROUTERS`](crate::address::Address::ALL_ROUTERS).
                to: $address,
                /// The payload.
                bytes: Vec<u8>,
            },
            /// Send a data packet on.
            Forward {
                /// The packet.
                packet: $crate::agent::PacketId,
                /// Where to.
                next_hop: $crate::agent::generic::Neighbor<$address>,
            },
            /// Discard a data packet.
            Drop {
                /// The packet.
                packet: $crate::agent::PacketId,
                /// Why.
                reason: $crate::agent::DropReason,
            },
            /// Nothing to do: this is for traces and measures.
            Report(Event$(<$parameter>)?),
            /// If the MAC can, have it give up the frames that wait for a neighbour whose link has
            /// broken. Only a router that tunes itself asks for this.
            Recall {
                /// The neighbour.
                neighbor: $crate::agent::generic::Neighbor<$address>,
            },
        }

        /// Something that happened inside an agent.
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[non_exhaustive]
        pub enum Event$(<$parameter>)? {
            /// A control message is in the packet of the next [`Action::Send`].
            #[non_exhaustive]
            MessageSent {
                /// Its type.
                kind: $crate::agent::MessageKind,
                /// The router that made it.
                originator: $address,
                /// The address that it is for or asks about.
                destination: $address,
                /// The neighbour or group that it goes to.
                to: $address,
                /// It was made here, not relayed.
                generated: bool,
            },
            /// A well-formed control message arrived.
            #[non_exhaustive]
            MessageReceived {
                /// Its type.
                kind: $crate::agent::MessageKind,
                /// The router that made it.
                originator: $address,
                /// The address that it is for or asks about.
                destination: $address,
                /// The neighbour that sent it.
                from: $address,
            },
            /// A control packet or message was discarded for a reason other than being a duplicate.
            #[non_exhaustive]
            ControlDropped {
                /// The neighbour that sent it.
                from: $address,
                /// Why.
                reason: $crate::agent::DropReason,
            },
            /// A route request will be forwarded after this delay.
            #[non_exhaustive]
            JitterDrawn {
                /// The request's originator.
                originator: $address,
                /// The delay.
                delay: $crate::time::Duration,
            },
            /// One of this router's own route discoveries moved on.
            #[non_exhaustive]
            Discovery {
                /// What happened.
                stage: $crate::agent::DiscoveryStage,
                /// The address sought.
                destination: $address,
                /// The time since its first request was sent.
                elapsed: $crate::time::Duration,
                /// The route's length, once there is one; otherwise 0.
                hops: u8,
                /// The route's cost, once there is one; otherwise 0.
                cost: f64,
            },
            /// The route that data takes to a destination changed.
            #[non_exhaustive]
            Route {
                /// How.
                change: $crate::agent::RouteChange,
                /// Where it leads.
                destination: $address,
                /// The first hop.
                next_hop: $crate::agent::generic::Neighbor<$address>,
                /// Its length.
                hops: u8,
                /// Its cost.
                cost: f64,
            },
        }

        /// What the layer below reports about a neighbour.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum LinkEvent$(<$parameter>)? {
            /// It acknowledged a unicast frame, so the link works both ways.
            Acknowledged,
            /// One attempt to send it a frame went unacknowledged.
            AttemptFailed,
            /// The MAC gave a frame up at its retry limit. A data packet's flow is given.
            Failed(Option<$crate::agent::generic::Flow<$address>>),
            /// It was overheard sending a packet to someone.
            Overheard,
            /// A packet for it was lost in our own queue, which says nothing about the link.
            Congested,
            /// Its address is no longer in use.
            Gone,
            /// Its acknowledgement came after the attempt was counted as failed.
            AcknowledgedLate,
        }
    };
}
pub(super) use define_enums;

/// Converts each enum between its two forms, in both directions.
macro_rules! convert_enums {
    ($($name:ident { $($variant:ident $({ $($field:ident),+ })? $(($only:ident))?,)+ })+) => {$(
        impl From<super::generic::$name<std::net::Ipv4Addr>> for super::$name {
            #[inline]
            fn from(value: super::generic::$name<std::net::Ipv4Addr>) -> Self {
                match value {$(
                    super::generic::$name::$variant $({ $($field),+ })? $(($only))? =>
                        Self::$variant $({ $($field),+ })? $(($only.into()))?,
                )+}
            }
        }

        impl From<super::$name> for super::generic::$name<std::net::Ipv4Addr> {
            #[inline]
            fn from(value: super::$name) -> Self {
                match value {$(
                    super::$name::$variant $({ $($field),+ })? $(($only))? =>
                        Self::$variant $({ $($field),+ })? $(($only.into()))?,
                )+}
            }
        }
    )+};
}

convert_enums! {
    Action {
        Send { interface, to, bytes },
        Forward { packet, next_hop },
        Drop { packet, reason },
        Report(event),
        Recall { neighbor },
    }
    Event {
        MessageSent { kind, originator, destination, to, generated },
        MessageReceived { kind, originator, destination, from },
        ControlDropped { from, reason },
        JitterDrawn { originator, delay },
        Discovery { stage, destination, elapsed, hops, cost },
        Route { change, destination, next_hop, hops, cost },
    }
    LinkEvent {
        Acknowledged,
        AttemptFailed,
        Failed(flow),
        Overheard,
        Congested,
        Gone,
        AcknowledgedLate,
    }
}
