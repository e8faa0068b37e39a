//! What the studies of jitter share: comparisons between jitters, and figures by node count.

use crate::jitter::Jitter;
use crate::report::figure::{Figure, Panel};
use crate::report::plot::{self, Curve};
use crate::report::sample::Sample;
use crate::report::selection::Selection;
use crate::report::terms::{Axis, Is, Measure};
use crate::report::verdict::{Check, Comparison, Named};
use crate::scenario::values::Radio;
use crate::time::Duration;

pub(super) const fn ms(count: u64) -> Duration {
    Duration::from_millis(count)
}

pub(super) const fn window(min: u64, max: u64) -> Jitter {
    let (min, max) = (ms(min), ms(max));
    Jitter::Window { min, max }
}

pub(super) const fn bounded(scale: u64, spread: u64) -> Jitter {
    let (scale, spread) = (ms(scale), ms(spread));
    Jitter::Bounded { scale, spread }
}

pub(super) const fn compensated(slot: u64) -> Jitter {
    let (slot, spread) = (ms(slot), ms(slot));
    Jitter::Compensated { slot, spread }
}

pub(super) fn of_jitter(selection: &Selection<'_>, jitter: Jitter, measure: Measure) -> Named {
    let sample = selection.with(&[Is::Jitter(jitter)]).sample(measure);
    match jitter {
        Jitter::None => ("no jitter".to_owned(), sample),
        _ => (jitter.to_string(), sample),
    }
}

/// The settings of a jitter as the papers run it: with no replacement of waiting RREQs.
pub(super) fn under<'a>(selection: &Selection<'a>, jitter: Jitter) -> Selection<'a> {
    selection.with(&[Is::Jitter(jitter), Is::Replace(false)])
}

/// The settings in which a jitter replaces waiting RREQs, as compensated jitter always does.
pub(super) fn under_replacing<'a>(selection: &Selection<'a>, jitter: Jitter) -> Selection<'a> {
    selection.with(&[Is::Jitter(jitter), Is::Replace(true)])
}

/// What a statement on delay must add, unless the campaign sets the retry timer itself.
pub(super) fn unequal_timers(all: &Selection<'_>) -> Option<&'static str> {
    (!all.sets("NetTraversalTime")).then_some("The jitters have different retry timers.")
}

/// The measure of collisions. On the papers' radio it counts those that their traces did.
pub(super) fn collisions(all: &Selection<'_>) -> Measure {
    match all.with(&[Is::Radio(Radio::Wavelan)]).points() {
        [] => Measure::Collisions,
        _ => Measure::CollisionsAddressed,
    }
}

/// A measure [`under`] a jitter.
pub(super) fn plain(selection: &Selection<'_>, jitter: Jitter, measure: Measure) -> Named {
    of_jitter(&selection.with(&[Is::Replace(false)]), jitter, measure)
}

/// A measure under a jitter whose better RREQs replace those that wait.
pub(super) fn replacing(selection: &Selection<'_>, jitter: Jitter, measure: Measure) -> Named {
    let (name, sample) = of_jitter(&selection.with(&[Is::Replace(true)]), jitter, measure);
    (format!("{name} that replaces waiting requests"), sample)
}

/// By how much a measure is higher under `jitter` than under `rival`.
pub(super) fn excess(
    runs: &Selection<'_>,
    measure: Measure,
    jitter: Jitter,
    rival: Jitter,
) -> Sample {
    let [own, other] = [jitter, rival].map(|jitter| plain(runs, jitter, measure).1);
    own.minus(&other)
}

/// Compares each of `jitters` with each of `rivals`.
pub(super) fn each_pair(
    selection: &Selection<'_>,
    measure: Measure,
    jitters: &[Jitter],
    compare: Comparison,
    rivals: &[Jitter],
) -> Vec<Check> {
    let of = |jitter| plain(selection, jitter, measure);
    let pairs = jitters
        .iter()
        .flat_map(|&a| rivals.iter().map(move |&b| (a, b)));
    pairs
        .map(|(a, b)| compare(&measure.subject(), &of(a), &of(b)))
        .collect()
}

/// Compares compensated jitter with each of `rivals`, with and without replacement. The like
/// comparison comes first, as the first check is the one that is quoted.
pub(super) fn against_both_forms(
    selection: &Selection<'_>,
    measure: Measure,
    compensated: Jitter,
    compare: Comparison,
    rivals: &[Jitter],
) -> Vec<Check> {
    let ours = of_jitter(selection, compensated, measure);
    let like = |&rival| {
        compare(
            &measure.subject(),
            &ours,
            &replacing(selection, rival, measure),
        )
    };
    let unlike = each_pair(selection, measure, &[compensated], compare, rivals);
    rivals.iter().map(like).chain(unlike).collect()
}

/// How a measure moves from the fewest nodes to the most.
pub(super) fn trend(
    selection: &Selection<'_>,
    measure: Measure,
    jitter: Jitter,
    compare: Comparison,
) -> Check {
    let quantity = format!(
        "{} under {}",
        measure.subject(),
        plain(selection, jitter, measure).0
    );
    most_and_fewest(selection, &quantity, compare, |end| {
        plain(end, jitter, measure).1
    })
}

/// How the [`excess`] of one jitter over another moves from the fewest nodes to the most.
pub(super) fn trend_of_excess(
    selection: &Selection<'_>,
    measure: Measure,
    (jitter, rival): (Jitter, Jitter),
    compare: Comparison,
) -> Check {
    let (name, subject) = (plain(selection, jitter, measure).0, measure.subject());
    let quantity = format!("{subject} that {name} has beyond {rival}");
    most_and_fewest(selection, &quantity, compare, |end| {
        excess(end, measure, jitter, rival)
    })
}

fn most_and_fewest(
    selection: &Selection<'_>,
    quantity: &str,
    compare: Comparison,
    sample: impl Fn(&Selection<'_>) -> Sample,
) -> Check {
    let [fewest, most] = selection.ends(Axis::Nodes).map(|end| sample(&end));
    compare(
        quantity,
        &("the most nodes".to_owned(), most),
        &("the fewest".to_owned(), fewest),
    )
}

/// A measure against the node count, with a curve for each jitter: as the paper has them, and with
/// replacement. Compensated jitter always replaces, so it stands beside those that do, if any are run.
pub(super) fn by_nodes(
    all: &Selection<'_>,
    conditions: &[Is],
    y: (Measure, &str),
    name: &str,
    caption: &str,
) -> Figure {
    let chosen = all.with(conditions);
    let jitters = all.values("jitter").into_iter().flat_map(str::parse);
    let jitters: Vec<Jitter> = jitters.collect();
    let has_like_rivals = !chosen.with(&[Is::Replace(true)]).points().is_empty();
    let panel = |replace: bool, title: &str| -> Panel {
        let is_shown = |jitter: &Jitter| replace || !has_like_rivals || !jitter.is_compensated();
        let shown = jitters
            .iter()
            .enumerate()
            .filter(|(_, jitter)| is_shown(jitter));
        let curves = shown.map(|(style, &jitter)| {
            let runs = chosen.with(&[Is::Jitter(jitter)]);
            Curve {
                label: match jitter.is_compensated() && !replace {
                    true => format!("{jitter}, replacing"),
                    false => jitter.to_string(),
                },
                style,
                runs: match jitter.is_compensated() {
                    true => runs,
                    false => runs.with(&[Is::Replace(replace)]),
                },
            }
        });
        plot::panel(title, (Axis::Nodes.name(), "nodes"), y, curves)
    };
    let panels = match has_like_rivals {
        true => vec![
            panel(false, "The paper's jitters"),
            panel(true, "With replacement of waiting requests"),
        ],
        false => vec![panel(
            false,
            "The paper's jitters, and ours, which alone replaces",
        )],
    };
    Figure::new(name, caption, panels)
}
