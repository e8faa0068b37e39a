//! What is known about each link: the blacklist (§7.3), signs of life, and its cost.

use super::probes::RoundTrip;
use super::tuning::Health;
use crate::address::Address;
use crate::agent::generic::Neighbor;
use crate::metric::{EtxEstimator, LqiEstimator};
use crate::time::{Duration, Time};
use derive_where::derive_where;
use rustc_hash::FxHashMap;

/// What every packet touches comes first, and so mostly lies in one cache line.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(super) struct Link {
    touched: Time,
    pub(super) blacklisted_until: Time,
    /// Frames in a row that the MAC gave up.
    pub(super) failures: u32,
    /// The MAC has acknowledged a frame for it, and so would also report one that fails.
    pub(super) has_feedback: bool,
    /// Data has gone to it, with no sign of life since.
    pub(super) silence: Option<Silence>,
    /// When it may next be probed as a shortcut to itself.
    pub(super) next_shortcut: Time,
    pub(super) health: Health,
    pub(super) etx: EtxEstimator,
    pub(super) lqi: LqiEstimator,
    pub(super) round_trip: RoundTrip,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Silence {
    pub(super) since: Time,
    /// Some of the data was for it to relay, so the MAC's acknowledgement is not enough: a radio
    /// goes on acknowledging after its IP interface is taken down.
    pub(super) should_relay: bool,
    /// How many probes went unanswered, once probing has begun.
    pub(super) missed_probes: Option<u8>,
}

#[derive(Debug)]
#[derive_where(Default)]
pub(super) struct Neighbors<A: Address>(FxHashMap<Neighbor<A>, Link>);

impl<A: Address> Neighbors<A> {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn reserve(&mut self, more: usize) {
        self.0.reserve(more);
    }

    pub(super) fn get(&mut self, neighbor: Neighbor<A>) -> Option<&mut Link> {
        self.0.get_mut(&neighbor)
    }

    /// The neighbour's record, made if there is room.
    pub(super) fn touch(
        &mut self,
        now: Time,
        neighbor: Neighbor<A>,
        room: usize,
    ) -> Option<&mut Link> {
        let link = match self.0.len() < room {
            true => self.0.entry(neighbor).or_default(),
            false => self.0.get_mut(&neighbor)?,
        };
        link.touched = now;
        Some(link)
    }

    pub(super) fn forget(&mut self, lost: impl Fn(Neighbor<A>) -> bool) {
        self.0.retain(|&neighbor, _| !lost(neighbor));
    }

    pub(super) fn forget_old(&mut self, now: Time, memory: Duration) {
        (self.0).retain(|_, link| now - link.touched < memory || now < link.blacklisted_until);
    }
}
