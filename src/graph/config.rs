//! The settings of a graph experiment. Their names are the flags of `jitroute flood`.

use super::quality::QualityMap;
use super::topology::{Graph, MAX_COORDINATE, MAX_LINKS, MAX_NODES, MIN_RANGE, Node};
use crate::jitter::Jitter;
use crate::loadng::{self, FloodingMode};
use crate::metric::{LinkCost, LinkMetric};
use crate::random;
use crate::settings::{ConfigError, Setting, Settings, define_choice, define_settings};
use crate::time::{Duration, MAX_DURATION};
use rand::Rng;
use std::f64::consts::PI;

const COST_STREAM: u64 = u64::from_be_bytes(*b"linkcost");
const MAX_REPEATS: u32 = 1_000_000;
const MAX_FLOODS: u64 = 1_000_000_000;

define_choice! {
    /// How links get their costs. A link costs the same both ways.
    pub enum Metric {
        /// Every link costs 1.
        Hops = "hops",
        /// A whole cost from 1 to 10.
        Random = "random",
        /// The cost 1 / q, for a quality q from U[0.5, 1].
        Quality = "quality",
    }
}

impl Metric {
    /// The cost of the link between `a` and `b`, which depends on no other link.
    pub(crate) fn cost(self, seed: u64, a: Node, b: Node) -> LinkCost {
        let rng = || random::stream(seed, &[COST_STREAM, a.min(b).into(), a.max(b).into()]);
        let cost = match self {
            Self::Hops => return LinkCost::ONE,
            Self::Random => LinkCost::new(rng().random_range(1..=10_u8).into()),
            Self::Quality => LinkCost::from_quality(rng().random_range(0.5..=1.0)),
        };
        cost.expect("both ranges hold valid costs")
    }
}

define_settings! {
    /// The settings of a graph experiment. [`Settings::set`] knows each by its flag's name.
    pub struct Config {
        /// How many nodes a random graph has.
        "nodes" nodes: u32 = 100, in 2..=MAX_NODES;
        /// The side of the square that they lie in, in metres.
        "side" side: f64 = 1000.0, in MIN_RANGE..=MAX_COORDINATE;
        /// Nodes per square kilometre. Unless it is zero, it sets the side.
        "density" density: f64 = 0.0, in 0.0..=1e9;
        /// The greatest length of a link, in metres.
        "range" range: f64 = 250.0, in MIN_RANGE..=MAX_COORDINATE;
        /// Link costs: hops, random (1 to 10) or quality (0.5 to 1).
        "metric" metric: Metric = Metric::Hops;
        /// How a cost becomes the quality that a jitter follows: reciprocal (1 / cost) or linear.
        "quality-map" quality_map: QualityMap = QualityMap::Reciprocal;
        /// The delay before forwarding an RREQ, as in uniform:100ms or formula:100ms:0.5+0.5*u.
        "jitter" jitter: Jitter = Jitter::default();
        /// Forward every better copy of an RREQ (shortest-path), or only the first (shortest-delay).
        "mode" mode: FloodingMode = FloodingMode::ShortestPath;
        /// A better copy of an RREQ replaces one that still waits.
        "replace" replace: bool = false;
        /// A relay stays silent once this many neighbours, at a path cost no less than its own, have
        /// relayed the RREQ. Zero turns it off.
        "suppress" suppress: u32 = 0, in 0..=255;
        /// How long every frame lasts.
        "airtime" airtime: Duration = Duration::from_millis(1), in Duration::ZERO..=Duration::from_secs(60);
        /// A collision destroys the frames in it, instead of only being counted.
        "lossy" lossy: bool = false;
        /// How many graphs to draw; for your own graph, how many times to draw its costs and flood it.
        "graphs" graphs: u32 = 20, in 1..=MAX_REPEATS;
        /// How many floods to run on each graph.
        "floods" floods: u32 = 10, in 1..=MAX_REPEATS;
        /// Fixes every draw. Graphs, costs and pairs are the same under every jitter and mode.
        "seed" seed: u32 = 1;
    }
}

impl Config {
    /// The side of a random graph's square in metres, as set or as the density demands.
    pub fn square_side(&self) -> f64 {
        match self.density > 0.0 {
            true => 1000.0 * (f64::from(self.nodes) / self.density).sqrt(),
            false => self.side,
        }
    }

    /// The mean number of links in a random graph; a little more if the range exceeds the side.
    pub(super) fn expected_links(&self) -> f64 {
        let reach = self.range / self.square_side();
        let linked = match reach <= 1.0 {
            true => reach.powi(2) * (PI - 8.0 / 3.0 * reach + reach.powi(2) / 2.0),
            false => 1.0,
        };
        linked * f64::from(self.nodes) * (f64::from(self.nodes) - 1.0) / 2.0
    }

    /// How long LOADng, left to its defaults, waits for a reply before it retries.
    pub(super) fn retry_timeout(&self, graph: &Graph) -> Duration {
        let defaults = loadng::Config {
            jitter: self.jitter,
            link_metric: match graph.has_costs() {
                true => LinkMetric::Custom,
                false => LinkMetric::Hops,
            },
            ..loadng::Config::default()
        };
        defaults.traversal_time() * 2
    }

    /// Whether the waits follow a map that the routers do not know, and so are drawn for them.
    pub(super) fn draws_waits(&self) -> bool {
        self.quality_map != QualityMap::Reciprocal
            && matches!(self.jitter, Jitter::Adaptive(_) | Jitter::Bounded { .. })
    }

    pub(super) fn formula_reads(&self, name: &str) -> bool {
        matches!(self.jitter, Jitter::Formula(formula) if formula.reads(name))
    }

    /// One attempt, sent at once, by routers that forget nothing while it lasts.
    pub(super) fn router(&self) -> loadng::Config {
        loadng::Config {
            jitter: match self.draws_waits() {
                true => Jitter::None,
                false => self.jitter,
            },
            flooding_mode: self.mode,
            replace_waiting_rreq: self.replace,
            rreq_suppression: self.suppress,
            // Costs of 1 order paths just as hop count does.
            link_metric: LinkMetric::Custom,
            rreq_retries: 0,
            origination_jitter: Duration::ZERO,
            net_traversal_time: MAX_DURATION,
            route_hold_time: MAX_DURATION,
            table_capacity: 10_000_000,
            ..loadng::Config::default()
        }
    }
}

impl Settings for Config {
    fn all() -> &'static [Setting<Self>] {
        SETTINGS
    }

    fn check_together(&self) -> Result<Vec<String>, ConfigError> {
        if self.square_side() > MAX_COORDINATE {
            let why = format!("it needs a square of over {MAX_COORDINATE:e} m; raise it");
            return Err(ConfigError::invalid("density", why));
        }
        if u64::from(self.graphs) * u64::from(self.floods) > MAX_FLOODS {
            let why = format!("times graphs, that is over the limit of {MAX_FLOODS}; use fewer");
            return Err(ConfigError::invalid("floods", why));
        }
        let links = self.expected_links();
        if links > MAX_LINKS as f64 {
            let why = format!(
                "{} nodes so close together have about {links:.0} links, and the limit is \
                 {MAX_LINKS}; use fewer, a larger side, a lower density or a shorter range",
                self.nodes
            );
            return Err(ConfigError::invalid("nodes", why));
        }
        if self.jitter.longest_step() > MAX_DURATION {
            return Err(super::discovery::too_slow());
        }
        if self.draws_waits() && (self.replace || self.suppress > 0) {
            let why = "under linear, this jitter's waiting RREQs can be neither replaced nor \
                       suppressed; use reciprocal, or leave out replace and suppress";
            return Err(ConfigError::invalid("quality-map", why));
        }
        if self.quality_map != QualityMap::Reciprocal && self.formula_reads("q") {
            let why =
                "a formula's q is always 1 / link; use reciprocal, or write the map with link";
            return Err(ConfigError::invalid("quality-map", why));
        }
        self.router().validate()
    }
}
