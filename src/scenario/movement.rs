//! Where each node is, and whether it is switched on.

use crate::random::{self, Pcg};
use crate::settings::InvalidValue;
use crate::time::{self, Duration, MAX_DURATION, Time};
use rand::Rng;

const PLACEMENT_STREAM: u64 = u64::from_be_bytes(*b"position");
const WAYPOINT_STREAM: u64 = u64::from_be_bytes(*b"waypoint");
/// Bounds the memory of generated or recorded movement, at 32 bytes each.
pub(super) const MAX_WAYPOINTS: usize = 5_000_000;
const TICK: Duration = Duration::from_nanos(1);

/// A place, in metres.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Point {
    pub(crate) x: f64,
    pub(crate) y: f64,
    pub(crate) z: f64,
}

impl Point {
    pub(crate) fn distance(self, other: Self) -> f64 {
        let (x, y, z) = (other.x - self.x, other.y - self.y, other.z - self.z);
        (x * x + y * y + z * z).sqrt()
    }

    fn towards(self, other: Self, share: f64) -> Self {
        Self {
            x: self.x + (other.x - self.x) * share,
            y: self.y + (other.y - self.y) * share,
            z: self.z + (other.z - self.z) * share,
        }
    }

    fn random(field: [f64; 2], rng: &mut Pcg) -> Self {
        let [x, y] = field.map(|side| side * rng.random::<f64>());
        Self { x, y, z: 0.0 }
    }
}

/// A place and the time of being there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Waypoint {
    pub(crate) at: Time,
    pub(crate) point: Point,
}

/// One node's path: straight lines between waypoints, and rest after the last.
///
/// The first waypoint is at time zero and times rise strictly, as ns-3's `WaypointMobilityModel`
/// demands. A jump is therefore a leg of one nanosecond.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Track {
    waypoints: Vec<Waypoint>,
}

impl Track {
    /// A node that rests at `point`.
    pub(crate) fn fixed(point: Point) -> Self {
        let at = Time::ZERO;
        let waypoints = vec![Waypoint { at, point }];
        Self { waypoints }
    }

    pub(crate) fn waypoints(&self) -> &[Waypoint] {
        &self.waypoints
    }

    /// When the node comes to rest for good.
    pub(crate) fn end(&self) -> Time {
        self.waypoints.last().map_or(Time::ZERO, |last| last.at)
    }

    pub(crate) fn position(&self, time: Time) -> Point {
        let next = self.waypoints.partition_point(|w| w.at <= time);
        let from = self.waypoints[next - 1];
        self.waypoints.get(next).map_or(from.point, |to| {
            let share = (time - from.at).div_duration_f64(to.at - from.at);
            from.point.towards(to.point, share)
        })
    }

    /// Drops whatever was planned after `at` and sets out for `target`. Speed zero just stops.
    pub(crate) fn head_for(&mut self, at: Time, target: Point, speed: f64) {
        let here = self.position(at);
        let distance = here.distance(target);
        let moves = speed > 0.0 && distance > 0.0;
        if moves || at < self.end() {
            self.end_at(at, here);
        }
        if moves {
            // A crawl is cut off beyond the longest run, before it overflows a clock.
            let seconds = distance / speed;
            let (point, span) = match MAX_DURATION.as_secs_f64() / seconds {
                share if share < 1.0 => (here.towards(target, share), MAX_DURATION),
                _ => (target, time::scale(Duration::from_secs(1), seconds)),
            };
            self.end_at(at + span.max(TICK), point);
        }
    }

    /// Drops whatever was planned after `at` and puts the node at `point`.
    pub(crate) fn jump(&mut self, at: Time, point: Point) {
        let before = Time::from_nanos(at.as_nanos().saturating_sub(1));
        self.end_at(before, self.position(before));
        self.end_at(at, point);
    }

    fn end_at(&mut self, at: Time, point: Point) {
        let kept = self.waypoints.partition_point(|w| w.at < at);
        self.waypoints.truncate(kept);
        self.waypoints.push(Waypoint { at, point });
    }
}

/// The track through `waypoints`, which are in time order. The node waits at the first, and jumps
/// between two of one time.
pub(super) fn track_through(waypoints: &[Waypoint]) -> Track {
    let mut track = Track::fixed(waypoints.first().map_or_else(Point::default, |w| w.point));
    for &Waypoint { at, point } in waypoints {
        if at > track.end() {
            track.end_at(at, point);
        } else if point != track.position(at) {
            track.jump(at, point);
        }
    }
    track
}

/// A node is switched on or off. Nodes begin on, so a late one has an off event at time zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PowerEvent {
    pub(crate) node: u32,
    pub(crate) at: Time,
    pub(crate) on: bool,
}

/// Nodes at rest, uniform over a field of this width and height.
pub(crate) fn uniform_placement(run: u64, nodes: u32, field: [f64; 2]) -> Vec<Track> {
    let place = |node| {
        let mut rng = random::stream(run, &[PLACEMENT_STREAM, u64::from(node)]);
        Track::fixed(Point::random(field, &mut rng))
    };
    (0..nodes).map(place).collect()
}

/// The random waypoint model of ns-2's original `setdest`.
///
/// A node starts where [`uniform_placement`] puts it and pauses first. Each leg has a uniform
/// destination and a speed from U(`min_speed`, `max_speed`]. With no minimum speed, the mean speed
/// decays over a long run, as it does in the studies that used `setdest`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RandomWaypoint {
    /// Its width and height, in metres.
    pub(crate) field: [f64; 2],
    pub(crate) min_speed: f64,
    /// Metres per second; zero keeps the nodes at rest.
    pub(crate) max_speed: f64,
    pub(crate) pause: Duration,
    /// Every leg that begins within this time is generated whole.
    pub(crate) duration: Duration,
}

impl RandomWaypoint {
    /// One track for each node.
    pub(crate) fn tracks(&self, run: u64, nodes: u32) -> Result<Vec<Track>, InvalidValue> {
        let mut tracks = uniform_placement(run, nodes, self.field);
        if self.max_speed <= 0.0 {
            return Ok(tracks);
        }
        let mut legs_left = MAX_WAYPOINTS / 2;
        for (node, track) in (0..).zip(&mut tracks) {
            let mut rng = random::stream(run, &[WAYPOINT_STREAM, node]);
            while track.end() + self.pause < Time::ZERO + self.duration {
                legs_left = legs_left.checked_sub(1).ok_or_else(|| {
                    InvalidValue::new(format!(
                        "the movement needs more than {MAX_WAYPOINTS} waypoints; \
                         lower the speed or the duration, or raise the pause or the side"
                    ))
                })?;
                let target = Point::random(self.field, &mut rng);
                let share = 1.0 - rng.random::<f64>();
                let speed = self.min_speed + (self.max_speed - self.min_speed) * share;
                track.head_for(track.end() + self.pause, target, speed);
            }
        }
        Ok(tracks)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    const MODEL: RandomWaypoint = RandomWaypoint {
        field: [1000.0; 2],
        min_speed: 0.0,
        max_speed: 20.0,
        pause: Duration::from_secs(40),
        duration: Duration::from_secs(2000),
    };

    fn at(seconds: u64) -> Time {
        Time::ZERO + Duration::from_secs(seconds)
    }

    fn point(x: f64, y: f64) -> Point {
        Point { x, y, z: 0.0 }
    }

    #[test]
    fn a_new_order_interrupts_the_leg() {
        let mut track = Track::fixed(point(0.0, 0.0));
        track.head_for(at(10), point(60.0, 80.0), 5.0);
        assert_eq!(track.position(at(10)), point(0.0, 0.0));
        assert_eq!(track.position(at(99)), point(60.0, 80.0));
        track.head_for(at(20), point(500.0, 500.0), 0.0);
        assert_eq!(track.position(at(99)), point(30.0, 40.0));
        track.jump(at(50), point(7.0, 7.0));
        assert_eq!(track.position(at(49)), point(30.0, 40.0));
        assert_eq!(track.position(at(50)), point(7.0, 7.0));
    }

    #[test]
    fn a_crawl_keeps_its_speed() {
        let mut track = Track::fixed(point(0.0, 0.0));
        track.head_for(at(0), point(1000.0, 0.0), 1e-9);
        assert!((track.position(at(1_000_000)).x - 1e-3).abs() < 1e-12);
    }

    #[test]
    fn placement_fills_the_square_evenly() {
        let mut cells = [0_i32; 16];
        for track in uniform_placement(1, 16_000, [4.0; 2]) {
            let Point { x, y, .. } = track.position(Time::ZERO);
            cells[x as usize * 4 + y as usize] += 1;
        }
        assert!(cells.iter().all(|n| (n - 1000).abs() < 130), "{cells:?}");
    }

    #[test]
    fn nodes_pause_first_and_then_move_at_a_uniform_speed() {
        let mut speeds = Vec::new();
        for track in MODEL.tracks(1, 500).unwrap() {
            for lap in track.waypoints().windows(3).step_by(2) {
                assert_eq!(lap[0].point, lap[1].point);
                assert_eq!(lap[1].at - lap[0].at, MODEL.pause);
                let seconds = (lap[2].at - lap[1].at).as_secs_f64();
                speeds.push(lap[1].point.distance(lap[2].point) / seconds);
            }
            assert!(track.end() + MODEL.pause >= at(2000));
        }
        let mean = speeds.iter().sum::<f64>() / speeds.len() as f64;
        assert!((mean - 10.0).abs() < 0.3, "{mean}");
        assert!(speeds.iter().all(|&speed| speed < 20.001));
    }

    #[test]
    fn a_strip_and_a_least_speed_bound_every_leg() {
        let model = RandomWaypoint {
            field: [1500.0, 300.0],
            min_speed: 15.0,
            ..MODEL
        };
        let (mut widest, mut slowest) = (0.0, f64::INFINITY);
        for track in model.tracks(1, 20).unwrap() {
            for lap in track.waypoints().windows(3).step_by(2) {
                let (from, to) = (lap[1], lap[2]);
                assert!(to.point.x <= 1500.0 && from.point.y.max(to.point.y) <= 300.0);
                let speed = from.point.distance(to.point) / (to.at - from.at).as_secs_f64();
                (widest, slowest) = (to.point.x.max(widest), speed.min(slowest));
            }
        }
        assert!(widest > 1450.0 && (14.999..15.1).contains(&slowest));
    }

    #[test]
    fn a_track_depends_on_neither_the_node_count_nor_the_duration() {
        let duration = Duration::from_secs(300);
        let short = RandomWaypoint { duration, ..MODEL }.tracks(3, 5).unwrap();
        let long = MODEL.tracks(3, 9).unwrap();
        let still = uniform_placement(3, 5, MODEL.field);
        for ((short, long), still) in short.iter().zip(&long).zip(still) {
            assert!(long.waypoints().starts_with(short.waypoints()));
            assert!(short.waypoints().starts_with(still.waypoints()));
        }
        assert_ne!(long, MODEL.tracks(4, 9).unwrap());
    }

    proptest! {
        #[test]
        fn times_start_at_zero_and_rise_strictly(
            orders in prop::collection::vec((0..3_u64, 0..3_u8, 0..3_usize, any::<bool>()), 0..20),
        ) {
            let (mut track, mut now) = (Track::fixed(Point::default()), Time::ZERO);
            for (wait, x, speed, jumps) in orders {
                now = now + Duration::from_nanos(wait);
                let target = point(f64::from(x), 0.0);
                if jumps {
                    track.jump(now, target);
                    prop_assert_eq!(track.position(now), target);
                } else {
                    track.head_for(now, target, [0.0, 1.0, 1e12][speed]);
                }
            }
            prop_assert_eq!(track.waypoints()[0].at, Time::ZERO);
            prop_assert!(track.waypoints().is_sorted_by(|a, b| a.at < b.at));
        }
    }
}
