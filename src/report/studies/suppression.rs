//! Suppressed floods under each jitter. This study is our own.

use super::jitters::{compensated, ms, of_jitter, window};
use super::summary::{contrast, densest, in_each_case, lasts_in_full, means, shortness};
use crate::jitter::Jitter;
use crate::report::Table;
use crate::report::case::Case;
use crate::report::claim::{Claim, OURS};
use crate::report::figure::Figure;
use crate::report::plot::{self, Curve};
use crate::report::selection::Selection;
use crate::report::terms::Measure::{self, Delivery, DiscoveryDelay, Optimality, RreqPerDiscovery};
use crate::report::terms::{Axis, Is, setting};
use crate::report::verdict::{Bound, Cause, Check, Comparison};

pub(super) const ABOUT: &str = "LOADng finds a route by flooding a request, and each relay waits a \
    random time, its jitter, before it forwards one. Under suppression, a relay stays silent if it \
    hears so many copies of the request meanwhile. Every jitter replaces a waiting request with a \
    better one. Optimality is the least possible number of hops divided by that of the route found.";

const UNIFORM: Jitter = Jitter::Uniform(ms(100));
const WINDOW: Jitter = window(50, 100);
const COMPENSATED: Jitter = compensated(50);
const JITTERS: [Jitter; 3] = [UNIFORM, WINDOW, COMPENSATED];
/// Twice their waits, which are run with suppression at two copies.
const LONGER: [Jitter; 3] = [Jitter::Uniform(ms(200)), window(100, 200), compensated(100)];

const SPARING: Is = Is::Suppress(2);
const OFF: Is = Is::Suppress(0);
const ON: Is = Is::Not(&OFF);

/// The settings with the shorter waits, at those node counts that are also run without suppression.
fn paired<'a>(all: &Selection<'a>) -> Selection<'a> {
    let sizes = all.with(&[OFF]).values(Axis::Nodes.name());
    shorter(all).filter(|point| sizes.contains(&setting(point, Axis::Nodes.name())))
}

fn shorter<'a>(all: &Selection<'a>) -> Selection<'a> {
    all.filter(|point| JITTERS.iter().any(|&jitter| Is::Jitter(jitter).fits(point)))
}

/// How suppression changes a measure under each jitter.
fn effect(runs: &Selection<'_>, measure: Measure, compare: Comparison) -> [Check; 3] {
    JITTERS.map(|jitter| {
        let [with, without] = [("suppression", ON), ("none", OFF)].map(|(name, is)| {
            (
                name.to_owned(),
                of_jitter(&runs.with(&[is]), jitter, measure).1,
            )
        });
        compare(
            &format!("{} under {jitter}", measure.subject()),
            &with,
            &without,
        )
    })
}

pub(super) fn claims(all: &Selection<'_>) -> Vec<Claim> {
    let mut claims = Vec::from(explorations(all));
    if lasts_in_full(all) {
        claims.extend(predictions(all).map(Claim::predicted));
    }
    claims
}

fn predictions(all: &Selection<'_>) -> [Claim; 3] {
    let among = |nodes| all.in_case(Case::default().among(nodes));
    let delivers = |runs: Selection<'_>, jitter: Jitter, bound| {
        let quantity = format!("{} under {jitter}", Delivery.subject());
        Check::new(quantity, &of_jitter(&runs, jitter, Delivery).1, bound)
    };
    let sparing = |nodes| {
        LONGER.map(|jitter| delivers(among(nodes).with(&[SPARING]), jitter, Bound::Above(0.97)))
    };
    [
        Claim::new(
            ("lasting-delivery", "delivery"),
            OURS,
            "Over 100 s among 200 nodes, suppression at three copies delivers more than a full flood, under each jitter.",
            effect(&among(200), Delivery, Check::more),
        ),
        Claim::new(
            ("lasting-losses", "delivery"),
            OURS,
            "Over 100 s among 200 nodes, suppression at three copies with compensated jitter of 50 ms delivers under 95%.",
            [delivers(
                among(200).with(&[ON]),
                COMPENSATED,
                Bound::Below(0.95),
            )],
        ),
        Claim::new(
            ("sparing-delivers", "delivery"),
            OURS,
            "Over 100 s, with twice the waits and suppression at two copies, each jitter delivers at least 97%, among 200 nodes and among 400.",
            [200, 400].into_iter().flat_map(sparing),
        ),
    ]
}

/// Our claims that were written after runs of 4 s. They are on the shorter waits.
fn explorations(all: &Selection<'_>) -> [Claim; 7] {
    let (both, on) = (paired(all), shorter(all).with(&[ON]));
    let [_, most_paired] = both.ends(Axis::Nodes);
    let under = |jitter, measure: Measure| format!("{} under {jitter}", measure.subject());
    let among_suppressed = |measure: Measure, own, compare: Comparison, rivals: &[Jitter]| {
        in_each_case(&on, |_, runs| {
            let of = |jitter| of_jitter(runs, jitter, measure);
            let against = |&rival| compare(&measure.subject(), &of(own), &of(rival));
            Vec::from_iter(rivals.iter().map(against))
        })
    };
    let [sparsest, densest] = on.ends(Axis::Nodes);
    let growth = |jitter| {
        let [most, fewest] = [("the most nodes", &densest), ("the fewest", &sparsest)]
            .map(|(name, end)| (name.to_owned(), of_jitter(end, jitter, RreqPerDiscovery).1));
        let size = |end: &Selection<'_>| end.points().first().and_then(|p| Axis::Nodes.count(p));
        let factor = size(&densest).zip(size(&sparsest));
        let factor = factor.map_or(1.0, |(most, fewest)| f64::from(most) / f64::from(fewest));
        Check::ratio(
            &under(jitter, RreqPerDiscovery),
            &most,
            &fewest,
            Bound::Below(factor),
        )
    };
    let near_best = |case, runs: &Selection<'_>| {
        let optimality = of_jitter(runs, COMPENSATED, Optimality).1;
        let delivery = of_jitter(runs, COMPENSATED, Delivery).1;
        let losses = Check::new(Delivery.subject(), &delivery, Bound::Below(0.75));
        Cause::of(
            [Check::new(
                Optimality.subject(),
                &optimality,
                Bound::Above(0.9),
            )],
            "The floods overload the channel in spite of suppression, and over a quarter of the \
             packets are lost. The routes of a full flood are longer still.",
            (effect(&both.in_case(case), Optimality, Check::more).into_iter()).chain([losses]),
        )
    };
    [
        Claim::new(
            ("fewer-requests", "rreq"),
            OURS,
            "Under each jitter, suppression lowers the number of route requests that a discovery takes.",
            in_each_case(&both, |_, runs| effect(runs, RreqPerDiscovery, Check::less)),
        ),
        Claim::new(
            ("slow-growth", "rreq"),
            OURS,
            "With suppression, the number of route requests grows more slowly than the number of nodes.",
            JITTERS.map(growth),
        ),
        Claim::new(
            ("sooner", "discovery"),
            OURS,
            "Under each jitter, suppression finds routes sooner.",
            in_each_case(&both, |_, runs| effect(runs, DiscoveryDelay, Check::less)),
        ),
        Claim::new(
            ("uniform-soonest", "discovery"),
            OURS,
            "With suppression, uniform jitter finds routes sooner than window or compensated jitter.",
            among_suppressed(DiscoveryDelay, UNIFORM, Check::less, &[WINDOW, COMPENSATED]),
        ),
        Claim::new(
            ("compensated-routes", "optimality"),
            OURS,
            "With suppression, compensated jitter finds shorter routes than uniform jitter.",
            among_suppressed(Optimality, COMPENSATED, Check::more, &[UNIFORM]),
        ),
        Claim::new(
            ("routes-near-best", "optimality"),
            OURS,
            "With suppression and compensated jitter, routes stay within a tenth of the best.",
            in_each_case(&on, near_best),
        ),
        Claim::new(
            ("dense-delivery", "delivery"),
            OURS,
            "In the densest network that is run both ways, suppression delivers more packets under each jitter.",
            in_each_case(&most_paired, |_, runs| effect(runs, Delivery, Check::more)),
        ),
    ]
}

pub(super) fn findings(all: &Selection<'_>) -> Vec<Option<String>> {
    let (place, dense) = densest(&paired(all));
    let sentence = |(name, jitter)| {
        let [on, off] = [ON, OFF].map(|is| dense.with(&[is, Is::Jitter(jitter)]));
        let measures = [RreqPerDiscovery, DiscoveryDelay, Optimality];
        let place = format!("{place} under {name} jitter");
        contrast(
            &place,
            ("suppression", on),
            ("a full flood", off),
            &measures,
        )
    };
    let mut sentences =
        Vec::from([("compensated", COMPENSATED), ("uniform", UNIFORM)].map(sentence));
    let [own, rival] = [COMPENSATED, WINDOW].map(|jitter| dense.with(&[ON, Is::Jitter(jitter)]));
    sentences.push(contrast(
        &format!("{place} with suppression"),
        ("compensated jitter", own),
        ("window jitter", rival),
        &[RreqPerDiscovery, DiscoveryDelay, Optimality],
    ));
    let (place, sparing) = densest(&all.with(&[SPARING]));
    let [_, rival, own] = LONGER.map(|jitter| sparing.with(&[Is::Jitter(jitter)]));
    sentences.push(contrast(
        &format!("{place}, with twice the waits and suppression at two copies"),
        ("compensated jitter", own),
        ("window jitter", rival),
        &[RreqPerDiscovery, DiscoveryDelay, Optimality],
    ));
    sentences.push(shortness(all));
    sentences
}

/// Each number of copies that silences a relay, in words, with the jitters that are run at it.
fn levels<'a>(all: &Selection<'a>) -> Vec<(String, Vec<Curve<'a>>)> {
    let level = |copies| {
        let runs = all.at("suppress", copies);
        let curve = |jitter| Curve::of_jitter(jitter, runs.with(&[Is::Jitter(jitter)]));
        let curves = JITTERS.into_iter().chain(LONGER).map(curve).collect();
        match copies {
            "0" => ("no suppression".to_owned(), curves),
            _ => (format!("suppression at {copies} copies"), curves),
        }
    };
    all.values("suppress").into_iter().map(level).collect()
}

pub(super) fn table<'a>(all: &Selection<'a>) -> Option<Table> {
    let mut rows = Vec::new();
    for (nodes, runs) in all.along(Axis::Nodes) {
        for (level, curves) in levels(&runs) {
            let row = |one: Curve<'a>| ([nodes.to_owned(), level.clone(), one.label], one.runs);
            rows.extend(curves.into_iter().map(row));
        }
    }
    means(
        "Means",
        ["Nodes", "Flood", "Jitter"],
        rows,
        &[
            (Delivery, "Delivered ÷ sent"),
            (RreqPerDiscovery, "Requests per discovery"),
            (DiscoveryDelay, "Time to a route, s"),
            (Optimality, "Optimality"),
        ],
    )
}

pub(super) fn figures(all: &Selection<'_>) -> Vec<Figure> {
    let draw = |(y, name, caption)| {
        let panels = levels(all)
            .into_iter()
            .map(|(title, curves)| plot::panel(&title, (Axis::Nodes.name(), "nodes"), y, curves));
        Figure::new(name, caption, panels)
    };
    #[rustfmt::skip]
    let figures = [
        ((Delivery, "delivered ÷ sent"), "delivery", "Delivery with and without suppression"),
        ((RreqPerDiscovery, "route requests per discovery"), "rreq", "Route requests"),
        ((DiscoveryDelay, "time to a route (s)"), "discovery", "Time to a route"),
        ((Optimality, "least hops ÷ route's hops"), "optimality", "Optimality"),
    ];
    figures.map(draw).into()
}
