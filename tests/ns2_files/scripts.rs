//! Whole ns-2 scripts.

use crate::movement::SETDEST;
use crate::traffic::CBR;
use crate::{assert_position, assert_refused, assert_warns, inspect, run};
use serde_json::json;

const SCRIPT: &str = r#"set opt(mac) Mac/802_11 ;# the usual one
set opt(nodes) 2
set opt(end) 30.0
set opt(gap) 0.25
Phy/WirelessPhy set RXThresh_ [expr 2 * [Phy/WirelessPhy set RXThresh_]]
$opt(mac) set dataRate_ 11Mb
Agent/AODV set hello_ 1
set ns [new Simulator]
set log [open out.tr w]
$ns trace-all $log
set field [new Topography]
$field load_flatgrid 500 500
create-god $opt(nodes)
set fading [new Propagation/Shadowing]
$fading set std_db_ 4
$ns node-config -adhocRouting DSR -macType $opt(mac) -propInstance $fading \
    -channel [new Channel/WirelessChannel] -topoInstance $field -macTrace OFF
for {set i 0} {$i < $opt(nodes)} {incr i} {
    set n($i) [$ns node]
    $n($i) random-motion 0
}
$n(0) set X_ 10; $n(0) set Y_ 20
$n(1) set X_ 110; $n(1) set Y_ $opt(end)
$ns at 2 " $n(0) setdest 90 20 4 "
set udp [new Agent/UDP]; $ns attach-agent $n(0) $udp
set sink [new Agent/LossMonitor]; $ns attach-agent $n(1) $sink
$ns connect $udp $sink
set cbr [new Application/Traffic/CBR]; $cbr attach-agent $udp
$cbr set interval_ $opt(gap)
$ns at 1 "$cbr start"
$ns at $opt(end) "$cbr stop"
$ns at 0 "record $log"
foreach i {0 1} { $ns at $opt(end) "\$n($i) reset" }
$ns at [expr $opt(end) + 1] "puts \"done\""
$ns at $opt(end) finish
proc record {file} {
    global ns sink
    set now [$ns now]
    if {[$sink set bytes_] > 0} { puts $file "[format "%.1f" $now] busy" }
    $sink set bytes_ 0
    $ns at [expr {$now + 1}] "record $file"
}
proc unused {} { global n; $n(0) setdest 1 1 1 }
proc finish {} { global ns log; $ns flush-trace; close $log; exec nam out.nam &; exit 0 }
$ns run
"#;

/// Movement with each way to use a variable. Real ns-2 is asked about it too.
pub(crate) const VARIABLES: &str = r#"set x 10; set far(x) 300; set which 1; set axis x
$node_(0) set X_ $x; $node_(0) set Y_ "${x}0"
$node_($which) set X_ $far($axis); $node_(1) set Y_ $::x.5
set car $node_(0); set speed {2}
$ns_ at $x "$car setdest $far(x) 100 $speed"
set speed 5; set x 20; set which 0
$ns_ at $x {$node_(1) setdest 300 200 $speed}
"#;

/// The script with `lines` just before the run starts, on line 45.
fn script_with(lines: &str) -> String {
    SCRIPT.replace("$ns run", &format!("{lines}\n$ns run"))
}

#[test]
fn a_whole_script_gives_its_positions_its_flows_and_one_warning() {
    let report = inspect(&[SCRIPT], "7");
    assert_position(&report, 0, [30.0, 20.0]);
    assert_position(&report, 1, [110.0, 30.0]);
    let flow = &report["connections"][0];
    assert_eq!(
        (&report["flows"], &flow["interval_s"]),
        (&json!(1), &json!(0.25))
    );
    assert_eq!(flow["periods_s"], json!([[1.0, 30.0]]));
    assert_eq!(report["warnings"].as_array().unwrap().len(), 1);
    for skipped in [
        "not applied: 'Phy/WirelessPhy RXThresh_",
        "'Mac/802_11 dataRate_ 11Mb'",
        "'Propagation/Shadowing std_db_ 4'",
        "'-propInstance Propagation/Shadowing'",
        "no effect: 'Agent/AODV hello_ 1'",
        "'DSR'",
        "ends at 30s",
    ] {
        assert_warns(&report, "0.tcl, line 5 ", skipped);
    }
    assert_eq!(inspect(&[SCRIPT, SCRIPT], "7"), report);
}

#[test]
fn radio_settings_are_named_wherever_they_stand() {
    for (lines, named) in [
        ("[$n(0) set netif_(0)] set Pt_ 0.01", "'Pt_ 0.01'"),
        (
            "foreach i {0 1} {set m [$n($i) getMac 0]; $m set CWMin_ 7}",
            "'CWMin_ 7'",
        ),
        (
            "if {$argc} {Antenna/OmniAntenna set Z_ 3}",
            "OmniAntenna Z_ 3'",
        ),
        ("$ns node-config -channel $other", "a second -channel"),
    ] {
        assert_warns(&inspect(&[script_with(lines)], "0"), "not applied", named);
    }
}

#[test]
fn variables_hold_what_they_held_when_tcl_looks_them_up() {
    let report = inspect(&[VARIABLES], "30");
    assert_position(&report, 0, [50.0, 100.0]);
    assert_position(&report, 1, [300.0, 60.5]);
    assert_eq!(report["warnings"], json!([]));
}

#[test]
fn class_defaults_reach_the_objects_made_after_them() {
    let tcp = "Agent/TCP/Reno set window_ 5; Agent/TCP set window_ 7; Agent/TCP set packetSize_ 99
        set tcp [$ns_ create-connection TCP/Reno $node_(0) TCPSink $node_(1) 0]
        set ftp [$tcp attach-source FTP]; $ns_ at 1 \"$ftp start\"\n";
    let cbr =
        "Application/Traffic/CBR set packetSize_ 420; Application/Traffic/CBR set interval_ 9\n";
    let report = inspect(&[[CBR, cbr, CBR, tcp].concat()], "0");
    let each = |key: &str| json!([0, 1, 2].map(|flow| &report["connections"][flow][key]));
    assert_eq!(each("packet_bytes"), json!([210, 420, 99]));
    assert_eq!(each("interval_s"), json!([0.00375, 0.0075, null]));
    assert_eq!(each("window"), json!([null, null, 5]));
    assert_warns(&report, "line 10", "no effect");
}

#[test]
fn nodes_without_numbers_get_the_free_ones_in_the_order_of_making() {
    let mut file = String::new();
    for (name, x) in [("source", 0), ("r1", 100), ("base(1)", 200), ("r1", 300)] {
        file += &format!("set {name} [$ns node]; ${name} set X_ {x}; ${name} set Y_ 0\n");
    }
    file += "set idle [$ns node]
        set cbr [$ns create-connection CBR $base(1) Null $source 0]; $ns at 1 \"$cbr start\"";
    let report = inspect(&[file], "0");
    for node in 0..4 {
        assert_position(&report, node, [100.0 * node as f64, 0.0]);
    }
    let flow = &report["connections"][0];
    assert_eq!(
        (&flow["source"], &flow["destination"]),
        (&json!(2), &json!(0))
    );
    assert_warns(&report, "line 1", "source is node 0, base(1) is node 2");
    assert_warns(&report, "line 1", "5 nodes and places 4");
}

#[test]
fn what_only_running_would_show_is_refused() {
    for (lines, cause) in [
        ("catch { $n(1) set X_ 5 }", "it runs '$n(1) set X_ 5'"),
        ("if {$argc} {} else { $cbr set rate_ 1Mb }", "not known"),
        ("if {[$cbr stop]} {}", "'[$cbr stop]' must be worked out"),
        ("switch a { a { $ns at 1 \"$n(1) off\" } }", "'$n(1) off'"),
        ("catch { Agent/UDP set packetSize_ 5 }", "packetSize_"),
        ("$ns at 3 unused", "setdest"),
        ("set x [unused]", "setdest"),
        ("$ns at [unused] {puts a}", "setdest"),
        ("$ns at 3 {eval $plan}", "'eval $plan'"),
        ("$ns at [$ns now] \"$n(1) off\"", "write its value"),
        ("set i [$ns now]; $n(1) set X_ $i", "running line 45"),
        ("$n(1) set X_ $opt(x)", "no earlier line sets '$opt(x)'"),
        (
            "incr opt(nodes) $argc; $n(1) set X_ $opt(nodes)",
            "line 45,",
        ),
        (
            "proc p {k} {global opt; set opt($k) 1}; p a; $n(1) set X_ $opt(gap)",
            "line 45,",
        ),
        (
            "$ns at 3 {$n(1) set X_ $opt(gap)}; set opt(gap) 4",
            "double quotes",
        ),
        (
            "$ns at 1 {set opt(gap) 4}; $ns at 3 {$n(1) set X_ $opt(gap)}",
            "event changes",
        ),
        ("$ns run; $n(1) set X_ 5", "move it up"),
        ("catch {source moves.tcl}", "outside any procedure"),
        ("$ns duplex-link $n(0) $n(1) 1Mb 1ms DropTail", "wired"),
        ("$ns at 3 “$cbr stop”", "typographic quote"),
    ] {
        assert_refused(&[&script_with(lines)], "0.tcl, line 45:", cause);
    }
    let local = script_with("proc p {} {set opt(gap) 1}; p; $n(1) set X_ $opt(gap)");
    assert_position(&inspect(&[local], "0"), 1, [0.25, 30.0]);
}

#[test]
fn bad_lines_are_listed_together_without_their_consequences() {
    let complaints = |files: &[String]| {
        let message = String::from_utf8(run(files, &[]).stderr).unwrap();
        let place = |line: &str| {
            line.trim_start_matches("error: ")
                .split(':')
                .next()
                .unwrap()
                .to_owned()
        };
        message.lines().map(place).collect::<Vec<_>>()
    };
    let bad = "set p [new Agent/Ping]\n$ns_ attach-agent $node_(0) $p\n\
               $ns_ at 1 \"$node_(0) off\n$ns_ at 2 \"$node_(0) fly\"\n";
    assert_eq!(
        complaints(&[format!("{bad}{SETDEST}"), "jump".to_owned()]),
        [
            "0.tcl, line 1",
            "0.tcl, line 3",
            "0.tcl, line 4",
            "1.tcl, line 1"
        ]
    );
    let unwired = CBR.replace("$ns_ connect", "#").repeat(2);
    assert_eq!(complaints(&[unwired]), ["0.tcl, line 2", "0.tcl, line 11"]);
    let many = complaints(&["jump\n".repeat(500)]);
    assert_eq!(many.len(), 21);
    assert!(many[20].contains("There are more"));
}

#[cfg(feature = "ns3")]
#[test]
fn one_file_may_be_both_the_movement_and_the_connections() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    let simulate = |flags: &str| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_jitroute"));
        command
            .current_dir(&folder)
            .args(["simulate", "--json", "--duration=3s"]);
        command.args(flags.split(' ')).output().unwrap()
    };
    write("a.tcl", SCRIPT);
    write("copy.tcl", &format!("# the same\n{SCRIPT}"));
    std::os::unix::fs::symlink("a.tcl", folder.path().join("link.tcl")).unwrap();
    for other in ["a.tcl", "./a.tcl", "link.tcl", "copy.tcl"] {
        let output = simulate(&format!("--movement a.tcl --connections {other}"));
        let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(result["sent"], 8, "{other}");
    }

    write("one.tcl", "$node_(0) set X_ 0; $node_(0) set Y_ 0");
    for traffic in ["discovery", "cbr"] {
        let output = simulate(&format!("--movement one.tcl --traffic {traffic}"));
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(message.contains("one.tcl has only one node"), "{message}");
    }
}
