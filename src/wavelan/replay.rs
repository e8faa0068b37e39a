//! Counting collisions from a record of who sent when, such as ns-2's trace.

use super::config::Config;
use super::event::{Counters, Station};
use super::field::{Course, Field};
use super::receiver::{Receiver, Signal};
use crate::time::{Duration, Time};

/// The radio's receivers, with no MAC above them.
#[derive(Debug)]
pub(crate) struct Replay {
    field: Field,
    receivers: Vec<Receiver>,
}

impl Replay {
    pub(crate) fn new(stations: u32, config: &Config) -> Self {
        let mut field = Field::default();
        (0..stations).for_each(|station| field.configure(station, config));
        let receivers = (0..stations).map(|_| Receiver::default()).collect();
        Self { field, receivers }
    }

    pub(crate) fn handle_course(&mut self, now: Time, station: Station, course: Course) {
        self.field.set_course(now.as_nanos(), station, course);
    }

    pub(crate) fn handle_frame(
        &mut self,
        start: Time,
        airtime: Duration,
        from: Station,
        to: Option<Station>,
    ) {
        let span = [start.as_nanos(), (start + airtime).as_nanos()];
        let sender = &mut self.receivers[from as usize];
        run_until(sender, span[0]);
        sender.send_until(span[1]);
        sender.counters.frames += 1;
        for &reach in self.field.propagate(span[0], from) {
            let receiver = &mut self.receivers[reach.station as usize];
            run_until(receiver, span[0]);
            receiver.expect(Signal::new(reach, span, 0, to));
        }
    }

    /// The totals of all stations at `end`.
    pub(crate) fn finish(self, end: Time) -> Counters {
        let mut totals = Counters::default();
        for mut receiver in self.receivers {
            run_until(&mut receiver, end.as_nanos());
            totals += receiver.counters;
        }
        totals
    }
}

fn run_until(receiver: &mut Receiver, limit: u64) {
    while receiver.next_step() < limit {
        receiver.step();
    }
}
