//! A user's own nodes and links, from a CSV file or from a simulation of Cooja.

mod account;
mod columns;
mod cooja;
mod degrees;
mod ends;
mod formats;
mod links;
mod positions;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use cooja::{is_cooja, read_cooja};
pub(crate) use degrees::Degrees;
pub(crate) use formats::foreign_format;
pub(crate) use positions::{is_table, read_movement};

use crate::graph::Config;
use crate::graph::topology::{Graph, Node, check_nodes};
use crate::text;
use anyhow::{Context, bail, ensure};
use std::collections::HashMap;
use std::path::Path;
use unicode_normalization::UnicodeNormalization;

const LIMIT_MIB: u64 = 128;

/// A graph, and what the file calls its nodes.
#[derive(Debug)]
pub(crate) struct NamedGraph {
    pub(crate) graph: Graph,
    pub(crate) names: Vec<String>,
    /// The range within which its positions were linked.
    pub(crate) range: Option<f64>,
    /// Whether the names were only inferred, so that a row's number names its node too.
    takes_row_numbers: bool,
    /// What was understood but may surprise.
    pub(crate) warnings: Vec<String>,
}

impl NamedGraph {
    pub(crate) fn find(&self, name: &str) -> Option<Node> {
        let named = self.names.iter().position(|known| known == name);
        let is_row = |&row: &usize| self.takes_row_numbers && row < self.names.len();
        let node = named.or_else(|| name.parse().ok().filter(is_row))?;
        Some(node as Node)
    }
}

/// Where a file puts its nodes.
#[derive(Debug, Default)]
pub(crate) struct Places {
    pub(crate) names: Vec<String>,
    /// In the file's order. Without times, there is one for each node.
    pub(crate) sightings: Vec<Sighting>,
    /// The radio's range in metres, if the file has one.
    pub(crate) range: Option<f64>,
    takes_row_numbers: bool,
    pub(crate) warnings: Vec<String>,
}

/// One position of one node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sighting {
    /// An index into the names.
    pub(crate) node: Node,
    pub(crate) line: u64,
    pub(crate) seconds: f64,
    pub(crate) position: [f64; 3],
}

impl Places {
    fn link(self, range: f64) -> anyhow::Result<NamedGraph> {
        ensure!(self.names.len() >= 2, "a flood needs two nodes; add rows");
        let positions = self.sightings.iter().map(|sighting| sighting.position);
        Ok(NamedGraph {
            graph: Graph::unit_disk(positions.collect(), range)?,
            names: self.names,
            range: Some(range),
            takes_row_numbers: self.takes_row_numbers,
            warnings: self.warnings,
        })
    }
}

/// Reads nodes, and links those within `range`, or else the file's own range or the default.
pub(crate) fn read_positions(path: &Path, range: Option<f64>) -> anyhow::Result<NamedGraph> {
    read(path, |text| parse_positions(text, range))
}

/// Reads the columns from, to and any cost or quality, which prices the links if `with_costs`.
pub(crate) fn read_links(path: &Path, with_costs: bool) -> anyhow::Result<NamedGraph> {
    read(path, |text| parse_links(text, with_costs))
}

fn parse_positions(text: &str, range: Option<f64>) -> anyhow::Result<NamedGraph> {
    let default = Config::default().range;
    if !is_cooja(text) {
        check_is_table(text, "node,x,y")?;
        return positions::parse(text, range.unwrap_or(default));
    }
    let mut places = read_cooja(text)?;
    let (range, whose) = match (range, places.range) {
        (Some(range), _) => (range, "--range"),
        (_, Some(range)) => (range, "the file's range"),
        _ => (default, "the default --range"),
    };
    places.warnings.push(format!(
        "the motes are linked within {whose} of {range} m; Cooja's other settings are not applied"
    ));
    places.link(range)
}

fn parse_links(text: &str, with_costs: bool) -> anyhow::Result<NamedGraph> {
    ensure!(
        !is_cooja(text),
        "this is a simulation of Cooja; give it with --positions"
    );
    check_is_table(text, "from,to,cost")?;
    links::parse(text, with_costs)
}

fn check_is_table(text: &str, header: &str) -> anyhow::Result<()> {
    if let Some(format) = formats::other_than_table(text) {
        bail!("this is {format}, which flood does not read; write a CSV table headed {header}");
    }
    Ok(())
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

/// Reads arbitrary bytes as positions and as links. What is accepted must name each of its nodes.
#[cfg(any(test, feature = "fuzzing"))]
#[cfg_attr(not(feature = "fuzzing"), expect(unreachable_pub))]
pub fn check_any_bytes(bytes: &[u8]) {
    let Ok(text) = text::unpack(bytes.to_vec(), 1).and_then(text::decode) else {
        return;
    };
    let (priced, plain) = (parse_links(&text, true), parse_links(&text, false));
    if let (Ok(priced), Ok(plain)) = (&priced, &plain) {
        assert_eq!(priced.graph.link_count(), plain.graph.link_count());
    }
    for file in [parse_positions(&text, None), priced, plain]
        .iter()
        .flatten()
    {
        assert_eq!(file.names.len(), file.graph.node_count() as usize);
    }
}

#[derive(Default)]
struct Names {
    /// By [`likeness`].
    numbers: HashMap<String, Node>,
    in_order: Vec<String>,
}

impl Names {
    fn has(&self, name: &str) -> bool {
        self.numbers.contains_key(&likeness(name))
    }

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
