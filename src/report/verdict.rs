//! Claims, and how the data decides them.

use super::figure::{number, spell};
use super::sample::Sample;
use serde::Serialize;
use std::fmt::{self, Display};

/// Two runs that happen to agree would give a narrow interval.
const FEWEST_RUNS: usize = 3;
/// Runs that all give one value have no spread to judge by. Six on one side pass a sign test at 5%.
const FEWEST_EQUAL_RUNS: usize = 6;
/// The error of the exact analysis.
const ROUNDING: f64 = 1e-9;

/// Ordered so that a claim's verdict is the worst of its checks'.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Verdict {
    Holds,
    Inconclusive,
    DoesNotHold,
}

impl Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Holds => "holds",
            Self::Inconclusive => "inconclusive",
            Self::DoesNotHold => "does not hold",
        })
    }
}

/// Where a claim puts a quantity.
#[derive(Clone, Copy, Debug)]
pub(super) enum Bound {
    Below(f64),
    Above(f64),
    Between(f64, f64),
    /// Only for exact quantities: no interval can show it.
    Equal(f64),
}

impl Bound {
    /// What the papers' "differs little" and "about as" are taken to mean for a ratio.
    pub(super) const SIMILAR: Self = Self::Between(0.8, 1.25);

    fn ends(self) -> (f64, f64) {
        match self {
            Self::Below(limit) => (f64::NEG_INFINITY, limit - ROUNDING),
            Self::Above(limit) => (limit + ROUNDING, f64::INFINITY),
            Self::Between(least, most) => (least, most),
            Self::Equal(value) => (value - ROUNDING, value + ROUNDING),
        }
    }

    fn judge(self, (low, high): (f64, f64)) -> Verdict {
        let (least, most) = self.ends();
        if least <= low && high <= most {
            Verdict::Holds
        } else if high < least || most < low {
            Verdict::DoesNotHold
        } else {
            Verdict::Inconclusive
        }
    }
}

impl Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Below(limit) => write!(f, "below {}", number(limit)),
            Self::Above(limit) => write!(f, "above {}", number(limit)),
            Self::Between(least, most) => write!(f, "{} to {}", number(least), number(most)),
            Self::Equal(value) => f.write_str(&number(value)),
        }
    }
}

/// One quantity that a claim speaks of.
#[derive(Debug, Serialize)]
pub(crate) struct Check {
    pub(crate) quantity: String,
    /// The mean and its margin, in words.
    #[serde(skip)]
    pub(super) value: String,
    /// The claimed range in words, with any reason for doubt.
    #[serde(skip)]
    pub(super) claimed: String,
    mean: Option<f64>,
    /// The 95% interval, which an exact value lacks.
    interval: Option<(f64, f64)>,
    runs: usize,
    pub(crate) verdict: Verdict,
}

impl Check {
    pub(super) fn new(quantity: impl Into<String>, sample: &Sample, bound: Bound) -> Self {
        let estimate = sample.estimate();
        let (verdict, doubt) = match estimate.map(|e| (e, e.interval())) {
            None => (Verdict::Inconclusive, ""),
            Some((e, _)) if sample.is_exact() => (bound.judge((e.mean, e.mean)), ""),
            Some((e, Some((low, high)))) if e.samples >= FEWEST_RUNS => {
                match high - low <= ROUNDING && e.samples < FEWEST_EQUAL_RUNS {
                    true => (Verdict::Inconclusive, "; too few runs, all alike"),
                    false => (bound.judge((low, high)), ""),
                }
            }
            Some(_) => (Verdict::Inconclusive, "; too few runs"),
        };
        let value = estimate.map_or("not measured".to_owned(), spell);
        Self {
            quantity: quantity.into(),
            value,
            claimed: format!("claimed {bound}{doubt}"),
            mean: estimate.map(|e| e.mean),
            interval: estimate.and_then(|e| e.interval()),
            runs: estimate.map_or(0, |e| e.samples),
            verdict,
        }
    }

    /// That `first` is below `second`, by their paired difference.
    pub(super) fn less(measure: &str, first: &Named, second: &Named) -> Self {
        Self::difference(measure, first, second, Bound::Below(0.0))
    }

    /// That `first` is above `second`, by their paired difference.
    pub(super) fn more(measure: &str, first: &Named, second: &Named) -> Self {
        Self::difference(measure, first, second, Bound::Above(0.0))
    }

    fn difference(measure: &str, first: &Named, second: &Named, bound: Bound) -> Self {
        let quantity = format!("{measure}, {} − {}", first.0, second.0);
        Self::new(quantity, &first.1.minus(&second.1), bound)
    }

    pub(super) fn ratio(measure: &str, first: &Named, second: &Named, bound: Bound) -> Self {
        let quantity = format!("{measure}, {} ÷ {}", first.0, second.0);
        Self::new(quantity, &first.1.over(&second.1), bound)
    }
}

/// A sample under the name that the table of claims gives it.
pub(super) type Named = (String, Sample);

#[derive(Debug, Serialize)]
pub(crate) struct Claim {
    /// A short name, unique in its study.
    pub(crate) id: &'static str,
    pub(crate) source: &'static str,
    pub(crate) statement: &'static str,
    pub(crate) verdict: Verdict,
    pub(crate) checks: Vec<Check>,
}

impl Claim {
    pub(super) fn new(
        id: &'static str,
        source: &'static str,
        statement: &'static str,
        checks: impl IntoIterator<Item = Check>,
    ) -> Self {
        let checks: Vec<_> = checks.into_iter().collect();
        let worst = checks.iter().map(|check| check.verdict).max();
        Self {
            id,
            source,
            statement,
            verdict: worst.unwrap_or(Verdict::Inconclusive),
            checks,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Verdict::{DoesNotHold, Holds, Inconclusive};
    use super::*;

    fn sample(values: &[f64]) -> Sample {
        (1..).zip(values.iter().copied()).collect()
    }

    fn judge(values: &[f64], bound: Bound) -> Verdict {
        Check::new("", &sample(values), bound).verdict
    }

    #[test]
    fn the_whole_interval_decides() {
        // 10 ± 2.484, by t = 4.303.
        let values = [9.0, 10.0, 11.0];
        assert_eq!(judge(&values, Bound::Above(7.5)), Holds);
        assert_eq!(judge(&values, Bound::Above(7.6)), Inconclusive);
        assert_eq!(judge(&values, Bound::Above(12.4)), Inconclusive);
        assert_eq!(judge(&values, Bound::Above(12.5)), DoesNotHold);
        assert_eq!(judge(&values, Bound::Between(7.5, 12.5)), Holds);
        assert_eq!(judge(&values, Bound::Between(9.0, 11.0)), Inconclusive);
        assert_eq!(judge(&values, Bound::Below(7.5)), DoesNotHold);
    }

    #[test]
    fn too_few_runs_decide_nothing() {
        for values in [&[][..], &[9.0], &[9.0, 9.001], &[9.0; 5]] {
            assert_eq!(judge(values, Bound::Above(0.0)), Inconclusive);
            assert_eq!(judge(values, Bound::Below(0.0)), Inconclusive);
        }
        assert_eq!(judge(&[9.0; 6], Bound::Above(0.0)), Holds);
    }

    #[test]
    fn an_exact_value_needs_one_run_and_a_tie_is_no_ordering() {
        let judge = |value, bound| Check::new("", &sample(&[value]).exact(), bound).verdict;
        assert_eq!(judge(0.5 + 1e-12, Bound::Equal(0.5)), Holds);
        assert_eq!(judge(0.5 + 1e-6, Bound::Equal(0.5)), DoesNotHold);
        assert_eq!(judge(-1e-12, Bound::Below(0.0)), DoesNotHold);
    }

    #[test]
    fn pairing_sees_through_differences_between_runs() {
        let named = |values| (String::new(), sample(values));
        let (low, high) = (named(&[10.0, 500.0, 90.0]), named(&[11.0, 501.1, 90.9]));
        assert_eq!(Check::less("", &low, &high).verdict, Holds);
        assert_eq!(Check::more("", &low, &high).verdict, DoesNotHold);
    }

    #[test]
    fn a_claim_is_as_good_as_its_worst_check() {
        let claim = |limits: &[f64]| {
            let check = |&limit| Check::new("", &sample(&[9.0, 10.0, 11.0]), Bound::Above(limit));
            Claim::new("", "", "", limits.iter().map(check)).verdict
        };
        assert_eq!(claim(&[0.0, 1.0]), Holds);
        assert_eq!(claim(&[0.0, 10.0]), Inconclusive);
        assert_eq!(claim(&[0.0, 20.0, 10.0]), DoesNotHold);
        assert_eq!(claim(&[]), Inconclusive);
    }
}
