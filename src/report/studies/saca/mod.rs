//! Congestion avoidance: Lu and Bhargava (2003), section 6.

mod causes;
mod checks;
mod claims;

pub(super) use claims::claims;

use super::summary::{contrast, means};
use crate::rate::BitRate;
use crate::report::Table;
use crate::report::figure::Figure;
use crate::report::plot::{self, Curve};
use crate::report::selection::Selection;
use crate::report::styles::{self, SACA_BY_HOPS};
use crate::report::terms::Measure::{
    ControlPackets, Delay, Delivery, OverheadBytes, OverheadPackets, PathHops,
};
use crate::report::terms::{Axis, FAST, Is, SLOW, broadcast_rate};
use crate::scenario::values::{Metric, Protocol, Traffic};
use crate::time::Duration;

pub(super) const ABOUT: &str = "SACA keeps a route to every node, and prefers relays that expect \
    little delay, so that flows go round congestion. Sixty moving nodes carry 30 flows, at a constant \
    bit rate (CBR) or in bursts. Its rivals, AODV and DSR, are ns-2's own on the WaveLAN radio and \
    ns-3's on Wi-Fi. With ns-2's own sources of bursts, its AODV is deaf: it does not take a failed \
    frame for a broken link. Overhead is the control traffic divided by the delivered data.";

/// A name, and the conditions that pick it.
type Choice = (&'static str, &'static [Is]);

const BY_HOPS: Is = Is::Metric(Metric::Hops);
const SACA: Choice = ("SACA", &[Is::Protocol(Protocol::Saca), Is::Not(&BY_HOPS)]);
const HOP_COUNT: Choice = (
    "SACA by hop count",
    &[Is::Protocol(Protocol::Saca), BY_HOPS],
);
const LOADNG: Choice = ("LOADng", &[Is::Protocol(Protocol::Loadng)]);
const AODV: Choice = (
    "AODV",
    &[Is::Any(&[
        Is::Protocol(Protocol::Aodv),
        Is::Protocol(Protocol::Ns2Aodv),
        IS_DEAF,
    ])],
);
const IS_DEAF: Is = Is::Protocol(Protocol::Ns2AodvDeaf);
const DEAF_AODV: Choice = ("deaf AODV", &[IS_DEAF]);
const AWARE_AODV: Choice = ("AODV", &[AODV.1[0], Is::Not(&IS_DEAF)]);
const DSR: Choice = (
    "DSR",
    &[Is::Any(&[
        Is::Protocol(Protocol::Dsr),
        Is::Protocol(Protocol::Ns2Dsr),
    ])],
);
const PROTOCOLS: [Choice; 6] = [SACA, HOP_COUNT, LOADNG, AWARE_AODV, DSR, DEAF_AODV];

const BURST_RATE: Is = Is::Rate(BitRate::kbps(45));
const CBR: Choice = (
    "CBR traffic",
    &[Is::Traffic(Traffic::Cbr), Is::Rate(BitRate::kbps(15))],
);
const EXPOO: Choice = (
    "exponential bursts",
    &[Is::Traffic(Traffic::Expoo), BURST_RATE],
);
const PARETO: Choice = ("Pareto bursts", &[Is::Traffic(Traffic::Pareto), BURST_RATE]);
const TRAFFIC: &[Choice] = &[CBR, EXPOO, PARETO];
const BURSTS: &[Choice] = &[EXPOO, PARETO];
/// The pause at which our own additions are run.
const USUAL_PAUSE: Is = Is::Pause(Duration::from_secs(40));
const LOAD: &[Is] = &[Is::Traffic(Traffic::Cbr), USUAL_PAUSE];
const HEAVY: Choice = (
    "a heavy load",
    &[LOAD[0], USUAL_PAUSE, Is::Rate(BitRate::kbps(25))],
);

/// The main experiment, and then the grids that set the rate of broadcasts, on other run numbers.
/// A copy of the study that sets it everywhere has only the first.
fn parts<'a>(all: &Selection<'a>) -> [Selection<'a>; 2] {
    let mut parts =
        [false, true].map(|is_set| all.filter(|point| broadcast_rate(point).is_some() == is_set));
    if parts[0].points().is_empty() {
        parts.reverse();
    }
    parts
}

/// Some protocol's runs at a rate of broadcasts.
fn at_rate<'a>(runs: &Selection<'a>, (_, who): Choice, rate: BitRate) -> Selection<'a> {
    runs.with(who).with(&[Is::Broadcasts(rate)])
}

pub(super) fn findings(all: &Selection<'_>) -> Vec<Option<String>> {
    let [all, by_rate] = &parts(all);
    let fast = |rival: Choice| {
        let [own, other] = [SACA, rival].map(|who| (who.0, at_rate(by_rate, who, FAST)));
        contrast("With broadcasts at 2 Mb/s", own, other, &[Delivery, Delay])
    };
    let [quick, slow] = [("2 Mb/s", FAST), ("1 Mb/s", SLOW)]
        .map(|(name, rate)| (name, at_rate(by_rate, SACA, rate)));
    let gain = contrast("For SACA's broadcasts", quick, slow, &[Delivery, Delay]);
    let runs = all.with(&[USUAL_PAUSE]).with(CBR.1);
    let sentence = |rival: Choice| {
        let [own, other] = [SACA, rival].map(|(name, conditions)| (name, runs.with(conditions)));
        let place = "With CBR traffic and pauses of 40 s";
        contrast(
            place,
            own,
            other,
            &[Delivery, OverheadPackets, OverheadBytes, Delay],
        )
    };
    let in_bursts = |(name, conditions): Choice| {
        (
            name,
            all.with(&[USUAL_PAUSE]).with(EXPOO.1).with(conditions),
        )
    };
    let deafness = contrast(
        "With exponential bursts and pauses of 40 s",
        in_bursts(DEAF_AODV),
        in_bursts(AWARE_AODV),
        &[Delivery, ControlPackets],
    );
    [AWARE_AODV, DSR, HOP_COUNT]
        .map(sentence)
        .into_iter()
        .chain([deafness, gain])
        .chain([AWARE_AODV, DSR, HOP_COUNT].map(fast))
        .collect()
}

pub(super) fn table(all: &Selection<'_>) -> Option<Table> {
    let [all, by_rate] = &parts(all);
    let further = by_rate.rates().into_iter().flat_map(|rate| {
        let (traffic, runs) = (format!("{}, {rate}", CBR.0), by_rate.in_case(rate));
        PROTOCOLS.map(|(name, who)| ([traffic.clone(), name.to_owned()], runs.with(who)))
    });
    let rows = TRAFFIC.iter().flat_map(|(traffic, conditions)| {
        let runs = all.with(&[USUAL_PAUSE]).with(conditions);
        PROTOCOLS.map(|(name, who)| ([*traffic, name].map(str::to_owned), runs.with(who)))
    });
    means(
        "Means at pauses of 40 s",
        ["Traffic", "Protocol"],
        rows.chain(further),
        &[
            (Delivery, "Delivered ÷ sent"),
            (Delay, "Delay, s"),
            (OverheadPackets, "Control ÷ delivered packets"),
            (OverheadBytes, "Control ÷ delivered bytes"),
            (PathHops, "Hops"),
        ],
    )
}

pub(super) fn figures(all: &Selection<'_>) -> Vec<Figure> {
    let [all, _] = &parts(all);
    let own = |protocol| styles::of_protocol(protocol).1;
    let looks = [
        own(Protocol::Saca),
        SACA_BY_HOPS,
        own(Protocol::Loadng),
        own(Protocol::Aodv),
        own(Protocol::Dsr),
        own(Protocol::Ns2AodvDeaf),
    ];
    let panel = |title: &str, conditions, x, y| {
        let curves = (PROTOCOLS.into_iter().zip(looks))
            .map(|((label, who), style)| Curve::new(label, style, all.with(conditions).with(who)));
        plot::panel(title, x, y, curves)
    };
    #[rustfmt::skip]
    let figures = [
        ((Delivery, "delivered ÷ sent"), "delivery", "Delivery (the paper's figure 8)"),
        ((OverheadBytes, "control ÷ delivered bytes"), "overhead-bytes", "Overhead in bytes (figure 9)"),
        ((OverheadPackets, "control ÷ delivered packets"), "overhead-packets", "Overhead in packets (figure 9)"),
        ((Delay, "end-to-end delay (s)"), "delay", "Delay (figure 10)"),
    ];
    let draw = |(y, name, caption)| {
        let by_pause = [CBR, EXPOO, PARETO]
            .map(|(title, runs)| panel(title, runs, (Axis::Pause.name(), "pause"), y));
        let by_load = panel(
            "rising CBR traffic (not in the paper)",
            LOAD,
            (Axis::Rate.name(), "rate of a flow"),
            y,
        );
        Figure::new(name, caption, by_pause.into_iter().chain([by_load]))
    };
    figures.map(draw).into()
}
