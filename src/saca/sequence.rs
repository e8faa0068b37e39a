//! Destination sequence numbers: even from the destination, odd from whoever saw its route break.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Sequence(pub(super) u16);

impl Sequence {
    /// How far ahead of `other` this is, around the wrap; negative if behind.
    pub(super) fn lead_over(self, other: Self) -> i16 {
        self.0.wrapping_sub(other.0) as i16
    }

    pub(super) fn is_odd(self) -> bool {
        self.0 % 2 == 1
    }

    /// The number that withdraws a route of this number.
    pub(super) fn broken(self) -> Self {
        Self(self.0 | 1)
    }

    /// The least even number above this one.
    pub(super) fn renewed(self) -> Self {
        Self(self.broken().0.wrapping_add(1))
    }
}

#[cfg(test)]
mod tests {
    use super::Sequence;

    #[test]
    fn a_break_lies_between_two_valid_numbers_also_at_the_wrap() {
        for valid in [0, 2, 32_766, 65_534].map(Sequence) {
            assert_eq!(valid.broken().lead_over(valid), 1);
            assert_eq!(valid.broken().lead_over(valid.renewed()), -1);
            assert_eq!(valid.broken().renewed(), valid.renewed());
            assert!(!valid.renewed().is_odd());
        }
    }
}
