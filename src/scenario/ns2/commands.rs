//! Recognises the commands of scenario files by their shape, whatever the variables are called.

use super::nodes::{Node, Order};
use super::objects::{Action, Class, MAX_COUNT, Object};
use super::source::{Place, Warnings};
use super::tcl::{self, Script, excerpt};
use super::values;
use crate::time::Time;
use anyhow::{Context, anyhow, bail, ensure};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

const MAX_NODE: u32 = 999_999;
/// The array that SUMO's activity file starts and stops.
const SUMO_ARRAY: &str = "g";

/// Everything that the files have said so far.
#[derive(Debug, Default)]
pub(super) struct Reader<'a> {
    /// Each node, with the first line that names it.
    pub(super) nodes: BTreeMap<u32, (Node<'a>, Place<'a>)>,
    pub(super) objects: Vec<Object<'a>>,
    pub(super) warnings: Warnings,
    variables: BTreeMap<String, usize>,
    /// Variables in braced events, which Tcl looks up only when the event fires.
    late_variables: BTreeSet<String>,
    /// What the present file calls its nodes.
    node_array: Option<String>,
    /// Whether the present file has named a node or an object.
    has_content: bool,
}

impl<'a> Reader<'a> {
    pub(super) fn read(&mut self, path: &'a Path, text: &str) -> anyhow::Result<()> {
        (self.node_array, self.has_content) = (None, false);
        let mut script = Script::new(text);
        loop {
            let command = script.next_command();
            let line = script.command_line();
            let place = Place { path, line };
            match command.map_err(|cause| place.error(cause))? {
                Some(words) => self.command(&words, place),
                None => break,
            }
            .map_err(|cause| place.error(cause))?;
        }
        ensure!(
            self.has_content,
            "{} holds no ns-2 movement or traffic; name a file from setdest, BonnMotion, SUMO or \
             cbrgen",
            path.display()
        );
        Ok(())
    }

    fn command(&mut self, words: &[&str], place: Place<'a>) -> anyhow::Result<()> {
        match *words {
            [simulator, "at", time, event] if self.is_foreign(simulator) => {
                self.schedule(values::instant(time)?, event, place)
            }
            ["set", name, value] if value.starts_with('[') => self.assign(name, value, place),
            [simulator, "attach-agent", node, agent] if self.is_foreign(simulator) => {
                let agent = self.agent(agent)?;
                self.attach(node, agent, place)
            }
            [simulator, "connect", one, other] if self.is_foreign(simulator) => {
                self.connect(self.agent(one)?, self.agent(other)?);
                Ok(())
            }
            [source, "attach-agent", agent] => {
                let (source, agent) = (self.application(source)?, self.agent(agent)?);
                self.objects[source].agent = Some(agent);
                Ok(())
            }
            [object, "set", name, value] if object.starts_with('$') && axis(name).is_none() => {
                let object = self.object(object)?;
                self.objects[object].set(name, value, place, &mut self.warnings)
            }
            _ => self.event(None, words, place),
        }
    }

    fn schedule(&mut self, at: Time, event: &str, place: Place<'a>) -> anyhow::Result<()> {
        let body = tcl::unquote(event).replace("\\\"", "\"");
        let mut script = Script::new(&body);
        while let Some(words) = script.next_command()? {
            if event.starts_with('{') && !self.is_foreign(words[0]) {
                self.late_variables.insert(words[0].to_owned());
            }
            self.event(Some(at), &words, place)?;
        }
        Ok(())
    }

    /// A command that may be scheduled. `when` is `None` if it is not.
    fn event(
        &mut self,
        when: Option<Time>,
        words: &[&str],
        place: Place<'a>,
    ) -> anyhow::Result<()> {
        let at = when.unwrap_or_default();
        match *words {
            _ if is_inert(words) => {}
            [node, "setdest", x, y, speed] => {
                let (x, y) = (values::coordinate(x)?, values::coordinate(y)?);
                let speed = values::speed(speed)?;
                let order = Order::HeadFor { x, y, speed };
                self.node(node, place)?.order(when, order, place);
            }
            [_, "setdest", ..] => bail!("setdest takes three numbers: x, y and a speed"),
            [node, "set", name, value] => {
                let axis = axis(name).ok_or_else(|| not_understood(words, when))?;
                let order = Order::Jump(axis, values::coordinate(value)?);
                self.node(node, place)?.order(when, order, place);
            }
            [node, "shutdown" | "off"] => self.node(node, place)?.switch(at, false),
            [node, "startup" | "on"] => self.node(node, place)?.switch(at, true),
            [car, "start"] if self.is_vehicle(car) => self.vehicle(car, place)?.arrive(at),
            [car, "stop"] if self.is_vehicle(car) => self.vehicle(car, place)?.leave(at),
            [source, "start"] => self.act(source, at, Action::Start, place)?,
            [source, "stop"] => self.act(source, at, Action::Stop, place)?,
            [source, "produce", segments] => {
                let action = Action::Produce(values::whole(segments, 1..=MAX_COUNT)?);
                self.act(source, at, action, place)?;
            }
            [source, "send", bytes] => {
                let action = Action::Send(values::whole(bytes, 1..=MAX_COUNT)?);
                self.act(source, at, action, place)?;
            }
            _ => return Err(not_understood(words, when)),
        }
        Ok(())
    }

    /// `set name [command]`.
    fn assign(&mut self, name: &str, value: &str, place: Place<'a>) -> anyhow::Result<()> {
        let refusal = || not_understood(&["set", name, value], None);
        let mut script = Script::new(tcl::inside(value, '[', ']').ok_or_else(refusal)?);
        let words = script.next_command()?.unwrap_or_default();
        if script.next_command()?.is_some() || name.contains(['$', '[']) {
            return Err(refusal());
        }
        let object = match *words {
            ["God" | "Simulator", "instance"] | ["new", "Simulator"] | [_, "node"] => return Ok(()),
            ["new", class] => self.create(class, place)?,
            [_, "create-connection", from_class, from, to_class, to, _] => {
                let sender = self.create_agent(from_class, from, place)?;
                let receiver = self.create_agent(to_class, to, place)?;
                self.connect(sender, receiver);
                sender
            }
            [agent, how @ ("attach-source" | "attach-app"), class] => {
                let agent = self.agent(agent)?;
                let family = match how {
                    "attach-source" => "Source",
                    _ => "Application",
                };
                let source = self.create(&format!("{family}/{}", tcl::unquote(class)), place)?;
                self.objects[source].agent = Some(agent);
                source
            }
            _ => return Err(refusal()),
        };
        let variable = format!("${name}");
        ensure!(
            !self.late_variables.contains(&variable),
            "an earlier event in braces uses {}; put that event in double quotes",
            excerpt(&variable)
        );
        self.variables.insert(variable, object);
        Ok(())
    }

    fn create(&mut self, class: &str, place: Place<'a>) -> anyhow::Result<usize> {
        let class = Class::named(tcl::unquote(class), place, &mut self.warnings)?;
        self.objects.push(Object::new(class, place));
        self.has_content = true;
        Ok(self.objects.len() - 1)
    }

    fn create_agent(&mut self, class: &str, node: &str, place: Place<'a>) -> anyhow::Result<usize> {
        let agent = self.create(&format!("Agent/{}", tcl::unquote(class)), place)?;
        self.attach(node, agent, place)?;
        Ok(agent)
    }

    fn attach(&mut self, node: &str, agent: usize, place: Place<'a>) -> anyhow::Result<()> {
        let id = self.node_id(node)?;
        self.node_numbered(id, place);
        let earlier = self.objects[agent].node.replace((id, place));
        match earlier.filter(|&(other, _)| other != id) {
            Some((other, _)) => bail!("this agent is already on node {other}; make another agent"),
            None => Ok(()),
        }
    }

    fn connect(&mut self, one: usize, other: usize) {
        self.objects[one].peer = Some(other);
        self.objects[other].peer = Some(one);
    }

    fn act(
        &mut self,
        word: &str,
        at: Time,
        action: Action,
        place: Place<'a>,
    ) -> anyhow::Result<()> {
        let source = self.application(word)?;
        let source = &mut self.objects[source];
        ensure!(
            matches!(action, Action::Start | Action::Stop) || source.class.is_ftp(),
            "only FTP can produce or send; use start and stop"
        );
        source.actions.push((at, action, place));
        self.has_content = true;
        Ok(())
    }

    /// Whether `word` is a variable that the script around the file must have set.
    fn is_foreign(&self, word: &str) -> bool {
        word.starts_with('$') && !self.variables.contains_key(word)
    }

    fn object(&self, word: &str) -> anyhow::Result<usize> {
        self.variables.get(word).copied().with_context(|| {
            format!(
                "{} is no agent or source made on an earlier line; check its name \
                 (of a node, only X_, Y_ and Z_ can be set)",
                excerpt(word)
            )
        })
    }

    fn agent(&self, word: &str) -> anyhow::Result<usize> {
        let index = self.object(word)?;
        let fits = self.objects[index].class.is_agent();
        ensure!(fits, "{} is a source; name its agent", excerpt(word));
        Ok(index)
    }

    fn application(&self, word: &str) -> anyhow::Result<usize> {
        let index = self.object(word)?;
        let fits = self.objects[index].class.is_application();
        ensure!(fits, "{} is an agent; name its source", excerpt(word));
        Ok(index)
    }

    fn node_id(&mut self, word: &str) -> anyhow::Result<u32> {
        let numbered = split_number(word).filter(|_| self.is_foreign(word));
        let (array, id) = numbered.ok_or_else(|| not_a_node(word))?;
        let known = self.node_array.get_or_insert_with(|| array.to_owned());
        ensure!(
            known == array,
            "{} does not match the earlier nodes, called {}; use one name for all of them",
            excerpt(word),
            excerpt(known)
        );
        Ok(id)
    }

    fn node(&mut self, word: &str, place: Place<'a>) -> anyhow::Result<&mut Node<'a>> {
        let id = self.node_id(word)?;
        Ok(self.node_numbered(id, place))
    }

    fn is_vehicle(&self, word: &str) -> bool {
        self.is_foreign(word) && split_number(word).is_some_and(|(array, _)| array == SUMO_ARRAY)
    }

    fn vehicle(&mut self, word: &str, place: Place<'a>) -> anyhow::Result<&mut Node<'a>> {
        let (_, id) = split_number(word).ok_or_else(|| not_a_node(word))?;
        Ok(self.node_numbered(id, place))
    }

    fn node_numbered(&mut self, id: u32, place: Place<'a>) -> &mut Node<'a> {
        self.has_content = true;
        &mut self.nodes.entry(id).or_insert((Node::default(), place)).0
    }
}

/// The name and the number in `$node_(3)` or `$n3`.
fn split_number(word: &str) -> Option<(&str, u32)> {
    let variable = word.strip_prefix('$')?;
    let (array, digits) = match variable.strip_suffix(')') {
        Some(element) => element.split_once('(')?,
        None => variable.split_at(variable.trim_end_matches(char::is_numeric).len()),
    };
    let id = digits.parse().ok().filter(|&id| id <= MAX_NODE)?;
    Some((array, id))
}

fn axis(name: &str) -> Option<usize> {
    ["X_", "Y_", "Z_"].iter().position(|&axis| axis == name)
}

/// Whether the command only serves ns-2's own bookkeeping, its animator or its console.
fn is_inert(words: &[&str]) -> bool {
    let inert = matches!(
        *words,
        ["puts", _]
            | ["puts", _, _]
            | [_, "log-movement"]
            | [_, "random-motion", "0"]
            | [
                _,
                "label" | "label-color" | "label-at" | "trace-annotate",
                _
            ]
            | [_, "color" | "shape" | "delete-mark", _]
            | [_, "color" | "add-mark" | "initial_node_pos", _, _]
            | [_, "add-mark" | "set-dist", _, _, _]
    );
    // Brackets run a command, and a quote left open swallows the lines after it.
    let hides_more = |word: &&str| {
        let runs = word.matches('[').count() > word.matches("\\[").count();
        runs && !word.starts_with('{') || word.matches('\n').count() > word.matches("\\\n").count()
    };
    inert && !words.iter().any(hides_more)
}

fn not_a_node(word: &str) -> anyhow::Error {
    let word = excerpt(word);
    anyhow!("{word} is not a node; write $node_(N) with a number from 0 to {MAX_NODE}")
}

fn not_understood(words: &[&str], when: Option<Time>) -> anyhow::Error {
    let command = excerpt(&words.join(" "));
    let role = if when.is_some() { "event" } else { "command" };
    anyhow!(
        "the {role} {command} is not understood; scenario files are read, never run, so keep \
         only positions, moves and connections, with loops and variables written out"
    )
}
