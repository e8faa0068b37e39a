//! What jitter does at one hop: collisions among neighbours, and requests held in a buffer.

use super::interval::{Interval, seconds, ticks};
use crate::jitter::Jitter;
use crate::settings::InvalidValue;
use crate::time::Duration;

/// The probability that at least two of a source's `neighbors` overlap when each forwards its
/// request in a frame of `airtime`. All of them heard it over links of the same `quality`.
///
/// For n draws over a width W and airtime L this is 1 − max(0, 1 − (n − 1) L / W)ⁿ.
pub fn first_hop_collision(
    jitter: Jitter,
    quality: f64,
    neighbors: u32,
    airtime: Duration,
) -> Result<f64, InvalidValue> {
    let width = seconds(Interval::of_jitter(jitter, quality)?.width);
    let needed = f64::from(neighbors.saturating_sub(1)) * seconds(ticks(airtime));
    Ok(if needed == 0.0 {
        0.0
    } else if needed >= width {
        1.0
    } else {
        -(f64::from(neighbors) * (-needed / width).ln_1p()).exp_m1()
    })
}

/// The mean number of requests that wait in a relay which accepts `rate` of them a second, over
/// links of `quality`: by Little's law, the rate times the mean delay.
///
/// Under compensated jitter this is for a relay after the first, whose offset is on average the
/// one that it takes back.
pub fn buffer_occupancy(jitter: Jitter, quality: f64, rate: f64) -> Result<f64, InvalidValue> {
    const MAX_RATE: f64 = 1e9;
    if !(0.0..=MAX_RATE).contains(&rate) {
        return Err(InvalidValue::new(format!(
            "rate {rate} is out of range; use 0 to {MAX_RATE:e} requests a second"
        )));
    }
    let Interval { start, width } = Interval::of_jitter(jitter, quality)?;
    let random_part = if jitter.is_compensated() { 0 } else { width };
    Ok(rate.abs() * seconds(start + random_part / 2))
}
