//! Where an address lies: on a link, behind a static route, or in the agent's network.

use super::ffi::{Exit, Flow, Ip, Neighbor, Place, Subnet, Way};
use super::router::{AnyAgent, Router};
use super::values::{NO_INTERFACE, at};
use ipnet::IpNet;
use std::cell::Cell;

/// An address of an interface that is up, whether or not the agent runs there.
#[derive(Debug)]
pub(super) struct Own {
    pub(super) interface: u32,
    pub(super) net: IpNet,
    pub(super) given: Subnet,
    /// Data for its subnet has been passed on without the agent, so static routes do the work.
    pub(super) has_traffic: Cell<bool>,
}

fn exit(way: Way, own: Option<&Own>) -> Exit {
    let own = own
        .map(|own| Neighbor {
            interface: own.interface,
            address: own.given.address,
        })
        .unwrap_or_default();
    Exit { way, own }
}

impl Router {
    pub(super) fn set_subnets(&mut self, interface: u32, subnets: &[Subnet]) {
        self.own.retain(|own| own.interface != interface);
        for &given in subnets {
            let net = IpNet::new(self.address_of(given.address), given.length);
            self.own.extend(net.map(|net| Own {
                interface,
                net,
                given,
                has_traffic: Cell::new(false),
            }));
        }
        self.own.sort_by_key(|own| own.interface);
    }

    fn own_on(&self, bound: u32) -> impl Iterator<Item = &Own> {
        (self.own.iter()).filter(move |own| bound == NO_INTERFACE || bound == own.interface)
    }

    pub(super) fn is_on_link(&self, own: &Own, address: Ip) -> bool {
        own.net.contains(&self.address_of(address))
    }

    fn runs_on(&self, interface: u32) -> bool {
        self.directory(interface).is_some()
    }

    /// Whether the agent runs on an interface that is no wire.
    pub(super) fn is_radio(&self, interface: u32) -> bool {
        self.runs_on(interface) && self.own_on(interface).any(|own| !own.given.is_wire)
    }

    pub(super) fn is_attached(&self, address: Ip) -> bool {
        self.attached().covers(self.address_of(address))
    }

    pub(super) fn is_subnet_broadcast(&self, interface: u32, to: Ip) -> bool {
        self.own_on(interface).any(|own| self.is_broadcast(own, to))
    }

    fn is_broadcast(&self, own: &Own, to: Ip) -> bool {
        matches!(own.net, IpNet::V4(net) if net.prefix_len() < 32 && net.broadcast() == self.address_of(to))
    }

    /// The way to a group, to a link-local address, or to an attached or excluded host.
    fn find_link_exit(&self, to: &Place, bound: u32) -> Option<&Own> {
        let is_direct = |own: &Own| {
            !self.runs_on(own.interface)
                || self.is_attached(to.address)
                || self.is_broadcast(own, to.address)
        };
        self.own_on(bound).find(|own| {
            let is_near = to.is_group || self.is_on_link(own, to.address) && is_direct(own);
            to.is_link_scope || !own.given.is_link_scope && is_near
        })
    }

    pub(super) fn is_attached_afar(&self, to: &Place) -> bool {
        self.is_attached(to.address) && self.find_link_exit(to, NO_INTERFACE).is_none()
    }

    /// A root may announce a whole address space. That displaces only a default route, and none
    /// at a router on the root's wire, which may be the root's own way out.
    fn yields_to_static_route(&self, now: u64, to: &Place) -> bool {
        let is_behind_root = match &self.agent {
            AnyAgent::Loadng(agent) => agent.is_behind_root(at(now), to.address.get()),
            AnyAgent::Loadng6(agent) => agent.is_behind_root(at(now), to.address.get()),
            AnyAgent::Saca(_) => false,
        };
        let mut parent = Neighbor::default();
        is_behind_root
            && self.peek_next_hop(now, to.address, &mut parent)
            && !(to.is_default && to.gateway.bits() != 0 && self.is_radio(parent.interface))
    }

    /// Whether a place has a static route that can be trusted, and the agent has none.
    fn takes_static_route(&self, now: u64, to: &Place) -> bool {
        let has_route = self.hops_to(now, to.address).is_some();
        if to.interface == NO_INTERFACE || has_route && !self.yields_to_static_route(now, to) {
            return false;
        }
        let is_on_link = |own: &Own| self.is_on_link(own, to.address);
        if to.gateway.bits() == 0 && self.own_on(to.interface).any(is_on_link) {
            // Every subnet has such a route. It is true only of a wire, and needed if no router is there.
            return !self.is_radio(to.interface) && !self.has_heard_on(to.interface);
        }
        // A default route also takes in the ad hoc network, whose extent a host mask leaves open.
        let may_be_ad_hoc = |own: &Own| {
            let has_host_mask = own.net.prefix_len() == own.net.max_prefix_len();
            self.runs_on(own.interface) && (is_on_link(own) || has_host_mask)
        };
        let is_left_out = self.attached().leaves_out(self.address_of(to.address))
            && !self.is_attached(to.address);
        !to.is_default || !is_left_out && !self.own.iter().any(may_be_ad_hoc)
    }

    /// Whether a flow is for static routing. If its route leads over the air, the flow instead gets
    /// that route's next hop, as only the agent can tell whether that is in range.
    pub(super) fn leaves_by_static_route(&self, now: u64, flow: &mut Flow, to: &Place) -> bool {
        let is_static = self.takes_static_route(now, to);
        if is_static && self.is_radio(to.interface) {
            flow.gateway = to.gateway;
        }
        is_static && flow.gateway.bits() == 0
    }

    /// The source address of routed data ignores the route, so that a flow keeps one address.
    pub(super) fn sort_output(&self, now: u64, flow: &mut Flow, to: &Place) -> Exit {
        if let Some(own) = self.find_link_exit(to, flow.bound_to) {
            return exit(Way::Link, Some(own));
        }
        let is_port = |own: &&Own| self.runs_on(own.interface);
        let routable =
            || (self.own_on(flow.bound_to).filter(is_port)).filter(|own| !own.given.is_link_scope);
        let source =
            (routable().find(|own| self.is_on_link(own, to.address))).or_else(|| routable().next());
        if self.own.iter().all(|own| own.given.is_link_scope) && !self.directories.is_empty() {
            return exit(Way::Unaddressed, None);
        }
        let is_ours = source.is_some()
            && !self.is_attached(to.address)
            && !self.leaves_by_static_route(now, flow, to);
        exit(if is_ours { Way::Agent } else { Way::Declined }, source)
    }

    pub(super) fn sort_input(
        &self,
        now: u64,
        flow: &mut Flow,
        from: &Place,
        to: &Place,
        forwards: bool,
    ) -> Exit {
        let may_forward = forwards && !to.is_own && !to.is_link_scope;
        if let Some(own) = self.find_link_exit(to, NO_INTERFACE) {
            own.has_traffic.set(true);
            let way = if may_forward {
                Way::Link
            } else {
                Way::Declined
            };
            return exit(way, Some(own));
        }
        flow.from_outside = !self.is_radio(flow.arrived_on) && self.takes_static_route(now, from);
        let enters = may_forward && (flow.from_outside || self.is_attached(from.address));
        let is_ours = !to.is_own
            && !self.is_attached(to.address)
            && (self.runs_on(flow.arrived_on) || enters)
            && !self.leaves_by_static_route(now, flow, to);
        if !is_ours
            && !to.is_own
            && let Some(own) = self.silent_wire(to.address)
        {
            own.has_traffic.set(true);
        }
        exit(if is_ours { Way::Agent } else { Way::Declined }, None)
    }
}
