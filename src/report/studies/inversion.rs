//! The analysis: Cordero, Yi and Clausen (2014), section 4; Rezaei and Hemmatyar, section II.D.

use super::OURS;
use super::jitters::{bounded, compensated, ms, of_jitter, window};
use crate::analysis::trials::Quantity;
use crate::campaign::Point;
use crate::jitter::Jitter;
use crate::report::figure::{Figure, Panel};
use crate::report::plot::{self, Curve};
use crate::report::selection::Selection;
use crate::report::terms::{Axis, Is, Measure};
use crate::report::verdict::{Bound, Check, Claim, Named};

const CORDERO: &str = "Cordero et al. 2014, §4";
const REZAEI: &str = "Rezaei and Hemmatyar, §II.D";
const UNIFORM: Jitter = Jitter::Uniform(ms(100));
const WINDOW: Jitter = window(50, 100);
const ADAPTIVE: Jitter = Jitter::Adaptive(ms(100));
const BOUNDED: Jitter = bounded(100, 30);
const COMPENSATED: Jitter = compensated(50);

const BY_HOPS: &[Is] = &[Is::Quantity(Quantity::Inversion)];
const BY_QUALITY: &[Is] = &[Is::Quantity(Quantity::QualityInversion)];
const COLLISION: &[Is] = &[Is::Quantity(Quantity::Collision)];

fn exact(runs: &Selection<'_>, jitter: Jitter) -> Named {
    let (name, sample) = of_jitter(runs, jitter, Measure::Exact);
    (name, sample.exact())
}

pub(super) fn claims(all: &Selection<'_>) -> Vec<Claim> {
    let race = |n: u32| all.with(BY_HOPS).with(&[Is::Better(n), Is::Worse(n + 1)]);
    let by_length = |n: u32| (format!("({n}, {})", n + 1), exact(&race(n), UNIFORM).1);
    let [uniform, window] = [UNIFORM, WINDOW].map(|j| exact(&race(5), j));
    let at_five = "inversion at (5, 6)";
    let collision =
        (all.with(COLLISION).with(&[Is::Airtime(ms(1))])).averaged_over(Axis::Neighbors);
    let buffer = all.with(&[Is::Quantity(Quantity::Buffer)]);
    let waiting = |jitter| of_jitter(&buffer, jitter, Measure::Sampled);
    let quality = all.with(BY_QUALITY).averaged_over(Axis::Gap);
    let [bounded, adaptive, blind] =
        [BOUNDED, ADAPTIVE, UNIFORM].map(|j| of_jitter(&quality, j, Measure::Exact));
    let unequal = (all.with(BY_HOPS).with(&[Is::Jitter(COMPENSATED)]))
        .filter(|point| extra_draws(point) > Some(0));
    let overtakings = unequal.points().iter().map(|&point| {
        let share = Selection::of([point]).sample(Measure::Sampled);
        (share, Axis::Samples.count(point).unwrap_or_default())
    });
    vec![
        Claim::new(
            "independent-of-jm",
            CORDERO,
            "Under uniform jitter, the probability of inversion does not depend on Jm.",
            [10, 1000].map(|jm| Jitter::Uniform(ms(jm))).map(|other| {
                Check::ratio(
                    at_five,
                    &exact(&race(5), other),
                    &uniform,
                    Bound::Equal(1.0),
                )
            }),
        ),
        Claim::new(
            "grows-with-length",
            CORDERO,
            "It grows with the length of the paths.",
            (1..5).map(|n| Check::more("inversion", &by_length(n + 1), &by_length(n))),
        ),
        Claim::new(
            "window-fivefold",
            CORDERO,
            "At 5 and 6 draws, window jitter cuts it fivefold, to under 6%.",
            [
                Check::ratio(at_five, &uniform, &window, Bound::Between(4.5, 5.5)),
                Check::new(
                    format!("{at_five}, {WINDOW}"),
                    &window.1,
                    Bound::Below(0.06),
                ),
            ],
        ),
        Claim::new(
            "window-shorter-paths",
            CORDERO,
            "On shorter paths the cut is more than fivefold.",
            (1..5).map(|n| {
                let [window, uniform] = [WINDOW, UNIFORM].map(|j| exact(&race(n), j));
                let name = format!("inversion at ({n}, {})", n + 1);
                Check::ratio(&name, &window, &uniform, Bound::Below(1.0 / 5.5))
            }),
        ),
        Claim::new(
            "first-hop-collisions",
            CORDERO,
            "Window jitter makes collisions at the first hop more likely.",
            [Check::more(
                "probability",
                &exact(&collision, WINDOW),
                &exact(&collision, UNIFORM),
            )],
        ),
        Claim::new(
            "buffers",
            CORDERO,
            "Window jitter fills buffers by a further fraction α, here a half.",
            [Check::ratio(
                "waiting RREQs",
                &waiting(WINDOW),
                &waiting(UNIFORM),
                Bound::Between(1.45, 1.55),
            )],
        ),
        Claim::new(
            "bounded-least",
            REZAEI,
            "On paths of equal length, bounded jitter inverts least, then adaptive, then uniform at 0.5.",
            [
                Check::less("inversion", &bounded, &adaptive),
                Check::less("inversion", &adaptive, &blind),
                Check::new(
                    format!("inversion, {UNIFORM}"),
                    &blind.1.clone().exact(),
                    Bound::Equal(0.5),
                ),
            ],
        ),
        Claim::new(
            "compensated-never",
            OURS,
            "Under hop count and compensated jitter, a longer path never overtakes.",
            [Check::never(
                format!("inversions, {COMPENSATED}"),
                &Vec::from_iter(overtakings),
            )],
        ),
    ]
}

pub(super) fn figures(all: &Selection<'_>) -> Vec<Figure> {
    const INVERSION: &str = "probability of inversion";
    let races = all.with(BY_HOPS);
    let jitters = [UNIFORM, WINDOW, COMPENSATED];
    let by_draws = jitters.map(|jitter| {
        let runs = races.with(&[Is::Jitter(jitter)]);
        let curves = (1..=6).map(|n| (format!("n = {n}"), runs.with(&[Is::Better(n)])));
        let x = (Axis::Worse, "draws on the second path, m");
        panel(
            &jitter.to_string(),
            x,
            "P(second path arrives first)",
            curves,
        )
    });
    let by_difference = jitters.map(|jitter| {
        let runs = races.with(&[Is::Jitter(jitter)]);
        let curves = (1..=3).map(|extra| {
            let runs = runs.filter(|point| extra_draws(point) == Some(extra));
            (format!("m − n = {extra}"), runs)
        });
        panel(
            &jitter.to_string(),
            (Axis::Better, "draws on the better path, n"),
            INVERSION,
            curves,
        )
    });
    let by_jitter = |title: &str, runs: &Selection<'_>, x, y_label| {
        let jitters = [UNIFORM, WINDOW, COMPENSATED, ADAPTIVE, BOUNDED];
        panel(
            title,
            x,
            y_label,
            jitters.map(|j| (j.to_string(), runs.with(&[Is::Jitter(j)]))),
        )
    };
    let collisions = all.with(COLLISION);
    let by_airtime = collisions.along(Axis::Airtime).map(|(airtime, runs)| {
        let title = format!("airtime {airtime}");
        let x = (Axis::Neighbors, "neighbours of the source");
        by_jitter(&title, &runs, x, "probability of a collision")
    });
    let gap = (Axis::Gap, "difference in mean link quality");
    let by_quality = by_jitter(
        "random link qualities",
        &all.with(BY_QUALITY),
        gap,
        INVERSION,
    );
    let figure = |name, what: &str, panels: Vec<_>| {
        Figure::new(
            name,
            &format!("{what}. Lines are exact, and points are sampled"),
            panels,
        )
    };
    vec![
        figure(
            "draws",
            "A race between paths of n and m draws (Cordero's figures 3 and 5)",
            by_draws.into(),
        ),
        figure(
            "length",
            "Inversion as paths lengthen (Cordero's figures 4 and 6)",
            by_difference.into(),
        ),
        figure(
            "collision",
            "Collisions at the first hop (Cordero's figure 8)",
            by_airtime.collect(),
        ),
        figure(
            "quality",
            "Inversion between paths of equal length (Rezaei's figure 2). The better path is the \
             one of higher mean quality. Compensated jitter follows the sum of 1 ÷ quality \
             instead, so most of its inversions here are cheaper paths",
            vec![by_quality],
        ),
    ]
}

/// How many more draws the second path has than the first, unless it has fewer.
fn extra_draws(point: &Point) -> Option<u32> {
    (Axis::Worse.count(point)?).checked_sub(Axis::Better.count(point)?)
}

/// Sampled points, on lines of the exact values.
fn panel<'a>(
    title: &str,
    (axis, x_label): (Axis, &str),
    y_label: &str,
    curves: impl IntoIterator<Item = (String, Selection<'a>)>,
) -> Panel {
    let curves: Vec<_> = (curves.into_iter().enumerate())
        .map(|(style, (label, runs))| Curve { label, style, runs })
        .collect();
    let [mut sampled, exact] = [Measure::Sampled, Measure::Exact].map(|key| {
        plot::panel(
            title,
            (axis.name(), x_label),
            (key, y_label),
            curves.clone(),
        )
    });
    for (sampled, exact) in sampled.series.iter_mut().zip(exact.series) {
        sampled.line = exact.line;
    }
    sampled
}
