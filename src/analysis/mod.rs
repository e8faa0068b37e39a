//! The exact mathematics of jitter: delay inversion, collisions, buffers, and advice on a setting.
//!
//! ```
//! use jitroute::analysis::{PathDelay, inversion};
//!
//! let jitter = "uniform:100ms".parse()?;
//! let better = PathDelay::from_jitter(jitter, &[1.0; 2])?;
//! let worse = PathDelay::from_jitter(jitter, &[1.0; 3])?;
//! assert!((inversion(&better, &worse) - 0.225).abs() < 1e-9);
//! # Ok::<(), jitroute::settings::InvalidValue>(())
//! ```

mod advice;
mod interval;
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) mod mean;
mod path;
mod relay;
#[cfg(feature = "cli")]
mod routers;
#[cfg(feature = "cli")]
pub(crate) mod trials;
mod uniform_sum;

pub use advice::{Advice, Obstacle, Recommendation, Requirements};
pub use path::{MAX_DRAWS, PathDelay, inversion};
pub use relay::{buffer_occupancy, first_hop_collision};
