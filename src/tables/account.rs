//! Accounts for the rows that are not read as data: each is named, or the file is refused.

use super::table::{Row, Table};
use crate::text::excerpt;
use anyhow::ensure;

/// How many lines a warning numbers. Every title fits.
const MAX_NUMBERED: usize = 20;

/// The lines that one warning is about.
#[derive(Default)]
pub(super) struct Lines {
    numbers: Vec<String>,
    count: usize,
}

impl Lines {
    /// The first line is quoted too, if its `text` is at hand.
    pub(super) fn add(&mut self, line: u64, text: Option<&str>) {
        self.count += 1;
        match (self.count, text) {
            (1, Some(text)) => self.numbers.push(format!("{line} ({})", excerpt(text))),
            (..=MAX_NUMBERED, _) => self.numbers.push(line.to_string()),
            _ => {}
        }
    }

    /// Says `what` became of the lines, if there are any.
    pub(super) fn warn(&self, what: &str, warnings: &mut Vec<String>) {
        let list = self.numbers.join(", ");
        warnings.extend(match self.count {
            0 => None,
            1 => Some(format!("{what}: line {list}")),
            2..=MAX_NUMBERED => Some(format!("{what}: lines {list}")),
            all => Some(format!("{what}: lines {list} and more, {all} in all")),
        });
    }
}

/// Looks at all that [`Table::rows`] leaves out. `is_data` tells whether fields would make a row.
pub(super) fn check(
    table: &Table,
    is_data: impl Fn(&[String]) -> bool,
    warnings: &mut Vec<String>,
) -> anyhow::Result<()> {
    let [mut titles, mut comments, mut headers, mut quoted] = <[Lines; 4]>::default();
    let header = table.header_line();
    for row in table.all_rows() {
        let (line, text) = (row.line, Some(row.text));
        for (number, below) in (line..).zip(row.text.lines()).skip(1) {
            ensure!(
                !is_data(&table.split(below)) && (number > line + 1 || has_paired_quotes(&row)),
                "line {line}: a quote is left open, and takes in the rows below; close or remove it"
            );
            quoted.add(number, Some(below));
        }
        if line == header || row.text.starts_with("sep=") && line < header {
            continue;
        }
        if line > header && table.repeats_header(&row) {
            headers.add(line, text);
        } else if row.is_comment() {
            // A name such as `#4` is no remark.
            let is_name = row.fields[0][1..].starts_with(char::is_alphanumeric);
            // Its last fields may be empty.
            let has_columns = (2..=table.header().len()).contains(&row.fields.len());
            if is_name && (has_columns || is_data(&row.fields)) {
                comments.add(line, text);
            }
        } else if line < header {
            ensure!(
                !is_data(&row.fields),
                "line {line} looks like a row of data, and line {header} like the header; put the \
                 header first, or begin a title with #"
            );
            titles.add(line, text);
        }
    }
    titles.warn("skipped as a title", warnings);
    comments.warn("skipped as a comment", warnings);
    headers.warn("skipped as a repeat of the header", warnings);
    quoted.warn("read as part of a quoted field above", warnings);
    Ok(())
}

fn has_paired_quotes(row: &Row) -> bool {
    row.text.matches('"').count().is_multiple_of(2)
}

/// Whether `row` is 0, 1, 2 and so on, which pandas writes above columns that have no names.
pub(super) fn numbers_columns(row: &Row) -> bool {
    (row.fields.iter().enumerate()).all(|(place, field)| *field == place.to_string())
}

/// The warning about a `first` row that is read as a `thing`, but may be `other`.
pub(super) fn doubt(first: &Row, thing: &str, other: &str) -> String {
    format!(
        "line {} ({}) is read as a {thing}, but may be {other}; if so, remove it, and if not, put \
         a header above it",
        first.line,
        excerpt(first.text)
    )
}
