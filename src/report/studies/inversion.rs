//! The analysis: Cordero, Yi and Clausen (2014), section 4; Rezaei and Hemmatyar, section II.D.

use super::jitters::{bounded, compensated, ms, of_jitter, window};
use crate::analysis::trials::Quantity;
use crate::campaign::Point;
use crate::jitter::Jitter;
use crate::report::claim::{Claim, OURS};
use crate::report::figure::{Figure, Panel};
use crate::report::plot::{self, Curve};
use crate::report::sample::Sample;
use crate::report::selection::Selection;
use crate::report::styles::{PLAIN, jitter_name};
use crate::report::terms::{Axis, Is, Measure};
use crate::report::verdict::{Bound, Check, Named};

pub(super) const ABOUT: &str = "Each relay of a flooded route request draws a random wait, its jitter, \
    so a request on a worse path can overtake one on a better path. That is a delay inversion. This \
    study works out its probability for paths of n and m draws, and tries it on real routers.";

const CORDERO: &str = "Cordero et al. 2014, §4";
const REZAEI: &str = "Rezaei and Hemmatyar, §II.D";
const UNIFORM: Jitter = Jitter::Uniform(ms(100));
const WINDOW: Jitter = window(50, 100);
const ADAPTIVE: Jitter = Jitter::Adaptive(ms(100));
const BOUNDED: Jitter = bounded(100, 30);
const COMPENSATED: Jitter = compensated(50);

const INVERSION: &str = "probability of inversion";

const BY_HOPS: &[Is] = &[Is::Quantity(Quantity::Inversion)];
const BY_QUALITY: &[Is] = &[Is::Quantity(Quantity::QualityInversion)];
const COLLISION: &[Is] = &[Is::Quantity(Quantity::Collision)];

fn exact(runs: &Selection<'_>, jitter: Jitter) -> Named {
    let (name, sample) = of_jitter(runs, jitter, Measure::Exact);
    (name, sample.exact())
}

pub(super) fn claims(all: &Selection<'_>) -> Vec<Claim> {
    let race = |n: u32| all.with(BY_HOPS).with(&[Is::Better(n), Is::Worse(n + 1)]);
    let by_length = |n: u32| {
        (
            format!("{n} and {} draws", n + 1),
            exact(&race(n), UNIFORM).1,
        )
    };
    let [uniform, window] = [UNIFORM, WINDOW].map(|j| exact(&race(5), j));
    let at_five = "probability of inversion at 5 and 6 draws";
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
    let races = |keep: fn(u32, u32) -> bool| {
        let draws = |point: &Point| Axis::Better.count(point).zip(Axis::Worse.count(point));
        let windows = all.with(BY_HOPS).with(&[Is::Jitter(WINDOW)]);
        let pairs = Vec::from_iter(windows.points().iter().filter_map(|point| draws(point)));
        (pairs.into_iter().filter(move |&(n, m)| keep(n, m))).map(|(n, m)| {
            let runs = all.with(BY_HOPS).with(&[Is::Better(n), Is::Worse(m)]);
            let name = format!("probability that {m} draws arrive before {n}");
            (
                n < m,
                name,
                [WINDOW, UNIFORM].map(|jitter| exact(&runs, jitter)),
            )
        })
    };
    let agreement = |jitter| {
        let [sampled, formula] = [
            ("trials", Measure::Sampled),
            ("the formula", Measure::Exact),
        ]
        .map(|(name, measure)| {
            let each = (1..=5).map(|n| of_jitter(&race(n), jitter, measure).1);
            (name.to_owned(), Sample::mean(&Vec::from_iter(each)))
        });
        let name = format!("{INVERSION} under {jitter}");
        Check::difference(&name, &sampled, &formula, Bound::Between(-0.02, 0.02))
    };
    let [closest, _] = all.with(BY_QUALITY).ends(Axis::Gap);
    let close = |jitter| of_jitter(&closest, jitter, Measure::Exact);
    vec![
        Claim::new(
            ("one-in-four", "draws"),
            CORDERO,
            "Under uniform jitter, a path of 3 draws overtakes one of 2 in almost one case out of four.",
            [Check::new(
                INVERSION,
                &by_length(2).1,
                Bound::Between(0.2, 0.25),
            )],
        ),
        Claim::new(
            ("trials-agree", "draws"),
            CORDERO,
            "Simulated races agree with the formulas, under uniform and under window jitter.",
            [UNIFORM, WINDOW].map(agreement),
        ),
        Claim::new(
            ("window-steeper", "draws"),
            CORDERO,
            "The shorter of two paths wins more often under window jitter than under uniform jitter.",
            races(|n, m| n != m && m <= 6).map(|(is_longer, name, [window, uniform])| {
                match is_longer {
                    true => Check::less(&name, &window, &uniform),
                    false => Check::more(&name, &window, &uniform),
                }
            }),
        ),
        Claim::new(
            ("window-wider-gaps", "length"),
            CORDERO,
            "Under window jitter, a path with 2 or 3 more draws overtakes in under 1% of cases.",
            races(|n, m| m == n + 2 || m == n + 3)
                .map(|(_, name, [window, _])| Check::new(name, &window.1, Bound::Below(0.01))),
        ),
        Claim::new(
            ("independent-of-jm", "draws"),
            CORDERO,
            "Under uniform jitter, the probability of inversion does not depend on the longest wait.",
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
            ("grows-with-length", "length"),
            CORDERO,
            "Under uniform jitter, the probability of inversion grows with the length of the paths.",
            (1..5).map(|n| Check::more(INVERSION, &by_length(n + 1), &by_length(n))),
        ),
        Claim::new(
            ("window-fivefold", "length"),
            CORDERO,
            "At 5 and 6 draws, window jitter cuts the probability of inversion fivefold, to under 6%.",
            [
                Check::ratio(at_five, &uniform, &window, Bound::Between(4.5, 5.5)),
                Check::new(
                    format!("{at_five} under {WINDOW}"),
                    &window.1,
                    Bound::Below(0.06),
                ),
            ],
        ),
        Claim::new(
            ("window-shorter-paths", "length"),
            CORDERO,
            "On paths of fewer than 5 and 6 draws, window jitter cuts the probability of inversion more than fivefold.",
            (1..5).map(|n| {
                let [window, uniform] = [WINDOW, UNIFORM].map(|j| exact(&race(n), j));
                let name = format!("{INVERSION} at {n} and {} draws", n + 1);
                Check::ratio(&name, &window, &uniform, Bound::Below(1.0 / 5.5))
            }),
        ),
        Claim::new(
            ("first-hop-collisions", "collision"),
            CORDERO,
            "Window jitter makes collisions at the first hop more likely than uniform jitter does.",
            [Check::more(
                "probability of a collision",
                &exact(&collision, WINDOW),
                &exact(&collision, UNIFORM),
            )],
        ),
        Claim::new(
            ("buffers", ""),
            CORDERO,
            "With a least wait of half the longest, window jitter keeps half as many requests again waiting as uniform jitter.",
            [Check::ratio(
                "number of waiting requests",
                &waiting(WINDOW),
                &waiting(UNIFORM),
                Bound::Between(1.45, 1.55),
            )],
        ),
        Claim::new(
            ("bounded-least", "quality"),
            REZAEI,
            "On paths of equal length, bounded jitter causes the fewest inversions, then adaptive jitter, and uniform jitter picks the worse path half the time.",
            [
                Check::less(INVERSION, &bounded, &adaptive),
                Check::less(INVERSION, &adaptive, &blind),
                Check::new(
                    format!("{INVERSION} under {UNIFORM}"),
                    &blind.1.clone().exact(),
                    Bound::Equal(0.5),
                ),
            ],
        ),
        Claim::new(
            ("bounded-close-paths", "quality"),
            REZAEI,
            "Bounded jitter causes the fewest inversions even between paths of nearly the same quality.",
            [ADAPTIVE, UNIFORM].map(|rival| Check::less(INVERSION, &close(BOUNDED), &close(rival))),
        ),
        Claim::new(
            ("compensated-never", "length"),
            OURS,
            "Under hop count and compensated jitter, a longer path never overtakes a shorter one.",
            [Check::never("inversions", &Vec::from_iter(overtakings))],
        ),
    ]
}

pub(super) fn findings(all: &Selection<'_>) -> Vec<Option<String>> {
    let race = all.with(BY_HOPS).with(&[Is::Better(5), Is::Worse(6)]);
    let sentence = || {
        let percent = |jitter| Some(100.0 * exact(&race, jitter).1.estimate()?.mean);
        Some(format!(
            "A path of 6 draws overtakes one of 5 in {:.1}% of floods under uniform jitter, {:.1}% \
             under window jitter and {:.1}% under compensated jitter.",
            percent(UNIFORM)?,
            percent(WINDOW)?,
            percent(COMPENSATED)?
        ))
    };
    vec![sentence()]
}

pub(super) fn figures(all: &Selection<'_>) -> Vec<Figure> {
    let races = all.with(BY_HOPS);
    let jitters = [UNIFORM, WINDOW, COMPENSATED];
    let by_draws = jitters.map(|jitter| {
        let runs = races.with(&[Is::Jitter(jitter)]);
        let curves = (1..=6).map(|n| {
            Curve::new(
                &format!("n = {n}"),
                PLAIN + n as usize,
                runs.with(&[Is::Better(n)]),
            )
        });
        let x = (Axis::Worse, "draws on the second path, m");
        panel(
            &jitter_name(jitter),
            x,
            "chance that the second path wins",
            curves,
        )
    });
    let by_difference = jitters.map(|jitter| {
        let runs = races.with(&[Is::Jitter(jitter)]);
        let curves = (1..=3).map(|extra| {
            let runs = runs.filter(|point| extra_draws(point) == Some(extra));
            Curve::new(&format!("m − n = {extra}"), PLAIN + extra as usize, runs)
        });
        panel(
            &jitter_name(jitter),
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
            jitters.map(|j| Curve::of_jitter(j, runs.with(&[Is::Jitter(j)]))),
        )
    };
    let collisions = all.with(COLLISION);
    let by_airtime = collisions.along(Axis::Airtime).map(|(airtime, runs)| {
        let title = format!("airtime {airtime}");
        let x = (Axis::Neighbors, "neighbours of the source");
        by_jitter(&title, &runs, x, "probability of a collision")
    });
    let one_more = by_jitter(
        "",
        &races.filter(|point| extra_draws(point) == Some(1)),
        (Axis::Better, "draws on the shorter path"),
        INVERSION,
    );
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
            "one-more",
            "How often a path with one more draw arrives first",
            vec![one_more],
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
    curves: impl IntoIterator<Item = Curve<'a>>,
) -> Panel {
    let curves = Vec::from_iter(curves);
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
