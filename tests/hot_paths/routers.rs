//! Routers with many routes, and the work that they do most often.

use jitroute::agent::{Action, Agent, Flow, Interface, Neighbor};
use jitroute::loadng::{self, Loadng};
use jitroute::rfc5444::{Header, MessageWriter, TlvOut, start_packet};
use jitroute::saca::{self, Saca};
use jitroute::time::Time;
use std::net::Ipv4Addr;

const HERE: Ipv4Addr = Ipv4Addr::new(10, 0, 0, 1);
const NEIGHBOR: Neighbor = Neighbor {
    interface: 1,
    address: Ipv4Addr::new(10, 0, 0, 2),
};
const NOW: Time = Time::ZERO;

/// One piece of work about the n-th of a router's destinations, with all that a caller does after it.
pub(crate) type Work = Box<dyn FnMut(usize)>;

/// Makes the work for a router with this many routes.
type Setup = fn(usize) -> Work;

/// Each kind of work by name, to be set up for a number of routes.
pub(crate) const HOT_PATHS: [(&str, Setup); 3] = [
    ("LOADng, duplicate RREQ", duplicate_requests),
    ("LOADng, forwarding", |routes| forwarding(loadng(routes))),
    ("SACA, forwarding", |routes| forwarding(saca(routes))),
];

fn far(n: usize) -> Ipv4Addr {
    Ipv4Addr::from_bits(0x0a01_0000 + n as u32)
}

fn packet(kind: u8, originator: Ipv4Addr, tlv: TlvOut, about: (Ipv4Addr, TlvOut)) -> Vec<u8> {
    let header = Header {
        kind,
        originator: Some(originator),
        hop_limit: Some(9),
        hop_count: Some(2),
        sequence: Some(2),
    };
    let mut bytes = start_packet(None);
    MessageWriter::new(&mut bytes, header, [tlv], &[]).addresses(&[about.0], [about.1]);
    bytes
}

fn route_message(kind: u8, n: usize, destination: Ipv4Addr) -> Vec<u8> {
    let about = (destination, TlvOut::new(128, 0, &[]));
    packet(kind, far(n), TlvOut::new(129, 0, &[0]), about)
}

/// Takes the agent's actions and its deadline, and returns how many actions there were.
fn drain(agent: &mut impl Agent, is_expected: impl Fn(&Action) -> bool) -> usize {
    let actions = std::iter::from_fn(|| agent.poll_action());
    let count = actions
        .inspect(|action| assert!(is_expected(action)))
        .count();
    std::hint::black_box(agent.poll_deadline());
    count
}

fn taught<A: Agent>(mut agent: A, packets: impl Iterator<Item = Vec<u8>>) -> A {
    agent.handle_interface(NOW, NEIGHBOR.interface, Some(Interface::new(HERE)));
    for bytes in packets {
        agent.handle_control(NOW, NEIGHBOR, None, &bytes);
        drain(&mut agent, |_| true);
    }
    agent
}

fn loadng(routes: usize) -> Loadng {
    let agent = Loadng::new(loadng::Config::default(), 1).unwrap();
    taught(agent, (0..routes).map(|n| route_message(225, n, HERE)))
}

fn saca(routes: usize) -> Saca {
    let advertisement = |n| {
        let claim = (far(n), TlvOut::new(224, 0, &[0, 2, 0, 0, 9, 2]));
        packet(
            229,
            NEIGHBOR.address,
            TlvOut::new(224, 0, &[0, 0, 9]),
            claim,
        )
    };
    let agent = Saca::new(saca::Config::default(), 1).unwrap();
    taught(agent, (0..routes).map(advertisement))
}

fn duplicate_requests(routes: usize) -> Work {
    let sought = Ipv4Addr::new(10, 2, 0, 0);
    let requests: Vec<_> = (0..routes).map(|n| route_message(224, n, sought)).collect();
    let mut agent = taught(loadng(routes), requests.iter().cloned());
    Box::new(move |n| {
        agent.handle_control(NOW, NEIGHBOR, None, &requests[n]);
        assert_eq!(drain(&mut agent, |a| matches!(a, Action::Report(_))), 1);
    })
}

/// By both of an agent's ways: the shortcut, and the action.
fn forwarding(mut agent: impl Agent + 'static) -> Work {
    Box::new(move |n| {
        let mut flow = Flow::new(far(0), far(n));
        flow.arrived_on = Some(NEIGHBOR.interface);
        assert_eq!(agent.next_hop(NOW, flow), Some(NEIGHBOR));
        agent.handle_data(NOW, 1, flow);
        assert_eq!(
            drain(&mut agent, |a| matches!(a, Action::Forward { .. })),
            1
        );
    })
}
