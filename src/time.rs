//! Simulated time in whole nanoseconds, and its spelling.

use crate::settings::{InvalidValue, Kind, Value};
use std::fmt;
use std::ops::{Add, Sub};
pub use std::time::Duration;

/// The longest time that any setting may name: about 116 days.
pub const MAX_DURATION: Duration = Duration::from_secs(10_000_000);

/// An instant: nanoseconds since the simulation began. Arithmetic saturates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(u64);

impl Time {
    /// The start of the simulation.
    pub const ZERO: Self = Self(0);

    /// The instant `nanos` nanoseconds after the start.
    pub const fn from_nanos(nanos: u64) -> Self {
        Self(nanos)
    }

    /// Nanoseconds since the start.
    pub const fn as_nanos(self) -> u64 {
        self.0
    }

    /// Seconds since the start.
    pub fn as_secs_f64(self) -> f64 {
        self.0 as f64 / 1e9
    }

    /// The time `span` before this one, or the start.
    pub(crate) fn earlier_by(self, span: Duration) -> Self {
        Self(self.0.saturating_sub(nanos(span)))
    }
}

impl Add<Duration> for Time {
    type Output = Self;

    fn add(self, span: Duration) -> Self {
        Self(self.0.saturating_add(nanos(span)))
    }
}

impl Sub for Time {
    type Output = Duration;

    fn sub(self, earlier: Self) -> Duration {
        Duration::from_nanos(self.0.saturating_sub(earlier.0))
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format_duration(*self - Self::ZERO))
    }
}

/// `span` in nanoseconds, saturating.
pub fn nanos(span: Duration) -> u64 {
    u64::try_from(span.as_nanos()).unwrap_or(u64::MAX)
}

/// `span` times `factor`, to the nearest nanosecond. Saturates at both ends, and NaN gives zero.
pub fn scale(span: Duration, factor: f64) -> Duration {
    Duration::from_nanos((nanos(span) as f64 * factor).round() as u64)
}

const UNITS: [(&str, u64); 7] = [
    ("ns", 1),
    ("us", 1_000),
    ("µs", 1_000),
    ("ms", 1_000_000),
    ("s", 1_000_000_000),
    ("min", 60_000_000_000),
    ("h", 3_600_000_000_000),
];

/// Reads a time such as `50ms` or `1.5s`. Only zero may go without a unit.
pub fn parse_duration(text: &str) -> Result<Duration, InvalidValue> {
    let text = text.trim();
    let invalid = |why: &str| Err(InvalidValue::new(format!("'{text}' {why}")));
    let (number, unit_nanos) = match UNITS
        .iter()
        .find_map(|&(unit, size)| Some((text.strip_suffix(unit)?.trim_end(), size)))
    {
        Some(split) => split,
        None if text.parse() == Ok(0.0) => (text, 1),
        None if text.parse().is_ok_and(f64::is_finite) && !text.starts_with('-') => {
            return invalid(&format!("has no unit; write {text}ms or {text}s"));
        }
        None if text.parse().is_ok_and(|value: f64| value < 0.0) => (text, 1),
        None => ("", 1),
    };
    let Some(value) = number.parse().ok().filter(|value: &f64| value.is_finite()) else {
        return invalid("is not a time; write a number and ns, us, ms, s, min or h, as in 50ms");
    };
    if value < 0.0 {
        return invalid("is negative; a time must be zero or more");
    }
    let total = exact_product(number, unit_nanos)
        .unwrap_or_else(|| (value * unit_nanos as f64).round() as u64);
    if total > nanos(MAX_DURATION) {
        let limit = format_duration(MAX_DURATION);
        return invalid(&format!("is too long; the limit is {limit}"));
    }
    if total == 0 && value > 0.0 {
        return invalid("is below the resolution of 1ns");
    }
    Ok(Duration::from_nanos(total))
}

/// A plain decimal times `factor`, rounded. Floating point would be a nanosecond off after weeks.
fn exact_product(decimal: &str, factor: u64) -> Option<u64> {
    let (whole, fraction) = decimal.split_once('.').unwrap_or((decimal, ""));
    let digits: u128 = [whole, fraction].concat().parse().ok()?;
    let divisor = 10_u128.checked_pow(fraction.len().try_into().ok()?)?;
    let product = digits.checked_mul(factor.into())?;
    (product.checked_add(divisor / 2)? / divisor)
        .try_into()
        .ok()
}

/// Reads a time as [`parse_duration`] does, taking a bare number for seconds as ns-3 does.
pub fn parse_seconds(text: &str) -> Result<Duration, InvalidValue> {
    match text.trim().parse::<f64>() {
        Ok(_) => parse_duration(&format!("{}s", text.trim())),
        Err(_) => parse_duration(text),
    }
}

/// Spells `span` exactly, in the largest unit up to seconds that it fills.
pub fn format_duration(span: Duration) -> String {
    let total = nanos(span);
    let (unit, digits) = match total {
        1..1_000 => ("ns", 0),
        1_000..1_000_000 => ("us", 3),
        1_000_000..1_000_000_000 => ("ms", 6),
        _ => ("s", 9),
    };
    let size = 10_u64.pow(digits);
    let (whole, part) = (total / size, total % size);
    if part == 0 {
        return format!("{whole}{unit}");
    }
    let fraction = format!("{part:0width$}", width = digits as usize);
    format!("{whole}.{}{unit}", fraction.trim_end_matches('0'))
}

impl Value for Duration {
    const KIND: Kind = Kind::Time;

    fn parse(text: &str) -> Result<Self, InvalidValue> {
        parse_seconds(text)
    }

    fn spell(&self) -> String {
        format_duration(*self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn reads_every_unit() {
        for (text, expected) in [
            ("0", 0),
            ("7ns", 7),
            ("1.5us", 1_500),
            ("8914691.236517201s", 8_914_691_236_517_201),
            ("+.5e1ns", 5),
            (" 50 ms ", 50_000_000),
            ("0.1s", 100_000_000),
            ("+5e+07ns", 50_000_000),
            ("2min", 120_000_000_000),
            ("1h", 3_600_000_000_000),
        ] {
            assert_eq!(parse_duration(text).map(nanos), Ok(expected), "{text}");
        }
        assert_eq!(parse_seconds("2.5"), Ok(Duration::from_millis(2500)));
    }

    #[test]
    fn refusals_name_the_cause() {
        for (text, cause) in [
            ("-1s", "negative"),
            ("-1", "negative"),
            ("100", "no unit"),
            ("", "not a time"),
            ("NaNs", "not a time"),
            ("infs", "not a time"),
            ("5 days", "not a time"),
            ("1e30s", "too long"),
            ("18446744073709551615h", "too long"),
            ("0.1ns", "resolution"),
        ] {
            let message = parse_duration(text).unwrap_err().to_string();
            assert!(message.contains(cause), "{text}: {message}");
        }
    }

    proptest! {
        #[test]
        fn spelling_reads_back(total in 0..=nanos(MAX_DURATION), shift in 0..50) {
            let span = Duration::from_nanos(total >> shift);
            prop_assert_eq!(parse_duration(&format_duration(span)), Ok(span));
        }
    }
}
