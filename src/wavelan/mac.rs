//! One station's distributed coordination function (DCF): access, handshakes and retries.

use super::backoff::Backoff;
use super::config::Config;
use super::event::{Event, Fate, Frame, FrameKind, Happening, Loss, Packet, Station};
use super::queue::Queue;
use super::receiver::{Receiver, Signal, Step};
use super::timing::{LINK_DELAY, NEVER, ROUND_TRIP, SIFS, whole_micros};
use crate::link::MacSample;
use crate::link::Meter;
use crate::random::Pcg;
use crate::time::{Duration, Time, nanos};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

const SHORT_RETRY_LIMIT: u8 = 7;
const LONG_RETRY_LIMIT: u8 = 4;

/// What all stations of a medium read and write.
#[derive(Debug, Default)]
pub(super) struct Shared {
    /// By [`Signal::frame`]. A place is reused once its frame has ended wherever it is decodable.
    pub(super) frames: Vec<Frame>,
    pub(super) events: VecDeque<Event>,
}

/// The station's part in an exchange. It lasts until [`Mac::phase_ends`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Free,
    /// The SIFS before its answer.
    BeforeAnswer,
    /// The SIFS between a CTS and its data.
    BeforeData,
    AwaitingCts,
    AwaitingData,
    AwaitingAck,
    Acknowledging,
    Broadcasting,
}

/// A CTS or an ACK that is owed.
#[derive(Clone, Copy, Debug)]
struct Answer {
    kind: FrameKind,
    to: Station,
    reservation: u64,
}

/// The packet that the MAC has taken from the queue.
#[derive(Clone, Copy, Debug)]
struct Current {
    packet: Packet,
    since: u64,
    is_retry: bool,
}

/// The fields that every sensed frame touches come first, to share few cache lines.
#[derive(Debug)]
#[repr(C, align(64))]
pub(super) struct Mac {
    pub(super) receiver: Receiver,
    phase: Phase,
    phase_ends: u64,
    /// The end of the NAV, which in ns-2 holds the EIFS too.
    nav: u64,
    /// The end of the latest reception or exchange that is over.
    last_active: u64,
    eifs: u64,
    backoff: Backoff,
    pub(super) queue: Queue,
    meter: Meter,
    id: Station,
    config: Config,
    pub(super) rng: Pcg,
    current: Option<Current>,
    answer: Option<Answer>,
    sequence: u64,
    short_failures: u8,
    long_failures: u8,
    latest_sequences: FxHashMap<Station, u64>,
}

impl Mac {
    pub(super) fn new(id: Station, config: Config, rng: Pcg) -> Self {
        Self {
            receiver: Receiver::default(),
            phase: Phase::Free,
            phase_ends: NEVER,
            nav: 0,
            last_active: 0,
            eifs: config.eifs(),
            backoff: Backoff::default(),
            meter: Meter::default(),
            queue: Queue::default(),
            id,
            config,
            rng,
            current: None,
            answer: None,
            sequence: 0,
            short_failures: 0,
            long_failures: 0,
            latest_sequences: FxHashMap::default(),
        }
    }

    pub(super) fn config(&self) -> &Config {
        &self.config
    }

    pub(super) fn configure(&mut self, config: Config) {
        (self.eifs, self.config) = (config.eifs(), config);
    }

    pub(super) fn take_sample(&mut self, now: u64) -> MacSample {
        self.meter.take(now, self.backlog())
    }

    pub(super) fn recall(&mut self, now: u64, receiver: Station, shared: &mut Shared) {
        self.meter.note_queue(now, self.backlog());
        for packet in self.queue.recall(receiver) {
            self.report(now, Happening::Finished(packet, Fate::Recalled), shared);
        }
    }

    pub(super) fn backlog(&self) -> usize {
        self.queue.len() + usize::from(self.current.is_some())
    }

    /// No later than the next time at which it sends or reports, whatever signals still arrive.
    /// The end of a frame that it sends or can decode is the medium's to watch.
    pub(super) fn next_wake(&self) -> u64 {
        let own = match self.phase {
            Phase::Free if self.current.is_some() => self.earliest_access(),
            Phase::Free | Phase::Acknowledging | Phase::Broadcasting => NEVER,
            _ => self.phase_ends,
        };
        own.min(self.queue.next_arrival())
    }

    fn earliest_access(&self) -> u64 {
        let (idle_from, interruption) = (self.idle_from(), self.receiver.next_start());
        let mut backoff = self.backoff;
        if self.receiver.held_end().is_none() && backoff.expiry(idle_from) <= interruption {
            return backoff.expiry(idle_from);
        }
        if self.receiver.held_end().is_none() {
            backoff.freeze(interruption, idle_from);
        }
        backoff.expiry(idle_from.max(self.receiver.earliest_quiet(self.eifs)))
    }

    /// From when the medium is idle, if no further signal arrives.
    fn idle_from(&self) -> u64 {
        match self.phase {
            Phase::Free | Phase::BeforeAnswer | Phase::BeforeData => {
                (self.nav).max(self.receiver.held_end().unwrap_or(self.last_active))
            }
            _ => NEVER,
        }
    }

    /// Does all that is due before `limit`, but stops at a frame to send and returns it.
    pub(super) fn run_until(&mut self, limit: u64, shared: &mut Shared) -> Option<Frame> {
        loop {
            let access = self.backoff.expiry(self.idle_from());
            let own = access.min(self.phase_ends).min(self.queue.next_arrival());
            let heard = self.receiver.next_step();
            if own.min(heard) >= limit {
                return None;
            }
            // At one instant a frame ends first, then timers run, and only then a frame begins.
            let frame = if heard < own || self.receiver.held_end() == Some(own) {
                self.hear(heard, shared);
                None
            } else if own == self.phase_ends {
                self.end_phase(own, shared)
            } else if own == access {
                self.backoff.finish();
                self.access(own)
            } else {
                self.admit(own, shared);
                None
            };
            if frame.is_some() {
                return frame;
            }
        }
    }

    fn report(&self, at: u64, what: Happening, shared: &mut Shared) {
        let (at, station) = (Time::from_nanos(at), self.id);
        shared.events.push_back(Event { at, station, what });
    }

    fn enter(&mut self, phase: Phase, until: u64) {
        (self.phase, self.phase_ends) = (phase, until);
    }

    fn admit(&mut self, now: u64, shared: &mut Shared) {
        self.meter.note_queue(now, self.backlog());
        let Some((packet, dropped)) = self.queue.admit(&self.config) else {
            return;
        };
        if packet.to.is_some() {
            self.meter.note_arrival();
        }
        if let Some(dropped) = dropped {
            self.report(now, Happening::Finished(dropped, Fate::QueueFull), shared);
        }
        self.take_next(now);
    }

    /// A new packet backs off even on an idle medium, unless a countdown runs already.
    fn take_next(&mut self, now: u64) {
        if self.current.is_none()
            && let Some(packet) = self.queue.take()
        {
            self.sequence += 1;
            self.current = Some(Current {
                packet,
                since: now,
                is_retry: false,
            });
            self.backoff.draw(now, &mut self.rng);
        }
    }

    fn access(&mut self, now: u64) -> Option<Frame> {
        let Packet { to, bytes, .. } = self.current?.packet;
        if to.is_none() || !self.config.needs_rts(bytes) {
            return self.send_data(now);
        }
        let reply = self.config.control_airtime(FrameKind::Cts);
        let data = nanos(self.config.airtime(FrameKind::Data, false, bytes));
        let frame = self.frame(now, FrameKind::Rts, to, 3 * SIFS + 2 * reply + data);
        Some(self.transmit(frame, Phase::AwaitingCts, SIFS + reply + ROUND_TRIP))
    }

    fn send_data(&mut self, now: u64) -> Option<Frame> {
        let Current {
            packet, is_retry, ..
        } = self.current?;
        let until_ack = SIFS + self.config.control_airtime(FrameKind::Ack);
        let (reservation, phase, wait) = match packet.to {
            Some(_) => (until_ack, Phase::AwaitingAck, until_ack + ROUND_TRIP),
            None => (0, Phase::Broadcasting, 0),
        };
        let frame = Frame {
            airtime: (self.config).airtime(FrameKind::Data, packet.to.is_none(), packet.bytes),
            packet: Some(packet),
            sequence: self.sequence,
            is_retry,
            ..self.frame(now, FrameKind::Data, packet.to, reservation)
        };
        Some(self.transmit(frame, phase, wait))
    }

    /// An ACK is sent whatever the medium does; a CTS only if it is idle.
    fn send_answer(&mut self, now: u64, shared: &mut Shared) -> Option<Frame> {
        let answer = self.answer.take()?;
        let frame = self.frame(now, answer.kind, Some(answer.to), answer.reservation);
        if answer.kind == FrameKind::Ack {
            return Some(self.transmit(frame, Phase::Acknowledging, 0));
        }
        if self.idle_from() > now {
            self.enter(Phase::Free, NEVER);
            self.report(now, Happening::Lost(frame, Loss::Busy), shared);
            return None;
        }
        let until_ack = SIFS + self.config.control_airtime(FrameKind::Ack);
        let wait = answer.reservation.saturating_sub(until_ack) + ROUND_TRIP;
        Some(self.transmit(frame, Phase::AwaitingData, wait))
    }

    fn frame(&self, now: u64, kind: FrameKind, to: Option<Station>, reservation: u64) -> Frame {
        Frame {
            kind,
            from: self.id,
            to,
            start: Time::from_nanos(now),
            airtime: self.config.airtime(kind, false, 0),
            reservation: Duration::from_nanos(whole_micros(reservation)),
            packet: None,
            sequence: 0,
            is_retry: false,
        }
    }

    /// The station is then in `phase` until `wait` after the frame.
    fn transmit(&mut self, frame: Frame, phase: Phase, wait: u64) -> Frame {
        let (now, end) = (frame.start.as_nanos(), frame.end().as_nanos());
        self.backoff.freeze(now, self.idle_from());
        self.receiver.send_until(end);
        self.meter.energy.add(now, end);
        self.meter.reserved.add(now, end);
        self.enter(phase, end + wait);
        frame
    }

    fn end_phase(&mut self, now: u64, shared: &mut Shared) -> Option<Frame> {
        match self.phase {
            Phase::BeforeAnswer => return self.send_answer(now, shared),
            Phase::BeforeData if self.idle_from() <= now => return self.send_data(now),
            // The CTS is wasted, but no attempt is counted.
            Phase::BeforeData => self.try_again(now),
            Phase::AwaitingCts | Phase::AwaitingAck => self.fail_attempt(now, shared),
            Phase::Broadcasting => self.succeed(now),
            Phase::Free | Phase::AwaitingData | Phase::Acknowledging => {}
        }
        self.leave_exchange(now);
        None
    }

    fn leave_exchange(&mut self, now: u64) {
        self.last_active = now;
        match self.answer {
            Some(_) => self.enter(Phase::BeforeAnswer, now + SIFS),
            None => self.enter(Phase::Free, NEVER),
        }
    }

    fn try_again(&mut self, now: u64) {
        self.backoff.widen();
        self.backoff.draw(now, &mut self.rng);
    }

    /// The count that a data frame's attempts go to, and its limit.
    fn data_failures(&mut self, packet: Packet) -> (&mut u8, u8) {
        match self.config.is_long(packet.bytes) {
            true => (&mut self.long_failures, LONG_RETRY_LIMIT),
            false => (&mut self.short_failures, SHORT_RETRY_LIMIT),
        }
    }

    fn fail_attempt(&mut self, now: u64, shared: &mut Shared) {
        let Some(current) = &mut self.current else {
            return;
        };
        let (packet, was_data) = (current.packet, self.phase == Phase::AwaitingAck);
        current.is_retry |= was_data;
        self.report(now, Happening::AttemptFailed(packet), shared);
        let (failures, limit) = match was_data {
            true => self.data_failures(packet),
            false => (&mut self.short_failures, SHORT_RETRY_LIMIT),
        };
        *failures += 1;
        if *failures < limit {
            return self.try_again(now);
        }
        // Only the count that ran out is cleared. The next packet inherits the other.
        *failures = 0;
        self.report(now, Happening::Finished(packet, Fate::RetryLimit), shared);
        self.backoff.reset_window();
        self.finish_current(now);
    }

    /// A countdown follows a success even if the queue is empty.
    fn succeed(&mut self, now: u64) {
        self.backoff.reset_window();
        self.backoff.draw(now, &mut self.rng);
        self.finish_current(now);
    }

    fn finish_current(&mut self, now: u64) {
        self.meter.note_queue(now, self.backlog());
        if let Some(done) = self.current.take().filter(|done| done.packet.to.is_some()) {
            self.meter.note_service(now - done.since);
        }
        self.take_next(now);
    }

    fn hear(&mut self, now: u64, shared: &mut Shared) {
        let idle_from = self.idle_from();
        match self.receiver.step() {
            Some(Step::Began(signal, lost)) => {
                self.backoff.freeze(now, idle_from);
                self.meter.energy.add(signal.start, signal.end);
                if let Some((lost, loss)) = lost {
                    if loss == Loss::Captured {
                        self.extend_nav(lost.rounded_end() + self.eifs);
                    }
                    self.report_loss(now, lost, loss, shared);
                }
            }
            Some(Step::Garbled(signal, loss, starts_eifs)) => {
                self.last_active = now;
                if starts_eifs {
                    self.extend_nav(now + self.eifs);
                }
                self.report_loss(now, signal, loss, shared);
            }
            Some(Step::Decoded(signal)) => {
                self.last_active = now;
                self.decode(signal, shared);
            }
            None => {}
        }
    }

    fn extend_nav(&mut self, until: u64) {
        self.nav = self.nav.max(until);
    }

    fn report_loss(&self, now: u64, signal: Signal, loss: Loss, shared: &mut Shared) {
        if signal.is_decodable {
            let frame = shared.frames[signal.frame as usize];
            self.report(now, Happening::Lost(frame, loss), shared);
        }
    }

    fn decode(&mut self, signal: Signal, shared: &mut Shared) {
        let (frame, now) = (shared.frames[signal.frame as usize], signal.end);
        let reserved_until = now + nanos(frame.reservation);
        self.meter.reserved.add(signal.start, reserved_until);
        self.report(now, Happening::Decoded(frame), shared);
        let upward = match frame.to {
            None => Happening::Delivered(frame),
            Some(to) if to == self.id => match self.accept(now, &frame, shared) {
                Ok(()) => Happening::Delivered(frame),
                Err(loss) => return self.report(now, Happening::Lost(frame, loss), shared),
            },
            Some(_) => {
                self.extend_nav(reserved_until);
                Happening::Overheard(frame)
            }
        };
        if frame.kind == FrameKind::Data {
            self.report(now + LINK_DELAY, upward, shared);
        }
    }

    /// Acts on a frame for this station alone.
    fn accept(&mut self, now: u64, frame: &Frame, shared: &mut Shared) -> Result<(), Loss> {
        match (frame.kind, self.phase, self.current) {
            (FrameKind::Rts, Phase::Free, _) => {
                let spent = SIFS + self.config.control_airtime(FrameKind::Cts);
                self.owe(
                    FrameKind::Cts,
                    frame,
                    nanos(frame.reservation).saturating_sub(spent),
                );
                self.leave_exchange(now);
            }
            (FrameKind::Rts, ..) => return Err(Loss::Busy),
            (FrameKind::Cts, Phase::AwaitingCts, _) => {
                self.short_failures = 0;
                self.enter(Phase::BeforeData, now + SIFS);
            }
            (FrameKind::Ack, Phase::AwaitingAck, Some(Current { packet, .. })) => {
                *self.data_failures(packet).0 = 0;
                self.report(now, Happening::Finished(packet, Fate::Acknowledged), shared);
                self.succeed(now);
                self.leave_exchange(now);
            }
            (FrameKind::Cts | FrameKind::Ack, ..) => return Err(Loss::Unexpected),
            (FrameKind::Data, ..) => return self.accept_data(now, frame),
        }
        Ok(())
    }

    fn accept_data(&mut self, now: u64, frame: &Frame) -> Result<(), Loss> {
        let needs_cts = (frame.packet).is_some_and(|packet| self.config.needs_rts(packet.bytes));
        if needs_cts != (self.phase == Phase::AwaitingData) || self.answer.is_some() {
            return Err(Loss::Busy);
        }
        self.owe(FrameKind::Ack, frame, 0);
        // A wait for an answer of its own runs out first.
        if matches!(self.phase, Phase::Free | Phase::AwaitingData) {
            self.leave_exchange(now);
        }
        match self.latest_sequences.insert(frame.from, frame.sequence) == Some(frame.sequence) {
            true => Err(Loss::Duplicate),
            false => Ok(()),
        }
    }

    fn owe(&mut self, kind: FrameKind, asking: &Frame, reservation: u64) {
        self.answer = Some(Answer {
            kind,
            to: asking.from,
            reservation,
        });
    }
}
