//! Works out Tcl's `expr`: arithmetic, comparisons and logic, none of which changes anything.
//!
//! As in Tcl, every value is a text, and an operator reads it as a number if it needs one.

use super::tcl::{self, MAX_NESTING};
use super::variables::split_reference;
use crate::text::excerpt;
use anyhow::{Context, anyhow, bail, ensure};
use std::cmp::Ordering;

/// With how tightly each binds. One that begins another comes after it.
const OPERATORS: [(&str, u8); 17] = [
    ("**", 8),
    ("*", 7),
    ("/", 7),
    ("%", 7),
    ("+", 6),
    ("-", 6),
    ("<=", 5),
    (">=", 5),
    ("<", 5),
    (">", 5),
    ("==", 4),
    ("!=", 4),
    ("eq", 4),
    ("ne", 4),
    ("&&", 3),
    ("||", 2),
    ("?", 1),
];
const UNARY: u8 = 9;

/// Gives the value of a word with variables or brackets, at a depth of nesting.
type Fill<'f> = &'f dyn Fn(&str, usize) -> anyhow::Result<String>;

pub(super) fn evaluate(text: &str, depth: usize, fill: Fill) -> anyhow::Result<String> {
    let mut parser = Parser { rest: text, fill };
    let value = parser.expression(0, depth)?;
    parser.skip_spaces();
    ensure!(parser.rest.is_empty(), parser.unexpected());
    Ok(value)
}

pub(super) fn is_true(value: &str) -> anyhow::Result<bool> {
    match &*value.to_lowercase() {
        "true" | "yes" | "on" => Ok(true),
        "false" | "no" | "off" => Ok(false),
        _ => Ok(number(value)?.real() != 0.0),
    }
}

struct Parser<'t, 'f> {
    rest: &'t str,
    fill: Fill<'f>,
}

impl<'t> Parser<'t, '_> {
    /// Reads as far as operators bind tighter than `floor`.
    fn expression(&mut self, floor: u8, depth: usize) -> anyhow::Result<String> {
        ensure!(
            depth < MAX_NESTING,
            "the arithmetic lies more than {MAX_NESTING} deep; write its value in its place"
        );
        let mut left = self.operand(depth + 1)?;
        loop {
            self.skip_spaces();
            let next = OPERATORS
                .iter()
                .find(|(sign, _)| self.rest.starts_with(sign));
            let Some(&(sign, binding)) = next.filter(|&&(_, binding)| binding > floor) else {
                return Ok(left);
            };
            self.take(sign.len());
            left = if sign == "?" {
                let yes = self.expression(0, depth + 1)?;
                self.expect(":")?;
                let no = self.expression(0, depth + 1)?;
                if is_true(&left)? { yes } else { no }
            } else {
                let right = self.expression(binding - u8::from(sign == "**"), depth + 1)?;
                operate(sign, &left, &right)?
            };
        }
    }

    fn operand(&mut self, depth: usize) -> anyhow::Result<String> {
        self.skip_spaces();
        let length = match self.rest.as_bytes() {
            [b'+' | b'-' | b'!', ..] => {
                let (sign, value) = (self.take(1), self.expression(UNARY, depth)?);
                return match sign {
                    "!" => Ok(truth(!is_true(&value)?)),
                    _ => operate("*", &format!("{sign}1"), &value),
                };
            }
            [b'(', ..] => {
                self.take(1);
                let value = self.expression(0, depth)?;
                return self.expect(")").map(|()| value);
            }
            [b'0'..=b'9' | b'.', ..] => return Ok(self.take(numeral_length(self.rest)).into()),
            [b'a'..=b'z' | b'A'..=b'Z', ..] => return self.function(depth),
            [b'$', ..] => split_reference(&self.rest[1..]).map(|(_, r)| self.rest.len() - r.len()),
            [b'[' | b'"' | b'{', ..] => tcl::group_length(self.rest.as_bytes()),
            _ => None,
        };
        let word = length.map(|length| self.take(length));
        let word = word.filter(|word| !word.contains('\\'));
        (self.fill)(word.with_context(|| self.unexpected())?, depth)
    }

    /// A call, or a word such as `true`.
    fn function(&mut self, depth: usize) -> anyhow::Result<String> {
        let length = self.rest.bytes().take_while(u8::is_ascii_alphanumeric);
        let name = self.take(length.count());
        if is_true(name).is_ok() {
            return Ok(name.to_owned());
        }
        ensure!(
            !matches!(name, "rand" | "srand"),
            "{name}() draws at random, which only running the script would repeat; write the \
             values out"
        );
        ensure!(
            self.accept("("),
            "{} is no number; put $ before a variable, and quotes round a text",
            excerpt(name)
        );
        let mut arguments = vec![number(&self.expression(0, depth)?)?];
        while self.accept(",") {
            arguments.push(number(&self.expression(0, depth)?)?);
        }
        self.expect(")")?;
        call(name, &arguments)
    }

    fn skip_spaces(&mut self) {
        self.rest = self.rest.trim_start();
        while let Some(rest) = self.rest.strip_prefix("\\\n") {
            self.rest = rest.trim_start();
        }
    }

    fn take(&mut self, length: usize) -> &'t str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    fn accept(&mut self, sign: &str) -> bool {
        self.skip_spaces();
        let rest = self.rest.strip_prefix(sign);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn expect(&mut self, sign: &str) -> anyhow::Result<()> {
        ensure!(self.accept(sign), self.unexpected());
        Ok(())
    }

    fn unexpected(&self) -> String {
        let place = match self.rest {
            "" => "its end".to_owned(),
            rest => excerpt(rest),
        };
        format!("the arithmetic is not understood at {place}; write its value in its place")
    }
}

fn numeral_length(text: &str) -> usize {
    let mut before = b' ';
    let is_part = |&byte: &u8| {
        let is_exponent = matches!(std::mem::replace(&mut before, byte), b'e' | b'E');
        byte.is_ascii_alphanumeric() || byte == b'.' || is_exponent && matches!(byte, b'+' | b'-')
    };
    text.bytes().take_while(is_part).count()
}

#[derive(Clone, Copy)]
enum Number {
    Whole(i64),
    Real(f64),
}
use Number::{Real, Whole};

impl Number {
    fn real(self) -> f64 {
        match self {
            Whole(whole) => whole as f64,
            Real(real) => real,
        }
    }

    fn compare(self, other: Self) -> Ordering {
        match (self, other) {
            (Whole(a), Whole(b)) => a.cmp(&b),
            _ => (self.real().partial_cmp(&other.real())).unwrap_or(Ordering::Equal),
        }
    }
}

/// Whether Tcl may take `text` for a number.
fn is_numeric(text: &str) -> bool {
    let digits = text.trim().trim_start_matches(['+', '-']);
    let has_base = matches!(digits.as_bytes(), [b'0', b'x' | b'X' | b'b' | b'o', ..]);
    has_base || digits.parse::<f64>().is_ok()
}

fn number(text: &str) -> anyhow::Result<Number> {
    let text = text.trim();
    let digits = text.trim_start_matches(['+', '-']);
    let number = match digits.as_bytes() {
        bytes if !bytes.iter().all(u8::is_ascii_digit) => {
            (text.parse().ok().filter(|real: &f64| real.is_finite())).map(Real)
        }
        [b'0', _, ..] => bail!("Tcl reads {} as octal; drop the leading 0", excerpt(text)),
        _ => text.parse().ok().map(Whole),
    };
    number.with_context(|| format!("{} is not a number; write a plain one", excerpt(text)))
}

/// A real keeps its point, so that it divides as one.
fn spell(result: Option<Number>) -> anyhow::Result<String> {
    match result {
        Some(Whole(whole)) => Ok(whole.to_string()),
        Some(Real(real)) if real.is_finite() => Ok(format!("{real:?}")),
        _ => Err(anyhow!(
            "the arithmetic divides by zero, overflows or has no result; correct it"
        )),
    }
}

fn truth(holds: bool) -> String {
    u8::from(holds).to_string()
}

pub(super) fn operate(sign: &str, left: &str, right: &str) -> anyhow::Result<String> {
    let order = || match is_numeric(left) && is_numeric(right) {
        true => anyhow::Ok(number(left)?.compare(number(right)?)),
        false => Ok(left.cmp(right)),
    };
    Ok(truth(match sign {
        "&&" => is_true(left)? && is_true(right)?,
        "||" => is_true(left)? || is_true(right)?,
        "eq" => left == right,
        "ne" => left != right,
        "==" => order()?.is_eq(),
        "!=" => order()?.is_ne(),
        "<" => order()?.is_lt(),
        "<=" => order()?.is_le(),
        ">" => order()?.is_gt(),
        ">=" => order()?.is_ge(),
        _ => return spell(calculate(sign, number(left)?, number(right)?)),
    }))
}

fn calculate(sign: &str, left: Number, right: Number) -> Option<Number> {
    if let (Whole(a), Whole(b)) = (left, right) {
        // Tcl rounds a quotient down, where Rust rounds it towards zero.
        let rounds_down = || {
            a.checked_rem(b)
                .map(|rest| rest != 0 && (rest < 0) != (b < 0))
        };
        return Some(Whole(match sign {
            "+" => a.checked_add(b)?,
            "-" => a.checked_sub(b)?,
            "*" => a.checked_mul(b)?,
            "/" => a.checked_div(b)? - i64::from(rounds_down()?),
            "%" => a.checked_rem(b)? + b * i64::from(rounds_down()?),
            _ => a.checked_pow(b.try_into().ok()?)?,
        }));
    }
    let (a, b) = (left.real(), right.real());
    Some(Real(match sign {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a / b,
        "**" => a.powf(b),
        _ => return None,
    }))
}

fn call(name: &str, arguments: &[Number]) -> anyhow::Result<String> {
    let whole = |real: f64| (real.abs() < i64::MAX as f64).then_some(Whole(real as i64));
    let all = arguments.iter().copied();
    let reals: Vec<_> = all.clone().map(Number::real).collect();
    let real = match (name, arguments, &reals[..]) {
        ("min", ..) => return spell(all.min_by(|a, b| a.compare(*b))),
        ("max", ..) => return spell(all.rev().max_by(|a, b| a.compare(*b))),
        ("abs", &[Whole(a)], _) => return spell(a.checked_abs().map(Whole)),
        ("int" | "round", &[Whole(a)], _) => return spell(Some(Whole(a))),
        ("int", _, &[a]) => return spell(whole(a)),
        ("round", _, &[a]) => return spell(whole(a.round())),
        ("double", _, &[a]) => a,
        ("abs", _, &[a]) => a.abs(),
        ("floor", _, &[a]) => a.floor(),
        ("ceil", _, &[a]) => a.ceil(),
        ("sqrt", _, &[a]) => a.sqrt(),
        ("exp", _, &[a]) => a.exp(),
        ("log", _, &[a]) => a.ln(),
        ("log10", _, &[a]) => a.log10(),
        ("sin", _, &[a]) => a.sin(),
        ("cos", _, &[a]) => a.cos(),
        ("tan", _, &[a]) => a.tan(),
        ("asin", _, &[a]) => a.asin(),
        ("acos", _, &[a]) => a.acos(),
        ("atan", _, &[a]) => a.atan(),
        ("atan2", _, &[a, b]) => a.atan2(b),
        ("pow", _, &[a, b]) => a.powf(b),
        ("hypot", _, &[a, b]) => a.hypot(b),
        ("fmod", _, &[a, b]) => a % b,
        _ => bail!(
            "{} with {} arguments is no known function; write its value in its place",
            excerpt(name),
            arguments.len()
        ),
    };
    spell(Some(Real(real)))
}
