//! Collection trees in random networks, whose routers restart and whose links come and go.

use super::tree::SERVER;
use super::*;
use crate::network::{Fate, RADIO, ms};
use crate::properties::{Ordeal, ordeals, seeded};
use jitroute::agent::Flow;
use jitroute::random::stream;
use proptest::prelude::*;
use proptest::sample::select;
use rand::Rng;

/// The first `roots` routers are roots, and those in `plain` lack the extension.
fn survive(ordeal: Ordeal, settings: &[(&str, &str)], roots: usize, plain: u16) {
    let nodes = ordeal.nodes + 3;
    let mut net = seeded_network(nodes, settings, ordeal.seed >> 16);
    ordeal.roughen(&mut net);
    net.roots = (0..roots).collect();
    let start = |net: &mut Net, node: usize| match plain >> node & 1 {
        _ if node < roots => net.make_root(node, settings),
        1 => net.restart(node, &[settings, &[("JoinTrees", "false")]].concat()),
        _ => net.restart(node, settings),
    };
    (0..nodes).for_each(|node| start(&mut net, node));
    let mut rng = stream(ordeal.seed, &[0]);
    let (mut restarted, mut one_way) = (Vec::new(), Vec::new());
    for step in 0..150 {
        let a = rng.random_range(0..nodes);
        let b = (a + rng.random_range(1..nodes)) % nodes;
        let root = rng.random_range(0..roots);
        let kind = rng.random_range(0..16) * usize::from(step >= 2 * nodes);
        match kind {
            0 | 1 => net.link_on(RADIO, a, b, rng.random_range(1..=10).into()),
            2..=5 => net.cut(a, b),
            6 => match rng.random_range(0..3) {
                0 => {
                    net.link_one_way(a, b);
                    one_way.push([a, b]);
                }
                1 => {
                    start(&mut net, a);
                    restarted.push(a);
                }
                _ => [false, true]
                    .into_iter()
                    .for_each(|up| net.set_up(a, RADIO, up)),
            },
            7 => _ = net.send(a, b),
            8 | 9 => _ = net.send_flow(root, Flow::new(SERVER, address(a))),
            10 | 11 => _ = net.send(a, root),
            _ => _ = net.send_flow(a, Flow::new(address(a), SERVER)),
        }
        let pause = [0, 100, 1500, 10_000][rng.random_range(0..4) * usize::from(step >= 2 * nodes)];
        net.run(ms(rng.random_range(0..=pause)));
    }

    // Only links are added, so that nothing ends a loop that has formed.
    net.loss = 0.0;
    // Without the MAC's reports, a discovery can keep choosing a one-way link, tree or no tree.
    (one_way.iter().filter(|_| !ordeal.mac_feedback)).for_each(|link| net.chain(link));
    net.chain(&Vec::from_iter(roots..nodes));
    // A gateway relays no request for its own network, so no root may be the only way to another.
    (0..roots).for_each(|root| net.chain(&[root, roots]));
    net.run(ms(400_000));
    assert_eq!(net.find_loop(), None);
    for data in &net.data {
        let is_forgotten = data.fates.is_empty() && restarted.contains(data.path.last().unwrap());
        assert!(data.fates.len() == 1 || is_forgotten, "{data:?}");
    }
    for sensor in roots..nodes {
        let (up, down) = (
            Flow::new(address(sensor), SERVER),
            Flow::new(SERVER, address(sensor)),
        );
        for (from, flow) in [(sensor, up), (0, down)] {
            // Each link that is dead unnoticed may cost a packet.
            let arrives = (0..2 * nodes).any(|_| {
                let packet = net.send_flow(from, flow);
                net.run(ms(20_000));
                assert_ne!(
                    net.data[packet].fates,
                    [Fate::Dropped(DropReason::HopLimit)]
                );
                net.delivered(packet)
            });
            assert!(arrives, "{:?}", net.data.last());
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn no_loop_lasts_and_every_sensor_is_served_again(
        ordeal in ordeals(),
        tuning in select(&["manual", "auto"]),
        metric in select(&["hops", "custom"]),
        key in select(&["none", "none", "none", "open sesame"]),
        mode in select(&["ShortestPath", "ShortestDelay"]),
        first_number in select(&["1", "65530"]),
        verified_only in select(&["true", "true", "false"]),
        roots in 1..=3_usize,
        plain in prop::bits::u16::sampled(0..3, 0..11),
    ) {
        let settings = [
            ("Tuning", tuning),
            ("UseBidirectionalLinkOnly", verified_only),
            // Nothing else would find a one-way link.
            ("RrepAckRequired", if ordeal.mac_feedback { "false" } else { "true" }),
            ("LinkMetric", metric),
            ("IntegrityKey", key),
            ("FloodingMode", mode),
            ("InitialSequenceNumber", first_number),
        ];
        survive(ordeal, &settings, roots, plain);
    }
}
