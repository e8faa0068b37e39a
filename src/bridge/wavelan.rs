//! One WaveLAN channel, behind an opaque handle.

use super::config::assemble;
use super::ffi::{self, Assignment, RadioEvent, RadioEventKind as Kind};
use super::values::at;
use crate::settings::ConfigError;
use crate::time::nanos;
use crate::wavelan::{self, Course, Event, Fate, Frame, FrameKind, Happening, Packet};

const EVERYONE: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(crate) struct Medium(wavelan::Medium);

pub(super) fn new_medium() -> Box<Medium> {
    Box::default()
}

impl Medium {
    pub(super) fn add_station(&mut self, settings: &[Assignment]) -> Result<u32, ConfigError> {
        self.0.add_station(assemble(settings)?, 0)
    }

    pub(super) fn configure(
        &mut self,
        now: u64,
        station: u32,
        settings: &[Assignment],
    ) -> Result<(), ConfigError> {
        self.0.set_config(at(now), station, assemble(settings)?)
    }

    pub(super) fn reseed(&mut self, station: u32, seed: u64) {
        self.0.reseed(station, seed);
    }

    pub(super) fn set_course(
        &mut self,
        now: u64,
        station: u32,
        position: [f64; 3],
        velocity: [f64; 3],
    ) {
        (self.0).handle_course(at(now), station, Course { position, velocity });
    }

    pub(super) fn set_on_air(&mut self, station: u32, is_on: bool) {
        self.0.handle_switch(station, is_on);
    }

    pub(super) fn send(&mut self, now: u64, station: u32, packet: ffi::RadioPacket) {
        let packet = Packet {
            handle: packet.handle,
            bytes: packet.bytes,
            to: (packet.to != EVERYONE).then_some(packet.to),
            is_routing: packet.is_routing,
        };
        self.0.handle_packet(at(now), station, packet);
    }

    pub(super) fn recall(&mut self, now: u64, station: u32, receiver: u32) {
        self.0.handle_recall(at(now), station, receiver);
    }

    pub(super) fn backlog(&self, station: u32) -> u32 {
        self.0.backlog(station) as u32
    }

    pub(super) fn timeout(&mut self, now: u64) {
        self.0.handle_timeout(at(now));
    }

    pub(super) fn poll(&mut self, event: &mut RadioEvent) -> bool {
        (self.0.poll_event().map(|next| *event = next.into())).is_some()
    }

    pub(super) fn deadline(&mut self, station: &mut u32) -> u64 {
        self.0.poll_deadline().map_or(u64::MAX, |(due, whose)| {
            *station = whose;
            due.as_nanos()
        })
    }

    pub(super) fn take_sample(&mut self, now: u64, station: u32) -> ffi::MacSample {
        self.0.take_sample(at(now), station).into()
    }

    pub(super) fn dcf(&self, station: u32, bytes: u32) -> ffi::Dcf {
        self.0.config(station).dcf(bytes).into()
    }

    pub(super) fn broadcast_airtime(&self, station: u32, bytes: u32) -> u64 {
        nanos((self.0.config(station)).airtime(FrameKind::Data, true, bytes))
    }

    pub(super) fn counters(&self, station: u32) -> ffi::RadioCounters {
        let counters = self.0.counters(station);
        ffi::RadioCounters {
            frames: counters.frames,
            collisions: counters.collisions,
            collisions_addressed: counters.collisions_addressed,
        }
    }
}

impl From<Frame> for ffi::RadioFrame {
    fn from(frame: Frame) -> Self {
        Self {
            kind: frame.kind.name(),
            is_data: frame.kind == FrameKind::Data,
            from: frame.from,
            to: frame.to.unwrap_or(EVERYONE),
            start: frame.start.as_nanos(),
            airtime: nanos(frame.airtime),
            reservation: nanos(frame.reservation),
            sequence: frame.sequence,
            is_retry: frame.is_retry,
        }
    }
}

impl From<Event> for RadioEvent {
    fn from(event: Event) -> Self {
        let of_frame = |kind, frame: Frame, reason| (kind, frame.into(), frame.packet, reason);
        let of_packet = |kind, packet| (kind, ffi::RadioFrame::default(), Some(packet), "");
        let (kind, frame, packet, reason) = match event.what {
            Happening::Sent(frame) => of_frame(Kind::Sent, frame, ""),
            Happening::Decoded(frame) => of_frame(Kind::Decoded, frame, ""),
            Happening::Lost(frame, loss) => of_frame(Kind::Lost, frame, loss.name()),
            Happening::Delivered(frame) => of_frame(Kind::Delivered, frame, ""),
            Happening::Overheard(frame) => of_frame(Kind::Overheard, frame, ""),
            Happening::AttemptFailed(packet) => of_packet(Kind::AttemptFailed, packet),
            Happening::Finished(packet, fate) => {
                let kind = match fate {
                    Fate::Acknowledged => Kind::Acknowledged,
                    Fate::Broadcast => Kind::Broadcast,
                    Fate::RetryLimit | Fate::Recalled => Kind::RetryLimit,
                    Fate::QueueFull => Kind::QueueFull,
                };
                of_packet(kind, packet)
            }
        };
        Self {
            kind,
            at: event.at.as_nanos(),
            station: event.station,
            packet: packet.map_or(0, |packet| packet.handle),
            frame,
            reason,
        }
    }
}
