//! The motes and the range of a simulation of Cooja, which is Contiki's simulator.

use super::formats::xml_root;
use super::{Names, Places, Sighting};
use crate::graph::topology::{MAX_COORDINATE, MIN_RANGE};
use crate::settings::check_range;
use crate::text::excerpt;
use anyhow::{Context, anyhow, ensure};
use quick_xml::events::{BytesStart, Event};

const MAX_DEPTH: usize = 16;
const AXES: [&str; 3] = ["x", "y", "z"];
const SAVE_AGAIN: &str = "save the simulation again in Cooja";

pub(crate) fn is_cooja(text: &str) -> bool {
    xml_root(text).is_some_and(|root| root == "simconf")
}

#[derive(Default)]
struct Mote {
    line: u64,
    id: Option<String>,
    axes: [Option<f64>; 3],
}

#[derive(Default)]
struct Simulation {
    /// The elements that are open, outermost first.
    path: Vec<String>,
    mote: Option<Mote>,
    names: Names,
    places: Places,
}

pub(crate) fn read_cooja(text: &str) -> anyhow::Result<Places> {
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut simulation, mut line, mut counted) = (Simulation::default(), 1, 0);
    loop {
        let position = (reader.buffer_position() as usize).clamp(counted, text.len());
        let passed = &text.as_bytes()[counted..position];
        line += passed.iter().filter(|&&byte| byte == b'\n').count() as u64;
        counted = position;
        let result = match reader.read_event() {
            Ok(Event::Start(element)) => simulation.open(&element, line),
            Ok(Event::End(_)) => simulation.close(),
            Ok(Event::Text(_)) => {
                let value = text.get(position..reader.buffer_position() as usize);
                simulation.value(value.unwrap_or_default().trim())
            }
            Ok(Event::Eof) if simulation.path.is_empty() => break,
            Ok(Event::Eof) => Err(anyhow!("the XML is unfinished; {SAVE_AGAIN}")),
            Ok(_) => Ok(()),
            Err(cause) => Err(anyhow!("the XML is damaged ({cause}); {SAVE_AGAIN}")),
        };
        result.with_context(|| format!("line {line}"))?;
    }
    ensure!(
        !simulation.places.sightings.is_empty(),
        "this simulation has no motes; add some in Cooja"
    );
    Ok(Places {
        names: simulation.names.in_order,
        ..simulation.places
    })
}

impl Simulation {
    /// Cooja's windows have elements called mote and z too.
    fn is_inside(&self) -> bool {
        self.path.get(1).is_some_and(|name| name == "simulation")
    }

    fn open(&mut self, element: &BytesStart, line: u64) -> anyhow::Result<()> {
        let name = element.name().into_inner();
        ensure!(
            self.path.len() < MAX_DEPTH && !(name == "mote" && self.mote.is_some()),
            "the elements lie too deep; {SAVE_AGAIN}"
        );
        self.path.push(name.to_owned());
        if name == "mote" && self.is_inside() {
            self.mote.get_or_insert_default().line = line;
        }
        // Newer releases write a position as one element with attributes.
        if let ("pos", Some(mote)) = (name, &mut self.mote) {
            for (axis, name) in mote.axes.iter_mut().zip(AXES) {
                let attribute = element.try_get_attribute(name)?;
                *axis = attribute.map(|a| metres(&a.value)).transpose()?;
            }
        }
        Ok(())
    }

    fn value(&mut self, value: &str) -> anyhow::Result<()> {
        let name = self.path.last().filter(|_| self.is_inside());
        match (name.map(String::as_str), &mut self.mote) {
            _ if value.is_empty() => {}
            (Some("id"), Some(mote)) => mote.id = Some(value.to_owned()),
            (Some(name), Some(mote)) => {
                if let Some(axis) = AXES.iter().position(|&axis| axis == name) {
                    mote.axes[axis] = Some(metres(value)?);
                }
            }
            (Some("transmitting_range"), None) => {
                let range = metres(value)?;
                check_range(&range, &(MIN_RANGE..=MAX_COORDINATE))?;
                self.places.range = Some(range);
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self) -> anyhow::Result<()> {
        let is_mote = self.path.pop().is_some_and(|name| name == "mote");
        let Some(Mote { line, id, axes }) = self.mote.take_if(|_| is_mote) else {
            return Ok(());
        };
        let (Some(id), [Some(x), Some(y), z]) = (id, axes) else {
            return Err(anyhow!("this mote lacks an id or a position; {SAVE_AGAIN}"));
        };
        let node = self.names.number(&id)?;
        ensure!(
            node as usize == self.places.sightings.len(),
            "two motes have the id {}; give each its own",
            excerpt(&id)
        );
        self.places.sightings.push(Sighting {
            node,
            line,
            seconds: 0.0,
            position: [x, y, z.unwrap_or(0.0)],
        });
        Ok(())
    }
}

fn metres(text: &str) -> anyhow::Result<f64> {
    let number = text.trim().parse::<f64>().ok();
    (number.filter(|metres| metres.abs() <= MAX_COORDINATE))
        .with_context(|| format!("{} is no distance in metres; {SAVE_AGAIN}", excerpt(text)))
}
