//! Bit rates and their spelling.

use crate::settings::{InvalidValue, Kind, Value};
use crate::time::{self, Duration};
use std::fmt;
use std::str::FromStr;

const PREFIXES: [(&str, i32); 4] = [("G", 9), ("M", 6), ("k", 3), ("", 0)];

/// Bits per second, from 0.001 b/s to 1 Gb/s. Prefixes are decimal.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct BitRate(f64);

impl BitRate {
    /// The highest rate.
    pub const MAX: Self = Self(1e9);

    /// A rate known to be in range, such as a default.
    pub(crate) const fn kbps(kilobits: u16) -> Self {
        assert!(kilobits > 0);
        Self(kilobits as f64 * 1e3)
    }

    /// Refuses a rate that is out of range.
    pub fn new(bits_per_second: f64) -> Result<Self, InvalidValue> {
        if (1e-3..=Self::MAX.0).contains(&bits_per_second) {
            return Ok(Self(bits_per_second));
        }
        Err(InvalidValue::new(format!(
            "a rate of {bits_per_second:?} b/s is out of range; use 0.001bps to 1Gbps"
        )))
    }

    /// The rate in kb/s.
    pub fn kilobits_per_second(self) -> f64 {
        self.0 / 1e3
    }

    /// The time that `bytes` take at this rate.
    pub fn time_for(self, bytes: u32) -> Duration {
        time::scale(Duration::from_secs(8), f64::from(bytes) / self.0)
    }
}

impl FromStr for BitRate {
    type Err = InvalidValue;

    /// Reads `15kbps`, `15kb/s` or `15kbit/s`. A capital `B` means bytes, as it does in ns-3.
    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let text = text.trim();
        let invalid = |why: String| Err(InvalidValue::new(format!("'{text}' {why}")));
        if text.parse().is_ok_and(|n: f64| n.is_finite() && n > 0.0) {
            return invalid(format!("has no unit; write {text}bps or {text}kbps"));
        }
        let units = [("bps", 1), ("b/s", 1), ("bit/s", 1), ("Bps", 8), ("B/s", 8)];
        let rate = units.into_iter().find_map(|(unit, bits)| {
            let scaled = text.strip_suffix(unit)?.replace('K', "k");
            let (number, power) = PREFIXES
                .into_iter()
                .find_map(|(prefix, power)| Some((scaled.strip_suffix(prefix)?.trim(), power)))?;
            // Shifting the point in the text is exact, where 1.005 × 1000 is not.
            let shifted = format!("{number}e{power}").parse::<f64>();
            let value = shifted.or_else(|_| number.parse().map(|n: f64| n * 10_f64.powi(power)));
            Some(value.ok()? * f64::from(bits))
        });
        match rate {
            Some(rate) => Self::new(rate),
            None => invalid("is not a rate; write a number and bps, kbps or Mbps".to_owned()),
        }
    }
}

impl fmt::Display for BitRate {
    /// Uses the largest prefix that reads back exactly.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let prefixed = PREFIXES.into_iter().find_map(|(prefix, power)| {
            let number = self.0 / 10_f64.powi(power);
            let spelling = format!("{number}{prefix}bps");
            (number >= 1.0 && spelling.parse() == Ok(*self)).then_some(spelling)
        });
        f.pad(&prefixed.unwrap_or_else(|| format!("{}bps", self.0)))
    }
}

impl Value for BitRate {
    const KIND: Kind = Kind::Rate;

    fn parse(text: &str) -> Result<Self, InvalidValue> {
        text.parse()
    }

    fn spell(&self) -> String {
        self.to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn reads_and_spells_each_unit() {
        for (text, bits, spelling) in [
            ("15kbps", 15e3, "15kbps"),
            (" 15 Kb/s ", 15e3, "15kbps"),
            ("1.005kbit/s", 1005.0, "1.005kbps"),
            ("2e3kbps", 2e6, "2Mbps"),
            ("1kB/s", 8e3, "8kbps"),
            ("0.5bps", 0.5, "0.5bps"),
        ] {
            let rate: BitRate = text.parse().unwrap();
            assert_eq!(rate.0, bits, "{text}");
            assert_eq!(rate.to_string(), spelling);
        }
    }

    #[test]
    fn refusals_name_the_cause() {
        for (text, cause) in [
            ("15", "no unit"),
            ("", "not a rate"),
            ("2mbps", "not a rate"),
            ("0kbps", "out of range"),
            ("-1kbps", "out of range"),
            ("NaNbps", "out of range"),
            ("1e999bps", "out of range"),
        ] {
            let message = text.parse::<BitRate>().unwrap_err().to_string();
            assert!(message.contains(cause), "{text}: {message}");
        }
    }

    proptest! {
        #[test]
        fn spelling_reads_back(power in -2.9..9.0_f64) {
            let rate = BitRate::new(10_f64.powf(power)).unwrap();
            prop_assert_eq!(rate.to_string().parse(), Ok(rate));
        }
    }
}
