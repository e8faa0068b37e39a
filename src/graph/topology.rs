//! Graphs with link costs: unit-disk construction, components and least-cost paths.

use crate::metric::LinkCost;
use crate::settings::InvalidValue;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A node's number, from 0.
pub type Node = u32;

// Each node and link costs a router's memory: these limits keep a flood to a few GiB.
pub(crate) const MAX_NODES: u32 = 250_000;
pub(crate) const MAX_LINKS: usize = 4_000_000;
pub(crate) const MAX_COORDINATE: f64 = 1e9;
pub(crate) const MIN_RANGE: f64 = 1e-3;

/// Many times a usual neighbourhood, so that most links stay within their cluster.
const CLUSTER: usize = 256;

/// Nodes joined by links that work both ways, at the same cost.
#[derive(Clone, Debug)]
pub struct Graph {
    /// Node n's links are `links[starts[n]..starts[n + 1]]`, in the order of their far ends.
    starts: Vec<usize>,
    links: Vec<(Node, LinkCost)>,
    positions: Option<Vec<[f64; 3]>>,
    has_costs: bool,
    least_cost: f64,
}

impl Graph {
    /// Links every two `positions` that are at most `range` apart. The links have no costs of
    /// their own. The time is linear in the nodes and links.
    pub fn unit_disk(positions: Vec<[f64; 3]>, range: f64) -> Result<Self, InvalidValue> {
        check_nodes(positions.len())?;
        crate::settings::check_range(&range, &(MIN_RANGE..=MAX_COORDINATE))?;
        for coordinate in positions.iter().flatten() {
            crate::settings::check_range(coordinate, &(-MAX_COORDINATE..=MAX_COORDINATE))?;
        }
        // A little over the range, so that rounding cannot put neighbours two cells apart.
        let cell_of = |point: [f64; 3]| point.map(|at| (at / (1.001 * range)).floor() as i64);
        let mut cells = FxHashMap::<_, Vec<Node>>::default();
        let mut links = Vec::new();
        for (node, &here) in (0..).zip(&positions) {
            let [x, y, z] = cell_of(here);
            let around = (0..27).map(|i| [x + i % 3 - 1, y + i / 3 % 3 - 1, z + i / 9 - 1]);
            for &other in around.filter_map(|cell| cells.get(&cell)).flatten() {
                if squared_distance(here, positions[other as usize]) <= range * range {
                    links.push((other, node, LinkCost::ONE));
                }
            }
            check_links(links.len())?;
            cells.entry([x, y, z]).or_default().push(node);
        }
        let mut graph = Self::from_links(positions.len() as u32, &links)?.without_costs();
        graph.positions = Some(positions);
        Ok(graph)
    }

    /// A graph of `nodes` nodes, with each of its links given once.
    pub fn from_links(nodes: u32, links: &[(Node, Node, LinkCost)]) -> Result<Self, InvalidValue> {
        check_nodes(nodes as usize)?;
        check_links(links.len())?;
        let mut starts = vec![0; nodes as usize + 1];
        for &(a, b, _) in links {
            if a == b || a.max(b) >= nodes {
                let why = format!("link {a}-{b} must join two different nodes below {nodes}");
                return Err(InvalidValue::new(why));
            }
            starts[a as usize] += 1;
            starts[b as usize] += 1;
        }
        // Each entry becomes the end of its node's links, and filling moves it to their start.
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let mut ends = vec![(0, LinkCost::ONE); 2 * links.len()];
        for (from, to, cost) in links.iter().flat_map(|&(a, b, c)| [(a, b, c), (b, a, c)]) {
            starts[from as usize] -= 1;
            ends[starts[from as usize]] = (to, cost);
        }
        for (node, span) in starts.windows(2).enumerate() {
            let own = &mut ends[span[0]..span[1]];
            own.sort_unstable_by_key(|link| link.0);
            if let Some(twice) = own.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                let why = format!("link {node}-{} is given twice; keep one", twice[0].0);
                return Err(InvalidValue::new(why));
            }
        }
        Ok(Self {
            least_cost: least_cost(&ends),
            starts,
            links: ends,
            positions: None,
            has_costs: true,
        })
    }

    /// The same links with no costs of their own, so that an experiment's metric supplies them.
    pub fn without_costs(self) -> Self {
        Self {
            has_costs: false,
            ..self.with_costs(|_, _| LinkCost::ONE)
        }
    }

    /// The same links at new costs. `cost` must not depend on the order of its arguments.
    pub(crate) fn with_costs(mut self, cost: impl Fn(Node, Node) -> LinkCost) -> Self {
        for (node, span) in (0..).zip(self.starts.windows(2)) {
            for link in &mut self.links[span[0]..span[1]] {
                link.1 = cost(node, link.0);
            }
        }
        (self.has_costs, self.least_cost) = (true, least_cost(&self.links));
        self
    }

    /// The number of nodes.
    pub fn node_count(&self) -> u32 {
        self.starts.len() as u32 - 1
    }

    /// The number of links.
    pub fn link_count(&self) -> usize {
        self.links.len() / 2
    }

    pub(crate) fn has_costs(&self) -> bool {
        self.has_costs
    }

    /// The cost of the cheapest link, or 1 if that is less.
    pub(crate) fn least_cost(&self) -> f64 {
        self.least_cost
    }

    pub(crate) fn positions(&self) -> Option<&[[f64; 3]]> {
        self.positions.as_deref()
    }

    /// In metres, if the nodes have positions.
    pub(super) fn distance(&self, a: Node, b: Node) -> Option<f64> {
        let positions = self.positions()?;
        Some(squared_distance(positions[a as usize], positions[b as usize]).sqrt())
    }

    /// The far end and the cost of each of `node`'s links.
    pub(crate) fn neighbors(&self, node: Node) -> &[(Node, LinkCost)] {
        &self.links[self.starts[node as usize]..self.starts[node as usize + 1]]
    }

    pub(crate) fn cost(&self, a: Node, b: Node) -> Option<LinkCost> {
        let links = self.neighbors(a);
        let index = links.binary_search_by_key(&b, |link| link.0).ok()?;
        Some(links[index].1)
    }

    /// The sets of nodes that can reach each other, each in breadth-first order.
    pub(crate) fn components(&self) -> Vec<Vec<Node>> {
        self.groups(0..self.node_count(), usize::MAX)
    }

    /// All nodes, in an order that keeps most of them near their neighbours.
    pub(super) fn in_clusters(&self) -> Vec<Node> {
        (self.groups(self.components().concat(), CLUSTER)).concat()
    }

    /// Grows a group from each of `firsts` that is in none yet, breadth first, by the neighbours
    /// of at most `reach` members.
    fn groups(&self, firsts: impl IntoIterator<Item = Node>, reach: usize) -> Vec<Vec<Node>> {
        let mut seen = vec![false; self.node_count() as usize];
        let mut is_new = |node: Node| !std::mem::replace(&mut seen[node as usize], true);
        let mut groups = Vec::new();
        for first in firsts {
            if !is_new(first) {
                continue;
            }
            let (mut members, mut done) = (vec![first], 0);
            while let Some(&node) = members.get(done).filter(|_| done < reach) {
                let around = self.neighbors(node).iter().map(|link| link.0);
                members.extend(around.filter(|&other| is_new(other)));
                done += 1;
            }
            groups.push(members);
        }
        groups
    }

    /// The least cost from `source` to `destination` and a route that has it, by Dijkstra's method.
    pub(crate) fn best_route(&self, source: Node, destination: Node) -> Option<(f64, Vec<Node>)> {
        let links = |node| (self.neighbors(node).iter()).map(|&(next, link)| (next, link.get()));
        cheapest_route(self.node_count(), [source, destination], links)
    }
}

/// The least cost between two of `nodes`, and a route with it. `links` gives those that leave a node.
pub(crate) fn cheapest_route<Links: Iterator<Item = (Node, f64)>>(
    nodes: u32,
    [source, destination]: [Node; 2],
    links: impl Fn(Node) -> Links,
) -> Option<(f64, Vec<Node>)> {
    let mut best = vec![(f64::INFINITY, source); nodes as usize];
    best[source as usize].0 = 0.0;
    // Floats that are not negative sort as their bits do.
    let mut open = BinaryHeap::from([Reverse((0_f64.to_bits(), source))]);
    while let Some(Reverse((bits, node))) = open.pop() {
        let cost = f64::from_bits(bits);
        if node == destination {
            let before = |&node: &Node| (node != source).then(|| best[node as usize].1);
            let mut route: Vec<_> = std::iter::successors(Some(node), before).collect();
            route.reverse();
            return Some((cost, route));
        }
        if cost > best[node as usize].0 {
            continue;
        }
        for (next, link) in links(node) {
            let total = cost + link;
            if total < best[next as usize].0 {
                best[next as usize] = (total, node);
                open.push(Reverse((total.to_bits(), next)));
            }
        }
    }
    None
}

fn squared_distance(here: [f64; 3], there: [f64; 3]) -> f64 {
    (0..3).map(|i| (here[i] - there[i]).powi(2)).sum()
}

fn least_cost(links: &[(Node, LinkCost)]) -> f64 {
    links.iter().map(|link| link.1.get()).fold(1.0, f64::min)
}

pub(crate) fn check_nodes(nodes: usize) -> Result<(), InvalidValue> {
    match nodes <= MAX_NODES as usize {
        true => Ok(()),
        false => Err(InvalidValue::new(format!(
            "the graph has over {MAX_NODES} nodes; use fewer"
        ))),
    }
}

pub(crate) fn check_links(links: usize) -> Result<(), InvalidValue> {
    match links <= MAX_LINKS {
        true => Ok(()),
        false => Err(InvalidValue::new(format!(
            "the graph has over {MAX_LINKS} links; use fewer nodes or a shorter range"
        ))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Metric;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(64))]

        // Whole coordinates put many pairs at exactly the range.
        #[test]
        fn links_and_routes_match_brute_force(
            points in prop::collection::vec([-9..9_i32, -9..9, -2..2], 2..25),
            seed: u64,
        ) {
            let positions = points.iter().map(|point| point.map(f64::from)).collect();
            let graph = Graph::unit_disk(positions, 5.0).unwrap();
            let graph = graph.with_costs(|a, b| Metric::Random.cost(seed, a, b));
            let mut least = vec![f64::INFINITY; points.len()];
            least[0] = 0.0;
            for _ in 0..points.len() {
                for (a, here) in points.iter().enumerate() {
                    for (b, there) in points.iter().enumerate() {
                        let square: i32 = (0..3).map(|i| (here[i] - there[i]).pow(2)).sum();
                        let link = graph.cost(a as Node, b as Node);
                        prop_assert_eq!(link.is_some(), a != b && square <= 25);
                        prop_assert_eq!(link, graph.cost(b as Node, a as Node));
                        least[b] = link.map_or(least[b], |c| least[b].min(least[a] + c.get()));
                    }
                }
            }
            let reachable = &graph.components()[0];
            for (node, &expected) in (0..).zip(&least) {
                let found = graph.best_route(0, node);
                prop_assert_eq!(reachable.contains(&node), expected.is_finite());
                prop_assert_eq!(found.is_some(), expected.is_finite());
                if let Some((cost, route)) = found {
                    let links = route.windows(2).map(|hop| graph.cost(hop[0], hop[1]).unwrap());
                    prop_assert_eq!([cost, links.map(LinkCost::get).sum()], [expected; 2]);
                }
            }
        }
    }
}
