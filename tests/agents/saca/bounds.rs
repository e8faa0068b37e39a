//! Each table and queue, filled past its bound.

use super::*;
use crate::properties::{assert_full, fill_the_buffer};

#[test]
fn advertisements_fill_the_routes_and_the_neighbours() {
    let mut net = warm(&[&[0]], &[("TableCapacity", "2")]);
    net.hear(1, &[(7, 2, 0, 1), (8, 2, 0, 1), (9, 2, 0, 1)]);
    (2..=3).for_each(|from| net.hear(from, &[]));
    assert_full(&net.agents[0], &["routes", "next-hops", "neighbors"]);
    assert_eq!(net.discards(), [DropReason::TableFull; 3]);
}

#[test]
fn backlogs_fill_the_pacer() {
    let mut net = warm(
        &[&[0]],
        &[("TableCapacity", "2"), ("ReleaseInterval", "1h")],
    );
    net.mac_feedback = false;
    for to in 1..=4 {
        let last = [net.send(0, to), net.send(0, to)][1];
        net.hear(to, &[]);
        net.run(ms(10));
        // With no room to pace it, a backlog leaves at once.
        assert_eq!(net.data[last].fates.is_empty(), to <= 2);
        net.run(secs(200));
    }
    assert_full(&net.agents[0], &["paced-destinations"]);
}

#[test]
fn packets_and_fragments_fill_the_buffer() {
    fill_the_buffer(warm(&[&[0]], &[("BufferCapacity", "1")]));
}
