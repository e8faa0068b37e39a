//! The floods that have reached this router.
//!
//! They are kept apart from routes because one counter numbers all of a router's messages: under
//! jitter its next message can overtake a flood, which the draft's rule would then kill as stale.

use super::message::RouteMessage;
use super::routes::Path;
use super::sequence::Sequence;
use super::suppression::Peers;
use super::timers::TimerId;
use crate::address::Address;
use crate::time::Time;
use derive_where::derive_where;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct FloodId<A: Address> {
    pub(super) originator: A,
    pub(super) sequence: Sequence,
}

impl<A: Address> FloodId<A> {
    pub(super) fn of(request: &RouteMessage<A>) -> Self {
        Self {
            originator: request.originator,
            sequence: request.sequence,
        }
    }
}

#[derive(Debug)]
pub(super) struct Flood<A: Address> {
    pub(super) destination: A,
    /// When its first copy came.
    pub(super) arrived: Time,
    /// The way back along the best copy that was accepted.
    pub(super) back: Path<A>,
    /// The latest copy or answer that was queued; it may have left since.
    pub(super) queued: Option<TimerId>,
    /// How many copies have been heard.
    copies: u32,
    /// Those heard since the best copy came.
    pub(super) peers: Peers<A>,
    /// The newest reply that was relayed for it.
    pub(super) last_reply: Option<Sequence>,
    /// Which attempt of its discovery it is, as far as this router has seen; kept only in a tree.
    pub(super) attempts: u8,
}

#[derive(Debug)]
#[derive_where(Default)]
pub(super) struct Floods<A: Address> {
    by_id: FxHashMap<FloodId<A>, Flood<A>>,
    /// The newest flood from an originator for a destination. An RREP names only these two.
    newest: FxHashMap<(A, A), Sequence>,
    by_age: VecDeque<(Time, FloodId<A>)>,
    /// Nothing is old before this. It saves each packet a look at the queue.
    next_expiry: Time,
}

impl<A: Address> Floods<A> {
    pub(super) fn len(&self) -> usize {
        self.by_id.len()
    }

    pub(super) fn get_mut(&mut self, id: FloodId<A>) -> Option<&mut Flood<A>> {
        self.by_id.get_mut(&id)
    }

    /// As [`Floods::get_mut`], for a copy that has just been heard.
    pub(super) fn count_copy(&mut self, id: FloodId<A>) -> Option<&mut Flood<A>> {
        let flood = self.get_mut(id)?;
        flood.copies = flood.copies.saturating_add(1);
        Some(flood)
    }

    pub(super) fn copies(&self, id: FloodId<A>) -> u32 {
        self.by_id.get(&id).map_or(0, |flood| flood.copies)
    }

    pub(super) fn reserve(&mut self, more: usize) {
        self.by_id.reserve(more);
    }

    pub(super) fn newest(&mut self, originator: A, sought: A) -> Option<&mut Flood<A>> {
        let sequence = *self.newest.get(&(originator, sought))?;
        self.get_mut(FloodId {
            originator,
            sequence,
        })
    }

    /// Records a flood that is not yet known.
    pub(super) fn insert(
        &mut self,
        id: FloodId<A>,
        destination: A,
        back: Path<A>,
        life: Range<Time>,
    ) -> &mut Flood<A> {
        let flood = Flood {
            destination,
            arrived: life.start,
            back,
            queued: None,
            copies: 1,
            peers: Peers::default(),
            last_reply: None,
            attempts: 0,
        };
        self.by_age.push_back((life.end, id));
        let newest = (self.newest.entry((id.originator, destination))).or_insert(id.sequence);
        if id.sequence.is_newer_than(*newest) {
            *newest = id.sequence;
        }
        self.by_id.entry(id).or_insert(flood)
    }

    pub(super) fn forget_old(&mut self, now: Time) {
        if now < self.next_expiry {
            return;
        }
        while let Some(&(_, id)) = self.by_age.front().filter(|(until, _)| *until <= now) {
            self.by_age.pop_front();
            let Some(flood) = self.by_id.remove(&id) else {
                continue;
            };
            let pair = (id.originator, flood.destination);
            if self.newest.get(&pair) == Some(&id.sequence) {
                self.newest.remove(&pair);
            }
        }
        self.next_expiry = self.by_age.front().map_or(now, |(until, _)| *until);
    }
}
