//! What holds for any network and traffic, and a saturated cell against Bianchi's model.

use crate::{Bench, config};
use jitroute::random::stream;
use jitroute::settings::Settings;
use jitroute::time::{Duration, Time};
use jitroute::wavelan::{Fate, Frame, Happening, Loss};
use rand::Rng;
use std::collections::{BTreeMap, BTreeSet};

/// A station's start and velocity.
type Track = [[f64; 2]; 2];

/// Random settings, movement and packets. With `is_pestered`, the medium is also sampled and woken
/// for nothing in between.
fn random_run(seed: u64, is_pestered: bool) -> (Bench, Vec<Track>) {
    let mut rng = stream(seed, &[]);
    let mut config = config(true);
    config.rts_threshold = [0, 400, u32::MAX][rng.random_range(0..3)];
    config.sense_range = [250.0, 550.0][rng.random_range(0..2)];
    config.queue_length = rng.random_range(2..8);
    config
        .set(
            "DataRate",
            ["1Mbps", "2Mbps", "54Mbps"][rng.random_range(0..3)],
        )
        .unwrap();
    let (count, side) = (rng.random_range(2..25), rng.random_range(1.0..900.0));
    let mut pair = |most: f64| [(); 2].map(|()| rng.random_range(-most..most));
    let tracks: Vec<Track> = (0..count).map(|_| [pair(side), pair(300.0)]).collect();
    let mut bench = Bench::new(&config, seed, tracks.iter().map(|track| track[0]));
    for (station, track) in (0..).zip(&tracks) {
        bench.steer(station, track[0], track[1]);
    }
    for _ in 0..300 {
        // One receiver does not exist.
        let (from, to) = (rng.random_range(0..count), rng.random_range(0..=count));
        bench.send_as(
            from,
            (to != from).then_some(to),
            rng.random_range(0..800),
            rng.random_bool(0.2),
        );
        bench.run(Duration::from_micros(rng.random_range(0..3000)));
        if rng.random_bool(0.05) {
            bench.medium.handle_recall(bench.now, from, to);
            let events = std::iter::from_fn(|| bench.medium.poll_event());
            bench.events.extend(events);
        }
        if is_pestered {
            bench.medium.take_sample(bench.now, to % count);
            bench.medium.handle_timeout(bench.now);
        }
    }
    bench.finish();
    (bench, tracks)
}

#[test]
fn each_packet_is_delivered_once_or_reported_dropped() {
    let mut seen = BTreeSet::new();
    for seed in 0..100 {
        let (bench, _) = random_run(seed, false);
        let (mut fates, mut arrivals) = (BTreeMap::new(), BTreeSet::new());
        for event in &bench.events {
            match event.what {
                Happening::Finished(packet, fate) => {
                    assert_eq!(fates.insert(packet.handle, fate), None, "{seed}");
                    let has_arrived = packet
                        .to
                        .is_some_and(|to| arrivals.contains(&(packet.handle, to)));
                    assert!(
                        has_arrived || fate != Fate::Acknowledged,
                        "{seed}: {packet:?}"
                    );
                    seen.insert(fate);
                }
                Happening::Delivered(frame) => {
                    let packet = frame.packet.unwrap();
                    assert!(packet.to.is_none_or(|to| to == event.station), "{seed}");
                    assert!(arrivals.insert((packet.handle, event.station)), "{seed}");
                    assert!(!fates.contains_key(&packet.handle), "{seed}");
                }
                _ => {}
            }
        }
        assert_eq!(fates.len() as u64, bench.packets, "{seed}");
    }
    assert_eq!(Vec::from_iter(seen), Fate::ALL);
}

#[test]
fn each_frame_is_decoded_or_reported_lost_at_exactly_the_stations_in_range() {
    for seed in 0..100 {
        let (bench, tracks) = random_run(seed, false);
        let name = |frame: &Frame, station: u32| (frame.start, frame.from, station);
        let place = |station: u32, at: Time| {
            let [start, velocity] = tracks[station as usize];
            [0, 1].map(|axis| start[axis] + velocity[axis] * at.as_secs_f64())
        };
        let mut expected = Vec::new();
        for frame in bench.sent() {
            let [x, y] = place(frame.from, frame.start);
            expected.extend((0..tracks.len() as u32).filter_map(|station| {
                let [other_x, other_y] = place(station, frame.start);
                let is_near = (x - other_x).hypot(y - other_y) <= 250.0;
                (is_near && station != frame.from).then(|| name(&frame, station))
            }));
        }
        let mut reported =
            Vec::from_iter(bench.events.iter().filter_map(|event| match event.what {
                Happening::Decoded(frame)
                | Happening::Lost(frame, Loss::Collision | Loss::Captured | Loss::Sending) => {
                    Some(name(&frame, event.station))
                }
                _ => None,
            }));
        expected.sort();
        reported.sort();
        assert!(expected == reported, "{seed}");
    }
}

#[test]
fn a_seed_fixes_every_event_however_often_the_medium_is_asked() {
    for seed in 0..30 {
        let [first, again, pestered] = [false, false, true].map(|p| random_run(seed, p).0.events);
        assert!(first == again, "{seed}");
        let [first, pestered] = [first, pestered].map(|mut events| {
            events.sort_by_key(|event| (event.at, event.station));
            events
        });
        assert!(first == pestered, "{seed}");
    }
    assert!(random_run(1, false).0.events != random_run(2, false).0.events);
}

/// Packets a second, after Bianchi (IEEE JSAC 18(3), 2000), with ns-2's windows and seven attempts.
fn bianchi(stations: i32, success_us: f64, collision_us: f64) -> f64 {
    let sending_chance = |p: f64| {
        let stages = (0..7).map(|stage| (p.powi(stage), f64::from((32 << stage.min(5)) - 1)));
        let attempts: f64 = stages.clone().map(|(reached, _)| reached).sum();
        attempts
            / stages
                .map(|(reached, window)| reached * (window + 1.0) / 2.0)
                .sum::<f64>()
    };
    let mut tau = 0.05_f64;
    for _ in 0..200 {
        tau = (tau + sending_chance(1.0 - (1.0 - tau).powi(stations - 1))) / 2.0;
    }
    let idle = (1.0 - tau).powi(stations);
    let success = f64::from(stations) * tau * (1.0 - tau).powi(stations - 1);
    1e6 * success / (idle * 20.0 + success * success_us + (1.0 - idle - success) * collision_us)
}

#[test]
fn a_saturated_cell_follows_bianchis_model() {
    const SECONDS: u32 = 20;
    let (data, ack, handshake, difs, eifs) = (
        3128.0,
        10.0 + 304.0,
        352.0 + 10.0 + 304.0 + 10.0,
        50.0,
        364.0,
    );
    for (rts, success, collision) in [
        (false, data + ack + difs, data + eifs + difs),
        (true, handshake + data + ack + difs, 352.0 + eifs + difs),
    ] {
        for senders in [5, 20] {
            // All at one place, so that no frame captures a receiver.
            let mut bench = Bench::new(&config(rts), 1, (0..=senders).map(|_| [0.0; 2]));
            let mut delivered = 0;
            for _ in 0..SECONDS * 100 {
                (1..=senders).for_each(|sender| bench.send(sender, Some(0), 700));
                bench.run(Duration::from_millis(10));
                delivered += bench.delivered(0).len();
                bench.events.clear();
            }
            let (measured, model) = (
                delivered as f64 / f64::from(SECONDS),
                bianchi(senders as i32, success, collision),
            );
            println!(
                "{senders} senders, RTS {rts}: {measured:.1} packets a second, model {model:.1}"
            );
            assert!((measured / model - 1.0).abs() < 0.03);
        }
    }
}
