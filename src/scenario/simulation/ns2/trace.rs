//! Reading ns-2's wireless trace. A line begins `s 1.25 _7_ MAC --- 31 cbr 598 [13a 2 7 800]`:
//! the action, time, node, layer, reason, and the packet's number, type, size and MAC header.

use super::Baseline;
use super::field::{Field, Leg};
use super::plan::{FIRST_TRANSFER_PORT, UDP_HEADER_BYTES};
use crate::scenario::movement::Point;
use crate::scenario::simulation::session::Session;
use crate::time::{Duration, Time, nanos};
use crate::wavelan::timing::{DATA_HEADER_BYTES, PLCP_BYTES};
use crate::wavelan::{Counters, Course, FrameKind, Replay};
use anyhow::{Context, ensure};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::io::BufRead;

/// The time to live that ns-2's AODV gives data. Each relay takes one off.
const AODV_TTL: u8 = 30;

/// The radio's totals.
#[derive(Debug)]
pub(crate) struct Totals {
    pub(crate) col_lines: u64,
    /// From playing the frames to our own receivers. The trace leaves out most lost frames.
    pub(crate) replayed: Counters,
}

/// What a TCP receiver has got.
#[derive(Clone, Debug, Default)]
struct Stream {
    in_order: u64,
    ahead: BTreeSet<u64>,
}

pub(super) struct Reader<'a> {
    baseline: &'a Baseline,
    session: &'a mut Session,
    /// Those that have yet to begin.
    legs: &'a [Leg],
    replay: Replay,
    now: Time,
    /// Each datagram's number, time of sending and payload, by ns-2's number for it.
    datagrams: FxHashMap<u64, (u64, Time, u32)>,
    streams: Vec<Stream>,
    col_lines: u64,
}

fn course(at: Point, velocity: [f64; 3]) -> Course {
    let position = [at.x, at.y, 0.0];
    Course { position, velocity }
}

impl<'a> Reader<'a> {
    pub(super) fn new(baseline: &'a Baseline, field: &'a Field, session: &'a mut Session) -> Self {
        let mut replay = Replay::new(field.origins.len() as u32, &baseline.radio);
        for (node, &origin) in (0..).zip(&field.origins) {
            replay.handle_course(Time::ZERO, node, course(origin, [0.0; 3]));
        }
        Self {
            baseline,
            session,
            legs: &field.legs,
            replay,
            now: Time::ZERO,
            datagrams: FxHashMap::default(),
            streams: vec![Stream::default(); baseline.transfers.len()],
            col_lines: 0,
        }
    }

    /// The time of the latest line.
    pub(super) fn now(&self) -> Time {
        self.now
    }

    /// Returns whether the trace reached the end of the run.
    pub(super) fn read(&mut self, mut trace: impl BufRead) -> anyhow::Result<bool> {
        let mut line = String::new();
        // A crash may cut the last line short.
        while trace.read_line(&mut line)? > 0 && line.ends_with('\n') {
            if line == "end\n" {
                return Ok(true);
            }
            // The protocols write notes of their own into the trace too.
            if let Some((action @ ("s" | "r" | "f" | "D"), rest)) = line.split_once(' ') {
                (self.take(action, rest)).with_context(|| {
                    format!("ns-2's trace has a line of an unknown form: {line}")
                })?;
            }
            line.clear();
        }
        Ok(false)
    }

    fn take(&mut self, action: &str, rest: &str) -> Option<()> {
        let mut words = rest.split_ascii_whitespace();
        let mut next = || words.next();
        let (time, node, layer, reason) = (next()?, next()?, next()?, next()?);
        if action == "D" || (action == "r" && layer != "AGT") {
            self.col_lines += u64::from(reason == "COL");
            return Some(());
        }
        let (seconds, fraction) = time.split_once('.')?;
        self.now = Time::ZERO + Duration::new(seconds.parse().ok()?, fraction.parse().ok()?);
        let node = node.trim_matches('_').parse().ok()?;
        let (id, kind, size) = (next()?.parse().ok()?, next()?, next()?.parse().ok()?);
        match (action, layer, kind) {
            ("s", "MAC", _) => {
                let to = u32::from_str_radix(words.nth(1)?, 16).ok()?;
                self.frame_started(node, (to != u32::MAX).then_some(to), kind, size);
            }
            (_, "RTR", "AODV" | "DSR" | "message") => {
                (self.session).control_sent(node, self.now.as_nanos(), size, true);
            }
            ("s", "AGT", "cbr" | "exp") => {
                let number = self.session.datagram_sent();
                (self.datagrams).insert(id, (number, self.now, size - UDP_HEADER_BYTES));
                self.session.reached(self.now.as_nanos());
            }
            ("r", "AGT", "cbr" | "exp") => {
                // The first ends `[sequence] hops optimum`, and the second `node:port ttl next]`.
                let last_but_one = words.nth_back(1)?.parse().ok()?;
                let hops = match kind {
                    "cbr" => last_but_one,
                    _ => AODV_TTL.checked_sub(last_but_one)? + 1,
                };
                let &(number, sent_at, bytes) = self.datagrams.get(&id)?;
                (self.session).datagram_crossed(number, nanos(self.now - sent_at), bytes, hops);
            }
            ("r", "AGT", "tcp") => {
                // It ends `[node:port node:port ttl next] [sequence ack] hops optimum`.
                let sequence = words.nth_back(3)?.strip_prefix('[')?.parse().ok()?;
                let port: usize = words.nth_back(2)?.split_once(':')?.1.parse().ok()?;
                let stream = self
                    .streams
                    .get_mut(port.checked_sub(FIRST_TRANSFER_PORT)? / 2)?;
                if sequence >= stream.in_order {
                    stream.ahead.insert(sequence);
                }
                while stream.ahead.remove(&stream.in_order) {
                    stream.in_order += 1;
                }
            }
            _ => {}
        }
        Some(())
    }

    fn frame_started(&mut self, node: u32, to: Option<u32>, kind: &str, size: u32) {
        while let Some((leg, later)) = (self.legs.split_first()).filter(|l| l.0.start <= self.now) {
            (self.replay).handle_course(leg.start, leg.node, course(leg.from, leg.velocity()));
            self.legs = later;
        }
        let kind = match kind {
            "RTS" => FrameKind::Rts,
            "CTS" => FrameKind::Cts,
            "ACK" => FrameKind::Ack,
            _ => FrameKind::Data,
        };
        let bytes = size.saturating_sub(PLCP_BYTES + DATA_HEADER_BYTES);
        let airtime = self.baseline.radio.airtime(kind, to.is_none(), bytes);
        if self.session.is_on(node, self.now.as_nanos()) {
            self.replay.handle_frame(self.now, airtime, node, to);
        }
    }

    pub(super) fn finish(self, planned: u64) -> anyhow::Result<Totals> {
        let sent = self.datagrams.len() as u64;
        ensure!(
            sent == planned,
            "ns-2 sent {sent} of the scenario's {planned} packets"
        );
        for (stream, transfer) in self.streams.iter().zip(&self.baseline.transfers) {
            let bytes = stream.in_order * u64::from(transfer.segment_bytes);
            (self.session).stream_arrived(bytes.min(transfer.max_bytes), transfer.segment_bytes);
        }
        Ok(Totals {
            col_lines: self.col_lines,
            replayed: self.replay.finish(self.baseline.end),
        })
    }
}
