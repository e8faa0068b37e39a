//! What is measured, on networks whose answers are known.

use crate::{Line, PROTOCOLS, SMALL, number, simulate};

pub(crate) const TCP_FROM_0_TO_2: &str = "set tcp [new Agent/TCP]\nset sink [new Agent/TCPSink]\n$ns_ attach-agent $node_(0) $tcp\n\
         $ns_ attach-agent $node_(2) $sink\n$ns_ connect $tcp $sink\nset ftp [new Application/FTP]\n\
         $ftp attach-agent $tcp\n$ns_ at 1.0 \"$ftp start\"\n";

#[test]
fn a_chain_gives_the_counts_of_one_flood() {
    let line = Line::new(&[0.0, 200.0, 400.0, 600.0]).cbr(0, 3, 1.0, 8);
    let result = line.run("--jitter fixed:100ms");
    for (key, expected) in [
        ("sent", 8.0),
        ("delivery_ratio", 1.0),
        ("path_hops", 3.0),
        ("discoveries", 1.0),
        ("rreq_per_discovery", 3.0),
        ("rrep_generated", 1.0),
        ("rrep", 3.0),
        ("optimality", 1.0),
        ("control_packets", 6.0),
        ("control_bytes", 3.0 * 53.0 + 3.0 * 57.0),
        ("overhead_packets", 6.0 / 8.0),
        ("frames", 3.0 + 2.0 * (3.0 + 8.0 * 3.0)),
    ] {
        assert_eq!(number(&result, key), expected, "{key}");
    }
    let delay = number(&result, "discovery_delay_s");
    assert!(
        (0.204..0.210).contains(&delay),
        "two relays and six short frames: {delay}"
    );
}

#[test]
fn every_protocol_is_measured_by_one_rule() {
    let line = Line::new(&[0.0, 200.0, 400.0, 600.0, 5000.0])
        .cbr(0, 3, 50.0, 20)
        .cbr(0, 4, 56.0, 5);
    for protocol in PROTOCOLS {
        let result = line.run(&format!("--protocol {protocol} --duration 60s"));
        assert_eq!(result["sent"], 25, "{protocol}: refused packets count too");
        assert!(
            (18.0..=20.0).contains(&number(&result, "delivered")),
            "{protocol}: {result}"
        );
        assert_eq!(result["path_hops"], 3.0, "{protocol}");
    }
}

#[test]
fn every_protocol_gets_the_same_traffic() {
    let flags = format!("{SMALL} --traffic pareto --max-speed 20 --rts --static-arp");
    let sent = PROTOCOLS.map(|p| number(&simulate(&format!("{flags} --protocol {p}")), "sent"));
    assert!(
        sent[0] > 0.0 && sent.iter().all(|count| *count == sent[0]),
        "{sent:?}"
    );
}

#[test]
fn what_is_undefined_is_null() {
    let result = Line::new(&[0.0, 900.0])
        .cbr(0, 1, 1.0, 2)
        .run("--duration 10s");
    assert_eq!(result["delivery_ratio"], 0.0);
    assert_eq!(
        result["drops"],
        serde_json::json!({ "discovery-failed": 2 })
    );
    for key in [
        "delay_s",
        "path_hops",
        "overhead_bytes",
        "discovery_delay_s",
        "optimality",
    ] {
        assert_eq!(result.get(key), Some(&serde_json::Value::Null), "{key}");
    }
}

#[test]
fn each_discovery_packet_starts_a_discovery() {
    let result = simulate("--nodes 2 --side 100 --flows 1 --duration 10s");
    assert_eq!(
        [
            &result["sent"],
            &result["discoveries"],
            &result["delivered"]
        ],
        [5, 5, 5]
    );
}

#[test]
fn compensated_jitter_finds_cheaper_routes_than_uniform() {
    let flags = "--nodes 20 --side 600 --flows 3 --metric random --mode shortest-delay";
    let [uniform, compensated] = ["uniform:100ms", "compensated:50ms"]
        .map(|jitter| simulate(&format!("{flags} --jitter {jitter}")));
    assert!(number(&uniform, "optimality") < 0.9 && number(&compensated, "optimality") > 0.98);
    assert!(number(&compensated, "path_cost") < number(&uniform, "path_cost"));
}

#[test]
fn a_node_that_is_off_neither_relays_nor_sends() {
    let line = Line::new(&[0.0, 200.0, 400.0])
        .cbr(0, 2, 1.0, 16)
        .cbr(1, 2, 4.0, 4);
    let result = line.with("$ns_ at 2.9 \"$node_(1) shutdown\"\n").run("");
    assert_eq!([&result["sent"], &result["delivered"]], [16, 8]);
}

#[test]
fn tcp_fills_a_two_hop_path() {
    let line = Line::new(&[0.0, 200.0, 400.0]).with(TCP_FROM_0_TO_2);
    let result = line.run("--duration 4s");
    let megabits_a_second = number(&result, "tcp_delivered_bytes") * 8.0 / 3e6;
    assert!(
        (0.5..1.0).contains(&megabits_a_second),
        "half of 2 Mb/s at most: {megabits_a_second}"
    );
    assert!(result["delivery_ratio"].is_null());
}

#[test]
fn a_broken_link_is_noticed_at_once_with_and_without_rts() {
    // Node 1 relays until it leaves; node 3 has taken its place by then.
    let line = Line::new(&[0.0, 200.0, 400.0, 210.0])
        .cbr(0, 2, 1.0, 24)
        .with(
            "$ns_ at 0.0 \"$node_(3) shutdown\"\n$ns_ at 2.0 \"$node_(3) startup\"\n\
         $ns_ at 2.9 \"$node_(1) shutdown\"\n",
        );
    for flags in ["", "--rts"] {
        let result = line.run(flags);
        assert_eq!(
            result["drops"],
            serde_json::json!({ "link-failure": 1 }),
            "{flags}"
        );
        assert_eq!(result["delivered"], 23, "{flags}");
    }
}

#[test]
fn a_failing_discovery_runs_to_its_end_under_any_jitter() {
    let line = Line::new(&[0.0, 900.0]).cbr(0, 1, 9.9, 1);
    for jitter in ["none", "uniform:300ms"] {
        let result = line.run(&format!("--jitter {jitter}"));
        assert_eq!(
            [&result["rreq"], &result["drops"]["discovery-failed"]],
            [4, 1]
        );
    }
}

#[test]
fn control_messages_that_outlive_their_timestamp_are_counted() {
    let line = Line::new(&[0.0, 200.0, 400.0, 600.0, 800.0]).cbr(0, 4, 1.0, 1);
    let flags = "--set IntegrityKey=sesame --set NetTraversalTime=1s --set RreqRetries=0 --jitter";
    let [in_time, late] = ["100ms", "900ms"].map(|wait| line.run(&format!("{flags} fixed:{wait}")));
    assert_eq!(
        (&in_time["delivered"], &late["delivered"]),
        (&1.into(), &0.into())
    );
    assert_eq!(in_time["control_drops"], serde_json::json!({}));
    assert_eq!(late["control_drops"], serde_json::json!({"replayed": 2}));
}
