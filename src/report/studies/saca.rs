//! Congestion avoidance: Lu and Bhargava (2003), section 6.

use super::summary::{contrast, means};
use crate::rate::BitRate;
use crate::report::Table;
use crate::report::claim::{Cause, Claim, OURS};
use crate::report::figure::Figure;
use crate::report::plot::{self, Curve};
use crate::report::selection::Selection;
use crate::report::terms::Measure::{
    self, Delay, Delivery, OverheadBytes, OverheadPackets, PathHops,
};
use crate::report::terms::{Axis, Is};
use crate::report::verdict::{Bound, Check, Comparison, Named};
use crate::scenario::values::{Metric, Protocol, Traffic};
use crate::time::Duration;

pub(super) const ABOUT: &str = "SACA keeps a route to every node, and prefers relays that expect \
    little delay, so that flows go round congestion. Sixty moving nodes carry 30 flows, at a constant \
    bit rate (CBR) or in bursts. Its rivals, AODV and DSR, are ns-2's own on the WaveLAN radio and \
    ns-3's on Wi-Fi. Overhead is the control traffic divided by the delivered data.";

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
const AODV: Choice = (
    "AODV",
    &[Is::Any(&[
        Is::Protocol(Protocol::Aodv),
        Is::Protocol(Protocol::Ns2Aodv),
    ])],
);
const DSR: Choice = (
    "DSR",
    &[Is::Any(&[
        Is::Protocol(Protocol::Dsr),
        Is::Protocol(Protocol::Ns2Dsr),
    ])],
);
const PROTOCOLS: [Choice; 5] = [SACA, HOP_COUNT, LOADNG, AODV, DSR];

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
            let name = format!(
                "{} under {traffic} and pauses of {pause}",
                measure.subject()
            );
            let [first, second] = rivals.map(|who| of(&runs.with(conditions), who, measure));
            checks.push(check(&name, &first, &second));
        }
    }
    checks
}

fn level(
    all: &Selection<'_>,
    traffic: &[Choice],
    measure: Measure,
    who: Choice,
    bound: Bound,
) -> Vec<Check> {
    each(all, traffic, measure, [who; 2], |name, own, _| {
        Check::new(format!("{name}, with {},", own.0), &own.1, bound)
    })
}

/// That SACA's mean ÷ `rival`'s is within `bound`.
fn ratio(
    all: &Selection<'_>,
    traffic: &[Choice],
    measure: Measure,
    rival: Choice,
    bound: Bound,
) -> Vec<Check> {
    each(all, traffic, measure, [SACA, rival], |name, a, b| {
        Check::ratio(name, a, b, bound)
    })
}

/// That a protocol delivers about as much at the shortest pause as at the longest.
fn steady(all: &Selection<'_>, who: Choice) -> [Check; 3] {
    [CBR, EXPOO, PARETO].map(|(traffic, conditions)| {
        let ends = all.with(conditions).ends(Axis::Pause);
        let [short, long] = ends.map(|end| of(&end, who, Delivery).1);
        Check::similar(
            &format!("{} of {} under {traffic}", Delivery.subject(), who.0),
            &("the shortest pause".to_owned(), short),
            &("the longest".to_owned(), long),
        )
    })
}

/// How what a protocol delivers of each kind of bursts compares with what it does of CBR traffic.
fn by_traffic(all: &Selection<'_>, who: Choice, compare: Comparison) -> Vec<Check> {
    let at_pause = |(pause, runs): (&str, Selection<'_>)| {
        let name = format!("{} of {} at pauses of {pause}", Delivery.subject(), who.0);
        let delivery = |traffic| of(&runs.with(who.1), traffic, Delivery);
        [EXPOO, PARETO].map(|bursts| compare(&name, &delivery(bursts), &delivery(CBR)))
    };
    all.along(Axis::Pause).flat_map(at_pause).collect()
}

/// `checks`, which may fail because the paper's metric does harm, provided that `also` holds.
fn blaming_the_metric(usual: &Selection<'_>, checks: Vec<Check>, also: Vec<Check>) -> Vec<Check> {
    let [saca, hop_count] = [SACA, HOP_COUNT];
    let compare = |measure: Measure, compare: Comparison| {
        compare(
            &measure.subject(),
            &of(usual, saca, measure),
            &of(usual, hop_count, measure),
        )
    };
    Cause::of(
        checks,
        "SACA's metric itself costs delivery here: it picks longer routes than hop count does.",
        [
            compare(Delivery, Check::less),
            compare(PathHops, Check::more),
        ]
        .into_iter()
        .chain(also),
    )
}

/// The claims on overhead. The paper counts messages and leaves the unit of data open, so they are
/// judged in packets and in bytes.
fn overhead_claims(all: &Selection<'_>, measure: Measure) -> [Claim; 4] {
    let (suffix, figure, unit) = match measure {
        OverheadBytes => ("", "overhead-bytes", "bytes"),
        _ => ("-in-packets", "overhead-packets", "packets"),
    };
    let claim = |id: &str, statement: &str, checks: Vec<Check>| {
        let (id, statement) = (
            format!("{id}{suffix}"),
            format!("Counted in {unit}, {statement}"),
        );
        Claim {
            is_second_reading: measure == OverheadPackets,
            ..Claim::new((&id, figure), SOURCE, &statement, checks)
        }
    };
    let more = |(traffic, rivals)| each(all, traffic, measure, rivals, Check::more);
    let order: [(&[_], _); 3] = [
        (&[CBR], [AODV, SACA]),
        (&[CBR], [AODV, DSR]),
        (BURSTS, [SACA, AODV]),
    ];
    [
        claim(
            "overhead",
            "SACA's overhead is 10% to 15% of the delivered data.",
            level(all, TRAFFIC, measure, SACA, Bound::Between(0.1, 0.15)),
        ),
        claim(
            "overhead-under-dsr",
            "SACA's overhead is under half of DSR's.",
            ratio(all, TRAFFIC, measure, DSR, Bound::Below(0.5)),
        ),
        claim(
            "overhead-of-aodv",
            "AODV has the most overhead under CBR traffic, but less than SACA under bursts.",
            order.into_iter().flat_map(more).collect(),
        ),
        claim(
            "overhead-under-aodv",
            "SACA's overhead under CBR traffic is about a third of AODV's.",
            ratio(all, &[CBR], measure, AODV, Bound::about(1.0 / 3.0)),
        ),
    ]
}

pub(super) fn claims(all: &Selection<'_>) -> Vec<Claim> {
    let against =
        |measure, rival, compare: Comparison| each(all, TRAFFIC, measure, [SACA, rival], compare);
    let usual = all.with(&[USUAL_PAUSE]);
    let heavy = all.with(LOAD).with(&[Is::Rate(BitRate::kbps(25))]);
    let [saca, hop_count] = [SACA, HOP_COUNT].map(|who| of(&heavy, who, Delivery));
    let sturdy_aodv = |checks| {
        Cause::of(
            checks,
            "The paper's AODV collapsed under bursts, and this one delivers over half of them. It \
             is not the program of 2003, but which difference matters is not known.",
            level(&usual, BURSTS, Delivery, AODV, Bound::Above(0.5)),
        )
    };
    let over_aodv = |steady, bursty| {
        let bursts = sturdy_aodv(ratio(all, BURSTS, Delivery, AODV, bursty));
        ratio(all, &[CBR], Delivery, AODV, steady)
            .into_iter()
            .chain(bursts)
    };
    let aodv_delivers =
        |traffic, share| level(all, &[traffic], Delivery, AODV, Bound::about(share));
    let mut claims = vec![
        Claim::new(
            ("delivery", "delivery"),
            SOURCE,
            "SACA delivers over 80% of the packets.",
            TRAFFIC.iter().flat_map(|&traffic| {
                let delivers =
                    |runs, who| level(runs, &[traffic], Delivery, who, Bound::Above(0.8));
                let by_hops = delivers(&usual, HOP_COUNT);
                blaming_the_metric(&usual.with(traffic.1), delivers(all, SACA), by_hops)
            }),
        ),
        Claim::new(
            ("delivery-steady", "delivery"),
            SOURCE,
            "How long the nodes pause makes little difference to what SACA, DSR and AODV deliver.",
            [SACA, DSR, AODV]
                .into_iter()
                .flat_map(|who| steady(all, who)),
        ),
        Claim::new(
            ("delivers-most", "delivery"),
            SOURCE,
            "SACA delivers more packets than DSR and AODV.",
            [DSR, AODV]
                .into_iter()
                .flat_map(|rival| against(Delivery, rival, Check::more)),
        ),
        Claim::new(
            ("dsr-delivery", "delivery"),
            SOURCE,
            "DSR delivers 50% to 60% of the packets.",
            level(all, TRAFFIC, Delivery, DSR, Bound::Between(0.5, 0.6)),
        ),
        Claim::new(
            ("aodv-delivery", "delivery"),
            SOURCE,
            "AODV delivers about 70% of CBR traffic, 20% of exponential bursts and 40% of Pareto bursts.",
            (aodv_delivers(CBR, 0.7).into_iter()).chain(sturdy_aodv(
                (aodv_delivers(EXPOO, 0.2)
                    .into_iter()
                    .chain(aodv_delivers(PARETO, 0.4)))
                .collect(),
            )),
        ),
        Claim::new(
            ("traffic-matters", "delivery"),
            SOURCE,
            "DSR delivers about as much of bursts as of CBR traffic, while AODV delivers less.",
            (by_traffic(all, DSR, Check::similar).into_iter()).chain(sturdy_aodv(by_traffic(
                all,
                AODV,
                Check::less,
            ))),
        ),
        Claim::new(
            ("delivery-over-dsr", "delivery"),
            SOURCE,
            "SACA delivers 50% to 60% more packets than DSR.",
            ratio(all, TRAFFIC, Delivery, DSR, Bound::Between(1.5, 1.6)),
        ),
        Claim::new(
            ("delivery-over-aodv", "delivery"),
            SOURCE,
            "SACA delivers 40% to 400% more packets than AODV.",
            over_aodv(Bound::Between(1.4, 5.0), Bound::Between(1.4, 5.0)),
        ),
        Claim::new(
            ("delivery-over-aodv-by-traffic", "delivery"),
            SOURCE,
            "SACA delivers about 1.4 times what AODV does of CBR traffic, and 2 to 5 times what it does of bursts.",
            over_aodv(Bound::about(1.4), Bound::Between(2.0, 5.0)),
        ),
    ];
    claims.extend(
        [OverheadBytes, OverheadPackets]
            .into_iter()
            .flat_map(|m| overhead_claims(all, m)),
    );
    claims.extend([
        Claim::new(
            ("delay", "delay"),
            SOURCE,
            "Under SACA, a packet takes 1.2 s to 1.9 s on average.",
            level(all, TRAFFIC, Delay, SACA, Bound::Between(1.2, 1.9)),
        ),
        Claim::new(
            ("delay-under-dsr", "delay"),
            SOURCE,
            "Packets arrive sooner under SACA than under DSR.",
            against(Delay, DSR, Check::less),
        ),
        Claim::new(
            ("delay-over-aodv", "delay"),
            SOURCE,
            "Packets arrive later under SACA than under AODV.",
            against(Delay, AODV, Check::more),
        ),
        Claim::new(
            ("delay-metric-helps", "delivery"),
            OURS,
            "Under a heavy load of 25 kb/s a flow, SACA delivers more than it does when it routes by hop count.",
            blaming_the_metric(&heavy, vec![Check::more(&Delivery.subject(), &saca, &hop_count)], Vec::new()),
        ),
    ]);
    claims
}

pub(super) fn findings(all: &Selection<'_>) -> Vec<Option<String>> {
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
    [AODV, DSR, HOP_COUNT].map(sentence).into()
}

pub(super) fn table(all: &Selection<'_>) -> Option<Table> {
    let rows = TRAFFIC.iter().flat_map(|(traffic, conditions)| {
        let runs = all.with(&[USUAL_PAUSE]).with(conditions);
        PROTOCOLS.map(|(name, who)| ([*traffic, name].map(str::to_owned), runs.with(who)))
    });
    means(
        "Means at pauses of 40 s",
        ["Traffic", "Protocol"],
        rows,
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
    let panel = |title: &str, conditions, x, y| {
        let protocols = PROTOCOLS.into_iter().enumerate();
        let curves = protocols.map(|(style, (label, protocol))| Curve {
            label: label.to_owned(),
            style,
            runs: all.with(conditions).with(protocol),
        });
        plot::panel(title, x, y, curves)
    };
    #[rustfmt::skip]
    let figures = [
        ((Delivery, "delivered ÷ sent"), "delivery", "The delivery ratio (the paper's figure 8)"),
        ((OverheadBytes, "control ÷ delivered bytes"), "overhead-bytes", "Overhead in bytes (figure 9)"),
        ((OverheadPackets, "control ÷ delivered packets"), "overhead-packets", "Overhead in packets (figure 9)"),
        ((Delay, "end-to-end delay (s)"), "delay", "Delay (figure 10)"),
    ];
    let draw = |(y, name, caption)| {
        let by_pause = [CBR, EXPOO, PARETO]
            .map(|(title, runs)| panel(title, runs, (Axis::Pause.name(), "pause"), y));
        let by_load = panel(
            "CBR traffic, rising (not in the paper)",
            LOAD,
            (Axis::Rate.name(), "rate of a flow"),
            y,
        );
        Figure::new(name, caption, by_pause.into_iter().chain([by_load]))
    };
    figures.map(draw).into()
}
