//! Reads ns-2's movement and traffic files. They are Tcl, but are never run.

mod commands;
mod flows;
mod nodes;
mod objects;
mod source;
mod tcl;
#[cfg(test)]
mod tests;
mod values;

use super::movement::{Point, PowerEvent, Track};
use super::traffic::{Flow, Kind};
use crate::text;
use crate::time::{Duration, Time};
use anyhow::bail;
use commands::Reader;
use std::collections::BTreeSet;
use std::path::Path;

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
}

/// Reads `paths` as one scenario: say movement, SUMO's activity and connections.
pub(crate) fn read(paths: &[impl AsRef<Path>]) -> anyhow::Result<Contents> {
    let mut reader = Reader::default();
    for path in paths.iter().map(AsRef::as_ref) {
        reader.read(path, &text::read(path, LIMIT_MIB)?)?;
    }
    Contents::assemble(reader)
}

/// Reads arbitrary bytes as a file. What is accepted must give finite positions and valid flows.
#[cfg(any(test, fuzzing))]
#[cfg_attr(not(fuzzing), expect(unreachable_pub))]
pub fn check_any_bytes(bytes: &[u8]) {
    let read = |text: &str| {
        let mut reader = Reader::default();
        reader.read(Path::new("file"), text)?;
        Contents::assemble(reader)
    };
    let Ok(contents) = text::decode(bytes.to_vec()).and_then(|text| read(&text)) else {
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
    fn assemble(mut reader: Reader) -> anyhow::Result<Self> {
        let flows = flows::flows(&reader.objects, &mut reader.warnings)?;
        let (mut tracks, mut power, mut unplaced) = (Vec::new(), Vec::new(), None);
        for (&id, (node, place)) in &mut reader.nodes {
            power.extend(node.power(id));
            let Some(track) = node.track(&mut reader.warnings) else {
                unplaced = unplaced.or(Some((id, *place)));
                continue;
            };
            if tracks.len() < id as usize {
                let message =
                    "there is a gap below this node's number; the unused numbers stay off";
                reader.warnings.add(*place, message);
            }
            for node in tracks.len() as u32..id {
                let (at, on) = (Time::ZERO, false);
                power.push(PowerEvent { node, at, on });
                tracks.push(Track::fixed(Point::default()));
            }
            tracks.push(track);
        }
        if let Some((id, place)) = unplaced.filter(|_| !tracks.is_empty()) {
            return Err(place.error(format!(
                "node {id} has no position in the movement, whose highest node is {}; \
                 name another node, or set this one's X_ and Y_",
                tracks.len() - 1
            )));
        }
        power.sort_by_key(|event| (event.at, event.node));
        let highest = reader.nodes.values().next_back();
        Ok(Self {
            tracks,
            flows,
            power,
            named: reader.nodes.keys().copied().collect(),
            warnings: reader.warnings.into_messages(),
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
        Ok(warnings)
    }
}
