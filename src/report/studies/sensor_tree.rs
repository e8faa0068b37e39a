//! The part of the `sensors` study on the collection tree, among hundreds of sensors.

use crate::report::claim::{Claim, OURS};
use crate::report::figure::{Figure, number};
use crate::report::plot::{self, Curve};
use crate::report::sample::Sample;
use crate::report::selection::Selection;
use crate::report::styles::{PLAIN, TUNED_LOADNG};
use crate::report::terms::Measure::{ControlPackets, Delivery, Frames, Sent};
use crate::report::terms::{Axis, Is};
use crate::report::verdict::{Bound, Check};
use crate::time::Duration;

const SENSORS: u32 = 300;
const FIELD: Is = Is::Flows(SENSORS);
const LARGE_FIELD: Is = Is::Flows(1000);
const MINUTE: Is = Is::Duration(Duration::from_secs(60));
const TEN_MINUTES: Is = Is::Duration(Duration::from_secs(600));

/// The settings of the smaller field, in which the jitters are compared.
pub(super) fn without_tree<'a>(all: &Selection<'a>) -> Selection<'a> {
    all.with(&[Is::Not(&FIELD), Is::Not(&LARGE_FIELD)])
}

/// One load, with the tree and without it.
fn load<'a>(all: &Selection<'a>, conditions: [Is; 2], is_burst: bool) -> [Selection<'a>; 2] {
    let runs = all.with_if_run(&conditions).within_scale(|point| {
        (point.settings.flags()).is_some_and(|flags| flags.start.0.is_some() == is_burst)
    });
    [true, false].map(|tree| runs.with_if_run(&[Is::Tree(tree)]))
}

/// Each load by its name, with its number of sensors.
pub(super) fn loads<'a>(all: &Selection<'a>) -> [(&'static str, u32, [Selection<'a>; 2]); 4] {
    [
        (
            "the first minute",
            SENSORS,
            load(all, [FIELD, MINUTE], false),
        ),
        (
            "ten minutes",
            SENSORS,
            load(all, [FIELD, TEN_MINUTES], false),
        ),
        ("one burst", SENSORS, load(all, [FIELD, MINUTE], true)),
        (
            "the first minute",
            1000,
            load(all, [LARGE_FIELD, MINUTE], false),
        ),
    ]
}

fn control_for_each(runs: &Selection<'_>, sensors: u32) -> Sample {
    (runs.sample(ControlPackets)).map(|count| count / f64::from(sensors))
}

pub(super) fn claims(all: &Selection<'_>) -> Vec<Claim> {
    let [
        [first, _],
        [ten, plain_ten],
        [burst, plain_burst],
        [large, _],
    ] = loads(all).map(|one| one.2);
    let delivers = |over: &str, runs: &Selection<'_>, least| {
        let quantity = format!("{} {over}", Delivery.subject());
        Check::new(quantity, &runs.sample(Delivery), Bound::Above(least))
    };
    let sides = |measure, tree: &Selection<'_>, plain: &Selection<'_>| {
        [("the tree", tree), ("no tree", plain)]
            .map(|(name, runs)| (name.to_owned(), runs.sample(measure)))
    };
    let [frames, plain_frames] = sides(Frames, &ten, &plain_ten);
    let gain = burst.sample(Delivery).minus(&plain_burst.sample(Delivery));
    let claims = [
        Claim::new(
            ("tree-delivers", "tree-delivery"),
            OURS,
            "With a collection tree, 300 sensors deliver at least 98% of their reports in the first minute, and 99.5% over ten.",
            [
                delivers("in the first minute", &first, 0.98),
                delivers("over ten minutes", &ten, 0.995),
            ],
        ),
        Claim::new(
            ("tree-is-cheap", "tree-frames"),
            OURS,
            "Over ten minutes, the tree takes at most 12 control packets for each sensor, and fewer frames than floods do.",
            [
                Check::new(
                    "The number of control packets for each sensor".to_owned(),
                    &control_for_each(&ten, SENSORS),
                    Bound::Below(12.0),
                ),
                Check::less(&Frames.subject(), &frames, &plain_frames),
            ],
        ),
        Claim::new(
            ("tree-burst", "tree-delivery"),
            OURS,
            "When all 300 sensors report in the same instant, they deliver no less with the tree than without it.",
            [Check::new(
                "What the tree adds to the delivery ratio".to_owned(),
                &gain,
                Bound::Above(0.0),
            )],
        ),
        Claim::new(
            ("tree-scales", "tree-delivery"),
            OURS,
            "With the tree, 1,000 sensors deliver at least 97% of their reports in the first minute.",
            [delivers("among 1,000 sensors", &large, 0.97)],
        ),
    ];
    claims.map(Claim::predicted).into()
}

/// What some runs deliver, and what that costs each sensor and each report.
fn outcome(runs: &Selection<'_>, sensors: u32) -> Option<String> {
    let delivered = 100.0 * runs.sample(Delivery).estimate()?.mean;
    let control = control_for_each(runs, sensors).estimate()?.mean;
    let frames = runs.sample(Frames).over(&runs.sample(Sent))?.value;
    let [control, frames] = [control, frames].map(|count| number(count.round()));
    Some(format!(
        "{delivered:.1}%, for {control} control packets a sensor and {frames} frames a report"
    ))
}

pub(super) fn findings(all: &Selection<'_>) -> [Option<String>; 4] {
    loads(all).map(|(over, sensors, [tree, plain])| {
        let plain =
            outcome(&plain, sensors).map(|plain| format!(" Without it they deliver {plain}."));
        Some(format!(
            "Over {over}, {sensors} sensors with a tree deliver {}.{}",
            outcome(&tree, sensors)?,
            plain.unwrap_or_default()
        ))
    })
}

pub(super) fn figures(all: &Selection<'_>) -> [Figure; 2] {
    let [_, (.., [tree, plain]), ..] = loads(all);
    let curves = || {
        [
            Curve::new("tuned LOADng with a tree", PLAIN + 1, tree.clone()),
            Curve::new("tuned LOADng", TUNED_LOADNG, plain.clone()),
        ]
    };
    let draw = |(y, name, caption)| {
        let panel = plot::panel("Ten minutes", (Axis::Nodes.name(), "nodes"), y, curves());
        Figure::new(name, caption, [panel])
    };
    #[rustfmt::skip]
    let figures = [
        ((Delivery, "delivered ÷ sent"), "tree-delivery", "Delivery among 300 sensors"),
        ((Frames, "frames sent per run"), "tree-frames", "Frames among 300 sensors"),
    ];
    figures.map(draw)
}
