//! Captures, as tshark reads them.

use crate::wavelan::ON_WAVELAN;
use crate::{Line, PROTOCOLS, SMALL, number, simulate};
use std::collections::BTreeSet;
use std::process::Command;

/// One line for each frame of the capture that passes `filter`, with the given fields.
pub(crate) fn tshark(capture: &str, filter: &str, fields: &[&str]) -> Vec<String> {
    let output = (Command::new("tshark").args(["-n", "-r", capture, "-Y", filter, "-T", "fields"]))
        .args(fields.iter().flat_map(|field| ["-e", field]))
        .output()
        .expect("tshark is installed by `make test`");
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout)
        .unwrap()
        .lines()
        .map(str::to_owned)
        .collect()
}

#[test]
fn one_run_number_gives_the_same_bytes_and_another_does_not() {
    let outcome = |radio, run| {
        let folder = tempfile::tempdir().unwrap();
        let flags = format!(
            "{SMALL} --radio {radio} --max-speed 10 --run {run} --pcap {}",
            folder.path().display()
        );
        let result = simulate(&flags);
        let read = |node| std::fs::read(folder.path().join(format!("node-{node}.pcap"))).unwrap();
        (
            result["delay_s"].clone(),
            result.to_string(),
            (0..12).map(read).collect::<Vec<_>>(),
        )
    };
    for radio in ["wifi", "wavelan"] {
        let [first, again, other] = [1, 1, 2].map(|run| outcome(radio, run));
        assert!(first == again);
        assert!(first.0 != other.0 && first.2 != other.2);
    }
}

#[test]
pub(crate) fn tshark_decodes_all_four_messages_with_every_tlv() {
    let line = Line::new(&[0.0, 200.0, 400.0]).cbr(0, 2, 1.0, 12);
    let line = line.with("$ns_ at 2.9 \"$node_(2) shutdown\"\n");
    let extensions =
        "--metric etx --jitter compensated:50ms --set SmartRreq=true --set ExpandingRing=true";
    for flags in ["", extensions, "--radio wavelan --rts"] {
        line.run(&format!(
            "--set RrepAckRequired=true --pcap {} {flags}",
            line.path("pcap")
        ));
        let capture = line.path("pcap/node-1.pcap");
        let types =
            BTreeSet::from_iter(tshark(&capture, "udp.port == 269", &["packetbb.msg.type"]));
        assert_eq!(Vec::from_iter(types), ["224", "225", "226", "227"]);
        let faults = "_ws.malformed || _ws.expert.severity >= warning || packetbb.error";
        assert_eq!(tshark(&capture, faults, &["frame.number"]), [""; 0]);
    }
}

#[test]
fn frames_go_at_the_documented_rates() {
    let line = Line::new(&[0.0, 200.0]).cbr(0, 1, 1.0, 2);
    line.run(&format!("--rts --pcap {}", line.path("pcap")));
    let fields = ["wlan.fc.type_subtype", "wlan_radio.data_rate", "ip.dst"];
    let seen = BTreeSet::from_iter(tshark(&line.path("pcap/node-0.pcap"), "wlan", &fields));
    let (rts, cts, ack) = ("0x001b\t1\t", "0x001c\t1\t", "0x001d\t2\t");
    let data = [
        "0x0020\t1\t224.0.0.109",
        "0x0020\t2\t10.0.0.1",
        "0x0020\t2\t10.0.0.2",
    ];
    assert_eq!(Vec::from_iter(seen), [[rts, cts, ack], data].concat());
}

#[test]
fn counts_agree_with_the_capture_for_every_protocol() {
    let line = Line::new(&[0.0, 200.0, 400.0]).cbr(0, 2, 35.0, 12);
    let on_wavelan = ON_WAVELAN.map(|protocol| format!("{protocol} --radio wavelan"));
    for protocol in PROTOCOLS.map(str::to_owned).into_iter().chain(on_wavelan) {
        let result = line.run(&format!(
            "--protocol {protocol} --duration 40s --pcap {}",
            line.path("pcap")
        ));
        let (mut control, mut delivered) = (Vec::new(), 0);
        for node in 0..3 {
            let fields = ["wlan.ta", "wlan.ra", "ip.len", "udp.dstport", "ip.proto"];
            let own = format!("00:00:00:00:00:0{}", node + 1);
            for row in tshark(
                &line.path(&format!("pcap/node-{node}.pcap")),
                "ip && wlan.fc.retry == 0",
                &fields,
            ) {
                let [from, to, length, port, ip_protocol] = row.split('\t').collect::<Vec<_>>()[..]
                else {
                    panic!("{row}");
                };
                let length: f64 = length.parse().unwrap();
                let is_data = if ip_protocol == "48" {
                    length > 512.0
                } else {
                    port == "9"
                };
                if from == own && !is_data && ip_protocol != "1" {
                    control.push(length);
                }
                delivered += u32::from(node == 2 && to == own && is_data);
            }
        }
        assert!(delivered > 0 && !control.is_empty(), "{protocol}");
        assert_eq!(
            number(&result, "delivered") + number(&result, "duplicates"),
            f64::from(delivered),
            "{protocol}"
        );
        assert_eq!(result["control_packets"], control.len(), "{protocol}");
        assert_eq!(
            number(&result, "control_bytes"),
            control.iter().sum::<f64>(),
            "{protocol}"
        );
    }
}
