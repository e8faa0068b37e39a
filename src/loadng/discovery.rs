//! This router's own route discoveries: pacing, rings and retries (§12).

use super::message::{FIRST_FLAG, Message, SUPPRESSIBLE};
use super::relays::RelayStep;
use super::router::Loadng;
use super::routes::Distance;
use super::tuning::REPAIR_FLOODS;
use crate::address::Address;
use crate::agent::generic::{Event, Flow};
use crate::agent::{DiscoveryStage, DropReason};
use crate::jitter::Draw;
use crate::time::{Duration, Time};
use derive_where::derive_where;
use std::collections::{BTreeMap, VecDeque};

#[derive(Clone, Copy, Debug)]
struct Discovery<A: Address> {
    flow: Flow<A>,
    /// Only its own reply ends it, and no cached route is used meanwhile.
    forced: bool,
    /// When its first request left.
    started: Option<Time>,
    /// When its latest request left.
    asked: Option<Time>,
    /// The ring of the next request, or `None` for the whole network.
    ring: Option<u32>,
    full_floods: u32,
    attempts: u32,
    /// The hops of the route that data took before it began.
    former_hops: Option<u8>,
    /// When to stop waiting for a reply; `None` while the request waits for its turn.
    timeout: Option<Time>,
}

/// A discovery that has a route, and may still get a better one.
#[derive(Clone, Copy, Debug)]
struct Answered {
    started: Time,
    best: Distance,
    until: Time,
}

#[derive(Debug)]
#[derive_where(Default)]
pub(super) struct Discoveries<A: Address> {
    open: BTreeMap<A, Discovery<A>>,
    answered: BTreeMap<A, Answered>,
    /// When each was given up, and when its latest request had left.
    failed: BTreeMap<A, (Time, Time)>,
    /// Destinations whose requests wait for RREQ_MIN_INTERVAL, each with its jittered earliest time.
    turns: VecDeque<(Time, A)>,
    allowed_from: Time,
}

impl<A: Address> Discoveries<A> {
    /// How many are open, answered and failed.
    pub(super) fn lens(&self) -> (usize, usize, usize) {
        (self.open.len(), self.answered.len(), self.failed.len())
    }

    pub(super) fn is_open(&self, destination: A) -> bool {
        self.open.contains_key(&destination)
    }

    pub(super) fn sought(&self) -> Vec<A> {
        self.open.keys().copied().collect()
    }

    /// A route has come by other means, so the next reply will not be a late one.
    pub(super) fn forget_failure(&mut self, destination: A) {
        self.failed.remove(&destination);
    }

    pub(super) fn failed_at(&self, destination: A) -> Option<Time> {
        Some(self.failed.get(&destination)?.0)
    }

    pub(super) fn is_forced(&self, destination: A) -> bool {
        self.open.get(&destination).is_some_and(|open| open.forced)
    }

    pub(super) fn last_asked(&self, destination: A) -> Option<Time> {
        self.open.get(&destination)?.asked
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        let timeouts = self.open.values().filter_map(|open| open.timeout);
        timeouts.chain(self.next_turn()).min()
    }

    pub(super) fn forget_old(&mut self, now: Time, memory: Duration) {
        self.answered.retain(|_, answered| now < answered.until);
        self.failed.retain(|_, failed| now - failed.0 < memory);
    }

    fn next_turn(&self) -> Option<Time> {
        self.turns.front().map(|turn| turn.0.max(self.allowed_from))
    }

    fn close(&mut self, destination: A) -> Option<Discovery<A>> {
        let closed = self.open.remove(&destination)?;
        self.turns.retain(|turn| turn.1 != destination);
        Some(closed)
    }
}

impl<A: Address> Loadng<A> {
    /// Starts a fresh discovery, whether or not a route is known. Until it is answered, this
    /// router's own data for `destination` waits. One that is already under way is joined.
    pub fn handle_discover(&mut self, now: Time, destination: A) {
        let source = self.interfaces.addresses().next();
        if let Some(source) = source.filter(|_| !self.is_local(destination)) {
            self.seek(now, Flow::new(source, destination), true);
        }
    }

    /// Makes sure that a discovery for `flow` is under way. False if there is no room for one.
    pub(super) fn seek(&mut self, now: Time, flow: Flow<A>, forced: bool) -> bool {
        let open = self.discoveries.open.get(&flow.destination);
        // A repair gives up sooner than this router's own data should.
        let takes_over =
            open.is_some_and(|open| self.is_repair(open.flow) && !self.is_repair(flow));
        if let Some(open) = self.discoveries.open.get_mut(&flow.destination) {
            open.forced |= forced;
            if takes_over {
                open.flow = flow;
            }
            return true;
        }
        if self.discoveries.open.len() >= self.config.capacity() {
            return false;
        }
        let discovery = Discovery {
            flow,
            forced,
            started: None,
            asked: None,
            ring: (self.config.expanding_ring).then_some(self.config.ring_start),
            full_floods: 0,
            attempts: 0,
            former_hops: self.former_hops(flow.destination),
            timeout: None,
        };
        self.discoveries.answered.remove(&flow.destination);
        self.queue_request(now, discovery);
        true
    }

    fn queue_request(&mut self, now: Time, mut discovery: Discovery<A>) {
        let destination = discovery.flow.destination;
        let longest = self.origination_jitter(discovery.attempts);
        let jitter = Draw::new(&mut self.rng).up_to(longest);
        discovery.timeout = None;
        self.discoveries.open.insert(destination, discovery);
        self.discoveries
            .turns
            .push_back((now + jitter, destination));
    }

    pub(super) fn advance_discoveries(&mut self, now: Time) {
        let timed_out = |open: &&Discovery<A>| open.timeout.is_some_and(|timeout| timeout <= now);
        while let Some(&open) = self.discoveries.open.values().find(timed_out) {
            let is_over = open.full_floods > self.config.retries() && !self.perseveres(open.flow)
                || self.is_repair(open.flow) && open.full_floods >= REPAIR_FLOODS;
            // A search for a shorter route is not worth a second flood.
            let route = self.routes.get(now, open.flow.destination);
            let is_needless = self.tuner.is_on()
                && !open.forced
                && route.is_some_and(|path| open.flow.may_use(path.next_hop));
            match is_over {
                _ if is_needless => _ = self.abort_discovery(now, open.flow.destination),
                true => {
                    self.fail_discovery(now, open.flow.destination, DropReason::DiscoveryFailed)
                }
                false => match self.put_off_retry(now) {
                    None => self.queue_request(now, open),
                    timeout => {
                        let waiting = Discovery { timeout, ..open };
                        self.discoveries.open.insert(open.flow.destination, waiting);
                    }
                },
            }
        }
        while self.discoveries.next_turn().is_some_and(|turn| turn <= now) {
            let turn = self.discoveries.turns.pop_front();
            if let Some(&open) = turn.and_then(|turn| self.discoveries.open.get(&turn.1)) {
                self.send_request(now, open);
            }
        }
    }

    fn send_request(&mut self, now: Time, mut discovery: Discovery<A>) {
        let flow = discovery.flow;
        let destination = flow.destination;
        if let timeout @ Some(_) = self.tree_awaited(now, destination) {
            let waiting = Discovery {
                timeout,
                ..discovery
            };
            self.discoveries.open.insert(destination, waiting);
            return;
        }
        // The source address may have gone since the data was sent.
        let source = Some(flow.source).filter(|&source| self.is_local(source));
        let originator = source.or(self.interfaces.addresses().next());
        let Some(originator) = originator.filter(|_| self.interfaces.has_way_out(flow)) else {
            return self.fail_discovery(now, destination, DropReason::InterfaceDown);
        };
        let mut request = self.originate(originator, destination);
        request.ring = discovery.ring.map(|ring| ring as u8);
        if let Some(former) = discovery.former_hops
            && discovery.full_floods == 0
            && !discovery.forced
        {
            request.hop_limit = request.hop_limit.min(self.reach(now, flow, former));
        }
        request.offset = self.first_offset();
        request.flags = self.shortcuts(now).filter(|_| discovery.full_floods == 0);

        let stage = match discovery.started {
            None => DiscoveryStage::Started,
            Some(_) => DiscoveryStage::Retried,
        };
        let started = *discovery.started.get_or_insert(now);
        discovery.asked = Some(now);
        let wait = self.reply_timeout(destination, discovery.ring, discovery.full_floods);
        discovery.timeout = Some(now + wait);
        discovery.attempts += 1;
        discovery.full_floods += u32::from(discovery.ring.is_none());
        discovery.ring = (discovery.ring.map(|ring| ring + self.config.ring_increment))
            .filter(|&ring| ring <= self.config.ring_threshold);
        self.discoveries.open.insert(destination, discovery);
        self.discoveries.allowed_from = now + self.config.rreq_min_interval;

        self.count_flood(now);
        self.report_discovery(stage, destination, now - started, None);
        self.trace(RelayStep::Originated, None, &request);
        self.broadcast(now, flow.bound_to, &[Message::Rreq(request)]);
    }

    /// The flags for what relays may save until the first retry, if there are any.
    fn shortcuts(&self, now: Time) -> Option<u8> {
        let smart = self.config.smart_rreq.then_some(FIRST_FLAG);
        let will_retry = self.config.retries() > 0;
        let suppressible = (will_retry && self.suppression(now) > 0).then_some(SUPPRESSIBLE);
        smart.into_iter().chain(suppressible).reduce(|a, b| a | b)
    }

    /// Learns from a reply for this router how long its discovery took, before that is ended.
    pub(super) fn time_reply(&mut self, now: Time, destination: A, found: Distance) {
        let failed = self.discoveries.failed.remove(&destination);
        let open = self.discoveries.open.get(&destination);
        match (
            open.and_then(|open| Some((open.asked?, open.attempts))),
            failed,
        ) {
            (Some((asked, attempts)), _) => self.time_discovery(now - asked, found, attempts),
            (None, Some((_, asked))) => {
                self.concerns.late_reply = true;
                self.time_discovery(now - asked, found, 1);
            }
            _ => {}
        }
    }

    /// A reply for this router came from `destination`.
    pub(super) fn discovery_answered(&mut self, now: Time, destination: A) {
        if let Some(open) = self.discoveries.open.get_mut(&destination) {
            // A late reply to an earlier discovery cannot answer a request that has not left.
            open.forced &= open.started.is_none();
            return self.release(now, destination);
        }
        let route = self.routes.get(now, destination);
        if let Some((answered, path)) = self.discoveries.answered.get_mut(&destination).zip(route)
            && now < answered.until
            && path.distance.beats(answered.best)
        {
            answered.best = path.distance;
            let elapsed = now - answered.started;
            self.report_discovery(
                DiscoveryStage::Improved,
                destination,
                elapsed,
                route.map(|p| p.distance),
            );
        }
    }

    /// Ends the discovery for `destination`, if the route in the table serves it.
    pub(super) fn finish_discovery(&mut self, now: Time, destination: A) {
        let open = self.discoveries.open.get(&destination);
        let found = open.zip(self.routes.get(now, destination));
        let Some((_, path)) = found.filter(|(open, path)| open.flow.may_use(path.next_hop)) else {
            return;
        };
        let closed = self.discoveries.close(destination);
        let Some((closed, started)) = closed.and_then(|closed| Some((closed, closed.started?)))
        else {
            return;
        };
        self.count_repair(now, true);
        if self.is_repair(closed.flow) {
            self.report_detour(now, closed.flow, closed.former_hops, path.distance.hops);
        }
        let (best, until) = (path.distance, now + self.traversal_time() * 2);
        let answered = Answered {
            started,
            best,
            until,
        };
        if self.discoveries.answered.len() < self.config.capacity() {
            self.discoveries.answered.insert(destination, answered);
        }
        self.report_discovery(
            DiscoveryStage::Found,
            destination,
            now - started,
            Some(best),
        );
    }

    fn abort_discovery(&mut self, now: Time, destination: A) -> Option<Discovery<A>> {
        let closed = self.discoveries.close(destination);
        if let Some(started) = closed.and_then(|discovery| discovery.started) {
            self.report_discovery(DiscoveryStage::Failed, destination, now - started, None);
        }
        closed
    }

    pub(super) fn fail_discovery(&mut self, now: Time, destination: A, reason: DropReason) {
        let closed = self.abort_discovery(now, destination);
        if let Some(asked) = closed.and_then(|discovery| discovery.asked)
            && reason == DropReason::DiscoveryFailed
            && self.discoveries.failed.len() < self.config.capacity()
        {
            self.discoveries.failed.insert(destination, (now, asked));
        }
        // A search through one interface says nothing about packets that may leave by another.
        let searched = closed.and_then(|discovery| discovery.flow.bound_to);
        let is_hopeless = |flow: Flow<A>| searched.is_none() || flow.bound_to == searched;
        for waiting in self.buffer.take(destination, is_hopeless) {
            self.abandon(now, waiting, reason);
        }
        if let Some(left) = self.buffer.head(destination) {
            self.seek(now, left.flow, false);
        }
    }

    fn report_discovery(
        &mut self,
        stage: DiscoveryStage,
        destination: A,
        elapsed: Duration,
        found: Option<Distance>,
    ) {
        self.report(Event::Discovery {
            stage,
            destination,
            elapsed,
            hops: found.map_or(0, |distance| distance.hops),
            cost: found.map_or(0.0, Distance::cost),
        });
    }
}
