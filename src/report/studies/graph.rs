//! Floods on graphs: Cordero, Yi and Clausen (2014), section 5.

use super::OURS;
use super::jitters::{against_both_forms, by_nodes, each_pair, of_jitter, similar, trend};
use crate::report::figure::Figure;
use crate::report::selection::Selection;
use crate::report::verdict::{Bound, Check, Claim};

const SOURCE: &str = "Cordero et al. 2014, §5; 2013, §IV";
const UNIFORM: &str = "uniform:1s";
const WINDOW: &str = "window:500ms..1s";
const ADAPTIVE: &str = "adaptive:1s";
const COMPENSATED: &str = "compensated:500ms";

const HOPS_PATH: &str = "density=0 metric=hops mode=shortest-path";
const HOPS_DELAY: &str = "density=0 metric=hops mode=shortest-delay";
const COSTS_PATH: &str = "density=0 metric=random mode=shortest-path";
const COSTS_DELAY: &str = "density=0 metric=random mode=shortest-delay";

pub(super) fn claims(all: &Selection<'_>) -> Vec<Claim> {
    let mean = |conditions| all.with(conditions).averaged_over("nodes");
    let (costs_path, costs_delay) = (mean(COSTS_PATH), mean(COSTS_DELAY));
    let statics = [UNIFORM, WINDOW];
    let gap = |jitter: &str| {
        let delay =
            |runs: &Selection<'_>, key| of_jitter(&runs.with("replace=false"), jitter, key).1;
        let gap = delay(&costs_path, "best_delay_s").minus(&delay(&costs_delay, "delay_s"));
        (jitter.to_owned(), gap)
    };
    let [_, densest] = all.with(COSTS_PATH).fewest_and_most_nodes();
    let saving = |measure| {
        let ratio = |measure: &str, a: &_, b: &_| {
            Check::ratio(
                &format!("{measure} at the most nodes"),
                a,
                b,
                Bound::Below(0.7),
            )
        };
        each_pair(&densest, measure, &[ADAPTIVE], ratio, &[UNIFORM])
    };
    let packets = ["rreq", "rrep"];
    let rivals = [UNIFORM, WINDOW, ADAPTIVE];
    vec![
        Claim::new(
            "window-collisions",
            SOURCE,
            "Under hop count, in shortest-path mode, window jitter has fewer collisions than uniform.",
            each_pair(
                &mean(HOPS_PATH),
                "collisions",
                &[WINDOW],
                Check::less,
                &[UNIFORM],
            ),
        ),
        Claim::new(
            "window-routes",
            SOURCE,
            "Under hop count, in shortest-delay mode, window jitter finds better routes than uniform.",
            each_pair(
                &mean(HOPS_DELAY),
                "optimality",
                &[WINDOW],
                Check::more,
                &[UNIFORM],
            ),
        ),
        Claim::new(
            "adaptive-routes",
            SOURCE,
            "Under link costs, in shortest-delay mode, adaptive jitter finds the best routes.",
            each_pair(
                &costs_delay,
                "optimality",
                &[ADAPTIVE],
                Check::more,
                &statics,
            ),
        ),
        Claim::new(
            "adaptive-collisions-like-window",
            SOURCE,
            "There it has about as many collisions as window jitter.",
            each_pair(&costs_delay, "collisions", &[ADAPTIVE], similar, &[WINDOW]),
        ),
        Claim::new(
            "adaptive-collisions-below-uniform",
            SOURCE,
            "There it has fewer collisions than uniform jitter.",
            each_pair(
                &costs_delay,
                "collisions",
                &[ADAPTIVE],
                Check::less,
                &[UNIFORM],
            ),
        ),
        Claim::new(
            "adaptive-overhead",
            SOURCE,
            "Under link costs, in shortest-path mode, adaptive jitter sends the fewest RREQs and RREPs.",
            (packets.iter())
                .flat_map(|m| each_pair(&costs_path, m, &[ADAPTIVE], Check::less, &statics)),
        ),
        Claim::new(
            "adaptive-saving",
            SOURCE,
            "In the densest network, that saving reaches 30% of uniform jitter's packets.",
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
            "Adaptive jitter's delay falls as the network gets denser.",
            [(COSTS_DELAY, "delay_s"), (COSTS_PATH, "best_delay_s")]
                .map(|(runs, measure)| trend(&all.with(runs), measure, ADAPTIVE, Check::less)),
        ),
        Claim::new(
            "compensated-overhead",
            OURS,
            "Under link costs, in shortest-path mode, compensated jitter sends the fewest RREQs.",
            against_both_forms(&costs_path, "rreq", COMPENSATED, Check::less, &rivals),
        ),
        Claim::new(
            "compensated-routes",
            OURS,
            "Under link costs, in shortest-delay mode, compensated jitter finds the best routes.",
            against_both_forms(
                &costs_delay,
                "optimality",
                COMPENSATED,
                Check::more,
                &rivals,
            ),
        ),
    ]
}

pub(super) fn figures(all: &Selection<'_>) -> Vec<Figure> {
    const COLLISIONS: (&str, &str) = ("collisions", "collisions per flood");
    const OPTIMALITY: (&str, &str) = ("optimality", "least cost ÷ route's cost");
    const DELAY: (&str, &str) = ("delay_s", "time to the first route (s)");
    const BEST_DELAY: (&str, &str) = ("best_delay_s", "time to the best route (s)");
    const RREQ: (&str, &str) = ("rreq", "RREQs per flood");
    const RREP: (&str, &str) = ("rrep", "RREP transmissions per flood");
    const SPREADING: &str = "density!=0 metric=random mode=shortest-delay";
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
