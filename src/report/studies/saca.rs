//! Congestion avoidance: Lu and Bhargava (2003), section 6.

use super::OURS;
use crate::rate::BitRate;
use crate::report::figure::Figure;
use crate::report::plot::{self, Curve};
use crate::report::selection::Selection;
use crate::report::terms::{Axis, Is, Measure};
use crate::report::verdict::{Bound, Check, Claim, Named};
use crate::scenario::values::{Metric, Protocol, Traffic};
use crate::time::Duration;

const SOURCE: &str = "Lu and Bhargava 2003, §6";

/// A name, and the conditions that pick it.
type Choice = (&'static str, &'static [Is]);

const BY_HOPS: Is = Is::Metric(Metric::Hops);
const SACA: Choice = ("SACA", &[Is::Protocol(Protocol::Saca), Is::Not(&BY_HOPS)]);
const HOP_COUNT: Choice = (
    "SACA by hop count",
    &[Is::Protocol(Protocol::Saca), BY_HOPS],
);
const LOADNG: Choice = ("LOADng", &[Is::Protocol(Protocol::Loadng)]);
const AODV: Choice = ("AODV", &[Is::Protocol(Protocol::Aodv)]);
const DSR: Choice = ("DSR", &[Is::Protocol(Protocol::Dsr)]);

const BURST_RATE: Is = Is::Rate(BitRate::kbps(45));
const CBR: Choice = (
    "CBR",
    &[Is::Traffic(Traffic::Cbr), Is::Rate(BitRate::kbps(15))],
);
const EXPOO: Choice = (
    "exponential on/off",
    &[Is::Traffic(Traffic::Expoo), BURST_RATE],
);
const PARETO: Choice = ("Pareto on/off", &[Is::Traffic(Traffic::Pareto), BURST_RATE]);
const TRAFFIC: [Choice; 3] = [CBR, EXPOO, PARETO];
const LOAD: &[Is] = &[
    Is::Traffic(Traffic::Cbr),
    Is::Pause(Duration::from_secs(40)),
];

fn of(runs: &Selection<'_>, (name, conditions): Choice, measure: Measure) -> Named {
    (name.to_owned(), runs.with(conditions).sample(measure))
}

/// The paper speaks of every experiment, so each kind of traffic and each pause is a check.
fn each(
    all: &Selection<'_>,
    traffic: &[Choice],
    measure: Measure,
    rivals: [Choice; 2],
    check: impl Fn(&str, &Named, &Named) -> Check,
) -> Vec<Check> {
    let mut checks = Vec::new();
    for (traffic, conditions) in traffic {
        for (pause, runs) in all.along(Axis::Pause) {
            let name = format!("{measure} under {traffic}, pause {pause}");
            let [first, second] = rivals.map(|who| of(&runs.with(conditions), who, measure));
            checks.push(check(&name, &first, &second));
        }
    }
    checks
}

/// That a protocol delivers about as much at the shortest pause as at the longest.
fn steady(all: &Selection<'_>, who: Choice) -> [Check; 3] {
    TRAFFIC.map(|(traffic, conditions)| {
        let ends = all.with(conditions).ends(Axis::Pause);
        let [short, long] = ends.map(|end| of(&end, who, Measure::Delivery).1);
        Check::similar(
            &format!("{} of {} under {traffic}", Measure::Delivery, who.0),
            &("shortest pause".to_owned(), short),
            &("longest".to_owned(), long),
        )
    })
}

pub(super) fn claims(all: &Selection<'_>) -> Vec<Claim> {
    let level = |measure, bound| {
        each(all, &TRAFFIC, measure, [SACA; 2], |name, a, _| {
            Check::new(name, &a.1, bound)
        })
    };
    let ratio = |measure, rival, bound| {
        each(all, &TRAFFIC, measure, [SACA, rival], |name, a, b| {
            Check::ratio(name, a, b, bound)
        })
    };
    let more = |measure, rival| each(all, &TRAFFIC, measure, [SACA, rival], Check::more);
    let less = |measure, rival| each(all, &TRAFFIC, measure, [SACA, rival], Check::less);
    let more_overhead =
        |traffic, rivals| each(all, traffic, Measure::OverheadBytes, rivals, Check::more);
    let heavy = all.with(LOAD).with(&[Is::Rate(BitRate::kbps(25))]);
    let [saca, hop_count] = [SACA, HOP_COUNT].map(|who| of(&heavy, who, Measure::Delivery));
    vec![
        Claim::new(
            "delivery",
            SOURCE,
            "SACA delivers over 80% of the packets.",
            level(Measure::Delivery, Bound::Above(0.8)),
        ),
        Claim::new(
            "delivery-steady",
            SOURCE,
            "The pause makes little difference to what SACA, DSR and AODV deliver.",
            [SACA, DSR, AODV]
                .into_iter()
                .flat_map(|who| steady(all, who)),
        ),
        Claim::new(
            "delivers-most",
            SOURCE,
            "SACA delivers more than DSR and AODV.",
            [DSR, AODV]
                .into_iter()
                .flat_map(|rival| more(Measure::Delivery, rival)),
        ),
        Claim::new(
            "delivery-over-dsr",
            SOURCE,
            "It delivers 50% to 60% more than DSR.",
            ratio(Measure::Delivery, DSR, Bound::Between(1.5, 1.6)),
        ),
        Claim::new(
            "delivery-over-aodv",
            SOURCE,
            "It delivers 40% to 400% more than AODV.",
            ratio(Measure::Delivery, AODV, Bound::Between(1.4, 5.0)),
        ),
        Claim::new(
            "overhead",
            SOURCE,
            "SACA's overhead is 10% to 15% of the delivered data.",
            level(Measure::OverheadBytes, Bound::Between(0.1, 0.15)),
        ),
        Claim::new(
            "overhead-under-dsr",
            SOURCE,
            "That is under half of DSR's.",
            ratio(Measure::OverheadBytes, DSR, Bound::Below(0.5)),
        ),
        Claim::new(
            "overhead-of-aodv",
            SOURCE,
            "AODV has the most overhead under CBR, but less than SACA under on/off traffic.",
            [
                more_overhead(&[CBR], [AODV, SACA]),
                more_overhead(&[CBR], [AODV, DSR]),
                more_overhead(&[EXPOO, PARETO], [SACA, AODV]),
            ]
            .into_iter()
            .flatten(),
        ),
        Claim::new(
            "delay",
            SOURCE,
            "SACA's mean delay is 1.2 s to 1.9 s.",
            level(Measure::Delay, Bound::Between(1.2, 1.9)),
        ),
        Claim::new(
            "delay-under-dsr",
            SOURCE,
            "Its delay is below DSR's.",
            less(Measure::Delay, DSR),
        ),
        Claim::new(
            "delay-over-aodv",
            SOURCE,
            "Its delay is above AODV's.",
            more(Measure::Delay, AODV),
        ),
        Claim::new(
            "delay-metric-helps",
            OURS,
            "Under heavy load (CBR, 25 kb/s a flow), SACA delivers more than the same agent routing by hop count.",
            [Check::more(Measure::Delivery.name(), &saca, &hop_count)],
        ),
    ]
}

pub(super) fn figures(all: &Selection<'_>) -> Vec<Figure> {
    let panel = |title: &str, conditions, x, y| {
        let protocols = [SACA, HOP_COUNT, LOADNG, AODV, DSR].into_iter().enumerate();
        let curves = protocols.map(|(style, (label, protocol))| Curve {
            label: label.to_owned(),
            style,
            runs: all.with(conditions).with(protocol),
        });
        plot::panel(title, x, y, curves)
    };
    #[rustfmt::skip]
    let figures = [
        ((Measure::Delivery, "delivered ÷ sent"), "delivery", "Delivery ratio (the paper's figure 8)"),
        ((Measure::OverheadBytes, "control ÷ delivered bytes"), "overhead-bytes", "Overhead in bytes (figure 9)"),
        ((Measure::OverheadPackets, "control ÷ delivered packets"), "overhead-packets", "Overhead in packets (figure 9)"),
        ((Measure::Delay, "end-to-end delay (s)"), "delay", "Delay (figure 10)"),
    ];
    let draw = |(y, name, caption)| {
        let by_pause =
            TRAFFIC.map(|(title, runs)| panel(title, runs, (Axis::Pause.name(), "pause"), y));
        let by_load = panel(
            "CBR under rising load (not in the paper)",
            LOAD,
            (Axis::Rate.name(), "rate of a flow"),
            y,
        );
        Figure::new(name, caption, by_pause.into_iter().chain([by_load]))
    };
    figures.map(draw).into()
}
