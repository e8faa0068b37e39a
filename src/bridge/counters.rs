//! Running totals of what an agent did.

use super::ffi::Counter;
use crate::agent::generic::{Action, Event};
use crate::agent::{DiscoveryStage, DropReason, MessageKind};
use std::fmt::Display;

#[derive(Debug, Default)]
pub(super) struct Counters {
    control_packets: u64,
    control_payload_bytes: u64,
    sent: [u64; MessageKind::ALL.len()],
    generated: [u64; MessageKind::ALL.len()],
    received: [u64; MessageKind::ALL.len()],
    discoveries: [u64; DiscoveryStage::ALL.len()],
    dropped: [u64; DropReason::ALL.len()],
    control_dropped: [u64; DropReason::ALL.len()],
}

impl Counters {
    pub(super) fn count<A>(&mut self, action: &Action<A>) {
        match *action {
            Action::Send { ref bytes, .. } => {
                self.control_packets += 1;
                self.control_payload_bytes += bytes.len() as u64;
            }
            Action::Drop { reason, .. } => self.count_drop(reason),
            Action::Report(Event::MessageSent {
                kind, generated, ..
            }) => {
                self.sent[kind as usize] += 1;
                self.generated[kind as usize] += u64::from(generated);
            }
            Action::Report(Event::MessageReceived { kind, .. }) => {
                self.received[kind as usize] += 1
            }
            Action::Report(Event::Discovery { stage, .. }) => self.discoveries[stage as usize] += 1,
            Action::Report(Event::ControlDropped { reason, .. }) => {
                self.control_dropped[reason as usize] += 1;
            }
            _ => {}
        }
    }

    pub(super) fn count_drop(&mut self, reason: DropReason) {
        self.dropped[reason as usize] += 1;
    }

    pub(super) fn list(&self) -> Vec<Counter> {
        let control = [self.control_packets, self.control_payload_bytes];
        let groups = [
            group("control", &["packets", "payload-bytes"], &control),
            group("sent", MessageKind::ALL, &self.sent),
            group("generated", MessageKind::ALL, &self.generated),
            group("received", MessageKind::ALL, &self.received),
            group("discoveries", DiscoveryStage::ALL, &self.discoveries),
            group("dropped", DropReason::ALL, &self.dropped),
            group("control-dropped", DropReason::ALL, &self.control_dropped),
        ];
        groups.into_iter().flatten().collect()
    }
}

fn group(prefix: &str, names: &[impl Display], values: &[u64]) -> Vec<Counter> {
    let counter = |(name, &value)| Counter {
        name: format!("{prefix}.{name}"),
        value,
    };
    names.iter().zip(values).map(counter).collect()
}
