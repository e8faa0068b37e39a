//! Scenarios: their settings and files, the movement and traffic that follow, and running them.

// Without ns-3 a scenario can be read and checked, but nothing consumes its movement and traffic.
#![cfg_attr(not(feature = "ns3"), allow(dead_code))]

pub(crate) mod file;
pub(crate) mod movement;
pub(crate) mod ns2;
pub(crate) mod protocol;
pub(crate) mod settings;
#[cfg(feature = "ns3")]
pub(crate) mod simulation;
pub(crate) mod traffic;
pub(crate) mod values;
pub(crate) mod world;
