//! The collection tree of draft-yi-loadngct-02. Section numbers in this folder are that draft's.
//!
//! A root floods a trigger, neighbours exchange HELLOs, and a second flood builds the routes to the
//! root over the links that work both ways. Each sensor then sends the root a reply, which leaves
//! the route down to it. `docs/conformance.md` lists the departures from the draft.

mod floods;
mod hello;
mod replies;
mod root;
mod uplinks;
mod upward;
mod wire;

pub(super) use uplinks::{Parent, Uplinks};
pub(super) use wire::{HELLO, Hello, NETWORKS_TLV, Phase, RELAYS_TLV};

use super::router::Loadng;
use super::tuning::Mechanism;
use crate::address::Address;
use crate::agent::generic::Neighbor;
use crate::agent::{InterfaceId, Table};
use crate::time::{Duration, MAX_DURATION, Time};
use derive_where::derive_where;
use std::collections::BTreeMap;

/// A route of a tree lasts until it breaks.
pub(super) const HOLD: Duration = MAX_DURATION;

/// Of one root. They all travel in each of its messages.
pub(super) const MOST_NETWORKS: usize = 32;

const MOST_ROOTS: usize = 64;

/// In airtimes, the least that a flood is taken to need for a hop.
const LEAST_STEP: u32 = 20;

/// In airtimes, the least time over which HELLOs are spread. A crowd of them must fit in.
const LEAST_HELLO_SPREAD: u32 = 250;

/// With the longest settings, a multiple of one would lie past the end of time.
fn after(now: Time, wait: Duration) -> Time {
    now + wait.min(MAX_DURATION)
}

/// What a sensor keeps of one root.
#[derive(Clone, Copy, Debug, Default)]
struct Membership {
    /// When the latest trigger came, and until when its build is awaited.
    triggered: Time,
    awaited_until: Time,
    /// When the root is to be sent the reply that leaves the route down.
    reply_due: Option<Time>,
}

/// All but the routes, which are in the routing set.
#[derive(Debug)]
#[derive_where(Default)]
pub(super) struct Tree<A: Address> {
    /// This router's own, if it is one.
    root: Option<root::Root<A>>,
    roots: BTreeMap<A, Membership>,
    links: hello::LinkSet<A>,
    hello_due: Option<Time>,
    /// The latest root whose flood came, and the interface that it came by.
    prefix_source: Option<(InterfaceId, A)>,
    /// When to see whether the parent that was given data for this destination has been heard since.
    parent_check: Option<(Time, Neighbor<A>, A)>,
}

impl<A: Address> Tree<A> {
    pub(super) fn is_known(&self) -> bool {
        self.root.is_some() || !self.roots.is_empty()
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        if !self.is_known() {
            return None;
        }
        let own = [
            self.root.as_ref().and_then(root::Root::deadline),
            self.hello_due,
            self.parent_check.map(|check| check.0),
        ];
        let replies = self.roots.values().map(|member| member.reply_due);
        own.into_iter().chain(replies).flatten().min()
    }
}

/// The times of a tree's forming. Both floods travel at about one speed, so the build need lag
/// behind the trigger only for as long as one neighbourhood takes.
#[derive(Clone, Copy, Debug)]
struct Pace {
    /// The longest that a flood takes for a good hop.
    step: Duration,
    /// HELLO_MIN_JITTER and HELLO_MAX_JITTER, counted from when the trigger is passed on.
    hello: (Duration, Duration),
    lag: Duration,
}

impl<A: Address> Loadng<A> {
    fn pace(&self) -> Pace {
        let airtime = self.tuner.airtime();
        let set = match self.tuner.tunes(Mechanism::Timers) {
            true => Duration::ZERO,
            false => self.config.traversal_time() / self.config.net_diameter,
        };
        let step = (self.tree_jitter().longest_step().max(set)).max(airtime * LEAST_STEP);
        let step = step.min(MAX_DURATION / 8);
        let least = step * 3;
        let most = least + (step * 2).max(airtime * LEAST_HELLO_SPREAD);
        Pace {
            step,
            hello: (least, most),
            lag: most + step,
        }
    }

    /// Makes a record of `root`, and says whether there is one. Roots that are out of reach give way.
    fn admit_root(&mut self, now: Time, root: A) -> bool {
        if self.tree.roots.len() >= MOST_ROOTS && !self.tree.roots.contains_key(&root) {
            self.forget_uplinks(now, |uplink| uplink.path(now).is_none());
            let uplinks = &self.routes.uplinks.0;
            (self.tree.roots).retain(|known, _| uplinks.iter().any(|up| up.root == *known));
            if self.tree.roots.len() >= MOST_ROOTS {
                return false;
            }
        }
        self.tree.roots.entry(root).or_default();
        true
    }

    pub(super) fn advance_tree(&mut self, now: Time) {
        if self.tree.is_known() {
            if self.tree.hello_due.is_some_and(|due| due <= now) {
                self.send_hello(now);
            }
            self.advance_root(now);
            self.send_tree_replies(now, |_, due| due <= now);
            self.check_parent(now);
        }
    }

    pub(super) fn tree_tables(&self) -> [Table; 3] {
        [
            Table::new("tree-roots", self.tree.roots.len(), MOST_ROOTS),
            Table::new("tree-links", self.tree.links.len(), self.config.capacity()),
            self.routes.uplinks.table(),
        ]
    }
}
