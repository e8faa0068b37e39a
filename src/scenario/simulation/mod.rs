//! Runs one scenario in ns-3 and measures it.
//!
//! ns-3 keeps global state, so a process can run only one simulation.

mod attributes;
mod collisions;
mod discoveries;
mod driver;
mod measures;
mod session;

pub(crate) use measures::Measures;

use super::protocol::Configuration;
use super::settings::{Flags, Scenario};
use super::traffic::{Destination, Kind};
use super::values::{Metric, Protocol};
use super::world::World;
use crate::settings::Settings;
use crate::time::Time;
use anyhow::{Context, ensure};
use driver::ffi;
use indicatif::ProgressBar;
use session::Session;
use std::fs;
use std::path::Path;

/// Each node's capture holds a file open, and the usual limit on those is 1024.
const MAX_CAPTURED_NODES: usize = 1000;

/// The release of ns-3 that this build simulates with.
pub(crate) fn ns3_version() -> String {
    ffi::ns3_version()
}

/// A scenario that has passed every check, with ns-3's attributes set for it.
#[derive(Debug)]
pub(crate) struct Simulation {
    flags: Flags,
    world: World,
    end: Time,
    pub(crate) warnings: Vec<String>,
    /// Warnings that the protocol prints itself when it starts.
    pub(crate) advice: Vec<String>,
}

impl Simulation {
    pub(crate) fn prepare(scenario: &Scenario) -> anyhow::Result<Self> {
        let flags = scenario.flags.clone();
        let mut warnings = flags
            .validate()
            .map_err(|error| anyhow::anyhow!("--{error}"))?;
        let configuration = Configuration::new(scenario)?;
        let mut world = World::new(&flags, configuration.drain)?;
        warnings.append(&mut world.warnings);
        for (name, value) in &configuration.attributes {
            attributes::set(name, value).with_context(|| format!("--set {name}"))?;
        }
        warnings.extend(rts_warning(scenario));
        let end = Time::ZERO + flags.duration + configuration.drain;
        Ok(Self {
            flags,
            world,
            end,
            warnings,
            advice: configuration.advice,
        })
    }

    /// Runs it. `progress` counts simulated nanoseconds.
    pub(crate) fn run(
        self,
        pcap: Option<&Path>,
        progress: &ProgressBar,
    ) -> anyhow::Result<Measures> {
        let mut plan = self.plan();
        if let Some(folder) = pcap {
            plan.pcap_folder = prepare_capture(folder, self.world.tracks.len())
                .with_context(|| format!("--pcap {}", folder.display()))?;
        }
        progress.set_length(plan.end);
        let mut session = Session::new(&self.flags, self.world, progress.clone());
        ffi::run(&plan, &mut session)?;
        Ok(session.finish(self.flags.protocol, self.end))
    }

    fn plan(&self) -> ffi::Plan {
        let (flags, world) = (&self.flags, &self.world);
        let waypoints = (0..).zip(&world.tracks).flat_map(|(node, track)| {
            track.waypoints().iter().map(move |waypoint| ffi::Waypoint {
                node,
                nanos: waypoint.at.as_nanos(),
                x: waypoint.point.x,
                y: waypoint.point.y,
            })
        });
        let last_send = Time::ZERO + flags.duration;
        let transfers =
            world
                .flows
                .iter()
                .filter_map(|flow| match (&flow.kind, flow.destination) {
                    (Kind::Tcp(tcp), Destination::Node(destination))
                        if tcp.period.start < last_send =>
                    {
                        Some(ffi::Transfer {
                            source: world.node(flow.source),
                            destination: world.node(destination),
                            start: tcp.period.start.as_nanos(),
                            stop: tcp
                                .period
                                .stop
                                .map_or(last_send, |s| s.min(last_send))
                                .as_nanos(),
                            segment_bytes: tcp.segment_bytes,
                            window: tcp.window,
                            max_bytes: tcp.max_bytes.unwrap_or(u64::MAX),
                        })
                    }
                    _ => None,
                });
        ffi::Plan {
            routing: match flags.protocol {
                Protocol::Loadng => ffi::Routing::Loadng,
                Protocol::Saca => ffi::Routing::Saca,
                Protocol::Aodv => ffi::Routing::Aodv,
                Protocol::Dsdv => ffi::Routing::Dsdv,
                Protocol::Dsr => ffi::Routing::Dsr,
                Protocol::Olsr => ffi::Routing::Olsr,
            },
            run: flags.run.into(),
            end: self.end.as_nanos(),
            nodes: world.tracks.len() as u32,
            waypoints: waypoints.collect(),
            range: flags.range,
            sense_range: flags.sensing_range(),
            rts: flags.rts,
            static_arp: flags.static_arp,
            switches_nodes_off: world.switches_nodes_off(),
            prices_links: matches!(flags.chosen_metric(), Metric::Random | Metric::Quality),
            forces_discoveries: flags.forces_discoveries(),
            udp_flows: (world.flows.iter())
                .filter(|flow| matches!(flow.kind, Kind::Udp(_)))
                .count(),
            transfers: transfers.collect(),
            pcap_folder: String::new(),
        }
    }
}

/// Only these two protocols take a stalled queue for broken links.
fn rts_warning(scenario: &Scenario) -> Option<String> {
    const LIMIT: &str = "ns3::jitroute::Radio::RtsRetryLimit";
    let Flags { protocol, rts, .. } = scenario.flags;
    let is_harmed = rts
        && matches!(protocol, Protocol::Aodv | Protocol::Dsr)
        && !scenario.attributes.contains_key(LIMIT)
        // Releases with a sound limit have retired this attribute.
        && !ffi::attribute_type("ns3::WifiRemoteStationManager::MaxSsrc").is_empty();
    is_harmed.then(|| {
        format!(
            "this ns-3 ignores the retry limit of an RTS, which harms {protocol}; \
             for a fair comparison, give every protocol --set {LIMIT}=7"
        )
    })
}

/// ns-3 aborts if it cannot open a capture, so each file is made here first.
fn prepare_capture(folder: &Path, nodes: usize) -> anyhow::Result<String> {
    ensure!(
        nodes <= MAX_CAPTURED_NODES,
        "at most {MAX_CAPTURED_NODES} nodes can be captured"
    );
    let name = folder
        .to_str()
        .filter(|name| !name.is_empty())
        .context("name a folder in UTF-8")?;
    fs::create_dir_all(folder)?;
    for node in 0..nodes {
        fs::File::create(folder.join(format!("node-{node}.pcap")))?;
    }
    Ok(name.to_owned())
}
