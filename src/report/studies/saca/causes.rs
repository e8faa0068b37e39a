//! Why our experiments on SACA may differ from the paper's.

use super::checks::{by_pause, by_traffic, each, level, of, ratio};
use super::{
    AODV, AWARE_AODV, CBR, Choice, DEAF_AODV, DSR, EXPOO, HEAVY, HOP_COUNT, SACA, TRAFFIC,
    USUAL_PAUSE,
};
use crate::campaign::Point;
use crate::report::selection::Selection;
use crate::report::terms::Measure::{self, ControlPackets, Delay, Delivery, PathHops};
use crate::report::terms::{Axis, Is};
use crate::report::verdict::{Bound, Cause, Check, Comparison};
use crate::scenario::values::Radio;

/// `checks`, which may fail because the paper's metric does harm, provided that `also` holds.
pub(super) fn blaming_the_metric(
    usual: &Selection<'_>,
    checks: Vec<Check>,
    also: Vec<Check>,
) -> Vec<Check> {
    let [saca, hop_count] = [SACA, HOP_COUNT];
    let compare = |measure: Measure, compare: Comparison| {
        compare(
            &measure.subject(),
            &of(usual, saca, measure),
            &of(usual, hop_count, measure),
        )
    };
    Cause::of(
        checks,
        "SACA's metric itself costs delivery here: it picks longer routes than hop count does.",
        [
            compare(Delivery, Check::less),
            compare(PathHops, Check::more),
        ]
        .into_iter()
        .chain(also),
    )
}

/// That SACA's delivery ÷ `rival`'s is within `bound`. The metric is blamed for a miss only if hop
/// count delivers enough.
pub(super) fn lead_over(
    all: &Selection<'_>,
    traffic: Choice,
    rival: Choice,
    bound: Bound,
) -> Vec<Check> {
    let usual = all.with(&[USUAL_PAUSE]);
    let by_hops = each(
        &usual,
        &[traffic],
        Delivery,
        [HOP_COUNT, rival],
        |name, a, b| Check::ratio(name, a, b, Bound::Above(bound.ends().0)),
    );
    let checks = ratio(all, &[traffic], Delivery, rival, bound);
    blaming_the_metric(&usual.with(traffic.1), checks, by_hops)
}

/// `checks`, which may fail because SACA's routers advertise far more often than once a period.
pub(super) fn blaming_the_pace(all: &Selection<'_>, checks: Vec<Check>) -> Vec<Check> {
    let router_seconds = |point: &&Point| {
        let duration = point.settings.flags()?.duration;
        Some(f64::from(Axis::Nodes.count(point)?) * duration.as_secs_f64())
    };
    let most = all
        .points()
        .iter()
        .filter_map(router_seconds)
        .fold(0.0, f64::max);
    let usual = all.with(&[USUAL_PAUSE]);
    let mut traffic = TRAFFIC.to_vec();
    traffic.retain(|(_, conditions)| !all.with(conditions).points().is_empty());
    let faster_than = |per_second: f64| {
        level(
            &usual,
            &traffic,
            ControlPackets,
            SACA,
            Bound::Above(per_second * most),
        )
    };
    let checks = Cause::of(
        checks,
        "By the paper's rules, every new sequence number and every broken link triggers an \
         advertisement, so a router's advertisements are under 2 s apart on average, and not 15 s. \
         Why the paper counted less is not known.",
        faster_than(0.5),
    );
    Cause::of(
        checks,
        "Here they are even closer than the paper's least interval of 1 s, as our jitter shortens that.",
        faster_than(1.0),
    )
}

/// `checks`, which may fail because `judged` has an AODV that does not collapse under bursts.
pub(super) fn blaming_deafness(
    all: &Selection<'_>,
    judged: &Selection<'_>,
    checks: Vec<Check>,
) -> Vec<Check> {
    let [all, judged] = [all, judged].map(|runs| runs.with(&[USUAL_PAUSE]));
    let sturdy = || {
        by_traffic(&judged, AODV, |name, a, b| {
            Check::ratio(name, a, b, Bound::Above(0.8))
        })
    };
    let collapse = each(
        &all,
        &[EXPOO],
        Delivery,
        [DEAF_AODV, AWARE_AODV],
        |name, a, b| Check::ratio(name, a, b, Bound::Below(0.5)),
    );
    let checks = Cause::of(
        checks,
        "The paper's AODV collapsed under bursts, while this one delivers about as much of them \
         as of CBR traffic, or more.",
        sturdy(),
    );
    Cause::of(
        checks,
        "Once it is deaf, it collapses under exponential bursts too, which suggests that the \
         paper's was deaf.",
        sturdy().into_iter().chain(collapse),
    )
}

/// `checks`, which may fail because Wi-Fi's queue keeps delays short.
pub(super) fn blaming_the_queue(usual: &Selection<'_>, checks: Vec<Check>) -> Vec<Check> {
    let runs = usual.with(&[Is::Radio(Radio::Wifi)]);
    let saca = runs.with(SACA.1);
    let [heavy, light] = [HEAVY, CBR].map(|traffic| of(&saca, traffic, Delivery));
    Cause::of(
        checks,
        "ns-3's Wi-Fi drops a frame that has queued for 500 ms, so congestion costs packets and \
         not time. At 25 kb/s SACA delivers fewer of them, and its delay is still below the range.",
        level(&runs, &[HEAVY], Delay, SACA, Bound::Below(1.2))
            .into_iter()
            .chain([Check::less(&Delivery.subject(), &heavy, &light)]),
    )
}

/// `checks`, which may fail because the delay leaves out what DSR loses.
pub(super) fn blaming_lost_packets(all: &Selection<'_>, checks: Vec<Check>) -> Vec<Check> {
    let usual = all.with(&[USUAL_PAUSE]);
    Cause::of(
        checks,
        "The delay counts only packets that arrive, and DSR loses more than SACA does. SACA \
         holds packets while it repairs a route, so its delay is longer where the nodes move more.",
        (each(&usual, TRAFFIC, Delivery, [DSR, SACA], Check::less).into_iter()).chain(by_pause(
            all,
            SACA,
            Delay,
            Check::more,
        )),
    )
}
