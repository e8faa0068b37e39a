//! ns-2.35's AODV beside jitroute on ns-2's radio, on the same movement and traffic files.

#[path = "../run/mod.rs"]
mod run;

use jitroute::random::{Pcg, stream};
use rand::Rng;
use run::{JITROUTE, Run};
use std::collections::BTreeMap;
use std::fs;
use std::process::Command;

const NODES: u32 = 60;
const FLOWS: u32 = 30;
const SECONDS: f64 = 200.0;
const PAUSE_S: f64 = 40.0;
const TOP_SPEED: f64 = 3.0;

/// Random waypoints in a 1000 m square.
fn movement(rng: &mut Pcg) -> String {
    let mut text = String::new();
    let point = |rng: &mut Pcg| [(); 2].map(|()| rng.random_range(1.0..999.0_f64));
    for node in 0..NODES {
        let [mut x, mut y] = point(rng);
        text += &format!("$node_({node}) set X_ {x}\n$node_({node}) set Y_ {y}\n");
        let mut at = PAUSE_S;
        while at < SECONDS {
            let ([to_x, to_y], speed) = (point(rng), rng.random_range(0.01..TOP_SPEED));
            text += &format!("$ns_ at {at} \"$node_({node}) setdest {to_x} {to_y} {speed}\"\n");
            at += (to_x - x).hypot(to_y - y) / speed + PAUSE_S;
            (x, y) = (to_x, to_y);
        }
    }
    text
}

/// Flows of 512 B packets at 15 kb/s.
fn connections(rng: &mut Pcg) -> String {
    let flow = |n| {
        let source = rng.random_range(0..NODES);
        let sink = (source + rng.random_range(1..NODES)) % NODES;
        let start = rng.random_range(0.0..SECONDS / 2.0);
        format!(
            "set udp_({n}) [new Agent/UDP]\n$ns_ attach-agent $node_({source}) $udp_({n})\n\
             set null_({n}) [new Agent/Null]\n$ns_ attach-agent $node_({sink}) $null_({n})\n\
             set cbr_({n}) [new Application/Traffic/CBR]\n$cbr_({n}) set packetSize_ 512\n\
             $cbr_({n}) set interval_ 0.273067\n$cbr_({n}) attach-agent $udp_({n})\n\
             $ns_ connect $udp_({n}) $null_({n})\n$ns_ at {start} \"$cbr_({n}) start\"\n\
             $ns_ at {SECONDS} \"$cbr_({n}) stop\"\n"
        )
    };
    (0..FLOWS).map(flow).collect()
}

/// Packets sent, packets delivered, and their mean delay.
fn read_trace(trace: &str) -> [f64; 3] {
    let (mut under_way, mut sent, mut delays) = (BTreeMap::new(), 0.0, Vec::new());
    for line in trace.lines() {
        if let [event, time, _, "AGT", _, id, ..] = Vec::from_iter(line.split_whitespace())[..] {
            let time: f64 = time.parse().unwrap();
            if event == "s" {
                under_way.insert(id, time);
                sent += 1.0;
            } else if event == "r" {
                delays.extend(under_way.remove(id).map(|start| time - start));
            }
        }
    }
    let delivered = delays.len() as f64;
    [sent, delivered, delays.iter().sum::<f64>() / delivered]
}

fn main() {
    if !run::is_wanted() {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let rng = &mut stream(1, &[]);
    for (name, text) in [
        ("movement", movement(rng)),
        ("connections", connections(rng)),
        ("aodv.tcl", include_str!("aodv.tcl").to_owned()),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let run = |program, line: String| {
        Run::of(
            Command::new(program)
                .args(line.split(' '))
                .current_dir(&folder),
        )
        .unwrap()
    };
    let show = |name, run: &Run, [sent, delivered, delay]: [f64; 3]| {
        let delivered = 100.0 * delivered / sent;
        println!(
            "{name:14} {:6.1} {sent:6} {delivered:9.1}% {delay:8.3}",
            run.cpu_s
        );
    };
    println!("                CPU s   sent  delivered  delay s");
    let old = run("ns", format!("aodv.tcl {NODES} {SECONDS}"));
    let trace = fs::read_to_string(folder.path().join("trace")).unwrap();
    show("ns-2's AODV", &old, read_trace(&trace));
    for (protocol, flags) in [
        ("tuned loadng", "--tuning auto"),
        ("loadng", "--protocol loadng"),
        ("saca", "--protocol saca"),
    ] {
        let line = format!(
            "simulate {flags} --radio wavelan --movement movement \
             --connections connections --rts --duration {SECONDS}s --json"
        );
        let new = run(JITROUTE, line);
        show(
            protocol,
            &new,
            ["sent", "delivered", "delay_s"].map(|key| new.number(key)),
        );
        println!(
            "{protocol} takes {:.2} of ns-2's time",
            new.cpu_s / old.cpu_s
        );
    }
}
