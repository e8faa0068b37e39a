//! Seeded random numbers. Nothing in this crate reads the system's entropy.

use rand::SeedableRng;

/// The generator behind every random draw.
pub type Pcg = rand_pcg::Pcg64Mcg;

/// The generator that `path` names under `seed`.
///
/// Different paths give independent streams, so that adding a node or a flow leaves the draws of
/// all the others as they were.
pub fn stream(seed: u64, path: &[u64]) -> Pcg {
    let key = path
        .iter()
        .fold(scramble(seed), |key, &step| scramble(key ^ scramble(!step)));
    Pcg::seed_from_u64(key)
}

/// One step of SplitMix64: a bijection under which neighbouring inputs look unrelated.
fn scramble(value: u64) -> u64 {
    let mut value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    value = (value ^ (value >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    value = (value ^ (value >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ (value >> 31)
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngCore;
    use std::collections::BTreeSet;

    #[test]
    fn seed_and_path_never_stand_in_for_each_other() {
        let mut firsts = BTreeSet::new();
        for seed in 0..10 {
            for a in 0..10 {
                assert!(firsts.insert(stream(seed, &[a]).next_u64()));
                for b in 0..10 {
                    assert!(firsts.insert(stream(seed, &[a, b]).next_u64()));
                }
            }
        }
    }
}
