//! The words in which claims and figures pick their runs. Each is a type, so a slip does not compile.

pub(super) use crate::campaign::Measure;

use crate::analysis::trials::{self, Quantity};
use crate::campaign::{Config, Point};
use crate::graph::{self, QualityMap};
use crate::jitter::Jitter;
use crate::loadng::Tuning;
use crate::rate::BitRate;
use crate::scenario::settings::Flags;
use crate::scenario::values::{Metric, Mode, Protocol, Radio, Traffic};
use crate::settings::{Value, define_choice};
use crate::time::Duration;

/// A setting as a label shows it; empty if the point has none.
pub(crate) fn setting<'a>(point: &'a Point, name: &str) -> &'a str {
    point
        .settings
        .spelled()
        .get(name)
        .map_or("", String::as_str)
}

/// An ns-3 attribute, if the point sets it. Only ns-3 knows their types, so they are held as text.
pub(super) fn attribute<T: Value>(point: &Point, name: &str) -> Option<T> {
    let Config::Simulate(scenario) = point.settings.config() else {
        return None;
    };
    T::parse(scenario.attributes.get(name)?).ok()
}

/// Floods have jammed a network that delivers less than this share of its packets.
pub(super) const JAMMED: f64 = 0.5;

/// The share of its packets that a point delivers, if its load is one of floods.
pub(super) fn flood_delivery(point: &Point) -> Option<f64> {
    let is_flooded = Is::Traffic(Traffic::Discovery).fits(point);
    Some(is_flooded.then(|| point.mean(Measure::Delivery))??.mean)
}

/// The rate of broadcasts on either radio, unless a campaign sets it.
pub(super) const SLOW: BitRate = BitRate::kbps(1000);
/// The other rate that the papers may have used.
pub(super) const FAST: BitRate = BitRate::kbps(2000);

/// The rate of broadcasts, if the point sets it.
pub(super) fn broadcast_rate(point: &Point) -> Option<BitRate> {
    attribute(point, "ns3::WavelanNetDevice::BasicRate")
}

/// A condition on a setting.
#[derive(Clone, Copy, Debug)]
pub(super) enum Is {
    Airtime(Duration),
    Better(u32),
    Broadcasts(BitRate),
    Density(f64),
    Duration(Duration),
    Flows(u32),
    Jitter(Jitter),
    Metric(Metric),
    Mode(Mode),
    Nodes(u32),
    Pause(Duration),
    Protocol(Protocol),
    QualityMap(QualityMap),
    Quantity(Quantity),
    Radio(Radio),
    Rate(BitRate),
    Replace(bool),
    Suppress(u32),
    Traffic(Traffic),
    Tree(bool),
    Tuning(Tuning),
    Worse(u32),
    Not(&'static Self),
    Any(&'static [Self]),
}

impl Is {
    pub(super) fn fits(self, point: &Point) -> bool {
        match (self, point.settings.config()) {
            (Self::Not(condition), _) => !condition.fits(point),
            (Self::Any(conditions), _) => conditions.iter().any(|one| one.fits(point)),
            (Self::Broadcasts(rate), _) => broadcast_rate(point).unwrap_or(SLOW) == rate,
            (Self::Jitter(jitter), _) => point.settings.jitter() == Some(jitter),
            (_, Config::Simulate(scenario)) => self.fits_simulation(&scenario.flags),
            (_, Config::Flood(config)) => self.fits_flood(config),
            (_, Config::Analysis(config)) => self.fits_analysis(config),
        }
    }

    fn fits_simulation(self, flags: &Flags) -> bool {
        match self {
            Self::Duration(duration) => flags.duration == duration,
            Self::Flows(flows) => flags.flows == flows,
            Self::Metric(metric) => flags.metric.0 == Some(metric),
            Self::Mode(mode) => flags.mode == mode,
            Self::Nodes(nodes) => flags.nodes.0 == Some(nodes),
            Self::Pause(pause) => flags.pause == pause,
            Self::Protocol(protocol) => flags.protocol == protocol,
            Self::Radio(radio) => flags.radio.0 == Some(radio),
            Self::Rate(rate) => flags.rate.0 == Some(rate),
            Self::Replace(replace) => flags.replace == replace,
            Self::Suppress(copies) => flags.suppress.0 == Some(copies),
            Self::Traffic(traffic) => flags.traffic == traffic,
            Self::Tree(tree) => flags.tree == tree,
            Self::Tuning(tuning) => flags.tuning == tuning,
            _ => false,
        }
    }

    fn fits_flood(self, config: &graph::Config) -> bool {
        match self {
            Self::Airtime(airtime) => config.airtime == airtime,
            Self::Density(density) => config.density == density,
            Self::Metric(metric) => config.metric.name() == metric.name(),
            Self::Mode(mode) => config.mode == mode.into(),
            Self::Nodes(nodes) => config.nodes == nodes,
            Self::QualityMap(map) => config.quality_map == map,
            Self::Replace(replace) => config.replace == replace,
            Self::Suppress(copies) => config.suppress == copies,
            _ => false,
        }
    }

    fn fits_analysis(self, config: &trials::Config) -> bool {
        match self {
            Self::Airtime(airtime) => config.uses("airtime") && config.airtime == airtime,
            Self::Better(draws) => config.uses("better") && config.better == draws,
            Self::Quantity(quantity) => config.quantity == quantity,
            Self::Worse(draws) => config.uses("worse") && config.worse == draws,
            _ => false,
        }
    }
}

define_choice! {
    /// A setting that a study varies along a scale.
    pub(super) enum Axis {
        Airtime = "airtime",
        Better = "better",
        Gap = "gap",
        Neighbors = "neighbors",
        Nodes = "nodes",
        Pause = "pause",
        Rate = "rate",
        Samples = "samples",
        Worse = "worse",
    }
}

impl Axis {
    /// Where `point` lies along it, if it has that setting.
    pub(super) fn place(self, point: &Point) -> Option<f64> {
        Some(match (self, point.settings.config()) {
            (Self::Nodes, Config::Simulate(scenario)) => scenario.flags.nodes.0?.into(),
            (Self::Pause, Config::Simulate(scenario)) => scenario.flags.pause.as_secs_f64(),
            (Self::Rate, Config::Simulate(scenario)) => {
                scenario.flags.rate.0?.kilobits_per_second()
            }
            (Self::Nodes, Config::Flood(config)) => config.nodes.into(),
            (_, Config::Analysis(config)) if !config.uses(self.name()) => return None,
            (Self::Airtime, Config::Analysis(config)) => config.airtime.as_secs_f64(),
            (Self::Better, Config::Analysis(config)) => config.better.into(),
            (Self::Gap, Config::Analysis(config)) => config.gap,
            (Self::Neighbors, Config::Analysis(config)) => config.neighbors.into(),
            (Self::Samples, Config::Analysis(config)) => config.samples.into(),
            (Self::Worse, Config::Analysis(config)) => config.worse.into(),
            _ => return None,
        })
    }

    /// The same along an axis of whole numbers.
    pub(super) fn count(self, point: &Point) -> Option<u32> {
        Some(self.place(point)? as u32)
    }
}

impl Measure {
    /// What it counts or is, in words, and the unit if it has one.
    fn words(self) -> (&'static str, Option<&'static str>) {
        const COUNT: Option<&str> = None;
        match self {
            Self::BestDelay => ("time to the best route", Some(" in seconds")),
            Self::Collisions | Self::CollisionsAddressed => ("collisions", COUNT),
            Self::ControlPackets => ("control packets", COUNT),
            Self::Delay => ("delay", Some(" in seconds")),
            Self::Delivery => ("delivery", Some(" ratio")),
            Self::DiscoveryDelay => ("time to a route", Some(" in seconds")),
            Self::Duplicates => ("duplicates", COUNT),
            Self::Exact | Self::Sampled => ("value", Some("")),
            Self::Found => ("routes found", COUNT),
            Self::Frames => ("frames", COUNT),
            Self::Optimality => ("optimality", Some("")),
            Self::OverheadBytes => ("overhead in bytes", Some("")),
            Self::OverheadPackets => ("overhead in packets", Some("")),
            Self::PathHops => ("hops on a route", COUNT),
            Self::PathQuality => ("link quality", Some(" of a route")),
            Self::Retries => ("repeated floods", COUNT),
            Self::Rrep => ("route replies", COUNT),
            Self::Rreq => ("route requests", COUNT),
            Self::RreqPerDiscovery => ("route requests per discovery", COUNT),
            Self::Sent => ("packets sent", COUNT),
        }
    }

    /// The highest value that it can have.
    pub(super) fn limit(self) -> f64 {
        match self {
            Self::Delivery | Self::Optimality | Self::PathQuality => 1.0,
            _ => f64::INFINITY,
        }
    }

    pub(super) fn noun(self) -> &'static str {
        self.words().0
    }

    /// What stands between "the" and "is" in a sentence on it.
    pub(super) fn subject(self) -> String {
        match self.words() {
            (noun, Some(unit)) => format!("{noun}{unit}"),
            (noun, None) => format!("number of {noun}"),
        }
    }

    /// The words before its [noun](Self::noun) that say that it falls, and that it rises.
    pub(super) fn directions(self) -> [&'static str; 2] {
        match self {
            Self::Delivery | Self::Optimality | Self::PathQuality => ["lower", "higher"],
            _ => [self.words().1.map_or("fewer", |_| "less"), "more"],
        }
    }
}

/// A radio's name in prose.
pub(super) fn radio_name(radio: Radio) -> &'static str {
    match radio {
        Radio::Wifi => "Wi-Fi",
        Radio::Wavelan => "WaveLAN",
        Radio::LrWpan => "802.15.4",
    }
}
