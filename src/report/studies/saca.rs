//! Congestion avoidance: Lu and Bhargava (2003), section 6.

use super::OURS;
use crate::report::figure::Figure;
use crate::report::plot::{self, Curve};
use crate::report::selection::Selection;
use crate::report::verdict::{Bound, Check, Claim, Named};

const SOURCE: &str = "Lu and Bhargava 2003, §6";

/// A name, and the conditions that pick it.
type Choice = (&'static str, &'static str);

const SACA: Choice = ("SACA", "protocol=saca metric!=hops");
const HOP_COUNT: Choice = ("SACA by hop count", "protocol=saca metric=hops");
const LOADNG: Choice = ("LOADng", "protocol=loadng");
const AODV: Choice = ("AODV", "protocol=aodv");
const DSR: Choice = ("DSR", "protocol=dsr");

const TRAFFIC: [Choice; 3] = [
    ("CBR", "traffic=cbr rate=15kbps"),
    ("exponential on/off", "traffic=expoo rate=45kbps"),
    ("Pareto on/off", "traffic=pareto rate=45kbps"),
];
const LOAD: &str = "traffic=cbr pause=40s";

fn of(runs: &Selection<'_>, (name, conditions): Choice, measure: &str) -> Named {
    (name.to_owned(), runs.with(conditions).sample(measure))
}

pub(super) fn claims(all: &Selection<'_>) -> Vec<Claim> {
    // The paper speaks of every experiment, so each kind of traffic and each pause is a check.
    let each = |measure: &str, rival, check: &dyn Fn(&str, &Named, &Named) -> Check| {
        let mut checks = Vec::new();
        for (traffic, conditions) in TRAFFIC {
            for pause in all.values("pause") {
                let runs = all.with(conditions).at("pause", pause);
                let name = format!("{measure} under {traffic}, pause {pause}");
                let [saca, rival] = [SACA, rival].map(|who| of(&runs, who, measure));
                checks.push(check(&name, &saca, &rival));
            }
        }
        checks
    };
    let level = |measure, bound| each(measure, SACA, &|name, a, _| Check::new(name, &a.1, bound));
    let ratio = |measure, rival, bound| {
        each(measure, rival, &|name, a, b| {
            Check::ratio(name, a, b, bound)
        })
    };
    let more = |measure, rival| each(measure, rival, &Check::more);
    let less = |measure, rival| each(measure, rival, &Check::less);
    let heavy = all.with(LOAD).with("rate=25kbps");
    let [saca, hop_count] = [SACA, HOP_COUNT].map(|who| of(&heavy, who, "delivery_ratio"));
    vec![
        Claim::new(
            "delivery",
            SOURCE,
            "SACA delivers over 80% of the packets.",
            level("delivery_ratio", Bound::Above(0.8)),
        ),
        Claim::new(
            "delivers-most",
            SOURCE,
            "SACA delivers more than DSR and AODV.",
            [DSR, AODV]
                .into_iter()
                .flat_map(|rival| more("delivery_ratio", rival)),
        ),
        Claim::new(
            "delivery-over-dsr",
            SOURCE,
            "It delivers 50% to 60% more than DSR.",
            ratio("delivery_ratio", DSR, Bound::Between(1.5, 1.6)),
        ),
        Claim::new(
            "delivery-over-aodv",
            SOURCE,
            "It delivers 40% to 400% more than AODV.",
            ratio("delivery_ratio", AODV, Bound::Between(1.4, 5.0)),
        ),
        Claim::new(
            "overhead",
            SOURCE,
            "SACA's overhead is 10% to 15% of the delivered data.",
            level("overhead_bytes", Bound::Between(0.1, 0.15)),
        ),
        Claim::new(
            "overhead-under-dsr",
            SOURCE,
            "That is under half of DSR's.",
            ratio("overhead_bytes", DSR, Bound::Below(0.5)),
        ),
        Claim::new(
            "delay",
            SOURCE,
            "SACA's mean delay is 1.2 s to 1.9 s.",
            level("delay_s", Bound::Between(1.2, 1.9)),
        ),
        Claim::new(
            "delay-under-dsr",
            SOURCE,
            "Its delay is below DSR's.",
            less("delay_s", DSR),
        ),
        Claim::new(
            "delay-over-aodv",
            SOURCE,
            "Its delay is above AODV's.",
            more("delay_s", AODV),
        ),
        Claim::new(
            "delay-metric-helps",
            OURS,
            "Under heavy load (CBR, 25 kb/s a flow), SACA delivers more than the same agent routing by hop count.",
            [Check::more("delivery_ratio", &saca, &hop_count)],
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
        (("delivery_ratio", "delivered ÷ sent"), "delivery", "Delivery ratio (the paper's figure 8)"),
        (("overhead_bytes", "control ÷ delivered bytes"), "overhead-bytes", "Overhead in bytes (figure 9)"),
        (("overhead_packets", "control ÷ delivered packets"), "overhead-packets", "Overhead in packets (figure 9)"),
        (("delay_s", "end-to-end delay (s)"), "delay", "Delay (figure 10)"),
    ];
    let draw = |(y, name, caption)| {
        let by_pause = TRAFFIC.map(|(title, runs)| panel(title, runs, ("pause", "pause"), y));
        let by_load = panel(
            "CBR under rising load (not in the paper)",
            LOAD,
            ("rate", "rate of a flow"),
            y,
        );
        Figure::new(name, caption, by_pause.into_iter().chain([by_load]))
    };
    figures.map(draw).into()
}
