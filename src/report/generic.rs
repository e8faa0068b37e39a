//! Figures and tables for a campaign that names no study.

use super::figure::{Figure, spell};
use super::plot::{self, Curve};
use super::selection::Selection;
use super::terms::{Measure, setting};
use super::{Section, Table, capitalised, scenario, styles};
use crate::agent::DropReason;
use crate::campaign::{Drops, Estimate, Kind, Point, Results};
use std::fmt::Display;

/// Beyond these a page is no help, and summary.csv is.
const MOST_POINTS: usize = 500;
const MOST_PANELS: usize = 12;
const MOST_CURVES: usize = 12;

/// The measures that a page shows for a kind of run, each with its axis label.
fn main_measures(kind: Kind) -> &'static [(Measure, &'static str)] {
    match kind {
        Kind::Simulate => &[
            (Measure::Delivery, "delivered ÷ sent"),
            (Measure::Delay, "end-to-end delay (s)"),
            (Measure::PathHops, "path length (hops)"),
            (Measure::Collisions, "collisions per run"),
            (Measure::ControlPackets, "control packets per run"),
            (Measure::OverheadBytes, "control ÷ delivered bytes"),
            (Measure::RreqPerDiscovery, "route requests per discovery"),
            (Measure::DiscoveryDelay, "time to a route (s)"),
            (Measure::Optimality, "least cost ÷ route's cost"),
        ],
        Kind::Flood => &[
            (Measure::Rreq, "route requests per flood"),
            (Measure::Rrep, "route replies sent per flood"),
            (Measure::Collisions, "collisions per flood"),
            (Measure::Found, "share of routes found"),
            (Measure::Optimality, "least cost ÷ route's cost"),
            (Measure::Delay, "time to the first route (s)"),
        ],
        Kind::Analysis => &[
            (Measure::Exact, "exact value"),
            (Measure::Sampled, "sampled value"),
        ],
    }
}

/// One section for each grid.
pub(super) fn sections(results: &Results) -> Vec<Section> {
    let grids = &results.campaign.grids;
    let sections = (1..).zip(grids).map(|(number, grid)| {
        let points = Selection::of(
            results
                .points
                .iter()
                .filter(|point| point.grid == grid.name),
        );
        let mut section = Section {
            name: format!("grid{number}"),
            title: match grids.len() {
                1 => "Results".to_owned(),
                _ => format!("Grid {}", grid.name),
            },
            notes: vec![scenario::describe(&points)],
            ..Section::default()
        };
        if points.points().len() > MOST_POINTS {
            section
                .notes
                .push("The settings are too many to show: see summary.csv.".to_owned());
            return section;
        }
        let mut measures = main_measures(grid.kind).to_vec();
        measures.retain(|&(key, _)| points.points().iter().any(|one| one.mean(key).is_some()));
        let table = |title: String, estimate: &dyn Fn(&Point, Measure) -> Option<Estimate>| {
            tabulate(title, &points, &grid.varied, &measures, estimate)
        };
        section
            .tables
            .extend(table("Means, ± their 95% margins".to_owned(), &Point::mean));
        if let Some(compared) = &grid.compare {
            let first = points.values(compared).first().copied().unwrap_or_default();
            let title = format!("Paired differences from {compared} = {first}");
            let difference = |point: &Point, key| results.difference(point, key);
            section.tables.extend(table(title, &difference));
            match figures(&points, &grid.varied, compared, &measures) {
                Some(figures) => section.figures = figures,
                None => section
                    .notes
                    .push("Too many settings vary to draw them.".to_owned()),
            }
        }
        section.tables.extend(drops(&points, &grid.varied));
        section
    });
    sections.collect()
}

/// The tables of what was dropped, with a column for each reason that occurred.
fn drops(points: &Selection<'_>, varied: &[String]) -> impl Iterator<Item = Table> {
    let groups = [
        (Drops::Data, "Data packets that LOADng or SACA dropped"),
        (
            Drops::Control,
            "Control messages that LOADng or SACA refused",
        ),
    ];
    groups.into_iter().filter_map(|(group, what)| {
        let mean = |point: &Point, reason| point.mean((group, reason));
        let occurred = |&reason: &DropReason| {
            let mut means = points.points().iter().filter_map(|one| mean(one, reason));
            means.any(|estimate| estimate.mean > 0.0)
        };
        let reasons = DropReason::ALL.iter().copied().filter(occurred);
        let reasons = Vec::from_iter(reasons.map(|reason| (reason, reason)));
        let title = format!("{what} in a run, by reason");
        tabulate(title, points, varied, &reasons, &mean)
    })
}

/// A row for each point that has an estimate, if any has. Each key comes with its heading.
fn tabulate<K: Copy>(
    title: String,
    points: &Selection<'_>,
    varied: &[String],
    keys: &[(K, impl Display)],
    estimate: &dyn Fn(&Point, K) -> Option<Estimate>,
) -> Option<Table> {
    let row = |point: &&Point| {
        let estimates: Vec<_> = keys.iter().map(|key| estimate(point, key.0)).collect();
        let settings = varied.iter().map(|name| setting(point, name).to_owned());
        let runs = point.runs.len();
        let cell = |estimate: Estimate| spell(estimate) + &estimate.count_unless(runs);
        let cells = estimates.iter().map(|e| e.map(cell).unwrap_or_default());
        estimates
            .iter()
            .any(Option::is_some)
            .then(|| settings.chain([runs.to_string()]).chain(cells).collect())
    };
    let rows: Vec<_> = points.points().iter().filter_map(row).collect();
    let names = varied.iter().cloned().chain(["runs".to_owned()]);
    let header = names
        .chain(keys.iter().map(|key| key.1.to_string()))
        .collect();
    (!rows.is_empty()).then_some(Table {
        title,
        header,
        rows,
    })
}

/// The label and style of each of a setting's values. A jitter or a protocol has its own style,
/// unless an earlier one of its kind has taken that.
fn looks(name: &str, points: &Selection<'_>) -> Vec<(String, usize)> {
    let own = |value: &str| {
        let settings = &points.at(name, value).points()[0].settings;
        match (name, settings.jitter(), settings.flags()) {
            ("jitter", Some(jitter), _) => {
                (styles::jitter_name(jitter), Some(styles::of_jitter(jitter)))
            }
            ("protocol", _, Some(flags)) => {
                let (name, style) = styles::of_protocol(flags.protocol);
                (name.to_owned(), Some(style))
            }
            ("" | "mode", ..) => (value.to_owned(), None),
            _ => (scenario::with_value(name, value), None),
        }
    };
    let (labels, wanted): (Vec<_>, Vec<_>) = points.values(name).into_iter().map(own).unzip();
    let mut spare = (0..).filter(|&style| !wanted.contains(&Some(style)));
    let styles = wanted.iter().enumerate().map(|(index, style)| {
        let own = style.filter(|_| !wanted[..index].contains(style));
        own.or_else(|| spare.next()).unwrap_or_default()
    });
    labels.into_iter().zip(styles).collect()
}

/// A figure for each measure. The first numeric setting is the axis, the compared one has the
/// curves, and each combination of the others has a panel.
fn figures(
    points: &Selection<'_>,
    varied: &[String],
    compared: &str,
    measures: &[(Measure, &str)],
) -> Option<Vec<Figure>> {
    let mut rest: Vec<_> = varied.iter().map(String::as_str).collect();
    rest.sort_by_key(|&name| {
        (
            plot::numeric(&points.values(name)).is_none(),
            name == compared,
        )
    });
    let axis = (!rest.is_empty()).then(|| rest.remove(0))?;
    let is_numeric = plot::numeric(&points.values(axis)).is_some();
    // Long names fit a legend better than an axis, so a lone setting of words has both.
    let legend = match rest.iter().position(|&name| name == compared) {
        Some(index) => Some(rest.remove(index)),
        None => rest.pop().or((!is_numeric).then_some(axis)),
    };
    let mut facets = vec![(Vec::new(), points.clone())];
    for name in rest {
        for (title, runs) in std::mem::take(&mut facets) {
            for value in runs.values(name) {
                let title = [&title[..], &[scenario::with_value(name, value)]].concat();
                facets.push((title, runs.at(name, value)));
            }
        }
    }
    // No point has a setting without a name, so this gives one curve with no label.
    let legend = legend.unwrap_or_default();
    let labels = points.values(legend);
    if facets.len() > MOST_PANELS || labels.len() > MOST_CURVES {
        return None;
    }
    let (looks, x_label) = (looks(legend, points), scenario::plain_name(axis));
    let figure = |&(key, y_label): &(Measure, &str)| {
        let panels = facets.iter().map(|(title, runs)| {
            let curves = (labels.iter().zip(&looks))
                .map(|(value, (label, style))| Curve::new(label, *style, runs.at(legend, value)));
            plot::panel(&title.join(", "), (axis, &x_label), (key, y_label), curves)
        });
        Figure::new(key.name(), &capitalised(key.noun()), panels).pruned()
    };
    Some(measures.iter().filter_map(figure).collect())
}

#[test]
fn a_jitter_keeps_its_style_and_shares_it_with_no_other_curve() {
    let style = |values: &[&str]| {
        let file = format!("kind = 'flood'\nvary.jitter = {values:?}");
        let points = crate::campaign::Campaign::parse("c.toml", &file)
            .unwrap()
            .points();
        let looks = looks("jitter", &Selection::of(&points));
        Vec::from_iter(looks.into_iter().map(|look| look.1))
    };
    let [uniform, window] = style(&["uniform:1s", "window:1s..2s"])[..] else {
        panic!("two values have two looks");
    };
    let found = style(&["window:1s..2s", "uniform:1s", "uniform:2s"]);
    assert_eq!(found[..2], [window, uniform]);
    assert!(!found[..2].contains(&found[2]));
}
