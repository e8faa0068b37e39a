//! Each table and queue, filled past its bound.

use super::*;
use crate::network::ms;
use crate::properties::{assert_full, fill_the_buffer};
use jitroute::agent::Flow;

const SMALL: (&str, &str) = ("TableCapacity", "4");

#[test]
fn messages_fill_the_tables_of_routes_floods_and_neighbours() {
    let mut net = network(1, &[SMALL]);
    for n in 10..20 {
        net.inject(0, n, &[]);
        // Each flood has a better copy too, which waits beside the first.
        let better = Crafted {
            hop_count: 1,
            ..crafted(RREQ, n, 9, 1)
        };
        net.inject(
            0,
            10,
            &[crafted(RREQ, n, 9, 1), better, crafted(RREP, n + 10, 0, 1)],
        );
    }
    let names = [
        "routes",
        "reverse-routes",
        "neighbors",
        "floods",
        "waiting-messages",
    ];
    assert_full(&net.agents[0], &names);
}

#[test]
fn data_fills_the_open_discoveries() {
    let mut net = network(1, &[SMALL]);
    let packets: Vec<_> = (1..=6).map(|to| net.send(0, to)).collect();
    assert_full(&net.agents[0], &["discoveries"]);
    let refused = crate::network::Fate::Dropped(DropReason::TableFull);
    assert_eq!(net.data[packets[5]].fates, [refused]);
}

#[test]
fn replies_fill_the_answered_discoveries() {
    let mut net = network(1, &[SMALL]);
    for to in 1..=6 {
        net.send(0, to);
        net.run(ms(20));
        net.inject(0, to, &[crafted(RREP, to, 0, 1)]);
    }
    assert_full(&net.agents[0], &["answered-discoveries"]);
}

#[test]
fn backlogs_fill_the_pacer() {
    let mut net = network(1, &[SMALL, ("ReleaseInterval", "1h")]);
    net.mac_feedback = false;
    for to in 1..=6 {
        let last = [net.send(0, to), net.send(0, to)][1];
        net.inject(0, to, &[crafted(RREP, to, 0, 1)]);
        net.run(ms(10));
        // With no room to pace it, a backlog leaves at once.
        assert_eq!(net.data[last].fates.is_empty(), to <= 4);
        net.run(ms(40_000));
    }
    assert_full(&net.agents[0], &["paced-destinations"]);
}

#[test]
fn probes_fill_the_waiting_messages() {
    let settings = [SMALL, ("ProbeTimeout", "1h"), ("RouteHoldTime", "3s")];
    let mut net = network(1, &settings);
    net.mac_feedback = false;
    for n in 1..=6 {
        net.inject(0, n, &[crafted(RREP, n, 0, 1)]);
        net.stream(0, n, 2, ms(2500));
        net.run(ms(20_000));
    }
    assert_full(&net.agents[0], &["waiting-messages"]);
}

#[test]
fn undeliverable_data_fills_the_recent_errors() {
    let mut net = network(1, &[]);
    for _ in 0..1100 {
        net.send_flow(0, Flow::new(address(1), address(2)));
        net.run(ms(250));
    }
    assert_full(&net.agents[0], &["recent-errors"]);
}

#[test]
fn signed_messages_fill_the_replay_cache_which_then_refuses_and_recovers() {
    let key = ("IntegrityKey", "open sesame");
    let mut net = chain(2, &[key]);
    net.agents[1].set_config(config(&[key, SMALL])).unwrap();
    let mut report_errors = |count, pause| {
        net.run(pause);
        (0..count).for_each(|n| _ = net.send_flow(0, Flow::new(address(1), address(10 + n))));
        net.run(ms(10));
        assert_full(&net.agents[1], &["replay-cache"]);
        net.control_drops()
    };
    assert_eq!(report_errors(6, ms(0)), [DropReason::TableFull; 2]);
    assert_eq!(report_errors(4, ms(2000)), [DropReason::TableFull; 2]);
}

#[test]
fn packets_and_fragments_fill_the_buffer() {
    fill_the_buffer(network(1, &[("BufferCapacity", "1")]));
}
