//! The expected transmission count of one link, estimated without probes.

use super::LinkCost;

/// The weight that a sample keeps when the next one comes: a memory of about 32 samples.
const DECAY: f64 = 1.0 - 1.0 / 32.0;

/// A longer gap in packet numbers means that the neighbour was away or restarted.
const LONGEST_GAP: u16 = 32;

/// The floor under the estimated chance of success, so that ETX is at most 100.
const LEAST_SUCCESS: f64 = 0.01;

#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    successes: f64,
    trials: f64,
}

impl Tally {
    fn record(&mut self, success: bool) {
        self.successes = self.successes * DECAY + f64::from(u8::from(success));
        self.trials = self.trials * DECAY + 1.0;
    }
}

/// Estimates ETX from the gaps in a neighbour's packet numbers and from the MAC's unicast attempts.
///
/// Hearing a share r of the neighbour's multicasts suggests that a frame and its acknowledgement
/// both cross with probability r². The MAC measures that probability directly. The estimate is the
/// mean of the two, each weighted by its number of recent samples.
#[derive(Clone, Copy, Debug, Default)]
pub struct EtxEstimator {
    heard: Tally,
    sent: Tally,
    last_number: Option<u16>,
}

impl EtxEstimator {
    /// A packet with this RFC 5444 packet sequence number arrived from the neighbour.
    pub fn heard(&mut self, number: u16) {
        let last = self.last_number.replace(number);
        let gap = last.map_or(1, |last| number.wrapping_sub(last));
        if gap == 0 {
            return;
        }
        if gap > LONGEST_GAP {
            self.heard = Tally::default();
        } else {
            (1..gap).for_each(|_| self.heard.record(false));
        }
        self.heard.record(true);
    }

    /// The MAC sent one frame to the neighbour, and it was acknowledged or not.
    pub fn attempted(&mut self, acknowledged: bool) {
        self.sent.record(acknowledged);
    }

    /// The current estimate; 1 while nothing is known.
    pub fn cost(&self) -> LinkCost {
        let trials = self.heard.trials + self.sent.trials;
        if trials == 0.0 {
            return LinkCost::ONE;
        }
        let heard_both_ways = self.heard.successes.powi(2) / self.heard.trials.max(1.0);
        let success = (heard_both_ways + self.sent.successes) / trials;
        LinkCost(success.clamp(LEAST_SUCCESS, 1.0).recip())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clean_link_costs_one_across_wraparound() {
        let mut etx = EtxEstimator::default();
        assert_eq!(etx.cost(), LinkCost::ONE);
        (0..20).for_each(|n| etx.heard(65_530_u16.wrapping_add(n)));
        assert!((etx.cost().get() - 1.0).abs() < 1e-12);
    }

    #[test]
    fn hearing_half_costs_four() {
        let mut etx = EtxEstimator::default();
        (0..500).for_each(|n| etx.heard(2 * n));
        assert!((etx.cost().get() - 4.0).abs() < 0.2, "{:?}", etx.cost());
    }

    #[test]
    fn three_attempts_a_frame_cost_three() {
        let mut etx = EtxEstimator::default();
        (1..=600).for_each(|n| etx.attempted(n % 3 == 0));
        assert!((etx.cost().get() - 3.0).abs() < 0.2, "{:?}", etx.cost());
    }

    #[test]
    fn an_absence_is_not_counted_as_loss() {
        let mut etx = EtxEstimator::default();
        etx.heard(1);
        etx.heard(5000);
        assert_eq!(etx.cost(), LinkCost::ONE);
    }
}
