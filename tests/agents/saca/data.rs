//! Buffering, the lazy route query, and several interfaces.

use super::*;
use crate::network::address_on;
use jitroute::agent::{Flow, Interface};

#[test]
fn packets_sent_before_any_route_arrive_once() {
    let mut net = cold(&[&[0, 1, 2]], &[]);
    let packets = net.stream(0, 2, 8, ms(1));
    net.run(secs(3));
    assert!(packets.iter().all(|&packet| net.delivered(packet)));
}

#[test]
fn a_backlog_leaves_paced_and_in_order_even_under_a_faster_flow() {
    let mut net = cold(&[&[0], &[1]], &[]);
    net.mac_feedback = false;
    net.stream(0, 1, 10, ms(0));
    net.chain(&[0, 1]);
    net.hear(1, &[]);
    let arrived = |net: &Net| {
        (0..net.data.len())
            .take_while(|&p| net.delivered(p))
            .count()
    };
    net.run(ms(120));
    assert_eq!(arrived(&net), 3);
    net.stream(0, 1, 5, ms(2));
    assert_eq!(arrived(&net), 8);
    assert!(!net.delivered(14));
    net.stream(0, 1, 200, ms(2));
    assert_eq!(arrived(&net), 215);
}

#[test]
fn the_buffer_is_bounded_in_size_and_time_and_costs_one_advertisement() {
    let mut net = warm(&[&[0, 1]], &[("AdvertisePeriod", "100s")]);
    net.sent.clear();
    net.stream(0, 9, 100, ms(100));
    net.run(secs(30));
    let count = |reason| {
        net.data
            .iter()
            .filter(|d| d.fates == [Fate::Dropped(reason)])
            .count()
    };
    assert_eq!(
        (
            count(DropReason::BufferFull),
            count(DropReason::BufferTimeout)
        ),
        (36, 64)
    );
    assert_eq!(net.sent.len(), 1);
}

#[test]
fn a_lazy_query_is_answered_long_before_the_period() {
    let mut net = warm(&[&[1, 2, 3, 4, 5]], &[("AdvertisePeriod", "100s")]);
    net.chain(&[0, 1]);
    net.run(secs(5));
    assert_eq!(net.route(0, 5), None);
    let packet = net.send(0, 5);
    net.run(ms(1100));
    assert!(net.delivered(packet));
}

#[test]
fn a_relay_holds_what_it_cannot_pass_on() {
    let mut net = warm(&[&[0, 1, 2]], &[]);
    net.fail_frames(1, 2, 3);
    let packet = net.send(0, 2);
    net.run(ms(10));
    assert_eq!(
        (net.data[packet].path.len(), net.data[packet].fates.len()),
        (2, 0)
    );
    net.run(secs(6));
    assert!(net.delivered(packet));
}

#[test]
fn a_router_that_stops_forwarding_is_avoided_but_still_reached() {
    let mut net = warm(&[&[0, 1, 3], &[0, 2, 4, 3]], &[]);
    let mut interface = Interface::new(address(1));
    interface.forwarding = false;
    net.with(1, |agent, now| {
        agent.handle_interface(now, RADIO, Some(interface))
    });
    let packets = net.stream(0, 3, 60, secs(1));
    assert_eq!(
        net.data[0].fates,
        [Fate::Dropped(DropReason::ForwardingDisabled)]
    );
    assert!(packets[2..].iter().all(|&packet| net.delivered(packet)));
    assert_eq!(net.next_hop(0, 1), Some(1));
}

#[test]
fn a_relay_joins_two_radios_and_every_address_is_reached() {
    let mut net = cold(&[&[0, 1], &[2]], &[]);
    (1..=2).for_each(|node| net.set_up(node, 2, true));
    net.link_on(2, 1, 2, 1.0);
    net.run(secs(12));
    for to in [address(2), address_on(2, 2), address_on(1, 2)] {
        let packet = net.send_flow(0, Flow::new(address(0), to));
        net.run(ms(10));
        assert!(net.delivered(packet), "{to}");
    }
    net.set_up(1, 2, false);
    net.run(secs(1));
    assert_eq!(net.route(0, 2), None);
}

#[test]
fn a_bound_flow_leaves_by_its_interface_or_not_at_all() {
    let mut net = cold(&[&[0, 1]], &[]);
    (0..=1).for_each(|node| net.set_up(node, 2, true));
    net.link_on(2, 0, 1, 1.0);
    net.run(secs(12));
    for (to, bound_to, fate) in [
        (address_on(1, 2), 2, Fate::Delivered),
        (address(1), 2, Fate::Dropped(DropReason::NoRoute)),
        (address(1), 3, Fate::Dropped(DropReason::InterfaceDown)),
    ] {
        let mut flow = Flow::new(address(0), to);
        flow.bound_to = Some(bound_to);
        let packet = net.send_flow(0, flow);
        net.run(ms(10));
        assert_eq!(net.data[packet].fates, [fate]);
    }
}
