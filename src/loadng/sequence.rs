//! Sequence numbers that wrap around (§8).

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Sequence(pub(super) u16);

impl Sequence {
    pub(super) fn is_newer_than(self, other: Self) -> bool {
        let half = u16::MAX / 2;
        let (a, b) = (self.0, other.0);
        (a > b && a - b <= half) || (a < b && b - a > half)
    }

    /// Returns this number and moves on to the next.
    pub(super) fn take(&mut self) -> Self {
        std::mem::replace(self, Self(self.0.wrapping_add(1)))
    }
}

#[cfg(test)]
mod tests {
    use super::Sequence;

    #[test]
    fn exactly_one_of_two_numbers_is_newer() {
        for (newer, older) in [(1, 0), (0, 65_535), (32_767, 0), (0, 32_768), (5, 65_000)] {
            assert!(Sequence(newer).is_newer_than(Sequence(older)));
            assert!(!Sequence(older).is_newer_than(Sequence(newer)));
        }
        assert!(!Sequence(9).is_newer_than(Sequence(9)));
    }
}
