//! Jitter that follows link quality: Rezaei and Hemmatyar, section III.

use super::jitters::{
    against_both_forms, bounded, by_nodes, collisions, compensated, each_pair, ms, trend, under,
    under_replacing,
};
use super::summary::{contrast, densest, in_each_case, shortness};
use crate::jitter::Jitter;
use crate::report::claim::{Claim, OURS};
use crate::report::figure::Figure;
use crate::report::selection::Selection;
use crate::report::terms::Measure::{
    self, ControlPackets, Delivery, DiscoveryDelay, Optimality, PathQuality,
};
use crate::report::verdict::{Cause, Check};

pub(super) const ABOUT: &str = "Each link has a quality from 0.5 to 1, and a relay forwards only the \
    first copy of a route request, after a random wait that is called jitter. Uniform jitter ignores \
    the link. Adaptive jitter raises the least wait after a poor link, and bounded jitter moves a \
    narrow range of waits. Compensated jitter is our own. Optimality is the least possible cost \
    divided by that of the route found, where a link costs 1 ÷ its quality. The wait before a \
    lost flood is repeated counts in the time to a route.";

const SOURCE: &str = "Rezaei and Hemmatyar, §III";
const UNIFORM: Jitter = Jitter::Uniform(ms(250));
const ADAPTIVE: Jitter = Jitter::Adaptive(ms(250));
const BOUNDED: Jitter = bounded(250, 40);
const COMPENSATED: Jitter = compensated(125);

fn collisions_in_order(runs: &Selection<'_>, collisions: Measure) -> Vec<Check> {
    let has = |own, measure, compare, rival| each_pair(runs, measure, &[own], compare, &[rival]);
    let mut checks = Cause::of(
        has(UNIFORM, collisions, Check::less, ADAPTIVE),
        "Both send about as many control packets, but a flood takes longer under adaptive jitter, \
         which spreads them over more time.",
        (has(ADAPTIVE, ControlPackets, Check::similar, UNIFORM).into_iter()).chain(has(
            ADAPTIVE,
            DiscoveryDelay,
            Check::more,
            UNIFORM,
        )),
    );
    checks.extend(has(ADAPTIVE, collisions, Check::less, BOUNDED));
    checks
}

fn collisions_alike(runs: &Selection<'_>, collisions: Measure) -> Vec<Check> {
    let bounded_has =
        |measure, compare| each_pair(runs, measure, &[BOUNDED], compare, &[UNIFORM, ADAPTIVE]);
    let mut checks = Cause::of(
        bounded_has(collisions, Check::similar),
        "Bounded jitter sends about as many control packets as the others, but draws its waits from \
         only 40 ms, so more of them overlap. The paper expects that, but found the gap negligible, \
         and why is not known.",
        (bounded_has(collisions, Check::more).into_iter())
            .chain(bounded_has(ControlPackets, Check::similar)),
    );
    checks.extend(each_pair(
        runs,
        collisions,
        &[ADAPTIVE],
        Check::similar,
        &[UNIFORM],
    ));
    checks
}

pub(super) fn claims(all: &Selection<'_>) -> Vec<Claim> {
    let collisions = collisions(all);
    let has = |jitter, measure, compare, rivals: &[_]| {
        in_each_case(all, |_, runs| {
            each_pair(runs, measure, &[jitter], compare, rivals)
        })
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
        ),
        Claim::new(
            ("adaptive-slowest", "discovery"),
            SOURCE,
            "Adaptive jitter finds routes later than uniform or bounded jitter.",
            has(ADAPTIVE, DiscoveryDelay, Check::more, &[UNIFORM, BOUNDED]),
        ),
        Claim::new(
            ("collisions-order", "collisions"),
            SOURCE,
            "Uniform jitter causes the fewest collisions, and bounded jitter the most.",
            in_each_case(all, |_, runs| collisions_in_order(runs, collisions)),
        ),
        Claim::new(
            ("collisions-alike", "collisions"),
            SOURCE,
            "Uniform, adaptive and bounded jitter cause about as many collisions as each other.",
            in_each_case(all, |_, runs| collisions_alike(runs, collisions)),
        ),
        Claim::new(
            ("compensated-routes", "optimality"),
            OURS,
            "Compensated jitter finds cheaper routes than the other three, even if they replace waiting requests.",
            in_each_case(all, |_, runs| {
                let rivals = [UNIFORM, ADAPTIVE, BOUNDED];
                against_both_forms(runs, Optimality, COMPENSATED, Check::more, &rivals)
            }),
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
    (theirs.into_iter().chain([ours, shortness(all)])).collect()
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
