//! Suppressed floods under each jitter. This study is our own.

use super::jitters::{compensated, ms, of_jitter, window};
use super::summary::{contrast, densest, means};
use crate::jitter::Jitter;
use crate::report::Table;
use crate::report::claim::{Claim, OURS};
use crate::report::figure::{Figure, number};
use crate::report::plot::{self, Curve};
use crate::report::selection::Selection;
use crate::report::terms::Measure::{self, Delivery, DiscoveryDelay, Optimality, RreqPerDiscovery};
use crate::report::terms::{Axis, Is, setting};
use crate::report::verdict::{Bound, Cause, Check, Comparison};
use crate::time::parse_duration;

pub(super) const ABOUT: &str = "LOADng finds a route by flooding a request, and each relay waits a \
    random time, its jitter, before it forwards one. Under suppression, a relay stays silent if it \
    hears three neighbours forward the request meanwhile. Optimality is the least possible number of \
    hops divided by that of the route found.";

const UNIFORM: Jitter = Jitter::Uniform(ms(100));
const WINDOW: Jitter = window(50, 100);
const COMPENSATED: Jitter = compensated(50);
const JITTERS: [Jitter; 3] = [UNIFORM, WINDOW, COMPENSATED];

const OFF: Is = Is::Suppress(0);
const ON: Is = Is::Not(&OFF);

/// The settings at those node counts that are also run without suppression.
fn paired<'a>(all: &Selection<'a>) -> Selection<'a> {
    let sizes = all.with(&[OFF]).values(Axis::Nodes.name());
    all.filter(|point| sizes.contains(&setting(point, Axis::Nodes.name())))
}

/// How long the nodes start floods, which is too short to show whether a jam builds up.
fn length(all: &Selection<'_>) -> Option<String> {
    let [duration] = all.values("duration")[..] else {
        return None;
    };
    Some(format!(
        "{} s",
        number(parse_duration(duration).ok()?.as_secs_f64())
    ))
}

pub(super) fn claims(all: &Selection<'_>) -> Vec<Claim> {
    let both = paired(all).averaged_over(Axis::Nodes);
    let [_, most_paired] = paired(all).ends(Axis::Nodes);
    let on = all.with(&[ON]).averaged_over(Axis::Nodes);
    let under = |jitter, measure: Measure| format!("{} under {jitter}", measure.subject());
    let effect = |runs: &Selection<'_>, measure, compare: Comparison| {
        JITTERS.map(|jitter| {
            let [with, without] = [("suppression", ON), ("none", OFF)].map(|(name, is)| {
                (
                    name.to_owned(),
                    of_jitter(&runs.with(&[is]), jitter, measure).1,
                )
            });
            compare(&under(jitter, measure), &with, &without)
        })
    };
    let among_suppressed = |measure: Measure, own, compare: Comparison, rival| {
        let [own, rival] = [own, rival].map(|jitter| of_jitter(&on, jitter, measure));
        compare(&measure.subject(), &own, &rival)
    };
    let [sparsest, densest] = all.with(&[ON]).ends(Axis::Nodes);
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
    let near_best = |(nodes, runs): (&str, Selection<'_>)| {
        let quantity = format!("{} among {nodes} nodes", Optimality.subject());
        Check::new(
            quantity,
            &of_jitter(&runs, COMPENSATED, Optimality).1,
            Bound::Above(0.9),
        )
    };
    let claims = [
        Claim::new(
            ("fewer-requests", "rreq"),
            OURS,
            "Under each jitter, suppression lowers the number of route requests that a discovery takes.",
            effect(&both, RreqPerDiscovery, Check::less),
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
            effect(&both, DiscoveryDelay, Check::less),
        ),
        Claim::new(
            ("uniform-soonest", "discovery"),
            OURS,
            "With suppression, uniform jitter finds routes sooner than window or compensated jitter.",
            [WINDOW, COMPENSATED]
                .map(|rival| among_suppressed(DiscoveryDelay, UNIFORM, Check::less, rival)),
        ),
        Claim::new(
            ("compensated-routes", "optimality"),
            OURS,
            "With suppression, compensated jitter finds shorter routes than uniform jitter.",
            [among_suppressed(
                Optimality,
                COMPENSATED,
                Check::more,
                UNIFORM,
            )],
        ),
        Claim::new(
            ("routes-near-best", "optimality"),
            OURS,
            "With suppression and compensated jitter, routes stay within a tenth of the best.",
            Cause::of(
                all.with(&[ON]).along(Axis::Nodes).map(near_best),
                "Routes get longer on a crowded channel with or without suppression. In the densest \
                 network that is run both ways, those of a full flood are longer still.",
                effect(&most_paired, Optimality, Check::more),
            ),
        ),
        Claim::new(
            ("dense-delivery", "delivery"),
            OURS,
            "In the densest network that is run both ways, suppression delivers more packets under each jitter.",
            effect(&most_paired, Delivery, Check::more),
        ),
    ];
    let limit = length(all).map(|length| format!("The load lasts {length}."));
    claims.map(|claim| claim.qualified(&limit)).into()
}

pub(super) fn findings(all: &Selection<'_>) -> Vec<Option<String>> {
    let (place, dense) = densest(&paired(all));
    let sentence = |(name, jitter)| {
        let [on, off] = [ON, OFF].map(|is| dense.with(&[is, Is::Jitter(jitter)]));
        let measures = [RreqPerDiscovery, DiscoveryDelay, Optimality, Delivery];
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
    let length = length(all).filter(|_| sentences.iter().any(Option::is_some));
    sentences.push(length.map(|length| {
        format!("The load lasts only {length}, so none of this speaks for a longer one.")
    }));
    sentences
}

/// Each jitter without suppression, and then each with it.
fn variants<'a>(runs: &Selection<'a>) -> impl Iterator<Item = (Jitter, bool, Selection<'a>)> {
    [(false, OFF), (true, ON)]
        .into_iter()
        .flat_map(|(is_on, is)| {
            JITTERS.map(|jitter| (jitter, is_on, runs.with(&[is, Is::Jitter(jitter)])))
        })
}

pub(super) fn table(all: &Selection<'_>) -> Option<Table> {
    let runs = all.with(&[Is::Nodes(200)]);
    let rows = variants(&runs).map(|(jitter, is_on, runs)| {
        let state = if is_on { "on" } else { "off" };
        ([jitter.to_string(), state.to_owned()], runs)
    });
    means(
        "Means among 200 nodes",
        ["Jitter", "Suppression"],
        rows,
        &[
            (RreqPerDiscovery, "Requests per discovery"),
            (DiscoveryDelay, "Time to a route, s"),
            (Optimality, "Optimality"),
            (Delivery, "Delivered ÷ sent"),
        ],
    )
}

pub(super) fn figures(all: &Selection<'_>) -> Vec<Figure> {
    let draw = |(y, name, caption)| {
        let curves = (0..)
            .zip(variants(all))
            .map(|(style, (jitter, is_on, runs))| Curve {
                label: format!("{jitter}{}", if is_on { ", suppressed" } else { "" }),
                style,
                runs,
            });
        let title = "With and without suppression";
        Figure::new(
            name,
            caption,
            [plot::panel(title, (Axis::Nodes.name(), "nodes"), y, curves)],
        )
    };
    #[rustfmt::skip]
    let figures = [
        ((RreqPerDiscovery, "route requests per discovery"), "rreq", "Route requests"),
        ((DiscoveryDelay, "time to a route (s)"), "discovery", "Time to a route"),
        ((Optimality, "least hops ÷ route's hops"), "optimality", "Optimality"),
        ((Delivery, "delivered ÷ sent"), "delivery", "Delivery"),
    ];
    figures.map(draw).into()
}
