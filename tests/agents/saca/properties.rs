//! Random networks under random settings.

use super::*;
use crate::properties::{ordeals, seeded, survive};
use proptest::prelude::*;
use proptest::sample::select;

fn configs() -> impl Strategy<Value = Config> {
    let choices: [(_, &[_]); 6] = [
        ("Metric", &["delay", "hops"]),
        ("AdvertisePeriod", &["2s", "15s"]),
        ("SettlingIntervals", &["0", "3"]),
        ("LinkFailureThreshold", &["1", "3"]),
        ("BufferCapacity", &["2", "64"]),
        ("ReleaseInterval", &["0s", "50ms"]),
    ];
    let settings = choices.map(|(name, values)| (Just(name), select(values)));
    settings.prop_map(|settings| config(&settings))
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn routes_never_loop_and_each_packet_ends_once(ordeal in ordeals(), config in configs()) {
        let agent = |node: usize| {
            // Unequal delays, so that the best route is not always the shortest.
            let mut config = config.clone();
            config.fixed_delay = ms(1 + (ordeal.seed >> (4 * node)) % 16);
            Saca::new(config, ordeal.seed ^ node as u64).unwrap()
        };
        survive(ordeal, (0..ordeal.nodes).map(agent).collect(), secs(65));
    }
}

#[test]
fn one_seed_gives_one_history() {
    let history = |seed: u64| {
        let agents = (0..4).map(|node| Saca::new(Config::default(), seed + node).unwrap());
        let mut net = Network::new(agents, 0);
        net.chain(&[0, 1, 2, 3, 1]);
        net.run(secs(40));
        format!("{:?}", net.sent)
    };
    assert_eq!(history(10), history(10));
    assert_ne!(history(10), history(20));
}
