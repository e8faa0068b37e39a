//! A table of links.

use super::columns::{COST, FROM, QUALITY, TO};
use super::table::{Row, Table, any_number, unknown_columns};
use super::{NamedGraph, Names};
use crate::graph::topology::{Graph, check_links};
use crate::metric::LinkCost;
use anyhow::{anyhow, bail, ensure};
use std::collections::HashMap;

const WITHOUT_COSTS: &str = "give --metric hops to count hops";
/// Words that make a row a header, even if a node has the name of one of its columns.
const USUAL_HEADINGS: [&str; 7] = ["from", "to", "src", "dst", "node1", "target", "destination"];
/// How many rows are searched for a sign that the first is a link too.
const SAMPLE: usize = 100_000;
/// TOSSIM's files have rows `gain FROM TO DECIBELS`, and rows `noise NODE FLOOR VARIANCE`.
const TOSSIM_ROWS: [&str; 2] = ["gain", "noise"];

pub(super) fn parse(text: &str, with_costs: bool) -> anyhow::Result<NamedGraph> {
    let mut warnings = Vec::new();
    let (table, is_tossim) = table(text, &mut warnings)?;
    let rows = || (table.rows()).filter(|row| !is_tossim || row.fields[0] != TOSSIM_ROWS[1]);
    let (Some(from), Some(to)) = (table.find(FROM)?, table.find(TO)?) else {
        unreachable!("every table of links has both ends");
    };
    let (costs, qualities) = match with_costs {
        true => (table.find(COST)?, table.find(QUALITY)?),
        false => (None, None),
    };
    ensure!(
        (costs.and(qualities)).is_none_or(|place| table.header()[place].key != QUALITY.usual()),
        "it has both costs and qualities; keep one column"
    );
    let has_costs = costs.or(qualities).is_some();
    let unused = table.unused(&[Some(from), Some(to), costs.or(qualities)]);
    if let Some(row) = rows().next().filter(|_| with_costs && !has_costs) {
        check_no_costs_hide(&table, &unused, &row)?;
    }
    if !unused.is_empty() {
        warnings.push(format!(
            "columns that are not used: {}",
            table.list(&unused)
        ));
    }

    let (mut names, mut links, mut seen) = (Names::default(), Vec::new(), HashMap::new());
    table.each_row(rows(), |row| {
        let (from, to) = (table.text(row, from)?, table.text(row, to)?);
        let (a, b) = (names.number(from)?, names.number(to)?);
        ensure!(a != b, "node '{from}' is linked to itself; remove the row");
        let cost = match (costs, qualities) {
            (Some(place), _) => LinkCost::new(table.number(row, place)?),
            (_, Some(place)) => LinkCost::from_quality(table.number(row, place)?),
            _ => Ok(LinkCost::ONE),
        };
        let cost = cost.map_err(|cause| anyhow!("{cause}, or {WITHOUT_COSTS}"))?;
        let (known, line) = *seen.entry((a.min(b), a.max(b))).or_insert((cost, row.line));
        ensure!(
            known == cost,
            "line {line} gives '{from}' and '{to}' another cost; give a link one cost both ways, \
             or {WITHOUT_COSTS}"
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
        warnings,
    })
}

/// Finds the header or does without, and says whether the file is TOSSIM's.
fn table<'a>(text: &'a str, warnings: &mut Vec<String>) -> anyhow::Result<(Table<'a>, bool)> {
    let (mut bare, first) = Table::bare(text)?;
    let fields = &first.fields[..];
    let is_number = |place: usize| fields.get(place).is_some_and(|f| any_number(f).is_some());
    if let Some(table) = bare.with_header([FROM, TO]) {
        // A header such as `i,j` or `sender,receiver` may be just a link.
        let is_usual = table.header().iter().any(|heading| {
            USUAL_HEADINGS.contains(&&*heading.key)
                || COST.rank(heading).or(QUALITY.rank(heading)).is_some()
        });
        if is_usual || table.header_line() < first.line || !names_recur(&bare, &first) {
            return Ok((table, false));
        }
        ensure!(
            table.header_line() == first.line || table.header().iter().all(|h| h.key.len() < 2),
            "line {} looks like a link, and line {} like the header; make from,to the first line",
            first.line,
            table.header_line()
        );
    }
    if TOSSIM_ROWS.contains(&&*fields[0]) && fields.len() == 4 && (1..4).all(is_number) {
        bare.call_columns(&["", "from", "to", "gain"]);
        warnings.push("each gain row is read as a link both ways, however weak".to_owned());
        return Ok((bare, true));
    }
    let has_numbers = is_number(0) && is_number(1);
    // As in `e 1 2`, a word that never changes is more likely a tag than a node.
    let is_tagged = !is_number(0)
        && is_number(1)
        && is_number(2)
        && (bare.rows().take(SAMPLE)).all(|row| row.fields[0] == fields[0]);
    let is_data = has_numbers || is_number(2) || names_recur(&bare, &first);
    if !is_data || is_tagged || !(2..=4).contains(&fields.len()) {
        return Err(unknown_columns(&first, "from and to", "from,to,cost"));
    }
    let names = &["from", "to", "cost"][..2 + usize::from(fields.len() == 3 && is_number(2))];
    if !has_numbers {
        let names = names.join(", ");
        warnings.push(format!(
            "it has no header, so its columns are read as {names}"
        ));
    }
    bare.call_columns(names);
    Ok((bare, false))
}

/// Whether a later row names one of the two nodes that `first` would link.
fn names_recur(table: &Table, first: &Row) -> bool {
    let Some(ends) = first.fields.get(..2) else {
        return false;
    };
    let others = table.rows().take(SAMPLE);
    let mut others = others.filter(|row| row.fields != first.fields);
    others.any(|row| row.fields.iter().take(2).any(|name| ends.contains(name)))
}

/// Refuses a column of numbers that may be the costs under a name that we do not know.
fn check_no_costs_hide(table: &Table, unused: &[usize], row: &Row) -> anyhow::Result<()> {
    for &place in unused {
        let heading = &table.header()[place];
        let Some(field) = row.fields.get(place).filter(|_| heading.key != "id") else {
            continue;
        };
        let (name, number) = (table.list(&[place]), any_number(field));
        if number.is_some_and(|number| number < 0.0) {
            bail!("column {name} is unknown, and can be no cost; {WITHOUT_COSTS}");
        }
        if number.is_some()
            || field.starts_with(|c: char| c.is_ascii_digit())
            || field.contains("weight")
        {
            let rename = match table.header_line() {
                0 => "add a header that calls it cost or quality",
                _ => "call it cost or quality",
            };
            bail!("column {name} is unknown; {rename}, or {WITHOUT_COSTS}");
        }
    }
    Ok(())
}
