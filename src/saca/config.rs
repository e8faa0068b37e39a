//! SACA's parameters.

use super::message::MOST_NETWORKS;
use crate::agent::{Networks, broadcasts};
use crate::jitter::{Jitter, Timing};
use crate::settings::{ConfigError, Setting, Settings, define_choice, define_settings};
use crate::time::{Duration, MAX_DURATION, format_duration};
use std::net::Ipv4Addr;
use std::ops::RangeInclusive;

const POSITIVE: RangeInclusive<Duration> = Duration::from_nanos(1)..=MAX_DURATION;
const PERIODS: RangeInclusive<Duration> = Duration::from_millis(1)..=MAX_DURATION;
/// From the wire format's resolution to what it can hold with room for more relays.
const DELAYS: RangeInclusive<Duration> = Duration::from_micros(1)..=Duration::from_secs(5);

define_choice! {
    /// What a route's length is measured in.
    pub enum Metric {
        /// The intermediate delay: the sum of the delays that its relays expect to add.
        Delay = "delay",
        /// Hops: every router advertises the same delay, and nothing else changes.
        Hops = "hops",
        /// Our own: each relay costs more the busier its channel is, whether it has traffic or not.
        Load = "load",
    }
}

define_choice! {
    /// When the channel counts as busy in equation 16. The paper's wording allows either.
    pub enum BusyChannel {
        /// By the radio: see [`Dcf::answers_despite_carrier`](super::Dcf::answers_despite_carrier).
        Auto = "auto",
        /// While the radio sends, or senses any signal.
        Sensed = "sensed",
        /// While it sends, receives a frame that it decodes, or has its NAV set by such a frame.
        Reserved = "reserved",
    }
}

define_settings! {
    /// SACA's parameters. Each is also the ns-3 attribute that [`Settings::all`] names.
    pub struct Config {
        /// What routes are chosen by: delay (the sum of the relays' estimated delays, as in the
        /// paper), hops, or load (a relay costs more the busier its channel is).
        "Metric" metric: Metric = Metric::Delay;
        /// The time between full advertisements, and between estimates of the delay. Give all
        /// routers the same: a neighbour is lost after two silent periods.
        "AdvertisePeriod" advertise_period: Duration = Duration::from_secs(15), in PERIODS;
        /// The least time between two advertisements, before jitter. Zero derives it: 1 s, or a
        /// fifteenth of AdvertisePeriod if that is less.
        "MinInterval" min_interval: Duration = Duration::ZERO;
        /// The longest RFC 5148 jitter on advertisements. Zero derives it as half of MinInterval.
        "MaxJitter" max_jitter: Duration = Duration::ZERO;
        /// How many full advertisements go out in quick succession when an interface comes up.
        "StartupAdvertisements" startup_advertisements: u32 = 5, in 1..=255;
        /// How many times MinInterval a fresher but worse route waits for the present next hop to
        /// catch up. With zero it is taken at once.
        "SettlingIntervals" settling_intervals: u32 = 3, in 0..=255;
        /// How many frames in a row the MAC must give up before the link counts as broken.
        "LinkFailureThreshold" link_failure_threshold: u32 = 3, in 1..=255;
        /// How many unicast frames a period must see for their measured service time to be used.
        /// With fewer, the service time comes from the channel's busy share.
        "ActiveThreshold" active_threshold: u32 = 10, in 1..=u32::MAX;
        /// When the channel counts as busy: sensed (during any signal, decodable or not), reserved
        /// (during own frames, decoded frames and their NAV), or auto, which is reserved on Wi-Fi
        /// and sensed on WaveLAN.
        "BusyChannel" busy_channel: BusyChannel = BusyChannel::Auto;
        /// The size in bytes of the IP packet whose service time the 802.11 model estimates.
        "ModelPacketSize" model_packet_size: u32 = 540, in 20..=65_535;
        /// The delay advertised under the hops metric, and by a router with no radio measurements.
        "FixedDelay" fixed_delay: Duration = Duration::from_millis(4), in DELAYS;
        /// The delay that a saturated router advertises. It is finite, so that what only this
        /// router can reach stays reachable.
        "SaturatedDelay" saturated_delay: Duration = Duration::from_secs(1), in DELAYS;
        /// How many data packets may wait for routes.
        "BufferCapacity" buffer_capacity: u32 = 64, in 1..=1_000_000;
        /// How long a data packet may wait for a route.
        "BufferTimeout" buffer_timeout: Duration = Duration::from_secs(30), in POSITIVE;
        /// The gap between packets that leave the buffer once they have a route, unless the MAC
        /// acknowledges one sooner: the gap then follows the link's speed. Zero sends one burst.
        "ReleaseInterval" release_interval: Duration = Duration::from_millis(50);
        /// The bound on each table: routes and neighbours.
        "TableCapacity" table_capacity: u32 = 16_384, in 1..=10_000_000;
        /// Hosts and networks behind this router, which it advertises: 192.168.1.0/24,10.9.0.1 or none.
        /// A ! leaves one out, as a gateway must its own ad hoc network: 0.0.0.0/0,!10.0.0.0/16.
        "AttachedNetworks" attached_networks: Networks = Networks::default();
        /// Relay each broadcast to the subnet once, after a random delay of up to MaxJitter.
        "EnableBroadcast" enable_broadcast: bool = false;
        /// The sequence number that this router counts on from. It is even.
        "InitialSequenceNumber" initial_sequence_number: u32 = 0, in 0..=65_534;
    }
}

impl Config {
    /// The period, the minimum interval and the jitter, as set or derived.
    pub fn timing(&self) -> Timing {
        let min_interval = match self.min_interval {
            Duration::ZERO => (self.advertise_period / 15).min(Duration::from_secs(1)),
            set => set,
        };
        Timing {
            interval: Some(self.advertise_period),
            min_interval,
            max_jitter: match self.max_jitter {
                Duration::ZERO => min_interval / 2,
                set => set,
            },
        }
    }

    pub(super) fn settling_time(&self) -> Duration {
        self.timing().min_interval * self.settling_intervals
    }

    pub(super) fn neighbor_hold(&self) -> Duration {
        self.advertise_period * 2
    }

    /// How long a route lasts without a newer sequence number.
    pub(super) fn route_hold(&self) -> Duration {
        self.advertise_period * 4 + self.settling_time()
    }

    /// How long a broken route's number is kept: until no route can still lead through here.
    pub(super) fn memory(&self) -> Duration {
        self.route_hold() * 2
    }

    pub(crate) fn broadcast_policy(&self) -> Option<broadcasts::Policy> {
        self.enable_broadcast.then(|| broadcasts::Policy {
            jitter: Jitter::Uniform(self.timing().max_jitter),
            memory: self.neighbor_hold().max(self.timing().max_jitter * 60),
            capacity: self.capacity(),
        })
    }

    pub(super) fn capacity(&self) -> usize {
        self.table_capacity as usize
    }
}

impl Settings for Config {
    fn all() -> &'static [Setting<Self>] {
        SETTINGS
    }

    fn check_together(&self) -> Result<Vec<String>, ConfigError> {
        let above = |name, value, other, limit| {
            let (value, limit) = (format_duration(value), format_duration(limit));
            let why = format!("{value} is above {other}, {limit}; lower it, or raise {other}");
            Err(ConfigError::invalid(name, why))
        };
        let (period, saturated) = (self.advertise_period, self.saturated_delay);
        if self.min_interval > period {
            return above("MinInterval", self.min_interval, "AdvertisePeriod", period);
        }
        if self.fixed_delay > saturated {
            return above("FixedDelay", self.fixed_delay, "SaturatedDelay", saturated);
        }
        if self.initial_sequence_number % 2 == 1 {
            let why = "odd numbers mark broken routes; use an even one";
            return Err(ConfigError::invalid("InitialSequenceNumber", why));
        }
        self.attached_networks.check_family::<Ipv4Addr>()?;
        if self.attached_networks.len() > MOST_NETWORKS {
            let why =
                format!("an advertisement holds at most {MOST_NETWORKS}; use shorter prefixes");
            return Err(ConfigError::invalid("AttachedNetworks", why));
        }
        let name = "MaxJitter";
        let remedy = |message| format!("{message}; lower it, or raise that interval");
        let advice = (self.timing().check())
            .map_err(|cause| ConfigError::invalid(name, remedy(cause.to_string())))?;
        let warn = |warning| format!("{name}: {}", remedy(warning));
        let warnings = advice.into_iter().map(warn);
        Ok(warnings.chain(self.attached_networks.warning()).collect())
    }
}
