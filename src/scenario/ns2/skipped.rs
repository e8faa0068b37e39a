//! The one warning about a script's set-up.

use super::source::Place;
use crate::text::excerpt;
use crate::time::Time;

/// Enough for every setting of ns-2's 802.11.
const MAX_LISTED: usize = 50;

/// The families of classes that make up a node's radio.
const RADIO_CLASSES: [&str; 9] = [
    "Phy",
    "Mac",
    "Antenna",
    "Propagation",
    "Channel",
    "LL",
    "Queue",
    "CMUPriQueue",
    "ErrorModel",
];

/// The parts of a node that nearly every script names. Listing them would hide what differs.
const USUAL_PARTS: [&str; 7] = [
    "Channel/WirelessChannel",
    "Propagation/TwoRayGround",
    "Antenna/OmniAntenna",
    "Phy/WirelessPhy",
    "Mac/802_11",
    "Queue/DropTail/PriQueue",
    "LL",
];

/// What the skipped lines would have changed in ns-2.
#[derive(Clone, Debug, Default)]
pub(super) struct Skipped<'a> {
    first: Option<Place<'a>>,
    commands: usize,
    radio: Vec<String>,
    others: Vec<String>,
    routing: Option<String>,
    channel: Option<String>,
    end: Option<Time>,
    /// How many nodes the script is set up for, and the line that says so.
    pub(super) nodes: Option<(usize, Place<'a>)>,
}

impl<'a> Skipped<'a> {
    pub(super) fn count(&mut self, place: Place<'a>) {
        self.first.get_or_insert(place);
        self.commands += 1;
    }

    /// Notes `class set name value`. An object of unknown class is most often a node's radio.
    pub(super) fn setting(&mut self, class: Option<&str>, name: &str, value: &str) {
        let family = class.and_then(|class| class.split('/').next());
        let list = match family {
            Some("RandomVariable" | "RNG" | "Trace" | "CMUTrace") => return,
            Some(family) if !RADIO_CLASSES.contains(&family) => &mut self.others,
            _ => &mut self.radio,
        };
        let setting = format!("{} {name} {value}", class.unwrap_or_default());
        add(list, setting.trim());
    }

    /// Notes one option of `node-config`.
    pub(super) fn option(&mut self, name: &str, value: &str) {
        match name {
            "-adhocRouting" => self.routing = Some(excerpt(value)),
            "-channel" => {
                let earlier = self.channel.replace(value.to_owned());
                if earlier.is_some_and(|earlier| earlier != value) {
                    add(&mut self.radio, "a second -channel");
                }
            }
            "-topoInstance" | "-addressType" => {}
            _ if name.ends_with("Trace") || USUAL_PARTS.contains(&value) => {}
            _ => add(&mut self.radio, &format!("{name} {value}")),
        }
    }

    pub(super) fn ends_at(&mut self, end: Time) {
        self.end = Some(self.end.map_or(end, |earlier| earlier.min(end)));
    }

    pub(super) fn warning(&self) -> Option<String> {
        let mut text = self.first?.to_string();
        if self.commands > 1 {
            text += &format!(" and {} more", self.commands - 1);
        }
        text += ": the script's set-up is skipped; only its positions and flows are used.";
        if !self.radio.is_empty() {
            text += &format!(
                " Its radio settings are not applied: {}. Set the radio with --radio, --range, \
                 --sense-range, --rts and --set.",
                self.radio.join(", ")
            );
        }
        if !self.others.is_empty() {
            text += &format!(" These have no effect: {}.", self.others.join(", "));
        }
        if let Some(routing) = &self.routing {
            text += &format!(" It routes by {routing}; here --protocol chooses.");
        }
        if let Some(end) = self.end {
            text += &format!(" It ends at {end}; here --duration ends the run.");
        }
        Some(text)
    }
}

fn add(list: &mut Vec<String>, entry: &str) {
    let entry = match list.len() {
        ..MAX_LISTED => excerpt(entry),
        _ => "and more".to_owned(),
    };
    if !list.contains(&entry) {
        list.push(entry);
    }
}
