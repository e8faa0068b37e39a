//! Times, addresses and flows, to and from the form in which they cross the bridge.

use super::ffi::{self, Ip};
use crate::address::Address;
use crate::agent::generic::{Flow, Neighbor};
use crate::time::Time;
use std::net::IpAddr;

pub(super) const NO_INTERFACE: u32 = u32::MAX;

pub(super) fn at(now: u64) -> Time {
    Time::from_nanos(now)
}

impl Ip {
    pub(super) fn from_bits(bits: u128) -> Self {
        let (high, low) = ((bits >> 64) as u64, bits as u64);
        Self { high, low }
    }

    pub(super) fn bits(self) -> u128 {
        u128::from(self.high) << 64 | u128::from(self.low)
    }

    pub(super) fn of(address: impl Address) -> Self {
        Self::from_bits(match address.into() {
            IpAddr::V4(address) => address.to_bits().into(),
            IpAddr::V6(address) => address.to_bits(),
        })
    }

    pub(super) fn get<A: Address>(self) -> A {
        A::from_slice(&self.bits().to_be_bytes()[16 - A::LENGTH..]).expect("the length is A's own")
    }
}

impl<A: Address> From<ffi::Neighbor> for Neighbor<A> {
    fn from(ffi::Neighbor { interface, address }: ffi::Neighbor) -> Self {
        let address = address.get();
        Self { interface, address }
    }
}

impl<A: Address> From<Neighbor<A>> for ffi::Neighbor {
    fn from(Neighbor { interface, address }: Neighbor<A>) -> Self {
        let address = Ip::of(address);
        Self { interface, address }
    }
}

impl<A: Address> From<&ffi::Flow> for Flow<A> {
    fn from(flow: &ffi::Flow) -> Self {
        let known = |id| (id != NO_INTERFACE).then_some(id);
        Self {
            source: flow.source.get(),
            destination: flow.destination.get(),
            bound_to: known(flow.bound_to),
            arrived_on: known(flow.arrived_on),
            continues: flow.continues,
            from_outside: flow.from_outside,
        }
    }
}
