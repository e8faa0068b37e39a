//! An expression as a tree, which exmex builds by precedence.
//!
//! exmex's own form takes some 20 kB, which is too much to keep for good, and has no function of
//! three arguments. So it is evaluated once, over terms in place of numbers.

use super::VARIABLES;
use exmex::{BinOp, ExResult, Express, FlatEx, MakeOperators, Operator};
use std::str::FromStr;

/// Each function's name, and how many arguments it takes.
pub(super) const FUNCTIONS: [(&str, usize); 18] = [
    ("if", 3),
    ("min", 2),
    ("max", 2),
    ("clamp", 3),
    ("abs", 1),
    ("sqrt", 1),
    ("pow", 2),
    ("exp", 1),
    ("ln", 1),
    ("log2", 1),
    ("log10", 1),
    ("floor", 1),
    ("ceil", 1),
    ("round", 1),
    ("sin", 1),
    ("cos", 1),
    ("tan", 1),
    ("tanh", 1),
];

/// Joins a function's arguments. exmex's own comma fails in nested calls.
pub(super) const COMMA: &str = ";";

/// Negates what follows, powers included. exmex's own sign would read `-u^2` as `(-u)^2`.
pub(super) const MINUS: &str = "(-1)~";

#[derive(Clone, Debug)]
pub(super) enum Term {
    Number(f64),
    Variable(usize),
    Unary(fn(f64) -> f64, Box<Term>),
    Binary(fn(f64, f64) -> f64, Box<[Term; 2]>),
    If(Box<[Term; 3]>),
    /// A function's arguments, until it takes them.
    List(Vec<Term>),
}

impl Term {
    /// A step that gives no number spoils the whole, unless a condition passes it by.
    pub(super) fn value(&self, variables: &[f64; VARIABLES.len()]) -> f64 {
        match self {
            Self::Number(number) => *number,
            Self::Variable(index) => variables[*index],
            Self::Unary(apply, term) => apply(term.value(variables)),
            Self::Binary(apply, terms) => {
                match (terms[0].value(variables), terms[1].value(variables)) {
                    (left, right) if left.is_nan() || right.is_nan() => f64::NAN,
                    (left, right) => apply(left, right),
                }
            }
            Self::If(terms) => match terms[0].value(variables) {
                condition if condition.is_nan() => condition,
                0.0 => terms[2].value(variables),
                _ => terms[1].value(variables),
            },
            Self::List(_) => f64::NAN,
        }
    }

    fn binary(apply: fn(f64, f64) -> f64, terms: [Self; 2]) -> Self {
        Self::Binary(apply, Box::new(terms))
    }

    fn choice(terms: [Self; 3]) -> Self {
        Self::If(Box::new(terms))
    }

    fn truth(self) -> Self {
        Self::choice([self, Self::Number(1.0), Self::Number(0.0)])
    }

    fn into_list(self) -> Vec<Self> {
        match self {
            Self::List(terms) => terms,
            term => vec![term],
        }
    }

    /// Their number has been checked.
    fn arguments<const N: usize>(self) -> [Self; N] {
        let mut terms = self.into_list().into_iter();
        std::array::from_fn(|_| terms.next().unwrap_or_default())
    }
}

impl Default for Term {
    fn default() -> Self {
        Self::Number(f64::NAN)
    }
}

impl FromStr for Term {
    type Err = std::num::ParseFloatError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse().map(Self::Number)
    }
}

#[derive(Clone, Debug)]
struct Operators;

impl MakeOperators<Term> for Operators {
    fn make<'a>() -> Vec<Operator<'a, Term>> {
        let joining = |prio, apply| BinOp {
            apply,
            prio,
            is_commutative: false,
        };
        let infix = |name, prio, apply| Operator::make_bin(name, joining(prio, apply));
        macro_rules! of_two {
            ($apply:expr) => {
                |left, right| Term::binary($apply, [left, right])
            };
        }
        macro_rules! of_one {
            ($apply:expr) => {
                |term| Term::Unary($apply, Box::new(term))
            };
        }
        let function = Operator::<Term>::make_unary;
        vec![
            infix(COMMA, 0, |list: Term, last| {
                Term::List([list.into_list(), vec![last]].concat())
            }),
            infix("||", 1, |a, b| {
                Term::choice([a, Term::Number(1.0), b.truth()])
            }),
            infix("&&", 2, |a, b| {
                Term::choice([a, b.truth(), Term::Number(0.0)])
            }),
            infix("==", 3, of_two!(|a, b| (a == b).into())),
            infix("!=", 3, of_two!(|a, b| (a != b).into())),
            infix("<", 3, of_two!(|a, b| (a < b).into())),
            infix("<=", 3, of_two!(|a, b| (a <= b).into())),
            infix(">", 3, of_two!(|a, b| (a > b).into())),
            infix(">=", 3, of_two!(|a, b| (a >= b).into())),
            infix("+", 4, of_two!(|a, b| a + b)),
            Operator::make_bin_unary("-", joining(4, of_two!(|a, b| a - b)), of_one!(|a| -a)),
            infix("*", 5, of_two!(|a, b| a * b)),
            infix("/", 5, of_two!(|a, b| a / b)),
            infix("%", 5, of_two!(|a, b| a % b)),
            infix("~", 6, of_two!(|a, b| a * b)),
            infix("^", 7, of_two!(f64::powf)),
            function("if", |list| Term::choice(list.arguments())),
            function("min", |list| Term::binary(f64::min, list.arguments())),
            function("max", |list| Term::binary(f64::max, list.arguments())),
            function("clamp", |list| {
                let [value, least, most] = list.arguments();
                Term::binary(f64::min, [Term::binary(f64::max, [value, least]), most])
            }),
            function("abs", of_one!(f64::abs)),
            function("sqrt", of_one!(f64::sqrt)),
            function("pow", |list| Term::binary(f64::powf, list.arguments())),
            function("exp", of_one!(f64::exp)),
            function("ln", of_one!(f64::ln)),
            function("log2", of_one!(f64::log2)),
            function("log10", of_one!(f64::log10)),
            function("floor", of_one!(f64::floor)),
            function("ceil", of_one!(f64::ceil)),
            function("round", of_one!(f64::round)),
            function("sin", of_one!(f64::sin)),
            function("cos", of_one!(f64::cos)),
            function("tan", of_one!(f64::tan)),
            function("tanh", of_one!(f64::tanh)),
        ]
    }
}

/// The tree of what [`words::check`](super::words::check) gave, and which variables it reads.
pub(super) fn parse(infix: &str) -> ExResult<(Term, [bool; VARIABLES.len()])> {
    let flat = FlatEx::<Term, Operators>::parse_wo_compile(infix)?;
    let names = flat.var_names();
    let index_of = |name| VARIABLES.iter().position(|variable| variable == name);
    let variables = Vec::from_iter(names.iter().filter_map(index_of).map(Term::Variable));
    let reads = VARIABLES.map(|variable| names.iter().any(|name| name == variable));
    Ok((flat.eval(&variables)?, reads))
}
