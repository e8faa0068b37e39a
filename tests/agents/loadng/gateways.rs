//! Several gateways to one host, and links that are slow.

use super::*;
use crate::network::ms;
use jitroute::agent::{Flow, LinkEvent};
use std::net::Ipv4Addr;

const HOST: Ipv4Addr = Ipv4Addr::new(192, 168, 1, 7);

/// Node 2 is a gateway two hops from node 0, and node 4 one that is three hops away.
fn two_gateways(near_sequence: &str, far_sequence: &str) -> Net {
    let mut net = network(5, &[]);
    for (node, first) in [(2, near_sequence), (4, far_sequence)] {
        let settings = [
            ("AttachedNetworks", "192.168.1.0/24"),
            ("InitialSequenceNumber", first),
        ];
        net.agents[node] = Loadng::new(config(&settings), 1).unwrap();
        net.set_up(node, crate::network::RADIO, true);
    }
    net.chain(&[0, 1, 2]);
    net.chain(&[1, 3, 4]);
    net
}

fn path_to_host(net: &mut Net, gateway: usize) -> Vec<usize> {
    net.hosts.insert(HOST, gateway);
    let packet = net.send_flow(0, Flow::new(address(0), HOST));
    net.run(ms(500));
    net.data[packet].path.clone()
}

#[test]
fn the_nearer_gateway_is_used_and_the_other_takes_over_in_one_discovery() {
    for (near, far) in [("1000", "1"), ("1", "1000")] {
        let mut net = two_gateways(near, far);
        path_to_host(&mut net, 2);
        assert_eq!(path_to_host(&mut net, 2), [0, 1, 2]);
        net.cut(1, 2);
        path_to_host(&mut net, 4);
        assert_eq!(path_to_host(&mut net, 4), [0, 1, 3, 4]);
        assert!(!net.stages().contains(&DiscoveryStage::Retried));
    }
}

#[test]
fn a_relays_unused_route_to_a_dead_gateway_does_not_hide_the_other() {
    let mut net = two_gateways("1000", "1");
    path_to_host(&mut net, 2);
    net.cut(1, 2);
    net.with(0, |agent, now| {
        agent.handle_link_event(now, neighbor(1), LinkEvent::Gone)
    });
    assert_eq!(path_to_host(&mut net, 4), [0, 1, 3, 4]);
}

#[test]
fn probes_wait_as_long_as_the_link_takes_and_still_find_a_break() {
    let mut net = chain(2, &[]);
    (net.mac_feedback, net.delay) = (false, ms(900));
    let packets = net.stream(0, 1, 40, ms(500));
    assert!(packets[..38].iter().all(|&packet| net.delivered(packet)));
    assert_eq!(
        net.stages(),
        [DiscoveryStage::Started, DiscoveryStage::Found]
    );
    net.cut(0, 1);
    // An interval of 2 s, and three waits of twice 1.8 s.
    net.stream(0, 1, 27, ms(500));
    assert_eq!(net.route(0, 1), None);
}
