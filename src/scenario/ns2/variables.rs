//! A script's variables, as far as they can be known without running it.

use super::expr;
use super::tcl::{self, MAX_NESTING};
use crate::text::excerpt;
use anyhow::{Context, bail, ensure};
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound;

/// Far beyond any number or class name. It stops `set a $a$a` from doubling without end.
const MAX_TEXT: usize = 256;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Text(String),
    /// An agent or a source, by its order of creation.
    Object(usize),
    /// A node, by its order of creation.
    Node(usize),
    /// Another name for this variable, which no line sets.
    Alias(String),
    /// An object of this class, which is part of the set-up.
    SetUp(String),
    /// What only running this line would show.
    Unknown(usize),
    /// What a line that was refused would have made.
    Refused,
}

/// Names have no `$`, and hold their index: `val(x)`.
#[derive(Debug, Default)]
pub(super) struct Variables {
    values: BTreeMap<String, Value>,
    /// Those in braced events, which Tcl looks up only when the event fires.
    late: BTreeSet<String>,
    /// The scalars and arrays that some event changes during the run.
    volatile: BTreeSet<String>,
}

impl Variables {
    /// The variable that `word` consists of, with the variables in its index filled in.
    pub(super) fn name<'w>(&self, word: &'w str) -> Option<Cow<'w, str>> {
        let word = tcl::inside(word, '"', '"').unwrap_or(word);
        let (name, rest) = split_reference(word.strip_prefix('$')?)?;
        self.fill(name, 0).ok().filter(|_| rest.is_empty())
    }

    /// What the variable that `word` consists of holds, if any line sets it.
    pub(super) fn get(&self, word: &str) -> Option<&Value> {
        self.values.get(&*self.name(word)?)
    }

    /// `word` as Tcl would pass it on: without quotes, and with its variables filled in.
    pub(super) fn text<'w>(&self, word: &'w str) -> anyhow::Result<Cow<'w, str>> {
        self.word(word, 0)
    }

    fn word<'w>(&self, word: &'w str, depth: usize) -> anyhow::Result<Cow<'w, str>> {
        match tcl::inside(word, '{', '}') {
            Some(literal) => Ok(literal.into()),
            None => self.fill(tcl::unquote(word), depth),
        }
    }

    /// The value of `expr` with these `terms`.
    pub(super) fn calculate(&self, terms: &[&str], depth: usize) -> anyhow::Result<String> {
        let mut text = String::new();
        for term in terms {
            let filled = self.word(term, depth)?;
            // Tcl would fill these in a second time, which can grow without bound.
            ensure!(
                term.starts_with('{') || !filled.contains(['$', '[']),
                must_be_run(term)
            );
            text += &filled;
            text.push(' ');
        }
        expr::evaluate(&text, depth, &|word, depth| {
            Ok(self.word(word, depth)?.into_owned())
        })
    }

    /// How many variables are known of.
    pub(super) fn count(&self) -> usize {
        self.values.len().max(self.volatile.len())
    }

    fn fill<'w>(&self, word: &'w str, depth: usize) -> anyhow::Result<Cow<'w, str>> {
        ensure!(depth < MAX_NESTING, must_be_run(word));
        if !word.contains(['$', '[']) {
            return Ok(word.into());
        }
        let (mut filled, mut rest) = (String::new(), word);
        while let Some(start) = rest.find(['$', '[']) {
            filled += &rest[..start];
            rest = &rest[start..];
            if let Some(reference) = rest.strip_prefix('$') {
                let (name, after) = split_reference(reference)
                    .with_context(|| format!("{} has a stray $; remove it", excerpt(word)))?;
                filled += self.plain(&self.fill(name, depth + 1)?)?;
                rest = after;
            } else {
                let length = tcl::group_length(rest.as_bytes()).filter(|_| !filled.ends_with('\\'));
                let (group, after) = rest.split_at(length.unwrap_or(0));
                match tcl::call(group).as_deref() {
                    Some(["expr", terms @ ..]) => filled += &self.calculate(terms, depth + 1)?,
                    _ => bail!(must_be_run(word)),
                }
                rest = after;
            }
            ensure!(filled.len() <= MAX_TEXT, "{} is too long", excerpt(word));
        }
        Ok((filled + rest).into())
    }

    pub(super) fn plain(&self, name: &str) -> anyhow::Result<&str> {
        let shown = || excerpt(&format!("${name}"));
        match self.values.get(name.trim_start_matches("::")) {
            Some(Value::Text(text)) => Ok(text),
            Some(Value::Unknown(line)) => bail!(
                "{} depends on running line {line}, and scripts are read, never run; \
                 write its value in its place",
                shown()
            ),
            Some(_) => bail!("{} holds no plain value; write one in its place", shown()),
            None => bail!(
                "no earlier line sets {}; set it, or write its value in its place",
                shown()
            ),
        }
    }

    /// The value of `set name word`, where `word` is no command.
    pub(super) fn evaluate(&self, word: &str, line: usize) -> Value {
        if let Some(name) = self.name(word) {
            let known = self.values.get(&*name).cloned();
            return known.unwrap_or_else(|| Value::Alias(name.into_owned()));
        }
        let text = self.text(word).ok().filter(|text| text.len() <= MAX_TEXT);
        text.map_or(Value::Unknown(line), |text| Value::Text(text.into_owned()))
    }

    /// `None` makes the variable one that no line sets.
    pub(super) fn set(&mut self, name: &str, value: Option<Value>) -> anyhow::Result<()> {
        let name = name.trim_start_matches("::");
        if self.values.get(name) != value.as_ref() {
            self.check_not_late(name)?;
        }
        match value {
            Some(value) => self.values.insert(name.to_owned(), value),
            None => self.values.remove(name),
        };
        Ok(())
    }

    /// The variables that setting `target` may change, where its own variables are not known.
    pub(super) fn reached_by(&self, target: &str) -> Vec<String> {
        let target = tcl::unquote(target).trim_start_matches("::");
        let (start, exact) = match target.find(['$', '[']) {
            Some(end) => (target[..end].to_owned(), None),
            // The name of a whole array stands for its elements too.
            None => (format!("{target}("), Some(target.to_owned())),
        };
        let names = (self.values).range::<str, _>((Bound::Included(&*start), Bound::Unbounded));
        let names = names.map(|(name, _)| name);
        let names = names.take_while(|name| name.starts_with(&start)).cloned();
        names.chain(exact).collect()
    }

    /// Notes that an event sets `name` during the run.
    pub(super) fn set_during_run(&mut self, name: &str) -> anyhow::Result<()> {
        self.volatile.insert(name.to_owned());
        self.check_not_late(name)
    }

    /// Notes the variables of `word` that its `event` looks up during the run, which must not
    /// change. In double quotes, those are the ones after a backslash.
    pub(super) fn use_late(&mut self, word: &str, event: &str) -> anyhow::Result<()> {
        let is_late = |name: &String| {
            let references = event.match_indices("\\$").map(|(at, _)| &event[at + 2..]);
            let mut escaped = references.filter_map(split_reference);
            // Searching a long event for each of its variables would take quadratic time.
            event.starts_with('{')
                || event.len() > 16 * MAX_TEXT
                || escaped.any(|(other, _)| base(other) == base(name))
        };
        for name in self.mentioned(word).filter(is_late).collect::<Vec<_>>() {
            ensure!(
                !self.volatile.contains(&name),
                "an earlier event changes {}; write its value in its place",
                excerpt(&format!("${name}"))
            );
            self.late.insert(name);
        }
        Ok(())
    }

    fn check_not_late(&self, name: &str) -> anyhow::Result<()> {
        ensure!(
            !self.late.contains(name),
            "an earlier event in braces uses {}; put that event in double quotes",
            excerpt(&format!("${name}"))
        );
        Ok(())
    }

    /// Whether `word` uses what a refused line would have made, so that its own error is no news.
    pub(super) fn uses_refused(&self, word: &str) -> bool {
        (self.mentioned(word)).any(|name| self.values[&name] == Value::Refused)
    }

    /// The variables in `word` that some line sets.
    fn mentioned(&self, word: &str) -> impl Iterator<Item = String> {
        word.match_indices('$').filter_map(|(at, _)| {
            let name = self.fill(split_reference(&word[at + 1..])?.0, 0).ok()?;
            self.values.contains_key(&*name).then(|| name.into_owned())
        })
    }
}

fn must_be_run(word: &str) -> String {
    format!(
        "{} must be worked out, and scripts are read, never run; write its value in its place",
        excerpt(word)
    )
}

/// The name of a scalar, or of an element's array.
fn base(name: &str) -> &str {
    name.split('(').next().unwrap_or(name)
}

/// Splits what follows a `$` into the variable's name and the rest.
pub(super) fn split_reference(text: &str) -> Option<(&str, &str)> {
    let within = |end: usize| (end <= MAX_TEXT).then_some(end);
    let mut bytes = text.bytes().take(MAX_TEXT + 1);
    if text.starts_with('{') {
        let end = bytes.position(|byte| byte == b'}')?;
        return Some((&text[1..end], &text[end + 1..]));
    }
    let text = text.strip_prefix("::").unwrap_or(text);
    let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    let bytes = text.bytes().take(MAX_TEXT + 1);
    let mut end = within(bytes.take_while(is_in_name).count()).filter(|&end| end > 0)?;
    if text[end..].starts_with('(') {
        let mut depth = 0;
        end += 1 + text[end..].bytes().take(MAX_TEXT).position(|byte| {
            depth += i32::from(byte == b'(') - i32::from(byte == b')');
            depth == 0
        })?;
    }
    Some(text.split_at(end))
}
