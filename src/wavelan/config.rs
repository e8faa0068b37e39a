//! The settings of one radio.

use crate::rate::BitRate;
use crate::settings::{ConfigError, Setting, Settings, define_choice, define_settings};
use std::ops::RangeInclusive;

const RATES: RangeInclusive<BitRate> = BitRate::kbps(1)..=BitRate::MAX;

/// A decodable frame must have ended everywhere before its answer is due, a SIFS later.
const MAX_RANGE: f64 = 2000.0;

/// The timeouts allow for a way of this many metres.
const LONGEST_EXCHANGE: f64 = 600.0;

/// A signal must arrive within a DIFS.
const MAX_SENSE_RANGE: f64 = 10_000.0;

define_choice! {
    /// Where routing packets join the interface queue.
    pub enum RoutingOrder {
        /// At the head, as in ns-2's `PriQueue`.
        NewestFirst = "newest-first",
        /// Ahead of all data, but behind earlier routing packets.
        OldestFirst = "oldest-first",
        /// At the tail, like data.
        AsData = "as-data",
    }
}

define_settings! {
    /// One radio's settings. Each is also an attribute of ns-3's `WavelanNetDevice`.
    pub struct Config {
        /// The rate of unicast data frames.
        "DataRate" data_rate: BitRate = BitRate::kbps(2000), in RATES;
        /// The rate of broadcasts, RTS, CTS and ACK frames.
        "BasicRate" basic_rate: BitRate = BitRate::kbps(1000), in RATES;
        /// RTS/CTS precedes a unicast packet whose size plus 58 bytes is at least this, as with
        /// ns-2's RTSThreshold_. Give all radios the same: a receiver refuses a packet that long
        /// unless it has sent a CTS.
        "RtsThreshold" rts_threshold: u32 = 0;
        /// The limit of the interface queue, as ns-2's ifqLen. Like ns-2's, the queue holds one
        /// packet fewer, and the MAC one more.
        "QueueLength" queue_length: u32 = 50, in 2..=1_000_000;
        /// Where routing packets join the queue: newest-first (at its head, as in ns-2),
        /// oldest-first (behind earlier routing packets) or as-data (at its tail).
        "RoutingOrder" routing_order: RoutingOrder = RoutingOrder::NewestFirst;
        /// From how far this radio decodes a frame, in metres. As in ns-2, no unicast succeeds over
        /// more than 600 m.
        "Range" range: f64 = 250.0, in 1.0..=MAX_RANGE;
        /// From how far a frame holds this radio's receiver and destroys others, in metres.
        "SenseRange" sense_range: f64 = 550.0, in 1.0..=MAX_SENSE_RANGE;
    }
}

impl Settings for Config {
    fn all() -> &'static [Setting<Self>] {
        SETTINGS
    }

    fn check_together(&self) -> Result<Vec<String>, ConfigError> {
        let (range, sense_range) = (self.range, self.sense_range);
        if range > sense_range {
            let why = format!("{range} is above SenseRange, {sense_range}; raise that too");
            return Err(ConfigError::invalid("Range", why));
        }
        let warning = (range > LONGEST_EXCHANGE).then(|| {
            format!("Range: on ns-2's radio an answer from beyond {LONGEST_EXCHANGE} m comes too late, so every unicast over such a link fails")
        });
        Ok(Vec::from_iter(warning))
    }
}
