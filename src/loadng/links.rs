//! Watching links: the MAC's reports, probes of silent next hops, and breaks (§9, §10).

use super::message::Message;
use super::neighbors::Silence;
use super::router::Loadng;
use super::routes::Path;
use super::timers::Task;
use crate::agent::{InterfaceId, LinkEvent, Neighbor, RouteChange};
use crate::time::{Duration, Time};
use std::net::Ipv4Addr;

const PROBES_TO_MISS: u8 = 3;

impl Loadng {
    pub(super) fn note_link_event(&mut self, now: Time, neighbor: Neighbor, event: LinkEvent) {
        if event == LinkEvent::Gone {
            return self.expire_routes(now, |next_hop| next_hop == neighbor);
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
                self.confirm_link(now, neighbor);
            }
            LinkEvent::AttemptFailed => link.etx.attempted(false),
            LinkEvent::Overheard => link.silence = None,
            LinkEvent::Congested => {
                // The probes may be among the packets that our own queue loses.
                let missed = link.silence.as_mut().and_then(|s| s.missed_probes.as_mut());
                missed.into_iter().for_each(|missed| *missed = 0);
            }
            LinkEvent::Failed(flow) => {
                link.failures = link.failures.saturating_add(1);
                if link.failures >= self.config.link_failure_threshold {
                    self.blacklist(now, neighbor);
                    // A frame that waited in the MAC may fail after the route has been repaired.
                    if let Some(flow) =
                        flow.filter(|f| self.routes.get(now, f.destination).is_none())
                    {
                        self.report_unreachable(now, flow);
                    }
                }
            }
            LinkEvent::Gone => {}
        }
    }

    /// The link is proven to work both ways.
    pub(super) fn confirm_link(&mut self, now: Time, neighbor: Neighbor) {
        self.pardon(neighbor);
        let heard = self.unverified.get(now, neighbor.address);
        if let Some(link) = heard.filter(|path| path.next_hop == neighbor) {
            self.verify_link(now, link);
        }
    }

    /// The neighbour has answered something that we sent.
    pub(super) fn note_answer(&mut self, neighbor: Neighbor) {
        if let Some(link) = self.neighbors.get(neighbor) {
            link.silence = None;
        }
        self.pardon(neighbor);
    }

    fn pardon(&mut self, neighbor: Neighbor) {
        if let Some(link) = self.neighbors.get(neighbor) {
            link.blacklisted_until = Time::ZERO;
        }
    }

    pub(super) fn blacklist(&mut self, now: Time, neighbor: Neighbor) {
        if let Some(link) = self.neighbors.touch(now, neighbor, self.config.capacity()) {
            link.blacklisted_until = now + self.config.blacklist_time();
            link.silence = None;
        }
        self.expire_routes(now, |next_hop| next_hop == neighbor);
    }

    pub(super) fn lose_interface(&mut self, now: Time, id: InterfaceId) {
        let behind = |neighbor: Neighbor| neighbor.interface == id;
        self.expire_routes(now, behind);
        self.neighbors.forget(behind);
        (self.timers).cancel_where(
            |t| matches!(t, Task::AwaitAck(n, _) | Task::AwaitProbe(n) if behind(*n)),
        );
    }

    fn expire_routes(&mut self, now: Time, lost: impl Fn(Neighbor) -> bool) {
        self.unverified.expire_all(now, &lost);
        for (destination, path) in self.routes.expire_all(now, &lost) {
            self.report_route(RouteChange::Removed, destination, path);
        }
    }

    /// Data for `destination` is going along `path`, which a message set `age` ago. Using a route
    /// renews it, so something must notice a next hop that fails without the MAC saying so.
    pub(super) fn watch(&mut self, now: Time, destination: Ipv4Addr, path: Path, age: Duration) {
        let (interval, next_hop) = (self.config.probe_interval, path.next_hop);
        if interval.is_zero() {
            return;
        }
        if age >= interval && path.distance.hops > 1 {
            self.try_shortcut(now, destination, path);
        }
        let Some(link) = self.neighbors.touch(now, next_hop, self.config.capacity()) else {
            return;
        };
        let silence = link.silence.get_or_insert(Silence {
            since: now,
            should_relay: false,
            missed_probes: None,
        });
        silence.should_relay |= next_hop.address != destination;
        let has_room = self.timers.len() < self.config.capacity();
        if now - silence.since >= interval && silence.missed_probes.is_none() && has_room {
            silence.missed_probes = Some(0);
            // An earlier probe was answered, but its timer may still run.
            (self.timers).cancel_where(|t| matches!(t, Task::AwaitProbe(n) if *n == next_hop));
            self.probe_and_wait(now, next_hop);
        }
    }

    /// A destination that has been heard directly may be one hop away now; its reply will prove it.
    fn try_shortcut(&mut self, now: Time, destination: Ipv4Addr, path: Path) {
        let heard = self.unverified.get(now, destination);
        let Some(direct) =
            heard.filter(|h| h.distance.hops == 1 && h.distance.beats(path.distance))
        else {
            return;
        };
        let Some(link) = self.neighbors.get(direct.next_hop) else {
            return;
        };
        if now >= link.next_shortcut && now >= link.blacklisted_until {
            link.next_shortcut = now + self.config.route_hold_time;
            self.probe(now, direct.next_hop, destination);
        }
    }

    pub(super) fn probe_timed_out(&mut self, now: Time, neighbor: Neighbor) {
        let Some(link) = self.neighbors.get(neighbor) else {
            return;
        };
        let Some(missed) = link.silence.as_mut().and_then(|s| s.missed_probes.as_mut()) else {
            return;
        };
        *missed += 1;
        if *missed < PROBES_TO_MISS {
            return self.probe_and_wait(now, neighbor);
        }
        self.blacklist(now, neighbor);
    }

    fn probe_and_wait(&mut self, now: Time, neighbor: Neighbor) {
        self.probe(now, neighbor, neighbor.address);
        (self.timers).schedule(now + self.config.probe_timeout, Task::AwaitProbe(neighbor));
    }

    /// A unicast RREQ that goes no further, which any LOADng router answers.
    fn probe(&mut self, now: Time, neighbor: Neighbor, sought: Ipv4Addr) {
        if let Some(own) = self.interfaces.address(neighbor.interface) {
            let mut request = self.originate(own, sought);
            request.hop_limit = 1;
            self.unicast(now, neighbor, Message::Rreq(request));
        }
    }
}
