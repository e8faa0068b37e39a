//! The faults of earlier builds, by which a stored run may be wrong.
//!
//! Faults in reading tables of links, and in costs below 1, are not among them: no campaign can name
//! a table, and no generated link costs less than 1.

use super::build::Build;
use super::job::Job;
use super::kind::{Kind, Settings};
use crate::scenario::settings::identity;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Fault {
    /// A flow that stood in both the movement file and the connections file was started twice.
    DoubledFlows,
    /// Of two names for one attribute, the full name won wherever it stood.
    TwoNames,
    /// ns-3's own variables reached the run. Nothing that is stored shows whether they were set.
    Environment,
}

impl Fault {
    pub(super) const ALL: [Self; 3] = [Self::DoubledFlows, Self::TwoNames, Self::Environment];

    /// The first [revision](Build::revision) that is free of it.
    fn mended_in(self) -> u32 {
        match self {
            Self::DoubledFlows | Self::TwoNames | Self::Environment => 1,
        }
    }

    pub(super) fn touches(self, job: &Job, build: &Build) -> bool {
        let Job {
            settings, inputs, ..
        } = job;
        build.revision < self.mended_in()
            && match self {
                // The files' digests cannot show that they have no flow in common.
                Self::DoubledFlows => {
                    inputs.contains_key("movement") && inputs.contains_key("connections")
                }
                Self::TwoNames => has_rival_names(settings),
                Self::Environment => settings.kind() == Kind::Simulate,
            }
    }

    /// What a reader must know of a report that has `count` such runs.
    pub(crate) fn caution(self, count: usize) -> String {
        let (state, cause) = match self {
            Self::DoubledFlows => (
                "are wrong if their movement file also has their flows",
                "started each flow twice in that case",
            ),
            Self::TwoNames => (
                "are wrong",
                "let an attribute's full name override its short name",
            ),
            Self::Environment => (
                "are wrong if NS_ATTRIBUTE_DEFAULT or NS_GLOBAL_VALUE was set for them",
                "let those variables change a run, and kept no record of it",
            ),
        };
        format!(
            "Runs that {state}: {count}. The build that made them {cause}. \
             To do them again, run the campaign with --other-builds=redo."
        )
    }
}

/// Whether two names of one setting have different values.
fn has_rival_names(settings: &Settings) -> bool {
    let mut values = BTreeMap::new();
    (settings.kind().telling(settings.spelled()))
        .any(|(key, value)| *values.entry(identity(key)).or_insert(value) != value)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::campaign::{Results, Run};

    #[test]
    fn two_names_spoil_a_run_of_the_first_builds_if_their_values_differ() {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/sweep/format-1");
        let results = Results::load(folder.as_ref()).unwrap();
        let mut stored = serde_json::json!(results.runs().next().unwrap());
        let mut touches = |name: &str, value: &str| {
            stored["settings"][format!("set.{name}")] = value.into();
            let run = Run::deserialize(&stored).unwrap();
            Fault::TwoNames.touches(&run.job, &run.build)
        };
        // This attribute is older than its flag, whose frozen default is no rival.
        assert!(!touches("RreqSuppression", "2"));
        assert!(!touches("RreqRetries", "0"));
        assert!(!touches("ns3::loadng::RoutingProtocol::RreqRetries", "0"));
        assert!(touches("ns3::loadng::RoutingProtocol::RreqRetries", "3"));
    }
}
