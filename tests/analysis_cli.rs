//! The analysis commands, as a user runs them.
#![cfg(feature = "cli")]

mod command;

use command::{json, refusal};

fn assert_close(line: &str, pointer: &str, expected: f64) {
    let value = json(line).pointer(pointer).unwrap().as_f64().unwrap();
    assert!((value - expected).abs() < 1e-9, "{line}: {value}");
}

#[test]
fn a_path_is_given_by_draws_qualities_or_intervals() {
    for (flags, expected) in [
        ("--jitter uniform:100ms --better 2 --worse 3", 0.225),
        ("--better 5 --worse 6", 0.0590769300144),
        ("--jitter adaptive:1s --better 1 --worse-quality 0.5", 0.25),
        ("--better-intervals 0..4ms,1ms --worse-intervals 2ms", 0.75),
    ] {
        assert_close(&format!("calc inversion {flags}"), "/probability", expected);
    }
    let tie = json("calc inversion --jitter none --better 2 --worse 3");
    assert_eq!(tie["tie"], true);
}

#[test]
fn delay_collision_and_buffer_give_their_closed_forms() {
    let triangle = "calc delay --jitter uniform:100ms --draws 2";
    assert_close(triangle, "/points/5/density_per_s", 10.0);
    assert_close(triangle, "/points/10/time_s", 0.2);
    let early = format!("{triangle} --at 50ms");
    assert_close(&early, "/points/0/distribution", 0.125);
    assert!(json("calc delay --intervals 5ms")["points"][0]["density_per_s"].is_null());
    let pair = "calc collision --neighbors 2 --airtime 5ms";
    assert_close(pair, "/probability", 0.19);
    assert_close("calc buffer --rate 40", "/occupancy", 3.0);
}

#[test]
fn advice_can_be_pasted() {
    let network = "--neighbors 10 --airtime 1ms";
    let limits = "--diameter 6 --inversion 0.05 --collision";
    let advice = json(&format!("calc advise {network} {limits} 0.5"));
    let window = &advice["kinds"][1];
    let jitter = window["jitter"].as_str().unwrap();
    let race = json(&format!(
        "calc inversion --jitter {jitter} --better 5 --worse 6"
    ));
    assert_eq!(race["probability"], window["inversion"]);
    let crowd = json(&format!("calc collision --jitter {jitter} {network}"));
    assert_eq!(crowd["probability"], window["collision"]);
    assert!(json(&format!("calc advise {network} {limits} 0"))["fastest"].is_null());
}

#[test]
fn refusals_name_the_flag() {
    let advise = "calc advise --neighbors 5 --airtime 1ms --collision 0.1";
    let many = ["0.5"; 256].join(",");
    for (line, flag) in [
        ("calc inversion --better 2", "--worse"),
        ("calc inversion --better 256 --worse 1", "--better"),
        ("calc inversion --better -1 --worse 1", "--better"),
        (
            "calc inversion --better 1 --worse-quality 0.5,NaN",
            "--worse-q",
        ),
        (
            "calc inversion --better 1 --worse-intervals 2s..1s",
            "--worse-i",
        ),
        (&format!("calc delay --quality {many}"), "--quality"),
        ("calc delay --draws 2 --points 1", "--points"),
        ("calc collision --neighbors 3 --airtime 1", "--airtime"),
        ("calc buffer --rate -1", "--rate"),
        (&format!("{advise} --diameter 0 --inversion 0"), "--diam"),
        (&format!("{advise} --diameter 3 --inversion 5"), "--inv"),
        (&format!("{advise} --diameter 3 --inversion 1e-12"), "--inv"),
    ] {
        let message = refusal(line);
        assert!(message.contains(flag), "{line}: {message}");
    }
}

#[test]
fn the_exact_analysis_points_a_formula_to_the_simulators() {
    for command in ["delay --draws 0", "delay --draws 4", "buffer --rate 1"] {
        let message = refusal(&format!("{command} --jitter formula:1s:u"));
        assert!(message.contains("cannot take a formula"), "{message}");
        assert!(message.contains("flood, simulate or compare"), "{message}");
    }
}
