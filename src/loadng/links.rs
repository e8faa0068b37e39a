//! Watching links: the MAC's reports, the blacklist, and breaks (§9, §10).

use super::router::Loadng;
use super::timers::Task;
use crate::address::Address;
use crate::agent::generic::{LinkEvent, Neighbor};
use crate::agent::{InterfaceId, RouteChange};
use crate::time::Time;

impl<A: Address> Loadng<A> {
    pub(super) fn note_link_event(
        &mut self,
        now: Time,
        neighbor: Neighbor<A>,
        mut event: LinkEvent<A>,
    ) {
        if event == LinkEvent::Gone {
            return self.expire_routes(now, |next_hop| next_hop == neighbor);
        }
        if event == LinkEvent::AcknowledgedLate {
            if let Some(link) = self.neighbors.get(neighbor) {
                link.health.answered_late(now);
            }
            return;
        }
        if matches!(event, LinkEvent::Failed(_)) && self.was_answered_late(neighbor) {
            event = LinkEvent::Acknowledged;
        }
        if event == LinkEvent::Acknowledged {
            self.pacer.acknowledged(now, neighbor);
        }
        let Some(link) = self.neighbors.touch(now, neighbor, self.config.capacity()) else {
            return;
        };
        match event {
            LinkEvent::Acknowledged => {
                link.etx.attempted(true);
                (link.failures, link.has_feedback) = (0, true);
                link.silence.take_if(|silence| !silence.should_relay);
                self.frame_arrived(now, neighbor);
                self.settle_reply(now, neighbor, false);
                self.confirm_link(now, neighbor);
            }
            LinkEvent::AttemptFailed => {
                link.etx.attempted(false);
                link.health.attempt_failed();
            }
            LinkEvent::Overheard => {
                link.silence = None;
                link.health.hear(now);
            }
            LinkEvent::Congested => {
                // The probes may be among the packets that our own queue loses.
                let missed = link.silence.as_mut().and_then(|s| s.missed_probes.as_mut());
                missed.into_iter().for_each(|missed| *missed = 0);
                self.settle_reply(now, neighbor, true);
            }
            LinkEvent::Failed(flow) => {
                if flow.is_none() {
                    self.settle_reply(now, neighbor, true);
                }
                if self.judge_failure(now, neighbor) {
                    // A frame that waited in the MAC may fail after the route has been repaired.
                    if let Some(flow) =
                        flow.filter(|f| self.routes.get(now, f.destination).is_none())
                    {
                        self.report_unreachable(now, flow);
                    }
                }
            }
            LinkEvent::Gone | LinkEvent::AcknowledgedLate => {}
        }
    }

    /// The MAC gave a frame up. Breaks the link if that is due, and says whether it did.
    pub(super) fn judge_failure(&mut self, now: Time, neighbor: Neighbor<A>) -> bool {
        self.neighbors.touch(now, neighbor, self.config.capacity());
        let is_broken = self.frame_failed(now, neighbor);
        if is_broken {
            self.blacklist(now, neighbor);
        }
        is_broken
    }

    /// The link is proven to work both ways.
    pub(super) fn confirm_link(&mut self, now: Time, neighbor: Neighbor<A>) {
        self.pardon(neighbor);
        let heard = self.unverified.get(now, neighbor.address);
        if let Some(link) = heard.filter(|path| path.next_hop == neighbor) {
            self.verify_link(now, link);
        }
    }

    /// The neighbour has answered something that we sent.
    pub(super) fn note_answer(&mut self, neighbor: Neighbor<A>) {
        if let Some(link) = self.neighbors.get(neighbor) {
            link.silence = None;
        }
        self.pardon(neighbor);
    }

    fn pardon(&mut self, neighbor: Neighbor<A>) {
        if let Some(link) = self.neighbors.get(neighbor) {
            link.blacklisted_until = Time::ZERO;
        }
    }

    pub(super) fn blacklist(&mut self, now: Time, neighbor: Neighbor<A>) {
        self.note_break(now);
        self.recall_frames(now, neighbor);
        let until = self.blacklist_end(now, neighbor);
        if let Some(link) = self.neighbors.touch(now, neighbor, self.config.capacity()) {
            link.blacklisted_until = until;
            link.silence = None;
        }
        self.expire_routes(now, |next_hop| next_hop == neighbor);
    }

    pub(super) fn lose_interface(&mut self, now: Time, id: InterfaceId) {
        let behind = |neighbor: Neighbor<A>| neighbor.interface == id;
        self.expire_routes(now, behind);
        self.neighbors.forget(behind);
        (self.timers).cancel_where(
            |t| matches!(t, Task::AwaitAck(n, _) | Task::AwaitProbe(n) if behind(*n)),
        );
    }

    fn expire_routes(&mut self, now: Time, lost: impl Fn(Neighbor<A>) -> bool) {
        self.unverified.expire_all(now, &lost);
        self.lose_parents(now, None, &lost);
        for (destination, path) in self.routes.expire_all(now, &lost) {
            self.report_route(RouteChange::Removed, destination, path);
        }
    }
}
