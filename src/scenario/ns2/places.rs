//! Movement from a table of positions, perhaps with times, or from a simulation of Cooja.

use super::source::Place;
use super::{Scene, values};
use crate::scenario::movement::{Point, Waypoint, track_through};
use crate::scenario::settings::MAX_NODES;
use crate::tables::{Places, Sighting};
use crate::text::{BadLines, excerpt};
use crate::time::Time;
use anyhow::ensure;
use std::path::Path;

pub(super) fn read<'a>(
    scene: &mut Scene<'a>,
    path: &'a Path,
    places: Places,
) -> anyhow::Result<()> {
    let Places {
        names,
        mut sightings,
        mut warnings,
        range,
        ..
    } = places;
    let ids = numbers(&names, &mut warnings);
    warnings.extend(range.map(|range| {
        format!(
            "only the positions and the range are read; simulate assumes --range {range} unless it \
             is given another, and a campaign must set its own"
        )
    }));
    scene.range = scene.range.or(range);
    let in_file = |warning| format!("{}: {warning}", path.display());
    scene.notes.extend(warnings.into_iter().map(in_file));

    sightings.sort_by(|a, b| (a.node.cmp(&b.node)).then(a.seconds.total_cmp(&b.seconds)));
    let times = || sightings.iter().map(|sighting| sighting.seconds);
    let span = [
        times().fold(f64::MAX, f64::min),
        times().fold(0.0, f64::max),
    ];
    let mut bad_lines = BadLines::default();
    for own in sightings.chunk_by(|a, b| a.node == b.node) {
        let place = |sighting: &Sighting| Place {
            path,
            line: sighting.line as usize,
        };
        let mut waypoints = Vec::new();
        for sighting in own {
            let waypoint = waypoint(sighting, waypoints.last());
            waypoints.extend(bad_lines.note(waypoint.map_err(|e| place(sighting).error(e)))?);
        }
        let (first, last) = (&own[0], &own[own.len() - 1]);
        if [first.seconds, last.seconds] != span {
            let message = "this node's rows cover only part of the trace; before and after them it \
                           stands still, and relays";
            scene.warnings.add(place(first), message);
        }
        let node = scene.node(ids[first.node as usize], place(first));
        node.follow(track_through(&waypoints), place(first))?;
    }
    bad_lines.check()
}

fn waypoint(sighting: &Sighting, before: Option<&Waypoint>) -> anyhow::Result<Waypoint> {
    let at = Time::ZERO + values::seconds(sighting.seconds)?;
    let [x, y, z] = sighting.position;
    let point = Point { x, y, z };
    ensure!(
        before.is_none_or(|before| before.at < at || before.point == point),
        "an earlier row puts this node elsewhere at {at}; keep one"
    );
    Ok(Waypoint { at, point })
}

/// Nodes keep their numbers, as connection files go by them. Other names count from 0.
fn numbers(names: &[String], warnings: &mut Vec<String>) -> Vec<u32> {
    const SHOWN: usize = 10;
    let own = |name: &String| (name.strip_suffix(".0").unwrap_or(name).parse()).ok();
    let own = names
        .iter()
        .map(|name| own(name).filter(|&id| id < MAX_NODES));
    own.collect::<Option<_>>().unwrap_or_else(|| {
        let spell = |(id, name): (usize, &String)| format!("{} is node {id}", excerpt(name));
        let list: Vec<_> = names.iter().enumerate().take(SHOWN).map(spell).collect();
        let more = if names.len() > SHOWN {
            " and so on"
        } else {
            ""
        };
        warnings.push(format!(
            "the nodes are numbered in the order in which they appear: {}{more}",
            list.join(", ")
        ));
        (0..names.len() as u32).collect()
    })
}
