//! IPv6, and 802.15.4 with 6LoWPAN.

use crate::captures::tshark;
use crate::{Line, SMALL, command, number, simulate};
use std::collections::BTreeSet;

const RADIOS: [&str; 3] = ["--ip 6", "--ip 6 --radio wavelan", "--radio lr-wpan"];

#[test]
fn every_measure_of_a_line_is_right_on_every_radio() {
    let line = Line::new(&[0.0, 200.0, 400.0]).cbr(0, 2, 1.0, 4);
    // A datagram of 512 bytes takes five frames of 802.15.4, and each has its acknowledgement.
    for (radio, frames_of_a_hop) in RADIOS.into_iter().zip([2.0, 2.0, 10.0]) {
        let result = line.run(radio);
        for (key, value) in [
            ("delivered", 4.0),
            ("duplicates", 0.0),
            ("path_hops", 2.0),
            ("optimality", 1.0),
            ("rreq", 2.0),
            ("rrep", 2.0),
            ("control_packets", 4.0),
            // IPv6 and UDP add 48 bytes to a request of 49, and to a reply of 53.
            ("control_bytes", 2.0 * (97.0 + 101.0)),
        ] {
            assert_eq!(number(&result, key), value, "{radio}: {key}");
        }
        let frames = 2.0 + 4.0 + 8.0 * frames_of_a_hop;
        assert_eq!(number(&result, "frames"), frames, "{radio}");
        assert_eq!(result["settings"]["ip"], "6");
    }
}

#[test]
fn tshark_decodes_all_four_messages_with_addresses_of_16_octets() {
    let line = Line::new(&[0.0, 200.0, 400.0]).cbr(0, 2, 1.0, 12);
    let line = line.with("$ns_ at 2.9 \"$node_(2) shutdown\"\n");
    for radio in RADIOS {
        let pcap = line.path("pcap");
        line.run(&format!("{radio} --set RrepAckRequired=true --pcap {pcap}"));
        let capture = line.path("pcap/node-1.pcap");
        let fields = ["packetbb.msg.type", "packetbb.msg.addrsize"];
        let seen = BTreeSet::from_iter(tshark(&capture, "packetbb", &fields));
        assert_eq!(
            Vec::from_iter(seen),
            ["224\t16", "225\t16", "226\t16", "227\t16"],
            "{radio}"
        );
        let faults = "_ws.malformed || packetbb.error";
        assert_eq!(tshark(&capture, faults, &["frame.number"]), [""; 0]);
    }
}

#[test]
fn on_802_15_4_hidden_senders_collide_and_a_lone_one_does_not() {
    let lone = Line::new(&[0.0, 240.0, 480.0]).cbr(0, 1, 1.0, 8);
    assert_eq!(lone.run("--radio lr-wpan")["collisions"], 0);
    let result = lone.cbr(2, 1, 1.5, 8).run("--radio lr-wpan");
    let addressed = number(&result, "collisions_addressed");
    assert!(
        0.0 < addressed && addressed <= number(&result, "collisions"),
        "{result}"
    );
}

#[test]
fn tcp_and_priced_links_work_over_ipv6() {
    let transfer = "set tcp [$ns_ create-connection TCP $node_(0) TCPSink $node_(2) 0]\n\
        set ftp [$tcp attach-source FTP]\n$ns_ at 1 \"$ftp start\"\n";
    let line = Line::new(&[0.0, 200.0, 400.0]).with(transfer);
    assert!(number(&line.run("--ip 6 --duration 3s"), "tcp_delivered_bytes") > 50_000.0);
    let [four, six] = ["4", "6"].map(|ip| {
        let line = Line::new(&[0.0, 200.0, 400.0]).cbr(0, 2, 1.0, 1);
        number(
            &line.run(&format!("--ip {ip} --metric random")),
            "path_cost",
        )
    });
    assert!(four == six && six > 2.0);
}

#[test]
fn a_hundred_sensors_deliver_to_one_sink_with_the_advised_settings() {
    let result = simulate(
        "--radio lr-wpan --traffic many-to-one --nodes 101 --flows 100 --packet-size 40 \
         --duration 300s --metric lqi --jitter compensated:300ms --set MaxPathCost=10 \
         --set RouteHoldTime=180s",
    );
    assert_eq!(
        (&result["sent"], &result["duplicates"]),
        (&500.into(), &0.into())
    );
    assert!(number(&result, "delivery_ratio") >= 0.95, "{result}");
}

#[test]
fn what_needs_ipv6_or_802_15_4_is_refused_without_it() {
    for (flags, cause) in [
        ("--ip 6 --protocol saca", "--ip: saca routes only IPv4"),
        (
            "--radio lr-wpan --protocol aodv",
            "--radio: aodv routes only IPv4",
        ),
        ("--radio lr-wpan --ip 4", "lr-wpan carries only IPv6"),
        ("--metric lqi", "only the radio lr-wpan measures lqi"),
        ("--ip 5", "use 4, 6"),
    ] {
        let error = command::refusal(&format!("simulate {SMALL} {flags}"));
        assert!(error.contains(cause), "{error}");
    }
}
