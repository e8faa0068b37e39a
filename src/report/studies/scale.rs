//! How much of a study to run and on which radio, and its campaign file for that.

use crate::report::terms::radio_name;
use crate::scenario::file::{Entry, Source, entries};
use crate::scenario::values::Radio;
use anyhow::Context;
use std::ops::Range;
use toml::de::DeTable;

/// What each study's file has in place of its own values, at the smaller scales and on WaveLAN.
pub(super) const SCALES: &str = include_str!("../../../studies/scales.toml");

/// How much of a study to run.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(crate) enum Scale {
    /// Minutes: enough to see the figures take shape.
    Quick,
    /// Shorter runs than the papers', but enough of them to judge by.
    Standard,
    /// The papers' own durations: hours on wavelan, and days on wifi.
    Full,
}

impl Scale {
    pub(in crate::report) fn name(self) -> &'static str {
        ["quick", "standard", "full"][self as usize]
    }
}

/// One way to run the studies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Setup {
    pub(crate) scale: Scale,
    pub(crate) radio: Radio,
}

impl Setup {
    /// The names of its tables among a study's changes, in the order in which they apply.
    pub(super) fn layers(self) -> [String; 3] {
        let (scale, radio) = (self.scale.name(), self.radio.name());
        [scale.into(), radio.into(), format!("{scale}-{radio}")]
    }

    /// A study's `file` with the changes that `scales` has for it. Its comments stay.
    pub(super) fn apply(self, scales: &str, study: &str, file: &str) -> anyhow::Result<String> {
        let changes = Source::new("scales.toml".into(), scales.to_owned());
        let table = changes.parse()?;
        let mut extent = format!("{} scale", self.scale.name());
        if file.contains("radio = \"wifi\"") {
            extent += &format!(" on {}", radio_name(self.radio));
        }
        let mut text = file.replace("full scale", &extent);
        for layer in self.layers() {
            let original = Source::new(format!("{study}.toml").into(), text.clone());
            let (top, own) = (original.parse()?, format!("{study}.{layer}."));
            let (leaves, mut edits) = (leaves(&top), Vec::new());
            for Entry { key, value } in entries(&table) {
                let find = |key: &str| {
                    let leaf = leaves.iter().find(|leaf| leaf.key == key);
                    leaf.map(|leaf| leaf.value.span()).with_context(|| {
                        let place = changes.place(value.span().start);
                        format!("{place}: {study}.toml has no {key}")
                    })
                };
                match key.strip_prefix(&own) {
                    None => {}
                    Some("without") => {
                        let keys = value.get_ref().as_array().into_iter().flatten();
                        for key in keys.filter_map(|key| key.get_ref().as_str()) {
                            let span = match find(&format!("{key}.name")) {
                                Ok(name) => paragraph(&text, name.start),
                                Err(_) => commented_line(&text, find(key)?.start),
                            };
                            edits.push((span, ""));
                        }
                    }
                    Some(key) => edits.push((find(key)?, &scales[value.span()])),
                }
            }
            edits.sort_by_key(|(span, _)| span.start);
            for (span, value) in edits.into_iter().rev() {
                text.replace_range(span, value);
            }
        }
        Ok(text)
    }
}

/// The lines around `offset` up to the next empty ones, with the empty one before them.
fn paragraph(text: &str, offset: usize) -> Range<usize> {
    let start = text[..offset].rfind("\n\n").map_or(0, |at| at + 1);
    let end = text[offset..].find("\n\n");
    start..end.map_or(text.len(), |length| offset + length + 1)
}

/// The line at `offset`, with the comments just above it.
fn commented_line(text: &str, offset: usize) -> Range<usize> {
    let start = text[..offset].rfind('\n').map_or(0, |at| at + 1);
    let above = text[..start].split_inclusive('\n').rev();
    let comments: usize = (above.take_while(|line| line.starts_with('#')).map(str::len)).sum();
    let end = text[offset..].find('\n');
    start - comments..end.map_or(text.len(), |length| offset + length + 1)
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
