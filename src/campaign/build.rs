//! Which build made a result.

use include_dir::{Dir, DirEntry, include_dir};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::collections::BTreeSet;
use std::env::consts::{ARCH, OS};
use std::io::Read;
use std::sync::OnceLock;
use std::{fmt, fs};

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
/// Of the bystanders, these say how a run is started.
const STARTERS: [&str; 2] = ["campaign/kind", "campaign/process.rs"];
const CODE: [&str; 4] = ["rs", "cc", "h", "tcl"];

/// Raise it when a fault that made stored runs wrong is mended, and add that fault to faults.rs.
const REVISION: u32 = 1;

/// Everything about a binary that decides its results.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Build {
    /// A digest of the other fields.
    pub(crate) id: String,
    pub(crate) jitroute_version: String,
    /// `None` if it was built without ns-3.
    pub(crate) ns3_version: Option<String>,
    /// A digest of the ns-3 libraries that it loaded, where the system tells.
    #[serde(default)]
    pub(crate) ns3_libraries: Option<String>,
    /// Tells which known faults it is free of. The first builds state none, which is 0.
    #[serde(default)]
    pub(crate) revision: u32,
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
            let ns3_libraries = ns3_libraries();
            let libraries = ns3_libraries.as_deref().unwrap_or_default();
            let revision = REVISION.to_string();
            let all = digest([version, ns3, libraries, &revision, &code, &platform]);
            Self {
                // With a letter in front, no reader of a table takes it for a number.
                id: format!("b{all:.11}"),
                jitroute_version: version.to_owned(),
                ns3_version,
                ns3_libraries,
                revision: REVISION,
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

/// Tells a patched ns-3 from another of the same release, such as `LD_LIBRARY_PATH` may select. A
/// library's first page has the linker's digest of the whole, so the rest need not be read.
fn ns3_libraries() -> Option<String> {
    const PAGE: u64 = 4096;
    let maps = fs::read("/proc/self/maps").ok()?;
    let maps = String::from_utf8_lossy(&maps);
    let paths: BTreeSet<_> = (maps.lines())
        .filter_map(|line| Some(&line[line.find('/')?..]))
        .filter(|path| (path.rsplit('/').next()).is_some_and(|name| name.starts_with("libns3")))
        .collect();
    let mark = |path: &&str| {
        let file = fs::File::open(path).ok()?;
        let mut mark = file.metadata().ok()?.len().to_le_bytes().to_vec();
        file.take(PAGE).read_to_end(&mut mark).ok()?;
        Some(mark)
    };
    let marks: BTreeSet<_> = paths.iter().filter_map(mark).collect();
    (!marks.is_empty()).then(|| digest(marks))
}

fn code_digest(roots: &[&Dir<'_>], lock: &str) -> String {
    let mut pending: Vec<_> = roots.iter().flat_map(|root| root.entries()).collect();
    let mut files = Vec::new();
    while let Some(entry) = pending.pop() {
        pending.extend(entry.children());
        if let DirEntry::File(file) = entry {
            let path = file.path();
            let is_code =
                (path.extension()).is_some_and(|end| CODE.iter().any(|code| end == *code));
            let is_among = |starts: &[&str]| starts.iter().any(|start| path.starts_with(start));
            if is_code && (!is_among(&BYSTANDERS) || is_among(&STARTERS)) {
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
            ("driver/wifi.cc", true),
            ("cli/simulate.rs", true),
            ("campaign/kind/flood.rs", true),
            ("campaign/process.rs", true),
            ("scenario/simulation/ns2/scenario.tcl", true),
            ("campaign/store.rs", false),
            ("report/svg.rs", false),
            ("loadng/router.rs.orig", false),
        ] {
            assert_eq!(of(path, "a") != of(path, "b"), counts, "{path}");
        }
        let without = |name| code_digest(&[], &LOCK.replace(&format!("name = \"{name}\""), ""));
        assert_ne!(without("rand_pcg"), code_digest(&[], LOCK));
        assert_eq!(without("clap"), code_digest(&[], LOCK));
        assert!(RUST.contains("loadng/router.rs") && CPP.contains("driver/wifi.cc"));
    }
}
