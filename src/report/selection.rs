//! Picks settings out of a campaign's results.

use super::sample::Sample;
use crate::campaign::Point;
use std::collections::{BTreeMap, BTreeSet};

/// The value of a setting; empty if the point has none.
pub(super) fn setting<'a>(point: &'a Point, name: &str) -> &'a str {
    point.settings.get(name).map_or("", String::as_str)
}

/// The settings of a campaign that meet some conditions.
#[derive(Clone, Debug)]
pub(super) struct Selection<'a> {
    points: Vec<&'a Point>,
    /// A setting to average over, and the values that must all be there.
    average: Option<(&'a str, Vec<&'a str>)>,
}

impl<'a> Selection<'a> {
    /// Grids that overlap repeat a point. It counts once, with the most runs that it has.
    pub(super) fn of(all: impl IntoIterator<Item = &'a Point>) -> Self {
        let (mut points, mut places) = (Vec::<&Point>::new(), BTreeMap::new());
        for point in all {
            let place = *places.entry(&point.settings).or_insert(points.len());
            match points.get_mut(place) {
                None => points.push(point),
                Some(known) if known.runs.len() < point.runs.len() => *known = point,
                Some(_) => {}
            }
        }
        Self {
            points,
            average: None,
        }
    }

    /// Narrows by conditions such as `protocol=saca metric!=hops`.
    pub(super) fn with(&self, conditions: &str) -> Self {
        let conditions = conditions.split_whitespace();
        conditions.fold(self.clone(), |selection, condition| {
            let (name, value) = condition.split_once('=').expect("a condition has a value");
            match name.strip_suffix('!') {
                Some(name) => selection.filter(|point| setting(point, name) != value),
                None => selection.at(name, value),
            }
        })
    }

    pub(super) fn at(&self, name: &str, value: &str) -> Self {
        self.filter(|point| setting(point, name) == value)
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

    /// The settings with the fewest nodes and those with the most; neither, if they are the same.
    pub(super) fn fewest_and_most_nodes(&self) -> [Self; 2] {
        let mut counts = self.values("nodes");
        counts.sort_by_key(|count| count.parse::<u32>().ok());
        match counts[..] {
            [fewest, .., most] => [fewest, most].map(|count| self.at("nodes", count)),
            _ => [(); 2].map(|()| self.filter(|_| false)),
        }
    }

    /// From here on each run counts with its mean over the values that `name` now takes. So rivals
    /// that are picked later are compared on the same values, or not at all.
    pub(super) fn averaged_over(&self, name: &'a str) -> Self {
        Self {
            average: Some((name, self.values(name))),
            ..self.clone()
        }
    }

    /// A measure's value in each run. Conditions that fit no setting, or several, give none.
    pub(super) fn sample(&self, measure: &str) -> Sample {
        let only = |selection: &Self| match selection.points[..] {
            [point] => point.samples(measure).into_iter().collect(),
            _ => Sample::default(),
        };
        match &self.average {
            None => only(self),
            Some((name, values)) => Sample::mean(values.iter().map(|v| only(&self.at(name, v)))),
        }
    }
}
