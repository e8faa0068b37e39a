//! A CSV file as spreadsheets and scripts write it: any common separator, columns found by name.

use super::columns::{Column, Heading};
use crate::text::{BadLines, excerpt};
use anyhow::{Context, anyhow, bail, ensure};
use csv::{ReaderBuilder, StringRecord};
use std::cell::Cell;

/// A comma comes late, as it may also mark decimals.
const SEPARATORS: [u8; 5] = *b";\t|, ";
/// How many rows of titles and notes may stand above the header.
const MAX_PREAMBLE: usize = 20;
/// A row costs many times its length in memory.
const MAX_LINE_KIB: usize = 1024;
/// How many columns a message names.
const MAX_NAMED: usize = 12;

pub(super) struct Table<'a> {
    text: &'a str,
    separator: u8,
    header: Vec<Heading>,
    /// The line of the header, below which the data begins; 0 if the file has none.
    header_line: u64,
    /// The decimal mark, once a number has shown it.
    decimal_mark: Cell<Option<char>>,
}

impl<'a> Table<'a> {
    fn new(text: &'a str, separator: u8, header: Vec<Heading>, header_line: u64) -> Self {
        Self {
            text,
            separator,
            header,
            header_line,
            decimal_mark: Cell::new(None),
        }
    }

    /// The table as if it had no header, with columns called "column 1" and so on, and its first row.
    pub(super) fn bare(text: &'a str) -> anyhow::Result<(Self, Row<'a>)> {
        if let Some(index) = text
            .lines()
            .position(|line| line.len() > MAX_LINE_KIB << 10)
        {
            let line = index + 1;
            bail!(
                "line {line} is longer than the limit of {MAX_LINE_KIB} KiB; put each row on its own"
            );
        }
        let first_rows = SEPARATORS.into_iter().filter_map(|separator| {
            Some((
                separator,
                rows(text, separator).find(|row| !row.is_comment())?,
            ))
        });
        let best = first_rows.min_by_key(|(_, row)| (row.fields.len() < 2, !row.is_numbers()));
        let (separator, first) = best.context("it is empty; add a header and rows")?;
        let header = numbered_columns(first.fields.len());
        Ok((Self::new(text, separator, header, 0), first))
    }

    /// The table of `width` columns without names, below a `row` that is no part of it.
    pub(super) fn below(&self, row: &Row, width: usize) -> Self {
        Self::new(self.text, self.separator, numbered_columns(width), row.line)
    }

    /// The table under the first row that names both `required` columns.
    pub(super) fn with_header(&self, required: [Column; 2]) -> Option<Self> {
        SEPARATORS.into_iter().find_map(|separator| {
            let rows = rows(self.text, separator).take(MAX_PREAMBLE);
            let rows = rows.take_while(|row| !row.is_numbers());
            let mut tables = rows.filter_map(|row| Self::under(self.text, separator, &row));
            tables.find(|table| required.iter().all(|&c| !matches!(table.find(c), Ok(None))))
        })
    }

    /// The table that `row` would head.
    fn under(text: &'a str, separator: u8, row: &Row) -> Option<Self> {
        let mut table = Self::new(text, separator, row.headings(), row.line);
        // With spaces between, NumPy's `#` looks like a column, and any remark like a header.
        if separator == b' ' && row.is_comment() {
            let width = table.rows().next()?.fields.len();
            if row.fields[0] == "#" && row.fields.len() > width {
                table.header.remove(0);
            }
            return (table.header.len() == width).then_some(table);
        }
        Some(table)
    }

    /// Names the first columns of a table without a header.
    pub(super) fn call_columns(&mut self, names: &[&str]) {
        for (heading, name) in self.header.iter_mut().zip(names) {
            *heading = Heading::new(name);
        }
    }

    /// The positions of the columns that could be `column`, the likeliest first.
    pub(super) fn candidates(&self, column: Column) -> Vec<usize> {
        let places = self.header.iter().enumerate();
        let places = places.filter_map(|(place, heading)| Some((column.rank(heading)?, place)));
        let mut places: Vec<_> = places.collect();
        places.sort_unstable();
        places.into_iter().map(|(_, place)| place).collect()
    }

    /// The position of `column`, if the file has it.
    pub(super) fn find(&self, column: Column) -> anyhow::Result<Option<usize>> {
        let rank = |place: usize| column.rank(&self.header[place]);
        match self.candidates(column)[..] {
            [one, other, ..] if rank(one) == rank(other) => {
                Err(self.ambiguity(column, [one, other]))
            }
            ref places => Ok(places.first().copied()),
        }
    }

    /// The refusal of a table in which either of two `places` could be `column`.
    pub(super) fn ambiguity(&self, column: Column, places: [usize; 2]) -> anyhow::Error {
        let (line, names, usual) = (self.header_line, self.list(&places), column.usual());
        anyhow!("line {line}: two columns, {names}, could be {usual}; call only one of them that")
    }

    pub(super) fn has_spaces_between(&self) -> bool {
        self.separator == b' '
    }

    pub(super) fn header(&self) -> &[Heading] {
        &self.header
    }

    pub(super) fn header_line(&self) -> u64 {
        self.header_line
    }

    /// The columns that have a name and are not among `used`.
    pub(super) fn unused(&self, used: &[Option<usize>]) -> Vec<usize> {
        let is_unused =
            |&place: &usize| !used.contains(&Some(place)) && !self.header[place].text.is_empty();
        (0..self.header.len()).filter(is_unused).collect()
    }

    /// The names of the columns at `places`, for a message.
    pub(super) fn list(&self, places: &[usize]) -> String {
        list(places.iter().map(|&place| &self.header[place].text))
    }

    /// The rows of data.
    pub(super) fn rows(&self) -> impl Iterator<Item = Row<'a>> {
        let below = self.all_rows().filter(|row| row.line > self.header_line);
        below.filter(|row| !row.is_comment() && !self.repeats_header(row))
    }

    /// The rows of data, and the titles, headers and comments.
    pub(super) fn all_rows(&self) -> impl Iterator<Item = Row<'a>> + use<'a> {
        rows(self.text, self.separator)
    }

    /// Files joined end to end repeat their header.
    pub(super) fn repeats_header(&self, row: &Row) -> bool {
        let is_same = |(field, heading): (&String, &Heading)| {
            (field.trim_start_matches('#').trim()).eq_ignore_ascii_case(&heading.text)
        };
        row.fields.len() == self.header.len() && row.fields.iter().zip(&self.header).all(is_same)
    }

    /// The fields of one column.
    pub(super) fn values(&self, place: usize) -> impl Iterator<Item = String> {
        (self.rows()).map(move |row| row.fields.into_iter().nth(place).unwrap_or_default())
    }

    /// The fields that `line` would have if quotes meant nothing.
    pub(super) fn split(&self, line: &str) -> Vec<String> {
        tidy(line.split(char::from(self.separator)), self.separator)
    }

    /// Calls `read` on each of `rows`, and lists the errors by line.
    pub(super) fn each_row(
        &self,
        rows: impl Iterator<Item = Row<'a>>,
        mut read: impl FnMut(&Row) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let mut bad_lines = BadLines::default();
        for row in rows {
            let (line, fields, columns) = (row.line, row.fields.len(), self.header.len());
            let result = match fields <= columns {
                true => read(&row),
                false => Err(anyhow!(
                    "{fields} fields for {columns} columns; write decimals with a point, and quote \
                     names that hold the separator"
                )),
            };
            bad_lines.note(result.with_context(|| format!("line {line}")))?;
        }
        bad_lines.check()
    }

    pub(super) fn text<'r>(&self, row: &'r Row, place: usize) -> anyhow::Result<&'r str> {
        let field = row.fields.get(place).filter(|field| !field.is_empty());
        let field =
            field.with_context(|| format!("{} is empty; fill it in", self.header[place].text))?;
        ensure!(
            !field.contains('\n'),
            "a quoted field runs past the line's end; close the quote"
        );
        Ok(field)
    }

    /// A semicolon as the separator is the sign of a locale with a decimal comma. Anywhere else a
    /// comma may just as well group thousands.
    pub(super) fn number(&self, row: &Row, place: usize) -> anyhow::Result<f64> {
        let (field, name) = (self.text(row, place)?, &self.header[place].text);
        let number = any_number(field).filter(|_| self.separator == b';' || !field.contains(','));
        let number = number
            .filter(|number| number.is_finite())
            .with_context(|| {
                format!(
                    "{name} {} is not a number; write it as in 1234.5",
                    excerpt(field)
                )
            })?;
        if let Some(mark) = field.chars().find(|c| ['.', ','].contains(c)) {
            ensure!(
                self.decimal_mark
                    .replace(Some(mark))
                    .is_none_or(|seen| seen == mark),
                "{name} '{field}' has another decimal mark than the numbers before it; use one"
            );
        }
        Ok(number)
    }
}

/// A row that is not blank, with its fields trimmed and the empty ones at its end removed.
pub(super) struct Row<'a> {
    pub(super) line: u64,
    /// As the file has it. A quoted field may carry it over several lines.
    pub(super) text: &'a str,
    pub(super) fields: Vec<String>,
}

impl Row<'_> {
    pub(super) fn is_comment(&self) -> bool {
        self.fields[0].starts_with('#')
    }

    fn is_numbers(&self) -> bool {
        !self.is_comment() && self.fields.iter().all(|field| any_number(field).is_some())
    }

    fn headings(&self) -> Vec<Heading> {
        self.fields
            .iter()
            .map(|field| Heading::new(field))
            .collect()
    }
}

fn numbered_columns(count: usize) -> Vec<Heading> {
    let heading = |place| Heading::new(&format!("column {place}"));
    (1..=count).map(heading).collect()
}

fn rows(text: &str, separator: u8) -> impl Iterator<Item = Row<'_>> {
    let mut reader = ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    let mut record = StringRecord::new();
    let all = std::iter::from_fn(move || {
        // Valid text in memory, read with no rule on the number of fields, has no errors to report.
        reader.read_record(&mut record).ok().filter(|&read| read)?;
        // The record's position lies before any empty lines that the reader skipped.
        let start = record.position()?;
        let passed = text.get(start.byte() as usize..reader.position().byte() as usize)?;
        let own = passed.trim_start_matches('\n');
        Some(Row {
            line: start.line() + (passed.len() - own.len()) as u64,
            text: own.trim_end(),
            fields: tidy(record.iter(), separator),
        })
    });
    all.filter(|row| !row.fields.is_empty())
}

fn tidy<'f>(fields: impl Iterator<Item = &'f str>, separator: u8) -> Vec<String> {
    // A quote after a space is not the reader's to remove.
    let fields = fields.map(|field| field.trim().trim_matches('"').trim());
    let fields = fields.filter(|field| separator != b' ' || !field.is_empty());
    let mut fields: Vec<_> = fields.map(str::to_owned).collect();
    while fields.pop_if(|field| field.is_empty()).is_some() {}
    fields
}

/// The number in `field`, with either decimal mark and either minus sign.
pub(super) fn any_number(field: &str) -> Option<f64> {
    (field.replace(',', ".").replace('\u{2212}', "-").parse()).ok()
}

/// The refusal of a table whose `first` row is neither a known header nor plainly data.
pub(super) fn unknown_columns(first: &Row, needed: &str, example: &str) -> anyhow::Error {
    anyhow!(
        "no header has the columns {needed}, and line {} has {}; if that is the header, rename \
         its columns, and if not, put a line such as {example} above the first row",
        first.line,
        list(first.fields.iter())
    )
}

fn list<'n>(names: impl ExactSizeIterator<Item = &'n String>) -> String {
    let more = if names.len() > MAX_NAMED {
        " and more"
    } else {
        ""
    };
    let names: Vec<_> = names.take(MAX_NAMED).map(|name| excerpt(name)).collect();
    names.join(", ") + more
}
