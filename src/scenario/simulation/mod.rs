//! Runs one scenario in ns-3 and measures it.
//!
//! ns-3 keeps global state, so a process can run only one simulation.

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
use crate::settings::{Settings, Value};
use crate::time::{Duration, Time, nanos};
use anyhow::{Context, bail, ensure};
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
            set_attribute(name, value).with_context(|| format!("--set {name}"))?;
        }
        let end = Time::ZERO + flags.duration + configuration.drain;
        Ok(Self {
            flags,
            world,
            end,
            warnings,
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

/// Attributes that the driver sets itself, with the flag to use instead.
const DRIVERS_OWN: [(&str, &str); 4] = [
    ("RtsCtsThreshold", "--rts"),
    ("MinimumRssi", "--range"),
    ("Sensitivity", "--sense-range"),
    ("CcaEdThreshold", "--sense-range"),
];

/// Classes whose attributes define the radio, which every measure relies on.
const RADIO: [&str; 7] = [
    "ns3::TwoRayGroundPropagationLossModel::",
    "ns3::WifiPhy::TxPower",
    "ns3::WifiPhy::TxGain",
    "ns3::WifiPhy::RxGain",
    "ns3::ConstantRateWifiManager::",
    "ns3::WifiRemoteStationManager::NonUnicastMode",
    "ns3::WifiMac::QosSupported",
];

fn set_attribute(name: &str, value: &str) -> anyhow::Result<()> {
    if let Some((_, flag)) = DRIVERS_OWN
        .iter()
        .find(|(ending, _)| name.ends_with(ending))
    {
        bail!("the scenario sets this itself; use {flag}");
    }
    ensure!(
        !RADIO.iter().any(|start| name.starts_with(start)),
        "the scenario's radio is fixed; use jitroute in a script of your own to change it"
    );
    // ns-3 aborts on a value that it cannot parse, so the common types are read here first.
    let value = match ffi::attribute_type(name).as_str() {
        "" => bail!(
            "ns-3 has no such attribute; check the spelling, and name the class that declares it"
        ),
        "ns3::TimeValue" => format!("{}ns", nanos(Duration::parse(value)?)),
        "ns3::UintegerValue" => u32::parse(value)?.spell(),
        "ns3::IntegerValue" => value
            .trim()
            .parse::<i64>()
            .context("not a whole number")?
            .to_string(),
        "ns3::DoubleValue" => f64::parse(value)?.spell(),
        "ns3::BooleanValue" => bool::parse(value)?.spell(),
        _ => value.to_owned(),
    };
    ensure!(
        ffi::set_default(name, &value),
        "ns-3 refuses the value '{value}'"
    );
    Ok(())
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
