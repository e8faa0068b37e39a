//! One flood, thinned to the copies that mattered: each node's first, and each better one.

use super::floods::LinkCosts;
use super::json::{self, Rows, list, micros, optional};
use super::packet::End;
use crate::graph::topology::cheapest_route;
use crate::time::{Duration, Time};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::net::IpAddr;

/// The most that a copy, a node of a route, and the rest of a flood take in the page.
const COPY_BYTES: usize = 48;
const ROUTE_NODE_BYTES: usize = 8;
const OTHER_BYTES: usize = 160;

/// The originator and its sequence number.
pub(super) type FloodId = (IpAddr, u32);

/// The last cost that was measured for certain on each link, by sender and receiver.
pub(super) type Measured = FxHashMap<[u32; 2], f64>;

/// One report of LOADng's trace source Relay.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step<'a> {
    pub(crate) now: Time,
    pub(crate) node: u32,
    pub(crate) name: &'a str,
    pub(crate) neighbor: Option<u32>,
    pub(crate) flood: FloodId,
    pub(crate) destination: IpAddr,
    pub(crate) hops: u32,
    pub(crate) cost: f64,
    pub(crate) wait: Duration,
}

/// What became of a copy. The page has the same order.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Fate {
    Heard,
    Waiting,
    Sent,
    Replaced,
    Suppressed,
    Filtered,
}

/// The copy that another one was relayed from.
#[derive(Clone, Copy, Debug)]
struct Parent {
    index: usize,
    /// Otherwise the sender had sent several that fit, and this is the latest.
    is_certain: bool,
}

#[derive(Debug)]
struct Arrival {
    node: u32,
    neighbor: Option<u32>,
    parent: Option<Parent>,
    heard: Time,
    hops: u32,
    cost: f64,
    wait: Duration,
    fate: Fate,
}

#[derive(Debug)]
pub(super) struct Flood {
    /// The originator's own request is the first.
    copies: Vec<Arrival>,
    by_node: FxHashMap<u32, SmallVec<[usize; 2]>>,
    destination: End,
    /// The cost of each link that it was heard on, unless the run's own costs are known.
    links: FxHashMap<[u32; 2], f64>,
    /// Each route that the originator got, and when. One that could not be followed ends early.
    routes: Vec<(Time, Vec<u32>)>,
    route_bytes: usize,
    /// When its last step was, or its last wait ends.
    pub(super) busy_until: Time,
}

/// A message carries its cost as an `f32`.
fn is_same_cost(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-5 * a.max(b)
}

impl Flood {
    pub(super) fn new(step: &Step, destination: End) -> Self {
        let mut flood = Self {
            copies: Vec::new(),
            by_node: FxHashMap::default(),
            destination,
            links: FxHashMap::default(),
            routes: Vec::new(),
            route_bytes: 0,
            busy_until: step.now,
        };
        flood.add(step, None);
        flood.copies[0].fate = Fate::Sent;
        flood
    }

    pub(super) fn source(&self) -> u32 {
        self.copies[0].node
    }

    /// At most how much of the page it takes, and how many links it holds.
    pub(super) fn size(&self) -> [usize; 2] {
        let bytes = OTHER_BYTES + COPY_BYTES * self.copies.len() + self.route_bytes;
        [bytes, self.links.len()]
    }

    /// The node's copies, the latest first.
    fn copies_at(&self, node: u32) -> impl Iterator<Item = (usize, &Arrival)> {
        let indices = self.by_node.get(&node).map_or(&[][..], |found| found);
        indices.iter().rev().map(|&at| (at, &self.copies[at]))
    }

    fn add(&mut self, step: &Step, parent: Option<Parent>) -> usize {
        let index = self.copies.len();
        self.by_node.entry(step.node).or_default().push(index);
        self.copies.push(Arrival {
            node: step.node,
            neighbor: step.neighbor,
            parent,
            heard: step.now,
            hops: step.hops,
            cost: step.cost,
            wait: Duration::ZERO,
            fate: Fate::Heard,
        });
        index
    }

    /// A MAC may hold several copies of one sender. Their hops or their costs tell them apart.
    fn parent_of(&self, step: &Step, measured: &Measured) -> Option<Parent> {
        let neighbor = step.neighbor?;
        let sent: SmallVec<[_; 2]> = (self.copies_at(neighbor))
            .filter(|(_, copy)| copy.fate == Fate::Sent && copy.hops + 1 == step.hops)
            .collect();
        let fits = |copy: &Arrival| {
            sent.len() == 1
                || (measured.get(&[neighbor, step.node]))
                    .is_some_and(|link| is_same_cost(copy.cost + link, step.cost))
        };
        let certain = sent.iter().find(|(_, copy)| fits(copy));
        Some(Parent {
            index: certain.or(sent.first())?.0,
            is_certain: certain.is_some(),
        })
    }

    pub(super) fn step(&mut self, step: &Step, measured: &mut Measured, keeps_links: bool) {
        self.busy_until = self.busy_until.max(step.now + step.wait);
        let fate = match step.name {
            "heard" => return self.hear(step, measured, keeps_links),
            "waiting" => Fate::Waiting,
            "sent" => Fate::Sent,
            "replaced" => Fate::Replaced,
            "suppressed" => Fate::Suppressed,
            "filtered" => Fate::Filtered,
            _ => return,
        };
        let is_this = |copy: &Arrival| {
            matches!(copy.fate, Fate::Heard | Fate::Waiting)
                && (copy.neighbor, copy.hops, copy.cost) == (step.neighbor, step.hops, step.cost)
        };
        let known = self.copies_at(step.node).find(|(_, copy)| is_this(copy));
        // A router may also take up a copy that is no better, if it could not use the last.
        let index = match known {
            Some((index, _)) => index,
            None => self.add(step, self.parent_of(step, measured)),
        };
        let copy = &mut self.copies[index];
        copy.fate = fate;
        copy.wait = match fate {
            Fate::Waiting => step.wait,
            _ => step.now - copy.heard,
        };
    }

    fn hear(&mut self, step: &Step, measured: &mut Measured, keeps_links: bool) {
        let parent = self.parent_of(step, measured);
        if let Some(parent) = parent {
            let sent = &self.copies[parent.index];
            let (link, cost) = ([sent.node, step.node], (step.cost - sent.cost).max(0.0));
            if parent.is_certain {
                measured.insert(link, cost);
            }
            // The latest copy is the cheapest, so a doubt can only make a link look dearer.
            if keeps_links {
                let least = self.links.entry(link).or_insert(cost);
                *least = least.min(cost);
            }
        }
        let beats = |copy: &Arrival| (step.cost, step.hops) < (copy.cost, copy.hops);
        if self.copies_at(step.node).all(|(_, copy)| beats(copy)) {
            self.add(step, parent);
        }
    }

    pub(super) fn add_route(&mut self, now: Time, route: Vec<u32>) {
        self.busy_until = self.busy_until.max(now);
        self.route_bytes += COPY_BYTES + ROUTE_NODE_BYTES * route.len();
        self.routes.push((now, route));
    }

    fn best_route(&self, costs: Option<&dyn LinkCosts>) -> Option<Vec<u32>> {
        let End::Node(destination) = self.destination else {
            return None;
        };
        let ends = [self.source(), destination];
        if let Some(costs) = costs {
            return costs.best_route(self.copies[0].heard, ends);
        }
        let mut links = Vec::from_iter(&self.links);
        links.sort_by_key(|link| link.0);
        let nodes = (links.iter().flat_map(|link| *link.0).chain(ends)).max()? + 1;
        let onward = |node| {
            let rest = &links[links.partition_point(|link| link.0[0] < node)..];
            let own = rest.iter().take_while(move |link| link.0[0] == node);
            own.map(|link| (link.0[1], *link.1))
        };
        Some(cheapest_route(nodes, ends, onward)?.1)
    }

    pub(super) fn json(&self, costs: Option<&dyn LinkCosts>) -> String {
        let start = self.copies[0].heard;
        // Routes are priced here, and not by their routers, so that all have one basis.
        let priced = |route: &[u32]| {
            let link_cost = |link: &[u32]| match costs {
                Some(costs) => costs.link_cost(link[0], link[1]),
                None => self.links.get(link).copied(),
            };
            let cost = (route.windows(2).map(link_cost).sum::<Option<f64>>())
                .filter(|_| route.last().map(|&last| End::Node(last)) == Some(self.destination));
            format!("{},{}", optional(cost.map(|cost| cost as f32)), list(route))
        };
        let mut copies = Rows::default();
        for copy in &self.copies {
            // Zero for none, and negative for one in doubt.
            let parent = (copy.parent).map_or(0, |parent| {
                (parent.index as i64 + 1) * if parent.is_certain { 1 } else { -1 }
            });
            let (heard, wait) = ((copy.heard - start).as_micros(), copy.wait.as_micros());
            let (node, cost, fate) = (copy.node, copy.cost as f32, copy.fate as u8);
            copies.push(format_args!("{node},{parent},{heard},{cost},{wait},{fate}"));
        }
        let routes = (self.routes.iter())
            .map(|(at, route)| format!("[{},{}]", priced(route), (*at - start).as_micros()));
        let best = (self.best_route(costs)).map(|best| format!("[{}]", priced(&best)));
        json::object([
            ("start", micros(start).to_string()),
            ("to", self.destination.to_string()),
            ("best", optional(best)),
            ("routes", list(routes)),
            ("copies", copies.to_string()),
        ])
    }
}
