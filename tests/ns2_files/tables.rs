//! Tables and Cooja's simulations as movement, and the formats that are not read.

use crate::movement::SETDEST;
use crate::{assert_position, assert_refused, assert_warns, inspect};
use serde_json::json;

const COOJA: &str = include_str!("../../fuzz/seeds/ns2/cooja");

#[test]
fn a_table_of_positions_gives_still_nodes() {
    for table in [
        "id,x,y\n1,30,4\n0,10,2\n",
        "x;y\n10;2\n30,0;4\n",
        "# node x y\n0 10 2\n1 30 4\n",
        "Data set 3\nmac,x,y\nf0,10,2\ne1,30,4\n",
    ] {
        let report = inspect(&[table], "9");
        assert_eq!(report["positions"], json!([[10.0, 2.0], [30.0, 4.0]]));
        assert_eq!(report["files"][0]["format"], "a table of positions");
    }
    let named = inspect(&["node,x,y\npump,10,2\ngate,30,4"], "0");
    assert_warns(&named, "0.tcl", "'pump' is node 0, 'gate' is node 1");
}

#[test]
fn a_table_with_times_is_a_trace_in_any_order() {
    let mut rows = ["0,0,0,0", "0,1,90,0", "4,0,8,0", "4,1,90,20", "6,0,8,8"];
    for _ in 0..rows.len() {
        rows.rotate_left(1);
        let report = inspect(&[format!("t (s),mote,x,y\n{}", rows.join("\n"))], "3");
        assert_eq!(report["positions"], json!([[6.0, 0.0], [90.0, 15.0]]));
        assert_warns(&report, "0.tcl", "only part of the trace");
    }
}

#[test]
fn a_doubtful_table_is_refused() {
    for (table, cause) in [
        ("time,x,y\n0,0,0\n1,5,0", "call one node"),
        ("id,time,mote,x,y\n0,0,a,0,0\n1,1,a,5,0", "could be node"),
        ("id,time,x,y\n0,0,0,0\n1,1,5,0", "no node has two rows"),
        ("time (ms),node,x,y\n0,a,0,0\n9,a,5,0", "not in seconds"),
        ("tick,node,x,y\n0,a,0,0\n1,a,5,0", "column called time"),
        (
            "t,node,x,y\n0,a,0,0\n1,a,5,0\n1,a,6,0",
            "line 4: an earlier",
        ),
        ("t,node,x,y\n-1,a,0,0\n1,a,5,0", "line 2: the time"),
        ("node,x,y\na,,0", "line 2: x is empty"),
        ("node,lat,lon\na,52.5,13.4", "degrees"),
        ("pump,10,2\ngate,30,4", "no header has the columns x and y"),
        ("0,10,2\n1,30,4", "a table needs a header"),
    ] {
        assert_refused(&[table], "0.tcl", cause);
    }
}

#[test]
fn a_trace_without_a_header_is_no_crowd_of_nodes() {
    for rows in [
        "0 7 10 20 1 0\n0 9 50 20 1 0\n.5 7 11 20 1 0\n.5 9 51 20 1 0",
        "0 0.0 10 20\n0 0.5 11 20\n1 0.0 50 20\n1 0.5 51 20",
    ] {
        assert_refused(&[rows], "0.tcl, line 1", "begin a table with a header");
    }
    let few = "0 7 10 20 1 0\n1 7 11 20 1 0";
    assert_warns(&inspect(&[few], "0"), "line 1", "a node of its own");
    assert_eq!(
        inspect(&[format!("#2D\n{few}")], "0")["warnings"],
        json!([])
    );
}

#[test]
fn the_words_x_and_y_make_no_other_file_a_table() {
    for (text, format) in [
        ("# time x y\n0 10 20\n0 30 40", "BonnMotion's waypoints"),
        (&format!("# x, y\n{SETDEST}"), "ns-2's Tcl"),
        (
            "$n0 set X_ 1; $n0 set Y_ 2\n$ns at 1 {$n0 setdest 3 4 5}",
            "ns-2's Tcl",
        ),
    ] {
        let files = json!([{"path": "0.tcl", "format": format}]);
        assert_eq!(inspect(&[text], "0")["files"], files);
    }
}

#[test]
fn cooja_gives_its_motes_and_names_its_range() {
    let report = inspect(&[COOJA], "0");
    assert_position(&report, 0, [32.5, 4.0]);
    assert_position(&report, 1, [-2.5, 4.0]);
    assert_warns(&report, "0.tcl", "--range 30");
    for (from, to, cause) in [
        ("<id>0", "<id>1", "line 13: two motes"),
        ("<y>4</y>", "", "line 8: this mote lacks"),
        ("-2.5", "NaN", "line 6: 'NaN'"),
        ("</simconf>", "", "unfinished"),
    ] {
        assert_refused(&[&COOJA.replace(from, to)], "0.tcl", cause);
    }
}

#[test]
fn a_format_that_is_not_read_is_named() {
    for (text, format) in [
        ("now=+1e+09ns node=3 pos=1:2:0 vel=0:0:0", "trace of ns-3"),
        ("s 1.5 _0_ AGT  --- 0 cbr 512 [0 0 0 0]", "run of ns-2"),
        ("[\n {\"x\": 1, \"y\": 2}\n]", "JSON"),
        ("<gpx><trk/></gpx>", "'gpx'"),
    ] {
        assert_refused(&[text], "0.tcl", format);
    }
}
