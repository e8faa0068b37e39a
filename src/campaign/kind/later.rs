//! The settings that came after the first campaign folders were written.

use super::{Kind, Spelled};

impl Kind {
    /// Each with the value that a stored run had if it lacks the setting. Ids rest on these, so they never
    /// change, even when a default does.
    pub(in crate::campaign) fn later_settings(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Self::Simulate => &[
                ("height", "auto"),
                ("interval", "60s"),
                ("ip", "4"),
                ("min-speed", "0"),
                ("radio", "wifi"),
                ("start", "auto"),
                ("suppress", "0"),
                ("tree", "false"),
                ("tuning", "manual"),
                ("tuning-except", "none"),
            ],
            Self::Flood => &[("quality-map", "reciprocal"), ("suppress", "0")],
            Self::Analysis => &[],
        }
    }

    /// The settings that tell a run from others: all but the later ones that have those values.
    pub(in crate::campaign) fn telling(
        self,
        settings: &Spelled,
    ) -> impl Iterator<Item = (&String, &String)> {
        (settings.iter())
            .filter(move |&(key, value)| !self.later_settings().contains(&(key, value)))
    }
}

#[test]
fn every_setting_is_one_of_the_first_or_has_a_frozen_default() {
    use crate::settings::Settings;
    fn unfrozen<C: Settings + 'static>(kind: Kind) -> String {
        let mut names = Vec::from_iter(C::all().iter().map(|setting| setting.name));
        names.retain(|name| kind.later_settings().iter().all(|later| later.0 != *name));
        names.sort_unstable();
        names.join(" ")
    }
    let found = [
        unfrozen::<crate::scenario::settings::Flags>(Kind::Simulate),
        unfrozen::<crate::graph::Config>(Kind::Flood),
        unfrozen::<crate::analysis::trials::Config>(Kind::Analysis),
    ];
    let first = [
        "activity connections drain duration flows jitter max-speed metric mode movement nodes \
         packet-size pause protocol range rate replace rts run sense-range side static-arp traffic",
        "airtime density floods graphs jitter lossy metric mode nodes range replace seed side",
        "airtime better gap jitter neighbors quantity rate samples seed worse",
    ];
    assert_eq!(found, first, "give a new setting a row in later_settings");
}
