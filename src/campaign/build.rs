//! Which build made a result.

use include_dir::{Dir, DirEntry, include_dir};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::env::consts::{ARCH, OS};
use std::fmt;
use std::sync::OnceLock;

// Embedded rather than hashed by build.rs, which would then recompile the C++ after every edit.
static RUST: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/src");
static CPP: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/cpp");
const LOCK: &str = include_str!("../../Cargo.lock");

/// Code that only schedules, stores or shows results. Any other may change them.
const BYSTANDERS: [&str; 6] = [
    "campaign",
    "report",
    "cli/compare.rs",
    "cli/report.rs",
    "cli/reproduce.rs",
    "cli/sweep.rs",
];
const KINDS: &str = "campaign/kind";

/// Everything about a binary that decides its results.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Build {
    /// A digest of the other fields.
    pub(crate) id: String,
    pub(crate) jitroute_version: String,
    /// `None` if it was built without ns-3.
    pub(crate) ns3_version: Option<String>,
    /// A digest of the code that simulates and measures.
    pub(crate) code: String,
    pub(crate) platform: String,
}

impl Build {
    pub(crate) fn this() -> &'static Self {
        static THIS: OnceLock<Build> = OnceLock::new();
        THIS.get_or_init(|| {
            #[cfg(feature = "ns3")]
            let ns3_version = Some(crate::scenario::simulation::ns3_version());
            #[cfg(not(feature = "ns3"))]
            let ns3_version: Option<String> = None;
            let version = env!("CARGO_PKG_VERSION");
            let (code, platform) = (code_digest(&[&RUST, &CPP], LOCK), format!("{ARCH}-{OS}"));
            let ns3 = ns3_version.as_deref().unwrap_or_default();
            Self {
                // With a letter in front, no reader of a table takes it for a number.
                id: format!("b{:.11}", digest([version, ns3, &code, &platform])),
                jitroute_version: version.to_owned(),
                ns3_version,
                code,
                platform,
            }
        })
    }
}

impl fmt::Display for Build {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ns3 = self.ns3_version.as_deref().unwrap_or("absent");
        let (id, version) = (&self.id, &self.jitroute_version);
        write!(f, "{id} (jitroute {version}, ns-3 {ns3})")
    }
}

/// SHA-256, in hexadecimal, of the parts with a zero byte after each.
pub(super) fn digest(parts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    let mut hasher = Sha256::new();
    for part in parts {
        hasher.update(part);
        hasher.update([0]);
    }
    format!("{:x}", hasher.finalize())
}

fn code_digest(roots: &[&Dir<'_>], lock: &str) -> String {
    let mut pending: Vec<_> = roots.iter().flat_map(|root| root.entries()).collect();
    let mut files = Vec::new();
    while let Some(entry) = pending.pop() {
        pending.extend(entry.children());
        if let DirEntry::File(file) = entry {
            let path = file.path();
            let is_code = (path.extension()).is_some_and(|e| e == "rs" || e == "cc" || e == "h");
            let stands_by = BYSTANDERS.iter().any(|start| path.starts_with(start));
            if is_code && (!stands_by || path.starts_with(KINDS)) {
                files.push([path.as_os_str().as_encoded_bytes(), file.contents()]);
            }
        }
    }
    files.sort();
    // Of the libraries, only those that draw random numbers reach a result.
    let crates = (lock.split("[[package]]\n")).filter(|entry| entry.starts_with("name = \"rand"));
    digest(files.into_iter().flatten().chain(crates.map(str::as_bytes)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use include_dir::File;

    #[test]
    fn only_code_that_can_change_a_result_changes_the_digest() {
        let of = |path, text: &str| {
            let file = [DirEntry::File(File::new(path, text.as_bytes()))];
            let nested = [DirEntry::Dir(Dir::new("folder", &file))];
            code_digest(&[&Dir::new("", &nested)], "")
        };
        for (path, counts) in [
            ("loadng/router.rs", true),
            ("driver/radio.cc", true),
            ("cli/simulate.rs", true),
            ("campaign/kind/flood.rs", true),
            ("campaign/store.rs", false),
            ("report/svg.rs", false),
            ("loadng/router.rs.orig", false),
        ] {
            assert_eq!(of(path, "a") != of(path, "b"), counts, "{path}");
        }
        let without = |name| code_digest(&[], &LOCK.replace(&format!("name = \"{name}\""), ""));
        assert_ne!(without("rand_pcg"), code_digest(&[], LOCK));
        assert_eq!(without("clap"), code_digest(&[], LOCK));
        assert!(RUST.contains("loadng/router.rs") && CPP.contains("driver/radio.cc"));
    }
}
