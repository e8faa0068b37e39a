//! The two estimators, and routing on their result.

use super::*;
use jitroute::saca::{Dcf, MacSample};

/// The default timings on an idle channel: DIFS, 15.5 slots, data, SIFS and ACK.
const IDLE_MICROS: f64 = 50.0 + 310.0 + 2496.0 + 10.0 + 304.0;

/// One second of a radio's life.
fn second(frames: u32, service_ms: u64, busy_ms: u64, queue_length: u32) -> MacSample {
    let mut sample = MacSample::default();
    (sample.arrivals, sample.served, sample.queue_length) = (frames, frames, queue_length);
    (sample.service_time, sample.busy_time) = (ms(service_ms) * frames, ms(busy_ms));
    sample
}

/// Runs for whole periods, in which `node` sees `sample` each second and the others nothing.
fn measure(net: &mut Net, periods: u64, node: usize, sample: MacSample) {
    for _ in 0..periods * PERIOD.as_secs() {
        for (index, agent) in net.agents.iter_mut().enumerate() {
            let seen = if index == node {
                sample
            } else {
                MacSample::default()
            };
            agent.handle_dcf(net.now, RADIO, Dcf::default());
            agent.handle_mac_sample(net.now + secs(1), RADIO, seen);
        }
        net.run(secs(1));
    }
}

fn micros_after(sample: MacSample) -> f64 {
    let mut net = cold(&[&[0]], &[]);
    measure(&mut net, 1, 0, sample);
    (net.agents[0].delay().as_secs_f64() * 1e6).round()
}

#[test]
fn with_traffic_the_delay_is_equation_5() {
    // ((L + 1) - L × λ × T) / (1 / T - λ), with L = 2, λ = 50/s and T = 10 ms.
    assert_eq!(micros_after(second(50, 10, 900, 2)), 40_000.0);
    assert_eq!(micros_after(second(20, 10, 0, 0)), 12_500.0);
}

#[test]
fn without_traffic_the_delay_follows_the_busy_share() {
    assert_eq!(micros_after(second(0, 0, 0, 0)), IDLE_MICROS);
    // At p = 1/2: one failed attempt, and 111 slots of 65 us each.
    assert_eq!(
        micros_after(second(0, 0, 500, 0)),
        2860.0 + 2830.0 + 111.0 * 65.0
    );
}

#[test]
fn a_few_frames_are_not_active_traffic() {
    let mut net = cold(&[&[0]], &[]);
    net.agents[0].handle_dcf(net.now, RADIO, Dcf::default());
    net.agents[0].handle_mac_sample(net.now + PERIOD, RADIO, second(9, 500, 0, 0));
    net.run(PERIOD);
    assert!(net.agents[0].delay() < ms(4));
}

#[test]
fn saturation_is_a_large_finite_delay() {
    for sample in [
        second(100, 10, 0, 0),
        second(200, 10, 0, 0),
        second(0, 0, 1001, 0),
    ] {
        assert_eq!(micros_after(sample), 1e6);
    }
    let mut net = cold(&[&[0, 1, 2]], &[]);
    measure(&mut net, 3, 1, second(200, 10, 1000, 400));
    assert_eq!(net.route(0, 2).unwrap().cost, 1.0);
}

#[test]
fn an_interface_without_measurements_has_the_fixed_delay() {
    let net = warm(&[&[0, 1, 2, 3]], &[("FixedDelay", "7ms")]);
    assert_eq!(net.route(0, 3).unwrap().cost, 0.014);
}

#[test]
fn only_the_delay_metric_leaves_a_busy_relay_and_it_returns() {
    for (metric, while_busy) in [("delay", 2), ("hops", 1)] {
        let mut net = cold(&[&[0, 1, 3], &[0, 2, 4, 3]], &[("Metric", metric)]);
        measure(&mut net, 2, 1, second(0, 0, 500, 0));
        assert_eq!(net.next_hop(0, 3), Some(while_busy));
        measure(&mut net, 2, 1, MacSample::default());
        assert_eq!(net.next_hop(0, 3), Some(1));
    }
}

#[test]
fn the_busy_share_is_the_sensed_or_the_reserved_time() {
    let mut sample = second(0, 0, 500, 0);
    sample.reserved_time = ms(0);
    for (reading, answers_despite_carrier, is_idle) in [
        ("sensed", true, false),
        ("reserved", false, true),
        ("auto", true, true),
        ("auto", false, false),
    ] {
        let mut net = cold(&[&[0]], &[("BusyChannel", reading)]);
        let mut dcf = Dcf::default();
        dcf.answers_despite_carrier = answers_despite_carrier;
        net.agents[0].handle_dcf(net.now, RADIO, dcf);
        net.agents[0].handle_mac_sample(net.now + secs(1), RADIO, sample);
        net.run(PERIOD);
        let micros = (net.agents[0].delay().as_secs_f64() * 1e6).round();
        assert_eq!(
            micros,
            if is_idle { IDLE_MICROS } else { 12_905.0 },
            "{reading}"
        );
    }
}

#[test]
fn the_load_metric_follows_the_sensed_share_slowly_and_ignores_the_queue() {
    for sample in [second(0, 0, 1000, 0), second(200, 10, 1000, 400)] {
        let mut net = cold(&[&[0]], &[("Metric", "load")]);
        for (periods, factor) in [(1, 1.0 / (1.0 - 0.9 * 0.3)), (40, 10.0)] {
            measure(&mut net, periods, 0, sample);
            let micros = net.agents[0].delay().as_secs_f64() * 1e6;
            assert!(
                (micros / IDLE_MICROS / factor - 1.0).abs() < 1e-3,
                "{micros}"
            );
        }
    }
}

#[test]
fn a_link_in_doubt_is_the_last_resort_under_every_metric() {
    for metric in ["delay", "hops", "load"] {
        // Node 0 is heard by node 1 no longer. The way round has two saturated relays.
        let mut net = cold(&[&[0, 1], &[0, 2, 3, 1]], &[("Metric", metric)]);
        for second_number in 0..4 * PERIOD.as_secs() {
            if second_number == PERIOD.as_secs() {
                net.cut(0, 1);
                net.link_one_way(1, 0);
                net.fail_frames(0, 1, 3);
            }
            for agent in &mut net.agents {
                agent.handle_dcf(net.now, RADIO, Dcf::default());
                agent.handle_mac_sample(net.now + secs(1), RADIO, second(200, 10, 1000, 0));
            }
            net.run(secs(1));
        }
        assert_eq!(net.next_hop(0, 1), Some(2), "{metric}");
    }
}

#[test]
fn a_far_longer_route_waits_a_period_more_than_a_slightly_longer_one() {
    let [slightly, far] = [100, 1000].map(|busy_ms| {
        let mut net = cold(&[&[0, 1, 3], &[0, 2, 3]], &[]);
        measure(&mut net, 3, 2, second(0, 0, busy_ms, 0));
        assert_eq!(net.next_hop(0, 3), Some(1));
        // From now on node 0 misses node 1's advertisements, but its frames are acknowledged.
        net.cut(0, 1);
        let relay = net.route(0, 3).unwrap().next_hop;
        let mut seconds = 0;
        while net.next_hop(0, 3) == Some(1) {
            let acknowledged = jitroute::agent::LinkEvent::Acknowledged;
            net.agents[0].handle_link_event(net.now, relay, acknowledged);
            net.agents[2].handle_mac_sample(net.now + secs(1), RADIO, second(0, 0, busy_ms, 0));
            net.run(secs(1));
            seconds += 1;
        }
        seconds
    });
    assert_eq!(far - slightly, PERIOD.as_secs());
}
