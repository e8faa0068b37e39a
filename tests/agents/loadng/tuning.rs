//! `Tuning=auto`: each mechanism, its switch, and life among manual routers.

use super::*;
use crate::network::{Fate, RADIO, ms};
use jitroute::agent::{self, Flow, LinkEvent, MessageKind, Radio, Undelivered};
use jitroute::loadng::Mechanism;
use jitroute::time::Duration;

const AUTO: (&str, &str) = ("Tuning", "auto");

fn except(mechanisms: &str) -> [(&str, &str); 2] {
    [AUTO, ("TuningExcept", mechanisms)]
}

fn discoveries(net: &Net) -> usize {
    let stages = net.stages().into_iter();
    stages.filter(|s| *s == DiscoveryStage::Started).count()
}

#[test]
fn a_given_setting_takes_the_place_of_its_mechanism_even_at_its_default() {
    let off = |settings: &[(&str, &str)]| {
        let on = config(&[&[AUTO], settings].concat()).mechanisms();
        Vec::from_iter(Mechanism::ALL.iter().copied().filter(|m| !on.contains(*m)))
    };
    assert_eq!(off(&[]), []);
    for (name, mechanism) in [
        ("Jitter", Mechanism::Jitter),
        ("RreqSuppression", Mechanism::Suppression),
        ("LinkMetric", Mechanism::Metric),
        ("NetTraversalTime", Mechanism::Timers),
        ("LinkFailureThreshold", Mechanism::Links),
        ("RouteHoldTime", Mechanism::Hold),
    ] {
        let default = Config::default().get(name).unwrap();
        assert_eq!(off(&[(name, &default)]), [mechanism]);
    }
    let both = off(&[("TuningExcept", "repair, resend")]);
    assert_eq!(both, [Mechanism::Resend, Mechanism::Repair]);
    let mut assigned = config(&[AUTO]);
    assigned.rreq_suppression = 5;
    assert!(!assigned.mechanisms().contains(Mechanism::Suppression));
    let error = assigned.set("TuningExcept", "repairs").unwrap_err();
    assert!(error.to_string().contains("resend, repair"), "{error}");
}

#[test]
fn with_every_mechanism_off_it_is_manual_tuning() {
    let history = |settings: &[(&str, &str)]| {
        let mut net = network(5, settings);
        net.chain(&[0, 1, 2, 3, 4, 1]);
        net.stream(0, 3, 5, ms(500));
        net.cut(1, net.next_hop(1, 3).unwrap());
        net.stream(0, 3, 20, ms(500));
        format!("{:?} {:?}", net.sent, net.data)
    };
    let all = Vec::from_iter(Mechanism::ALL.iter().map(|m| m.name())).join(",");
    assert_eq!(history(&except(&all)), history(&[]));
    assert_ne!(history(&[AUTO]), history(&[]));
}

/// The longest wait of the hub of a star, once it has heard all its neighbours.
fn longest_wait(neighbors: usize, airtime: Duration) -> Duration {
    let mut net = network(neighbors + 2, &[AUTO]);
    net.agents[0].handle_radio(RADIO, Radio::new(airtime));
    for sequence in 0..200 {
        let from = 1 + usize::from(sequence) % neighbors;
        net.inject(0, from, &[crafted(RREQ, from, neighbors + 1, sequence)]);
    }
    let wait = |(_, _, event): &(_, _, Event)| match event {
        Event::JitterDrawn { delay, .. } => Some(*delay),
        _ => None,
    };
    net.events.iter().filter_map(wait).max().unwrap()
}

#[test]
fn jitter_follows_the_airtime_and_the_neighbors() {
    for (neighbors, airtime, longest) in [(10, 1, 40), (40, 1, 160), (10, 3, 120)] {
        let wait = longest_wait(neighbors, ms(airtime));
        assert!(
            (ms(longest * 9 / 10)..=ms(longest)).contains(&wait),
            "{wait:?}"
        );
    }
}

#[test]
fn a_jam_is_never_answered_with_a_whole_flood() {
    // Three neighbours have relayed a request that may not be suppressed.
    let is_relayed = |floods_before| {
        let mut net = network(40, &[AUTO]);
        for sequence in 0..floods_before {
            let from = 1 + usize::from(sequence) % 20;
            net.inject(0, from, &[crafted(RREQ, from, 39, sequence)]);
        }
        net.run(ms(500));
        net.events.clear();
        let mut request = crafted(RREQ, 30, 39, 1);
        for from in 1..=4 {
            net.inject(0, from, &[request]);
            request.hop_count = 3;
        }
        net.run(ms(500));
        net.senders(MessageKind::Rreq) == [0]
    };
    assert_eq!([is_relayed(2), is_relayed(60)], [true, false]);
}

#[test]
fn retries_back_off_and_go_on_while_data_waits() {
    let requests = |settings: &[(&str, &str)]| {
        let mut net = network(2, settings);
        net.send(0, 1);
        net.run(ms(100_000));
        Vec::from_iter(net.sent.iter().map(|sent| sent.at.as_secs_f64()))
    };
    let times = requests(&[AUTO]);
    let gaps = Vec::from_iter(times.windows(2).map(|pair| pair[1] - pair[0]));
    assert!(gaps[0] < 0.5 && gaps[3] > 4.0 * gaps[0], "{gaps:?}");
    assert!((23.0..30.0).contains(times.last().unwrap()), "{times:?}");
    assert_eq!(requests(&[AUTO, ("RreqRetries", "3")]).len(), 4);
    let brief = requests(&[AUTO, ("BufferTimeout", "1s")]);
    assert!(brief.last() < Some(&1.0), "{brief:?}");
}

/// Two routers whose frames take 7 s, on devices that report nothing.
fn slow_pair(settings: &[(&str, &str)]) -> Net {
    let mut net = chain(2, settings);
    (net.delay, net.mac_feedback) = (ms(7000), false);
    for (node, up) in [(0, false), (1, false), (0, true), (1, true)] {
        net.set_up(node, RADIO, up);
    }
    net
}

#[test]
fn a_slow_link_is_learned_where_manual_tuning_fails_and_warns() {
    let mut net = slow_pair(&[AUTO]);
    let packets = net.stream(0, 1, 5, ms(120_000));
    assert!(packets.iter().all(|&packet| net.delivered(packet)));
    net.events.clear();
    net.discover(0, 1);
    net.run(ms(120_000));
    assert_eq!(
        net.stages(),
        [DiscoveryStage::Started, DiscoveryStage::Found]
    );
    assert_eq!(net.agents[0].warnings(), [""; 0]);

    let mut net = slow_pair(&[]);
    let packet = net.stream(0, 1, 1, ms(120_000))[0];
    assert!(!net.delivered(packet));
    let warnings = net.agents[0].warnings();
    assert!(matches!(&warnings[..], [one] if one.contains("Tuning=auto")));
}

/// Streams along 0-1-2-3 while 1-2 breaks, with `detour` as the other way on from 1.
fn break_a_route(settings: &[(&str, &str)], detour: &[usize]) -> (Net, usize) {
    let mut net = network(7, settings);
    net.chain(&[0, 1, 2, 3]);
    let mut packets = net.stream(0, 3, 5, ms(200));
    net.cut(1, 2);
    net.chain(detour);
    packets.extend(net.stream(0, 3, 10, ms(200)));
    net.run(ms(60_000));
    let lost = packets.iter().filter(|&&p| !net.delivered(p)).count();
    (net, lost)
}

#[test]
fn a_relay_repairs_a_route_with_the_packet_that_found_it_broken() {
    let (net, lost) = break_a_route(&[AUTO], &[1, 4, 3]);
    assert_eq!((lost, net.senders(MessageKind::Rerr).len()), (0, 0));
    for mechanism in ["resend", "repair"] {
        assert_eq!(break_a_route(&except(mechanism), &[1, 4, 3]).1, 1);
    }
}

#[test]
fn a_repair_that_lengthens_a_route_makes_the_source_look_again() {
    let (net, lost) = break_a_route(&[AUTO], &[1, 0, 4, 5, 3]);
    assert_eq!((lost, net.senders(MessageKind::Rerr)), (0, vec![1]));
    assert_eq!(net.data.last().unwrap().path, [0, 4, 5, 3]);
}

#[test]
fn a_repair_that_fails_tells_the_source() {
    let (net, lost) = break_a_route(&[AUTO], &[]);
    assert_eq!((lost, net.route(0, 3)), (10, None));
    assert_eq!(
        net.data[5].fates,
        [Fate::Dropped(DropReason::DiscoveryFailed)]
    );
    assert_eq!(net.data[14].path, [0]);
}

/// Tells router 0 of one frame for router 1: `attempts` failures, and then `ending`.
fn report_frame(net: &mut Net, attempts: usize, ending: &[LinkEvent]) {
    let events = [&vec![LinkEvent::AttemptFailed; attempts], ending].concat();
    net.with(0, |agent, now| {
        (events.into_iter()).for_each(|event| agent.handle_link_event(now, neighbor(1), event));
    });
}

#[test]
fn a_lost_frame_breaks_a_quiet_link_and_a_busy_one_only_after_a_silence() {
    let survives = |settings: &[(&str, &str)], usual_attempts, frames_and_gap: (usize, u64)| {
        let mut net = chain(2, settings);
        net.stream(0, 1, 1, ms(500));
        (0..50).for_each(|_| report_frame(&mut net, usual_attempts, &[LinkEvent::Acknowledged]));
        for _ in 0..frames_and_gap.0 {
            net.run(ms(frames_and_gap.1));
            report_frame(&mut net, 7, &[LinkEvent::Failed(None)]);
        }
        net.route(0, 1).is_some()
    };
    assert!(!survives(&[AUTO], 0, (1, 30)));
    assert!(survives(&[AUTO], 1, (5, 30)));
    assert!(!survives(&[AUTO], 1, (5, 200)));
    assert!(!survives(&except("links"), 1, (1, 30)));
}

#[test]
fn a_late_acknowledgement_counts_for_its_own_frame_alone() {
    let mut net = chain(2, &[AUTO]);
    net.stream(0, 1, 1, ms(500));
    let give_up = |net: &mut Net| {
        let packet = Undelivered::new(0, 0, Flow::new(address(0), address(1)));
        net.agents[0].handle_undelivered(net.now, neighbor(1), packet)
    };
    report_frame(&mut net, 7, &[LinkEvent::AcknowledgedLate]);
    assert_eq!(give_up(&mut net), agent::Fate::Arrived);
    report_frame(&mut net, 0, &[LinkEvent::AcknowledgedLate]);
    report_frame(&mut net, 7, &[]);
    assert_eq!(give_up(&mut net), agent::Fate::Kept);
}

#[test]
fn a_packet_that_no_link_can_carry_is_given_up() {
    let mut net = chain(2, &[AUTO]);
    net.stream(0, 1, 1, ms(500));
    let packet = Undelivered::new(0, 77, Flow::new(address(0), address(1)));
    let is_kept = |_: &_| {
        let fate = net.agents[0].handle_undelivered(net.now, neighbor(1), packet);
        net.run(ms(10_000));
        fate == agent::Fate::Kept
    };
    assert_eq!((0..100).take_while(is_kept).count(), 8);
}

#[test]
fn routes_last_as_long_as_their_traffic_needs() {
    let floods = |settings: &[(&str, &str)], seconds: u64| {
        let mut net = chain(4, settings);
        let packets = net.stream(0, 3, 6, ms(1000 * seconds));
        assert!(packets.iter().all(|&packet| net.delivered(packet)));
        discoveries(&net)
    };
    assert_eq!(floods(&[AUTO], 60), 1);
    assert_eq!(floods(&[AUTO], 900), 2);
    assert_eq!(floods(&except("hold"), 60), 6);
}

#[test]
fn a_manual_router_anywhere_on_the_way_loses_no_report() {
    for key in ["none", "open sesame"] {
        for manual in 0..4 {
            let agent = |node| {
                let tuning = if node == manual { "manual" } else { "auto" };
                Loadng::new(config(&[("Tuning", tuning), ("IntegrityKey", key)]), node).unwrap()
            };
            let mut net = Network::new((0..4).map(agent), 1);
            net.chain(&[0, 1, 2, 3]);
            let packets = net.stream(0, 3, 6, ms(60_000));
            assert!(packets.iter().all(|&p| net.delivered(p)), "{manual}");
        }
    }
}

#[test]
fn a_search_through_one_interface_gives_the_others_their_turn() {
    let mut net = network(2, &[AUTO]);
    (0..2).for_each(|node| net.set_up(node, 2, true));
    net.link_on(2, 0, 1, 1.0);
    let mut bound = Flow::new(address(0), address(1));
    bound.bound_to = Some(RADIO);
    net.send_flow(0, bound);
    let packets = net.stream(0, 1, 40, ms(1000));
    assert!(packets.iter().all(|&packet| net.delivered(packet)));
}

#[test]
fn in_a_jam_a_routers_discoveries_share_one_backoff() {
    let retries = |floods_a_second: u16| {
        let mut net = network(60, &[AUTO]);
        (40..50).for_each(|absent| _ = net.send(0, absent));
        for sequence in 0..20 * floods_a_second {
            let from = 1 + usize::from(sequence) % 20;
            net.inject(0, from, &[crafted(RREQ, from, 39, sequence)]);
            net.run(ms(1000) / floods_a_second.into());
        }
        let stages = net.stages().into_iter();
        stages.filter(|s| *s == DiscoveryStage::Retried).count()
    };
    let (quiet, jammed) = (retries(1), retries(40));
    assert!(quiet >= 50 && jammed <= 15, "{quiet} {jammed}");
}

#[test]
fn settings_are_judged_by_the_values_in_force() {
    let advice = |settings: &[(&str, &str)]| config(settings).validate().map(|w| w.len()).ok();
    let no_replacing = ("ReplaceWaitingRreq", "false");
    assert_eq!(advice(&[AUTO, no_replacing]), None);
    assert_eq!(advice(&[AUTO, no_replacing, ("Jitter", "none")]), Some(0));
    for (setting, manual) in [
        (("NetTraversalTime", "50ms"), None),
        (("BlacklistHoldTime", "1s"), Some(1)),
        (("TuningExcept", "hold"), Some(1)),
    ] {
        assert_eq!(
            [advice(&[setting]), advice(&[AUTO, setting])],
            [manual, Some(0)]
        );
    }
}

#[test]
fn in_a_jam_nothing_is_relayed_into_a_queue() {
    let relayed = |floods: u16, backlog| {
        let mut net = network(40, &[AUTO]);
        for sequence in 0..floods {
            let from = 1 + usize::from(sequence) % 10;
            net.inject(0, from, &[crafted(RREQ, from, 39, sequence)]);
        }
        net.agents[0].handle_backlog(net.now, backlog);
        net.run(ms(100));
        net.senders(MessageKind::Rreq).len()
    };
    assert_eq!([relayed(5, 1), relayed(80, 0), relayed(80, 1)], [5, 80, 0]);
}
