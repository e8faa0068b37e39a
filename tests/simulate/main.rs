//! `jitroute simulate`, on the real radios.

#![cfg(feature = "ns3")]

mod captures;
#[path = "../command/mod.rs"]
mod command;
mod ipv6;
mod measures;
mod radio;
mod replay;
mod settings;
mod wavelan;

use serde_json::Value;
use std::fmt::Write;
use tempfile::TempDir;

const PROTOCOLS: [&str; 6] = ["loadng", "saca", "aodv", "dsdv", "dsr", "olsr"];

/// A small network that runs in a moment.
const SMALL: &str = "--nodes 12 --side 600 --flows 4 --duration 4s";

fn simulate(flags: &str) -> Value {
    command::json(&format!("simulate {flags}"))
}

fn number(result: &Value, key: &str) -> f64 {
    (result[key].as_f64()).unwrap_or_else(|| panic!("no {key} in {result}"))
}

/// Nodes on a line, with traffic and events, written as ns-2 files.
struct Line {
    folder: TempDir,
    movement: String,
    connections: String,
    flows: usize,
}

impl Line {
    fn new(metres: &[f64]) -> Self {
        let mut movement = String::new();
        for (node, x) in metres.iter().enumerate() {
            writeln!(
                movement,
                "$node_({node}) set X_ {x}\n$node_({node}) set Y_ 0"
            )
            .unwrap();
        }
        let (folder, connections) = (TempDir::new().unwrap(), String::new());
        Self {
            folder,
            movement,
            connections,
            flows: 0,
        }
    }

    /// `count` packets of 512 B, four a second from `start`.
    fn cbr(mut self, from: usize, to: usize, start: f64, count: u32) -> Self {
        let n = self.flows;
        self.flows += 1;
        self.connections += &format!(
            "set udp_({n}) [new Agent/UDP]\n$ns_ attach-agent $node_({from}) $udp_({n})\n\
             set null_({n}) [new Agent/Null]\n$ns_ attach-agent $node_({to}) $null_({n})\n\
             set cbr_({n}) [new Application/Traffic/CBR]\n$cbr_({n}) set packetSize_ 512\n\
             $cbr_({n}) set interval_ 0.25\n$cbr_({n}) set maxpkts_ {count}\n\
             $cbr_({n}) attach-agent $udp_({n})\n$ns_ connect $udp_({n}) $null_({n})\n\
             $ns_ at {start} \"$cbr_({n}) start\"\n"
        );
        self
    }

    fn with(mut self, lines: &str) -> Self {
        self.connections += lines;
        self
    }

    fn path(&self, name: &str) -> String {
        self.folder.path().join(name).display().to_string()
    }

    fn run(&self, flags: &str) -> Value {
        let (movement, connections) = (self.path("movement"), self.path("connections"));
        std::fs::write(&movement, &self.movement).unwrap();
        std::fs::write(&connections, &self.connections).unwrap();
        simulate(&format!(
            "--movement {movement} --connections {connections} {flags}"
        ))
    }
}
