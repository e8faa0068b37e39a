//! `jitroute calc`: the calculators, which need no simulation.

use super::output::Output;
use super::{advise, delay, inversion, relay, trials};

#[derive(Debug, clap::Subcommand)]
pub(super) enum Calculator {
    /// The exact probability that a worse path's request overtakes a better path's.
    Inversion(inversion::Args),
    /// The density and distribution of the delay that jitter adds along a path.
    Delay(delay::Args),
    /// The probability that a source's neighbours collide when they forward its request.
    Collision(relay::CollisionArgs),
    /// The mean number of requests that wait in a relay.
    Buffer(relay::BufferArgs),
    /// The fastest setting of each jitter kind that keeps inversions and collisions rare enough.
    Advise(advise::Args),
    /// An exact quantity beside its Monte Carlo estimate: one run of an analysis campaign.
    Trials(trials::Args),
}

impl Calculator {
    pub(super) fn run(self) -> anyhow::Result<Output> {
        match self {
            Self::Inversion(args) => inversion::run(args),
            Self::Delay(args) => delay::run(args),
            Self::Collision(args) => relay::collision(args),
            Self::Buffer(args) => relay::buffer(args),
            Self::Advise(args) => advise::run(args),
            Self::Trials(args) => trials::run(&args),
        }
    }
}
