use super::*;
use std::collections::BTreeSet;

const RUN: Duration = Duration::from_secs(1000);

fn cbr() -> Pattern {
    Pattern::cbr(BitRate::kbps(15), 512)
}

fn start(flow: &Flow) -> f64 {
    let first = flow.packets(1, 0).unwrap().next().unwrap();
    first.at.as_secs_f64()
}

fn flow(pattern: Pattern) -> Flow {
    Flow {
        source: 0,
        destination: Destination::Node(1),
        kind: endless(pattern, 512, Time::ZERO),
    }
}

fn gaps(pattern: Pattern, count: usize) -> Vec<f64> {
    let packets: Vec<_> = flow(pattern).packets(1, 0).unwrap().take(count).collect();
    let gap = |pair: &[Packet]| (pair[1].at - pair[0].at).as_secs_f64();
    packets.windows(2).map(gap).collect()
}

#[test]
fn the_studys_three_sources_average_15_kbps() {
    let on_off = |lengths| Pattern::on_off(BitRate::kbps(45), 512, lengths);
    // Whole bursts of at least one packet add 1% to the exponential source.
    for (pattern, expected, tolerance) in [
        (cbr(), 15_000.0, 0.01),
        (on_off(Lengths::Exponential), 15_144.0, 150.0),
        (on_off(Lengths::PARETO), 15_000.0, 750.0),
    ] {
        let mean_rate = |run| {
            let last = flow(pattern).packets(run, 0).unwrap().nth(100_000).unwrap();
            4096.0 * 100_000.0 / last.at.as_secs_f64()
        };
        // Pareto times have no finite variance: one burst can fill half a run. So take the median.
        let mut rates: Vec<_> = (1..=15).map(mean_rate).collect();
        rates.sort_by(f64::total_cmp);
        let rate = rates[7];
        assert!((rate - expected).abs() < tolerance, "{pattern:?}: {rate}");
    }
}

#[test]
fn off_times_have_their_distributions() {
    let pareto_median = 2_f64.powf(1.0 / 1.5) / 3.0;
    for (lengths, least, median) in [
        (Lengths::Exponential, 0.0, 2_f64.ln()),
        (Lengths::PARETO, 1.0 / 3.0, pareto_median),
    ] {
        let pattern = Pattern::on_off(BitRate::kbps(45), 512, lengths);
        let mut offs = gaps(pattern, 200_000);
        let interval = pattern.interval().as_secs_f64();
        offs.retain(|&gap| gap > interval);
        offs.sort_by(f64::total_cmp);
        assert!((offs[0] - interval - least).abs() < 1e-3);
        assert!((offs[offs.len() / 2] - interval - median).abs() < 0.02);
    }
}

#[test]
fn dither_spans_half_an_interval_each_way() {
    let (interval, dithered) = (Duration::from_secs(1), true);
    let mut gaps = gaps(Pattern::Constant { interval, dithered }, 10_000);
    gaps.sort_by(f64::total_cmp);
    for (rank, expected) in [(0, 0.5), (5000, 1.0), (9998, 1.5)] {
        assert!((gaps[rank] - expected).abs() < 0.02, "{}", gaps[rank]);
    }
}

#[test]
fn periods_limits_and_splitting_shape_the_packets() {
    let at = |seconds| Time::ZERO + Duration::from_secs(seconds);
    let period = |start, stop: Option<u64>| Period {
        start: at(start),
        stop: stop.map(at),
    };
    let kind = Kind::Udp(Udp {
        pattern: Pattern::DISCOVERY,
        bytes: 1024,
        max_datagram: 1000,
        max_messages: Some(3),
        periods: vec![period(1, Some(5)), period(10, None)],
    });
    let packets = Flow {
        kind,
        ..flow(cbr())
    }
    .packets(1, 0)
    .unwrap();
    let expected = [1, 3, 10].map(|second| [(at(second), 1000), (at(second), 24)]);
    let sent: Vec<_> = packets.map(|packet| (packet.at, packet.bytes)).collect();
    assert_eq!(sent, expected.concat());
}

#[test]
fn pairs_are_distinct_and_more_flows_keep_the_earlier_ones() {
    let all = data_flows(
        1,
        &random_pairs(1, 5, 20).unwrap(),
        cbr(),
        512,
        Window::until(RUN),
    );
    let pair = |flow: &Flow| {
        let first = flow.packets(1, 0).unwrap().next().unwrap();
        (flow.source, first.destination)
    };
    let pairs: BTreeSet<_> = all.iter().map(pair).collect();
    assert_eq!(pairs.len(), 20);
    assert!(pairs.iter().all(|&(a, b)| a != b && a < 5 && b < 5));
    assert_eq!(
        data_flows(
            1,
            &random_pairs(1, 5, 7).unwrap(),
            cbr(),
            512,
            Window::until(RUN)
        ),
        all[..7]
    );
    assert!(random_pairs(1, 5, 21).is_err());
    assert_eq!(random_pairs(1, 0, 0), Ok(Vec::new()));
}

#[test]
fn flows_start_in_the_first_100_s_or_the_first_half() {
    for (duration, window) in [(RUN, 100.0), (Duration::from_secs(10), 5.0)] {
        let flows = data_flows(
            1,
            &random_pairs(1, 60, 500).unwrap(),
            cbr(),
            512,
            Window::until(start_window(duration)),
        );
        let latest = flows.iter().map(start).fold(0.0, f64::max);
        assert!((0.97 * window..=window).contains(&latest), "{latest}");
    }
}

#[test]
fn flows_start_within_a_given_window() {
    use crate::settings::Value;
    let starts = |text| {
        let pairs = random_pairs(1, 60, 500).unwrap();
        let flows = data_flows(1, &pairs, cbr(), 512, Window::parse(text).unwrap());
        let each = || flows.iter().map(start);
        [each().fold(f64::MAX, f64::min), each().fold(0.0, f64::max)].map(f64::round)
    };
    assert_eq!([starts("10s..30s"), starts("7s")], [[10.0, 30.0], [7.0; 2]]);
    assert!(Window::parse("3s..2s").is_err());
}

#[test]
fn distinct_sensors_report_to_the_node_at_the_middle() {
    let place = |x: u32| crate::scenario::movement::Point {
        x: x.into(),
        y: 0.0,
        z: 0.0,
    };
    let places = [0, 100, 45, 70, 20].map(place);
    let mut pairs = sensor_pairs(1, &places, 4).unwrap();
    assert_eq!(sensor_pairs(1, &places, 2).unwrap(), pairs[..2]);
    pairs.sort();
    assert_eq!(pairs, [[0, 2], [1, 2], [3, 2], [4, 2]]);
    assert!(sensor_pairs(1, &places, 5).is_err());
}

#[test]
fn discovery_sources_are_distinct_and_ask_for_every_other_node() {
    let flows = discovery_flows(1, 6, 6, 64).unwrap();
    let sources: BTreeSet<_> = flows.iter().map(|flow| flow.source).collect();
    assert_eq!(sources.len(), 6);
    assert_ne!(start(&flows[0]), start(&flows[1]));
    for (index, flow) in (0..).zip(&flows) {
        let packets = flow.packets(1, index).unwrap();
        let early: Vec<_> = packets.take_while(|p| p.at.as_secs_f64() < 200.0).collect();
        assert_eq!(early.len(), 100);
        let asked: BTreeSet<_> = early.iter().map(|packet| packet.destination).collect();
        assert!(asked.into_iter().eq((0..6).filter(|&n| n != flow.source)));
    }
    assert_eq!(discovery_flows(1, 6, 30, 64).unwrap().len(), 30);
    assert!(discovery_flows(1, 1, 1, 64).is_err());
}

#[test]
fn a_third_of_crossing_traffic_spans_the_field_and_the_rest_stays_at_its_centre() {
    use crate::scenario::movement::Point;
    let place = |node: u32| Point {
        x: 100.0 * f64::from(node % 21),
        y: 100.0 * f64::from(node / 21),
        z: 0.0,
    };
    let places = Vec::from_iter((0..21 * 21).map(place));
    let pairs = crossing_pairs(1, &places, 12).unwrap();
    let ends = Vec::from_iter(
        pairs
            .iter()
            .map(|pair| pair.map(|node| [node % 21, node / 21])),
    );
    let (east, north, west, south) = ([19, 10], [10, 19], [1, 10], [10, 1]);
    assert_eq!(
        ends[..4],
        [[east, west], [north, south], [west, east], [south, north]]
    );
    assert_eq!(ends.len(), 12);
    assert!(
        ends[4..]
            .as_flattened()
            .as_flattened()
            .iter()
            .all(|step| (8..=12).contains(step))
    );
    assert!(crossing_pairs(1, &places, 135).is_ok() && crossing_pairs(1, &places, 136).is_err());
    assert!(crossing_pairs(1, &places[..19], 3).is_err());
}
