//! Where the agent meets a node's other routes: static ones over the air, and its uplinks.

use super::ffi::{self, Ip, Output, OutputKind};
use super::router::{AnyAgent, Router, each_agent};
use super::values::{NO_INTERFACE, at};
use crate::agent::generic::Neighbor;
use crate::agent::{Agent, Networks};

/// Whether a flow enters the ad hoc network at this router.
fn is_from_here(flow: &ffi::Flow) -> bool {
    flow.arrived_on == NO_INTERFACE || flow.from_outside
}

impl Router {
    pub(super) fn hops_to(&self, now: u64, address: Ip) -> Option<u8> {
        each_agent!(&self.agent, agent => Some(agent.peek_route(at(now), address.get())?.1))
    }

    /// A relay that has lost a route must say so, or the router before it would keep sending.
    pub(super) fn owes_error(&self, now: u64, flow: &ffi::Flow) -> bool {
        let to = flow.destination;
        !is_from_here(flow)
            && match &self.agent {
                AnyAgent::Loadng(agent) => agent.has_lost_route(at(now), to.get()),
                AnyAgent::Loadng6(agent) => agent.has_lost_route(at(now), to.get()),
                AnyAgent::Saca(_) => false,
            }
    }

    /// `flow` as one to its static route's next hop, unless the agent knows better: it has a route
    /// of its own, or that hop is no neighbour.
    pub(super) fn aim_at_gateway(&self, now: u64, flow: &ffi::Flow) -> Option<ffi::Flow> {
        let is_usable = flow.gateway.bits() != 0
            && self.hops_to(now, flow.destination).is_none()
            && self.hops_to(now, flow.gateway).is_none_or(|hops| hops == 1)
            && !self.owes_error(now, flow);
        is_usable.then_some(ffi::Flow {
            destination: flow.gateway,
            from_outside: true,
            ..*flow
        })
    }

    pub(super) fn route(&mut self, now: u64, packet: u64, flow: &ffi::Flow) {
        let aimed = self.aim_at_gateway(now, flow);
        if aimed.is_some() {
            self.aimed_at_gateways.insert(packet, *flow);
            // The next hop may be gone, while another router answers for the destination.
            if is_from_here(flow) && self.hops_to(now, flow.gateway).is_none() {
                self.discover(now, flow.destination);
            }
        }
        let flow = &aimed.unwrap_or_else(|| self.ask_for_wired_host(now, flow));
        each_agent!(&mut self.agent, agent => agent.handle_data(at(now), packet, flow.into()));
    }

    /// Routes a packet anew if its wait for a gateway has shown a better way, and says if it did.
    pub(super) fn takes_back(&mut self, now: u64, output: &Output) -> bool {
        let is_released = matches!(output.kind, OutputKind::Forward | OutputKind::Drop);
        let flow = (is_released.then(|| self.aimed_at_gateways.remove(&output.packet))).flatten();
        let misled = flow.filter(|flow| self.aim_at_gateway(now, flow).is_none());
        misled
            .map(|flow| self.route(now, output.packet, &flow))
            .is_some()
    }

    /// A router advertisement goes only one hop, so a root's flood gives the prefix in its place.
    pub(super) fn take_roots_prefix(&mut self) {
        if let AnyAgent::Loadng6(agent) = &mut self.agent
            && let Some((interface, address)) = agent.take_prefix_source()
            && !address.is_unicast_link_local()
            && (self.own.iter()).all(|own| own.interface != interface || own.given.is_link_scope)
        {
            self.ready.push_back(Output {
                peer: Neighbor { interface, address }.into(),
                ..Output::new(OutputKind::TakePrefix, "")
            });
        }
    }

    pub(super) fn withdraw_networks(&mut self, now: u64, unreachable: Ip) {
        let (mut kept, address) = (self.attached().clone(), self.address_of(unreachable));
        self.all_attached.get_or_insert_with(|| kept.clone());
        kept.included.retain(|network| !network.contains(&address));
        self.attach(now, kept);
    }

    pub(super) fn restore_networks(&mut self, now: u64) {
        if let Some(all) = self.all_attached.take() {
            self.attach(now, all);
        }
    }

    fn attach(&mut self, now: u64, networks: Networks) {
        each_agent!(&mut self.agent, agent => agent.attach(at(now), networks));
    }
}
