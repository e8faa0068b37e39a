//! A user's own graph, from a CSV file of positions or of links.

mod columns;
mod links;
mod positions;
mod table;
#[cfg(test)]
mod tests;

use crate::graph::topology::{Graph, Node, check_nodes};
use crate::text;
use anyhow::{Context, ensure};
use std::collections::HashMap;
use std::path::Path;
use unicode_normalization::UnicodeNormalization;

const LIMIT_MIB: u64 = 128;

/// A graph, and what the file calls its nodes.
#[derive(Debug)]
pub(crate) struct NamedGraph {
    pub(crate) graph: Graph,
    pub(crate) names: Vec<String>,
    /// What was understood but may surprise.
    pub(crate) warnings: Vec<String>,
}

/// Reads the columns x, y and perhaps z and node, and links the nodes within `range`.
pub(crate) fn read_positions(path: &Path, range: f64) -> anyhow::Result<NamedGraph> {
    read(path, |text| positions::parse(text, range))
}

/// Reads the columns from, to and, if `with_costs`, any cost or quality.
pub(crate) fn read_links(path: &Path, with_costs: bool) -> anyhow::Result<NamedGraph> {
    read(path, |text| links::parse(text, with_costs))
}

fn read(
    path: &Path,
    parse: impl Fn(&str) -> anyhow::Result<NamedGraph>,
) -> anyhow::Result<NamedGraph> {
    let name = path.display();
    let mut file = parse(&text::read(path, LIMIT_MIB)?).with_context(|| name.to_string())?;
    for warning in &mut file.warnings {
        *warning = format!("{name}: {warning}");
    }
    Ok(file)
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
    let seen = name.nfkc().filter(|&c| !text::is_invisible(c));
    let name = seen.collect::<String>().to_lowercase();
    let name = name.trim_end_matches('.');
    let whole = name.strip_suffix(".0").unwrap_or(name).parse::<u64>();
    whole.map_or_else(|_| name.to_owned(), |number| number.to_string())
}
