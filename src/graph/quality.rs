//! How a link's cost becomes the quality that adaptive and bounded jitter follow.

use super::topology::Graph;
use crate::jitter::{Draw, Hop, Jitter};
use crate::metric::LinkCost;
use crate::random::Pcg;
use crate::settings::define_choice;
use crate::time::Duration;

define_choice! {
    /// The map from a link's cost to its quality. The papers leave it open.
    pub enum QualityMap {
        /// The quality is 1 / cost, as everywhere else in jitroute.
        Reciprocal = "reciprocal",
        /// The straight line that agrees with 1 / cost at a cost of 1 and at the dearest link.
        Linear = "linear",
    }
}

/// A [`QualityMap`] on one graph.
#[derive(Clone, Copy, Debug)]
pub(super) struct Qualities {
    /// The highest cost, under the linear map.
    dearest: Option<f64>,
}

impl Qualities {
    pub(super) fn new(map: QualityMap, graph: &Graph) -> Self {
        let links = (0..graph.node_count()).flat_map(|node| graph.neighbors(node));
        let dearest = || links.map(|link| link.1.get()).fold(1.0, f64::max);
        Self {
            dearest: (map == QualityMap::Linear).then(dearest),
        }
    }

    pub(super) fn of(self, cost: LinkCost) -> f64 {
        let linear = |dearest: f64| (1.0 - (cost.get() - 1.0) / dearest).min(1.0);
        self.dearest.map_or(cost.quality(), linear)
    }
}

/// Draws the relays' waits for them, as a router knows no map but 1 / cost. That is the same as long
/// as nothing can happen to a request while it waits.
#[derive(Debug)]
pub(super) struct Waits {
    pub(super) jitter: Jitter,
    pub(super) qualities: Qualities,
    pub(super) rng: Pcg,
}

impl Waits {
    pub(super) fn draw(&mut self, cost: LinkCost) -> Duration {
        let hop = Hop {
            link: LinkCost::from_quality(self.qualities.of(cost)).unwrap_or(LinkCost::MAX),
            first_relay: false,
            previous_offset: Duration::ZERO,
        };
        self.jitter.delay(hop, Draw::new(&mut self.rng)).wait
    }
}
