//! What the paper says of this experiment, and what we do. Each node count and rate is judged apart.

use super::causes::{
    later_than_none, later_than_uniform, shorter_routes, sooner_than_window, uniform_like_none,
    window_beats,
};
use super::{
    COMPENSATED, DELAY, DENSE, JITTERED, MIDDLING, NONE, OTHERS, PATH, SPARSE, UNIFORMS, WINDOWS,
    jammed,
};
use crate::campaign::Point;
use crate::jitter::Jitter;
use crate::report::case::Case;
use crate::report::claim::{Claim, OURS};
use crate::report::selection::Selection;
use crate::report::studies::jitters::{
    against_both_forms, collisions, each_pair, of_jitter, replacing, trend, trend_of_excess,
};
use crate::report::studies::summary::{in_each_case, lasts_in_full};
use crate::report::terms::Measure::{self, ControlPackets, Delivery, DiscoveryDelay, Rrep};
use crate::report::terms::{Axis, FAST, Is, SLOW};
use crate::report::verdict::{Check, Comparison};

const SOURCE: &str = "Cordero et al. 2014, §6";
const BY_MEAN_WAIT: [Jitter; 5] = [NONE, UNIFORMS[0], WINDOWS[0], UNIFORMS[1], WINDOWS[1]];

fn sized<'a>(runs: &Selection<'a>, fits: fn(u32) -> bool) -> Selection<'a> {
    runs.within_scale(|point: &Point| Axis::Nodes.count(point).is_some_and(fits))
}

/// That a measure differs little between any two of `jitters`.
fn alike(runs: &Selection<'_>, measure: Measure, jitters: &[Jitter]) -> Vec<Check> {
    let with_earlier = |next: usize| {
        each_pair(
            runs,
            measure,
            &jitters[next..=next],
            Check::similar,
            &jitters[..next],
        )
    };
    (1..jitters.len()).flat_map(with_earlier).collect()
}

pub(in super::super) fn claims(all: &Selection<'_>) -> Vec<Claim> {
    let path = all.with(PATH);
    let mut claims = of_the_paper(all);
    claims.extend(explorations(&path));
    if lasts_in_full(all) && path.rates().iter().any(|case| case.rate.is_some()) {
        claims.extend(predictions(&path).map(Claim::predicted));
    }
    claims
}

fn of_the_paper(all: &Selection<'_>) -> Vec<Claim> {
    let [path, delay] = [PATH, DELAY].map(|mode| all.with(mode));
    let (sparse, dense) = (sized(&path, |n| n <= SPARSE), sized(&path, |n| n >= DENSE));
    let collisions = collisions(all);
    let window_has = |mode: &Selection<'_>, measure, compare| {
        in_each_case(mode, |case, _| window_beats(mode, case, measure, compare))
    };
    let when_dense = |measure, compare| match dense.points() {
        // Its checks then say that the scale is too small.
        [] => window_has(&dense, measure, compare),
        _ => in_each_case(&dense, |case, _| {
            window_beats(&path, case, measure, compare)
        }),
    };
    let none_collides_more = |mode, rivals: &[_]| {
        in_each_case(mode, |_, runs| {
            each_pair(runs, collisions, &[NONE], Check::more, rivals)
        })
    };
    let by_rate = Vec::from_iter(path.rates().into_iter().map(|rate| path.in_case(rate)));
    let growing_lead = by_rate.iter().flat_map(|runs| {
        let pairs = OTHERS.map(|other| WINDOWS.map(|own| (other, own)));
        (pairs.into_iter().flatten())
            .map(|pair| trend_of_excess(runs, collisions, pair, Check::more))
    });
    let in_order = |case, runs: &Selection<'_>| {
        Vec::from_iter(BY_MEAN_WAIT.windows(2).flat_map(|pair| match pair[0] {
            NONE => later_than_none(&sparse, case, &pair[1..]),
            _ => each_pair(runs, DiscoveryDelay, &pair[1..], Check::more, &pair[..1]),
        }))
    };
    vec![
        Claim::new(
            ("uniform-like-none", "path-collisions"),
            SOURCE,
            "In shortest-path mode, uniform jitter differs little from no jitter in collisions, control packets and path length.",
            in_each_case(&path, |case, runs| {
                uniform_like_none(all, (case, runs), collisions)
            }),
        ),
        Claim::new(
            ("window-collisions", "path-collisions"),
            SOURCE,
            "In shortest-path mode, window jitter causes fewer collisions than uniform jitter or none.",
            window_has(&path, collisions, Check::less),
        ),
        Claim::new(
            ("collisions-order", "path-collisions"),
            SOURCE,
            "In shortest-path mode, forwarding without jitter causes the most collisions, and window jitter's lead grows with the density.",
            (none_collides_more(&path, &UNIFORMS).into_iter()).chain(growing_lead),
        ),
        Claim::new(
            ("window-overhead", "path-overhead"),
            SOURCE,
            "In shortest-path mode, window jitter sends fewer control packets than uniform jitter or none.",
            window_has(&path, ControlPackets, Check::less),
        ),
        Claim::new(
            ("window-replies", "path-overhead"),
            SOURCE,
            "In shortest-path mode, window jitter sends fewer route replies than uniform jitter or none.",
            window_has(&path, Rrep, Check::less),
        ),
        Claim::new(
            ("path-routes", "path-hops"),
            SOURCE,
            "In shortest-path mode, window jitter finds shorter routes than uniform jitter or none.",
            in_each_case(&path, |case, _| shorter_routes(&path, case)),
        ),
        Claim::new(
            ("sparse-delay", "path-discovery"),
            SOURCE,
            "In shortest-path mode and a sparse network, a jitter with a longer mean wait finds routes later.",
            in_each_case(&sparse, in_order),
        ),
        Claim::new(
            ("dense-losses", "path-delivery"),
            SOURCE,
            "In shortest-path mode, with uniform jitter or none, delivery falls as the network gets denser.",
            (by_rate.iter())
                .flat_map(|runs| OTHERS.map(|jitter| trend(runs, Delivery, jitter, Check::less))),
        ),
        Claim::new(
            ("dense-delivery", "path-delivery"),
            SOURCE,
            "In shortest-path mode and a dense network, window jitter delivers more packets than uniform jitter or none.",
            when_dense(Delivery, Check::more),
        ),
        Claim::new(
            ("dense-delay", "path-discovery"),
            SOURCE,
            "In shortest-path mode and a dense network, window jitter finds routes sooner than uniform jitter or none.",
            when_dense(DiscoveryDelay, Check::less),
        ),
        Claim::new(
            ("window-routes", "delay-hops"),
            SOURCE,
            "In shortest-delay mode, window jitter finds shorter routes than uniform jitter or none.",
            in_each_case(&delay, |case, _| shorter_routes(&delay, case)),
        ),
        Claim::new(
            ("window-slower", "delay-discovery"),
            SOURCE,
            "In shortest-delay mode, window jitter takes longer to find a route than uniform jitter or none.",
            in_each_case(&delay, |case, runs| {
                (later_than_uniform(runs).into_iter())
                    .chain(later_than_none(&delay, case, &WINDOWS))
            }),
        ),
        Claim::new(
            ("none-collides-most", "delay-collisions"),
            SOURCE,
            "In shortest-delay mode, forwarding without jitter causes the most collisions.",
            none_collides_more(&delay, &JITTERED),
        ),
        Claim::new(
            ("collisions-alike", "delay-collisions"),
            SOURCE,
            "In shortest-delay mode, the uniform and window jitters cause about as many collisions as each other.",
            in_each_case(&delay, |_, runs| alike(runs, collisions, &JITTERED)),
        ),
        Claim::new(
            ("overhead-alike", "delay-overhead"),
            SOURCE,
            "In shortest-delay mode, the uniform and window jitters send about as many control packets as each other.",
            in_each_case(&delay, |_, runs| alike(runs, ControlPackets, &JITTERED)),
        ),
    ]
}

/// Our claims that were written after runs like these.
fn explorations(path: &Selection<'_>) -> [Claim; 2] {
    let ours = path.with(&[Is::Jitter(COMPENSATED)]).cases();
    let path = path.filter(|point| ours.contains(&Case::of(point)));
    let below = |runs: &Selection<'_>, measure, rival| {
        each_pair(runs, measure, &[COMPENSATED], Check::less, &[rival])
    };
    [
        Claim::new(
            ("compensated-overhead", "path-overhead"),
            OURS,
            "In shortest-path mode, compensated jitter sends fewer control packets than uniform jitter, even when uniform jitter of 0 to 100 ms also replaces waiting requests.",
            in_each_case(&path, |_, runs| {
                against_both_forms(
                    runs,
                    ControlPackets,
                    COMPENSATED,
                    Check::less,
                    &UNIFORMS[..1],
                )
                .into_iter()
                .chain(below(runs, ControlPackets, UNIFORMS[1]))
            }),
        ),
        Claim::new(
            ("compensated-sooner", "path-discovery"),
            OURS,
            "In shortest-path mode, compensated jitter finds a route sooner than window jitter, even when window jitter of 50 to 100 ms also replaces waiting requests.",
            in_each_case(&path, |case, runs| {
                let longer = below(runs, DiscoveryDelay, WINDOWS[1]);
                sooner_than_window(&path, case).into_iter().chain(longer)
            }),
        ),
    ]
}

fn predictions(path: &Selection<'_>) -> [Claim; 4] {
    let at = |nodes, rate| {
        let (nodes, rate) = (Some(nodes), Some(rate));
        path.in_case(Case { nodes, rate })
    };
    let leads = |measure, compare| each_pair(&at(DENSE, FAST), measure, &WINDOWS, compare, &OTHERS);
    let between = |rate| {
        let runs = at(MIDDLING, rate);
        let ours = of_jitter(&runs, COMPENSATED, ControlPackets);
        let rivals: [(Comparison, _); 2] = [(Check::less, UNIFORMS[0]), (Check::more, WINDOWS[0])];
        rivals.map(|(compare, rival)| {
            let rival = replacing(&runs, rival, ControlPackets);
            compare(&ControlPackets.subject(), &ours, &rival)
        })
    };
    [
        Claim::new(
            ("fast-windows-lead", "path-delivery"),
            OURS,
            "In shortest-path mode at 2 Mb/s among 150 nodes, both windows deliver more and find routes sooner than both uniform jitters and none.",
            (leads(Delivery, Check::more).into_iter()).chain(leads(DiscoveryDelay, Check::less)),
        ),
        Claim::new(
            ("slow-jams", "path-delivery"),
            OURS,
            "In shortest-path mode at 1 Mb/s, 150 nodes are jammed under each of the paper's jitters.",
            BY_MEAN_WAIT.map(|jitter| jammed(&at(DENSE, SLOW), jitter)),
        ),
        Claim::new(
            ("densest-jams", "path-delivery"),
            OURS,
            "In shortest-path mode at 2 Mb/s, 200 nodes are jammed under uniform jitter and none.",
            OTHERS.map(|jitter| jammed(&at(200, FAST), jitter)),
        ),
        Claim::new(
            ("compensated-between", "path-overhead"),
            OURS,
            "In shortest-path mode among 100 nodes, at either rate, compensated jitter sends fewer control packets than uniform jitter that replaces waiting requests, and more than window jitter that does.",
            [SLOW, FAST].into_iter().flat_map(between),
        ),
    ]
}
