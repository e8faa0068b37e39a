//! The nodes' movement as ns-2 can take it: in straight legs, at positive coordinates.

use crate::scenario::movement::Point;
use crate::scenario::world::World;
use crate::time::Time;

/// ns-2 refuses a destination on the edge of its field.
const BORDER: f64 = 1.0;

/// From `start`, a node goes from one point to another in `seconds`, and then waits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leg {
    pub(super) start: Time,
    pub(super) node: u32,
    pub(super) from: Point,
    pub(super) to: Point,
    pub(super) seconds: f64,
}

#[derive(Debug)]
pub(super) struct Field {
    /// Where each node begins.
    pub(super) origins: Vec<Point>,
    /// By their start.
    pub(super) legs: Vec<Leg>,
    pub(super) size: [f64; 2],
}

impl Field {
    /// A node that is off waits beside the field, beyond the reach of any other.
    pub(super) fn new(world: &World, sense_range: f64, end: Time) -> Self {
        let points = || (world.tracks.iter()).flat_map(|t| t.waypoints().iter().map(|w| w.point));
        let least = |axis: fn(Point) -> f64| points().map(axis).fold(f64::INFINITY, f64::min);
        let (left, bottom) = (least(|p| p.x), least(|p| p.y));
        let gap = 2.0 * sense_range;
        let beside = points().map(|p| p.y).fold(bottom, f64::max) + gap;
        let place = |node: u32, at: Time| {
            let parked = (left + f64::from(node) * gap, beside);
            let (x, y) = world.place(node, at).map_or(parked, |p| (p.x, p.y));
            let (x, y) = (x - left + BORDER, y - bottom + BORDER);
            Point { x, y, z: 0.0 }
        };

        let mut turns = vec![Vec::new(); world.tracks.len()];
        for (times, track) in turns.iter_mut().zip(&world.tracks) {
            times.extend(track.waypoints().iter().map(|waypoint| waypoint.at));
        }
        for switch in world.power() {
            let before = Time::from_nanos(switch.at.as_nanos().saturating_sub(1));
            turns[switch.node as usize].extend([before, switch.at]);
        }
        let mut legs = Vec::new();
        for (node, times) in (0..).zip(&mut turns).filter(|(_, times)| times.len() > 1) {
            times.sort();
            times.dedup();
            // A last leg of no length brings the node to rest.
            let arrivals = times.iter().skip(1).chain(times.last());
            let spans = times.iter().zip(arrivals).filter(|span| *span.0 < end);
            legs.extend(spans.map(|(&start, &arrival)| Leg {
                start,
                node,
                from: place(node, start),
                to: place(node, arrival),
                seconds: (arrival - start).as_secs_f64(),
            }));
        }
        legs.sort_by_key(|leg| leg.start);
        let origins: Vec<_> = (0..turns.len() as u32)
            .map(|node| place(node, Time::ZERO))
            .collect();
        let visited = origins.iter().chain(legs.iter().map(|leg| &leg.to));
        let [x, y] = visited.fold([0.0_f64; 2], |[x, y], p| [x.max(p.x), y.max(p.y)]);
        let size = [x, y].map(|most| (most + BORDER).ceil());
        Self {
            origins,
            legs,
            size,
        }
    }
}

impl Leg {
    pub(super) fn velocity(&self) -> [f64; 3] {
        let pace = |from, to| {
            if self.seconds > 0.0 {
                (to - from) / self.seconds
            } else {
                0.0
            }
        };
        [
            pace(self.from.x, self.to.x),
            pace(self.from.y, self.to.y),
            0.0,
        ]
    }
}
