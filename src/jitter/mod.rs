//! How long a router waits before it sends.
//!
//! [`Jitter`] delays forwarded route requests. [`Schedule`] times the messages that a router
//! generates itself, by RFC 5148.

mod formula;
mod schedule;
mod spelling;

pub use formula::Formula;
pub(crate) use formula::{Inputs, Outcome};
pub use schedule::{Schedule, Timing};

use crate::metric::LinkCost;
use crate::time::{Duration, nanos, scale};

/// Compensated jitter's offset travels in 32 bits of nanoseconds.
pub(crate) const MAX_OFFSET: Duration = Duration::from_secs(4);

/// The delay before forwarding a route request. Below, q is the incoming link's quality.
///
/// ```
/// use jitroute::jitter::Jitter;
///
/// let jitter: Jitter = "window:50ms..100ms".parse()?;
/// assert_eq!(jitter, Jitter::default());
/// # Ok::<(), jitroute::settings::InvalidValue>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Jitter {
    /// `none`: no delay.
    None,
    /// `fixed:100ms`: always the same delay.
    Fixed(Duration),
    /// `uniform:100ms`: U[0, max], as in RFC 5148.
    Uniform(Duration),
    /// `window:50ms..100ms`: U[min, max].
    Window {
        /// The shortest delay.
        min: Duration,
        /// The longest delay.
        max: Duration,
    },
    /// `adaptive:250ms`: U[(1 − q) · max, max].
    Adaptive(Duration),
    /// `bounded:250ms+40ms`: (1 − q) · scale + U[0, spread].
    Bounded {
        /// The fixed delay of the worst possible link.
        scale: Duration,
        /// The width of the random part.
        spread: Duration,
    },
    /// `compensated:50ms` or `compensated:SLOT+SPREAD`: slot × link cost, less the previous relay's
    /// offset, plus an own offset from U[0, spread]. Only the last offset survives in a path's total.
    Compensated {
        /// The delay for each unit of link cost.
        slot: Duration,
        /// The largest offset; at most `slot`.
        spread: Duration,
    },
    /// `formula:100ms:0.5+0.5*u`: an expression of the user's own, as a share of a maximum.
    Formula(Formula),
}

impl Default for Jitter {
    fn default() -> Self {
        Self::Window {
            min: Duration::from_millis(50),
            max: Duration::from_millis(100),
        }
    }
}

/// What a relay knows about the request that it is about to delay.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hop {
    /// The cost of the link that the request came over.
    pub link: LinkCost,
    /// The request came straight from its originator.
    pub first_relay: bool,
    /// The offset that the previous relay wrote into the request, or zero.
    pub previous_offset: Duration,
}

/// One drawn delay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Delay {
    /// How long to wait.
    pub wait: Duration,
    /// The offset to write into the request, under compensated jitter.
    pub offset: Option<Duration>,
}

/// One uniform random number. Messages that arrive in one packet share it (RFC 5148 §5.3).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Draw(u64);

impl Draw {
    /// The draw that gives every jitter its shortest delay.
    pub const LOWEST: Self = Self(0);
    /// The draw that gives every jitter its longest delay.
    pub const HIGHEST: Self = Self(u64::MAX);

    /// Takes the next draw from `rng`.
    pub fn new(rng: &mut impl rand::RngCore) -> Self {
        Self(rng.next_u64())
    }

    /// This draw as a whole number of nanoseconds from zero to `max`, both included.
    pub fn up_to(self, max: Duration) -> Duration {
        let choices = u128::from(nanos(max)) + 1;
        Duration::from_nanos(((u128::from(self.0) * choices) >> 64) as u64)
    }

    /// This draw as a number from 0 up to 1.
    fn fraction(self) -> f64 {
        let bits = f64::MANTISSA_DIGITS;
        (self.0 >> (u64::BITS - bits)) as f64 / (1_u64 << bits) as f64
    }

    fn between(self, min: Duration, max: Duration) -> Duration {
        min.saturating_add(self.up_to(max.saturating_sub(min)))
    }
}

impl Jitter {
    /// The delay that `draw` gives at `hop`, in a network where no link costs less than 1.
    ///
    /// A formula needs a router to be worked out in full. Here it sees a path of this one link, one
    /// neighbour and no distance, and gives its maximum wherever it would give no wait.
    pub fn delay(self, hop: Hop, draw: Draw) -> Delay {
        self.delay_above(1.0, hop, draw)
    }

    /// As [`Jitter::delay`], where no link costs less than `least_cost`.
    pub fn delay_above(self, least_cost: f64, hop: Hop, draw: Draw) -> Delay {
        let badness = 1.0 - hop.link.quality();
        let mut offset = None;
        let wait = match self {
            Self::None => Duration::ZERO,
            Self::Fixed(delay) => delay,
            Self::Uniform(max) => draw.up_to(max),
            Self::Window { min, max } => draw.between(min, max),
            Self::Adaptive(max) => draw.between(scale(max, badness), max),
            Self::Bounded { scale: max, spread } => scale(max, badness) + draw.up_to(spread),
            Self::Compensated { slot, spread } => {
                // Every path has one first relay, so what they all skip changes no ordering.
                let slots = hop.link.get() - if hop.first_relay { least_cost } else { 0.0 };
                let (due, late) = (
                    scale(slot, slots),
                    hop.previous_offset.saturating_add(scale(slot, -slots)),
                );
                // What a cheap link's wait is too short to take back passes on to the next relay.
                let left = late.saturating_sub(due).min(slot).min(MAX_OFFSET);
                let own = *offset.insert(draw.up_to(spread).max(left));
                (due + own).saturating_sub(late)
            }
            Self::Formula(formula) => {
                let inputs = Inputs {
                    draw,
                    link: hop.link,
                    hops: 1,
                    cost: hop.link.get(),
                    neighbors: 1,
                    distance: f64::NAN,
                };
                match formula.outcome(&inputs) {
                    Ok(Outcome::Wait(wait)) => wait,
                    _ => formula.max(),
                }
            }
        };
        Delay { wait, offset }
    }

    /// How long the destination waits before it answers a request that came over `link`.
    ///
    /// Under compensated jitter this prices the last link, which no relay has waited for.
    pub fn reply_delay(self, link: LinkCost) -> Duration {
        self.reply_delay_above(1.0, link)
    }

    /// As [`Jitter::reply_delay`], where no link costs less than `least_cost`.
    pub fn reply_delay_above(self, least_cost: f64, link: LinkCost) -> Duration {
        match self {
            Self::Compensated { slot, .. } => scale(slot, link.get() - least_cost),
            _ => Duration::ZERO,
        }
    }

    /// The most that a hop adds to a long path's delay; for compensated jitter, a unit of cost.
    pub fn longest_step(self) -> Duration {
        match self {
            Self::None => Duration::ZERO,
            Self::Fixed(max) | Self::Uniform(max) | Self::Adaptive(max) => max,
            Self::Window { max, .. } => max,
            Self::Bounded { scale, spread } => scale.saturating_add(spread),
            Self::Compensated { slot, .. } => slot,
            Self::Formula(formula) => formula.max(),
        }
    }

    /// Whether this is compensated jitter, under which a better request always replaces a waiting one.
    pub fn is_compensated(self) -> bool {
        matches!(self, Self::Compensated { .. })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hop(cost: f64) -> Hop {
        Hop {
            link: LinkCost::new(cost).unwrap(),
            first_relay: false,
            previous_offset: Duration::ZERO,
        }
    }

    #[test]
    fn each_kind_spans_its_documented_interval() {
        for (spelling, low, high) in [
            ("none", 0, 0),
            ("fixed:100ms", 100, 100),
            ("uniform:100ms", 0, 100),
            ("window:50ms..100ms", 50, 100),
            ("adaptive:200ms", 150, 200),
            ("bounded:200ms+40ms", 150, 190),
            ("compensated:50ms", 200, 250),
            ("compensated:50ms+10ms", 200, 210),
        ] {
            let jitter: Jitter = spelling.parse().unwrap();
            let ends = [Draw::LOWEST, Draw::HIGHEST].map(|d| jitter.delay(hop(4.0), d).wait);
            assert_eq!(ends, [low, high].map(Duration::from_millis), "{spelling}");
        }
    }

    #[test]
    fn draws_are_uniform_at_nanosecond_resolution() {
        let mut rng = crate::random::stream(1, &[]);
        let mut counts = [0_u32; 10];
        for _ in 0..100_000 {
            counts[nanos(Draw::new(&mut rng).up_to(Duration::from_nanos(9))) as usize] += 1;
        }
        assert!(
            counts.iter().all(|n| n.abs_diff(10_000) < 400),
            "{counts:?}"
        );
    }

    #[test]
    fn only_the_last_offset_survives_in_a_compensated_path() {
        let jitter: Jitter = "compensated:50ms".parse().unwrap();
        let mut rng = crate::random::stream(2, &[]);
        let (mut total, mut previous_offset) = (Duration::ZERO, Duration::ZERO);
        for (index, cost) in [1.0, 3.0, 1.0, 7.0].into_iter().enumerate() {
            let hop = Hop {
                first_relay: index == 0,
                previous_offset,
                ..hop(cost)
            };
            let delay = jitter.delay(hop, Draw::new(&mut rng));
            total += delay.wait;
            previous_offset = delay.offset.unwrap();
        }
        assert_eq!(total, Duration::from_millis(50 * 11) + previous_offset);
        assert_eq!(jitter.reply_delay(hop(3.0).link).as_millis(), 100);
    }

    #[test]
    fn an_offset_that_a_cheap_link_cannot_take_back_passes_on() {
        let jitter: Jitter = "compensated:50ms".parse().unwrap();
        let millis = |least_cost, hop| {
            let delay = jitter.delay_above(least_cost, hop, Draw::LOWEST);
            [delay.wait, delay.offset.unwrap()].map(|span| span.as_millis())
        };
        let after = |offset| Hop {
            previous_offset: Duration::from_millis(offset),
            ..hop(0.2)
        };
        assert_eq!(millis(0.1, after(4)), [6, 0]);
        assert_eq!(millis(0.1, after(45)), [0, 35]);
        assert_eq!(millis(0.1, after(4000)), [0, 50]);
        let first = Hop {
            first_relay: true,
            ..hop(0.2)
        };
        assert_eq!([millis(0.1, first), millis(1.0, first)], [[5, 0], [0, 40]]);
    }
}
