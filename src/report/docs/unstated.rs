//! How the values that the papers leave open move their results.

use super::regions::table;
use super::{Edition, find};
use crate::graph::QualityMap;
use crate::jitter::Jitter;
use crate::rate::BitRate;
use crate::report::figure::with_interval;
use crate::report::sample::Basis;
use crate::report::selection::Selection;
use crate::report::studies::jitters::{ms, window};
use crate::report::terms::{FAST, Is, Measure, SLOW, broadcast_rate};
use crate::scenario::values::{Metric, Mode, Protocol, Radio, Traffic};

/// One side of a choice: its name, and the ratio of a measure under two settings.
fn cell(name: &str, measure: Measure, [own, rival]: [Selection<'_>; 2]) -> String {
    let [own, rival] = [own, rival].map(|runs| runs.sample(measure));
    let Some(ratio) = own.over(&rival) else {
        return format!("{name}: not run yet");
    };
    let is_jammed = Basis::union([&own.basis, &rival.basis]).has_jam();
    let jam = if is_jammed { "†" } else { "" };
    format!(
        "{name}: {}{jam}",
        with_interval(ratio.value, ratio.interval)
    )
}

fn of_window_jitter(editions: &[Edition]) -> anyhow::Result<[Vec<String>; 3]> {
    let on = |radio| anyhow::Ok(find(editions, "window-jitter", Some(radio))?.points());
    let (wavelan, wifi) = (on(Radio::Wavelan)?, on(Radio::Wifi)?);
    let gain = |name, all: &Selection<'_>, nodes, rate| {
        let runs = all.with(&[Is::Mode(Mode::ShortestPath), Is::Replace(false)]);
        let runs = runs.with(&[Is::Nodes(nodes), Is::Broadcasts(rate)]);
        let jitters = [window(50, 100), Jitter::Uniform(ms(100))];
        cell(
            name,
            Measure::Delivery,
            jitters.map(|one| runs.with(&[Is::Jitter(one)])),
        )
    };
    Ok([
        row(
            (
                "Broadcast rate",
                "Delivery, window ÷ uniform jitter, 150 nodes",
            ),
            [("1 Mb/s", SLOW), ("2 Mb/s", FAST)]
                .map(|(name, rate)| gain(name, &wavelan, 150, rate)),
        ),
        row(
            ("Node count", "The same at 2 Mb/s"),
            [("100", 100), ("200", 200)].map(|(name, nodes)| gain(name, &wavelan, nodes, FAST)),
        ),
        row(
            ("Radio, and length of run", "The same at 1 Mb/s, 100 nodes"),
            [("WaveLAN", &wavelan), ("Wi-Fi", &wifi)].map(|(name, all)| gain(name, all, 100, SLOW)),
        ),
    ])
}

fn of_graphs(all: &Selection<'_>) -> Vec<String> {
    let runs = all.with(&[Is::Density(0.0), Is::Metric(Metric::Random), Is::Nodes(100)]);
    let runs = runs.with(&[Is::Mode(Mode::ShortestDelay), Is::Replace(false)]);
    let rival = runs.with(&[Is::Jitter(window(500, 1000))]);
    let maps = [
        ("1 ÷ cost", QualityMap::Reciprocal),
        ("linear", QualityMap::Linear),
    ];
    let cells = maps.map(|(name, map)| {
        let own = runs.with(&[Is::Jitter(Jitter::Adaptive(ms(1000))), Is::QualityMap(map)]);
        cell(name, Measure::Collisions, [own, rival.clone()])
    });
    row(
        (
            "Quality map",
            "Collisions, adaptive ÷ window jitter, 100 nodes",
        ),
        cells,
    )
}

fn of_saca(all: &Selection<'_>) -> [Vec<String>; 3] {
    const CBR: &[Is] = &[Is::Traffic(Traffic::Cbr), Is::Rate(BitRate::kbps(15))];
    const BURSTS: &[Is] = &[Is::Traffic(Traffic::Expoo)];
    let usual = all.with(&[Is::Pause(ms(40_000)), Is::Not(&Is::Metric(Metric::Hops))]);
    let pair = |rate, traffic, rival| {
        let runs = usual
            .filter(|point| broadcast_rate(point) == rate)
            .with(traffic);
        [Protocol::Saca, rival].map(|protocol| runs.with(&[Is::Protocol(protocol)]))
    };
    let lead = |name, pair| cell(name, Measure::Delivery, pair);
    [
        row(
            ("Broadcast rate", "Delivery, SACA ÷ AODV, CBR traffic"),
            [("1 Mb/s", None), ("2 Mb/s", Some(FAST))]
                .map(|(name, rate)| lead(name, pair(rate, CBR, Protocol::Ns2Aodv))),
        ),
        row(
            ("Which AODV", "The same, exponential bursts"),
            [
                ("ordinary", Protocol::Ns2Aodv),
                ("deaf", Protocol::Ns2AodvDeaf),
            ]
            .map(|(name, aodv)| lead(name, pair(None, BURSTS, aodv))),
        ),
        row(
            ("Unit", "Overhead, SACA ÷ DSR, CBR traffic"),
            [
                ("bytes", Measure::OverheadBytes),
                ("packets", Measure::OverheadPackets),
            ]
            .map(|(name, unit)| cell(name, unit, pair(None, CBR, Protocol::Ns2Dsr))),
        ),
    ]
}

fn row((value, result): (&str, &str), [one, other]: [String; 2]) -> Vec<String> {
    vec![value.to_owned(), result.to_owned(), one, other]
}

pub(super) fn table_of(editions: &[Edition]) -> anyhow::Result<String> {
    let mut rows = Vec::from(of_window_jitter(editions)?);
    rows.push(of_graphs(&find(editions, "graph", None)?.points()));
    rows.extend(of_saca(&find(editions, "saca", None)?.points()));
    Ok(table(&["Choice", "Result", "One way", "Another"], rows))
}
