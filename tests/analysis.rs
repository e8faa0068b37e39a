//! The analysis against exact integer arithmetic, and against draws of the real jitter code.

use jitroute::analysis::{
    Obstacle, PathDelay, Requirements, buffer_occupancy, first_hop_collision, inversion,
};
use jitroute::jitter::{Draw, Hop, Jitter};
use jitroute::metric::LinkCost;
use jitroute::random::{Pcg, stream};
use jitroute::time::Duration;
use num_bigint::BigInt;
use proptest::prelude::*;
use std::collections::BTreeMap;

/// A thousand times tighter than the promise.
const TOLERANCE: f64 = 1e-12;
const GOOD: [f64; 6] = [0.9, 0.8, 0.95, 0.7, 0.85, 0.9];
const POOR: [f64; 6] = [0.6, 0.8, 0.7, 0.75, 0.5, 0.9];
const EVERY_KIND: [&str; 8] = [
    "none",
    "fixed:10ms",
    "uniform:100ms",
    "window:50ms..100ms",
    "adaptive:100ms",
    "bounded:100ms+70ms",
    "compensated:50ms",
    "compensated:50ms+20ms",
];

fn jitter(spelling: &str) -> Jitter {
    spelling.parse().unwrap()
}

fn path(spelling: &str, qualities: &[f64]) -> PathDelay {
    PathDelay::from_jitter(jitter(spelling), qualities).unwrap()
}

/// Draws of `widths` nanoseconds, the first of them starting at `start`.
fn shifted(start: u64, widths: &[u64]) -> PathDelay {
    let starts = std::iter::once(start).chain(std::iter::repeat(0));
    let intervals: Vec<_> = (widths.iter().zip(starts))
        .map(|(width, start)| Duration::from_nanos(start)..=Duration::from_nanos(start + width))
        .collect();
    PathDelay::from_intervals(&intervals).unwrap()
}

/// The papers' alternating sum in integers: the distribution function of a sum of U[0, width] at
/// `x`, or with `derivative` 1 its density times the greatest width.
fn exact(widths: &[u64], x: u64, derivative: u32) -> f64 {
    let mut corners = BTreeMap::from([(0, BigInt::from(1))]);
    for width in widths {
        for (corner, count) in corners.clone() {
            if corner + width < x {
                *corners.entry(corner + width).or_default() -= count;
            }
        }
    }
    let power = widths.len() as u32 - derivative;
    let terms = corners.iter();
    let sum: BigInt = (terms.map(|(at, count)| count * BigInt::from(x - at).pow(power))).sum();
    let factors = widths.iter().copied().chain(1..=power.into());
    let divisor: BigInt = factors.map(BigInt::from).product();
    let unit = widths.iter().max().unwrap().pow(derivative);
    i128::try_from(((sum * unit) << 100) / divisor).unwrap() as f64 / 2_f64.powi(100)
}

/// Checks the race in which `worse` starts late enough to leave the sum of all draws `x` to reach.
fn assert_race_is_exact(better: &[u64], worse: &[u64], x: u64) {
    let reach: u64 = better.iter().sum();
    let computed = inversion(
        &shifted(x.saturating_sub(reach), better),
        &shifted(reach.saturating_sub(x), worse),
    );
    let expected = exact(&[better, worse].concat(), x, 0);
    assert!((0.0..=1.0).contains(&computed));
    assert!(
        (computed - expected).abs() < TOLERANCE,
        "{computed} is not {expected} at {x} for {better:?} and {worse:?}"
    );
}

#[test]
fn reference_values_hold() {
    let hops = [1.0; 101];
    for (spelling, better, worse, expected) in [
        ("uniform:100ms", &hops[..1], &hops[..2], 1.0 / 6.0),
        ("uniform:100ms", &hops[..2], &hops[..3], 0.225),
        ("uniform:1ns", &hops[..5], &hops[..6], 0.303037217412),
        ("uniform:100h", &hops[..5], &hops[..6], 0.303037217412),
        ("window:1s..2s", &hops[..5], &hops[..6], 0.0590769300144),
        ("window:1s..2s", &hops[..100], &hops[..], 0.357090412106),
        ("uniform:100ms", &GOOD, &POOR, 0.5),
        ("adaptive:100ms", &GOOD, &POOR, 0.297615520304),
        ("adaptive:1ns", &GOOD, &POOR, 0.297615520304),
        ("bounded:100ms+30ms", &GOOD, &POOR, 0.0018554564201),
        ("compensated:50ms", &hops[..5], &hops[..6], 0.0),
        ("compensated:50ms", &hops[..5], &hops[..5], 0.5),
        ("compensated:50ms", &[1.0], &[0.8], 0.28125),
        ("uniform:100ms", &[], &hops[..1], 0.0),
        ("uniform:100ms", &hops[..1], &[], 1.0),
    ] {
        let computed = inversion(&path(spelling, better), &path(spelling, worse));
        let error = (computed - expected).abs();
        assert!(error < TOLERANCE, "{spelling}: {computed}");
    }
}

#[test]
fn the_longest_paths_are_exact_with_equal_and_with_far_apart_widths() {
    assert_race_is_exact(&[2; 255], &[2; 255], 499);
    let unequal: Vec<_> = (0..255).map(|index| 1 + index % 3).collect();
    assert_race_is_exact(&unequal, &[1; 255], 371);
    for giants in [1, 2, 5, 7] {
        let giant = 1_000_000_000_000_000;
        let better = [vec![giant; giants], vec![1; 255 - giants]].concat();
        // Near zero the narrow draws round a corner of the giants' distribution.
        assert_race_is_exact(&better, &[1; 255], 250);
    }
    let better = [vec![700, 300], vec![1; 253]].concat();
    assert_race_is_exact(&better, &[1; 255], 560);
}

/// Widths from 1 ns to a day, some of them alike.
fn wild_widths() -> impl Strategy<Value = Vec<u64>> {
    let group = (0..37_u32, prop::collection::vec(1..1000_u64, 1..4));
    prop::collection::vec(group, 1..4).prop_map(|groups| {
        let scaled = |(shift, widths): (u32, Vec<u64>)| widths.into_iter().map(move |w| w << shift);
        groups.into_iter().flat_map(scaled).collect()
    })
}

proptest! {
    #[test]
    fn any_widths_are_exact(widths in wild_widths(), corner: u16, share in 0.0..1.0_f64, zoom in 0..40) {
        // The hard points lie just past a corner, which is the sum of some of the widths.
        let chosen = widths.iter().enumerate().filter(|(index, _)| corner >> index & 1 == 1);
        let total: u64 = widths.iter().sum();
        let corner: u64 = chosen.map(|(_, width)| width).sum();
        let x: u64 = corner + (((total - corner) as f64 * share) as u64 >> zoom);
        prop_assume!(total > 1);
        let x = x.clamp(1, total - 1);

        let (delay, time) = (shifted(7, &widths), Duration::from_nanos(x + 7));
        prop_assert!((delay.distribution(time) - exact(&widths, x, 0)).abs() < TOLERANCE);
        let widest = *widths.iter().max().unwrap() as f64 / 1e9;
        let density = delay.density(time).unwrap() * widest;
        prop_assert!((density - exact(&widths, x, 1)).abs() < TOLERANCE);
        if widths.len() > 1 {
            let (better, worse) = widths.split_at(widths.len() / 2);
            assert_race_is_exact(better, worse, x);
        }
    }
}

#[test]
fn a_tie_is_no_inversion() {
    let (two, three) = (path("fixed:1s", &[1.0; 2]), path("fixed:1s", &[1.0; 3]));
    assert_eq!([inversion(&two, &three), inversion(&three, &two)], [0., 1.]);
    assert!(two.ties_with(&two) && !two.ties_with(&three));
    assert_eq!(inversion(&two, &two), 0.0);
    assert_eq!(two.distribution(Duration::from_secs(2)), 1.0);
    assert_eq!(two.distribution(Duration::from_nanos(1_999_999_999)), 0.0);
    assert_eq!(two.density(Duration::from_secs(2)), None);
    // As floats, 0.1 + 0.2 is not 0.15 + 0.15.
    let spelling = "bounded:100ms+0";
    assert!(path(spelling, &[0.1, 0.2]).ties_with(&path(spelling, &[0.15, 0.15])));
    let between = inversion(&shifted(30, &[0]), &shifted(0, &[100]));
    assert!((between - 0.3).abs() < TOLERANCE);
}

/// The total that real relays wait along a path.
fn sample(jitter: Jitter, qualities: &[f64], rng: &mut Pcg) -> Duration {
    let (mut total, mut previous_offset) = (Duration::ZERO, Duration::ZERO);
    for (index, &quality) in qualities.iter().enumerate() {
        let hop = Hop {
            link: LinkCost::from_quality(quality).unwrap(),
            first_relay: index == 0,
            previous_offset,
        };
        let delay = jitter.delay(hop, Draw::new(rng));
        total += delay.wait;
        previous_offset = delay.offset.unwrap_or_default();
    }
    total
}

/// Checks a probability against the share of trials that succeed, to four standard errors.
fn assert_frequency(name: &str, expected: f64, mut trial: impl FnMut() -> bool) {
    const TRIALS: u32 = 20_000;
    let seen = (0..TRIALS).filter(|_| trial()).count() as f64 / f64::from(TRIALS);
    let error = (expected * (1.0 - expected) / f64::from(TRIALS)).sqrt();
    assert!(
        (seen - expected).abs() <= 4.0 * error,
        "{name}: saw {seen}, expected {expected}"
    );
}

#[test]
fn the_real_jitter_agrees_on_inversion_and_distribution() {
    let rng = &mut stream(1, &[]);
    let (good, poor) = (&GOOD[..3], &[0.8, 0.9, 0.75]);
    for spelling in EVERY_KIND {
        let (kind, better) = (jitter(spelling), path(spelling, good));
        assert_frequency(spelling, inversion(&better, &path(spelling, poor)), || {
            sample(kind, poor, rng) < sample(kind, good, rng)
        });
        let time = Duration::from_secs_f64(better.mean_s() + better.deviation_s());
        assert_frequency(spelling, better.distribution(time), || {
            sample(kind, good, rng) <= time
        });
    }
}

#[test]
fn the_real_jitter_agrees_on_collisions() {
    let (rng, airtime) = (&mut stream(2, &[]), Duration::from_millis(1));
    for spelling in EVERY_KIND {
        let kind = jitter(spelling);
        let expected = first_hop_collision(kind, 0.8, 5, airtime).unwrap();
        assert_frequency(spelling, expected, || {
            let mut starts = [(); 5].map(|()| sample(kind, &[0.8], rng));
            starts.sort();
            starts.windows(2).any(|pair| pair[1] - pair[0] < airtime)
        });
        assert_eq!(first_hop_collision(kind, 0.8, 1, airtime), Ok(0.0));
        assert_eq!(first_hop_collision(kind, 0.8, 500, airtime), Ok(1.0));
    }
}

#[test]
fn a_buffer_holds_the_rate_times_the_mean_delay() {
    for (spelling, expected) in [
        ("none", 0.0),
        ("uniform:100ms", 1.0),
        ("window:50ms..100ms", 1.5),
        ("adaptive:100ms", 1.5),
        ("bounded:100ms+30ms", 1.3),
        ("compensated:50ms", 2.0),
    ] {
        let occupancy = buffer_occupancy(jitter(spelling), 0.5, 20.0).unwrap();
        assert!((occupancy - expected).abs() < TOLERANCE, "{spelling}");
    }
}

/// Each setting that is one microsecond faster than `jitter` in one respect.
fn faster(jitter: Jitter) -> Vec<Jitter> {
    let less = |time: Duration| time - Duration::from_micros(1);
    let window = |min, max| Jitter::Window { min, max };
    let bounded = |scale, spread| Jitter::Bounded { scale, spread };
    let compensated = |slot| Jitter::Compensated { slot, spread: slot };
    match jitter {
        Jitter::Adaptive(max) => vec![Jitter::Adaptive(less(max))],
        Jitter::Window { min, max } => vec![window(less(min), less(max)), window(min, less(max))],
        Jitter::Bounded { scale, spread } => {
            vec![bounded(less(scale), spread), bounded(scale, less(spread))]
        }
        Jitter::Compensated { slot, .. } => vec![compensated(less(slot))],
        other => panic!("{other} cannot meet these requirements"),
    }
}

#[test]
fn advice_meets_the_limits_and_nothing_faster_does() {
    let airtime = Duration::from_millis(1);
    let mut needs = Requirements::new(8, airtime, 6, 0.05, 0.3);
    needs.quality = 0.4;
    let meets = |kind: Jitter| {
        let draws = |count| PathDelay::from_jitter(kind, &vec![0.4; count]).unwrap();
        inversion(&draws(5), &draws(6)) <= 0.05
            && first_hop_collision(kind, 0.4, 8, airtime).unwrap() <= 0.3
    };
    let advice = needs.advise().unwrap();
    let settings: Vec<_> = advice.iter().filter_map(|a| a.setting.ok()).collect();
    assert_eq!(settings.len(), 4);
    assert!(settings.is_sorted_by_key(|setting| setting.delay_s));
    for setting in settings {
        assert!(meets(jitter(&setting.jitter.to_string())));
        assert!(!faster(setting.jitter).into_iter().any(meets));
    }
    let obstacles: Vec<_> = (advice[4..].iter())
        .map(|advice| (advice.kind, advice.setting.unwrap_err()))
        .collect();
    let expected = [
        ("none", Obstacle::Collision),
        ("fixed", Obstacle::Collision),
        ("uniform", Obstacle::Inversion),
    ];
    assert_eq!(obstacles, expected);
}

#[test]
fn a_tolerance_of_zero_means_impossible() {
    let airtime = Duration::from_millis(1);
    // Two neighbours need a width of 2 ms, and 40 draws can make up 80 ms.
    let advice = Requirements::new(2, airtime, 41, 0.0, 0.7500001).advise();
    let possible = advice.unwrap().into_iter().filter_map(|a| a.setting.ok());
    let spellings: Vec<_> = possible.map(|s| s.jitter.to_string()).collect();
    assert_eq!(spellings, ["compensated:2ms", "window:80ms..82ms"]);
    let advice = Requirements::new(2, airtime, 3, 0.5, 0.0).advise().unwrap();
    assert!(advice.iter().all(|a| a.setting == Err(Obstacle::Collision)));
}
