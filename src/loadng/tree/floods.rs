//! A root's two floods, as a sensor meets them (§8, §10).

use super::Phase;
use super::uplinks::{Offer, Parent, Standing};
use super::wire::WANTS_REPLY;
use crate::address::Address;
use crate::agent::{DropReason, Networks};
use crate::loadng::FloodingMode;
use crate::loadng::floods::FloodId;
use crate::loadng::message::RouteMessage;
use crate::loadng::receive::Arrival;
use crate::loadng::relays::RelayStep;
use crate::loadng::router::Loadng;
use crate::loadng::routes::{Distance, Path};
use crate::rfc5444;
use ipnet::IpNet;

impl<A: Address> Loadng<A> {
    pub(in crate::loadng) fn handle_tree_flood(
        &mut self,
        arrival: &mut Arrival<A>,
        mut request: RouteMessage<A>,
        wire: &rfc5444::Message<'_>,
    ) {
        let (now, from) = (arrival.now, arrival.from);
        let is_trigger = request.phase() == Some(Phase::Trigger);
        if is_trigger {
            self.hear_trigger(arrival, request.hop_count);
        }
        if !self.is_local(request.originator) {
            self.tree.prefix_source = Some((from.interface, request.originator));
        }
        // §10.2: a build counts only over a link that works both ways.
        if self.is_local(request.originator)
            || !is_trigger && !self.tree.links.is_symmetric(now, from)
        {
            return;
        }
        let Some(networks) = request.root_networks() else {
            return self.discard(from, DropReason::Malformed);
        };
        let distance = Distance::of(&request);
        let Some(path) = arrival.advance(&mut request) else {
            return self.discard(from, DropReason::HopLimit);
        };
        self.trace(RelayStep::Heard, Some(from), &request);
        let id = FloodId::of(&request);
        let is_first = self.floods.count_copy(id).is_none();
        if is_first && self.floods.len() >= self.config.capacity()
            || !self.admit_root(now, request.originator)
        {
            return self.discard(from, DropReason::TableFull);
        }
        let is_news = match is_trigger {
            true => is_first,
            false => self.join(arrival, &mut request, Parent { path, distance }, &networks),
        };
        if !is_news {
            return;
        }
        if is_first {
            let until = now + self.routes.limits.memory;
            (self.floods).insert(id, request.destination, path, now..until);
        }
        if is_trigger {
            self.note_root(now, request.originator, &networks);
            self.await_build(arrival, &request);
        }
        self.pass_on(arrival, request, path, wire);
    }

    fn await_build(&mut self, arrival: &Arrival<A>, trigger: &RouteMessage<A>) {
        let (now, pace) = (arrival.now, self.pace());
        self.tree.links.forget_old(now);
        if let Some(member) = self.tree.roots.get_mut(&trigger.originator) {
            member.triggered = now;
            member.awaited_until = now + pace.lag + pace.step * (4 + u32::from(trigger.hop_count));
        }
    }

    /// Takes the routes that a build offers, and says whether it has come a better way than before.
    fn join(
        &mut self,
        arrival: &Arrival<A>,
        build: &mut RouteMessage<A>,
        parent: Parent<A>,
        networks: &Networks,
    ) -> bool {
        let (now, root) = (arrival.now, build.originator);
        let offer = Offer {
            root,
            sequence: build.sequence,
            parent,
            since: self.tree.roots[&root].triggered,
            is_answer: false,
        };
        self.note_root(now, root, networks);
        let standing = self.take_offer(now, IpNet::from(root.into()), offer);
        if standing == Standing::Worse {
            return false;
        }
        // A relay that keeps to a nearer root for a network must lead nobody to this one.
        let mut has_all = build.is_along_tree();
        for &network in networks.included.iter().filter(|_| build.is_along_tree()) {
            has_all &= self.take_offer(now, network, offer) != Standing::Worse;
        }
        build.tree_relays = (build.tree_relays).map(|_| build.hop_count * u8::from(has_all));
        if build.flags.is_some_and(|flags| flags & WANTS_REPLY != 0) && standing == Standing::Newer
        {
            self.plan_tree_reply(now, root, parent.path.distance.hops);
        }
        self.release_upward(now);
        standing != Standing::Spare
    }

    /// Relays a flood as any other, except that a better copy always replaces one that waits.
    fn pass_on(
        &mut self,
        arrival: &mut Arrival<A>,
        request: RouteMessage<A>,
        back: Path<A>,
        wire: &rfc5444::Message<'_>,
    ) {
        let (id, phase) = (FloodId::of(&request), request.phase());
        let before = self.floods.get_mut(id).and_then(|flood| flood.queued);
        let replaced = before.filter(|&timer| self.timers.is_pending(timer));
        let is_final = self.config.flooding_mode == FloodingMode::ShortestDelay;
        let mut queued = None;
        if self.may_relay(arrival, &request) && !(is_final && before != replaced) {
            replaced.inspect(|&timer| self.replace_queued(timer));
            queued = self.relay(arrival, request, wire, replaced);
        }
        if let Some(flood) = self.floods.get_mut(id) {
            (flood.back, flood.queued) = (back, queued.or(before));
        }
        match phase {
            Some(Phase::Trigger) => self.schedule_hello(queued.map_or(arrival.now, |t| t.due())),
            // Without it, no neighbour would take the build from this router.
            _ => {
                let sent = queued.map(|timer| timer.due());
                if self
                    .tree
                    .hello_due
                    .is_some_and(|due| sent.is_some_and(|sent| sent <= due))
                {
                    self.send_hello(arrival.now);
                }
            }
        }
    }
}
