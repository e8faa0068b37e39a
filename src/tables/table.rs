//! A CSV file as spreadsheets and scripts write it: any common separator, columns found by name.

use anyhow::{Context, bail, ensure};
use csv::{ReaderBuilder, StringRecord};
use std::cell::Cell;

const SEPARATORS: [u8; 5] = *b",;\t| ";
/// How many rows of titles and notes may stand above the header.
const MAX_PREAMBLE: usize = 20;
/// A row costs many times its length in memory.
const MAX_LINE_KIB: usize = 1024;

/// The names that a column may have, the usual one first.
pub(super) type Column = &'static [&'static str];

pub(super) struct Table<'a> {
    text: &'a str,
    separator: u8,
    header: Vec<String>,
    /// The line of the header; 0 if the file has none.
    header_line: u64,
    /// The decimal mark, once a number has shown it.
    decimal_mark: Cell<Option<char>>,
}

impl<'a> Table<'a> {
    /// Finds the header, which names the `required` columns. A file that starts with numbers needs
    /// none, if they are the required columns and at most `next`.
    pub(super) fn new(
        text: &'a str,
        required: [Column; 2],
        next: Option<Column>,
    ) -> anyhow::Result<Self> {
        if let Some(index) = text
            .lines()
            .position(|line| line.len() > MAX_LINE_KIB << 10)
        {
            let line = index + 1;
            bail!(
                "line {line} is longer than the limit of {MAX_LINE_KIB} KiB; put each row on its own"
            );
        }
        let table = |separator, header, header_line| Self {
            text,
            separator,
            header,
            header_line,
            decimal_mark: Cell::new(None),
        };
        let usual = required.into_iter().chain(next).map(|column| column[0]);
        let usual: Vec<_> = usual.map(str::to_owned).collect();
        let is_number = |field: &String| field.replace(',', ".").parse::<f64>().is_ok();
        for separator in SEPARATORS {
            let rows = rows(text, separator).take(MAX_PREAMBLE);
            for row in rows.take_while(|row| row.is_comment() || !row.fields.iter().all(is_number))
            {
                let header = row.fields.iter().map(|field| column_name(field)).collect();
                let table = table(separator, header, row.line);
                if required.iter().all(|c| !matches!(table.find(c), Ok(None))) {
                    return Ok(table);
                }
            }
        }
        for separator in SEPARATORS {
            let first = rows(text, separator).find(|row| !row.is_comment());
            let fields = first.map(|row| row.fields).unwrap_or_default();
            if (2..=usual.len()).contains(&fields.len()) && fields.iter().all(is_number) {
                return Ok(table(separator, usual[..fields.len()].to_vec(), 0));
            }
        }
        let usual = usual.join(",");
        bail!("no header names the columns; begin the file with a line such as {usual}")
    }

    /// The position of `column`, if the file has it.
    pub(super) fn find(&self, column: Column) -> anyhow::Result<Option<usize>> {
        // The usual name wins, so that `node,name,x,y` is clear.
        for name in column {
            let mut places = (0..self.header.len()).filter(|&index| self.header[index] == *name);
            if let Some(place) = places.next() {
                let line = self.header_line;
                ensure!(
                    places.next().is_none(),
                    "line {line}: two columns are called {name}; rename one"
                );
                return Ok(Some(place));
            }
        }
        Ok(None)
    }

    pub(super) fn header(&self) -> &[String] {
        &self.header
    }

    /// Calls `read` on each row of data. An error gets the line's number.
    pub(super) fn each_row(
        &self,
        mut read: impl FnMut(&Row) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let data = rows(self.text, self.separator).filter(|row| row.line > self.header_line);
        // Files joined end to end repeat their header.
        let repeats_header = |row: &Row| {
            let names = row.fields.iter().map(|field| column_name(field));
            names.eq(self.header.iter().map(String::as_str))
        };
        for row in data.filter(|row| !row.is_comment() && !repeats_header(row)) {
            let (line, fields, columns) = (row.line, row.fields.len(), self.header.len());
            ensure!(
                fields <= columns,
                "line {line}: {fields} fields for {columns} columns; write decimals with a point, \
                 and quote names that hold the separator"
            );
            read(&row).with_context(|| format!("line {line}"))?;
        }
        Ok(())
    }

    pub(super) fn text<'r>(&self, row: &'r Row, place: usize) -> anyhow::Result<&'r str> {
        let field = row.fields.get(place).filter(|field| !field.is_empty());
        let field =
            field.with_context(|| format!("{} is empty; fill it in", self.header[place]))?;
        ensure!(
            !field.contains('\n'),
            "a quoted field runs past the line's end; close the quote"
        );
        Ok(field)
    }

    /// A semicolon as the separator is the sign of a locale with a decimal comma. Anywhere else a
    /// comma may just as well group thousands.
    pub(super) fn number(&self, row: &Row, place: usize) -> anyhow::Result<f64> {
        let (field, name) = (self.text(row, place)?, &self.header[place]);
        let plain = match self.separator {
            b';' => field.replace(',', "."),
            _ => field.to_owned(),
        };
        let number = plain.replace('\u{2212}', "-").parse().ok();
        let number = number.filter(|number: &f64| number.is_finite());
        let number = number
            .with_context(|| format!("{name} '{field}' is not a number; write it as in 1234.5"))?;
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
pub(super) struct Row {
    pub(super) line: u64,
    fields: Vec<String>,
}

impl Row {
    fn is_comment(&self) -> bool {
        self.fields[0].starts_with('#')
    }
}

fn rows(text: &str, separator: u8) -> impl Iterator<Item = Row> {
    let mut builder = ReaderBuilder::new();
    builder
        .has_headers(false)
        .flexible(true)
        .delimiter(separator);
    // Valid text in memory, read with no rule on the number of fields, has no errors to report.
    let records = builder
        .from_reader(text.as_bytes())
        .into_records()
        .flatten();
    records.filter_map(move |record: StringRecord| {
        // A quote after a space is not the reader's to remove.
        let fields = record
            .iter()
            .map(|field| field.trim().trim_matches('"').trim());
        let fields = fields.filter(|field| separator != b' ' || !field.is_empty());
        let mut fields: Vec<_> = fields.map(str::to_owned).collect();
        fields.truncate(fields.iter().rposition(|field| !field.is_empty())? + 1);
        // The reader's position lies before any empty lines that it skipped.
        let position = record.position()?;
        let skipped = text.as_bytes()[position.byte() as usize..].iter();
        let line = position.line() + skipped.take_while(|&&byte| byte == b'\n').count() as u64;
        Some(Row { line, fields })
    })
}

/// A header's field in lower case, without NumPy's leading `#` or a unit of metres.
fn column_name(field: &str) -> String {
    let name = field.trim_start_matches('#').to_lowercase();
    let units = ["(m)", "[m]", "_m"];
    let bare = units.iter().find_map(|unit| name.strip_suffix(unit));
    bare.unwrap_or(&name).trim().to_owned()
}
