//! The tables, the page and the figures that are made from a folder's runs.
//!
//! Their names are ones that users pick too. So the folder has a ledger of what jitroute wrote, and a
//! file is replaced or removed only while it is just as it was written. Where a folder has come without
//! its ledger, no edit can be ruled out, so files that look like jitroute's are moved aside instead.

use super::job::file_digest;
use super::store::{self, MANIFEST};
use crate::text;
use anyhow::{Context, ensure};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

pub(super) const RUNS: &str = "runs.csv";
pub(super) const SUMMARY: &str = "summary.csv";
pub(crate) const PAGE: &str = "report.html";
pub(crate) const FIGURES: &str = "figures";

const LEDGER: &str = "written.json";
/// Where older folders have the ledger. A shell's `*` leaves it behind.
const HIDDEN_LEDGER: &str = ".written.json";
const ASIDE: &str = "earlier";
const LIMIT_MIB: u64 = 1024;

#[derive(Debug, Default, Serialize, Deserialize)]
struct Ledger {
    /// The SHA-256 of each file, by its path in the folder. One that is being replaced has two.
    files: BTreeMap<String, BTreeSet<String>>,
    /// Those of the files that were entered by their looks alone.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    unproven: BTreeSet<String>,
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
    let digests: BTreeMap<_, _> = (files.iter())
        .map(|(name, contents)| (name.clone(), format!("{:x}", Sha256::digest(contents))))
        .collect();
    // Whoever wrote a file, it loses nothing to the same contents.
    let is_same = |name: &String| {
        is_ordinary(&folder.join(name))
            && file_digest(folder.join(name)).ok().as_ref() == digests.get(name)
    };
    let changed = BTreeSet::from_iter(digests.keys().filter(|name| !is_same(name)));
    ledger.check(folder, changed.iter().map(|name| name.as_str()))?;
    let is_dropped = |name: &String| is_stale(name) && !digests.contains_key(name);
    let is_at_risk = |name: &&String| is_dropped(name) || changed.contains(name);
    move_aside(
        folder,
        &Vec::from_iter(ledger.unproven.iter().filter(is_at_risk)),
    )?;
    (ledger.unproven).retain(|name| !is_stale(name) && !digests.contains_key(name));
    for name in ledger.files.keys().filter(|name| is_dropped(name)) {
        store::remove(&folder.join(name))?;
    }
    ledger.files.retain(|name, _| !is_dropped(name));
    for (name, digest) in digests {
        ledger.files.entry(name).or_default().insert(digest);
    }
    // The ledger goes first, so that a crash leaves no file of ours that it lacks.
    store::write(&folder.join(LEDGER), &ledger)?;
    store::remove(&folder.join(HIDDEN_LEDGER))?;
    (files.iter()).try_for_each(|(name, contents)| store::replace(&folder.join(name), contents))
}

/// Moves files into a folder beside them, where they replace nothing.
fn move_aside(folder: &Path, names: &[&String]) -> anyhow::Result<()> {
    if names.is_empty() {
        return Ok(());
    }
    let has_room = |aside: &PathBuf| {
        !is_taken(aside) || aside.is_dir() && names.iter().all(|name| !is_taken(&aside.join(name)))
    };
    let (mut aside, mut number) = (folder.join(ASIDE), 1);
    while !has_room(&aside) {
        number += 1;
        aside = folder.join(format!("{ASIDE}-{number}"));
    }
    for name in names {
        let (from, to) = (folder.join(name), aside.join(name));
        fs::create_dir_all(to.parent().unwrap_or(&aside))
            .and_then(|()| fs::rename(&from, &to))
            .with_context(|| format!("cannot move {} to {}", from.display(), to.display()))?;
    }
    eprintln!(
        "warning: {} came without {LEDGER}, so its files may have edits; those that had to make \
         way are now in {}",
        folder.display(),
        aside.display()
    );
    Ok(())
}

impl Ledger {
    /// The files in `folder` that jitroute wrote, and that nobody has changed since.
    fn of(folder: &Path) -> anyhow::Result<Self> {
        let paths = [LEDGER, HIDDEN_LEDGER].map(|name| folder.join(name));
        let mut stored = Vec::new();
        for path in paths.iter().filter(|path| is_taken(path)) {
            stored.push(store::read::<Self>(path)?.with_context(|| {
                format!(
                    "{} is damaged, or not jitroute's; move it away",
                    path.display()
                )
            })?);
        }
        let is_lost = stored.is_empty() && folder.join(MANIFEST).is_file();
        let mut unproven = match is_lost {
            true => lookalikes(folder),
            false => stored.iter().flat_map(|one| one.unproven.clone()).collect(),
        };
        let ours = |name: String| {
            let digest = file_digest(folder.join(&name)).ok()?;
            let mut recorded = stored.iter().filter_map(|one| one.files.get(&name));
            (recorded.any(|all| all.contains(&digest)) || is_lost && unproven.contains(&name))
                .then(|| (name, [digest].into()))
        };
        let files: BTreeMap<_, _> = present(folder).filter_map(ours).collect();
        unproven.retain(|name| files.contains_key(name));
        Ok(Self { files, unproven })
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

fn is_ordinary(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|found| found.is_file())
}

/// The ordinary files in `folder` that could be jitroute's, by their names.
fn present(folder: &Path) -> impl Iterator<Item = String> {
    let entries = fs::read_dir(folder.join(FIGURES)).into_iter().flatten();
    let figures = (entries.flatten())
        .filter_map(|entry| Some(format!("{FIGURES}/{}", entry.file_name().to_str()?)))
        .filter(|name| name.ends_with(".svg"));
    let fixed = [RUNS, SUMMARY, PAGE].map(str::to_owned);
    fixed
        .into_iter()
        .chain(figures)
        .filter(|name| is_ordinary(&folder.join(name)))
}

/// The files that begin and end as jitroute's do.
fn lookalikes(folder: &Path) -> BTreeSet<String> {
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
            figure => page.contains(&figure.replace("figures/", "The numbers in ")),
        }
    };
    present(folder).filter(is_ours).collect()
}
