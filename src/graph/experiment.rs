//! Many floods on many graphs, with a result that does not depend on the number of threads.

use super::config::{Config, Metric};
use super::discovery::{Record, discover};
use super::pairs::{Ends, Pairs};
use super::summary::{Sample, Summary, Totals};
use super::topology::Graph;
use crate::random::{self, Pcg};
use crate::settings::{ConfigError, Settings};
use rand::{Rng, RngCore};
use std::borrow::Cow;
use std::ops::Range;

const GRAPH_STREAM: u64 = u64::from_be_bytes(*b"topology");
const FLOOD_STREAM: u64 = u64::from_be_bytes(*b"flooding");

/// Floods run in batches. A batch covers at most this many links, which bounds its memory.
const BATCH_LINKS: f64 = 4e6;
/// A router takes about as much memory as this many links.
const LINKS_PER_NODE: f64 = 10.0;

/// Runs `config`'s floods on random unit-disk graphs.
///
/// With the `cli` feature they run on rayon's current pool, and otherwise on this thread.
pub fn flood(config: &Config) -> Result<Summary, ConfigError> {
    Experiment::new(config, None, Ends::default())?.run(|_| {})
}

/// Runs `config`'s floods on `graph`. If it has no costs of its own, the metric draws new ones for
/// each of `config.graphs` rounds.
pub fn flood_on(graph: &Graph, ends: Ends, config: &Config) -> Result<Summary, ConfigError> {
    Experiment::new(config, Some(graph), ends)?.run(|_| {})
}

/// Settings that have been checked against the graph, if one is given.
#[derive(Debug)]
pub(crate) struct Experiment<'a> {
    config: &'a Config,
    given: Option<&'a Graph>,
    ends: Ends,
}

/// One graph of an experiment.
#[derive(Debug)]
struct Round<'a> {
    number: u64,
    graph: Cow<'a, Graph>,
    pairs: Pairs,
}

impl<'a> Experiment<'a> {
    pub(crate) fn new(
        config: &'a Config,
        given: Option<&'a Graph>,
        ends: Ends,
    ) -> Result<Self, ConfigError> {
        config.validate()?;
        let nodes = given.map_or(config.nodes, Graph::node_count);
        for (name, end) in [("source", ends.source), ("destination", ends.destination)] {
            if let Some(node) = end.filter(|&node| node >= nodes) {
                let why = format!("there is no node {node}; use a number below {nodes}");
                return Err(ConfigError::invalid(name, why));
            }
        }
        if config.formula_reads("distance") && given.is_some_and(|g| g.positions().is_none()) {
            let why = "a graph of links has no distance; give positions, or use link";
            return Err(ConfigError::invalid("jitter", why));
        }
        if ends.source.is_some() && ends.source == ends.destination {
            let why = "it is the source; name another node";
            return Err(ConfigError::invalid("destination", why));
        }
        if given.is_some_and(|graph| Pairs::new(graph, ends).is_empty()) {
            let (name, why) = match (ends.source, ends.destination) {
                (None, None) => ("range", "the graph has no links; raise it, or add some"),
                (Some(_), Some(_)) => ("destination", "no path leads to it; name another pair"),
                (Some(_), None) => ("source", "it has no links; name another node"),
                (None, Some(_)) => ("destination", "it has no links; name another node"),
            };
            return Err(ConfigError::invalid(name, why));
        }
        Ok(Self {
            config,
            given,
            ends,
        })
    }

    pub(crate) fn planned_floods(&self) -> u64 {
        u64::from(self.config.graphs) * u64::from(self.config.floods)
    }

    /// Runs every flood. `progress` hears how many are done.
    pub(crate) fn run(&self, progress: impl Fn(u64)) -> Result<Summary, ConfigError> {
        let (floods, planned) = (u64::from(self.config.floods), self.planned_floods());
        let (mut totals, mut done) = (Totals::default(), 0);
        while done < planned {
            let batch = done..planned.min(done + self.batch_size());
            let first = batch.start / floods;
            let rounds = map_in_order(first..batch.end.div_ceil(floods), |n| self.round(n))?;
            let round_of = |job: u64| &rounds[(job / floods - first) as usize];
            let samples = map_in_order(batch.clone(), |job| {
                let round = round_of(job);
                let flood = self.flood(round, job % floods)?;
                Ok(flood.map(|record| Sample::new(&round.graph, &record, self.config.quality_map)))
            })?;
            for (job, sample) in batch.clone().zip(samples) {
                if job % floods == 0 {
                    let Round { graph, pairs, .. } = round_of(job);
                    totals.add_graph(graph.link_count(), pairs.disconnected, pairs.is_empty());
                }
                sample.iter().for_each(|sample| totals.add_flood(sample));
            }
            done = batch.end;
            progress(done);
        }
        Ok(totals.summary(self.config.jitter))
    }

    fn batch_size(&self) -> u64 {
        let (nodes, links) = match self.given {
            Some(graph) => (graph.node_count(), graph.link_count() as f64),
            None => (self.config.nodes, self.config.expected_links()),
        };
        ((BATCH_LINKS / (links + LINKS_PER_NODE * f64::from(nodes))) as u64).clamp(1, 4096)
    }

    /// The first flood that [`Experiment::run`] counts, with its graph.
    #[cfg(feature = "cli")]
    pub(crate) fn first_flood(&self) -> Result<Option<(Cow<'a, Graph>, Record)>, ConfigError> {
        for number in 0..self.config.graphs.into() {
            let round = self.round(number)?;
            if let Some(record) = self.flood(&round, 0)? {
                return Ok(Some((round.graph, record)));
            }
        }
        Ok(None)
    }

    fn round(&self, number: u64) -> Result<Round<'a>, ConfigError> {
        let mut rng = random::stream(self.config.seed.into(), &[GRAPH_STREAM, number]);
        let (metric, cost_seed) = (self.config.metric, rng.next_u64());
        let mut graph = match self.given {
            Some(graph) => Cow::Borrowed(graph),
            None => Cow::Owned(self.random_graph(&mut rng)?),
        };
        if metric != Metric::Hops && !graph.has_costs() {
            graph =
                Cow::Owned((graph.into_owned()).with_costs(|a, b| metric.cost(cost_seed, a, b)));
        }
        Ok(Round {
            number,
            pairs: Pairs::new(&graph, self.ends),
            graph,
        })
    }

    fn random_graph(&self, rng: &mut Pcg) -> Result<Graph, ConfigError> {
        let side = self.config.square_side();
        let mut coordinate = || side * rng.random::<f64>();
        let positions = (0..self.config.nodes).map(|_| [coordinate(), coordinate(), 0.0]);
        let name = "nodes";
        Graph::unit_disk(positions.collect(), self.config.range)
            .map_err(|cause| ConfigError::Invalid { name, cause })
    }

    /// Runs one flood, unless the graph has no pair for it.
    fn flood(&self, round: &Round<'_>, number: u64) -> Result<Option<Record>, ConfigError> {
        let path = [FLOOD_STREAM, round.number, number];
        let mut rng = random::stream(self.config.seed.into(), &path);
        let Some(pair) = round.pairs.draw(&mut rng) else {
            return Ok(None);
        };
        discover(&round.graph, self.config, pair, &mut rng).map(Some)
    }
}

/// Does the jobs on any threads. The results keep their order, and the first error is returned.
fn map_in_order<T: Send>(
    jobs: Range<u64>,
    work: impl Fn(u64) -> Result<T, ConfigError> + Send + Sync,
) -> Result<Vec<T>, ConfigError> {
    #[cfg(feature = "cli")]
    let results = {
        use rayon::prelude::*;
        jobs.into_par_iter().map(work).collect::<Vec<_>>()
    };
    #[cfg(not(feature = "cli"))]
    let results = jobs.map(work);
    results.into_iter().collect()
}
