//! What a scenario knows for its replay, beyond what the traces say.

use super::Simulation;
use crate::replay::{LinkCosts, Recording};
use crate::scenario::world::World;
use crate::time::{Duration, Time, format_duration};
use anyhow::{Context, ensure};
use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;

/// The links that the measure `optimality` also uses.
struct Field {
    world: Rc<World>,
    reach: f64,
    metric: String,
}

impl LinkCosts for Field {
    fn basis(&self) -> String {
        format!(
            "all links of at most {:.0} m when the flood began, under the run's metric ({})",
            self.reach, self.metric
        )
    }

    fn link_cost(&self, from: u32, to: u32) -> Option<f64> {
        self.world.link_cost(from, to)
    }

    fn best_route(&self, now: Time, ends: [u32; 2]) -> Option<Vec<u32>> {
        Some(self.world.links(now, self.reach)?.best_route(ends)?.1)
    }
}

impl Simulation {
    /// Makes the run write a replay that begins at `from`.
    pub(crate) fn record(
        &mut self,
        file: &Path,
        from: Duration,
        settings: BTreeMap<String, String>,
    ) -> anyhow::Result<()> {
        let (flags, world) = (&self.flags, &self.world);
        let (protocol, start) = (flags.protocol, Time::ZERO + from);
        ensure!(
            !protocol.runs_in_ns2(),
            "--replay: {protocol} runs in ns-2, which cannot be recorded; choose a protocol that \
             runs in ns-3"
        );
        ensure!(
            start < self.end,
            "--replay-from: the run ends at {}; give an earlier time",
            format_duration(self.end - Time::ZERO)
        );
        let (nodes, radio) = (world.present.len(), flags.chosen_radio());
        let title = format!("{protocol} on {radio}, {nodes} nodes, run {}", flags.run);
        let mut recording = Recording::create(file, &title, start).context("--replay")?;
        let field = world.knows_link_costs().then(|| -> Box<dyn LinkCosts> {
            Box::new(Field {
                world: world.clone(),
                reach: flags.reach(),
                metric: flags.chosen_metric().to_string(),
            })
        });
        let switches = (world.power().iter()).map(|event| (event.at, event.node, event.on));
        recording.describe(settings, field, switches);
        self.recording = Some(recording);
        Ok(())
    }
}
