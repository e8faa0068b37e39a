//! What a router has met that its settings do not suit.

use super::router::Loadng;
use super::tuning::Tuning;
use crate::address::Address;
use crate::jitter::Jitter;
use crate::settings::Settings;

const LATE_REPLY: &str = "a route reply came after its discovery had failed, so the timers are too \
    short for this network; set Tuning=auto (--tuning auto), or raise NetTraversalTime";
const FLAPPING_LINK: &str = "a link keeps breaking although its far end is heard, so it is busy or \
    its acknowledgements come late; set Tuning=auto (--tuning auto), or raise LinkFailureThreshold";
const LONG_WAIT: &str = "the jitter callback gave one relay a wait beyond NetTraversalTime, so \
    sources may retry or give up before a reply can come; raise NetTraversalTime";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Concerns {
    /// A request was not relayed because its interface does not forward.
    pub(crate) refused_relay: bool,
    pub(super) cheap_link: bool,
    pub(super) late_reply: bool,
    pub(super) flapping_link: bool,
    pub(crate) cut_formula: bool,
    pub(super) long_wait: bool,
}

impl<A: Address> Loadng<A> {
    /// The advice that the settings in force do not follow, given the links met so far. Routers
    /// with the same fault give the same words.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.config.check_together().unwrap_or_default();
        let (concerns, least) = (self.concerns(), self.config.least_link_cost);
        if self.jitter().is_compensated() && concerns.cheap_link {
            warnings.push(format!(
                "LeastLinkCost: a link costs less than {least}, so compensated jitter may let a \
                 dearer path overtake a cheaper one; set it to the least cost, or to 0"
            ));
        }
        if let (Jitter::Formula(formula), true) = (self.config.jitter, concerns.cut_formula) {
            warnings.push(formula.cut_warning());
        }
        warnings.extend(concerns.long_wait.then(|| LONG_WAIT.to_owned()));
        let untuned = [
            (concerns.late_reply, LATE_REPLY),
            (concerns.flapping_link, FLAPPING_LINK),
        ];
        let is_manual = self.config.tuning == Tuning::Manual;
        let due = untuned
            .into_iter()
            .filter(|(is_met, _)| *is_met && is_manual);
        warnings.extend(due.map(|(_, text)| text.to_owned()));
        warnings
    }

    /// Changes whenever a link or a message may have added to [`Loadng::warnings`].
    pub(crate) fn concerns(&self) -> Concerns {
        Concerns {
            cheap_link: self.cheapest_link < self.config.least_link_cost,
            ..self.concerns
        }
    }
}
