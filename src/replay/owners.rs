//! Which node has an address.

use crate::time::{Duration, Time};
use rustc_hash::{FxHashMap, FxHashSet};
use std::net::IpAddr;

/// An address that no node has is looked for again after this long.
const PATIENCE: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Address {
    Ip(IpAddr),
    /// As ns-3's `Address::CopyAllTo` writes it.
    Link([u8; 22]),
}

#[derive(Debug, Default)]
pub(crate) struct Owners {
    /// `None` for an address that several nodes have.
    nodes: FxHashMap<Address, Option<u32>>,
    asked: FxHashSet<Address>,
    asked_until: Time,
}

impl Owners {
    pub(crate) fn forget(&mut self) {
        self.nodes.clear();
    }

    pub(crate) fn add(&mut self, address: Address, node: u32) {
        let owner = self.nodes.entry(address).or_insert(Some(node));
        owner.take_if(|owner| *owner != node);
    }

    /// Whether all addresses should be given anew, as a node may have got this one since.
    pub(crate) fn asks_for(&mut self, now: Time, address: Address) -> bool {
        if self.nodes.contains_key(&address) {
            return false;
        }
        if now >= self.asked_until {
            self.asked.clear();
            self.asked_until = now + PATIENCE;
        }
        self.asked.insert(address)
    }

    pub(super) fn of(&self, address: Address) -> Option<u32> {
        *self.nodes.get(&address)?
    }

    pub(crate) fn of_ip(&self, address: IpAddr) -> Option<u32> {
        self.of(Address::Ip(address))
    }
}
