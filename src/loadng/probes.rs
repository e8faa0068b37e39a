//! Probes: one-hop requests that check on a silent next hop, or try a short cut.

use super::message::{Message, RouteMessage};
use super::neighbors::Silence;
use super::receive::Arrival;
use super::router::Loadng;
use super::routes::Path;
use super::timers::Task;
use crate::address::Address;
use crate::agent::generic::Neighbor;
use crate::time::{Duration, Time};

const PROBES_TO_MISS: u8 = 3;

/// How long a neighbour takes to answer.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct RoundTrip {
    /// When the latest round of probes began, until it is answered.
    probed: Option<Time>,
    measured: Option<Duration>,
    /// The time that a flood's reply took, which includes the way beyond the neighbour.
    bound: Duration,
}

impl RoundTrip {
    /// A link whose MAC acknowledges has shown that it is there, and needs no generous guess.
    fn expected(&self, has_feedback: bool) -> Duration {
        (self.measured.or((!has_feedback).then_some(self.bound))).unwrap_or_default()
    }
}

impl<A: Address> Loadng<A> {
    /// Data for `destination` is going along `path`, which a message set `age` ago. Using a route
    /// renews it, so something must notice a next hop that fails without the MAC saying so.
    pub(super) fn watch(&mut self, now: Time, destination: A, path: Path<A>, age: Duration) {
        let (interval, next_hop) = (self.config.probe_interval, path.next_hop);
        if interval.is_zero() {
            return;
        }
        if age >= interval && path.distance.hops > 1 {
            self.try_shortcut(now, destination, path);
        }
        let Some(link) = self.neighbors.touch(now, next_hop, self.config.capacity()) else {
            return;
        };
        let silence = link.silence.get_or_insert(Silence {
            since: now,
            should_relay: false,
            missed_probes: None,
        });
        // One hop away, the destination is another address of the neighbour, or a host behind it.
        silence.should_relay |= next_hop.address != destination
            && (path.distance.hops > 1 || self.routes.is_attached(destination));
        let has_room = self.timers.len() < self.config.capacity();
        if now - silence.since >= interval && silence.missed_probes.is_none() && has_room {
            silence.missed_probes = Some(0);
            link.round_trip.probed = Some(now);
            // An earlier probe was answered, but its timer may still run.
            (self.timers).cancel_where(|t| matches!(t, Task::AwaitProbe(n) if *n == next_hop));
            self.probe_and_wait(now, next_hop);
        }
    }

    /// A destination that has been heard directly may be one hop away now; its reply will prove it.
    fn try_shortcut(&mut self, now: Time, destination: A, path: Path<A>) {
        let heard = self.unverified.get(now, destination);
        let Some(direct) =
            heard.filter(|h| h.distance.hops == 1 && h.distance.beats(path.distance))
        else {
            return;
        };
        let Some(link) = self.neighbors.get(direct.next_hop) else {
            return;
        };
        if now >= link.next_shortcut && now >= link.blacklisted_until {
            link.next_shortcut = now + self.config.route_hold_time;
            self.probe(now, direct.next_hop, destination);
        }
    }

    pub(super) fn probe_timed_out(&mut self, now: Time, neighbor: Neighbor<A>) {
        let Some(link) = self.neighbors.get(neighbor) else {
            return;
        };
        let Some(missed) = link.silence.as_mut().and_then(|s| s.missed_probes.as_mut()) else {
            return;
        };
        *missed += 1;
        if *missed < PROBES_TO_MISS {
            return self.probe_and_wait(now, neighbor);
        }
        self.blacklist(now, neighbor);
    }

    fn probe_and_wait(&mut self, now: Time, neighbor: Neighbor<A>) {
        self.probe(now, neighbor, neighbor.address);
        let expected = self
            .neighbors
            .get(neighbor)
            .map(|link| link.round_trip.expected(link.has_feedback));
        let wait = (expected.unwrap_or_default() * 2).max(self.config.probe_timeout);
        (self.timers).schedule(now + wait, Task::AwaitProbe(neighbor));
    }

    /// Learns from a reply how long its link takes. `asked` is when its request was here.
    pub(super) fn time_round_trip(
        &mut self,
        arrival: &Arrival<A>,
        reply: &RouteMessage<A>,
        asked: Option<Time>,
    ) {
        let may_answer_probe =
            reply.originator == arrival.from.address && self.is_local(reply.destination);
        let longest = self.longest_round_trip();
        let Some(link) = self.neighbors.get(arrival.from) else {
            return;
        };
        let trip = &mut link.round_trip;
        // Any of a round's probes may have been answered, so the time counts from the first.
        match trip
            .probed
            .take_if(|_| may_answer_probe)
            .map(|sent| arrival.now - sent)
        {
            Some(time) if time <= longest => trip.measured = Some(time),
            _ => trip.bound = asked.map_or(trip.bound, |asked| arrival.now - asked),
        }
    }

    /// A unicast RREQ that goes no further, which any LOADng router answers.
    fn probe(&mut self, now: Time, neighbor: Neighbor<A>, sought: A) {
        if let Some(own) = self.interfaces.address(neighbor.interface) {
            let mut request = self.originate(own, sought);
            request.hop_limit = 1;
            self.unicast(now, neighbor, Message::Rreq(request));
        }
    }
}
