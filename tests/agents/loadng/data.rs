//! Data that waits for a route, and the discoveries that it starts.

use super::*;
use crate::network::{Fate, RADIO, address_on, ms};
use jitroute::agent::DiscoveryStage::{Failed, Found, Retried, Started};
use jitroute::agent::MessageKind::Rreq;
use jitroute::agent::{Flow, Interface};
use jitroute::time::Duration;

fn dropped(net: &Net, reason: DropReason) -> Vec<usize> {
    let is_dropped = |packet: &usize| net.data[*packet].fates == [Fate::Dropped(reason)];
    (0..net.data.len()).filter(is_dropped).collect()
}

#[test]
fn many_packets_start_one_discovery_and_each_drop_has_its_reason() {
    let mut net = network(1, &[]);
    net.stream(0, 9, 100, ms(0));
    net.run(ms(60_000));
    assert_eq!(net.stages(), [Started, Retried, Retried, Retried, Failed]);
    assert_eq!(dropped(&net, DropReason::BufferFull), Vec::from_iter(0..36));
    assert_eq!(
        dropped(&net, DropReason::DiscoveryFailed),
        Vec::from_iter(36..100)
    );
    assert!(
        net.sent
            .windows(2)
            .all(|pair| (ms(2000)..=ms(2005)).contains(&(pair[1].at - pair[0].at)))
    );
    assert_eq!(net.agents[0].poll_deadline(), None);
}

#[test]
fn an_unreachable_destination_does_not_starve_the_others() {
    let mut net = chain(3, &[]);
    let packet = net.send(0, 2);
    net.stream(0, 9, 200, ms(0));
    net.run(ms(1000));
    assert!(net.delivered(packet));
}

/// How long after the first the last of 11 packets arrives, when all waited for one discovery.
fn release_time(mac_feedback: bool, interval: &str) -> Duration {
    let mut net = chain(4, &[("ReleaseInterval", interval)]);
    net.mac_feedback = mac_feedback;
    let packets = net.stream(0, 3, 11, ms(0));
    let mut arrivals = Vec::new();
    net.run_checking(ms(2000), |net| {
        let delivered = packets.iter().take_while(|&&p| net.delivered(p)).count();
        arrivals.resize(delivered, net.now);
    });
    arrivals[10] - arrivals[0]
}

#[test]
fn a_backlog_leaves_at_the_pace_of_the_first_hop() {
    assert_eq!(release_time(true, "50ms"), ms(10 * 5));
    assert_eq!(release_time(false, "50ms"), ms(10 * 50));
    assert_eq!(release_time(true, "0s"), ms(0));
}

#[test]
fn a_backlog_whose_route_breaks_seeks_another() {
    let mut net = network(3, &[]);
    net.chain(&[0, 2]);
    let packets = net.stream(0, 2, 40, ms(0));
    net.run(ms(15));
    net.cut(0, 2);
    net.chain(&[0, 1, 2]);
    net.run(ms(1000));
    assert_eq!(net.stages(), [Started, Found, Started, Found]);
    assert_eq!(packets.iter().filter(|&&p| !net.delivered(p)).count(), 1);
}

#[test]
fn fragments_share_one_place_in_the_buffer() {
    let mut net = chain(3, &[("BufferCapacity", "2")]);
    let mut flow = Flow::new(address(0), address(2));
    for fragment in 0..9 {
        flow.continues = fragment % 3 > 0;
        net.send_flow(0, flow);
    }
    net.run(ms(1000));
    assert_eq!(dropped(&net, DropReason::BufferFull), [0]);
    assert!((3..9).all(|fragment| net.delivered(fragment)));
}

#[test]
fn a_packet_that_waits_too_long_ends_its_discovery() {
    let mut net = network(1, &[("BufferTimeout", "1s")]);
    net.stream(0, 9, 1, ms(10_000));
    assert_eq!(dropped(&net, DropReason::BufferTimeout), [0]);
    assert_eq!(net.stages(), [Started, Failed]);
}

#[test]
fn own_requests_keep_their_minimum_interval() {
    let mut net = network(1, &[("RreqMinInterval", "100ms")]);
    for to in 10..20 {
        net.send(0, to);
    }
    net.run(ms(10_000));
    assert_eq!(net.sent.len(), 40);
    assert!(
        net.sent
            .windows(2)
            .all(|pair| pair[1].at - pair[0].at >= ms(100))
    );
}

#[test]
fn a_fresh_discovery_holds_data_despite_a_cached_route() {
    let mut net = chain(3, &[]);
    net.stream(0, 2, 1, ms(1000));
    net.discover(0, 2);
    let packet = net.stream(0, 2, 1, ms(40))[0];
    assert_eq!(net.data[packet].fates, []);
    net.run(ms(200));
    assert!(net.delivered(packet));
    assert_eq!(net.stages(), [Started, Found, Started, Found]);
}

#[test]
fn a_relay_bridges_two_interfaces() {
    let mut net = network(3, &[]);
    net.set_up(1, 2, true);
    net.set_up(2, 2, true);
    net.set_up(2, RADIO, false);
    net.chain(&[0, 1]);
    net.link_on(2, 1, 2, 1.0);
    let packet = net.send_flow(0, Flow::new(address(0), address_on(2, 2)));
    net.run(ms(1000));
    assert!(net.delivered(packet));
    assert_eq!(net.senders(Rreq), [0, 1, 1]);
}

#[test]
fn a_bound_flow_gets_a_route_through_its_own_interface() {
    let mut net = chain(2, &[]);
    net.set_up(0, 2, true);
    net.set_up(1, 2, true);
    net.link_on(2, 0, 1, 1.0);
    let mut flow = Flow::new(address(0), address(1));
    let packets = [None, Some(2), Some(3)].map(|bound_to| {
        flow.bound_to = bound_to;
        net.send_flow(0, flow)
    });
    net.run(ms(1000));
    assert_eq!(
        packets.map(|packet| net.delivered(packet)),
        [true, true, false]
    );
    assert_eq!(net.route(0, 1).unwrap().next_hop.interface, 2);
    assert_eq!(dropped(&net, DropReason::InterfaceDown), [2]);
}

#[test]
fn routers_speak_for_attached_hosts() {
    let mut net = chain(3, &[]);
    let hosts = [
        "192.168.1.7".parse().unwrap(),
        "172.16.0.9".parse().unwrap(),
    ];
    for (node, networks, host) in [
        (0, "192.168.1.0/24", hosts[0]),
        (2, "10.9.0.0/16, 172.16.0.9", hosts[1]),
    ] {
        net.agents[node]
            .set_config(config(&[("AttachedNetworks", networks)]))
            .unwrap();
        net.hosts.insert(host, node);
    }
    let packet = net.send_flow(0, Flow::new(hosts[0], hosts[1]));
    net.run(ms(1000));
    assert!(net.delivered(packet));
    let known: Vec<_> = net.agents[1]
        .routes(net.now)
        .iter()
        .map(|r| r.destination)
        .collect();
    assert!(hosts.iter().all(|host| known.contains(host)));
}

#[test]
fn a_router_that_does_not_forward_is_routed_around() {
    let mut net = chain(3, &[]);
    net.stream(0, 2, 1, ms(1000));
    let mut interface = Interface::new(address(1));
    interface.forwarding = false;
    net.with(1, |agent, now| {
        agent.handle_interface(now, RADIO, Some(interface))
    });
    net.stream(0, 2, 2, ms(10_000));
    assert_eq!(dropped(&net, DropReason::ForwardingDisabled), [1]);
    assert_eq!(dropped(&net, DropReason::DiscoveryFailed), [2]);
}

#[test]
fn waiting_data_is_dropped_when_the_last_interface_is_gone() {
    let mut net = network(1, &[]);
    net.stream(0, 9, 1, ms(100));
    net.set_up(0, RADIO, false);
    net.stream(0, 9, 1, ms(3000));
    assert_eq!(dropped(&net, DropReason::InterfaceDown), [0, 1]);
}

#[test]
fn a_failed_search_through_one_interface_does_not_doom_an_unbound_packet() {
    let mut net = network(2, &[]);
    net.set_up(0, 2, true);
    net.set_up(1, 2, true);
    net.link_on(2, 0, 1, 1.0);
    let mut flow = Flow::new(address(0), address(1));
    let [bound, free] = [Some(RADIO), None].map(|bound_to| {
        flow.bound_to = bound_to;
        net.send_flow(0, flow)
    });
    net.run(ms(10_000));
    assert_eq!(dropped(&net, DropReason::DiscoveryFailed), [bound]);
    assert!(net.delivered(free));
}

#[test]
fn a_hosts_packet_is_dropped_if_forwarding_ends_while_it_waits() {
    let mut net = chain(2, &[]);
    let attached = config(&[("AttachedNetworks", "192.168.1.7")]);
    net.agents[0].set_config(attached).unwrap();
    net.set_up(0, 2, true);
    let mut flow = Flow::new("192.168.1.7".parse().unwrap(), address(1));
    let packet = net.send_flow(0, flow);
    flow.arrived_on = Some(2);
    net.data.push(crate::network::Data {
        flow,
        path: Vec::new(),
        fates: Vec::new(),
    });
    let mut closed = Interface::new(address_on(0, 2));
    closed.forwarding = false;
    net.with(0, |agent, now| {
        agent.handle_data(now, 1, flow);
        agent.handle_interface(now, 2, Some(closed));
    });
    net.run(ms(5000));
    assert!(net.delivered(packet));
    assert_eq!(dropped(&net, DropReason::ForwardingDisabled), [1]);
    assert_eq!(
        net.stages(),
        [DiscoveryStage::Started, DiscoveryStage::Found]
    );
}

#[test]
fn a_gateway_answers_for_all_but_its_own_network() {
    let mut net = chain(3, &[]);
    let gateway = config(&[("AttachedNetworks", "0.0.0.0/0, !10.0.0.0/16")]);
    assert_eq!(
        gateway.get("AttachedNetworks").unwrap(),
        "0.0.0.0/0,!10.0.0.0/16"
    );
    assert_eq!(gateway.validate(), Ok(vec![]));
    net.agents[1].set_config(gateway).unwrap();
    let outside = "192.0.2.1".parse().unwrap();
    net.hosts.insert(outside, 1);
    let packets = [outside, address(2)].map(|to| net.send_flow(0, Flow::new(address(0), to)));
    net.run(ms(1000));
    assert_eq!(packets.map(|packet| net.data[packet].path.len()), [2, 3]);
    let warnings = config(&[("AttachedNetworks", "0.0.0.0/0")])
        .validate()
        .unwrap();
    assert!(warnings[0].contains("ignores all others"));
}
