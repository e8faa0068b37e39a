//! The agent's state, and the dispatch of each input to the module that handles it.

use super::cadence::Cadence;
use super::config::{Config, Metric};
use super::delay::Estimator;
use super::entry::Entry;
use super::links::Link;
use super::message;
use super::sequence::Sequence;
use crate::agent::buffer::DataBuffer;
use crate::agent::interfaces::Interfaces;
use crate::agent::release::Pacer;
use crate::agent::{
    Action, Agent, DropReason, Event, Flow, Interface, InterfaceId, LinkEvent, Neighbor, Networks,
    PacketId, Route, Table,
};
use crate::link::{Dcf, MacSample};
use crate::metric::LinkCost;
use crate::random::{self, Pcg};
use crate::rfc5444::{ALL_ROUTERS, Packet};
use crate::settings::{ConfigError, Settings};
use crate::time::{Duration, Time};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, VecDeque};
use std::net::Ipv4Addr;

/// One SACA router. Drive it through [`Agent`], and feed it the radio's measurements through
/// [`Saca::handle_dcf`] and [`Saca::handle_mac_sample`].
#[derive(Debug)]
pub struct Saca {
    pub(super) config: Config,
    pub(super) rng: Pcg,
    pub(super) interfaces: Interfaces,
    /// The number in this router's advertisements; always even.
    pub(super) sequence: Sequence,
    pub(super) table: BTreeMap<Ipv4Addr, Entry>,
    /// The paths of `table`, where data finds them in a time that does not grow with it.
    pub(super) next_hops: FxHashMap<Ipv4Addr, Neighbor>,
    /// The routers in `table` that have networks behind them.
    pub(super) gateways: BTreeMap<Ipv4Addr, Networks>,
    pub(super) links: BTreeMap<Neighbor, Link>,
    /// Nothing in `table` or `links` falls due before this.
    pub(super) next_check: Option<Time>,
    pub(super) cadence: Cadence,
    pub(super) buffer: DataBuffer,
    pub(super) pacer: Pacer,
    pub(super) actions: VecDeque<Action>,
    estimators: BTreeMap<InterfaceId, Estimator>,
    next_estimate: Option<Time>,
}

impl Saca {
    /// A router with no interfaces. `seed` fixes all its random draws.
    pub fn new(config: Config, seed: u64) -> Result<Self, ConfigError> {
        config.validate()?;
        Ok(Self {
            rng: random::stream(seed, &[]),
            interfaces: Interfaces::default(),
            sequence: Sequence(config.initial_sequence_number as u16),
            table: BTreeMap::new(),
            next_hops: FxHashMap::default(),
            gateways: BTreeMap::new(),
            links: BTreeMap::new(),
            next_check: None,
            cadence: Cadence::new(&config),
            buffer: DataBuffer::default(),
            pacer: Pacer::default(),
            actions: VecDeque::new(),
            estimators: BTreeMap::new(),
            next_estimate: None,
            config,
        })
    }

    /// Draws from now on as a new router with this seed would.
    pub(crate) fn reseed(&mut self, seed: u64) {
        self.rng = random::stream(seed, &[]);
    }

    /// The settings in force.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// Changes the settings of a running router. What is already scheduled keeps its time.
    pub fn set_config(&mut self, config: Config) -> Result<(), ConfigError> {
        config.validate()?;
        self.config = config;
        Ok(())
    }

    /// An interface that is up is an 802.11 radio with these timings. Call again when they change.
    /// An interface that is never described so counts as [`Config::fixed_delay`].
    pub fn handle_dcf(&mut self, now: Time, id: InterfaceId, dcf: Dcf) {
        if self.interfaces.get(id).is_some() {
            let estimator = self.estimators.entry(id);
            estimator.or_insert_with(|| Estimator::new(now, dcf)).dcf = dcf;
            (self.next_estimate).get_or_insert(now + self.config.advertise_period);
        }
    }

    /// What a radio saw since its previous sample, or since the first [`Saca::handle_dcf`]. Give
    /// one before each [`Agent::handle_timeout`].
    pub fn handle_mac_sample(&mut self, now: Time, id: InterfaceId, sample: MacSample) {
        if let Some(estimator) = self.estimators.get_mut(&id) {
            estimator.add(now, sample);
        }
    }

    /// The delay that this router advertises: that of its slowest interface.
    pub fn delay(&self) -> Duration {
        let (fixed, most) = (self.config.fixed_delay, self.config.saturated_delay);
        let of_interface = |id| {
            let seconds = match (self.estimators.get(&id), self.config.metric) {
                (Some(estimator), Metric::Delay) => estimator.delay(&self.config),
                (Some(estimator), Metric::Load) => estimator.load(),
                (None, _) | (_, Metric::Hops) => return fixed,
            };
            Duration::try_from_secs_f64(seconds).map_or(most, |delay| delay.min(most))
        };
        self.interfaces
            .ids()
            .map(of_interface)
            .max()
            .unwrap_or(fixed)
    }

    pub(crate) fn has_actions(&self) -> bool {
        !self.actions.is_empty()
    }

    pub(crate) fn peek_route(&self, _: Time, destination: Ipv4Addr) -> Option<(Neighbor, u8)> {
        let path = self.path_to(destination)?;
        Some((path.next_hop, path.distance.hops))
    }

    pub(super) fn report(&mut self, event: Event) {
        self.actions.push_back(Action::Report(event));
    }

    pub(super) fn discard(&mut self, from: Neighbor, reason: DropReason) {
        let from = from.address;
        self.report(Event::ControlDropped { from, reason });
    }

    pub(super) fn check_by(&mut self, due: Time) {
        self.next_check = Some(self.next_check.map_or(due, |next| next.min(due)));
    }

    fn estimate(&mut self, now: Time) {
        (self.estimators.values_mut()).for_each(|estimator| estimator.close_period());
        let measuring = !self.estimators.is_empty();
        self.next_estimate = measuring.then(|| now + self.config.advertise_period);
    }
}

impl Agent for Saca {
    fn handle_interface(&mut self, now: Time, id: InterfaceId, interface: Option<Interface>) {
        let before = self.interfaces.get(id).cloned();
        if self.interfaces.update(id, interface) {
            self.lose_neighbors(now, |neighbor| neighbor.interface == id);
        }
        let after = self.interfaces.get(id);
        if after.is_none() {
            self.estimators.remove(&id);
        } else if after != before.as_ref() {
            self.cadence.start_up(now, &self.config, &mut self.rng);
            // An address that has moved here is no longer a destination.
            for address in self.interfaces.addresses() {
                self.table.remove(&address);
                self.next_hops.remove(&address);
                self.gateways.remove(&address);
            }
        }
    }

    fn handle_control(&mut self, now: Time, from: Neighbor, _: Option<LinkCost>, bytes: &[u8]) {
        if !self.interfaces.listens_to(from) {
            return;
        }
        let Ok(packet) = Packet::parse(bytes) else {
            return self.discard(from, DropReason::Malformed);
        };
        let foreign = |wire: &_| !message::is_advertisement(wire);
        for wire in packet.messages().filter(|w| !w.as_ref().is_ok_and(foreign)) {
            let Some((heading, items, attached)) = wire.ok().as_ref().and_then(message::decode)
            else {
                self.discard(from, DropReason::Malformed);
                continue;
            };
            self.report(Event::MessageReceived {
                kind: heading.kind(),
                originator: heading.originator,
                destination: ALL_ROUTERS,
                from: from.address,
            });
            self.receive(now, from, heading, &items, &attached);
        }
    }

    fn handle_data(&mut self, now: Time, packet: PacketId, flow: Flow) {
        self.route_data(now, packet, flow);
    }

    fn next_hop(&mut self, _: Time, flow: Flow) -> Option<Neighbor> {
        self.clear_way(flow)
    }

    fn handle_link_event(&mut self, now: Time, neighbor: Neighbor, event: LinkEvent) {
        self.note_link_event(now, neighbor, event);
    }

    fn handle_timeout(&mut self, now: Time) {
        let is_due = |deadline: Option<Time>| deadline.is_some_and(|due| due <= now);
        if is_due(self.next_estimate) {
            self.estimate(now);
        }
        if is_due(self.next_check) {
            self.expire_neighbors(now);
            self.age_table(now);
        }
        self.advance_buffer(now);
        if is_due(self.cadence.deadline()) {
            self.advertise(now);
        }
    }

    fn poll_action(&mut self) -> Option<Action> {
        self.actions.pop_front()
    }

    fn poll_deadline(&self) -> Option<Time> {
        let deadlines = [
            self.cadence.deadline(),
            self.next_check,
            self.next_estimate,
            self.pacer.deadline(),
            self.buffer.deadline(),
        ];
        deadlines.into_iter().flatten().min()
    }

    fn routes(&self, _: Time) -> Vec<Route> {
        let row = |(&destination, entry): (_, &Entry)| {
            entry.path.map(|path| Route {
                destination,
                next_hop: path.next_hop,
                hops: path.distance.hops,
                cost: self.cost(path.distance),
                sequence: Some(entry.sequence.0.into()),
                usable: true,
                expires: entry.expires,
            })
        };
        self.table.iter().filter_map(row).collect()
    }

    fn tables(&self) -> Vec<Table> {
        let sizes = [
            ("routes", self.table.len()),
            ("next-hops", self.next_hops.len()),
            ("gateways", self.gateways.len()),
            ("neighbors", self.links.len()),
            ("paced-destinations", self.pacer.len()),
        ];
        let tables = sizes.map(|(name, len)| Table::new(name, len, self.config.capacity()));
        let buffer = self.buffer.tables(self.config.buffer_capacity as usize);
        [&tables[..], &buffer].concat()
    }
}
