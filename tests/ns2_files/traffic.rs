use crate::movement::SETDEST;
use crate::{assert_position, assert_refused, assert_warns, inspect};
use serde_json::{Value, json};

pub(crate) const CBR: &str = r#"# 0 connecting to 1, at a send rate of 99
set udp_(0) [new Agent/UDP]
$ns_ attach-agent $node_(0) $udp_(0)
set null_(0) [new Agent/Null]
$ns_ attach-agent $node_(1) $null_(0)
set cbr_(0) [new Application/Traffic/CBR]
$cbr_(0) attach-agent $udp_(0)
$ns_ connect $udp_(0) $null_(0)
$ns_ at 2.5 "$cbr_(0) start"
"#;

const TCP: &str = r#"set tcp_(0) [$ns_ create-connection  TCP $node_(7) TCPSink $node_(1) 0]
$tcp_(0) set window_ 32
$tcp_(0) set packetSize_ 512
set ftp_(0) [$tcp_(0) attach-source FTP]
$ns_ at 4 "$ftp_(0) start"
"#;

/// Checks the keys that `expected` has.
#[track_caller]
fn assert_flow(file: &str, expected: Value) {
    let flow = &inspect(&[file], "0")["connections"][0];
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&flow[key], value, "{key} of {file}");
    }
}

fn cbr_with(settings: &[&str]) -> String {
    let line = |setting| format!("$cbr_(0) set {setting}\n");
    CBR.to_owned() + &settings.iter().map(line).collect::<String>()
}

#[test]
fn the_rate_follows_ns_2s_defaults_and_order() {
    for (settings, bytes, interval) in [
        (&[][..], 210, 0.00375),
        (&["packetSize_ 512", "interval_ 0.25"], 512, 0.25),
        (&["interval_ 250ms", "packetSize_ 420"], 420, 0.5),
        (&["rate_ 128.0kb", "packet_size_ 512"], 512, 0.032),
        (&["interval_ 9", "rate_ 1680"], 210, 1.0),
        (&["rate_ 1mb"], 210, 0.00168),
        (&["rate_ 21KB"], 210, 0.01),
    ] {
        let expected = json!({"packet_bytes": bytes, "interval_s": interval, "random": false});
        assert_flow(&cbr_with(settings), expected);
    }
}

#[test]
fn dither_limit_stop_and_restart_are_kept() {
    let events = "$ns_ at 20 \"$cbr_(0) start\"\n$ns_ at 9 \"$cbr_(0) stop\"";
    assert_flow(
        &(cbr_with(&["random_ 1", "maxpkts_ 10"]) + events),
        json!({"source": 0, "destination": 1, "traffic": "cbr", "random": true,
               "max_bytes": 2100, "periods_s": [[2.5, 9.0], [20.0, null]]}),
    );
}

#[test]
fn on_off_sources_and_the_old_cbr_agent_are_read() {
    assert_flow(
        &cbr_with(&["idle_time_ 1", "shape_ 1.2"]).replace("CBR", "Pareto"),
        json!({"traffic": "pareto", "interval_s": 0.02625, "on_s": 0.5, "off_s": 1.0, "shape": 1.2}),
    );
    assert_flow(
        &cbr_with(&["burst_time_ 200ms"]).replace("CBR", "Exponential"),
        json!({"traffic": "expoo", "on_s": 0.2, "off_s": 0.5, "shape": null}),
    );
    assert_flow(
        "set c [$ns_ create-connection CBR $node_(2) CBR $node_(3) 0]
         $c set interval_ 4.0; $c set packetSize_ 512; $ns_ at 1 \"$c start\"",
        json!({"source": 2, "destination": 3, "packet_bytes": 512, "interval_s": 4.0}),
    );
}

#[test]
fn both_forms_of_tcp_are_read() {
    assert_flow(
        &format!("{TCP}$ftp_(0) set maxpkts_ 10"),
        json!({"source": 7, "destination": 1, "traffic": "tcp", "packet_bytes": 512,
               "window": 32, "max_bytes": 5120, "periods_s": [[4.0, null]]}),
    );
    let explicit = r#"set tcp0 [new Agent/TCP]; $tcp0 set class_ 2; set sink [new Agent/TCPSink]
$ns connect $tcp0 $sink; $ns attach-agent $n1 $tcp0; $ns attach-agent $n2 $sink
set ftp [new Application/FTP]; $ftp attach-agent $tcp0
$ns at 9 "$ftp stop"; $ns at 3 "$ftp start""#;
    assert_flow(
        explicit,
        json!({"source": 1, "destination": 2, "packet_bytes": 1000, "window": 20,
               "max_bytes": null, "periods_s": [[3.0, 9.0]]}),
    );
    let limited = explicit.replace("start", "produce 7");
    assert_flow(&limited, json!({"max_bytes": 7000}));
}

#[test]
fn one_file_may_mix_everything_and_reuse_names() {
    let tcp = TCP.replace("(7)", "(0)");
    let power = "$ns_ at 5 \"$node_(1) shutdown\"\n$ns_ at 15 \"$node_(1) startup\"";
    let file = [CBR, SETDEST, &tcp, CBR, power].concat();
    let report = inspect(&[&file], "12");
    assert_eq!((&report["nodes"], &report["flows"]), (&json!(2), &json!(3)));
    assert_position(&report, 0, [16.0, 28.0]);
    assert_eq!(report["off"], json!([1]));
    assert_eq!(inspect(&[&file], "15")["off"], json!([]));
}

#[test]
fn traffic_places_no_node_and_must_fit_the_movement() {
    let report = inspect(&[CBR, TCP], "0");
    assert_eq!(report["nodes"], 3);
    assert_eq!(report["highest_node"], 7);
    assert_eq!(report["positions"], json!([]));
    assert_refused(&[SETDEST, TCP], "1.tcl, line 1:", "node 7 has no position");
}

#[test]
fn a_word_for_no_turns_the_dither_off() {
    for word in ["null", "NULL", "False", "\"\""] {
        assert_flow(
            &cbr_with(&["random_ 1", &format!("random_ {word}")]),
            json!({"random": false}),
        );
    }
}

#[test]
fn a_flow_that_two_files_have_is_sent_once() {
    let both = format!("{SETDEST}{CBR}{CBR}");
    let alone = inspect(&[&both], "12");
    assert_eq!(alone["flows"], 2);
    assert_eq!(inspect(&[&both, &both], "12"), alone);
    assert_eq!(inspect(&[&both, &both.replace('\n', "\r\n")], "12"), alone);
    for copy in [format!("# a copy\n{both}"), CBR.replace("cbr_", "source_")] {
        let report = inspect(&[&both, &copy], "12");
        assert_eq!(report["connections"], alone["connections"]);
        assert_eq!(report["positions"], alone["positions"]);
        assert_warns(&report, "1.tcl", "only once");
    }
    assert_eq!(inspect(&[CBR, &both], "0")["flows"], 2);
    assert_eq!(inspect(&[&both, &CBR.replace("2.5", "3")], "0")["flows"], 3);
}

#[test]
fn surprises_are_warned_of() {
    for (file, line, cause) in [
        (cbr_with(&["packetSize_ 1024"]), "line 6", "split"),
        (CBR.replace("start", "stop"), "line 6", "never started"),
        (
            format!("{TCP}$tcp_(0) set rate_ 1Mb"),
            "line 6",
            "no effect",
        ),
        (TCP.replace(" TCP ", " TCP/Reno "), "line 1", "stands in"),
    ] {
        assert_warns(&inspect(&[file], "0"), line, cause);
    }
}

#[test]
fn bad_settings_are_refused_by_line() {
    for (setting, cause) in [
        ("interval_ 0", "more than 0"),
        ("interval_ soon", "not a time"),
        ("rate_ 0", "out of range"),
        ("rate_ 5furlongs", "not a rate"),
        ("packetSize_ 0", "whole number"),
        ("packetSize_ 1e3", "plain digits"),
        ("packetsize_ 512", "not supported"),
        ("random_ true", "write 0 or 1"),
    ] {
        assert_refused(&[&cbr_with(&[setting])], "line 10:", cause);
    }
}

#[test]
fn broken_wiring_is_refused_by_line() {
    let braced = CBR.replace("\"$cbr_(0) start\"", "{$cbr_(0) start}");
    for (file, line, cause) in [
        (CBR.replace("$ns_ connect", "#"), 2, "no destination"),
        (CBR.replace("$ns_ attach", "#"), 2, "on no node"),
        (CBR.replace("$cbr_(0) attach", "#"), 9, "no agent"),
        (CBR.replace("$node_(1)", "$node_(0)"), 5, "itself"),
        (CBR.replace("Null", "TCPSink"), 9, "do not fit"),
        (CBR.replace("Agent/UDP", "Agent/SCTP"), 2, "not supported"),
        (CBR.replace("(0) start", "(1) start"), 9, "check its name"),
        (CBR.replace("start", "set rate_ 1Mb"), 9, "not understood"),
        (format!("{CBR}$ns_ at 3 \"$cbr_(0) start\""), 10, "running"),
        (
            format!("{CBR}Agent/UDP set packetSize_ 0"),
            10,
            "whole number",
        ),
        (braced + CBR, 15, "double quotes"),
    ] {
        assert_refused(&[&file], &format!("line {line}:"), cause);
    }
}
