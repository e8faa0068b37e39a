//! The agent's state, and the dispatch of each input to the module that handles it.

use super::concerns::Concerns;
use super::config::Config;
use super::discovery::Discoveries;
use super::floods::Floods;
use super::integrity::Integrity;
use super::neighbors::Neighbors;
use super::route_error::RecentErrors;
use super::routes::{Path, RouteSet, Verdict};
use super::rules::Rules;
use super::sequence::Sequence;
use super::timers::{Task, Timers};
use super::tree::Tree;
use super::tuning::Tuner;
use crate::address::Address;
use crate::agent::buffer::DataBuffer;
use crate::agent::generic::{Action, Event, Flow, Interface, Neighbor, Route, Undelivered};
use crate::agent::interfaces::Interfaces;
use crate::agent::release::Pacer;
use crate::agent::{
    Agent, DropReason, Fate, InterfaceId, Networks, PacketId, Radio, RouteChange, Table,
};
use crate::metric::LinkCost;
use crate::random::{self, Pcg};
use crate::settings::{ConfigError, Settings};
use crate::time::Time;
use std::collections::{BTreeMap, VecDeque};

/// One LOADng router. Drive it through [`Agent`].
#[derive(Debug)]
pub struct Loadng<A: Address> {
    pub(super) config: Config,
    pub(super) rng: Pcg,
    pub(super) interfaces: Interfaces<A>,
    pub(super) next_sequence: Sequence,
    /// The routes that data takes.
    pub(super) routes: RouteSet<A>,
    /// Reverse routes that may be one-way. Kept apart, a flood cannot displace a route in use.
    pub(super) unverified: RouteSet<A>,
    pub(super) floods: Floods<A>,
    pub(super) neighbors: Neighbors<A>,
    pub(super) discoveries: Discoveries<A>,
    pub(super) buffer: DataBuffer<A>,
    pub(super) pacer: Pacer<A>,
    pub(super) recent_errors: RecentErrors<A>,
    pub(super) timers: Timers<A>,
    pub(super) integrity: Integrity<A>,
    /// The RFC 5444 packet counter of each interface, from which neighbours estimate ETX.
    pub(super) packet_numbers: BTreeMap<InterfaceId, Sequence>,
    pub(super) actions: VecDeque<A::Action>,
    pub(super) packets_received: u64,
    pub(super) next_sweep: Time,
    /// The least cost that a jitter has been drawn for.
    pub(super) cheapest_link: f64,
    pub(super) concerns: Concerns,
    pub(super) rules: Rules<A>,
    pub(super) tuner: Tuner<A>,
    pub(super) tree: Tree<A>,
}

impl<A: Address> Loadng<A> {
    /// A router with no interfaces. `seed` fixes all its random draws.
    pub fn new(config: Config, seed: u64) -> Result<Self, ConfigError> {
        config.validate()?;
        config.attached_networks.check_family::<A>()?;
        Ok(Self::from_valid(config, seed))
    }

    /// As [`Loadng::new`], for a configuration that has passed [`Settings::validate`].
    pub(crate) fn from_valid(config: Config, seed: u64) -> Self {
        let mut router = Self {
            rng: random::stream(seed, &[]),
            interfaces: Interfaces::default(),
            next_sequence: Sequence(config.initial_sequence_number as u16),
            routes: RouteSet::default(),
            unverified: RouteSet::default(),
            floods: Floods::default(),
            neighbors: Neighbors::default(),
            discoveries: Discoveries::default(),
            buffer: DataBuffer::default(),
            pacer: Pacer::default(),
            recent_errors: RecentErrors::default(),
            timers: Timers::default(),
            integrity: Integrity::default(),
            packet_numbers: BTreeMap::new(),
            actions: VecDeque::new(),
            packets_received: 0,
            next_sweep: Time::ZERO,
            cheapest_link: f64::INFINITY,
            concerns: Concerns::default(),
            rules: Rules::default(),
            tuner: Tuner::default(),
            tree: Tree::default(),
            config,
        };
        router.apply_config();
        router
    }

    fn apply_config(&mut self) {
        self.tuner.configure(&self.config);
        if !self.config.join_trees {
            (self.tree, self.routes.uplinks) = Default::default();
        }
        self.survey_radios();
    }

    /// Draws from now on as a new router with this seed would.
    pub(crate) fn reseed(&mut self, seed: u64) {
        self.rng = random::stream(seed, &[]);
    }

    /// Makes room for one flood among this many neighbours.
    pub(crate) fn reserve(&mut self, neighbors: usize) {
        self.neighbors.reserve(neighbors);
        self.floods.reserve(1);
        self.actions.reserve(1);
    }

    /// The settings in force.
    pub fn config(&self) -> &Config {
        &self.config
    }

    pub(crate) fn addresses(&self) -> impl Iterator<Item = A> {
        self.interfaces.addresses()
    }

    pub(crate) fn has_actions(&self) -> bool {
        !self.actions.is_empty()
    }

    /// The next hop for data and the route's length, with no route counted as used.
    pub(crate) fn peek_route(&self, now: Time, destination: A) -> Option<(Neighbor<A>, u8)> {
        let path = self.routes.get(now, destination)?;
        Some((path.next_hop, path.distance.hops))
    }

    /// Whether a route has ended so lately that other routers may still send along it.
    pub(crate) fn has_lost_route(&self, now: Time, destination: A) -> bool {
        self.routes.has_ended_lately(now, destination)
    }

    pub(crate) fn attach(&mut self, _: Time, networks: Networks) {
        self.config.attached_networks = networks;
        self.review_root();
    }

    /// Changes the settings of a running router. What is already scheduled keeps its time.
    pub fn set_config(&mut self, config: Config) -> Result<(), ConfigError> {
        config.validate()?;
        config.attached_networks.check_family::<A>()?;
        self.config = config;
        self.apply_config();
        Ok(())
    }

    /// Whether `address` is this router's, or an attached host's.
    pub(super) fn is_local(&self, address: A) -> bool {
        self.interfaces.owns(address) || self.config.attached_networks.covers(address)
    }

    /// Whether this router seeks routes for `flow`, rather than report that it has none.
    pub(super) fn speaks_for(&self, flow: Flow<A>) -> bool {
        flow.from_outside || self.is_local(flow.source)
    }

    /// Whether data keeps off the reverse routes of floods. Those would displace a tree's.
    pub(super) fn verifies_routes(&self) -> bool {
        self.config.use_bidirectional_link_only || self.tree.is_known()
    }

    pub(super) fn report(&mut self, event: Event<A>) {
        self.actions.push_back(Action::Report(event).into());
    }

    pub(super) fn discard(&mut self, from: Neighbor<A>, reason: DropReason) {
        let from = from.address;
        self.report(Event::ControlDropped { from, reason });
    }

    pub(super) fn report_route(&mut self, change: RouteChange, destination: A, path: Path<A>) {
        self.report(Event::Route {
            change,
            destination,
            next_hop: path.next_hop,
            hops: path.distance.hops,
            cost: path.distance.cost(),
        });
    }

    /// Follows up an offer to `routes`: reports a change, and sends the data that waited for it.
    pub(super) fn settle(&mut self, now: Time, to: A, path: Path<A>, verdict: Verdict) {
        if let Verdict::Won(Some(change)) = verdict {
            self.report_route(change, to, path);
            self.discoveries.forget_failure(to);
            self.release(now, to);
        }
    }

    /// Makes the direct link to a neighbour usable for data.
    pub(super) fn verify_link(&mut self, now: Time, link: Path<A>) {
        let hold = self.long_hold(now, link.next_hop.address);
        let verdict = self.routes.offer_link(now, link, hold);
        self.settle(now, link.next_hop.address, link, verdict);
    }

    /// The next hop of a control message for `destination`.
    pub(super) fn way_back(&self, now: Time, destination: A) -> Option<Neighbor<A>> {
        let path = (self.routes.uplinks.get(now, destination))
            .or(self.unverified.get(now, destination))
            .or(self.routes.get(now, destination));
        path.map(|path| path.next_hop)
    }
}

impl<A: Address> Agent<A> for Loadng<A> {
    fn handle_interface(&mut self, now: Time, id: InterfaceId, interface: Option<Interface<A>>) {
        if self.interfaces.update(id, interface) {
            self.lose_interface(now, id);
        }
        self.survey_radios();
    }

    fn handle_backlog(&mut self, now: Time, frames: u32) {
        self.note_backlog(now, frames);
    }

    fn handle_radio(&mut self, id: InterfaceId, radio: Radio) {
        self.note_radio(id, radio);
    }

    fn handle_control(
        &mut self,
        now: Time,
        from: Neighbor<A>,
        link: Option<LinkCost>,
        bytes: &[u8],
    ) {
        self.receive(now, from, link, bytes);
        self.consult_callbacks(now);
    }

    fn handle_data(&mut self, now: Time, packet: PacketId, flow: Flow<A>) {
        self.route_data(now, packet, flow);
    }

    fn next_hop(&mut self, now: Time, flow: Flow<A>) -> Option<Neighbor<A>> {
        match self.follows_backlog(flow) || self.owes_reply(flow).is_some() {
            true => None,
            false => self.use_route(now, flow),
        }
    }

    fn handle_link_event(&mut self, now: Time, neighbor: Neighbor<A>, event: A::LinkEvent) {
        self.note_link_event(now, neighbor, event.into());
    }

    fn handle_undelivered(&mut self, now: Time, to: Neighbor<A>, packet: Undelivered<A>) -> Fate {
        self.take_back(now, to, packet)
    }

    fn handle_timeout(&mut self, now: Time) {
        while let Some(task) = self.timers.pop_due(now, |_| true) {
            match task {
                Task::Forward(waiting) => self.forward_due(now, waiting),
                Task::Reply(flood) => self.generate_reply(now, flood, false),
                Task::AwaitAck(neighbor, _) => self.blacklist(now, neighbor),
                Task::AwaitProbe(neighbor) => self.probe_timed_out(now, neighbor),
                Task::Resend(packet, flow) => self.route_data(now, packet, flow),
                Task::RepeatReply(to, reply, repeats) => self.repeat_reply(now, to, reply, repeats),
            }
        }
        self.consult_callbacks(now);
        self.advance_tree(now);
        self.advance_buffer(now);
        self.advance_discoveries(now);
    }

    fn poll_action(&mut self) -> Option<A::Action> {
        self.actions.pop_front()
    }

    fn poll_deadline(&self) -> Option<Time> {
        let deadlines = [
            self.timers.deadline(),
            self.discoveries.deadline(),
            self.buffer.deadline(),
            self.pacer.deadline(),
            self.tree.deadline(),
        ];
        deadlines.into_iter().flatten().min()
    }

    fn routes(&self, now: Time) -> Vec<Route<A>> {
        let adds_nothing = |row: &Route<A>| {
            let usable = self.routes.get(now, row.destination);
            usable.is_some_and(|path| path.next_hop == row.next_hop)
        };
        let unverified = (self.unverified.rows(now, false)).filter(|row| !adds_nothing(row));
        let mut rows: Vec<_> = self.routes.rows(now, true).chain(unverified).collect();
        rows.sort_by_key(|row| (row.destination, !row.usable));
        rows
    }

    fn tables(&self) -> Vec<Table> {
        let capacity = self.config.capacity();
        let (open, answered, failed) = self.discoveries.lens();
        let sizes = [
            ("routes", self.routes.len()),
            ("reverse-routes", self.unverified.len()),
            ("neighbors", self.neighbors.len()),
            ("floods", self.floods.len()),
            ("discoveries", open),
            ("answered-discoveries", answered),
            ("failed-discoveries", failed),
            ("waiting-messages", self.timers.len()),
            ("waiting-resends", self.timers.data_packets()),
            ("paced-destinations", self.pacer.len()),
            ("replay-cache", self.integrity.len()),
        ];
        let tables = sizes.map(|(name, len)| Table::new(name, len, capacity));
        let buffer = self.buffer.tables(self.config.buffer_capacity as usize);
        let tuner = self.tuner.tables(capacity);
        let (errors, tree) = ([self.recent_errors.table()], self.tree_tables());
        [&tables[..], &buffer, &errors, &tuner, &tree].concat()
    }
}
