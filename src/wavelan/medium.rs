//! The shared medium: it carries frames between the stations, and keeps their one deadline.
//!
//! A station catches up with time only when something concerns it. Sensing a frame puts nothing on
//! the agenda, as it can only put off what a station does next.

use super::config::Config;
use super::event::{Counters, Event, Fate, Frame, Happening, Packet, Station};
use super::field::{Course, Field};
use super::mac::{Mac, Shared};
use super::receiver::Signal;
use super::timing::NEVER;
use crate::link::MacSample;
use crate::random;
use crate::settings::{ConfigError, Settings};
use crate::time::Time;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Task {
    /// A station may have something to do.
    Wake(Station),
    /// The frame in this place has ended wherever it is decodable.
    Settle(u32),
}

/// A radio channel, and all the stations on it.
///
/// After any input, call [`Medium::poll_event`] until it gives `None`, and then
/// [`Medium::poll_deadline`]. Time must not run backwards. A method that takes a [`Station`] which
/// [`Medium::add_station`] did not return panics, but a packet may be addressed to any number.
#[derive(Debug, Default)]
pub struct Medium {
    macs: Vec<Mac>,
    field: Field,
    shared: Shared,
    /// For each place among the frames, the stations that can decode it.
    audiences: Vec<Vec<Station>>,
    free_places: Vec<u32>,
    agenda: BinaryHeap<Reverse<(u64, Task)>>,
    /// For each station, the time of the one entry in the agenda that still counts.
    wakes: Vec<u64>,
}

impl Medium {
    /// Adds a station that rests at the origin. Stations are numbered from zero.
    pub fn add_station(&mut self, config: Config, seed: u64) -> Result<Station, ConfigError> {
        config.validate()?;
        let station = self.macs.len() as Station;
        self.field.configure(station, &config);
        (self.macs).push(Mac::new(station, config, random::stream(seed, &[])));
        self.wakes.push(NEVER);
        Ok(station)
    }

    /// A station's settings.
    pub fn config(&self, station: Station) -> &Config {
        self.macs[station as usize].config()
    }

    /// Changes a station's settings from `now` on. On an error nothing changes.
    pub fn set_config(
        &mut self,
        now: Time,
        station: Station,
        config: Config,
    ) -> Result<(), ConfigError> {
        config.validate()?;
        self.field.configure(station, &config);
        self.catch_up(now, station).configure(config);
        self.plan(station);
        Ok(())
    }

    /// Starts a station's random draws anew.
    pub fn reseed(&mut self, station: Station, seed: u64) {
        self.macs[station as usize].rng = random::stream(seed, &[]);
    }

    /// Says where a station is at `now`, and how it moves from then on.
    pub fn handle_course(&mut self, now: Time, station: Station, course: Course) {
        self.field.set_course(now.as_nanos(), station, course);
    }

    /// Cuts a station from the air, or puts it back. Its MAC goes on working meanwhile.
    pub fn handle_switch(&mut self, station: Station, is_on: bool) {
        self.field.switch(station, is_on);
    }

    /// Hands a packet down to a station. One [`Happening::Finished`] will answer it.
    pub fn handle_packet(&mut self, now: Time, station: Station, packet: Packet) {
        let queue = &mut self.macs[station as usize].queue;
        queue.hand_down(now.as_nanos(), packet);
        self.plan(station);
    }

    /// Ends the packets for `receiver` that wait in a station's queue, with [`Fate::Recalled`].
    pub fn handle_recall(&mut self, now: Time, station: Station, receiver: Station) {
        self.catch_up(now, station);
        (self.macs[station as usize]).recall(now.as_nanos(), receiver, &mut self.shared);
    }

    /// How many packets a station has in its queue and its MAC.
    pub fn backlog(&self, station: Station) -> usize {
        self.macs[station as usize].backlog()
    }

    /// Does all that is due by `now`. A call before the deadline is harmless.
    pub fn handle_timeout(&mut self, now: Time) {
        while let Some((due, task)) = self.next_task().filter(|next| next.0 <= now.as_nanos()) {
            self.agenda.pop();
            match task {
                Task::Wake(station) => {
                    self.wakes[station as usize] = NEVER;
                    self.wake(due, station);
                }
                Task::Settle(place) => self.settle(due, place),
            }
        }
    }

    /// The next report.
    pub fn poll_event(&mut self) -> Option<Event> {
        self.shared.events.pop_front()
    }

    /// When to call [`Medium::handle_timeout`], and the station that it is mainly for.
    pub fn poll_deadline(&mut self) -> Option<(Time, Station)> {
        let (due, task) = self.next_task()?;
        let station = match task {
            Task::Wake(station) => station,
            Task::Settle(place) => self.shared.frames[place as usize].from,
        };
        Some((Time::from_nanos(due), station))
    }

    /// What a station's MAC saw since the previous sample, for SACA.
    pub fn take_sample(&mut self, now: Time, station: Station) -> MacSample {
        self.catch_up(now, station).take_sample(now.as_nanos())
    }

    /// A station's totals, over the events that have been reported.
    pub fn counters(&self, station: Station) -> Counters {
        self.macs[station as usize].receiver.counters
    }

    /// Brings a station to just before `now`, or before the deadline if that was missed.
    fn catch_up(&mut self, now: Time, station: Station) -> &mut Mac {
        let limit = (self.next_task().map_or(NEVER, |next| next.0)).min(now.as_nanos());
        let mac = &mut self.macs[station as usize];
        let unplanned = mac.run_until(limit, &mut self.shared);
        debug_assert_eq!(unplanned, None);
        mac
    }

    /// The top of the agenda, once the wake-ups that signals have put off are moved back.
    fn next_task(&mut self) -> Option<(u64, Task)> {
        loop {
            let Reverse((due, task)) = *self.agenda.peek()?;
            let Task::Wake(station) = task else {
                return Some((due, task));
            };
            let counts = self.wakes[station as usize] == due;
            if counts && self.macs[station as usize].next_wake() <= due {
                return Some((due, task));
            }
            self.agenda.pop();
            if counts {
                self.wakes[station as usize] = NEVER;
                self.plan(station);
            }
        }
    }

    fn plan(&mut self, station: Station) {
        let due = self.macs[station as usize].next_wake();
        if due < self.wakes[station as usize] {
            self.wakes[station as usize] = due;
            self.agenda.push(Reverse((due, Task::Wake(station))));
        }
    }

    fn wake(&mut self, now: u64, station: Station) {
        while let Some(frame) = self.macs[station as usize].run_until(now + 1, &mut self.shared) {
            debug_assert_eq!(frame.start.as_nanos(), now);
            self.transmit(frame);
        }
        self.plan(station);
    }

    fn transmit(&mut self, frame: Frame) {
        let place = self.free_places.pop().unwrap_or_else(|| {
            self.shared.frames.push(frame);
            self.audiences.push(Vec::new());
            self.audiences.len() as u32 - 1
        });
        self.shared.frames[place as usize] = frame;
        let (now, end) = (frame.start.as_nanos(), frame.end().as_nanos());
        let mut longest_flight = 0;
        for &reach in self.field.propagate(now, frame.from) {
            let mac = &mut self.macs[reach.station as usize];
            let unplanned = mac.run_until(now, &mut self.shared);
            debug_assert_eq!(unplanned, None);
            (mac.receiver).expect(Signal::new(reach, [now, end], place, frame.to));
            if reach.is_decodable {
                self.audiences[place as usize].push(reach.station);
                longest_flight = longest_flight.max(reach.flight);
            }
        }
        (self.agenda).push(Reverse((end + longest_flight, Task::Settle(place))));
        if self.field.is_on(frame.from) {
            self.macs[frame.from as usize].receiver.counters.frames += 1;
            self.report(frame.start, frame.from, Happening::Sent(frame));
        }
    }

    fn settle(&mut self, now: u64, place: u32) {
        let frame = self.shared.frames[place as usize];
        let mut audience = std::mem::take(&mut self.audiences[place as usize]);
        for station in audience.drain(..).chain([frame.from]) {
            self.wake(now, station);
        }
        self.audiences[place as usize] = audience;
        self.free_places.push(place);
        if let (Some(packet), None) = (frame.packet, frame.to) {
            let finished = Happening::Finished(packet, Fate::Broadcast);
            self.report(frame.end(), frame.from, finished);
        }
    }

    fn report(&mut self, at: Time, station: Station, what: Happening) {
        self.shared.events.push_back(Event { at, station, what });
    }
}
