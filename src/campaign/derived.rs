//! The tables, the page and the figures that are made from a folder's runs.
//!
//! Their names are ones that users pick too. So the folder has a ledger of what jitroute wrote, and a
//! file is replaced or removed only while it is just as it was written.

use super::job::file_digest;
use super::store::{self, MANIFEST};
use crate::text;
use anyhow::ensure;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

pub(super) const RUNS: &str = "runs.csv";
pub(super) const SUMMARY: &str = "summary.csv";
pub(crate) const PAGE: &str = "report.html";
pub(crate) const FIGURES: &str = "figures";

const LEDGER: &str = ".written.json";
const LIMIT_MIB: u64 = 1024;

/// The SHA-256 of each file, by its path in the folder. One that is being replaced has two.
#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
struct Ledger {
    files: BTreeMap<String, BTreeSet<String>>,
}

/// Refuses a folder in which the tables or the page would take the place of a user's file.
pub(super) fn check(folder: &Path) -> anyhow::Result<()> {
    let figures = folder.join(FIGURES);
    ensure!(
        figures.is_dir() || !is_taken(&figures),
        "{} is no folder, and the figures need its name; move it away, or use another folder",
        figures.display()
    );
    Ledger::of(folder)?.check(folder, [RUNS, SUMMARY, PAGE])
}

/// Writes `files`, each under its path in `folder`, and removes the earlier ones that are stale.
/// Nothing is written if any of them would replace a user's file.
pub(crate) fn publish(
    folder: &Path,
    files: &[(String, Vec<u8>)],
    is_stale: impl Fn(&str) -> bool,
) -> anyhow::Result<()> {
    let mut ledger = Ledger::of(folder)?;
    ledger.check(folder, files.iter().map(|(name, _)| name.as_str()))?;
    for name in present(folder) {
        let is_kept = files.iter().any(|(kept, _)| *kept == name);
        if is_stale(&name) && !is_kept && ledger.files.remove(&name).is_some() {
            store::remove(&folder.join(name))?;
        }
    }
    for (name, contents) in files {
        let digests = ledger.files.entry(name.clone()).or_default();
        digests.insert(format!("{:x}", Sha256::digest(contents)));
    }
    // The ledger goes first, so that a crash leaves no file of ours that it lacks.
    store::write(&folder.join(LEDGER), &ledger)?;
    (files.iter()).try_for_each(|(name, contents)| store::replace(&folder.join(name), contents))
}

impl Ledger {
    /// The files in `folder` that jitroute wrote, and that nobody has changed since.
    fn of(folder: &Path) -> anyhow::Result<Self> {
        let path = folder.join(LEDGER);
        let stored = match folder.is_dir() {
            true => store::read::<Self>(&path)?,
            false => None,
        };
        ensure!(
            stored.is_some() || !is_taken(&path),
            "{} is damaged, or not jitroute's; move it away",
            path.display()
        );
        let earlier = match stored {
            None if folder.join(MANIFEST).is_file() => written_without_ledger(folder),
            _ => Vec::new(),
        };
        let recorded = stored.unwrap_or_default().files;
        let ours = |name: String| {
            let digest = file_digest(folder.join(&name)).ok()?;
            let is_recorded = recorded.get(&name).is_some_and(|all| all.contains(&digest));
            (is_recorded || earlier.contains(&name)).then(|| (name, [digest].into()))
        };
        let files = present(folder).filter_map(ours).collect();
        Ok(Self { files })
    }

    fn check<'a>(
        &self,
        folder: &Path,
        names: impl IntoIterator<Item = &'a str>,
    ) -> anyhow::Result<()> {
        let is_foreign =
            |name: &&str| !self.files.contains_key(*name) && is_taken(&folder.join(name));
        let foreign: Vec<_> = names.into_iter().filter(is_foreign).collect();
        ensure!(
            foreign.is_empty(),
            "{} has files that jitroute did not write, or that were changed since, and it needs \
             their names: {}; move them away, or use another folder",
            folder.display(),
            foreign.join(", ")
        );
        Ok(())
    }
}

/// Whether anything has this name, if only a link that leads nowhere.
fn is_taken(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// The ordinary files in `folder` that could be jitroute's, by their names.
fn present(folder: &Path) -> impl Iterator<Item = String> {
    let entries = fs::read_dir(folder.join(FIGURES)).into_iter().flatten();
    let figures = (entries.flatten())
        .filter_map(|entry| Some(format!("{FIGURES}/{}", entry.file_name().to_str()?)))
        .filter(|name| name.ends_with(".svg"));
    let is_ordinary = |name: &String| {
        (folder.join(name).symlink_metadata()).is_ok_and(|metadata| metadata.is_file())
    };
    let fixed = [RUNS, SUMMARY, PAGE].map(str::to_owned);
    fixed.into_iter().chain(figures).filter(is_ordinary)
}

/// The first builds kept no ledger. Their files are known by how they begin and end.
fn written_without_ledger(folder: &Path) -> Vec<String> {
    let read = |name: &str| {
        let path = Some(folder.join(name)).filter(|path| path.is_file())?;
        String::from_utf8(text::read_at_most(&path, LIMIT_MIB).ok()??).ok()
    };
    let page = read(PAGE).unwrap_or_default();
    let is_ours = |name: &String| {
        let text = read(name).unwrap_or_default();
        let header = text.split('\n').next().unwrap_or_default();
        let is_table = |last| header.starts_with("grid,kind,") && header.ends_with(last);
        match name.as_str() {
            RUNS => is_table(",ns3_version,build"),
            SUMMARY => is_table(",difference_ci_high"),
            PAGE => {
                text.contains("<h2 id=\"runs\">What was run</h2>")
                    && text.ends_with("</pre></details>\n</body>\n</html>\n")
            }
            // A copy that a user keeps under another name is not on the page.
            figure => {
                text.ends_with("<!-- drawn by jitroute report -->\n")
                    && page.contains(&figure.replace("figures/", "The numbers in "))
            }
        }
    };
    present(folder).filter(is_ours).collect()
}
