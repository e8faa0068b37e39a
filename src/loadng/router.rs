//! The agent's state, and the dispatch of each input to the module that handles it.

use super::config::Config;
use super::discovery::Discoveries;
use super::floods::Floods;
use super::message::{Message, RouteMessage};
use super::neighbors::Neighbors;
use super::route_error::RecentErrors;
use super::routes::{Distance, Limits, Path, RouteSet, Verdict};
use super::sequence::Sequence;
use super::timers::{Task, Timers};
use crate::agent::buffer::DataBuffer;
use crate::agent::interfaces::Interfaces;
use crate::agent::release::Pacer;
use crate::agent::{
    Action, Agent, DropReason, Event, Flow, Interface, InterfaceId, LinkEvent, Neighbor, PacketId,
    Route, RouteChange,
};
use crate::jitter::Draw;
use crate::metric::{LinkCost, LinkMetric};
use crate::random::{self, Pcg};
use crate::rfc5444::Packet;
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
    /// The RFC 5444 packet counter of each interface, from which neighbours estimate ETX.
    pub(super) packet_numbers: BTreeMap<InterfaceId, Sequence>,
    pub(super) actions: VecDeque<Action>,
    packets_received: u64,
    next_sweep: Time,
}

/// What the messages of one received packet share.
#[derive(Debug)]
pub(super) struct Arrival {
    pub(super) now: Time,
    pub(super) from: Neighbor,
    /// `None` if this router counts hops.
    pub(super) link: Option<LinkCost>,
    pub(super) blacklisted: bool,
    pub(super) packet: u64,
    pub(super) draw: Option<Draw>,
}

impl Arrival {
    /// The link's cost under the metric that `message` is judged by.
    pub(super) fn link_for(&self, message: &RouteMessage) -> Option<LinkCost> {
        message.metric.and(self.link)
    }

    /// The direct route to the sender.
    pub(super) fn direct(&self, message: &RouteMessage) -> Path {
        Path {
            next_hop: self.from,
            distance: Distance::across(self.link_for(message)),
        }
    }

    /// Adds this hop to `message` (§11.2), and returns the route that it brings. `None` if it
    /// arrived with no hop left to add.
    pub(super) fn advance(&self, message: &mut RouteMessage) -> Option<Path> {
        message.hop_limit = message.hop_limit.checked_sub(1)?;
        message.hop_count = message.hop_count.checked_add(1)?;
        message.metric = (message.metric.zip(self.link))
            .map(|(so_far, link)| (so_far + link.get() as f32).min(f32::MAX));
        let (metric, hops) = (message.metric, message.hop_count);
        Some(Path {
            next_hop: self.from,
            distance: Distance { metric, hops },
        })
    }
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
            packet_numbers: BTreeMap::new(),
            actions: VecDeque::new(),
            packets_received: 0,
            next_sweep: Time::ZERO,
            config,
        }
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

    /// Old entries go when the router is busy anyway, so that an idle one needs no timer.
    fn sweep(&mut self, now: Time) {
        self.floods.forget_old(now);
        if now >= self.next_sweep {
            let memory = self.routes.limits.memory;
            self.next_sweep = now + memory / 4;
            self.routes.forget_old(now);
            self.unverified.forget_old(now);
            self.neighbors.forget_old(now, memory);
            self.discoveries.forget_old(now);
        }
    }

    fn arrive(
        &mut self,
        now: Time,
        from: Neighbor,
        supplied: Option<LinkCost>,
        packet: &Packet<'_>,
    ) -> Option<Arrival> {
        let link = self.neighbors.touch(now, from, self.config.capacity())?;
        link.silence = None;
        if let Some(number) = packet.sequence {
            link.etx.heard(number);
        }
        self.packets_received += 1;
        Some(Arrival {
            now,
            from,
            link: match self.config.link_metric {
                LinkMetric::Hops => None,
                LinkMetric::Custom => supplied,
                LinkMetric::Etx => Some(link.etx.cost()),
            },
            blacklisted: now < link.blacklisted_until,
            packet: self.packets_received,
            draw: None,
        })
    }

    fn dispatch(&mut self, arrival: &mut Arrival, message: Message) {
        let from = arrival.from.address;
        let (kind, originator, destination) = message.summary(from);
        self.report(Event::MessageReceived {
            kind,
            originator,
            destination,
            from,
        });
        match message {
            Message::RrepAck(ack) => self.handle_ack(arrival, ack),
            Message::Rrep(reply) => self.handle_reply(arrival, reply),
            _ if self.is_local(originator) => {}
            Message::Rreq(request) => self.handle_request(arrival, request),
            Message::Rerr(error) => self.handle_route_error(arrival, error),
        }
    }
}

impl Agent for Loadng {
    fn handle_interface(&mut self, now: Time, id: InterfaceId, interface: Option<Interface>) {
        if self.interfaces.update(id, interface) {
            self.lose_interface(now, id);
        }
    }

    fn handle_control(&mut self, now: Time, from: Neighbor, link: Option<LinkCost>, bytes: &[u8]) {
        if self.interfaces.get(from.interface).is_none() || self.interfaces.owns(from.address) {
            return;
        }
        self.sweep(now);
        let Ok(packet) = Packet::parse(bytes) else {
            return self.discard(from, DropReason::Malformed);
        };
        let Some(mut arrival) = self.arrive(now, from, link, &packet) else {
            return self.discard(from, DropReason::TableFull);
        };
        for wire in packet.messages() {
            if wire.is_ok_and(|wire| !Message::is_ours(&wire)) {
                continue;
            }
            match wire.ok().as_ref().and_then(Message::decode) {
                Some(message) => self.dispatch(&mut arrival, message),
                None => self.discard(from, DropReason::Malformed),
            }
        }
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
}
