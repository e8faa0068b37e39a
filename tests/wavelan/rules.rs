//! Each of ns-2's rules, on a few stations.

use crate::{Bench, MICROSECOND, config};
use jitroute::settings::Settings;
use jitroute::time::{Duration, Time};
use jitroute::wavelan::{
    Config, Event, Fate, FrameKind, Happening, Loss, Medium, RoutingOrder, Station,
};
use std::collections::BTreeSet;

fn micros(span: Duration) -> u128 {
    span.as_micros()
}

fn losses(bench: &Bench, station: Station) -> Vec<(Station, Loss)> {
    let lost = |event: &Event| match event.what {
        Happening::Lost(frame, loss) if event.station == station => Some((frame.from, loss)),
        _ => None,
    };
    bench.events.iter().filter_map(lost).collect()
}

/// The slots of a backoff, if `gap` is `fixed` microseconds and whole slots.
fn slots(gap: Duration, fixed: u128) -> u128 {
    assert_eq!((micros(gap) - fixed) % 20, 0, "{gap:?}");
    (micros(gap) - fixed) / 20
}

#[test]
fn an_exchange_has_ns_2s_airtimes_gaps_and_reservations() {
    let mut bench = Bench::on_line(&config(true), &[0.0, 150.0]);
    bench.send(0, Some(1), 532);
    bench.finish();
    let frames = bench.sent();
    let shape = frames
        .iter()
        .map(|f| (f.kind, micros(f.airtime), micros(f.reservation)));
    assert_eq!(
        Vec::from_iter(shape),
        [
            (FrameKind::Rts, 352, 3094),
            (FrameKind::Cts, 304, 2780),
            (FrameKind::Data, 2456, 314),
            (FrameKind::Ack, 304, 0)
        ]
    );
    for pair in frames.windows(2) {
        assert_eq!((pair[1].start - pair[0].end()).as_nanos(), 10_500);
    }
    let delivery = bench
        .events
        .iter()
        .find(|e| matches!(e.what, Happening::Delivered(_)));
    assert_eq!((delivery.unwrap().at - frames[2].end()).as_nanos(), 25_500);
    assert_eq!(bench.fates(), [(0, Fate::Acknowledged)]);
}

#[test]
fn a_broadcast_goes_once_at_the_basic_rate_as_far_as_the_range() {
    let mut bench = Bench::on_line(&config(true), &[0.0, 250.0, -250.01]);
    bench.send(0, None, 532);
    bench.finish();
    assert_eq!(
        Vec::from_iter(bench.sent().iter().map(|f| micros(f.airtime))),
        [4720]
    );
    assert_eq!((bench.delivered(1), bench.delivered(2)), (vec![0], vec![]));
    assert_eq!(bench.fates(), [(0, Fate::Broadcast)]);
}

#[test]
fn a_frame_backs_off_0_to_30_slots_even_on_an_idle_medium() {
    let mut bench = Bench::on_line(&config(false), &[0.0]);
    for _ in 0..500 {
        bench.send(0, None, 10);
        bench.run(Duration::from_millis(10));
    }
    let wait = |start: Time| Duration::from_nanos(start.as_nanos() % 10_000_000);
    let drawn = bench
        .sent()
        .into_iter()
        .map(|frame| slots(wait(frame.start), 25 + 50));
    assert_eq!(BTreeSet::from_iter(drawn), BTreeSet::from_iter(0..=30));
}

#[test]
fn seven_attempts_double_the_window_and_then_the_packet_is_given_up() {
    for (rts, kind) in [(true, FrameKind::Rts), (false, FrameKind::Data)] {
        let mut bench = Bench::on_line(&config(rts), &[0.0, 300.0]);
        let mut longest = [0; 6];
        for handle in 0..400 {
            bench.events.clear();
            bench.send(0, Some(1), 100);
            bench.finish();
            let frames = bench.sent();
            assert_eq!(
                Vec::from_iter(frames.iter().map(|frame| frame.kind)),
                [kind; 7]
            );
            assert_eq!(bench.fates(), [(handle, Fate::RetryLimit)]);
            for (longest, pair) in longest.iter_mut().zip(frames.windows(2)) {
                *longest = slots(pair[1].start - pair[0].end(), 318 + 50).max(*longest);
            }
        }
        for (longest, window) in longest.into_iter().zip([63, 127, 255, 511, 1023, 1023]) {
            assert!(
                (window * 9 / 10..window).contains(&longest),
                "{longest} of {window}"
            );
        }
    }
}

#[test]
fn data_after_a_cts_has_four_attempts() {
    let mut bench = Bench::on_line(&config(true), &[0.0, 200.0]);
    bench.send(0, Some(1), 100);
    for _ in 0..4 {
        let kinds = [(); 2].map(|()| bench.await_frame().kind);
        assert_eq!(kinds, [FrameKind::Rts, FrameKind::Cts]);
        bench.medium.handle_switch(1, false);
        assert_eq!(bench.await_frame().kind, FrameKind::Data);
        bench.medium.handle_switch(1, true);
    }
    bench.finish();
    assert_eq!(
        (bench.sent().len(), bench.fates()),
        (12, vec![(0, Fate::RetryLimit)])
    );
}

#[test]
fn a_packet_whose_ack_is_lost_is_acknowledged_again_but_delivered_once() {
    let mut bench = Bench::on_line(&config(false), &[0.0, 200.0]);
    bench.send(0, Some(1), 100);
    let first = bench.await_frame();
    bench.medium.handle_switch(0, false);
    assert_eq!(bench.await_frame().kind, FrameKind::Ack);
    bench.medium.handle_switch(0, true);
    let second = bench.await_frame();
    bench.finish();
    assert_eq!((first.is_retry, second.is_retry), (false, true));
    assert_eq!(bench.delivered(1), [0]);
    assert_eq!(losses(&bench, 1), [(0, Loss::Duplicate)]);
    assert_eq!(bench.fates(), [(0, Fate::Acknowledged)]);
}

/// Station 0 hears a long broadcast from `first` metres, and during it one from `second`. The
/// senders do not sense each other.
fn overlap(first: f64, second: f64) -> Bench {
    let mut bench = Bench::on_line(&config(false), &[0.0, first, -second]);
    let mut deaf = config(false);
    (deaf.range, deaf.sense_range) = (1.0, 1.0);
    for sender in [1, 2] {
        bench
            .medium
            .set_config(Time::ZERO, sender, deaf.clone())
            .unwrap();
    }
    bench.send(1, None, 1000);
    bench.await_frame();
    bench.send(2, None, 100);
    bench.finish();
    bench
}

#[test]
fn only_the_earlier_frame_can_survive_an_overlap_and_only_at_ten_times_the_power() {
    let both = vec![(2, Loss::Collision), (1, Loss::Collision)];
    for (first, second, delivered, lost) in [
        (100.0, 178.0, vec![0], vec![(2, Loss::Captured)]),
        (100.0, 177.0, vec![], both.clone()),
        // Nearer than 86 m, power falls with the square of the distance.
        (20.0, 64.0, vec![0], vec![(2, Loss::Captured)]),
        (20.0, 63.0, vec![], both.clone()),
        (0.0, 1.5, vec![0], vec![(2, Loss::Captured)]),
        (240.0, 10.0, vec![], both.clone()),
        // A frame that is only sensed destroys any later one, and is not reported itself.
        (550.0, 10.0, vec![], vec![(2, Loss::Collision)]),
        (550.1, 10.0, vec![1], vec![]),
    ] {
        let bench = overlap(first, second);
        assert_eq!(
            (bench.delivered(0), losses(&bench, 0)),
            (delivered, lost.clone()),
            "{first} {second}"
        );
        let logged = lost.iter().filter(|loss| loss.1 == Loss::Collision).count();
        let counters = bench.medium.counters(0);
        assert_eq!(
            [counters.collisions, counters.collisions_addressed],
            [lost.len() as u64, logged as u64]
        );
    }
}

#[test]
fn a_frame_that_is_only_sensed_is_followed_by_an_eifs_and_then_a_difs() {
    for (metres, fixed) in [(240.0, 50), (270.0, 364 + 50)] {
        let mut bench = Bench::on_line(&config(false), &[0.0, metres]);
        let waits = (0..200).map(|_| {
            bench.events.clear();
            bench.send(0, None, 100);
            let first = bench.await_frame();
            bench.send(1, None, 100);
            bench.finish();
            slots(bench.sent()[1].start - first.end(), fixed)
        });
        assert_eq!(waits.min(), Some(0));
    }
}

#[test]
fn a_cts_keeps_a_hidden_station_silent_until_the_ack_is_over() {
    let mut config = config(true);
    config.sense_range = 250.0;
    let mut bench = Bench::on_line(&config, &[0.0, 200.0, 400.0]);
    bench.send(0, Some(1), 1000);
    while bench.await_frame().kind != FrameKind::Cts {}
    bench.send(2, None, 100);
    bench.finish();
    assert_eq!(
        Vec::from_iter(bench.sent().iter().map(|frame| frame.from)),
        [0, 1, 0, 1, 2]
    );
    assert_eq!(bench.delivered(1), [0, 1]);
}

#[test]
fn stations_that_count_the_same_slots_collide_wherever_they_stand() {
    for metres in [
        [0.0, 100.0, 200.0],
        [0.0, 30.0, 60.0],
        [0.0, 0.0, 0.0],
        [0.0, 33.3, -71.7],
    ] {
        let mut bench = Bench::on_line(&config(false), &metres);
        for _ in 0..1000 {
            bench.send(0, None, 10);
            bench.run(700 * MICROSECOND);
            bench.send(1, None, 10);
            bench.send(2, None, 10);
            bench.finish();
        }
        let frames = bench.sent();
        let together = frames
            .windows(2)
            .filter(|pair| pair[1].start < pair[0].end())
            .count();
        // One pair of draws in 31 is equal.
        assert!((18..=48).contains(&together), "{metres:?}: {together}");
    }
}

#[test]
fn the_queue_holds_one_packet_fewer_than_its_length_and_routing_packets_push_data_out() {
    for (order, delivered, dropped) in [
        (RoutingOrder::NewestFirst, [0, 6, 5, 1], [4, 3, 2]),
        (RoutingOrder::OldestFirst, [0, 5, 6, 1], [4, 3, 2]),
        (RoutingOrder::AsData, [0, 1, 2, 3], [4, 5, 6]),
    ] {
        let mut config = config(false);
        (config.queue_length, config.routing_order) = (4, order);
        let mut bench = Bench::on_line(&config, &[0.0, 100.0]);
        (0..7).for_each(|handle| bench.send_as(0, Some(1), 100, handle >= 5));
        bench.finish();
        assert_eq!(bench.delivered(1), delivered);
        assert_eq!(
            bench.fates()[..3],
            dropped.map(|handle| (handle, Fate::QueueFull))
        );
    }
}

#[test]
fn a_sample_tells_sensed_time_from_reserved_time() {
    // The sender, its receiver, one that decodes only the sender, and one that only senses both.
    let mut bench = Bench::on_line(&config(true), &[0.0, 150.0, -150.0, -300.0]);
    bench.send(0, Some(1), 532);
    let first = bench.await_frame();
    bench.finish();
    let samples = [0, 1, 2, 3].map(|station| bench.medium.take_sample(bench.now, station));
    assert_eq!(
        samples.map(|sample| micros(sample.busy_time)),
        [352 + 304 + 2456 + 304; 4]
    );
    assert_eq!(
        [samples[2], samples[3]].map(|s| micros(s.reserved_time)),
        [352 + 3094 + 1, 0]
    );
    assert_eq!(
        samples.map(|sample| (sample.arrivals, sample.served)),
        [(1, 1), (0, 0), (0, 0), (0, 0)]
    );
    assert_eq!(
        micros(samples[0].service_time),
        micros(first.start - Time::ZERO) - 25 + 352 + 3094 + 2
    );
    assert_eq!(samples[0].queued_time, Some(samples[0].service_time));
    let next = bench.medium.take_sample(bench.now, 0);
    assert_eq!((next.served, next.busy_time), (0, Duration::ZERO));
}

#[test]
fn a_range_beyond_the_sensing_range_is_refused() {
    let mut config = Config::default();
    config.set("Range", "600").unwrap();
    let error = Medium::default().add_station(config, 0).unwrap_err();
    assert_eq!(
        error.to_string(),
        "Range: 600 is above SenseRange, 550; raise that too"
    );
}
