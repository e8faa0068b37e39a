//! BonnMotion's own format: a line for each node, with the time and place of each waypoint.

use super::numbering::MAX_NODE;
use super::source::Place;
use super::{Scene, is_blank, values};
use crate::scenario::movement::{MAX_WAYPOINTS, Point, Waypoint, track_through};
use crate::text::BadLines;
use crate::time::Time;
use anyhow::ensure;
use std::path::Path;

/// The numbers in a waypoint: a time, x, y and perhaps z.
const FLAT: usize = 3;
const SOLID: usize = 4;

pub(super) fn read<'a>(scene: &mut Scene<'a>, path: &'a Path, text: &str) -> anyhow::Result<()> {
    let lines = || {
        let lines = (1..).zip(text.lines().map(str::trim));
        lines.filter(|(_, line)| !is_blank(line))
    };
    ensure!(
        text.split_whitespace().nth(FLAT * MAX_WAYPOINTS).is_none()
            && lines().nth(MAX_NODE as usize + 1).is_none(),
        "{} passes the limit of {MAX_WAYPOINTS} waypoints or {} nodes; make a smaller scenario",
        path.display(),
        MAX_NODE + 1
    );
    // Only some releases of BonnMotion say how many coordinates there are.
    let says = |mark: &str| text.lines().any(|l| l.trim().eq_ignore_ascii_case(mark));
    let fits = |width| lines().all(|(_, line)| waypoints(line, width).is_ok());
    let (width, doubt) = match (says("#2D"), says("#3D")) {
        (true, _) => (FLAT, None),
        (_, true) => (SOLID, None),
        _ if !fits(SOLID) => (FLAT, None),
        _ if fits(FLAT) => (FLAT, Some("x and y; if it has z too, begin it with #3D")),
        _ => (
            SOLID,
            Some("x, y and z; to confirm that, begin it with #3D"),
        ),
    };
    if let Some(doubt) = doubt {
        let message = format!("each waypoint of the file is read as a time, {doubt}");
        scene.warnings.add(Place { path, line: 1 }, message);
    }
    let mut bad_lines = BadLines::default();
    for (id, (line, numbers)) in (0..).zip(lines()) {
        let place = Place { path, line };
        let waypoints = waypoints(numbers, width).map_err(|cause| place.error(cause));
        if let Some(waypoints) = bad_lines.note(waypoints)? {
            (scene.node(id, place)).follow(track_through(&waypoints), place)?;
        }
    }
    bad_lines.check()
}

fn waypoints(line: &str, width: usize) -> anyhow::Result<Vec<Waypoint>> {
    const FORMAT: &str = "a file of numbers is read as BonnMotion's, where a line is one node's \
                          waypoints, each a time, x and y, with spaces between";
    let count = line.split_whitespace().count();
    ensure!(
        count.is_multiple_of(width),
        "the last waypoint has {} of its {width} numbers; {FORMAT}",
        count % width
    );
    let (mut words, mut waypoints) = (line.split_whitespace(), Vec::<Waypoint>::new());
    while let Some(time) = words.next() {
        let (at, mut place) = (values::instant(time)?, [0.0; 3]);
        for (coordinate, word) in place[..width - 1].iter_mut().zip(&mut words) {
            *coordinate = values::coordinate(word)?;
        }
        ensure!(
            waypoints.last().is_none_or(|last| last.at <= at),
            "the time goes back to {at}; {FORMAT}"
        );
        let [x, y, z] = place;
        let point = Point { x, y, z };
        waypoints.push(Waypoint { at, point });
    }
    // A table with a node's number, x and y in each row would otherwise pass.
    ensure!(
        waypoints.len() > 1 || waypoints[0].at == Time::ZERO,
        "a node that stands still needs the time 0 before its place; {FORMAT}"
    );
    Ok(waypoints)
}
