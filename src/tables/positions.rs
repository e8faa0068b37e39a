//! A table of positions, which for movement may have a column of times.

use super::account;
use super::columns::{DEGREES, LIKELY_NAME, NAME, TIME, X, Y, Z};
use super::degrees::Degrees;
use super::formats::{head, is_tcl};
use super::table::{Row, Table, any_number, unknown_columns};
use super::{NamedGraph, Names, Places, Sighting, likeness};
use crate::graph::topology::{MAX_COORDINATE, MAX_NODES};
use crate::settings::check_range;
use anyhow::{anyhow, bail, ensure};
use std::collections::HashSet;

const PROJECT: &str = "project them to metres first, as a GIS does to UTM, in columns x and y";

/// The graph of the nodes within `range` of each other.
pub(super) fn parse(text: &str, range: f64) -> anyhow::Result<NamedGraph> {
    let mut places = Places::default();
    let (bare, first) = Table::bare(text)?;
    let table = match bare.with_header([X, Y]) {
        Some(table) => table,
        None => without_header(bare, &first, &mut places.warnings)?,
    };
    let label = label(&table, &mut places)?;
    read(&table, label, None, range, usize::MAX, places)?.link(range)
}

/// Whether a file of movement is a table, and neither Tcl nor BonnMotion's rows of numbers.
pub(crate) fn is_table(text: &str) -> bool {
    let Ok((bare, first)) = Table::bare(head(text)) else {
        return false;
    };
    let is_numeric = (first.text.trim_start()).starts_with(|c: char| c.is_ascii_digit());
    let has_number = |row: Row| row.fields.iter().any(|field| any_number(field).is_some());
    let Some(table) = bare.with_header([X, Y]) else {
        return !is_numeric && !is_tcl(text) && bare.rows().any(has_number);
    };
    let [x, y, time, name] = [X, Y, TIME, LIKELY_NAME].map(|column| table.candidates(column));
    let is_named = !name.is_empty() || !table.candidates(NAME).is_empty();
    // A remark such as `# time x y` describes BonnMotion's waypoints.
    if table.header_line() < first.line && !time.is_empty() && !is_named {
        return false;
    }
    // A line that sets X_ and Y_ has those words too.
    let header = text.lines().nth(table.header_line() as usize - 1);
    let is_placed = |row: Row| {
        has_numbers(&row.fields, [x[0], y[0]]) && !is_tcl(row.text) && !header.is_some_and(is_tcl)
    };
    table.rows().next().is_some_and(is_placed)
        || !is_tcl(text) && (!is_numeric || table.header_line() >= first.line)
}

/// Reads a table as movement, of at most `max_rows` rows. It needs a header.
pub(crate) fn read_movement(text: &str, max_rows: usize) -> anyhow::Result<Places> {
    let (bare, first) = Table::bare(text)?;
    let Some(table) = bare.with_header([X, Y]) else {
        check_not_geographic(&bare)?;
        return Err(unknown_columns(
            &first,
            "x and y",
            "node,x,y or time,node,x,y",
        ));
    };
    let mut places = Places::default();
    let time = table.find(TIME)?.filter(|&time| varies(&table, time));
    let label = match time {
        Some(time) => Some(trace_label(&table, time)?),
        None => label(&table, &mut places)?,
    };
    let places = read(&table, label, time, 1.0, max_rows, places)?;
    ensure!(!places.names.is_empty(), "it lists no nodes; add rows");
    ensure!(
        time.is_none() || places.names.len() < places.sightings.len(),
        "the times differ, but no node has two rows; call the nodes' column node, or remove the \
         times"
    );
    Ok(places)
}

/// Adds the rows to `places`. Positions within `range` may be degrees.
fn read(
    table: &Table,
    label: Option<usize>,
    time: Option<usize>,
    range: f64,
    max_rows: usize,
    mut places: Places,
) -> anyhow::Result<Places> {
    let axes = axes(table)?;
    let mut names = Names::default();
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
        let node = names.number(name)?;
        ensure!(
            node as usize == count || time.is_some(),
            "node '{name}' already has a position; keep one. Only --movement takes a trace, with \
             its seconds in a column called time"
        );
        ensure!(
            places.sightings.len() < max_rows,
            "the table passes the limit of {max_rows} positions; keep fewer"
        );
        let mut position = [0.0; 3];
        for (coordinate, axis) in position.iter_mut().zip(axes) {
            *coordinate = axis.map_or(Ok(0.0), |place| table.number(row, place))?;
            check_range(coordinate, &(-MAX_COORDINATE..=MAX_COORDINATE))?;
        }
        places.sightings.push(Sighting {
            node,
            line: row.line,
            seconds: time.map_or(Ok(0.0), |place| table.number(row, place))?,
            position,
        });
        Ok(())
    })?;
    let (warnings, [x, y]) = (
        &mut places.warnings,
        [0, 1].map(|axis| axes[axis].unwrap_or(axis)),
    );
    account::check(table, |fields| has_numbers(fields, [x, y]), warnings)?;
    if !table.header()[x].says_metres() {
        check_metres(&places.sightings, range, warnings)?;
    }
    let unused = table.unused(&[axes[0], axes[1], axes[2], label, time]);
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
    places.names = names.in_order;
    Ok(places)
}

fn axes(table: &Table) -> anyhow::Result<[Option<usize>; 3]> {
    let axes = [table.find(X)?, table.find(Y)?, table.find(Z)?];
    for heading in axes.iter().flatten().map(|&place| &table.header()[place]) {
        ensure!(
            heading.unit.is_none() || heading.says_metres(),
            "line {}: column '{}' is not in metres; convert it, and drop the unit from its name",
            table.header_line(),
            heading.text
        );
    }
    Ok(axes)
}

fn has_numbers(fields: &[String], places: [usize; 2]) -> bool {
    (places.iter()).all(|&place| fields.get(place).is_some_and(|f| any_number(f).is_some()))
}

fn varies(table: &Table, place: usize) -> bool {
    let mut values = table.values(place);
    (values.next()).is_some_and(|first| values.any(|value| value != first))
}

fn check_not_geographic(table: &Table) -> anyhow::Result<()> {
    if let Some(geographic) = table.with_header([DEGREES, DEGREES]) {
        let line = geographic.header_line();
        bail!("line {line}: latitudes and longitudes are degrees, not metres; {PROJECT}");
    }
    Ok(())
}

/// Tells `node x y` from `x y z` by the first column.
fn without_header<'a>(
    mut table: Table<'a>,
    first: &Row,
    warnings: &mut Vec<String>,
) -> anyhow::Result<Table<'a>> {
    check_not_geographic(&table)?;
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
    // A node's number may well equal the count of the other rows.
    let count = first.fields[0].parse().ok().filter(|_| names[0] == "x");
    if account::numbers_columns(first) {
        warnings.push(account::doubt(first, "node", "the columns' numbers"));
    } else if count.is_some_and(|count: usize| count == table.rows().count() - 1) {
        warnings.push(account::doubt(first, "node", "a count of the nodes"));
    }
    table.call_columns(names);
    Ok(table)
}

/// The column that names the nodes of a table with one row for each.
fn label(table: &Table, places: &mut Places) -> anyhow::Result<Option<usize>> {
    // Each try reads the whole table.
    const TRIES: usize = 3;
    let axes = axes(table)?;
    if let Some(place) = table.find(NAME)? {
        return Ok(Some(place));
    }
    let likely = table.candidates(LIKELY_NAME);
    let are_distinct = |&place: &usize| {
        let mut seen = HashSet::new();
        sample(table, place).all(|name| !name.is_empty() && seen.insert(name))
    };
    if let Some(place) = likely.iter().copied().take(TRIES).find(are_distinct) {
        return Ok(Some(place));
    }
    let are_words = |&place: &usize| {
        let mut seen = HashSet::new();
        let is_word =
            |name: &str| !name.is_empty() && !name.contains('\n') && any_number(name).is_none();
        sample(table, place).all(|name| is_word(&name) && seen.insert(likeness(&name)))
    };
    let times = table.candidates(TIME);
    let others = table
        .unused(&axes)
        .into_iter()
        .filter(|p| !times.contains(p));
    let words = others.take(TRIES).find(are_words);
    if let (Some(&time), None) = (times.first(), words) {
        ensure!(
            !varies(table, time),
            "column {} makes this a trace, in which a node has many rows; keep the rows of one \
             time, or give it to simulate --movement",
            table.list(&[time])
        );
    }
    let (place, kind) = match words {
        _ if !axes.contains(&Some(0)) && Values::of(table, 0) == Values::Serials => (0, "numbers"),
        Some(place) => (place, "names"),
        None => {
            if let Some(&place) = likely.first() {
                places.warnings.push(format!(
                    "column {} repeats or lacks values, so each row is read as a node of its own",
                    table.list(&[place])
                ));
            }
            return Ok(None);
        }
    };
    places.takes_row_numbers = words == Some(place);
    // pandas and R leave the heading of their row numbers empty.
    if !table.header()[place].text.is_empty() {
        let column = table.list(&[place]);
        (places.warnings).push(format!("column {column} is read as the nodes' {kind}"));
    }
    Ok(Some(place))
}

/// The column that names the nodes of a trace. Its values repeat, so only its heading can tell.
fn trace_label(table: &Table, time: usize) -> anyhow::Result<usize> {
    let (line, heading) = (table.header_line(), &table.header()[time]);
    ensure!(
        heading.unit.is_none() || heading.says_seconds(),
        "line {line}: column '{}' is not in seconds; convert it, and call it time",
        heading.text
    );
    let mut places = table.candidates(NAME);
    let likely = table.candidates(LIKELY_NAME).into_iter();
    places.extend(likely.filter(|&place| NAME.rank(&table.header()[place]).is_none()));
    let is_usual = |place: usize| table.header()[place].key == NAME.usual();
    match places[..] {
        [one, other, ..] if is_usual(one) == is_usual(other) => {
            Err(table.ambiguity(NAME, [one, other]))
        }
        [place, ..] => Ok(place),
        [] => Err(anyhow!(
            "line {line}: the rows have times, but no column names their nodes; call one node"
        )),
    }
}

/// The values in one column, of as many rows as a graph can have.
fn sample(table: &Table, place: usize) -> impl Iterator<Item = String> {
    table.values(place).take(MAX_NODES as usize)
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
    sightings: &[Sighting],
    range: f64,
    warnings: &mut Vec<String>,
) -> anyhow::Result<()> {
    const CONFIRM: &str = "if they are metres, head the columns x_m and y_m";
    match Degrees::judge(
        sightings.iter().map(|s| [s.position[0], s.position[1]]),
        range,
    ) {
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
