//! SUMO's floating car data: XML with the place of each vehicle at each time step.

use super::numbering::MAX_NODE;
use super::source::Place;
use super::{Scene, values};
use crate::scenario::movement::{MAX_WAYPOINTS, Point, Waypoint, track_through};
use crate::tables::Degrees;
use crate::text::{BadLines, excerpt};
use crate::time::Time;
use anyhow::{Context, anyhow, bail, ensure};
use quick_xml::events::{BytesStart, Event};
use std::borrow::Cow;
use std::collections::HashMap;
use std::path::Path;

/// A degree is tens of kilometres, so vehicles that move this much less than their speeds say are
/// placed in degrees.
const TOO_LITTLE_MOVEMENT: f64 = 1e-3;
/// The parser remembers each element that is open.
const MAX_DEPTH: usize = 16;

/// One vehicle or person.
struct Traveller<'a> {
    first_seen: Place<'a>,
    waypoints: Vec<Waypoint>,
    /// The first and last step of each stay in the trace.
    stays: Vec<(usize, usize)>,
}

/// The vehicles, or the persons, in the order in which they appear.
#[derive(Default)]
struct Fleet<'a> {
    numbers: HashMap<String, usize>,
    members: Vec<Traveller<'a>>,
    /// How far they go by their places, and by their speeds.
    moved: f64,
    driven: f64,
}

#[derive(Default)]
struct Trace<'a> {
    steps: Vec<Time>,
    vehicles: Fleet<'a>,
    persons: Fleet<'a>,
    samples: usize,
    /// Whether the options that SUMO lists at the top ask for degrees.
    asks_for_degrees: bool,
}

pub(super) fn read<'a>(scene: &mut Scene<'a>, path: &'a Path, text: &str) -> anyhow::Result<()> {
    let trace = parse(path, text)?;
    let (fleet, left_out) = match trace.vehicles.members.is_empty() {
        true => (&trace.persons, None),
        false => (&trace.vehicles, trace.persons.members.first()),
    };
    let file = path.display();
    ensure!(
        !fleet.members.is_empty(),
        "{file} holds no vehicle; run SUMO for a time in which some drive"
    );
    ensure!(
        !fleet.is_in_degrees(trace.asks_for_degrees),
        "{file} gives longitudes and latitudes, not metres; run SUMO without --fcd-output.geo"
    );
    if let Some(person) = left_out {
        let message = "persons are left out; only the vehicles are nodes";
        scene.warnings.add(person.first_seen, message);
    }
    for (id, traveller) in (0..).zip(&fleet.members) {
        let node = scene.node(id, traveller.first_seen);
        node.follow(track_through(&traveller.waypoints), traveller.first_seen)?;
        for &(first, last) in &traveller.stays {
            node.arrive(trace.steps[first]);
            if let Some(&gone) = trace.steps.get(last + 1) {
                node.leave(gone);
            }
        }
    }
    Ok(())
}

fn parse<'a>(path: &'a Path, text: &str) -> anyhow::Result<Trace<'a>> {
    let (mut trace, mut bad_lines) = (Trace::default(), BadLines::default());
    let mut reader = quick_xml::Reader::from_str(text);
    let (mut place, mut counted, mut depth) = (Place { path, line: 1 }, 0, 0);
    loop {
        let position = (reader.buffer_position() as usize).clamp(counted, text.len());
        let passed = &text.as_bytes()[counted..position];
        place.line += passed.iter().filter(|&&byte| byte == b'\n').count();
        counted = position;
        let broken = |cause: String| {
            place.error(format!(
                "the XML is damaged or unfinished ({cause}); let SUMO write it again"
            ))
        };
        let event = reader.read_event().map_err(|e| broken(e.to_string()))?;
        match &event {
            Event::Start(element) | Event::Empty(element) => {
                let name = element.name().into_inner();
                if depth == 0 && name != "fcd-export" {
                    return Err(place.error(format!(
                        "this XML holds {}, which is not read; give Cooja's .csc, or the \
                         floating car data of sumo --fcd-output FILE",
                        excerpt(name)
                    )));
                }
                trace.check_size().map_err(|cause| place.error(cause))?;
                let read = trace.element(element, depth, place);
                bad_lines.note(read.map_err(|cause| place.error(cause)))?;
                depth += usize::from(matches!(event, Event::Start(_)));
                if depth > MAX_DEPTH {
                    return Err(broken("elements lie too deep".to_owned()));
                }
            }
            Event::End(_) => depth = depth.saturating_sub(1),
            Event::Comment(_) if depth == 0 => {
                let rest = &text.as_bytes()[position..];
                let length = reader.buffer_position() as usize - position;
                let comment = String::from_utf8_lossy(&rest[..length.min(rest.len())]);
                trace.asks_for_degrees |= comment.contains("<fcd-output.geo value=\"true\"");
            }
            Event::Eof if depth > 0 => return Err(broken("it has no end".to_owned())),
            Event::Eof => break,
            _ => {}
        }
    }
    bad_lines.check()?;
    Ok(trace)
}

impl<'a> Trace<'a> {
    fn check_size(&self) -> anyhow::Result<()> {
        let nodes = (self.vehicles.members.len()).max(self.persons.members.len());
        ensure!(
            self.samples.max(self.steps.len()) <= MAX_WAYPOINTS && nodes <= MAX_NODE as usize,
            "the file passes the limit of {MAX_WAYPOINTS} positions or {MAX_NODE} vehicles; \
             write fewer, with --device.fcd.period or --end"
        );
        Ok(())
    }

    fn element(
        &mut self,
        element: &BytesStart,
        depth: usize,
        place: Place<'a>,
    ) -> anyhow::Result<()> {
        let fleet = match element.name().into_inner() {
            "timestep" => {
                let at = time(&required(element, "time")?)?;
                ensure!(
                    self.steps.last().is_none_or(|&last| last < at),
                    "the time {at} does not follow the step before; give one run of SUMO"
                );
                self.steps.push(at);
                return Ok(());
            }
            "vehicle" => &mut self.vehicles,
            "person" => &mut self.persons,
            _ => return Ok(()),
        };
        let step = self.steps.len().checked_sub(1).filter(|_| depth >= 2);
        let step = step.context("it stands in no timestep with a time; let SUMO write it again")?;
        self.samples += 1;
        fleet.add(element, step, self.steps[step], place)
    }
}

impl<'a> Fleet<'a> {
    fn add(
        &mut self,
        element: &BytesStart,
        step: usize,
        at: Time,
        place: Place<'a>,
    ) -> anyhow::Result<()> {
        let point = Point {
            x: values::coordinate(&required(element, "x")?)?,
            y: values::coordinate(&required(element, "y")?)?,
            z: attribute(element, "z")?.map_or(Ok(0.0), |z| values::coordinate(&z))?,
        };
        let speed = attribute(element, "speed")?.and_then(|speed| values::real(&speed).ok());
        let id = required(element, "id")?.into_owned();
        let number = *self.numbers.entry(id).or_insert(self.members.len());
        if number == self.members.len() {
            self.members.push(Traveller {
                first_seen: place,
                waypoints: Vec::new(),
                stays: Vec::new(),
            });
        }
        let traveller = &mut self.members[number];
        match traveller.stays.last_mut().zip(traveller.waypoints.last()) {
            Some(((_, last), _)) if *last == step => {
                bail!("this id stands twice in one timestep; keep one")
            }
            Some(((_, last), before)) if *last + 1 == step => {
                *last = step;
                self.moved += (point.x - before.point.x).hypot(point.y - before.point.y);
                self.driven += speed.unwrap_or(0.0) * (at - before.at).as_secs_f64();
            }
            _ => traveller.stays.push((step, step)),
        }
        traveller.waypoints.push(Waypoint { at, point });
        Ok(())
    }

    /// SUMO calls longitude and latitude x and y too. The speeds are the surest sign.
    fn is_in_degrees(&self, asked_for: bool) -> bool {
        let waypoints = self.members.iter().flat_map(|member| &member.waypoints);
        let places = waypoints.map(|w| [w.point.x, w.point.y]);
        match self.moved > 0.0 && self.driven > 0.0 {
            true => self.moved < self.driven * TOO_LITTLE_MOVEMENT,
            false => asked_for || Degrees::judge(places, 1.0) == Degrees::Likely,
        }
    }
}

fn attribute<'e>(element: &'e BytesStart, name: &str) -> anyhow::Result<Option<Cow<'e, str>>> {
    Ok(element.try_get_attribute(name)?.map(|found| found.value))
}

fn required<'e>(element: &'e BytesStart, name: &str) -> anyhow::Result<Cow<'e, str>> {
    attribute(element, name)?.ok_or_else(|| {
        anyhow!("it has no {name}; run SUMO without --fcd-output.attributes, or add {name} there")
    })
}

/// Seconds, or `[days:]hours:minutes:seconds` as under `--human-readable-time`.
fn time(text: &str) -> anyhow::Result<Time> {
    let mut seconds = 0.0;
    for (part, unit) in text.rsplitn(4, ':').zip([1.0, 60.0, 3600.0, 86_400.0]) {
        seconds += values::real(part)? * unit;
    }
    Ok(Time::ZERO + values::seconds(seconds)?)
}
