//! LOADng's questions to a user's rules, their answers, and the steps of its relays.

use super::ffi::{self, Ask, Ip};
use super::router::{AnyAgent, Router};
use super::values::at;
use crate::address::Address;
use crate::loadng::generic::{Loadng, RouteRequest};
use crate::loadng::{Hooks, Question};
use crate::settings::InvalidValue;
use crate::time::{Duration, MAX_DURATION, format_duration, nanos};

const NO_POSITION: &str = "install a MobilityModel on every node";

/// Evaluates one expression for either LOADng, and gives the default under SACA.
macro_rules! each_loadng {
    ($any:expr, $agent:ident => $body:expr) => {
        match $any {
            AnyAgent::Loadng($agent) => $body,
            AnyAgent::Loadng6($agent) => $body,
            AnyAgent::Saca(_) => Default::default(),
        }
    };
}

fn flatten<A: Address>(ask: Ask, step: &'static str, request: RouteRequest<A>) -> ffi::Request {
    ffi::Request {
        ask,
        step,
        neighbor: Ip::of(request.neighbor),
        originator: Ip::of(request.originator),
        destination: Ip::of(request.destination),
        sequence: request.sequence,
        hops: request.hops,
        cost: request.cost,
        wait: nanos(request.wait),
        copies: request.copies,
    }
}

fn next_request<A: Address>(agent: &mut Loadng<A>) -> Option<Result<ffi::Request, InvalidValue>> {
    if let Some(error) = agent.take_rule_error() {
        return Some(Err(error));
    }
    if let Some((step, request)) = agent.poll_relay_step() {
        return Some(Ok(flatten(Ask::Nothing, step.name(), request)));
    }
    let (question, request) = agent.question()?;
    let ask = match question {
        Question::Distance(..) => Ask::Distance,
        Question::Wait => Ask::Wait,
        Question::Forward => Ask::Forward,
    };
    Some(Ok(flatten(ask, "", request)))
}

impl Router {
    pub(super) fn set_hooks(
        &mut self,
        sets_wait: bool,
        decides_forward: bool,
        traces_relays: bool,
    ) {
        let hooks = Hooks {
            sets_wait,
            decides_forward,
            traces_relays,
            answers_itself: true,
        };
        each_loadng!(&mut self.agent, agent => agent.set_hooks(hooks));
    }

    pub(super) fn has_request(&self) -> bool {
        each_loadng!(&self.agent, agent => agent.has_rule_news())
    }

    pub(super) fn take_request(&mut self) -> Result<ffi::Request, InvalidValue> {
        each_loadng!(&mut self.agent, agent => next_request(agent)).expect("poll announced one")
    }

    pub(super) fn answer_distance(&mut self, now: u64, metres: f64) {
        let metres = (!metres.is_nan()).then_some(metres).ok_or(NO_POSITION);
        each_loadng!(&mut self.agent, agent => agent.answer_distance(at(now), metres));
        self.announce_concerns();
    }

    pub(super) fn answer_wait(&mut self, now: u64, wait: i64) -> Result<(), InvalidValue> {
        let span = Duration::from_nanos(wait.unsigned_abs());
        if wait < 0 || span > MAX_DURATION {
            let sign = if wait < 0 { "-" } else { "" };
            return Err(InvalidValue::new(format!(
                "the jitter callback gave a wait of {sign}{}; it must not be negative or above {}. \
                 To keep a relay silent, use SetForwardCallback",
                format_duration(span),
                format_duration(MAX_DURATION)
            )));
        }
        each_loadng!(&mut self.agent, agent => agent.answer_wait(at(now), span));
        self.announce_concerns();
        Ok(())
    }

    pub(super) fn answer_forward(&mut self, now: u64, sends: bool) {
        each_loadng!(&mut self.agent, agent => agent.answer_forward(at(now), sends));
    }
}
