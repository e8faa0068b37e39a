//! An exact quantity, beside its Monte Carlo estimate from the draws that the agents make.

use super::mean::Mean;
use super::routers::{MOST_RELAYS, Row};
use super::{PathDelay, buffer_occupancy, first_hop_collision, inversion};
use crate::jitter::{Draw, Hop, Jitter};
use crate::metric::LinkCost;
use crate::random::{self, Pcg};
use crate::settings::{
    ConfigError, InvalidValue, Setting, Settings, define_choice, define_settings,
};
use crate::time::Duration;
use rand::Rng;
use serde::Serialize;

/// Beyond this, exact races between paths of random qualities are slow, and a wide gap is too rare to draw.
const MOST_RANDOM_DRAWS: u32 = 8;

define_choice! {
    /// What to compute.
    pub(crate) enum Quantity {
        /// The probability that the worse path arrives first.
        Inversion = "inversion",
        /// The same between two paths of `better` links, whose mean qualities are `gap` apart.
        QualityInversion = "quality-inversion",
        /// The probability of a collision among a source's neighbours.
        Collision = "collision",
        /// The mean number of requests that wait in a relay.
        Buffer = "buffer",
    }
}

define_settings! {
    /// One point of the analysis.
    pub(crate) struct Config {
        /// What to compute: inversion, quality-inversion, collision or buffer.
        "quantity" quantity: Quantity = Quantity::Inversion;
        /// The jitter.
        "jitter" jitter: Jitter = Jitter::default();
        /// The better path's number of draws.
        "better" better: u32 = 2, in 0..=255;
        /// The worse path's number of draws.
        "worse" worse: u32 = 3, in 0..=255;
        /// How far apart the paths' mean link qualities are.
        "gap" gap: f64 = 0.1, in 0.0..=0.5;
        /// How many neighbours forward the source's request.
        "neighbors" neighbors: u32 = 10, in 0..=1000;
        /// How long one request occupies the air.
        "airtime" airtime: Duration = Duration::from_millis(1);
        /// How many requests a second a relay accepts.
        "rate" rate: f64 = 15.0, in 0.0..=1e9;
        /// How many trials a run makes.
        "samples" samples: u32 = 200, in 1..=1_000_000;
        /// Fixes every draw.
        "seed" seed: u32 = 1;
    }
}

impl Settings for Config {
    fn all() -> &'static [Setting<Self>] {
        SETTINGS
    }

    fn check_together(&self) -> Result<Vec<String>, ConfigError> {
        if let Jitter::Formula(_) = self.jitter {
            let (name, cause) = ("jitter", super::interval::no_formula(self.jitter));
            return Err(ConfigError::Invalid { name, cause });
        }
        let draws = 1..=MOST_RANDOM_DRAWS;
        if self.quantity == Quantity::QualityInversion && !draws.contains(&self.better) {
            let why = format!("quality-inversion takes 1 to {MOST_RANDOM_DRAWS} draws");
            return Err(ConfigError::invalid("better", why));
        }
        let defaults = Self::default();
        let is_idle =
            |s: &&Setting<Self>| !self.uses(s.name) && s.value(self) != s.value(&defaults);
        if let Some(idle) = SETTINGS.iter().find(is_idle) {
            let why = format!(
                "it has no effect on {}; remove it, or change the quantity",
                self.quantity
            );
            return Err(ConfigError::invalid(idle.name, why));
        }
        Ok(Vec::new())
    }
}

impl Config {
    /// Whether the setting of this name bears on the quantity.
    pub(crate) fn uses(&self, name: &str) -> bool {
        let own: &[_] = match self.quantity {
            Quantity::Inversion => &["better", "worse"],
            Quantity::QualityInversion => &["better", "gap"],
            Quantity::Collision => &["neighbors", "airtime"],
            Quantity::Buffer => &["rate"],
        };
        own.contains(&name) || ["quantity", "jitter", "samples", "seed"].contains(&name)
    }
}

/// The measures of one run.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Measures {
    /// By formula. For random qualities, its mean over the pairs of paths drawn.
    pub(crate) exact: f64,
    /// The mean over the trials.
    pub(crate) sampled: f64,
}

/// Runs a valid `config`.
pub(crate) fn run(config: &Config) -> Result<Measures, InvalidValue> {
    let jitter = config.jitter;
    // The paths have a stream of their own, so that every jitter meets the same ones.
    let [mut draws, mut paths] = [0, 1].map(|part| random::stream(config.seed.into(), &[part]));
    let mut delay = |qualities: &[f64]| path_delay(jitter, qualities, &mut draws);
    let exact_race = |better: &[f64], worse: &[f64]| -> Result<_, InvalidValue> {
        let path = |qualities| PathDelay::from_jitter(jitter, qualities);
        Ok(inversion(&path(better)?, &path(worse)?))
    };
    let mean = |trial: &mut dyn FnMut() -> Result<f64, InvalidValue>| {
        let trials: Result<Mean, _> = (0..config.samples).map(|_| trial()).collect();
        trials.map(|trials| trials.get().unwrap_or_default())
    };
    let (exact, sampled) = match config.quantity {
        Quantity::Inversion => {
            let [better, worse] = [config.better, config.worse].map(|n| vec![1.0; n as usize]);
            let exact = exact_race(&better, &worse)?;
            let row = Row::new(jitter)?;
            let mut delay = |path: &[f64]| match path.len() as u32 {
                relays @ ..=MOST_RELAYS => Ok(row.waits(relays, &mut draws)?.iter().sum()),
                _ => path_delay(jitter, path, &mut draws),
            };
            let sampled = mean(&mut || Ok(f64::from(delay(&worse)? < delay(&better)?)))?;
            (exact, sampled)
        }
        Quantity::QualityInversion => {
            let mut exact = Mean::default();
            let sampled = mean(&mut || {
                let [better, worse] = random_paths(config.better, config.gap, &mut paths);
                exact.add(exact_race(&better, &worse)?);
                Ok(f64::from(delay(&worse)? < delay(&better)?))
            })?;
            (exact.get().unwrap_or_default(), sampled)
        }
        Quantity::Collision => {
            let exact = first_hop_collision(jitter, 1.0, config.neighbors, config.airtime)?;
            let sampled = mean(&mut || {
                let starts: Result<Vec<_>, _> =
                    (0..config.neighbors).map(|_| delay(&[1.0])).collect();
                let mut starts = starts?;
                starts.sort_unstable();
                Ok(f64::from(
                    starts
                        .windows(2)
                        .any(|pair| pair[1] - pair[0] < config.airtime),
                ))
            })?;
            (exact, sampled)
        }
        Quantity::Buffer => {
            let exact = buffer_occupancy(jitter, 1.0, config.rate)?;
            let row = Row::new(jitter)?;
            // The second relay's, as the first is special under compensated jitter.
            let wait = mean(&mut || Ok(row.waits(2, &mut draws)?[1].as_secs_f64()))?;
            (exact, config.rate * wait)
        }
    };
    Ok(Measures { exact, sampled })
}

/// One draw of what the relays behind links of these `qualities` wait in all.
fn path_delay(jitter: Jitter, qualities: &[f64], rng: &mut Pcg) -> Result<Duration, InvalidValue> {
    let (mut total, mut previous_offset) = (Duration::ZERO, Duration::ZERO);
    for (index, &quality) in qualities.iter().enumerate() {
        let hop = Hop {
            link: LinkCost::from_quality(quality)?,
            first_relay: index == 0,
            previous_offset,
        };
        let delay = jitter.delay(hop, Draw::new(rng));
        total = total.saturating_add(delay.wait);
        previous_offset = delay.offset.unwrap_or_default();
    }
    Ok(total)
}

/// Two paths, drawn evenly from all whose mean qualities are `gap` apart; the better one first.
fn random_paths(links: u32, gap: f64, rng: &mut Pcg) -> [Vec<f64>; 2] {
    let qualities = LinkCost::MAX.quality()..=1.0;
    loop {
        let mut draw = |count| -> Vec<f64> {
            (0..count)
                .map(|_| rng.random_range(qualities.clone()))
                .collect()
        };
        let (mut better, worse) = (draw(links - 1), draw(links));
        let last = worse.iter().sum::<f64>() + gap * f64::from(links) - better.iter().sum::<f64>();
        if qualities.contains(&last) {
            better.push(last);
            return [better, worse];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn measure(settings: &str) -> Measures {
        let mut config = Config::default();
        for (name, value) in settings.split(' ').filter_map(|s| s.split_once('=')) {
            config.set(name, value).unwrap();
        }
        run(&config).unwrap()
    }

    #[test]
    fn the_agents_draws_agree_with_the_formulas() {
        for (settings, expected) in [
            ("jitter=uniform:100ms better=2 worse=3", 0.225),
            (
                "jitter=window:50ms..100ms better=5 worse=6",
                0.059_076_930_014_4,
            ),
            ("jitter=compensated:50ms better=5 worse=6", 0.0),
            ("jitter=compensated:50ms better=4 worse=4", 0.5),
            (
                "quantity=collision jitter=uniform:100ms neighbors=2 airtime=10ms",
                0.19,
            ),
            ("quantity=buffer jitter=window:50ms..100ms rate=10", 0.75),
            ("quantity=buffer jitter=compensated:50ms rate=10", 0.5),
        ] {
            let Measures { exact, sampled } = measure(&format!("{settings} samples=1000"));
            assert!((exact - expected).abs() < 1e-9, "{settings}: {exact}");
            let error = (expected * (1.0 - expected) / 1000.0_f64).sqrt();
            assert!(
                (sampled - expected).abs() <= 3.0 * error,
                "{settings}: {sampled}"
            );
        }
    }

    #[test]
    fn the_longest_paths_and_waits_are_raced_too() {
        for settings in [
            "jitter=fixed:1ms better=255 worse=254",
            "jitter=fixed:10000000s better=3 worse=2",
            "jitter=compensated:10000000s+1s better=3 worse=0",
        ] {
            assert_eq!(measure(&format!("{settings} samples=1")).sampled, 1.0);
        }
    }

    #[test]
    fn bounded_jitter_sees_only_the_gap_between_random_paths() {
        // A lead of 100 ms × 0.1 against the difference of two draws from 30 ms: (2/3)² ÷ 2.
        let settings =
            "quantity=quality-inversion jitter=bounded:100ms+30ms better=1 gap=0.1 samples=5000";
        let Measures { exact, sampled } = measure(settings);
        assert!((exact - 2.0 / 9.0).abs() < 1e-6, "{exact}");
        assert!((sampled - exact).abs() < 0.025, "{sampled}");
    }
}
