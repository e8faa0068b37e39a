//! Window jitter on 802.11b: Cordero, Yi and Clausen (2014), section 6.

use super::OURS;
use super::jitters::{
    against_both_forms, by_nodes, compensated, each_pair, ms, trend_of_excess, window,
};
use crate::campaign::Point;
use crate::jitter::Jitter;
use crate::report::figure::Figure;
use crate::report::selection::Selection;
use crate::report::terms::{Axis, Is, Measure};
use crate::report::verdict::{Check, Claim};
use crate::scenario::values::Mode;

const SOURCE: &str = "Cordero et al. 2014, §6";
const NONE: Jitter = Jitter::None;
const UNIFORMS: [Jitter; 2] = [Jitter::Uniform(ms(100)), Jitter::Uniform(ms(200))];
const WINDOWS: [Jitter; 2] = [window(50, 100), window(100, 150)];
const COMPENSATED: Jitter = compensated(50);
const BY_MEAN_WAIT: [Jitter; 5] = [NONE, UNIFORMS[0], WINDOWS[0], UNIFORMS[1], WINDOWS[1]];

const PATH: &[Is] = &[Is::Mode(Mode::ShortestPath)];
const DELAY: &[Is] = &[Is::Mode(Mode::ShortestDelay)];

pub(super) fn claims(all: &Selection<'_>) -> Vec<Claim> {
    let [path, delay] = [PATH, DELAY].map(|mode| all.with(mode).averaged_over(Axis::Nodes));
    let sized = |fits: fn(u32) -> bool| {
        let fits = |point: &Point| Axis::Nodes.count(point).is_some_and(fits);
        all.with(PATH).within_scale(fits).averaged_over(Axis::Nodes)
    };
    let (sparse, dense) = (sized(|nodes| nodes <= 50), sized(|nodes| nodes >= 150));
    let others = [NONE, UNIFORMS[0], UNIFORMS[1]];
    let jittered = [UNIFORMS, WINDOWS].concat();
    vec![
        Claim::new(
            "uniform-like-none",
            SOURCE,
            "In shortest-path mode, uniform jitter differs little from none in collisions, overhead and path length.",
            ([
                Measure::Collisions,
                Measure::ControlPackets,
                Measure::PathHops,
            ]
            .into_iter())
            .flat_map(|measure| each_pair(&path, measure, &UNIFORMS, Check::similar, &[NONE])),
        ),
        Claim::new(
            "window-collisions",
            SOURCE,
            "In shortest-path mode, window jitter has the fewest collisions.",
            each_pair(&path, Measure::Collisions, &WINDOWS, Check::less, &others),
        ),
        Claim::new(
            "collisions-order",
            SOURCE,
            "There no jitter has the most collisions, and window jitter's lead grows with the density.",
            each_pair(&path, Measure::Collisions, &[NONE], Check::more, &UNIFORMS)
                .into_iter()
                .chain(others.into_iter().flat_map(|other| {
                    WINDOWS.map(|window| {
                        trend_of_excess(
                            &all.with(PATH),
                            Measure::Collisions,
                            (other, window),
                            Check::more,
                        )
                    })
                })),
        ),
        Claim::new(
            "window-overhead",
            SOURCE,
            "In shortest-path mode, window jitter has the least overhead.",
            each_pair(
                &path,
                Measure::ControlPackets,
                &WINDOWS,
                Check::less,
                &others,
            ),
        ),
        Claim::new(
            "path-routes",
            SOURCE,
            "In shortest-path mode, window jitter finds shorter routes.",
            each_pair(&path, Measure::PathHops, &WINDOWS, Check::less, &others),
        ),
        Claim::new(
            "sparse-delay",
            SOURCE,
            "In shortest-path mode, in sparse networks (50 nodes or fewer), a jitter with a longer mean wait finds routes later.",
            BY_MEAN_WAIT.windows(2).flat_map(|pair| {
                each_pair(
                    &sparse,
                    Measure::DiscoveryDelay,
                    &pair[1..],
                    Check::more,
                    &pair[..1],
                )
            }),
        ),
        Claim::new(
            "dense-delivery",
            SOURCE,
            "In shortest-path mode, in dense networks (150 nodes or more), window jitter delivers the most.",
            each_pair(&dense, Measure::Delivery, &WINDOWS, Check::more, &others),
        ),
        Claim::new(
            "dense-delay",
            SOURCE,
            "There window jitter also finds routes soonest.",
            each_pair(
                &dense,
                Measure::DiscoveryDelay,
                &WINDOWS,
                Check::less,
                &others,
            ),
        ),
        Claim::new(
            "window-routes",
            SOURCE,
            "In shortest-delay mode, window jitter finds shorter routes.",
            each_pair(&delay, Measure::PathHops, &WINDOWS, Check::less, &others),
        ),
        Claim::new(
            "window-slower",
            SOURCE,
            "In shortest-delay mode, window jitter takes longer to find a route.",
            each_pair(
                &delay,
                Measure::DiscoveryDelay,
                &WINDOWS,
                Check::more,
                &others,
            ),
        ),
        Claim::new(
            "none-collides-most",
            SOURCE,
            "In shortest-delay mode, no jitter has the most collisions.",
            each_pair(&delay, Measure::Collisions, &[NONE], Check::more, &jittered),
        ),
        Claim::new(
            "collisions-alike",
            SOURCE,
            "There collisions differ little between the four jitters.",
            (1..jittered.len()).flat_map(|next| {
                each_pair(
                    &delay,
                    Measure::Collisions,
                    &jittered[next..=next],
                    Check::similar,
                    &jittered[..next],
                )
            }),
        ),
        Claim::new(
            "compensated-overhead",
            OURS,
            "In shortest-path mode, compensated jitter has less overhead than uniform.",
            against_both_forms(
                &path,
                Measure::ControlPackets,
                COMPENSATED,
                Check::less,
                &UNIFORMS,
            ),
        ),
        Claim::new(
            "compensated-sooner",
            OURS,
            "In shortest-path mode, compensated jitter finds a route sooner than window jitter.",
            against_both_forms(
                &path,
                Measure::DiscoveryDelay,
                COMPENSATED,
                Check::less,
                &WINDOWS,
            ),
        ),
    ]
}

pub(super) fn figures(all: &Selection<'_>) -> Vec<Figure> {
    const COLLISIONS: (Measure, &str) = (Measure::Collisions, "collisions per run");
    const OVERHEAD: (Measure, &str) = (Measure::ControlPackets, "control packets per run");
    const DELIVERY: (Measure, &str) = (Measure::Delivery, "delivered ÷ sent");
    const DISCOVERY: (Measure, &str) = (Measure::DiscoveryDelay, "discovery delay (s)");
    const HOPS: (Measure, &str) = (Measure::PathHops, "path length (hops)");
    #[rustfmt::skip]
    let figures = [
        (PATH, COLLISIONS, "path-collisions", "Collisions, shortest-path mode (the paper's figure 16a)"),
        (PATH, OVERHEAD, "path-overhead", "Overhead, shortest-path mode (figure 16b)"),
        (PATH, DELIVERY, "path-delivery", "Delivery ratio, shortest-path mode (figure 17a)"),
        (PATH, DISCOVERY, "path-discovery", "Discovery delay, shortest-path mode (figure 17b)"),
        (PATH, HOPS, "path-hops", "Path length, shortest-path mode (figure 17c)"),
        (DELAY, COLLISIONS, "delay-collisions", "Collisions, shortest-delay mode (figure 18a)"),
        (DELAY, DISCOVERY, "delay-discovery", "Discovery delay, shortest-delay mode (figure 18b)"),
        (DELAY, HOPS, "delay-hops", "Path length, shortest-delay mode (figure 18c)"),
    ];
    let draw = |(runs, measure, name, caption)| by_nodes(all, runs, measure, name, caption);
    figures.map(draw).into()
}
