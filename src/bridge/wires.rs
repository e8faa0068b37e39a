//! Hosts on a router's wires that do not take part: those that never ask, and those that never answer.

use super::destinations::Own;
use super::ffi::{self, Ip, Output, OutputKind};
use super::router::{AnyAgent, Router};
use super::values::{NO_INTERFACE, at};
use crate::time::{Duration, Time};
use ipnet::IpNet;
use std::collections::VecDeque;

/// Of senders, and of hosts that were sought.
const MOST_REMEMBERED: usize = 1024;

/// Far longer than a router on a wire takes to relay or answer a request.
const PATIENCE: Duration = Duration::from_secs(1);

/// A router may have answered an earlier one by another of its links.
const SEARCHES_IN_VAIN: u8 = 3;

#[derive(Debug, Default)]
pub(super) struct Wires {
    /// The sources that have sent data along a wire without asking for a route.
    unasking: VecDeque<u128>,
    /// When each host of a subnet with no known router was last sought, and how often.
    sought: VecDeque<(u128, Time, u8)>,
    /// A subnet with a host that was sought in vain.
    pub(super) unanswered: Option<IpNet>,
}

fn remember<T>(list: &mut VecDeque<T>, item: T) {
    list.truncate(MOST_REMEMBERED - 1);
    list.push_front(item);
}

impl Router {
    /// A host whose static route leads here never asks, so this router asks for a `flow` of its that
    /// has no route. It sends the error all the same: the host may be a router with a stale route.
    pub(super) fn ask_for_wired_host(&mut self, now: u64, flow: &ffi::Flow) -> ffi::Flow {
        let is_wired = flow.arrived_on != NO_INTERFACE && !self.is_radio(flow.arrived_on);
        if !is_wired || flow.from_outside || self.hops_to(now, flow.destination).is_some() {
            return *flow;
        }
        if !self.wires.unasking.contains(&flow.source.bits()) {
            if self.owes_error(now, flow) {
                return *flow;
            }
            remember(&mut self.wires.unasking, flow.source.bits());
        }
        match &mut self.agent {
            AnyAgent::Loadng(agent) => agent.report_unreachable(at(now), flow.into()),
            AnyAgent::Loadng6(agent) => agent.report_unreachable(at(now), flow.into()),
            AnyAgent::Saca(_) => return *flow,
        }
        ffi::Flow {
            from_outside: true,
            ..*flow
        }
    }

    /// Whether `output` is the first sign of a wired host that nobody answers for.
    pub(super) fn seeks_in_vain(&mut self, now: u64, output: &Output) -> bool {
        if output.kind != OutputKind::MessageSent || self.wires.unanswered.is_some() {
            return false;
        }
        let host = output.destination;
        let wire =
            (self.silent_wire(host)).filter(|own| output.label == "RREQ" && !own.has_traffic.get());
        let Some(subnet) = wire.map(|own| own.net.trunc()) else {
            return false;
        };
        match (self.wires.sought.iter_mut()).find(|(other, ..)| *other == host.bits()) {
            Some((_, latest, searches)) if at(now) - *latest >= PATIENCE => {
                (*latest, *searches) = (at(now), *searches + 1);
                self.wires.unanswered = (*searches >= SEARCHES_IN_VAIN).then_some(subnet);
            }
            Some(_) => {}
            None => remember(&mut self.wires.sought, (host.bits(), at(now), 1)),
        }
        self.wires.unanswered.is_some()
    }

    /// The wire or excluded interface that `host` lies on, if no router has been heard there.
    pub(super) fn silent_wire(&self, host: Ip) -> Option<&Own> {
        let is_there = |own: &&Own| !self.is_radio(own.interface) && self.is_on_link(own, host);
        (self.own.iter().find(is_there)).filter(|own| !self.has_heard_on(own.interface))
    }
}
