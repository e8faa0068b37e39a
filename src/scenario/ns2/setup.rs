//! Decides whether a command is mere set-up, which places no node and shapes no flow.
//!
//! Only what is known to be harmless counts as such. Loops, conditions and procedures are harmless
//! if every command in them is, whichever of those would run.

use super::nodes::{axis, misspelt_axis};
use super::objects::{self, Defaults};
use super::skipped::Skipped;
use super::source::Place;
use super::tcl::{self, MAX_NESTING, Script};
use super::variables::{Value, Variables};
use crate::text::{MAX_BAD_LINES, excerpt};
use anyhow::{anyhow, ensure};
use std::collections::{BTreeMap, BTreeSet};

/// How many bytes of blocks one script may have read. Each turn and each call counts again.
const MAX_WORK: usize = 64 << 20;
const MAX_PROCEDURES: usize = 100_000;

/// Commands that only compute, or read and write files.
const HARMLESS_COMMANDS: &str = "add-packet-header clock close concat eof error \
    file flush format info join lindex list llength lrange lsearch lsort new ns-random open pid pwd \
    read remove-all-packet-headers remove-packet-header return seek split string";

/// Methods that trace, animate, draw random numbers or tidy up at the end.
const HARMLESS_METHODS: &str = "add-agent-trace clear energy eventtrace-all exponential \
    flush-trace getIfq getMac id integer load_flatgrid monitor-agent-trace nam-end-wireless namattach \
    namtrace-all namtrace-all-wireless next-random next-substream new_node node node-addr nodeid normal now \
    puts-nam-config puts-nam-traceall puts-ns-traceall reset run seed set-address-format set-animation-rate \
    topography trace trace-all tracevar uniform use-newtrace use-rng use-scheduler \
    use-taggedtrace value";

/// The procedures of one script, and of the files that it has sourced.
#[derive(Debug, Default)]
pub(super) struct Procedures {
    bodies: BTreeMap<String, Vec<String>>,
    count: usize,
}

impl Procedures {
    /// Finds a file's beforehand, as an event may name one that a later line defines.
    pub(super) fn add(&mut self, text: &str) -> anyhow::Result<()> {
        let mut script = Script::new(if text.contains("proc") { text } else { "" });
        let mut bad_lines = 0;
        while bad_lines <= MAX_BAD_LINES
            && let Some(command) = script.next_command().transpose()
        {
            match command.as_deref() {
                Ok(&["proc", name, _, body]) => {
                    let bodies = self.bodies.entry(name.to_owned()).or_default();
                    if bodies.last().is_none_or(|last| last != body) {
                        bodies.push(body.to_owned());
                        self.count += 1;
                    }
                    ensure!(
                        self.count <= MAX_PROCEDURES,
                        "the script passes the limit of {MAX_PROCEDURES} procedures; remove some"
                    );
                }
                Ok(_) => {}
                Err(_) => {
                    script.skip_line();
                    bad_lines += 1;
                }
            }
        }
        Ok(())
    }
}

/// What a command does beside its set-up.
#[derive(Debug, Default)]
pub(super) struct Effects {
    /// The variables that it may set, as it spells them.
    pub(super) assigned: Vec<String>,
    /// Those that it sets to new nodes.
    pub(super) nodes: Vec<String>,
    /// Whether it is sure to end the run.
    pub(super) halts: bool,
    /// Whether it may break out of a loop that lies round it, or skip to the next turn.
    pub(super) jumps: bool,
}

/// A look at one command of a file, and at all that it may run.
pub(super) struct Survey<'s, 'a> {
    pub(super) procedures: &'s Procedures,
    pub(super) variables: &'s Variables,
    pub(super) skipped: &'s mut Skipped<'a>,
    /// The bytes looked into so far.
    pub(super) work: &'s mut usize,
    pub(super) place: Place<'a>,
    pub(super) effects: Effects,
    /// The procedures looked into so far.
    pub(super) seen: BTreeSet<String>,
}

/// Where a command stands.
#[derive(Debug, Default)]
pub(super) struct Scope {
    depth: usize,
    /// In a loop, a condition or an event of theirs, where variables may hold anything.
    is_uncertain: bool,
    /// In a procedure, the variables that it has declared global.
    globals: Option<Vec<String>>,
    /// During or after the run, when starting a viewer or a plotter is usual.
    is_late: bool,
    in_loop: bool,
}

impl Scope {
    pub(super) fn of_file(is_late: bool) -> Self {
        Self {
            is_late,
            ..Self::default()
        }
    }

    fn is_plain(&self) -> bool {
        !self.is_uncertain && self.globals.is_none()
    }
}

impl Survey<'_, '_> {
    /// Fails with the first command that is no set-up.
    pub(super) fn command(&mut self, words: &[&str], scope: &mut Scope) -> anyhow::Result<()> {
        for word in words.iter().filter(|word| !word.starts_with('{')) {
            self.substitutions(word, scope)?;
        }
        let is_in = |list: &str, name: &str| list.split(' ').any(|known| known == name);
        match *words {
            _ if is_inert(words) => {}
            ["global", ref names @ ..] => {
                if let Some(globals) = &mut scope.globals {
                    globals.extend(names.iter().map(|&name| name.to_owned()));
                }
            }
            ["set", _] | ["array", "size" | "names" | "exists" | "get", ..] | ["gets", _] => {}
            ["set", target, value] if makes_node(value) => self.effects.nodes.push(target.into()),
            ["set" | "incr" | "append" | "lappend", target, ..]
            | ["array", "set", target, _]
            | ["gets", _, target] => self.assign(&[target], scope),
            ["unset", ref targets @ ..]
            | ["lassign", _, ref targets @ ..]
            | ["scan", _, _, ref targets @ ..] => self.assign(targets, scope),
            ["expr", ref terms @ ..] => {
                for term in terms.iter().filter(|term| term.starts_with('{')) {
                    self.substitutions(term, scope)?;
                }
            }
            ["if" | "for" | "while" | "foreach" | "switch" | "catch", ..] => {
                let was_uncertain = std::mem::replace(&mut scope.is_uncertain, true);
                let was_in_loop = scope.in_loop;
                scope.in_loop |= matches!(words[0], "for" | "while" | "foreach");
                self.block(words, scope)?;
                (scope.is_uncertain, scope.in_loop) = (was_uncertain, was_in_loop);
            }
            ["break" | "continue"] => self.effects.jumps |= !scope.in_loop,
            ["exec", ..] if scope.is_late || scope.depth > 0 => {}
            ["exit", ..] | [_, "halt"] => self.effects.halts |= !scope.is_uncertain,
            ["create-god", nodes] => {
                let nodes = self.shown(nodes, scope).parse();
                self.skipped.nodes = nodes.ok().map(|nodes| (nodes, self.place));
            }
            [name, ..] if self.procedures.bodies.contains_key(name) => self.call(name, scope)?,
            [name, ..] if is_in(HARMLESS_COMMANDS, name) => {}
            [owner, method, ref rest @ ..] if is_object(owner) => match (method, rest) {
                ("at", [_, event]) => {
                    let mut later = Scope {
                        depth: scope.depth,
                        is_uncertain: true,
                        globals: None,
                        is_late: true,
                        in_loop: true,
                    };
                    self.script(&tcl::event_body(event), &mut later)?;
                }
                ("node-config", options) => {
                    for option in options.chunks_exact(2) {
                        let class =
                            (option[0] == "-propInstance").then(|| self.class_of(option[1], scope));
                        let value = class
                            .flatten()
                            .unwrap_or_else(|| self.shown(option[1], scope));
                        self.skipped.option(option[0], &value);
                    }
                }
                ("set", [name, value]) if self.setting(owner, name, value, scope) => {}
                ("set" | "attach", [_]) | ("instance", []) => {}
                ("on" | "off", []) if is_god(owner) => {}
                _ if is_in(HARMLESS_METHODS, method) => {}

                _ => return Err(refusal(words, scope)),
            },
            _ => return Err(refusal(words, scope)),
        }
        Ok(())
    }

    /// Looks at the commands in brackets in `word`.
    pub(super) fn substitutions(&mut self, word: &str, scope: &mut Scope) -> anyhow::Result<()> {
        tcl::bracketed(word).try_for_each(|body| self.script(body, scope))
    }

    fn script(&mut self, body: &str, scope: &mut Scope) -> anyhow::Result<()> {
        add_work(self.work, body.len() + 1)?;
        ensure!(
            scope.depth < MAX_NESTING,
            "its blocks and calls lie more than {MAX_NESTING} deep; remove them"
        );
        scope.depth += 1;
        let mut script = Script::new(body);
        while let Some(words) = script.next_command()? {
            self.command(&words, scope)?;
        }
        scope.depth -= 1;
        Ok(())
    }

    fn block(&mut self, words: &[&str], scope: &mut Scope) -> anyhow::Result<()> {
        let (mut tests, mut bodies) = (Vec::new(), Vec::new());
        match *words {
            ["for", start, test, step, body] => {
                (tests, bodies) = (vec![test], vec![start, step, body])
            }
            ["while", test, body] => (tests, bodies) = (vec![test], vec![body]),
            ["foreach", targets, _, body] => {
                let targets: Vec<_> = tcl::unquote(targets).split_whitespace().collect();
                self.assign(&targets, scope);
                bodies.push(body);
            }
            ["catch", body, ref targets @ ..] => {
                self.assign(targets, scope);
                bodies.push(body);
            }
            ["switch", .., cases] if cases.starts_with('{') => {
                let mut cases = Script::new(tcl::unquote(cases));
                while let Some(words) = cases.next_command()? {
                    bodies.extend(words.into_iter().skip(1).step_by(2).filter(|&b| b != "-"));
                }
            }
            ["if", ..] => {
                for pair in words.windows(2) {
                    match *pair {
                        ["if" | "elseif", test] => tests.push(test),
                        [_, "then" | "else" | "elseif"] => {}
                        _ => bodies.push(pair[1]),
                    }
                }
            }
            _ => return Err(refusal(words, scope)),
        }
        for test in tests {
            self.substitutions(test, scope)?;
        }
        (bodies.into_iter()).try_for_each(|body| self.script(tcl::unquote(body), scope))
    }

    fn call(&mut self, name: &str, caller: &Scope) -> anyhow::Result<()> {
        if !self.seen.insert(name.to_owned()) {
            return Ok(());
        }
        for body in &self.procedures.bodies[name] {
            let mut scope = Scope {
                globals: Some(Vec::new()),
                ..*caller
            };
            self.script(tcl::unquote(body), &mut scope)?;
        }
        Ok(())
    }

    fn assign(&mut self, targets: &[&str], scope: &Scope) {
        for &target in targets {
            let base = target.split('(').next().unwrap_or(target);
            let is_declared = |globals: &Vec<String>| {
                *self.work += globals.len();
                let could_be = |name: &String| name == base || name.contains(['$', '[']);
                base.contains(['$', '[', ':']) || globals.iter().any(could_be)
            };
            if scope.globals.as_ref().is_none_or(is_declared) {
                self.effects.assigned.push(target.to_owned());
            }
        }
    }

    /// Notes `owner set name value`, and returns whether it is sure to be set-up.
    fn setting(&mut self, owner: &str, name: &str, value: &str, scope: &Scope) -> bool {
        let class = self.class_of(owner, scope);
        let matters = match &class {
            Some(class) if class.starts_with("Antenna") => false,
            Some(class) => axis(name).is_some() || Defaults::cover(class, name),
            None => {
                axis(name).is_some() || misspelt_axis(name).is_some() || objects::shapes_flows(name)
            }
        };
        if matters || name.contains(['$', '[', '"', '{']) {
            return false;
        }
        if !objects::is_bookkeeping(name) {
            let value = self.shown(value, scope);
            self.skipped.setting(class.as_deref(), name, &value);
        }
        true
    }

    /// The class that `owner` names, or that of the piece of set-up that it holds.
    fn class_of(&self, owner: &str, scope: &Scope) -> Option<String> {
        match self.variables.get(owner) {
            _ if !owner.starts_with(['$', '[']) => Some(owner.to_owned()),
            Some(Value::SetUp(class)) if scope.globals.is_none() => Some(class.clone()),
            Some(Value::Text(class)) if scope.is_plain() => Some(class.clone()),
            _ => None,
        }
    }

    /// `word` with its variables filled in, where they are known.
    fn shown(&self, word: &str, scope: &Scope) -> String {
        let text = self.variables.text(word).ok().filter(|_| scope.is_plain());
        text.map_or_else(|| word.to_owned(), Into::into)
    }
}

/// Whether `word` is `[$ns node]`.
pub(super) fn makes_node(word: &str) -> bool {
    matches!(
        tcl::call(word).as_deref(),
        Some([_, "node"] | [_, "node", _])
    )
}

/// Whether `word` is ns-2's all-knowing observer, which is switched on and off like a node.
pub(super) fn is_god(word: &str) -> bool {
    matches!(word, "$god" | "$god_")
}

/// Whether `word` can be an object or a class, and so take a method.
fn is_object(word: &str) -> bool {
    word.starts_with(|c: char| c == '$' || c == '[' || c.is_ascii_uppercase())
}

/// Whether the command only serves ns-2's own bookkeeping, its animator or its console. Files
/// that are no whole scripts have these too, so they need no warning.
pub(super) fn is_inert(words: &[&str]) -> bool {
    let inert = matches!(
        *words,
        ["puts", _]
            | ["puts", _, _]
            | ["puts", "-nonewline", _, _]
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
    inert && !words.iter().any(|word| swallows_commands(word))
}

/// Whether `word` looks like a quote left open, which takes in the lines after it.
pub(super) fn swallows_commands(word: &str) -> bool {
    let mut pairs = word.lines().zip(word.lines().skip(1));
    word.contains('\n')
        && pairs.any(|(above, line)| !above.ends_with('\\') && line.trim_start().starts_with('$'))
}

/// Counts `bytes` towards the limit on looking into blocks.
pub(super) fn add_work(work: &mut usize, bytes: usize) -> anyhow::Result<()> {
    *work += bytes;
    ensure!(
        *work < MAX_WORK,
        "the script's loops and calls come to more than the limit of {} MiB; shorten them",
        MAX_WORK >> 20
    );
    Ok(())
}

/// Why a command that is neither part of a scenario nor set-up is refused.
fn refusal(words: &[&str], scope: &Scope) -> anyhow::Error {
    let command = excerpt(&words.join(" "));
    let advice = match *words {
        ["source", ..] => "write source FILE outside any procedure, event, switch or catch",
        [
            _,
            "duplex-link" | "simplex-link" | "make-lan" | "newLan",
            ..,
        ] => "only wireless networks are simulated, so remove the wired links and their nodes",
        [_, "random-motion", _] => "write the moves out with setdest, or use --max-speed alone",
        _ if !scope.is_plain() => {
            "procedures, switch, catch and blocks in events are never followed, so move each \
             position, move and flow out of them, and remove the rest"
        }
        _ if words.iter().any(|word| word.starts_with('#')) => {
            "a # inside a command starts no comment, so write ;# there"
        }
        _ => {
            "scripts are read, never run, so remove it, and write out any position, move or \
              flow that it makes"
        }
    };
    match scope.depth {
        0 => anyhow!("{command} is not understood; {advice}"),
        _ => anyhow!("it runs {command}, which is not understood there; {advice}"),
    }
}
