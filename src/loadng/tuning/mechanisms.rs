//! What `Tuning=auto` consists of, and which parts of it a router's settings leave on.

use crate::settings::{InvalidValue, define_choice, text_value};
use std::fmt;
use std::str::FromStr;

define_choice! {
    /// Who chooses a router's waits, thresholds and lifetimes.
    pub enum Tuning {
        /// The settings do, and their defaults give the draft's protocol.
        Manual = "manual",
        /// The router does, from what it observes. A setting that is given still wins.
        Auto = "auto",
    }
}

define_choice! {
    /// One part of [`Tuning::Auto`].
    pub enum Mechanism {
        /// Waits follow the radio's airtime and the number of neighbours.
        Jitter = "jitter",
        /// Floods are suppressed, and the more so under load.
        Suppression = "suppression",
        /// Links are priced by their quality, where the radio measures it.
        Metric = "metric",
        /// Retries follow the round trips that were met, and back off.
        Timers = "timers",
        /// A link that is busy, or whose acknowledgements are late, does not count as broken.
        Links = "links",
        /// What the MAC gave up is sent again.
        Resend = "resend",
        /// A relay looks for a new route itself.
        Repair = "repair",
        /// Routes last as long as their traffic's rhythm needs.
        Hold = "hold",
    }
}

/// A set of mechanisms. It is spelled as their names with commas between, or as `none`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mechanisms(u16);

impl Mechanisms {
    /// Whether `mechanism` is in the set.
    pub fn contains(self, mechanism: Mechanism) -> bool {
        self.0 & 1 << mechanism as u16 != 0
    }
}

impl FromIterator<Mechanism> for Mechanisms {
    fn from_iter<I: IntoIterator<Item = Mechanism>>(all: I) -> Self {
        Self(all.into_iter().fold(0, |set, one| set | 1 << one as u16))
    }
}

impl FromStr for Mechanisms {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        match text.trim() {
            "" | "none" => Ok(Self::default()),
            names => names.split(',').map(str::parse::<Mechanism>).collect(),
        }
    }
}

impl fmt::Display for Mechanisms {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let chosen = Mechanism::ALL.iter().filter(|one| self.contains(**one));
        match Vec::from_iter(chosen.map(|one| one.name())).join(",") {
            names if names.is_empty() => f.pad("none"),
            names => f.pad(&names),
        }
    }
}

text_value!(Mechanisms);

impl Mechanism {
    /// The setting that takes its place when it is given.
    pub(in crate::loadng) fn replaced_by(self) -> Option<&'static str> {
        match self {
            Self::Jitter => Some("Jitter"),
            Self::Suppression => Some("RreqSuppression"),
            Self::Metric => Some("LinkMetric"),
            Self::Timers => Some("NetTraversalTime"),
            Self::Links => Some("LinkFailureThreshold"),
            Self::Hold => Some("RouteHoldTime"),
            Self::Resend | Self::Repair => None,
        }
    }
}
