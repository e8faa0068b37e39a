//! The bytes of an advertisement.

use super::*;
use crate::properties::seeded;
use proptest::prelude::*;

#[test]
fn an_advertisement_has_the_documented_bytes() {
    let mut net = cold(&[&[0]], &[]);
    net.hear(1, &[(2, 6, 0, 1)]);
    net.send(0, 3);
    net.run(ms(500));
    #[rustfmt::skip]
    let expected = [
        0,
        228, 0x93, 0, 52, 10, 0, 0, 1, 0, 2,
        0, 6, 224, 0x10, 3, 0x00, 0x0f, 0xa0,
        3, 0x80, 3, 10, 0, 0, 2, 3, 4,
        0, 23, 224, 0x34, 0, 2, 18,
        0, 2, 0x00, 0x00, 0x00, 1,
        0, 6, 0x00, 0x03, 0xe8, 2,
        0, 0, 0xff, 0xff, 0xff, 0xff,
    ];
    assert_eq!(net.sent[0].bytes, expected);
}

#[test]
fn a_malformed_advertisement_changes_nothing() {
    let good = advertisement(1, 2, &[(2, 2, 0, 1)]);
    let claimed_twice = [
        &good[..4],
        &[good[4] + 9],
        &good[5..26],
        &[18],
        &good[27..],
        &good[27..],
    ];
    for bad in [
        claimed_twice.concat(),
        advertisement(1, 3, &[]),
        advertisement(1, 2, &[(2, 2, 0, 1), (3, 5, 0, 1)]),
        good[..good.len() - 1].to_vec(),
        vec![],
    ] {
        let mut net = cold(&[&[0]], &[]);
        net.hear_bytes(1, &bad);
        assert_eq!(net.discards(), [DropReason::Malformed]);
        assert_eq!(net.route_changes(), []);
    }
}

#[test]
fn other_protocols_messages_are_skipped() {
    let mut net = cold(&[&[0]], &[]);
    let mut bytes = advertisement(1, 2, &[]);
    bytes[1] = 224;
    net.hear_bytes(1, &bytes);
    assert_eq!(net.events, []);
}

#[test]
fn distances_neither_wrap_nor_become_infinite() {
    let mut net = cold(&[&[0]], &[]);
    net.hear(1, &[(2, 2, INFINITE - 1, 254), (3, 2, 0, 255)]);
    assert_eq!(net.route(0, 2).unwrap().cost, 16.777214);
    assert_eq!(net.route(0, 3), None);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_damaged_advertisement_is_refused_or_passed_on_well_formed(
        damage in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..4),
    ) {
        let mut bytes = advertisement(2, 2, &[(0, 3, INFINITE, 255), (3, 4, 9, 2), (4, 0, 0, 0)]);
        damage.into_iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = byte);
        let mut net = cold(&[&[0, 1]], &[]);
        net.hear_bytes(2, &bytes);
        net.events.clear();
        net.run(secs(40));
        prop_assert_eq!(net.discards(), []);
        prop_assert_eq!(net.find_loop(), None);
    }
}
