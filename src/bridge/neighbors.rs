//! Pairing neighbours with their link addresses, and passing on what the MAC says of those.

use super::ffi::{self, Ip, Link};
use super::router::{AnyAgent, Router, each_agent};
use super::values::at;
use crate::address::Address;
use crate::agent::generic::{LinkEvent, Undelivered};
use crate::agent::{Agent, DropReason, Fate};
use crate::link::Directory;

fn tell<A: Address>(
    agent: &mut impl Agent<A>,
    now: u64,
    neighbor: ffi::Neighbor,
    event: LinkEvent<A>,
) {
    agent.handle_link_event(at(now), neighbor.into(), event.into());
}

fn event_of<A: Address>(event: ffi::LinkEvent) -> LinkEvent<A> {
    match event {
        ffi::LinkEvent::Acknowledged => LinkEvent::Acknowledged,
        ffi::LinkEvent::AttemptFailed => LinkEvent::AttemptFailed,
        ffi::LinkEvent::Failed => LinkEvent::Failed(None),
        ffi::LinkEvent::Overheard => LinkEvent::Overheard,
        ffi::LinkEvent::AcknowledgedLate => LinkEvent::AcknowledgedLate,
        _ => LinkEvent::Congested,
    }
}

impl Router {
    pub(super) fn directory(&self, interface: u32) -> Option<&Directory> {
        let found = self.directories.iter().find(|(id, _)| *id == interface);
        found.map(|(_, directory)| directory)
    }

    pub(super) fn admit(
        &mut self,
        now: u64,
        from: ffi::Neighbor,
        link: &Link,
        is_one_hop: bool,
        bytes: &[u8],
    ) -> bool {
        let (interface, address) = (from.interface, from.address.bits());
        let Some((_, directory)) = (self.directories.iter_mut()).find(|(id, _)| *id == interface)
        else {
            return false;
        };
        if directory.link_of(address) == Some(&link.bytes) {
            return true;
        }
        // A datagram that was routed here must not pass for its last relay under a new address.
        if !is_one_hop && (directory.address_of(&link.bytes)).is_some_and(|known| known != address)
        {
            return false;
        }
        let is_believed = match &mut self.agent {
            AnyAgent::Loadng(agent) => agent.believes(at(now), from.into(), bytes),
            AnyAgent::Loadng6(agent) => agent.believes(at(now), from.into(), bytes),
            AnyAgent::Saca(_) => true,
        };
        if is_believed && let Some(given_up) = directory.learn(address, link.bytes) {
            let address = Ip::from_bits(given_up);
            let gone = ffi::Neighbor { interface, address };
            each_agent!(&mut self.agent, agent => tell(agent, now, gone, LinkEvent::Gone));
        }
        true
    }

    pub(super) fn find_link(&self, neighbor: ffi::Neighbor, link: &mut Link) -> bool {
        let directory = self.directory(neighbor.interface);
        let found = directory.and_then(|directory| directory.link_of(neighbor.address.bits()));
        found.map(|bytes| link.bytes = *bytes).is_some()
    }

    pub(super) fn has_heard_on(&self, interface: u32) -> bool {
        self.directory(interface).is_some_and(|d| !d.is_empty())
    }

    fn neighbor_at(&self, interface: u32, link: &Link) -> Option<ffi::Neighbor> {
        let address = Ip::from_bits(self.directory(interface)?.address_of(&link.bytes)?);
        Some(ffi::Neighbor { interface, address })
    }

    pub(super) fn link_event(
        &mut self,
        now: u64,
        interface: u32,
        link: &Link,
        event: ffi::LinkEvent,
    ) {
        if let Some(neighbor) = self.neighbor_at(interface, link) {
            each_agent!(&mut self.agent, agent => tell(agent, now, neighbor, event_of(event)));
        }
    }

    pub(super) fn data_lost(
        &mut self,
        now: u64,
        interface: u32,
        link: &Link,
        event: ffi::LinkEvent,
        lost: &ffi::Undelivered,
    ) -> ffi::Ruling {
        // A frame counts against its link once, however many packets it holds.
        let is_local = event != ffi::LinkEvent::Failed;
        let fate = self.neighbor_at(interface, link).map(|neighbor| {
            each_agent!(&mut self.agent, agent => {
                let mut packet = Undelivered::new(lost.packet, lost.identity, (&lost.flow).into());
                packet.is_local = is_local;
                agent.handle_undelivered(at(now), neighbor.into(), packet)
            })
        });
        let reason = match fate {
            Some(Fate::Lost) if event == ffi::LinkEvent::Congested => {
                self.count_drop(DropReason::MacQueue)
            }
            Some(Fate::Lost) => self.count_drop(DropReason::LinkFailure),
            _ => "",
        };
        let is_kept = fate == Some(Fate::Kept);
        ffi::Ruling { is_kept, reason }
    }
}
