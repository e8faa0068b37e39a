//! The floods that are under way, and the routes that they find.

use super::flood::{Flood, FloodId, Measured, Step};
use super::json::Rows;
use super::owners::Owners;
use super::packet::End;
use crate::time::{Duration, Time};
use rustc_hash::FxHashMap;
use std::net::IpAddr;

/// A flood is over when it has been idle this long. Data waits for a route no longer by default.
const IDLE: Duration = Duration::from_secs(30);

/// The links that are remembered at once, at about 30 bytes of memory each.
const MAX_LINKS: usize = 4_000_000;

/// The links of a run, where they are known apart from what its routers hear.
pub(crate) trait LinkCosts {
    /// Which links and costs these are, as the end of "The best route is the cheapest over …".
    fn basis(&self) -> String;
    fn link_cost(&self, from: u32, to: u32) -> Option<f64>;
    fn best_route(&self, now: Time, ends: [u32; 2]) -> Option<Vec<u32>>;
}

#[derive(Default)]
pub(super) struct Floods {
    pub(super) costs: Option<Box<dyn LinkCosts>>,
    open: FxHashMap<FloodId, Flood>,
    /// The sum of their sizes.
    open_size: [usize; 2],
    closed: Rows,
    next_sweep: Time,
    /// Each source's latest flood for a destination.
    latest: FxHashMap<(u32, IpAddr), FloodId>,
    /// The routing tables, by node and destination.
    next_hops: FxHashMap<(u32, IpAddr), u32>,
    measured: Measured,
}

impl Floods {
    pub(super) fn bytes(&self) -> usize {
        self.closed.bytes() + self.open_size[0]
    }

    pub(super) fn holds_too_many_links(&self) -> bool {
        self.open_size[1] + self.measured.len() > MAX_LINKS
    }

    fn resize(&mut self, before: [usize; 2], after: [usize; 2]) {
        self.open_size = [0, 1].map(|i| self.open_size[i] + after[i] - before[i]);
    }

    pub(super) fn step(&mut self, step: &Step, owners: &Owners) {
        if step.name == "originated" {
            return self.begin(step, owners);
        }
        // Probes are never originated, and a flood may have begun before the recording.
        if let Some(flood) = self.open.get_mut(&step.flood) {
            let before = flood.size();
            flood.step(step, &mut self.measured, self.costs.is_none());
            let after = flood.size();
            self.resize(before, after);
        }
    }

    fn begin(&mut self, step: &Step, owners: &Owners) {
        if step.now >= self.next_sweep {
            self.next_sweep = step.now + Duration::from_secs(1);
            self.close_where(|flood| flood.busy_until + IDLE < step.now);
        }
        // A router that restarts uses its sequence numbers again.
        self.close(step.flood);
        let flood = Flood::new(step, End::of(step.destination, owners));
        self.resize([0, 0], flood.size());
        self.open.insert(step.flood, flood);
        (self.latest).insert((step.node, step.destination), step.flood);
    }

    pub(super) fn set_next_hop(&mut self, node: u32, to: IpAddr, next_hop: Option<u32>) {
        match next_hop {
            Some(hop) => self.next_hops.insert((node, to), hop),
            None => self.next_hops.remove(&(node, to)),
        };
    }

    /// Notes the way that data would now take through the routing tables.
    pub(super) fn route_found(&mut self, now: Time, source: u32, to: IpAddr) {
        let latest = self.latest.get(&(source, to));
        let Some(flood) = latest.and_then(|id| self.open.get_mut(id)) else {
            return;
        };
        let mut route = vec![flood.source()];
        while let Some(&hop) = self.next_hops.get(&(route[route.len() - 1], to))
            && !route.contains(&hop)
        {
            route.push(hop);
        }
        let before = flood.size();
        flood.add_route(now, route);
        let after = flood.size();
        self.resize(before, after);
    }

    fn close(&mut self, id: FloodId) {
        if let Some(flood) = self.open.remove(&id) {
            self.resize(flood.size(), [0, 0]);
            self.closed.push(flood.json(self.costs.as_deref()));
        }
    }

    fn close_where(&mut self, is_over: impl Fn(&Flood) -> bool) {
        let over = self.open.iter().filter(|(_, flood)| is_over(flood));
        let mut ids = Vec::from_iter(over.map(|(id, _)| *id));
        ids.sort();
        ids.into_iter().for_each(|id| self.close(id));
        self.latest.retain(|_, id| self.open.contains_key(id));
    }

    pub(super) fn close_all(&mut self) -> &Rows {
        self.close_where(|_| true);
        &self.closed
    }
}
