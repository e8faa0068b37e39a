//! The agent's state, and the dispatch of each input to the module that handles it.

use super::config::Config;
use super::discovery::Discoveries;
use super::floods::Floods;
use super::integrity::Integrity;
use super::neighbors::Neighbors;
use super::route_error::RecentErrors;
use super::routes::{Limits, Path, RouteSet, Verdict};
use super::sequence::Sequence;
use super::timers::{Task, Timers};
use crate::agent::buffer::DataBuffer;
use crate::agent::interfaces::Interfaces;
use crate::agent::release::Pacer;
use crate::agent::{
    Action, Agent, DropReason, Event, Flow, Interface, InterfaceId, LinkEvent, Neighbor, PacketId,
    Route, RouteChange, Table,
};
use crate::metric::LinkCost;
use crate::random::{self, Pcg};
use crate::settings::{ConfigError, Settings};
use crate::time::Time;
use std::collections::{BTreeMap, VecDeque};
use std::net::Ipv4Addr;

/// One LOADng router. Drive it through [`Agent`].
#[derive(Debug)]
pub struct Loadng {
    pub(super) config: Config,
    pub(super) rng: Pcg,
    pub(super) interfaces: Interfaces,
    pub(super) next_sequence: Sequence,
    /// The routes that data takes.
    pub(super) routes: RouteSet,
    /// Reverse routes that may be one-way. Kept apart, a flood cannot displace a route in use.
    pub(super) unverified: RouteSet,
    pub(super) floods: Floods,
    pub(super) neighbors: Neighbors,
    pub(super) discoveries: Discoveries,
    pub(super) buffer: DataBuffer,
    pub(super) pacer: Pacer,
    pub(super) recent_errors: RecentErrors,
    pub(super) timers: Timers,
    pub(super) integrity: Integrity,
    /// The RFC 5444 packet counter of each interface, from which neighbours estimate ETX.
    pub(super) packet_numbers: BTreeMap<InterfaceId, Sequence>,
    pub(super) actions: VecDeque<Action>,
    pub(super) packets_received: u64,
    pub(super) next_sweep: Time,
    /// The least cost that a jitter has been drawn for.
    pub(super) cheapest_link: f64,
}

fn route_limits(config: &Config) -> Limits {
    Limits {
        hold: config.route_hold_time,
        memory: config.memory(),
        capacity: config.capacity(),
    }
}

impl Loadng {
    /// A router with no interfaces. `seed` fixes all its random draws.
    pub fn new(config: Config, seed: u64) -> Result<Self, ConfigError> {
        config.validate()?;
        Ok(Self::from_valid(config, seed))
    }

    /// As [`Loadng::new`], for a configuration that has passed [`Settings::validate`].
    pub(crate) fn from_valid(config: Config, seed: u64) -> Self {
        Self {
            rng: random::stream(seed, &[]),
            interfaces: Interfaces::default(),
            next_sequence: Sequence(config.initial_sequence_number as u16),
            routes: RouteSet::new(route_limits(&config)),
            unverified: RouteSet::new(route_limits(&config)),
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
            config,
        }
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

    /// The advice that the settings in force do not follow, given the links met so far. Routers
    /// with the same fault give the same words.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.config.check_together().unwrap_or_default();
        let least = self.config.least_link_cost;
        if self.config.jitter.is_compensated() && self.cheapest_link < least {
            warnings.push(format!(
                "LeastLinkCost: a link costs less than {least}, so compensated jitter may let a \
                 dearer path overtake a cheaper one; set it to the least cost, or to 0"
            ));
        }
        warnings
    }

    /// Changes the settings of a running router. What is already scheduled keeps its time.
    pub fn set_config(&mut self, config: Config) -> Result<(), ConfigError> {
        config.validate()?;
        self.routes.limits = route_limits(&config);
        self.unverified.limits = route_limits(&config);
        self.config = config;
        Ok(())
    }

    /// Whether `address` is this router's, or an attached host's.
    pub(super) fn is_local(&self, address: Ipv4Addr) -> bool {
        self.interfaces.owns(address) || self.config.attached_networks.contains(address)
    }

    pub(super) fn report(&mut self, event: Event) {
        self.actions.push_back(Action::Report(event));
    }

    pub(super) fn discard(&mut self, from: Neighbor, reason: DropReason) {
        let from = from.address;
        self.report(Event::ControlDropped { from, reason });
    }

    pub(super) fn report_route(&mut self, change: RouteChange, destination: Ipv4Addr, path: Path) {
        self.report(Event::Route {
            change,
            destination,
            next_hop: path.next_hop,
            hops: path.distance.hops,
            cost: path.distance.cost(),
        });
    }

    /// Follows up an offer to `routes`: reports a change, and sends the data that waited for it.
    pub(super) fn settle(&mut self, now: Time, to: Ipv4Addr, path: Path, verdict: Verdict) {
        if let Verdict::Won(Some(change)) = verdict {
            self.report_route(change, to, path);
            self.release(now, to);
        }
    }

    /// Makes the direct link to a neighbour usable for data.
    pub(super) fn verify_link(&mut self, now: Time, link: Path) {
        let verdict = self.routes.offer_link(now, link);
        self.settle(now, link.next_hop.address, link, verdict);
    }

    /// The next hop of a control message for `destination`.
    pub(super) fn way_back(&self, now: Time, destination: Ipv4Addr) -> Option<Neighbor> {
        let path = (self.unverified.get(now, destination)).or(self.routes.get(now, destination));
        path.map(|path| path.next_hop)
    }
}

impl Agent for Loadng {
    fn handle_interface(&mut self, now: Time, id: InterfaceId, interface: Option<Interface>) {
        if self.interfaces.update(id, interface) {
            self.lose_interface(now, id);
        }
    }

    fn handle_control(&mut self, now: Time, from: Neighbor, link: Option<LinkCost>, bytes: &[u8]) {
        self.receive(now, from, link, bytes);
    }

    fn handle_data(&mut self, now: Time, packet: PacketId, flow: Flow) {
        self.route_data(now, packet, flow);
    }

    fn next_hop(&mut self, now: Time, flow: Flow) -> Option<Neighbor> {
        match self.follows_backlog(flow) {
            true => None,
            false => self.use_route(now, flow),
        }
    }

    fn handle_link_event(&mut self, now: Time, neighbor: Neighbor, event: LinkEvent) {
        self.note_link_event(now, neighbor, event);
    }

    fn handle_timeout(&mut self, now: Time) {
        while let Some(task) = self.timers.pop_due(now, |_| true) {
            match task {
                Task::Forward { request, packet } => self.forward_due(now, request, packet),
                Task::Reply(flood) => self.generate_reply(now, flood),
                Task::AwaitAck(neighbor, _) => self.blacklist(now, neighbor),
                Task::AwaitProbe(neighbor) => self.probe_timed_out(now, neighbor),
            }
        }
        self.advance_buffer(now);
        self.advance_discoveries(now);
    }

    fn poll_action(&mut self) -> Option<Action> {
        self.actions.pop_front()
    }

    fn poll_deadline(&self) -> Option<Time> {
        let deadlines = [
            self.timers.deadline(),
            self.discoveries.deadline(),
            self.buffer.deadline(),
            self.pacer.deadline(),
        ];
        deadlines.into_iter().flatten().min()
    }

    fn routes(&self, now: Time) -> Vec<Route> {
        let adds_nothing = |row: &Route| {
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
        let (open, answered) = self.discoveries.lens();
        let sizes = [
            ("routes", self.routes.len()),
            ("reverse-routes", self.unverified.len()),
            ("neighbors", self.neighbors.len()),
            ("floods", self.floods.len()),
            ("discoveries", open),
            ("answered-discoveries", answered),
            ("waiting-messages", self.timers.len()),
            ("paced-destinations", self.pacer.len()),
            ("replay-cache", self.integrity.len()),
        ];
        let tables = sizes.map(|(name, len)| Table::new(name, len, capacity));
        let buffer = self.buffer.tables(self.config.buffer_capacity as usize);
        [&tables[..], &buffer, &[self.recent_errors.table()]].concat()
    }
}
