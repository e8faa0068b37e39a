//! SACA, Lu and Bhargava's proactive distance-vector protocol, which routes on the delay that
//! relays expect to add (Purdue CSD TR 03-018, 2003).
//!
//! Equation and algorithm numbers in this module are the paper's. `docs/saca.md` lists where the
//! paper is silent or unsafe, and what is done there.
//!
//! ```
//! use jitroute::agent::{Action, Agent, Interface};
//! use jitroute::saca::{Config, Saca};
//! use jitroute::time::Time;
//!
//! let mut router = Saca::new(Config::default(), 1)?;
//! router.handle_interface(Time::ZERO, 1, Some(Interface::new("10.0.0.1".parse()?)));
//!
//! // A router announces itself as soon as it has an interface.
//! router.handle_timeout(router.poll_deadline().expect("an advertisement is due"));
//! let mut actions = std::iter::from_fn(|| router.poll_action());
//! assert!(actions.any(|action| matches!(action, Action::Send { .. })));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod advertise;
mod cadence;
mod config;
mod data;
mod dcf;
mod delay;
mod entry;
mod gateways;
mod links;
mod maintenance;
mod message;
mod router;
mod sequence;

pub use crate::link::{Dcf, MacSample};
pub use config::{BusyChannel, Config, Metric};
pub(crate) use message::describe;
pub use router::Saca;
