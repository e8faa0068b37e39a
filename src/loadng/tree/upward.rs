//! Using the routes up a tree, and mending them (§11).

use super::uplinks::{Offer, Standing, Uplink};
use crate::address::Address;
use crate::agent::generic::{Flow, Neighbor};
use crate::agent::{DropReason, InterfaceId, Networks, RouteChange};
use crate::loadng::floods::FloodId;
use crate::loadng::message::{Message, RouteMessage};
use crate::loadng::relays::RelayStep;
use crate::loadng::router::Loadng;
use crate::loadng::routes::Path;
use crate::time::{Duration, Time};
use ipnet::IpNet;
use rand::Rng;

/// Of the neighbours that hear a sensor's first request, about this many take it to the root.
const CARRIERS: usize = 6;

/// A relay that has seen this many attempts of a discovery come to nothing floods the next.
const ATTEMPTS_ALONG_TREE: u32 = 2;

/// In probe intervals, how long after taking data a parent may stay unheard. The next packet would
/// start the probes too, but may be a long time coming.
const PARENT_PATIENCE: u32 = 5;

impl<A: Address> Loadng<A> {
    /// Learns which networks `root` has, and which it has given up.
    pub(super) fn note_root(&mut self, now: Time, root: A, networks: &Networks) {
        let is_listed =
            |network| network == IpNet::from(root.into()) || networks.included.contains(&network);
        self.forget_uplinks(now, |uplink| {
            uplink.root == root && !is_listed(uplink.network)
        });
        self.routes.uplinks.note(root, networks);
    }

    pub(super) fn forget_uplinks(&mut self, now: Time, is_gone: impl Fn(&Uplink<A>) -> bool) {
        while let Some(place) = self.routes.uplinks.0.iter().position(&is_gone) {
            self.lose_parents_of(now, place, |_| true);
            self.routes.uplinks.0.remove(place);
        }
    }

    pub(super) fn take_offer(&mut self, now: Time, network: IpNet, offer: Offer<A>) -> Standing {
        let is_own = self.config.attached_networks.included.contains(&network);
        let uplinks = &mut self.routes.uplinks.0;
        let Some(place) = uplinks
            .iter()
            .position(|up| up.network == network && !is_own)
        else {
            return Standing::Worse;
        };
        let before = uplinks[place].path(now);
        let standing = uplinks[place].judge(now, offer, self.routes.limits.memory);
        uplinks[place].take(now, offer, standing);
        self.note_change(now, place, before);
        standing
    }

    /// Gives up the parents that are `lost`, of all routes or of the one `to` an address.
    pub(in crate::loadng) fn lose_parents(
        &mut self,
        now: Time,
        to: Option<A>,
        lost: impl Fn(Neighbor<A>) -> bool,
    ) {
        let only = to.map(|address| self.routes.uplinks.place_of(address));
        for place in 0..self.routes.uplinks.0.len() {
            if only.is_none_or(|only| only == Some(place)) {
                self.lose_parents_of(now, place, &lost);
            }
        }
    }

    fn lose_parents_of(&mut self, now: Time, place: usize, lost: impl Fn(Neighbor<A>) -> bool) {
        let uplink = &mut self.routes.uplinks.0[place];
        let (before, root) = (uplink.path(now), uplink.root);
        uplink.lose(lost);
        if self.note_change(now, place, before) {
            self.plan_fresh_reply(now, root);
        }
    }

    /// A root's reply about `address` goes to `child`. If that has restarted, it knows no longer
    /// prefix of another root's, and would send that one's data back.
    pub(in crate::loadng) fn disown_child(&mut self, now: Time, child: Neighbor<A>, address: A) {
        let Some(outer) = self.routes.uplinks.find(address).map(|up| up.network) else {
            return;
        };
        for place in 0..self.routes.uplinks.0.len() {
            if outer.contains(&self.routes.uplinks.0[place].network) {
                self.lose_parents_of(now, place, |parent| parent == child);
            }
        }
    }

    /// This router's own packet has come back. Unless a repair has just turned it round, the
    /// parent has lost what it knew, and leads into a loop.
    pub(in crate::loadng) fn break_loop(&mut self, now: Time, flow: Flow<A>) {
        if let Some(uplink) = self.routes.uplinks.find(flow.destination)
            && self.interfaces.owns(flow.source)
            && (flow.arrived_on).is_some_and(|id| self.interfaces.get(id).is_some())
            && uplink.is_older_than(now, self.traversal_time() * 2)
            && let Some(path) = uplink.path(now)
        {
            self.lose_parents(now, Some(flow.destination), |hop| hop == path.next_hop);
        }
    }

    /// Whether the route to `address` is one to a whole network behind a root.
    pub(crate) fn is_behind_root(&self, now: Time, address: A) -> bool {
        let uplinks = &self.routes.uplinks;
        uplinks.is_behind_root(address) && uplinks.get(now, address).is_some()
    }

    /// A message is laying an ordinary route to `address` through this router. A parent could take
    /// that route, and the data would then come back.
    pub(super) fn yield_to_plain_route(&mut self, now: Time, address: A) {
        self.lose_parents(now, Some(address), |_| true);
    }

    /// Reports a route if it is no longer as `before`, and says so.
    fn note_change(&mut self, now: Time, place: usize, before: Option<Path<A>>) -> bool {
        let uplink = &self.routes.uplinks.0[place];
        let (network, address) = (uplink.network, uplink.address());
        let (change, path) = match (before, uplink.path(now)) {
            (None, Some(path)) => (RouteChange::Added, path),
            (Some(before), Some(path)) if before != path => (RouteChange::Changed, path),
            (Some(before), None) => {
                // The older routes that it hid could lead back down the tree.
                self.routes.expire_within(now, network);
                (RouteChange::Removed, before)
            }
            _ => return false,
        };
        self.report_route(change, address, path);
        true
    }

    /// Sends the data that has waited for a route which the tree now has.
    pub(in crate::loadng) fn release_upward(&mut self, now: Time) {
        if self.tree.is_known() {
            for destination in self.discoveries.sought() {
                if self.routes.uplinks.get(now, destination).is_some() {
                    self.discoveries.forget_failure(destination);
                    self.release(now, destination);
                }
            }
        }
    }

    /// Until when a tree that is forming may yet bring the route to `destination`.
    pub(in crate::loadng) fn tree_awaited(&self, now: Time, destination: A) -> Option<Time> {
        let uplink = self.routes.uplinks.find(destination)?;
        let until = self.tree.roots.get(&uplink.root)?.awaited_until;
        (now < until && uplink.path(now).is_none()).then_some(until)
    }

    /// Whether `flow` goes up or down a tree, where a relay mends the route itself.
    pub(in crate::loadng) fn is_in_tree(&self, flow: Flow<A>) -> bool {
        self.routes.uplinks.covers(flow.destination) || self.routes.uplinks.covers(flow.source)
    }

    /// Whether the root that `flow` goes to has yet to learn the way back.
    pub(in crate::loadng) fn owes_reply(&self, flow: Flow<A>) -> Option<A> {
        let root = self.routes.uplinks.find(flow.destination)?.root;
        self.tree.roots.get(&root)?.reply_due?;
        self.speaks_for(flow).then_some(root)
    }

    /// Data is about to go up along `path`.
    pub(in crate::loadng) fn climb(&mut self, now: Time, flow: Flow<A>, path: Path<A>) {
        if let Some(root) = self.owes_reply(flow) {
            self.send_tree_replies(now, |other, _| other == root);
        }
        let due = now + self.config.probe_interval * PARENT_PATIENCE;
        if due > now && self.tree.is_known() {
            (self.tree.parent_check).get_or_insert((due, path.next_hop, flow.destination));
        }
    }

    pub(super) fn check_parent(&mut self, now: Time) {
        if let Some((_, parent, to)) = self.tree.parent_check.take_if(|check| check.0 <= now)
            && let Some(path) = self.routes.uplinks.get(now, to)
            && path.next_hop == parent
            && (self.neighbors.get(parent)).is_some_and(|link| link.silence.is_some())
        {
            self.watch(now, to, path, Duration::ZERO);
        }
    }

    /// How many attempts of the discovery that `request` belongs to have come here in vain.
    pub(in crate::loadng) fn attempts_before(
        &mut self,
        now: Time,
        request: &RouteMessage<A>,
    ) -> u8 {
        if !self.routes.uplinks.covers(request.destination) {
            return 0;
        }
        let longest_wait = self.traversal_time() * 3;
        let last = self.floods.newest(request.originator, request.destination);
        let last =
            last.filter(|last| last.last_reply.is_none() && now - last.arrived < longest_wait);
        last.map_or(0, |last| last.attempts)
    }

    /// Sends a request for a root up the tree (§11), or nowhere while that is forming or others
    /// carry it. Returns that step, or `None` if the request is to be broadcast.
    pub(in crate::loadng) fn carry_up(
        &mut self,
        now: Time,
        request: &RouteMessage<A>,
    ) -> Option<RelayStep> {
        let uplink = self.routes.uplinks.find(request.destination)?;
        let flood = self.floods.get_mut(FloodId::of(request));
        let flood = flood.filter(|_| request.phase().is_none())?;
        let (from, attempts) = (flood.back.next_hop, flood.attempts);
        let is_ahead = |hop: &Neighbor<A>| *hop != from && hop.address != request.originator;
        let parent = uplink.paths(now).map(|path| path.next_hop).find(is_ahead);
        let most = ATTEMPTS_ALONG_TREE.min(self.config.retries()).max(1);
        let crowd = self.tree.links.len().max(1);
        let is_needed = match parent.filter(|_| u32::from(attempts) <= most) {
            Some(_) if request.hop_count > 1 || attempts > 1 => true,
            Some(_) => self.rng.random_range(0..crowd) < CARRIERS,
            None => self.tree_awaited(now, request.destination).map(|_| false)?,
        };
        match parent.filter(|_| is_needed) {
            Some(parent) => {
                self.unicast(now, parent, Message::Rreq(request.clone()));
                Some(RelayStep::Sent)
            }
            None => {
                self.discard(from, DropReason::Suppressed);
                Some(RelayStep::Suppressed)
            }
        }
    }

    /// The root whose flood has just come, and the interface that it came by.
    pub(crate) fn take_prefix_source(&mut self) -> Option<(InterfaceId, A)> {
        self.tree.prefix_source.take()
    }
}
