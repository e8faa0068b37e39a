//! The same agent on addresses of 16 octets.

use super::*;
use crate::rfc5444::hex;
use jitroute::agent::generic::{Action, Event, Flow, Interface, Neighbor};
use jitroute::loadng::Loadng6;
use jitroute::time::Time;
use std::net::Ipv6Addr;

fn host(number: u16) -> Ipv6Addr {
    Ipv6Addr::new(0xfd00, 0, 0, 0, 0, 0, 0, number)
}

fn router(number: u16) -> Loadng6 {
    let mut router = Loadng6::new(config(&[("OriginationJitter", "0s")]), 1).unwrap();
    router.handle_interface(Time::ZERO, 1, Some(Interface::new(host(number))));
    router
}

fn actions(router: &mut Loadng6) -> Vec<Action<Ipv6Addr>> {
    router.handle_timeout(Time::ZERO);
    std::iter::from_fn(|| router.poll_action()).collect()
}

fn sent(router: &mut Loadng6) -> (Ipv6Addr, Vec<u8>) {
    let send = |action| match action {
        Action::Send { to, bytes, .. } => Some((to, bytes)),
        _ => None,
    };
    actions(router).into_iter().find_map(send).unwrap()
}

fn neighbor(number: u16) -> Neighbor<Ipv6Addr> {
    Neighbor {
        interface: 1,
        address: host(number),
    }
}

#[test]
fn a_request_and_its_reply_find_a_route() {
    let (mut source, mut sink) = (router(1), router(2));
    source.handle_data(Time::ZERO, 7, Flow::new(host(1), host(2)));
    let (group, request) = sent(&mut source);
    assert_eq!(group.to_string(), "ff02::6d");
    let expected = "00 e0ff0030 fd000000000000000000000000000001 ff000001 0000 \
        0100 fd000000000000000000000000000002 00028000";
    assert_eq!(request, hex(expected));

    sink.handle_control(Time::ZERO, neighbor(1), None, &request);
    let (to, reply) = sent(&mut sink);
    assert_eq!(to, host(1));
    source.handle_control(Time::ZERO, neighbor(2), None, &reply);
    let (packet, next_hop) = (7, neighbor(2));
    assert!(actions(&mut source).contains(&Action::Forward { packet, next_hop }));
}

#[test]
fn each_family_drops_and_reports_the_others_messages() {
    let mut six = router(1);
    six.handle_discover(Time::ZERO, host(2));
    let mut net = network(1, &[]);
    net.inject_bytes(0, 1, &sent(&mut six).1);
    assert_eq!(net.control_drops(), [DropReason::Malformed]);

    net.stream(0, 1, 1, crate::network::ms(10));
    six.handle_control(Time::ZERO, neighbor(2), None, &net.sent[0].bytes);
    assert!(matches!(
        actions(&mut six)[..],
        [Action::Report(Event::ControlDropped {
            reason: DropReason::Malformed,
            ..
        })]
    ));
}

#[test]
fn attached_networks_must_be_of_the_routers_family() {
    let [four, six] = ["10.0.0.0/8", "::/0,!fd00::/64"].map(|n| config(&[("AttachedNetworks", n)]));
    assert!(
        six.attached_networks.covers(Ipv6Addr::LOCALHOST) && !six.attached_networks.covers(host(1))
    );
    assert!(Loadng::new(six.clone(), 1).is_err() && Loadng6::new(four, 1).is_err());
    assert!(Loadng6::new(six, 1).is_ok());
}
