//! One node's agent, behind an opaque handle.

use super::config::assemble;
use super::counters::Counters;
use super::destinations::Own;
use super::ffi::{self, Assignment, Ip, Output, OutputKind, Price, RouteRow, Table};
use super::values::at;
use super::wires::Wires;
use crate::address::Address;
use crate::agent::broadcasts::{Broadcasts, Policy};
use crate::agent::generic::{Action, Interface, Route};
use crate::agent::{Agent, DropReason, Networks, Radio};
use crate::link::Directory;
use crate::loadng::{self, Concerns, Loadng, Loadng6};
use crate::metric::{LinkCost, LinkMetric};
use crate::saca::Saca;
use crate::settings::{ConfigError, InvalidValue};
use crate::time::{Duration, Time};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::VecDeque;
use std::net::{IpAddr, Ipv4Addr};

/// Not boxed, so that C++ can prefetch a router as one block.
#[derive(Debug)]
#[allow(clippy::large_enum_variant)]
pub(super) enum AnyAgent {
    Loadng(Loadng),
    Loadng6(Loadng6),
    Saca(Saca),
}

/// Evaluates one expression for whichever agent there is.
macro_rules! each_agent {
    ($any:expr, $agent:ident => $body:expr) => {
        match $any {
            $crate::bridge::router::AnyAgent::Loadng($agent) => $body,
            $crate::bridge::router::AnyAgent::Loadng6($agent) => $body,
            $crate::bridge::router::AnyAgent::Saca($agent) => $body,
        }
    };
}
pub(super) use each_agent;

#[derive(Debug)]
pub(crate) struct Router {
    pub(super) agent: AnyAgent,
    /// One for each interface that is up.
    pub(super) directories: SmallVec<[(u32, Directory); 1]>,
    broadcasts: Broadcasts,
    /// The broadcasts that are due, and notices of warnings.
    pub(super) ready: VecDeque<Output>,
    payload: Vec<u8>,
    counters: Counters,
    /// A packet came that the radio had not measured, although the metric needs that.
    pub(super) lacks_quality: bool,
    known_concerns: (bool, Concerns),
    /// The true flow of each packet that the agent holds as one for a static route's next hop.
    pub(super) aimed_at_gateways: FxHashMap<u64, ffi::Flow>,
    /// `AttachedNetworks` as it was set, while some are withdrawn.
    pub(super) all_attached: Option<Networks>,
    pub(super) own: Vec<Own>,
    pub(super) wires: Wires,
}

pub(super) fn new_router(
    table: Table,
    seed: u64,
    settings: &[Assignment],
) -> Result<Box<Router>, ConfigError> {
    let agent = match table {
        Table::Saca => AnyAgent::Saca(Saca::new(assemble(settings)?, seed)?),
        Table::Loadng6 => AnyAgent::Loadng6(Loadng6::new(assemble(settings)?, seed)?),
        _ => AnyAgent::Loadng(Loadng::new(assemble(settings)?, seed)?),
    };
    let mut router = Box::new(Router {
        agent,
        directories: SmallVec::new(),
        broadcasts: Broadcasts::new(seed),
        ready: VecDeque::new(),
        payload: Vec::new(),
        counters: Counters::default(),
        lacks_quality: false,
        known_concerns: Default::default(),
        aimed_at_gateways: FxHashMap::default(),
        all_attached: None,
        own: Vec::new(),
        wires: Wires::default(),
    });
    router.set_hooks(false, false, false);
    Ok(router)
}

/// Takes the agent's next action, and leaves the bytes of a `Send` in `payload`. It counts the action,
/// except for a drop, whose reason it returns: that packet may yet be routed anew.
fn take_action<A: Address>(
    agent: &mut impl Agent<A>,
    counters: &mut Counters,
    payload: &mut Vec<u8>,
) -> Option<(Output, Option<DropReason>)> {
    let action: Action<A> = agent.poll_action()?.into();
    let output = Output::from(&action);
    if let Action::Drop { reason, .. } = action {
        return Some((output, Some(reason)));
    }
    counters.count(&action);
    if let Action::Send { bytes, .. } = action {
        *payload = bytes;
    }
    Some((output, None))
}

fn row_of<A: Address>(route: Route<A>) -> RouteRow {
    RouteRow {
        destination: Ip::of(route.destination),
        next_hop: route.next_hop.into(),
        hops: route.hops,
        cost: route.cost,
        sequence: route.sequence.map_or(-1, i64::from),
        usable: route.usable,
        expires: route.expires.as_nanos(),
    }
}

impl Router {
    pub(super) fn loadng_config(&self) -> Option<&loadng::Config> {
        match &self.agent {
            AnyAgent::Loadng(agent) => Some(agent.config()),
            AnyAgent::Loadng6(agent) => Some(agent.config()),
            AnyAgent::Saca(_) => None,
        }
    }

    pub(super) fn reconfigure(&mut self, settings: &[Assignment]) -> Result<(), ConfigError> {
        each_agent!(&mut self.agent, agent => agent.set_config(assemble(settings)?))?;
        self.all_attached = None;
        Ok(())
    }

    pub(super) fn reseed(&mut self, seed: u64) {
        self.broadcasts.reseed(seed);
        each_agent!(&mut self.agent, agent => agent.reseed(seed));
    }

    pub(super) fn set_interface(
        &mut self,
        now: u64,
        id: u32,
        addresses: &[Ip],
        mtu: u16,
        forwarding: bool,
    ) {
        let is_up = !addresses.is_empty();
        self.directories.retain(|(other, _)| is_up || *other != id);
        if is_up && self.directories.iter().all(|(other, _)| *other != id) {
            self.directories.push((id, Directory::default()));
        }
        each_agent!(&mut self.agent, agent => {
            let addresses = addresses.iter().map(|address| address.get()).collect();
            let interface = Interface { addresses, mtu, forwarding };
            agent.handle_interface(at(now), id, is_up.then_some(interface));
        });
    }

    pub(super) fn request_size(&self) -> u32 {
        match &self.agent {
            AnyAgent::Loadng(agent) => agent.request_size(),
            AnyAgent::Loadng6(agent) => agent.request_size(),
            AnyAgent::Saca(_) => 0,
        }
    }

    pub(super) fn set_radio(&mut self, interface: u32, airtime: u64, measures_quality: bool) {
        let mut radio = Radio::new(Duration::from_nanos(airtime));
        radio.measures_quality = measures_quality;
        each_agent!(&mut self.agent, agent => agent.handle_radio(interface, radio));
    }

    pub(super) fn set_backlog(&mut self, now: u64, frames: u32) {
        each_agent!(&mut self.agent, agent => agent.handle_backlog(at(now), frames));
    }

    pub(super) fn receive(
        &mut self,
        now: u64,
        from: ffi::Neighbor,
        price: Price,
        value: f64,
        bytes: &[u8],
    ) -> Result<bool, InvalidValue> {
        let metric = match &self.agent {
            AnyAgent::Loadng(agent) => Some(agent.link_metric()),
            AnyAgent::Loadng6(agent) => Some(agent.link_metric()),
            AnyAgent::Saca(_) => None,
        };
        let link = match (price, metric) {
            (Price::Cost, _) => Some(LinkCost::new(value)?),
            (Price::Quality, _) => Some(LinkCost::from_quality(value)?),
            (_, Some(LinkMetric::Custom)) => {
                return Err(InvalidValue::new(
                    "LinkMetric is custom, but nothing prices the links; \
                     call SetLinkCostCallback or SetLinkQualityCallback",
                ));
            }
            (Price::Measured, Some(LinkMetric::Lqi)) => Some(LinkCost::from_quality(value)?),
            _ => {
                let asked = self.loadng_config().map(|config| config.link_metric);
                self.lacks_quality |= asked == Some(LinkMetric::Lqi);
                None
            }
        };
        each_agent!(&mut self.agent, agent => agent.handle_control(at(now), from.into(), link, bytes));
        self.take_roots_prefix();
        Ok(self.has_new_concerns())
    }

    fn has_new_concerns(&mut self) -> bool {
        let concerns = self.concerns();
        std::mem::replace(&mut self.known_concerns, concerns) != concerns
    }

    pub(super) fn announce_concerns(&mut self) {
        if self.has_new_concerns() {
            self.ready.push_back(Output::new(OutputKind::Warning, ""));
        }
    }

    pub(super) fn next_hop(&mut self, now: u64, flow: &ffi::Flow, hop: &mut ffi::Neighbor) -> bool {
        let flow = &self.aim_at_gateway(now, flow).unwrap_or(*flow);
        let found = each_agent!(&mut self.agent, agent => agent.next_hop(at(now), flow.into()).map(Into::into));
        found.map(|next_hop| *hop = next_hop).is_some()
    }

    pub(super) fn peek_next_hop(&self, now: u64, to: Ip, hop: &mut ffi::Neighbor) -> bool {
        let found = each_agent!(&self.agent, agent => agent.peek_route(at(now), to.get()).map(|route| route.0.into()));
        found.map(|next_hop| *hop = next_hop).is_some()
    }

    pub(super) fn count_drop(&mut self, reason: DropReason) -> &'static str {
        self.counters.count_drop(reason);
        reason.name()
    }

    pub(super) fn data_filtered(&mut self) -> &'static str {
        self.count_drop(DropReason::Filtered)
    }

    fn broadcast_policy(&self) -> Option<Policy> {
        match &self.agent {
            AnyAgent::Loadng(agent) => agent.broadcast_policy(),
            AnyAgent::Loadng6(_) => None,
            AnyAgent::Saca(agent) => agent.config().broadcast_policy(),
        }
    }

    pub(super) fn relays_broadcasts(&self) -> bool {
        self.broadcast_policy().is_some()
    }

    pub(super) fn is_new_broadcast(&mut self, now: u64, source: Ip, id: u64) -> bool {
        let is_new = self.broadcast_policy().map_or(Some(true), |policy| {
            self.broadcasts.is_new(at(now), (source.get(), id), policy)
        });
        if is_new.is_none() {
            self.count_drop(DropReason::TableFull);
        }
        is_new == Some(true)
    }

    pub(super) fn relay_broadcast(&mut self, now: u64, packet: u64, to: ffi::Neighbor) {
        let jitter = self.broadcast_policy().map(|policy| policy.jitter);
        (self.broadcasts).relay(at(now), packet, to.into(), jitter.unwrap_or_default());
    }

    pub(super) fn timeout(&mut self, now: u64) {
        each_agent!(&mut self.agent, agent => agent.handle_timeout(at(now)));
        while let Some(due) = self.broadcasts.pop_due(at(now)) {
            self.ready
                .push_back(Output::from(&Action::<Ipv4Addr>::from(due)));
        }
    }

    pub(super) fn discover(&mut self, now: u64, destination: Ip) {
        match &mut self.agent {
            AnyAgent::Loadng(agent) => agent.handle_discover(at(now), destination.get()),
            AnyAgent::Loadng6(agent) => agent.handle_discover(at(now), destination.get()),
            AnyAgent::Saca(_) => {}
        }
    }

    pub(super) fn poll(&mut self, now: u64) -> Output {
        loop {
            let (counters, payload) = (&mut self.counters, &mut self.payload);
            let next = self.ready.pop_front().map(|due| (due, None)).or_else(
                || each_agent!(&mut self.agent, agent => take_action(agent, counters, payload)),
            );
            let Some((output, drop)) = next else {
                return match self.has_request() {
                    true => Output::new(OutputKind::Request, ""),
                    false => Output::new(OutputKind::Nothing, ""),
                };
            };
            if self.aimed_at_gateways.is_empty() || !self.takes_back(now, &output) {
                if let Some(reason) = drop {
                    self.count_drop(reason);
                }
                if self.seeks_in_vain(now, &output) {
                    self.ready.push_back(Output::new(OutputKind::Warning, ""));
                }
                return output;
            }
        }
    }

    pub(super) fn payload(&self) -> &[u8] {
        &self.payload
    }

    pub(super) fn deadline(&self) -> u64 {
        if !self.ready.is_empty() || each_agent!(&self.agent, agent => agent.has_actions()) {
            return 0;
        }
        let agents = each_agent!(&self.agent, agent => agent.poll_deadline());
        let deadlines = [agents, self.broadcasts.deadline()].into_iter().flatten();
        deadlines.min().map_or(u64::MAX, Time::as_nanos)
    }

    pub(super) fn attached(&self) -> &Networks {
        each_agent!(&self.agent, agent => &agent.config().attached_networks)
    }

    pub(super) fn address_of(&self, address: Ip) -> IpAddr {
        match self.agent {
            AnyAgent::Loadng6(_) => IpAddr::V6(address.get()),
            _ => IpAddr::V4(address.get()),
        }
    }

    pub(super) fn routes(&self, now: u64) -> Vec<RouteRow> {
        each_agent!(&self.agent, agent => agent.routes(at(now)).into_iter().map(row_of).collect())
    }

    pub(super) fn counters(&self) -> Vec<ffi::Counter> {
        self.counters.list()
    }
}
