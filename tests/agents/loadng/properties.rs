//! Random networks under random settings.

use super::*;
use crate::network::ms;
use crate::properties::{ordeals, seeded, survive};
use proptest::prelude::*;
use proptest::sample::select;

type Choices = Vec<(&'static str, &'static str)>;

fn choices() -> impl Strategy<Value = Choices> {
    let choice = |name, values: &'static [&'static str]| (Just(name), select(values));
    let switch = |name| choice(name, &["false", "true"]);
    let jitters = &[
        "none",
        "uniform:100ms",
        "window:50ms..100ms",
        "adaptive:100ms",
        "compensated:20ms",
    ];
    vec![
        choice("Jitter", jitters),
        choice("FloodingMode", &["ShortestPath", "ShortestDelay"]),
        choice("LinkMetric", &["hops", "custom", "etx"]),
        choice("InitialSequenceNumber", &["1", "65530"]),
        choice("BufferCapacity", &["2", "64"]),
        choice("RouteHoldTime", &["2s", "10s"]),
        choice("IntegrityKey", &["none", "none", "open sesame"]),
        choice("RreqSuppression", &["0", "0", "1", "3"]),
        switch("ReplaceWaitingRreq"),
        switch("SmartRreq"),
        switch("ExpandingRing"),
        switch("RrepAckRequired"),
        switch("UseBidirectionalLinkOnly"),
    ]
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn routes_never_loop_and_each_packet_ends_once(ordeal in ordeals(), choices in choices()) {
        let config = config(&choices);
        let agent = |node| Loadng::new(config.clone(), ordeal.seed ^ node as u64).unwrap();
        survive(ordeal, (0..ordeal.nodes).map(agent).collect(), ms(60_000));
    }

    /// A few settings are given, and a few routers are manual.
    #[test]
    fn so_it_is_when_routers_tune_themselves(
        ordeal in ordeals(),
        mut choices in choices(),
        given in prop::bits::u16::sampled(0..4, 0..13),
        manual in prop::bits::u16::sampled(0..3, 0..9),
    ) {
        let mut place = 0..;
        choices.retain(|(name, _)| {
            given >> place.next().unwrap() & 1 == 1 || ["IntegrityKey", "InitialSequenceNumber"].contains(name)
        });
        choices.retain(|choice| *choice != ("ReplaceWaitingRreq", "false"));
        let agent = |node: usize| {
            let tuning = ["auto", "manual"][usize::from(manual >> node & 1)];
            let config = config(&[&choices[..], &[("Tuning", tuning)]].concat());
            Loadng::new(config, ordeal.seed ^ node as u64).unwrap()
        };
        survive(ordeal, (0..ordeal.nodes).map(agent).collect(), ms(400_000));
    }
}

#[test]
fn one_seed_gives_one_history() {
    let history = |seed| {
        let mut net = seeded_network(5, &[], seed);
        net.chain(&[0, 1, 2, 3, 4, 1]);
        net.stream(0, 3, 2, ms(500));
        format!("{:?}", net.sent)
    };
    assert_eq!(history(1), history(1));
    assert_ne!(history(1), history(2));
}
