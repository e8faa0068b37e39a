//! Making advertisements (algorithm 1), with the lazy route queries that ride on them.

use super::message::{Claim, Distance, Heading, Item, Micros};
use super::router::Saca;
use crate::agent::{Action, Event, InterfaceId};
use crate::rfc5444::ALL_ROUTERS;
use crate::time::Time;
use std::net::Ipv4Addr;

impl Saca {
    pub(super) fn advertise(&mut self, now: Time) {
        let periodic = self.cadence.take_turn(now, &self.config, &mut self.rng);
        if periodic {
            self.sequence = self.sequence.renewed();
        }
        // An upgrade takes no new number: that would be news to every other router, whose own
        // advertisements would be upgraded in turn, without end.
        let due = self.table.values().filter(|entry| entry.due).count();
        let full = periodic || (due > 0 && 3 * due >= 2 * self.table.len());
        self.mark_queries();
        for id in self.interfaces.ids().collect::<Vec<_>>() {
            if let Some(originator) = self.interfaces.address(id) {
                let heading = Heading {
                    full,
                    originator,
                    sequence: self.sequence,
                    delay: Micros::new(self.delay()),
                };
                self.transmit(id, heading, &self.items(id, originator, full));
            }
        }
        (self.table.values_mut()).for_each(|entry| entry.mark_advertised(full));
    }

    /// Every advertisement repeats the broken routes that data waits for.
    fn mark_queries(&mut self) {
        for waiting in self.buffer.heads() {
            let entry = self.table.get_mut(&waiting.flow.destination);
            if let Some(entry) = entry.filter(|entry| entry.path.is_none()) {
                entry.due = true;
            }
        }
    }

    fn items(&self, id: InterfaceId, originator: Ipv4Addr, full: bool) -> Vec<Item> {
        // The least delay there is, so that each address is reached on its own link if it can be.
        let alias = Distance {
            delay: Micros(1),
            hops: 0,
        };
        let mut items: Vec<_> = (self.interfaces.addresses())
            .filter(|address| *address != originator)
            .map(|address| (address, Claim::Reachable(self.sequence, alias)))
            .collect();
        let relays = self.interfaces.forwards(Some(id));
        for (&destination, entry) in &self.table {
            let claim = match entry.path {
                Some(_) if relays => (full || entry.due).then(|| entry.claim()),
                Some(_) => {
                    (entry.refused).then(|| Claim::Unreachable(Some(entry.sequence.broken())))
                }
                None => (entry.due || entry.refused).then(|| entry.claim()),
            };
            items.extend(claim.map(|claim| (destination, claim)));
        }
        let sought = self.buffer.heads().map(|waiting| waiting.flow.destination);
        let unknown = sought.filter(|destination| !self.table.contains_key(destination));
        items.extend(unknown.map(|destination| (destination, Claim::Unreachable(None))));
        items
    }

    fn transmit(&mut self, interface: InterfaceId, heading: Heading, mut items: &[Item]) {
        let limit = self.interfaces.payload_limit(interface);
        loop {
            self.report(Event::MessageSent {
                kind: heading.kind(),
                originator: heading.originator,
                destination: ALL_ROUTERS,
                to: ALL_ROUTERS,
                generated: true,
            });
            let bytes = heading.pack(&mut items, |router| self.networks_of(router), limit);
            self.actions.push_back(Action::Send {
                interface,
                to: ALL_ROUTERS,
                bytes,
            });
            if items.is_empty() {
                return;
            }
        }
    }
}
