//! What a figure shows, apart from how it is drawn.

use crate::campaign::Estimate;

/// Panels that share one vertical scale.
#[derive(Debug)]
pub(super) struct Figure {
    /// The stem of its files' names: letters, digits and hyphens.
    pub(super) name: String,
    pub(super) caption: String,
    pub(super) panels: Vec<Panel>,
}

#[derive(Debug)]
pub(super) struct Panel {
    pub(super) title: String,
    pub(super) x_label: String,
    pub(super) y_label: String,
    /// The highest value that the measure can have. An error bar is cut there.
    pub(super) y_limit: f64,
    /// The names of the positions 0, 1, 2… on an axis that is not numeric.
    pub(super) categories: Vec<String>,
    pub(super) series: Vec<Series>,
}

#[derive(Debug)]
pub(super) struct Series {
    pub(super) label: String,
    /// Picks the colour and the marker.
    pub(super) style: usize,
    /// Drawn as markers with error bars.
    pub(super) points: Vec<(f64, Estimate)>,
    /// The line. Unless it is a prediction, it joins the points.
    pub(super) line: Vec<(f64, f64)>,
}

impl Figure {
    pub(super) fn new(name: &str, caption: &str, panels: impl IntoIterator<Item = Panel>) -> Self {
        Self {
            name: name.to_owned(),
            caption: caption.to_owned(),
            panels: panels.into_iter().collect(),
        }
    }

    /// The figure without its empty series and panels, if anything is left.
    pub(super) fn pruned(mut self) -> Option<Self> {
        for panel in &mut self.panels {
            panel.series.retain(|series| !series.points.is_empty());
        }
        self.panels.retain(|panel| !panel.series.is_empty());
        (!self.panels.is_empty()).then_some(self)
    }

    /// The vertical scale. An interval from few runs can dwarf the means, so bars may widen the
    /// means' range only so far, and are cut beyond that.
    pub(super) fn y_range(&self) -> (f64, f64) {
        let series = || self.panels.iter().flat_map(|panel| &panel.series);
        let estimates = || series().flat_map(|s| &s.points).map(|point| point.1);
        let lines = series().flat_map(|s| &s.line).map(|point| point.1);
        let (least, most) = extent(estimates().map(|e| e.mean).chain(lines));
        let ends = estimates()
            .flat_map(|e| e.interval())
            .flat_map(|(a, b)| [a, b]);
        let (_, limit) = extent(self.panels.iter().map(|panel| panel.y_limit));
        let (low, high) = extent(ends.map(|end| end.min(limit)).chain([least, most]));
        let slack = (most - least).max(most.abs() / 2.0);
        let (low, high) = (low.max(least - slack), high.min(most + slack));
        let margin = match high - low {
            span if span > 1e-9 * high.abs() => span / 20.0,
            _ if high == 0.0 => 1.0,
            _ => high.abs() / 10.0,
        };
        let starts_at_zero = least >= 0.0 && low < high / 2.0 || high == 0.0;
        let floor = if starts_at_zero { 0.0 } else { low - margin };
        (floor, high + margin)
    }
}

impl Panel {
    pub(super) fn x_range(&self) -> (f64, f64) {
        if !self.categories.is_empty() {
            return (-0.5, self.categories.len() as f64 - 0.5);
        }
        let points = self.series.iter().flat_map(|series| &series.points);
        let (low, high) = extent(points.map(|point| point.0));
        let margin = if high > low {
            (high - low) / 14.0
        } else {
            (high.abs() / 2.0).max(0.5)
        };
        (low - margin, high + margin)
    }

    pub(super) fn x_name(&self, x: f64) -> String {
        if self.categories.is_empty() {
            return number(x);
        }
        let is_position = x >= 0.0 && (x - x.round()).abs() < 1e-6;
        let name = self.categories.get(x.round() as usize);
        name.filter(|_| is_position).cloned().unwrap_or_default()
    }
}

fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
        (low.min(value), high.max(value))
    })
}

/// `value` to four significant digits, with no trailing zeros.
pub(super) fn number(value: f64) -> String {
    rounded(value, 4)
}

fn rounded(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    let text = match rounded.abs() {
        0.0 => "0".to_owned(),
        1e-4..1e7 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    };
    text.replace('-', "−")
}

/// A mean, with the margin of its interval if it has one.
pub(super) fn spell(estimate: Estimate) -> String {
    match estimate.margin {
        Some(margin) => format!("{} ± {}", number(estimate.mean), rounded(margin, 2)),
        None => number(estimate.mean),
    }
}

/// How many runs a figure rests on.
pub(super) fn count(runs: usize) -> String {
    format!("{runs} run{}", if runs == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_bar_does_not_stretch_the_scale_of_a_share_past_one() {
        let ceiling = |y_limit| {
            let series = Series {
                label: String::new(),
                style: 0,
                points: vec![(0.0, Estimate::of([0.7, 0.9, 1.0]).unwrap())],
                line: Vec::new(),
            };
            let panel = Panel {
                title: String::new(),
                x_label: String::new(),
                y_label: String::new(),
                y_limit,
                categories: Vec::new(),
                series: vec![series],
            };
            Figure::new("", "", [panel]).y_range().1
        };
        assert!(ceiling(f64::INFINITY) > 1.2);
        assert!((1.0..1.05).contains(&ceiling(1.0)));
    }

    #[test]
    fn numbers_are_short_and_never_rounded_to_zero() {
        let shown = [0.30000000000000004, -0.0, 123_456.0, -0.059_076_9, 2.5e-7].map(number);
        assert_eq!(shown, ["0.3", "0", "123500", "−0.05908", "2.5e−7"]);
    }
}
