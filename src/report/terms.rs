//! The words in which claims and figures pick their runs. Each is a type, so a slip does not compile.

use crate::analysis::trials::Quantity;
use crate::campaign::Point;
use crate::jitter::Jitter;
use crate::rate::BitRate;
use crate::scenario::values::{Metric, Mode, Protocol, Traffic};
use crate::settings::{Value, define_choice};
use crate::time::Duration;

/// The value of a setting; empty if the point has none.
pub(super) fn setting<'a>(point: &'a Point, name: &str) -> &'a str {
    point.settings.get(name).map_or("", String::as_str)
}

/// A condition on a setting.
#[derive(Clone, Copy, Debug)]
pub(super) enum Is {
    Airtime(Duration),
    Better(u32),
    Density(f64),
    Jitter(Jitter),
    Metric(Metric),
    Mode(Mode),
    Pause(Duration),
    Protocol(Protocol),
    Quantity(Quantity),
    Rate(BitRate),
    Replace(bool),
    Traffic(Traffic),
    Worse(u32),
    Not(&'static Self),
}

impl Is {
    pub(super) fn fits(self, point: &Point) -> bool {
        let (name, value) = match self {
            Self::Airtime(value) => ("airtime", value.spell()),
            Self::Better(value) => ("better", value.spell()),
            Self::Density(value) => ("density", value.spell()),
            Self::Jitter(value) => ("jitter", value.spell()),
            Self::Metric(value) => ("metric", value.spell()),
            Self::Mode(value) => ("mode", value.spell()),
            Self::Pause(value) => ("pause", value.spell()),
            Self::Protocol(value) => ("protocol", value.spell()),
            Self::Quantity(value) => ("quantity", value.spell()),
            Self::Rate(value) => ("rate", value.spell()),
            Self::Replace(value) => ("replace", value.spell()),
            Self::Traffic(value) => ("traffic", value.spell()),
            Self::Worse(value) => ("worse", value.spell()),
            Self::Not(condition) => return !condition.fits(point),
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
    pub(super) enum Measure {
        BestDelay = "best_delay_s",
        Collisions = "collisions",
        ControlPackets = "control_packets",
        Delay = "delay_s",
        Delivery = "delivery_ratio",
        DiscoveryDelay = "discovery_delay_s",
        Exact = "exact",
        Found = "found",
        Optimality = "optimality",
        OverheadBytes = "overhead_bytes",
        OverheadPackets = "overhead_packets",
        PathHops = "path_hops",
        PathQuality = "path_quality",
        Rrep = "rrep",
        Rreq = "rreq",
        RreqPerDiscovery = "rreq_per_discovery",
        Sampled = "sampled",
    }
}
