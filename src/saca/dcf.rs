//! The service time that 802.11's distributed coordination function gives on a busy channel
//! (equations 6 to 16).

use crate::link::Dcf;

impl Dcf {
    /// Equation 16, in seconds, for a channel that is busy with probability `busy`.
    pub(super) fn service_time(&self, busy: f64) -> f64 {
        if busy >= 1.0 {
            return f64::INFINITY;
        }
        let [slot, sifs, difs, data, ack] =
            [self.slot, self.sifs, self.difs, self.data, self.ack].map(|span| span.as_secs_f64());
        let handshake = (self.handshake).map(|(rts, cts)| rts.as_secs_f64() + cts.as_secs_f64());
        let success = difs + handshake.map_or(0.0, |both| both + 2.0 * sifs) + data + sifs + ack;
        // Equation 7 counts the missing answer's airtime, so the timeout is what remains.
        let failure = handshake.unwrap_or(data + ack) + sifs + slot;

        // Regrouped by attempt: the n-th is made with probability p^(n-1), and counts down half
        // its window on average. Once the window stops growing, the rest is a geometric series.
        let (mut window, mut reached, mut slots) = (f64::from(self.cw_min), 1.0, 0.0);
        while window < f64::from(self.cw_max) {
            slots += reached * window / 2.0;
            reached *= busy;
            window = 2.0 * window + 1.0;
        }
        let idle = 1.0 - busy;
        slots += reached / idle * f64::from(self.cw_max) / 2.0;
        success + failure * busy / idle + slots * (slot / idle + busy * difs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::time::Duration;
    use rand::Rng;

    fn with_rts() -> Dcf {
        Dcf {
            handshake: Some((Duration::from_micros(352), Duration::from_micros(304))),
            ..Dcf::default()
        }
    }

    /// Plays one packet's attempts slot by slot, and returns the microseconds that they took.
    fn play(rng: &mut impl Rng, busy: f64, success: u32, failure: u32) -> u32 {
        let (mut window, mut elapsed) = (31, 0);
        loop {
            let (mut counter, mut suspended) = (rng.random_range(0..=window), false);
            while counter > 0 {
                elapsed += 20;
                if rng.random_bool(busy) {
                    suspended = true;
                } else {
                    elapsed += if std::mem::take(&mut suspended) {
                        50
                    } else {
                        0
                    };
                    counter -= 1;
                }
            }
            if !rng.random_bool(busy) {
                return elapsed + success;
            }
            elapsed += failure;
            window = (2 * window + 1).min(1023);
        }
    }

    #[test]
    fn equation_16_matches_a_monte_carlo_of_the_backoff() {
        let mut rng = crate::random::stream(16, &[]);
        for (dcf, success, failure) in [(with_rts(), 3536, 686), (Dcf::default(), 2860, 2830)] {
            for (busy, packets) in [(0.0, 4000), (0.2, 10_000), (0.5, 10_000), (0.8, 1000)] {
                let times: Vec<_> = (0..packets)
                    .map(|_| f64::from(play(&mut rng, busy, success, failure)) / 1e6)
                    .collect();
                let count = f64::from(packets);
                let mean = times.iter().sum::<f64>() / count;
                let error = times.iter().map(|t| (t - mean).powi(2)).sum::<f64>().sqrt() / count;
                let model = dcf.service_time(busy);
                assert!((model - mean).abs() < 3.5 * error, "{busy}: {model} {mean}");
            }
        }
    }

    #[test]
    fn the_regrouped_sum_is_equation_16_as_printed() {
        for p in [0.0_f64, 0.1, 0.5, 0.9, 0.99] {
            let backoff = |n: i32| (2_f64.powi(n + 4) - 1.0) / 2.0 * (20.0 / (1.0 - p) + p * 50.0);
            let (success, failure) = (|n| 3536.0 + backoff(n), |n| 686.0 + backoff(n));
            let failures = |count| (1..=count).map(failure).sum::<f64>();
            let early = (0..=5).map(|i| p.powi(i) * (1.0 - p) * (success(i + 1) + failures(i)));
            let late = ((1.0 - p) * success(6) + p * failure(6)) / (1.0 - p) + failures(6);
            let printed = (early.sum::<f64>() + p.powi(6) * late) / 1e6;
            assert!((with_rts().service_time(p) / printed - 1.0).abs() < 1e-12);
        }
        assert_eq!(with_rts().service_time(1.0), f64::INFINITY);
    }
}
