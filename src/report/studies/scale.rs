//! How much of a study to run and on which radio, and its campaign file for that.

use crate::report::terms::radio_name;
use crate::scenario::file::{Entry, Source, entries};
use crate::scenario::values::Radio;
use anyhow::Context;
use toml_edit::{DocumentMut, Item, Value};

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
        if [Radio::Wifi, Radio::Wavelan]
            .iter()
            .any(|radio| file.contains(&format!("radio = \"{}\"", radio.name())))
        {
            extent += &format!(" on {}", radio_name(self.radio));
        }
        let mut document: DocumentMut = file.replace("full scale", &extent).parse()?;
        for layer in self.layers() {
            let own = format!("{study}.{layer}.");
            for Entry { key, value } in entries(&table) {
                let place = changes.place(value.span().start);
                let lacks = |key| format!("{place}: {study}.toml has no {key}");
                match key.strip_prefix(&own) {
                    None => {}
                    Some("without") => {
                        let keys = value.get_ref().as_array().into_iter().flatten();
                        for key in keys.filter_map(|key| key.get_ref().as_str()) {
                            *find(&mut document, key).with_context(|| lacks(key))? = Item::None;
                        }
                    }
                    Some(key) => {
                        let old = find(&mut document, key).and_then(Item::as_value_mut);
                        let old = old.with_context(|| lacks(key))?;
                        let mut new: Value = scales[value.span()].parse()?;
                        new.decor_mut().clone_from(old.decor());
                        *old = new;
                    }
                }
            }
        }
        Ok(document.to_string())
    }
}

/// What a campaign file has under a dotted key, in which a grid goes by its name.
fn find<'a>(document: &'a mut DocumentMut, key: &str) -> Option<&'a mut Item> {
    let step = |item: &'a mut Item, name| match item.as_array_of_tables() {
        Some(grids) => {
            let name_of = |index: usize| item.get(index)?.get("name")?.as_str();
            item.get_mut((0..grids.len()).find(|&index| name_of(index) == Some(name))?)
        }
        None => item.as_table_like_mut()?.get_mut(name),
    };
    key.split('.').try_fold(document.as_item_mut(), step)
}
