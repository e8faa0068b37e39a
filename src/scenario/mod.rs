//! What a simulation is made of: movement, traffic, and the files that describe them.

#![allow(dead_code)]

pub(crate) mod movement;
pub(crate) mod ns2;
pub(crate) mod traffic;
pub(crate) mod units;
