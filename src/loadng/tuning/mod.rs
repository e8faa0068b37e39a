//! `Tuning=auto`: the router takes its waits, thresholds and lifetimes from what it observes.
//!
//! The other modules ask here for the values in force, which under manual tuning are the settings.

mod channel;
mod flooding;
mod hold;
mod links;
mod mechanisms;
mod repair;
mod resend;
mod timing;

pub(super) use links::Health;
pub use mechanisms::{Mechanism, Mechanisms, Tuning};
pub(super) use repair::REPAIR_FLOODS;

use super::config::Config;
use super::router::Loadng;
use crate::address::Address;
use crate::agent::{InterfaceId, Radio, Table};
use crate::metric::LinkMetric;
use crate::time::Duration;
use derive_where::derive_where;
use std::collections::BTreeMap;

/// The airtime of a request on a device that does not tell: about that of 802.11 at 1 Mb/s.
const ASSUMED_AIRTIME: Duration = Duration::from_millis(1);

/// Keeps the times that follow from an airtime within those that a setting can have.
const LONGEST_AIRTIME: Duration = Duration::from_secs(600);

/// The settings that a mechanism would choose in passing, and that the user has given.
#[derive(Clone, Copy, Debug, Default)]
struct Kept {
    origination_jitter: bool,
    path_length: bool,
    retries: bool,
    blacklist_time: bool,
    buffer_timeout: bool,
}

/// What a router has observed, and which mechanisms act on it.
#[derive(Debug)]
#[derive_where(Default)]
pub(super) struct Tuner<A: Address> {
    on: Mechanisms,
    kept: Kept,
    radios: BTreeMap<InterfaceId, Radio>,
    /// Of a request, on the slowest radio. It is the unit of all times, so that one rule serves all radios.
    airtime: Duration,
    /// An interface has told no airtime, so its links may be as slow or as long as any.
    has_unknown_link: bool,
    measures_quality: bool,
    channel: channel::Channel,
    trips: timing::Trips,
    usage: hold::Usage<A>,
    returns: resend::Returns<A>,
}

impl<A: Address> Tuner<A> {
    pub(super) fn tunes(&self, mechanism: Mechanism) -> bool {
        self.on.contains(mechanism)
    }

    pub(super) fn is_on(&self) -> bool {
        self.on != Mechanisms::default()
    }

    pub(super) fn airtime(&self) -> Duration {
        self.airtime
    }

    pub(super) fn has_radio(&self, id: InterfaceId) -> bool {
        self.radios.contains_key(&id)
    }

    pub(super) fn configure(&mut self, config: &Config) {
        self.on = config.mechanisms();
        if self.is_on() {
            self.kept = Kept {
                origination_jitter: config.is_given("OriginationJitter"),
                path_length: config.is_given("NetDiameter") || config.is_given("MaxPathCost"),
                retries: config.is_given("RreqRetries"),
                blacklist_time: config.is_given("BlacklistHoldTime"),
                buffer_timeout: config.is_given("BufferTimeout"),
            };
        }
    }

    pub(super) fn tables(&self, capacity: usize) -> [Table; 3] {
        let [packets, replies] = self.returns.tables();
        let usage = Table::new("used-destinations", self.usage.len(), capacity);
        [usage, packets, replies]
    }
}

impl<A: Address> Loadng<A> {
    pub(super) fn note_radio(&mut self, id: InterfaceId, radio: Radio) {
        self.tuner.radios.insert(id, radio);
        self.survey_radios();
    }

    /// Takes stock after a change of interfaces, radios or settings.
    pub(super) fn survey_radios(&mut self) {
        let tuner = &mut self.tuner;
        (tuner.radios).retain(|id, _| self.interfaces.get(*id).is_some());
        let known = || (tuner.radios.values().map(|r| r.airtime)).filter(|a| !a.is_zero());
        tuner.has_unknown_link = known().count() < self.interfaces.ids().count();
        tuner.airtime = (known().max().unwrap_or(ASSUMED_AIRTIME)).min(LONGEST_AIRTIME);
        tuner.measures_quality = tuner.radios.values().any(|radio| radio.measures_quality);
        self.routes.limits = self.route_limits();
        self.unverified.limits = self.route_limits();
        self.review_root();
    }

    /// About how long this router's requests are, with their IP and UDP headers.
    pub(crate) fn request_size(&self) -> u32 {
        const WITHOUT_ADDRESSES: usize = 28;
        const INTEGRITY: usize = 47;
        let seal = self.config.integrity_key.octets().map_or(0, |_| INTEGRITY);
        (A::IP_AND_UDP_HEADERS + WITHOUT_ADDRESSES + 2 * A::LENGTH + seal) as u32
    }

    pub(crate) fn link_metric(&self) -> LinkMetric {
        match self.tuner.measures_quality && self.tuner.tunes(Mechanism::Metric) {
            true => LinkMetric::Lqi,
            false => self.config.link_metric,
        }
    }
}
