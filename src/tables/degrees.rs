//! Telling degrees from metres.

/// How much some places look like longitudes and latitudes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Degrees {
    No,
    /// They lie within one unit, or are written finer than to a hundredth.
    Perhaps,
    /// They do both.
    Likely,
}

impl Degrees {
    /// Places that spread over `range` or more make sense as metres, and so are taken for them.
    pub(crate) fn judge(places: impl Iterator<Item = [f64; 2]>, range: f64) -> Self {
        let (mut least, mut most, mut is_fine) = ([f64::MAX; 2], [f64::MIN; 2], false);
        for place in places {
            let [x, y] = place.map(f64::abs);
            // The unit square is a common field, and on the globe it is open sea.
            if x.max(y) > 180.0 || x.min(y) > 90.0 || x.max(y) <= 1.0 {
                return Self::No;
            }
            for (axis, value) in place.into_iter().enumerate() {
                (least[axis], most[axis]) = (least[axis].min(value), most[axis].max(value));
                is_fine |= (value * 100.0 - (value * 100.0).round()).abs() > 1e-6;
            }
        }
        let span = (most[0] - least[0]).max(most[1] - least[1]);
        match (span > 0.0 && span < range, span < 1.0, is_fine) {
            (false, ..) | (_, false, false) => Self::No,
            (_, true, true) => Self::Likely,
            _ => Self::Perhaps,
        }
    }
}
