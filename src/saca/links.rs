//! Neighbours, and broken links by timeout and by the MAC's reports (algorithm 3).

use super::message::{Claim, Item};
use super::router::Saca;
use super::sequence::Sequence;
use crate::agent::{LinkEvent, Neighbor};
use crate::time::Time;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Link {
    pub(super) expires: Time,
    /// Frames in a row that the MAC gave up.
    failures: u32,
    /// The MAC broke the link when this was our number, and nothing shows yet that we are heard.
    doubted_since: Option<Sequence>,
}

impl Saca {
    /// Notes an advertisement. Returns whether the link is in doubt, or `None` if there is no room.
    pub(super) fn hear_neighbor(
        &mut self,
        now: Time,
        from: Neighbor,
        items: &[Item],
    ) -> Option<bool> {
        let expires = now + self.config.neighbor_hold();
        self.check_by(expires);
        let link = match self.links.len() < self.config.capacity() {
            true => self.links.entry(from).or_default(),
            false => self.links.get_mut(&from)?,
        };
        link.expires = expires;
        link.doubted_since.take_if(|since| {
            items.iter().any(|&(address, claim)| {
                matches!(claim, Claim::Reachable(sequence, distance)
                    if distance.hops == 1 && sequence.lead_over(*since) > 0)
                    && self.interfaces.owns(address)
            })
        });
        Some(link.doubted_since.is_some())
    }

    pub(super) fn note_link_event(&mut self, now: Time, neighbor: Neighbor, event: LinkEvent) {
        let Some(link) = self.links.get_mut(&neighbor) else {
            return;
        };
        // Broadcasts are not retried, so a neighbour that shows other signs of life is kept.
        let expires = link.expires.max(now + self.config.neighbor_hold());
        match event {
            LinkEvent::Acknowledged => {
                *link = Link {
                    expires,
                    ..Link::default()
                };
                self.pacer.acknowledged(now, neighbor);
            }
            LinkEvent::Overheard => link.expires = expires,
            LinkEvent::Failed(_) => {
                link.failures += 1;
                if link.failures >= self.config.link_failure_threshold {
                    (link.failures, link.doubted_since) = (0, Some(self.sequence));
                    self.break_routes(now, |next_hop| next_hop == neighbor);
                }
            }
            LinkEvent::Gone => self.lose_neighbors(now, |other| other == neighbor),
            LinkEvent::AttemptFailed | LinkEvent::Congested | LinkEvent::AcknowledgedLate => {}
        }
    }

    pub(super) fn expire_neighbors(&mut self, now: Time) {
        let silent = self.links.iter().filter(|(_, link)| link.expires <= now);
        let silent: Vec<_> = silent.map(|(&neighbor, _)| neighbor).collect();
        if !silent.is_empty() {
            self.lose_neighbors(now, |neighbor| silent.binary_search(&neighbor).is_ok());
        }
    }

    pub(super) fn lose_neighbors(&mut self, now: Time, lost: impl Fn(Neighbor) -> bool) {
        self.links.retain(|&neighbor, _| !lost(neighbor));
        self.break_routes(now, lost);
    }

    fn break_routes(&mut self, now: Time, lost: impl Fn(Neighbor) -> bool) {
        for destination in self.table.keys().copied().collect::<Vec<_>>() {
            self.update(now, destination, |entry, config| {
                entry.withdraw(now, &lost, config);
            });
        }
    }
}
