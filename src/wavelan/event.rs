//! What goes into the radio, and what it reports.

use crate::settings::define_choice;
use crate::time::{Duration, Time};

/// A radio's number on its medium, which is also its address.
pub type Station = u32;

/// A packet to send. Its bytes stay with the caller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packet {
    /// The caller's name for it.
    pub handle: u64,
    /// Its size, without the MAC's header.
    pub bytes: u32,
    /// The receiver; `None` for a broadcast.
    pub to: Option<Station>,
    /// Whether it may pass data in the queue.
    pub is_routing: bool,
}

define_choice! {
    /// The type of an 802.11 frame.
    pub enum FrameKind {
        /// A request to send.
        Rts = "rts",
        /// The answer to it.
        Cts = "cts",
        /// A frame with a packet.
        Data = "data",
        /// The answer to it.
        Ack = "ack",
    }
}

/// One transmission.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// Its type.
    pub kind: FrameKind,
    /// The sender.
    pub from: Station,
    /// The receiver; `None` for a broadcast.
    pub to: Option<Station>,
    /// When its first bit leaves the sender.
    pub start: Time,
    /// How long it is on the air.
    pub airtime: Duration,
    /// How long after its end it reserves the medium: the duration field.
    pub reservation: Duration,
    /// The packet of a data frame.
    pub packet: Option<Packet>,
    /// A data frame's number among its sender's packets.
    pub sequence: u64,
    /// Whether this data frame has been sent before.
    pub is_retry: bool,
}

impl Frame {
    /// When its last bit leaves the sender.
    pub fn end(&self) -> Time {
        self.start + self.airtime
    }
}

define_choice! {
    /// Why a station within range of a frame's sender made no use of the frame.
    pub enum Loss {
        /// It overlapped another. For the frame's receiver, this is ns-2's `COL`.
        Collision = "collision",
        /// The station was receiving a frame at least ten times as strong, which went on.
        Captured = "captured",
        /// The station was sending.
        Sending = "sending",
        /// It was decoded, but the station was in another exchange: ns-2's `BSY`. A CTS that a
        /// busy medium keeps the station from sending is reported so too.
        Busy = "busy",
        /// It was a CTS or an ACK that the station did not await: ns-2's `STA`.
        Unexpected = "unexpected",
        /// Its packet had been received before: ns-2's `DUP`. It is acknowledged again.
        Duplicate = "duplicate",
    }
}

define_choice! {
    /// How the sender's part in a packet ended.
    pub enum Fate {
        /// The receiver acknowledged it.
        Acknowledged = "acknowledged",
        /// It was a broadcast, and was sent.
        Broadcast = "broadcast",
        /// The MAC gave it up: ns-2's `RET`.
        RetryLimit = "retry-limit",
        /// The queue had no room for it: ns-2's `IFQ`.
        QueueFull = "queue-full",
        /// It was taken back from the queue, as ns-2's AODV and DSR do when a link breaks.
        Recalled = "recalled",
    }
}

/// What happened at a station.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Happening {
    /// It began to send a frame.
    Sent(Frame),
    /// It decoded a frame, for itself or for another.
    Decoded(Frame),
    /// It lost or refused a frame.
    Lost(Frame, Loss),
    /// The packet of a data frame reaches the layer above.
    Delivered(Frame),
    /// The packet of a data frame for another would reach the layer above, if that listens.
    Overheard(Frame),
    /// An RTS or a data frame for this packet went unanswered.
    AttemptFailed(Packet),
    /// It is done with a packet, which no later event mentions.
    Finished(Packet, Fate),
}

/// One report from the medium.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event {
    /// When it happened. A frame's end is reported at all stations together, so this may be a few
    /// microseconds past. What goes to the layer above is reported ahead, by up to the link layer's 25 µs.
    pub at: Time,
    /// Where it happened.
    pub station: Station,
    /// What happened.
    pub what: Happening,
}

/// One station's running totals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counters {
    /// Frames of every kind that it put on the air.
    pub frames: u64,
    /// Frames from within range that it could not decode, whoever they were for.
    pub collisions: u64,
    /// The frames for it or for all that it lost by [`Loss::Collision`]: ns-2's `COL` lines.
    pub collisions_addressed: u64,
}

impl std::ops::AddAssign for Counters {
    fn add_assign(&mut self, other: Self) {
        self.frames += other.frames;
        self.collisions += other.collisions;
        self.collisions_addressed += other.collisions_addressed;
    }
}
