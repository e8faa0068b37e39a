//! ns-2's agents and applications, with its defaults and settings.

use super::source::{Place, Warnings};
use super::values;
use crate::rate::BitRate;
use crate::scenario::traffic::{Lengths, MAX_DATAGRAM, Pattern};
use crate::text::excerpt;
use crate::time::{Duration, Time};
use anyhow::{bail, ensure};
use std::collections::BTreeMap;
use std::path::Path;

/// What is left of an IPv4 packet after the longest IP and TCP headers.
const MAX_SEGMENT: u32 = 65_415;
/// The most that ns-2's counters hold.
pub(super) const MAX_COUNT: u32 = i32::MAX as u32;
const NO_EFFECT: &str = "this setting has no effect here, nor has it in ns-2";

/// The settings that shape a flow, on one class or another.
const FLOW_SETTINGS: [&str; 11] = [
    "packetSize_",
    "packet_size_",
    "rate_",
    "interval_",
    "random_",
    "maxpkts_",
    "burst_time_",
    "idle_time_",
    "shape_",
    "window_",
    "maxcwnd_",
];

pub(super) fn shapes_flows(setting: &str) -> bool {
    FLOW_SETTINGS.contains(&setting)
}

/// Whether `setting` only labels packets in traces, or counts them for the script.
pub(super) fn is_bookkeeping(setting: &str) -> bool {
    let labels = ["fid_", "class_", "type_", "sport_", "dport_", "debug_"];
    let counters = ["bytes_", "npkts_", "nlost_", "lastPktTime_"];
    labels.contains(&setting) || counters.contains(&setting)
}

/// Whether the class called `name` is an agent or a source, supported or not.
pub(super) fn carries_traffic(name: &str) -> bool {
    let family = name.split('/').next();
    matches!(family, Some("Agent" | "Application" | "Source"))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Udp,
    /// The old `Agent/CBR`: a UDP agent with a source built in.
    CbrAgent,
    Null,
    Tcp,
    TcpSink,
    Cbr,
    Exponential,
    Pareto,
    Ftp,
    /// The old `Source/FTP`, which alone obeys `maxpkts_`.
    FtpSource,
}

impl Class {
    fn named(name: &str, place: Place, warnings: &mut Warnings) -> anyhow::Result<Self> {
        let mut variant = |class| {
            warnings.add(
                place,
                "the simulator's usual TCP stands in for this variant of TCP",
            );
            class
        };
        Ok(match name {
            "Agent/UDP" => Self::Udp,
            "Agent/CBR" => Self::CbrAgent,
            "Agent/Null" | "Agent/LossMonitor" => Self::Null,
            "Agent/TCP" => Self::Tcp,
            "Agent/TCPSink" => Self::TcpSink,
            "Agent/TCP/Reno" | "Agent/TCP/Newreno" | "Agent/TCP/Sack1" | "Agent/TCP/Fack"
            | "Agent/TCP/Vegas" => variant(Self::Tcp),
            "Agent/TCPSink/DelAck" | "Agent/TCPSink/Sack1" | "Agent/TCPSink/Sack1/DelAck" => {
                variant(Self::TcpSink)
            }
            "Application/Traffic/CBR" => Self::Cbr,
            "Application/Traffic/Exponential" => Self::Exponential,
            "Application/Traffic/Pareto" => Self::Pareto,
            "Application/FTP" => Self::Ftp,
            "Source/FTP" => Self::FtpSource,
            _ => bail!(
                "the class {} is not supported; use CBR, Exponential or Pareto over UDP, \
                 or FTP over TCP",
                excerpt(name)
            ),
        })
    }

    pub(super) fn is_agent(self) -> bool {
        self == Self::CbrAgent || !self.is_application()
    }

    pub(super) fn is_application(self) -> bool {
        self.is_generator() || self.is_ftp()
    }

    pub(super) fn is_ftp(self) -> bool {
        matches!(self, Self::Ftp | Self::FtpSource)
    }

    fn is_generator(self) -> bool {
        use Class::*;
        matches!(self, CbrAgent | Cbr | Exponential | Pareto)
    }
}

/// What an application is told to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Start,
    Stop,
    /// Start, and send this many segments.
    Produce(u32),
    /// Start, and send this many bytes.
    Send(u32),
}

/// An agent or an application. Other objects are named by their order of creation.
#[derive(Debug)]
pub(super) struct Object<'a> {
    pub(super) class: Class,
    pub(super) created: Place<'a>,
    /// The file that the user gave, which may have sourced the one that makes the object.
    pub(super) script: &'a Path,
    /// An agent's node, and the line that attached it.
    pub(super) node: Option<(u32, Place<'a>)>,
    pub(super) peer: Option<usize>,
    /// An application's agent.
    pub(super) agent: Option<usize>,
    pub(super) actions: Vec<(Time, Action, Place<'a>)>,
    pub(super) bytes: u32,
    pub(super) max_packets: Option<u32>,
    pub(super) window: u32,
    pub(super) max_cwnd: Option<u32>,
    rate: BitRate,
    dithered: bool,
    on: Duration,
    off: Duration,
    shape: f64,
}

impl<'a> Object<'a> {
    fn new(class: Class, created: Place<'a>) -> Self {
        let bursty = matches!(class, Class::Exponential | Class::Pareto);
        Self {
            class,
            created,
            script: created.path,
            node: None,
            peer: None,
            agent: None,
            actions: Vec::new(),
            bytes: if class.is_generator() { 210 } else { 1000 },
            max_packets: None,
            window: 20,
            max_cwnd: None,
            rate: BitRate::kbps(if bursty { 64 } else { 448 }),
            dithered: false,
            on: Duration::from_millis(500),
            off: Duration::from_millis(500),
            shape: 1.5,
        }
    }

    pub(super) fn set(
        &mut self,
        name: &str,
        value: &str,
        place: Place,
        warnings: &mut Warnings,
    ) -> anyhow::Result<()> {
        use Class::*;
        match (self.class, name) {
            _ if is_bookkeeping(name) => {}
            (Udp | Cbr | Exponential | Pareto, "packetSize_")
            | (Cbr | Exponential | Pareto, "packet_size_") => {
                self.bytes = values::whole(value, 1..=MAX_DATAGRAM)?;
            }
            (CbrAgent, "packetSize_") => {
                let interval = self.rate.time_for(self.bytes);
                self.bytes = values::whole(value, 1..=MAX_DATAGRAM)?;
                self.set_interval(interval)?;
            }
            (Tcp, "packetSize_") => self.bytes = values::whole(value, 1..=MAX_SEGMENT)?,
            (Tcp, "window_") => self.window = values::whole(value, 1..=MAX_COUNT)?,
            (Tcp, "maxcwnd_") => {
                self.max_cwnd = Some(values::whole(value, 0..=MAX_COUNT)?).filter(|&cap| cap > 0);
            }
            (Cbr | Exponential | Pareto, "rate_") => self.rate = values::rate(value)?,
            (Cbr | CbrAgent, "interval_") => self.set_interval(values::span(value)?)?,
            (Cbr | CbrAgent, "random_") => self.dithered = values::switch(value)?,
            (Cbr | CbrAgent | FtpSource, "maxpkts_") => {
                self.max_packets = Some(values::whole(value, 1..=MAX_COUNT)?);
            }
            (Exponential | Pareto, "burst_time_") => self.on = values::span(value)?,
            (Exponential | Pareto, "idle_time_") => self.off = values::span(value)?,
            (Pareto, "shape_") => {
                self.shape = values::real(value)?;
                ensure!(self.shape > 1.0, "this shape has no mean; use more than 1");
            }
            (Udp | Tcp | Ftp | FtpSource, "rate_" | "interval_")
            | (Ftp | FtpSource, "packetSize_" | "packet_size_")
            | (Ftp | Exponential | Pareto, "maxpkts_") => {
                warnings.add(place, NO_EFFECT);
            }
            _ => bail!(
                "the setting {} is not supported for the object made on line {}; \
                 correct its name or remove the line",
                excerpt(name),
                self.created.line
            ),
        }
        Ok(())
    }

    /// ns-2 keeps only the rate, so a later change of size changes the interval.
    fn set_interval(&mut self, interval: Duration) -> anyhow::Result<()> {
        ensure!(!interval.is_zero(), "the interval must be more than 0");
        self.rate = BitRate::new(f64::from(self.bytes) * 8.0 / interval.as_secs_f64())?;
        Ok(())
    }

    /// A traffic generator's spacing.
    pub(super) fn pattern(&self) -> Pattern {
        let (interval, dithered) = (self.rate.time_for(self.bytes), self.dithered);
        let lengths = match self.class {
            Class::Exponential => Lengths::Exponential,
            Class::Pareto => Lengths::Pareto { shape: self.shape },
            _ => return Pattern::Constant { interval, dithered },
        };
        Pattern::OnOff {
            interval,
            on: self.on,
            off: self.off,
            lengths,
        }
    }
}

/// What lines such as `Agent/TCP set window_ 8` give the objects that are made after them.
#[derive(Debug, Default)]
pub(super) struct Defaults(BTreeMap<String, BTreeMap<String, String>>);

impl Defaults {
    /// Whether the line is one for [`Self::set`].
    pub(super) fn cover(class: &str, setting: &str) -> bool {
        carries_traffic(class) && shapes_flows(setting)
    }

    /// Returns whether any flow that we read can have the setting.
    pub(super) fn set(
        &mut self,
        class: &str,
        setting: &str,
        value: &str,
        place: Place,
        warnings: &mut Warnings,
    ) -> anyhow::Result<bool> {
        let Ok(known) = Class::named(class, place, &mut Warnings::default()) else {
            return Ok(false);
        };
        // ns-2's old classes ignore their defaults, and it translates old names only on an object.
        let is_old = matches!(known, Class::CbrAgent | Class::FtpSource)
            || matches!(setting, "interval_" | "packet_size_");
        match known {
            Class::Null | Class::TcpSink => return Ok(false),
            _ if is_old => warnings.add(place, NO_EFFECT),
            _ => {
                Object::new(known, place).set(setting, value, place, warnings)?;
                let settings = self.0.entry(class.to_owned()).or_default();
                settings.insert(setting.to_owned(), value.to_owned());
            }
        }
        Ok(true)
    }

    /// A new object. A class inherits from the one whose name its own continues.
    pub(super) fn make<'a>(
        &self,
        class: &str,
        place: Place<'a>,
        warnings: &mut Warnings,
    ) -> anyhow::Result<Object<'a>> {
        let mut object = Object::new(Class::named(class, place, warnings)?, place);
        for (ancestor, settings) in &self.0 {
            let rest = class.strip_prefix(ancestor);
            if rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/')) {
                for (setting, value) in settings {
                    object.set(setting, value, place, &mut Warnings::default())?;
                }
            }
        }
        Ok(object)
    }
}
