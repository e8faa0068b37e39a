//! Measuring LOADng's route discoveries.

use crate::agent::DiscoveryStage;
use crate::analysis::mean::Mean;
use crate::scenario::world::{Links, World};
use crate::time::{Duration, Time};
use std::collections::BTreeMap;

/// A discovery's best route so far.
#[derive(Clone, Copy, Debug)]
struct Best {
    elapsed: Duration,
    optimality: Option<f64>,
}

#[derive(Debug, Default)]
pub(super) struct Discoveries {
    /// As they were at the last reply.
    links: Option<Links>,
    /// By source and destination; a later reply may still improve it.
    open: BTreeMap<[u32; 2], Best>,
    pub(super) first_delay: Mean,
    pub(super) best_delay: Mean,
    pub(super) optimality: Mean,
}

/// One report from a source.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) now: Time,
    pub(super) ends: [u32; 2],
    pub(super) stage: DiscoveryStage,
    pub(super) elapsed: Duration,
    pub(super) cost: f64,
}

impl Discoveries {
    pub(super) fn record(&mut self, world: &World, range: f64, step: Step) {
        match step.stage {
            DiscoveryStage::Found => {
                self.close(step.ends);
                self.first_delay.add(step.elapsed.as_secs_f64());
            }
            DiscoveryStage::Improved => {}
            _ => return,
        }
        if self.links.is_none() || !world.stands_still() {
            self.links = world.links(step.now, range);
        }
        let least = (self.links.as_ref()).and_then(|links| links.least_cost(step.ends));
        let best = Best {
            elapsed: step.elapsed,
            // Nodes may have moved since the route's links were crossed.
            optimality: least.map(|least| (least / step.cost).min(1.0)),
        };
        self.open.insert(step.ends, best);
    }

    pub(super) fn close_all(&mut self) {
        while let Some(&ends) = self.open.keys().next() {
            self.close(ends);
        }
    }

    fn close(&mut self, ends: [u32; 2]) {
        if let Some(best) = self.open.remove(&ends) {
            self.best_delay.add(best.elapsed.as_secs_f64());
            best.optimality
                .into_iter()
                .for_each(|o| self.optimality.add(o));
        }
    }
}
