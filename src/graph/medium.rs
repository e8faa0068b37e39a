//! The air between the nodes of a graph: who sends when, and which frames overlap.

use super::topology::{Graph, Node};
use crate::time::{Duration, Time};

#[derive(Clone, Copy, Debug, Default)]
struct Radio {
    sending_until: Time,
    hearing_until: Time,
    /// The last time that a frame began here while another was still arriving.
    last_overlap: Option<Time>,
}

/// Every frame lasts one airtime and reaches all of its sender's neighbours. Nobody senses the
/// carrier, and a node can hear while it sends.
#[derive(Debug)]
pub(super) struct Medium<'a> {
    graph: &'a Graph,
    airtime: Duration,
    radios: Vec<Radio>,
}

impl<'a> Medium<'a> {
    pub(super) fn new(graph: &'a Graph, airtime: Duration) -> Self {
        Self {
            graph,
            airtime,
            radios: vec![Radio::default(); graph.node_count() as usize],
        }
    }

    /// When a frame that `sender` has ready `now` can begin: a node sends one at a time.
    pub(super) fn reserve(&mut self, now: Time, sender: Node) -> Time {
        let radio = &mut self.radios[sender as usize];
        let start = now.max(radio.sending_until);
        radio.sending_until = start + self.airtime;
        start
    }

    /// Puts a frame on the air, and returns when it ends.
    pub(super) fn begin(&mut self, now: Time, sender: Node) -> Time {
        let end = now + self.airtime;
        for &(neighbor, _) in self.graph.neighbors(sender) {
            let radio = &mut self.radios[neighbor as usize];
            if now < radio.hearing_until {
                radio.last_overlap = Some(now);
            }
            radio.hearing_until = end;
        }
        end
    }

    /// Whether another frame overlapped, at `receiver`, the one that began at `start`. Ask when it
    /// ends, before any frame that begins at that instant.
    pub(super) fn collided(&self, start: Time, receiver: Node) -> bool {
        self.radios[receiver as usize].last_overlap >= Some(start)
    }
}
