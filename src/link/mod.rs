//! What lies between a MAC and an agent: whose frame it was, and what a lost one means.

mod attempts;
mod directory;
mod mac;
mod meter;
mod repeats;

pub(crate) use attempts::{Attempts, Loss};
pub(crate) use directory::Directory;
pub use mac::{Dcf, MacSample};
pub(crate) use meter::Meter;
pub(crate) use repeats::Repeats;

/// A link address of any kind, in the form that ns-3 stores: its type, its length and its octets.
pub(crate) type LinkAddress = [u8; 22];
