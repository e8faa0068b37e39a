//! `Tuning=auto`: the router takes its waits, thresholds and lifetimes from what it observes.

mod mechanisms;

pub use mechanisms::{Mechanism, Mechanisms, Tuning};
