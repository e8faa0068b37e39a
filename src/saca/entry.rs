//! One destination's routing entry, and the rules for changing it (algorithm 2).
//!
//! A next hop changes only for a newer sequence number, or for the same number and a smaller
//! distance. That alone keeps routes free of loops; everything else here only delays a change.

use super::config::Config;
use super::message::{Claim, Distance, Micros};
use super::sequence::Sequence;
use crate::agent::Neighbor;
use crate::time::Time;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Path {
    pub(super) next_hop: Neighbor,
    pub(super) distance: Distance,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Offer {
    pub(super) sequence: Sequence,
    pub(super) path: Path,
}

impl Offer {
    fn beats(&self, other: &Self) -> bool {
        let lead = self.sequence.lead_over(other.sequence);
        lead > 0 || (lead == 0 && self.path.distance < other.path.distance)
    }
}

/// The best offer with a newer number than the route in use, and when to stop waiting for better.
#[derive(Clone, Copy, Debug)]
struct Candidate {
    offer: Offer,
    due: Time,
}

#[derive(Debug)]
pub(super) struct Entry {
    /// Odd exactly when there is no path.
    pub(super) sequence: Sequence,
    pub(super) path: Option<Path>,
    /// When the path lapses, or without one, when the entry is forgotten.
    pub(super) expires: Time,
    candidate: Option<Candidate>,
    /// The paper's `min_advertised_delay`: what neighbours were told under this number.
    advertised: Distance,
    /// The paper's `need_advertise`.
    pub(super) due: bool,
    /// Data for it came in by an interface that does not forward.
    pub(super) refused: bool,
}

impl Entry {
    /// An entry with no path, which any offer of number `first` may fill.
    pub(super) fn before(first: Sequence, expires: Time) -> Self {
        Self {
            sequence: Sequence(first.0.wrapping_sub(1)),
            path: None,
            expires,
            candidate: None,
            advertised: Distance::default(),
            due: false,
            refused: false,
        }
    }

    pub(super) fn leads_through(&self, wanted: impl Fn(Neighbor) -> bool) -> bool {
        self.path.is_some_and(|path| wanted(path.next_hop))
    }

    /// `doubtful` offers come over a link that may be one-way.
    pub(super) fn consider(&mut self, now: Time, offer: Offer, doubtful: bool, config: &Config) {
        let lead = offer.sequence.lead_over(self.sequence);
        let shorter = (self.path).is_none_or(|path| offer.path.distance < path.distance);
        if lead < 0 {
            // One number behind is only news on its way, unless the destination itself is behind.
            self.due |= offer.path.distance.hops == 1 || (lead < -2 && self.path.is_some());
        } else if lead == 0 {
            if shorter {
                self.path = Some(offer.path);
                self.due |= is_much_shorter(offer.path.distance, self.advertised);
            }
        } else if (shorter && !doubtful)
            || self.leads_through(|next_hop| next_hop == offer.path.next_hop)
            || config.settling_intervals == 0
        {
            let rival = self.candidate.map(|candidate| candidate.offer);
            let best = rival.filter(|r| r.sequence == offer.sequence && r.beats(&offer));
            self.adopt(now, best.unwrap_or(offer), config);
        } else {
            // One lost advertisement should not turn a flow into a jam: the next number may mend it.
            let due = match self.is_far_longer(offer, config) {
                true => now + config.settling_time() + config.advertise_period,
                false => now + config.settling_time(),
            };
            let candidate = self.candidate.get_or_insert(Candidate { offer, due });
            if offer.beats(&candidate.offer) {
                (candidate.offer, candidate.due) = (offer, candidate.due.min(due));
            }
        }
    }

    /// Whether an offer has over ten times the delay of the route in use, or of one relay.
    fn is_far_longer(&self, offer: Offer, config: &Config) -> bool {
        let least = Micros::new(config.fixed_delay);
        (self.path).is_some_and(|path| {
            offer.path.distance.delay.0 > 10 * path.distance.delay.0.max(least.0)
        })
    }

    fn adopt(&mut self, now: Time, offer: Offer, config: &Config) {
        self.path = Some(offer.path);
        self.expires = now + config.route_hold();
        self.renumber(offer.sequence);
    }

    fn renumber(&mut self, sequence: Sequence) {
        self.sequence = sequence;
        self.due = true;
        (self.candidate).take_if(|c| c.offer.sequence.lead_over(sequence) <= 0);
    }

    /// The links to the `lost` neighbours have broken.
    pub(super) fn withdraw(&mut self, now: Time, lost: impl Fn(Neighbor) -> bool, config: &Config) {
        (self.candidate).take_if(|candidate| lost(candidate.offer.path.next_hop));
        if self.leads_through(lost) {
            self.break_path(now, self.sequence.broken(), config);
        }
    }

    fn break_path(&mut self, now: Time, broken: Sequence, config: &Config) {
        self.path = None;
        self.expires = now + config.memory();
        self.renumber(broken);
        if let Some(candidate) = self.candidate {
            self.adopt(now, candidate.offer, config);
        }
    }

    /// A neighbour says that it has no route. `broken` is its odd number, if it has one.
    pub(super) fn hear_unreachable(
        &mut self,
        now: Time,
        from: Neighbor,
        broken: Option<Sequence>,
        config: &Config,
    ) {
        let outdates = |sequence| broken.is_none_or(|b| b.lead_over(sequence) > 0);
        (self.candidate).take_if(|c| c.offer.path.next_hop == from && outdates(c.offer.sequence));
        if outdates(self.sequence) && self.leads_through(|next_hop| next_hop == from) {
            self.break_path(now, broken.unwrap_or(self.sequence.broken()), config);
        } else {
            self.due |=
                self.path.is_some() && broken.is_none_or(|b| self.sequence.lead_over(b) > 0);
        }
    }

    pub(super) fn has_news(&self) -> bool {
        self.due || self.refused
    }

    pub(super) fn claim(&self) -> Claim {
        match self.path {
            Some(path) => Claim::Reachable(self.sequence, path.distance),
            None => Claim::Unreachable(Some(self.sequence)),
        }
    }

    /// An advertisement has gone out; if `full`, with this entry even though it was not due.
    pub(super) fn mark_advertised(&mut self, full: bool) {
        if let Some(path) = self.path.filter(|_| full || self.due) {
            self.advertised = path.distance;
        }
        (self.due, self.refused) = (false, false);
    }

    pub(super) fn deadline(&self) -> Time {
        (self.candidate).map_or(self.expires, |candidate| candidate.due.min(self.expires))
    }

    /// Ends the wait for a better offer, or a path that nothing has renewed.
    pub(super) fn advance(&mut self, now: Time, config: &Config) {
        if let Some(candidate) = self.candidate.filter(|_| self.deadline() <= now) {
            self.adopt(now, candidate.offer, config);
        } else if self.path.is_some() && self.expires <= now {
            self.break_path(now, self.sequence.broken(), config);
        }
    }
}

/// Whether a gain under the same number is worth an advertisement: a hop, or a tenth of the delay.
fn is_much_shorter(new: Distance, advertised: Distance) -> bool {
    new.hops < advertised.hops || new.delay.0 * 10 < advertised.delay.0 * 9
}
