//! What the applications send, and when.

mod packets;
mod pairs;
#[cfg(test)]
mod tests;

pub(crate) use packets::Packets;
pub(crate) use pairs::{crossing_pairs, random_pairs, sensor_pairs};

use super::values::Window;
use crate::random;
use crate::rate::BitRate;
use crate::settings::InvalidValue;
use crate::time::{self, Duration, Time};
use rand::Rng;
use rand::seq::SliceRandom;

const PAIR_STREAM: u64 = u64::from_be_bytes(*b"flowpair");
const START_STREAM: u64 = u64::from_be_bytes(*b"flowtime");

/// The largest payload of a UDP datagram over IPv4.
pub(crate) const MAX_DATAGRAM: u32 = 65_507;

/// One application's traffic.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Flow {
    pub(crate) source: u32,
    pub(crate) destination: Destination,
    pub(crate) kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Destination {
    Node(u32),
    /// Discovery traffic: for each packet, any of the `nodes` nodes but the source. UDP only.
    Random {
        nodes: u32,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Udp(Udp),
    Tcp(Tcp),
}

/// A time during which an application runs: from `start` up to, but not at, `stop`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Period {
    pub(crate) start: Time,
    pub(crate) stop: Option<Time>,
}

/// Messages sent on a schedule, whatever becomes of them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Udp {
    pub(crate) pattern: Pattern,
    /// The payload of one message; at least 1.
    pub(crate) bytes: u32,
    /// A longer message leaves as several datagrams at once; at least 1.
    pub(crate) max_datagram: u32,
    pub(crate) max_messages: Option<u64>,
    /// In order, and not overlapping.
    pub(crate) periods: Vec<Period>,
}

/// A bulk transfer, paced by TCP.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tcp {
    pub(crate) period: Period,
    /// The payload of one segment.
    pub(crate) segment_bytes: u32,
    /// The most segments that may be unacknowledged.
    pub(crate) window: u32,
    pub(crate) max_bytes: Option<u64>,
}

/// The spacing of messages.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pattern {
    /// The first message leaves at the start. If `dithered`, each gap varies uniformly by ±50%.
    Constant { interval: Duration, dithered: bool },
    /// As in ns-2: the source begins idle, and a burst is a whole number of messages, at least one,
    /// `interval` apart. `on` and `off` are means.
    OnOff {
        interval: Duration,
        on: Duration,
        off: Duration,
        lengths: Lengths,
    },
}

/// The distribution of on and off times.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lengths {
    Exponential,
    /// The shape exceeds 1, or there would be no mean.
    Pareto {
        shape: f64,
    },
}

impl Pattern {
    /// Discovery traffic: one packet every 2 s.
    pub(crate) const DISCOVERY: Self = Self::Constant {
        interval: Duration::from_secs(2),
        dithered: false,
    };

    /// Messages of `bytes` at a constant `rate`.
    pub(crate) fn cbr(rate: BitRate, bytes: u32) -> Self {
        let (interval, dithered) = (rate.time_for(bytes), false);
        Self::Constant { interval, dithered }
    }

    /// The `saca` study's source: 0.5 s on at `rate`, then 1 s off, so a third of `rate` on average.
    pub(crate) fn on_off(rate: BitRate, bytes: u32, lengths: Lengths) -> Self {
        Self::OnOff {
            interval: rate.time_for(bytes),
            on: Duration::from_millis(500),
            off: Duration::from_secs(1),
            lengths,
        }
    }

    /// The gap between messages while the source is on.
    pub(crate) fn interval(self) -> Duration {
        let (Self::Constant { interval, .. } | Self::OnOff { interval, .. }) = self;
        interval
    }
}

impl Udp {
    /// About how many datagrams it sends before `end`.
    pub(crate) fn expected_datagrams(&self, end: Time) -> f64 {
        let span = |period: &Period| period.stop.unwrap_or(end).min(end) - period.start;
        let running: Duration = self.periods.iter().map(span).sum();
        let mut gap = self.pattern.interval().as_secs_f64();
        if let Pattern::OnOff {
            interval, on, off, ..
        } = self.pattern
        {
            gap *= 1.0 + off.div_duration_f64(on.max(interval));
        }
        let most = self.max_messages.map_or(f64::INFINITY, |most| most as f64);
        let messages = (running.as_secs_f64() / gap).min(most);
        messages * f64::from(self.bytes.div_ceil(self.max_datagram))
    }
}

impl Lengths {
    /// The `saca` study's Pareto distribution.
    pub(crate) const PARETO: Self = Self::Pareto { shape: 1.5 };
}

/// One UDP datagram.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Packet {
    pub(crate) at: Time,
    pub(crate) destination: u32,
    /// Of payload.
    pub(crate) bytes: u32,
}

impl Flow {
    /// The datagrams of the flow numbered `index`, in time order and often without end. `None` for TCP.
    pub(crate) fn packets(&self, run: u64, index: u64) -> Option<Packets> {
        match &self.kind {
            Kind::Udp(udp) => Some(Packets::new(self, udp, run, index)),
            Kind::Tcp(_) => None,
        }
    }
}

/// `flows` sources that each send `bytes` to a random node every 2 s, at a phase of their own.
///
/// No node is a source twice until every node is one.
pub(crate) fn discovery_flows(
    run: u64,
    nodes: u32,
    flows: u32,
    bytes: u32,
) -> Result<Vec<Flow>, InvalidValue> {
    check_two_nodes(nodes, flows)?;
    let mut sources: Vec<u32> = (0..nodes).collect();
    sources.shuffle(&mut random::stream(run, &[PAIR_STREAM]));
    let flow = |(index, &source)| {
        let start = random_start(run, index, Pattern::DISCOVERY.interval());
        Flow {
            source,
            destination: Destination::Random { nodes },
            kind: endless(Pattern::DISCOVERY, bytes, start),
        }
    };
    Ok((0..flows).zip(sources.iter().cycle()).map(flow).collect())
}

/// Data flows start within the first 100 s or the first half of `duration`, whichever is shorter.
pub(crate) fn start_window(duration: Duration) -> Duration {
    Duration::from_secs(100).min(duration / 2)
}

/// A flow for each pair of source and destination. Each starts at random within `starts`.
pub(crate) fn data_flows(
    run: u64,
    pairs: &[[u32; 2]],
    pattern: Pattern,
    bytes: u32,
    starts: Window,
) -> Vec<Flow> {
    let flow = |(index, &[source, destination]): (u32, &[u32; 2])| {
        let start = random_start(run, index, starts.latest - starts.earliest) + starts.earliest;
        Flow {
            source,
            destination: Destination::Node(destination),
            kind: endless(pattern, bytes, start),
        }
    };
    (0..).zip(pairs).map(flow).collect()
}

fn check_two_nodes(nodes: u32, flows: u32) -> Result<(), InvalidValue> {
    if flows > 0 && nodes < 2 {
        return Err(InvalidValue::new("traffic needs at least 2 nodes"));
    }
    Ok(())
}

fn endless(pattern: Pattern, bytes: u32, start: Time) -> Kind {
    Kind::Udp(Udp {
        pattern,
        bytes,
        max_datagram: MAX_DATAGRAM,
        max_messages: None,
        periods: vec![Period { start, stop: None }],
    })
}

fn random_start(run: u64, index: u32, within: Duration) -> Time {
    let share = random::stream(run, &[START_STREAM, u64::from(index)]).random();
    Time::ZERO + time::scale(within, share)
}

fn other_node(node: u32, nodes: u32, rng: &mut random::Pcg) -> u32 {
    let drawn = rng.random_range(0..nodes - 1);
    drawn + u32::from(drawn >= node)
}
