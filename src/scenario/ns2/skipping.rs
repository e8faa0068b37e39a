//! Passes over the commands of a script's set-up, and gives up the variables that they may change.

use super::commands::Reader;
use super::setup::{self, Effects, Scope, Survey};
use super::variables::Value;
use anyhow::ensure;

impl<'a> Reader<'_, 'a> {
    /// Passes over a command of the set-up, and fails if it is more than that.
    pub(super) fn skip(&mut self, words: &[&str], is_event: bool) -> anyhow::Result<Effects> {
        let effects = self.look_at(words, is_event)?;
        self.forget(&effects, is_event)?;
        if !setup::is_inert(words) {
            self.scene.skipped.count(self.place);
        }
        Ok(effects)
    }

    /// Passes over the commands in brackets in `word`.
    pub(super) fn check_brackets(&mut self, word: &str) -> anyhow::Result<()> {
        if !word.contains('[') {
            return Ok(());
        }
        let mut survey = self.survey();
        survey.substitutions(word, &mut Scope::default())?;
        let effects = survey.effects;
        self.forget(&effects, false)
    }

    /// What a command of the set-up may do. It fails for any other.
    pub(super) fn look_at(&mut self, words: &[&str], is_event: bool) -> anyhow::Result<Effects> {
        let mut scope = Scope::of_file(is_event || self.has_run);
        let mut survey = self.survey();
        survey.command(words, &mut scope)?;
        Ok(survey.effects)
    }

    /// Gives up what is known, for a command that is not followed.
    pub(super) fn forget(&mut self, effects: &Effects, is_event: bool) -> anyhow::Result<()> {
        ensure!(
            !(effects.jumps && self.nesting.in_loop) || is_event,
            "only running the script would show whether this leaves the loop's turn; use a test of \
             plain variables, or write the loop's lines out"
        );
        let scene = &mut *self.scene;
        for target in &effects.nodes {
            scene.numbering.make_many(target);
        }
        for target in &effects.assigned {
            for name in scene.variables.reached_by(target) {
                setup::add_work(&mut self.work.bytes, name.len())?;
                match is_event {
                    true => scene.variables.set_during_run(&name)?,
                    false => (scene.variables).set(&name, Some(Value::Unknown(self.place.line)))?,
                }
            }
        }
        Ok(())
    }

    fn survey(&mut self) -> Survey<'_, 'a> {
        Survey {
            procedures: &self.procedures,
            variables: &self.scene.variables,
            skipped: &mut self.scene.skipped,
            work: &mut self.work.bytes,
            place: self.place,
            effects: Effects::default(),
            seen: Default::default(),
        }
    }
}
