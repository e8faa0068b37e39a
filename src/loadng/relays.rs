//! A request on its way through a relay, as callbacks and traces see it.

use super::floods::FloodId;
use super::message::RouteMessage;
use super::router::Loadng;
use super::timers::{Task, TimerId};
use crate::address::Address;
use crate::agent::generic::Neighbor;
use crate::settings::define_choice;
use crate::time::Duration;

/// A copy of a route request, at a router that is to relay it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RouteRequest<A> {
    /// This router's address on the interface that the copy came in by.
    pub node: A,
    /// The router that sent this copy.
    pub neighbor: A,
    /// The router that seeks a route.
    pub originator: A,
    /// The address sought.
    pub destination: A,
    /// With the originator, it tells one flood from another.
    pub sequence: u16,
    /// The length of its path, the last link included.
    pub hops: u8,
    /// The cost of that path.
    pub cost: f64,
    /// For the jitter callback, what the jitter drew; afterwards, the wait in force.
    pub wait: Duration,
    /// The copies of this flood that the router has heard so far, the first included.
    pub copies: u32,
}

define_choice! {
    /// What happens to a copy of a request.
    pub(crate) enum RelayStep {
        Originated = "originated",
        Heard = "heard",
        Waiting = "waiting",
        Replaced = "replaced",
        Sent = "sent",
        Suppressed = "suppressed",
        Filtered = "filtered",
    }
}

/// A request that is to be broadcast. Those that came in one `packet` and are due together leave
/// in one.
#[derive(Debug)]
pub(super) struct Waiting<A: Address> {
    pub(super) request: RouteMessage<A>,
    pub(super) from: Neighbor<A>,
    pub(super) packet: u64,
    pub(super) wait: Duration,
}

impl<A: Address> Loadng<A> {
    pub(crate) fn poll_relay_step(&mut self) -> Option<(RelayStep, RouteRequest<A>)> {
        self.rules.steps.pop_front()
    }

    fn describe(&self, from: Option<Neighbor<A>>, request: &RouteMessage<A>) -> RouteRequest<A> {
        let node = from.and_then(|from| self.interfaces.address(from.interface));
        let node = node.or_else(|| self.interfaces.addresses().next());
        RouteRequest {
            node: node.unwrap_or(request.originator),
            neighbor: from.map_or(request.originator, |from| from.address),
            originator: request.originator,
            destination: request.destination,
            sequence: request.sequence.0,
            hops: request.hop_count,
            cost: request.cost(),
            wait: Duration::ZERO,
            copies: self.floods.copies(FloodId::of(request)),
        }
    }

    pub(super) fn describe_waiting(&self, waiting: &Waiting<A>) -> RouteRequest<A> {
        let request = self.describe(Some(waiting.from), &waiting.request);
        RouteRequest {
            wait: waiting.wait,
            // A wait can outlast the memory of its flood.
            copies: request.copies.max(1),
            ..request
        }
    }

    /// Traces a step that has no wait. `from` is `None` for this router's own request.
    pub(super) fn trace(
        &mut self,
        step: RelayStep,
        from: Option<Neighbor<A>>,
        request: &RouteMessage<A>,
    ) {
        if self.rules.hooks.traces_relays {
            let mut request = self.describe(from, request);
            // The flood's record has yet to count this copy.
            request.copies += u32::from(step == RelayStep::Heard);
            self.rules.steps.push_back((step, request));
        }
    }

    pub(super) fn trace_waiting(&mut self, step: RelayStep, waiting: &Waiting<A>) {
        if self.rules.hooks.traces_relays {
            let request = self.describe_waiting(waiting);
            self.rules.steps.push_back((step, request));
        }
    }

    /// Cancels what was queued for a flood, as a better copy has come.
    pub(super) fn replace_queued(&mut self, timer: TimerId) {
        if let Some(Task::Forward(waiting)) = self.timers.cancel(timer) {
            self.trace_waiting(RelayStep::Replaced, &waiting);
        }
    }
}
