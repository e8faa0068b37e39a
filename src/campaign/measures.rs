//! What a run measured, and the typed keys by which that is asked for.

use crate::agent::DropReason;
use crate::settings::define_choice;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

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
        Frames = "frames",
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
        Sent = "sent",
    }
}

define_choice! {
    /// What a simulation counts by [`DropReason`].
    pub(crate) enum Drops {
        Data = "drops",
        Control = "control_drops",
    }
}

/// Whichever measure a run has stored. Tables list them all, even those of another build.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Column<'a>(pub(super) &'a str);

/// Names one of a run's measures. No string does, so a slip does not compile.
pub(crate) trait MeasureKey: Copy {
    /// Its name in JSON and in tables.
    fn key(self) -> String;
}

impl MeasureKey for Measure {
    fn key(self) -> String {
        self.name().to_owned()
    }
}

impl MeasureKey for (Drops, DropReason) {
    fn key(self) -> String {
        format!("{}.{}", self.0, self.1)
    }
}

impl MeasureKey for Column<'_> {
    fn key(self) -> String {
        self.0.to_owned()
    }
}

/// A run's results. It may leave some undefined.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Measures(BTreeMap<String, Option<f64>>);

impl FromIterator<(String, Option<f64>)> for Measures {
    fn from_iter<I: IntoIterator<Item = (String, Option<f64>)>>(values: I) -> Self {
        Self(values.into_iter().collect())
    }
}

impl Measures {
    pub(super) fn get(&self, measure: impl MeasureKey) -> Option<f64> {
        *self.0.get(&measure.key())?
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = Column<'_>> {
        self.0.keys().map(|name| Column(name))
    }
}
