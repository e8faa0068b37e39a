//! What a MAC says of its timings and its load.

use crate::time::Duration;

/// An interface's 802.11 timings. The default is 802.11b with a long preamble: a 540-byte IP packet
/// at 2 Mb/s, control frames at 1 Mb/s, and no RTS.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dcf {
    /// One backoff slot.
    pub slot: Duration,
    /// The short interframe space.
    pub sifs: Duration,
    /// The idle time that precedes a backoff.
    pub difs: Duration,
    /// The airtime of a data frame.
    pub data: Duration,
    /// The airtime of an acknowledgement.
    pub ack: Duration,
    /// The airtimes of an RTS and a CTS, if they precede such a data frame.
    pub handshake: Option<(Duration, Duration)>,
    /// The contention window of a first attempt.
    pub cw_min: u16,
    /// The largest contention window.
    pub cw_max: u16,
    /// Whether only the NAV keeps a station from answering, as in 802.11, and not a signal that it
    /// merely senses, as in ns-2. If so, equation 16 takes the reserved time for the busy time.
    pub answers_despite_carrier: bool,
}

impl Default for Dcf {
    fn default() -> Self {
        Self {
            slot: Duration::from_micros(20),
            sifs: Duration::from_micros(10),
            difs: Duration::from_micros(50),
            data: Duration::from_micros(2496),
            ack: Duration::from_micros(304),
            handshake: None,
            cw_min: 31,
            cw_max: 1023,
            answers_despite_carrier: false,
        }
    }
}

/// What an interface's MAC and PHY saw since the previous sample.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct MacSample {
    /// Unicast frames handed to the MAC.
    pub arrivals: u32,
    /// Unicast frames that it finished with, acknowledged or not.
    pub served: u32,
    /// The time that those spent at the head of the queue.
    pub service_time: Duration,
    /// The time for which the radio sent, or sensed any signal.
    pub busy_time: Duration,
    /// The time for which it sent, received a frame that it decoded, or was within the time that
    /// such a frame reserved (its NAV).
    pub reserved_time: Duration,
    /// The frames in the MAC's queue now.
    pub queue_length: u32,
    /// The time that frames have spent in that queue, added up. Without it, `queue_length` stands
    /// for the whole time since the previous sample, which is noisy.
    pub queued_time: Option<Duration>,
}
