//! Draws panels as SVG documents.

use super::figure::{Panel, Series, number};
use super::styles;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Pixel = (i32, i32);

const WIDTH: i32 = 480;
const CHART_HEIGHT: i32 = 330;
const LEGEND_ROW: i32 = 20;
/// No font is measured, so text is fitted by a generous width for a character.
const CHARACTER_WIDTH: i32 = 7;

pub(super) fn draw(panel: &Panel, (floor, ceiling): (f64, f64)) -> anyhow::Result<String> {
    let longest = panel.series.iter().map(|s| s.label.chars().count()).max();
    let column_width = 40 + CHARACTER_WIDTH * longest.unwrap_or(0).min(100) as i32;
    let columns = ((WIDTH - 20) / column_width).max(1) as usize;
    let column_width = (column_width + 24).min((WIDTH - 20) / columns as i32);
    let has_legend = longest > Some(0);
    let rows = usize::from(has_legend) * panel.series.len().div_ceil(columns);
    let size = (
        WIDTH as u32,
        (CHART_HEIGHT + 10 + LEGEND_ROW * rows as i32) as u32,
    );

    let mut svg = String::new();
    let canvas = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    canvas.fill(&WHITE)?;
    let title = font(17).pos(Pos::new(HPos::Center, VPos::Center));
    canvas.draw_text(&fit(&panel.title, WIDTH), &title, (WIDTH / 2, 16))?;

    let (left, right) = panel.x_range();
    let mut chart = ChartBuilder::on(&canvas.split_vertically(CHART_HEIGHT).0)
        .margin_top(34)
        .margin_right(14)
        .margin_left(6)
        .x_label_area_size(46)
        .y_label_area_size(72)
        .build_cartesian_2d(left..right, floor..ceiling)?;
    let places = panel.categories.len();
    let room = (WIDTH - 90) / places.max(1) as i32;
    chart
        .configure_mesh()
        .disable_x_mesh()
        .max_light_lines(0)
        .bold_line_style(RGBColor(228, 228, 228))
        .x_labels(if places > 0 { places + 1 } else { 9 })
        .y_labels(8)
        .x_label_formatter(&|&x| fit(&panel.x_name(x), room))
        .y_label_formatter(&|&y| number(y))
        .x_desc(fit(&panel.x_label, WIDTH))
        .y_desc(fit(&panel.y_label, CHART_HEIGHT))
        .label_style(font(15))
        .axis_desc_style(font(16))
        .draw()?;

    let (count, top) = (panel.series.len() as i32, ceiling.min(panel.y_limit));
    for (index, series) in (0..).zip(&panel.series) {
        // Side by side, so that no error bar hides another.
        let step = if places > 0 {
            (room / 2 / count).min(12)
        } else {
            3
        };
        let shift = (2 * index + 1 - count) * step.min(60 / count) / 2;
        let place = |x: f64, y: f64| {
            let (x, y) = chart.backend_coord(&(x, y.clamp(floor, ceiling)));
            (x + shift, y)
        };
        let colour = colour(series);
        if places == 0 {
            let line: Vec<_> = series.line.iter().map(|&(x, y)| place(x, y)).collect();
            canvas.draw(&PathElement::new(line, colour.stroke_width(2)))?;
        }
        for &(x, estimate) in &series.points {
            if let Some((low, high)) = estimate.interval() {
                let bar = [place(x, low), place(x, high.min(top))];
                canvas.draw(&PathElement::new(bar, colour))?;
                // A bar that is cut has no cap.
                for end in [low, high]
                    .into_iter()
                    .filter(|y| (floor..=top).contains(y))
                {
                    let (x, y) = place(x, end);
                    canvas.draw(&PathElement::new([(x - 3, y), (x + 3, y)], colour))?;
                }
            }
            mark(&canvas, series, place(x, estimate.mean))?;
        }
    }

    let indent = ((WIDTH - column_width * columns.min(panel.series.len()) as i32) / 2).max(10);
    for (index, series) in panel.series.iter().enumerate().filter(|_| has_legend) {
        let x = indent + (index % columns) as i32 * column_width;
        let y = CHART_HEIGHT + 16 + (index / columns) as i32 * LEGEND_ROW;
        let stroke = colour(series).stroke_width(2);
        canvas.draw(&PathElement::new([(x, y), (x + 24, y)], stroke))?;
        mark(&canvas, series, (x + 12, y))?;
        let style = font(15).pos(Pos::new(HPos::Left, VPos::Center));
        canvas.draw_text(&fit(&series.label, WIDTH - 44), &style, (x + 30, y))?;
    }
    canvas.present()?;
    drop((chart, canvas));
    Ok(svg)
}

/// Drawn panels as one document, in rows.
pub(super) fn join(rows: &[Vec<String>]) -> String {
    let height_of = |panel: &String| {
        let (_, rest) = panel.split_once("height=\"")?;
        rest.split_once('"')?.0.parse::<i32>().ok()
    };
    let (mut body, mut width, mut height) = (String::new(), 0, 0);
    for row in rows {
        for (left, panel) in (0..).step_by(WIDTH as usize).zip(row) {
            body += &format!("<g transform=\"translate({left} {height})\">\n{panel}</g>\n");
            width = width.max(left + WIDTH);
        }
        height += row.iter().filter_map(height_of).max().unwrap_or(0);
    }
    format!(
        "<svg width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         xmlns=\"http://www.w3.org/2000/svg\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#FFFFFF\"/>\n{body}</svg>\n"
    )
}

fn colour(series: &Series) -> RGBColor {
    let (red, green, blue) = styles::look(series.style).0;
    RGBColor(red, green, blue)
}

fn mark(canvas: &Canvas<'_>, series: &Series, (x, y): Pixel) -> anyhow::Result<()> {
    let corners = styles::look(series.style).1.iter();
    let corners: Vec<_> = corners.map(|(dx, dy)| (x + dx, y + dy)).collect();
    Ok(canvas.draw(&Polygon::new(corners, colour(series).filled()))?)
}

fn font(size: i32) -> TextStyle<'static> {
    ("sans-serif", size).into()
}

/// `text` as XML can hold it, and shortened to about `width` pixels.
fn fit(text: &str, width: i32) -> String {
    let text = super::legal(text);
    let room = (width / CHARACTER_WIDTH).max(2) as usize;
    if text.chars().count() <= room {
        return text;
    }
    text.chars().take(room - 1).chain(['…']).collect()
}
