//! Long runs in which routers fail and restart, the network splits and heals, and sequence numbers
//! wrap. Afterwards every connected pair must deliver.

use crate::network::{Network, RADIO, ms};
use jitroute::agent::Agent;
use jitroute::loadng::Tuning;
use jitroute::random::stream;
use jitroute::time::Duration;
use jitroute::{loadng, saca};
use rand::Rng;
use std::collections::BTreeMap;

const COLUMNS: usize = 4;
const NODES: usize = 3 * COLUMNS;

/// Longer than either protocol remembers a sequence number.
const SETTLING: Duration = Duration::from_secs(200);

/// Lays the links of a grid, except those across the cut to the left of column `split`.
fn lay_links<A: Agent>(net: &mut Network<A>, split: Option<usize>) {
    for node in 0..NODES {
        if node >= COLUMNS {
            net.chain(&[node - COLUMNS, node]);
        }
        match node % COLUMNS {
            0 => {}
            column if Some(column) == split => net.cut(node - 1, node),
            _ => net.chain(&[node - 1, node]),
        }
    }
}

/// Returns how often some router saw another's sequence number pass from the top to the bottom.
/// Only every other router restarts, so that the rest count on.
fn churn<A: Agent>(seconds: u32, seed: u64, start: impl Fn(u64) -> A) -> usize {
    let mut rng = stream(seed, &[0]);
    let mut net = Network::new((0..NODES).map(|_| start(rng.random())), seed);
    (net.loss, net.extra_delay) = (0.02, ms(20));
    lay_links(&mut net, None);
    let (mut numbers, mut wraps) = (BTreeMap::new(), 0);
    for _ in 0..seconds {
        let node = rng.random_range(0..NODES);
        match rng.random_range(0..40) {
            0 => net.set_up(node, RADIO, false),
            1..=5 => net.set_up(node, RADIO, true),
            6 => {
                net.agents[node | 1] = start(rng.random());
                net.set_up(node | 1, RADIO, true);
            }
            7 => lay_links(&mut net, Some(rng.random_range(1..COLUMNS))),
            8 => lay_links(&mut net, None),
            _ => _ = net.send(node, (node + rng.random_range(1..NODES)) % NODES),
        }
        net.run(ms(1000));
        for route in net.agents[node].routes(net.now) {
            let is_steady = route.destination.octets()[3] % 2 == 1;
            if let Some(number) = route.sequence.filter(|_| is_steady) {
                let before = numbers.insert(route.destination, number);
                wraps += usize::from(before.is_some_and(|before| before > number + 32_768));
            }
        }
        assert!(net.agents[node].tables().iter().all(|t| t.len <= t.bound));
        net.events.clear();
        net.sent.clear();
    }

    net.loss = 0.0;
    (0..NODES).for_each(|node| net.set_up(node, RADIO, true));
    for split in [Some(COLUMNS / 2), None] {
        lay_links(&mut net, split);
        net.run(SETTLING);
        assert_eq!(net.find_loop(), None);
        let side = |node| split.map(|split| node % COLUMNS < split);
        for (from, to) in (0..NODES).flat_map(|a| (0..NODES).map(move |b| (a, b))) {
            if from != to && side(from) == side(to) {
                let packet = net.send(from, to);
                net.run(ms(1000));
                assert!(net.delivered(packet), "{:?}", net.data[packet]);
            }
        }
    }
    wraps
}

fn loadng_churn(seconds: u32, first_number: u32, key: &str, tuning: Tuning) -> usize {
    let mut config = loadng::Config::default();
    config.tuning = tuning;
    config.initial_sequence_number = first_number;
    config.integrity_key = key.parse().unwrap();
    churn(seconds, 1, |seed| {
        loadng::Loadng::new(config.clone(), seed).unwrap()
    })
}

fn saca_churn(seconds: u32, first_number: u32) -> usize {
    let mut config = saca::Config::default();
    config.initial_sequence_number = first_number;
    churn(seconds, 1, |seed| {
        saca::Saca::new(config.clone(), seed).unwrap()
    })
}

#[test]
fn loadng_recovers_from_half_an_hour_of_churn() {
    for &tuning in Tuning::ALL {
        assert!(loadng_churn(1800, 65_450, "none", tuning) >= NODES / 2);
    }
}

#[test]
fn loadng_with_a_key_recovers_from_ten_minutes_of_churn() {
    for &tuning in Tuning::ALL {
        assert!(loadng_churn(600, 65_510, "open sesame", tuning) >= NODES / 2);
    }
}

#[test]
fn saca_recovers_from_half_an_hour_of_churn() {
    assert!(saca_churn(1800, 65_450) >= NODES / 2);
}

#[test]
#[ignore = "minutes long unless optimised; `make test-churn` runs it"]
fn loadng_recovers_from_a_week_that_uses_every_sequence_number() {
    for &tuning in Tuning::ALL {
        assert!(loadng_churn(7 * 86_400, 1, "none", tuning) >= NODES / 2);
    }
}

#[test]
#[ignore = "minutes long unless optimised; `make test-churn` runs it"]
fn saca_recovers_from_a_week_that_uses_every_sequence_number() {
    assert!(saca_churn(7 * 86_400, 0) >= NODES / 2);
}
