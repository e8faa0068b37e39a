//! A user's own graph, from a CSV file of positions or of links.

mod table;

use crate::graph::topology::{Graph, MAX_COORDINATE, Node, check_links, check_nodes};
use crate::metric::LinkCost;
use crate::settings::check_range;
use anyhow::{Context, bail, ensure};
use std::collections::HashMap;
use std::path::Path;
use table::{Column, Table};
use unicode_normalization::UnicodeNormalization;

const LIMIT_MIB: u64 = 128;

const NAME: Column = &["node", "id", "name"];
const X: Column = &["x"];
const Y: Column = &["y"];
const Z: Column = &["z"];
const FROM: Column = &["from", "source", "src", "node1"];
const TO: Column = &["to", "target", "destination", "dst", "node2"];
const COST: Column = &["cost", "weight", "etx"];
const QUALITY: Column = &["quality"];

/// A graph, and what the file calls its nodes.
#[derive(Debug)]
pub(crate) struct NamedGraph {
    pub(crate) graph: Graph,
    pub(crate) names: Vec<String>,
    /// What was understood but may surprise.
    #[allow(dead_code)]
    pub(crate) warnings: Vec<String>,
}

/// Reads the columns x, y and perhaps z and node, and links the nodes within `range`.
pub(crate) fn read_positions(path: &Path, range: f64) -> anyhow::Result<NamedGraph> {
    let text = crate::text::read(path, LIMIT_MIB)?;
    parse_positions(&text, range).with_context(|| path.display().to_string())
}

/// Reads the columns from, to and, if `with_costs`, any cost or quality.
pub(crate) fn read_links(path: &Path, with_costs: bool) -> anyhow::Result<NamedGraph> {
    let text = crate::text::read(path, LIMIT_MIB)?;
    parse_links(&text, with_costs).with_context(|| path.display().to_string())
}

#[derive(Default)]
struct Names {
    /// By [`likeness`].
    numbers: HashMap<String, Node>,
    in_order: Vec<String>,
}

impl Names {
    fn number(&mut self, name: &str) -> anyhow::Result<Node> {
        let likeness = likeness(name);
        if let Some(&node) = self.numbers.get(&likeness) {
            let known = &self.in_order[node as usize];
            ensure!(
                known == name || known.nfc().eq(name.nfc()),
                "'{name}' looks like node '{known}'; spell one node one way, and two nodes further apart"
            );
            return Ok(node);
        }
        let node = self.in_order.len() as Node;
        check_nodes(self.in_order.len() + 1)?;
        self.numbers.insert(likeness, node);
        self.in_order.push(name.to_owned());
        Ok(node)
    }
}

/// What two spellings of one name have in common. A slip would otherwise split a node in two.
fn likeness(name: &str) -> String {
    let name = name.nfkc().collect::<String>().to_lowercase();
    let name = name.trim_end_matches('.');
    let whole = name.strip_suffix(".0").unwrap_or(name).parse::<u64>();
    whole.map_or_else(|_| name.to_owned(), |number| number.to_string())
}

fn parse_positions(text: &str, range: f64) -> anyhow::Result<NamedGraph> {
    let table = Table::new(text, [X, Y], None)?;
    let (label, axes) = (
        table.find(NAME)?,
        [table.find(X)?, table.find(Y)?, table.find(Z)?],
    );
    let (mut names, mut positions) = (Names::default(), Vec::new());
    table.each_row(|row| {
        let name = match label {
            Some(place) => table.text(row, place)?,
            None => &positions.len().to_string(),
        };
        ensure!(
            !name.eq_ignore_ascii_case("total"),
            "'{name}' looks like a spreadsheet's sum; remove the row, or rename the node"
        );
        let is_new = names.number(name)? as usize == positions.len();
        ensure!(is_new, "node '{name}' already has a position; keep one");
        let mut position = [0.0; 3];
        for (coordinate, axis) in position.iter_mut().zip(axes) {
            *coordinate = axis.map_or(Ok(0.0), |place| table.number(row, place))?;
            check_range(coordinate, &(-MAX_COORDINATE..=MAX_COORDINATE))?;
        }
        positions.push(position);
        Ok(())
    })?;
    ensure!(positions.len() >= 2, "a flood needs two nodes; add rows");
    Ok(NamedGraph {
        graph: Graph::unit_disk(positions, range)?,
        names: names.in_order,
        warnings: Vec::new(),
    })
}

fn parse_links(text: &str, with_costs: bool) -> anyhow::Result<NamedGraph> {
    let table = Table::new(text, [FROM, TO], Some(COST))?;
    let ends: Vec<_> = [table.find(FROM)?, table.find(TO)?]
        .into_iter()
        .flatten()
        .collect();
    let (costs, qualities) = match with_costs {
        true => (table.find(COST)?, table.find(QUALITY)?),
        false => (None, None),
    };
    let has_costs = costs.or(qualities).is_some();
    ensure!(
        costs.and(qualities).is_none(),
        "it has both costs and qualities; keep one column"
    );
    let mut others = (table.header().iter().enumerate())
        .filter(|(place, name)| !ends.contains(place) && !name.is_empty());
    if let Some((_, name)) = others.next().filter(|_| with_costs && !has_costs) {
        bail!("column '{name}' is unknown; call it cost or quality, or ignore it with --metric");
    }

    let (mut names, mut links, mut seen) = (Names::default(), Vec::new(), HashMap::new());
    table.each_row(|row| {
        let (from, to) = (table.text(row, ends[0])?, table.text(row, ends[1])?);
        let (a, b) = (names.number(from)?, names.number(to)?);
        ensure!(a != b, "node '{from}' is linked to itself; remove the row");
        let cost = match (costs, qualities) {
            (Some(place), _) => LinkCost::new(table.number(row, place)?)?,
            (_, Some(place)) => LinkCost::from_quality(table.number(row, place)?)?,
            _ => LinkCost::ONE,
        };
        let (known, line) = *seen.entry((a.min(b), a.max(b))).or_insert((cost, row.line));
        ensure!(
            known == cost,
            "line {line} gives '{from}' and '{to}' another cost; a link has one cost both ways"
        );
        if line == row.line {
            links.push((a, b, cost));
        }
        Ok(check_links(links.len())?)
    })?;
    ensure!(!links.is_empty(), "it lists no links; add rows");
    let graph = Graph::from_links(names.in_order.len() as u32, &links)?;
    Ok(NamedGraph {
        graph: if has_costs {
            graph
        } else {
            graph.without_costs()
        },
        names: names.in_order,
        warnings: Vec::new(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn links_read_the_same_in_every_dialect() {
        for text in [
            "from,to,cost\n1,2,2.5\n2,3,4\n",
            "1,2,2.5\n2,3,4",
            "# exported\n1  2 2.5\n2 3 4\n",
            "My links\n\nSource;Target;Weight;\n1;2;2,5;\n;;\n2;3;4;\n",
            "cost\tfrom\tto\tnote\n2.5\t1\t2\n4\t2\t3\tweak\n4\t3\t2\n",
            "# from, to, quality\n\"1\", \"2\", 0.4\n2, 3, 0.25\n",
            "from,to,cost\n1,2,2.5\nfrom,to,cost\n2,3,4\n",
        ] {
            let NamedGraph { graph, names, .. } = parse_links(text, true).unwrap();
            assert_eq!(names, ["1", "2", "3"], "{text}");
            assert_eq!(graph.link_count(), 2, "{text}");
            assert_eq!(graph.best_route(0, 2), Some((6.5, vec![0, 1, 2])), "{text}");
        }
    }

    #[test]
    fn positions_read_the_same_in_every_dialect() {
        for text in [
            "x,y\n0,-1.5\n200,0\n",
            "0,-1.5\n200,0\n",
            "0;-1,5\n200;0\n",
            ",Y (m),X (m),z\n0,\u{2212}1.5,0,0\n1,0,2e2,0\n",
        ] {
            let NamedGraph { graph, names, .. } = parse_positions(text, 250.0).unwrap();
            let expected = [[0.0, -1.5, 0.0], [200.0, 0.0, 0.0]];
            assert_eq!(graph.positions().unwrap(), expected, "{text}");
            assert_eq!(names, ["0", "1"]);
        }
    }

    #[test]
    fn refusals_name_the_line_and_the_cause() {
        let links = [
            ("", "no header"),
            ("from,to\n", "no links"),
            ("from,to,cots\na,b,2", "'cots' is unknown"),
            ("from,to,cost,cost\na,b,2,3", "line 1: two columns"),
            ("from,to,cost,quality\na,b,2,1", "both costs"),
            ("from,to\n\n\na,a", "line 4: node 'a' is linked to itself"),
            ("from,to,cost\na,b", "line 2: cost is empty"),
            ("from,to,cost\na,b,0", "line 2: link cost 0"),
            ("from,to,cost\na,b,NaN", "line 2: cost 'NaN'"),
            ("from,to,cost\na,b,2,5", "line 2: 4 fields"),
            ("from,to,cost\na,b,\"1,234\"", "line 2: cost '1,234'"),
            ("from;to;cost\na;b;1,5\nb;c;1.234", "line 3: cost '1.234'"),
            ("from,to,cost\na,b,2\nb,a,3", "line 3: line 2 gives"),
            ("from,to\na,\"b\nb,c\n", "line 2: a quoted field"),
            ("from,to\ngate,b\nGate.,c", "line 3: 'Gate.' looks like"),
            ("from,to\n1,2\n02.0,3", "line 3: '02.0' looks like"),
            ("from,to\n\u{e9},e\u{301}", "linked to itself"),
            // The third row must not be taken for a header.
            ("s,a,1\ns,b,1\na,b,1\nb,d,1", "no header"),
            ("s,a\ns,b\na,b\nb,d", "no header"),
        ];
        let positions = [
            ("1,0,0\n2,5,5", "no header"),
            ("x (km),y (km)\n0,0\n1,1", "no header"),
            ("x,y\n0,0", "two nodes"),
            ("id,x,y\na,1,1\nb,2,2\nTotal,3,3", "line 4: 'Total'"),
            ("x,y\n0,0\n1e300,0", "line 3"),
            ("id,x,y\na,0,0\na,1,1", "line 3: node 'a' already"),
        ];
        let links = links.map(|(text, cause)| (parse_links(text, true), cause));
        let positions = positions.map(|(text, cause)| (parse_positions(text, 1.0), cause));
        for (result, cause) in links.into_iter().chain(positions) {
            let message = format!("{:#}", result.expect_err(cause));
            assert!(message.contains(cause), "{cause}: {message}");
        }
    }
}
