//! The cost of an agent's most frequent work, with few routes and with many.

#[path = "../tests/hot_paths/routers.rs"]
mod routers;

use std::time::Instant;

const CALLS: usize = 100_000;
const ROUNDS: usize = 15;
/// Coprime to both sizes, so that every route is used, out of order.
const STRIDE: usize = 7919;

/// Nanoseconds for one call in the fastest round, and the allocations in all.
fn measure(mut work: routers::Work, routes: usize) -> (f64, u64) {
    let order: Vec<_> = (0..CALLS).map(|call| call * STRIDE % routes).collect();
    let mut fastest = f64::INFINITY;
    let allocations = allocation_counter::measure(|| {
        for _ in 0..ROUNDS {
            let started = Instant::now();
            order.iter().for_each(|&n| work(n));
            fastest = fastest.min(started.elapsed().as_secs_f64());
        }
    });
    (fastest * 1e9 / CALLS as f64, allocations.count_total)
}

fn main() {
    // `cargo test --all-targets` runs this too, unoptimised and without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    println!("ns for one call          10 routes  10,000 routes  ratio  allocations");
    for (name, set_up) in routers::HOT_PATHS {
        let [few, many] = [10, 10_000].map(|routes| measure(set_up(routes), routes));
        let (ratio, allocations) = (many.0 / few.0, few.1 + many.1);
        println!(
            "{name:24} {:9.1} {:14.1} {ratio:6.2} {allocations:12}",
            few.0, many.0
        );
    }
}
