//! Formulas and callbacks.

use super::*;
use crate::network::{RADIO, ms};
use jitroute::agent::MessageKind::Rreq;
use jitroute::agent::generic::{self, Action, Interface};
use jitroute::loadng::{Loadng6, RouteRequest};
use jitroute::time::{Duration, Time};
use std::net::Ipv6Addr;
use std::sync::mpsc::channel;

const TUNINGS: [(&str, &str); 2] = [("Tuning", "manual"), ("Tuning", "auto")];

/// Node 0 hears one flood from each of these senders, at its own number of hops.
fn hear(net: &mut Net, copies: &[(usize, u8)]) {
    for &(from, hop_count) in copies {
        let mut copy = crafted(RREQ, 8, 9, 1);
        copy.hop_count = hop_count;
        net.inject(0, from, &[copy]);
    }
}

fn sending_times(net: &mut Net) -> Vec<Duration> {
    net.run(ms(3000));
    Vec::from_iter(net.sent.iter().map(|sent| sent.at - Time::ZERO))
}

#[test]
fn a_formula_reads_the_path_and_the_link() {
    for tuning in TUNINGS {
        let jitter = "formula:1s:(100*hops + 10*cost + link + q)/1000";
        let mut net = network(4, &[tuning, ("Jitter", jitter), ("LinkMetric", "custom")]);
        for (node, cost) in [(0, 2.0), (1, 4.0), (2, 1.0)] {
            net.link_on(RADIO, node, node + 1, cost);
        }
        net.discover(0, 3);
        net.run(ms(1000));
        let waits = net.events.iter().filter_map(|(.., event)| match event {
            Event::JitterDrawn { delay, .. } => Some(delay.as_micros()),
            _ => None,
        });
        assert_eq!(Vec::from_iter(waits), [122_500, 264_250]);
    }
}

#[test]
fn a_formula_below_0_is_silent_and_one_above_1_is_cut_with_a_warning() {
    let settings = [("Jitter", "formula:100ms:if(hops>3,-1,2)")];
    let mut net = network(1, &settings);
    hear(&mut net, &[(1, 3), (2, 3)]);
    assert_eq!(net.control_drops(), [DropReason::Filtered]);
    assert!(net.agents[0].warnings().is_empty());
    hear(&mut net, &[(3, 2)]);
    assert_eq!(sending_times(&mut net), [ms(100)]);
    let warnings = net.agents[0].warnings();
    assert!(matches!(&warnings[..], [only] if only.contains("cut to 1")));
}

#[test]
fn a_formula_that_cannot_be_worked_out_is_an_error() {
    for (jitter, cause) in [
        ("formula:1s:sqrt(-hops)", "no number at hops=3"),
        ("formula:1s:distance", "call set_distance_callback"),
    ] {
        let mut net = network(1, &[("Jitter", jitter)]);
        hear(&mut net, &[(1, 2)]);
        assert_eq!(sending_times(&mut net), []);
        let error = net.agents[0].take_rule_error().unwrap().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn only_a_formula_with_distance_asks_for_it_and_only_for_copies_to_relay() {
    for (jitter, asked) in [("formula:1s:distance/1000", 1), ("formula:1s:0.25", 0)] {
        let (tell, told) = channel();
        let mut net = network(1, &[("Jitter", jitter)]);
        net.agents[0].set_distance_callback(move |request| {
            tell.send(request.neighbor).unwrap();
            250.0
        });
        hear(&mut net, &[(1, 2), (2, 2), (3, 4)]);
        assert_eq!(sending_times(&mut net), [ms(250)]);
        assert_eq!(Vec::from_iter(told.try_iter()), vec![address(1); asked]);
    }
}

#[test]
fn the_callbacks_set_the_wait_and_see_the_copies() {
    for tuning in TUNINGS {
        let (tell, told) = channel::<RouteRequest>();
        let mut net = network(1, &[tuning, ("Jitter", "fixed:80ms")]);
        net.agents[0].set_jitter_callback(|request| request.wait / 2);
        net.agents[0].set_forward_callback(move |request| tell.send(*request).is_ok());
        hear(&mut net, &[(1, 2), (2, 2), (3, 4)]);
        assert_eq!(sending_times(&mut net), [ms(40)]);
        let seen = told.try_recv().unwrap();
        let addresses = [seen.node, seen.neighbor, seen.originator, seen.destination];
        assert_eq!(addresses, [0, 1, 8, 9].map(address));
        assert_eq!(
            (seen.hops, seen.cost, seen.wait, seen.copies),
            (3, 3.0, ms(40), 3)
        );
    }
}

#[test]
fn callbacks_that_change_nothing_leave_every_packet_as_it_was() {
    for setting in [TUNINGS[0], TUNINGS[1], ("ReplaceWaitingRreq", "true")] {
        let [plain, hooked] = [false, true].map(|is_hooked| {
            let mut net = network(12, &[setting]);
            for node in 0..12 {
                net.chain(&[(node + 1) % 12, node, (node + 3) % 12]);
                if is_hooked {
                    net.agents[node].set_jitter_callback(|request| request.wait);
                    net.agents[node].set_forward_callback(|_| true);
                }
            }
            (0..4).for_each(|source| net.discover(source, source + 6));
            net.run(ms(3000));
            assert!(net.senders(Rreq).len() > 20);
            Vec::from_iter(net.sent.into_iter().map(|sent| (sent.at, sent.bytes)))
        });
        assert_eq!(plain, hooked, "{setting:?}");
    }
}

#[test]
fn a_better_copy_takes_over_the_wait_that_a_callback_set() {
    let mut net = network(1, &[("ReplaceWaitingRreq", "true")]);
    net.agents[0].set_jitter_callback(|request| ms(100 * u64::from(request.hops)));
    net.agents[0].set_forward_callback(|request| request.neighbor == address(2));
    hear(&mut net, &[(1, 4), (2, 1)]);
    assert_eq!(sending_times(&mut net), [ms(500)]);
    assert_eq!(net.control_drops(), []);
}

#[test]
fn the_approved_requests_of_one_packet_leave_in_one() {
    let mut net = network(1, &[]);
    net.agents[0].set_forward_callback(|request| request.originator != address(7));
    net.inject(0, 1, &[5, 6, 7].map(|source| crafted(RREQ, source, 9, 1)));
    assert_eq!(sending_times(&mut net).len(), 1);
    assert_eq!(net.senders(Rreq).len(), 2);
    assert_eq!(net.control_drops(), [DropReason::Filtered]);
}

#[test]
fn a_wait_beyond_the_traversal_time_is_kept_with_a_warning() {
    let mut net = network(1, &[]);
    net.agents[0].set_jitter_callback(|_| ms(2500));
    hear(&mut net, &[(1, 2)]);
    assert_eq!(sending_times(&mut net), [ms(2500)]);
    assert!(net.agents[0].warnings()[0].contains("raise NetTraversalTime"));
}

#[test]
fn an_ipv6_router_takes_callbacks_and_can_still_be_shared() {
    fn shared<T: Send + Sync + std::panic::UnwindSafe>(router: T) -> T {
        router
    }
    let host = |number| Ipv6Addr::new(0xfd00, 0, 0, 0, 0, 0, 0, number);
    let [mut source, mut relay] = [1, 2].map(|number| {
        let mut router = shared(Loadng6::new(config(&[]), 1).unwrap());
        router.handle_interface(Time::ZERO, RADIO, Some(Interface::new(host(number))));
        router
    });
    let send_when_due = |router: &mut Loadng6| {
        let due = router.poll_deadline().unwrap();
        router.handle_timeout(due);
        std::iter::from_fn(|| router.poll_action()).find_map(|action| match action {
            Action::Send { bytes, .. } => Some((due, bytes)),
            _ => None,
        })
    };
    relay.set_jitter_callback(|_| ms(7));
    relay.set_forward_callback(move |request| request.destination == host(3));
    source.handle_discover(Time::ZERO, host(3));
    let (now, request) = send_when_due(&mut source).unwrap();
    let from = generic::Neighbor {
        interface: RADIO,
        address: host(1),
    };
    relay.handle_control(now, from, None, &request);
    assert_eq!(send_when_due(&mut relay).unwrap().0, now + ms(7));
}
