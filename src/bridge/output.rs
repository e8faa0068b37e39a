//! Actions and events in the flat form that crosses the bridge.

use super::ffi::{self, Output, OutputKind};
use crate::agent::{Action, Event, Neighbor};
use crate::time::nanos;
use std::net::Ipv4Addr;

impl From<Neighbor> for ffi::Neighbor {
    fn from(Neighbor { interface, address }: Neighbor) -> Self {
        let address = address.into();
        Self { interface, address }
    }
}

impl Output {
    pub(super) fn new(kind: OutputKind, label: &'static str) -> Self {
        Self {
            kind,
            label,
            packet: 0,
            peer: ffi::Neighbor::default(),
            originator: 0,
            destination: 0,
            nanos: 0,
            hops: 0,
            cost: 0.0,
            generated: false,
        }
    }

    fn with_peer(mut self, address: Ipv4Addr) -> Self {
        self.peer.address = address.into();
        self
    }
}

impl From<&Action> for Output {
    fn from(action: &Action) -> Self {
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
        }
    }
}

impl From<Event> for Output {
    fn from(event: Event) -> Self {
        match event {
            Event::MessageSent {
                kind,
                originator,
                destination,
                to,
                generated,
            } => Self {
                originator: originator.into(),
                destination: destination.into(),
                generated,
                ..Self::new(OutputKind::MessageSent, kind.name()).with_peer(to)
            },
            Event::MessageReceived {
                kind,
                originator,
                destination,
                from,
            } => Self {
                originator: originator.into(),
                destination: destination.into(),
                ..Self::new(OutputKind::MessageReceived, kind.name()).with_peer(from)
            },
            Event::ControlDropped { from, reason } => {
                Self::new(OutputKind::ControlDropped, reason.name()).with_peer(from)
            }
            Event::JitterDrawn { originator, delay } => Self {
                originator: originator.into(),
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
                destination: destination.into(),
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
                destination: destination.into(),
                peer: next_hop.into(),
                hops,
                cost,
                ..Self::new(OutputKind::Route, change.name())
            },
        }
    }
}
