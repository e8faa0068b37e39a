//! Checks, how the data decides them, and why one may fail.

use super::case::Case;
use super::figure::{count, number, spell, with_interval};
use super::sample::{Basis, Lack, Sample};
use crate::campaign::Estimate;
use serde::Serialize;
use std::fmt::{self, Display};
use std::rc::Rc;

/// Two runs that happen to agree would give a narrow interval.
pub(super) const FEWEST_RUNS: usize = 3;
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
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Bound {
    Below(f64),
    Above(f64),
    Between(f64, f64),
    /// Only for exact quantities: no interval can show it.
    Equal(f64),
}

impl Bound {
    /// What the papers' "about" is taken to mean. "Differs little" is a ratio of about 1.
    pub(super) fn about(value: f64) -> Self {
        Self::Between(0.8 * value, 1.25 * value)
    }

    pub(super) fn ends(self) -> (f64, f64) {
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
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Check {
    pub(crate) quantity: String,
    /// What was found.
    pub(super) sentence: String,
    /// The number of runs and the claimed range in words, with any reason for doubt.
    #[serde(skip)]
    pub(super) remark: String,
    #[serde(skip)]
    pub(super) lack: Option<Lack>,
    #[serde(skip)]
    pub(super) basis: Basis,
    #[serde(skip)]
    pub(super) case: Case,
    #[serde(skip)]
    pub(super) bound: Bound,
    /// What may make it fail.
    #[serde(skip)]
    pub(super) causes: Vec<Rc<Cause>>,
    /// For a ratio, that of the two means.
    mean: Option<f64>,
    /// The 95% interval, which an exact value lacks.
    interval: Option<(f64, f64)>,
    pub(super) runs: usize,
    pub(crate) verdict: Verdict,
}

/// What the runs say of a quantity.
struct Finding {
    text: String,
    value: f64,
    interval: Option<(f64, f64)>,
    runs: usize,
    is_exact: bool,
}

impl Finding {
    /// The verdict, or why there can be none.
    fn judge(&self, bound: Bound) -> Result<Verdict, &'static str> {
        match self.interval {
            _ if self.is_exact => Ok(bound.judge((self.value, self.value))),
            _ if self.runs < FEWEST_RUNS => Err("too few runs"),
            None => Err("the divisor could be zero"),
            Some((low, high)) if high - low <= ROUNDING && self.runs < FEWEST_EQUAL_RUNS => {
                Err("too few runs, all alike")
            }
            Some(interval) => Ok(bound.judge(interval)),
        }
    }
}

impl Check {
    fn of(quantity: String, found: Option<Finding>, samples: &[&Sample], bound: Bound) -> Self {
        let lack = samples.iter().filter_map(|sample| sample.lack).max();
        let basis = Basis::union(samples.iter().map(|sample| &sample.basis));
        let found = found.filter(|_| lack.is_none());
        let verdict = match &found {
            Some(found) => found.judge(bound),
            None if lack.is_none() && !basis.is_whole() => Err("its runs are not done"),
            None => Err(lack.map_or("no run defines it", Lack::cause)),
        };
        let runs = found.as_ref().map(|found| count(found.runs));
        let doubt = verdict.err().map(str::to_owned);
        let delivered = found.as_ref().and_then(|_| basis.delivered());
        let remarks = [runs, Some(format!("claimed {bound}")), doubt, delivered];
        let case = samples.first().map_or(Case::default(), |first| first.case);
        let quantity = match case == Case::default() {
            true => quantity,
            false => format!("{quantity}, with {case}"),
        };
        let in_case = |text: String| match text.strip_prefix("The") {
            Some(rest) if case != Case::default() => format!("{}, the{rest}", case.opening()),
            _ => text,
        };
        Self {
            remark: Vec::from_iter(remarks.into_iter().flatten()).join("; "),
            lack,
            basis,
            case,
            bound,
            causes: Vec::new(),
            mean: found.as_ref().map(|found| found.value),
            interval: found.as_ref().and_then(|found| found.interval),
            runs: found.as_ref().map_or(0, |found| found.runs),
            sentence: found.map_or(format!("Not measured: {quantity}."), |found| {
                in_case(found.text)
            }),
            quantity,
            verdict: verdict.unwrap_or(Verdict::Inconclusive),
        }
    }

    /// Its value and interval, to three digits.
    pub(super) fn figures(&self) -> Option<String> {
        Some(with_interval(self.mean?, self.interval))
    }

    /// How far inside the claimed range its value lies; negative outside it.
    pub(super) fn slack(&self) -> f64 {
        let (least, most) = self.bound.ends();
        (self.mean).map_or(f64::INFINITY, |mean| (mean - least).min(most - mean))
    }

    pub(super) fn new(quantity: impl Into<String>, sample: &Sample, bound: Bound) -> Self {
        let quantity = quantity.into();
        let words = |estimate| format!("The {quantity} is {}.", spell(estimate));
        Self::mean(quantity.clone(), sample, bound, words)
    }

    fn mean(
        quantity: String,
        sample: &Sample,
        bound: Bound,
        words: impl Fn(Estimate) -> String,
    ) -> Self {
        let found = sample.estimate().map(|estimate| Finding {
            text: words(estimate),
            value: estimate.mean,
            interval: estimate.interval(),
            runs: estimate.samples,
            is_exact: sample.is_exact,
        });
        Self::of(quantity, found, &[sample], bound)
    }

    /// That something never happens. Each of `shares` has its share of so many trials in each run.
    /// One case refutes it, so no interval is needed.
    pub(super) fn never(quantity: &str, shares: &[(Sample, u32)]) -> Self {
        let (mut cases, mut trials, mut runs) = (0.0, 0.0, 0);
        for (share, each) in shares {
            if let Some(estimate) = share.estimate() {
                let made = estimate.samples as f64 * f64::from(*each);
                (cases, trials) = (cases + estimate.mean * made, trials + made);
                runs += estimate.samples;
            }
        }
        let found = (runs > 0).then(|| Finding {
            text: format!("The number of {quantity} is {cases:.0} in {trials} trials."),
            value: cases,
            interval: None,
            runs,
            is_exact: true,
        });
        let none = Sample::lacking(Lack::NoSetting);
        let samples = shares.iter().map(|(share, _)| share);
        let samples = Vec::from_iter(samples.chain(shares.is_empty().then_some(&none)));
        Self::of(quantity.to_owned(), found, &samples, Bound::Equal(0.0))
    }

    /// That `first` is below `second`, by their paired difference.
    pub(super) fn less(measure: &str, first: &Named, second: &Named) -> Self {
        Self::difference(measure, first, second, Bound::Below(0.0))
    }

    /// That `first` is above `second`, by their paired difference.
    pub(super) fn more(measure: &str, first: &Named, second: &Named) -> Self {
        Self::difference(measure, first, second, Bound::Above(0.0))
    }

    /// That `first` less `second` is within `bound`.
    pub(super) fn difference(measure: &str, first: &Named, second: &Named, bound: Bound) -> Self {
        let quantity = format!("{measure}, {} − {}", first.0, second.0);
        Self::mean(quantity, &first.1.minus(&second.1), bound, |estimate| {
            if estimate.mean == 0.0 && estimate.margin.is_none_or(|margin| margin == 0.0) {
                return sameness(measure, &first.0, &second.0);
            }
            let way = if estimate.mean < 0.0 {
                "lower"
            } else {
                "higher"
            };
            let mean = estimate.mean.abs();
            let gap = spell(Estimate { mean, ..estimate });
            format!(
                "The {measure} is {gap} {way} with {} than with {}.",
                first.0, second.0
            )
        })
    }

    /// That `first`'s mean ÷ `second`'s is within `bound`.
    pub(super) fn ratio(measure: &str, first: &Named, second: &Named, bound: Bound) -> Self {
        let quantity = format!("{measure}, {} ÷ {}", first.0, second.0);
        let ((own, first), (other, second)) = (first, second);
        let is_exact = first.is_exact && second.is_exact;
        let found = first.over(second).map(|ratio| {
            let interval = ratio.interval.filter(|_| !is_exact);
            let ends = interval.map(|(low, high)| format!(" [{}, {}]", number(low), number(high)));
            let is_always = |value: f64| {
                let (low, high) = interval.unwrap_or((ratio.value, ratio.value));
                (low - value).abs().max((high - value).abs()) <= ROUNDING
            };
            let text = if is_always(1.0) {
                sameness(measure, own, other)
            } else if is_always(0.0) {
                format!("The {measure} is zero with {own}, and not with {other}.")
            } else {
                format!(
                    "The {measure} is {}{} times as high with {own} as with {other}.",
                    number(ratio.value),
                    ends.unwrap_or_default()
                )
            };
            Finding {
                text,
                value: ratio.value,
                interval,
                runs: ratio.samples,
                is_exact,
            }
        });
        Self::of(quantity, found, &[first, second], bound)
    }

    /// That `first` and `second` differ little.
    pub(super) fn similar(measure: &str, first: &Named, second: &Named) -> Self {
        Self::ratio(measure, first, second, Bound::about(1.0))
    }
}

fn sameness(measure: &str, first: &str, second: &str) -> String {
    format!("The {measure} is the same with {first} as with {second}.")
}

/// Why some checks may fail. It is told only while the study's own runs bear it out.
#[derive(Debug)]
pub(super) struct Cause {
    pub(super) explanation: &'static str,
    pub(super) evidence: Vec<Check>,
}

impl Cause {
    /// `checks`, with this as a cause of their failing, provided that all of `evidence` holds.
    pub(super) fn of(
        checks: impl IntoIterator<Item = Check>,
        explanation: &'static str,
        evidence: impl IntoIterator<Item = Check>,
    ) -> Vec<Check> {
        let cause = Rc::new(Self {
            explanation,
            evidence: evidence.into_iter().collect(),
        });
        let mut checks = Vec::from_iter(checks);
        for check in &mut checks {
            check.causes.push(Rc::clone(&cause));
        }
        checks
    }

    pub(super) fn awaits_runs(&self) -> bool {
        self.evidence.iter().any(|check| !check.basis.is_whole())
    }

    pub(super) fn is_shown(&self) -> bool {
        let worst = self.evidence.iter().map(|check| check.verdict).max();
        worst == Some(Verdict::Holds) && !self.awaits_runs()
    }
}

/// How two samples are compared: [`Check::less`], for one.
pub(super) type Comparison = fn(&str, &Named, &Named) -> Check;

/// A sample under the name that follows "with" in a sentence.
pub(super) type Named = (String, Sample);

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
        let [few, many] = [("A", &low), ("B", &high)].map(|(n, s)| (n.to_owned(), s.1.clone()));
        assert_eq!(
            Check::more("delay", &few, &many).sentence,
            "The delay is 1.00 ± 0.25 lower with A than with B."
        );
        assert_eq!(Check::more("", &low, &high).verdict, DoesNotHold);
    }

    #[test]
    fn a_ratio_compares_the_means() {
        let named = |values| (String::new(), sample(values));
        let ratio = |a, b| Check::ratio("", &named(a), &named(b), Bound::Above(0.0));
        // The mean of these runs' own ratios is 1.58.
        let check = ratio(&[9.0, 8.0, 10.0], &[8.0, 3.0, 10.6]);
        assert!((check.mean.unwrap() - 1.25).abs() < 1e-12);
        assert_eq!(
            check.remark,
            "3 runs; claimed above 0; the divisor could be zero"
        );
        assert_eq!(check.verdict, Inconclusive);
        assert_eq!(ratio(&[9.0, 8.0, 10.0], &[8.0, 7.0, 9.6]).verdict, Holds);
    }

    #[test]
    fn a_ratio_of_one_or_of_zero_is_told_in_words() {
        let named = |name: &str, values| (name.to_owned(), sample(values));
        let some = named("B", &[8.0, 8.5, 9.0]);
        let told = |values| Check::similar("loss", &named("A", values), &some).sentence;
        assert_eq!(
            told(&[8.0, 8.5, 9.0]),
            "The loss is the same with A as with B."
        );
        assert_eq!(told(&[0.0; 3]), "The loss is zero with A, and not with B.");
    }

    #[test]
    fn one_case_refutes_never() {
        let never =
            |shares| Check::never("cases", &[(sample(&[0.0]), 500), (sample(shares), 1000)]);
        assert_eq!(never(&[0.0, 0.0]).verdict, Holds);
        let refuted = never(&[0.0, 0.001]);
        assert_eq!(
            (refuted.verdict, &*refuted.sentence),
            (DoesNotHold, "The number of cases is 1 in 2500 trials.")
        );
    }
}
