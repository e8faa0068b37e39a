//! What a scenario's run number makes of it: movement, traffic and link costs. None of it depends
//! on the protocol, so comparisons are paired.

use super::movement::{Point, PowerEvent, RandomWaypoint, Track};
use super::ns2;
use super::settings::{Flags, MAX_FLOWS, MAX_NODES};
use super::traffic::{
    Flow, Kind, Lengths, Pattern, crossing_pairs, data_flows, discovery_flows, random_pairs,
    sensor_pairs, start_window,
};
use super::values::{Metric, Protocol, Traffic, Window};
use crate::graph::{self, Graph};
use crate::settings::Settings;
use crate::time::{Duration, Time};
use anyhow::{Context, ensure};

const DEFAULT_NODES: u32 = 100;

/// ns-3's DSR packs a node's number into a byte, and ns-2's DSDV the length of an update.
const MAX_BYTE_NODES: u32 = 255;

/// Full ARP caches grow with the square of this: about 2 GB here.
const MAX_STATIC_ARP_NODES: usize = 3000;

/// Months of CPU time. A run keeps one bit for each.
const MAX_DATAGRAMS: f64 = 1e9;

#[derive(Debug)]
pub(crate) struct World {
    /// By node number.
    pub(crate) tracks: Vec<Track>,
    /// Where each node that never moves is, in one block: every frame is measured against all.
    still: Vec<Option<Point>>,
    /// The numbers in use. A movement file may skip some, which then stay off.
    pub(crate) present: Vec<u32>,
    pub(crate) flows: Vec<Flow>,
    /// Generated flows count their ends within `present`; a file's flows use node numbers.
    flows_are_generated: bool,
    /// By node, then by time.
    power: Vec<PowerEvent>,
    pub(crate) warnings: Vec<String>,
    /// `None` if the protocol measures costs itself.
    metric: Option<graph::Metric>,
    run: u64,
}

/// Reads the files that `flags` name. A Cooja file's range becomes theirs, unless they were given one.
pub(crate) fn read_files(flags: &mut Flags) -> anyhow::Result<ns2::Contents> {
    let paths = [&flags.movement, &flags.activity, &flags.connections];
    let files = ns2::read(&Vec::from_iter(paths.iter().flat_map(|file| &file.0)))?;
    if let Some(range) = files.range.filter(|_| !flags.given.0.contains("range")) {
        (flags.set("range", &range.to_string()))
            .context("--movement: the file's range cannot be used, so give --range")?;
    }
    Ok(files)
}

impl World {
    pub(crate) fn new(
        flags: &Flags,
        mut files: ns2::Contents,
        drain: Duration,
    ) -> anyhow::Result<Self> {
        let run = u64::from(flags.run);
        let (tracks, present) = match &flags.movement.0 {
            Some(path) => {
                ensure!(
                    !files.tracks.is_empty(),
                    "--movement: {} places no node",
                    path.display()
                );
                (
                    std::mem::take(&mut files.tracks),
                    Vec::from_iter(files.named.iter().copied()),
                )
            }
            None => {
                ensure!(
                    files.tracks.is_empty(),
                    "--connections: the file also places nodes; name it with --movement too"
                );
                let nodes = flags.nodes.0.unwrap_or(DEFAULT_NODES);
                let model = RandomWaypoint {
                    field: [flags.side, flags.height.0.unwrap_or(flags.side)],
                    min_speed: flags.min_speed,
                    max_speed: flags.max_speed,
                    pause: flags.pause,
                    duration: flags.duration + drain,
                };
                (
                    model.tracks(run, nodes).context("--max-speed")?,
                    Vec::from_iter(0..nodes),
                )
            }
        };
        check_size(flags, tracks.len(), present.len())?;
        let mut warnings = files.check_run(tracks.len() as u32, flags.duration)?;
        if (tracks.iter().flat_map(Track::waypoints)).any(|waypoint| waypoint.point.z != 0.0) {
            warnings
                .push("heights are ignored: every antenna is 1.5 m above flat ground".to_owned());
        }
        let flows = match &flags.connections.0 {
            Some(path) => {
                ensure!(
                    !files.flows.is_empty(),
                    "--connections: {} has no flow",
                    path.display()
                );
                files.flows
            }
            None => {
                ensure!(
                    files.flows.is_empty(),
                    "--movement: the file also has flows; name it with --connections too"
                );
                let nodes = present.len() as u32;
                let start = |&node: &u32| tracks[node as usize].position(Time::ZERO);
                let places: Vec<_> = present.iter().map(start).collect();
                generate_flows(flags, &places).with_context(|| match &flags.movement.0 {
                    Some(path) if nodes == 1 => format!("{} has only one node", path.display()),
                    Some(path) => format!("--flows, for the nodes of {}", path.display()),
                    None => "--nodes and --flows".to_owned(),
                })?
            }
        };
        check_traffic(&flows, Time::ZERO + flags.duration)?;
        files.power.sort_by_key(|event| (event.node, event.at));
        let still = |track: &Track| match track.waypoints() {
            [only] => Some(only.point),
            _ => None,
        };
        Ok(Self {
            still: tracks.iter().map(still).collect(),
            tracks,
            present,
            flows,
            flows_are_generated: flags.connections.0.is_none(),
            power: files.power,
            warnings,
            metric: match flags.chosen_metric() {
                Metric::Hops => Some(graph::Metric::Hops),
                Metric::Random => Some(graph::Metric::Random),
                Metric::Quality => Some(graph::Metric::Quality),
                Metric::Etx | Metric::Lqi | Metric::Delay | Metric::Load => None,
            },
            run,
        })
    }

    /// The node that a flow means by `end`.
    pub(crate) fn node(&self, end: u32) -> u32 {
        match self.flows_are_generated {
            true => self.present[end as usize],
            false => end,
        }
    }

    /// By node, then by time.
    pub(crate) fn power(&self) -> &[PowerEvent] {
        &self.power
    }

    pub(crate) fn is_on(&self, node: u32, now: Time) -> bool {
        let past = self
            .power
            .partition_point(|e| (e.node, e.at) <= (node, now));
        (self.power[..past].last()).is_none_or(|last| last.node != node || last.on)
    }

    /// Where a node is, on the ground; `None` while it is off.
    pub(crate) fn place(&self, node: u32, now: Time) -> Option<Point> {
        let on_ground = || Point {
            z: 0.0,
            ..self.still[node as usize].unwrap_or_else(|| self.tracks[node as usize].position(now))
        };
        self.is_on(node, now).then(on_ground)
    }

    pub(crate) fn knows_link_costs(&self) -> bool {
        self.metric.is_some()
    }

    /// The cost of a link, the same both ways; `None` if only the protocol knows it.
    pub(crate) fn link_cost(&self, a: u32, b: u32) -> Option<f64> {
        Some(self.metric?.cost(self.run, a, b).get())
    }

    /// Whether no node ever moves or is switched.
    pub(crate) fn stands_still(&self) -> bool {
        self.power.is_empty() && self.still.iter().all(Option::is_some)
    }

    /// The links of at most `range` metres at `now`; `None` if only the protocol knows their costs.
    pub(crate) fn links(&self, now: Time, range: f64) -> Option<Links> {
        let metric = self.metric?;
        let placed = |&node: &u32| self.place(node, now).map(|at| (node, [at.x, at.y, 0.0]));
        let (nodes, places): (Vec<_>, Vec<_>) = self.present.iter().filter_map(placed).unzip();
        let graph = (Graph::unit_disk(places, range).ok()?)
            .with_costs(|a, b| metric.cost(self.run, nodes[a as usize], nodes[b as usize]));
        Some(Links { nodes, graph })
    }
}

/// The links between the nodes that are on, at one moment.
#[derive(Debug)]
pub(crate) struct Links {
    /// The number of each of the graph's nodes, ascending.
    nodes: Vec<u32>,
    graph: Graph,
}

impl Links {
    pub(crate) fn least_cost(&self, ends: [u32; 2]) -> Option<f64> {
        Some(self.best_route(ends)?.0)
    }

    pub(crate) fn best_route(&self, ends: [u32; 2]) -> Option<(f64, Vec<u32>)> {
        let [source, destination] = ends.map(|node| self.nodes.binary_search(&node).ok());
        let (cost, route) = self.graph.best_route(source? as u32, destination? as u32)?;
        let numbers = route.iter().map(|&node| self.nodes[node as usize]);
        Some((cost, numbers.collect()))
    }
}

fn check_size(flags: &Flags, numbers: usize, present: usize) -> anyhow::Result<()> {
    ensure!(
        numbers <= MAX_NODES as usize,
        "--movement: it has {numbers} nodes; the limit is {MAX_NODES}"
    );
    if let Some(nodes) = flags.nodes.0 {
        ensure!(
            [numbers, present].contains(&(nodes as usize)),
            "--nodes: the movement file has {present} nodes, not {nodes}; leave --nodes out"
        );
    }
    let flag = flags
        .movement
        .0
        .as_ref()
        .map_or("--nodes", |_| "--movement");
    ensure!(
        flags.protocol != Protocol::Ns2Dsdv || present <= MAX_BYTE_NODES as usize,
        "--nodes: ns-2's DSDV cannot advertise more than {MAX_BYTE_NODES} nodes"
    );
    ensure!(
        flags.protocol != Protocol::Dsr || numbers <= MAX_BYTE_NODES as usize,
        "{flag}: ns-3's DSR cannot address more than {MAX_BYTE_NODES} nodes"
    );
    ensure!(
        !flags.static_arp || numbers <= MAX_STATIC_ARP_NODES,
        "--static-arp: the limit is {MAX_STATIC_ARP_NODES} nodes, as each stores all the others"
    );
    Ok(())
}

fn check_traffic(flows: &[Flow], end: Time) -> anyhow::Result<()> {
    ensure!(
        flows.len() <= MAX_FLOWS as usize,
        "--connections: {} flows, and the limit is {MAX_FLOWS}",
        flows.len()
    );
    let datagrams = |flow: &Flow| match &flow.kind {
        Kind::Udp(udp) => udp.expected_datagrams(end),
        Kind::Tcp(_) => 0.0,
    };
    let total: f64 = flows.iter().map(datagrams).sum();
    ensure!(
        total <= MAX_DATAGRAMS,
        "--duration: the flows would send about {total:.1e} packets, and the limit is \
         {MAX_DATAGRAMS:e}; shorten the run, or use fewer or slower flows"
    );
    Ok(())
}

fn generate_flows(flags: &Flags, places: &[Point]) -> anyhow::Result<Vec<Flow>> {
    let nodes = places.len() as u32;
    let (run, rate, bytes) = (flags.run.into(), flags.flow_rate(), flags.packet_size);
    let pattern = match flags.traffic {
        Traffic::Discovery => return Ok(discovery_flows(run, nodes, flags.flows, bytes)?),
        Traffic::ManyToOne => Pattern::Constant {
            interval: flags.interval,
            dithered: false,
        },
        Traffic::Cbr | Traffic::Crossing => Pattern::cbr(rate, bytes),
        Traffic::Expoo => Pattern::on_off(rate, bytes, Lengths::Exponential),
        Traffic::Pareto => Pattern::on_off(rate, bytes, Lengths::PARETO),
    };
    let pairs = match flags.traffic {
        Traffic::Crossing => crossing_pairs(run, places, flags.flows)?,
        Traffic::ManyToOne => sensor_pairs(run, places, flags.flows)?,
        _ => random_pairs(run, nodes, flags.flows)?,
    };
    let latest_start = match flags.traffic {
        Traffic::ManyToOne => flags.interval,
        _ => start_window(flags.duration),
    };
    let starts = flags.start.0.unwrap_or(Window::until(latest_start));
    Ok(data_flows(run, &pairs, pattern, bytes, starts))
}
