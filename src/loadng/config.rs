//! LOADng's parameters.

use super::key::Key;
use super::tree::MOST_NETWORKS;
use super::tuning::{Mechanism, Mechanisms, Tuning};
use crate::agent::Networks;
use crate::jitter::{Jitter, Timing};
use crate::metric::LinkMetric;
use crate::settings::{ConfigError, Given, Setting, Settings, define_choice, define_settings};
use crate::time::{Duration, MAX_DURATION, format_duration, scale};
use std::ops::RangeInclusive;

const POSITIVE: RangeInclusive<Duration> = Duration::from_nanos(1)..=MAX_DURATION;

/// Keeps short jitters on one retry timeout, and leaves room for queues on a busy channel.
const LEAST_TRAVERSAL_TIME: Duration = Duration::from_secs(1);

define_choice! {
    /// Which copies of a route request are forwarded and answered.
    pub enum FloodingMode {
        /// The first, and each later one that came a better way.
        ShortestPath = "ShortestPath",
        /// Only the first.
        ShortestDelay = "ShortestDelay",
    }
}

define_settings! {
    /// LOADng's parameters. Each is also the ns-3 attribute that [`Settings::all`] names.
    pub struct Config {
        /// With manual, the router follows its settings. With auto, it takes its jitter, suppression,
        /// metric and timers from what it observes, and mends routes. A setting that you give wins.
        "Tuning" tuning: Tuning = Tuning::Manual;
        /// The mechanisms that auto leaves off, with commas between: jitter, suppression, metric,
        /// timers, links, resend, repair or hold; or none.
        "TuningExcept" tuning_except: Mechanisms = Mechanisms::default();
        /// The delay before forwarding an RREQ: none, fixed:T, uniform:T, window:MIN..MAX,
        /// adaptive:T, bounded:T+SPREAD, compensated:SLOT[+SPREAD] or formula:MAX:EXPRESSION.
        "Jitter" jitter: Jitter = Jitter::default();
        /// ShortestPath forwards and answers each better copy of an RREQ, ShortestDelay only the first.
        "FloodingMode" flooding_mode: FloodingMode = FloodingMode::ShortestPath;
        /// Where link costs come from: hops, custom (supplied for each link), etx, or lqi (the link
        /// quality that an 802.15.4 radio measures).
        "LinkMetric" link_metric: LinkMetric = LinkMetric::Hops;
        /// A better copy of an RREQ replaces one that still waits. Compensated jitter always does this.
        "ReplaceWaitingRreq" replace_waiting_rreq: bool = false;
        /// A relay stays silent once this many neighbours, at a path cost no less than its own, have
        /// relayed the RREQ. Zero turns it off. The source needs it too, and its retries are exempt.
        "RreqSuppression" rreq_suppression: u32 = 0, in 0..=255;
        /// On a first attempt, relays that have a route to the destination unicast the RREQ along it.
        "SmartRreq" smart_rreq: bool = false;
        /// Search in growing rings before flooding the whole network.
        "ExpandingRing" expanding_ring: bool = false;
        /// How many relays in a row may broadcast the RREQ of the first ring.
        "RingStart" ring_start: u32 = 1, in 0..=254;
        /// How many relays each further ring adds.
        "RingIncrement" ring_increment: u32 = 2, in 1..=254;
        /// The largest ring; the next attempt floods the whole network.
        "RingThreshold" ring_threshold: u32 = 7, in 0..=254;
        /// The longest one-way flood, jitter included; an RREQ is retried after twice this. Zero
        /// derives it from Jitter, NetDiameter and MaxPathCost, with a floor of 1 s.
        "NetTraversalTime" net_traversal_time: Duration = Duration::ZERO;
        /// The hops of the longest path, for deriving NetTraversalTime. It limits no flood,
        /// unless IntegrityKey is set.
        "NetDiameter" net_diameter: u32 = 10, in 1..=255;
        /// The cost of the dearest path, for deriving NetTraversalTime under compensated jitter with
        /// a metric other than hops.
        "MaxPathCost" max_path_cost: f64 = 40.0, in 1.0..=1e8;
        /// The cost of the cheapest link, if custom costs go below 1. Compensated jitter needs it to
        /// keep paths in order. Zero is always safe, and makes a discovery two slots longer.
        "LeastLinkCost" least_link_cost: f64 = 1.0, in 0.0..=1.0;
        /// How many more network-wide RREQs follow an unanswered one; at least 1 under RreqSuppression.
        "RreqRetries" rreq_retries: u32 = 3, in 0..=255;
        /// The least time between two floods that this router originates. Probes are exempt.
        "RreqMinInterval" rreq_min_interval: Duration = Duration::from_millis(10);
        /// The longest random delay before an own flood, which keeps sources that start together from
        /// colliding on every attempt. At most RreqMinInterval, unless that is zero.
        "OriginationJitter" origination_jitter: Duration = Duration::from_millis(5);
        /// How long an unused route lasts.
        "RouteHoldTime" route_hold_time: Duration = Duration::from_secs(10), in POSITIVE;
        /// How long RREQs from a neighbour behind a broken or one-way link are ignored. Zero derives
        /// it as the length of a whole discovery, 2 x NetTraversalTime x (RreqRetries + 1).
        "BlacklistHoldTime" blacklist_hold_time: Duration = Duration::ZERO;
        /// The hop limit that messages start with.
        "MaxHopLimit" max_hop_limit: u32 = 255, in 1..=255;
        /// Ask for an RREP_ACK on each hop. Needed to find one-way links where the MAC reports nothing.
        "RrepAckRequired" rrep_ack_required: bool = false;
        /// How long to wait for an RREP_ACK before blacklisting the neighbour.
        "RrepAckTimeout" rrep_ack_timeout: Duration = Duration::from_millis(500), in POSITIVE;
        /// Data takes only routes known to work both ways, never the reverse route of an RREQ.
        "UseBidirectionalLinkOnly" use_bidirectional_link_only: bool = true;
        /// How many frames in a row the MAC must give up before the link counts as broken.
        "LinkFailureThreshold" link_failure_threshold: u32 = 1, in 1..=255;
        /// How long a next hop may take data with no sign of life before a one-hop RREQ checks on it.
        /// Zero turns all such probes off.
        "ProbeInterval" probe_interval: Duration = Duration::from_secs(2);
        /// The least time to wait for the answer to a probe. A slow link gets twice its round trip.
        /// Three misses break the link.
        "ProbeTimeout" probe_timeout: Duration = Duration::from_millis(500), in POSITIVE;
        /// The least time between two RERRs about one source and destination.
        "RerrMinInterval" rerr_min_interval: Duration = Duration::from_millis(200);
        /// The most route errors that this router reports in one second.
        "RerrRateLimit" rerr_rate_limit: u32 = 10, in 1..=1000;
        /// How many data packets may wait for routes.
        "BufferCapacity" buffer_capacity: u32 = 64, in 1..=1_000_000;
        /// How long a data packet may wait for a route.
        "BufferTimeout" buffer_timeout: Duration = Duration::from_secs(30), in POSITIVE;
        /// The gap between packets that leave the buffer, unless the MAC acknowledges one within it:
        /// the gap then follows the link's speed. Zero sends them in one burst.
        "ReleaseInterval" release_interval: Duration = Duration::from_millis(50);
        /// The bound on each table: routes, neighbours, floods seen, discoveries, waiting messages.
        "TableCapacity" table_capacity: u32 = 16_384, in 1..=10_000_000;
        /// Hosts and networks behind this router, which it answers for: 192.168.1.0/24,10.9.0.1,
        /// for IPv6 fd01::/64, or none. A ! leaves one out, as a gateway must its own ad hoc network:
        /// 0.0.0.0/0,!10.0.0.0/16.
        "AttachedNetworks" attached_networks: Networks = Networks::default();
        /// This router is the root of a collection tree: every other router learns a route to it and to
        /// its AttachedNetworks, and it learns one to each of them, with no flood of their own.
        "CollectionRoot" collection_root: bool = false;
        /// Take part in the collection trees of roots. Otherwise their floods are ordinary RREQs here.
        "JoinTrees" join_trees: bool = true;
        /// Relay each broadcast to an IPv4 subnet once, after the delay that Jitter gives.
        "EnableBroadcast" enable_broadcast: bool = false;
        /// The sequence number of this router's first message.
        "InitialSequenceNumber" initial_sequence_number: u32 = 1, in 0..=65_535;
        /// The key that all routers share for message integrity (RFC 7182): none, a passphrase, or
        /// hex:DIGITS. With one, messages that are forged, altered or replayed are dropped.
        "IntegrityKey" integrity_key: Key = Key::default();
    }
    with given: Given
}

impl Config {
    /// The mechanisms of [`Tuning::Auto`] that these settings leave on.
    ///
    /// A setting takes a mechanism's place if it differs from its default, or was set through
    /// [`Settings::set`]. To keep a default value in force, use that or `tuning_except`.
    pub fn mechanisms(&self) -> Mechanisms {
        let is_on = |mechanism: &Mechanism| {
            self.tuning == Tuning::Auto
                && !self.tuning_except.contains(*mechanism)
                && !(mechanism.replaced_by()).is_some_and(|name| self.is_given(name))
        };
        Mechanism::ALL.iter().copied().filter(is_on).collect()
    }

    /// Whether the user has chosen a setting's value.
    pub(crate) fn is_given(&self, name: &str) -> bool {
        self.given.0.contains(name) || self.get(name) != Self::default().get(name)
    }

    /// NET_TRAVERSAL_TIME, as set or derived.
    pub fn traversal_time(&self) -> Duration {
        if !self.net_traversal_time.is_zero() {
            return self.net_traversal_time;
        }
        let steps = self.path_steps(self.jitter, self.link_metric);
        scale(self.jitter.longest_step(), steps).max(LEAST_TRAVERSAL_TIME)
    }

    /// How many of its longest steps a jitter takes along the longest path.
    pub(super) fn path_steps(&self, jitter: Jitter, metric: LinkMetric) -> f64 {
        match jitter.is_compensated() && metric != LinkMetric::Hops {
            true => self.max_path_cost,
            false => self.net_diameter.into(),
        }
    }

    /// B_HOLD_TIME, as set or derived.
    pub fn blacklist_time(&self) -> Duration {
        match self.blacklist_hold_time {
            Duration::ZERO => self.round_trip() * (self.retries() + 1),
            set => set,
        }
    }

    /// How long a discovery that gets no reply lasts, if it has the router to itself.
    pub fn longest_discovery(&self) -> Duration {
        let rings = (self.ring_start..=self.ring_threshold)
            .step_by(self.ring_increment.max(1) as usize)
            .filter(|_| self.expanding_ring);
        let attempts = rings.map(Some).chain((0..=self.retries()).map(|_| None));
        let pause = self.origination_jitter.max(self.rreq_min_interval);
        attempts.map(|ring| pause + self.reply_timeout(ring)).sum()
    }

    /// RREQ_RETRIES. A suppressed flood may miss its destination, so it is never the last.
    pub(super) fn retries(&self) -> u32 {
        self.rreq_retries.max((self.rreq_suppression > 0).into())
    }

    /// How long to wait for a reply from within `ring` relays, or from anywhere.
    pub(super) fn reply_timeout(&self, ring: Option<u32>) -> Duration {
        let diameter = f64::from(self.net_diameter);
        let share = ring.map_or(1.0, |relays| f64::from(relays + 1) / diameter);
        scale(self.round_trip(), share.min(1.0))
    }

    pub(super) fn round_trip(&self) -> Duration {
        self.traversal_time() * 2
    }

    pub(super) fn capacity(&self) -> usize {
        self.table_capacity as usize
    }
}

impl Settings for Config {
    fn all() -> &'static [Setting<Self>] {
        SETTINGS
    }

    fn note_given(&mut self, name: &'static str) {
        self.given.0.insert(name);
    }

    fn check_together(&self) -> Result<Vec<String>, ConfigError> {
        let (step, tuned) = (self.jitter.longest_step(), self.mechanisms());
        if self.traversal_time() < step && !tuned.contains(Mechanism::Jitter) {
            let (time, step) = (
                format_duration(self.traversal_time()),
                format_duration(step),
            );
            return Err(ConfigError::invalid(
                "NetTraversalTime",
                format!("{time} is less than one hop's jitter, {step}; raise it, or use 0s"),
            ));
        }
        let name = "ReplaceWaitingRreq";
        if tuned.contains(Mechanism::Jitter) && !self.replace_waiting_rreq && self.is_given(name) {
            let why = "the jitter that Tuning=auto chooses always replaces; give a Jitter too";
            return Err(ConfigError::invalid(name, why));
        }
        if self.collection_root && !self.join_trees {
            let why = "a CollectionRoot takes part in its own tree; set it to true here";
            return Err(ConfigError::invalid("JoinTrees", why));
        }
        if self.collection_root && self.attached_networks.len() > MOST_NETWORKS {
            let why = format!("a CollectionRoot announces at most {MOST_NETWORKS}; merge some");
            return Err(ConfigError::invalid("AttachedNetworks", why));
        }
        if self.smart_rreq && self.rreq_retries < 2 {
            let why = "SmartRreq needs at least 2, so that a stale route cannot end a discovery";
            return Err(ConfigError::invalid("RreqRetries", why));
        }
        if self.expanding_ring && self.ring_start > self.ring_threshold {
            let why = format!("{} is above RingThreshold; lower it", self.ring_start);
            return Err(ConfigError::invalid("RingStart", why));
        }
        let timing = Timing {
            interval: None,
            min_interval: self.rreq_min_interval,
            max_jitter: self.origination_jitter,
        };
        let name = "OriginationJitter";
        let remedy = |message| format!("{message}; lower it, or raise RreqMinInterval");
        let advice = (timing.check())
            .map_err(|cause| ConfigError::invalid(name, remedy(cause.to_string())))?;
        let mut warnings: Vec<_> = (advice.into_iter())
            .map(|warning| format!("{name}: {}", remedy(warning)))
            .collect();
        warnings.extend(self.attached_networks.warning());
        if self.tuning == Tuning::Manual && self.tuning_except != Mechanisms::default() {
            warnings.push("TuningExcept has no effect unless Tuning is auto".to_owned());
        }
        let all_retries = self.round_trip() * self.retries();
        if self.blacklist_time() <= all_retries && !tuned.contains(Mechanism::Timers) {
            warnings.push(format!(
                "BlacklistHoldTime: {} should exceed 2 x NetTraversalTime x RreqRetries, {}",
                format_duration(self.blacklist_time()),
                format_duration(all_retries)
            ));
        }
        Ok(warnings)
    }
}
