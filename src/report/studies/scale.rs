//! How much of a study to run, and its campaign file at that scale.

use crate::scenario::file::{Entry, Source, entries};
use anyhow::Context;
use toml::de::DeTable;

/// What each study's file has in place of its own values, at the smaller scales.
pub(super) const SCALES: &str = include_str!("../../../studies/scales.toml");

/// How much of a study to run.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(crate) enum Scale {
    /// Minutes: enough to see the figures take shape.
    Quick,
    /// Hours: shorter runs than the papers', but enough of them to judge by.
    Standard,
    /// Days: the papers' own durations.
    Full,
}

impl Scale {
    pub(super) fn name(self) -> &'static str {
        ["quick", "standard", "full"][self as usize]
    }

    /// A study's `file` with the values that `scales` has for it. Its comments stay.
    pub(super) fn apply(self, scales: &str, study: &str, file: &str) -> anyhow::Result<String> {
        let changes = Source::new("scales.toml".into(), scales.to_owned());
        let original = Source::new(format!("{study}.toml").into(), file.to_owned());
        let (table, top) = (changes.parse()?, original.parse()?);
        let (own, leaves) = (format!("{study}.{}.", self.name()), leaves(&top));
        let mut edits = Vec::new();
        for Entry { key, value } in entries(&table) {
            if let Some(key) = key.strip_prefix(&own) {
                let leaf = leaves
                    .iter()
                    .find(|leaf| leaf.key == key)
                    .with_context(|| {
                        let place = changes.place(value.span().start);
                        format!("{place}: {study}.toml has no {key}")
                    })?;
                edits.push((leaf.value.span(), &scales[value.span()]));
            }
        }
        edits.sort_by_key(|(span, _)| span.start);
        let mut text = file.to_owned();
        for (span, value) in edits.into_iter().rev() {
            text.replace_range(span, value);
        }
        Ok(text.replace("full scale", &format!("{} scale", self.name())))
    }
}

/// A campaign file's values. Those of a grid have keys that begin with `grid.NAME.`.
fn leaves<'a>(top: &'a DeTable<'a>) -> Vec<Entry<'a>> {
    let grids = top.get("grid").and_then(|list| list.get_ref().as_array());
    let of_grid = |grid: &'a DeTable<'a>| {
        let name = grid.get("name")?.get_ref().as_str()?;
        Some(entries(grid).into_iter().map(move |leaf| Entry {
            key: format!("grid.{name}.{}", leaf.key),
            ..leaf
        }))
    };
    let grids =
        (grids.into_iter().flatten()).filter_map(|grid| of_grid(grid.get_ref().as_table()?));
    entries(top).into_iter().chain(grids.flatten()).collect()
}
