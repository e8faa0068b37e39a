//! From a scenario's settings to the ns-3 attributes of its protocol and radio.

use super::settings::{Flags, LONGEST_RUN, Scenario};
use super::values::{Attributes, Ip, Metric, Protocol, Radio};
use crate::loadng::Mechanism;
use crate::metric::LinkMetric;
use crate::settings::{Settings, Value};
use crate::time::Duration;
use crate::{loadng, saca, wavelan};
use anyhow::{Context, bail, ensure};

const LEAST_DRAIN: Duration = Duration::from_secs(2);

const LOADNG6_CLASS: &str = "ns3::loadng6::RoutingProtocol";
const WAVELAN_CLASS: &str = "ns3::WavelanNetDevice";

/// On ns-2's radio, TCP is set up as ns-2's. ns-3's defaults would deliver a tenth more.
const TCP_OF_NS2: [(&str, &str); 5] = [
    ("ns3::TcpL4Protocol::SocketType", "ns3::TcpNewReno"),
    ("ns3::TcpSocket::DelAckCount", "1"),
    ("ns3::TcpSocket::InitialCwnd", "2"),
    ("ns3::TcpSocketBase::Sack", "false"),
    ("ns3::TcpSocketBase::Timestamp", "false"),
];

/// How the classes of ns-3's Wi-Fi begin, and that of the queue discipline above it.
const WIFI_CLASSES: [&str; 5] = [
    "ns3::Wifi",
    "ns3::Txop",
    "ns3::FrameExchangeManager",
    "ns3::FqCoDel",
    "ns3::jitroute::Radio",
];

/// ns-2 ended by a fault of its own, as it would at every attempt.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Ns2Crash(pub(crate) String);

impl Ns2Crash {
    /// How a run's process tells its campaign.
    pub(crate) const EXIT_STATUS: u8 = 3;
    /// The variable by which a campaign asks for that. Scripts know only the status of any error.
    pub(crate) const ASKED_BY: &str = "JITROUTE_IN_CAMPAIGN";
}

const LR_WPAN_CLASSES: [&str; 3] = ["ns3::LrWpan", "ns3::lrwpan::", "ns3::SixLowPan"];

impl Protocol {
    /// The ns-3 class that holds the protocol's attributes.
    pub(crate) const fn class(self) -> &'static str {
        match self {
            Self::Loadng => "ns3::loadng::RoutingProtocol",
            Self::Saca => "ns3::saca::RoutingProtocol",
            Self::Aodv => "ns3::aodv::RoutingProtocol",
            Self::Dsdv => "ns3::dsdv::RoutingProtocol",
            Self::Dsr => "ns3::dsr::DsrRouting",
            Self::Olsr => "ns3::olsr::RoutingProtocol",
            Self::Ns2Aodv | Self::Ns2AodvDeaf | Self::Ns2Dsr | Self::Ns2Dsdv => "ns-2",
        }
    }

    pub(crate) fn of_class(class: &str) -> Option<Self> {
        (Self::ALL.iter().copied())
            .find(|protocol| protocol.class() == class)
            .or((class == LOADNG6_CLASS).then_some(Self::Loadng))
    }
}

/// How ns-3 is to be configured for a scenario.
#[derive(Clone, Debug)]
pub(crate) struct Configuration {
    /// By full name. Those of jitroute's protocols are checked; only ns-3 can check the rest.
    pub(crate) attributes: Attributes,
    pub(crate) drain: Duration,
    pub(crate) wavelan: wavelan::Config,
    /// About the radio, and attributes that can have no effect.
    pub(crate) warnings: Vec<String>,
    /// The protocol's own warnings about its settings.
    pub(crate) advice: Vec<String>,
}

impl Configuration {
    pub(crate) fn new(scenario: &Scenario) -> anyhow::Result<Self> {
        let flags = &scenario.flags;
        let class = match flags.chosen_ip() {
            Ip::V4 => flags.protocol.class(),
            Ip::V6 => LOADNG6_CLASS,
        };
        let (mut own, mut attributes) = (Attributes::new(), Attributes::new());
        for (name, value) in &scenario.attributes {
            match name.rsplit_once("::").unwrap_or((class, name)) {
                (owner, bare)
                    if owner == class || Protocol::of_class(owner) == Some(flags.protocol) =>
                {
                    own.insert(bare.to_owned(), value.clone())
                }
                (owner, _) => {
                    let protocol = flags.protocol;
                    ensure!(
                        Protocol::of_class(owner).is_none(),
                        "--set {name}: the protocol is {protocol}; remove it, or change --protocol"
                    );
                    attributes.insert(name.clone(), value.clone())
                }
            };
        }
        let (mut drain, mut advice) = (LEAST_DRAIN, Vec::new());
        match flags.protocol {
            Protocol::Loadng => {
                let mut config = loadng::Config {
                    tuning: flags.tuning,
                    tuning_except: flags.tuning_except,
                    flooding_mode: flags.mode.into(),
                    replace_waiting_rreq: flags.replace,
                    link_metric: match flags.chosen_metric() {
                        Metric::Random | Metric::Quality => LinkMetric::Custom,
                        Metric::Etx => LinkMetric::Etx,
                        Metric::Lqi => LinkMetric::Lqi,
                        Metric::Hops | Metric::Delay | Metric::Load => LinkMetric::Hops,
                    },
                    ..loadng::Config::default()
                };
                // By name, so that even a default value counts as the user's choice.
                let named = [
                    ("Jitter", flags.jitter.0.map(|jitter| jitter.spell())),
                    ("RreqSuppression", flags.suppress.0.map(|n| n.spell())),
                    ("LinkMetric", Some(config.link_metric.spell())),
                ];
                own.extend((named.into_iter()).filter_map(|(k, v)| Some((k.to_owned(), v?))));
                (own, advice) = complete(&mut config, &own)?;
                ensure!(
                    !config.collection_root,
                    "--set CollectionRoot: that would make every node a root; use --tree"
                );
                ensure!(
                    config.join_trees || !flags.tree,
                    "--set JoinTrees: no node would join the tree; remove that, or --tree"
                );
                own.retain(|name, _| config.is_given(name));
                // Cut short, a slow jitter would make fewer retries and so look cheaper.
                drain = drain.max(match config.mechanisms().contains(Mechanism::Timers) {
                    true => config.buffer_timeout,
                    false => config.longest_discovery(),
                });
            }
            Protocol::Saca => {
                own.insert("Metric".to_owned(), flags.chosen_metric().to_string());
                (own, advice) = complete(&mut saca::Config::default(), &own)?;
            }
            protocol if protocol.runs_in_ns2() => {
                if let Some(name) = own.keys().next() {
                    bail!(
                        "--set {name}: {protocol} runs with ns-2's defaults, and takes no attribute"
                    );
                }
            }
            _ => {}
        }
        let mut warnings = idle_attributes(flags, &attributes);
        let wavelan = configure_wavelan(flags, &mut attributes)?;
        if flags.chosen_radio() == Radio::Wavelan {
            warnings.extend(wavelan.check_together()?);
            for (name, value) in TCP_OF_NS2 {
                attributes
                    .entry(name.to_owned())
                    .or_insert(value.to_owned());
            }
        }
        attributes.extend(
            own.into_iter()
                .map(|(name, value)| (format!("{class}::{name}"), value)),
        );
        let drain = flags.drain.0.unwrap_or(drain);
        ensure!(
            drain <= LONGEST_RUN,
            "--drain: one discovery could last {} s, beyond the limit; shorten the jitter or the retries, or set --drain",
            drain.as_secs()
        );
        Ok(Self {
            attributes,
            drain,
            wavelan,
            warnings,
            advice,
        })
    }
}

fn idle_attributes(flags: &Flags, attributes: &Attributes) -> Vec<String> {
    let (protocol, radio) = (flags.protocol, flags.chosen_radio());
    let why_idle = |name: &str| match (name.starts_with(WAVELAN_CLASS), radio) {
        (false, _) if protocol.runs_in_ns2() => Some(format!("{protocol} runs in ns-2")),
        (true, _) if protocol == Protocol::Ns2Dsr && name.ends_with("::QueueLength") => {
            Some("the queue of ns-2's DSR has a fixed length".to_owned())
        }
        (true, Radio::Wifi | Radio::LrWpan) => Some(format!("the radio is {radio}")),
        (false, Radio::Wavelan | Radio::LrWpan)
            if WIFI_CLASSES.iter().any(|start| name.starts_with(start)) =>
        {
            Some(format!("the radio is {radio}"))
        }
        (false, Radio::Wifi | Radio::Wavelan)
            if LR_WPAN_CLASSES.iter().any(|start| name.starts_with(start)) =>
        {
            Some(format!("the radio is {radio}"))
        }
        _ => None,
    };
    let warn = |name: &String| Some(format!("{name} has no effect: {}", why_idle(name)?));
    attributes.keys().filter_map(warn).collect()
}

/// Checks the WaveLAN device's attributes, and completes them from the flags.
fn configure_wavelan(
    flags: &Flags,
    attributes: &mut Attributes,
) -> anyhow::Result<wavelan::Config> {
    let mut config = wavelan::Config {
        range: flags.range,
        sense_range: flags.sensing_range(),
        rts_threshold: if flags.rts { 0 } else { u16::MAX.into() },
        ..wavelan::Config::default()
    };
    let mut changes = Attributes::new();
    for (name, value) in attributes.iter() {
        match name
            .rsplit_once("::")
            .filter(|split| split.0 == WAVELAN_CLASS)
        {
            Some((_, "Range")) => bail!("--set {name}: the scenario sets this itself; use --range"),
            Some((_, "SenseRange")) => {
                bail!("--set {name}: the scenario sets this itself; use --sense-range")
            }
            Some((_, "RtsThreshold")) if flags.rts => {
                bail!("--set {name}: --rts makes it 0; remove one")
            }
            Some((_, "RoutingOrder" | "Mtu" | "ControlBypassesIp"))
                if flags.protocol.runs_in_ns2() =>
            {
                bail!("--set {name}: ns-2 has no such setting; remove it")
            }
            Some((_, "Mtu" | "ControlBypassesIp")) | None => {}
            Some((_, bare)) => drop(changes.insert(bare.to_owned(), value.clone())),
        }
    }
    let (all, _) = complete(&mut config, &changes)?;
    // No measure needs the IP stack to see control packets arrive.
    (attributes.entry(format!("{WAVELAN_CLASS}::ControlBypassesIp"))).or_insert("true".to_owned());
    attributes
        .extend((all.into_iter()).map(|(name, value)| (format!("{WAVELAN_CLASS}::{name}"), value)));
    Ok(config)
}

/// Applies `changes` to `config`, and returns all its settings and its warnings.
fn complete<C: Settings>(
    config: &mut C,
    changes: &Attributes,
) -> anyhow::Result<(Attributes, Vec<String>)> {
    for (name, value) in changes {
        config.set(name, value).context("--set")?;
    }
    let advice = config.validate().context("--set")?;
    let settings = C::all()
        .iter()
        .map(|s| (s.name.to_owned(), s.value(config)));
    Ok((settings.collect(), advice))
}
