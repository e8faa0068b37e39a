//! Window jitter on 802.11b: Cordero, Yi and Clausen (2014), section 6.

use super::OURS;
use super::jitters::{against_both_forms, by_nodes, each_pair, similar};
use crate::campaign::Point;
use crate::report::figure::Figure;
use crate::report::selection::{Selection, setting};
use crate::report::verdict::{Check, Claim};

const SOURCE: &str = "Cordero et al. 2014, §6";
const NONE: &str = "none";
const UNIFORMS: [&str; 2] = ["uniform:100ms", "uniform:200ms"];
const WINDOWS: [&str; 2] = ["window:50ms..100ms", "window:100ms..150ms"];
const COMPENSATED: &str = "compensated:50ms";

const PATH: &str = "mode=shortest-path";
const DELAY: &str = "mode=shortest-delay";

pub(super) fn claims(all: &Selection<'_>) -> Vec<Claim> {
    let [path, delay] = [PATH, DELAY].map(|mode| all.with(mode).averaged_over("nodes"));
    let is_dense = |point: &Point| {
        setting(point, "nodes")
            .parse()
            .is_ok_and(|nodes: u32| nodes >= 150)
    };
    let dense = all.with(PATH).filter(is_dense).averaged_over("nodes");
    let others = [NONE, UNIFORMS[0], UNIFORMS[1]];
    vec![
        Claim::new(
            "uniform-like-none",
            SOURCE,
            "In shortest-path mode, uniform jitter differs little from none in collisions, overhead and path length.",
            (["collisions", "control_packets", "path_hops"].iter())
                .flat_map(|measure| each_pair(&path, measure, &UNIFORMS, similar, &[NONE])),
        ),
        Claim::new(
            "window-collisions",
            SOURCE,
            "In shortest-path mode, window jitter has the fewest collisions.",
            each_pair(&path, "collisions", &WINDOWS, Check::less, &others),
        ),
        Claim::new(
            "window-overhead",
            SOURCE,
            "In shortest-path mode, window jitter has the least overhead.",
            each_pair(&path, "control_packets", &WINDOWS, Check::less, &others),
        ),
        Claim::new(
            "dense-delivery",
            SOURCE,
            "In shortest-path mode, in dense networks (150 nodes or more), window jitter delivers the most.",
            each_pair(&dense, "delivery_ratio", &WINDOWS, Check::more, &others),
        ),
        Claim::new(
            "dense-delay",
            SOURCE,
            "There window jitter also finds routes soonest.",
            each_pair(&dense, "discovery_delay_s", &WINDOWS, Check::less, &others),
        ),
        Claim::new(
            "window-routes",
            SOURCE,
            "In shortest-delay mode, window jitter finds shorter routes.",
            each_pair(&delay, "path_hops", &WINDOWS, Check::less, &others),
        ),
        Claim::new(
            "window-slower",
            SOURCE,
            "In shortest-delay mode, window jitter takes longer to find a route.",
            each_pair(&delay, "discovery_delay_s", &WINDOWS, Check::more, &others),
        ),
        Claim::new(
            "none-collides-most",
            SOURCE,
            "In shortest-delay mode, no jitter has the most collisions.",
            each_pair(
                &delay,
                "collisions",
                &[NONE],
                Check::more,
                &[UNIFORMS, WINDOWS].concat(),
            ),
        ),
        Claim::new(
            "compensated-overhead",
            OURS,
            "In shortest-path mode, compensated jitter has less overhead than uniform.",
            against_both_forms(
                &path,
                "control_packets",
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
                "discovery_delay_s",
                COMPENSATED,
                Check::less,
                &WINDOWS,
            ),
        ),
    ]
}

pub(super) fn figures(all: &Selection<'_>) -> Vec<Figure> {
    const COLLISIONS: (&str, &str) = ("collisions", "collisions per run");
    const OVERHEAD: (&str, &str) = ("control_packets", "control packets per run");
    const DELIVERY: (&str, &str) = ("delivery_ratio", "delivered ÷ sent");
    const DISCOVERY: (&str, &str) = ("discovery_delay_s", "discovery delay (s)");
    const HOPS: (&str, &str) = ("path_hops", "path length (hops)");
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
