//! One station's receiver: locking on to a frame, capture and collisions.

use super::event::{Counters, Loss};
use super::field::Reach;
use super::timing::{NEVER, whole_micros};
use smallvec::SmallVec;

/// How many times stronger than a new frame the held one must be to survive it.
pub(crate) const CAPTURE_RATIO: f64 = 10.0;

/// A frame as one station meets it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Signal {
    pub(super) start: u64,
    pub(super) end: u64,
    attenuation: f64,
    /// The frame's place among those on the air.
    pub(super) frame: u32,
    pub(super) is_decodable: bool,
    /// It is for this station, or for all.
    is_addressed: bool,
    /// The station has sent during it.
    is_drowned: bool,
}

impl Signal {
    pub(super) fn new(reach: Reach, [start, end]: [u64; 2], frame: u32, to: Option<u32>) -> Self {
        Self {
            start: start + reach.flight,
            end: end + reach.flight,
            attenuation: reach.attenuation,
            frame,
            is_decodable: reach.is_decodable,
            is_addressed: to.is_none_or(|to| to == reach.station),
            is_drowned: false,
        }
    }

    /// Its end as the NAV has it, when it is captured.
    pub(super) fn rounded_end(&self) -> u64 {
        self.start + whole_micros(self.end - self.start)
    }
}

/// What one step of the receiver came to.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    /// A signal began, and may have cost itself or the held one.
    Began(Signal, Option<(Signal, Loss)>),
    Decoded(Signal),
    /// The held signal ended and was not understood. The flag says whether an EIFS follows.
    Garbled(Signal, Loss, bool),
}

#[derive(Debug, Default)]
pub(super) struct Receiver {
    held: Option<Signal>,
    /// The held signal has overlapped another.
    has_collided: bool,
    sending_until: u64,
    /// Signals that are still on their way here, the first last.
    coming: SmallVec<[Signal; 2]>,
    pub(super) counters: Counters,
}

impl Receiver {
    pub(super) fn expect(&mut self, signal: Signal) {
        let place = self.coming.partition_point(|s| s.start > signal.start);
        self.coming.insert(place, signal);
    }

    pub(super) fn send_until(&mut self, end: u64) {
        self.sending_until = end;
        if let Some(held) = &mut self.held {
            held.is_drowned = true;
        }
    }

    pub(super) fn next_start(&self) -> u64 {
        self.coming.last().map_or(NEVER, |signal| signal.start)
    }

    pub(super) fn held_end(&self) -> Option<u64> {
        self.held.map(|signal| signal.end)
    }

    pub(super) fn next_step(&self) -> u64 {
        self.next_start().min(self.held_end().unwrap_or(NEVER))
    }

    /// The earliest time at which the signals known so far, and any EIFS after them, can be over.
    pub(super) fn earliest_quiet(&self, eifs: u64) -> u64 {
        let silence = |is_lost: bool| if is_lost { eifs } else { 0 };
        let held =
            (self.held.iter()).map(|s| s.end + silence(self.has_collided || !s.is_decodable));
        let coming =
            (self.coming.iter()).map(|s| s.end.min(s.rounded_end()) + silence(!s.is_decodable));
        held.chain(coming).max().unwrap_or(0)
    }

    /// Does what is due at [`Receiver::next_step`].
    pub(super) fn step(&mut self) -> Option<Step> {
        let next_start = self.next_start();
        if let Some(ended) = self.held.take_if(|held| held.end <= next_start) {
            return Some(self.end(ended));
        }
        let mut signal = self.coming.pop()?;
        signal.is_drowned = signal.start < self.sending_until;
        let lost = match self.held {
            None => {
                self.held = Some(signal);
                None
            }
            Some(held) if signal.attenuation >= CAPTURE_RATIO * held.attenuation => {
                Some(self.lose(signal, Loss::Captured))
            }
            Some(held) => {
                let (longer, shorter) = match signal.end > held.end {
                    true => (signal, held),
                    false => (held, signal),
                };
                (self.held, self.has_collided) = (Some(longer), true);
                Some(self.lose(shorter, Loss::Collision))
            }
        };
        Some(Step::Began(signal, lost))
    }

    fn end(&mut self, signal: Signal) -> Step {
        let has_collided = std::mem::take(&mut self.has_collided);
        let is_sending = signal.end < self.sending_until;
        if signal.is_decodable && !has_collided && !signal.is_drowned {
            return Step::Decoded(signal);
        }
        let (_, loss) = self.lose(signal, Loss::Collision);
        Step::Garbled(signal, loss, !is_sending)
    }

    fn lose(&mut self, signal: Signal, loss: Loss) -> (Signal, Loss) {
        let loss = match signal.is_drowned && loss == Loss::Collision {
            true => Loss::Sending,
            false => loss,
        };
        if signal.is_decodable {
            self.counters.collisions += 1;
            self.counters.collisions_addressed +=
                u64::from(signal.is_addressed && loss == Loss::Collision);
        }
        (signal, loss)
    }
}
