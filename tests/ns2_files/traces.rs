//! BonnMotion's own format, and SUMO's floating car data.

use crate::movement::SETDEST;
use crate::traffic::CBR;
use crate::{assert_position, assert_refused, assert_warns, inspect};
use flate2::{Compression, read::GzEncoder};
use serde_json::json;
use std::io::Read;

/// The first node moves, pauses and jumps. The second waits, then moves.
const BONNMOTION: &str =
    "0.0 10 20 8.0 90 20 9.0 90 20 9.0 5 5 1.0E1 5 15\n2.0 150 20 7.0 150 70\n";

/// Car `a` leaves, and comes back as after a teleport. Car `b` arrives late.
const FCD: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<fcd-export>
  <timestep time="0.00"><vehicle id="a" x="0" y="-2" speed="5"/></timestep>
  <timestep time="2.00">
    <vehicle id="b" x="90" y="0" speed="0"/>
    <vehicle speed="5" id="a" x="10" y="-2"/>
  </timestep>
  <timestep time="4.00"><vehicle id="b" x="90" y="8" speed="4"/></timestep>
  <timestep time="00:01:00"><vehicle id="a" x="7" y="7"/><vehicle id="b" x="90" y="8"/></timestep>
</fcd-export>
"#;

#[test]
fn bonnmotion_nodes_pass_their_waypoints_on_time() {
    for (at, first, second) in [
        ("1", [20.0, 20.0], [150.0, 20.0]),
        ("4", [50.0, 20.0], [150.0, 40.0]),
        ("8.9", [90.0, 20.0], [150.0, 70.0]),
        ("9.5", [5.0, 10.0], [150.0, 70.0]),
    ] {
        let report = inspect(&[BONNMOTION, CBR], at);
        assert_position(&report, 0, first);
        assert_position(&report, 1, second);
        assert_eq!(
            (&report["flows"], &report["warnings"]),
            (&json!(1), &json!([]))
        );
    }
}

#[test]
fn bonnmotion_heights_are_not_taken_for_times() {
    // These twelve numbers are waypoints in threes and in fours.
    let either = "0 1 2 0 10 21 22 0 20 41 42 0\n";
    let marked = inspect(&[format!("#3D\n{either}")], "5");
    assert_position(&marked, 0, [11.0, 12.0]);
    assert_eq!(marked["warnings"], json!([]));
    assert_warns(&inspect(&[either], "5"), "line 1", "if it has z too");
    let unmarked = inspect(&[format!("{either}0 5 5 1\n")], "5");
    assert_position(&unmarked, 0, [11.0, 12.0]);
    assert_warns(&unmarked, "line 1", "x, y and z");
}

#[test]
fn sumo_vehicles_are_on_while_the_trace_has_them() {
    for (at, first, off) in [
        ("1", [5.0, -2.0], json!([1])),
        ("2", [10.0, -2.0], json!([])),
        ("99", [7.0, 7.0], json!([])),
    ] {
        let report = inspect(&[FCD], at);
        assert_position(&report, 0, first);
        assert_eq!((&report["off"], &report["warnings"]), (&off, &json!([])));
    }
    assert_position(&inspect(&[FCD], "3"), 1, [90.0, 4.0]);
    assert_eq!(inspect(&[FCD], "59")["off"], json!([0]));
}

#[test]
fn sumo_persons_are_nodes_only_without_vehicles() {
    let persons = inspect(&[FCD.replace("vehicle", "person")], "1");
    assert_eq!(persons, inspect(&[FCD], "1"));
    let mixed = inspect(&[FCD.replace("vehicle id=\"b\"", "person id=\"b\"")], "1");
    assert_eq!(mixed["nodes"], 1);
    assert_warns(&mixed, "line 5", "persons are left out");
}

#[test]
fn degrees_are_not_taken_for_metres() {
    let trace = |options: &str, speed: &str, x: &str| {
        format!(
            r#"<!-- {options} --><fcd-export>
            <timestep time="0"><vehicle id="a" x="13.4" y="52.52"/></timestep>
            <timestep time="1"><vehicle id="a" x="{x}" y="52.52" {speed}/></timestep></fcd-export>"#
        )
    };
    for file in [
        trace("", r#"speed="13""#, "13.4002"),
        trace("", "", "13.4002"),
        trace(r#"<fcd-output.geo value="true"/>"#, "", "13.4"),
    ] {
        assert_refused(&[&file], "0.tcl", "without --fcd-output.geo");
    }
    let crawl = inspect(&[trace("", r#"speed="0.125""#, "13.525")], "1");
    assert_position(&crawl, 0, [13.525, 52.52]);
    assert_warns(
        &inspect(&["0 13.4012 52.52\n0 13.41 52.5234"], "0"),
        "line 1",
        "latitudes",
    );
}

#[test]
fn every_format_may_be_gzipped() {
    for text in [BONNMOTION, FCD, SETDEST] {
        let mut packed = Vec::new();
        let mut encoder = GzEncoder::new(text.as_bytes(), Compression::fast());
        encoder.read_to_end(&mut packed).unwrap();
        assert_eq!(inspect(&[packed], "3"), inspect(&[text], "3"));
    }
}

#[test]
fn damaged_traces_and_other_formats_are_refused_by_line() {
    for (file, line, cause) in [
        (format!("{BONNMOTION}0 1 2 3 4"), 3, "2 of its 3 numbers"),
        (BONNMOTION.replace("7.0", "1.0"), 2, "goes back"),
        (BONNMOTION.replace("70", "7,5"), 2, "finite"),
        ("0 0 0\n1 200 0\n2 400 0".to_owned(), 3, "the time 0"),
        (FCD.replace("fcd-export", "routes"), 2, "--fcd-output"),
        (FCD.replace("</fcd-export>\n", ""), 10, "unfinished"),
        (FCD.replace(" x=\"10\"", ""), 6, "no x"),
        (FCD.replace("4.00", "1.00"), 8, "does not follow"),
        (FCD.replace("id=\"b\"", "id=\"a\""), 6, "twice"),
    ] {
        assert_refused(&[&file], &format!("0.tcl, line {line}:"), cause);
    }
    assert_refused(&[BONNMOTION, FCD], "1.tcl, line 3:", "only one of the two");
    assert_refused(
        &[BONNMOTION, SETDEST],
        "1.tcl, line 3:",
        "only one of the two",
    );
}
