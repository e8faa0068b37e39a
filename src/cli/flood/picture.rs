//! One flood as an SVG: the route found beside the best one, and who sent more than once.

use crate::graph::discovery::Record;
use crate::graph::experiment::Experiment;
use crate::graph::{Graph, Node};
use crate::report::{escape, fit};
use anyhow::Context;
use std::collections::VecDeque;

// As wide as a panel of a report, so that its text can be read in a paper's column.
const FIELD: f64 = 340.0;
const MARGIN: f64 = 40.0;
const WIDTH: f64 = FIELD + 2.0 * MARGIN;
const LINE: f64 = 20.0;
const LEGEND_ROWS: f64 = 3.0;
/// Beyond this, links would only make a grey field and a huge file.
const MAX_DRAWN_LINKS: usize = 20_000;
const MAX_LABELLED_NODES: u32 = 40;

// Okabe and Ito's colours, which stay apart for colour-blind readers.
const STYLE: &str = "text{font:13px sans-serif;fill:#222}path{fill:none;stroke-linecap:round;\
stroke-linejoin:round}.link{stroke:#ddd;stroke-width:.6}.best{stroke:#56b4e9;stroke-width:8;opacity:.7}\
.found{stroke:#000;stroke-width:2}.once{fill:#888}.silent{fill:#fff;stroke:#888}\
.repeat{fill:#d55e00}.end{fill:none;stroke:#000;stroke-width:2}\
.count{font:bold 10px sans-serif;fill:#fff;text-anchor:middle}\
.name{text-anchor:middle;stroke:#fff;stroke-width:4;paint-order:stroke}";

/// Draws the experiment's first flood under the lines of `heading`. Nodes beyond `names` go by
/// their numbers.
pub(super) fn draw(
    experiment: &Experiment<'_>,
    heading: &[String],
    names: &[String],
) -> anyhow::Result<String> {
    let (graph, record) = (experiment.first_flood()?)
        .context("no graph has a connected pair, so there is no flood to draw; raise --range")?;
    let picture = Picture {
        graph: &graph,
        points: in_field(&layout(&graph, record.source)),
        record: &record,
        names,
    };
    Ok(picture.svg(heading))
}

struct Picture<'a> {
    graph: &'a Graph,
    points: Vec<[f64; 2]>,
    record: &'a Record,
    names: &'a [String],
}

impl Picture<'_> {
    fn svg(&self, heading: &[String]) -> String {
        let best = self.best_route();
        let lowest = self.points.iter().fold(0.0, |low, point| point[1].max(low));
        let top = LINE * heading.len() as f64;
        let height = top + lowest + MARGIN + LINE * (LEGEND_ROWS + 0.5);
        let mut parts = vec![
            format!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height:.0}" viewBox="0 0 {WIDTH} {height:.0}">"#
            ),
            format!("<title>{}</title>", escape(&heading.join("; "))),
            format!(r#"<style>{STYLE}</style><rect width="100%" height="100%" fill="white"/>"#),
        ];
        parts.extend((1..).zip(heading).map(|(row, line)| {
            let weight = if row == 1 { "bold" } else { "normal" };
            format!(
                r#"<text class="name" x="50%" y="{}" style="font-weight:{weight}">{}</text>"#,
                LINE * f64::from(row),
                escape(&fit(line, WIDTH as i32))
            )
        }));
        parts.extend([
            format!(r#"<g transform="translate(0 {top})">"#),
            self.legend(&best, lowest + MARGIN + LINE / 2.0),
            self.links(),
            self.path("best", [&best[..]]),
            self.path("found", [&self.record.route[..]]),
        ]);
        parts.extend((0..self.graph.node_count()).map(|node| self.node(node)));
        parts.push("</g></svg>\n".to_owned());
        parts.join("\n")
    }

    /// Of several best routes, the one that was found: another would make it look like a miss.
    fn best_route(&self) -> Vec<Node> {
        let (record, graph) = (self.record, self.graph);
        match graph.best_route(record.source, record.destination) {
            Some((least, route)) if least != self.cost(&record.route) => route,
            _ => record.route.clone(),
        }
    }

    fn cost(&self, route: &[Node]) -> f64 {
        let links = route.windows(2).filter_map(|h| self.graph.cost(h[0], h[1]));
        links.map(|link| link.get()).sum()
    }

    fn legend(&self, best: &[Node], top: f64) -> String {
        let describe = |route: &[Node]| {
            let cost = (self.cost(route) * 1e3).round() / 1e3;
            match route.len() {
                0 => "none".to_owned(),
                2 => format!("1 hop, cost {cost}"),
                nodes => format!("{} hops, cost {cost}", nodes - 1),
            }
        };
        let routes = [("found", &self.record.route[..]), ("best", best)];
        let routes = (0..).zip(routes).map(|(row, (class, route))| {
            let (y, text) = (top + LINE * f64::from(row), describe(route));
            format!(
                r#"<path class="{class}" d="M188 {y:.1}h10"/><text x="207" y="{:.1}">{class} route: {text}</text>"#,
                y + 4.0
            )
        });
        // The longest is last, where no route stands beside it.
        let kinds = [
            (0, "sent no request"),
            (1, "sent one"),
            (2, "sent more than once"),
        ];
        let kinds = (0..).zip(kinds).map(|(row, (sent, text))| {
            let (y, class) = (top + LINE * f64::from(row), class_of(sent));
            let nodes = (self.record.requests.iter()).filter(|&&n| class_of(n) == class);
            format!(
                r#"<circle class="{class}" cx="8" cy="{y:.1}" r="4"/><text x="17" y="{:.1}">{text}: {}</text>"#,
                y + 4.0,
                nodes.count()
            )
        });
        routes.chain(kinds).collect()
    }

    fn links(&self) -> String {
        if self.graph.link_count() > MAX_DRAWN_LINKS {
            return String::new();
        }
        let links = (0..self.graph.node_count()).flat_map(|node| {
            let ends = self.graph.neighbors(node).iter().map(move |l| [node, l.0]);
            ends.filter(|[near, far]| near < far)
        });
        self.path("link", links)
    }

    fn path(&self, class: &str, lines: impl IntoIterator<Item = impl AsRef<[Node]>>) -> String {
        let mut outline = String::new();
        for line in lines {
            for (index, &node) in line.as_ref().iter().enumerate() {
                let [x, y] = self.points[node as usize];
                outline += &format!("{}{x:.1} {y:.1}", if index == 0 { 'M' } else { 'L' });
            }
        }
        format!(r#"<path class="{class}" d="{outline}"/>"#)
    }

    fn node(&self, node: Node) -> String {
        let ([x, y], sent) = (
            self.points[node as usize],
            self.record.requests[node as usize],
        );
        let name = (self.names.get(node as usize)).map_or(node.to_string(), |name| escape(name));
        let size = (62.0 / f64::from(self.graph.node_count()).sqrt()).clamp(0.5, 8.0);
        let (class, radius) = (class_of(sent), if sent > 1 { size } else { size / 2.0 });
        let text = |class: &str, y: f64, text: &str| {
            format!(r#"<text class="{class}" x="{x:.1}" y="{y:.1}">{text}</text>"#)
        };
        let place = format!(r#"cx="{x:.1}" cy="{y:.1}""#);
        let mut svg = format!(
            r#"<circle class="{class}" {place} r="{radius:.1}"><title>{name} sent {sent}</title></circle>"#
        );
        if sent > 1 && size >= 6.0 {
            svg += &text("count", y + 3.5, &sent.to_string());
        }
        let ends = [
            (self.record.source, "source"),
            (self.record.destination, "destination"),
        ];
        if let Some((_, role)) = ends.into_iter().find(|end| end.0 == node) {
            svg += &format!(r#"<circle class="end" {place} r="10"/>"#);
            svg += &text("name", y + 25.0, role);
        }
        if self.graph.node_count() <= MAX_LABELLED_NODES {
            svg += &text("name", y - 14.0, &name);
        }
        svg
    }
}

fn class_of(sent: u32) -> &'static str {
    match sent {
        0 => "silent",
        1 => "once",
        _ => "repeat",
    }
}

/// The nodes' own positions, or else one column for each number of hops from `source`.
fn layout(graph: &Graph, source: Node) -> Vec<[f64; 2]> {
    if let Some(positions) = graph.positions() {
        return positions.iter().map(|&[x, y, _]| [x, y]).collect();
    }
    let mut columns: Vec<Vec<Node>> = Vec::new();
    let mut seen = vec![false; graph.node_count() as usize];
    let mut open = VecDeque::from([(source, 0)]);
    while let Some((node, hops)) = open.pop_front() {
        if !std::mem::replace(&mut seen[node as usize], true) {
            columns.resize_with(hops + 1, Vec::new);
            columns[hops].push(node);
            open.extend(graph.neighbors(node).iter().map(|link| (link.0, hops + 1)));
        }
    }
    columns.push(Vec::from_iter(
        (0..graph.node_count()).filter(|&n| !seen[n as usize]),
    ));
    let mut points = vec![[0.0; 2]; seen.len()];
    for (hops, column) in columns.iter().enumerate() {
        for (row, &node) in column.iter().enumerate() {
            let y = 0.5 - (row as f64 + 0.5) / column.len() as f64;
            // Bowing a column keeps the links within it from hiding each other.
            points[node as usize] = [(hops as f64 - y * y) / columns.len() as f64, 0.8 * y];
        }
    }
    points
}

/// Scales `points` into the field, keeping their proportions, with y upwards.
fn in_field(points: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let [(left, right), (bottom, top)] = [0, 1].map(|axis| {
        let values = points.iter().map(|point| point[axis]);
        values.fold((f64::MAX, f64::MIN), |(min, max), v| {
            (min.min(v), max.max(v))
        })
    });
    let scale = FIELD / (right - left).max(top - bottom).max(1e-9);
    let place = |[x, y]: [f64; 2]| [MARGIN + (x - left) * scale, MARGIN + (top - y) * scale];
    points.iter().copied().map(place).collect()
}
