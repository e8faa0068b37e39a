//! Whether SACA's metric helps where there is room for a detour. This study is our own.

use super::summary::{contrast, means};
use crate::report::Table;
use crate::report::claim::{Claim, OURS};
use crate::report::figure::Figure;
use crate::report::plot::{self, Curve};
use crate::report::selection::Selection;
use crate::report::styles::{self, SACA_BY_HOPS, SACA_BY_LOAD};
use crate::report::terms::Is;
use crate::report::terms::Measure::{self, Delay, Delivery, PathHops};
use crate::report::verdict::{Cause, Check, Comparison};
use crate::scenario::values::{Metric, Protocol, Traffic};

pub(super) const ABOUT: &str = "SACA can route by hop count, by the delay that its paper has each \
    relay estimate, or by the load on the channel, which is our own metric. The wide field has a \
    busy centre that flows can go round. The paper's field is so small that its centre is sensed \
    nearly everywhere.";

const CROSSING: Is = Is::Traffic(Traffic::Crossing);
const WIDE: (&str, Is) = ("the wide field", CROSSING);
const SMALL: (&str, Is) = ("the paper's field", Is::Not(&CROSSING));

const HOPS: (&str, Is) = ("hop count", Is::Metric(Metric::Hops));
const LOAD: (&str, Is) = ("the load metric", Is::Metric(Metric::Load));
const DELAY: (&str, Is) = ("the delay metric", Is::Not(&Is::Any(&[HOPS.1, LOAD.1])));

pub(super) fn claims(all: &Selection<'_>) -> Vec<Claim> {
    let check = |(_, field): (&str, Is), metric, measure: Measure, compare: Comparison| {
        let runs = all.with_if_run(&[field]);
        let [own, hops] = [metric, HOPS]
            .map(|(name, metric)| (name.to_owned(), runs.with(&[metric]).sample(measure)));
        compare(&measure.subject(), &own, &hops)
    };
    let claim = |id, statement, field, metric, compare| {
        Claim::new(
            (id, "delivery"),
            OURS,
            statement,
            [check(field, metric, Delivery, compare)],
        )
    };
    let no_harm = Claim::new(
        ("no-room-no-harm", "delivery"),
        OURS,
        "In the paper's field, the delay metric does no harm: it delivers at least as much as hop count.",
        Cause::of(
            [check(SMALL, DELAY, Delivery, Check::more)],
            "It picks longer routes than hop count does, which add to the load.",
            [check(SMALL, DELAY, PathHops, Check::more)],
        ),
    );
    #[rustfmt::skip]
    let claims = vec![
        no_harm.predicted(),
        claim("room-helps", "With room for a detour, the delay metric delivers more than hop count.", WIDE, DELAY, Check::more),
        claim("no-room-harms", "In the paper's field, the delay metric delivers less than hop count.", SMALL, DELAY, Check::less),
        claim("load-with-room", "With room for a detour, the load metric delivers more than hop count.", WIDE, LOAD, Check::more),
        claim("load-without-room", "In the paper's field, the load metric delivers more than hop count.", SMALL, LOAD, Check::more),
    ];
    claims
}

pub(super) fn findings(all: &Selection<'_>) -> Vec<Option<String>> {
    let in_field = |(place, field): (&str, Is)| {
        let rival = |(name, metric)| (name, all.with(&[field, metric]));
        let place = format!("In {place}");
        [DELAY, LOAD].map(|own| contrast(&place, rival(own), rival(HOPS), &[Delivery, PathHops]))
    };
    [WIDE, SMALL].into_iter().flat_map(in_field).collect()
}

pub(super) fn table(all: &Selection<'_>) -> Option<Table> {
    let rows = [WIDE, SMALL].into_iter().flat_map(|(place, field)| {
        [HOPS, DELAY, LOAD]
            .map(|(name, metric)| ([place, name].map(str::to_owned), all.with(&[field, metric])))
    });
    let measures = [
        (Delivery, "Delivered ÷ sent"),
        (Delay, "Delay, s"),
        (PathHops, "Hops"),
    ];
    means("Means", ["In", "By"], rows, &measures)
}

pub(super) fn figures(all: &Selection<'_>) -> Vec<Figure> {
    let draw = |(y, name, caption)| {
        let looks = [
            SACA_BY_HOPS,
            styles::of_protocol(Protocol::Saca).1,
            SACA_BY_LOAD,
        ];
        let curves = ([HOPS, DELAY, LOAD].into_iter().zip(looks))
            .map(|((label, metric), style)| Curve::new(label, style, all.with(&[metric])));
        let mut panel = plot::panel("", ("traffic", ""), y, curves);
        for category in &mut panel.categories {
            let is_wide = category == Traffic::Crossing.name();
            (if is_wide { WIDE.0 } else { SMALL.0 }).clone_into(category);
        }
        Figure::new(name, caption, [panel])
    };
    let figures = [
        (
            (Delivery, "delivered ÷ sent"),
            "delivery",
            "Delivery under SACA's three metrics",
        ),
        ((Delay, "end-to-end delay (s)"), "delay", "Delay"),
        ((PathHops, "path length (hops)"), "hops", "Path length"),
    ];
    figures.map(draw).into()
}
