//! Which nodes the generated data flows join.

use super::{PAIR_STREAM, check_two_nodes, other_node};
use crate::random;
use crate::scenario::movement::Point;
use crate::settings::InvalidValue;
use rand::Rng;
use rand::seq::SliceRandom;
use std::collections::BTreeSet;
use std::f64::consts::TAU;

/// How many nodes make up the centre of the field.
const CENTRE_NODES: usize = 10;

/// How far from the middle a crossing flow's ends lie, as a share of the field's width.
const END_DISTANCE: f64 = 0.45;

/// Distinct ordered pairs of any nodes.
pub(crate) fn random_pairs(
    run: u64,
    nodes: u32,
    flows: u32,
) -> Result<Vec<[u32; 2]>, InvalidValue> {
    check_two_nodes(nodes, flows)?;
    let pairs = u64::from(nodes) * u64::from(nodes.saturating_sub(1));
    if u64::from(flows) > pairs {
        return Err(InvalidValue::new(format!(
            "{nodes} nodes make only {pairs} pairs of source and destination, too few for \
             {flows} flows; use fewer flows or more nodes"
        )));
    }
    let mut rng = random::stream(run, &[PAIR_STREAM]);
    let mut taken = BTreeSet::new();
    let drawn = std::iter::repeat_with(|| {
        let source = rng.random_range(0..nodes);
        [source, other_node(source, nodes, &mut rng)]
    });
    Ok(drawn
        .filter(|&pair| taken.insert(pair))
        .take(flows as usize)
        .collect())
}

/// A third of the pairs face each other across the field, in directions that are evenly spread. The
/// others are random pairs of the nodes at its centre.
pub(crate) fn crossing_pairs(
    run: u64,
    places: &[Point],
    flows: u32,
) -> Result<Vec<[u32; 2]>, InvalidValue> {
    let (crossing, most_local) = (flows / 3, (CENTRE_NODES * (CENTRE_NODES - 1)) as u32);
    if places.len() < 2 * CENTRE_NODES || flows - crossing > most_local {
        return Err(InvalidValue::new(format!(
            "crossing traffic needs at least {} nodes, and takes at most {} flows",
            2 * CENTRE_NODES,
            most_local * 3 / 2
        )));
    }
    let ((x, width), (y, height)) = (extent(places, |p| p.x), extent(places, |p| p.y));
    let by_nearness = |x, y| by_nearness(places, x, y);
    let centre = by_nearness(x, y);
    let local = random_pairs(run, CENTRE_NODES as u32, flows - crossing)?;
    let across = (0..crossing).map(|index| {
        let (sin, cos) = (TAU * f64::from(index) / f64::from(crossing)).sin_cos();
        let (dx, dy) = (END_DISTANCE * width * cos, END_DISTANCE * height * sin);
        let (source, far) = (by_nearness(x + dx, y + dy)[0], by_nearness(x - dx, y - dy));
        [source, far[usize::from(far[0] == source)]]
    });
    let local = local
        .into_iter()
        .map(|pair| pair.map(|rank| centre[rank as usize]));
    Ok(across.chain(local).collect())
}

/// Random nodes as sensors, each paired with the one sink: the node nearest to the field's middle.
pub(crate) fn sensor_pairs(
    run: u64,
    places: &[Point],
    flows: u32,
) -> Result<Vec<[u32; 2]>, InvalidValue> {
    if flows as usize >= places.len() {
        return Err(InvalidValue::new(format!(
            "{flows} sensors and their sink need {} nodes; use fewer flows or more nodes",
            flows + 1
        )));
    }
    let (x, y) = (extent(places, |p| p.x).0, extent(places, |p| p.y).0);
    let mut sensors = by_nearness(places, x, y);
    let sink = sensors.remove(0);
    sensors.shuffle(&mut random::stream(run, &[PAIR_STREAM]));
    Ok(Vec::from_iter(
        sensors
            .iter()
            .take(flows as usize)
            .map(|&sensor| [sensor, sink]),
    ))
}

/// The middle and the width of the places along one axis.
fn extent(places: &[Point], axis: fn(&Point) -> f64) -> (f64, f64) {
    let least = places.iter().map(axis).fold(f64::INFINITY, f64::min);
    let most = places.iter().map(axis).fold(least, f64::max);
    ((least + most) / 2.0, most - least)
}

fn by_nearness(places: &[Point], x: f64, y: f64) -> Vec<u32> {
    let distance = |&node: &u32| (places[node as usize].x - x).hypot(places[node as usize].y - y);
    let mut nodes = Vec::from_iter(0..places.len() as u32);
    nodes.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    nodes
}
