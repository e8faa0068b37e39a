//! Campaigns: grids of settings, each run many times, with every result kept in a folder.
//!
//! [`Campaign`] is what a file asks for, [`run`] does what the folder lacks of it, and [`Results`]
//! is what the folder then holds.

mod archive;
mod build;
mod confounds;
mod derived;
mod faults;
mod file;
mod job;
mod kind;
mod measures;
mod plan;
mod process;
mod progress;
mod results;
mod runner;
mod slurm;
mod statistics;
mod store;
mod tables;

pub(crate) use archive::{Added, Archive};
pub(crate) use derived::{FIGURES, PAGE, publish};
pub(crate) use kind::{Config, Kind, Settings};
pub(crate) use measures::{Drops, Measure};
pub(crate) use plan::Campaign;
pub(crate) use progress::spell_seconds;
pub(crate) use results::{Point, Results};
pub(crate) use runner::{Options, run};
pub(crate) use slurm::run_task;
pub(crate) use statistics::{Estimate, Ratio};
pub(crate) use store::{remove, replace};

#[cfg(test)]
pub(crate) use {build::Build, job::Run, plan::Grid};
