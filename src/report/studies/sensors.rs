//! The jitters on 802.15.4, where many sensors report to one sink. This study is our own.

use super::jitters::{bounded, compensated, ms, of_jitter, under_replacing, window};
use super::sensor_tree;
use super::summary::{contrast, means};
use crate::jitter::Jitter;
use crate::loadng::Tuning;
use crate::report::Table;
use crate::report::claim::{Claim, OURS};
use crate::report::figure::Figure;
use crate::report::plot::{self, Curve};
use crate::report::selection::Selection;
use crate::report::styles::{DEFAULT_LOADNG, TUNED_LOADNG};
use crate::report::terms::Measure::{self, Delay, Delivery, PathHops, RreqPerDiscovery};
use crate::report::terms::{Axis, Is, setting};
use crate::report::verdict::{Bound, Check, Comparison};
use crate::scenario::values::Metric;

pub(super) const ABOUT: &str = "Sensors on 802.15.4 each report to one sink once a minute. In the \
    first minute each floods a request for its route, and each relay waits a random time, its \
    jitter, before it forwards one. The defaults suit a faster radio. The other settings wait \
    longer, and price each link by the quality that the radio measures. In the first minute they \
    share one retry timer, and all replace a waiting request with a better one. Larger fields \
    are run with a collection tree too, in which the sink floods once for all. Frames, which \
    include acknowledgements, stand for the energy spent.";

const UNIFORM: Jitter = Jitter::Uniform(ms(600));
const WINDOW: Jitter = window(300, 600);
const ADAPTIVE: Jitter = Jitter::Adaptive(ms(600));
const COMPENSATED: Jitter = compensated(300);
const JITTERS: [Jitter; 5] = [UNIFORM, WINDOW, ADAPTIVE, bounded(600, 300), COMPENSATED];

/// The study's grids.
struct Parts<'a> {
    defaults: Selection<'a>,
    first_minute: Selection<'a>,
    advised: Selection<'a>,
    tuned: Selection<'a>,
}

impl<'a> Parts<'a> {
    fn of(all: &Selection<'a>) -> Self {
        const MEASURED: Is = Is::Metric(Metric::Lqi);
        const TUNED: Is = Is::Tuning(Tuning::Auto);
        let all = sensor_tree::without_tree(all);
        let holding_routes = |wanted: bool| {
            let runs = all.with(&[MEASURED]);
            runs.within_scale(|point| setting(point, "set.RouteHoldTime").is_empty() != wanted)
        };
        Self {
            defaults: all.with(&[Is::Not(&MEASURED), Is::Not(&TUNED)]),
            tuned: all.with_if_run(&[TUNED]),
            first_minute: holding_routes(false),
            advised: holding_routes(true),
        }
    }

    fn under(&self, jitter: Jitter) -> Selection<'a> {
        self.first_minute.with(&[Is::Jitter(jitter)])
    }

    /// The settings that run for the first minute, by name.
    fn rivals(&self) -> impl Iterator<Item = Curve<'a>> {
        let jitters = JITTERS.map(|jitter| Curve::of_jitter(jitter, self.under(jitter)));
        let whole = [
            Curve::new("tuned LOADng", TUNED_LOADNG, self.tuned.clone()),
            Curve::new("LOADng's defaults", DEFAULT_LOADNG, self.defaults.clone()),
        ];
        whole.into_iter().chain(jitters)
    }
}

pub(super) fn claims(all: &Selection<'_>) -> Vec<Claim> {
    let parts = Parts::of(all);
    let of = |jitter, measure| of_jitter(&parts.first_minute, jitter, measure);
    let against_uniform = |jitter, measure: Measure, compare: Comparison| {
        compare(
            &measure.subject(),
            &of(jitter, measure),
            &of(UNIFORM, measure),
        )
    };
    let defaults = ("the defaults".to_owned(), parts.defaults.sample(Delivery));
    let mut claims = vec![
        Claim::new(
            ("tuned-delivers", "delivery"),
            OURS,
            "With Tuning=auto and nothing else set, the sensors deliver at least 97% of their reports in the first minute.",
            [Check::new(
                Delivery.subject(),
                &parts.tuned.sample(Delivery),
                Bound::Above(0.97),
            )],
        ).predicted(),
        Claim::new(
            ("advice-delivers", "delivery"),
            OURS,
            "With compensated jitter on measured link quality and routes that last 180 s, the sensors deliver at least 95% of their reports over ten minutes.",
            [Check::new(
                Delivery.subject(),
                &parts.advised.sample(Delivery),
                Bound::Above(0.95),
            )],
        ),
        Claim::new(
            ("longer-waits", "delivery"),
            OURS,
            "In the first minute, compensated jitter on measured link quality delivers more than the defaults.",
            [Check::more(
                &Delivery.subject(),
                &of(COMPENSATED, Delivery),
                &defaults,
            )],
        ),
        Claim::new(
            ("fewer-requests", "rreq"),
            OURS,
            "Window, adaptive, bounded and compensated jitter each take fewer route requests than uniform jitter.",
            (JITTERS[1..].iter()).map(|&own| against_uniform(own, RreqPerDiscovery, Check::less)),
        ),
    ];
    claims.extend(sensor_tree::claims(all));
    claims
}

pub(super) fn findings(all: &Selection<'_>) -> Vec<Option<String>> {
    let parts = Parts::of(all);
    let found = contrast(
        "In the first minute",
        (
            "compensated jitter of 300 ms on measured link quality",
            parts.under(COMPENSATED),
        ),
        ("the defaults", parts.defaults.clone()),
        &[Delivery, RreqPerDiscovery, Delay],
    );
    let against = |name, jitter| {
        contrast(
            "In the first minute",
            ("compensated jitter", parts.under(COMPENSATED)),
            (name, under_replacing(&parts.first_minute, jitter)),
            &[Delivery, RreqPerDiscovery, Delay],
        )
    };
    let mut sentences = vec![
        found,
        against("uniform jitter that also replaces", UNIFORM),
        against("window jitter that also replaces", WINDOW),
    ];
    sentences.extend(sensor_tree::findings(all));
    sentences
}

pub(super) fn table(all: &Selection<'_>) -> Option<Table> {
    let parts = Parts::of(all);
    let advised = ["compensated, 300 ms, with lasting routes", "ten minutes"].map(str::to_owned);
    let rows = (parts.rivals()).map(|one| ([one.label, "the first minute".to_owned()], one.runs));
    let fields = sensor_tree::loads(all)
        .into_iter()
        .flat_map(|(over, sensors, both)| {
            let labels = |how| {
                [
                    format!("{sensors} sensors, tuned, {how} a tree"),
                    over.to_owned(),
                ]
            };
            ["with", "without"].map(labels).into_iter().zip(both)
        });
    means(
        "Means",
        ["Settings", "Over"],
        rows.chain([(advised, parts.advised.clone())]).chain(fields),
        &[
            (Delivery, "Delivered ÷ sent"),
            (RreqPerDiscovery, "Requests per discovery"),
            (Delay, "Delay, s"),
            (PathHops, "Hops"),
        ],
    )
}

pub(super) fn figures(all: &Selection<'_>) -> Vec<Figure> {
    let parts = Parts::of(all);
    let draw = |(y, name, caption)| {
        let curves = parts.rivals();
        let panel = plot::panel("The first minute", (Axis::Nodes.name(), "nodes"), y, curves);
        Figure::new(name, caption, [panel])
    };
    #[rustfmt::skip]
    let figures = [
        ((Delivery, "delivered ÷ sent"), "delivery", "Delivery"),
        ((RreqPerDiscovery, "route requests per discovery"), "rreq", "Route requests"),
        ((Delay, "end-to-end delay (s)"), "delay", "Delay"),
    ];
    (figures
        .map(draw)
        .into_iter()
        .chain(sensor_tree::figures(all)))
    .collect()
}
