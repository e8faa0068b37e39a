//! Checking an expression word by word, because exmex's refusals give no place.

use super::VARIABLES;
use super::term::{COMMA, FUNCTIONS, MINUS};
use std::f64::consts::{E, PI};

/// These two bound the stack and the time that an expression takes.
const MOST_CHARACTERS: usize = 500;
const MOST_BRACKETS: usize = 20;

const CONSTANTS: [(&str, f64); 2] = [("pi", PI), ("e", E)];
const COMPARISONS: [&str; 6] = ["<=", ">=", "==", "!=", "<", ">"];
const CONNECTIVES: [&str; 2] = ["&&", "||"];
const ARITHMETIC: [&str; 6] = ["+", "-", "*", "/", "%", "^"];

/// The whole expression, or the inside of one pair of brackets.
#[derive(Default)]
struct Level {
    /// The name and the arity of the function that the brackets belong to.
    function: Option<(&'static str, usize)>,
    commas: usize,
    is_in_exponent: bool,
    has_comparison: bool,
}

#[derive(Default)]
struct Checker {
    level: Level,
    outer: Vec<Level>,
    /// The last word ended a value.
    has_value: bool,
    /// The last word was this function.
    called: Option<(&'static str, usize)>,
    infix: String,
}

/// The expression in exmex's spelling, or what is wrong with it and where.
pub(super) fn check(expression: &str) -> Result<String, String> {
    if expression.chars().count() > MOST_CHARACTERS {
        return Err(format!(
            "the expression has over {MOST_CHARACTERS} characters; shorten it, or use a callback"
        ));
    }
    let mut checker = Checker::default();
    let mut rest = expression.trim_start();
    loop {
        let word = first_word(rest);
        checker.take(word).map_err(|why| {
            let place = expression.chars().count() - rest.chars().count() + 1;
            match word {
                "" => format!("at the end of the expression, {why}"),
                _ => format!("at character {place} of the expression, '{word}' {why}"),
            }
        })?;
        if word.is_empty() {
            return Ok(checker.infix);
        }
        rest = rest[word.len()..].trim_start();
    }
}

/// A number, a name, an operator or any one character; empty at the end.
fn first_word(text: &str) -> &str {
    let is_number = text.starts_with(|c: char| c.is_ascii_digit() || c == '.');
    let goes_on = |at: usize, c: char| match c {
        '.' => is_number,
        '+' | '-' => is_number && text[..at].ends_with(['e', 'E']),
        _ => c.is_alphanumeric() || c == '_',
    };
    match text.char_indices().find(|&(at, c)| !goes_on(at, c)) {
        Some((0, first)) => (COMPARISONS.into_iter().chain(CONNECTIVES))
            .find(|operator| text.starts_with(operator))
            .unwrap_or(&text[..first.len_utf8()]),
        Some((end, _)) => &text[..end],
        None => text,
    }
}

fn names() -> String {
    let functions = FUNCTIONS.map(|(name, _)| name).join(", ");
    let constants = CONSTANTS.map(|(name, _)| name).join(", ");
    let variables = VARIABLES.join(", ");
    format!("the names are {variables}, {constants}, and the functions {functions}")
}

impl Checker {
    fn take(&mut self, word: &str) -> Result<(), String> {
        match self.called {
            Some((name, _)) if word != "(" => Err(format!("{}'(' after {name}", lacks(word))),
            _ if self.has_value => self.take_after_value(word),
            _ => self.take_value(word),
        }
    }

    fn take_value(&mut self, word: &str) -> Result<(), String> {
        let function = FUNCTIONS.into_iter().find(|(name, _)| *name == word);
        match word {
            "+" => {}
            "-" if self.level.is_in_exponent => self.infix += word,
            "-" => self.infix += MINUS,
            "(" if self.outer.len() == MOST_BRACKETS => {
                return Err(format!("nests deeper than {MOST_BRACKETS} brackets"));
            }
            "(" => {
                let inner = Level {
                    function: self.called.take(),
                    ..Level::default()
                };
                self.outer.push(std::mem::replace(&mut self.level, inner));
                self.infix += word;
            }
            _ if function.is_some() => {
                self.called = function;
                self.infix += word;
            }
            _ => {
                self.infix += &spell_value(word)?;
                self.has_value = true;
            }
        }
        Ok(())
    }

    fn take_after_value(&mut self, word: &str) -> Result<(), String> {
        let level = &mut self.level;
        let arity = level.function.map_or(1, |(_, arity)| arity);
        match (word, level.function) {
            ("", _) if self.outer.is_empty() => {}
            ("", _) => return Err(format!("{}')'", lacks(word))),
            (",", None) => return Err("is outside a function; write a half as 0.5".to_owned()),
            ("," | ")", Some((name, _))) if (word == ")") != (level.commas + 1 == arity) => {
                return Err(format!("gives {name} other than its {arity} argument(s)"));
            }
            (",", _) => {
                level.commas += 1;
                (level.is_in_exponent, level.has_comparison) = (false, false);
            }
            (")", _) => *level = self.outer.pop().ok_or("closes no bracket")?,
            // Languages differ on what these two mean.
            ("^", _) if level.is_in_exponent => {
                return Err("follows another power; add brackets".to_owned());
            }
            _ if COMPARISONS.contains(&word) && level.has_comparison => {
                return Err("follows another comparison; join the two with &&".to_owned());
            }
            _ if COMPARISONS.contains(&word) || CONNECTIVES.contains(&word) => {
                (level.is_in_exponent, level.has_comparison) = (false, COMPARISONS.contains(&word));
            }
            _ if ARITHMETIC.contains(&word) => level.is_in_exponent = word == "^",
            _ => {
                let all = [&ARITHMETIC[..], &COMPARISONS, &CONNECTIVES].concat();
                return Err(format!(
                    "{}an operator; use one of {}, or if(CONDITION,THEN,ELSE)",
                    lacks(word),
                    all.join(" ")
                ));
            }
        }
        self.infix += if word == "," { COMMA } else { word };
        self.has_value = word == ")";
        Ok(())
    }
}

/// The start of a sentence on what should have come in place of `word`.
fn lacks(word: &str) -> &'static str {
    match word {
        "" => "it lacks ",
        _ => "stands in place of ",
    }
}

fn spell_value(word: &str) -> Result<String, String> {
    if let Some((_, value)) = CONSTANTS.iter().find(|(name, _)| *name == word) {
        return Ok(value.to_string());
    }
    match word.chars().next() {
        _ if VARIABLES.contains(&word) => Ok(format!("{{{word}}}")),
        // exmex reads no exponents, and Rust writes none.
        Some('0'..='9' | '.') => match word.parse::<f64>() {
            Ok(number) if number.is_finite() => Ok(number.to_string()),
            _ => Err("is not a finite number; give no unit, and write 2*u for 2u".to_owned()),
        },
        Some(first) if first.is_alphabetic() => Err(format!("is unknown; {}", names())),
        _ => Err(format!("{}a number or a name; {}", lacks(word), names())),
    }
}
