//! BonnMotion's own format: a line for each node, with the time and place of each waypoint.

use super::numbering::MAX_NODE;
use super::source::Place;
use super::{Scene, is_blank, values};
use crate::scenario::movement::{MAX_WAYPOINTS, Point, Waypoint, track_through};
use crate::text::BadLines;
use crate::time::Time;
use anyhow::ensure;
use std::collections::HashSet;
use std::path::Path;

/// The numbers in a waypoint: a time, x, y and perhaps z.
const FLAT: usize = 3;
const SOLID: usize = 4;
const REMEDY: &str = "begin a table with a header such as time node x y, and BonnMotion's \
                      waypoints with #2D or #3D";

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
    let is_marked = says("#2D") || says("#3D");
    let rows = || lines().map(|(_, line)| line);
    let first = Place {
        path,
        line: lines().next().map_or(1, |(line, _)| line),
    };
    let shape = if is_marked {
        Shape::Own
    } else {
        Shape::of(rows)
    };
    if shape == Shape::Trace {
        return Err(first.error(format!(
            "the rows look like a table in which each node has many; {REMEDY}"
        )));
    } else if shape == Shape::Unclear {
        let message = format!("each line is read as a node of its own, as in BonnMotion; {REMEDY}");
        scene.warnings.add(first, message);
    }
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

/// How much lines of numbers look like a table that begins with a time and a node, in either order.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Own,
    Unclear,
    Trace,
}

impl Shape {
    /// BonnMotion's own lines all begin at one time, and seldom have the same length.
    fn of<'t, I: Iterator<Item = &'t str>>(rows: impl Fn() -> I) -> Self {
        let widths: HashSet<_> = rows().map(|row| row.split_whitespace().count()).collect();
        let start = |row: &str| {
            let mut numbers = row.split_whitespace().map(|word| word.parse::<f64>().ok());
            Some([numbers.next()??, numbers.next()??])
        };
        let starts: Option<Vec<_>> = rows().map(start).collect();
        let is_even = widths.len() == 1 && widths.iter().all(|&width| width > FLAT);
        let Some(starts) = starts.filter(|starts| is_even && starts.len() > 1) else {
            return Self::Own;
        };
        let distinct = |column: usize| {
            HashSet::<_>::from_iter(starts.iter().map(|start| start[column].to_bits())).len()
        };
        let names_nodes = |column: usize| {
            starts.iter().all(|start| start[column].fract() == 0.0)
                && (2..=starts.len() / 2).contains(&distinct(column))
        };
        let pairs = HashSet::<_>::from_iter(starts.iter().map(|start| start.map(f64::to_bits)));
        let counts_up = starts.windows(2).all(|two| two[1][1] == two[0][1] + 1.0);
        match distinct(0) {
            1 if counts_up => Self::Unclear,
            1 => Self::Own,
            _ if pairs.len() == starts.len() && (names_nodes(0) || names_nodes(1)) => Self::Trace,
            _ => Self::Unclear,
        }
    }
}

fn waypoints(line: &str, width: usize) -> anyhow::Result<Vec<Waypoint>> {
    const FORMAT: &str = "a file of numbers is read as BonnMotion's, where a line is one node's \
                          waypoints, each a time, x and y, with spaces between; a table needs a \
                          header such as time,node,x,y";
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
