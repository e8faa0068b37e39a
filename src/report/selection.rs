//! Picks settings out of a campaign's results.

use super::case::Case;
use super::sample::{Lack, Sample};
use super::terms::{Axis, Is, Measure, setting};
use crate::analysis::mean::Mean;
use crate::campaign::Point;
use std::collections::{BTreeMap, BTreeSet};

/// The settings of a campaign that meet some conditions.
#[derive(Clone, Debug)]
pub(super) struct Selection<'a> {
    points: Vec<&'a Point>,
    /// A setting to average over, and the values that must all be there.
    average: Option<(Axis, Vec<&'a str>)>,
    /// It is empty because the campaign does not reach far enough along an axis.
    is_beyond_scale: bool,
    /// The case that it was narrowed to, which its checks name.
    case: Case,
}

impl<'a> Selection<'a> {
    /// Grids that overlap repeat a point. It counts once, with the most runs that any asks for.
    pub(super) fn of(all: impl IntoIterator<Item = &'a Point>) -> Self {
        let (mut points, mut places) = (Vec::<&Point>::new(), BTreeMap::new());
        for point in all {
            let place = *places.entry(&point.settings).or_insert(points.len());
            match points.get_mut(place) {
                None => points.push(point),
                Some(known) if known.planned() < point.planned() => *known = point,
                Some(_) => {}
            }
        }
        Self {
            points,
            average: None,
            is_beyond_scale: false,
            case: Case::default(),
        }
    }

    pub(super) fn with(&self, conditions: &[Is]) -> Self {
        self.filter(|point| conditions.iter().all(|condition| condition.fits(point)))
    }

    pub(super) fn filter(&self, keep: impl Fn(&Point) -> bool) -> Self {
        let mut narrowed = self.clone();
        narrowed.points.retain(|point| keep(point));
        narrowed
    }

    pub(super) fn points(&self) -> &[&'a Point] {
        &self.points
    }

    /// The values that a setting takes, in the campaign's order.
    pub(super) fn values(&self, name: &str) -> Vec<&'a str> {
        let mut seen = BTreeSet::new();
        let values = self.points.iter().map(|point| setting(point, name));
        values.filter(|value| seen.insert(*value)).collect()
    }

    pub(super) fn in_case(&self, case: Case) -> Self {
        let narrowed = self.filter(|point| case.fits(point));
        Self { case, ..narrowed }
    }

    /// Each node count at each rate of broadcasts. With no settings it is the open case, so that
    /// checks are still made, and can say what is lacking.
    pub(super) fn cases(&self) -> Vec<Case> {
        let mut cases = Vec::from_iter(self.points.iter().map(|point| Case::of(point)));
        let rate = |case: &Case| case.megabits().unwrap_or_default();
        cases.sort_by(|a, b| rate(a).total_cmp(&rate(b)).then(a.nodes.cmp(&b.nodes)));
        cases.dedup();
        cases.extend(cases.is_empty().then(Case::default));
        cases
    }

    /// Each rate of broadcasts, with all its node counts.
    pub(super) fn rates(&self) -> Vec<Case> {
        let mut rates = self.cases();
        rates.iter_mut().for_each(|case| case.nodes = None);
        rates.dedup();
        rates
    }

    /// Narrows to one of a setting's [values](Self::values).
    pub(super) fn at(&self, name: &str, value: &str) -> Self {
        self.filter(|point| setting(point, name) == value)
    }

    /// Each value along `axis`, with its settings.
    pub(super) fn along(&self, axis: Axis) -> impl Iterator<Item = (&'a str, Self)> {
        let values = self.values(axis.name()).into_iter();
        values.map(move |value| (value, self.at(axis.name(), value)))
    }

    /// The settings at the low end of `axis` and at its high end; neither, if they are the same.
    pub(super) fn ends(&self, axis: Axis) -> [Self; 2] {
        let places: Option<Mean> = self.points.iter().map(|point| axis.place(point)).collect();
        let at = |end| self.filter(|point| axis.place(point) == Some(end));
        match places.and_then(|places| places.extremes()) {
            Some((low, high)) if low < high => [low, high].map(at),
            _ => [(); 2].map(|()| self.within_scale(|_| false)),
        }
    }

    /// Narrows by a condition that a small campaign may rightly not meet.
    pub(super) fn within_scale(&self, keep: impl Fn(&Point) -> bool) -> Self {
        let mut narrowed = self.filter(keep);
        narrowed.is_beyond_scale |= narrowed.points.is_empty() && !self.points.is_empty();
        narrowed
    }

    /// As [`with`](Self::with), for conditions that a small campaign may rightly not meet.
    pub(super) fn with_if_run(&self, conditions: &[Is]) -> Self {
        self.within_scale(|point| conditions.iter().all(|condition| condition.fits(point)))
    }

    /// From here on each run counts with its mean over the values that `axis` now takes. So rivals
    /// that are picked later are compared on the same values, or not at all.
    pub(super) fn averaged_over(&self, axis: Axis) -> Self {
        Self {
            average: Some((axis, self.values(axis.name()))),
            ..self.clone()
        }
    }

    /// A measure's value in each run. Conditions that fit no setting, or several, say so instead.
    pub(super) fn sample(&self, measure: Measure) -> Sample {
        let only = |selection: &Self| match selection.points[..] {
            [point] => Sample::of(point, measure),
            [] if self.is_beyond_scale => Sample::lacking(Lack::Scale),
            [] => Sample::lacking(Lack::NoSetting),
            _ => Sample::lacking(Lack::SeveralSettings),
        };
        let sample = match &self.average {
            Some((axis, values)) if !values.is_empty() => {
                let each = values
                    .iter()
                    .map(|value| only(&self.at(axis.name(), value)));
                Sample::mean(&Vec::from_iter(each))
            }
            _ => only(self),
        };
        sample.in_case(self.case)
    }
}
