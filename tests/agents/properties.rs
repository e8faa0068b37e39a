//! What every agent must keep true, whatever the network does to it.

use crate::network::{Fate, Network, RADIO, address, ms};
use jitroute::agent::{Agent, DropReason, Flow};
use jitroute::random::stream;
use jitroute::time::Duration;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(5148),
        failure_persistence: None,
        ..ProptestConfig::with_cases(cases)
    }
}

/// A random network, and how roughly it is treated.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ordeal {
    pub(crate) seed: u64,
    pub(crate) nodes: usize,
    loss: f64,
    reordering_ms: u64,
    pub(crate) mac_feedback: bool,
}

impl Ordeal {
    pub(crate) fn roughen<A>(self, network: &mut Network<A>) {
        network.loss = self.loss;
        network.extra_delay = ms(self.reordering_ms);
        network.mac_feedback = self.mac_feedback;
    }
}

pub(crate) fn ordeals() -> impl Strategy<Value = Ordeal> {
    let loss = prop_oneof![Just(0.0), 0.0..0.3];
    let parts = (any::<u64>(), 3..9_usize, loss, 0..150_u64, any::<bool>());
    parts.prop_map(|(seed, nodes, loss, reordering_ms, mac_feedback)| Ordeal {
        seed,
        nodes,
        loss,
        reordering_ms,
        mac_feedback,
    })
}

/// Sends data while links and interfaces come and go. Routes must never loop, each packet must end
/// exactly once, and after `settling` a healed network must deliver again.
pub(crate) fn survive<A: Agent>(ordeal: Ordeal, agents: Vec<A>, settling: Duration) {
    use rand::Rng;
    let mut network = Network::new(agents, ordeal.seed);
    ordeal.roughen(&mut network);
    let mut rng = stream(ordeal.seed, &[0]);
    let nodes = ordeal.nodes;
    // Again, now that it is known whether they have radios that report.
    for up in [false, true] {
        (0..nodes).for_each(|node| network.set_up(node, RADIO, up));
    }
    let no_loop =
        |network: &Network<A>| assert_eq!(network.find_loop(), None, "at {}", network.now);
    for step in 0..80 {
        let a = rng.random_range(0..nodes);
        let b = (a + rng.random_range(1..nodes)) % nodes;
        match if step < 3 * nodes / 2 {
            0
        } else {
            rng.random_range(0..12)
        } {
            0 => network.link_on(RADIO, a, b, rng.random_range(1..=10).into()),
            1 | 2 => network.cut(a, b),
            3 if rng.random_bool(0.3) => network.link_one_way(a, b),
            3 => {
                network.set_up(a, RADIO, false);
                network.set_up(a, RADIO, true);
            }
            _ => _ = network.send(a, b),
        }
        let pause = [0, 10, 100, 1500][rng.random_range(0..4)];
        network.run_checking(ms(rng.random_range(0..=pause)), no_loop);
    }

    network.loss = 0.0;
    (0..nodes).for_each(|a| (0..a).for_each(|b| network.cut(a, b)));
    network.chain(&(0..nodes).collect::<Vec<_>>());
    network.run(settling);
    for data in &network.data {
        assert_eq!(data.fates.len(), 1, "{data:?}");
        assert_ne!(
            data.fates[0],
            Fate::Dropped(DropReason::HopLimit),
            "{data:?}"
        );
    }
    let packet = network.send(0, nodes - 1);
    network.run(settling);
    assert!(network.delivered(packet), "{:?}", network.data[packet]);
}

/// The named tables are at their bounds, and none is past its own.
pub(crate) fn assert_full(agent: &impl Agent, names: &[&str]) {
    let tables = agent.tables();
    assert!(tables.iter().all(|t| t.len <= t.bound), "{tables:?}");
    for name in names {
        let table = tables.iter().find(|table| table.name == *name).unwrap();
        assert_eq!(table.len, table.bound, "{name}");
    }
}

/// Sends too many packets, and then too many fragments, through a lone router with room for one.
pub(crate) fn fill_the_buffer<A: Agent>(mut net: Network<A>) {
    let mut flow = Flow::new(address(0), address(1));
    (0..3).for_each(|_| _ = net.send_flow(0, flow));
    assert_full(&net.agents[0], &["waiting-packets"]);
    flow.continues = true;
    (0..9000).for_each(|_| _ = net.send_flow(0, flow));
    assert_full(&net.agents[0], &["waiting-fragments"]);
    let full = [Fate::Dropped(DropReason::BufferFull)];
    let dropped = net.data.iter().filter(|data| data.fates == full).count();
    assert_eq!(dropped, 9003 - 8192);
}
