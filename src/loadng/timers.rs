//! Work that waits for its time.

use super::floods::FloodId;
use super::message::{Ack, RouteMessage};
use super::relays::Waiting;
use crate::address::Address;
use crate::agent::PacketId;
use crate::agent::generic::{Flow, Neighbor};
use crate::time::Time;
use derive_where::derive_where;
use std::collections::BTreeMap;

#[derive(Debug)]
pub(super) enum Task<A: Address> {
    /// Broadcast an RREQ.
    Forward(Waiting<A>),
    /// Answer a flood.
    Reply(FloodId<A>),
    /// Blacklist the neighbour: its RREP_ACK did not come.
    AwaitAck(Neighbor<A>, Ack<A>),
    /// Repeat or give up a probe.
    AwaitProbe(Neighbor<A>),
    /// Route a data packet that the MAC gave up.
    Resend(PacketId, Flow<A>),
    /// Send a reply that the MAC gave up, for the given time.
    RepeatReply(Neighbor<A>, RouteMessage<A>, u8),
}

/// The due time, then the order of scheduling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct TimerId(Time, u64);

impl TimerId {
    pub(super) fn due(self) -> Time {
        self.0
    }
}

#[derive(Debug)]
#[derive_where(Default)]
pub(super) struct Timers<A: Address> {
    tasks: BTreeMap<TimerId, Task<A>>,
    scheduled: u64,
    /// When the first task is due. It is asked for after every packet, and seldom changes.
    deadline: Option<Time>,
}

impl<A: Address> Timers<A> {
    pub(super) fn len(&self) -> usize {
        self.tasks.len()
    }

    pub(super) fn data_packets(&self) -> usize {
        let is_data = |task: &&Task<A>| matches!(task, Task::Resend(..));
        self.tasks.values().filter(is_data).count()
    }

    pub(super) fn schedule(&mut self, due: Time, task: Task<A>) -> TimerId {
        self.scheduled += 1;
        let id = TimerId(due, self.scheduled);
        self.tasks.insert(id, task);
        self.find_deadline();
        id
    }

    pub(super) fn is_pending(&self, id: TimerId) -> bool {
        self.tasks.contains_key(&id)
    }

    pub(super) fn cancel(&mut self, id: TimerId) -> Option<Task<A>> {
        let task = self.tasks.remove(&id);
        self.find_deadline();
        task
    }

    pub(super) fn cancel_where(&mut self, unwanted: impl Fn(&Task<A>) -> bool) {
        self.tasks.retain(|_, task| !unwanted(task));
        self.find_deadline();
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        self.deadline
    }

    fn find_deadline(&mut self) {
        self.deadline = self.tasks.first_key_value().map(|(id, _)| id.0);
    }

    /// Takes the first task if it is due and `wanted`.
    pub(super) fn pop_due(
        &mut self,
        now: Time,
        wanted: impl Fn(&Task<A>) -> bool,
    ) -> Option<Task<A>> {
        let first = self.tasks.first_entry()?;
        let task = (first.key().0 <= now && wanted(first.get())).then(|| first.remove());
        self.find_deadline();
        task
    }
}
