//! The checks of this study that come with a cause of failing. Each is made in one case.

use super::{
    BACKOFF, COMPENSATED, DELAY, MIDDLING, NONE, OTHERS, SPARSE, UNIFORMS, WINDOWS, jammed,
};
use crate::jitter::Jitter;
use crate::report::case::Case;
use crate::report::selection::Selection;
use crate::report::studies::jitters::{against_both_forms, each_pair, of_jitter, replacing};
use crate::report::terms::Measure::{
    self, ControlPackets, Delivery, DiscoveryDelay, Optimality, PathHops, Retries, RreqPerDiscovery,
};
use crate::report::verdict::{Cause, Check, Comparison};

/// That each of `jitters` finds routes later in a `mode` than no jitter does.
pub(super) fn later_than_none(mode: &Selection<'_>, case: Case, jitters: &[Jitter]) -> Vec<Check> {
    let [runs, sparse] = [case, case.among(SPARSE)].map(|case| mode.in_case(case));
    let later =
        |runs, slow: &[_], fast| each_pair(runs, DiscoveryDelay, slow, Check::more, &[fast]);
    let checks = Cause::of(
        later(&runs, jitters, NONE),
        "Without jitter more floods are lost, and each is repeated only when its timer runs out.",
        each_pair(&runs, Retries, &[NONE], Check::more, jitters),
    );
    Cause::of(
        checks,
        "ns-3's Wi-Fi sends at once on an idle medium, where ns-2 always backs off. Among 50 \
         nodes, a jitter as short as that backoff restores the claimed order.",
        (later(&sparse, &[NONE], BACKOFF).into_iter()).chain(later(&sparse, jitters, BACKOFF)),
    )
}

/// That uniform jitter differs little from none in `path`, which is one case of `all`.
pub(super) fn uniform_like_none(
    all: &Selection<'_>,
    (case, path): (Case, &Selection<'_>),
    collisions: Measure,
) -> Vec<Check> {
    let delay = &all.with(DELAY).in_case(case);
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
pub(super) fn later_than_uniform(runs: &Selection<'_>) -> Vec<Check> {
    let later = |slow: &[_], fast: &[_]| each_pair(runs, DiscoveryDelay, slow, Check::more, fast);
    let than_shorter = || later(&WINDOWS, &UNIFORMS[..1]);
    let against_mean_wait = Cause::of(
        later(&WINDOWS[..1], &UNIFORMS[1..]),
        "A uniform wait of up to 200 ms is longer on average than one of 50 to 100 ms. Against \
         uniform waits of up to 100 ms, the claimed order holds.",
        than_shorter(),
    );
    (than_shorter().into_iter())
        .chain(against_mean_wait)
        .chain(later(&WINDOWS[1..], &UNIFORMS[1..]))
        .collect()
}

/// That compensated jitter finds routes sooner than the shorter window, with or without replacement.
pub(super) fn sooner_than_window(path: &Selection<'_>, case: Case) -> Vec<Check> {
    let sooner = |case| {
        let runs = path.in_case(case);
        against_both_forms(
            &runs,
            DiscoveryDelay,
            COMPENSATED,
            Check::less,
            &WINDOWS[..1],
        )
    };
    let runs = path.in_case(case);
    let more = |measure: Measure| {
        let ours = of_jitter(&runs, COMPENSATED, measure);
        Check::more(
            &measure.subject(),
            &ours,
            &replacing(&runs, WINDOWS[0], measure),
        )
    };
    Cause::of(
        sooner(case),
        "On a busy channel, compensated jitter sends more requests than a window that replaces \
         them, and more of its floods have to be repeated. Among 50 nodes, the claimed order holds.",
        ([RreqPerDiscovery, Retries].map(more).into_iter()).chain(sooner(case.among(SPARSE))),
    )
}

/// That each window compares so in a `mode` with uniform jitter and none.
pub(super) fn window_beats(
    mode: &Selection<'_>,
    case: Case,
    measure: Measure,
    compare: Comparison,
) -> Vec<Check> {
    let of_window = |window| {
        let checks = |case| each_pair(&mode.in_case(case), measure, &[window], compare, &OTHERS);
        Cause::of(
            checks(case),
            "The floods jam the channel under window jitter too, and most packets are lost. Among \
             100 nodes at the same rate, the claimed order holds.",
            [jammed(&mode.in_case(case), window)]
                .into_iter()
                .chain(checks(case.among(MIDDLING))),
        )
    };
    WINDOWS.into_iter().flat_map(of_window).collect()
}

/// That each window's routes in a `mode` have fewer hops than those of uniform jitter and none.
pub(super) fn shorter_routes(mode: &Selection<'_>, case: Case) -> Vec<Check> {
    let runs = mode.in_case(case);
    let of_window = |window| {
        let compare = |measure, compare| each_pair(&runs, measure, &[window], compare, &OTHERS);
        Cause::of(
            compare(PathHops, Check::less),
            "Hops count only the packets that arrive, and the rivals of window jitter lose more. \
             Measured against the best route between the same nodes, its routes are shorter.",
            [Delivery, Optimality]
                .into_iter()
                .flat_map(|measure| compare(measure, Check::more)),
        )
    };
    WINDOWS.into_iter().flat_map(of_window).collect()
}
