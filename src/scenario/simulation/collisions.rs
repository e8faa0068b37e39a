//! Counting collisions on Wi-Fi and 802.15.4 from what was sent and what was decoded.
//!
//! The PHY's own drop reasons will not do: most are frames from beyond decoding range.

use crate::scenario::movement::Point;
use crate::scenario::world::World;
use crate::time::{Duration, Time};
use crate::wavelan::Counters;
use crate::wavelan::field::gain;
use crate::wavelan::receiver::CAPTURE_RATIO;
use std::collections::VecDeque;

const METRES_PER_NANOSECOND: f64 = 0.299_792_458;

/// After this, a frame has reached every receiver.
const SETTLING: Duration = Duration::from_millis(1);

const USUAL_RECEIVERS: usize = 32;

#[derive(Debug)]
struct Frame {
    sender: u32,
    /// `None` for a broadcast.
    to: Option<u32>,
    /// Where the sender was; `None` if it was off.
    from: Option<Point>,
    uid: u64,
    start: Time,
    end: Option<Time>,
    decoded_by: Vec<u32>,
}

/// A frame at one receiver.
#[derive(Clone, Copy, Debug)]
struct Arrival {
    start: Time,
    end: Time,
    distance: f64,
}

#[derive(Debug)]
pub(super) struct Collisions {
    range: f64,
    sense_range: f64,
    /// By start. The first `judged` are kept only because they may overlap later ones.
    frames: VecDeque<Frame>,
    judged: usize,
    pub(super) totals: Counters,
}

impl Collisions {
    pub(super) fn new(range: f64, sense_range: f64) -> Self {
        Self {
            range,
            sense_range,
            frames: VecDeque::new(),
            judged: 0,
            totals: Counters::default(),
        }
    }

    pub(super) fn started(
        &mut self,
        world: &World,
        sender: u32,
        to: Option<u32>,
        now: Time,
        uid: u64,
    ) {
        self.judge_until(world, now);
        self.totals.frames += u64::from(world.is_on(sender, now));
        self.frames.push_back(Frame {
            sender,
            to,
            from: world.place(sender, now),
            uid,
            start: now,
            end: None,
            decoded_by: Vec::with_capacity(USUAL_RECEIVERS),
        });
    }

    pub(super) fn ended(&mut self, sender: u32, now: Time) {
        if let Some(frame) = self.frames.iter_mut().rfind(|frame| frame.sender == sender) {
            frame.end = Some(now);
        }
    }

    pub(super) fn decoded(&mut self, receiver: u32, uid: u64) {
        // Retransmissions and relayed copies share a uid; this is the one that ended last.
        let copies = self.frames.iter_mut().filter(|frame| frame.uid == uid);
        if let Some(frame) = copies.max_by_key(|frame| frame.end) {
            frame.decoded_by.push(receiver);
        }
    }

    /// The totals, leaving out frames that the end of the run cut short.
    pub(super) fn finish(&self, world: &World, end: Time) -> Counters {
        let frames = self.frames.iter().skip(self.judged);
        let settled = frames.filter(|frame| frame.is_settled(end));
        let mut totals = self.totals;
        settled.for_each(|frame| totals += self.losses(world, frame));
        totals
    }

    fn judge_until(&mut self, world: &World, now: Time) {
        while let Some(frame) = self.frames.get(self.judged).filter(|f| f.is_settled(now)) {
            self.totals += self.losses(world, frame);
            self.judged += 1;
        }
        let earliest_open = self
            .frames
            .get(self.judged)
            .map_or(now, |frame| frame.start);
        while self.judged > 0 && self.frames[0].is_settled(earliest_open) {
            self.frames.pop_front();
            self.judged -= 1;
        }
    }

    /// The receivers in range that lost `frame` while another transmission reached them.
    fn losses(&self, world: &World, frame: &Frame) -> Counters {
        let mut losses = Counters::default();
        let missed = |node: &u32| *node != frame.sender && !frame.decoded_by.contains(node);
        for receiver in (0..world.tracks.len() as u32).filter(missed) {
            let Some(lost) = frame.arrival(world, receiver, self.range) else {
                continue;
            };
            let mut overlapping = (self.frames.iter())
                .filter(|other| other.sender != frame.sender)
                .filter_map(|o| Some((o.sender, o.arrival(world, receiver, self.sense_range)?)))
                .filter(|(_, other)| other.start < lost.end && lost.start < other.end)
                .peekable();
            if overlapping.peek().is_none() {
                continue;
            }
            losses.collisions += 1;
            // ns-2 logs neither a frame that meets the receiver's own, nor one that is captured.
            let hides_it = |(sender, other): (u32, Arrival)| {
                let is_far_stronger = gain(other.distance) >= CAPTURE_RATIO * gain(lost.distance);
                sender == receiver || (other.start < lost.start && is_far_stronger)
            };
            if frame.to.is_none_or(|to| to == receiver) && !overlapping.any(hides_it) {
                losses.collisions_addressed += 1;
            }
        }
        losses
    }
}

impl Frame {
    fn is_settled(&self, now: Time) -> bool {
        self.end.is_some_and(|end| end + SETTLING < now)
    }

    /// When the frame begins and ends at `receiver`, if that is within `reach` metres.
    fn arrival(&self, world: &World, receiver: u32, reach: f64) -> Option<Arrival> {
        let distance = self.from?.distance(world.place(receiver, self.start)?);
        let flight = Duration::from_nanos((distance / METRES_PER_NANOSECOND) as u64);
        let end = self.end.unwrap_or(Time::from_nanos(u64::MAX));
        (distance <= reach).then(|| Arrival {
            start: self.start + flight,
            end: end + flight,
            distance,
        })
    }
}
