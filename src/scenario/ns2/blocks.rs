//! Follows loops and conditions whose tests can be worked out, by reading their bodies in turn.

use super::commands::Reader;
use super::expr;
use super::setup::add_work;
use super::tcl::{self, MAX_NESTING, Script};
use super::variables::Value;
use crate::text::excerpt;
use anyhow::{Context, anyhow, ensure};
use std::mem::swap;

/// Where a command stands.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Nesting {
    /// How many blocks and sourced files lie round it.
    depth: usize,
    /// Whether a block of its own file does.
    pub(super) in_block: bool,
    pub(super) in_loop: bool,
    pub(super) is_sourced: bool,
    /// In a block that is known to be mere set-up, and is followed only to learn its variables.
    pub(super) is_trial: bool,
}

impl Nesting {
    pub(super) fn in_sourced_file(self) -> Self {
        Self {
            depth: self.depth,
            is_sourced: true,
            ..Self::default()
        }
    }
}

/// A command that leaves the rest of a block or a file unread.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Jump {
    Break,
    Continue,
    Return,
}

/// A script in braces, and the line on which it begins.
type Body<'w> = (&'w str, usize);

impl Reader<'_, '_> {
    /// Reads a loop or a condition, whose words begin on `lines`.
    pub(super) fn block(&mut self, words: &[&str], lines: &[usize]) -> anyhow::Result<()> {
        let (place, before) = (self.place, self.scene.skipped.clone());
        let Ok(effects) = self.look_at(words, false) else {
            self.scene.skipped = before;
            return self.follow(words, lines);
        };
        let noted = self.scene.skipped.clone();
        let is_followed = self.try_to_follow(words, lines);
        (self.place, self.scene.skipped) = (place, noted);
        if !is_followed {
            self.forget(&effects, false)?;
        }
        if !is_followed || !self.nesting.in_block {
            self.scene.skipped.count(place);
        }
        Ok(())
    }

    /// Set-up may be skipped, so it has limits of its own, and passing them is no error.
    fn try_to_follow(&mut self, words: &[&str], lines: &[usize]) -> bool {
        let was_trial = std::mem::replace(&mut self.nesting.is_trial, true);
        if !was_trial {
            swap(&mut self.work, &mut self.trial_work);
        }
        let is_followed = self.follow(words, lines).is_ok() && !self.has_run;
        if !was_trial {
            swap(&mut self.work, &mut self.trial_work);
        }
        (self.nesting.is_trial, self.has_run) = (was_trial, false);
        self.jump = self.jump.filter(|_| is_followed);
        is_followed
    }

    /// Calls `read` one level further in.
    pub(super) fn nested(
        &mut self,
        nesting: Nesting,
        read: impl FnOnce(&mut Self) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        ensure!(
            nesting.depth < MAX_NESTING,
            "its blocks and sourced files lie more than {MAX_NESTING} deep; remove some"
        );
        let outer = std::mem::replace(&mut self.nesting, nesting);
        self.nesting.depth += 1;
        let result = read(self);
        self.nesting = outer;
        result
    }

    fn follow(&mut self, words: &[&str], lines: &[usize]) -> anyhow::Result<()> {
        let nesting = Nesting {
            in_block: true,
            in_loop: self.nesting.in_loop || words[0] != "if",
            ..self.nesting
        };
        let body = |index: usize| (words[index], lines[index]);
        self.nested(nesting, |reader| match *words {
            ["if", ..] => reader.choose(words, lines),
            ["for", _, test, _, _] => {
                reader.body(body(1))?;
                reader.repeat((test, lines[2]), body(4), Some(body(3)))
            }
            ["while", test, _] => reader.repeat((test, lines[1]), body(2), None),
            ["foreach", names, list, _] => reader.for_each(names, list, body(3)),
            _ => Err(malformed(words[0])),
        })
    }

    fn choose(&mut self, words: &[&str], lines: &[usize]) -> anyhow::Result<()> {
        let parts = words.iter().copied().zip(lines.iter().copied());
        let parts: Vec<Body> = parts.filter(|&(word, _)| word != "then").collect();
        let mut rest = &parts[..];
        loop {
            match *rest {
                [] => return Ok(()),
                [("if" | "elseif", _), test, body, ref others @ ..] => match self.holds(test)? {
                    true => return self.body(body),
                    false => rest = others,
                },
                [("else", _), body] | [body] => return self.body(body),
                _ => return Err(malformed("if")),
            }
        }
    }

    fn repeat(&mut self, test: Body, body: Body, step: Option<Body>) -> anyhow::Result<()> {
        ensure!(
            test.0.starts_with('{') || !test.0.contains(['$', '[']),
            "Tcl would work out this loop's test only once; put it in braces"
        );
        while self.holds(test)? && self.turn(body)? {
            step.map_or(Ok(()), |step| self.body(step))?;
        }
        Ok(())
    }

    fn for_each(&mut self, names: &str, list: &str, body: Body) -> anyhow::Result<()> {
        let (names, list) = (self.text(names)?, self.text(list)?);
        let names: Vec<_> = names.split_whitespace().collect();
        let list = list.replace("\\\n", " ");
        ensure!(
            !names.is_empty() && !list.contains(['{', '"', '\\', '$', '[']),
            "the list {} is not plain; write numbers or words with spaces between",
            excerpt(&list)
        );
        let mut items = list.split_whitespace().peekable();
        while items.peek().is_some() {
            for name in &names {
                let item = items.next().unwrap_or_default().to_owned();
                add_work(&mut self.work.bytes, name.len() + item.len())?;
                self.scene.variables.set(name, Some(Value::Text(item)))?;
            }
            if !self.turn(body)? {
                break;
            }
        }
        Ok(())
    }

    /// Reads a loop's body once, and returns whether the loop goes on.
    fn turn(&mut self, body: Body) -> anyhow::Result<bool> {
        self.work.steps += 1;
        self.body(body)?;
        let jump = self.jump.take_if(|jump| *jump != Jump::Return);
        Ok(jump != Some(Jump::Break) && self.jump.is_none() && !self.has_run)
    }

    fn holds(&mut self, (test, line): Body) -> anyhow::Result<bool> {
        self.place.line = line;
        add_work(&mut self.work.bytes, test.len())?;
        let value = self.scene.variables.calculate(&[test], 0);
        (value.and_then(|value| expr::is_true(&value)))
            .map_err(|cause| anyhow!("the test {} is not known: {cause}", excerpt(test)))
    }

    fn body(&mut self, (word, line): Body) -> anyhow::Result<()> {
        self.place.line = line;
        let text = (tcl::inside(word, '{', '}'))
            .or(Some(word).filter(|word| !word.contains(['$', '[', '"'])))
            .with_context(|| format!("{} is no block; put it in braces", excerpt(word)))?;
        add_work(&mut self.work.bytes, word.len())?;
        self.check_limits()?;
        let mut script = Script::at_line(text, line);
        while self.jump.is_none()
            && let Some(command) = script.next_command().transpose()
        {
            self.place.line = script.command_line();
            self.work.steps += 1;
            self.command(&command?, script.word_lines())?;
            self.check_limits()?;
        }
        Ok(())
    }

    /// `incr name step`. Returns whether both are known.
    pub(super) fn increment(&mut self, name: &str, step: &str) -> anyhow::Result<bool> {
        let sum = || {
            let name = self.text(name).ok()?.into_owned();
            let before = self.scene.variables.plain(&name).ok()?;
            let sum = expr::operate("+", before, &self.text(step).ok()?).ok()?;
            sum.parse::<i64>().is_ok().then_some((name, sum))
        };
        let Some((name, sum)) = sum() else {
            return Ok(false);
        };
        self.scene.variables.set(&name, Some(Value::Text(sum)))?;
        Ok(true)
    }
}

fn malformed(command: &str) -> anyhow::Error {
    anyhow!("this form of {command} is not understood; write it plainly, with each part in braces")
}
