//! The most frequent work allocates nothing. It has a binary of its own, for the counting allocator.

mod routers;

use allocation_counter::measure;

#[test]
fn duplicate_requests_and_forwarding_allocate_nothing() {
    assert_eq!(measure(|| drop(Box::new(1))).count_total, 1);
    for (name, set_up) in routers::HOT_PATHS {
        for routes in [10, 10_000] {
            let mut work = set_up(routes);
            let allocations = measure(|| (0..routes).for_each(&mut work)).count_total;
            assert_eq!(allocations, 0, "{name} with {routes} routes");
        }
    }
}
