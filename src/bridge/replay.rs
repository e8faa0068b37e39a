//! What ns-3's traces tell a replay.

use super::ffi::{FloodStep, Ip, Link};
use super::values::at;
use crate::replay::{Address, Recording, Step};
use crate::settings::InvalidValue;
use crate::time::Duration;
use cxx::CxxString;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::path::Path;

pub(crate) struct Replay(pub(crate) Recording);

// SAFETY: this is the name under which the bridge declares the type. It lets the scenario driver's
// bridge pass a reference to one, which C++ never looks into.
unsafe impl cxx::ExternType for Replay {
    type Id = cxx::type_id!("ns3::jitroute::ffi::Replay");
    type Kind = cxx::kind::Opaque;
}

pub(super) fn new_replay(
    file: &CxxString,
    title: &CxxString,
    start: u64,
) -> Result<Box<Replay>, InvalidValue> {
    let file = (file.to_str()).map_err(|_| InvalidValue::new("name the replay's file in UTF-8"))?;
    let recording = Recording::create(Path::new(file), &title.to_string_lossy(), at(start))?;
    Ok(Box::new(Replay(recording)))
}

/// No node has an IPv6 address that fits 32 bits.
fn ip(address: Ip) -> IpAddr {
    match u32::try_from(address.bits()) {
        Ok(bits) => Ipv4Addr::from_bits(bits).into(),
        Err(_) => Ipv6Addr::from_bits(address.bits()).into(),
    }
}

impl Replay {
    pub(super) fn add_node(&mut self, node: u32, name: &CxxString, moves_as_announced: bool) {
        (self.0).add_node(node, &name.to_string_lossy(), moves_as_announced);
    }

    pub(super) fn add_agent(&mut self, node: u32) {
        self.0.add_agent(node);
    }

    pub(super) fn forget_addresses(&mut self) {
        self.0.owners.forget();
    }

    pub(super) fn add_ip(&mut self, node: u32, address: Ip) {
        self.0.owners.add(Address::Ip(ip(address)), node);
    }

    pub(super) fn add_link(&mut self, node: u32, link: &Link) {
        self.0.owners.add(Address::Link(link.bytes), node);
    }

    pub(super) fn asks_for_ip(&mut self, now: u64, address: Ip) -> bool {
        self.0.owners.asks_for(at(now), Address::Ip(ip(address)))
    }

    pub(super) fn asks_for_link(&mut self, now: u64, link: &Link) -> bool {
        self.0.owners.asks_for(at(now), Address::Link(link.bytes))
    }

    pub(super) fn turned(&mut self, now: u64, node: u32, position: [f64; 2], velocity: [f64; 2]) {
        self.0.turned(at(now), node, position, velocity);
    }

    pub(super) fn data_arrived(&mut self, now: u64, node: u32, from: &Link, packet: &[u8]) {
        (self.0).data_arrived(at(now), node, Address::Link(from.bytes), packet);
    }

    pub(super) fn data_dropped(&mut self, now: u64, node: u32, uid: u64, why: &str, packet: &[u8]) {
        self.0.data_dropped(at(now), node, uid, why, packet);
    }

    pub(super) fn relay_step(&mut self, now: u64, node: u32, name: &str, step: &FloodStep) {
        let step = Step {
            now: at(now),
            node,
            name,
            neighbor: self.0.owners.of_ip(ip(step.neighbor)),
            flood: (ip(step.originator), step.sequence),
            destination: ip(step.destination),
            hops: step.hops,
            cost: step.cost,
            wait: Duration::from_nanos(step.wait),
        };
        self.0.relay_step(&step);
    }

    pub(super) fn route_changed(&mut self, node: u32, change: &str, to: Ip, next_hop: Ip) {
        let next_hop = (change != "removed").then(|| ip(next_hop));
        self.0.route_changed(node, ip(to), next_hop);
    }

    pub(super) fn discovery(&mut self, now: u64, node: u32, stage: &str, destination: Ip) {
        if matches!(stage, "found" | "improved") {
            self.0.route_found(at(now), node, ip(destination));
        }
    }

    pub(super) fn finish(&mut self, now: u64) -> Result<(), InvalidValue> {
        self.0.finish(at(now))
    }
}
