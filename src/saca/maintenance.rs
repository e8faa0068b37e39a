//! Acting on advertisements (algorithm 2), and following up each change to the table.

use super::config::{Config, Metric};
use super::entry::{Entry, Offer, Path};
use super::message::{Attachment, Claim, Distance, Heading, Item, Micros};
use super::router::Saca;
use super::sequence::Sequence;
use crate::agent::{DropReason, Event, Neighbor, RouteChange};
use crate::time::Time;
use std::net::Ipv4Addr;

/// What a link that may be one-way adds to a route. It dwarfs what relays advertise under either
/// metric, so that such a link is the last resort under both.
const DOUBT: Micros = Micros(8_000_000);

impl Saca {
    pub(super) fn receive(
        &mut self,
        now: Time,
        from: Neighbor,
        heading: Heading,
        items: &[Item],
        attached: &[Attachment],
    ) {
        let Some(doubtful) = self.hear_neighbor(now, from, items) else {
            return self.discard(from, DropReason::TableFull);
        };
        let penalty = match doubtful {
            true => DOUBT,
            false => Micros(0),
        };
        let sender = Claim::Reachable(heading.sequence, Distance::default());
        let mut table_full = false;
        for &(destination, claim) in [(heading.originator, sender)].iter().chain(items) {
            if self.interfaces.owns(destination) {
                self.hear_of_self(now, claim);
                continue;
            }
            match claim {
                Claim::Reachable(sequence, Distance { delay, hops }) => {
                    // The sender is no intermediate node on the way to its own addresses.
                    let relay = if hops == 0 { Micros(0) } else { heading.delay };
                    let delay = delay.plus(relay).plus(penalty);
                    let Some(hops) = hops.checked_add(1) else {
                        continue;
                    };
                    let path = Path {
                        next_hop: from,
                        distance: Distance { delay, hops },
                    };
                    table_full |= !self.offer(now, destination, Offer { sequence, path }, doubtful);
                }
                Claim::Unreachable(broken) => self.update(now, destination, |entry, config| {
                    entry.hear_unreachable(now, from, broken, config);
                }),
            }
        }
        self.hear_networks(now, &[(heading.originator, sender)], attached);
        self.hear_networks(now, items, attached);
        if table_full {
            self.discard(from, DropReason::TableFull);
        }
    }

    /// Returns whether the table had room.
    fn offer(&mut self, now: Time, destination: Ipv4Addr, offer: Offer, doubtful: bool) -> bool {
        if !self.table.contains_key(&destination) {
            if self.table.len() >= self.config.capacity() {
                return false;
            }
            let entry = Entry::before(offer.sequence, now + self.config.memory());
            self.table.insert(destination, entry);
        }
        self.update(now, destination, |entry, config| {
            entry.consider(now, offer, doubtful, config);
        });
        true
    }

    /// Only a number that has overtaken ours calls for a new one. For a neighbour that has merely
    /// missed this router, the heading of any advertisement is enough.
    fn hear_of_self(&mut self, now: Time, claim: Claim) {
        let (sequence, direct) = match claim {
            Claim::Reachable(sequence, distance) => (Some(sequence), distance.hops <= 1),
            Claim::Unreachable(broken) => (broken, false),
        };
        if let Some(ahead) = sequence.filter(|s| s.lead_over(self.sequence) > 0) {
            self.sequence = Sequence(ahead.0 & !1);
            self.cadence.request_full(now, &mut self.rng);
        } else if !direct {
            self.cadence.trigger(now, &mut self.rng);
        }
    }

    /// Applies `change` to an entry, if there is one, and does all that follows from it.
    pub(super) fn update(
        &mut self,
        now: Time,
        destination: Ipv4Addr,
        change: impl FnOnce(&mut Entry, &Config),
    ) {
        let Some(entry) = self.table.get_mut(&destination) else {
            return;
        };
        let before = entry.path;
        change(entry, &self.config);
        if entry.has_news() {
            self.cadence.trigger(now, &mut self.rng);
        }
        let (after, deadline) = (entry.path, entry.deadline());
        self.check_by(deadline);
        let (change, path) = match (before, after) {
            (None, Some(path)) => (RouteChange::Added, path),
            (Some(path), None) => (RouteChange::Removed, path),
            (Some(old), Some(path)) if old != path => (RouteChange::Changed, path),
            _ => return,
        };
        match after {
            Some(path) => self.next_hops.insert(destination, path.next_hop),
            None => self.next_hops.remove(&destination),
        };
        self.report(Event::Route {
            change,
            destination,
            next_hop: path.next_hop,
            hops: path.distance.hops,
            cost: self.cost(path.distance),
        });
        if change == RouteChange::Added {
            self.release(now, destination);
        }
    }

    /// Hops, or the intermediate delay in seconds.
    pub(super) fn cost(&self, distance: Distance) -> f64 {
        match self.config.metric {
            Metric::Delay | Metric::Load => f64::from(distance.delay.0) / 1e6,
            Metric::Hops => distance.hops.into(),
        }
    }

    /// Does what has fallen due in the table, and finds the next time that something will.
    pub(super) fn age_table(&mut self, now: Time) {
        let due = (self.table.iter()).filter(|(_, entry)| entry.deadline() <= now);
        for destination in due.map(|(&address, _)| address).collect::<Vec<_>>() {
            self.update(now, destination, |entry, config| entry.advance(now, config));
        }
        self.table.retain(|_, entry| entry.expires > now);
        (self.gateways).retain(|gateway, _| self.table.contains_key(gateway));
        let entries = self.table.values().map(Entry::deadline);
        self.next_check = entries.chain(self.links.values().map(|l| l.expires)).min();
    }
}
