//! A network of agents on virtual time, with links that can lose, delay, reorder and break.

use jitroute::agent::{
    Action, Agent, DropReason, Event, Flow, Interface, InterfaceId, LinkEvent, MessageKind,
    Neighbor, PacketId, Radio, Route, Undelivered,
};
use jitroute::jitter::Draw;
use jitroute::metric::LinkCost;
use jitroute::random::{Pcg, stream};
use jitroute::rfc5444::ALL_ROUTERS;
use jitroute::time::{Duration, Time};
use rand::Rng;
use std::collections::{BTreeMap, BTreeSet};
use std::net::Ipv4Addr;

pub(crate) const RADIO: InterfaceId = 1;

pub(crate) fn ms(millis: u64) -> Duration {
    Duration::from_millis(millis)
}

pub(crate) fn address(node: usize) -> Ipv4Addr {
    address_on(node, RADIO)
}

pub(crate) fn address_on(node: usize, interface: InterfaceId) -> Ipv4Addr {
    Ipv4Addr::new(10, 0, interface as u8 - 1, node as u8 + 1)
}

pub(crate) fn neighbor(node: usize) -> Neighbor {
    Neighbor {
        interface: RADIO,
        address: address(node),
    }
}

fn node_of(address: Ipv4Addr) -> usize {
    usize::from(address.octets()[3]) - 1
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    Delivered,
    Dropped(DropReason),
}

#[derive(Debug)]
pub(crate) struct Data {
    pub(crate) flow: Flow,
    pub(crate) path: Vec<usize>,
    pub(crate) fates: Vec<Fate>,
}

#[derive(Debug)]
pub(crate) struct Sent {
    pub(crate) at: Time,
    pub(crate) to: Ipv4Addr,
    pub(crate) bytes: Vec<u8>,
}

enum Frame {
    Control(Vec<u8>),
    Data(PacketId),
}

/// Sender, interface, receiver.
type Link = (usize, InterfaceId, usize);

pub(crate) struct Network<A> {
    pub(crate) now: Time,
    pub(crate) agents: Vec<A>,
    /// The chance that any frame is lost.
    pub(crate) loss: f64,
    pub(crate) delay: Duration,
    /// Each frame takes up to this much longer, which reorders frames.
    pub(crate) extra_delay: Duration,
    /// Whether agents hear how their unicasts fared, and overhear their neighbours.
    pub(crate) mac_feedback: bool,
    /// Nodes whose radio acknowledges frames that their IP layer then ignores.
    pub(crate) deaf: BTreeSet<usize>,
    /// Hosts behind a router.
    pub(crate) hosts: BTreeMap<Ipv4Addr, usize>,
    /// Routers that each reach all those hosts.
    pub(crate) roots: BTreeSet<usize>,
    pub(crate) data: Vec<Data>,
    pub(crate) sent: Vec<Sent>,
    pub(crate) events: Vec<(Time, usize, Event)>,
    links: BTreeMap<Link, LinkCost>,
    in_flight: BTreeMap<(Time, u64), (Link, bool, Frame)>,
    frames: u64,
    rng: Pcg,
}

impl<A: Agent> Network<A> {
    /// Agents with one radio each and no links.
    pub(crate) fn new(agents: impl IntoIterator<Item = A>, seed: u64) -> Self {
        let mut network = Self {
            now: Time::ZERO,
            agents: agents.into_iter().collect(),
            loss: 0.0,
            delay: ms(1),
            extra_delay: Duration::ZERO,
            mac_feedback: true,
            deaf: BTreeSet::new(),
            hosts: BTreeMap::new(),
            roots: BTreeSet::new(),
            data: Vec::new(),
            sent: Vec::new(),
            events: Vec::new(),
            links: BTreeMap::new(),
            in_flight: BTreeMap::new(),
            frames: 0,
            rng: stream(seed, &[u64::MAX]),
        };
        (0..network.agents.len()).for_each(|node| network.set_up(node, RADIO, true));
        network
    }

    pub(crate) fn set_up(&mut self, node: usize, id: InterfaceId, up: bool) {
        let interface = up.then(|| Interface::new(address_on(node, id)));
        self.with(node, |agent, now| {
            agent.handle_interface(now, id, interface)
        });
        if self.mac_feedback {
            self.agents[node].handle_radio(id, Radio::new(self.delay));
        }
    }

    pub(crate) fn link_one_way(&mut self, from: usize, to: usize) {
        self.links.insert((from, RADIO, to), LinkCost::ONE);
    }

    pub(crate) fn link_on(&mut self, interface: InterfaceId, a: usize, b: usize, cost: f64) {
        let cost = LinkCost::new(cost).unwrap();
        self.links.insert((a, interface, b), cost);
        self.links.insert((b, interface, a), cost);
    }

    /// Links each node of `path` to the next.
    pub(crate) fn chain(&mut self, path: &[usize]) {
        (path.windows(2)).for_each(|pair| self.link_on(RADIO, pair[0], pair[1], 1.0));
    }

    pub(crate) fn cut(&mut self, a: usize, b: usize) {
        (self.links).retain(|&(from, _, to), _| (from, to) != (a, b) && (from, to) != (b, a));
    }

    /// Calls one agent, and carries out what it asks for.
    pub(crate) fn with(&mut self, node: usize, call: impl FnOnce(&mut A, Time)) {
        call(&mut self.agents[node], self.now);
        while let Some(action) = self.agents[node].poll_action() {
            match action {
                Action::Send {
                    interface,
                    to,
                    bytes,
                } => self.send_control(node, interface, to, bytes),
                Action::Forward { packet, next_hop } => {
                    let link = (node, next_hop.interface, node_of(next_hop.address));
                    self.launch(link, true, Frame::Data(packet));
                }
                Action::Drop { packet, reason } => self.end(packet, Fate::Dropped(reason)),
                Action::Report(event) => self.events.push((self.now, node, event)),
                // Frames wait in no queue here.
                Action::Recall { .. } => {}
                other => panic!("unknown action {other:?}"),
            }
        }
    }

    pub(crate) fn send(&mut self, from: usize, to: usize) -> usize {
        self.send_flow(from, Flow::new(address(from), address(to)))
    }

    pub(crate) fn send_flow(&mut self, from: usize, flow: Flow) -> usize {
        let (path, fates) = (Vec::new(), Vec::new());
        self.data.push(Data { flow, path, fates });
        let packet = self.data.len() - 1;
        self.receive_data(from, packet as PacketId, None);
        packet
    }

    /// Sends `count` packets `gap` apart, and returns their numbers.
    pub(crate) fn stream(
        &mut self,
        from: usize,
        to: usize,
        count: usize,
        gap: Duration,
    ) -> Vec<usize> {
        let send_one = |_| {
            let packet = self.send(from, to);
            self.run(gap);
            packet
        };
        (0..count).map(send_one).collect()
    }

    pub(crate) fn run(&mut self, span: Duration) {
        self.run_checking(span, |_| {});
    }

    /// Runs for `span`, calling `check` after every step.
    pub(crate) fn run_checking(&mut self, span: Duration, mut check: impl FnMut(&Self)) {
        let end = self.now + span;
        for _ in 0..1_000_000 {
            let frame = self.in_flight.keys().next().map(|key| (key.0, None));
            let timers = (self.agents.iter().enumerate())
                .filter_map(|(node, agent)| Some((agent.poll_deadline()?, Some(node))));
            let Some((due, timer)) = timers.chain(frame).min().filter(|next| next.0 <= end) else {
                self.now = end;
                return;
            };
            self.now = self.now.max(due);
            match timer {
                Some(node) => self.with(node, |agent, now| agent.handle_timeout(now)),
                None => self.land(),
            }
            check(self);
        }
        panic!("livelock at {}", self.now);
    }

    pub(crate) fn delivered(&self, packet: usize) -> bool {
        self.data[packet].fates == [Fate::Delivered]
    }

    /// The route that data takes from one node to another.
    pub(crate) fn route(&self, from: usize, to: usize) -> Option<Route> {
        let mut routes = self.agents[from].routes(self.now).into_iter();
        routes.find(|route| route.usable && route.destination == address(to))
    }

    pub(crate) fn next_hop(&self, from: usize, to: usize) -> Option<usize> {
        Some(node_of(self.route(from, to)?.next_hop.address))
    }

    /// The sender of each transmission of one type of message, in order.
    pub(crate) fn senders(&self, wanted: MessageKind) -> Vec<usize> {
        let is_wanted = |e: &Event| matches!(e, Event::MessageSent { kind, .. } if *kind == wanted);
        let sent = self.events.iter().filter(|(_, _, event)| is_wanted(event));
        sent.map(|(_, node, _)| *node).collect()
    }

    /// A node from which usable routes lead in a circle, with their destination.
    pub(crate) fn find_loop(&self) -> Option<(usize, Ipv4Addr)> {
        let mut next = BTreeMap::new();
        for (node, agent) in self.agents.iter().enumerate() {
            for route in agent.routes(self.now).iter().filter(|route| route.usable) {
                next.insert((node, route.destination), node_of(route.next_hop.address));
            }
        }
        next.keys().copied().find(|&(start, destination)| {
            let walk =
                std::iter::successors(Some(start), |&at| next.get(&(at, destination)).copied());
            walk.take(self.agents.len() + 1).count() > self.agents.len()
        })
    }

    fn send_control(&mut self, node: usize, interface: InterfaceId, to: Ipv4Addr, bytes: Vec<u8>) {
        let unicast = to != ALL_ROUTERS;
        let receivers = match unicast {
            true => vec![node_of(to)],
            false => self.in_range(node, interface),
        };
        for receiver in receivers {
            self.launch(
                (node, interface, receiver),
                unicast,
                Frame::Control(bytes.clone()),
            );
        }
        let at = self.now;
        self.sent.push(Sent { at, to, bytes });
    }

    fn in_range(&self, node: usize, interface: InterfaceId) -> Vec<usize> {
        let links = self
            .links
            .range((node, interface, 0)..=(node, interface, usize::MAX));
        links.map(|(link, _)| link.2).collect()
    }

    fn launch(&mut self, link: Link, unicast: bool, frame: Frame) {
        let delay = self.delay + Draw::new(&mut self.rng).up_to(self.extra_delay);
        self.frames += 1;
        (self.in_flight).insert((self.now + delay, self.frames), (link, unicast, frame));
    }

    fn land(&mut self) {
        let (_, (link, unicast, frame)) = self.in_flight.pop_first().unwrap();
        let (sender, interface, receiver) = link;
        let seen = |node| Neighbor {
            interface,
            address: address_on(node, interface),
        };
        let lost = self.rng.random_bool(self.loss);
        let cost = self.links.get(&link).copied().filter(|_| !lost);
        let mut is_kept = false;
        if unicast && self.mac_feedback {
            let acknowledged =
                cost.is_some() && self.links.contains_key(&(receiver, interface, sender));
            let event = match frame {
                _ if acknowledged => LinkEvent::Acknowledged,
                Frame::Data(packet) => LinkEvent::Failed(Some(self.data[packet as usize].flow)),
                Frame::Control(_) => LinkEvent::Failed(None),
            };
            // A frame that did arrive is not handed back, so that each packet has one fate.
            self.with(sender, |agent, now| match (&frame, event) {
                (&Frame::Data(packet), LinkEvent::Failed(Some(flow))) if cost.is_none() => {
                    let packet = Undelivered::new(packet, packet, flow);
                    let fate = agent.handle_undelivered(now, seen(receiver), packet);
                    is_kept = fate == jitroute::agent::Fate::Kept;
                }
                _ => agent.handle_link_event(now, seen(receiver), event),
            });
            for other in self.in_range(sender, interface) {
                let event = LinkEvent::Overheard;
                self.with(other, |agent, now| {
                    agent.handle_link_event(now, seen(sender), event)
                });
            }
        }
        let arrives = cost.is_some() && !self.deaf.contains(&receiver);
        match frame {
            Frame::Data(_) if is_kept => {}
            Frame::Data(packet) if arrives => self.receive_data(receiver, packet, Some(interface)),
            Frame::Data(packet) => self.end(packet, Fate::Dropped(DropReason::LinkFailure)),
            Frame::Control(bytes) if arrives => self.with(receiver, |agent, now| {
                agent.handle_control(now, seen(sender), cost, &bytes);
            }),
            Frame::Control(_) => {}
        }
    }

    fn receive_data(&mut self, node: usize, packet: PacketId, arrived_on: Option<InterfaceId>) {
        let data = &mut self.data[packet as usize];
        data.path.push(node);
        let mut flow = data.flow;
        flow.arrived_on = arrived_on;
        flow.bound_to = flow.bound_to.filter(|_| arrived_on.is_none());
        let host = self.hosts.get(&flow.destination).copied();
        let is_way_out = host.is_some() && self.roots.contains(&node);
        if is_way_out || node == host.unwrap_or_else(|| node_of(flow.destination)) {
            self.end(packet, Fate::Delivered);
        } else if data.path.len() > 64 {
            self.end(packet, Fate::Dropped(DropReason::HopLimit));
        } else {
            self.with(node, |agent, now| agent.handle_data(now, packet, flow));
        }
    }

    fn end(&mut self, packet: PacketId, fate: Fate) {
        self.data[packet as usize].fates.push(fate);
    }
}
