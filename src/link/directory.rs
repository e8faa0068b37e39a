//! The IP address of each device that was heard on one link.

use super::LinkAddress;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// Beyond this many devices the oldest is forgotten, and left to the IP stack until it is heard again.
const CAPACITY: usize = 4096;

/// IP addresses are whole numbers here, whatever their family.
#[derive(Debug, Default)]
pub(crate) struct Directory {
    /// The device that last took each address.
    links: FxHashMap<u128, LinkAddress>,
    addresses: FxHashMap<LinkAddress, u128>,
    by_age: VecDeque<LinkAddress>,
}

impl Directory {
    pub(crate) fn is_empty(&self) -> bool {
        self.links.is_empty()
    }

    pub(crate) fn link_of(&self, address: u128) -> Option<&LinkAddress> {
        self.links.get(&address)
    }

    pub(crate) fn address_of(&self, link: &LinkAddress) -> Option<u128> {
        self.addresses.get(link).copied()
    }

    /// Returns the address that `link` has given up, unless another device has taken that over.
    pub(crate) fn learn(&mut self, address: u128, link: LinkAddress) -> Option<u128> {
        if !self.addresses.contains_key(&link) {
            self.by_age.push_back(link);
        }
        let given_up = self.forget(link).filter(|&before| before != address);
        self.links.insert(address, link);
        self.addresses.insert(link, address);
        if self.by_age.len() > CAPACITY {
            self.by_age
                .pop_front()
                .and_then(|oldest| self.forget(oldest));
        }
        given_up
    }

    fn forget(&mut self, link: LinkAddress) -> Option<u128> {
        let address = self.addresses.remove(&link)?;
        let is_holder = self.link_of(address) == Some(&link);
        is_holder
            .then(|| self.links.remove(&address))
            .and(Some(address))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn link(number: usize) -> LinkAddress {
        let mut link = LinkAddress::default();
        link[2..4].copy_from_slice(&(number as u16).to_be_bytes());
        link
    }

    #[test]
    fn a_full_directory_forgets_only_the_oldest() {
        let mut directory = Directory::default();
        (0..=CAPACITY).for_each(|n| _ = directory.learn(n as u128, link(n)));
        assert_eq!(
            (directory.link_of(0), directory.address_of(&link(0))),
            (None, None)
        );
        assert_eq!(directory.link_of(1), Some(&link(1)));
        assert_eq!(directory.link_of(CAPACITY as u128), Some(&link(CAPACITY)));
    }

    #[test]
    fn an_address_is_given_up_only_by_the_device_that_holds_it() {
        let mut directory = Directory::default();
        assert_eq!(directory.learn(1, link(1)), None);
        assert_eq!(directory.learn(2, link(1)), Some(1));
        assert_eq!(directory.learn(2, link(2)), None);
        assert_eq!(directory.learn(3, link(1)), None);
        assert_eq!(directory.link_of(2), Some(&link(2)));
    }
}
