//! Hosts on a router's wires that do not take part: those that never ask, and those that never answer.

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

#[derive(Debug, Default)]
pub(super) struct Wires {
    /// The sources that have sent data along a wire without asking for a route.
    unasking: VecDeque<u128>,
    /// When each host of a subnet with no known router was first sought.
    sought: VecDeque<(u128, Time)>,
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
        let Some(subnet) = self.silent_subnet(host).filter(|_| output.label == "RREQ") else {
            return false;
        };
        match (self.wires.sought.iter()).find(|(other, _)| *other == host.bits()) {
            Some(&(_, first)) if at(now) - first >= PATIENCE => {
                self.wires.unanswered = Some(subnet)
            }
            Some(_) => {}
            None => remember(&mut self.wires.sought, (host.bits(), at(now))),
        }
        self.wires.unanswered.is_some()
    }

    fn silent_subnet(&self, host: Ip) -> Option<IpNet> {
        let mut wired = self.own.iter().filter(|own| !self.is_radio(own.interface));
        let own = wired.find(|own| self.is_on_link(own, host))?;
        (!self.has_heard_on(own.interface)).then(|| own.net.trunc())
    }
}
