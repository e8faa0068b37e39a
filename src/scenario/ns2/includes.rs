//! Reads the files that a script names with `source`.

use super::LIMIT_MIB;
use super::blocks::Jump;
use super::commands::Reader;
use super::setup::add_work;
use super::source::Place;
use crate::text::{self, excerpt};
use anyhow::{Context, ensure};
use std::cell::OnceCell;
use std::path::{Component, Path, PathBuf};

pub(super) const MAX_SOURCED: usize = 1000;

/// Room for the path of one sourced file. It outlives the scene, whose places point into it.
pub(super) type Slot = OnceCell<PathBuf>;

impl<'a> Reader<'_, 'a> {
    /// `source word`.
    pub(super) fn source(&mut self, word: &str) -> anyhow::Result<()> {
        let (shown, real) = locate(self.script, &self.text(word)?)?;
        ensure!(
            !self.open_files.contains(&real),
            "{} sources itself; remove the line",
            shown.display()
        );
        let text = text::read(&real, LIMIT_MIB)?;
        let (path, is_new) = self.remember(shown)?;
        if is_new {
            self.scene.sourced_bytes += text.len();
            ensure!(
                self.scene.sourced_bytes as u64 <= LIMIT_MIB << 20,
                "the sourced files pass the limit of {LIMIT_MIB} MiB together; source fewer"
            );
        } else {
            // Opening a file takes about as long as reading a kilobyte of commands.
            add_work(&mut self.work.bytes, text.len() + 1024)?;
        }
        self.procedures.add(&text)?;
        if self.scene.given.contains(&real) {
            return Ok(());
        }
        if self.scene.sourced.insert(real.clone()) {
            self.scene.formats.push((path, super::TCL));
        }
        let place = std::mem::replace(&mut self.place, Place { path, line: 1 });
        self.open_files.push(real);
        let result = self.nested(self.nesting.in_sourced_file(), |reader| reader.file(&text));
        self.open_files.pop();
        (self.place, self.jump) = (place, self.jump.filter(|&jump| jump != Jump::Return));
        result
    }

    /// A lasting copy of `path`, and whether it is the first.
    fn remember(&self, path: PathBuf) -> anyhow::Result<(&'a Path, bool)> {
        let mut slots = self.scene.slots.iter();
        let slot = slots.find(|slot| slot.get().is_none_or(|known| *known == path));
        let slot = slot.with_context(|| {
            format!("the limit is {MAX_SOURCED} sourced files; join some of them")
        })?;
        let is_new = slot.get().is_none();
        Ok((slot.get_or_init(|| path), is_new))
    }
}

/// The file that `script` means by `name`: its path for messages, and its real one.
///
/// A script may come from anyone, so it gets to read nothing outside its own folder.
fn locate(script: &Path, name: &str) -> anyhow::Result<(PathBuf, PathBuf)> {
    let folder = script.parent().unwrap_or(Path::new(""));
    let parts = Path::new(name).components();
    let shown = folder.join(PathBuf::from_iter(
        parts.filter(|&p| p != Component::CurDir),
    ));
    let find = || {
        let folder = Path::new(".").join(folder).canonicalize().ok()?;
        let real = shown.canonicalize().ok()?;
        // The folder of a script that comes through a pipe is the system's.
        let is_at_home = script.is_file() && folder != Path::new("/dev");
        (is_at_home && real.starts_with(folder) && real.is_file()).then_some(real)
    };
    let real = find().with_context(|| {
        format!(
            "{} is no plain file in or below the script's folder; copy it there and name it so, \
             or remove the line if it has no movement or traffic",
            excerpt(name)
        )
    })?;
    Ok((shown, real))
}
