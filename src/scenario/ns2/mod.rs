//! Reads movement and traffic files: ns-2's Tcl, of which no command is ever run, the traces of
//! BonnMotion and SUMO that such Tcl is made from, and tables of positions.

mod blocks;
mod bonnmotion;
mod commands;
mod expr;
mod fcd;
mod flows;
mod includes;
mod nodes;
mod numbering;
mod objects;
mod places;
mod setup;
mod skipped;
mod skipping;
mod source;
mod tcl;
#[cfg(test)]
mod tests;
mod values;
mod variables;

use super::movement::{MAX_WAYPOINTS, Point, PowerEvent, Track};
use super::traffic::{Flow, Kind};
use crate::tables::{self, Degrees};
use crate::text::{self, BadLines};
use crate::time::{Duration, Time};
use anyhow::{Context, bail, ensure};
use includes::{MAX_SOURCED, Slot};
use nodes::Node;
use numbering::{MAX_NODE, Numbering};
use objects::{Defaults, Object};
use sha2::{Digest, Sha256};
use skipped::Skipped;
use source::{Place, Warnings};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use variables::Variables;

const LIMIT_MIB: u64 = 512;
// Each of these takes many times the memory of the line that makes it.
const MAX_OBJECTS: usize = 500_000;
const MAX_VARIABLES: usize = 2_000_000;
const MAX_EVENTS: usize = 10_000_000;
const TCL: &str = "ns-2's Tcl";

/// What a set of files describes. Any file may hold any of it.
#[derive(Clone, Debug)]
pub(crate) struct Contents {
    /// By node number; empty if the files place no node. A number that they skip is a node that
    /// is off throughout, and that generated traffic must avoid: CMU's files count from 1.
    pub(crate) tracks: Vec<Track>,
    pub(crate) flows: Vec<Flow>,
    /// In time order. Each changes its node's state.
    pub(crate) power: Vec<PowerEvent>,
    /// The nodes that the files name.
    pub(crate) named: BTreeSet<u32>,
    /// What was understood but may surprise.
    pub(crate) warnings: Vec<String>,
    /// Each file that was read, sourced ones included, and what it was taken for.
    pub(crate) formats: Vec<(PathBuf, &'static str)>,
    /// The radio's range in metres, if a file has one.
    pub(crate) range: Option<f64>,
    /// When the movement ends, if most nodes move or it is a recording.
    last_move: Option<Time>,
    is_recorded: bool,
    /// The first line that names the highest node.
    highest_named_at: String,
    /// The files that the flows come from.
    flow_files: Vec<String>,
}

/// Reads `paths` as one scenario: say movement, SUMO's activity and connections. A file that is
/// named twice counts once, and so does a copy of it.
pub(crate) fn read(paths: &[impl AsRef<Path>]) -> anyhow::Result<Contents> {
    let slots = vec![Slot::new(); MAX_SOURCED];
    let (mut scene, mut bad_files) = (Scene::default(), BadLines::default());
    scene.slots = &slots;
    let mut digests = BTreeSet::new();
    for path in paths.iter().map(AsRef::as_ref) {
        let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        // A pipe can be read only once.
        if scene.sourced.contains(&real) || !scene.given.insert(real) {
            continue;
        }
        let text = text::read(path, LIMIT_MIB)?;
        let digest = (paths.len() > 1).then(|| Sha256::digest(&text));
        if digests.insert(digest) {
            let sourced = scene.sourced.len();
            bad_files.note(scene.read(path, &text))?;
            // A copy in another folder would source other files.
            if scene.sourced.len() > sourced {
                digests.remove(&digest);
            }
        }
    }
    bad_files.check()?;
    Contents::assemble(scene)
}

/// Everything that the files have said so far.
#[derive(Debug, Default)]
struct Scene<'a> {
    /// Each node, with the first line that names it.
    nodes: BTreeMap<u32, (Node<'a>, Place<'a>)>,
    numbering: Numbering<'a>,
    objects: Vec<Object<'a>>,
    defaults: Defaults,
    variables: Variables,
    skipped: Skipped<'a>,
    warnings: Warnings,
    /// Warnings about whole files.
    notes: Vec<String>,
    formats: Vec<(&'a Path, &'static str)>,
    range: Option<f64>,
    /// How many commands have placed, moved, switched or started something.
    events: usize,
    /// The real paths of the files that the user gave, and of those that scripts sourced.
    given: BTreeSet<PathBuf>,
    sourced: BTreeSet<PathBuf>,
    sourced_bytes: usize,
    slots: &'a [Slot],
}

impl<'a> Scene<'a> {
    /// A file's contents tell its format, as names and endings vary.
    fn read(&mut self, path: &'a Path, text: &str) -> anyhow::Result<()> {
        let first = text
            .lines()
            .map(str::trim_start)
            .find(|line| !is_blank(line));
        let file = || path.display().to_string();
        if let Some(format) = tables::foreign_format(text) {
            bail!(
                "{} is {format}, which is not read; write a table headed time,node,x,y, or give a \
                 movement file of ns-2, BonnMotion or SUMO",
                file()
            );
        }
        let known = self.formats.len();
        let (format, result) = match first.and_then(|line| line.chars().next()) {
            Some('<') if tables::is_cooja(text) => {
                let motes = tables::read_cooja(text).with_context(file)?;
                ("a simulation of Cooja", places::read(self, path, motes))
            }
            Some('<') => ("SUMO's floating car data", fcd::read(self, path, text)),
            _ if tables::is_table(text) => {
                let table = tables::read_movement(text, MAX_WAYPOINTS).with_context(file)?;
                ("a table of positions", places::read(self, path, table))
            }
            Some('0'..='9') => ("BonnMotion's waypoints", bonnmotion::read(self, path, text)),
            _ => (TCL, commands::read(self, path, text)),
        };
        self.formats.insert(known, (path, format));
        result
    }

    fn check_size(&self) -> anyhow::Result<()> {
        let variables = self.variables.count().max(self.numbering.made());
        for (count, limit, things) in [
            (self.objects.len(), MAX_OBJECTS, "agents and sources"),
            (variables, MAX_VARIABLES, "variables or nodes"),
            (self.events, MAX_EVENTS, "positions, moves and other events"),
        ] {
            ensure!(
                count <= limit,
                "the files pass the limit of {limit} {things}; make a smaller scenario"
            );
        }
        Ok(())
    }

    fn node(&mut self, id: u32, place: Place<'a>) -> &mut Node<'a> {
        &mut self.nodes.entry(id).or_insert((Node::default(), place)).0
    }

    /// Gives their final numbers to the nodes whose names have none.
    fn settle_numbers(&mut self) {
        let (ids, warning) = self.numbering.settle(|id| self.nodes.contains_key(&id));
        let settled = |id| ids.get(&id).copied().unwrap_or(id);
        let waiting = self.nodes.split_off(&(MAX_NODE + 1));
        (self.nodes).extend(waiting.into_iter().map(|(id, node)| (settled(id), node)));
        for (id, _) in self.objects.iter_mut().filter_map(|o| o.node.as_mut()) {
            *id = settled(*id);
        }
        if let Some((place, message)) = warning {
            self.warnings.add(place, message);
        }
    }

    /// Warns of what shows only in the movement as a whole.
    fn check_movement(&mut self, tracks: &[Track]) {
        let Some(&(_, first)) = self.nodes.values().next().filter(|_| !tracks.is_empty()) else {
            return;
        };
        let (announced, place) = self.skipped.nodes.unwrap_or((0, first));
        let (made, placed) = (announced.max(self.numbering.made()), self.nodes.len());
        if made > placed {
            let message = format!(
                "the script is set up for {made} nodes and places {placed}; the others are left \
                 out, where ns-2 would let them relay at the origin"
            );
            self.warnings.add(place, message);
        }
        let waypoints = (self.nodes.keys()).flat_map(|&id| tracks[id as usize].waypoints());
        if Degrees::judge(waypoints.map(|w| [w.point.x, w.point.y]), 1.0) != Degrees::No {
            let message = "all positions lie within 1 m; if they are longitudes and latitudes, \
                           write the file again in metres";
            self.warnings.add(first, message);
        }
    }
}

/// Whether a line with no space at its start is empty or a comment.
fn is_blank(line: &str) -> bool {
    line.is_empty() || line.starts_with('#')
}

/// Reads arbitrary bytes as a file. What is accepted must give finite positions and valid flows.
#[cfg(any(test, feature = "fuzzing"))]
#[cfg_attr(not(feature = "fuzzing"), expect(unreachable_pub))]
pub fn check_any_bytes(bytes: &[u8]) {
    let read = |text: String| {
        let mut scene = Scene::default();
        scene.read(Path::new("file"), &text)?;
        Contents::assemble(scene)
    };
    let text = text::unpack(bytes.to_vec(), 1).and_then(text::decode);
    let Ok(contents) = text.and_then(read) else {
        return;
    };
    for track in contents
        .named
        .iter()
        .filter_map(|&node| contents.tracks.get(node as usize))
    {
        assert!(track.waypoints().is_sorted_by(|a, b| a.at < b.at));
        let point = track.position(Time::ZERO + Duration::from_secs(10));
        assert!((point.x + point.y + point.z).is_finite());
    }
    for flow in &contents.flows {
        if let Kind::Udp(udp) = &flow.kind {
            assert!(
                udp.expected_datagrams(Time::from_nanos(1 << 40))
                    .is_finite()
            );
        }
        #[cfg(feature = "ns3")]
        assert!((flow.packets(1, 0).into_iter().flatten().take(100)).is_sorted_by_key(|p| p.at));
    }
}

impl Contents {
    fn assemble(mut scene: Scene) -> anyhow::Result<Self> {
        scene.settle_numbers();
        let flows = flows::flows(&scene.objects, &mut scene.warnings)?;
        let flows = flows
            .into_iter()
            .map(|(flow, source)| (flow, source.script));
        let (flows, mut flow_files): (Vec<_>, Vec<_>) = flows.unzip();
        flow_files.dedup();
        let is_recorded = scene.nodes.values().any(|(node, _)| node.is_recorded());
        let (mut tracks, mut power, mut unplaced) = (Vec::new(), Vec::new(), Vec::new());
        for (&id, (node, place)) in &mut scene.nodes {
            power.extend(node.power(id));
            let Some(track) = node.track(&mut scene.warnings)? else {
                unplaced.push((id, *place));
                continue;
            };
            if tracks.len() < id as usize {
                let message =
                    "there is a gap below this node's number; the unused numbers stay off";
                scene.warnings.add(*place, message);
            }
            for node in tracks.len() as u32..id {
                let (at, on) = (Time::ZERO, false);
                power.push(PowerEvent { node, at, on });
                tracks.push(Track::fixed(Point::default()));
            }
            tracks.push(track);
        }
        let mut bad_lines = BadLines::default();
        for (id, place) in unplaced.into_iter().filter(|_| !tracks.is_empty()) {
            bad_lines.note::<()>(Err(place.error(format!(
                "node {id} has no position in the movement, whose highest node is {}; \
                 name another node, or set this one's X_ and Y_",
                tracks.len() - 1
            ))))?;
        }
        bad_lines.check()?;
        scene.check_movement(&tracks);
        power.sort_by_key(|event| (event.at, event.node));
        let highest = scene.nodes.values().next_back();
        let moves = |track: &&Track| {
            track
                .waypoints()
                .windows(2)
                .any(|w| w[0].point != w[1].point)
        };
        // A script that moves a few nodes by hand means the rest of the run to be still.
        let enough = if is_recorded {
            0
        } else {
            scene.nodes.len() / 2
        };
        let is_mobile = tracks.iter().filter(moves).count() > enough;
        let formats = scene.formats.iter();
        Ok(Self {
            formats: formats.map(|&(path, name)| (path.into(), name)).collect(),
            last_move: tracks.iter().map(Track::end).max().filter(|_| is_mobile),
            is_recorded,
            range: scene.range,
            tracks,
            flows,
            power,
            named: scene.nodes.keys().copied().collect(),
            warnings: (scene.skipped.warning().into_iter())
                .chain(scene.notes)
                .chain(scene.warnings.into_messages())
                .collect(),
            flow_files: (flow_files.iter().map(|path| path.display().to_string())).collect(),
            highest_named_at: highest.map_or_else(String::new, |(_, place)| place.to_string()),
        })
    }

    /// Checks the files against a run of `nodes` nodes, and gives all the warnings for that run.
    pub(crate) fn check_run(&self, nodes: u32, duration: Duration) -> anyhow::Result<Vec<String>> {
        if let Some(highest) = self.named.last().filter(|&&highest| highest >= nodes) {
            bail!(
                "{}: there is no node {highest} among {nodes} nodes numbered from 0; \
                 use at least {} nodes",
                self.highest_named_at,
                highest + 1
            );
        }
        let end = Time::ZERO + duration;
        let is_late = |flow: &&Flow| match &flow.kind {
            Kind::Udp(udp) => udp.periods.iter().all(|period| period.start >= end),
            Kind::Tcp(tcp) => tcp.period.start >= end,
        };
        let mut warnings = self.warnings.clone();
        let (late, all) = (self.flows.iter().filter(is_late).count(), self.flows.len());
        if late > 0 {
            warnings.push(format!(
                "the run ends at {end}, before the start of {late} of the {all} flows"
            ));
        }
        if self.flow_files.len() > 1 {
            let files = self.flow_files.join(" and ");
            warnings.push(format!("{files} each have flows, and all {all} are sent"));
        }
        // A recording may stop one step short. In ns-2's files, all nodes may just be pausing.
        let grace = match self.is_recorded {
            true => Duration::from_secs(1),
            false => duration / 2,
        };
        if let Some(last) = self.last_move.filter(|&last| last + grace < end) {
            warnings.push(format!(
                "the movement ends at {last}, and the nodes stand still until the run ends at \
                 {end}; shorten --duration, or give a longer file"
            ));
        }
        let absent = self.absent_until(end);
        if absent > 0 {
            let all = self.named.len();
            warnings.push(format!(
                "the run ends at {end}, before the arrival of {absent} of the {all} nodes"
            ));
        }
        Ok(warnings)
    }

    /// How many nodes are off from the start, and come on at `end` or later.
    fn absent_until(&self, end: Time) -> usize {
        let (before, after) = self
            .power
            .split_at(self.power.partition_point(|e| e.at < end));
        let mut absent = BTreeSet::new();
        for event in before {
            if event.on {
                absent.remove(&event.node);
            } else if event.at == Time::ZERO {
                absent.insert(event.node);
            }
        }
        after.iter().filter(|e| absent.remove(&e.node)).count()
    }
}
