//! The Rust side of a running simulation: it feeds traffic to the driver, and adds up its reports.

use super::collisions::Collisions;
use super::discoveries::{Discoveries, Step};
use super::driver::ffi::Datagram;
use super::measures::{LoadngMeasures, Measures, ratio};
use crate::agent::{DiscoveryStage, DropReason, MessageKind};
use crate::analysis::mean::Mean;
use crate::scenario::settings::Flags;
use crate::scenario::traffic::Packets;
use crate::scenario::values::Protocol;
use crate::scenario::world::World;
use crate::time::{Duration, Time};
use crate::wavelan::Counters;
use indicatif::ProgressBar;
use std::collections::BTreeMap;
use std::rc::Rc;

pub(crate) struct Session {
    world: Rc<World>,
    /// The length of the longest link that a route can take.
    reach: f64,
    last_send: Time,
    /// Each UDP flow's source and packets.
    sources: Vec<(u32, Packets)>,
    progress: ProgressBar,
    data: Data,
    control_packets: u64,
    control_bytes: u64,
    collisions: Collisions,
    discoveries: Discoveries,
    counters: BTreeMap<Counter, u64>,
}

/// Those of the agents' counters that a measure needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Counter {
    Sent(MessageKind),
    Generated(MessageKind),
    Discoveries(DiscoveryStage),
    Dropped(DropReason),
    ControlDropped(DropReason),
}

impl Counter {
    fn named(name: &str) -> Option<Self> {
        match name.split_once('.')? {
            ("sent", kind) => kind.parse().map(Self::Sent),
            ("generated", kind) => kind.parse().map(Self::Generated),
            ("discoveries", stage) => stage.parse().map(Self::Discoveries),
            ("dropped", reason) => reason.parse().map(Self::Dropped),
            ("control-dropped", reason) => reason.parse().map(Self::ControlDropped),
            _ => return None,
        }
        .ok()
    }
}

#[derive(Debug, Default)]
struct Data {
    sent: u64,
    /// One bit for each datagram sent.
    arrived: Vec<u64>,
    delivered: u64,
    duplicates: u64,
    bytes: u64,
    delay: Mean,
    hops: Mean,
    cost: Mean,
    quality: Mean,
    stream_bytes: u64,
    stream_segments: f64,
}

fn at(now: u64) -> Time {
    Time::from_nanos(now)
}

impl Session {
    pub(super) fn new(flags: &Flags, world: Rc<World>, progress: ProgressBar) -> Self {
        let sources = (0..).zip(&world.flows).filter_map(|(index, flow)| {
            Some((
                world.node(flow.source),
                flow.packets(flags.run.into(), index)?,
            ))
        });
        Self {
            sources: sources.collect(),
            world,
            reach: flags.reach(),
            last_send: Time::ZERO + flags.duration,
            progress,
            data: Data::default(),
            control_packets: 0,
            control_bytes: 0,
            collisions: Collisions::new(flags.range, flags.sensing_range()),
            discoveries: Discoveries::default(),
            counters: BTreeMap::new(),
        }
    }

    pub(super) fn world(&self) -> &World {
        &self.world
    }

    pub(super) fn udp_flows(&self) -> usize {
        self.sources.len()
    }

    pub(super) fn is_on(&self, node: u32, now: u64) -> bool {
        self.world.is_on(node, at(now))
    }

    pub(super) fn link_cost(&self, a: u32, b: u32) -> f64 {
        self.world.link_cost(a, b).unwrap_or(1.0)
    }

    pub(super) fn next_datagram(&mut self, flow: usize, datagram: &mut Datagram) -> bool {
        let (source, packets) = &mut self.sources[flow];
        let mut in_time = packets.take_while(|packet| packet.at < self.last_send);
        let Some(packet) = in_time.find(|packet| self.world.is_on(*source, packet.at)) else {
            return false;
        };
        *datagram = Datagram {
            nanos: packet.at.as_nanos(),
            source: *source,
            destination: self.world.node(packet.destination),
            bytes: packet.bytes,
        };
        true
    }

    pub(super) fn datagram_sent(&mut self) -> u64 {
        let number = self.data.sent;
        self.data.sent += 1;
        self.data
            .arrived
            .resize(self.data.sent.div_ceil(64) as usize, 0);
        number
    }

    pub(super) fn datagram_arrived(&mut self, number: u64, delay: u64, bytes: u32, path: &[u32]) {
        let cost = |link: &[u32]| self.world.link_cost(link[0], link[1]);
        let costs: Vec<_> = path.windows(2).map(cost).collect();
        self.count_arrival(number, delay, bytes, &costs);
    }

    /// An arrival under hop count, of which only the number of hops is known.
    pub(super) fn datagram_crossed(&mut self, number: u64, delay: u64, bytes: u32, hops: u8) {
        self.count_arrival(number, delay, bytes, &vec![Some(1.0); hops.into()]);
    }

    fn count_arrival(&mut self, number: u64, delay: u64, bytes: u32, costs: &[Option<f64>]) {
        let data = &mut self.data;
        let (word, bit) = (
            &mut data.arrived[(number / 64) as usize],
            1 << (number % 64),
        );
        if *word & bit != 0 {
            data.duplicates += 1;
            return;
        }
        *word |= bit;
        data.delivered += 1;
        data.bytes += u64::from(bytes);
        data.delay.add(Duration::from_nanos(delay).as_secs_f64());
        let hops = costs.len() as f64;
        data.hops.add(hops);
        let costs: Option<Vec<_>> = costs.iter().copied().collect();
        if let Some(costs) = costs.filter(|costs| !costs.is_empty()) {
            data.cost.add(costs.iter().sum());
            data.quality
                .add(costs.iter().map(|cost| cost.recip()).sum::<f64>() / hops);
        }
    }

    pub(super) fn stream_arrived(&mut self, bytes: u64, segment_bytes: u32) {
        self.data.stream_bytes += bytes;
        self.data.stream_segments += bytes as f64 / f64::from(segment_bytes);
    }

    pub(super) fn control_sent(&mut self, node: u32, now: u64, bytes: u32, starts_packet: bool) {
        if self.is_on(node, now) {
            self.control_packets += u64::from(starts_packet);
            self.control_bytes += u64::from(bytes);
        }
    }

    pub(super) fn frame_started(&mut self, node: u32, to: u32, now: u64, uid: u64) {
        let to = (to != u32::MAX).then_some(to);
        self.collisions.started(&self.world, node, to, at(now), uid);
    }

    pub(super) fn frame_ended(&mut self, node: u32, now: u64) {
        self.collisions.ended(node, at(now));
    }

    pub(super) fn frame_decoded(&mut self, node: u32, uid: u64) {
        self.collisions.decoded(node, uid);
    }

    pub(super) fn add_radio_totals(&mut self, frames: u64, collisions: u64, addressed: u64) {
        self.collisions.totals += Counters {
            frames,
            collisions,
            collisions_addressed: addressed,
        };
    }

    pub(super) fn discovery(
        &mut self,
        now: u64,
        ends: [u32; 2],
        stage: &str,
        elapsed: u64,
        cost: f64,
    ) {
        if let Ok(stage) = stage.parse() {
            let (now, elapsed) = (at(now), Duration::from_nanos(elapsed));
            let step = Step {
                now,
                ends,
                stage,
                elapsed,
                cost,
            };
            self.discoveries.record(&self.world, self.reach, step);
        }
    }

    pub(super) fn add_counter(&mut self, name: &str, value: u64) {
        if let Some(counter) = Counter::named(name) {
            *self.counters.entry(counter).or_default() += value;
        }
    }

    fn count(&self, counter: Counter) -> u64 {
        self.counters.get(&counter).copied().unwrap_or(0)
    }

    pub(super) fn reached(&self, now: u64) {
        self.progress.set_position(now);
    }

    pub(super) fn finish(mut self, protocol: Protocol, end: Time) -> Measures {
        self.discoveries.close_all();
        let radio = self.collisions.finish(&self.world, end);
        let data = &self.data;
        let all_packets = data.delivered as f64 + data.stream_segments;
        let all_bytes = (data.bytes + data.stream_bytes) as f64;
        Measures {
            nodes: self.world.present.len(),
            sent: data.sent,
            delivered: data.delivered,
            duplicates: data.duplicates,
            delivery_ratio: ratio(data.delivered as f64, data.sent as f64),
            delay_s: data.delay.get(),
            path_hops: data.hops.get(),
            path_cost: data.cost.get(),
            path_quality: data.quality.get(),
            delivered_bytes: data.bytes,
            tcp_delivered_bytes: data.stream_bytes,
            frames: radio.frames,
            collisions: radio.collisions,
            collisions_addressed: radio.collisions_addressed,
            control_packets: self.control_packets,
            control_bytes: self.control_bytes,
            overhead_packets: ratio(self.control_packets as f64, all_packets),
            overhead_bytes: ratio(self.control_bytes as f64, all_bytes),
            loadng: (protocol == Protocol::Loadng).then(|| self.loadng_measures()),
            drops: self.counted(Counter::Dropped),
            control_drops: self.counted(Counter::ControlDropped),
        }
    }

    /// The counters of one group that are not zero; `None` for a protocol that has no counters.
    fn counted(&self, group: fn(DropReason) -> Counter) -> Option<BTreeMap<String, u64>> {
        let counts = (DropReason::ALL.iter())
            .map(|&reason| (reason.to_string(), self.count(group(reason))))
            .filter(|(_, count)| *count > 0);
        (!self.counters.is_empty()).then(|| counts.collect())
    }

    fn loadng_measures(&self) -> LoadngMeasures {
        let reached = |stage| self.count(Counter::Discoveries(stage));
        let sent = |kind| self.count(Counter::Sent(kind));
        let (discoveries, rreq) = (reached(DiscoveryStage::Started), sent(MessageKind::Rreq));
        LoadngMeasures {
            discoveries,
            discoveries_found: reached(DiscoveryStage::Found),
            retries: reached(DiscoveryStage::Retried),
            rreq,
            rrep_generated: self.count(Counter::Generated(MessageKind::Rrep)),
            rrep: sent(MessageKind::Rrep),
            rrep_ack: sent(MessageKind::RrepAck),
            rerr: sent(MessageKind::Rerr),
            rreq_per_discovery: ratio(rreq as f64, discoveries as f64),
            discovery_delay_s: self.discoveries.first_delay.get(),
            best_route_delay_s: self.discoveries.best_delay.get(),
            optimality: self.discoveries.optimality.get(),
        }
    }
}
