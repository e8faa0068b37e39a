//! RFC 5148's jitter for the periodic and triggered messages that a router generates.

use super::Draw;
use crate::settings::InvalidValue;
use crate::time::{Duration, Time, format_duration};
use rand::RngCore;

/// RFC 5148's three parameters for one type of message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timing {
    /// MESSAGE_INTERVAL, or `None` for a message that is only ever triggered.
    pub interval: Option<Duration>,
    /// MESSAGE_MIN_INTERVAL; zero for none.
    pub min_interval: Duration,
    /// MAXJITTER.
    pub max_jitter: Duration,
}

impl Timing {
    /// Checks MAXJITTER against RFC 5148 §5.4. A broken MUST is an error, a broken SHOULD a warning.
    pub fn check(&self) -> Result<Vec<String>, InvalidValue> {
        let mut limits = Vec::new();
        if let Some(interval) = self.interval {
            limits.push((true, interval / 2, "half the interval"));
            limits.push((false, interval / 4, "a quarter of the interval"));
        }
        if !self.min_interval.is_zero() {
            limits.push((true, self.min_interval, "the minimum interval"));
            limits.push((false, self.min_interval / 2, "half the minimum interval"));
        }
        let mut warnings = Vec::new();
        for (must, limit, name) in limits {
            if self.max_jitter <= limit {
                continue;
            }
            let (jitter, limit) = (format_duration(self.max_jitter), format_duration(limit));
            let verb = if must { "must" } else { "should" };
            let message = format!("{jitter} {verb} not exceed {name}, {limit} (RFC 5148, 5.4)");
            if must {
                return Err(InvalidValue::new(message));
            }
            warnings.push(message);
        }
        Ok(warnings)
    }
}

/// When the next message of one type is due, by RFC 5148 §5.1 and §5.2.
#[derive(Clone, Debug)]
pub struct Schedule {
    timing: Timing,
    periodic: Option<Time>,
    triggered: Option<Time>,
    allowed_from: Time,
}

impl Schedule {
    /// A schedule with nothing due. The period starts with the first [`Schedule::sent`].
    pub fn new(timing: Timing) -> Self {
        Self {
            timing,
            periodic: None,
            triggered: None,
            allowed_from: Time::ZERO,
        }
    }

    /// Uses `timing` from the next draw on.
    pub fn set_timing(&mut self, timing: Timing) {
        self.timing = timing;
    }

    /// Asks for a message, after a jitter. Triggers that find one waiting merge with it.
    pub fn trigger(&mut self, now: Time, rng: &mut impl RngCore) {
        if self.triggered.is_none() {
            self.triggered = Some(now + self.jitter(rng));
        }
    }

    /// When to send next, if at all.
    pub fn deadline(&self) -> Option<Time> {
        let wanted = self.periodic.into_iter().chain(self.triggered).min()?;
        Some(wanted.max(self.allowed_from))
    }

    /// Records a transmission. It answers any trigger, and restarts the period and the minimum
    /// interval, each shortened by a jitter.
    pub fn sent(&mut self, now: Time, rng: &mut impl RngCore) {
        // One draw for both, so that the minimum interval never postpones a periodic message.
        let jitter = self.jitter(rng);
        self.triggered = None;
        self.periodic = self.timing.interval.map(|i| now + i.saturating_sub(jitter));
        self.allowed_from = now + self.timing.min_interval.saturating_sub(jitter);
    }

    fn jitter(&self, rng: &mut impl RngCore) -> Duration {
        Draw::new(rng).up_to(self.timing.max_jitter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn timing(interval: u64, min_interval: u64, max_jitter: u64) -> Timing {
        Timing {
            interval: (interval > 0).then(|| Duration::from_millis(interval)),
            min_interval: Duration::from_millis(min_interval),
            max_jitter: Duration::from_millis(max_jitter),
        }
    }

    #[test]
    fn a_must_is_an_error_and_a_should_a_warning() {
        let warnings = |timing: Timing| timing.check().map(|w| w.len()).ok();
        assert_eq!(warnings(timing(1000, 0, 250)), Some(0));
        assert_eq!(warnings(timing(1000, 0, 251)), Some(1));
        assert_eq!(warnings(timing(1000, 0, 500)), Some(1));
        assert_eq!(warnings(timing(1000, 0, 501)), None);
        assert_eq!(warnings(timing(0, 100, 50)), Some(0));
        assert_eq!(warnings(timing(0, 100, 51)), Some(1));
        assert_eq!(warnings(timing(0, 100, 101)), None);
        assert_eq!(warnings(timing(0, 0, 9999)), Some(0));
    }

    fn gap_range(timing: Timing, always_triggered: bool) -> (u128, u128) {
        let mut rng = crate::random::stream(1, &[]);
        let mut schedule = Schedule::new(timing);
        let mut now = Time::ZERO;
        let gaps: Vec<_> = (0..5000)
            .map(|_| {
                schedule.sent(now, &mut rng);
                if always_triggered {
                    schedule.trigger(now, &mut rng);
                }
                let gap = schedule.deadline().unwrap() - now;
                now = now + gap;
                gap.as_millis()
            })
            .collect();
        (*gaps.iter().min().unwrap(), *gaps.iter().max().unwrap())
    }

    #[test]
    fn jitter_only_shortens_the_period() {
        assert_eq!(gap_range(timing(1000, 1000, 200), false), (800, 999));
    }

    #[test]
    fn constant_triggers_run_at_the_jittered_minimum_interval() {
        assert_eq!(gap_range(timing(1000, 300, 100), true), (200, 299));
    }

    #[test]
    fn triggers_are_delayed_and_merge() {
        let mut rng = crate::random::stream(1, &[]);
        let mut schedule = Schedule::new(timing(0, 0, 100));
        assert_eq!(schedule.deadline(), None);
        schedule.trigger(Time::ZERO, &mut rng);
        let first = schedule.deadline().unwrap();
        assert!(first > Time::ZERO && first - Time::ZERO <= Duration::from_millis(100));
        schedule.trigger(Time::from_nanos(1), &mut rng);
        assert_eq!(schedule.deadline(), Some(first));
        schedule.sent(first, &mut rng);
        assert_eq!(schedule.deadline(), None);
    }
}
