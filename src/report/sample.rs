//! One value for each run, and arithmetic that pairs runs by their number.

use super::case::Case;
use super::terms::{JAMMED, Measure, flood_delivery};
use crate::analysis::mean::Mean;
use crate::campaign::{Estimate, Point, Ratio, Settings};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// Why a selection has no runs to give. Of two causes, the later one is told.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Lack {
    Scale,
    NoSetting,
    SeveralSettings,
}

impl Lack {
    pub(super) fn cause(self) -> &'static str {
        match self {
            Self::Scale => "the campaign's scale is too small",
            Self::NoSetting => "the campaign lacks a setting",
            Self::SeveralSettings => "several of the campaign's settings fit",
        }
    }
}

/// The settings that something rests on.
#[derive(Clone, Debug, Default)]
pub(super) struct Basis(BTreeMap<Rc<Settings>, Part>);

#[derive(Clone, Copy, Debug)]
struct Part {
    done: usize,
    planned: usize,
    flood_delivery: Option<f64>,
}

impl Basis {
    pub(super) fn of<'a>(points: impl IntoIterator<Item = &'a Point>) -> Self {
        let entry = |point: &Point| {
            let part = Part {
                done: point.runs.len() + point.crashes(),
                planned: point.planned(),
                flood_delivery: flood_delivery(point),
            };
            (Rc::new(point.settings.clone()), part)
        };
        Self(points.into_iter().map(entry).collect())
    }

    fn deliveries(&self) -> Option<(f64, f64)> {
        Mean::from_iter(self.0.values().filter_map(|part| part.flood_delivery)).extremes()
    }

    /// Whether floods jam the network under any of the settings.
    pub(super) fn has_jam(&self) -> bool {
        self.deliveries().is_some_and(|(least, _)| least < JAMMED)
    }

    /// What the settings deliver under floods, in words. No other measure means much without it.
    pub(super) fn delivered(&self) -> Option<String> {
        let (least, most) = self.deliveries()?;
        let mut shares = Vec::from([least, most].map(|share| format!("{:.0}%", 100.0 * share)));
        shares.dedup();
        let jam = match [least, most].map(|share| share < JAMMED) {
            [_, true] => ", jammed",
            [true, _] => ", some jammed",
            _ => "",
        };
        Some(format!("{} delivered{jam}", shares.join(" to ")))
    }

    pub(super) fn union<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        Self(parts.into_iter().flat_map(|part| part.0.clone()).collect())
    }

    pub(super) fn has_any(&self, points: &[&Point]) -> bool {
        points.iter().any(|one| self.0.contains_key(&one.settings))
    }

    pub(super) fn done(&self) -> usize {
        self.0.values().map(|part| part.done).sum()
    }

    pub(super) fn planned(&self) -> usize {
        self.0.values().map(|part| part.planned).sum()
    }

    pub(super) fn is_whole(&self) -> bool {
        self.done() == self.planned()
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Sample {
    pub(super) basis: Basis,
    by_run: BTreeMap<u32, f64>,
    pub(super) is_exact: bool,
    pub(super) lack: Option<Lack>,
    pub(super) case: Case,
}

impl FromIterator<(u32, f64)> for Sample {
    /// An undefined value leaves its run out.
    fn from_iter<I: IntoIterator<Item = (u32, f64)>>(values: I) -> Self {
        let defined = values.into_iter().filter(|(_, value)| value.is_finite());
        Self {
            by_run: defined.collect(),
            ..Self::default()
        }
    }
}

impl Sample {
    pub(super) fn of(point: &Point, measure: Measure) -> Self {
        Self {
            basis: Basis::of([point]),
            ..point.samples(measure).into_iter().collect()
        }
    }

    pub(super) fn in_case(self, case: Case) -> Self {
        Self { case, ..self }
    }

    pub(super) fn lacking(lack: Lack) -> Self {
        Self {
            lack: Some(lack),
            ..Self::default()
        }
    }

    /// Marks a value that chance has no part in, provided that the runs agree on it.
    pub(super) fn exact(mut self) -> Self {
        let extremes = Mean::from_iter(self.by_run.values().copied()).extremes();
        self.is_exact = extremes.is_none_or(|(least, most)| most - least < 1e-9);
        self
    }

    pub(super) fn estimate(&self) -> Option<Estimate> {
        let mut estimate = Estimate::of(self.by_run.values().copied())?;
        estimate.margin = estimate.margin.filter(|_| !self.is_exact);
        Some(estimate)
    }

    /// This sample's mean ÷ `other`'s.
    pub(super) fn over(&self, other: &Self) -> Option<Ratio> {
        Ratio::paired(&self.by_run, &other.by_run)
    }

    /// The mean over those runs that `other` has too.
    pub(super) fn mean_beside(&self, other: &Self) -> Option<f64> {
        let shared = (self.by_run.iter()).filter(|(run, _)| other.by_run.contains_key(run));
        Mean::from_iter(shared.map(|(_, value)| *value)).get()
    }

    pub(super) fn map(mut self, change: impl Fn(f64) -> f64) -> Self {
        (self.by_run.values_mut()).for_each(|value| *value = change(*value));
        self
    }

    /// Stand-ins for runs, whose mean is `statistic` of `samples`, and whose standard error is the
    /// jackknife's: it shows how far the statistic moves when one run number is left out.
    pub(super) fn jackknife(samples: &[Self], statistic: impl Fn(&[Self]) -> Option<f64>) -> Self {
        let runs = BTreeSet::from_iter(samples.iter().flat_map(|s| s.by_run.keys().copied()));
        let without = |run| {
            let mut rest = samples.to_vec();
            rest.iter_mut().for_each(|s| _ = s.by_run.remove(&run));
            Some((run, statistic(&rest)?))
        };
        let values = || {
            let each: Vec<_> = runs.iter().copied().map(without).collect::<Option<_>>()?;
            let mean = Mean::from_iter(each.iter().map(|one| one.1)).get()?;
            let (whole, others) = (statistic(samples)?, each.len() as f64 - 1.0);
            let stand_in = |(run, value)| (run, whole + others * (mean - value));
            Some(each.into_iter().map(stand_in).collect::<Self>())
        };
        Self {
            basis: Basis::union(samples.iter().map(|sample| &sample.basis)),
            lack: samples.iter().filter_map(|sample| sample.lack).max(),
            ..values().unwrap_or_default()
        }
    }

    pub(super) fn minus(&self, other: &Self) -> Self {
        let pairs =
            (self.by_run.iter()).filter_map(|(run, a)| Some((*run, a - other.by_run.get(run)?)));
        Self {
            is_exact: self.is_exact && other.is_exact,
            basis: Basis::union([&self.basis, &other.basis]),
            lack: self.lack.max(other.lack),
            case: self.case,
            ..pairs.collect()
        }
    }

    /// The mean of `samples` in each run that all of them have.
    pub(super) fn mean(samples: &[Self]) -> Self {
        let in_run = |run: &u32| {
            let values = samples.iter().map(|sample| sample.by_run.get(run).copied());
            Some((*run, values.collect::<Option<Mean>>()?.get()?))
        };
        let runs = samples.iter().take(1).flat_map(|first| first.by_run.keys());
        Self {
            basis: Basis::union(samples.iter().map(|sample| &sample.basis)),
            lack: samples.iter().filter_map(|sample| sample.lack).max(),
            ..runs.filter_map(in_run).collect()
        }
    }
}

#[test]
fn the_jackknife_of_a_mean_has_the_interval_of_that_mean() {
    let sample = Sample::from_iter((1..).zip([2.0, 3.0, 7.0, 12.0]));
    let mean = |samples: &[Sample]| Some(samples[0].estimate()?.mean);
    let found = Sample::jackknife(std::slice::from_ref(&sample), mean);
    let [found, exact] = [found, sample].map(|sample| sample.estimate().unwrap());
    assert!((found.mean - 6.0).abs() < 1e-9);
    assert!((found.margin.unwrap() - exact.margin.unwrap()).abs() < 1e-9);
}
