//! Window jitter on 802.11b: Cordero, Yi and Clausen (2014), section 6.

use super::jitters::{
    against_both_forms, by_nodes, collisions, compensated, each_pair, ms, of_jitter, replacing,
    trend, trend_of_excess, under, under_replacing, unequal_timers, window,
};
use super::summary::{JAMMED, contrast, densest, means};
use crate::campaign::Point;
use crate::jitter::Jitter;
use crate::report::Table;
use crate::report::claim::{Claim, OURS};
use crate::report::figure::Figure;
use crate::report::selection::Selection;
use crate::report::terms::Measure::{
    self, ControlPackets, Delivery, DiscoveryDelay, PathHops, Retries, Rrep, RreqPerDiscovery,
};
use crate::report::terms::{Axis, Is, setting};
use crate::report::verdict::{Bound, Cause, Check, Comparison};
use crate::scenario::values::Mode;
use crate::time::Duration;

pub(super) const ABOUT: &str = "LOADng finds a route by flooding a request, and each relay waits a \
    random time, its jitter, so that neighbours do not collide. Uniform jitter waits from zero, so a \
    request on a longer path can arrive first. Window jitter sets a least wait to make that rare, and \
    compensated jitter, our own, takes each relay's random share back at the next relay. In \
    shortest-path mode a relay forwards each better copy of a request, and in shortest-delay mode \
    only the first. By default a lost flood is repeated after 4 s under uniform:200ms, 3 s under \
    window:100ms..150ms and 2 s under the others, which counts in the time to a route. A network \
    that delivers under half of its packets is jammed.";

const SOURCE: &str = "Cordero et al. 2014, §6";
const NONE: Jitter = Jitter::None;
const UNIFORMS: [Jitter; 2] = [Jitter::Uniform(ms(100)), Jitter::Uniform(ms(200))];
const WINDOWS: [Jitter; 2] = [window(50, 100), window(100, 150)];
const OTHERS: [Jitter; 3] = [NONE, UNIFORMS[0], UNIFORMS[1]];
const JITTERED: [Jitter; 4] = [UNIFORMS[0], UNIFORMS[1], WINDOWS[0], WINDOWS[1]];
const COMPENSATED: Jitter = compensated(50);
const BY_MEAN_WAIT: [Jitter; 5] = [NONE, UNIFORMS[0], WINDOWS[0], UNIFORMS[1], WINDOWS[1]];
/// As long as 802.11's first backoff.
const BACKOFF: Jitter = Jitter::Uniform(Duration::from_micros(620));

const PATH: &[Is] = &[Is::Mode(Mode::ShortestPath)];
const DELAY: &[Is] = &[Is::Mode(Mode::ShortestDelay)];

/// What a statement on dense networks must add, unless the campaign sets the rate itself.
fn unstated_rate(all: &Selection<'_>) -> Option<&'static str> {
    (!all.sets("BasicRate")).then_some(
        "Broadcasts go at 1 Mb/s here. The paper states neither that rate nor its node counts.",
    )
}

/// The mean over those node counts that fit.
fn sized<'a>(runs: &Selection<'a>, fits: fn(u32) -> bool) -> Selection<'a> {
    let fits = |point: &Point| Axis::Nodes.count(point).is_some_and(fits);
    runs.within_scale(fits).averaged_over(Axis::Nodes)
}

/// That each of `jitters` finds routes later than no jitter does, with the causes of the opposite.
fn later_than_none(runs: &Selection<'_>, jitters: &[Jitter]) -> Vec<Check> {
    let later =
        |runs, slow: &[_], fast| each_pair(runs, DiscoveryDelay, slow, Check::more, &[fast]);
    let checks = Cause::of(
        later(runs, jitters, NONE),
        "Without jitter more floods are lost, and each one that has to be repeated adds 2 s.",
        each_pair(runs, Retries, &[NONE], Check::more, jitters),
    );
    let sparse = sized(runs, |nodes| nodes <= 50);
    Cause::of(
        checks,
        "ns-3's Wi-Fi sends at once on an idle medium, where ns-2 always backs off. Among 50 \
         nodes, a jitter as short as that backoff restores the claimed order.",
        (later(&sparse, &[NONE], BACKOFF).into_iter()).chain(later(&sparse, jitters, BACKOFF)),
    )
}

/// That uniform jitter differs little from none in shortest-path mode, with the causes of a gap.
fn uniform_like_none(
    path: &Selection<'_>,
    delay: &Selection<'_>,
    collisions: Measure,
) -> Vec<Check> {
    let like_none = |runs, measure| each_pair(runs, measure, &UNIFORMS, Check::similar, &[NONE]);
    let none_has_more = |measure| each_pair(delay, measure, &[NONE], Check::more, &UNIFORMS);
    let by_overlap = Cause::of(
        like_none(path, collisions),
        "Without jitter, all neighbours of a sender forward at about the same moment. That causes \
         more collisions even in shortest-delay mode, where no node forwards twice.",
        none_has_more(collisions),
    );
    let by_better_copies = Cause::of(
        like_none(path, ControlPackets),
        "The first copy of a request has come over more hops without jitter, so more better ones \
         follow it and are forwarded. Where only the first is forwarded, the packet counts are alike.",
        (none_has_more(PathHops).into_iter()).chain(like_none(delay, ControlPackets)),
    );
    (by_overlap.into_iter().chain(by_better_copies))
        .chain(like_none(path, PathHops))
        .collect()
}

/// That both windows find routes later than both uniform jitters, though one pair has the opposite
/// order of mean waits.
fn later_than_uniform(runs: &Selection<'_>) -> Vec<Check> {
    let later = |slow: &[_], fast: &[_]| each_pair(runs, DiscoveryDelay, slow, Check::more, fast);
    let than_shorter = || later(&WINDOWS, &UNIFORMS[..1]);
    let against_mean_wait = Cause::of(
        later(&WINDOWS[..1], &UNIFORMS[1..]),
        "A uniform wait of up to 200 ms is longer on average than one of 50 to 100 ms, and by \
         default so is its retry timer. Against uniform waits of up to 100 ms, the claimed order holds.",
        than_shorter(),
    );
    (than_shorter().into_iter())
        .chain(against_mean_wait)
        .chain(later(&WINDOWS[1..], &UNIFORMS[1..]))
        .collect()
}

/// That compensated jitter finds routes sooner than the shorter window, with or without replacement.
fn sooner_than_window(runs: &Selection<'_>) -> Vec<Check> {
    let sooner = |runs: &Selection<'_>| {
        against_both_forms(
            runs,
            DiscoveryDelay,
            COMPENSATED,
            Check::less,
            &WINDOWS[..1],
        )
    };
    let more = |measure: Measure| {
        let ours = of_jitter(runs, COMPENSATED, measure);
        Check::more(
            &measure.subject(),
            &ours,
            &replacing(runs, WINDOWS[0], measure),
        )
    };
    Cause::of(
        sooner(runs),
        "On a busy channel, compensated jitter sends more requests than a window that replaces \
         them, and more of its floods have to be repeated. Among 50 nodes, the claimed order holds.",
        [RreqPerDiscovery, Retries]
            .map(more)
            .into_iter()
            .chain(sooner(&sized(runs, |nodes| nodes <= 50))),
    )
}

/// That window jitter compares so with uniform jitter and none, with a cause of the opposite.
fn window_beats(
    all: &Selection<'_>,
    runs: &Selection<'_>,
    measure: Measure,
    compare: Comparison,
) -> Vec<Check> {
    let checks = |runs: &Selection<'_>| each_pair(runs, measure, &WINDOWS, compare, &OTHERS);
    let modes = runs.values("mode");
    let in_mode = all.filter(|point| modes.contains(&setting(point, "mode")));
    let (place, densest) = densest(&in_mode);
    let jam = WINDOWS.map(|window| {
        let quantity = format!(
            "{} under {window} {}",
            Delivery.subject(),
            place.to_lowercase()
        );
        Check::new(
            quantity,
            &under(&densest, window).sample(Delivery),
            Bound::Below(JAMMED),
        )
    });
    Cause::of(
        checks(runs),
        "In the densest network the floods jam the channel under window jitter too, and most \
         packets are lost. Up to 100 nodes, the claimed order holds.",
        jam.into_iter()
            .chain(checks(&sized(&in_mode, |nodes| nodes <= 100))),
    )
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

pub(super) fn claims(all: &Selection<'_>) -> Vec<Claim> {
    let [path, delay] = [PATH, DELAY].map(|mode| all.with(mode).averaged_over(Axis::Nodes));
    let (sparse, dense) = (sized(&path, |n| n <= 50), sized(&path, |n| n >= 150));
    let collisions = collisions(all);
    let window_has = |runs, measure, compare| window_beats(all, runs, measure, compare);
    let growing_lead = |other| {
        WINDOWS.map(|own| trend_of_excess(&all.with(PATH), collisions, (other, own), Check::more))
    };
    let in_order = |pair: &[Jitter]| match pair[0] {
        NONE => later_than_none(&sparse, &pair[1..]),
        _ => each_pair(&sparse, DiscoveryDelay, &pair[1..], Check::more, &pair[..1]),
    };
    let ours_plain =
        |measure, rival| each_pair(&path, measure, &[COMPENSATED], Check::less, &[rival]);
    let (rate, timers) = (unstated_rate(all), unequal_timers(all));
    vec![
        Claim::new(
            ("uniform-like-none", "path-collisions"),
            SOURCE,
            "In shortest-path mode, uniform jitter differs little from no jitter in collisions, control packets and path length.",
            uniform_like_none(&path, &delay, collisions),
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
            each_pair(&path, collisions, &[NONE], Check::more, &UNIFORMS)
                .into_iter()
                .chain(OTHERS.into_iter().flat_map(growing_lead)),
        ).qualified(rate),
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
            window_has(&path, PathHops, Check::less),
        ),
        Claim::new(
            ("sparse-delay", "path-discovery"),
            SOURCE,
            "In shortest-path mode and a sparse network, a jitter with a longer mean wait finds routes later.",
            BY_MEAN_WAIT.windows(2).flat_map(in_order),
        ).qualified(timers),
        Claim::new(
            ("dense-losses", "path-delivery"),
            SOURCE,
            "In shortest-path mode, with uniform jitter or none, delivery falls as the network gets denser.",
            OTHERS.map(|jitter| trend(&all.with(PATH), Delivery, jitter, Check::less)),
        ).qualified(rate),
        Claim::new(
            ("dense-delivery", "path-delivery"),
            SOURCE,
            "In shortest-path mode and a dense network, window jitter delivers more packets than uniform jitter or none.",
            window_has(&dense, Delivery, Check::more),
        ).qualified(rate),
        Claim::new(
            ("dense-delay", "path-discovery"),
            SOURCE,
            "In shortest-path mode and a dense network, window jitter finds routes sooner than uniform jitter or none.",
            window_has(&dense, DiscoveryDelay, Check::less),
        ).qualified(timers).qualified(rate),
        Claim::new(
            ("window-routes", "delay-hops"),
            SOURCE,
            "In shortest-delay mode, window jitter finds shorter routes than uniform jitter or none.",
            window_has(&delay, PathHops, Check::less),
        ),
        Claim::new(
            ("window-slower", "delay-discovery"),
            SOURCE,
            "In shortest-delay mode, window jitter takes longer to find a route than uniform jitter or none.",
            (later_than_uniform(&delay).into_iter()).chain(later_than_none(&delay, &WINDOWS)),
        ).qualified(timers),
        Claim::new(
            ("none-collides-most", "delay-collisions"),
            SOURCE,
            "In shortest-delay mode, forwarding without jitter causes the most collisions.",
            each_pair(&delay, collisions, &[NONE], Check::more, &JITTERED),
        ),
        Claim::new(
            ("collisions-alike", "delay-collisions"),
            SOURCE,
            "In shortest-delay mode, the uniform and window jitters cause about as many collisions as each other.",
            alike(&delay, collisions, &JITTERED),
        ),
        Claim::new(
            ("overhead-alike", "delay-overhead"),
            SOURCE,
            "In shortest-delay mode, the uniform and window jitters send about as many control packets as each other.",
            alike(&delay, ControlPackets, &JITTERED),
        ),
        Claim::new(
            ("compensated-overhead", "path-overhead"),
            OURS,
            "In shortest-path mode, compensated jitter sends fewer control packets than uniform jitter, even if that of up to 100 ms replaces waiting requests.",
            against_both_forms(
                &path,
                ControlPackets,
                COMPENSATED,
                Check::less,
                &UNIFORMS[..1],
            )
            .into_iter()
            .chain(ours_plain(ControlPackets, UNIFORMS[1])),
        ),
        Claim::new(
            ("compensated-sooner", "path-discovery"),
            OURS,
            "In shortest-path mode, compensated jitter finds a route sooner than window jitter, even if that of 50 to 100 ms replaces waiting requests.",
            (sooner_than_window(&path).into_iter()).chain(ours_plain(DiscoveryDelay, WINDOWS[1])),
        ).qualified(timers),
    ]
}

pub(super) fn findings(all: &Selection<'_>) -> Vec<Option<String>> {
    // The densest network can be jammed under every jitter, so it does not stand alone.
    let (middle, dense) = (densest(&all.with(&[Is::Nodes(100)])), densest(all));
    // These three jitters have one retry timer.
    let uniform = ("uniform jitter of 0 to 100 ms", UNIFORMS[0]);
    let window = ("window jitter of 50 to 100 ms", WINDOWS[0]);
    let costs = [ControlPackets, collisions(all), DiscoveryDelay];
    let theirs = |(place, size): &(String, Selection<'_>), mode, measures: &[_]| {
        let runs = size.with(&[Is::Mode(mode)]);
        let [own, rival] = [window, uniform].map(|(name, jitter)| (name, under(&runs, jitter)));
        contrast(&format!("{place} in {mode} mode"), own, rival, measures)
    };
    let ours = |(name, jitter)| {
        let runs = middle.1.with(PATH);
        let rival = format!("{name} that also replaces waiting requests");
        contrast(
            &format!("{} in {} mode", middle.0, Mode::ShortestPath),
            ("compensated jitter", under(&runs, COMPENSATED)),
            (&rival, under_replacing(&runs, jitter)),
            &costs,
        )
    };
    let mut sentences = vec![
        theirs(&middle, Mode::ShortestPath, &costs),
        theirs(&middle, Mode::ShortestDelay, &[PathHops, DiscoveryDelay]),
        theirs(&dense, Mode::ShortestPath, &costs).filter(|_| dense.0 != middle.0),
        ours(uniform),
        ours(window),
    ];
    let limit = unstated_rate(all).filter(|_| sentences.iter().any(Option::is_some));
    sentences.push(limit.map(str::to_owned));
    sentences
}

pub(super) fn table(all: &Selection<'_>) -> Option<Table> {
    let runs = all.with(PATH).with(&[Is::Nodes(100)]);
    let row =
        |jitter: Jitter, replaces: &str, runs| ([jitter.to_string(), replaces.to_owned()], runs);
    let theirs = [NONE].into_iter().chain(JITTERED);
    let theirs = theirs.map(|jitter| row(jitter, "no", under(&runs, jitter)));
    let like =
        [UNIFORMS[0], WINDOWS[0]].map(|jitter| row(jitter, "yes", under_replacing(&runs, jitter)));
    let ours = row(COMPENSATED, "yes", under(&runs, COMPENSATED));
    means(
        "Means among 100 nodes, in shortest-path mode",
        ["Jitter", "Replaces"],
        theirs.chain(like).chain([ours]),
        &[
            (RreqPerDiscovery, "Requests per discovery"),
            (DiscoveryDelay, "Time to a route, s"),
            (PathHops, "Hops"),
            (collisions(all), "Collisions"),
            (Delivery, "Delivered ÷ sent"),
        ],
    )
}

pub(super) fn figures(all: &Selection<'_>) -> Vec<Figure> {
    const OVERHEAD: (Measure, &str) = (ControlPackets, "control packets per run");
    const DELIVERY: (Measure, &str) = (Delivery, "delivered ÷ sent");
    const DISCOVERY: (Measure, &str) = (DiscoveryDelay, "time to a route (s)");
    const HOPS: (Measure, &str) = (PathHops, "path length (hops)");
    let collisions = (collisions(all), "collisions per run");
    #[rustfmt::skip]
    let figures = [
        (PATH, OVERHEAD, "path-overhead", "Control packets in shortest-path mode (the paper's figure 16b)"),
        (PATH, collisions, "path-collisions", "Collisions in shortest-path mode (figure 16a)"),
        (PATH, DELIVERY, "path-delivery", "Delivery in shortest-path mode (figure 17a)"),
        (PATH, DISCOVERY, "path-discovery", "Time to a route in shortest-path mode (figure 17b)"),
        (PATH, HOPS, "path-hops", "Path length in shortest-path mode (figure 17c)"),
        (DELAY, collisions, "delay-collisions", "Collisions in shortest-delay mode (figure 18a)"),
        (DELAY, OVERHEAD, "delay-overhead", "Control packets in shortest-delay mode (not drawn in the paper)"),
        (DELAY, DISCOVERY, "delay-discovery", "Time to a route in shortest-delay mode (figure 18b)"),
        (DELAY, HOPS, "delay-hops", "Path length in shortest-delay mode (figure 18c)"),
        (DELAY, DELIVERY, "delay-delivery", "Delivery in shortest-delay mode (not drawn in the paper)"),
    ];
    let drawn = all.with(&[Is::Not(&Is::Jitter(BACKOFF))]);
    let draw = |(runs, measure, name, caption)| by_nodes(&drawn, runs, measure, name, caption);
    figures.map(draw).into()
}
