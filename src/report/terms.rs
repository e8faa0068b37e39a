//! The words in which claims and figures pick their runs. Each is a type, so a slip does not compile.

use crate::analysis::trials::Quantity;
use crate::campaign::Point;
use crate::graph::QualityMap;
use crate::jitter::Jitter;
use crate::loadng::Tuning;
use crate::rate::BitRate;
use crate::scenario::values::{Metric, Mode, Protocol, Radio, Traffic};
use crate::settings::{Value, define_choice};
use crate::time::Duration;

/// The value of a setting; empty if the point has none.
pub(crate) fn setting<'a>(point: &'a Point, name: &str) -> &'a str {
    point.settings.get(name).map_or("", String::as_str)
}

/// Floods have jammed a network that delivers less than this share of its packets.
pub(super) const JAMMED: f64 = 0.5;

/// The share of its packets that a point delivers, if its load is one of floods.
pub(super) fn flood_delivery(point: &Point) -> Option<f64> {
    let is_flooded = Is::Traffic(Traffic::Discovery).fits(point);
    Some(
        is_flooded
            .then(|| point.mean(Measure::Delivery.name()))??
            .mean,
    )
}

/// The rate of broadcasts on either radio, unless a campaign sets it.
pub(super) const SLOW: BitRate = BitRate::kbps(1000);
/// The other rate that the papers may have used.
pub(super) const FAST: BitRate = BitRate::kbps(2000);

/// The rate of broadcasts, if the point sets it.
pub(super) fn broadcast_rate(point: &Point) -> Option<BitRate> {
    BitRate::parse(setting(point, "set.ns3::WavelanNetDevice::BasicRate")).ok()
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
    Tuning(Tuning),
    Worse(u32),
    Not(&'static Self),
    Any(&'static [Self]),
}

impl Is {
    pub(super) fn fits(self, point: &Point) -> bool {
        let (name, value) = match self {
            Self::Airtime(value) => ("airtime", value.spell()),
            Self::Better(value) => ("better", value.spell()),
            Self::Density(value) => ("density", value.spell()),
            Self::Duration(value) => ("duration", value.spell()),
            Self::Flows(value) => ("flows", value.spell()),
            Self::Jitter(value) => ("jitter", value.spell()),
            Self::Metric(value) => ("metric", value.spell()),
            Self::Mode(value) => ("mode", value.spell()),
            Self::Nodes(value) => ("nodes", value.spell()),
            Self::Pause(value) => ("pause", value.spell()),
            Self::Protocol(value) => ("protocol", value.spell()),
            Self::QualityMap(value) => ("quality-map", value.spell()),
            Self::Radio(value) => ("radio", value.spell()),
            Self::Suppress(value) => ("suppress", value.spell()),
            Self::Quantity(value) => ("quantity", value.spell()),
            Self::Rate(value) => ("rate", value.spell()),
            Self::Replace(value) => ("replace", value.spell()),
            Self::Traffic(value) => ("traffic", value.spell()),
            Self::Tuning(value) => ("tuning", value.spell()),
            Self::Worse(value) => ("worse", value.spell()),
            Self::Broadcasts(rate) => return broadcast_rate(point).unwrap_or(SLOW) == rate,
            Self::Not(condition) => return !condition.fits(point),
            Self::Any(conditions) => return conditions.iter().any(|one| one.fits(point)),
        };
        setting(point, name) == value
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
    /// Its value at `point`, if that is a whole number.
    pub(super) fn count(self, point: &Point) -> Option<u32> {
        setting(point, self.name()).parse().ok()
    }
}

define_choice! {
    /// A measure that reports show, by its JSON key.
    pub(crate) enum Measure {
        BestDelay = "best_delay_s",
        Collisions = "collisions",
        CollisionsAddressed = "collisions_addressed",
        ControlPackets = "control_packets",
        Delay = "delay_s",
        Delivery = "delivery_ratio",
        DiscoveryDelay = "discovery_delay_s",
        Duplicates = "duplicates",
        Exact = "exact",
        Found = "found",
        Optimality = "optimality",
        OverheadBytes = "overhead_bytes",
        OverheadPackets = "overhead_packets",
        PathHops = "path_hops",
        PathQuality = "path_quality",
        Retries = "retries",
        Rrep = "rrep",
        Rreq = "rreq",
        RreqPerDiscovery = "rreq_per_discovery",
        Sampled = "sampled",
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
            Self::Optimality => ("optimality", Some("")),
            Self::OverheadBytes => ("overhead in bytes", Some("")),
            Self::OverheadPackets => ("overhead in packets", Some("")),
            Self::PathHops => ("hops on a route", COUNT),
            Self::PathQuality => ("link quality", Some(" of a route")),
            Self::Retries => ("repeated floods", COUNT),
            Self::Rrep => ("route replies", COUNT),
            Self::Rreq => ("route requests", COUNT),
            Self::RreqPerDiscovery => ("route requests per discovery", COUNT),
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
