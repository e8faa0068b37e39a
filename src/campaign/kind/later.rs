//! The settings that came after the first campaign folders were written.
//!
//! A stored run that lacks one of them was done as its default has it. So a default of theirs must
//! never change, unless the folder's format does.

use super::ALL;
use crate::campaign::Settings;
use std::collections::BTreeMap;
use std::sync::LazyLock;

/// The settings that each kind has always had.
const FIRST: [(&str, &str); 3] = [
    (
        "simulate",
        "activity connections drain duration flows jitter max-speed metric mode movement nodes \
         packet-size pause protocol range rate replace rts sense-range side static-arp traffic",
    ),
    (
        "flood",
        "airtime density floods graphs jitter lossy metric mode nodes range replace side",
    ),
    (
        "analysis",
        "airtime better gap jitter neighbors quantity rate samples worse",
    ),
];

static LATER: LazyLock<BTreeMap<&str, Settings>> = LazyLock::new(|| {
    let later = |(name, first): (&'static str, &str)| {
        let kind = ALL.iter().find(|kind| kind.name() == name)?;
        let mut defaults = kind.resolve(&Settings::new()).ok()?;
        defaults.retain(|key, _| first.split(' ').all(|known| known != key));
        Some((name, defaults))
    };
    FIRST.into_iter().filter_map(later).collect()
});

/// The later settings of a kind, with their defaults.
pub(in crate::campaign) fn later_settings(kind: &str) -> &'static Settings {
    static NONE: Settings = Settings::new();
    LATER.get(kind).unwrap_or(&NONE)
}
