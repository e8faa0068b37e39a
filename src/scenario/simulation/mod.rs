//! Runs one scenario in ns-3, or in ns-2, and measures it.
//!
//! ns-3 keeps global state, so a process can run only one simulation.

mod attributes;
mod collisions;
mod discoveries;
mod driver;
mod measures;
mod ns2;
mod replay;
mod session;

pub(crate) use measures::Measures;
pub(crate) use ns2::ns2_version;

use super::protocol::Configuration;
use super::settings::{Flags, Scenario};
use super::traffic::{Destination, Kind};
use super::values::{Ip, Metric, Protocol, Radio};
use super::world::{World, read_files};
use crate::bridge::Replay;
use crate::replay::Recording;
use crate::settings::Settings;
use crate::time::Time;
use crate::wavelan;
use anyhow::{Context, ensure};
use driver::ffi;
use indicatif::ProgressBar;
use session::Session;
use std::fs;
use std::path::Path;
use std::pin::Pin;
use std::rc::Rc;
use std::sync::{Mutex, PoisonError};

/// Each node's capture holds a file open, and the usual limit on those is 1024.
const MAX_CAPTURED_NODES: usize = 1000;

/// The release of ns-3 that this build simulates with, such as `3.37`; or `unknown`.
pub(crate) fn ns3_version() -> String {
    option_env!("JITROUTE_NS3_RELEASE")
        .unwrap_or("unknown")
        .to_owned()
}

/// A scenario that has passed every check, with ns-3's attributes set for it.
pub(crate) struct Simulation {
    flags: Flags,
    world: Rc<World>,
    wavelan: wavelan::Config,
    end: Time,
    recording: Option<Recording>,
    pub(crate) warnings: Vec<String>,
    /// Warnings that the protocol prints itself when it starts.
    pub(crate) advice: Vec<String>,
}

impl Simulation {
    pub(crate) fn prepare(scenario: &mut Scenario) -> anyhow::Result<Self> {
        // ns-3 is not safe for threads, and campaigns may be checked on several.
        static NS3: Mutex<()> = Mutex::new(());
        let _turn = NS3.lock().unwrap_or_else(PoisonError::into_inner);
        let files = read_files(&mut scenario.flags)?;
        let flags = scenario.flags.clone();
        let mut warnings = flags
            .validate()
            .map_err(|error| anyhow::anyhow!("--{error}"))?;
        let configuration = Configuration::new(scenario)?;
        let mut world = World::new(&flags, files, configuration.drain)?;
        warnings.append(&mut world.warnings);
        for (name, value) in &configuration.attributes {
            attributes::set(name, value).with_context(|| format!("--set {name}"))?;
        }
        warnings.extend(configuration.warnings);
        warnings.extend(rts_warning(scenario));
        warnings.extend(environment_warnings());
        let end = Time::ZERO + flags.duration + configuration.drain;
        Ok(Self {
            flags,
            world: Rc::new(world),
            wavelan: configuration.wavelan,
            end,
            recording: None,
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
        let protocol = self.flags.protocol;
        progress.set_length(self.end.as_nanos());
        if protocol.runs_in_ns2() {
            ensure!(
                pcap.is_none(),
                "--pcap: {protocol} runs in ns-2, which writes no captures"
            );
            let baseline = self.baseline();
            let mut session = Session::new(&self.flags, self.world, progress.clone());
            let totals = baseline.run(&mut session)?;
            let replayed = totals.replayed;
            session.add_radio_totals(replayed.frames, replayed.collisions, totals.col_lines);
            return Ok(session.finish(protocol, self.end));
        }
        let mut plan = self.plan();
        if let Some(folder) = pcap {
            plan.pcap_folder = prepare_capture(folder, self.world.tracks.len())
                .with_context(|| format!("--pcap {}", folder.display()))?;
        }
        let mut session = Session::new(&self.flags, self.world, progress.clone());
        match self.recording.map(Replay) {
            Some(mut replay) => {
                ffi::run_recorded(&plan, &mut session, Pin::new(&mut replay))?;
                replay.0.finish(self.end).context("--replay")?;
            }
            None => ffi::run(&plan, &mut session)?,
        }
        Ok(session.finish(protocol, self.end))
    }

    fn baseline(&self) -> ns2::Baseline {
        ns2::Baseline {
            protocol: self.flags.protocol,
            run: self.flags.run.into(),
            radio: self.wavelan.clone(),
            transfers: self.transfers(),
            end: self.end,
        }
    }

    fn transfers(&self) -> Vec<ffi::Transfer> {
        let (flags, world) = (&self.flags, &self.world);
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
        transfers.collect()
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
        let switches = world.power().iter().map(|event| ffi::Switch {
            node: event.node,
            nanos: event.at.as_nanos(),
            is_on: event.on,
        });
        ffi::Plan {
            routing: match flags.protocol {
                Protocol::Loadng => ffi::Routing::Loadng,
                Protocol::Saca => ffi::Routing::Saca,
                Protocol::Aodv | Protocol::Ns2Aodv | Protocol::Ns2AodvDeaf => ffi::Routing::Aodv,
                Protocol::Dsdv | Protocol::Ns2Dsdv => ffi::Routing::Dsdv,
                Protocol::Dsr | Protocol::Ns2Dsr => ffi::Routing::Dsr,
                Protocol::Olsr => ffi::Routing::Olsr,
            },
            radio: match flags.chosen_radio() {
                Radio::Wifi => ffi::Radio::Wifi,
                Radio::Wavelan => ffi::Radio::Wavelan,
                Radio::LrWpan => ffi::Radio::LrWpan,
            },
            uses_ipv6: flags.chosen_ip() == Ip::V6,
            run: flags.run.into(),
            end: self.end.as_nanos(),
            nodes: world.tracks.len() as u32,
            waypoints: waypoints.collect(),
            range: flags.range,
            sense_range: flags.sensing_range(),
            rts: flags.rts,
            static_arp: flags.static_arp,
            switches: switches.collect(),
            prices_links: matches!(flags.chosen_metric(), Metric::Random | Metric::Quality),
            forces_discoveries: flags.forces_discoveries(),
            roots: Vec::from_iter(world.flows.first().and_then(|flow| match flow.destination {
                Destination::Node(sink) if flags.tree => Some(world.node(sink)),
                _ => None,
            })),
            udp_flows: (world.flows.iter())
                .filter(|flow| matches!(flow.kind, Kind::Udp(_)))
                .count(),
            transfers: self.transfers(),
            pcap_folder: String::new(),
        }
    }
}

/// ns-3 reads these by itself, so a run's settings do not show them.
fn environment_warnings() -> impl Iterator<Item = String> {
    ["NS_ATTRIBUTE_DEFAULT", "NS_GLOBAL_VALUE"]
        .into_iter()
        .filter_map(|name| {
            let value = std::env::var_os(name)?.display().to_string();
            // Every scheduler gives the same result.
            let is_harmless = |part: &str| part.is_empty() || part.starts_with("SchedulerType=");
            if value.split(';').all(is_harmless) {
                return None;
            }
            Some(format!(
                "the environment has {name}={value}, which may change this run and is not among its \
             settings; unset it, and give attributes with --set"
            ))
        })
}

/// Only these two protocols take a stalled queue for broken links.
fn rts_warning(scenario: &Scenario) -> Option<String> {
    const LIMIT: &str = "ns3::jitroute::Radio::RtsRetryLimit";
    let Flags { protocol, rts, .. } = scenario.flags;
    let is_harmed = rts
        && scenario.flags.chosen_radio() == Radio::Wifi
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
