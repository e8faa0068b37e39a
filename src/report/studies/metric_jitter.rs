//! Jitter that follows link quality: Rezaei and Hemmatyar, section III.

use super::jitters::{
    against_both_forms, bounded, by_nodes, collisions, compensated, each_pair, ms, trend, under,
    under_replacing, unequal_timers,
};
use super::summary::{contrast, densest};
use crate::jitter::Jitter;
use crate::report::claim::{Claim, OURS};
use crate::report::figure::Figure;
use crate::report::selection::Selection;
use crate::report::terms::Axis;
use crate::report::terms::Measure::{
    ControlPackets, Delivery, DiscoveryDelay, Optimality, PathQuality,
};
use crate::report::verdict::{Cause, Check};

pub(super) const ABOUT: &str = "Each link has a quality from 0.5 to 1, and a relay forwards only the \
    first copy of a route request, after a random wait that is called jitter. Uniform jitter ignores \
    the link. Adaptive jitter raises the least wait after a poor link, and bounded jitter moves a \
    narrow range of waits. Compensated jitter is our own. Optimality is the least possible cost \
    divided by that of the route found, where a link costs 1 ÷ its quality. By default, the wait \
    before a lost flood is repeated follows from the jitter, and counts in the time to a route.";

const SOURCE: &str = "Rezaei and Hemmatyar, §III";
const UNIFORM: Jitter = Jitter::Uniform(ms(250));
const ADAPTIVE: Jitter = Jitter::Adaptive(ms(250));
const BOUNDED: Jitter = bounded(250, 40);
const COMPENSATED: Jitter = compensated(125);

pub(super) fn claims(all: &Selection<'_>) -> Vec<Claim> {
    let (mean, collisions) = (all.averaged_over(Axis::Nodes), collisions(all));
    let has = |jitter, measure, compare, rivals: &[_]| {
        each_pair(&mean, measure, &[jitter], compare, rivals)
    };
    vec![
        Claim::new(
            ("bounded-quality", "quality"),
            SOURCE,
            "Bounded jitter finds routes of a better mean link quality than uniform or adaptive jitter.",
            has(BOUNDED, PathQuality, Check::more, &[UNIFORM, ADAPTIVE]),
        ),
        Claim::new(
            ("quality-rises", "quality"),
            SOURCE,
            "Under bounded jitter, the mean link quality of a route rises with the node count.",
            [trend(all, PathQuality, BOUNDED, Check::more)],
        ),
        Claim::new(
            ("bounded-speed", "discovery"),
            SOURCE,
            "Bounded jitter finds routes about as fast as uniform jitter.",
            has(BOUNDED, DiscoveryDelay, Check::similar, &[UNIFORM]),
        ).qualified(unequal_timers(all)),
        Claim::new(
            ("adaptive-slowest", "discovery"),
            SOURCE,
            "Adaptive jitter finds routes later than uniform or bounded jitter.",
            has(ADAPTIVE, DiscoveryDelay, Check::more, &[UNIFORM, BOUNDED]),
        ).qualified(unequal_timers(all)),
        Claim::new(
            ("collisions-order", "collisions"),
            SOURCE,
            "Uniform jitter causes the fewest collisions, and bounded jitter the most.",
            Cause::of(
                has(UNIFORM, collisions, Check::less, &[ADAPTIVE]),
                "Both send about as many control packets, but a flood takes longer under adaptive \
                 jitter, which spreads them over more time.",
                (has(ADAPTIVE, ControlPackets, Check::similar, &[UNIFORM]).into_iter()).chain(has(
                    ADAPTIVE,
                    DiscoveryDelay,
                    Check::more,
                    &[UNIFORM],
                )),
            )
            .into_iter()
            .chain(has(ADAPTIVE, collisions, Check::less, &[BOUNDED])),
        ),
        Claim::new(
            ("collisions-alike", "collisions"),
            SOURCE,
            "Uniform, adaptive and bounded jitter cause about as many collisions as each other.",
            Cause::of(
                has(BOUNDED, collisions, Check::similar, &[UNIFORM, ADAPTIVE]),
                "Bounded jitter sends about as many control packets as the others, but draws its \
                 waits from only 40 ms, so more of them overlap. The paper expects that, but found \
                 the gap negligible, and why is not known.",
                (has(BOUNDED, collisions, Check::more, &[UNIFORM, ADAPTIVE]).into_iter()).chain(
                    has(
                        BOUNDED,
                        ControlPackets,
                        Check::similar,
                        &[UNIFORM, ADAPTIVE],
                    ),
                ),
            )
            .into_iter()
            .chain(has(ADAPTIVE, collisions, Check::similar, &[UNIFORM])),
        ),
        Claim::new(
            ("compensated-routes", "optimality"),
            OURS,
            "Compensated jitter finds cheaper routes than the other three, even if they replace waiting requests.",
            against_both_forms(
                &mean,
                Optimality,
                COMPENSATED,
                Check::more,
                &[UNIFORM, ADAPTIVE, BOUNDED],
            ),
        ).predicted(),
    ]
}

pub(super) fn findings(all: &Selection<'_>) -> Vec<Option<String>> {
    let (place, dense) = densest(all);
    let sentence = |(name, jitter)| {
        let uniform = ("uniform jitter", under(&dense, UNIFORM));
        let measures = [PathQuality, DiscoveryDelay, collisions(all)];
        contrast(&place, (name, under(&dense, jitter)), uniform, &measures)
    };
    let ours = contrast(
        &place,
        ("compensated jitter", under(&dense, COMPENSATED)),
        (
            "bounded jitter that also replaces waiting requests",
            under_replacing(&dense, BOUNDED),
        ),
        &[Optimality, DiscoveryDelay, collisions(all)],
    );
    let theirs = [("bounded jitter", BOUNDED), ("adaptive jitter", ADAPTIVE)].map(sentence);
    let limit = unequal_timers(all).filter(|_| theirs.iter().any(Option::is_some));
    (theirs.into_iter().chain([ours, limit.map(str::to_owned)])).collect()
}

pub(super) fn figures(all: &Selection<'_>) -> Vec<Figure> {
    #[rustfmt::skip]
    let figures = [
        ((PathQuality, "mean link quality of a route"), "quality", "Route quality (the paper's figure 3)"),
        ((DiscoveryDelay, "time to a route (s)"), "discovery", "Time to a route (figure 4)"),
        ((collisions(all), "collisions per run"), "collisions", "Collisions (figure 5)"),
        ((Optimality, "least cost ÷ route's cost"), "optimality", "Optimality (not in the paper)"),
        ((Delivery, "delivered ÷ sent"), "delivery", "Delivery (not in the paper)"),
    ];
    let draw = |(measure, name, caption)| by_nodes(all, &[], measure, name, caption);
    figures.map(draw).into()
}
