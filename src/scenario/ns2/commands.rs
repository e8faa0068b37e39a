//! Recognises the commands of scenario files by their shape, whatever the variables are called.

use super::Scene;
use super::blocks::{Jump, Nesting};
use super::nodes::{Node, Order, axis, misspelt_axis};
use super::numbering;
use super::objects::{self, Action, Defaults, MAX_COUNT};
use super::setup::{self, Procedures};
use super::source::Place;
use super::tcl::{self, Script};
use super::values;
use super::variables::Value;
use crate::text::{self, BadLines, excerpt};
use crate::time::Time;
use anyhow::{Context, bail, ensure};
use std::borrow::Cow;
use std::path::{Path, PathBuf};

/// How many turns of loops, and commands in blocks, one script may take.
const MAX_STEPS: usize = 500_000;

/// How much reading a script's blocks have caused.
#[derive(Debug, Default)]
pub(super) struct Work {
    /// The bytes read again, or looked into.
    pub(super) bytes: usize,
    pub(super) steps: usize,
}

/// Reads one script into a scene, with the files that it sources.
pub(super) struct Reader<'r, 'a> {
    pub(super) scene: &'r mut Scene<'a>,
    pub(super) script: &'a Path,
    /// The real paths of the script and of the sourced files that are being read.
    pub(super) open_files: Vec<PathBuf>,
    pub(super) procedures: Procedures,
    /// The command being read.
    pub(super) place: Place<'a>,
    pub(super) nesting: Nesting,
    pub(super) jump: Option<Jump>,
    pub(super) work: Work,
    /// The same for blocks of mere set-up.
    pub(super) trial_work: Work,
    /// Whether the script has started the run, or ended.
    pub(super) has_run: bool,
    /// Whether it has named a node or an object.
    has_content: bool,
    bad_lines: BadLines,
}

pub(super) fn read<'a>(scene: &mut Scene<'a>, path: &'a Path, text: &str) -> anyhow::Result<()> {
    scene.numbering.begin_file();
    let mut reader = Reader {
        scene,
        script: path,
        open_files: Vec::from_iter(path.canonicalize()),
        procedures: Procedures::default(),
        place: Place { path, line: 1 },
        nesting: Nesting::default(),
        jump: None,
        work: Work::default(),
        trial_work: Work::default(),
        has_run: false,
        has_content: false,
        bad_lines: BadLines::default(),
    };
    (reader.procedures.add(text)).with_context(|| path.display().to_string())?;
    reader.file(text)?;
    reader.bad_lines.check()?;
    ensure!(
        reader.has_content,
        "{} holds no ns-2 movement or traffic; name a file from setdest, BonnMotion, SUMO or \
         cbrgen, or a script that places its nodes",
        path.display()
    );
    Ok(())
}

impl<'a> Reader<'_, 'a> {
    /// Reads on past a bad line, but not past a limit.
    pub(super) fn file(&mut self, text: &str) -> anyhow::Result<()> {
        let mut script = Script::new(text);
        while self.jump.is_none()
            && let Some(command) = script.next_command().transpose()
        {
            self.place.line = script.command_line();
            let result = match command {
                Ok(words) => (self.command(&words, script.word_lines()))
                    .or_else(|error| self.explain(&words, error)),
                Err(cause) => {
                    script.skip_line();
                    Err(cause)
                }
            };
            let limits = self.check_limits();
            limits.map_err(|cause| self.place.error(cause))?;
            (self.bad_lines).note(result.map_err(|cause| self.place.error(cause)))?;
        }
        Ok(())
    }

    pub(super) fn check_limits(&mut self) -> anyhow::Result<()> {
        ensure!(
            self.work.steps <= MAX_STEPS,
            "the script's loops pass the limit of {MAX_STEPS} turns and commands; shorten them, \
             or write their lines out"
        );
        setup::add_work(&mut self.work.bytes, 0)?;
        self.scene.check_size()
    }

    /// Finds a likelier cause, or drops an error that only follows from an earlier one.
    fn explain(&mut self, words: &[&str], error: anyhow::Error) -> anyhow::Result<()> {
        let variables = &mut self.scene.variables;
        let follows = words.iter().any(|word| variables.uses_refused(word));
        if let ["set", name, _] = *words {
            // The line is being refused already.
            drop(variables.set(name, Some(Value::Refused)));
        }
        let mut chars = words.iter().flat_map(|word| word.chars());
        match chars.find_map(|c| text::lookalike(c).filter(|_| !c.is_whitespace())) {
            _ if follows => Ok(()),
            Some(lookalike) => bail!("{error}. Also, {lookalike}"),
            None => Err(error),
        }
    }

    /// Reads a command whose words begin on `lines`.
    pub(super) fn command(&mut self, words: &[&str], lines: &[usize]) -> anyhow::Result<()> {
        match *words {
            ["proc", _, _, _] if !self.nesting.in_block => self.scene.skipped.count(self.place),
            _ if self.has_run => {
                let skipped = self.skip(words, false).ok();
                skipped
                    .context("ns-2 ends before it reaches this line; move it up or remove it")?;
            }
            [simulator, "at", time, event] if self.is_foreign(simulator) => {
                self.schedule(time, event)?;
            }
            ["set", name, value] => self.assign(name, value)?,
            ["if" | "for" | "foreach" | "while", _, _, ..] => self.block(words, lines)?,
            ["break"] if self.nesting.in_loop => self.jump = Some(Jump::Break),
            ["continue"] if self.nesting.in_loop => self.jump = Some(Jump::Continue),
            ["return"] | ["return", _] if self.nesting.is_sourced => {
                self.skip(words, false)?;
                self.jump = Some(Jump::Return);
            }
            ["incr", name] if self.increment(name, "1")? => {}
            ["incr", name, step] if self.increment(name, step)? => {}
            ["source", file] => self.source(file)?,
            [simulator, "attach-agent", node, agent] if self.is_foreign(simulator) => {
                let agent = self.agent(agent)?;
                self.attach(node, agent)?;
            }
            [simulator, "connect", one, other] if self.is_foreign(simulator) => {
                self.connect(self.agent(one)?, self.agent(other)?);
            }
            [source, "attach-agent", agent] => {
                let (source, agent) = (self.application(source)?, self.agent(agent)?);
                self.scene.objects[source].agent = Some(agent);
            }
            [owner, "set", name, value] => {
                let name = self.text(name).unwrap_or(name.into());
                self.set(owner, &name, value)?;
            }
            _ if self.event(None, words)? => {}
            _ => {
                self.skip(words, false)?;
                self.has_run = matches!(*words, [_, "run"] | ["exit" | "return", ..]);
            }
        }
        Ok(())
    }

    /// `owner set name value`, where the owner is a node, an object or a class.
    fn set(&mut self, owner: &str, name: &str, value: &str) -> anyhow::Result<()> {
        let (words, place) = ([owner, "set", name, value], self.place);
        let class = match self.scene.variables.get(owner) {
            Some(Value::Text(class)) => Some(class.clone()),
            _ => (!owner.starts_with(['$', '['])).then(|| owner.to_owned()),
        };
        if let Some(class) = class.as_ref().filter(|class| Defaults::cover(class, name)) {
            let (value, scene) = (self.text(value)?, &mut *self.scene);
            if !(scene.defaults).set(class, name, &value, place, &mut scene.warnings)? {
                scene.skipped.setting(Some(class), name, &value);
                scene.skipped.count(place);
            }
            return Ok(());
        }
        let is_set_up = match self.scene.variables.get(owner) {
            Some(Value::SetUp(_)) => true,
            Some(Value::Unknown(_)) => axis(name).is_none() && misspelt_axis(name).is_none(),
            _ => class.is_some() || owner.starts_with('['),
        };
        if is_set_up {
            self.skip(&words, false)?;
        } else if !self.event(None, &words)? {
            let (object, value) = (self.object(owner)?, self.text(value)?);
            self.scene.objects[object].set(name, &value, place, &mut self.scene.warnings)?;
        }
        Ok(())
    }

    fn schedule(&mut self, time: &str, event: &str) -> anyhow::Result<()> {
        // The time of an event that is skipped need not be known.
        let at = self.text(time).and_then(|time| values::instant(&time));
        self.check_brackets(time)?;
        let is_late = event.starts_with('{') || event.contains("\\$");
        let body = tcl::event_body(event);
        let mut script = Script::new(&body);
        while let Some(words) = script.next_command()? {
            // Most lines of a large file are these, so they get the short way.
            if !body.contains('[') && setup::is_inert(&words) {
                continue;
            }
            if !self.event(Some(*at.as_ref().unwrap_or(&Time::ZERO)), &words)? {
                if let (true, &Ok(end)) = (self.skip(&words, true)?.halts, &at) {
                    self.scene.skipped.ends_at(end);
                }
            } else if at.is_err() {
                return at.map(drop);
            } else if is_late {
                let variables = &mut self.scene.variables;
                (words.iter()).try_for_each(|word| variables.use_late(word, event))?;
            }
        }
        Ok(())
    }

    /// Reads a command that may be scheduled, and returns whether it is one that moves, switches
    /// or starts something. `when` is `None` if it is not scheduled.
    fn event(&mut self, when: Option<Time>, words: &[&str]) -> anyhow::Result<bool> {
        let (at, place) = (when.unwrap_or_default(), self.place);
        let coordinate = |word| values::coordinate(&self.text(word)?);
        let count = |word| values::whole(&self.text(word)?, 1..=MAX_COUNT);
        match *words {
            _ if !words[0].starts_with('$') || setup::is_god(words[0]) => return Ok(false),
            [node, "setdest", x, y, speed] => {
                let (x, y) = (coordinate(x)?, coordinate(y)?);
                let speed = values::speed(&self.text(speed)?)?;
                let order = Order::HeadFor { x, y, speed };
                self.node(node)?.order(when, order, place);
            }
            [_, "setdest", ..] => bail!("setdest takes three numbers: x, y and a speed"),
            [node, "set", name, value] => {
                if let Some(meant) = misspelt_axis(name) {
                    bail!("{name} does not place a node, in ns-2 either; write {meant}");
                }
                let Some(axis) = axis(name) else {
                    return Ok(false);
                };
                let order = Order::Jump(axis, coordinate(value)?);
                self.node(node)?.order(when, order, place);
            }
            [node, "shutdown" | "off"] => self.node(node)?.switch(at, false),
            [node, "startup" | "on"] => self.node(node)?.switch(at, true),
            [source, verb @ ("start" | "stop")] => {
                match (numbering::vehicle(source, &self.scene.variables), verb) {
                    (Some(id), "start") => self.node_numbered(id).arrive(at),
                    (Some(id), _) => self.node_numbered(id).leave(at),
                    (None, "start") => self.act(source, at, Action::Start)?,
                    (None, _) => self.act(source, at, Action::Stop)?,
                }
            }
            [source, "produce", segments] => {
                self.act(source, at, Action::Produce(count(segments)?))?;
            }
            [source, "send", bytes] => self.act(source, at, Action::Send(count(bytes)?))?,
            _ => return Ok(false),
        }
        self.scene.events += 1;
        Ok(true)
    }

    /// `set target word`.
    fn assign(&mut self, target: &str, word: &str) -> anyhow::Result<()> {
        let Ok(name) = self.text(target) else {
            return self.skip(&["set", target, word], false).map(drop);
        };
        let value = match tcl::call(word).as_deref().unwrap_or_default() {
            ["God" | "Simulator", "instance"] | ["new", "Simulator", ..] => None,
            _ if setup::makes_node(word) => {
                if self.nesting.in_block {
                    self.scene.numbering.make_many(target);
                }
                let before = self.scene.variables.get(&format!("${name}"));
                Some(self.scene.numbering.make(&name, before, self.place))
            }
            ["new", class, arguments @ ..] if self.text(class).is_ok() => {
                let class = self.text(class)?;
                if objects::carries_traffic(&class) && arguments.is_empty() {
                    Some(Value::Object(self.create(&class)?))
                } else {
                    self.check_brackets(word)?;
                    self.scene.skipped.count(self.place);
                    Some(Value::SetUp(class.into_owned()))
                }
            }
            [_, "create-connection", from_class, from, to_class, to, _] => {
                let sender = self.create_agent(from_class, from)?;
                let receiver = self.create_agent(to_class, to)?;
                self.connect(sender, receiver);
                Some(Value::Object(sender))
            }
            [agent, how @ ("attach-source" | "attach-app"), class] => {
                let agent = self.agent(agent)?;
                let family = match *how {
                    "attach-source" => "Source",
                    _ => "Application",
                };
                let source = self.create(&format!("{family}/{}", self.text(class)?))?;
                self.scene.objects[source].agent = Some(agent);
                Some(Value::Object(source))
            }
            _ => {
                if !word.starts_with('{') {
                    self.check_brackets(word)?;
                }
                ensure!(
                    !setup::swallows_commands(word),
                    "the value runs on over the commands below; check its quotes"
                );
                Some(self.scene.variables.evaluate(word, self.place.line))
            }
        };
        // What a loop of set-up stores under a numbered name may be a node, known by that name.
        let is_opaque = matches!(value, Some(Value::Unknown(_) | Value::SetUp(_)));
        let is_new = || self.scene.variables.get(&format!("${name}")).is_none();
        if self.nesting.is_trial && is_opaque && target.contains('$') && is_new() {
            return Ok(());
        }
        self.scene.variables.set(&name, value)
    }

    pub(super) fn text<'w>(&self, word: &'w str) -> anyhow::Result<Cow<'w, str>> {
        self.scene.variables.text(word)
    }

    fn create(&mut self, class: &str) -> anyhow::Result<usize> {
        let scene = &mut *self.scene;
        let mut object = (scene.defaults).make(class, self.place, &mut scene.warnings)?;
        object.script = self.script;
        scene.objects.push(object);
        self.has_content = true;
        Ok(scene.objects.len() - 1)
    }

    fn create_agent(&mut self, class: &str, node: &str) -> anyhow::Result<usize> {
        let agent = self.create(&format!("Agent/{}", self.text(class)?))?;
        self.attach(node, agent)?;
        Ok(agent)
    }

    fn attach(&mut self, node: &str, agent: usize) -> anyhow::Result<()> {
        let id = self.scene.numbering.id(node, &self.scene.variables)?;
        self.node_numbered(id);
        let earlier = self.scene.objects[agent].node.replace((id, self.place));
        match earlier.filter(|&(other, _)| other != id) {
            Some((_, place)) => bail!(
                "line {} puts this agent on another node; make another agent",
                place.line
            ),
            None => Ok(()),
        }
    }

    fn connect(&mut self, one: usize, other: usize) {
        self.scene.objects[one].peer = Some(other);
        self.scene.objects[other].peer = Some(one);
    }

    fn act(&mut self, word: &str, at: Time, action: Action) -> anyhow::Result<()> {
        let source = self.application(word)?;
        let source = &mut self.scene.objects[source];
        ensure!(
            matches!(action, Action::Start | Action::Stop) || source.class.is_ftp(),
            "only FTP can produce or send; use start and stop"
        );
        source.actions.push((at, action, self.place));
        self.has_content = true;
        Ok(())
    }

    /// Whether `word` is a variable that can hold the simulator.
    fn is_foreign(&self, word: &str) -> bool {
        let value = self.scene.variables.get(word);
        word.starts_with('$') && matches!(value, None | Some(Value::Alias(_) | Value::Unknown(_)))
    }

    fn object(&self, word: &str) -> anyhow::Result<usize> {
        match self.scene.variables.get(word) {
            Some(&Value::Object(index)) => Ok(index),
            _ => bail!(
                "{} is no agent or source made on an earlier line; check its name \
                 (of a node, only X_, Y_ and Z_ can be set)",
                excerpt(word)
            ),
        }
    }

    fn agent(&self, word: &str) -> anyhow::Result<usize> {
        let index = self.object(word)?;
        let fits = self.scene.objects[index].class.is_agent();
        ensure!(fits, "{} is a source; name its agent", excerpt(word));
        Ok(index)
    }

    fn application(&self, word: &str) -> anyhow::Result<usize> {
        let index = self.object(word)?;
        let fits = self.scene.objects[index].class.is_application();
        ensure!(fits, "{} is an agent; name its source", excerpt(word));
        Ok(index)
    }

    fn node(&mut self, word: &str) -> anyhow::Result<&mut Node<'a>> {
        let id = self.scene.numbering.id(word, &self.scene.variables)?;
        Ok(self.node_numbered(id))
    }

    fn node_numbered(&mut self, id: u32) -> &mut Node<'a> {
        self.has_content = true;
        self.scene.node(id, self.place)
    }
}
