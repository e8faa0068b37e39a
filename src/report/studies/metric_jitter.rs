//! Jitter that follows link quality: Rezaei and Hemmatyar, section III.

use super::OURS;
use super::jitters::{against_both_forms, by_nodes, each_pair, similar, trend};
use crate::report::figure::Figure;
use crate::report::selection::Selection;
use crate::report::verdict::{Check, Claim};

const SOURCE: &str = "Rezaei and Hemmatyar, §III";
const UNIFORM: &str = "uniform:250ms";
const ADAPTIVE: &str = "adaptive:250ms";
const BOUNDED: &str = "bounded:250ms+40ms";
const COMPENSATED: &str = "compensated:125ms";

pub(super) fn claims(all: &Selection<'_>) -> Vec<Claim> {
    let mean = all.averaged_over("nodes");
    vec![
        Claim::new(
            "bounded-quality",
            SOURCE,
            "Bounded jitter finds the routes with the best mean link quality.",
            each_pair(
                &mean,
                "path_quality",
                &[BOUNDED],
                Check::more,
                &[UNIFORM, ADAPTIVE],
            ),
        ),
        Claim::new(
            "quality-rises",
            SOURCE,
            "That quality rises with the node count.",
            [trend(all, "path_quality", BOUNDED, Check::more)],
        ),
        Claim::new(
            "bounded-speed",
            SOURCE,
            "Bounded jitter finds routes about as fast as uniform.",
            each_pair(&mean, "discovery_delay_s", &[BOUNDED], similar, &[UNIFORM]),
        ),
        Claim::new(
            "adaptive-slowest",
            SOURCE,
            "Adaptive jitter is the slowest.",
            each_pair(
                &mean,
                "discovery_delay_s",
                &[ADAPTIVE],
                Check::more,
                &[UNIFORM, BOUNDED],
            ),
        ),
        Claim::new(
            "collisions-alike",
            SOURCE,
            "Collisions differ little between the three.",
            [
                each_pair(
                    &mean,
                    "collisions",
                    &[BOUNDED],
                    similar,
                    &[UNIFORM, ADAPTIVE],
                ),
                each_pair(&mean, "collisions", &[ADAPTIVE], similar, &[UNIFORM]),
            ]
            .into_iter()
            .flatten(),
        ),
        Claim::new(
            "compensated-routes",
            OURS,
            "Compensated jitter finds the cheapest routes, where a link costs 1 ÷ its quality.",
            against_both_forms(
                &mean,
                "optimality",
                COMPENSATED,
                Check::more,
                &[UNIFORM, ADAPTIVE, BOUNDED],
            ),
        ),
    ]
}

pub(super) fn figures(all: &Selection<'_>) -> Vec<Figure> {
    #[rustfmt::skip]
    let figures = [
        (("path_quality", "mean link quality of a route"), "quality", "Route quality (the paper's figure 3)"),
        (("discovery_delay_s", "discovery delay (s)"), "discovery", "Discovery delay (figure 4)"),
        (("collisions", "collisions per run"), "collisions", "Collisions (figure 5)"),
        (("optimality", "least cost ÷ route's cost"), "optimality", "Optimality (not in the paper)"),
    ];
    let draw = |(measure, name, caption)| by_nodes(all, "", measure, name, caption);
    figures.map(draw).into()
}
