//! Choosing a source and a destination that a path joins.

use super::topology::{Graph, Node};
use crate::random::Pcg;
use rand::Rng;

/// The ends of each flood. One that is `None` is drawn anew every time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ends {
    /// The node that seeks a route.
    pub source: Option<Node>,
    /// The node that it seeks.
    pub destination: Option<Node>,
}

/// The connected pairs of one graph that fit some [`Ends`].
#[derive(Debug)]
pub(super) struct Pairs {
    ends: Ends,
    /// The components that hold such pairs, each with the number of pairs up to and including it.
    components: Vec<(u64, Vec<Node>)>,
    /// The share of all the graph's pairs that no path joins.
    pub(super) disconnected: f64,
}

impl Pairs {
    pub(super) fn new(graph: &Graph, ends: Ends) -> Self {
        let pairs_among = |nodes: usize| nodes as u64 * (nodes as u64).saturating_sub(1);
        let (mut connected, mut fitting, mut components) = (0, 0, Vec::new());
        for members in graph.components() {
            let pairs = pairs_among(members.len());
            connected += pairs;
            let holds = |end: Option<Node>| end.is_none_or(|node| members.contains(&node));
            if pairs > 0 && holds(ends.source) && holds(ends.destination) {
                fitting += pairs;
                components.push((fitting, members));
            }
        }
        let all = pairs_among(graph.node_count() as usize);
        Self {
            ends,
            components,
            disconnected: (all - connected) as f64 / all as f64,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.components.is_empty()
    }

    /// One of the pairs, each as likely as any other. The two ends must not be the same node.
    pub(super) fn draw(&self, rng: &mut Pcg) -> Option<(Node, Node)> {
        let pick = rng.random_range(0..self.components.last()?.0);
        let members = &self.components[self.components.partition_point(|c| c.0 <= pick)].1;
        let mut member = || members[rng.random_range(0..members.len())];
        loop {
            let source = self.ends.source.unwrap_or_else(&mut member);
            let destination = self.ends.destination.unwrap_or_else(&mut member);
            if source != destination {
                return Some((source, destination));
            }
        }
    }
}
