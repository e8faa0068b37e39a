//! A router's own interfaces.

use super::InterfaceId;
use super::address::Address;
use super::generic::{Flow, Interface, Neighbor};
use derive_where::derive_where;
use smallvec::SmallVec;
use std::net::Ipv4Addr;

/// The interfaces that are up and have an address, in order of their numbers.
#[derive(Debug)]
#[derive_where(Default)]
pub(crate) struct Interfaces<A: Address = Ipv4Addr> {
    list: Vec<(InterfaceId, Interface<A>)>,
    /// Their addresses again, inside the agent's own memory: every packet is checked against them.
    addresses: SmallVec<[(InterfaceId, A); 2]>,
}

impl<A: Address> Interfaces<A> {
    /// Stores the new state. Returns whether what was learned through the interface is now void,
    /// because it went down or its neighbours know it by an address that it has lost.
    pub(crate) fn update(&mut self, id: InterfaceId, interface: Option<Interface<A>>) -> bool {
        let before = self.address(id);
        self.list.retain(|(other, _)| *other != id);
        if let Some(interface) = interface.filter(|i| !i.addresses.is_empty()) {
            let at = self.list.partition_point(|(other, _)| *other < id);
            self.list.insert(at, (id, interface));
        }
        let each = |(id, interface): &(InterfaceId, Interface<A>)| {
            Vec::from_iter(interface.addresses.iter().map(|address| (*id, *address)))
        };
        self.addresses = self.list.iter().flat_map(each).collect();
        before.is_some() && before != self.address(id)
    }

    pub(crate) fn get(&self, id: InterfaceId) -> Option<&Interface<A>> {
        self.list
            .iter()
            .find(|(other, _)| *other == id)
            .map(|e| &e.1)
    }

    /// The address that control packets leave `id` from.
    pub(crate) fn address(&self, id: InterfaceId) -> Option<A> {
        self.addresses
            .iter()
            .find(|own| own.0 == id)
            .map(|own| own.1)
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = InterfaceId> {
        self.list.iter().map(|(id, _)| *id)
    }

    pub(crate) fn addresses(&self) -> impl Iterator<Item = A> {
        self.addresses.iter().map(|own| own.1)
    }

    /// Whether a packet from `from` is another router's, on an interface that is up.
    pub(crate) fn listens_to(&self, from: Neighbor<A>) -> bool {
        self.address(from.interface).is_some() && !self.owns(from.address)
    }

    pub(crate) fn owns(&self, address: A) -> bool {
        self.addresses().any(|own| own == address)
    }

    /// Whether what came in by `arrived_on` may be relayed. Only a known interface can forbid it.
    pub(crate) fn forwards(&self, arrived_on: Option<InterfaceId>) -> bool {
        let interface = arrived_on.and_then(|id| self.get(id));
        interface.is_none_or(|interface| interface.forwarding)
    }

    /// Whether an interface that `flow` may leave by is up.
    pub(crate) fn has_way_out(&self, flow: Flow<A>) -> bool {
        self.ids()
            .any(|id| flow.bound_to.is_none_or(|bound| bound == id))
    }

    /// The largest UDP payload that leaves `id` unfragmented.
    pub(crate) fn payload_limit(&self, id: InterfaceId) -> usize {
        let mtu = self.get(id).map_or(0, |interface| interface.mtu);
        usize::from(mtu).saturating_sub(A::IP_AND_UDP_HEADERS)
    }
}
