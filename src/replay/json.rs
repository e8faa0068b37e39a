//! JSON that is safe inside a page's `<script>`.

use crate::time::Time;
use std::fmt::{self, Display, Write};

pub(super) fn micros(time: Time) -> u64 {
    time.as_nanos() / 1000
}

/// A string. It has no `<`, so nothing in it can end the script or open a comment.
pub(super) struct Text<'a>(pub(super) &'a str);

impl Display for Text<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_char('"')?;
        for letter in self.0.chars() {
            match letter {
                '"' | '\\' | '<' | ..' ' => write!(out, "\\u{:04x}", u32::from(letter))?,
                _ => out.write_char(letter)?,
            }
        }
        out.write_char('"')
    }
}

/// An array that grows as text, so its size in the page is known.
#[derive(Debug, Default)]
pub(super) struct Rows(String);

impl Rows {
    pub(super) fn push(&mut self, row: impl Display) {
        let comma = if self.0.is_empty() { "" } else { "," };
        write!(self.0, "{comma}{row}").expect("a String takes any text");
    }

    pub(super) fn bytes(&self) -> usize {
        self.0.len()
    }
}

impl Display for Rows {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "[{}]", self.0)
    }
}

pub(super) fn list(items: impl IntoIterator<Item: Display>) -> String {
    let mut rows = Rows::default();
    items.into_iter().for_each(|item| rows.push(item));
    rows.to_string()
}

pub(super) fn optional(value: Option<impl Display>) -> String {
    value.map_or("null".to_owned(), |value| value.to_string())
}

pub(super) fn object<const N: usize>(fields: [(&str, String); N]) -> String {
    let fields = fields.map(|(name, value)| format!("\"{name}\":{value}"));
    format!("{{{}}}", fields.join(","))
}
