//! What the studies of jitter share: comparisons between jitters, and figures by node count.

use crate::jitter::Jitter;
use crate::report::case::Case;
use crate::report::figure::Figure;
use crate::report::plot::{self, Curve};
use crate::report::sample::Sample;
use crate::report::selection::Selection;
use crate::report::terms::{Axis, Is, Measure};
use crate::report::verdict::{Check, Comparison, Named};
use crate::scenario::values::Radio;
use crate::time::Duration;
use std::collections::HashSet;

pub(in crate::report) const fn ms(count: u64) -> Duration {
    Duration::from_millis(count)
}

pub(in crate::report) const fn window(min: u64, max: u64) -> Jitter {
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

/// A measure against the node count, with a panel for each rate of broadcasts: first for the jitters
/// as the papers have them, and then with replacement. Compensated jitter always replaces, so it is
/// drawn only beside rivals that do.
pub(super) fn by_nodes(
    all: &Selection<'_>,
    conditions: &[Is],
    y: (Measure, &str),
    name: &str,
    caption: &str,
) -> Figure {
    let chosen = all.with(conditions);
    let mut jitters = Vec::from_iter(all.points().iter().filter_map(|one| one.settings.jitter()));
    let mut seen = HashSet::new();
    jitters.retain(|&jitter| seen.insert(jitter));
    let panel = |replace: bool, rate: Case| {
        let runs = chosen.in_case(rate);
        let rivals = runs.with(&[Is::Replace(replace)]);
        let curve = |&jitter: &Jitter| {
            let among = if jitter.is_compensated() {
                &runs
            } else {
                &rivals
            };
            (replace || !jitter.is_compensated())
                .then(|| Curve::of_jitter(jitter, among.with(&[Is::Jitter(jitter)])))
        };
        let title = match (replace, rate.rate) {
            (false, None) => "the paper's jitters".to_owned(),
            (false, Some(_)) => rate.to_string(),
            (true, None) => "all replace waiting requests".to_owned(),
            (true, Some(_)) => format!("{rate}; all replace waiting requests"),
        };
        let curves = jitters.iter().filter_map(curve);
        (!replace || !rivals.points().is_empty())
            .then(|| plot::panel(&title, (Axis::Nodes.name(), "nodes"), y, curves))
    };
    let panels = [false, true].into_iter().flat_map(|replace| {
        let rates = chosen.rates().into_iter();
        rates.filter_map(move |rate| panel(replace, rate))
    });
    Figure::new(name, caption, panels)
}
