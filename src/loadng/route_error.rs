//! Route errors (§14).

use super::message::{DETOUR, Message, NO_ROUTE, RouteError};
use super::receive::Arrival;
use super::relayed::Received;
use super::router::Loadng;
use crate::address::Address;
use crate::agent::generic::Flow;
use crate::agent::{DropReason, RouteChange, Table};
use crate::rfc5444;
use crate::time::{Duration, Time};
use derive_where::derive_where;
use std::collections::VecDeque;

/// The errors that this router reported, oldest first: when, for which source, about which address.
#[derive(Debug)]
#[derive_where(Default)]
pub(super) struct RecentErrors<A: Address>(VecDeque<(Time, A, A)>);

const RATE_PERIOD: Duration = Duration::from_secs(1);
const MOST_REMEMBERED: usize = 1024;

impl<A: Address> RecentErrors<A> {
    pub(super) fn table(&self) -> Table {
        Table::new("recent-errors", self.0.len(), MOST_REMEMBERED)
    }

    fn time_since(&self, now: Time, flow: Flow<A>) -> Option<Duration> {
        let mut newest_first = self.0.iter().rev();
        let last = newest_first.find(|e| (e.1, e.2) == (flow.source, flow.destination))?;
        Some(now - last.0)
    }

    fn rate(&self, now: Time) -> usize {
        let newest_first = self.0.iter().rev();
        newest_first.take_while(|e| now - e.0 < RATE_PERIOD).count()
    }

    fn record(&mut self, now: Time, flow: Flow<A>) {
        if self.0.len() == MOST_REMEMBERED {
            self.0.pop_front();
        }
        self.0.push_back((now, flow.source, flow.destination));
    }
}

impl<A: Address> Loadng<A> {
    /// Tells the source of an undeliverable packet.
    pub(crate) fn report_unreachable(&mut self, now: Time, flow: Flow<A>) {
        self.send_error(now, flow, NO_ROUTE);
    }

    pub(super) fn send_error(&mut self, now: Time, flow: Flow<A>, code: u8) {
        let since_last = self.recent_errors.time_since(now, flow);
        if self.speaks_for(flow)
            || since_last.is_some_and(|since| since < self.config.rerr_min_interval)
            || self.recent_errors.rate(now) >= self.config.rerr_rate_limit as usize
        {
            return;
        }
        let way_back = self.way_back(now, flow.source);
        let own_address = way_back.and_then(|hop| self.interfaces.address(hop.interface));
        let Some(originator) = own_address.or(self.interfaces.addresses().next()) else {
            return;
        };
        self.recent_errors.record(now, flow);
        let error = |hop_limit| {
            Message::Rerr(RouteError {
                originator,
                destination: flow.source,
                unreachable: flow.destination,
                code,
                hop_limit,
                received: Received::default(),
            })
        };
        if let Some(next_hop) = way_back {
            self.unicast(now, next_hop, error(self.config.max_hop_limit as u8));
        }
        // The reverse route may be gone, or may miss the routers that send this data. Then only
        // telling all neighbours ends the black hole.
        let came_again = since_last.is_some_and(|since| since < self.config.route_hold_time);
        if code == NO_ROUTE && (way_back.is_none() || came_again) {
            self.broadcast(now, None, &[error(1)]);
        }
    }

    pub(super) fn handle_route_error(
        &mut self,
        arrival: &Arrival<A>,
        mut error: RouteError<A>,
        wire: &rfc5444::Message<'_>,
    ) {
        let (now, from) = (arrival.now, arrival.from);
        let Some(hop_limit) = error.hop_limit.checked_sub(1) else {
            return self.discard(from, DropReason::HopLimit);
        };
        if error.code == NO_ROUTE {
            self.unverified.expire(now, error.unreachable, from);
            self.lose_parents(now, Some(error.unreachable), |parent| parent == from);
            if let Some(path) = self.routes.expire(now, error.unreachable, from) {
                self.report_route(RouteChange::Removed, error.unreachable, path);
            }
        }
        self.note_break(now);
        if error.code == DETOUR && self.is_local(error.destination) {
            self.heed_detour(now, Flow::new(error.destination, error.unreachable));
        }
        if hop_limit == 0 || self.is_local(error.destination) {
            return;
        }
        (error.hop_limit, error.received) = (hop_limit, Received::keep(wire));
        match self.way_back(now, error.destination) {
            Some(next_hop) if next_hop != from => self.unicast(now, next_hop, Message::Rerr(error)),
            _ => self.discard(from, DropReason::NoRoute),
        }
    }
}
