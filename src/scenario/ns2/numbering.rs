//! Which number each node gets: the one that its name ends in, or else a free one.

use super::source::Place;
use super::variables::{Value, Variables};
use crate::text::excerpt;
use anyhow::{Context, anyhow, ensure};
use std::collections::BTreeMap;

pub(super) const MAX_NODE: u32 = 999_999;
/// The array that SUMO's activity file starts and stops.
const SUMO_ARRAY: &str = "g";

/// A node that a line such as `set sink [$ns node]` makes.
#[derive(Debug)]
struct Made<'a> {
    name: String,
    place: Place<'a>,
    /// Whether no earlier node had its name.
    is_first: bool,
    /// Above [`MAX_NODE`] if it is to get a free number. `None` until a line uses the node.
    id: Option<u32>,
}

#[derive(Debug, Default)]
pub(super) struct Numbering<'a> {
    made: Vec<Made<'a>>,
    /// What the present file calls its numbered nodes.
    array: Option<String>,
}

impl<'a> Numbering<'a> {
    pub(super) fn begin_file(&mut self) {
        self.array = None;
    }

    /// The value of `name` once a line has made a node of that name.
    pub(super) fn make(&mut self, name: &str, before: Option<&Value>, place: Place<'a>) -> Value {
        let is_first = match before {
            // Two files that each make a node of one name mean one node.
            Some(&Value::Node(index)) if self.made[index].place.path != place.path => {
                self.made[index].place = place;
                return Value::Node(index);
            }
            Some(&Value::Node(index)) => self.made[index].name != name,
            _ => true,
        };
        self.made.push(Made {
            name: name.to_owned(),
            place,
            is_first,
            id: None,
        });
        Value::Node(self.made.len() - 1)
    }

    /// Notes that a loop makes nodes called `target`, such as `node_($i)`.
    pub(super) fn make_many(&mut self, target: &str) {
        if let Some((start, _)) = target.split_once(['$', '[']) {
            (self.array).get_or_insert_with(|| start.trim_end_matches('(').to_owned());
        }
    }

    /// How many nodes are made by a line of their own.
    pub(super) fn made(&self) -> usize {
        self.made.len()
    }

    pub(super) fn id(&mut self, word: &str, variables: &Variables) -> anyhow::Result<u32> {
        let name = match variables.get(word) {
            Some(&Value::Node(index)) => return Ok(self.id_of_made(index)),
            Some(Value::Alias(name)) => Some(name.into()),
            Some(_) => None,
            None => variables.name(word),
        };
        let (array, id) = (name.as_deref().and_then(split_number)).with_context(|| {
            let word = excerpt(word);
            anyhow!("{word} is not a node; write $node_(N) with a number from 0 to {MAX_NODE}")
        })?;
        let known = self.array.get_or_insert_with(|| array.to_owned());
        ensure!(
            known == array,
            "{} does not match the earlier nodes, called {}; use one name for all of them",
            excerpt(word),
            excerpt(known)
        );
        Ok(id)
    }

    fn id_of_made(&mut self, index: usize) -> u32 {
        let made = &mut self.made[index];
        *made.id.get_or_insert_with(|| {
            let numbered = split_number(&made.name).filter(|&(array, _)| {
                made.is_first && self.array.get_or_insert_with(|| array.to_owned()) == array
            });
            numbered.map_or(MAX_NODE + 1 + index as u32, |(_, id)| id)
        })
    }

    /// Gives each node whose name has no number the lowest that is not `taken`, in the order of
    /// making, as ns-2 does. Returns the old and new ids, and a warning that lists them.
    pub(super) fn settle(
        &self,
        taken: impl Fn(u32) -> bool,
    ) -> (BTreeMap<u32, u32>, Option<(Place<'a>, String)>) {
        const SHOWN: usize = 10;
        let waiting = || self.made.iter().filter(|made| made.id > Some(MAX_NODE));
        let free = || (0..).filter(|&id| !taken(id));
        let ids: BTreeMap<_, _> = waiting().filter_map(|made| made.id).zip(free()).collect();
        let spell = |(made, id): (&Made, u32)| format!("{} is node {id}", made.name);
        let list: Vec<_> = waiting().zip(free()).take(SHOWN).map(spell).collect();
        let more = if ids.len() > SHOWN { " and so on" } else { "" };
        let warning = format!(
            "nodes that their names do not number get the free numbers: {}{more}",
            list.join(", ")
        );
        (ids, waiting().next().map(|first| (first.place, warning)))
    }
}

/// The number of the vehicle that `word` names in SUMO's activity file.
pub(super) fn vehicle(word: &str, variables: &Variables) -> Option<u32> {
    let (array, id) = split_number(word.strip_prefix('$')?)?;
    (array == SUMO_ARRAY && variables.get(word).is_none()).then_some(id)
}

/// The name and the number in `node_(3)` or `n3`.
fn split_number(name: &str) -> Option<(&str, u32)> {
    let (array, digits) = match name.strip_suffix(')') {
        Some(element) => element.split_once('(')?,
        None => name.split_at(name.trim_end_matches(char::is_numeric).len()),
    };
    let id = digits.parse().ok().filter(|&id| id <= MAX_NODE)?;
    Some((array, id))
}
