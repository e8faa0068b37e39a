//! What a link costs.

mod etx;
mod lqi;

pub use etx::EtxEstimator;
pub(crate) use lqi::LqiEstimator;

use crate::settings::{InvalidValue, define_choice};

define_choice! {
    /// Where a router gets the cost of a link.
    pub enum LinkMetric {
        /// Every link costs 1.
        Hops = "hops",
        /// The caller supplies a cost or a quality with each packet.
        Custom = "custom",
        /// Expected transmissions, from packets heard and the MAC's reports.
        Etx = "etx",
        /// The recent mean of the quality that the radio measures for each frame.
        Lqi = "lqi",
    }
}

/// The cost of one link: positive and finite. Costs add up along a path, and the lowest sum wins.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct LinkCost(f64);

impl LinkCost {
    /// The cost of a perfect link, and of every link under hop count.
    pub const ONE: Self = Self(1.0);

    /// The highest cost. Sums of whole costs over 255 hops then stay exact in a 32-bit float.
    pub const MAX: Self = Self(65_535.0);

    /// Checks a cost.
    pub fn new(cost: f64) -> Result<Self, InvalidValue> {
        if cost > 0.0 && cost <= Self::MAX.0 {
            return Ok(Self(cost));
        }
        Err(InvalidValue::new(format!(
            "link cost {cost} is out of range; use more than 0 and at most {}",
            Self::MAX.0
        )))
    }

    /// The cost 1 / `quality`, as for ETX, capped at [`LinkCost::MAX`].
    pub fn from_quality(quality: f64) -> Result<Self, InvalidValue> {
        if quality > 0.0 && quality <= 1.0 {
            return Ok(Self(quality.recip().min(Self::MAX.0)));
        }
        Err(InvalidValue::new(format!(
            "link quality {quality} is out of range; use more than 0 and at most 1"
        )))
    }

    /// The cost as a number.
    pub fn get(self) -> f64 {
        self.0
    }

    /// The quality 1 / cost, in (0, 1]: a cost below 1 counts as a perfect link.
    pub fn quality(self) -> f64 {
        self.0.recip().min(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quality_is_the_reciprocal_of_cost() {
        assert_eq!(LinkCost::from_quality(0.25).unwrap().get(), 4.0);
        assert_eq!(LinkCost::new(4.0).unwrap().quality(), 0.25);
        assert_eq!(LinkCost::new(0.5).unwrap().quality(), 1.0);
    }

    #[test]
    fn impossible_values_are_refused() {
        for bad in [0.0, -1.0, f64::NAN, f64::INFINITY, 1e9] {
            assert!(LinkCost::new(bad).is_err());
            assert!(LinkCost::from_quality(bad).is_err());
        }
    }
}
