//! Ad hoc routing with jitter, for ns-3 and for plain Rust.
//!
//! The agents do no I/O and read no clock: see [`agent::Agent`] for how to drive one.

pub mod agent;
pub mod analysis;
pub mod graph;
pub mod jitter;
pub mod loadng;
pub mod metric;
pub mod random;
pub mod rate;
pub mod rfc5444;
pub mod saca;
pub mod settings;
pub mod time;
pub mod wavelan;

/// The kinds of address that LOADng and RFC 5444's writer work with.
pub mod address {
    pub use crate::agent::address::Address;
}

mod bridge;
mod link;
mod replay;

#[cfg(feature = "cli")]
mod campaign;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod report;
#[cfg(feature = "cli")]
mod scenario;
#[cfg(feature = "cli")]
mod tables;
#[cfg(feature = "cli")]
mod text;

#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub use scenario::ns2::check_any_bytes as fuzz_ns2_file;
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub use tables::check_any_bytes as fuzz_table;
