//! What a user can say about one simulation. Each name is both a flag and a TOML key.

use super::traffic::MAX_DATAGRAM;
use super::values::{Attributes, Auto, File, Ip, Metric, Mode, Protocol, Radio, Traffic, Window};
use crate::jitter::Jitter;
use crate::loadng::{self, Mechanism, Mechanisms, Tuning};
use crate::rate::BitRate;
use crate::settings::{ConfigError, Given, Setting, Settings, check_range, define_settings};
use crate::time::Duration;
use std::collections::BTreeMap;

pub(crate) const MAX_NODES: u32 = 10_000;
pub(crate) const MAX_FLOWS: u32 = 100_000;
pub(crate) const LONGEST_RUN: Duration = Duration::from_secs(1_000_000);

/// The settings that name a file.
pub(crate) const FILES: [&str; 3] = ["movement", "activity", "connections"];

/// A key that begins so sets an ns-3 attribute.
pub(crate) const ATTRIBUTE_PREFIX: &str = "set.";

/// Attributes that have a flag, which is then the one place that holds their value.
const FLAGGED_ATTRIBUTES: [(&str, &str); 8] = [
    ("Tuning", "tuning"),
    ("TuningExcept", "tuning-except"),
    ("Jitter", "jitter"),
    ("FloodingMode", "mode"),
    ("ReplaceWaitingRreq", "replace"),
    ("RreqSuppression", "suppress"),
    ("LinkMetric", "metric"),
    ("Metric", "metric"),
];

define_settings! {
    /// The named settings of a simulation.
    pub(crate) struct Flags {
        /// The routing protocol: loadng or saca; ns-3's own aodv, dsdv, dsr or olsr; or ns2-aodv,
        /// ns2-aodv-deaf, ns2-dsr or ns2-dsdv, which run in ns-2.
        "protocol" protocol: Protocol = Protocol::Loadng;
        /// The radio: wifi (ns-3's 802.11b), wavelan (ns-2's) or lr-wpan (802.15.4 with 6LoWPAN); auto
        /// is wifi, except in ns-2.
        "radio" radio: Auto<Radio> = Auto(None);
        /// The version of IP: 4, or for LOADng 6; auto is 4, except on lr-wpan.
        "ip" ip: Auto<Ip> = Auto(None);
        /// The number of nodes; auto is 100, or as many as the movement file has.
        "nodes" nodes: Auto<u32> = Auto(None), in Auto(Some(1))..=Auto(Some(MAX_NODES));
        /// The width of the field, in metres.
        "side" side: f64 = 1000.0, in 0.001..=1e7;
        /// The height of the field, in metres; auto makes it a square.
        "height" height: Auto<f64> = Auto(None), in Auto(Some(0.001))..=Auto(Some(1e7));
        /// How long the applications send.
        "duration" duration: Duration = Duration::from_secs(10), in Duration::from_millis(1)..=LONGEST_RUN;
        /// How long the run goes on afterwards, for packets under way; auto is 2s, or for LOADng
        /// as long as a discovery can last.
        "drain" drain: Auto<Duration> = Auto(None), in Auto(Some(Duration::ZERO))..=Auto(Some(LONGEST_RUN));
        /// The run number, which fixes positions, movement, traffic and every other random draw.
        "run" run: u32 = 1;
        /// With auto, LOADng chooses its own waits, thresholds and lifetimes, and mends routes; with
        /// manual it follows its settings.
        "tuning" tuning: Tuning = Tuning::Manual;
        /// The mechanisms that --tuning auto leaves off, with commas between: jitter, suppression,
        /// metric, timers, links, resend, repair or hold; or none.
        "tuning-except" tuning_except: Mechanisms = Mechanisms::default();
        /// LOADng's jitter: none, fixed:T, uniform:T, window:MIN..MAX, adaptive:T, bounded:T+SPREAD,
        /// compensated:SLOT or formula:MAX:EXPRESSION; auto is window:50ms..100ms, unless the router
        /// tunes itself.
        "jitter" jitter: Auto<Jitter> = Auto(None);
        /// LOADng's flooding mode: shortest-path or shortest-delay.
        "mode" mode: Mode = Mode::ShortestPath;
        /// Let a better RREQ replace one that still waits.
        "replace" replace: bool = false;
        /// Drop a waiting RREQ after hearing this many copies of its flood; 0 is off, and so is
        /// auto without --tuning auto.
        "suppress" suppress: Auto<u32> = Auto(None), in Auto(Some(0))..=Auto(Some(255));
        /// For LOADng hops (auto), random, quality, etx, or on lr-wpan lqi (auto under --tuning auto);
        /// for SACA delay (auto), hops or load.
        "metric" metric: Auto<Metric> = Auto(None);
        /// The traffic: discovery, cbr, expoo, pareto, crossing or many-to-one.
        "traffic" traffic: Traffic = Traffic::Discovery;
        /// Make the sink of many-to-one traffic the root of a collection tree, so that no sensor floods.
        "tree" tree: bool = false;
        /// The number of flows.
        "flows" flows: u32 = 30, in 0..=MAX_FLOWS;
        /// When each flow starts, at random, as in 10s..30s; auto is the first half of the duration but
        /// at most 100s, or a sensor's first interval.
        "start" start: Auto<Window> = Auto(None);
        /// A flow's rate while it sends; auto is 45kbps for expoo and pareto, and otherwise 15kbps.
        "rate" rate: Auto<BitRate> = Auto(None);
        /// The time between two reports of a sensor, in many-to-one traffic.
        "interval" interval: Duration = Duration::from_secs(60), in Duration::from_micros(1)..=LONGEST_RUN;
        /// The payload of a data packet, in bytes.
        "packet-size" packet_size: u32 = 512, in 1..=MAX_DATAGRAM;
        /// The top speed of random waypoint movement, in m/s; 0 keeps nodes still.
        "max-speed" max_speed: f64 = 0.0, in 0.0..=10_000.0;
        /// The least speed of random waypoint movement, in m/s.
        "min-speed" min_speed: f64 = 0.0, in 0.0..=10_000.0;
        /// The pause at each waypoint.
        "pause" pause: Duration = Duration::ZERO;
        /// Send RTS/CTS before every unicast frame.
        "rts" rts: bool = false;
        /// How far a frame can be decoded, in metres.
        "range" range: f64 = 250.0, in 1.0..=1000.0;
        /// How far a frame is sensed and interferes, in metres; auto is 2.2 times the range.
        "sense-range" sense_range: Auto<f64> = Auto(None);
        /// Fill every ARP cache at the start. LOADng and SACA need no ARP, so this evens a comparison.
        "static-arp" static_arp: bool = false;
        /// An ns-2 script or movement file, a BonnMotion or SUMO trace, a Cooja file or a table of
        /// positions, in place of generated ones.
        "movement" movement: File = File(None);
        /// SUMO's activity file, which says when each node of the movement is present.
        "activity" activity: File = File(None);
        /// An ns-2 script or connections file, in place of generated traffic.
        "connections" connections: File = File(None);
    }
    with given: Given
}

impl Settings for Flags {
    fn all() -> &'static [Setting<Self>] {
        SETTINGS
    }

    fn note_given(&mut self, name: &'static str) {
        self.given.0.insert(name);
    }

    fn check_together(&self) -> Result<Vec<String>, ConfigError> {
        let blame = |name| move |cause| ConfigError::Invalid { name, cause };
        check_range(&self.sensing_range(), &(self.range..=10_000.0))
            .map_err(blame("sense-range"))?;
        let metrics: &[_] = match self.protocol {
            Protocol::Loadng => &[
                Metric::Hops,
                Metric::Random,
                Metric::Quality,
                Metric::Etx,
                Metric::Lqi,
            ],
            Protocol::Saca => &[Metric::Delay, Metric::Hops, Metric::Load],
            _ => &[Metric::Hops],
        };
        if !metrics.contains(&self.chosen_metric()) {
            let names: Vec<_> = metrics.iter().map(|metric| metric.name()).collect();
            let (protocol, metric) = (self.protocol, self.chosen_metric());
            let why = format!(
                "{protocol} cannot route by {metric}; use {}",
                names.join(", ")
            );
            return Err(ConfigError::invalid("metric", why));
        }
        if self.min_speed > self.max_speed {
            let (least, most) = (self.min_speed, self.max_speed);
            let why = format!("{least} is above max-speed, {most}; raise that too");
            return Err(ConfigError::invalid("min-speed", why));
        }
        if self
            .start
            .0
            .is_some_and(|start| start.latest >= self.duration)
        {
            let why = "some flows would start after the duration; start earlier, or run longer";
            return Err(ConfigError::invalid("start", why));
        }
        self.check_tree()?;
        self.check_radio()?;
        self.check_ip()?;
        if self.activity.0.is_some() && self.movement.0.is_none() {
            return Err(ConfigError::invalid(
                "activity",
                "needs the movement file too",
            ));
        }
        Ok(self.idle_settings())
    }
}

impl Flags {
    pub(crate) fn chosen_metric(&self) -> Metric {
        self.metric.0.unwrap_or(match self.protocol {
            Protocol::Saca => Metric::Delay,
            _ if self.tunes(Mechanism::Metric) && self.chosen_radio() == Radio::LrWpan => {
                Metric::Lqi
            }
            _ => Metric::Hops,
        })
    }

    fn tunes(&self, mechanism: Mechanism) -> bool {
        (self.protocol, self.tuning) == (Protocol::Loadng, Tuning::Auto)
            && !self.tuning_except.contains(mechanism)
    }

    /// With LOADng's defaults for `auto`, wherever the router does not choose for itself.
    fn with_fixed_defaults(&self) -> Self {
        let defaults = loadng::Config::default();
        let jitter = (!self.tunes(Mechanism::Jitter)).then_some(defaults.jitter);
        let suppress = (!self.tunes(Mechanism::Suppression)).then_some(defaults.rreq_suppression);
        Self {
            jitter: Auto(self.jitter.0.or(jitter)),
            suppress: Auto(self.suppress.0.or(suppress)),
            ..self.clone()
        }
    }

    pub(crate) fn chosen_radio(&self) -> Radio {
        self.radio.0.unwrap_or(match self.protocol.runs_in_ns2() {
            true => Radio::Wavelan,
            false => Radio::Wifi,
        })
    }

    pub(crate) fn chosen_ip(&self) -> Ip {
        self.ip.0.unwrap_or(match self.chosen_radio() {
            Radio::LrWpan => Ip::V6,
            _ => Ip::V4,
        })
    }

    fn check_ip(&self) -> Result<(), ConfigError> {
        let (protocol, is_lr_wpan) = (self.protocol, self.chosen_radio() == Radio::LrWpan);
        let (name, why) = match self.chosen_ip() {
            Ip::V4 if is_lr_wpan => (
                "ip",
                "lr-wpan carries only IPv6; use 6, or another radio".to_owned(),
            ),
            Ip::V6 if protocol != Protocol::Loadng => (
                if is_lr_wpan { "radio" } else { "ip" },
                format!(
                    "{protocol} routes only IPv4, and this needs IPv6; use the protocol loadng"
                ),
            ),
            _ if self.chosen_metric() == Metric::Lqi && !is_lr_wpan => (
                "metric",
                "only the radio lr-wpan measures lqi; use that, or etx".to_owned(),
            ),
            _ => return Ok(()),
        };
        Err(ConfigError::invalid(name, why))
    }

    fn check_tree(&self) -> Result<(), ConfigError> {
        let has_sink = self.traffic == Traffic::ManyToOne && self.connections.0.is_none();
        match self.tree && self.protocol == Protocol::Loadng && !has_sink {
            true => Err(ConfigError::invalid(
                "tree",
                "its root is the sensors' sink; use the traffic many-to-one, and no connections file",
            )),
            false => Ok(()),
        }
    }

    fn check_radio(&self) -> Result<(), ConfigError> {
        let why = match (self.protocol, self.chosen_radio()) {
            (Protocol::Aodv, Radio::Wavelan) => {
                "ns-3's AODV hears of broken links from ns-3's Wi-Fi only, so on wavelan its results \
                 would mislead; use the protocol ns2-aodv, or the radio wifi".to_owned()
            }
            (protocol, Radio::Wifi) if protocol.runs_in_ns2() => {
                format!("{protocol} runs in ns-2, on its own radio; use wavelan")
            }
            _ => return Ok(()),
        };
        Err(ConfigError::invalid("radio", why))
    }

    pub(crate) fn sensing_range(&self) -> f64 {
        self.sense_range.0.unwrap_or(self.range * 11.0 / 5.0)
    }

    /// How long a link can be. On 802.15.4 they fade out beyond the range.
    #[cfg(feature = "ns3")]
    pub(crate) fn reach(&self) -> f64 {
        // The signal is 3 dB weaker there, and hardly any route request gets through.
        const FADED_OUT: f64 = 1.26;
        match self.chosen_radio() {
            Radio::LrWpan => (self.range * FADED_OUT).min(self.sensing_range()),
            _ => self.range,
        }
    }

    pub(crate) fn flow_rate(&self) -> BitRate {
        self.rate.0.unwrap_or(match self.traffic {
            Traffic::Expoo | Traffic::Pareto => BitRate::kbps(45),
            _ => BitRate::kbps(15),
        })
    }

    /// Whether each packet starts a discovery of its own.
    pub(crate) fn forces_discoveries(&self) -> bool {
        self.traffic == Traffic::Discovery && self.connections.0.is_none()
    }

    /// Warnings about settings that were changed but can have no effect.
    fn idle_settings(&self) -> Vec<String> {
        let rules: [(bool, &[&str], &str); 10] = [
            (
                self.chosen_ip() == Ip::V6,
                &["static-arp"],
                "IPv6 has no ARP",
            ),
            (
                self.chosen_radio() == Radio::LrWpan,
                &["rts"],
                "802.15.4 has no RTS",
            ),
            (
                self.traffic != Traffic::ManyToOne,
                &["interval"],
                "it is for many-to-one traffic",
            ),
            (
                self.traffic == Traffic::ManyToOne,
                &["rate"],
                "a sensor sends once in each interval",
            ),
            (
                self.protocol.runs_in_ns2(),
                &["static-arp"],
                "ns-2 always uses its own ARP",
            ),
            (
                self.protocol != Protocol::Loadng,
                &[
                    "tuning",
                    "tuning-except",
                    "jitter",
                    "mode",
                    "replace",
                    "suppress",
                    "tree",
                ],
                "it is LOADng's",
            ),
            (
                self.movement.0.is_some(),
                &["side", "height", "max-speed", "min-speed", "pause"],
                "the movement comes from a file",
            ),
            (
                self.movement.0.is_none() && self.max_speed == 0.0,
                &["pause"],
                "max-speed is 0",
            ),
            (
                self.connections.0.is_some(),
                &[
                    "traffic",
                    "flows",
                    "start",
                    "rate",
                    "interval",
                    "packet-size",
                ],
                "the traffic comes from a file",
            ),
            (
                self.forces_discoveries(),
                &["start", "rate"],
                "discovery traffic sends every 2 s",
            ),
        ];
        let [given, defaults] = [self, &Self::default()].map(Self::with_fixed_defaults);
        let mut warnings = Vec::new();
        for (_, names, why) in rules.into_iter().filter(|rule| rule.0) {
            let changed = names
                .iter()
                .filter(|name| given.get(name) != defaults.get(name));
            warnings.extend(changed.map(|name| format!("{name} has no effect: {why}")));
        }
        if self.forces_discoveries() && self.protocol != Protocol::Loadng {
            warnings.push(format!(
                "discovery traffic forces fresh discoveries on LOADng only; {} uses the routes it has",
                self.protocol
            ));
        }
        warnings
    }
}

/// Everything that decides a simulation's result.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Scenario {
    pub(crate) flags: Flags,
    pub(crate) attributes: Attributes,
}

impl Scenario {
    /// Sets a flag by its name, or an attribute by `set.` and its name.
    pub(crate) fn set(&mut self, key: &str, value: &str) -> Result<(), ConfigError> {
        let Some(attribute) = key.strip_prefix(ATTRIBUTE_PREFIX) else {
            return self.flags.set(&key.replace('_', "-"), value);
        };
        if let Some(flag) = flag_of(attribute) {
            return self.flags.set(flag, value);
        }
        // The later of an attribute's two names wins, as the later of two values does.
        (self.attributes).retain(|name, _| short_name(name) != short_name(attribute));
        self.attributes
            .insert(attribute.to_owned(), value.to_owned());
        Ok(())
    }

    /// Every key with its value, in the form that [`Scenario::set`] reads back.
    pub(crate) fn spelled(&self) -> BTreeMap<String, String> {
        let shown = Flags {
            radio: Auto(Some(self.flags.chosen_radio())),
            ip: Auto(Some(self.flags.chosen_ip())),
            ..self.flags.with_fixed_defaults()
        };
        let flags = (Flags::all().iter()).map(|s| (s.name.to_owned(), s.value(&shown)));
        let attributes = (self.attributes.iter())
            .map(|(name, value)| (format!("{ATTRIBUTE_PREFIX}{name}"), value.clone()));
        flags.chain(attributes).collect()
    }
}

/// One name for all the keys that set the same thing.
pub(crate) fn identity(key: &str) -> String {
    let Some(attribute) = key.strip_prefix(ATTRIBUTE_PREFIX) else {
        return key.replace('_', "-");
    };
    let unflagged = || format!("{ATTRIBUTE_PREFIX}{}", short_name(attribute));
    flag_of(attribute).map_or_else(unflagged, str::to_owned)
}

/// An attribute's name without its class, if that is a routing protocol.
fn short_name(attribute: &str) -> &str {
    let split = attribute.rsplit_once("::");
    (split.filter(|(class, _)| Protocol::of_class(class).is_some())).map_or(attribute, |s| s.1)
}

fn flag_of(attribute: &str) -> Option<&'static str> {
    let bare = (attribute.rsplit_once("::"))
        .filter(|(class, _)| {
            matches!(
                Protocol::of_class(class),
                Some(Protocol::Loadng | Protocol::Saca)
            )
        })
        .map_or(attribute, |(_, name)| name);
    let found = FLAGGED_ATTRIBUTES.iter().find(|pair| pair.0 == bare);
    found.map(|pair| pair.1)
}
