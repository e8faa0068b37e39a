//! What a figure shows, apart from how it is drawn.

use super::terms::JAMMED;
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
    pub(super) points: Vec<Mark>,
    /// The line. Unless it is a prediction, it joins the points.
    pub(super) line: Vec<(f64, f64)>,
}

/// A marker with an error bar.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    pub(super) x: f64,
    pub(super) y: Estimate,
    /// The share of its packets that the setting delivers, if its load is one of floods.
    pub(super) flood_delivery: Option<f64>,
}

impl Mark {
    pub(super) fn is_jammed(&self) -> bool {
        self.flood_delivery.is_some_and(|share| share < JAMMED)
    }

    /// Its interval, as far as a measure from 0 to `limit` can reach.
    pub(super) fn bar(&self, limit: f64) -> Option<(f64, f64)> {
        let (low, high) = self.y.interval()?;
        Some((
            low.max(self.y.mean.min(0.0)),
            high.min(limit.max(self.y.mean)),
        ))
    }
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

    /// The vertical scale, which holds every bar.
    pub(super) fn y_range(&self) -> (f64, f64) {
        let values = self.panels.iter().flat_map(|panel| {
            let bars = panel.marks().filter_map(|mark| mark.bar(panel.y_limit));
            let lines = panel.series.iter().flat_map(|series| &series.line);
            (panel.marks().map(|mark| mark.y.mean))
                .chain(bars.flat_map(<[f64; 2]>::from))
                .chain(lines.map(|point| point.1))
        });
        let (low, high) = extent(values);
        let margin = match high - low {
            span if span > 1e-9 * high.abs() => span / 20.0,
            _ if high == 0.0 => 1.0,
            _ => high.abs() / 10.0,
        };
        let starts_at_zero = low >= 0.0 && low < high / 2.0 || high == 0.0;
        let floor = if starts_at_zero { 0.0 } else { low - margin };
        // A share that is always whole gets no ticks above its limit.
        let limit = (self.panels.iter().map(|panel| panel.y_limit)).fold(high, f64::max);
        (floor, (high + margin).min(limit + (limit - floor) / 20.0))
    }
}

impl Panel {
    pub(super) fn marks(&self) -> impl Iterator<Item = &Mark> {
        self.series.iter().flat_map(|series| &series.points)
    }

    /// Whether it is drawn as a list of named rows, as its series would crowd over one tick.
    pub(super) fn is_list(&self) -> bool {
        let is_row = |series: &Series| series.points.len() == 1 && !series.label.is_empty();
        let are_together_or_apart = [1, self.series.len()].contains(&self.ticks().len());
        !self.categories.is_empty() && are_together_or_apart && self.series.iter().all(is_row)
    }

    /// The places on the horizontal axis that have data, from left to right.
    pub(super) fn ticks(&self) -> Vec<f64> {
        let mut places = Vec::from_iter(self.marks().map(|mark| mark.x));
        places.sort_by(f64::total_cmp);
        places.dedup();
        places
    }

    pub(super) fn x_range(&self) -> (f64, f64) {
        if !self.categories.is_empty() {
            return (-0.5, self.categories.len() as f64 - 0.5);
        }
        let (low, high) = extent(self.marks().map(|mark| mark.x));
        let margin = if high > low {
            (high - low) / 14.0
        } else {
            (high.abs() / 2.0).max(0.5)
        };
        (low - margin, high + margin)
    }

    pub(super) fn x_name(&self, x: f64) -> String {
        let name = self.categories.get(x as usize);
        name.cloned().unwrap_or_else(|| number(x))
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

/// A mean, with the margin of its interval if it has one. Both end at the margin's second digit.
pub(super) fn spell(Estimate { mean, margin, .. }: Estimate) -> String {
    match margin {
        Some(margin @ 1e-5..1e7) => {
            let decimals = (1.0 - margin.log10().floor()).max(0.0) as usize;
            format!("{mean:.decimals$} ± {margin:.decimals$}").replace('-', "−")
        }
        Some(margin) => format!("{} ± {}", number(mean), rounded(margin, 2)),
        None => number(mean),
    }
}

/// A value to three digits, and its interval in brackets unless that has no width.
pub(super) fn with_interval(value: f64, interval: Option<(f64, f64)>) -> String {
    let value = rounded(value, 3);
    match interval.filter(|(low, high)| low < high) {
        Some((low, high)) => format!("{value} [{}, {}]", rounded(low, 3), rounded(high, 3)),
        None => value,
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
    fn the_scale_holds_each_bar_but_that_of_a_share_ends_at_one() {
        let ceiling = |y_limit, shares: [f64; 3]| {
            let series = Series {
                label: String::new(),
                style: 0,
                points: vec![Mark {
                    x: 0.0,
                    y: Estimate::of(shares).unwrap(),
                    flood_delivery: None,
                }],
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
        // The interval is 0.867 ± 0.379.
        assert!(ceiling(f64::INFINITY, [0.7, 0.9, 1.0]) > 1.246);
        assert!((1.0..1.05).contains(&ceiling(1.0, [0.7, 0.9, 1.0])));
        assert!((1.0..1.01).contains(&ceiling(1.0, [1.0; 3])));
    }

    #[test]
    fn a_mean_has_as_many_decimals_as_its_margin() {
        let spelled = |mean, margin| {
            spell(Estimate {
                mean,
                margin: Some(margin),
                samples: 5,
                deviation: None,
            })
        };
        assert_eq!(spelled(0.000_128_8, 0.0227), "0.000 ± 0.023");
        assert_eq!(spelled(-410.6, 101.9), "−411 ± 102");
        assert_eq!(spelled(0.5, 0.0), "0.5 ± 0");
    }

    #[test]
    fn numbers_are_short_and_never_rounded_to_zero() {
        let shown = [0.30000000000000004, -0.0, 123_456.0, -0.059_076_9, 2.5e-7].map(number);
        assert_eq!(shown, ["0.3", "0", "123500", "−0.05908", "2.5e−7"]);
    }
}
