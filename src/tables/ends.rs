//! Which columns of a table hold the two ends of its links.

use super::account;
use super::columns::{COST, Column, FROM, Heading, QUALITY, TO, VAGUE_END};
use super::table::{Row, Table, any_number, unknown_columns};
use crate::text::excerpt;
use anyhow::{Context, ensure};
use std::collections::HashSet;

/// Words that make a row a header, even if a node has the name of one of its columns.
const USUAL_HEADINGS: [&str; 7] = ["from", "to", "src", "dst", "node1", "target", "destination"];
/// How many rows are searched for a sign of what a row or a column is.
pub(super) const SAMPLE: usize = 100_000;
/// TOSSIM's files have rows `gain FROM TO DECIBELS`, and rows `noise NODE FLOOR VARIANCE`.
const TOSSIM_ROWS: [&str; 2] = ["gain", "noise"];

/// A table whose rows are links.
pub(super) struct LinkTable<'a> {
    pub(super) table: Table<'a>,
    /// The columns from and to.
    pub(super) ends: [usize; 2],
    is_tossim: bool,
}

impl<'a> LinkTable<'a> {
    pub(super) fn new(text: &'a str, warnings: &mut Vec<String>) -> anyhow::Result<Self> {
        let (table, is_tossim) = table(text, warnings)?;
        let ends = [end(&table, FROM)?, end(&table, TO)?];
        check_not_counters(&table, ends, warnings)?;
        Ok(Self {
            table,
            ends,
            is_tossim,
        })
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = Row<'a>> {
        (self.table.rows()).filter(|row| !self.is_tossim || row.fields[0] != TOSSIM_ROWS[1])
    }
}

/// Whether two names could head the ends.
pub(super) fn are_headings(names: [&str; 2]) -> bool {
    let headings = names.map(Heading::new);
    [FROM, TO].map(|end| headings.iter().any(|h| end.rank(h).is_some())) == [true; 2]
}

/// Finds the header or does without, and says whether the file is TOSSIM's.
fn table<'a>(text: &'a str, warnings: &mut Vec<String>) -> anyhow::Result<(Table<'a>, bool)> {
    let (mut bare, mut first) = Table::bare(text)?;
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
    if counts_the_rest(&bare, &first) {
        let second = bare.rows().nth(1);
        match second.filter(|row| row.fields.len() != first.fields.len()) {
            Some(second) => {
                let (line, text) = (first.line, excerpt(first.text));
                warnings.push(format!(
                    "skipped as a count of the nodes and links: line {line} ({text})"
                ));
                bare = bare.below(&first, second.fields.len());
                first = second;
            }
            None => warnings.push(account::doubt(&first, "link", "a count of nodes and links")),
        }
    } else if account::numbers_columns(&first)
        && !names_recur(&bare, &first)
        && bare.rows().nth(1).is_some()
    {
        warnings.push(account::doubt(&first, "link", "the columns' numbers"));
    }
    let fields = &first.fields[..];
    let is_number = |place: usize| fields.get(place).is_some_and(|f| any_number(f).is_some());
    if TOSSIM_ROWS.contains(&&*fields[0]) && fields.len() == 4 && (1..4).all(is_number) {
        bare.call_columns(&["", "from", "to", "gain"]);
        warnings.push(
            "each gain row is read as a link both ways, however weak, and noise rows are skipped"
                .to_owned(),
        );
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

/// Whether `first` is `NODES LINKS` or `NODES NODES LINKS` for the rows below it.
fn counts_the_rest(table: &Table, first: &Row) -> bool {
    let numbers: Result<Vec<usize>, _> = first.fields.iter().map(|field| field.parse()).collect();
    let (nodes, links) = match numbers.as_deref() {
        Ok(&[nodes, links]) => (nodes, links),
        Ok(&[nodes, again, links]) if nodes == again => (nodes, links),
        _ => return false,
    };
    let (mut names, mut rows) = (HashSet::new(), 0);
    for row in table.rows().skip(1) {
        if rows < SAMPLE {
            names.extend(row.fields.into_iter().take(2));
        }
        rows += 1;
        if names.len() > nodes || rows > links.saturating_mul(2) {
            return false;
        }
    }
    // Some files list each link both ways.
    rows > 0 && (rows == links || rows == links.saturating_mul(2))
}

/// The column of one end. Where several could be, the names and their order must agree on it.
fn end(table: &Table, column: Column) -> anyhow::Result<usize> {
    let best = (table.find(column)?).context("every table of links has both ends")?;
    let heading = |place: usize| &table.header()[place];
    let is_vague = |place: usize| VAGUE_END.rank(heading(place)).is_some();
    let is_affixed = |place: usize| column.rank(heading(place)).map(|rank| rank.0);
    let places = table.candidates(column);
    let rival = match places.iter().find(|&&place| !is_vague(place)) {
        _ if heading(best).key == column.usual() => None,
        Some(&sure) if is_vague(best) && sure < best => return Ok(sure),
        Some(sure) if is_vague(best) => Some(sure),
        Some(_) => (places.iter())
            .find(|&&p| p < best && !is_vague(p) && is_affixed(p) == is_affixed(best)),
        None => places.iter().find(|&&place| place < best),
    };
    match rival {
        Some(&rival) => Err(table.ambiguity(column, [rival.min(best), rival.max(best)])),
        None => Ok(best),
    }
}

/// Columns such as `tx` and `rx` may count packets, between nodes whose columns we do not know.
fn check_not_counters(
    table: &Table,
    ends: [usize; 2],
    warnings: &mut Vec<String>,
) -> anyhow::Result<()> {
    let is_vague = |&end: &usize| VAGUE_END.rank(&table.header()[end]).is_some();
    let others = table.unused(&ends.map(Some));
    let Some(&others) = others.first_chunk().filter(|_| ends.iter().all(is_vague)) else {
        return Ok(());
    };
    let share_names = |[one, other]: [usize; 2]| {
        let names: HashSet<_> = table.values(one).take(SAMPLE).collect();
        (table.values(other).take(SAMPLE)).any(|name| names.contains(&name))
    };
    let names = table.list(&ends);
    ensure!(
        others[1] > ends[0] || share_names(ends) || !share_names(others),
        "the nodes could be in the columns {names} or in {}; call two of them from and to",
        table.list(&others)
    );
    warnings.push(format!("columns {names} are read as from and to"));
    Ok(())
}
