//! One node's agent, behind an opaque handle.

use super::config::assemble;
use super::counters::Counters;
use super::ffi::{self, Assignment, Output, OutputKind, Price, Protocol, RouteRow};
use crate::agent::{Action, Agent, DropReason, Flow, Interface, LinkEvent, Neighbor};
use crate::loadng::Loadng;
use crate::metric::{LinkCost, LinkMetric};
use crate::saca::Saca;
use crate::settings::{ConfigError, InvalidValue, Settings};
use crate::time::Time;

const NO_INTERFACE: u32 = u32::MAX;

/// Not boxed, so that C++ can prefetch a router as one block.
#[derive(Debug)]
#[allow(clippy::large_enum_variant)]
pub(super) enum AnyAgent {
    Loadng(Loadng),
    Saca(Saca),
}

#[derive(Debug)]
pub(crate) struct Router {
    pub(super) agent: AnyAgent,
    /// An action taken from the agent only to see whether there is one.
    peeked: Option<Action>,
    payload: Vec<u8>,
    counters: Counters,
}

pub(super) fn new_router(
    protocol: Protocol,
    seed: u64,
    settings: &[Assignment],
) -> Result<Box<Router>, ConfigError> {
    let agent = match protocol {
        Protocol::Saca => AnyAgent::Saca(Saca::new(assemble(settings)?, seed)?),
        _ => AnyAgent::Loadng(Loadng::new(assemble(settings)?, seed)?),
    };
    Ok(Box::new(Router {
        agent,
        peeked: None,
        payload: Vec::new(),
        counters: Counters::default(),
    }))
}

pub(super) fn at(now: u64) -> Time {
    Time::from_nanos(now)
}

impl From<ffi::Neighbor> for Neighbor {
    fn from(ffi::Neighbor { interface, address }: ffi::Neighbor) -> Self {
        let address = address.into();
        Self { interface, address }
    }
}

impl From<ffi::Flow> for Flow {
    fn from(flow: ffi::Flow) -> Self {
        let known = |id| (id != NO_INTERFACE).then_some(id);
        Self {
            source: flow.source.into(),
            destination: flow.destination.into(),
            bound_to: known(flow.bound_to),
            arrived_on: known(flow.arrived_on),
            continues: false,
        }
    }
}

impl Router {
    fn agent(&mut self) -> &mut dyn Agent {
        match &mut self.agent {
            AnyAgent::Loadng(agent) => agent,
            AnyAgent::Saca(agent) => agent,
        }
    }

    fn loadng(&self) -> Option<&Loadng> {
        match &self.agent {
            AnyAgent::Loadng(agent) => Some(agent),
            AnyAgent::Saca(_) => None,
        }
    }

    pub(super) fn reconfigure(&mut self, settings: &[Assignment]) -> Result<(), ConfigError> {
        match &mut self.agent {
            AnyAgent::Loadng(agent) => agent.set_config(assemble(settings)?),
            AnyAgent::Saca(agent) => agent.set_config(assemble(settings)?),
        }
    }

    pub(super) fn reseed(&mut self, seed: u64) {
        match &mut self.agent {
            AnyAgent::Loadng(agent) => agent.reseed(seed),
            AnyAgent::Saca(agent) => agent.reseed(seed),
        }
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        match &self.agent {
            AnyAgent::Loadng(agent) => agent.warnings(),
            AnyAgent::Saca(agent) => agent.config().check_together().unwrap_or_default(),
        }
    }

    pub(super) fn set_interface(
        &mut self,
        now: u64,
        id: u32,
        addresses: &[u32],
        mtu: u16,
        forwarding: bool,
    ) {
        let interface = (!addresses.is_empty()).then(|| Interface {
            addresses: addresses.iter().map(|&address| address.into()).collect(),
            mtu,
            forwarding,
        });
        self.agent().handle_interface(at(now), id, interface);
    }

    pub(super) fn believes(&mut self, now: u64, from: ffi::Neighbor, bytes: &[u8]) -> bool {
        match &mut self.agent {
            AnyAgent::Loadng(agent) => agent.believes(at(now), from.into(), bytes),
            AnyAgent::Saca(_) => true,
        }
    }

    pub(super) fn receive(
        &mut self,
        now: u64,
        from: ffi::Neighbor,
        price: Price,
        value: f64,
        bytes: &[u8],
    ) -> Result<(), InvalidValue> {
        let needs_price =
            (self.loadng()).is_some_and(|a| a.config().link_metric == LinkMetric::Custom);
        let link = match price {
            Price::Cost => Some(LinkCost::new(value)?),
            Price::Quality => Some(LinkCost::from_quality(value)?),
            _ if needs_price => {
                return Err(InvalidValue::new(
                    "LinkMetric is custom, but nothing prices the links; \
                     call SetLinkCostCallback or SetLinkQualityCallback",
                ));
            }
            _ => None,
        };
        self.agent()
            .handle_control(at(now), from.into(), link, bytes);
        Ok(())
    }

    pub(super) fn next_hop(&mut self, now: u64, flow: ffi::Flow, hop: &mut ffi::Neighbor) -> bool {
        let found = self.agent().next_hop(at(now), flow.into());
        found.map(|next_hop| *hop = next_hop.into()).is_some()
    }

    pub(super) fn route(&mut self, now: u64, packet: u64, flow: ffi::Flow, continues: bool) {
        let flow = Flow {
            continues,
            ..flow.into()
        };
        self.agent().handle_data(at(now), packet, flow);
    }

    pub(super) fn link_event(&mut self, now: u64, neighbor: ffi::Neighbor, event: ffi::LinkEvent) {
        let event = match event {
            ffi::LinkEvent::Acknowledged => LinkEvent::Acknowledged,
            ffi::LinkEvent::AttemptFailed => LinkEvent::AttemptFailed,
            ffi::LinkEvent::Failed => LinkEvent::Failed(None),
            ffi::LinkEvent::Overheard => LinkEvent::Overheard,
            ffi::LinkEvent::Congested => LinkEvent::Congested,
            ffi::LinkEvent::Gone => LinkEvent::Gone,
            _ => return,
        };
        self.agent()
            .handle_link_event(at(now), neighbor.into(), event);
    }

    pub(super) fn data_lost(
        &mut self,
        now: u64,
        neighbor: ffi::Neighbor,
        event: ffi::LinkEvent,
        flow: ffi::Flow,
    ) -> &'static str {
        let (event, reason) = match event {
            ffi::LinkEvent::Failed => (
                LinkEvent::Failed(Some(flow.into())),
                DropReason::LinkFailure,
            ),
            _ => (LinkEvent::Congested, DropReason::MacQueue),
        };
        self.agent()
            .handle_link_event(at(now), neighbor.into(), event);
        self.counters.count_drop(reason);
        reason.name()
    }

    pub(super) fn timeout(&mut self, now: u64) {
        self.agent().handle_timeout(at(now));
    }

    pub(super) fn discover(&mut self, now: u64, destination: u32) {
        if let AnyAgent::Loadng(agent) = &mut self.agent {
            agent.handle_discover(at(now), destination.into());
        }
    }

    pub(super) fn poll(&mut self) -> Output {
        let Some(action) = self.peeked.take().or_else(|| self.agent().poll_action()) else {
            return Output::new(OutputKind::Nothing, "");
        };
        self.counters.count(&action);
        let output = Output::from(&action);
        if let Action::Send { bytes, .. } = action {
            self.payload = bytes;
        }
        output
    }

    pub(super) fn payload(&self) -> &[u8] {
        &self.payload
    }

    pub(super) fn deadline(&mut self) -> u64 {
        if self.peeked.is_none() {
            self.peeked = self.agent().poll_action();
        }
        match self.peeked {
            Some(_) => 0,
            None => self
                .agent()
                .poll_deadline()
                .map_or(u64::MAX, Time::as_nanos),
        }
    }

    pub(super) fn is_attached(&self, address: u32) -> bool {
        (self.loadng())
            .is_some_and(|agent| agent.config().attached_networks.contains(address.into()))
    }

    pub(super) fn routes(&self, now: u64) -> Vec<RouteRow> {
        let routes = match &self.agent {
            AnyAgent::Loadng(agent) => agent.routes(at(now)),
            AnyAgent::Saca(agent) => agent.routes(at(now)),
        };
        let rows = routes.into_iter().map(|route| RouteRow {
            destination: route.destination.into(),
            next_hop: route.next_hop.into(),
            hops: route.hops,
            cost: route.cost,
            sequence: route.sequence.map_or(-1, i64::from),
            usable: route.usable,
            expires: route.expires.as_nanos(),
        });
        rows.collect()
    }

    pub(super) fn counters(&self) -> Vec<ffi::Counter> {
        self.counters.list()
    }
}
