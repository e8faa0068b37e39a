//! The attributes of ns-3's AODV, OLSR and DSDV, which a script may still set after swapping the helper.

use super::ffi::Table;
use crate::settings::{InvalidValue, Value};

#[derive(Clone, Copy)]
enum Counterpart {
    /// The same thing under our name.
    Named(&'static str),
    /// We always do as with this value, for the reason given.
    Always(bool, &'static str),
    /// Why there is none.
    Absent(&'static str),
}

use Counterpart::{Absent, Always, Named};

type Rows = &'static [(&'static str, Counterpart)];

/// Names that share a row are apart by spaces.
const BOTH: Rows = &[
    ("MaxQueueLen", Named("BufferCapacity")),
    ("MaxQueueTime", Named("BufferTimeout")),
    (
        "EnableBuffering",
        Always(true, "data always waits for its route"),
    ),
    (
        "MaxQueuedPacketsPerDst",
        Absent("a full buffer takes from its longest queue; set BufferCapacity"),
    ),
    (
        "Willingness",
        Absent("no relays are elected; turn a node's forwarding off to keep it from relaying"),
    ),
    (
        "HnaInterval",
        Absent("a gateway needs no messages of its own; set AttachedNetworks"),
    ),
    (
        "MidInterval",
        Absent("a router's other addresses need no messages of their own"),
    ),
    (
        "UniformRv",
        Absent("each node has one random stream; fix it with the helper's AssignStreams"),
    ),
];

const LOADNG: Rows = &[
    ("ActiveRouteTimeout", Named("RouteHoldTime")),
    ("BlackListTimeout", Named("BlacklistHoldTime")),
    (
        "EnableHello",
        Always(
            false,
            "LOADng has no HELLOs to keep links up, and probes a silent next hop after ProbeInterval",
        ),
    ),
    (
        "DestinationOnly",
        Always(
            true,
            "only the destination replies; SmartRreq uses a relay's route instead",
        ),
    ),
    (
        "GratuitousReply",
        Always(
            false,
            "only the destination replies, so it has heard the request",
        ),
    ),
    (
        "HelloInterval AllowedHelloLoss",
        Absent(
            "LOADng has no HELLOs to keep links up; ProbeInterval and ProbeTimeout find a silent next hop",
        ),
    ),
    (
        "MyRouteTimeout",
        Absent("a reply carries no lifetime; each router keeps a route for its RouteHoldTime"),
    ),
    (
        "DeletePeriod",
        Absent("a broken route is remembered for RouteHoldTime + 4 x NetTraversalTime"),
    ),
    (
        "NodeTraversalTime PathDiscoveryTime TimeoutBuffer",
        Absent(
            "all waits follow from NetTraversalTime, which is one way and allows for the jitter",
        ),
    ),
    (
        "NextHopWait",
        Absent("replies are acknowledged only under RrepAckRequired; set RrepAckTimeout with it"),
    ),
    (
        "RreqRateLimit",
        Absent("floods are spaced and not counted; set RreqMinInterval to 1 s / the limit"),
    ),
    (
        "TtlStart TtlIncrement TtlThreshold",
        Absent(
            "rings count relays, one fewer than hops; set ExpandingRing, RingStart, RingIncrement and RingThreshold",
        ),
    ),
    (
        "TcInterval PeriodicUpdateInterval SettlingTime Holdtimes EnableWST WeightedFactor EnableRouteAggregation RouteAggregationTime",
        Absent("LOADng is reactive, and sends nothing until data needs a route"),
    ),
];

const SACA: Rows = &[
    ("PeriodicUpdateInterval", Named("AdvertisePeriod")),
    (
        "EnableHello",
        Always(
            false,
            "SACA has no HELLOs, and knows its neighbours by their advertisements",
        ),
    ),
    (
        "HelloInterval TcInterval AllowedHelloLoss",
        Absent("one advertisement serves for neighbours and routes; set AdvertisePeriod"),
    ),
    (
        "ActiveRouteTimeout MyRouteTimeout DeletePeriod Holdtimes",
        Absent("a route lasts about four times AdvertisePeriod, whether it is used or not"),
    ),
    (
        "SettlingTime EnableWST WeightedFactor",
        Absent("a worse route waits for SettlingIntervals times MinInterval"),
    ),
    (
        "EnableRouteAggregation RouteAggregationTime",
        Absent("changes are always gathered for MinInterval"),
    ),
    (
        "RreqRetries RreqRateLimit RerrRateLimit DestinationOnly GratuitousReply BlackListTimeout NetDiameter NetTraversalTime NodeTraversalTime PathDiscoveryTime TimeoutBuffer NextHopWait TtlStart TtlIncrement TtlThreshold",
        Absent("SACA is proactive, and has no route discovery"),
    ),
];

/// Our name for an attribute, which is `name` itself unless another protocol calls it so. It is
/// empty if there is nothing to set.
pub(super) fn translate_setting(
    table: Table,
    name: &str,
    value: &str,
) -> Result<String, InvalidValue> {
    let own = if table == Table::Saca { SACA } else { LOADNG };
    let is_about = |(names, _): &&(&str, _)| names.split(' ').any(|other| other == name);
    match own.iter().chain(BOTH).find(is_about).map(|row| row.1) {
        None => Ok(name.to_owned()),
        Some(Named(ours)) => Ok(ours.to_owned()),
        Some(Always(only, _)) if bool::parse(value) == Ok(only) => Ok(String::new()),
        Some(Always(only, why)) => Err(InvalidValue::new(format!(
            "{name} can only be {only}: {why}"
        ))),
        Some(Absent(why)) => Err(InvalidValue::new(format!(
            "{name} has no counterpart here: {why}"
        ))),
    }
}
