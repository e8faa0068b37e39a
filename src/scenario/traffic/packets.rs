//! A UDP flow's datagrams, drawn one at a time so that memory stays flat.

use super::{Destination, Flow, Lengths, Packet, Pattern, Udp, other_node};
use crate::random::{self, Pcg};
use crate::time::{self, Duration, MAX_DURATION, Time};
use rand::Rng;

const PACKET_STREAM: u64 = u64::from_be_bytes(*b"flowdata");

/// The iterator of [`Flow::packets`]. It ends with the flow, or with the longest possible run.
#[derive(Clone, Debug)]
pub(crate) struct Packets {
    source: u32,
    destination: Destination,
    udp: Udp,
    rng: Pcg,
    period: usize,
    /// The time of this period's latest message.
    latest: Option<Time>,
    messages: u64,
    left_in_burst: u64,
    /// What the latest message has yet to send.
    remainder: Option<Packet>,
}

impl Packets {
    pub(super) fn new(flow: &Flow, udp: &Udp, run: u64, index: u64) -> Self {
        Self {
            source: flow.source,
            destination: flow.destination,
            udp: udp.clone(),
            rng: random::stream(run, &[PACKET_STREAM, index]),
            period: 0,
            latest: None,
            messages: 0,
            left_in_burst: 0,
            remainder: None,
        }
    }

    fn next_message(&mut self) -> Option<Packet> {
        if Some(self.messages) == self.udp.max_messages {
            return None;
        }
        let at = self.next_time()?;
        self.messages += 1;
        let destination = match self.destination {
            Destination::Node(node) => node,
            Destination::Random { nodes } => other_node(self.source, nodes, &mut self.rng),
        };
        Some(Packet {
            at,
            destination,
            bytes: self.udp.bytes,
        })
    }

    fn next_time(&mut self) -> Option<Time> {
        loop {
            let period = *self.udp.periods.get(self.period)?;
            let at = match (self.latest, self.udp.pattern) {
                (None, Pattern::Constant { .. }) => period.start,
                (latest, _) => latest.unwrap_or(period.start) + self.next_gap(),
            };
            if at < period.stop.unwrap_or(Time::ZERO + MAX_DURATION) {
                self.latest = Some(at);
                return Some(at);
            }
            self.period += 1;
            self.latest = None;
            self.left_in_burst = 0;
        }
    }

    fn next_gap(&mut self) -> Duration {
        match self.udp.pattern {
            Pattern::Constant { interval, dithered } if dithered => {
                time::scale(interval, self.rng.random_range(0.5..1.5))
            }
            Pattern::Constant { interval, .. } => interval,
            Pattern::OnOff { interval, .. } if self.left_in_burst > 0 => {
                self.left_in_burst -= 1;
                interval
            }
            Pattern::OnOff {
                interval,
                on,
                off,
                lengths,
            } => {
                let burst = on.div_duration_f64(interval) * self.draw_with_unit_mean(lengths);
                self.left_in_burst = (burst.round() as u64).saturating_sub(1);
                interval + time::scale(off, self.draw_with_unit_mean(lengths))
            }
        }
    }

    fn draw_with_unit_mean(&mut self, lengths: Lengths) -> f64 {
        let tail = 1.0 - self.rng.random::<f64>();
        match lengths {
            Lengths::Exponential => -tail.ln(),
            Lengths::Pareto { shape } => (shape - 1.0) / shape * tail.powf(-1.0 / shape),
        }
    }
}

impl Iterator for Packets {
    type Item = Packet;

    fn next(&mut self) -> Option<Packet> {
        let message = self.remainder.take().or_else(|| self.next_message())?;
        let bytes = message.bytes.min(self.udp.max_datagram);
        self.remainder = (bytes < message.bytes).then(|| Packet {
            bytes: message.bytes - bytes,
            ..message
        });
        Some(Packet { bytes, ..message })
    }
}
