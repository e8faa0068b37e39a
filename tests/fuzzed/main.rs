//! The fuzzers' checks, on seeded random input. `make fuzz` runs them under libFuzzer.

mod agents;
mod parsers;

use jitroute::jitter::Jitter;
use jitroute::loadng::{Loadng, Loadng6};
use jitroute::saca::Saca;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// A well-formed advertisement with up to two octets changed.
fn damaged_advertisements() -> impl Strategy<Value = Vec<u8>> {
    let intact = "00e493002d0a00000100020006e010030003e80280030a000007080011e034\
        00010c0002000001010005ffffffff";
    vec((any::<prop::sample::Index>(), any::<u8>()), 0..3).prop_map(move |damage| {
        let mut bytes = hex::decode(intact).unwrap();
        for (at, value) in damage {
            *at.get_mut(&mut bytes) = value;
        }
        bytes
    })
}

/// A well-formed expression.
fn expressions() -> impl Strategy<Value = String> {
    let value = "u|v|q|link|hops|cost|neighbors|distance|pi|e|[0-9]{1,3}(\\.5)?(e-?[0-9]{1,2})?";
    value.prop_recursive(3, 12, 3, |inner| {
        let operator = "[-+*/%^<>]|[<>=!]=|&&|\\|\\|";
        (0..6, operator, [inner.clone(), inner.clone(), inner]).prop_map(|(form, op, [a, b, c])| {
            match form {
                0 => format!("-{a}"),
                1 => format!("sqrt({a})"),
                2 => format!("min({a}, {b})"),
                3 => format!("if({a},{b},{c})"),
                _ => format!("({a} {op} {b})"),
            }
        })
    })
}

#[test]
fn the_jitter_fuzzers_seeds_are_accepted() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/fuzz/seeds/jitter");
    for seed in std::fs::read_dir(folder).unwrap() {
        let text = std::fs::read_to_string(seed.unwrap().path()).unwrap();
        text.parse::<Jitter>().unwrap();
        parsers::jitter(text.as_bytes());
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(7182),
        failure_persistence: None,
        ..ProptestConfig::with_cases(300)
    })]

    #[test]
    fn loadng_takes_any_packets_and_events(bytes in vec(any::<u8>(), 0..2000)) {
        agents::check::<Loadng, _>(&bytes);
        agents::check::<Loadng6, _>(&bytes);
    }

    #[test]
    fn saca_takes_any_packets_and_events(bytes in vec(any::<u8>(), 0..2000)) {
        agents::check::<Saca, _>(&bytes);
    }

    #[test]
    fn a_damaged_packet_is_read_or_refused(bytes in damaged_advertisements()) {
        parsers::rfc5444(&bytes);
        parsers::advertisement(&bytes);
    }

    #[test]
    fn a_formula_is_accepted_and_a_damaged_one_is_read_or_refused(
        expression in expressions(),
        at: prop::sample::Index,
        damage in "[-+*^(),.e1u ~;{é]{0,2}",
    ) {
        let mut text = format!("formula:1s:{expression}");
        prop_assert!(expression.len() > 500 || text.parse::<Jitter>().is_ok());
        parsers::jitter(text.as_bytes());
        let at = at.index(text.len());
        text.replace_range(at..=at, &damage);
        parsers::jitter(text.as_bytes());
    }

    #[test]
    fn a_jitter_is_refused_or_reads_back(
        text in "(none|fixed|uniform|window|adaptive|bounded|compensated):\
            [0-9.e]{1,4}[nmu]?s((\\.\\.|\\+)[0-9.e]{1,4}[nmu]?s)?",
    ) {
        parsers::jitter(text.as_bytes());
    }
}
