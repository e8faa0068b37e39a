//! Propagation: which stations sense a frame, how strongly, and how much later.

use super::config::Config;
use super::event::Station;
use super::timing::NEVER;
use std::f64::consts::PI;

const NANOSECONDS_PER_METRE: f64 = 1.0 / 0.3;
const WAVELENGTH: f64 = 3e8 / 914e6;
const ANTENNA_HEIGHT: f64 = 1.5;
/// Power falls with the square of the distance up to here, and with its fourth power beyond.
const CROSSOVER: f64 = 4.0 * PI * ANTENNA_HEIGHT * ANTENNA_HEIGHT / WAVELENGTH;
/// Nearer than this, all of the sender's power arrives.
const NEAR_FIELD: f64 = WAVELENGTH / (4.0 * PI);

/// How far a station may move before the index is made anew, as a share of the sensing range.
const SLACK: f64 = 0.05;

/// Movement in a straight line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Course {
    /// Where the station is now, in metres.
    pub position: [f64; 3],
    /// In metres per second.
    pub velocity: [f64; 3],
}

/// How a frame reaches one station.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reach {
    pub(super) station: Station,
    pub(super) flight: u64,
    /// Inversely proportional to the received power.
    pub(super) attenuation: f64,
    pub(super) is_decodable: bool,
}

#[derive(Clone, Copy, Debug, Default)]
struct Antenna {
    course: Course,
    since: u64,
    range: f64,
    sense_range: f64,
    is_off: bool,
    /// Where the index has it.
    indexed_at: [f64; 3],
}

impl Antenna {
    fn position(&self, now: u64) -> [f64; 3] {
        let seconds = now.wrapping_sub(self.since) as i64 as f64 * 1e-9;
        let Course { position, velocity } = self.course;
        std::array::from_fn(|axis| position[axis] + velocity[axis] * seconds)
    }
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    row: i64,
    x: f64,
    station: Station,
}

#[derive(Debug, Default)]
pub(super) struct Field {
    antennas: Vec<Antenna>,
    /// By row, then by x. A row is `reach` high, so a frame is sensed in three at most.
    index: Vec<Entry>,
    /// The longest sensing range, plus `slack`.
    reach: f64,
    slack: f64,
    /// Before this, no station is further than `slack` from its entry.
    index_expires: u64,
    /// Room for the answer of [`Field::propagate`].
    reaches: Vec<Reach>,
}

impl Field {
    pub(super) fn configure(&mut self, station: Station, config: &Config) {
        let count = self.antennas.len().max(station as usize + 1);
        self.antennas.resize_with(count, Antenna::default);
        self.reaches.resize_with(count, Reach::default);
        let antenna = &mut self.antennas[station as usize];
        (antenna.range, antenna.sense_range) = (config.range, config.sense_range);
        self.index_expires = 0;
    }

    pub(super) fn set_course(&mut self, now: u64, station: Station, course: Course) {
        let antenna = &mut self.antennas[station as usize];
        (antenna.course, antenna.since) = (course, now);
        self.index_expires = self.index_expires.min(strays_at(antenna, now, self.slack));
    }

    pub(super) fn switch(&mut self, station: Station, is_on: bool) {
        self.antennas[station as usize].is_off = !is_on;
    }

    pub(super) fn is_on(&self, station: Station) -> bool {
        !self.antennas[station as usize].is_off
    }

    /// The stations that sense a frame which `sender` starts now.
    pub(super) fn propagate(&mut self, now: u64, sender: Station) -> &[Reach] {
        if !self.is_on(sender) {
            return &[];
        }
        if now >= self.index_expires {
            self.reindex(now);
        }
        let from = self.antennas[sender as usize].position(now);
        let ([x, y, _], reach) = (from, self.reach);
        let mut count = 0;
        for row in row_of(y - reach, reach)..=row_of(y + reach, reach) {
            let first = (self.index).partition_point(|e| (e.row, e.x) < (row, x - reach));
            let last = (self.index).partition_point(|e| (e.row, e.x) <= (row, x + reach));
            // Every candidate is written, and kept by counting it: a branch here is a coin toss
            // for the processor, and costs more than the arithmetic.
            for &Entry { station, .. } in &self.index[first..last.max(first)] {
                let antenna = &self.antennas[station as usize];
                let squared = squared_distance(from, antenna.position(now));
                let distance = squared.sqrt();
                self.reaches[count] = Reach {
                    station,
                    flight: flight(distance),
                    attenuation: attenuation(squared),
                    is_decodable: distance <= antenna.range,
                };
                let is_sensed = distance <= antenna.sense_range;
                count += usize::from(is_sensed & !antenna.is_off & (station != sender));
            }
        }
        &self.reaches[..count]
    }

    fn reindex(&mut self, now: u64) {
        let longest = self.antennas.iter().map(|antenna| antenna.sense_range);
        let longest = longest.fold(1.0, f64::max);
        self.slack = SLACK * longest;
        self.reach = longest + self.slack;
        self.index_expires = NEVER;
        self.index.clear();
        for (station, antenna) in (0..).zip(&mut self.antennas) {
            antenna.indexed_at = antenna.position(now);
            self.index_expires = self.index_expires.min(strays_at(antenna, now, self.slack));
            let [x, y, _] = antenna.indexed_at;
            let row = row_of(y, self.reach);
            self.index.push(Entry { row, x, station });
        }
        (self.index).sort_by(|a, b| a.row.cmp(&b.row).then(a.x.total_cmp(&b.x)));
    }
}

/// The earliest time at which an antenna can be more than `slack` from its entry.
fn strays_at(antenna: &Antenna, now: u64, slack: f64) -> u64 {
    let left = slack - squared_distance(antenna.indexed_at, antenna.position(now)).sqrt();
    let speed = squared_distance(antenna.course.velocity, [0.0; 3]).sqrt();
    now.saturating_add((left / speed * 1e9) as u64)
}

fn row_of(y: f64, height: f64) -> i64 {
    (y / height).floor() as i64
}

fn squared_distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    let [x, y, z] = std::array::from_fn(|axis| a[axis] - b[axis]);
    x * x + y * y + z * z
}

/// Rounded up, so that no detour is quicker than the direct way. Two stations that count down
/// together after one frame then both send, as neither's signal outruns the other's timer.
fn flight(distance: f64) -> u64 {
    const ROUNDING_NOISE: f64 = 1e-6;
    u64::from((distance * NANOSECONDS_PER_METRE - ROUNDING_NOISE) as u32) + 1
}

fn attenuation(squared_distance: f64) -> f64 {
    squared_distance.max(NEAR_FIELD * NEAR_FIELD) * squared_distance.max(CROSSOVER * CROSSOVER)
}

/// The share of the sender's power that arrives at `distance` metres.
#[cfg(feature = "ns3")]
pub(crate) fn gain(distance: f64) -> f64 {
    ANTENNA_HEIGHT.powi(4) / attenuation(distance * distance)
}
