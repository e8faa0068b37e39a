//! Reads movement and traffic files: ns-2's Tcl, which is never run, and the traces of BonnMotion
//! and SUMO that such Tcl is made from.

mod bonnmotion;
mod commands;
mod fcd;
mod flows;
mod nodes;
mod numbering;
mod objects;
mod setup;
mod skipped;
mod source;
mod tcl;
#[cfg(test)]
mod tests;
mod values;
mod variables;

use super::degrees::Degrees;
use super::movement::{Point, PowerEvent, Track};
use super::traffic::{Flow, Kind};
use crate::text::{self, BadLines};
use crate::time::{Duration, Time};
use anyhow::bail;
use nodes::Node;
use numbering::{MAX_NODE, Numbering};
use objects::{Defaults, Object};
use sha2::{Digest, Sha256};
use skipped::Skipped;
use source::{Place, Warnings};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use variables::Variables;

const LIMIT_MIB: u64 = 512;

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
    /// The first line that names the highest node.
    highest_named_at: String,
    /// The files that the flows come from.
    flow_files: Vec<String>,
}

/// Reads `paths` as one scenario: say movement, SUMO's activity and connections. A file that is
/// named twice counts once, and so does a copy of it.
pub(crate) fn read(paths: &[impl AsRef<Path>]) -> anyhow::Result<Contents> {
    let (mut scene, mut bad_files) = (Scene::default(), BadLines::default());
    let (mut names, mut digests) = (BTreeSet::new(), BTreeSet::new());
    // A pipe can be read only once.
    for path in (paths.iter().map(AsRef::as_ref)).filter(|&path| names.insert(path)) {
        let text = text::read(path, LIMIT_MIB)?;
        if paths.len() == 1 || digests.insert(Sha256::digest(&text)) {
            bad_files.note(scene.read(path, &text))?;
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
}

impl<'a> Scene<'a> {
    /// A file's first word tells its format, as names and endings vary.
    fn read(&mut self, path: &'a Path, text: &str) -> anyhow::Result<()> {
        let first = text
            .lines()
            .map(str::trim_start)
            .find(|line| !is_blank(line));
        match first.and_then(|line| line.chars().next()) {
            Some('<') => fcd::read(self, path, text),
            Some('0'..='9') => bonnmotion::read(self, path, text),
            _ => commands::read(self, path, text),
        }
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
        let (flows, mut places): (Vec<_>, Vec<_>) = flows.into_iter().unzip();
        places.dedup_by_key(|place| place.path);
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
        Ok(Self {
            tracks,
            flows,
            power,
            named: scene.nodes.keys().copied().collect(),
            warnings: (scene.skipped.warning().into_iter())
                .chain(scene.warnings.into_messages())
                .collect(),
            flow_files: (places.iter().map(|place| place.path.display().to_string())).collect(),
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
