//! Floods on graphs: Cordero, Yi and Clausen (2014), section 5.

use super::OURS;
use super::jitters::{
    against_both_forms, by_nodes, compensated, each_pair, excess, ms, plain, trend,
    trend_of_excess, window,
};
use crate::jitter::Jitter;
use crate::report::figure::Figure;
use crate::report::selection::Selection;
use crate::report::terms::{Axis, Is, Measure};
use crate::report::verdict::{Bound, Check, Claim, Comparison};
use crate::scenario::values::{Metric, Mode};

const SOURCE: &str = "Cordero et al. 2014, §5; 2013, §IV";
const UNIFORM: Jitter = Jitter::Uniform(ms(1000));
const WINDOW: Jitter = window(500, 1000);
const ADAPTIVE: Jitter = Jitter::Adaptive(ms(1000));
const COMPENSATED: Jitter = compensated(500);

const FIXED_AREA: Is = Is::Density(0.0);
const HOPS: Is = Is::Metric(Metric::Hops);
const COSTS: Is = Is::Metric(Metric::Random);
const BY_PATH: Is = Is::Mode(Mode::ShortestPath);
const BY_DELAY: Is = Is::Mode(Mode::ShortestDelay);

const HOPS_PATH: &[Is] = &[FIXED_AREA, HOPS, BY_PATH];
const HOPS_DELAY: &[Is] = &[FIXED_AREA, HOPS, BY_DELAY];
const COSTS_PATH: &[Is] = &[FIXED_AREA, COSTS, BY_PATH];
const COSTS_DELAY: &[Is] = &[FIXED_AREA, COSTS, BY_DELAY];
const SPREADING: &[Is] = &[Is::Not(&FIXED_AREA), COSTS, BY_DELAY];

pub(super) fn claims(all: &Selection<'_>) -> Vec<Claim> {
    let mean = |conditions| all.with(conditions).averaged_over(Axis::Nodes);
    let (costs_path, costs_delay) = (mean(COSTS_PATH), mean(COSTS_DELAY));
    let statics = [UNIFORM, WINDOW];
    let gap = |jitter| {
        let (name, best) = plain(&costs_path, jitter, Measure::BestDelay);
        (
            name,
            best.minus(&plain(&costs_delay, jitter, Measure::Delay).1),
        )
    };
    let window_lead = |name: &str, conditions| {
        let lead = excess(&mean(conditions), Measure::Optimality, WINDOW, UNIFORM);
        (name.to_owned(), lead)
    };
    let delay_trend = |conditions, measure, jitter, compare: Comparison| {
        trend(&all.with(conditions), measure, jitter, compare)
    };
    let [_, densest] = all.with(COSTS_PATH).ends(Axis::Nodes);
    let saving = |measure| {
        let ratio = |measure: &str, a: &_, b: &_| {
            Check::ratio(
                &format!("{measure} at the most nodes"),
                a,
                b,
                Bound::Below(0.7),
            )
        };
        each_pair(&densest, measure, &[ADAPTIVE], ratio, &statics)
    };
    let packets = [Measure::Rreq, Measure::Rrep];
    let rivals = [UNIFORM, WINDOW, ADAPTIVE];
    vec![
        Claim::new(
            "window-collisions",
            SOURCE,
            "Under hop count, in shortest-path mode, window jitter has fewer collisions than uniform, the more so the denser the network.",
            each_pair(
                &mean(HOPS_PATH),
                Measure::Collisions,
                &[WINDOW],
                Check::less,
                &[UNIFORM],
            )
            .into_iter()
            .chain([trend_of_excess(
                &all.with(HOPS_PATH),
                Measure::Collisions,
                (UNIFORM, WINDOW),
                Check::more,
            )]),
        ),
        Claim::new(
            "window-routes",
            SOURCE,
            "Under hop count, in shortest-delay mode, window jitter finds better routes than uniform.",
            each_pair(
                &mean(HOPS_DELAY),
                Measure::Optimality,
                &[WINDOW],
                Check::more,
                &[UNIFORM],
            ),
        ),
        Claim::new(
            "window-lead-fades",
            SOURCE,
            "That lead is smaller under link costs.",
            [Check::less(
                "window's lead in optimality",
                &window_lead("costs", COSTS_DELAY),
                &window_lead("hop count", HOPS_DELAY),
            )],
        ),
        Claim::new(
            "adaptive-routes",
            SOURCE,
            "Under link costs, in shortest-delay mode, adaptive jitter finds the best routes.",
            each_pair(
                &costs_delay,
                Measure::Optimality,
                &[ADAPTIVE],
                Check::more,
                &statics,
            ),
        ),
        Claim::new(
            "adaptive-collisions-like-window",
            SOURCE,
            "There it has about as many collisions as window jitter.",
            each_pair(
                &costs_delay,
                Measure::Collisions,
                &[ADAPTIVE],
                Check::similar,
                &[WINDOW],
            ),
        ),
        Claim::new(
            "adaptive-collisions-below-uniform",
            SOURCE,
            "There it has fewer collisions than uniform jitter.",
            each_pair(
                &costs_delay,
                Measure::Collisions,
                &[ADAPTIVE],
                Check::less,
                &[UNIFORM],
            ),
        ),
        Claim::new(
            "adaptive-slower",
            SOURCE,
            "There it is the slowest at a fixed density, and its lag behind window jitter shrinks as a fixed area fills.",
            each_pair(
                &mean(SPREADING),
                Measure::Delay,
                &[ADAPTIVE],
                Check::more,
                &statics,
            )
            .into_iter()
            .chain([trend_of_excess(
                &all.with(COSTS_DELAY),
                Measure::Delay,
                (ADAPTIVE, WINDOW),
                Check::less,
            )]),
        ),
        Claim::new(
            "path-routes-alike",
            SOURCE,
            "Under link costs, in shortest-path mode, all three find routes that are about as good.",
            each_pair(
                &costs_path,
                Measure::Optimality,
                &[ADAPTIVE],
                Check::similar,
                &statics,
            )
            .into_iter()
            .chain(each_pair(
                &costs_path,
                Measure::Optimality,
                &[WINDOW],
                Check::similar,
                &[UNIFORM],
            )),
        ),
        Claim::new(
            "adaptive-overhead",
            SOURCE,
            "Under link costs, in shortest-path mode, adaptive jitter sends the fewest RREQs and RREPs.",
            (packets.into_iter())
                .flat_map(|m| each_pair(&costs_path, m, &[ADAPTIVE], Check::less, &statics)),
        ),
        Claim::new(
            "adaptive-saving",
            SOURCE,
            "In the densest network, that saving reaches 30% of uniform jitter's packets, and of window jitter's.",
            packets.into_iter().flat_map(saving),
        ),
        Claim::new(
            "adaptive-gap",
            SOURCE,
            "Adaptive jitter has the smallest gap in delay between the two modes.",
            statics.map(|rival| Check::less("gap (s)", &gap(ADAPTIVE), &gap(rival))),
        ),
        Claim::new(
            "adaptive-delay-falls",
            SOURCE,
            "Adaptive jitter's delay falls as the network gets denser, while in shortest-path mode that of uniform and window jitter stays about the same.",
            [
                delay_trend(COSTS_DELAY, Measure::Delay, ADAPTIVE, Check::less),
                delay_trend(COSTS_PATH, Measure::BestDelay, ADAPTIVE, Check::less),
                delay_trend(COSTS_PATH, Measure::BestDelay, UNIFORM, Check::similar),
                delay_trend(COSTS_PATH, Measure::BestDelay, WINDOW, Check::similar),
            ],
        ),
        Claim::new(
            "compensated-overhead",
            OURS,
            "Under link costs, in shortest-path mode, compensated jitter sends the fewest RREQs.",
            against_both_forms(
                &costs_path,
                Measure::Rreq,
                COMPENSATED,
                Check::less,
                &rivals,
            ),
        ),
        Claim::new(
            "compensated-routes",
            OURS,
            "Under link costs, in shortest-delay mode, compensated jitter finds the best routes.",
            against_both_forms(
                &costs_delay,
                Measure::Optimality,
                COMPENSATED,
                Check::more,
                &rivals,
            ),
        ),
    ]
}

pub(super) fn figures(all: &Selection<'_>) -> Vec<Figure> {
    const COLLISIONS: (Measure, &str) = (Measure::Collisions, "collisions per flood");
    const OPTIMALITY: (Measure, &str) = (Measure::Optimality, "least cost ÷ route's cost");
    const DELAY: (Measure, &str) = (Measure::Delay, "time to the first route (s)");
    const BEST_DELAY: (Measure, &str) = (Measure::BestDelay, "time to the best route (s)");
    const RREQ: (Measure, &str) = (Measure::Rreq, "RREQs per flood");
    const RREP: (Measure, &str) = (Measure::Rrep, "RREP transmissions per flood");
    #[rustfmt::skip]
    let figures = [
        (HOPS_PATH, COLLISIONS, "hops-collisions", "Collisions: hop count, shortest-path mode (the paper's figure 9)"),
        (HOPS_DELAY, OPTIMALITY, "hops-optimality", "Optimality: hop count, shortest-delay mode (figure 10)"),
        (COSTS_DELAY, OPTIMALITY, "costs-optimality", "Optimality: link costs, shortest-delay mode (figure 11a)"),
        (COSTS_DELAY, COLLISIONS, "costs-collisions", "Collisions: link costs, shortest-delay mode (figure 11b)"),
        (COSTS_DELAY, DELAY, "delay-fixed-area", "Delay: link costs, shortest-delay mode, fixed area (figures 12a and 14)"),
        (SPREADING, DELAY, "delay-fixed-density", "Delay: link costs, shortest-delay mode, fixed density (figure 12b)"),
        (COSTS_PATH, RREQ, "rreq", "RREQs: link costs, shortest-path mode (figure 13a)"),
        (COSTS_PATH, RREP, "rrep", "RREPs: link costs, shortest-path mode (figure 13b)"),
        (COSTS_PATH, BEST_DELAY, "best-delay", "Delay: link costs, shortest-path mode, fixed area (figure 14)"),
    ];
    let draw = |(runs, measure, name, caption)| by_nodes(all, runs, measure, name, caption);
    figures.map(draw).into()
}
