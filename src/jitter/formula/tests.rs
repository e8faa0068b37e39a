use super::*;
use crate::jitter::{Hop, Jitter};
use crate::time::nanos;

const INPUTS: Inputs = Inputs {
    draw: Draw(1 << 62),
    link: LinkCost::ONE,
    hops: 3,
    cost: 7.5,
    neighbors: 12,
    distance: 200.0,
};

fn formula(expression: &str) -> Formula {
    Formula::new(Duration::from_secs(1), expression).unwrap()
}

fn value(expression: &str) -> f64 {
    formula(expression).expression.term.value(&INPUTS.values())
}

#[test]
fn operators_and_functions_mean_what_they_do_on_paper() {
    for (expression, expected) in [
        ("u + q + link + hops + cost + neighbors + distance", 224.75),
        ("1/2", 0.5),
        ("1 - 2 - 3", -4.0),
        ("8/4/2 + 7%4*2", 7.0),
        ("-hops^2", -9.0),
        ("(-hops)^2", 9.0),
        ("2^-1*4", 2.0),
        ("2^--2", 4.0),
        ("2^-abs(1-3)", 0.25),
        ("12/-hops*2", -8.0),
        ("1--+-1", 0.0),
        ("1.5e-1*2E+1 + .5", 3.5),
        ("max(1, min(5, max(2, hops)))", 3.0),
        ("clamp(cost, 0, 1) + clamp(-1, 2, 3)", 3.0),
        ("if(hops < 2, 10, if(hops <= 3, 20, 30))", 20.0),
        ("if(hops == 3, 1, sqrt(-1))", 1.0),
        ("hops != 3 && sqrt(-1) || 1 + 1 >= 2 && 2 > 1", 1.0),
        ("abs(-2) * sqrt(9) * pow(2, 3)", 48.0),
        ("ln(e) + exp(0) + log2(8) + log10(100)", 7.0),
        ("floor(1.5) + 10*ceil(1.5) + 100*round(2.6)", 321.0),
        ("sin(pi/2) + cos(0) + tan(pi/4) + tanh(0)", 3.0),
    ] {
        let found = value(expression);
        assert!((found - expected).abs() < 1e-12, "{expression}: {found}");
    }
}

#[test]
fn a_value_gives_a_wait_silence_or_an_error() {
    let outcome = |expression| formula(expression).outcome(&INPUTS);
    let wait = |millis| Ok(Outcome::Wait(Duration::from_millis(millis)));
    assert_eq!(outcome("u"), wait(250));
    assert_eq!(outcome("-0"), wait(0));
    assert_eq!(outcome("1+1e-12"), wait(1000));
    assert_eq!(outcome("1.01"), Ok(Outcome::Cut));
    assert_eq!(outcome("-1e-9"), Ok(Outcome::Silent));
    for hidden in ["min(1, ln(-hops))", "ln(-hops) > 0", "if(ln(-hops), 0, 1)"] {
        let message = outcome(hidden).unwrap_err().to_string();
        assert!(message.contains("gave no number at hops=3;"), "{message}");
    }
}

#[test]
fn four_formulas_give_the_waits_of_the_built_in_jitters() {
    let mut rng = random::stream(1, &[]);
    for pair in [
        ["uniform:100ms", "formula:100ms:u"],
        ["window:50ms..100ms", "formula:100ms:0.5+0.5*u"],
        ["adaptive:250ms", "formula:250ms:(1-q)+q*u"],
        ["bounded:250ms+40ms", "formula:290ms:(250*(1-q)+40*u)/290"],
    ] {
        let jitters = pair.map(|text| text.parse::<Jitter>().unwrap());
        assert_eq!(jitters[0].longest_step(), jitters[1].longest_step());
        for tenths in 5..1000 {
            let hop = Hop {
                link: LinkCost::new(f64::from(tenths) / 10.0).unwrap(),
                first_relay: false,
                previous_offset: Duration::ZERO,
            };
            let draw = Draw::new(&mut rng);
            let [built_in, own] = jitters.map(|jitter| nanos(jitter.delay(hop, draw).wait));
            assert!(built_in.abs_diff(own) <= 2, "{pair:?}: {built_in}, {own}");
        }
    }
}

#[test]
fn the_two_draws_are_uniform_and_independent() {
    let mut rng = random::stream(1, &[]);
    let mut counts = [0_u32; 16];
    for _ in 0..16_000 {
        let draw = Draw::new(&mut rng);
        let [u, v, ..] = Inputs { draw, ..INPUTS }.values();
        counts[4 * (4.0 * u) as usize + (4.0 * v) as usize] += 1;
    }
    assert!(counts.iter().all(|n| n.abs_diff(1000) < 130), "{counts:?}");
}

#[test]
fn an_expression_is_parsed_once_however_it_is_spaced() {
    let [spaced, tight] = [" min( u ,\tv ) ", "min(u,v)"].map(formula);
    assert!(std::ptr::eq(spaced.expression, tight.expression));
    assert_eq!(spaced.to_string(), "formula:1s:min(u,v)");
}

#[test]
fn a_refusal_gives_the_place_and_the_cause() {
    let deep = format!("{}u{}", "(".repeat(21), ")".repeat(21));
    let long = format!("u{}", "+u".repeat(250));
    for (expression, place, cause) in [
        (
            "u*dist",
            "character 3",
            "'dist' is unknown; the names are u, v, q",
        ),
        ("log(u)", "character 1", "ln, log2, log10"),
        ("", "the end", "lacks a number or a name"),
        ("u +", "the end", "lacks a number or a name"),
        ("u ** 2", "character 4", "in place of a number"),
        ("u v", "character 3", "in place of an operator"),
        ("u<1 ? 0 : 1", "character 5", "if(CONDITION,THEN,ELSE)"),
        ("u × 2", "character 3", "'×'"),
        ("50ms", "character 1", "no unit"),
        ("1e999", "character 1", "not a finite number"),
        ("0,5", "character 2", "outside a function"),
        ("(u", "the end", "lacks ')'"),
        ("u)", "character 2", "closes no bracket"),
        ("sqrt u", "character 6", "'(' after sqrt"),
        ("if(u,1)", "character 7", "its 3 argument"),
        ("min(u,v,q)", "character 8", "its 2 argument"),
        ("2^-u^2", "character 5", "another power"),
        ("0<u+1<1", "character 6", "another comparison"),
        (&deep, "character 21", "deeper than 20"),
        (&long, "", "over 500 characters"),
    ] {
        let refusal = Formula::new(Duration::ZERO, expression).unwrap_err();
        let message = refusal.to_string();
        assert!(message.contains(place), "{expression}: {message}");
        assert!(message.contains(cause), "{expression}: {message}");
    }
}

#[test]
fn the_largest_expressions_are_worked_out() {
    assert_eq!(value(&format!("{}u", "-".repeat(499))), -0.25);
    assert_eq!(value(&format!("u{}", "+u".repeat(249))), 62.5);
    assert_eq!(
        value(&format!("{}u{}", "abs(".repeat(20), ")".repeat(20))),
        0.25
    );
}
