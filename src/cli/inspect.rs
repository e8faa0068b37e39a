//! `jitroute inspect`: what was understood of movement and traffic files.

use super::output::{Output, table};
use crate::scenario::ns2::{self, Contents};
use crate::scenario::traffic::{Destination, Flow, Kind, Lengths, Pattern, Period};
use crate::time::{self, Duration, Time};
use serde::Serialize;
use std::collections::BTreeSet;
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// Files of ns-2, BonnMotion, SUMO or Cooja, or tables of positions, read as one scenario.
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The time of the positions, such as 90s; a bare number is seconds.
    #[arg(long, value_name = "TIME", default_value = "0s")]
    #[arg(value_parser = time::parse_seconds, allow_hyphen_values = true)]
    at: Duration,
}

#[derive(Debug, Serialize)]
struct Report {
    nodes: usize,
    highest_node: Option<u32>,
    flows: usize,
    at_s: f64,
    positions: Vec<Option<[f64; 2]>>,
    off: BTreeSet<u32>,
    connections: Vec<Connection>,
    warnings: Vec<String>,
    files: Vec<File>,
}

#[derive(Debug, Serialize)]
struct File {
    path: String,
    format: &'static str,
}

#[derive(Debug, Default, Serialize)]
struct Connection {
    source: u32,
    destination: Option<u32>,
    traffic: &'static str,
    periods_s: Vec<(f64, Option<f64>)>,
    packet_bytes: u32,
    max_bytes: Option<u64>,
    interval_s: Option<f64>,
    random: Option<bool>,
    on_s: Option<f64>,
    off_s: Option<f64>,
    shape: Option<f64>,
    window: Option<u32>,
}

pub(super) fn run(args: &Args) -> anyhow::Result<Output> {
    let report = Report::new(ns2::read(&args.files)?, Time::ZERO + args.at);
    Output::new(report.text(), &report)
}

impl Report {
    fn new(contents: Contents, at: Time) -> Self {
        let mut off = BTreeSet::new();
        for event in contents.power.iter().take_while(|event| event.at <= at) {
            if event.on {
                off.remove(&event.node);
            } else {
                off.insert(event.node);
            }
        }
        let positions = (0..).zip(&contents.tracks).map(|(node, track)| {
            let point = track.position(at);
            contents.named.contains(&node).then_some([point.x, point.y])
        });
        Self {
            nodes: contents.named.len(),
            highest_node: contents.named.last().copied(),
            flows: contents.flows.len(),
            at_s: at.as_secs_f64(),
            positions: positions.collect(),
            off,
            connections: contents.flows.iter().map(Connection::new).collect(),
            warnings: contents.warnings,
            files: Vec::from_iter(contents.formats.iter().map(|&(ref path, format)| File {
                path: path.display().to_string(),
                format,
            })),
        }
    }

    fn text(&self) -> String {
        let mut summary = String::new();
        for File { path, format } in &self.files {
            summary += &format!("Read {path} as {format}\n");
        }
        summary += &format!("Nodes: {}", self.nodes);
        if let Some(highest) = self.highest_node {
            summary += &format!(" (the highest is number {highest})");
        }
        let mut sections = vec![format!("{summary}\nFlows: {}", self.flows)];
        if !self.positions.is_empty() {
            let rows = (0..).zip(&self.positions).filter_map(|(node, position)| {
                let [x, y] = position.as_ref()?.map(|metres| format!("{metres:.3}"));
                let power = if self.off.contains(&node) {
                    "off"
                } else {
                    "on"
                };
                Some(vec![node.to_string(), x, y, power.to_owned()])
            });
            let table = table(&["node", "x (m)", "y (m)", "power"], rows);
            sections.push(format!("At {} s:\n{table}", self.at_s));
        } else if !self.off.is_empty() {
            let nodes: Vec<_> = self.off.iter().map(u32::to_string).collect();
            sections.push(format!("Off at {} s: {}", self.at_s, nodes.join(", ")));
        }
        if !self.connections.is_empty() {
            let header = ["from", "to", "traffic", "runs (s)", "sends"];
            sections.push(table(&header, self.connections.iter().map(Connection::row)));
        }
        sections.extend(self.warnings.iter().map(|text| format!("warning: {text}")));
        sections.join("\n\n")
    }
}

impl Connection {
    fn new(flow: &Flow) -> Self {
        let seconds = |p: &Period| (p.start.as_secs_f64(), p.stop.map(Time::as_secs_f64));
        let mut this = Self {
            source: flow.source,
            ..Self::default()
        };
        if let Destination::Node(node) = flow.destination {
            this.destination = Some(node);
        }
        match &flow.kind {
            Kind::Tcp(tcp) => {
                this.traffic = "tcp";
                this.periods_s = vec![seconds(&tcp.period)];
                this.packet_bytes = tcp.segment_bytes;
                this.max_bytes = tcp.max_bytes;
                this.window = Some(tcp.window);
            }
            Kind::Udp(udp) => {
                this.periods_s = udp.periods.iter().map(seconds).collect();
                this.packet_bytes = udp.bytes;
                this.max_bytes = udp.max_messages.map(|count| count * u64::from(udp.bytes));
                this.describe(udp.pattern);
            }
        }
        this
    }

    fn describe(&mut self, pattern: Pattern) {
        let seconds = |span| Some((Time::ZERO + span).as_secs_f64());
        self.interval_s = seconds(pattern.interval());
        match pattern {
            Pattern::Constant { dithered, .. } => {
                (self.traffic, self.random) = ("cbr", Some(dithered));
            }
            Pattern::OnOff {
                on, off, lengths, ..
            } => {
                (self.on_s, self.off_s) = (seconds(on), seconds(off));
                (self.traffic, self.shape) = match lengths {
                    Lengths::Exponential => ("expoo", None),
                    Lengths::Pareto { shape } => ("pareto", Some(shape)),
                };
            }
        }
    }

    fn row(&self) -> Vec<String> {
        let periods = self.periods_s.iter().map(|&(start, stop)| match stop {
            Some(stop) => format!("{start:.3} to {stop:.3}"),
            None => format!("from {start:.3}"),
        });
        let bursts = self.on_s.zip(self.off_s);
        let details = [
            Some(format!("{} B", self.packet_bytes)),
            self.interval_s.map(|gap| format!(" every {gap} s")),
            (self.random == Some(true)).then(|| " ±50%".to_owned()),
            bursts.map(|(on, off)| format!(", {on} s on, {off} s off")),
            self.shape.map(|shape| format!(", shape {shape}")),
            self.window.map(|size| format!(" segments, window {size}")),
            self.max_bytes.map(|most| format!(", at most {most} B")),
        ];
        vec![
            self.source.to_string(),
            self.destination.map(|n| n.to_string()).unwrap_or_default(),
            self.traffic.to_owned(),
            periods.collect::<Vec<_>>().join(", "),
            details.into_iter().flatten().collect(),
        ]
    }
}
