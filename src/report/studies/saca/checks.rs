//! The kinds of check that the claims on SACA, and their causes, are made of.

use super::{CBR, Choice, EXPOO, PARETO, SACA};
use crate::report::selection::Selection;
use crate::report::terms::Axis;
use crate::report::terms::Measure::{self, Delivery};
use crate::report::verdict::{Bound, Check, Comparison, Named};

pub(super) fn of(runs: &Selection<'_>, (name, conditions): Choice, measure: Measure) -> Named {
    (name.to_owned(), runs.with(conditions).sample(measure))
}

/// The paper speaks of every experiment, so each kind of traffic and each pause is a check.
pub(super) fn each(
    all: &Selection<'_>,
    traffic: &[Choice],
    measure: Measure,
    rivals: [Choice; 2],
    check: impl Fn(&str, &Named, &Named) -> Check,
) -> Vec<Check> {
    let mut checks = Vec::new();
    for (traffic, conditions) in traffic {
        for (pause, runs) in all.along(Axis::Pause) {
            let name = format!(
                "{} under {traffic} and pauses of {pause}",
                measure.subject()
            );
            let [first, second] = rivals.map(|who| of(&runs.with(conditions), who, measure));
            checks.push(check(&name, &first, &second));
        }
    }
    checks
}

pub(super) fn level(
    all: &Selection<'_>,
    traffic: &[Choice],
    measure: Measure,
    who: Choice,
    bound: Bound,
) -> Vec<Check> {
    each(all, traffic, measure, [who; 2], |name, own, _| {
        Check::new(format!("{name}, with {},", own.0), &own.1, bound)
    })
}

/// That SACA's mean ÷ `rival`'s is within `bound`.
pub(super) fn ratio(
    all: &Selection<'_>,
    traffic: &[Choice],
    measure: Measure,
    rival: Choice,
    bound: Bound,
) -> Vec<Check> {
    each(all, traffic, measure, [SACA, rival], |name, a, b| {
        Check::ratio(name, a, b, bound)
    })
}

/// How a protocol's measure at the shortest pause compares with that at the longest.
pub(super) fn by_pause(
    all: &Selection<'_>,
    who: Choice,
    measure: Measure,
    compare: Comparison,
) -> [Check; 3] {
    [CBR, EXPOO, PARETO].map(|(traffic, conditions)| {
        let ends = all.with(conditions).ends(Axis::Pause);
        let [short, long] = ends.map(|end| of(&end, who, measure).1);
        compare(
            &format!("{} of {} under {traffic}", measure.subject(), who.0),
            &("the shortest pause".to_owned(), short),
            &("the longest".to_owned(), long),
        )
    })
}

/// How what a protocol delivers of each kind of bursts compares with what it does of CBR traffic.
pub(super) fn by_traffic(all: &Selection<'_>, who: Choice, compare: Comparison) -> Vec<Check> {
    let at_pause = |(pause, runs): (&str, Selection<'_>)| {
        let name = format!("{} of {} at pauses of {pause}", Delivery.subject(), who.0);
        let delivery = |traffic| of(&runs.with(who.1), traffic, Delivery);
        [EXPOO, PARETO].map(|bursts| compare(&name, &delivery(bursts), &delivery(CBR)))
    };
    all.along(Axis::Pause).flat_map(at_pause).collect()
}
