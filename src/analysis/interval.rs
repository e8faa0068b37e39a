//! The interval that one relay draws from, in exact arithmetic.

use crate::jitter::Jitter;
use crate::metric::LinkCost;
use crate::settings::InvalidValue;
use crate::time::{Duration, nanos};

/// Time in units of 1e-15 ns. A time multiplied by a quality of up to 15 decimals is then a whole
/// number, so that delays which are equal on paper are equal here.
pub(super) type Ticks = i128;

const TICKS_PER_NANO: Ticks = 1_000_000_000_000_000;
/// 500 years. Two paths of such draws still add up within an `i128`.
const LONGEST_DRAW: Ticks = 500 * 365 * 86_400 * 1_000_000_000 * TICKS_PER_NANO;

pub(super) fn ticks(span: Duration) -> Ticks {
    Ticks::from(nanos(span)) * TICKS_PER_NANO
}

pub(super) fn seconds(span: Ticks) -> f64 {
    let (whole, part) = (span / TICKS_PER_NANO, span % TICKS_PER_NANO);
    (whole as f64 + part as f64 / TICKS_PER_NANO as f64) / 1e9
}

/// `span` times `factor`: exact if the factor is a short decimal, and otherwise as good as a float.
fn times(span: Duration, factor: f64) -> Ticks {
    let decimals = (factor * TICKS_PER_NANO as f64).round();
    if decimals / TICKS_PER_NANO as f64 == factor && factor <= 1.0 {
        return Ticks::from(nanos(span)) * decimals as Ticks;
    }
    let whole = ticks(span).saturating_mul(factor.trunc() as Ticks);
    whole.saturating_add((ticks(span) as f64 * factor.fract()).round() as Ticks)
}

/// The refusal of a jitter that is a formula.
pub(super) fn no_formula(jitter: Jitter) -> InvalidValue {
    InvalidValue::new(format!(
        "the exact analysis cannot take a formula, such as '{jitter}'; measure it with \
         jitroute flood, simulate or compare"
    ))
}

/// U[start, start + width].
#[derive(Clone, Copy, Debug)]
pub(super) struct Interval {
    pub(super) start: Ticks,
    pub(super) width: Ticks,
}

impl Interval {
    pub(super) fn new(start: Ticks, width: Ticks) -> Result<Self, InvalidValue> {
        if start.saturating_add(width) > LONGEST_DRAW {
            let advice = "one relay would wait for over 500 years; use shorter times";
            return Err(InvalidValue::new(advice));
        }
        Ok(Self { start, width })
    }

    /// What [`Jitter::delay`] draws from after a link of `quality`, before it rounds to nanoseconds
    /// and before compensated jitter takes anything back.
    pub(super) fn of_jitter(jitter: Jitter, quality: f64) -> Result<Self, InvalidValue> {
        let cost = LinkCost::from_quality(quality)?.get();
        let penalty = |max| ticks(max) - times(max, quality);
        match jitter {
            Jitter::None => Self::new(0, 0),
            Jitter::Fixed(delay) => Self::new(ticks(delay), 0),
            Jitter::Uniform(max) => Self::new(0, ticks(max)),
            Jitter::Window { min, max } => Self::new(ticks(min), ticks(max.saturating_sub(min))),
            Jitter::Adaptive(max) => Self::new(penalty(max), times(max, quality)),
            Jitter::Bounded { scale, spread } => Self::new(penalty(scale), ticks(spread)),
            Jitter::Compensated { slot, spread } if spread > slot => Err(InvalidValue::new(
                format!("jitter '{jitter}' has a spread above its slot; keep spread <= slot"),
            )),
            Jitter::Compensated { slot, spread } => Self::new(times(slot, cost), ticks(spread)),
            Jitter::Formula(_) => Err(no_formula(jitter)),
        }
    }
}
