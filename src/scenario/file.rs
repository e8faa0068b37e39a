//! Scenario files: TOML whose keys are the flags' names.

use super::settings::{FILES, Scenario, identity};
use crate::text;
use anyhow::{Context, anyhow, bail};
use std::path::{Path, PathBuf};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

const LIMIT_MIB: u64 = 4;

/// The keys that make a file a campaign rather than one scenario.
const CAMPAIGN_KEYS: [&str; 3] = ["runs", "vary", "grid"];

/// A TOML file's text, for reading values and for naming lines in errors.
#[derive(Debug)]
pub(crate) struct Source {
    path: PathBuf,
    text: String,
    /// The offset of each line feed.
    line_ends: Vec<usize>,
}

/// One key with its value. Nested tables give dotted keys, such as `set.RreqRetries`.
#[derive(Debug)]
pub(crate) struct Entry<'a> {
    pub(crate) key: String,
    pub(crate) value: &'a Spanned<DeValue<'a>>,
}

impl Source {
    pub(crate) fn read(path: &Path) -> anyhow::Result<Self> {
        Ok(Self::new(path.to_owned(), text::read(path, LIMIT_MIB)?))
    }

    pub(crate) fn new(path: PathBuf, text: String) -> Self {
        let line_ends = text.match_indices('\n').map(|(at, _)| at).collect();
        Self {
            path,
            text,
            line_ends,
        }
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// A path as this file means it: from its own folder.
    pub(crate) fn beside(&self, path: &str) -> PathBuf {
        self.path.with_file_name(path)
    }

    pub(crate) fn parse(&self) -> anyhow::Result<DeTable<'_>> {
        let table = DeTable::parse(&self.text).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            let cause = self.lookalike(offset);
            let cause = cause.as_deref().unwrap_or(error.message());
            anyhow!("{}: not valid TOML: {cause}", self.place(offset))
        })?;
        Ok(table.into_inner())
    }

    /// A character that only looks like TOML's, outside the strings and comment of `offset`'s line.
    fn lookalike(&self, offset: usize) -> Option<String> {
        let index = self.line_ends.partition_point(|&end| end < offset);
        let mut quote = None;
        for c in self.text.lines().nth(index)?.chars() {
            match (quote, c) {
                (None, '#') => break,
                (None, '"' | '\'') => quote = Some(c),
                (None, _) if text::lookalike(c).is_some() => return text::lookalike(c),
                _ if quote == Some(c) => quote = None,
                _ => {}
            }
        }
        None
    }

    /// The file and line of the byte at `offset`.
    pub(crate) fn place(&self, offset: usize) -> String {
        let line = self.line_ends.partition_point(|&end| end < offset) + 1;
        format!("{}:{line}", self.path.display())
    }

    /// Sets `key` in `scenario`. A file's path is taken from this file's folder.
    pub(crate) fn apply(
        &self,
        scenario: &mut Scenario,
        key: &str,
        value: &Spanned<DeValue<'_>>,
    ) -> anyhow::Result<()> {
        let apply = |scenario: &mut Scenario| {
            let mut text = spell(value.get_ref())
                .with_context(|| format!("{key} takes one number, word or switch"))?;
            if FILES.contains(&key) && !text.is_empty() {
                text = self.beside(&text).display().to_string();
            }
            anyhow::Ok(scenario.set(key, &text)?)
        };
        apply(scenario).with_context(|| self.place(value.span().start))
    }
}

/// The leaves of `table`, in the order of their lines.
pub(crate) fn entries<'a>(table: &'a DeTable<'a>) -> Vec<Entry<'a>> {
    let mut leaves = Vec::new();
    for (key, value) in table {
        let key = key.get_ref().to_string();
        match value.get_ref() {
            DeValue::Table(inner) => leaves.extend(entries(inner).into_iter().map(|leaf| Entry {
                key: format!("{key}.{}", leaf.key),
                value: leaf.value,
            })),
            _ => leaves.push(Entry { key, value }),
        }
    }
    leaves.sort_by_key(|leaf| leaf.value.span().start);
    leaves
}

/// A single value as a flag would spell it.
pub(crate) fn spell(value: &DeValue<'_>) -> Option<String> {
    match value {
        DeValue::String(text) => Some(text.to_string()),
        DeValue::Integer(n) => Some(
            i128::from_str_radix(n.as_str(), n.radix())
                .ok()?
                .to_string(),
        ),
        DeValue::Float(number) => Some(number.as_str().to_owned()),
        DeValue::Boolean(switch) => Some(switch.to_string()),
        _ => None,
    }
}

/// Reads one scenario. Its keys stand under `[scenario]`, or at the top.
pub(crate) fn read(path: &Path) -> anyhow::Result<Scenario> {
    let source = Source::read(path)?;
    let table = source.parse()?;
    let mut scenario = Scenario::default();
    let mut seen = std::collections::BTreeSet::new();
    // First of all, as a campaign's other keys would only be called unknown.
    for Entry { key, value } in entries(&table) {
        let word = key.split('.').next().unwrap_or_default();
        if CAMPAIGN_KEYS.contains(&word) {
            bail!(
                "{}: '{word}' describes many simulations, and simulate runs one; remove it, or use jitroute sweep",
                source.place(value.span().start)
            );
        }
    }
    for Entry { key, value } in entries(&table) {
        let place = source.place(value.span().start);
        let key = key.strip_prefix("scenario.").unwrap_or(&key);
        if !seen.insert(identity(key)) {
            bail!("{place}: {key} is set twice; remove one");
        }
        source.apply(&mut scenario, key, value)?;
    }
    if seen.is_empty() {
        bail!(
            "{} has no settings; leave the file out to run the defaults",
            path.display()
        );
    }
    Ok(scenario)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_character_that_only_looks_right_is_named() {
        for (line, cause) in [
            ("nodes =\u{a0} 4", "no-break space"),
            ("\u{a0}nodes = 4", "no-break space"),
            ("nodes = 4\u{3000}", "unusual space"),
            ("no\u{200b}des = 4", "invisible"),
            ("jitter = “none”", "typographic quote"),
            ("packet–size = 4", "typographic dash"),
            ("title = '5\u{a0}s' x # 5\u{a0}s", "expected newline"),
        ] {
            let source = Source::new("s.toml".into(), format!("[scenario]\n{line}\n"));
            let message = source.parse().unwrap_err().to_string();
            assert!(message.starts_with("s.toml:2: "), "{message}");
            assert!(message.contains(cause), "{line}: {message}");
        }
    }
}
