//! Route discoveries on a graph: the real LOADng agent, with no radio model under it.
//!
//! ```
//! use jitroute::graph::{Config, flood};
//!
//! let mut config = Config::default();
//! config.jitter = "compensated:50ms".parse()?;
//! (config.graphs, config.floods) = (2, 3);
//! let summary = flood(&config)?;
//! assert_eq!(summary.optimality.map(|spread| spread.mean), Some(1.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod config;
pub(crate) mod discovery;
pub(crate) mod experiment;
mod medium;
mod pairs;
mod quality;
mod summary;
pub(crate) mod topology;

pub use config::{Config, Metric};
pub use experiment::{flood, flood_on};
pub use pairs::Ends;
pub use quality::QualityMap;
pub use summary::{Spread, Summary};
pub use topology::{Graph, Node};
