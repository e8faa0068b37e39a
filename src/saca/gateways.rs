//! Networks behind other routers. They travel with the route to their gateway, and last as long.

use super::entry::Path;
use super::message::{Attachment, Claim, Item};
use super::router::Saca;
use crate::agent::Networks;
use crate::time::Time;
use std::cmp::Reverse;
use std::net::Ipv4Addr;

impl Saca {
    /// The route for data: to the host itself, or else to the nearest gateway with the longest prefix.
    pub(super) fn path_to(&self, destination: Ipv4Addr) -> Option<Path> {
        let path = |address| self.table.get(address)?.path;
        let offer = |(gateway, networks): (_, &Networks)| {
            Some((networks.longest_match(destination.into())?, path(gateway)?))
        };
        path(&destination).or_else(|| {
            let offers = self.gateways.iter().filter_map(offer);
            let best = offers.min_by_key(|(prefix, path)| (Reverse(*prefix), path.distance));
            best.map(|(_, path)| path)
        })
    }

    /// Takes the networks of each router in `items`, unless a newer number is known for it.
    pub(super) fn hear_networks(&mut self, now: Time, items: &[Item], attached: &[Attachment]) {
        if attached.is_empty() && self.gateways.is_empty() {
            return;
        }
        for &(router, claim) in items {
            let known = self.table.get(&router).map(|entry| entry.sequence);
            if let (Claim::Reachable(sequence, _), Some(known)) = (claim, known)
                && sequence.lead_over(known) >= 0
            {
                match attached.iter().find(|(gateway, _)| *gateway == router) {
                    Some((_, networks)) => self.gateways.insert(router, networks.clone()),
                    None => self.gateways.remove(&router),
                };
            }
        }
        for waiting in self.buffer.heads().collect::<Vec<_>>() {
            self.release(now, waiting.flow.destination);
        }
    }

    /// Other routers take the change only with a new number, which a full advertisement has.
    pub(crate) fn attach(&mut self, now: Time, networks: Networks) {
        self.config.attached_networks = networks;
        self.cadence.request_full(now, &mut self.rng);
    }

    /// The networks that go with an advertisement of `router`.
    pub(super) fn networks_of(&self, router: Ipv4Addr) -> Option<&Networks> {
        let own = Some(&self.config.attached_networks).filter(|own| !own.included.is_empty());
        match self.interfaces.owns(router) {
            true => own,
            false => self.gateways.get(&router),
        }
    }
}
