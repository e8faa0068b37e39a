//! A table of positions.

use super::columns::{DEGREES, LIKELY_NAME, NAME, X, Y, Z};
use super::table::{Row, Table, any_number, unknown_columns};
use super::{NamedGraph, Names};
use crate::graph::topology::{Graph, MAX_COORDINATE, MAX_NODES};
use crate::scenario::degrees::Degrees;
use crate::settings::check_range;
use anyhow::{bail, ensure};
use std::collections::HashSet;

const PROJECT: &str = "project them to metres first, as a GIS does to UTM, in columns x and y";

pub(super) fn parse(text: &str, range: f64) -> anyhow::Result<NamedGraph> {
    let mut warnings = Vec::new();
    let (bare, first) = Table::bare(text)?;
    let table = match bare.with_header([X, Y]) {
        Some(table) => table,
        None => without_header(bare, &first, &mut warnings)?,
    };
    let axes = [table.find(X)?, table.find(Y)?, table.find(Z)?];
    for heading in axes.iter().flatten().map(|&place| &table.header()[place]) {
        ensure!(
            heading.unit.is_none() || heading.says_metres(),
            "line {}: column '{}' is not in metres; convert it, and drop the unit from its name",
            table.header_line(),
            heading.text
        );
    }
    let label = label(&table, &axes, &mut warnings)?;
    let (mut names, mut positions) = (Names::default(), Vec::new());
    table.each_row(table.rows(), |row| {
        let count = names.in_order.len();
        let name = match label {
            Some(place) => table.text(row, place)?,
            None => &count.to_string(),
        };
        ensure!(
            !name.eq_ignore_ascii_case("total"),
            "'{name}' looks like a spreadsheet's sum; remove the row, or rename the node"
        );
        let is_new = names.number(name)? as usize == count;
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
    if !axes[0].is_some_and(|x| table.header()[x].says_metres()) {
        check_metres(&positions, range, &mut warnings)?;
    }
    let unused = table.unused(&[axes[0], axes[1], axes[2], label]);
    if !unused.is_empty() {
        let numbers = match label {
            Some(_) => "",
            None => {
                "; no column is called node, so the nodes count from 0 in the order of the rows"
            }
        };
        warnings.push(format!(
            "columns that are not used: {}{numbers}",
            table.list(&unused)
        ));
    }
    Ok(NamedGraph {
        graph: Graph::unit_disk(positions, range)?,
        names: names.in_order,
        warnings,
    })
}

/// Tells `node x y` from `x y z` by the first column.
fn without_header<'a>(
    mut table: Table<'a>,
    first: &Row,
    warnings: &mut Vec<String>,
) -> anyhow::Result<Table<'a>> {
    if let Some(geographic) = table.with_header([DEGREES, DEGREES]) {
        let line = geographic.header_line();
        bail!("line {line}: latitudes and longitudes are degrees, not metres; {PROJECT}");
    }
    let is_data = first.fields[1..]
        .iter()
        .all(|field| any_number(field).is_some());
    let names: &[_] = match (first.fields.len(), Values::of(&table, 0)) {
        (2, values) if is_data && values != Values::Names => &["x", "y"],
        (3, Values::Names | Values::Serials) if is_data => &["node", "x", "y"],
        (4, Values::Names | Values::Serials) if is_data => &["node", "x", "y", "z"],
        (3, Values::Measures) if is_data => &["x", "y", "z"],
        _ => return Err(unknown_columns(first, "x and y", "node,x,y or x,y,z")),
    };
    if names.len() > 2 {
        let names = names.join(", ");
        warnings.push(format!(
            "it has no header, so its columns are read as {names}"
        ));
    }
    table.call_columns(names);
    Ok(table)
}

/// The column that names the nodes.
fn label(
    table: &Table,
    axes: &[Option<usize>],
    warnings: &mut Vec<String>,
) -> anyhow::Result<Option<usize>> {
    if let Some(place) = table.find(NAME)? {
        return Ok(Some(place));
    }
    let headings = table.header().iter().enumerate();
    let mut likely: Vec<_> = headings
        .filter_map(|(place, heading)| Some((LIKELY_NAME.rank(heading)?, place)))
        .collect();
    likely.sort_unstable();
    // Each try reads the whole table.
    let mut likely = likely.into_iter().map(|(_, place)| place).take(3);
    let are_distinct = |&place: &usize| {
        let mut seen = HashSet::new();
        sample(table, place).all(|name| !name.is_empty() && seen.insert(name))
    };
    let likely = likely.find(are_distinct);
    if likely.is_some() || axes.contains(&Some(0)) || Values::of(table, 0) != Values::Serials {
        return Ok(likely);
    }
    // pandas and R leave the heading of their row numbers empty.
    if !table.header()[0].text.is_empty() {
        warnings.push(format!(
            "column {} is read as the nodes' numbers",
            table.list(&[0])
        ));
    }
    Ok(Some(0))
}

/// The values in one column, of as many rows as a graph can have.
fn sample(table: &Table, place: usize) -> impl Iterator<Item = String> {
    let rows = table.rows().take(MAX_NODES as usize);
    rows.map(move |row| row.fields.into_iter().nth(place).unwrap_or_default())
}

/// What a column's values look like.
#[derive(Clone, Copy, PartialEq)]
enum Values {
    Names,
    /// Whole numbers that differ, and leave few gaps.
    Serials,
    /// Numbers that cannot be a node's.
    Measures,
    Unclear,
}

impl Values {
    fn of(table: &Table, place: usize) -> Self {
        let mut numbers = Vec::new();
        for (index, value) in sample(table, place).enumerate() {
            match any_number(&value) {
                Some(number) => numbers.push(number),
                None if index == 0 => return Self::Names,
                // That row is refused later, by its line.
                None => {}
            }
        }
        let count = numbers.len();
        numbers.sort_by(f64::total_cmp);
        numbers.dedup();
        let span = numbers
            .last()
            .zip(numbers.first())
            .map_or(0.0, |(most, least)| most - least);
        let are_whole = numbers.iter().all(|&n| n >= 0.0 && n.fract() == 0.0);
        match (are_whole, numbers.len() == count, span < 2.0 * count as f64) {
            (true, true, true) => Self::Serials,
            (false, ..) | (true, false, false) => Self::Measures,
            _ => Self::Unclear,
        }
    }
}

/// Degrees would put every node in range of every other. A small `range` shows that they are meant.
fn check_metres(
    positions: &[[f64; 3]],
    range: f64,
    warnings: &mut Vec<String>,
) -> anyhow::Result<()> {
    const CONFIRM: &str = "if they are metres, head the columns x_m and y_m";
    match Degrees::judge(positions.iter().map(|&[x, y, _]| [x, y]), range) {
        Degrees::Likely => {
            bail!("the positions look like latitudes and longitudes; {PROJECT}; {CONFIRM}")
        }
        Degrees::Perhaps => warnings.push(format!(
            "the positions are taken for metres, but could be latitudes and longitudes; {CONFIRM}"
        )),
        Degrees::No => {}
    }
    Ok(())
}
