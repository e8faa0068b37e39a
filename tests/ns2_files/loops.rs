//! Loops, conditions, arithmetic and `source`.

use crate::traffic::CBR;
use crate::{assert_position, assert_refused, assert_warns, inspect};
use serde_json::{Value, json};
use std::process::{Command, Output};
use tempfile::TempDir;

/// Six nodes in rows of three, of which the odd ones move. Real ns-2 is asked about it too.
pub(crate) const GRID: &str = r#"set opt(side) 3; set opt(gap) 40.0; set row 0
for {set k 0} {$k < 6} {incr k} { set left($k) [expr 5 + $k % $opt(side) * $opt(gap)] }
for {set k 0} {$k < 2 * $opt(side)} {incr k} {
    if {$k > 0 && $k % $opt(side) == 0} { incr row }
    $node_($k) set X_ $left($k)
    $node_($k) set Y_ [expr {($row + 1) * 100}]
    if {$k % 2 == 0} continue
    $ns_ at [expr $k * 2] "\$node_($k) setdest $left($k) 900 $k"
}
foreach {k y} {0 7 2 9} { $node_($k) set Y_ $y }
while 1 {
    if {$k == 4} then break elseif {$k eq "x"} { exit } else { incr k 2 }
}
$node_([expr $k]) set X_ [expr {hypot(3, $k)}]
"#;

#[test]
fn loops_and_conditions_place_and_move_nodes() {
    let report = inspect(&[GRID], "12");
    let expected = [[5, 7], [45, 110], [85, 9], [5, 218], [5, 200], [85, 210]];
    for (node, position) in expected.into_iter().enumerate() {
        assert_position(&report, node, position.map(f64::from));
    }
}

#[test]
fn loops_make_flows() {
    let script = r#"for {set i 0} {$i < 3} {incr i} { set n($i) [$ns node] }
        foreach i {1 2} { set udp($i) [new Agent/UDP] }
        foreach i {1 2} {
            set sink [new Agent/Null]
            $ns attach-agent $n($i) $udp($i); $ns attach-agent $n(0) $sink
            $ns connect $udp($i) $sink
            set cbr [$udp($i) attach-app Traffic/CBR]
            $cbr set packetSize_ [expr 64 * $i]
            $ns at [expr $i / 4.0] "$cbr start"
        }"#;
    let flows = &inspect(&[script], "0")["connections"];
    let each = |key: &str| json!([flows[0][key], flows[1][key]]);
    assert_eq!(each("source"), json!([1, 2]));
    assert_eq!(each("packet_bytes"), json!([64, 128]));
    assert_eq!(each("periods_s"), json!([[[0.25, null]], [[0.5, null]]]));
}

#[test]
fn arithmetic_is_tcls() {
    let cases = [
        ("7 / 2", 3.0),
        ("-7 / 2", -4.0),
        ("-7 % 3 * 10 + 7 % -3", 18.0),
        ("7 / 2.", 3.5),
        ("7 / [expr 4 * 0.5]", 3.5),
        ("10 - 4 - 3", 3.0),
        ("-2 ** 2 + 2 ** 3 ** 2", 516.0),
        ("1e+2-1", 99.0),
        ("round(-2.5) + int(-2.9) + 5 / floor(2.9)", -2.5),
        ("5 / max(1, 2) + abs(-3) / 2", 3.0),
        ("2 * $sum", 4.0),
        ("{$gap < 10 ? 1 : $gap == 10.0 ? 2 : 3}", 2.0),
        ("{\"$gap\" ne {10.0} && !(\"a\" == \"b\") || no}", 1.0),
    ];
    let mut script = "set sum 1+2; set gap 10\n".to_owned();
    for (node, (terms, _)) in cases.iter().enumerate() {
        script += &format!("$n({node}) set X_ [expr {terms}]; $n({node}) set Y_ 500\n");
    }
    let report = inspect(&[script], "0");
    for (node, (_, x)) in cases.into_iter().enumerate() {
        assert_position(&report, node, [x, 500.0]);
    }
}

#[test]
fn what_cannot_be_worked_out_is_refused_by_its_own_line() {
    for (line, cause) in [
        ("$n($i) set X_ [expr rand() * 9]", "at random"),
        ("$n($i) set X_ [expr 1 / $i]", "divides by zero"),
        ("$n($i) set X_ [expr 9 ** 99]", "overflows"),
        ("$n($i) set X_ [expr 010 + 1]", "octal"),
        ("$n($i) set X_ [expr 1 << 2]", "not understood at '< 2"),
        ("$n($i) set X_ [expr i + 1]", "put $ before"),
        ("$n($i) set X_ [lindex {1 2} $i]", "write its value"),
        ("$n($i) set x_ 1", "write X_"),
        ("$ns at 1 \"$n($i) set Y 1\"", "write Y_"),
        ("if {$argc} { $n($i) off }", "no earlier line sets '$argc'"),
        ("if {$argc} break", "leaves the loop"),
        ("while \"$i < 1\" { $n($i) off }", "only once"),
        ("exec touch made", "not understood"),
    ] {
        let script = format!("foreach i \\\n {{0 1}} {{\n $n($i) set Z_ 0\n {line}\n}}");
        assert_refused(&[&script], "0.tcl, line 4:", cause);
    }
    let braced = "foreach i {0 1} { $ns at 1 {$n($i) off} }";
    assert_refused(&[braced], "line 1:", "double quotes");
}

#[test]
fn set_up_that_cannot_be_followed_is_still_skipped() {
    for lines in [
        "for {set i 0} {$i < $argc} {incr i} { set n($i) [$ns node] }",
        "foreach i {0 1} { set n($i) [new Node/MobileNode] }",
        "foreach i {0 1} { set ping($i) [new Agent/Ping] }",
        "if {1} { exit }",
    ] {
        let report = inspect(&[format!("{lines}\n$n(0) set X_ 3; $n(0) set Y_ 4")], "0");
        assert_position(&report, 0, [3.0, 4.0]);
        assert_warns(&report, "line 1", "set-up is skipped");
    }
}

#[test]
fn a_hash_inside_a_command_hides_no_other() {
    let script = "$n(0) set X_ 1 # metres; not feet\n\
                  set blue #00f; $n(0) color $blue; $n(0) label #1; $n(0) set Y_ 2\n\
                  $ns color 2 #0f0; $n(1) set X_ 3; $n(1) set Y_ 4 #last";
    let report = inspect(&[script], "0");
    assert_eq!(report["positions"], json!([[1.0, 2.0], [3.0, 4.0]]));
    assert_refused(&["$n(0) set X_ 1 # east; $n(0) set Y_ 2"], "line 1", ";#");
}

/// A folder `site` with these files, and beside it a file `outside.tcl`.
fn site(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir_all(folder.path().join("site/parts")).unwrap();
    for (name, text) in files.iter().chain(&[("../outside.tcl", "secret")]) {
        std::fs::write(folder.path().join("site").join(name), text).unwrap();
    }
    folder
}

fn inspect_in(folder: &TempDir, files: &[&str]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_jitroute"));
    command.current_dir(folder).args(["inspect", "--json"]);
    command.args(files).output().unwrap()
}

#[test]
fn sourced_files_are_part_of_their_script() {
    let main = r#"set opt(flows) "./parts/cbr"; source parts/names
        foreach i {0 1} { source parts/place }
        if {$opt(flows) == ""} { puts none } else { source $opt(flows) }
        source parts/same
        $ns_ at 9 finish"#;
    let folder = site(&[
        ("main.tcl", main),
        ("parts/names", "set y 8; proc finish {} {exit}\nreturn\nfly"),
        ("parts/place", "$node_($i) set X_ $i; $node_($i) set Y_ $y"),
        ("parts/cbr", CBR),
        ("parts/same", CBR),
    ]);
    let (main, cbr) = ("site/main.tcl", "site/parts/cbr");
    for files in [&[main][..], &[main, cbr], &[cbr, main]] {
        let output = inspect_in(&folder, files);
        assert_eq!(String::from_utf8_lossy(&output.stderr), "");
        let report: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(report["positions"], json!([[0.0, 8.0], [1.0, 8.0]]));
        // Equal flows are meant within a script, and are a copy in another file.
        assert_eq!(report["flows"], if files[0] == main { 2 } else { 1 });
        assert_eq!(report["files"].as_array().unwrap().len(), 5);
    }
}

#[test]
fn source_stays_in_the_scripts_folder_and_ends() {
    let folder = site(&[("parts/bad", "\nfly"), ("parts/back", "source main.tcl")]);
    let outside = folder.path().join("outside.tcl");
    std::os::unix::fs::symlink(&outside, folder.path().join("site/link")).unwrap();
    let away = "no plain file in or below";
    for (name, cause) in [
        ("../outside.tcl", away),
        (outside.to_str().unwrap(), away),
        ("link", away),
        ("parts", away),
        ("absent", away),
        ("parts/bad", "site/parts/bad, line 2: 'fly'"),
        ("parts/back", "site/main.tcl sources itself"),
    ] {
        std::fs::write(
            folder.path().join("site/main.tcl"),
            format!("source {name}"),
        )
        .unwrap();
        let message = String::from_utf8(inspect_in(&folder, &["site/main.tcl"]).stderr).unwrap();
        assert!(message.contains(cause), "{name}: {message}");
        assert!(!message.contains("secret"), "{name}: {message}");
    }
}
