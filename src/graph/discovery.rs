//! One route discovery: a LOADng router on every node, driven by an event queue.

use super::config::Config;
use super::medium::Medium;
use super::quality::{Qualities, Waits};
use super::topology::{Graph, Node};
use crate::agent::{
    Action, Agent, DiscoveryStage, DropReason, Event, Interface, MessageKind, Neighbor,
};
use crate::jitter::Jitter;
use crate::loadng::{Hooks, Loadng};
use crate::random::{self, Pcg};
use crate::rfc5444::ALL_ROUTERS;
use crate::settings::ConfigError;
use crate::time::{Duration, MAX_DURATION, Time, format_duration};
use rand::RngCore;
use std::collections::BTreeMap;
use std::net::Ipv4Addr;

const FIRST_ADDRESS: u32 = Ipv4Addr::new(10, 0, 0, 1).to_bits();
/// Shortest-path flooding can take exponential time on a graph built for it.
const MAX_FRAMES_PER_NODE: u64 = 2_000;

/// What happened in one discovery.
#[derive(Debug, Default)]
pub(crate) struct Record {
    pub(crate) source: Node,
    pub(crate) destination: Node,
    /// How many RREQs each node sent.
    pub(crate) requests: Vec<u32>,
    /// The RREQs that relays kept back; `None` if they never do.
    pub(super) suppressed: Option<u64>,
    /// The RREQs that a formula kept back; `None` under any other jitter.
    pub(super) filtered: Option<u64>,
    /// A formula gave more than 1.
    pub(super) cut_formula: bool,
    /// When the source sent its RREQ again.
    pub(super) retried: Option<Duration>,
    pub(super) replies_generated: u64,
    pub(super) replies_sent: u64,
    pub(super) collisions: u64,
    pub(super) answer: Option<Answer>,
    /// The way that data takes once the flood has died down, with both ends; empty if there is none.
    pub(crate) route: Vec<Node>,
}

/// When the source heard of its routes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Answer {
    pub(super) first: Duration,
    pub(super) cheapest: Duration,
    cost: f64,
}

#[derive(Debug)]
struct Frame {
    sender: Node,
    to: Ipv4Addr,
    start: Time,
    bytes: Vec<u8>,
}

#[derive(Debug)]
enum Step {
    End(Frame),
    Begin(Frame),
    /// The wait that was drawn for a relay ends.
    Release(Node, Vec<u8>),
    Timer(Node),
}

/// The time; then whether the step can wait for the frames that end at that time; then its number.
type Turn = (Time, bool, u64);

struct Station {
    router: Loadng,
    timer: Option<Turn>,
}

struct Flood<'a> {
    graph: &'a Graph,
    lossy: bool,
    waits: Option<Waits>,
    medium: Medium<'a>,
    /// A large flood mostly waits for memory, so the stations that hear one frame lie close
    /// together, and so do their tables.
    stations: Vec<Station>,
    /// Where each node's station is.
    places: Vec<u32>,
    queue: BTreeMap<Turn, Step>,
    steps: u64,
    record: &'a mut Record,
}

/// Floods from `source`, and once more in full if suppression kept the RREQ from `destination`.
/// A lost reply is never retried, with suppression or without. `config` must be valid.
pub(super) fn discover(
    graph: &Graph,
    config: &Config,
    (source, destination): (Node, Node),
    rng: &mut Pcg,
) -> Result<Record, ConfigError> {
    let mut record = Record {
        source,
        destination,
        requests: vec![0; graph.node_count() as usize],
        suppressed: (config.suppress > 0).then_some(0),
        filtered: matches!(config.jitter, Jitter::Formula(_)).then_some(0),
        ..Record::default()
    };
    let lasted = Flood::new(graph, config, rng, &mut record).run()?;
    if record.replies_generated == 0 && record.suppressed > Some(0) {
        record.retried = Some(lasted.max(config.retry_timeout(graph)));
        let in_full = Config {
            suppress: 0,
            ..config.clone()
        };
        Flood::new(graph, &in_full, rng, &mut record).run()?;
    }
    Ok(record)
}

impl<'a> Flood<'a> {
    fn new(graph: &'a Graph, config: &Config, rng: &mut Pcg, record: &'a mut Record) -> Self {
        let mut settings = config.router();
        settings.least_link_cost = graph.least_cost();
        let seeds = Vec::from_iter((0..graph.node_count()).map(|_| rng.next_u64()));
        let mut places = vec![0; seeds.len()];
        let stations = (0..).zip(graph.in_clusters()).map(|(place, node)| {
            places[node as usize] = place;
            let mut router = Loadng::from_valid(settings.clone(), seeds[node as usize]);
            router.handle_interface(Time::ZERO, 0, Some(Interface::new(address(node))));
            router.reserve(graph.neighbors(node).len());
            router.assume_neighbors(graph.neighbors(node).len());
            router.set_hooks(Hooks {
                answers_itself: true,
                ..Hooks::default()
            });
            Station {
                router,
                timer: None,
            }
        });
        Self {
            graph,
            lossy: config.lossy,
            waits: config.draws_waits().then(|| Waits {
                jitter: config.jitter,
                qualities: Qualities::new(config.quality_map, graph),
                rng: random::stream(rng.next_u64(), &[]),
            }),
            medium: Medium::new(graph, config.airtime),
            stations: stations.collect(),
            places,
            queue: BTreeMap::new(),
            steps: 0,
            record,
        }
    }

    /// Floods until nothing is left to send, and returns how long that took.
    fn run(mut self) -> Result<Duration, ConfigError> {
        let (source, destination) = (self.record.source, self.record.destination);
        self.station(source)
            .router
            .handle_discover(Time::ZERO, address(destination));
        self.serve(Time::ZERO, source, None);
        let mut frames_left = MAX_FRAMES_PER_NODE * u64::from(self.graph.node_count());
        let mut last = Time::ZERO;
        while let Some(((now, ..), step)) = self.queue.pop_first() {
            match step {
                // This is only the source's own timeout.
                Step::Timer(node) if node == source && now > Time::ZERO => continue,
                _ if now >= Time::ZERO + MAX_DURATION => return Err(too_slow()),
                Step::Timer(node) => {
                    self.station(node).timer = None;
                    self.station(node).router.handle_timeout(now);
                    self.serve(now, node, None);
                }
                Step::Begin(frame) => {
                    frames_left = frames_left.checked_sub(1).ok_or_else(storm)?;
                    let end = self.medium.begin(now, frame.sender);
                    self.schedule(end, Step::End(frame));
                }
                Step::Release(node, bytes) => self.send(now, node, ALL_ROUTERS, bytes),
                Step::End(frame) => self.deliver(now, &frame)?,
            }
            last = now;
        }
        self.record.cut_formula |= (self.stations.iter()).any(|s| s.router.concerns().cut_formula);
        self.record.route = self.follow(last, source, destination).unwrap_or_default();
        Ok(last - Time::ZERO)
    }

    fn station(&mut self, node: Node) -> &mut Station {
        &mut self.stations[self.places[node as usize] as usize]
    }

    fn schedule(&mut self, at: Time, step: Step) -> Turn {
        self.steps += 1;
        let turn = (at, !matches!(step, Step::End(_)), self.steps);
        self.queue.insert(turn, step);
        turn
    }

    fn deliver(&mut self, now: Time, frame: &Frame) -> Result<(), ConfigError> {
        let from = Neighbor {
            interface: 0,
            address: address(frame.sender),
        };
        for &(receiver, cost) in self.graph.neighbors(frame.sender) {
            if frame.to != ALL_ROUTERS && frame.to != address(receiver) {
                continue;
            }
            let collided = self.medium.collided(frame.start, receiver);
            self.record.collisions += u64::from(collided);
            if !(collided && self.lossy) {
                let wait = self.waits.as_mut().map(|waits| waits.draw(cost));
                let router = &mut self.station(receiver).router;
                router.handle_control(now, from, Some(cost), &frame.bytes);
                if wait.is_some() && router.poll_deadline().is_some_and(|due| due <= now) {
                    router.handle_timeout(now);
                }
                if router.has_rule_news() {
                    self.consult(now, frame.sender, receiver)?;
                }
                self.serve(now, receiver, wait);
            }
        }
        Ok(())
    }

    /// Gives a formula the distance that it asks for, and fails if it has no value.
    fn consult(&mut self, now: Time, sender: Node, receiver: Node) -> Result<(), ConfigError> {
        let metres = self.graph.distance(sender, receiver);
        let router = &mut self.station(receiver).router;
        while router.question().is_some() {
            router.answer_distance(now, metres.ok_or("give positions"));
        }
        let name = "jitter";
        (router.take_rule_error()).map_or(Ok(()), |cause| Err(ConfigError::Invalid { name, cause }))
    }

    fn send(&mut self, now: Time, sender: Node, to: Ipv4Addr, bytes: Vec<u8>) {
        let start = self.medium.reserve(now, sender);
        let frame = Frame {
            sender,
            to,
            start,
            bytes,
        };
        self.schedule(start, Step::Begin(frame));
    }

    /// Does what `node`'s router asks for, and sets its timer. A broadcast goes after `wait`.
    fn serve(&mut self, now: Time, node: Node, wait: Option<Duration>) {
        while let Some(action) = self.station(node).router.poll_action() {
            match action {
                Action::Send { to, bytes, .. } => match wait.filter(|_| to == ALL_ROUTERS) {
                    Some(wait) => _ = self.schedule(now + wait, Step::Release(node, bytes)),
                    None => self.send(now, node, to, bytes),
                },
                Action::Report(event) => self.record.note(node, event),
                Action::Forward { .. } | Action::Drop { .. } | Action::Recall { .. } => {}
            }
        }
        let deadline = self.station(node).router.poll_deadline();
        if deadline != self.station(node).timer.map(|turn| turn.0) {
            if let Some(old) = self.station(node).timer {
                self.queue.remove(&old);
            }
            self.station(node).timer = deadline.map(|at| self.schedule(at, Step::Timer(node)));
        }
    }

    /// The nodes that the routing tables lead through.
    fn follow(&mut self, now: Time, source: Node, destination: Node) -> Option<Vec<Node>> {
        let (mut route, mut node) = (vec![source], source);
        while node != destination && route.len() <= self.stations.len() {
            let table = self.station(node).router.routes(now);
            let row = (table.iter()).find(|r| r.usable && r.destination == address(destination))?;
            node = row.next_hop.address.to_bits() - FIRST_ADDRESS;
            route.push(node);
        }
        (node == destination).then_some(route)
    }
}

impl Record {
    fn note(&mut self, node: Node, event: Event) {
        match event {
            Event::MessageSent {
                kind, generated, ..
            } => match kind {
                MessageKind::Rreq => self.requests[node as usize] += 1,
                MessageKind::Rrep => {
                    self.replies_sent += 1;
                    self.replies_generated += u64::from(generated);
                }
                _ => {}
            },
            Event::ControlDropped {
                reason: DropReason::Suppressed,
                ..
            } => *self.suppressed.get_or_insert(0) += 1,
            Event::ControlDropped {
                reason: DropReason::Filtered,
                ..
            } => *self.filtered.get_or_insert(0) += 1,
            Event::Discovery {
                stage: DiscoveryStage::Found | DiscoveryStage::Improved,
                elapsed,
                cost,
                ..
            } if self.answer.is_none_or(|known| cost < known.cost) => {
                let elapsed = elapsed + self.retried.unwrap_or_default();
                self.answer = Some(Answer {
                    first: self.answer.map_or(elapsed, |known| known.first),
                    cheapest: elapsed,
                    cost,
                });
            }
            _ => {}
        }
    }
}

fn address(node: Node) -> Ipv4Addr {
    Ipv4Addr::from_bits(FIRST_ADDRESS + node)
}

pub(super) fn too_slow() -> ConfigError {
    let limit = format_duration(MAX_DURATION);
    let why = format!("a flood would last over {limit}; use shorter times");
    ConfigError::invalid("jitter", why)
}

fn storm() -> ConfigError {
    let why = format!(
        "a flood was still going after {MAX_FRAMES_PER_NODE} frames per node; \
         use shortest-delay, or let better copies replace waiting ones"
    );
    ConfigError::invalid("mode", why)
}
