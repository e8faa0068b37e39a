//! Claims: how each stands with the runs that are done, and why one fails.

use super::case::Case;
use super::sample::{Basis, Lack};
use super::verdict::{Cause, Check, Verdict};
use serde::Serialize;
use serde_json::{Value, json};
use std::fmt::{self, Display};

/// The source of the claims that no paper makes.
pub(super) const OURS: &str = "jitroute; not in the papers";

#[derive(Debug, Serialize)]
pub(crate) struct Claim {
    /// A short name, unique in its study.
    pub(crate) id: String,
    pub(super) source: &'static str,
    /// A sentence that can be read by itself.
    pub(crate) statement: String,
    /// The worst of all its checks', where one that has no runs is inconclusive.
    pub(super) verdict: Verdict,
    pub(super) checks: Vec<Check>,
    /// The name of the figure that it stands beside.
    #[serde(skip)]
    pub(super) figure: &'static str,
    /// It is ours, and was written or changed with or after its runs, so they cannot confirm it.
    #[serde(rename = "exploratory")]
    pub(super) is_exploratory: bool,
}

/// What may be said of a claim, given the runs that are done.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Standing {
    /// All its runs are done.
    Final(Verdict),
    /// The verdict of those checks that have runs.
    SoFar {
        verdict: Verdict,
        done: usize,
        planned: usize,
    },
    NotRun,
    /// Only a larger scale has runs that could judge it.
    BeyondScale,
    /// The campaign's settings are not those that it speaks of.
    NotJudged,
}

impl Standing {
    pub(super) fn verdict(self) -> Option<Verdict> {
        match self {
            Self::Final(verdict) | Self::SoFar { verdict, .. } => Some(verdict),
            Self::NotRun | Self::BeyondScale | Self::NotJudged => None,
        }
    }
}

impl Display for Standing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Final(verdict) => verdict.fmt(f),
            Self::SoFar {
                verdict,
                done,
                planned,
            } => write!(f, "{verdict} so far, on {done} of its {planned} runs"),
            Self::NotRun => f.write_str("not run yet"),
            Self::BeyondScale => f.write_str("not judged at this scale"),
            Self::NotJudged => f.write_str("not judged"),
        }
    }
}

impl Claim {
    /// One of ours is exploratory, unless it is then marked as [`predicted`](Self::predicted).
    pub(super) fn new(
        (id, figure): (&str, &'static str),
        source: &'static str,
        statement: &str,
        checks: impl IntoIterator<Item = Check>,
    ) -> Self {
        let checks: Vec<_> = checks.into_iter().collect();
        let worst = checks.iter().map(|check| check.verdict).max();
        Self {
            id: id.to_owned(),
            source,
            statement: statement.to_owned(),
            verdict: worst.unwrap_or(Verdict::Inconclusive),
            checks,
            figure,
            is_exploratory: source == OURS,
        }
    }

    /// Marks a claim of ours that was committed before any of its runs was made.
    pub(super) fn predicted(mut self) -> Self {
        self.is_exploratory = false;
        self
    }

    /// The claim with only those of its checks that fit.
    pub(super) fn narrowed(&self, fits: impl Fn(&Check) -> bool) -> Self {
        let checks = self.checks.iter().filter(|check| fits(check)).cloned();
        Self {
            is_exploratory: self.is_exploratory,
            ..Self::new(
                (&self.id, self.figure),
                self.source,
                &self.statement,
                checks,
            )
        }
    }

    /// The claim at each node count and rate that its checks name.
    pub(super) fn cases(&self) -> Vec<(Case, Self)> {
        let mut cases = Vec::new();
        for check in &self.checks {
            if check.case != Case::default() && !cases.contains(&check.case) {
                cases.push(check.case);
            }
        }
        let narrow = |case| (case, self.narrowed(|check| check.case == case));
        cases.into_iter().map(narrow).collect()
    }

    pub(super) fn basis(&self) -> Basis {
        Basis::union(self.checks.iter().map(|check| &check.basis))
    }

    /// How it stands in each of its cases, as the JSON has it.
    pub(crate) fn cases_as_json(&self) -> Value {
        let entry = |(case, claim): (Case, Self)| {
            json!({
                "nodes": case.nodes,
                "broadcast_mbps": case.megabits(),
                "verdict": claim.verdict,
                "standing": claim.standing().to_string(),
                "jammed": claim.basis().has_jam(),
            })
        };
        self.cases().into_iter().map(entry).collect()
    }

    /// A line for each standing that it has in some case, unless all its cases stand alike.
    pub(crate) fn differing_cases(&self) -> Vec<String> {
        let mut groups = Vec::<(Standing, Vec<String>)>::new();
        for (case, claim) in self.cases() {
            let (standing, name) = (claim.standing(), case.to_string());
            match groups.iter_mut().find(|group| group.0 == standing) {
                Some(group) => group.1.push(name),
                None => groups.push((standing, vec![name])),
            }
        }
        let line = |(standing, cases): &(_, Vec<_>)| format!("{standing}: {}", listed(cases));
        let differ = groups.len() > 1;
        groups.iter().filter(|_| differ).map(line).collect()
    }

    /// The claim as a second reading of itself, under the `choice` that a sentence names.
    pub(super) fn second_reading(self, id_suffix: &str, choice: &str) -> Self {
        Self {
            id: format!("{}-{id_suffix}", self.id),
            statement: format!("{} {choice}", self.statement),
            ..self
        }
    }

    pub(super) fn is_ours(&self) -> bool {
        self.source == OURS
    }

    /// What stands before its statement, to say whose it is.
    pub(crate) fn mark(&self) -> Option<&'static str> {
        match self.is_exploratory {
            true => Some("Ours, exploratory:"),
            false => self.is_ours().then_some("Our prediction:"),
        }
    }

    /// Why some of its checks found no runs to judge, if so.
    pub(super) fn lack(&self) -> Option<Lack> {
        match self.checks.is_empty() {
            true => Some(Lack::NoSetting),
            false => self.checks.iter().filter_map(|check| check.lack).max(),
        }
    }

    /// Its checks, but for those that still wait for their first run.
    pub(super) fn started(&self) -> impl Iterator<Item = &Check> {
        let waits = |check: &Check| check.runs == 0 && !check.basis.is_whole();
        self.checks.iter().filter(move |check| !waits(check))
    }

    pub(crate) fn standing(&self) -> Standing {
        if self.checks.iter().all(|check| check.lack.is_some()) {
            return match self.lack() {
                Some(Lack::Scale) => Standing::BeyondScale,
                _ => Standing::NotJudged,
            };
        }
        let basis = self.basis();
        let used = Basis::union(self.started().map(|check| &check.basis));
        match self.deciding() {
            _ if basis.is_whole() => Standing::Final(self.verdict),
            Some(check) if used.done() > 0 => Standing::SoFar {
                verdict: check.verdict,
                done: used.done(),
                planned: basis.planned(),
            },
            _ => Standing::NotRun,
        }
    }

    /// The first of the checks that give it its standing.
    pub(super) fn deciding(&self) -> Option<&Check> {
        (self.started()).min_by_key(|check| std::cmp::Reverse(check.verdict))
    }

    /// Of the checks that decide it alike, the one whose value is least in its favour.
    pub(super) fn least_favourable(&self) -> Option<&Check> {
        let first = self.deciding()?;
        let is_alike =
            |check: &&Check| (check.verdict, check.bound) == (first.verdict, first.bound);
        (self.started().filter(is_alike)).min_by(|a, b| a.slack().total_cmp(&b.slack()))
    }

    pub(super) fn failed(&self) -> impl Iterator<Item = &Check> {
        (self.checks.iter()).filter(|check| check.verdict == Verdict::DoesNotHold)
    }

    /// The causes of its failed checks that the runs bear out, each once.
    pub(super) fn shown_causes(&self) -> Vec<&Cause> {
        let mut shown = Vec::<&Cause>::new();
        for cause in self.failed().flat_map(|check| &check.causes) {
            if cause.is_shown() && shown.iter().all(|c| c.explanation != cause.explanation) {
                shown.push(cause);
            }
        }
        shown
    }

    /// Why it does not hold, as far as that is known; `None` unless a check has failed.
    pub(crate) fn cause(&self) -> Option<String> {
        self.failed().next()?;
        let mut sentences = Vec::from_iter(self.shown_causes().iter().map(|c| c.explanation));
        let is_explained = |check: &Check| check.causes.iter().any(|cause| cause.is_shown());
        let mut causes = self.failed().flat_map(|check| &check.causes);
        if causes.any(|cause| cause.awaits_runs()) {
            sentences.push("The runs that would test a cause are not done yet.");
        } else if sentences.is_empty() {
            sentences.push("The cause is not known.");
        } else if !self.failed().all(is_explained) {
            sentences.push("For some of the failed checks, no cause is known.");
        }
        Some(sentences.join(" "))
    }
}

/// A sentence on how each kind of claim stands, so that no exploratory one counts as confirmed.
pub(super) fn tallies(claims: &[Claim]) -> impl Iterator<Item = String> {
    let kinds = [
        ((false, false), "the published claims"),
        ((true, false), "our own predictions"),
        (
            (true, true),
            "our exploratory claims, which we wrote with or after their runs",
        ),
    ];
    kinds.into_iter().filter_map(|(kind, whose)| {
        let fits = |claim: &&Claim| (claim.is_ours(), claim.is_exploratory) == kind;
        let theirs = tally(claims.iter().filter(fits));
        (!theirs.is_empty()).then(|| format!("Of {whose}, {theirs}."))
    })
}

/// How `claims` stand, as in "2 hold, 1 does not hold and 3 are not run yet".
fn tally<'a>(claims: impl IntoIterator<Item = &'a Claim>) -> String {
    use Verdict::{DoesNotHold, Holds, Inconclusive};
    let standings = Vec::from_iter(claims.into_iter().map(Claim::standing));
    let clause = |fits: &dyn Fn(&Standing) -> bool, one: &str, many: &str| match standings
        .iter()
        .filter(|standing| fits(standing))
        .count()
    {
        0 => None,
        1 => Some(format!("1 {one}")),
        count => Some(format!("{count} {many}")),
    };
    let is = |wanted: Standing| move |standing: &Standing| *standing == wanted;
    let is_partial = |standing: &Standing| matches!(standing, Standing::SoFar { .. });
    let clauses = [
        clause(&is(Standing::Final(Holds)), "holds", "hold"),
        clause(
            &is(Standing::Final(DoesNotHold)),
            "does not hold",
            "do not hold",
        ),
        clause(
            &is(Standing::Final(Inconclusive)),
            "is inconclusive",
            "are inconclusive",
        ),
        clause(&is_partial, "is only partly run", "are only partly run"),
        clause(&is(Standing::NotRun), "is not run yet", "are not run yet"),
        clause(
            &is(Standing::BeyondScale),
            "is not judged at this scale",
            "are not judged at this scale",
        ),
        clause(&is(Standing::NotJudged), "is not judged", "are not judged"),
    ];
    listed(&Vec::from_iter(clauses.into_iter().flatten()))
}

/// "A, B and C".
pub(super) fn listed(items: &[String]) -> String {
    match items {
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::Verdict::{DoesNotHold, Holds, Inconclusive};
    use super::*;
    use crate::report::verdict::Bound;

    /// That 10 ± 2.5 is above `limit`.
    fn above(limit: f64) -> Check {
        Check::new(
            "",
            &(1..).zip([9.0, 10.0, 11.0]).collect(),
            Bound::Above(limit),
        )
    }

    #[test]
    fn a_claim_is_as_good_as_its_worst_check() {
        let claim = |limits: &[f64]| {
            Claim::new(("", ""), "", "", limits.iter().copied().map(above)).verdict
        };
        assert_eq!(claim(&[0.0, 1.0]), Holds);
        assert_eq!(claim(&[0.0, 10.0]), Inconclusive);
        assert_eq!(claim(&[0.0, 20.0, 10.0]), DoesNotHold);
        assert_eq!(claim(&[]), Inconclusive);
    }

    #[test]
    fn an_exploratory_claim_is_not_counted_with_the_predictions() {
        let ours = |limit| Claim::new(("", ""), OURS, "", [above(limit)]);
        let claims = [ours(0.0), ours(20.0).predicted()];
        assert_eq!(
            Vec::from_iter(tallies(&claims)),
            [
                "Of our own predictions, 1 does not hold.",
                "Of our exploratory claims, which we wrote with or after their runs, 1 holds."
            ]
        );
        assert_eq!(json!(claims[0])["exploratory"], true);
    }

    #[test]
    fn a_cause_is_told_only_of_failed_checks_and_only_while_its_evidence_holds() {
        let cause = |explained: f64, evidence: f64, other: f64| {
            let checks = Cause::of([above(explained)], "Rain.", [above(evidence)]);
            Claim::new(("", ""), "", "", checks.into_iter().chain([above(other)])).cause()
        };
        assert_eq!(cause(0.0, 0.0, 0.0), None);
        assert_eq!(cause(20.0, 0.0, 0.0).unwrap(), "Rain.");
        assert_eq!(cause(20.0, 10.0, 0.0).unwrap(), "The cause is not known.");
        assert_eq!(cause(0.0, 0.0, 20.0).unwrap(), "The cause is not known.");
        assert!(
            cause(20.0, 0.0, 20.0)
                .unwrap()
                .starts_with("Rain. For some of the failed")
        );
    }
}
