//! What a study found, in a few sentences and in a table of means.

use crate::report::Table;
use crate::report::case::Case;
use crate::report::claim::listed;
use crate::report::figure::spell;
use crate::report::sample::Basis;
use crate::report::selection::Selection;
use crate::report::terms::{Axis, Is, JAMMED, Measure};
use crate::report::verdict::{Check, FEWEST_RUNS};
use crate::scenario::values::Traffic;
use crate::time::Duration;
use std::collections::BTreeSet;

/// How long the papers' runs on jitter last. Our predictions on floods are for that load too.
const FULL_LENGTH: Duration = Duration::from_secs(100);

pub(super) fn lasts_in_full(all: &Selection<'_>) -> bool {
    !all.with(&[Is::Duration(FULL_LENGTH)]).points().is_empty()
}

/// What the findings of runs that are shorter than that must add.
pub(super) fn shortness(all: &Selection<'_>) -> Option<String> {
    let durations = (all.points().iter()).map(|point| Some(point.settings.flags()?.duration));
    let [Some(duration)] = Vec::from_iter(BTreeSet::from_iter(durations))[..] else {
        return None;
    };
    let [own, full] = [duration, FULL_LENGTH].map(|time| time.as_secs_f64());
    (own < full).then(|| {
        format!("These runs last only {own} s, so their results can differ from those of {full} s.")
    })
}

/// The checks of each node count and rate of broadcasts in `runs`, which are judged by themselves.
pub(super) fn in_each_case<'a, I: IntoIterator<Item = Check>>(
    runs: &Selection<'a>,
    checks: impl Fn(Case, &Selection<'a>) -> I,
) -> Vec<Check> {
    let cases = runs.cases().into_iter();
    cases
        .flat_map(|case| checks(case, &runs.in_case(case)))
        .collect()
}

/// Some settings, under the name that a sentence gives them.
pub(super) type Rival<'a> = (&'a str, Selection<'a>);

/// A sentence on how `first` compares with `second`, if enough runs have measured both.
pub(super) fn contrast(
    place: &str,
    (name, first): Rival<'_>,
    (rival, second): Rival<'_>,
    measures: &[Measure],
) -> Option<String> {
    let (mut changes, mut unclear) = (Vec::new(), Vec::new());
    for &measure in measures {
        let ratio = first.sample(measure).over(&second.sample(measure));
        let Some(ratio) = ratio.filter(|ratio| ratio.samples >= FEWEST_RUNS) else {
            continue;
        };
        let (noun, percent) = (measure.noun(), 100.0 * (ratio.value - 1.0).abs());
        let ([less, more], digits) = (measure.directions(), usize::from(percent < 1.0));
        match ratio.interval {
            Some((_, high)) if high < 1.0 => {
                changes.push(format!("{percent:.digits$}% {less} {noun}"))
            }
            Some((low, _)) if low > 1.0 => {
                changes.push(format!("{percent:.digits$}% {more} {noun}"))
            }
            _ => unclear.push(noun),
        }
    }
    if !unclear.is_empty() {
        changes.push(format!("no clear change in {}", unclear.join(" or ")));
    }
    let basis = Basis::of(first.points().iter().chain(second.points()).copied());
    let part = match basis.is_whole() {
        true => String::new(),
        false => format!(
            " ({} of {} runs are finished)",
            basis.done(),
            basis.planned()
        ),
    };
    let changes = (!changes.is_empty()).then(|| listed(&changes))?;
    let deliveries = deliveries(&first, &second).unwrap_or_default();
    Some(format!(
        "{place}, {name} gives {changes}, compared with {rival}{part}.{deliveries}"
    ))
}

/// What each delivers. A saving means little without that, as lost packets cost less.
fn deliveries(first: &Selection<'_>, second: &Selection<'_>) -> Option<String> {
    let [own, other] = [first, second].map(|runs| runs.sample(Measure::Delivery));
    let shares = [own.mean_beside(&other)?, other.mean_beside(&own)?];
    let floods = first.with(&[Is::Traffic(Traffic::Discovery)]);
    let jam = match shares.map(|share| share < JAMMED && !floods.points().is_empty()) {
        [true, true] => ", so both are jammed",
        [true, false] => ", so the first is jammed",
        [false, true] => ", so the second is jammed",
        [false, false] => "",
    };
    let [own, other] = shares.map(|share| 100.0 * share);
    Some(format!(
        " The first delivers {own:.1}% of the packets and the second {other:.1}%{jam}."
    ))
}

/// The settings with the most nodes, and the words that open a sentence on them.
pub(super) fn densest<'a>(runs: &Selection<'a>) -> (String, Selection<'a>) {
    let nodes = |point: &&_| Axis::Nodes.count(point);
    let most = runs.points().iter().filter_map(nodes).max();
    let place = format!("Among {} nodes", most.unwrap_or_default());
    (place, runs.filter(|point| Axis::Nodes.count(point) == most))
}

/// A row of means for each of `rows` that is one setting of the campaign.
pub(super) fn means<'a, const LABELS: usize>(
    title: &str,
    labels: [&str; LABELS],
    rows: impl IntoIterator<Item = ([String; LABELS], Selection<'a>)>,
    measures: &[(Measure, &str)],
) -> Option<Table> {
    let row = |(labels, runs): ([String; LABELS], Selection<'_>)| {
        let [point] = runs.points() else {
            return None;
        };
        let done = point.runs.len();
        let count = match point.planned() {
            planned if planned == done => done.to_string(),
            planned => format!("{done} of {planned}"),
        };
        let cells = measures.iter().map(|(measure, _)| {
            let is_jammed = *measure == Measure::Delivery && Basis::of([*point]).has_jam();
            let jam = if is_jammed { ", jammed" } else { "" };
            let mean = point.mean(*measure);
            mean.map_or(String::new(), |mean| {
                spell(mean) + &mean.count_unless(done) + jam
            })
        });
        Some(labels.into_iter().chain([count]).chain(cells).collect())
    };
    let names = labels.into_iter().chain(["Runs"]);
    let header = names.chain(measures.iter().map(|(_, name)| *name));
    let rows = Vec::from_iter(rows.into_iter().filter_map(row));
    (!rows.is_empty()).then(|| Table {
        title: title.to_owned(),
        header: header.map(str::to_owned).collect(),
        rows,
    })
}
