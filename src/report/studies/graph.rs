//! Floods on graphs: Cordero, Yi and Clausen (2014), section 5.

use super::jitters::{
    against_both_forms, by_nodes, compensated, each_pair, excess, ms, plain, trend,
    trend_of_excess, under, under_replacing, window,
};
use super::summary::{contrast, densest};
use crate::graph::QualityMap;
use crate::jitter::Jitter;
use crate::report::claim::{Claim, OURS};
use crate::report::figure::Figure;
use crate::report::plot::{self, Curve};
use crate::report::selection::Selection;
use crate::report::styles::LINEAR_ADAPTIVE;
use crate::report::terms::Measure::{self, BestDelay, Collisions, Delay, Optimality, Rrep, Rreq};
use crate::report::terms::{Axis, Is};
use crate::report::verdict::{Bound, Cause, Check, Named, Verdict};
use crate::scenario::values::{Metric, Mode};

pub(super) const ABOUT: &str = "Route requests are flooded over random graphs with no radio, so \
    collisions are counted but lose nothing. Links cost 1 each (hop count), or from 1 to 10. A relay's \
    random wait starts at zero under uniform jitter, has a fixed floor under window jitter, and has a \
    floor that rises after a poor link under adaptive jitter. Compensated jitter is our own. In \
    shortest-path mode a relay forwards each better copy, and in shortest-delay mode only the first. \
    Optimality is the least possible cost divided by that of the route found.";

const SOURCE: &str = "Cordero et al. 2014, §5; 2013, §IV";
const UNIFORM: Jitter = Jitter::Uniform(ms(1000));
const WINDOW: Jitter = window(500, 1000);
const ADAPTIVE: Jitter = Jitter::Adaptive(ms(1000));
const COMPENSATED: Jitter = compensated(500);
const STATICS: [Jitter; 2] = [UNIFORM, WINDOW];
const ALL_THREE: [Jitter; 3] = [UNIFORM, WINDOW, ADAPTIVE];

const FIXED_AREA: Is = Is::Density(0.0);
const HOPS: Is = Is::Metric(Metric::Hops);
const COSTS: Is = Is::Metric(Metric::Random);
const BY_PATH: Is = Is::Mode(Mode::ShortestPath);
const BY_DELAY: Is = Is::Mode(Mode::ShortestDelay);
const LINEAR: Is = Is::QualityMap(QualityMap::Linear);

const HOPS_PATH: &[Is] = &[FIXED_AREA, HOPS, BY_PATH];
const HOPS_DELAY: &[Is] = &[FIXED_AREA, HOPS, BY_DELAY];
const COSTS_PATH: &[Is] = &[FIXED_AREA, COSTS, BY_PATH];
const COSTS_DELAY: &[Is] = &[FIXED_AREA, COSTS, BY_DELAY];
const SPREADING: &[Is] = &[Is::Not(&FIXED_AREA), COSTS, BY_DELAY];

fn mean<'a>(all: &Selection<'a>, conditions: &[Is]) -> Selection<'a> {
    all.with(conditions).averaged_over(Axis::Nodes)
}

/// The time to the best route in shortest-path mode, and to the first in shortest-delay mode.
fn delays(all: &Selection<'_>, jitter: Jitter) -> [Named; 2] {
    [
        (COSTS_PATH, BestDelay, "shortest-path mode"),
        (COSTS_DELAY, Delay, "shortest-delay mode"),
    ]
    .map(|(runs, measure, name)| (name.to_owned(), plain(&mean(all, runs), jitter, measure).1))
}

/// Each claim on adaptive jitter is judged under both maps from cost to quality.
pub(super) fn claims(all: &Selection<'_>) -> Vec<Claim> {
    let reciprocal = all.with(&[Is::Not(&LINEAR)]);
    let linear = all.filter(|point| LINEAR.fits(point) == Is::Jitter(ADAPTIVE).fits(point));
    let lower_if_linear = |measure: Measure| {
        let [own, other] =
            [("the linear map", &linear), ("1 ÷ cost", &reciprocal)].map(|(name, runs)| {
                (
                    name.to_owned(),
                    plain(&mean(runs, COSTS_DELAY), ADAPTIVE, measure).1,
                )
            });
        Check::less(&measure.subject(), &own, &other)
    };
    let mut claims = static_claims(&reciprocal);
    let [first, second] = [&reciprocal, &linear].map(adaptive_claims);
    for (mut first, second) in first.into_iter().zip(second) {
        first.statement += " Here quality is 1 ÷ cost.";
        let mut second = second.second_reading("linear", "Here quality is linear in cost.");
        if first.verdict != Verdict::DoesNotHold {
            second.checks = Cause::of(
                second.checks,
                "The map matters here. The linear one rates a middling link higher than 1 ÷ cost \
                 does, so adaptive jitter waits less, and tells good paths from poor ones less well.",
                [Delay, Optimality].map(lower_if_linear),
            );
        }
        claims.extend([first, second]);
    }
    let ours = |runs, measure, compare| {
        against_both_forms(
            &mean(&reciprocal, runs),
            measure,
            COMPENSATED,
            compare,
            &ALL_THREE,
        )
    };
    claims.extend([
        Claim::new(
            ("compensated-overhead", "rreq"),
            OURS,
            "With link costs in shortest-path mode, compensated jitter sends the fewest route requests.",
            ours(COSTS_PATH, Rreq, Check::less),
        ),
        Claim::new(
            ("compensated-routes", "costs-optimality"),
            OURS,
            "With link costs in shortest-delay mode, compensated jitter finds the best routes.",
            ours(COSTS_DELAY, Optimality, Check::more),
        ),
    ]);
    claims
}

/// The claims on uniform and window jitter, which follow no quality.
fn static_claims(all: &Selection<'_>) -> Vec<Claim> {
    let window_has = |runs, measure, compare| {
        each_pair(&mean(all, runs), measure, &[WINDOW], compare, &[UNIFORM])
    };
    let window_lead = |name: &str, runs| {
        (
            name.to_owned(),
            excess(&mean(all, runs), Optimality, WINDOW, UNIFORM),
        )
    };
    let growing_lead = trend_of_excess(
        &all.with(HOPS_PATH),
        Collisions,
        (UNIFORM, WINDOW),
        Check::more,
    );
    let by_mode = |jitter| {
        let of = |name: &str, runs| {
            (
                name.to_owned(),
                plain(&mean(all, runs), jitter, Collisions).1,
            )
        };
        [
            Check::more(
                &format!("{} under {jitter}", Collisions.subject()),
                &of("shortest-path mode", COSTS_PATH),
                &of("shortest-delay mode", COSTS_DELAY),
            ),
            trend(&all.with(COSTS_PATH), Collisions, jitter, Check::more),
        ]
    };
    vec![
        Claim::new(
            ("window-collisions", "hops-collisions"),
            SOURCE,
            "With hop count in shortest-path mode, window jitter causes fewer collisions than uniform jitter, the more so the denser the network.",
            (window_has(HOPS_PATH, Collisions, Check::less).into_iter()).chain([growing_lead]),
        ),
        Claim::new(
            ("window-overhead", "hops-collisions"),
            SOURCE,
            "With hop count in shortest-path mode, window jitter sends fewer route requests and replies than uniform jitter.",
            [Rreq, Rrep]
                .into_iter()
                .flat_map(|m| window_has(HOPS_PATH, m, Check::less)),
        ),
        Claim::new(
            ("window-routes", "hops-optimality"),
            SOURCE,
            "With hop count in shortest-delay mode, window jitter finds better routes than uniform jitter.",
            window_has(HOPS_DELAY, Optimality, Check::more),
        ),
        Claim::new(
            ("window-lead-fades", "costs-optimality"),
            SOURCE,
            "In shortest-delay mode, window jitter improves on uniform jitter's routes by less with link costs than with hop count.",
            [Check::less(
                "lead of window jitter in optimality",
                &window_lead("link costs", COSTS_DELAY),
                &window_lead("hop count", HOPS_DELAY),
            )],
        ),
        Claim::new(
            ("better-routes-later", "delay-fixed-density"),
            SOURCE,
            "With link costs in shortest-delay mode and at a fixed density, window jitter finds better routes than uniform jitter, but later.",
            [Optimality, Delay]
                .into_iter()
                .flat_map(|m| window_has(SPREADING, m, Check::more)),
        ),
        Claim::new(
            ("path-mode-collisions", "costs-collisions"),
            SOURCE,
            "With link costs, uniform and window jitter cause more collisions in shortest-path mode than in shortest-delay mode, and more there in denser networks.",
            STATICS.into_iter().flat_map(by_mode),
        ),
    ]
}

fn adaptive_claims(all: &Selection<'_>) -> Vec<Claim> {
    let (path, delay) = (mean(all, COSTS_PATH), mean(all, COSTS_DELAY));
    let has = |runs: &Selection<'_>, measure, compare, rivals: &[_]| {
        each_pair(runs, measure, &[ADAPTIVE], compare, rivals)
    };
    let gap = |jitter: Jitter| {
        let [best, first] = delays(all, jitter);
        (jitter.to_string(), best.1.minus(&first.1))
    };
    let slower_mode = |jitter| {
        let [best, first] = delays(all, jitter);
        Check::more(
            &format!("{} under {jitter}", Delay.subject()),
            &best,
            &first,
        )
    };
    let [[_, densest_path], [_, densest_delay]] =
        [COSTS_PATH, COSTS_DELAY].map(|runs| all.with(runs).ends(Axis::Nodes));
    let saves_30 = |what: &str, a: &_, b: &_| Check::ratio(what, a, b, Bound::Below(0.7));
    let lags_little = |what: &str, a: &_, b: &_| Check::ratio(what, a, b, Bound::Below(1.25));
    let timing = |checks| {
        Cause::of(
            checks,
            "In this mode every router sends once under any jitter, so adaptive jitter saves no \
             requests, and more of them overlap. The paper's order appears in shortest-path mode, \
             where the others send more.",
            (has(&delay, Rreq, Check::similar, &STATICS).into_iter())
                .chain(has(&delay, Collisions, Check::more, &[WINDOW]))
                .chain(has(&path, Collisions, Check::less, &STATICS)),
        )
    };
    vec![
        Claim::new(
            ("adaptive-routes", "costs-optimality"),
            SOURCE,
            "With link costs in shortest-delay mode, adaptive jitter finds better routes than uniform or window jitter.",
            has(&delay, Optimality, Check::more, &STATICS),
        ),
        Claim::new(
            ("adaptive-collisions-like-window", "costs-collisions"),
            SOURCE,
            "With link costs in shortest-delay mode, adaptive jitter causes about as many collisions as window jitter.",
            timing(has(&delay, Collisions, Check::similar, &[WINDOW])),
        ),
        Claim::new(
            ("adaptive-collisions-below-uniform", "costs-collisions"),
            SOURCE,
            "With link costs in shortest-delay mode, adaptive jitter causes fewer collisions than uniform jitter.",
            timing(has(&delay, Collisions, Check::less, &[UNIFORM])),
        ),
        Claim::new(
            ("adaptive-slower", "delay-fixed-density"),
            SOURCE,
            "With link costs in shortest-delay mode, adaptive jitter is the slowest at a fixed density, and its lag behind window jitter shrinks as a fixed area fills.",
            (has(&mean(all, SPREADING), Delay, Check::more, &STATICS).into_iter()).chain([
                trend_of_excess(
                    &all.with(COSTS_DELAY),
                    Delay,
                    (ADAPTIVE, WINDOW),
                    Check::less,
                ),
            ]),
        ),
        Claim::new(
            ("adaptive-dense-delay", "delay-fixed-area"),
            SOURCE,
            "With link costs in shortest-delay mode, adaptive jitter is at most a little slower than window jitter in the densest network.",
            has(&densest_delay, Delay, lags_little, &[WINDOW]),
        ),
        Claim::new(
            ("path-routes-alike", "path-optimality"),
            SOURCE,
            "With link costs in shortest-path mode, uniform, window and adaptive jitter find routes that are about as good.",
            (has(&path, Optimality, Check::similar, &STATICS).into_iter()).chain(each_pair(
                &path,
                Optimality,
                &[WINDOW],
                Check::similar,
                &[UNIFORM],
            )),
        ),
        Claim::new(
            ("adaptive-overhead", "rreq"),
            SOURCE,
            "With link costs in shortest-path mode, adaptive jitter sends fewer route requests and replies than uniform or window jitter.",
            [Rreq, Rrep]
                .into_iter()
                .flat_map(|m| has(&path, m, Check::less, &STATICS)),
        ),
        Claim::new(
            ("adaptive-saving", "rrep"),
            SOURCE,
            "With link costs in shortest-path mode, adaptive jitter saves 30% of both uniform and window jitter's requests and replies in the densest network.",
            [Rreq, Rrep]
                .into_iter()
                .flat_map(|m| has(&densest_path, m, saves_30, &STATICS)),
        ),
        Claim::new(
            ("path-mode-slower", "best-delay"),
            SOURCE,
            "With link costs, each jitter takes longer to find the best route in shortest-path mode than the first in shortest-delay mode.",
            ALL_THREE.map(slower_mode),
        ),
        Claim::new(
            ("adaptive-gap", "best-delay"),
            SOURCE,
            "With link costs, adaptive jitter has the smallest gap in delay between the two modes.",
            STATICS.map(|rival| Check::less("gap in seconds", &gap(ADAPTIVE), &gap(rival))),
        ),
        Claim::new(
            ("adaptive-delay-falls", "best-delay"),
            SOURCE,
            "With link costs, adaptive jitter's delay falls as the network gets denser, while in shortest-path mode that of uniform and window jitter stays about the same.",
            [
                trend(&all.with(COSTS_DELAY), Delay, ADAPTIVE, Check::less),
                trend(&all.with(COSTS_PATH), BestDelay, ADAPTIVE, Check::less),
                trend(&all.with(COSTS_PATH), BestDelay, UNIFORM, Check::similar),
                trend(&all.with(COSTS_PATH), BestDelay, WINDOW, Check::similar),
            ],
        ),
    ]
}

pub(super) fn findings(all: &Selection<'_>) -> Vec<Option<String>> {
    let (place, dense) = densest(&all.with(&[Is::Not(&LINEAR)]));
    let sentence = |(words, runs, name, jitter, measures): (&str, _, _, _, &[_])| {
        let [own, uniform] = [jitter, UNIFORM].map(|jitter| under(&dense.with(runs), jitter));
        contrast(
            &format!("{place} with {words}"),
            (name, own),
            ("uniform jitter", uniform),
            measures,
        )
    };
    #[rustfmt::skip]
    let sentences: [(_, _, _, _, &[_]); 3] = [
        ("hop count, in shortest-path mode", HOPS_PATH, "window jitter", WINDOW, &[Rreq, Collisions]),
        ("link costs, in shortest-path mode", COSTS_PATH, "adaptive jitter", ADAPTIVE, &[Rreq, Collisions]),
        ("link costs, in shortest-delay mode", COSTS_DELAY, "adaptive jitter", ADAPTIVE, &[Optimality, Delay]),
    ];
    let runs = dense.with(COSTS_DELAY);
    let ours = contrast(
        &format!("{place} with link costs, in shortest-delay mode"),
        ("compensated jitter", under(&runs, COMPENSATED)),
        (
            "adaptive jitter that also replaces waiting requests",
            under_replacing(&runs, ADAPTIVE),
        ),
        &[Optimality, Delay],
    );
    sentences.map(sentence).into_iter().chain([ours]).collect()
}

pub(super) fn figures(all: &Selection<'_>) -> Vec<Figure> {
    const COLLISIONS: (Measure, &str) = (Collisions, "collisions per flood");
    const OPTIMALITY: (Measure, &str) = (Optimality, "least cost ÷ route's cost");
    const DELAY: (Measure, &str) = (Delay, "time to the first route (s)");
    const BEST_DELAY: (Measure, &str) = (BestDelay, "time to the best route (s)");
    const RREQ: (Measure, &str) = (Rreq, "route requests per flood");
    const RREP: (Measure, &str) = (Rrep, "route replies sent per flood");
    #[rustfmt::skip]
    let figures = [
        (COSTS_DELAY, OPTIMALITY, "costs-optimality", "Optimality with link costs, in shortest-delay mode (the paper's figure 11a)"),
        (HOPS_PATH, COLLISIONS, "hops-collisions", "Collisions with hop count, in shortest-path mode (figure 9)"),
        (HOPS_DELAY, OPTIMALITY, "hops-optimality", "Optimality with hop count, in shortest-delay mode (figure 10)"),
        (COSTS_DELAY, COLLISIONS, "costs-collisions", "Collisions with link costs, in shortest-delay mode (figure 11b)"),
        (COSTS_DELAY, DELAY, "delay-fixed-area", "Delay with link costs, in shortest-delay mode and a fixed area (figures 12a and 14)"),
        (SPREADING, DELAY, "delay-fixed-density", "Delay with link costs, in shortest-delay mode and at a fixed density (figure 12b)"),
        (COSTS_PATH, RREQ, "rreq", "Route requests with link costs, in shortest-path mode (figure 13a)"),
        (COSTS_PATH, RREP, "rrep", "Route replies with link costs, in shortest-path mode (figure 13b)"),
        (COSTS_PATH, OPTIMALITY, "path-optimality", "Optimality with link costs, in shortest-path mode (not drawn in the paper)"),
        (COSTS_PATH, BEST_DELAY, "best-delay", "Delay with link costs, in shortest-path mode and a fixed area (figure 14)"),
    ];
    let draw = |(runs, y, name, caption)| {
        let mut figure = by_nodes(&all.with(&[Is::Not(&LINEAR)]), runs, y, name, caption);
        let linear = Curve {
            label: "adaptive, linear quality".to_owned(),
            style: LINEAR_ADAPTIVE,
            runs: under(&all.with(runs).with(&[LINEAR]), ADAPTIVE),
        };
        let linear = plot::panel("", (Axis::Nodes.name(), ""), y, [linear]);
        figure.panels[0].series.extend(linear.series);
        figure
    };
    figures.map(draw).into()
}
