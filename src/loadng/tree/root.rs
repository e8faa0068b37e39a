//! The root: when it builds its tree, and builds it anew (§8.1, §10.1, §11).

use super::after;
use super::wire::{BUILD, TRIGGER, WANTS_REPLY, encode_networks};
use crate::address::Address;
use crate::agent::Networks;
use crate::jitter::Draw;
use crate::loadng::message::{Message, RouteMessage};
use crate::loadng::relays::RelayStep;
use crate::loadng::router::Loadng;
use crate::time::{Duration, Time};

/// IPv6 checks a new address for duplicates first, and a trigger could be lost in that.
const SETTLING: Duration = Duration::from_millis(100);

/// The pause after a build that no sensor answers doubles this often.
const MOST_DOUBLINGS: u32 = 10;

/// In lags of the build, the least time before a tree that requests call for. It doubles with each
/// such tree, as none helps a router without the extension.
const LEAST_GAP: u32 = 20;
const MOST_GAP_DOUBLINGS: u32 = 6;

/// Fewer floods than this are cheaper than a new tree, and so are fewer requests of sensors.
const FEWEST_REQUESTS: u32 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Step {
    Trigger,
    Build,
    /// Start again, unless a sensor has replied.
    Check,
}

#[derive(Debug)]
pub(super) struct Root<A> {
    pub(super) address: A,
    /// What its tree was built for.
    interfaces: Vec<A>,
    networks: Networks,
    next: Option<(Time, Step)>,
    built: Time,
    builds_in_vain: u32,
    rebuilds: u32,
    /// Since the latest build, the most routes that it had after a sensor's reply, and the repairs.
    sensors: u32,
    requests: u32,
}

impl<A> Root<A> {
    pub(super) fn deadline(&self) -> Option<Time> {
        self.next.map(|next| next.0)
    }

    pub(super) fn note_reply(&mut self, routes: usize) {
        self.sensors = self.sensors.max(routes as u32).max(1);
    }
}

impl<A: Address> Loadng<A> {
    /// The address that this router's tree leads to, if it is a root: that of a radio, if it has one.
    pub(in crate::loadng) fn root_address(&self) -> Option<A> {
        self.tree.root.as_ref().map(|root| root.address)
    }

    /// Starts a new tree after a change of interfaces or settings that bears on it.
    pub(in crate::loadng) fn review_root(&mut self) {
        let own = (self.interfaces.ids()).filter_map(|id| Some((id, self.interfaces.address(id)?)));
        let is_attached = |address| self.config.attached_networks.covers(address);
        let best =
            own.min_by_key(|&(id, address)| (is_attached(address), !self.tuner.has_radio(id)));
        let address = best.map(|(_, address)| address);
        let Some(address) = address.filter(|_| self.config.collection_root) else {
            if self.tree.root.take().is_some() && self.tree.roots.is_empty() {
                self.tree = Default::default();
            }
            return;
        };
        let interfaces = Vec::from_iter(self.interfaces.addresses());
        let networks = &self.config.attached_networks;
        let is_same = |root: &Root<A>| {
            (root.address, &root.interfaces, &root.networks) == (address, &interfaces, networks)
        };
        if !self.tree.root.as_ref().is_some_and(is_same) {
            self.tree.root = Some(Root {
                address,
                interfaces,
                networks: networks.clone(),
                // A change of settings does not tell the time, so the first check finds it out.
                next: Some((Time::ZERO, Step::Check)),
                built: Time::ZERO,
                builds_in_vain: 0,
                rebuilds: 0,
                sensors: 0,
                requests: 0,
            });
        }
    }

    pub(super) fn advance_root(&mut self, now: Time) {
        let pace = self.pace();
        let Some(root) = &mut self.tree.root else {
            return;
        };
        let Some((_, step)) = root.next.take_if(|next| next.0 <= now) else {
            return;
        };
        match step {
            Step::Check if root.sensors > 0 => root.builds_in_vain = 0,
            Step::Check => {
                // Roots that start together must not trigger together.
                let wait = SETTLING + Draw::new(&mut self.rng).up_to(pace.step / 4);
                root.next = Some((now + wait, Step::Trigger));
            }
            Step::Trigger => {
                root.next = Some((now + pace.lag, Step::Build));
                self.flood_from_root(now, TRIGGER);
                self.schedule_hello(now);
            }
            Step::Build => {
                let pause = pace.lag * (2 << root.builds_in_vain.min(MOST_DOUBLINGS));
                root.next = Some((after(now, pause), Step::Check));
                root.builds_in_vain = root.builds_in_vain.saturating_add(1);
                (root.built, root.sensors, root.requests) = (now, 0, 0);
                self.flood_from_root(now, BUILD | WANTS_REPLY);
            }
        }
    }

    fn flood_from_root(&mut self, now: Time, flags: u8) {
        let Some(address) = self.root_address() else {
            return;
        };
        let mut request = self.originate(address, address);
        request.flags = Some(flags);
        request.offset = self.first_offset();
        if !self.config.attached_networks.included.is_empty() {
            self.mark_as_roots(&mut request);
        }
        self.trace(RelayStep::Originated, None, &request);
        self.broadcast(now, None, &[Message::Rreq(request)]);
    }

    fn mark_as_roots(&self, message: &mut RouteMessage<A>) {
        message.networks = Some(encode_networks(&self.config.attached_networks));
        message.tree_relays = Some(0);
    }

    /// Makes a root's answer one that mends the tree.
    pub(super) fn answer_as_root(&mut self, now: Time, reply: &mut RouteMessage<A>) {
        let is_attached = self.config.attached_networks.covers(reply.originator);
        if let Some(address) = self.root_address()
            && (reply.originator == address || is_attached)
        {
            reply.gateway = (reply.originator != address).then_some(address);
            self.mark_as_roots(reply);
            self.count_repair(now, false);
        }
    }

    /// Counts a sensor's request, or a flood for a sensor. After many, a new tree is cheaper.
    pub(in crate::loadng) fn count_repair(&mut self, now: Time, is_flood: bool) {
        let Some((gap, root)) = (self.tree.root.is_some())
            .then(|| self.pace().lag * LEAST_GAP)
            .zip(self.tree.root.as_mut())
        else {
            return;
        };
        let enough = FEWEST_REQUESTS.max(root.sensors / 2);
        let weight = if is_flood {
            enough / FEWEST_REQUESTS
        } else {
            1
        };
        root.requests = root.requests.saturating_add(weight);
        if root.next.is_none() && root.requests >= enough {
            let earliest = after(root.built, gap * (1 << root.rebuilds));
            root.next = Some((now.max(earliest), Step::Trigger));
            root.rebuilds = (root.rebuilds + 1).min(MOST_GAP_DOUBLINGS);
        }
    }
}
