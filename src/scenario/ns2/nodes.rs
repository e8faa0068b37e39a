//! Collects what the files tell each node, and plays it in time order.

use super::source::{Place, Warnings};
use crate::scenario::movement::{Point, PowerEvent, Track};
use crate::time::Time;

/// How far apart two roundings of one coordinate may be, in metres.
const ROUNDING: f64 = 0.1;

/// An index into x, y and z.
pub(super) type Axis = usize;
const AXES: [&str; 3] = ["X_", "Y_", "Z_"];

pub(super) fn axis(name: &str) -> Option<Axis> {
    AXES.iter().position(|&axis| axis == name)
}

/// The variable that a slip such as `x_` or `X` means.
pub(super) fn misspelt_axis(name: &str) -> Option<&'static str> {
    let is_meant = |axis: &&str| axis[..1].eq_ignore_ascii_case(name.trim_end_matches('_'));
    AXES.into_iter().find(is_meant).filter(|&axis| axis != name)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Order {
    Jump(Axis, f64),
    HeadFor { x: f64, y: f64, speed: f64 },
}

impl Order {
    /// Orders of one rank overrule each other. At one time, jumps come first.
    fn rank(self) -> usize {
        match self {
            Self::Jump(axis, _) => axis,
            Self::HeadFor { .. } => 3,
        }
    }
}

/// One node's commands. A time of `None` is before the simulation starts.
#[derive(Debug, Default)]
pub(super) struct Node<'a> {
    orders: Vec<(Option<Time>, Order, Place<'a>)>,
    switches: Vec<(Time, bool)>,
    /// When SUMO's activity file brings the vehicle in.
    arrival: Option<Time>,
    /// The whole movement, from a file that is no Tcl.
    recorded: Option<(Track, Place<'a>)>,
}

impl<'a> Node<'a> {
    pub(super) fn order(&mut self, at: Option<Time>, order: Order, place: Place<'a>) {
        self.orders.push((at, order, place));
    }

    pub(super) fn follow(&mut self, track: Track, place: Place<'a>) -> anyhow::Result<()> {
        match self.recorded.replace((track, place)) {
            Some((_, earlier)) => Err(moved_twice(earlier, place)),
            None => Ok(()),
        }
    }

    /// Whether the movement is a recording, which says nothing of the time after it.
    pub(super) fn is_recorded(&self) -> bool {
        self.recorded.is_some()
    }

    pub(super) fn switch(&mut self, at: Time, on: bool) {
        self.switches.push((at, on));
    }

    pub(super) fn arrive(&mut self, at: Time) {
        self.arrival = Some(self.arrival.map_or(at, |earlier| earlier.min(at)));
        self.switch(at, true);
    }

    pub(super) fn leave(&mut self, at: Time) {
        // SUMO writes a stop at 0 for a vehicle that is still driving when the trace ends.
        if at > Time::ZERO {
            self.switch(at, false);
        }
    }

    /// The changes of state, from on.
    pub(super) fn power(&mut self, node: u32) -> Vec<PowerEvent> {
        self.switches.sort_by_key(|&(at, _)| at);
        let absence = self.arrival.map(|_| (Time::ZERO, false));
        let mut events: Vec<PowerEvent> = Vec::new();
        for (at, on) in absence.into_iter().chain(self.switches.drain(..)) {
            events.pop_if(|last| last.at == at);
            if events.last().is_none_or(|last| last.on) != on {
                events.push(PowerEvent { node, at, on });
            }
        }
        events
    }

    /// `None` if no line gives the node a position.
    pub(super) fn track(&mut self, warnings: &mut Warnings) -> anyhow::Result<Option<Track>> {
        match (self.recorded.take(), self.orders.first()) {
            (Some((_, recorded)), Some(&(.., place))) => Err(moved_twice(recorded, place)),
            (Some((track, _)), None) => Ok(Some(track)),
            (None, _) => Ok(self.play(warnings)),
        }
    }

    fn play(&mut self, warnings: &mut Warnings) -> Option<Track> {
        let mut orders = std::mem::take(&mut self.orders);
        orders.sort_by_key(|&(at, order, _)| (at, order.rank()));
        self.check(&orders, warnings)?;
        let mut track = Track::fixed(Point::default());
        let mut heading = None;
        for (at, order, _) in orders {
            let at = at.unwrap_or_default();
            let mut here = track.position(at);
            match order {
                Order::HeadFor { x, y, speed } => heading = Some((x, y, speed)),
                Order::Jump(axis, value) => {
                    heading = heading.filter(|_| at < track.end());
                    *[&mut here.x, &mut here.y, &mut here.z][axis] = value;
                    track.jump(at, here);
                }
            }
            if let Some((x, y, speed)) = heading {
                track.head_for(at, Point { x, y, z: here.z }, speed);
            }
        }
        Some(track)
    }

    fn check(
        &self,
        orders: &[(Option<Time>, Order, Place)],
        warnings: &mut Warnings,
    ) -> Option<()> {
        let &(_, _, first_place) = orders.first()?;
        for (&(at, earlier, _), &(then, later, place)) in orders.iter().zip(&orders[1..]) {
            if at == then && earlier.rank() == later.rank() && earlier != later {
                warnings.add(
                    place,
                    "overrules an earlier line for the same node and time",
                );
            }
        }
        let start = |wanted: Axis| {
            let mut initial = orders.iter().take_while(|o| o.0 <= Some(Time::ZERO));
            initial.find_map(|&(_, order, _)| match order {
                Order::Jump(axis, value) if axis == wanted => Some(value),
                _ => None,
            })
        };
        let Some(start) = start(0).zip(start(1)) else {
            let message = "the node lacks a starting X_ or Y_, which is taken as 0, as in ns-2";
            warnings.add(first_place, message);
            return Some(());
        };
        // SUMO announces a vehicle by sending it to where it already stands.
        let first_move = orders.iter().find(|o| matches!(o.1, Order::HeadFor { .. }));
        if let Some(&(at, Order::HeadFor { x, y, .. }, place)) = first_move
            && is_same(x, start.0)
            && is_same(y, start.1)
            && at > Some(Time::ZERO)
            && self.arrival.is_none()
        {
            let message = "this looks like a SUMO vehicle that arrives late; without the activity \
                           file it relays for the whole run";
            warnings.add(place, message);
        }
        Some(())
    }
}

/// Whether two numbers are one coordinate, cut to fewer decimals or to single precision.
fn is_same(one: f64, other: f64) -> bool {
    (one - other).abs() < ROUNDING + one.abs() * f64::from(f32::EPSILON)
}

fn moved_twice(one: Place, other: Place) -> anyhow::Error {
    other.error(format!(
        "this node also has its movement from {one}; give only one of the two files"
    ))
}
