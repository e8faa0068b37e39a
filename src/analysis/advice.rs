//! The fastest setting of each jitter kind that keeps inversions and collisions rare enough.

use super::{MAX_DRAWS, PathDelay, first_hop_collision, inversion};
use crate::jitter::Jitter;
use crate::metric::LinkCost;
use crate::settings::{ConfigError, InvalidValue, check_range, define_choice};
use crate::time::{Duration, MAX_DURATION};

/// Below the accuracy of [`inversion`], only "impossible" can be certified.
const FINEST_TOLERANCE: f64 = 1e-9;

/// A network, and what its user tolerates.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Requirements {
    /// How many neighbours forward a source's request.
    pub neighbors: u32,
    /// How long one request occupies the air.
    pub airtime: Duration,
    /// The hops of the longest best route, from 1 to 255.
    pub diameter: u32,
    /// The tolerated probability that a route one hop longer than that overtakes it.
    pub inversion: f64,
    /// The tolerated probability of a first-hop collision.
    pub collision: f64,
    /// The quality of every link.
    pub quality: f64,
}

define_choice! {
    /// Why no setting of a kind will do.
    pub enum Obstacle {
        /// It cannot spread the neighbours widely enough.
        Collision = "collision",
        /// It cannot hold a longer path back far enough.
        Inversion = "inversion",
    }
}

/// A setting that meets the requirements, and how it does.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Recommendation {
    /// The setting.
    pub jitter: Jitter,
    /// Its probability of inversion at the diameter.
    pub inversion: f64,
    /// Its probability of a first-hop collision.
    pub collision: f64,
    /// The mean delay that it adds across the diameter, in seconds.
    pub delay_s: f64,
}

/// The verdict on one kind of jitter.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Advice {
    /// The kind, as in a jitter's spelling.
    pub kind: &'static str,
    /// Its fastest setting in whole microseconds, or why it has none.
    pub setting: Result<Recommendation, Obstacle>,
}

/// Builds a jitter from the parameter that spreads neighbours and the one that delays each hop.
type Family = fn(Duration, Duration) -> Jitter;

const FAMILIES: [(&str, Family); 7] = [
    ("none", |_, _| Jitter::None),
    ("fixed", |_, floor| Jitter::Fixed(floor)),
    ("uniform", |spread, _| Jitter::Uniform(spread)),
    ("window", |spread, min| {
        let max = min + spread;
        Jitter::Window { min, max }
    }),
    ("adaptive", |spread, _| Jitter::Adaptive(spread)),
    ("bounded", |spread, scale| Jitter::Bounded { scale, spread }),
    ("compensated", |spread, extra| {
        let slot = spread + extra;
        Jitter::Compensated { slot, spread }
    }),
];

impl Requirements {
    /// Requirements under hop count, where every link has quality 1.
    pub fn new(
        neighbors: u32,
        airtime: Duration,
        diameter: u32,
        inversion: f64,
        collision: f64,
    ) -> Self {
        Self {
            neighbors,
            airtime,
            diameter,
            inversion,
            collision,
            quality: 1.0,
        }
    }

    /// A verdict on every kind: first those that can do it, the fastest leading.
    pub fn advise(&self) -> Result<Vec<Advice>, ConfigError> {
        self.validate()?;
        let mut all = Vec::from(FAMILIES.map(|(kind, family)| Advice {
            kind,
            setting: self.fastest(family),
        }));
        let delay = |advice: &Advice| advice.setting.map_or(f64::INFINITY, |s| s.delay_s);
        all.sort_by(|a, b| delay(a).total_cmp(&delay(b)));
        Ok(all)
    }

    fn validate(&self) -> Result<(), ConfigError> {
        let blame = |name| move |cause| ConfigError::Invalid { name, cause };
        check_range(&self.diameter, &(1..=MAX_DRAWS as u32)).map_err(blame("diameter"))?;
        check_range(&self.inversion, &(0.0..=1.0)).map_err(blame("inversion"))?;
        check_range(&self.collision, &(0.0..=1.0)).map_err(blame("collision"))?;
        LinkCost::from_quality(self.quality).map_err(blame("quality"))?;
        if self.inversion > 0.0 && self.inversion < FINEST_TOLERANCE {
            let remedy = format!("is finer than the analysis; use 0, or {FINEST_TOLERANCE:e} to 1");
            let message = format!("{:e} {remedy}", self.inversion);
            return Err(ConfigError::invalid("inversion", message));
        }
        Ok(())
    }

    /// Collisions depend on the spread alone, and a wider one is both slower and no better against
    /// inversion. So the least spread comes first, and then the least delay per hop to go with it.
    fn fastest(&self, family: Family) -> Result<Recommendation, Obstacle> {
        let spread = least(|spread| {
            let collision = self.collision_of(family(spread, Duration::ZERO));
            collision.is_ok_and(|probability| probability <= self.collision)
        })
        .filter(|&spread| can_be_spelled(family(spread, Duration::ZERO)))
        .ok_or(Obstacle::Collision)?;
        least(|floor| self.orders_paths(family(spread, floor)))
            .map(|floor| family(spread, floor))
            .filter(|&jitter| can_be_spelled(jitter))
            .and_then(|jitter| self.recommend(jitter).ok())
            .ok_or(Obstacle::Inversion)
    }

    fn collision_of(&self, jitter: Jitter) -> Result<f64, InvalidValue> {
        first_hop_collision(jitter, self.quality, self.neighbors, self.airtime)
    }

    /// The closest race in the network: the longest best route against one more hop.
    fn race(&self, jitter: Jitter) -> Result<(PathDelay, PathDelay), InvalidValue> {
        let qualities = vec![self.quality; self.diameter as usize];
        let better = PathDelay::from_jitter(jitter, &qualities[1..])?;
        Ok((better, PathDelay::from_jitter(jitter, &qualities)?))
    }

    fn orders_paths(&self, jitter: Jitter) -> bool {
        self.race(jitter).is_ok_and(|(better, worse)| {
            !better.can_lose_to(&worse)
                || (self.inversion > 0.0 && inversion(&better, &worse) <= self.inversion)
        })
    }

    fn recommend(&self, jitter: Jitter) -> Result<Recommendation, InvalidValue> {
        let (better, worse) = self.race(jitter)?;
        Ok(Recommendation {
            jitter,
            inversion: inversion(&better, &worse),
            collision: self.collision_of(jitter)?,
            delay_s: better.mean_s(),
        })
    }
}

fn can_be_spelled(jitter: Jitter) -> bool {
    jitter.to_string().parse::<Jitter>().is_ok()
}

/// The least whole number of microseconds that is `enough`, given that any more is enough too.
fn least(enough: impl Fn(Duration) -> bool) -> Option<Duration> {
    let limit = MAX_DURATION.as_micros() as u64;
    let (mut low, mut high) = (0, 0);
    while !enough(Duration::from_micros(high)) {
        if high == limit {
            return None;
        }
        (low, high) = (high + 1, (high * 16 + 1).min(limit));
    }
    while low < high {
        let middle = low.midpoint(high);
        match enough(Duration::from_micros(middle)) {
            true => high = middle,
            false => low = middle + 1,
        }
    }
    Some(Duration::from_micros(high))
}
