//! The analysis: Cordero, Yi and Clausen (2014), section 4; Rezaei and Hemmatyar, section II.D.

use super::OURS;
use super::jitters::of_jitter;
use crate::campaign::Point;
use crate::report::figure::{Figure, Panel};
use crate::report::plot::{self, Curve};
use crate::report::selection::{Selection, setting};
use crate::report::verdict::{Bound, Check, Claim, Named};

const CORDERO: &str = "Cordero et al. 2014, §4";
const REZAEI: &str = "Rezaei and Hemmatyar, §II.D";
const UNIFORM: &str = "uniform:100ms";
const WINDOW: &str = "window:50ms..100ms";
const ADAPTIVE: &str = "adaptive:100ms";
const BOUNDED: &str = "bounded:100ms+30ms";
const COMPENSATED: &str = "compensated:50ms";

const BY_HOPS: &str = "quantity=inversion";
const BY_QUALITY: &str = "quantity=quality-inversion";
const COLLISION: &str = "quantity=collision";

fn exact(runs: &Selection<'_>, jitter: &str) -> Named {
    let (name, sample) = of_jitter(runs, jitter, "exact");
    (name, sample.exact())
}

pub(super) fn claims(all: &Selection<'_>) -> Vec<Claim> {
    let race = |n: u32| all.with(&format!("{BY_HOPS} better={n} worse={}", n + 1));
    let by_length = |n: u32| (format!("({n}, {})", n + 1), exact(&race(n), UNIFORM).1);
    let [uniform, window, compensated] = [UNIFORM, WINDOW, COMPENSATED].map(|j| exact(&race(5), j));
    let at_five = "inversion at (5, 6)";
    let collision = all
        .with(COLLISION)
        .with("airtime=1ms")
        .averaged_over("neighbors");
    let buffer = all.with("quantity=buffer");
    let quality = all.with(BY_QUALITY).averaged_over("gap");
    let [bounded, adaptive, blind] =
        [BOUNDED, ADAPTIVE, UNIFORM].map(|j| of_jitter(&quality, j, "exact"));
    vec![
        Claim::new(
            "independent-of-jm",
            CORDERO,
            "Under uniform jitter, the probability of inversion does not depend on Jm.",
            ["uniform:10ms", "uniform:1s"].map(|other| {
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
                &exact(&buffer, WINDOW),
                &exact(&buffer, UNIFORM),
                Bound::Equal(1.5),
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
            [Check::new(
                format!("{at_five}, {COMPENSATED}"),
                &compensated.1,
                Bound::Equal(0.0),
            )],
        ),
    ]
}

pub(super) fn figures(all: &Selection<'_>) -> Vec<Figure> {
    const INVERSION: &str = "probability of inversion";
    let races = all.with(BY_HOPS);
    let jitters = [UNIFORM, WINDOW, COMPENSATED];
    let by_draws = jitters.map(|jitter| {
        let runs = races.at("jitter", jitter);
        let curves = (1..=6).map(|n| (format!("n = {n}"), runs.at("better", &n.to_string())));
        let x = ("worse", "draws on the second path, m");
        panel(jitter, x, "P(second path arrives first)", curves)
    });
    let by_difference = jitters.map(|jitter| {
        let runs = races.at("jitter", jitter);
        let curves = (1..=3).map(|extra| {
            let runs = runs.filter(|point| extra_draws(point) == Some(extra));
            (format!("m − n = {extra}"), runs)
        });
        panel(
            jitter,
            ("better", "draws on the better path, n"),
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
            jitters.map(|j| (j.to_owned(), runs.at("jitter", j))),
        )
    };
    let collisions = all.with(COLLISION);
    let by_airtime = collisions.values("airtime").into_iter().map(|airtime| {
        let (title, runs) = (
            format!("airtime {airtime}"),
            collisions.at("airtime", airtime),
        );
        let x = ("neighbors", "neighbours of the source");
        by_jitter(&title, &runs, x, "probability of a collision")
    });
    let gap = ("gap", "difference in mean link quality");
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

fn extra_draws(point: &Point) -> Option<i32> {
    let draws = |name| setting(point, name).parse::<i32>().ok();
    Some(draws("worse")? - draws("better")?)
}

/// Sampled points, on lines of the exact values.
fn panel<'a>(
    title: &str,
    x: (&str, &str),
    y_label: &str,
    curves: impl IntoIterator<Item = (String, Selection<'a>)>,
) -> Panel {
    let curves: Vec<_> = (curves.into_iter().enumerate())
        .map(|(style, (label, runs))| Curve { label, style, runs })
        .collect();
    let [mut sampled, exact] =
        ["sampled", "exact"].map(|key| plot::panel(title, x, (key, y_label), curves.clone()));
    for (sampled, exact) in sampled.series.iter_mut().zip(exact.series) {
        sampled.line = exact.line;
    }
    sampled
}
