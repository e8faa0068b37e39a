//! A user's own rules for relaying a request: a formula, and the two callbacks.
//!
//! What the router cannot know becomes a [`Question`], which is answered before the next input.
//! Rust's callbacks answer in `callbacks.rs`. ns-3's answer from outside, so that they may throw,
//! or look at the router, while none of it is borrowed.

use super::callbacks::Callbacks;
use super::floods::FloodId;
use super::message::{Message, RouteMessage};
use super::relays::{RelayStep, RouteRequest, Waiting};
use super::router::Loadng;
use super::timers::{Task, TimerId};
use crate::address::Address;
use crate::agent::DropReason;
use crate::agent::generic::Event;
use crate::jitter::{Draw, Formula, Inputs, Jitter, Outcome};
use crate::metric::LinkCost;
use crate::settings::InvalidValue;
use crate::time::{Duration, MAX_DURATION, Time};
use derive_where::derive_where;
use std::collections::VecDeque;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Question {
    /// How far away the sender is.
    Distance(Formula, Inputs),
    /// How long to wait.
    Wait,
    /// Whether to send.
    Forward,
}

/// What is listening to the router.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Hooks {
    pub(crate) sets_wait: bool,
    pub(crate) decides_forward: bool,
    pub(crate) traces_relays: bool,
    /// The caller answers the questions, and no [`Callbacks`] do.
    pub(crate) answers_itself: bool,
}

#[derive(Debug)]
#[derive_where(Default)]
pub(super) struct Rules<A: Address> {
    pub(super) hooks: Hooks,
    questions: VecDeque<(Question, Waiting<A>)>,
    pub(super) steps: VecDeque<(RelayStep, RouteRequest<A>)>,
    error: Option<InvalidValue>,
    /// Those that may be sent, while others from the same packet are still in question.
    approved: Vec<Message<A>>,
    /// A formula's `neighbors`, if it is not what the router has heard.
    neighbors: Option<usize>,
    pub(super) callbacks: Callbacks<A>,
}

impl<A: Address> Loadng<A> {
    /// Why a formula could not be worked out, if that has happened since the last call. The request
    /// that it was for is not relayed.
    pub fn take_rule_error(&mut self) -> Option<InvalidValue> {
        self.rules.error.take()
    }

    pub(crate) fn set_hooks(&mut self, hooks: Hooks) {
        self.rules.hooks = hooks;
    }

    /// For a router that lives for one flood, and so has had no time to hear its neighbours.
    pub(crate) fn assume_neighbors(&mut self, neighbors: usize) {
        self.rules.neighbors = Some(neighbors);
    }

    /// Whether there is a question, a step or an error to take.
    pub(crate) fn has_rule_news(&self) -> bool {
        let rules = &self.rules;
        !rules.questions.is_empty() || !rules.steps.is_empty() || rules.error.is_some()
    }

    /// The question that the next `answer_*` call is for.
    pub(crate) fn question(&self) -> Option<(Question, RouteRequest<A>)> {
        let (question, waiting) = self.rules.questions.front()?;
        Some((*question, self.describe_waiting(waiting)))
    }

    /// Starts the wait of a request, unless a rule silences it or has a question first.
    pub(super) fn plan_wait(
        &mut self,
        now: Time,
        waiting: Waiting<A>,
        (draw, link): (Draw, LinkCost),
    ) -> Option<TimerId> {
        let Jitter::Formula(formula) = self.config.jitter else {
            return self.propose_wait(now, waiting);
        };
        let inputs = Inputs {
            draw,
            link,
            hops: waiting.request.hop_count,
            cost: waiting.request.cost(),
            neighbors: self.rules.neighbors.unwrap_or_else(|| self.crowd()),
            distance: f64::NAN,
        };
        match formula.reads("distance") {
            true => self.ask(Question::Distance(formula, inputs), waiting),
            false => self.follow_formula(now, waiting, formula, &inputs),
        }
    }

    fn follow_formula(
        &mut self,
        now: Time,
        mut waiting: Waiting<A>,
        formula: Formula,
        inputs: &Inputs,
    ) -> Option<TimerId> {
        waiting.wait = match formula.outcome(inputs) {
            Ok(Outcome::Wait(wait)) => wait,
            Ok(Outcome::Cut) => {
                self.concerns.cut_formula = true;
                formula.max()
            }
            Ok(Outcome::Silent) => return self.keep_silent(&waiting),
            Err(error) => return self.fail(&waiting, error),
        };
        self.propose_wait(now, waiting)
    }

    fn propose_wait(&mut self, now: Time, waiting: Waiting<A>) -> Option<TimerId> {
        match self.rules.hooks.sets_wait {
            true => self.ask(Question::Wait, waiting),
            false => self.start_wait(now, waiting),
        }
    }

    fn start_wait(&mut self, now: Time, waiting: Waiting<A>) -> Option<TimerId> {
        self.report(Event::JitterDrawn {
            originator: waiting.request.originator,
            delay: waiting.wait,
        });
        self.wait_until(now + waiting.wait, waiting)
    }

    pub(super) fn wait_until(&mut self, due: Time, waiting: Waiting<A>) -> Option<TimerId> {
        self.trace_waiting(RelayStep::Waiting, &waiting);
        self.enqueue(waiting.from, due, Task::Forward(waiting))
    }

    /// The message to send for a request that is due, unless it is suppressed or in question.
    pub(super) fn unless_silent(&mut self, now: Time, due: Waiting<A>) -> Option<Message<A>> {
        let traced = (self.rules.hooks.traces_relays).then(|| self.describe_waiting(&due));
        if let Some(step) = self.carry_up(now, &due.request) {
            (self.rules.steps).extend(traced.map(|request| (step, request)));
            return None;
        }
        let (step, message) = match self.unless_suppressed(now, due.request) {
            Some(request) if self.rules.hooks.decides_forward => {
                return self.ask(Question::Forward, Waiting { request, ..due });
            }
            Some(request) => (RelayStep::Sent, Some(Message::Rreq(request))),
            None => (RelayStep::Suppressed, None),
        };
        (self.rules.steps).extend(traced.map(|request| (step, request)));
        message
    }

    fn ask<T>(&mut self, question: Question, waiting: Waiting<A>) -> Option<T> {
        self.rules.questions.push_back((question, waiting));
        None
    }

    fn keep_silent(&mut self, waiting: &Waiting<A>) -> Option<TimerId> {
        self.trace_waiting(RelayStep::Filtered, waiting);
        self.discard(waiting.from, DropReason::Filtered);
        None
    }

    fn fail(&mut self, waiting: &Waiting<A>, error: InvalidValue) -> Option<TimerId> {
        self.rules.error.get_or_insert(error);
        self.keep_silent(waiting)
    }

    /// `metres` is the distance, or the remedy for its absence.
    pub(crate) fn answer_distance(&mut self, now: Time, metres: Result<f64, &str>) {
        let Some((Question::Distance(formula, inputs), waiting)) = self.rules.questions.pop_front()
        else {
            return;
        };
        let (id, from) = (FloodId::of(&waiting.request), waiting.from.address);
        let timer = match metres {
            Ok(distance) => {
                self.follow_formula(now, waiting, formula, &Inputs { distance, ..inputs })
            }
            Err(remedy) => {
                let why = format!("jitter '{formula}' needs the distance to {from}; {remedy}");
                self.fail(&waiting, InvalidValue::new(why))
            }
        };
        self.note_queued(id, timer);
    }

    pub(crate) fn answer_wait(&mut self, now: Time, wait: Duration) {
        if let Some((_, mut waiting)) = self.rules.questions.pop_front() {
            waiting.wait = wait.min(MAX_DURATION);
            self.concerns.long_wait |= wait > self.traversal_time();
            let id = FloodId::of(&waiting.request);
            let timer = self.start_wait(now, waiting);
            self.note_queued(id, timer);
        }
    }

    pub(crate) fn answer_forward(&mut self, now: Time, sends: bool) {
        let Some((_, due)) = self.rules.questions.pop_front() else {
            return;
        };
        let next = self.rules.questions.front();
        let has_more = matches!(next, Some((Question::Forward, next)) if next.packet == due.packet);
        if sends {
            self.trace_waiting(RelayStep::Sent, &due);
            self.rules.approved.push(Message::Rreq(due.request));
        } else {
            self.keep_silent(&due);
        }
        if !has_more {
            let messages = std::mem::take(&mut self.rules.approved);
            self.broadcast(now, None, &messages);
        }
    }

    fn note_queued(&mut self, id: FloodId<A>, timer: Option<TimerId>) {
        if let Some(flood) = self.floods.get_mut(id) {
            flood.queued = timer;
        }
    }
}

impl<A: Address> RouteMessage<A> {
    /// The cost of its path so far.
    pub(super) fn cost(&self) -> f64 {
        self.metric.map_or(self.hop_count.into(), f64::from)
    }
}
