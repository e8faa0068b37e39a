//! From selected settings to a panel.

use super::figure::{Mark, Panel, Series};
use super::selection::Selection;
use super::styles;
use super::terms::{Measure, flood_delivery};
use crate::jitter::Jitter;
use crate::rate::BitRate;
use crate::settings::Value;
use crate::time::parse_duration;

/// The settings that make one series.
#[derive(Clone, Debug)]
pub(super) struct Curve<'a> {
    pub(super) label: String,
    pub(super) style: usize,
    pub(super) runs: Selection<'a>,
}

impl<'a> Curve<'a> {
    pub(super) fn new(label: &str, style: usize, runs: Selection<'a>) -> Self {
        let label = label.to_owned();
        Self { label, style, runs }
    }

    pub(super) fn of_jitter(jitter: Jitter, runs: Selection<'a>) -> Self {
        let label = styles::jitter_name(jitter);
        Self::new(&label, styles::of_jitter(jitter), runs)
    }
}

/// Plots a measure against a setting. Each comes with its axis label.
pub(super) fn panel<'a>(
    title: &str,
    (setting, x_label): (&str, &str),
    (measure, y_label): (Measure, &str),
    curves: impl IntoIterator<Item = Curve<'a>>,
) -> Panel {
    let curves: Vec<_> = curves.into_iter().collect();
    let mut values = Vec::new();
    for value in curves.iter().flat_map(|curve| curve.runs.values(setting)) {
        if !values.contains(&value) {
            values.push(value);
        }
    }
    // A lone value needs no scale.
    let scale = numeric(&values).filter(|_| values.len() > 1);
    let place = |index: usize| scale.as_ref().map_or(index as f64, |(xs, _)| xs[index]);
    let series = curves.into_iter().map(|curve| {
        let mark = |(index, value): (usize, &&str)| {
            let runs = curve.runs.at(setting, value);
            Some(Mark {
                x: place(index),
                y: runs.sample(measure).estimate()?,
                flood_delivery: runs.points().first().and_then(|one| flood_delivery(one)),
            })
        };
        let mut points = Vec::from_iter(values.iter().enumerate().filter_map(mark));
        points.sort_by(|a, b| a.x.total_cmp(&b.x));
        Series {
            label: curve.label,
            style: curve.style,
            line: points.iter().map(|mark| (mark.x, mark.y.mean)).collect(),
            points,
        }
    });
    Panel {
        title: title.to_owned(),
        x_label: format!("{x_label}{}", scale.as_ref().map_or("", |(_, unit)| unit)),
        y_label: y_label.to_owned(),
        y_limit: measure.limit(),
        series: series.collect(),
        categories: match scale {
            Some(_) => Vec::new(),
            None => values.iter().map(|&value| value.to_owned()).collect(),
        },
    }
}

/// The values as numbers with their unit, if all are numbers, or times, or rates.
pub(super) fn numeric(values: &[&str]) -> Option<(Vec<f64>, &'static str)> {
    type Reader = fn(&str) -> Option<f64>;
    let readers: [(Reader, _); 3] = [
        (|text| f64::parse(text).ok().filter(|x| x.abs() < 1e100), ""),
        (
            |text| Some(parse_duration(text).ok()?.as_secs_f64()),
            " (s)",
        ),
        (
            |text| Some(BitRate::parse(text).ok()?.kilobits_per_second()),
            " (kb/s)",
        ),
    ];
    readers.into_iter().find_map(|(read, unit)| {
        let numbers: Option<_> = values.iter().map(|value| read(value)).collect();
        Some((numbers?, unit))
    })
}
