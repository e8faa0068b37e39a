//! Splits Tcl into commands and words. Nothing is evaluated.

use anyhow::{anyhow, ensure};
use std::borrow::Cow;

const MAX_WORDS: usize = 200;
pub(super) const MAX_NESTING: usize = 50;

/// A cursor over a script.
#[derive(Debug)]
pub(super) struct Script<'a> {
    rest: &'a str,
    line: usize,
    command_line: usize,
    word_lines: Vec<usize>,
}

impl<'a> Script<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self::at_line(text, 1)
    }

    /// A script that begins on `line` of its file.
    pub(super) fn at_line(text: &'a str, line: usize) -> Self {
        Self {
            rest: text,
            line,
            command_line: line,
            word_lines: Vec::new(),
        }
    }

    /// The line on which each word of the latest command began.
    pub(super) fn word_lines(&self) -> &[usize] {
        &self.word_lines
    }

    /// The line on which the latest command began.
    pub(super) fn command_line(&self) -> usize {
        self.command_line
    }

    /// The next command's words, each with its quotes, braces or brackets.
    pub(super) fn next_command(&mut self) -> anyhow::Result<Option<Vec<&'a str>>> {
        let mut words = Vec::new();
        self.word_lines.clear();
        while let Some(next) = self.rest.chars().next() {
            match next {
                '\n' | ';' if !words.is_empty() => break,
                '#' if is_comment(&words, self.rest) => drop(self.take(comment_length(self.rest))),
                '\\' if self.rest.starts_with("\\\n") => drop(self.take(2)),
                _ if is_separator(next) => drop(self.take(next.len_utf8())),
                _ => {
                    if words.is_empty() {
                        self.command_line = self.line;
                    }
                    ensure!(words.len() < MAX_WORDS, "this is no ns-2 scenario command");
                    self.word_lines.push(self.line);
                    words.push(self.take(word_length(self.rest)?));
                }
            }
        }
        Ok((!words.is_empty()).then_some(words))
    }

    /// Moves on to the next line, after an error.
    pub(super) fn skip_line(&mut self) {
        self.take(comment_length(self.rest));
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

/// Whether the `#` that begins `text` starts a comment, after the `words` of a command.
///
/// In Tcl it does so only where a command could begin. People put remarks after commands all the
/// same, so those pass, unless the command lacks that word or another command follows.
fn is_comment(words: &[&str], text: &str) -> bool {
    // Far beyond any remark. It keeps a long line of such commands from taking quadratic time.
    const LONGEST: usize = 1000;
    let is_command = |part: &str| {
        let is_known = |word| matches!(word, "set" | "incr" | "source");
        part.contains(['$', '[']) || part.split_whitespace().take(2).any(is_known)
    };
    match words {
        [] => true,
        ["set", _] | ["puts"] | [_, "color" | "label" | "label-color"] | [_, "add-mark", _] => {
            false
        }
        _ => {
            let line = text.chars().take_while(|&c| c != '\n').take(LONGEST + 1);
            let line = String::from_iter(line);
            line.len() <= LONGEST && !line.split(';').skip(1).any(is_command)
        }
    }
}

/// As in Tcl, a backslash at the end of a comment carries it on to the next line.
fn comment_length(text: &str) -> usize {
    let backslashes = |end: usize| end - text[..end].trim_end_matches('\\').len();
    let mut ends = text.match_indices('\n').map(|(end, _)| end);
    let end = ends.find(|&end| backslashes(end) % 2 == 0);
    end.unwrap_or(text.len())
}

fn word_length(text: &str) -> anyhow::Result<usize> {
    let bytes = text.as_bytes();
    if let [open @ (b'"' | b'{'), ..] = *bytes {
        let is_last = |&end: &usize| !text[end..].starts_with(|c| !ends_word(c));
        return (group_length(bytes).filter(is_last)).ok_or_else(|| not_closed(open));
    }
    let mut end = 0;
    loop {
        let stop = text[end..].find(|c| is_separator(c) || c == '[' || c == '\\');
        end = stop.map_or(text.len(), |stop| end + stop);
        match bytes[end..] {
            [b'[', ..] => {
                end += group_length(&bytes[end..]).ok_or_else(|| not_closed(b'['))?;
                if text[end..].starts_with('#') {
                    return Ok(end);
                }
            }
            [b'\\', b'[' | b'\\', ..] => end += 2,
            [b'\\', next, ..] if next != b'\n' => end += 1,
            [b'\\'] => end += 1,
            _ => return Ok(end),
        }
    }
}

fn ends_word(c: char) -> bool {
    is_separator(c) || c == '\\' || c == '#'
}

/// The length of the quotes, braces or brackets that `bytes` begin with; `None` if they stay open.
pub(super) fn group_length(bytes: &[u8]) -> Option<usize> {
    let mut open = vec![bytes[0]];
    let mut index = 1;
    while let Some(&inner) = open.last() {
        let byte = *bytes.get(index)?;
        let begins_word = bytes[index - 1].is_ascii_whitespace() || bytes[index - 1] == b'[';
        match (inner, byte) {
            (_, b'\\') => index += 1,
            (b'"', b'"') | (b'{', b'}') | (b'[', b']') => drop(open.pop()),
            (b'{', b'{') | (b'"' | b'[', b'[') => open.push(byte),
            (b'[', b'"' | b'{') if begins_word => open.push(byte),
            _ => {}
        }
        if open.len() > MAX_NESTING {
            return None;
        }
        index += 1;
    }
    Some(index)
}

fn not_closed(open: u8) -> anyhow::Error {
    let pair = match open {
        b'"' => "\" is not closed by a \"",
        b'{' => "{ is not closed by a }",
        _ => "[ is not closed by a ]",
    };
    anyhow!("the {pair} at the end of a word; check the pair")
}

/// The scripts in brackets that `text` would run, outermost only. One left open runs to the end.
pub(super) fn bracketed(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        loop {
            text = &text[text.find(['[', '\\'])?..];
            if let Some(escaped) = text.strip_prefix('\\') {
                text = escaped.strip_prefix(['[', '\\']).unwrap_or(escaped);
                continue;
            }
            let (group, rest) = text.split_at(group_length(text.as_bytes()).unwrap_or(text.len()));
            text = rest;
            return Some(inside(group, '[', ']').unwrap_or(&group[1..]));
        }
    })
}

/// The words of the one command in brackets that makes up all of `word`.
pub(super) fn call(word: &str) -> Option<Vec<&str>> {
    let body = inside(word, '[', ']')?;
    let is_one_group = group_length(word.as_bytes()) == Some(word.len());
    let mut script = Script::new(body);
    let words = script.next_command().ok()??;
    (is_one_group && script.next_command().ok()?.is_none()).then_some(words)
}

/// The script that an event runs.
pub(super) fn event_body(event: &str) -> Cow<'_, str> {
    match unquote(event) {
        body if body.contains('\\') => body.replace("\\\"", "\"").replace("\\$", "$").into(),
        body => body.into(),
    }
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
