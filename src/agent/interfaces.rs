//! A router's own interfaces.

use super::{Flow, Interface, InterfaceId};
use std::net::Ipv4Addr;

const IP_AND_UDP_HEADERS: usize = 28;

/// The interfaces that are up and have an address, in order of their numbers.
#[derive(Debug, Default)]
pub(crate) struct Interfaces(Vec<(InterfaceId, Interface)>);

impl Interfaces {
    /// Stores the new state. Returns whether what was learned through the interface is now void,
    /// because it went down or its neighbours know it by an address that it has lost.
    pub(crate) fn update(&mut self, id: InterfaceId, interface: Option<Interface>) -> bool {
        let before = self.address(id);
        self.0.retain(|(other, _)| *other != id);
        if let Some(interface) = interface.filter(|i| !i.addresses.is_empty()) {
            let at = self.0.partition_point(|(other, _)| *other < id);
            self.0.insert(at, (id, interface));
        }
        before.is_some() && before != self.address(id)
    }

    pub(crate) fn get(&self, id: InterfaceId) -> Option<&Interface> {
        self.0.iter().find(|(other, _)| *other == id).map(|e| &e.1)
    }

    /// The address that control packets leave `id` from.
    pub(crate) fn address(&self, id: InterfaceId) -> Option<Ipv4Addr> {
        self.get(id)?.addresses.first().copied()
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = InterfaceId> {
        self.0.iter().map(|(id, _)| *id)
    }

    pub(crate) fn addresses(&self) -> impl Iterator<Item = Ipv4Addr> {
        (self.0.iter()).flat_map(|(_, interface)| interface.addresses.iter().copied())
    }

    pub(crate) fn owns(&self, address: Ipv4Addr) -> bool {
        self.addresses().any(|own| own == address)
    }

    /// Whether what came in by `arrived_on` may be relayed. Only a known interface can forbid it.
    pub(crate) fn forwards(&self, arrived_on: Option<InterfaceId>) -> bool {
        let interface = arrived_on.and_then(|id| self.get(id));
        interface.is_none_or(|interface| interface.forwarding)
    }

    /// Whether an interface that `flow` may leave by is up.
    pub(crate) fn has_way_out(&self, flow: Flow) -> bool {
        self.ids()
            .any(|id| flow.bound_to.is_none_or(|bound| bound == id))
    }

    /// The largest UDP payload that leaves `id` unfragmented.
    pub(crate) fn payload_limit(&self, id: InterfaceId) -> usize {
        let mtu = self.get(id).map_or(0, |interface| interface.mtu);
        usize::from(mtu).saturating_sub(IP_AND_UDP_HEADERS)
    }
}
