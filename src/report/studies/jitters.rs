//! What the studies of jitter share: comparisons between jitters, and figures by node count.

use crate::report::figure::{Figure, Panel};
use crate::report::plot::{self, Curve};
use crate::report::selection::Selection;
use crate::report::verdict::{Bound, Check, Named};

pub(super) fn of_jitter(selection: &Selection<'_>, jitter: &str, measure: &str) -> Named {
    let sample = selection.at("jitter", jitter).sample(measure);
    (jitter.to_owned(), sample)
}

pub(super) type Comparison = fn(&str, &Named, &Named) -> Check;

/// Compares each of `jitters` with each of `rivals`, with no replacement of waiting RREQs.
pub(super) fn each_pair(
    selection: &Selection<'_>,
    measure: &str,
    jitters: &[&str],
    compare: Comparison,
    rivals: &[&str],
) -> Vec<Check> {
    let of = |jitter| of_jitter(&selection.with("replace=false"), jitter, measure);
    let pairs = jitters
        .iter()
        .flat_map(|a| rivals.iter().map(move |b| (a, b)));
    pairs
        .map(|(a, b)| compare(measure, &of(a), &of(b)))
        .collect()
}

/// Compares compensated jitter with each of `rivals`, with and without replacement.
pub(super) fn against_both_forms(
    selection: &Selection<'_>,
    measure: &str,
    compensated: &str,
    compare: Comparison,
    rivals: &[&str],
) -> Vec<Check> {
    let mut checks = each_pair(selection, measure, &[compensated], compare, rivals);
    let ours = of_jitter(selection, compensated, measure);
    checks.extend(rivals.iter().map(|rival| {
        let (name, sample) = of_jitter(&selection.with("replace=true"), rival, measure);
        compare(measure, &ours, &(format!("{name} replacing"), sample))
    }));
    checks
}

/// How a measure moves from the fewest nodes to the most.
pub(super) fn trend(
    selection: &Selection<'_>,
    measure: &str,
    jitter: &str,
    compare: Comparison,
) -> Check {
    let [fewest, most] = selection.with("replace=false").fewest_and_most_nodes();
    let named = |name: &str, end| (name.to_owned(), of_jitter(end, jitter, measure).1);
    let (most, fewest) = (named("most nodes", &most), named("fewest", &fewest));
    compare(&format!("{measure} under {jitter}"), &most, &fewest)
}

/// A measure against the node count, with a curve for each jitter: as the paper has them, and with
/// replacement. Compensated jitter always replaces, and stands in both panels.
pub(super) fn by_nodes(
    all: &Selection<'_>,
    conditions: &str,
    (measure, y_label): (&str, &str),
    name: &str,
    caption: &str,
) -> Figure {
    let panel = |replace, title: &str| -> Panel {
        let curves = (all.values("jitter").into_iter().enumerate()).map(|(style, jitter)| {
            let runs = all.with(conditions).at("jitter", jitter);
            let is_ours = jitter.starts_with("compensated");
            Curve {
                label: match is_ours && replace == "false" {
                    true => format!("{jitter}, replacing"),
                    false => jitter.to_owned(),
                },
                style,
                runs: if is_ours {
                    runs
                } else {
                    runs.at("replace", replace)
                },
            }
        });
        plot::panel(title, ("nodes", "nodes"), (measure, y_label), curves)
    };
    let mut panels = vec![panel("false", "A waiting RREQ stays, as in the paper")];
    if !all
        .with(conditions)
        .with("replace=true")
        .points()
        .is_empty()
    {
        panels.push(panel("true", "A better RREQ replaces a waiting one"));
    }
    Figure::new(name, caption, panels)
}

/// That two jitters differ little.
pub(super) fn similar(measure: &str, first: &Named, second: &Named) -> Check {
    Check::ratio(measure, first, second, Bound::SIMILAR)
}
