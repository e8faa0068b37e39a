//! The Routing Set (§7.1) and the rule for which message wins (§11.2).

use super::message::RouteMessage;
use super::sequence::Sequence;
use super::tree::{self, Uplinks};
use crate::address::Address;
use crate::agent::RouteChange;
use crate::agent::generic::{Neighbor, Route};
use crate::metric::LinkCost;
use crate::time::{Duration, Time};
use derive_where::derive_where;
use ipnet::IpNet;
use rustc_hash::FxHashMap;

/// How far away an originator is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Distance {
    /// `None` under hop count.
    pub(super) metric: Option<f32>,
    pub(super) hops: u8,
}

impl Distance {
    /// How far `message` has come.
    pub(super) fn of<A: Address>(message: &RouteMessage<A>) -> Self {
        let (metric, hops) = (message.metric, message.hop_count);
        Self { metric, hops }
    }

    /// The distance across one link, whose cost is `None` under hop count.
    pub(super) fn across(link: Option<LinkCost>) -> Self {
        let metric = link.map(|cost| cost.get() as f32);
        Self { metric, hops: 1 }
    }

    pub(super) fn beats(self, other: Self) -> bool {
        match (self.metric, other.metric) {
            (Some(ours), Some(theirs)) => (ours, self.hops) < (theirs, other.hops),
            (None, None) => self.hops < other.hops,
            (ours, _) => ours.is_some(),
        }
    }

    /// Compares hops unless both have a metric.
    pub(super) fn costs_at_least(self, other: Self) -> bool {
        match (self.metric, other.metric) {
            (Some(ours), Some(theirs)) => ours >= theirs,
            _ => self.hops >= other.hops,
        }
    }

    pub(super) fn cost(self) -> f64 {
        self.metric.map_or(self.hops.into(), f64::from)
    }
}

/// A way to some destination.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Path<A: Address> {
    pub(super) next_hop: Neighbor<A>,
    pub(super) distance: Distance,
}

/// The route that a message brings to its originator.
#[derive(Clone, Copy, Debug)]
pub(super) struct Offer<A: Address> {
    originator: A,
    stamp: Stamp<A>,
    path: Path<A>,
    /// A route from before this time, through another gateway, may be dead, and so gives way.
    asked: Time,
    /// How long it lasts at least, if the routers further on keep their routes as long.
    long_hold: Option<Duration>,
    is_in_tree: bool,
}

impl<A: Address> Offer<A> {
    pub(super) fn of(message: &RouteMessage<A>, path: Path<A>, asked: Time) -> Self {
        let stamp = Stamp {
            sequence: message.sequence,
            gateway: message.gateway,
            distance: path.distance,
        };
        Self {
            originator: message.originator,
            stamp,
            path,
            asked,
            long_hold: None,
            is_in_tree: false,
        }
    }

    pub(super) fn in_tree(self, is_in_tree: bool) -> Self {
        Self { is_in_tree, ..self }
    }

    pub(super) fn lasting(self, long_hold: Option<Duration>) -> Self {
        Self { long_hold, ..self }
    }
}

/// What decides between two messages. Each gateway to an address counts by itself, so sequence
/// numbers compare only within one gateway.
#[derive(Clone, Copy, Debug)]
struct Stamp<A: Address> {
    sequence: Sequence,
    gateway: Option<A>,
    distance: Distance,
}

/// What became of an offered route.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    /// It is in the table; the change is `None` if it only renewed the same path.
    Won(Option<RouteChange>),
    /// It is as new as the known route, but no better.
    NoBetter,
    Stale,
    TableFull,
}

/// The lifetimes and the bound of a route set.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Limits {
    pub(super) hold: Duration,
    pub(super) memory: Duration,
    pub(super) capacity: usize,
}

/// An entry outlives its route, so that a late message cannot bring back an older one and close a loop.
#[derive(Clone, Copy, Debug)]
struct Entry<A: Address> {
    path: Path<A>,
    expires: Time,
    /// `None` for a neighbour known only as a relay, which any message of its own outranks.
    best: Option<Stamp<A>>,
    /// When `best` was learned. It lapses, or a long-lived route would see the numbers wrap past.
    learned: Time,
    /// It may be held for longer than the limits say.
    is_lasting: bool,
    /// It leads down a collection tree, and lasts as long as that.
    is_in_tree: bool,
}

#[derive(Debug)]
#[derive_where(Default)]
pub(super) struct RouteSet<A: Address> {
    entries: FxHashMap<A, Entry<A>>,
    pub(super) limits: Limits,
    /// Where one of these stands, it hides the entries.
    pub(super) uplinks: Uplinks<A>,
}

impl<A: Address> RouteSet<A> {
    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn get(&self, now: Time, destination: A) -> Option<Path<A>> {
        (self.uplinks.get(now, destination)).or_else(|| self.get_entry(now, destination))
    }

    fn get_entry(&self, now: Time, destination: A) -> Option<Path<A>> {
        let entry = self.entries.get(&destination)?;
        (now < entry.expires).then_some(entry.path)
    }

    /// Whether a gateway answered for `destination`, rather than its owner.
    pub(super) fn is_attached(&self, destination: A) -> bool {
        let best = self.entries.get(&destination).and_then(|entry| entry.best);
        best.is_some_and(|best| best.gateway.is_some()) || self.uplinks.is_behind_root(destination)
    }

    pub(super) fn has_ended_lately(&self, now: Time, destination: A) -> bool {
        let ended = self.entries.get(&destination).map(|entry| entry.expires);
        ended.is_some_and(|ended| (ended..ended + self.limits.hold).contains(&now))
    }

    /// Renews a valid route, and returns it with the time since a message last set it. In a tree
    /// that is zero, as its routes seek no short cuts.
    pub(super) fn renew(
        &mut self,
        now: Time,
        destination: A,
        long_hold: Duration,
    ) -> Option<(Path<A>, Duration)> {
        if let Some(path) = self.uplinks.renew(now, destination) {
            return Some((path, Duration::ZERO));
        }
        let entry = (self.entries.get_mut(&destination)).filter(|entry| now < entry.expires)?;
        if entry.is_in_tree {
            entry.expires = now + tree::HOLD;
            return Some((entry.path, Duration::ZERO));
        }
        entry.expires = now + (self.limits.hold).max(long_hold * u32::from(entry.is_lasting));
        Some((entry.path, now - entry.learned))
    }

    pub(super) fn offer(&mut self, now: Time, offer: Offer<A>) -> Verdict {
        let new = offer.stamp;
        let entry = self.entries.get(&offer.originator);
        let remembered = entry.filter(|entry| now - entry.learned < self.limits.memory);
        if let Some((entry, known)) = remembered.and_then(|entry| Some((entry, entry.best?))) {
            let is_as_fresh = match known.gateway == new.gateway {
                true if known.sequence.is_newer_than(new.sequence) => return Verdict::Stale,
                true => known.sequence == new.sequence,
                false => now < entry.expires && entry.learned >= offer.asked,
            };
            if is_as_fresh && !new.distance.beats(known.distance) {
                return Verdict::NoBetter;
            }
        }
        let (to, path) = (offer.originator, offer.path);
        let verdict = self.store(now, to, Some(new), now, path, offer.long_hold);
        if offer.is_in_tree
            && let Some(entry) = self.entries.get_mut(&to)
        {
            (entry.is_in_tree, entry.expires) = (true, now + tree::HOLD);
        }
        verdict
    }

    /// Offers the direct link to a neighbour. It keeps any known sequence number, and yields to a
    /// cheaper route through others.
    pub(super) fn offer_link(&mut self, now: Time, link: Path<A>, long_hold: Duration) -> Verdict {
        let address = link.next_hop.address;
        let Some(&entry) = self.entries.get(&address) else {
            return self.store(now, address, None, now, link, Some(long_hold));
        };
        let detour = now < entry.expires && entry.path.next_hop != link.next_hop;
        if detour && !link.distance.beats(entry.path.distance) {
            return Verdict::NoBetter;
        }
        self.store(
            now,
            address,
            entry.best,
            entry.learned,
            link,
            Some(long_hold),
        )
    }

    fn store(
        &mut self,
        now: Time,
        destination: A,
        best: Option<Stamp<A>>,
        learned: Time,
        path: Path<A>,
        long_hold: Option<Duration>,
    ) -> Verdict {
        if self.entries.len() >= self.limits.capacity && !self.entries.contains_key(&destination) {
            return Verdict::TableFull;
        }
        // News of a neighbour must not cut short the route down to it.
        let is_in_tree = path.distance.hops == 1
            && (self.entries.get(&destination)).is_some_and(|e| e.is_in_tree && now < e.expires);
        let hold = if is_in_tree {
            Some(tree::HOLD)
        } else {
            long_hold
        };
        let entry = Entry {
            path,
            best,
            learned,
            expires: now + (self.limits.hold).max(hold.unwrap_or_default()),
            is_lasting: long_hold.is_some(),
            is_in_tree,
        };
        let before = self.entries.insert(destination, entry);
        Verdict::Won(match before.filter(|before| now < before.expires) {
            None => Some(RouteChange::Added),
            Some(before) => (before.path != path).then_some(RouteChange::Changed),
        })
    }

    /// Expires the route to `destination` if it leads through `next_hop`.
    pub(super) fn expire(
        &mut self,
        now: Time,
        destination: A,
        next_hop: Neighbor<A>,
    ) -> Option<Path<A>> {
        let path = (self.get_entry(now, destination)).filter(|path| path.next_hop == next_hop)?;
        self.entries.get_mut(&destination)?.expires = now;
        Some(path)
    }

    /// Expires every route whose next hop is `lost`, and returns them by destination.
    pub(super) fn expire_all(
        &mut self,
        now: Time,
        lost: impl Fn(Neighbor<A>) -> bool,
    ) -> Vec<(A, Path<A>)> {
        let mut expired = Vec::new();
        for (&destination, entry) in &mut self.entries {
            if now < entry.expires && lost(entry.path.next_hop) {
                entry.expires = now;
                expired.push((destination, entry.path));
            }
        }
        expired.sort_by_key(|(destination, _)| *destination);
        expired
    }

    pub(super) fn expire_within(&mut self, now: Time, network: IpNet) {
        for (&destination, entry) in &mut self.entries {
            if network.contains(&destination.into()) && self.uplinks.covers(destination) {
                entry.expires = entry.expires.min(now);
            }
        }
    }

    pub(super) fn forget_old(&mut self, now: Time) {
        let memory = self.limits.memory;
        (self.entries).retain(|_, entry| now < entry.expires || now - entry.learned < memory);
    }

    pub(super) fn rows(&self, now: Time, usable: bool) -> impl Iterator<Item = Route<A>> {
        let is_shown = move |to, expires| now < expires && self.uplinks.get(now, to).is_none();
        let valid = (self.entries.iter()).filter(move |(to, e)| is_shown(**to, e.expires));
        let rows = valid.map(move |(&destination, entry)| Route {
            destination,
            next_hop: entry.path.next_hop,
            hops: entry.path.distance.hops,
            cost: entry.path.distance.cost(),
            sequence: entry.best.map(|best| best.sequence.0.into()),
            usable,
            expires: entry.expires,
        });
        rows.chain(self.uplinks.rows(now))
    }
}
