//! The results of one simulation. Field names are the JSON keys; docs/simulate.md defines them.

use serde::Serialize;
use std::collections::BTreeMap;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Measures {
    pub(crate) nodes: usize,
    pub(crate) sent: u64,
    pub(crate) delivered: u64,
    pub(crate) duplicates: u64,
    pub(crate) delivery_ratio: Option<f64>,
    pub(crate) delay_s: Option<f64>,
    pub(crate) path_hops: Option<f64>,
    pub(crate) path_cost: Option<f64>,
    pub(crate) path_quality: Option<f64>,
    pub(crate) delivered_bytes: u64,
    pub(crate) tcp_delivered_bytes: u64,
    pub(crate) frames: u64,
    pub(crate) collisions: u64,
    pub(crate) collisions_addressed: u64,
    pub(crate) control_packets: u64,
    pub(crate) control_bytes: u64,
    pub(crate) overhead_packets: Option<f64>,
    pub(crate) overhead_bytes: Option<f64>,
    #[serde(flatten)]
    pub(crate) loadng: Option<LoadngMeasures>,
    /// Data packets by the reason for their loss, for jitroute's own protocols.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) drops: Option<BTreeMap<String, u64>>,
    /// Control messages likewise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) control_drops: Option<BTreeMap<String, u64>>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct LoadngMeasures {
    pub(crate) discoveries: u64,
    pub(crate) discoveries_found: u64,
    pub(crate) retries: u64,
    pub(crate) rreq: u64,
    pub(crate) rrep_generated: u64,
    pub(crate) rrep: u64,
    pub(crate) rrep_ack: u64,
    pub(crate) rerr: u64,
    pub(crate) rreq_per_discovery: Option<f64>,
    pub(crate) discovery_delay_s: Option<f64>,
    pub(crate) best_route_delay_s: Option<f64>,
    pub(crate) optimality: Option<f64>,
}

/// `part` ÷ `whole`, which is undefined when there is no whole.
pub(super) fn ratio(part: f64, whole: f64) -> Option<f64> {
    (whole > 0.0).then(|| part / whole)
}
