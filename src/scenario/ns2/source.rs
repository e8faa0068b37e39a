//! Where a command stands, and the warnings that point there.

use anyhow::anyhow;
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

/// A line of a file.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place<'a> {
    pub(super) path: &'a Path,
    pub(super) line: usize,
}

impl Place<'_> {
    pub(super) fn error(self, cause: impl fmt::Display) -> anyhow::Error {
        anyhow!("{self}: {cause}")
    }
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, line {}", self.path.display(), self.line)
    }
}

/// Each kind of warning once, with one place and a count.
#[derive(Debug, Default)]
pub(super) struct Warnings(BTreeMap<Cow<'static, str>, (String, usize)>);

impl Warnings {
    pub(super) fn add(&mut self, place: Place, message: impl Into<Cow<'static, str>>) {
        let first = || (place.to_string(), 0);
        self.0.entry(message.into()).or_insert_with(first).1 += 1;
    }

    pub(super) fn into_messages(self) -> Vec<String> {
        let spell = |(message, (place, count))| match count {
            1 => format!("{place}: {message}"),
            _ => format!("{place} and {} more: {message}", count - 1),
        };
        self.0.into_iter().map(spell).collect()
    }
}
