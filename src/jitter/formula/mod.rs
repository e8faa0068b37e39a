//! A jitter that the user writes as an expression.

mod term;
mod words;

use super::Draw;
use crate::metric::LinkCost;
use crate::random;
use crate::settings::InvalidValue;
use crate::time::{Duration, format_duration, scale};
use std::collections::BTreeMap;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Mutex, PoisonError};
use term::Term;

/// The names that an expression may read, in the order of [`Inputs::values`].
const VARIABLES: [&str; 8] = [
    "u",
    "v",
    "q",
    "link",
    "hops",
    "cost",
    "neighbors",
    "distance",
];

/// A value may exceed 1 by this much without a warning, as `(1-q)+q` can.
const ROUNDING: f64 = 1e-9;

/// The `MAX:EXPRESSION` of [`Jitter::Formula`](super::Jitter::Formula).
///
/// It is `Copy` because each distinct expression is parsed once, and kept until the program ends.
#[derive(Clone, Copy)]
pub struct Formula {
    max: Duration,
    expression: &'static Expression,
}

struct Expression {
    /// With no spaces, so that it survives ns-3's strings and has one spelling in a campaign.
    text: String,
    term: Term,
    reads: [bool; VARIABLES.len()],
}

/// What a relay knows when it works out a formula.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Inputs {
    pub(crate) draw: Draw,
    pub(crate) link: LinkCost,
    pub(crate) hops: u8,
    pub(crate) cost: f64,
    pub(crate) neighbors: usize,
    pub(crate) distance: f64,
}

impl Inputs {
    fn values(&self) -> [f64; VARIABLES.len()] {
        // `v` takes nothing from the router's generator, so runs stay paired with other jitters'.
        let second = Draw::new(&mut random::stream(self.draw.0, &[]));
        [
            self.draw.fraction(),
            second.fraction(),
            self.link.quality(),
            self.link.get(),
            self.hops.into(),
            self.cost,
            self.neighbors as f64,
            self.distance,
        ]
    }
}

/// What a formula's value asks of a relay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Wait(Duration),
    /// The value was above 1, so the wait is the maximum.
    Cut,
    Silent,
}

impl Formula {
    /// A wait of `expression` times `max`. A refusal gives the place of the fault.
    pub fn new(max: Duration, expression: &str) -> Result<Self, InvalidValue> {
        static PARSED: Mutex<BTreeMap<&str, &Expression>> = Mutex::new(BTreeMap::new());

        let infix = words::check(expression).map_err(InvalidValue::new)?;
        let text: String = expression.split_whitespace().collect();
        let mut parsed = PARSED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&expression) = parsed.get(&*text) {
            return Ok(Self { max, expression });
        }
        let (term, reads) = term::parse(&infix).map_err(|e| InvalidValue::new(e.to_string()))?;
        let expression: &Expression = Box::leak(Box::new(Expression { text, term, reads }));
        parsed.insert(&expression.text, expression);
        Ok(Self { max, expression })
    }

    /// The longest wait, from which the timeouts follow.
    pub fn max(self) -> Duration {
        self.max
    }

    /// The expression, without spaces.
    pub fn expression(self) -> &'static str {
        &self.expression.text
    }

    /// Whether the expression holds the variable of this name.
    pub(crate) fn reads(self, name: &str) -> bool {
        let mut variables = VARIABLES.iter().zip(self.expression.reads);
        variables.any(|(variable, is_read)| is_read && *variable == name)
    }

    pub(crate) fn outcome(self, inputs: &Inputs) -> Result<Outcome, InvalidValue> {
        let values = inputs.values();
        match self.expression.term.value(&values) {
            share if share.is_nan() => Err(self.no_number(&values)),
            share if share < 0.0 => Ok(Outcome::Silent),
            share if share > 1.0 + ROUNDING => Ok(Outcome::Cut),
            share => Ok(Outcome::Wait(scale(self.max, share).min(self.max))),
        }
    }

    /// The warning for [`Outcome::Cut`].
    pub(crate) fn cut_warning(self) -> String {
        format!(
            "jitter '{self}' gave a value above 1, which was cut to 1; the value is a share of \
             the maximum, so raise that, or write min(1,...)"
        )
    }

    fn no_number(self, values: &[f64]) -> InvalidValue {
        let read = (VARIABLES.iter().zip(values)).filter(|(name, _)| self.reads(name));
        let read = Vec::from_iter(read.map(|(name, value)| format!("{name}={value}")));
        let at = if read.is_empty() { "" } else { " at " };
        InvalidValue::new(format!(
            "jitter '{self}' gave no number{at}{}; look for 0/0, or a root or a logarithm of a \
             negative value",
            read.join(", ")
        ))
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let max = format_duration(self.max);
        write!(f, "formula:{max}:{}", self.expression())
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        (self.max, self.expression()) == (other.max, other.expression())
    }
}

impl Eq for Formula {}

impl Hash for Formula {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.max, self.expression()).hash(state);
    }
}

#[cfg(test)]
mod tests;
