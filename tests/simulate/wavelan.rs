//! `--radio wavelan`, and the protocols that run in ns-2 itself.

use crate::command::refusal;
use crate::{Line, SMALL, number, simulate};
use serde_json::Value;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Output};

pub(crate) const ON_WAVELAN: [&str; 5] = ["loadng", "saca", "dsdv", "dsr", "olsr"];
const IN_NS2: [&str; 4] = ["ns2-aodv", "ns2-aodv-deaf", "ns2-dsr", "ns2-dsdv"];

fn measures(mut result: Value) -> Value {
    let fields = result.as_object_mut().unwrap();
    fields.retain(|key, _| key != "settings" && key != "warnings");
    result
}

#[test]
fn every_protocol_is_measured_by_one_rule() {
    let line = Line::new(&[-300.0, -100.0, 100.0, 300.0, 5000.0]);
    let line = line.cbr(0, 3, 50.0, 20).cbr(0, 4, 56.0, 5);
    for protocol in ON_WAVELAN.iter().chain(&IN_NS2) {
        let result = line.run(&format!(
            "--radio wavelan --protocol {protocol} --metric hops --duration 60s"
        ));
        let delivered = number(&result, "delivered");
        assert!((18.0..=20.0).contains(&delivered), "{protocol}: {result}");
        for (key, expected) in [
            ("sent", 25.0),
            ("delivered_bytes", 512.0 * delivered),
            ("path_hops", 3.0),
            ("path_cost", 3.0),
        ] {
            assert_eq!(number(&result, key), expected, "{protocol}: {key}");
        }
        assert!(number(&result, "control_packets") >= 6.0, "{protocol}");
        assert_eq!(result["ns2_version"] == "2.35", IN_NS2.contains(protocol));
    }
}

#[test]
fn a_packet_takes_as_long_in_ns_2_as_on_the_device() {
    // The link layer twice, a DIFS, 15 slots on average, and 574 bytes after the preamble.
    for (flags, micros) in [
        ("", 400.0 + 192.0 + 2296.0),
        (
            "--rts --set ns3::WavelanNetDevice::DataRate=1Mbps",
            400.0 + 676.0 + 192.0 + 4592.0,
        ),
    ] {
        let line = Line::new(&[0.0, 200.0]).cbr(0, 1, 40.0, 400);
        for protocol in ["saca", "ns2-dsdv"] {
            let result = line.run(&format!(
                "--radio wavelan --protocol {protocol} --duration 140s {flags}"
            ));
            let measured = 1e6 * number(&result, "delay_s");
            assert!(
                (measured - micros).abs() < 40.0,
                "{protocol} {flags}: {measured}"
            );
        }
    }
}

#[test]
fn ns_2s_aodv_gives_the_counts_of_one_discovery() {
    let result = Line::new(&[0.0, 200.0, 400.0])
        .cbr(0, 2, 1.0, 4)
        .run("--protocol ns2-aodv");
    // Two RREQs, two RREPs and eight hops of data; each of two links needs one ARP exchange.
    let frames = 2 + 2 * (2 + 8) + 2 * 3;
    let counts = ["control_packets", "control_bytes", "frames"].map(|key| &result[key]);
    assert_eq!(counts, [4, 2 * 48 + 2 * 44, frames]);
}

#[test]
fn the_deaf_aodv_keeps_a_route_whose_relay_has_gone() {
    // The second relay comes on once the route is found, and the first then goes off.
    let line = Line::new(&[0.0, 200.0, 400.0, 210.0])
        .cbr(0, 2, 1.0, 16)
        .with(
            "$ns_ at 0 \"$node_(3) shutdown\"\n$ns_ at 1.9 \"$node_(3) startup\"\n\
         $ns_ at 1.9 \"$node_(1) shutdown\"\n",
        );
    let [aware, deaf] = ["ns2-aodv", "ns2-aodv-deaf"]
        .map(|protocol| number(&line.run(&format!("--protocol {protocol}")), "delivered"));
    assert!(aware >= 14.0 && deaf == 4.0, "{aware} {deaf}");
}

#[test]
fn both_simulators_get_the_same_traffic_and_a_run_number_fixes_the_result() {
    let flags = format!("{SMALL} --traffic pareto --max-speed 20 --rts --radio wavelan");
    let sent = simulate(&flags)["sent"].clone();
    for protocol in IN_NS2 {
        let [first, again] = [(); 2].map(|()| simulate(&format!("{flags} --protocol {protocol}")));
        assert_eq!((&first["sent"], &first), (&sent, &again));
    }
    let line = Line::new(&[0.0, 200.0]).cbr(0, 1, 1.0, 4);
    let [one, two] = [1, 2].map(|run| line.run(&format!("--protocol ns2-aodv --run {run}")));
    assert_ne!(one["delay_s"], two["delay_s"]);
}

#[test]
fn both_simulators_have_the_same_ranges_movement_and_switches() {
    let pair = |metres| Line::new(&[0.0, metres]).cbr(0, 1, 1.0, 16);
    let cases = [
        (pair(250.0), "", 16),
        (pair(250.1), "", 0),
        (pair(60.0), "--range 60", 16),
        (pair(60.1), "--range 60", 0),
        // It leaves the range at 3.1 s.
        (
            pair(200.0).with("$ns_ at 2.1 \"$node_(1) setdest 900 0 50\"\n"),
            "",
            9,
        ),
        (
            pair(200.0).with("$ns_ at 2.9 \"$node_(1) shutdown\"\n"),
            "",
            8,
        ),
        (
            pair(200.0)
                .with("$ns_ at 0 \"$node_(1) shutdown\"\n$ns_ at 0.9 \"$node_(1) startup\"\n"),
            "",
            16,
        ),
    ];
    for (case, (line, flags, delivered)) in cases.iter().enumerate() {
        for protocol in ["loadng", "ns2-aodv"] {
            let result = line.run(&format!("--radio wavelan --protocol {protocol} {flags}"));
            assert_eq!(result["delivered"], *delivered, "{protocol}, case {case}");
        }
    }
}

#[test]
fn tcp_delivers_as_much_in_both_simulators() {
    let line = Line::new(&[0.0, 5000.0, 100.0]).with(crate::measures::TCP_FROM_0_TO_2);
    let [ours, theirs] = ["loadng", "ns2-aodv"].map(|protocol| {
        let result = line.run(&format!(
            "--radio wavelan --rts --protocol {protocol} --duration 10s"
        ));
        number(&result, "tcp_delivered_bytes")
    });
    assert!(
        theirs > 1e6 && (ours / theirs - 1.0).abs() < 0.03,
        "{ours} {theirs}"
    );
}

#[test]
fn only_collisions_at_a_frames_receiver_are_addressed() {
    const QUIET: &str =
        "--set OriginationJitter=0s --set RreqRetries=0 --set MaxHopLimit=1 --sense-range 300";
    for radio in ["wifi", "wavelan"] {
        // Node 1 is between two senders that are hidden from each other.
        let metres = [0.0, 200.0, 400.0, -200.0, 600.0];
        let flags = format!(
            "{QUIET} --radio {radio} --set ProbeInterval=0s --set ns3::WavelanNetDevice::BasicRate=100kbps"
        );
        let requests = Line::new(&metres[..3])
            .cbr(0, 1, 1.0, 1)
            .cbr(2, 1, 1.0, 1)
            .run(&flags);
        assert_eq!(
            [&requests["collisions"], &requests["collisions_addressed"]],
            [2, 2],
            "{radio}"
        );
        let overheard = Line::new(&metres)
            .cbr(0, 3, 1.0, 20)
            .cbr(2, 4, 2.0, 20)
            .run(&flags);
        assert!(
            number(&overheard, "collisions") >= 16.0,
            "{radio}: {overheard}"
        );
        assert!(
            number(&overheard, "collisions_addressed") <= 1.0,
            "{radio}: {overheard}"
        );
    }
}

#[test]
fn bypassing_the_ip_stack_changes_no_result() {
    for protocol in ["loadng", "saca", "loadng --set IntegrityKey=sesame"] {
        let flags = format!(
            "--radio wavelan --nodes 25 --side 700 --flows 8 --max-speed 20 --protocol {protocol}"
        );
        let through_ip = simulate(&format!(
            "{flags} --set ns3::WavelanNetDevice::ControlBypassesIp=false"
        ));
        assert_eq!(measures(simulate(&flags)), measures(through_ip));
    }
}

#[test]
fn what_a_radio_or_ns_2_cannot_do_is_refused_or_named() {
    for (flags, cause) in [
        (
            "--radio wavelan --protocol aodv",
            "use the protocol ns2-aodv",
        ),
        (
            "--radio wifi --protocol ns2-dsr",
            "runs in ns-2, on its own radio",
        ),
        ("--protocol ns2-aodv --set Foo=[exit]", "takes no attribute"),
        ("--protocol ns2-aodv --pcap /dev/null", "writes no captures"),
        (
            "--protocol ns2-aodv --packet-size 2277",
            "ns-2 does not fragment",
        ),
        (
            "--protocol ns2-aodv --set ns3::WavelanNetDevice::DataRate=[exit]",
            "is not a rate",
        ),
        (
            "--radio wavelan --set ns3::WavelanNetDevice::Range=100",
            "use --range",
        ),
        (
            "--radio wavelan --set ns3::WavelanNetDevice::QueueLength=1",
            "out of range",
        ),
        (
            "--radio wavelan --rts --set ns3::WavelanNetDevice::RtsThreshold=9",
            "remove one",
        ),
    ] {
        let message = refusal(&format!("simulate {SMALL} {flags}"));
        assert!(message.contains(cause), "{flags}: {message}");
    }
    let far = simulate(&format!("{SMALL} --radio wavelan --range 601"));
    assert!(
        far["warnings"][0]
            .as_str()
            .unwrap()
            .contains("beyond 600 m")
    );
    assert!(refusal("simulate --protocol ns2-dsdv --nodes 256").contains("more than 255 nodes"));
    for flags in [
        "--protocol ns2-dsr --set ns3::WavelanNetDevice::QueueLength=9",
        "--radio wavelan --set ns3::WifiMacQueue::MaxDelay=1s",
        "--set ns3::WavelanNetDevice::QueueLength=9",
        "--protocol ns2-dsdv --static-arp",
    ] {
        let result = simulate(&format!("{SMALL} --traffic cbr {flags}"));
        assert!(
            result["warnings"][0]
                .as_str()
                .unwrap()
                .contains("has no effect"),
            "{flags}"
        );
    }
}

/// Runs ns-2's AODV with no program on PATH but an `ns` that is the shell `script`, if there is one.
fn with_own_ns(script: Option<&str>, flags: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    if let Some(script) = script {
        let program = folder.path().join("ns");
        std::fs::write(&program, format!("#!/bin/sh\n{script}\n")).unwrap();
        std::fs::set_permissions(program, PermissionsExt::from_mode(0o755)).unwrap();
    }
    Command::new(env!("CARGO_BIN_EXE_jitroute"))
        .args(format!("simulate --protocol ns2-aodv {SMALL} {flags}").split_whitespace())
        .env("PATH", folder.path())
        .output()
        .unwrap()
}

#[test]
fn a_missing_ns_2_or_one_that_stops_early_gives_no_result() {
    let answer = "echo ns-2 release 2.35; [ -e plan ] || exit 0; echo out of luck";
    for (script, causes) in [
        (None, ["no program 'ns' on PATH", "package ns2"]),
        (
            Some("exit 1".to_owned()),
            ["not a working ns-2", "package ns2"],
        ),
        (
            Some(format!("{answer}; kill -SEGV $$")),
            ["SIGSEGV", "out of luck"],
        ),
        (
            Some(answer.to_owned()),
            ["ns-2 stopped after 0.000 of 6", "out of luck"],
        ),
    ] {
        let output = with_own_ns(script.as_deref(), "");
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            !output.status.success() && output.stdout.is_empty(),
            "{message}"
        );
        assert!(
            causes.iter().all(|cause| message.contains(cause)),
            "{message}"
        );
    }
}

/// Runs ns-2's AODV in the installed ns-2, after the Tcl commands of `prelude`.
fn in_ns_2_after(prelude: &str) -> Output {
    let path = std::env::var("PATH").unwrap();
    let script = format!(
        "PATH='{path}'\ncat - script.tcl > both.tcl <<'END'\n{prelude}\nEND\nexec ns both.tcl"
    );
    with_own_ns(Some(&script), "--rts --json")
}

#[test]
fn an_error_of_tcl_is_named_and_is_not_taken_for_a_crash() {
    for prelude in [
        "proc create-god nodes {error {no such luck}}",
        "proc flush channel {if {[$::ns_ now] > 2} {error {no such luck}}}",
    ] {
        let message = String::from_utf8(in_ns_2_after(prelude).stderr).unwrap();
        assert!(message.contains("an error in its Tcl script"), "{message}");
        assert!(message.contains("no such luck\n"), "{message}");
    }
}

#[test]
fn the_order_in_which_ns_2_was_linked_changes_no_result() {
    let common_after_mac = "Simulator instproc create_packetformat {} {
        set manager [new PacketHeaderManager]
        set first {PacketHeader/Mac PacketHeader/Common}
        foreach header $first {$header offset [$manager allochdr $header]}
        foreach header [PacketHeaderManager array names tab_] {
            if {$header ni $first && $header in [PacketHeader info subclass]} {
                $header offset [$manager allochdr $header]
            }
        }
        $self set packetManager_ $manager
    }";
    let [usual, relinked] = ["", common_after_mac]
        .map(|prelude| serde_json::from_slice::<Value>(&in_ns_2_after(prelude).stdout).unwrap());
    assert!(number(&usual, "delivery_ratio") > 0.5);
    assert_eq!(usual, relinked);
}
