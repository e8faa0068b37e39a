//! Jitter that follows link quality: Rezaei and Hemmatyar, section III.

use super::OURS;
use super::jitters::{against_both_forms, bounded, by_nodes, compensated, each_pair, ms, trend};
use crate::jitter::Jitter;
use crate::report::figure::Figure;
use crate::report::selection::Selection;
use crate::report::terms::{Axis, Measure};
use crate::report::verdict::{Check, Claim};

const SOURCE: &str = "Rezaei and Hemmatyar, §III";
const UNIFORM: Jitter = Jitter::Uniform(ms(250));
const ADAPTIVE: Jitter = Jitter::Adaptive(ms(250));
const BOUNDED: Jitter = bounded(250, 40);
const COMPENSATED: Jitter = compensated(125);

pub(super) fn claims(all: &Selection<'_>) -> Vec<Claim> {
    let mean = all.averaged_over(Axis::Nodes);
    vec![
        Claim::new(
            "bounded-quality",
            SOURCE,
            "Bounded jitter finds the routes with the best mean link quality.",
            each_pair(
                &mean,
                Measure::PathQuality,
                &[BOUNDED],
                Check::more,
                &[UNIFORM, ADAPTIVE],
            ),
        ),
        Claim::new(
            "quality-rises",
            SOURCE,
            "That quality rises with the node count.",
            [trend(all, Measure::PathQuality, BOUNDED, Check::more)],
        ),
        Claim::new(
            "bounded-speed",
            SOURCE,
            "Bounded jitter finds routes about as fast as uniform.",
            each_pair(
                &mean,
                Measure::DiscoveryDelay,
                &[BOUNDED],
                Check::similar,
                &[UNIFORM],
            ),
        ),
        Claim::new(
            "adaptive-slowest",
            SOURCE,
            "Adaptive jitter is the slowest.",
            each_pair(
                &mean,
                Measure::DiscoveryDelay,
                &[ADAPTIVE],
                Check::more,
                &[UNIFORM, BOUNDED],
            ),
        ),
        Claim::new(
            "collisions-order",
            SOURCE,
            "Uniform jitter has the fewest collisions, and bounded the most.",
            [(UNIFORM, ADAPTIVE), (ADAPTIVE, BOUNDED)]
                .into_iter()
                .flat_map(|(fewer, more)| {
                    each_pair(&mean, Measure::Collisions, &[fewer], Check::less, &[more])
                }),
        ),
        Claim::new(
            "collisions-alike",
            SOURCE,
            "Collisions differ little between the three.",
            [
                each_pair(
                    &mean,
                    Measure::Collisions,
                    &[BOUNDED],
                    Check::similar,
                    &[UNIFORM, ADAPTIVE],
                ),
                each_pair(
                    &mean,
                    Measure::Collisions,
                    &[ADAPTIVE],
                    Check::similar,
                    &[UNIFORM],
                ),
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
                Measure::Optimality,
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
        ((Measure::PathQuality, "mean link quality of a route"), "quality", "Route quality (the paper's figure 3)"),
        ((Measure::DiscoveryDelay, "discovery delay (s)"), "discovery", "Discovery delay (figure 4)"),
        ((Measure::Collisions, "collisions per run"), "collisions", "Collisions (figure 5)"),
        ((Measure::Optimality, "least cost ÷ route's cost"), "optimality", "Optimality (not in the paper)"),
    ];
    let draw = |(measure, name, caption)| by_nodes(all, &[], measure, name, caption);
    figures.map(draw).into()
}
