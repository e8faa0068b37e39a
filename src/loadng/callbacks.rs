//! The closures with which a Rust program answers a router's questions.

use super::relays::RouteRequest;
use super::router::Loadng;
use super::rules::Question;
use crate::address::Address;
use crate::time::{Duration, Time};
use derive_where::derive_where;
use std::fmt;
use std::sync::{Mutex, PoisonError};

type Closure<A, T> = Box<dyn FnMut(&RouteRequest<A>) -> T + Send>;

/// The mutex is never locked. It keeps a router `Sync` and safe to unwind, whatever it is given.
struct Callback<A, T>(Box<Mutex<Closure<A, T>>>);

impl<A, T> Callback<A, T> {
    fn new(closure: impl FnMut(&RouteRequest<A>) -> T + Send + 'static) -> Self {
        Self(Box::new(Mutex::new(Box::new(closure))))
    }

    fn call(&mut self, request: &RouteRequest<A>) -> T {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)(request)
    }
}

impl<A, T> fmt::Debug for Callback<A, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Callback")
    }
}

#[derive(Debug)]
#[derive_where(Default)]
pub(super) struct Callbacks<A: Address> {
    distance: Option<Callback<A, f64>>,
    wait: Option<Callback<A, Duration>>,
    forward: Option<Callback<A, bool>>,
}

impl<A: Address> Loadng<A> {
    /// Lets `wait` say how long each request waits before it is relayed. The timeouts still follow
    /// from the settings, so set `NetTraversalTime` if it exceeds the jitter's longest wait.
    pub fn set_jitter_callback(
        &mut self,
        wait: impl FnMut(&RouteRequest<A>) -> Duration + Send + 'static,
    ) {
        self.rules.callbacks.wait = Some(Callback::new(wait));
        self.rules.hooks.sets_wait = true;
    }

    /// Lets `sends` say whether a request is relayed once its wait is over. One that is not is
    /// reported with [`DropReason::Filtered`](crate::agent::DropReason::Filtered).
    pub fn set_forward_callback(
        &mut self,
        sends: impl FnMut(&RouteRequest<A>) -> bool + Send + 'static,
    ) {
        self.rules.callbacks.forward = Some(Callback::new(sends));
        self.rules.hooks.decides_forward = true;
    }

    /// Lets `metres` say how far away a request's sender is. Only a formula with `distance` asks.
    pub fn set_distance_callback(
        &mut self,
        metres: impl FnMut(&RouteRequest<A>) -> f64 + Send + 'static,
    ) {
        self.rules.callbacks.distance = Some(Callback::new(metres));
    }

    pub(super) fn consult_callbacks(&mut self, now: Time) {
        while !self.rules.hooks.answers_itself
            && let Some((question, request)) = self.question()
        {
            let callbacks = &mut self.rules.callbacks;
            match question {
                Question::Distance(..) => {
                    let metres = callbacks.distance.as_mut().map(|c| c.call(&request));
                    self.answer_distance(now, metres.ok_or("call set_distance_callback"));
                }
                Question::Wait => {
                    let wait = callbacks.wait.as_mut().map(|c| c.call(&request));
                    self.answer_wait(now, wait.unwrap_or(request.wait));
                }
                Question::Forward => {
                    let sends = callbacks.forward.as_mut().is_none_or(|c| c.call(&request));
                    self.answer_forward(now, sends);
                }
            }
        }
    }
}
