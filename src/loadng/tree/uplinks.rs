//! The routes up a tree: one to each root, and one to each network behind any root.
//!
//! A parent is taken from a message that has just come the whole way from the root, or else is a
//! spare that was nearer to the root than this router has ever been under that sequence number.
//! Neither can lie below this router, so no loop forms.

use super::HOLD;
use super::wire::octets_of;
use crate::address::Address;
use crate::agent::generic::{Neighbor, Route};
use crate::agent::{Networks, Table};
use crate::loadng::routes::{Distance, Path};
use crate::loadng::sequence::Sequence;
use crate::time::{Duration, Time};
use derive_where::derive_where;
use ipnet::IpNet;

pub(super) const MOST_UPLINKS: usize = 256;
const MOST_PARENTS: usize = 5;

#[derive(Clone, Copy, Debug)]
pub(in crate::loadng) struct Parent<A: Address> {
    pub(in crate::loadng) path: Path<A>,
    /// Its own distance from the root.
    pub(in crate::loadng) distance: Distance,
}

/// The way to a root that a message brings.
#[derive(Clone, Copy, Debug)]
pub(super) struct Offer<A: Address> {
    pub(super) root: A,
    pub(super) sequence: Sequence,
    pub(super) parent: Parent<A>,
    /// What was learned of another root since this time is as fresh as the offer.
    pub(super) since: Time,
    /// Somebody has asked for it, so an older route to another root may be dead unnoticed.
    pub(super) is_answer: bool,
}

#[derive(Clone, Copy, Debug)]
struct Label {
    sequence: Sequence,
    /// The least that this router has had under that number.
    distance: Distance,
    learned: Time,
}

/// How an offer stands to the route that is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Standing {
    Newer,
    Nearer,
    /// Of the same flood, and no nearer.
    Spare,
    Worse,
}

#[derive(Debug)]
pub(super) struct Uplink<A: Address> {
    pub(super) network: IpNet,
    left_out: Vec<IpNet>,
    pub(super) root: A,
    label: Option<Label>,
    /// The first is in use.
    parents: Vec<Parent<A>>,
    expires: Time,
}

impl<A: Address> Uplink<A> {
    pub(super) fn covers(&self, address: A) -> bool {
        let holds = |network: &IpNet| network.contains(&address.into());
        holds(&self.network) && !self.left_out.iter().any(holds)
    }

    /// The root's address, or the network's first.
    pub(super) fn address(&self) -> A {
        A::from_slice(&octets_of(self.network.addr())).unwrap_or(self.root)
    }

    pub(super) fn paths(&self, now: Time) -> impl Iterator<Item = Path<A>> {
        (self.parents.iter().map(|parent| parent.path)).filter(move |_| now < self.expires)
    }

    pub(super) fn path(&self, now: Time) -> Option<Path<A>> {
        self.paths(now).next()
    }

    pub(super) fn is_older_than(&self, now: Time, age: Duration) -> bool {
        self.label.is_some_and(|label| now - label.learned > age)
    }

    /// A number is remembered for `memory`, so that a root that restarts is believed again.
    pub(super) fn judge(&self, now: Time, offer: Offer<A>, memory: Duration) -> Standing {
        let Some(label) = self.label else {
            return Standing::Newer;
        };
        let is_nearer = offer.parent.path.distance.beats(label.distance);
        if offer.root != self.root {
            let is_doubtful = offer.is_answer || self.path(now).is_none();
            return match is_nearer || is_doubtful && label.learned < offer.since {
                true => Standing::Newer,
                false => Standing::Worse,
            };
        }
        if now - label.learned >= memory || offer.sequence.is_newer_than(label.sequence) {
            Standing::Newer
        } else if offer.sequence != label.sequence {
            Standing::Worse
        } else if is_nearer {
            Standing::Nearer
        } else {
            Standing::Spare
        }
    }

    pub(super) fn take(&mut self, now: Time, offer: Offer<A>, standing: Standing) {
        let Offer { parent, .. } = offer;
        match standing {
            Standing::Worse => return,
            Standing::Newer => self.parents.clear(),
            _ => (self.parents).retain(|other| other.path.next_hop != parent.path.next_hop),
        }
        if standing != Standing::Spare {
            (self.root, self.expires) = (offer.root, now + HOLD);
            self.label = Some(Label {
                sequence: offer.sequence,
                distance: parent.path.distance,
                learned: now,
            });
        }
        let is_ahead = |other: &Parent<A>| !parent.path.distance.beats(other.path.distance);
        let place = self.parents.partition_point(is_ahead);
        self.parents.insert(place, parent);
        let least = self
            .label
            .map_or(parent.path.distance, |label| label.distance);
        self.parents
            .retain(|other| !other.distance.costs_at_least(least));
        self.parents.truncate(MOST_PARENTS);
    }

    pub(super) fn lose(&mut self, lost: impl Fn(Neighbor<A>) -> bool) {
        self.parents.retain(|parent| !lost(parent.path.next_hop));
    }
}

#[derive(Debug)]
#[derive_where(Default)]
pub(in crate::loadng) struct Uplinks<A: Address>(pub(super) Vec<Uplink<A>>);

impl<A: Address> Uplinks<A> {
    pub(super) fn table(&self) -> Table {
        Table::new("tree-routes", self.0.len(), MOST_UPLINKS)
    }

    /// The place of the longest prefix that holds `address`.
    #[inline]
    pub(super) fn place_of(&self, address: A) -> Option<usize> {
        self.0.iter().position(|uplink| uplink.covers(address))
    }

    #[inline]
    pub(super) fn find(&self, address: A) -> Option<&Uplink<A>> {
        self.0.iter().find(|uplink| uplink.covers(address))
    }

    pub(in crate::loadng) fn covers(&self, address: A) -> bool {
        self.find(address).is_some()
    }

    pub(in crate::loadng) fn is_behind_root(&self, address: A) -> bool {
        self.find(address)
            .is_some_and(|uplink| uplink.root != address)
    }

    #[inline]
    pub(in crate::loadng) fn get(&self, now: Time, destination: A) -> Option<Path<A>> {
        self.find(destination)?.path(now)
    }

    #[inline]
    pub(in crate::loadng) fn renew(&mut self, now: Time, destination: A) -> Option<Path<A>> {
        let uplink = self
            .0
            .iter_mut()
            .find(|uplink| uplink.covers(destination))?;
        let path = uplink.path(now)?;
        uplink.expires = now + HOLD;
        Some(path)
    }

    /// Makes an entry for a root and each of its networks.
    pub(super) fn note(&mut self, root: A, networks: &Networks) {
        let own = IpNet::from(root.into());
        for &network in [own].iter().chain(&networks.included) {
            let left_out = match network == own {
                true => Vec::new(),
                false => networks.excluded.clone(),
            };
            let is_full = self.0.len() >= MOST_UPLINKS;
            match self.0.iter_mut().find(|uplink| uplink.network == network) {
                Some(uplink) if uplink.root == root => uplink.left_out = left_out,
                None if !is_full => self.0.push(Uplink {
                    network,
                    left_out,
                    root,
                    label: None,
                    parents: Vec::new(),
                    expires: Time::ZERO,
                }),
                _ => {}
            }
        }
        (self.0).sort_by_key(|uplink| std::cmp::Reverse(uplink.network.prefix_len()));
    }

    pub(in crate::loadng) fn rows(&self, now: Time) -> impl Iterator<Item = Route<A>> {
        self.0.iter().filter_map(move |uplink| {
            let path = uplink.path(now)?;
            Some(Route {
                destination: uplink.address(),
                next_hop: path.next_hop,
                hops: path.distance.hops,
                cost: path.distance.cost(),
                sequence: uplink.label.map(|label| label.sequence.0.into()),
                usable: true,
                expires: uplink.expires,
            })
        })
    }
}
