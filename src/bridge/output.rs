//! Actions and events in the flat form that crosses the bridge.

use super::ffi::{self, Ip, Output, OutputKind};
use crate::address::Address;
use crate::agent::generic::{Action, Event, Neighbor};
use crate::time::nanos;

impl Output {
    pub(super) fn new(kind: OutputKind, label: &'static str) -> Self {
        Self {
            kind,
            label,
            packet: 0,
            peer: ffi::Neighbor::default(),
            originator: Ip::default(),
            destination: Ip::default(),
            nanos: 0,
            hops: 0,
            cost: 0.0,
            generated: false,
        }
    }

    fn with_peer(mut self, address: impl Address) -> Self {
        self.peer.address = Ip::of(address);
        self
    }
}

impl<A: Address> From<&Action<A>> for Output {
    fn from(action: &Action<A>) -> Self {
        match *action {
            Action::Send {
                interface,
                to: address,
                ..
            } => Self {
                peer: Neighbor { interface, address }.into(),
                ..Self::new(OutputKind::Send, "")
            },
            Action::Forward { packet, next_hop } => Self {
                packet,
                peer: next_hop.into(),
                ..Self::new(OutputKind::Forward, "")
            },
            Action::Drop { packet, reason } => Self {
                packet,
                ..Self::new(OutputKind::Drop, reason.name())
            },
            Action::Report(event) => event.into(),
            Action::Recall { neighbor } => Self {
                peer: neighbor.into(),
                ..Self::new(OutputKind::Recall, "")
            },
        }
    }
}

impl<A: Address> From<Event<A>> for Output {
    fn from(event: Event<A>) -> Self {
        match event {
            Event::MessageSent {
                kind,
                originator,
                destination,
                to,
                generated,
            } => Self {
                originator: Ip::of(originator),
                destination: Ip::of(destination),
                generated,
                ..Self::new(OutputKind::MessageSent, kind.name()).with_peer(to)
            },
            Event::MessageReceived {
                kind,
                originator,
                destination,
                from,
            } => Self {
                originator: Ip::of(originator),
                destination: Ip::of(destination),
                ..Self::new(OutputKind::MessageReceived, kind.name()).with_peer(from)
            },
            Event::ControlDropped { from, reason } => {
                Self::new(OutputKind::ControlDropped, reason.name()).with_peer(from)
            }
            Event::JitterDrawn { originator, delay } => Self {
                originator: Ip::of(originator),
                nanos: nanos(delay),
                ..Self::new(OutputKind::JitterDrawn, "")
            },
            Event::Discovery {
                stage,
                destination,
                elapsed,
                hops,
                cost,
            } => Self {
                destination: Ip::of(destination),
                nanos: nanos(elapsed),
                hops,
                cost,
                ..Self::new(OutputKind::Discovery, stage.name())
            },
            Event::Route {
                change,
                destination,
                next_hop,
                hops,
                cost,
            } => Self {
                destination: Ip::of(destination),
                peer: next_hop.into(),
                hops,
                cost,
                ..Self::new(OutputKind::Route, change.name())
            },
        }
    }
}
