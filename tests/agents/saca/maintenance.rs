//! Choosing routes, losing them and repairing them.

use super::*;

/// From 0 to 3 by 1, or one hop longer by 2 and 4.
const TWO_WAYS: &[&[usize]] = &[&[0, 1, 3], &[0, 2, 4, 3]];

#[test]
fn under_one_number_only_a_smaller_delay_wins() {
    let mut net = warm(&[&[0]], &[]);
    net.hear(1, &[(9, 2, 5000, 1)]);
    net.hear(2, &[(9, 2, 5000, 1)]);
    assert_eq!(net.next_hop(0, 9), Some(1));
    net.hear(3, &[(9, 2, 4000, 6)]);
    net.hear(4, &[(9, 0, 0, 1)]);
    let route = net.route(0, 9).unwrap();
    assert_eq!(
        (route.next_hop, route.hops, route.cost),
        (neighbor(3), 7, 0.005)
    );
    assert_eq!(net.route(0, 3).unwrap().cost, 0.0);
}

#[test]
fn a_fresher_but_worse_route_waits_for_the_next_hop_to_catch_up() {
    let mut net = warm(&[&[0]], &[]);
    net.hear(1, &[(9, 2, 1000, 1)]);
    net.hear(2, &[(9, 4, 5000, 2)]);
    net.run(secs(2));
    assert_eq!(net.next_hop(0, 9), Some(1));
    net.hear(1, &[(9, 4, 1000, 1)]);
    net.run(secs(5));
    assert_eq!(net.next_hop(0, 9), Some(1));

    net.hear(2, &[(9, 6, 5000, 2)]);
    net.hear(3, &[(9, 6, 4000, 2)]);
    net.run(secs(3));
    assert_eq!(net.next_hop(0, 9), Some(3));

    net.hear(2, &[(9, 8, 5000, 2)]);
    net.hear(3, &[(9, 8, 9000, 2)]);
    assert_eq!(
        net.next_hop(0, 9),
        Some(2),
        "the next hop caught up, but is worse now"
    );
}

#[test]
fn without_settling_the_fresher_route_wins_at_once() {
    let mut net = warm(&[&[0]], &[("SettlingIntervals", "0")]);
    net.hear(1, &[(9, 65_534, 1000, 1)]);
    net.hear(2, &[(9, 0, 5000, 2)]);
    assert_eq!(net.next_hop(0, 9), Some(2));
}

#[test]
fn a_waiting_route_replaces_a_broken_one_at_once() {
    let mut net = warm(&[&[0]], &[]);
    net.hear(1, &[(9, 2, 1000, 1)]);
    net.hear(2, &[(9, 4, 5000, 2)]);
    net.fail_frames(0, 1, 3);
    assert_eq!(net.next_hop(0, 9), Some(2));
}

#[test]
fn an_odd_number_counts_only_from_the_next_hop_and_yields_only_to_a_newer_one() {
    let mut net = warm(&[&[0]], &[]);
    net.hear(1, &[(9, 4, 1000, 1)]);
    net.hear(2, &[(9, 5, INFINITE, 255)]);
    net.hear(1, &[(9, 3, INFINITE, 255)]);
    assert_eq!(net.next_hop(0, 9), Some(1));
    net.hear(1, &[(9, 5, INFINITE, 255)]);
    net.hear(2, &[(9, 4, 0, 1)]);
    assert_eq!(net.next_hop(0, 9), None);
    net.hear(2, &[(9, 6, 9000, 1)]);
    assert_eq!(net.next_hop(0, 9), Some(2));
}

#[test]
fn only_three_failures_in_a_row_break_a_link() {
    let mut net = warm(&[&[0, 1, 2]], &[]);
    let tell = |net: &mut Net, event| {
        net.with(0, |agent, now| {
            agent.handle_link_event(now, neighbor(1), event)
        });
    };
    net.fail_frames(0, 1, 2);
    tell(&mut net, LinkEvent::Acknowledged);
    net.fail_frames(0, 1, 2);
    (0..10).for_each(|_| tell(&mut net, LinkEvent::Congested));
    assert_eq!(net.next_hop(0, 2), Some(1));
    net.fail_frames(0, 1, 1);
    assert_eq!(net.agents[0].routes(net.now), []);
}

#[test]
fn a_neighbour_answers_a_false_break_with_a_new_number() {
    let mut net = warm(&[&[0, 1]], &[]);
    net.fail_frames(0, 1, 3);
    net.run(secs(5));
    assert_eq!(net.next_hop(0, 1), Some(1));
    net.run(PERIOD);
    assert_eq!(net.route(0, 1).unwrap().cost, 0.0, "the doubt has ended");
}

#[test]
fn a_silent_neighbour_is_lost_after_two_periods_unless_it_acknowledges() {
    let mut net = warm(&[&[0]], &[]);
    (1..=2).for_each(|from| net.hear(from, &[]));
    net.run(PERIOD * 2 - ms(1));
    net.with(0, |agent, now| {
        agent.handle_link_event(now, neighbor(2), LinkEvent::Acknowledged)
    });
    assert_eq!(net.next_hop(0, 1), Some(1));
    net.run(ms(1));
    assert_eq!((net.next_hop(0, 1), net.next_hop(0, 2)), (None, Some(2)));
}

#[test]
fn a_route_that_nothing_renews_lapses_and_is_forgotten() {
    let mut net = warm(&[&[0, 1]], &[]);
    net.hear(1, &[(9, 100, 0, 1)]);
    net.run(PERIOD * 5);
    net.hear(1, &[(9, 2, 0, 1)]);
    assert_eq!(net.next_hop(0, 9), None);
    net.run(PERIOD * 9);
    net.hear(1, &[(9, 2, 0, 1)]);
    assert_eq!(net.next_hop(0, 9), Some(1));
}

#[test]
fn a_break_is_repaired_within_a_period_and_costs_three_packets() {
    let mut net = warm(TWO_WAYS, &[]);
    net.cut(0, 1);
    let packets = net.stream(0, 3, 60, ms(250));
    net.run(secs(2));
    assert!(packets[3..].iter().all(|&packet| net.delivered(packet)));
    assert_eq!(net.next_hop(0, 3), Some(2));
}

#[test]
fn a_relay_whose_radio_outlives_its_ip_layer_is_left() {
    let mut net = warm(TWO_WAYS, &[]);
    net.deaf.insert(1);
    let packets = net.stream(0, 3, 30, secs(1));
    assert!(packets[18..].iter().all(|&packet| net.delivered(packet)));
}

#[test]
fn a_one_way_link_is_tried_once() {
    let mut net = cold(&[&[0, 1, 2, 3]], &[]);
    net.link_one_way(2, 0);
    net.run(secs(12));
    let packets = net.stream(0, 3, 150, secs(1));
    assert!(packets[3..].iter().all(|&packet| net.delivered(packet)));
}

#[test]
fn a_restarted_router_overtakes_its_old_number() {
    let mut net = warm(&[&[0, 1, 2]], &[]);
    net.run(secs(300));
    let old = net.route(0, 2).unwrap().sequence;
    net.agents[2] = Saca::new(Config::default(), 7).unwrap();
    net.set_up(2, RADIO, true);
    net.run(secs(5));
    assert!(net.route(0, 2).unwrap().sequence > old);
}
