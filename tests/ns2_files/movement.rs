use crate::{assert_position, assert_refused, assert_warns, inspect, run};
use serde_json::json;

/// Has a pause, a stop and a turn in mid-leg, and an arrival.
pub(crate) const SETDEST: &str = r#"# Zürich, two nodes
set god_ [God instance]
$node_(0) set X_ 10.0
$node_(0) set Y_ 20.0
$node_(0) set Z_ 0.0
$node_(1) set X_ 300.0
$node_(1) set Y_ 400.0
$god_ set-dist 0 1 16777215
$ns_ at 10.0 "$node_(0) setdest 70.0 100.0 5.0"
$ns_ at 12.5 "$god_ set-dist 0 1 1"
$ns_ at 20.0 "$node_(0) setdest 70.0 100.0 0.0"
$ns_ at 30.0 "$node_(0) setdest 240.0 60.0 10.0"
$ns_ at 35.0 "$node_(0) setdest 90.0 10.0 2.0"
$ns_ at 1.0 "$node_(1) label \"a car; Zürich\""
"#;

const SUMO: &str = r#"$node_(0) set X_ -5.0
$node_(0) set Y_ -1.6
$ns_ at 0.0 "$node_(0) setdest -5.0 -1.6 0.00"
$ns_ at 1.0 "$node_(0) setdest -9.0 -1.6 4.00"
$node_(1) set X_ 50.0
$node_(1) set Y_ 0.0
$ns_ at 3.0 "$node_(1) setdest 50.0 0.0 0.00"
"#;

#[test]
fn a_node_pauses_stops_turns_and_arrives() {
    for (at, expected) in [
        ("0", [10.0, 20.0]),
        ("12", [16.0, 28.0]),
        ("25s", [40.0, 60.0]),
        ("40000ms", [90.0, 50.0]),
        ("1h", [90.0, 10.0]),
    ] {
        let report = inspect(&[SETDEST], at);
        assert_eq!((&report["nodes"], &report["flows"]), (&json!(2), &json!(0)));
        assert_eq!(report["warnings"], json!([]));
        assert_position(&report, 0, expected);
        assert_position(&report, 1, [300.0, 400.0]);
    }
}

#[test]
fn the_way_of_saving_makes_no_difference() {
    let reversed: Vec<_> = SETDEST.lines().rev().collect();
    let texts = [
        reversed.join("\n"),
        SETDEST.replace('\n', "\r\n"),
        SETDEST.replace('\n', "\r"),
        SETDEST.replace('\n', "; # a remark\n\n  "),
        SETDEST.replace(' ', "\t"),
        SETDEST.replace(' ', "\u{a0}"),
        SETDEST.replace(" setdest ", " setdest\\\n "),
        SETDEST.replace(" \"$", " {$").replace("\"\n", "}\n"),
        SETDEST.replace("$ns_", "$nsim").replace("$node_", "$n"),
        SETDEST.replace("node_(", "car").replace(')', ""),
        format!("\u{feff}{SETDEST}"),
    ];
    let mut files = texts.map(String::into_bytes).to_vec();
    files.push(SETDEST.chars().map(|latin1| latin1 as u8).collect());
    files.push(SETDEST.encode_utf16().flat_map(u16::to_le_bytes).collect());
    let clean = inspect(&[SETDEST], "40");
    for (index, file) in files.iter().enumerate() {
        assert_eq!(inspect(&[file], "40"), clean, "form {index}");
    }
}

#[test]
fn bonnmotion_pauses_are_comments() {
    let file = r#"$node_(0) set X_ 1.0E2
$node_(0) set Y_ 5.0
$ns_ at 0.0 "$node_(0) setdest 110.0 5.0 1.0"
# $ns_ at 5.0 "$node_(0) setdest 110.0 5.0 0.0"
"#;
    assert_position(&inspect(&[file], "15"), 0, [110.0, 5.0]);
}

#[test]
fn a_jump_happens_at_its_time_and_a_leg_carries_on() {
    let jumps = r#"$ns_ at 5 "$node_(1) set X_ 1; $node_(1) set Y_ 2"
$ns_ at 14 "$node_(0) set X_ 70"
$ns_ at 15 "$node_(0) set Z_ 9"
$ns_ at 99 "$node_(0) set Y_ 500""#;
    let at = |time| inspect(&[SETDEST, jumps], time);
    assert_position(&at("4.999"), 1, [300.0, 400.0]);
    assert_position(&at("5"), 1, [1.0, 2.0]);
    assert_position(&at("16"), 0, [70.0, 46.0]);
    assert_position(&at("200"), 0, [90.0, 500.0]);
}

#[test]
fn sumo_vehicles_are_off_outside_their_lifetimes() {
    // The second is still driving when the trace ends.
    let activity = r#"$ns_ at 0.0 "$g(0) start"; # SUMO-ID: a
$ns_ at 6.0 "$g(0) stop"; # SUMO-ID: a
$ns_ at 3.0 "$g(1) start"; # SUMO-ID: b
$ns_ at 0 "$g(1) stop"; # SUMO-ID: b
"#;
    for (at, off) in [("1.5", json!([1])), ("3", json!([])), ("6", json!([0]))] {
        let report = inspect(&[SUMO, activity], at);
        assert_eq!((&report["off"], &report["warnings"]), (&off, &json!([])));
    }
    let alone = inspect(&[SUMO], "1.5");
    assert_position(&alone, 0, [-7.0, -1.6]);
    assert_warns(&alone, "line 7", "activity file");
    for (start, announced) in [
        ("50.0000004", "50.0"),
        ("49.996", "50.0"),
        ("5400050.0", "5400050.2"),
    ] {
        let rounded = SUMO
            .replace("X_ 50.0", &format!("X_ {start}"))
            .replace("setdest 50.0", &format!("setdest {announced}"));
        assert_warns(&inspect(&[rounded], "0"), "line 7", "activity file");
    }
}

#[test]
fn gaps_missing_starts_and_clashes_are_warned_of() {
    let more = r#"$ns_ at 0 "$node_(3) setdest 0 9 1"
$ns_ at 10 "$node_(0) setdest 10 90 1""#;
    let report = inspect(&[SETDEST, more], "12");
    assert_position(&report, 0, [10.0, 22.0]);
    assert_position(&report, 3, [0.0, 9.0]);
    assert_eq!(report["positions"][2], json!(null));
    assert_eq!((&report["nodes"], &report["off"]), (&json!(3), &json!([2])));
    assert_warns(&report, "1.tcl, line 1", "gap");
    assert_warns(&report, "1.tcl, line 1", "lacks a starting");
    assert_warns(&report, "1.tcl, line 2", "overrules");
}

#[test]
fn what_is_not_understood_is_refused_by_line() {
    for (line, cause) in [
        ("exec touch made", "not understood"),
        ("source other.tcl", "no plain file"),
        ("catch {\n$node_(0) set X_ 1}", "not understood"),
        ("puts [$node_(0) set X_ 5]", "not understood"),
        ("puts \"open\n$node_(0) set X_ 5\n# \"", "not understood"),
        ("$node_(0) random-motion 1", "not understood"),
        ("$ns_ at 5 \"$node_(0) teleport 1 2\"", "not understood"),
        ("$ns_ at 5 \"$node_(0) setdest 1 2\"", "three numbers"),
        ("$ns_ at 5 \"$node_(0) setdest 1 2 -3\"", "negative"),
        ("$ns_ at 5 \"$node_(0) setdest 1 2 3", "not closed"),
        ("$ns_ at -5 \"$node_(0) setdest 1 2 3\"", "out of range"),
        ("$ns_ at 1e99 \"$node_(0) setdest 1 2 3\"", "out of range"),
        ("$node_(0) set X_ NaN", "finite"),
        ("$node_(0) set X_ 1,5", "finite"),
        ("$node_(0) set X_ [$rng value]", "write its value"),
        ("$node_(0) set X_ 1e300", "too far"),
        ("$node_(0) set speed_ 1", "only X_"),
        ("$node_(0) set y_ 1", "write Y_"),
        ("$node_($i) set X_ 1", "not a node"),
        ("$node_(4000000000) set X_ 1", "not a node"),
        ("$base(0) set X_ 1", "one name"),
    ] {
        assert_refused(&[&format!("{SETDEST}{line}\n")], "0.tcl, line 15:", cause);
    }
    assert_refused(&["# nothing\n"], "0.tcl", "no ns-2 movement or traffic");
}

#[test]
fn the_table_shows_positions_and_a_bad_time_names_its_flag() {
    let table = String::from_utf8(run(&[SETDEST], &["--at", "12"]).stdout).unwrap();
    let is_row = |line: &str| line.split_whitespace().eq(["0", "16.000", "28.000", "on"]);
    assert!(table.lines().any(is_row), "{table}");
    let refusal = run(&[SETDEST], &["--at", "-1"]);
    assert_eq!(refusal.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&refusal.stderr).contains("--at"));
}
