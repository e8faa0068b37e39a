//! The types of scenario settings, with their spellings.

use crate::loadng::FloodingMode;
use crate::settings::{InvalidValue, Kind, Value, define_choice};
use crate::time::Duration;
use std::collections::BTreeMap;
use std::path::PathBuf;

define_choice! {
    /// The routing protocol under test.
    pub(crate) enum Protocol {
        Loadng = "loadng",
        Saca = "saca",
        Aodv = "aodv",
        Dsdv = "dsdv",
        Dsr = "dsr",
        Olsr = "olsr",
        Ns2Aodv = "ns2-aodv",
        Ns2AodvDeaf = "ns2-aodv-deaf",
        Ns2Dsr = "ns2-dsr",
        Ns2Dsdv = "ns2-dsdv",
    }
}

impl Protocol {
    pub(crate) fn runs_in_ns2(self) -> bool {
        matches!(
            self,
            Self::Ns2Aodv | Self::Ns2AodvDeaf | Self::Ns2Dsr | Self::Ns2Dsdv
        )
    }
}

define_choice! {
    /// The radio that all nodes have.
    pub(crate) enum Radio {
        Wifi = "wifi",
        Wavelan = "wavelan",
        LrWpan = "lr-wpan",
    }
}

define_choice! {
    /// The version of IP.
    pub(crate) enum Ip {
        V4 = "4",
        V6 = "6",
    }
}

define_choice! {
    /// A flooding mode, spelled as flags are.
    pub(crate) enum Mode {
        ShortestPath = "shortest-path",
        ShortestDelay = "shortest-delay",
    }
}

impl From<Mode> for FloodingMode {
    fn from(mode: Mode) -> Self {
        match mode {
            Mode::ShortestPath => Self::ShortestPath,
            Mode::ShortestDelay => Self::ShortestDelay,
        }
    }
}

define_choice! {
    /// What links cost.
    pub(crate) enum Metric {
        Hops = "hops",
        Random = "random",
        Quality = "quality",
        Etx = "etx",
        Lqi = "lqi",
        Delay = "delay",
        Load = "load",
    }
}

define_choice! {
    /// The kind of generated traffic.
    pub(crate) enum Traffic {
        Discovery = "discovery",
        Cbr = "cbr",
        Expoo = "expoo",
        Pareto = "pareto",
        Crossing = "crossing",
        ManyToOne = "many-to-one",
    }
}

/// A value whose default depends on other settings; spelled `auto` until it is set.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Auto<T>(pub(crate) Option<T>);

impl<T: Value> Value for Auto<T> {
    const KIND: Kind = T::KIND;

    fn parse(text: &str) -> Result<Self, InvalidValue> {
        let given = (text.trim() != "auto").then(|| T::parse(text));
        given.transpose().map(Self)
    }

    fn spell(&self) -> String {
        self.0.as_ref().map_or_else(|| "auto".to_owned(), T::spell)
    }

    fn is_set(&self) -> bool {
        self.0.is_some()
    }
}

/// The times between which something happens, spelled `10s..30s`, or as one time.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Window {
    pub(crate) earliest: Duration,
    pub(crate) latest: Duration,
}

impl Window {
    pub(crate) fn until(latest: Duration) -> Self {
        let earliest = Duration::ZERO;
        Self { earliest, latest }
    }
}

impl Value for Window {
    fn parse(text: &str) -> Result<Self, InvalidValue> {
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        let (earliest, latest) = (Duration::parse(first)?, Duration::parse(last)?);
        let backwards =
            || InvalidValue::new(format!("'{text}' ends before it begins; swap the times"));
        (earliest <= latest)
            .then_some(Self { earliest, latest })
            .ok_or_else(backwards)
    }

    fn spell(&self) -> String {
        format!("{}..{}", self.earliest.spell(), self.latest.spell())
    }
}

/// A file's path; spelled as nothing until it is set.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct File(pub(crate) Option<PathBuf>);

impl Value for File {
    fn parse(text: &str) -> Result<Self, InvalidValue> {
        Ok(Self((!text.is_empty()).then(|| text.into())))
    }

    fn spell(&self) -> String {
        (self.0.as_ref()).map_or_else(String::new, |path| path.display().to_string())
    }
}

/// ns-3 attributes by name: a bare one is the protocol's, and `ns3::Class::Name` is any other.
pub(crate) type Attributes = BTreeMap<String, String>;
