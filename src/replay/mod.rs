//! Records a run, and writes it as one web page that needs nothing else.
//!
//! The page gets times in microseconds and places in metres. `page/data.js` reads what is written
//! here.

mod flood;
mod floods;
mod json;
mod owners;
mod packet;
#[cfg(test)]
mod tests;

pub(crate) use flood::Step;
#[cfg(any(feature = "ns3", test))]
pub(crate) use floods::LinkCosts;
pub(crate) use owners::Address;

use crate::settings::InvalidValue;
use crate::time::{Time, format_duration};
use floods::Floods;
use json::{Rows, Text, list, micros};
use owners::Owners;
use packet::End;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::net::IpAddr;
use std::path::{Path, PathBuf};

/// A recording ends when its events fill this many bytes, which keeps the page under 20 MB.
const MAX_BYTES: usize = 18_000_000;

const UNFINISHED: &str = "<!doctype html><title>No replay yet</title>This run has not ended, or \
                          has failed. A script writes its replay in Simulator::Destroy.\n";

const SCRIPT: &str = concat!(
    include_str!("page/data.js"),
    include_str!("page/field.js"),
    include_str!("page/flood.js"),
    include_str!("page/player.js"),
);

#[derive(Debug)]
struct Node {
    name: String,
    moves_as_announced: bool,
}

pub(crate) struct Recording {
    path: PathBuf,
    title: String,
    settings: BTreeMap<String, String>,
    start: Time,
    /// When it became full.
    cut: Option<Time>,
    max_bytes: usize,
    nodes: BTreeMap<u32, Node>,
    /// The nodes that run one of jitroute's protocols, which report the drops of their MAC.
    agents: BTreeSet<u32>,
    pub(crate) owners: Owners,
    /// Each node's last turn up to the start, as a row of `turns`.
    first_turns: BTreeMap<u32, String>,
    turns: Rows,
    switches: Rows,
    hops: Rows,
    /// Hops whose sender is none of the nodes, or could be several.
    unplaced_hops: u64,
    drops: Rows,
    last_drop: Option<(Time, u32, u64)>,
    floods: Floods,
}

impl Recording {
    /// Makes the file now, so that a path that cannot be written is refused before the run.
    pub(crate) fn create(path: &Path, title: &str, start: Time) -> Result<Self, InvalidValue> {
        write(path, UNFINISHED)?;
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        Ok(Self {
            path: path.to_owned(),
            title: if title.is_empty() { &name } else { title }.to_owned(),
            settings: BTreeMap::new(),
            start,
            cut: None,
            max_bytes: MAX_BYTES,
            nodes: BTreeMap::new(),
            agents: BTreeSet::new(),
            owners: Owners::default(),
            first_turns: BTreeMap::new(),
            turns: Rows::default(),
            switches: Rows::default(),
            hops: Rows::default(),
            unplaced_hops: 0,
            drops: Rows::default(),
            last_drop: None,
            floods: Floods::default(),
        })
    }

    /// Adds what only a scenario knows: its settings, its links, and when nodes go on or off.
    #[cfg(any(feature = "ns3", test))]
    pub(crate) fn describe(
        &mut self,
        settings: BTreeMap<String, String>,
        costs: Option<Box<dyn LinkCosts>>,
        switches: impl Iterator<Item = (Time, u32, bool)>,
    ) {
        self.settings = settings;
        self.floods.costs = costs;
        for (at, node, is_on) in switches {
            (self.switches).push(format_args!("[{},{node},{is_on}]", micros(at)));
        }
    }

    pub(crate) fn add_node(&mut self, id: u32, name: &str, moves_as_announced: bool) {
        let node = Node {
            name: name.to_owned(),
            moves_as_announced,
        };
        self.nodes.insert(id, node);
    }

    pub(crate) fn add_agent(&mut self, node: u32) {
        self.agents.insert(node);
    }

    /// Whether `now` is in the window. That ends here if the recording is full.
    fn records(&mut self, now: Time) -> bool {
        if self.cut.is_some() || now < self.start {
            return false;
        }
        let rows = self.turns.bytes() + self.switches.bytes();
        let bytes = rows + self.hops.bytes() + self.drops.bytes() + self.floods.bytes();
        if bytes > self.max_bytes || self.floods.holds_too_many_links() {
            self.cut = Some(now);
        }
        self.cut.is_none()
    }

    pub(crate) fn turned(&mut self, now: Time, node: u32, position: [f64; 2], velocity: [f64; 2]) {
        let ([x, y], [vx, vy]) = (position, velocity.map(|speed| speed as f32));
        if !(x.is_finite() && y.is_finite() && vx.is_finite() && vy.is_finite()) {
            return;
        }
        let row = format!("[{},{node},{x:.2},{y:.2},{vx},{vy}]", micros(now));
        if now <= self.start {
            self.first_turns.insert(node, row);
        } else if self.records(now) {
            self.turns.push(row);
        }
    }

    /// `packet` is the start of an IP packet that no routing protocol made.
    pub(crate) fn data_arrived(&mut self, now: Time, node: u32, from: Address, packet: &[u8]) {
        let Some([source, destination]) = self.ends_to_record(now, packet) else {
            return;
        };
        let now = micros(now);
        match self.owners.of(from) {
            Some(from) => {
                (self.hops).push(format_args!("[{now},{from},{node},{source},{destination}]"));
            }
            None => self.unplaced_hops += 1,
        }
    }

    pub(crate) fn data_dropped(
        &mut self,
        now: Time,
        node: u32,
        uid: u64,
        reason: &str,
        packet: &[u8],
    ) {
        // An agent gives its reason, and then hands the packet to IP as a route error.
        let drop = Some((now, node, uid));
        if std::mem::replace(&mut self.last_drop, drop) == drop && reason == "route-error" {
            return;
        }
        if let Some([source, destination]) = self.ends_to_record(now, packet) {
            let (now, why) = (micros(now), Text(reason));
            (self.drops).push(format_args!("[{now},{node},{why},{source},{destination}]"));
        }
    }

    fn ends_to_record(&mut self, now: Time, packet: &[u8]) -> Option<[End; 2]> {
        (self.records(now)).then(|| packet::ends(packet, &self.owners))?
    }

    pub(crate) fn relay_step(&mut self, step: &Step) {
        if self.records(step.now) {
            self.floods.step(step, &self.owners);
        }
    }

    pub(crate) fn route_changed(&mut self, node: u32, to: IpAddr, next_hop: Option<IpAddr>) {
        if self.cut.is_none() {
            let next_hop = next_hop.and_then(|hop| self.owners.of_ip(hop));
            self.floods.set_next_hop(node, to, next_hop);
        }
    }

    pub(crate) fn route_found(&mut self, now: Time, node: u32, destination: IpAddr) {
        if self.records(now) {
            self.floods.route_found(now, node, destination);
        }
    }

    /// Writes the page of a run that ended at `end`.
    pub(crate) fn finish(&mut self, end: Time) -> Result<(), InvalidValue> {
        if end < self.start {
            return Err(InvalidValue::new(format!(
                "the replay was to start at {}, but the run ended at {}",
                format_duration(self.start - Time::ZERO),
                format_duration(end - Time::ZERO)
            )));
        }
        let page = format!(
            include_str!("page/page.html"),
            style = include_str!("page/page.css"),
            data = self.json(end),
            script = SCRIPT,
        );
        write(&self.path, &page)
    }

    fn json(&mut self, end: Time) -> String {
        let nodes = self.nodes.iter().map(|(id, node)| {
            let (name, has_agent) = (Text(&node.name), self.agents.contains(id));
            format!("[{id},{name},{},{has_agent}]", node.moves_as_announced)
        });
        let settings = (self.settings.iter()).map(|(name, value)| list([Text(name), Text(value)]));
        let basis = self.floods.costs.as_ref().map(|costs| costs.basis());
        json::object([
            ("title", Text(&self.title).to_string()),
            ("settings", list(settings)),
            ("start", micros(self.start).to_string()),
            ("end", micros(self.cut.unwrap_or(end)).to_string()),
            ("runEnd", micros(end).to_string()),
            ("maxBytes", self.max_bytes.to_string()),
            ("basis", json::optional(basis.as_deref().map(Text))),
            ("nodes", list(nodes)),
            ("firstTurns", list(self.first_turns.values())),
            ("turns", self.turns.to_string()),
            ("switches", self.switches.to_string()),
            ("hops", self.hops.to_string()),
            ("unplacedHops", self.unplaced_hops.to_string()),
            ("drops", self.drops.to_string()),
            ("floods", self.floods.close_all().to_string()),
        ])
    }
}

fn write(path: &Path, text: &str) -> Result<(), InvalidValue> {
    fs::write(path, text).map_err(|error| {
        InvalidValue::new(format!(
            "cannot write the replay to '{}': {error}",
            path.display()
        ))
    })
}
