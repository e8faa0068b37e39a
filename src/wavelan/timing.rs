//! The times and sizes of 802.11 DSSS as ns-2 has them. Times are in nanoseconds.

use super::config::Config;
use super::event::FrameKind;
use crate::link::Dcf;
use crate::time::{Duration, nanos};

pub(super) const MICROSECOND: u64 = 1000;
pub(super) const SLOT: u64 = 20 * MICROSECOND;
pub(super) const SIFS: u64 = 10 * MICROSECOND;
pub(super) const DIFS: u64 = SIFS + 2 * SLOT;
/// What a timeout allows for the way there and back.
pub(super) const ROUND_TRIP: u64 = 4 * MICROSECOND;
/// The link layer's delay, on the way down and on the way up.
pub(super) const LINK_DELAY: u64 = 25 * MICROSECOND;
pub(super) const NEVER: u64 = u64::MAX;

pub(super) const CW_MIN: u16 = 31;
pub(super) const CW_MAX: u16 = 1023;

/// The preamble and header of the physical layer, which are always sent at 1 Mb/s.
pub(crate) const PLCP_BYTES: u32 = 24;
const PLCP: u64 = 8 * PLCP_BYTES as u64 * MICROSECOND;

/// Four addresses and the checksum, and no LLC.
pub(crate) const DATA_HEADER_BYTES: u32 = 34;

impl Config {
    /// How long a frame is on the air. Only a data frame has a receiver and `bytes` to consider.
    pub fn airtime(&self, kind: FrameKind, is_broadcast: bool, bytes: u32) -> Duration {
        let (rate, size) = match kind {
            FrameKind::Rts => (self.basic_rate, 20),
            FrameKind::Cts | FrameKind::Ack => (self.basic_rate, 14),
            FrameKind::Data => (
                [self.data_rate, self.basic_rate][usize::from(is_broadcast)],
                bytes.saturating_add(DATA_HEADER_BYTES),
            ),
        };
        Duration::from_nanos(PLCP) + rate.time_for(size)
    }

    /// The timings of sending a unicast packet of `bytes`, for SACA's model.
    pub fn dcf(&self, bytes: u32) -> Dcf {
        let [rts, cts, data, ack] = [
            FrameKind::Rts,
            FrameKind::Cts,
            FrameKind::Data,
            FrameKind::Ack,
        ]
        .map(|kind| self.airtime(kind, false, bytes));
        Dcf {
            slot: Duration::from_nanos(SLOT),
            sifs: Duration::from_nanos(SIFS),
            difs: Duration::from_nanos(DIFS),
            data,
            ack,
            handshake: self.needs_rts(bytes).then_some((rts, cts)),
            cw_min: CW_MIN,
            cw_max: CW_MAX,
            answers_despite_carrier: false,
        }
    }

    pub(super) fn needs_rts(&self, bytes: u32) -> bool {
        with_headers(bytes) >= self.rts_threshold
    }

    /// Whether its attempts count against the long limit. A packet right at the threshold has an
    /// RTS, but the short limit.
    pub(super) fn is_long(&self, bytes: u32) -> bool {
        with_headers(bytes) > self.rts_threshold
    }

    pub(super) fn control_airtime(&self, kind: FrameKind) -> u64 {
        nanos(self.airtime(kind, false, 0))
    }

    /// The silence after a frame that was not understood.
    pub(super) fn eifs(&self) -> u64 {
        whole_micros(SIFS + self.control_airtime(FrameKind::Ack) + DIFS)
    }
}

fn with_headers(bytes: u32) -> u32 {
    bytes.saturating_add(PLCP_BYTES + DATA_HEADER_BYTES)
}

/// The NAV is set in whole microseconds.
pub(super) fn whole_micros(span: u64) -> u64 {
    (span + MICROSECOND / 2) / MICROSECOND * MICROSECOND
}
