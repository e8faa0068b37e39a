//! Draws panels and their legends as SVG documents.

use super::figure::{Mark, Panel, Series, number};
use super::{capitalised, styles};
use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Pixel = (i32, i32);

/// At the width of a paper's column, this makes the text about 8 points high.
const WIDTH: i32 = 420;
const FONT: i32 = 17;
const PLOT_HEIGHT: i32 = 230;
/// The height of a line of text, and the room for a horizontal axis's ticks and label.
const LINE: i32 = 20;
const AXIS: i32 = 50;
const LIST_ROW: i32 = 28;
/// No font is measured, so text is fitted by a generous width for a character.
const CHARACTER_WIDTH: i32 = 7;
const GRID: RGBColor = RGBColor(228, 228, 228);

fn document(
    (width, height): Pixel,
    draw: impl FnOnce(&Canvas<'_>) -> anyhow::Result<()>,
) -> anyhow::Result<String> {
    let mut svg = String::new();
    let size = (width as u32, height as u32);
    let canvas = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    canvas.fill(&WHITE)?;
    draw(&canvas)?;
    canvas.present()?;
    drop(canvas);
    Ok(svg)
}

/// A panel with no legend, on a `scale` of its measure.
pub(super) fn chart(panel: &Panel, scale: (f64, f64)) -> anyhow::Result<String> {
    let mut title = capitalised(&panel.title);
    let plot_height = match panel.is_list() {
        true => LIST_ROW * panel.series.len() as i32,
        false => PLOT_HEIGHT,
    };
    if let [x] = panel.ticks()[..]
        && panel.is_list()
        && !panel.x_label.is_empty()
    {
        let place = format!("{}: {}", panel.x_label, panel.x_name(x));
        title = match title.is_empty() {
            true => capitalised(&place),
            false => format!("{title} ({place})"),
        };
    }
    let top = if title.is_empty() { 12 } else { 12 + LINE };
    document((WIDTH, top + plot_height + AXIS + 4), |canvas| {
        write(canvas, &fit(&title, WIDTH), HPos::Center, (WIDTH / 2, 14))?;
        let mut builder = ChartBuilder::on(canvas);
        builder
            .margin_top(top)
            .margin_bottom(4)
            .margin_right(16)
            .x_label_area_size(AXIS);
        match panel.is_list() {
            true => list(canvas, builder, panel, scale),
            false => curves(canvas, builder, panel, scale),
        }
    })
}

fn curves<'a>(
    canvas: &Canvas<'a>,
    mut builder: ChartBuilder<'_, '_, SVGBackend<'a>>,
    panel: &Panel,
    (floor, ceiling): (f64, f64),
) -> anyhow::Result<()> {
    let (left, right) = panel.x_range();
    let digits = number(ceiling).len().max(4) as i32;
    let mut chart = (builder.margin_left(4))
        .y_label_area_size(36 + CHARACTER_WIDTH * digits.min(8))
        .build_cartesian_2d(left..right, floor..ceiling)?;
    (chart.configure_mesh().disable_mesh())
        .x_labels(0)
        .y_labels(0)
        .x_desc(fit(&capitalised(&panel.x_label), WIDTH))
        .y_desc(fit(&capitalised(&panel.y_label), PLOT_HEIGHT + AXIS))
        .label_style(font())
        .draw()?;
    let at = |x: f64, y: f64| chart.backend_coord(&(x, y));

    for y in round_values(floor, ceiling, 7) {
        let (across, down) = at(left, y);
        canvas.draw(&PathElement::new([(across, down), at(right, y)], GRID))?;
        let tick = [(across - 5, down), (across, down)];
        canvas.draw(&PathElement::new(tick, BLACK))?;
        write(canvas, &number(y), HPos::Right, (across - 9, down))?;
    }
    let places = panel.categories.len() as i32;
    let room = (at(right, floor).0 - at(left, floor).0) / places.max(1);
    let mut free_from = i32::MIN;
    for x in panel.ticks() {
        let ((across, down), name) = (at(x, floor), fit(&panel.x_name(x), room));
        tick_below(canvas, (across, down))?;
        let half = CHARACTER_WIDTH * name.chars().count() as i32 / 2;
        if across - half >= free_from {
            write(canvas, &name, HPos::Center, (across, down + 16))?;
            free_from = across + half + if places > 0 { 0 } else { CHARACTER_WIDTH };
        }
    }
    // A category is a band, in which the series stand side by side.
    for border in (1..places).map(|place| f64::from(place) - 0.5) {
        canvas.draw(&PathElement::new(
            [at(border, floor), at(border, ceiling)],
            GRID,
        ))?;
    }
    let count = panel.series.len() as i32;
    let step = if places > 0 {
        (room / (count + 1)).min(14)
    } else {
        0
    };
    for (index, series) in (0..).zip(&panel.series) {
        if places == 0 {
            let line = Vec::from_iter(series.line.iter().map(|&(x, y)| at(x, y)));
            canvas.draw(&PathElement::new(
                line,
                colour(series.style).stroke_width(2),
            ))?;
        }
        for mark in &series.points {
            let place = |y| {
                let (across, down) = at(mark.x, y);
                (across + (2 * index + 1 - count) * step / 2, down)
            };
            estimate(canvas, panel, series, mark, (3, 0), place)?;
        }
    }
    Ok(())
}

/// A named row for each series, with the measure from left to right.
fn list<'a>(
    canvas: &Canvas<'a>,
    mut builder: ChartBuilder<'_, '_, SVGBackend<'a>>,
    panel: &Panel,
    (least, most): (f64, f64),
) -> anyhow::Result<()> {
    let room = longest(panel.series.iter().map(|series| &*series.label)).min(WIDTH / 2);
    let rows = panel.series.len() as f64;
    let mut chart = (builder.margin_left(room + 20)).build_cartesian_2d(least..most, 0.0..rows)?;
    (chart.configure_mesh().disable_mesh())
        .x_labels(0)
        .x_desc(fit(&capitalised(&panel.y_label), WIDTH - room))
        .label_style(font())
        .draw()?;
    for x in round_values(least, most, if number(most).len() > 5 { 4 } else { 5 }) {
        let [foot, top] = [0.0, rows].map(|row| chart.backend_coord(&(x, row)));
        canvas.draw(&PathElement::new([foot, top], GRID))?;
        tick_below(canvas, foot)?;
        write(canvas, &number(x), HPos::Center, (foot.0, foot.1 + 16))?;
    }
    for (row, series) in (0..).zip(&panel.series) {
        let place = |value| chart.backend_coord(&(value, rows - 0.5 - f64::from(row)));
        let (left, down) = place(least);
        write(
            canvas,
            &fit(&series.label, room),
            HPos::Right,
            (left - 10, down),
        )?;
        for mark in &series.points {
            estimate(canvas, panel, series, mark, (0, 3), place)?;
        }
    }
    Ok(())
}

/// At most `most` round values for an axis. plotters chooses them, but its rounding can lose the last.
fn round_values(low: f64, high: f64, most: usize) -> Vec<f64> {
    let mut values = RangedCoordf64::from(low..high).key_points(most);
    if let [.., before, last] = values[..] {
        values.extend(Some(2.0 * last - before).filter(|&next| next <= high));
    }
    values
}

fn tick_below(canvas: &Canvas<'_>, (x, y): Pixel) -> anyhow::Result<()> {
    Ok(canvas.draw(&PathElement::new([(x, y), (x, y + 5)], BLACK))?)
}

/// A marker on its error bar, whose caps reach `cap` to each side.
fn estimate(
    canvas: &Canvas<'_>,
    panel: &Panel,
    series: &Series,
    mark: &Mark,
    cap: Pixel,
    place: impl Fn(f64) -> Pixel,
) -> anyhow::Result<()> {
    let colour = colour(series.style);
    if let Some(((low, high), whole)) = mark.bar(panel.y_limit).zip(mark.y.interval()) {
        canvas.draw(&PathElement::new([place(low), place(high)], colour))?;
        // A bar that is cut has no cap.
        for end in [whole.0, whole.1] {
            if (low..=high).contains(&end) {
                let (x, y) = place(end);
                let ends = [(x - cap.0, y - cap.1), (x + cap.0, y + cap.1)];
                canvas.draw(&PathElement::new(ends, colour))?;
            }
        }
    }
    marker(canvas, series.style, mark.is_jammed(), place(mark.y.mean))
}

/// The one legend of `panels`, as wide as `columns` of them, if they need any.
pub(super) fn legend(panels: &[&Panel], columns: usize) -> anyhow::Result<Option<String>> {
    let mut entries = Vec::new();
    let unnamed = panels.iter().filter(|panel| !panel.is_list());
    for series in unnamed.flat_map(|panel| &panel.series) {
        let entry = (&*series.label, series.style);
        if !series.label.is_empty() && !entries.contains(&entry) {
            entries.push(entry);
        }
    }
    let has_jam = (panels.iter().flat_map(|panel| panel.marks())).any(Mark::is_jammed);
    let width = WIDTH * columns as i32;
    let entry_width = (longest(entries.iter().map(|entry| entry.0)) + 44).min(width - 10);
    let across = ((width - 10) / entry_width).min(entries.len().max(1) as i32);
    let rows = entries.len().div_ceil(across as usize) as i32 + i32::from(has_jam);
    let draw = |canvas: &Canvas<'_>| {
        let indent = (width - entry_width * across) / 2 + 12;
        for (index, &(label, style)) in (0..).zip(&entries) {
            let (x, y) = (
                indent + index % across * entry_width,
                14 + index / across * LINE,
            );
            marker(canvas, style, false, (x, y))?;
            write(
                canvas,
                &fit(label, entry_width - 44),
                HPos::Left,
                (x + 14, y),
            )?;
        }
        if has_jam {
            let note = "Hollow markers: jammed, with under half delivered";
            write(
                canvas,
                note,
                HPos::Center,
                (width / 2, 14 + (rows - 1) * LINE),
            )?;
        }
        Ok(())
    };
    (rows > 0)
        .then(|| document((width, 8 + rows * LINE), draw))
        .transpose()
}

/// The [charts](chart) of `panels` side by side, between a heading and their legend.
pub(super) fn join(
    heading: Option<&str>,
    charts: &[String],
    panels: &[&Panel],
) -> anyhow::Result<String> {
    let width = WIDTH * charts.len() as i32;
    let heading = heading.map(|heading| {
        let style = font().pos(Pos::new(HPos::Center, VPos::Center));
        let style = TextStyle {
            font: style.font.style(FontStyle::Bold),
            ..style
        };
        document((width, 8 + LINE), |canvas| {
            Ok(canvas.draw_text(&fit(heading, width), &style, (width / 2, 16))?)
        })
    });
    let (heading, legend) = (heading.transpose()?, legend(panels, charts.len())?);
    let height_of = |part: &String| {
        let (_, rest) = part.split_once("height=\"")?;
        rest.split_once('"')?.0.parse::<i32>().ok()
    };
    let (mut body, mut height) = (String::new(), 0);
    for row in [heading.as_slice(), charts, legend.as_slice()] {
        for (left, part) in (0..).step_by(WIDTH as usize).zip(row) {
            let (_, shapes) = part.split_once('>').unwrap_or_default();
            let shapes = shapes.trim_end().trim_end_matches("</svg>");
            body += &format!("<g transform=\"translate({left} {height})\">{shapes}</g>\n");
        }
        height += row.iter().filter_map(height_of).max().unwrap_or(0);
    }
    Ok(format!(
        "<svg width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         xmlns=\"http://www.w3.org/2000/svg\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#FFFFFF\"/>\n{body}</svg>\n"
    ))
}

fn colour(style: usize) -> RGBColor {
    let (red, green, blue) = styles::look(style).0;
    RGBColor(red, green, blue)
}

fn marker(canvas: &Canvas<'_>, style: usize, is_hollow: bool, (x, y): Pixel) -> anyhow::Result<()> {
    let corners = styles::look(style).1.iter();
    let mut corners = Vec::from_iter(corners.map(|(dx, dy)| (x + dx, y + dy)));
    let fill = if is_hollow { WHITE } else { colour(style) };
    canvas.draw(&Polygon::new(corners.clone(), fill.filled()))?;
    if is_hollow {
        corners.extend_from_within(..1);
        canvas.draw(&PathElement::new(corners, colour(style)))?;
    }
    Ok(())
}

fn font() -> TextStyle<'static> {
    ("sans-serif", FONT).into()
}

fn write(canvas: &Canvas<'_>, text: &str, anchor: HPos, place: Pixel) -> anyhow::Result<()> {
    Ok(canvas.draw_text(text, &font().pos(Pos::new(anchor, VPos::Center)), place)?)
}

/// About how many pixels the longest of `texts` takes.
fn longest<'a>(texts: impl Iterator<Item = &'a str>) -> i32 {
    let most = texts.map(|text| text.chars().count()).max();
    CHARACTER_WIDTH * most.unwrap_or(0).min(100) as i32
}

/// `text` as XML can hold it, and shortened to about `width` pixels.
pub(crate) fn fit(text: &str, width: i32) -> String {
    let text = super::legal(text);
    let room = (width / CHARACTER_WIDTH).max(2) as usize;
    if text.chars().count() <= room {
        return text;
    }
    text.chars().take(room - 1).chain(['…']).collect()
}

#[test]
fn an_axis_has_its_last_round_value() {
    let ticks = Vec::from_iter(round_values(2.76, 4.13, 7).into_iter().map(number));
    assert_eq!(ticks, ["2.8", "3", "3.2", "3.4", "3.6", "3.8", "4"]);
}
