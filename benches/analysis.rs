//! The cost of an exact inversion probability. 64 + 64 unequal draws must stay under 10 ms.

use divan::{Bencher, black_box};
use jitroute::analysis::{PathDelay, inversion};
use jitroute::time::Duration;

const DRAWS: [u64; 3] = [6, 64, 255];

fn main() {
    divan::main();
}

/// Times a race from the intervals up, where draw i of the two paths is `width(i)` ns wide.
fn race(bencher: Bencher, draws: u64, width: impl Fn(u64) -> u64) {
    let [better, worse] = [0, 1].map(|path| {
        let widths = (0..draws).map(|index| Duration::from_nanos(width(2 * index + path)));
        Vec::from_iter(widths.map(|width| Duration::ZERO..=width))
    });
    let path = |intervals| PathDelay::from_intervals(black_box(intervals)).unwrap();
    bencher.bench_local(|| inversion(&path(&better), &path(&worse)));
}

#[divan::bench(args = DRAWS)]
fn similar_widths(bencher: Bencher, draws: u64) {
    race(bencher, draws, |index| 50_000_000 + 98_765 * index);
}

#[divan::bench(args = DRAWS)]
fn widths_over_twelve_decades(bencher: Bencher, draws: u64) {
    race(bencher, draws, |index| {
        10_f64.powf(15.0 - 6.0 * index as f64 / draws as f64) as u64
    });
}

/// The longest series: just too many wide draws for any to be peeled off, and the rest negligible.
#[divan::bench(args = DRAWS)]
fn seven_wide_draws(bencher: Bencher, draws: u64) {
    race(bencher, draws, |index| match index {
        0..7 => 1_000_000_000_000 + index,
        _ => index,
    });
}
