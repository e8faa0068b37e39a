//! The node count and the rate of broadcasts, at which a claim is judged by itself.

use super::terms::{Axis, Is, broadcast_rate};
use crate::campaign::Point;
use crate::rate::BitRate;
use std::fmt::{self, Display};

/// The default case is open on both, and so fits every setting.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Case {
    pub(super) nodes: Option<u32>,
    /// `None` if the campaign leaves the rate to its radio.
    pub(super) rate: Option<BitRate>,
}

impl Case {
    pub(super) fn of(point: &Point) -> Self {
        Self {
            nodes: Axis::Nodes.count(point),
            rate: broadcast_rate(point),
        }
    }

    /// The case at this one's rate with so many nodes.
    pub(super) fn among(self, nodes: u32) -> Self {
        let nodes = Some(nodes);
        Self { nodes, ..self }
    }

    pub(super) fn fits(self, point: &Point) -> bool {
        let conditions = [self.nodes.map(Is::Nodes), self.rate.map(Is::Broadcasts)];
        conditions.into_iter().flatten().all(|is| is.fits(point))
    }

    pub(super) fn megabits(self) -> Option<f64> {
        Some(self.rate?.kilobits_per_second() / 1e3)
    }

    /// The words that open a sentence on it.
    pub(super) fn opening(self) -> String {
        match self.nodes {
            Some(_) => format!("Among {self}"),
            None => format!("With {self}"),
        }
    }
}

impl Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.nodes, self.megabits()) {
            (Some(nodes), Some(rate)) => write!(f, "{nodes} nodes at {rate} Mb/s"),
            (Some(nodes), None) => write!(f, "{nodes} nodes"),
            (None, Some(rate)) => write!(f, "broadcasts at {rate} Mb/s"),
            (None, None) => f.write_str("all settings"),
        }
    }
}
