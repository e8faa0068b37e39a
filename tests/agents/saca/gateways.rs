//! Networks behind routers.

use super::*;
use jitroute::agent::Flow;
use std::net::Ipv4Addr;

fn attach(net: &mut Net, node: usize, networks: &str) {
    (net.agents[node].set_config(config(&[("AttachedNetworks", networks)]))).unwrap();
}

/// The routers that a packet from node 2 passes. The host is behind `gateway`.
fn path_to(net: &mut Net, host: [u8; 4], gateway: usize) -> Vec<usize> {
    net.hosts.insert(host.into(), gateway);
    let packet = net.send_flow(2, Flow::new(address(2), Ipv4Addr::from(host)));
    net.run(ms(100));
    net.data[packet].path.clone()
}

#[test]
fn the_longest_prefix_wins_and_then_the_nearest_gateway() {
    let mut net = cold(&[&[0, 1, 2, 3]], &[]);
    attach(&mut net, 0, "192.168.1.0/24,0.0.0.0/0,!10.0.0.0/8");
    attach(&mut net, 3, "0.0.0.0/0,!10.0.0.0/8,!8.8.8.8");
    net.run(secs(12));
    assert_eq!(path_to(&mut net, [192, 168, 1, 7], 0), [2, 1, 0]);
    assert_eq!(path_to(&mut net, [9, 9, 9, 9], 3), [2, 3]);
    assert_eq!(path_to(&mut net, [8, 8, 8, 8], 0), [2, 1, 0]);
    assert_eq!(path_to(&mut net, [10, 0, 0, 99], 0), [2]);
    net.cut(2, 3);
    net.fail_frames(2, 3, 3);
    assert_eq!(path_to(&mut net, [9, 9, 9, 9], 0), [2, 1, 0]);
}

#[test]
fn data_waits_for_a_network_to_be_announced_and_a_withdrawn_one_goes() {
    let mut net = warm(&[&[0, 1, 2]], &[]);
    assert_eq!(path_to(&mut net, [192, 168, 1, 7], 0), [2]);
    attach(&mut net, 0, "192.168.1.0/24");
    net.run(PERIOD + secs(3));
    assert!(net.delivered(0));
    attach(&mut net, 0, "none");
    net.run(PERIOD + secs(3));
    assert_eq!(path_to(&mut net, [192, 168, 1, 7], 0), [2]);
}

#[test]
fn networks_that_no_advertisement_can_hold_are_refused() {
    let many = Vec::from_iter((0..52).map(|n| format!("192.168.{n}.0/24"))).join(",");
    for (networks, cause) in [(&many[..], "at most 51"), ("fd00::/64", "no IPv4 network")] {
        let error = config(&[("AttachedNetworks", networks)])
            .validate()
            .unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
