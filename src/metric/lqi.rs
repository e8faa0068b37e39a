//! The quality of one link, from what the radio says of each frame.

use super::LinkCost;

/// The weight of a new sample. One frame that met interference should not condemn a link.
const GAIN: f32 = 0.25;

/// A mean of the qualities of a neighbour's recent frames.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LqiEstimator(Option<f32>);

impl LqiEstimator {
    /// Takes the cost of one frame, if the radio measured it, and returns the link's.
    pub(crate) fn heard(&mut self, frame: Option<LinkCost>) -> LinkCost {
        if let Some(sample) = frame.map(|cost| cost.quality() as f32) {
            self.0 = Some(self.0.map_or(sample, |mean| mean + GAIN * (sample - mean)));
        }
        let cost = self.0.map(|mean| LinkCost::from_quality(mean.into()));
        cost.and_then(Result::ok).unwrap_or(LinkCost::ONE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_frame_counts_whole_and_later_ones_a_quarter() {
        let frame = |quality| LinkCost::from_quality(quality).ok();
        let mut link = LqiEstimator::default();
        assert_eq!(link.heard(None), LinkCost::ONE);
        assert_eq!(link.heard(frame(0.5)).quality(), 0.5);
        assert_eq!(link.heard(frame(1.0)).quality(), 0.625);
        assert_eq!(link.heard(None).quality(), 0.625);
    }
}
