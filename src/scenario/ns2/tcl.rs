//! Splits Tcl into commands and words. Nothing is evaluated.

use anyhow::{bail, ensure};

const MAX_WORDS: usize = 100;

/// A cursor over a script.
#[derive(Debug)]
pub(super) struct Script<'a> {
    rest: &'a str,
    line: usize,
    command_line: usize,
}

impl<'a> Script<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self {
            rest: text,
            line: 1,
            command_line: 1,
        }
    }

    /// The line on which the latest command began.
    pub(super) fn command_line(&self) -> usize {
        self.command_line
    }

    /// The next command's words, each with its quotes, braces or brackets.
    pub(super) fn next_command(&mut self) -> anyhow::Result<Option<Vec<&'a str>>> {
        let mut words = Vec::new();
        while let Some(next) = self.rest.chars().next() {
            match next {
                '\n' | ';' if !words.is_empty() => break,
                '#' => drop(self.take(comment_length(self.rest))),
                '\\' if self.rest.starts_with("\\\n") => drop(self.take(2)),
                _ if is_separator(next) => drop(self.take(next.len_utf8())),
                _ => {
                    if words.is_empty() {
                        self.command_line = self.line;
                    }
                    ensure!(words.len() < MAX_WORDS, "this is no ns-2 scenario command");
                    words.push(self.take(word_length(self.rest)?));
                }
            }
        }
        Ok((!words.is_empty()).then_some(words))
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
        taken
    }
}

fn is_separator(c: char) -> bool {
    c == ';' || c.is_whitespace()
}

/// As in Tcl, a backslash at the end of a comment carries it on to the next line.
fn comment_length(text: &str) -> usize {
    let backslashes = |end: usize| end - text[..end].trim_end_matches('\\').len();
    let mut ends = text.match_indices('\n').map(|(end, _)| end);
    let end = ends.find(|&end| backslashes(end) % 2 == 0);
    end.unwrap_or(text.len())
}

fn word_length(text: &str) -> anyhow::Result<usize> {
    let (open, close) = match text.as_bytes()[0] {
        b'"' => (b'"', b'"'),
        b'{' => (b'{', b'}'),
        b'[' => (b'[', b']'),
        _ => {
            let end = text.find(is_separator).unwrap_or(text.len());
            let continues = text[..end].ends_with('\\') && text[end..].starts_with('\n');
            return Ok(end - usize::from(continues));
        }
    };
    let mut depth = 1_usize;
    let mut bytes = text.bytes().enumerate().skip(1);
    while let Some((index, byte)) = bytes.next() {
        match byte {
            b'\\' => drop(bytes.next()),
            _ if byte == close => depth -= 1,
            _ if byte == open => depth += 1,
            _ => {}
        }
        if depth == 0 {
            let after = &text[index + 1..];
            if after.starts_with(|c| !is_separator(c) && c != '\\' && c != '#') {
                break;
            }
            return Ok(index + 1);
        }
    }
    let (open, close) = (char::from(open), char::from(close));
    bail!("the {open} is not closed by a {close} at the end of a word; check the pair")
}

/// What stands between `open` and `close`, if they enclose `word`.
pub(super) fn inside(word: &str, open: char, close: char) -> Option<&str> {
    word.strip_prefix(open)?.strip_suffix(close)
}

/// `word` without its quotes or braces.
pub(super) fn unquote(word: &str) -> &str {
    let enclosed = inside(word, '"', '"').or_else(|| inside(word, '{', '}'));
    enclosed.unwrap_or(word)
}

/// The start of `text`, fit to stand in a message.
pub(super) fn excerpt(text: &str) -> String {
    let mut chars = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = chars.by_ref().take(70).collect();
    let more = if chars.next().is_some() { "..." } else { "" };
    format!("'{start}{more}'")
}
