//! LOADng, the reactive protocol of draft-clausen-lln-loadng-15, with jittered route requests.
//!
//! Section numbers in this module are the draft's. `docs/conformance.md` lists where it is silent
//! or unsafe, and what is done there.
//!
//! ```
//! use jitroute::agent::{Action, Agent, Flow, Interface};
//! use jitroute::loadng::{Config, Loadng};
//! use jitroute::time::Time;
//!
//! let (here, there) = ("10.0.0.1".parse()?, "10.0.0.2".parse()?);
//! let mut router = Loadng::new(Config::default(), 1)?;
//! router.handle_interface(Time::ZERO, 1, Some(Interface::new(here)));
//!
//! // With no route, the packet waits and a route request is scheduled.
//! router.handle_data(Time::ZERO, 7, Flow::new(here, there));
//! router.handle_timeout(router.poll_deadline().expect("a request is due"));
//! let mut actions = std::iter::from_fn(|| router.poll_action());
//! assert!(actions.any(|action| matches!(action, Action::Send { .. })));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod callbacks;
mod concerns;
mod config;
mod data;
mod discovery;
mod floods;
mod integrity;
mod key;
mod links;
mod message;
mod neighbors;
mod probes;
mod receive;
mod relayed;
mod relays;
mod reply;
mod request;
mod route_error;
mod router;
mod routes;
mod rules;
mod sequence;
mod suppression;
mod timers;
mod transmit;
mod tree;
mod tuning;

pub use crate::agent::Networks;
pub(crate) use concerns::Concerns;
pub use config::{Config, FloodingMode};
pub use key::Key;
pub(crate) use message::describe;
pub(crate) use rules::{Hooks, Question};
pub use tuning::{Mechanism, Mechanisms, Tuning};

/// One LOADng router for IPv4. Drive it through [`Agent`](crate::agent::Agent).
pub type Loadng = generic::Loadng<std::net::Ipv4Addr>;

/// One LOADng router for IPv6.
pub type Loadng6 = generic::Loadng<std::net::Ipv6Addr>;

/// What the callbacks of a [`Loadng`] are given.
pub type RouteRequest = generic::RouteRequest<std::net::Ipv4Addr>;

/// What the callbacks of a [`Loadng6`] are given.
pub type RouteRequest6 = generic::RouteRequest<std::net::Ipv6Addr>;

/// The router for any [`Address`](crate::address::Address).
pub mod generic {
    pub use super::relays::RouteRequest;
    pub use super::router::Loadng;
}
