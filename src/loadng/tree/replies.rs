//! The replies of a tree: a sensor's, which leaves the route down (§10.2), and the root's, which
//! mends the route up (§11).

use super::after;
use super::uplinks::{Offer, Parent, Standing};
use crate::address::Address;
use crate::jitter::Draw;
use crate::loadng::message::{LASTING, RouteMessage};
use crate::loadng::router::Loadng;
use crate::time::Time;

/// In airtimes, the time that the root gets for each sensor's reply. They all pass its neighbours.
const REPLY_GAP: u32 = 12;

impl<A: Address> Loadng<A> {
    /// Has a sensor `hops` from a root reply in its turn. The sensors that are nearer are about
    /// as many as its neighbours, times the square of those hops.
    pub(super) fn plan_tree_reply(&mut self, now: Time, root: A, hops: u8) {
        let nearer = u32::from(hops.saturating_sub(1));
        let unit = self.tuner.airtime() * REPLY_GAP * self.tree.links.len().clamp(1, 100) as u32;
        let turn = unit * nearer.pow(2) + Draw::new(&mut self.rng).up_to(unit * (2 * nearer + 1));
        // A reply must not overtake the nearer copy of a build that is still on its way.
        self.reply_by(after(now, self.pace().step * 2 + turn), root);
    }

    /// The route down from `root` may have changed.
    pub(super) fn plan_fresh_reply(&mut self, now: Time, root: A) {
        let lag = self.pace().lag;
        let wait = lag + Draw::new(&mut self.rng).up_to(lag * 2);
        self.reply_by(now + wait, root);
    }

    /// A root need not reply to another, as its own build leaves the way to it.
    fn reply_by(&mut self, due: Time, root: A) {
        if let Some(member) = self.tree.roots.get_mut(&root)
            && self.tree.root.is_none()
        {
            member.reply_due = Some(member.reply_due.map_or(due, |planned| planned.min(due)));
        }
    }

    /// Sends the planned replies that are `wanted`, by their root and their time.
    pub(super) fn send_tree_replies(&mut self, now: Time, wanted: impl Fn(A, Time) -> bool) {
        let due = (self.tree.roots.iter_mut()).filter_map(|(&root, member)| {
            member.reply_due.take_if(|due| wanted(root, *due))?;
            Some(root)
        });
        for root in Vec::from_iter(due) {
            let Some(path) = self.routes.uplinks.get(now, root) else {
                continue;
            };
            let Some(own) = self.interfaces.address(path.next_hop.interface) else {
                continue;
            };
            let mut reply = self.originate(own, root);
            (reply.flags, reply.tree_relays) = (Some(LASTING), Some(0));
            self.send_reply(now, path.next_hop, reply);
        }
    }

    /// Completes this router's answer to a flood, which replaces routes of the tree on its way.
    pub(in crate::loadng) fn answer_in_tree(&mut self, now: Time, reply: &mut RouteMessage<A>) {
        self.answer_as_root(now, reply);
        for root in Vec::from_iter(self.tree.roots.keys().copied()) {
            self.plan_fresh_reply(now, root);
        }
    }

    /// Whether `reply`, with this hop added, leaves a route down the tree. If so, it counts this relay.
    pub(in crate::loadng) fn leads_down(&mut self, reply: &mut RouteMessage<A>) -> bool {
        if !self.tree.is_known() || reply.networks.is_some() || !reply.is_along_tree() {
            return false;
        }
        reply.tree_relays = Some(reply.hop_count);
        let root = self.tree.root.as_mut();
        if let Some(root) = root.filter(|root| root.address == reply.destination) {
            root.note_reply(self.routes.len());
        }
        true
    }

    /// Takes the route up that a root's reply brings. False if the reply is stale, and must go no further.
    pub(in crate::loadng) fn follow_root(
        &mut self,
        now: Time,
        reply: &mut RouteMessage<A>,
        parent: Parent<A>,
        asked: Option<Time>,
    ) -> bool {
        let root = reply.gateway.unwrap_or(reply.originator);
        let is_roots = reply.networks.is_some() && self.config.join_trees && !self.is_local(root);
        let networks = is_roots.then(|| reply.root_networks()).flatten();
        let Some(networks) = networks.filter(|_| self.admit_root(now, root)) else {
            if !self.is_local(reply.destination) {
                self.yield_to_plain_route(now, reply.originator);
            }
            return true;
        };
        let offer = Offer {
            root,
            sequence: reply.sequence,
            parent,
            since: asked.unwrap_or(Time::ZERO),
            is_answer: true,
        };
        self.note_root(now, root, &networks);
        // A longer prefix of another root's would hide the route that the reply has proved.
        let (address, proved) = (
            reply.originator,
            networks.longest_match(reply.originator.into()),
        );
        self.forget_uplinks(now, |uplink| {
            let is_longer = proved.is_some_and(|length| uplink.network.prefix_len() > length);
            is_longer && uplink.root != root && uplink.covers(address)
        });
        let Some(uplink) = self.routes.uplinks.find(address) else {
            return true;
        };
        let (network, has_path) = (uplink.network, uplink.path(now).is_some());
        let standing = uplink.judge(now, offer, self.routes.limits.memory);
        if matches!(standing, Standing::Worse | Standing::Spare) {
            return has_path;
        }
        self.take_offer(now, network, offer);
        if !reply.is_along_tree() {
            // A relay on the way knows only this one destination, and forgets it again.
            self.yield_to_plain_route(now, reply.originator);
            return true;
        }
        reply.tree_relays = Some(reply.hop_count);
        // The root's own address lies the same way. Every relay so far has judged that alike.
        self.take_offer(now, root.into().into(), offer);
        if self.is_local(reply.destination) {
            self.reply_by(now + self.pace().step, root);
        }
        true
    }
}
