//! Errors against steps, on a logarithmic scale.

use super::figure::{self, Area, Drawn, GRID, SERIES, font};
use crate::failure::Result;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

/// A logarithmic axis cannot start at zero.
const LEAST_START: f64 = 1e-200;
/// More points than this cannot be seen.
const POINTS: usize = 400;

pub struct Panel {
    pub title: String,
    /// The same names, in the same order, in every panel.
    pub curves: Vec<(String, Vec<f64>)>,
}

pub fn errors(title: &str, caption: &str, quantity: &str, panels: &[Panel]) -> Result<String> {
    let columns = panels.len().clamp(1, 3);
    let rows = panels.len().div_ceil(columns).max(1);
    let (width, height) = if columns == 1 {
        (680, 380)
    } else {
        (350 * columns as u32, 290 * rows as u32)
    };
    let names: Vec<&String> = panels
        .iter()
        .take(1)
        .flat_map(|panel| &panel.curves)
        .map(|(name, _)| name)
        .collect();
    figure::with_legend(
        title,
        caption,
        (width, height),
        &names
            .into_iter()
            .zip(SERIES.into_iter().cycle())
            .collect::<Vec<_>>(),
        |plots| {
            plots
                .split_evenly((rows, columns))
                .iter()
                .zip(panels)
                .try_for_each(|(area, panel)| draw(area, quantity, panel))
        },
    )
}

fn draw(area: &Area, quantity: &str, panel: &Panel) -> Drawn {
    // Thirteen digits below the start there is only rounding, which differs between processors.
    let start = panel
        .curves
        .iter()
        .filter_map(|(_, errors)| errors.first())
        .fold(LEAST_START, |start, &error| error.max(start));
    let level = |error: f64| error.log10().max(start.log10().ceil() - 13.0).min(160.0);
    let levels = || {
        panel
            .curves
            .iter()
            .flat_map(|(_, errors)| errors)
            .map(|&error| level(error))
    };
    let low = levels().fold(160.0, f64::min).floor();
    let high = levels().fold(low + 2.0, f64::max).ceil();
    let steps = panel
        .curves
        .iter()
        .map(|(_, errors)| errors.len())
        .max()
        .unwrap_or(0)
        .max(2)
        - 1;
    figure::write(area, &panel.title, (64, 12), 13, HPos::Left)?;
    let mut builder = ChartBuilder::on(area);
    builder
        .margin_top(26)
        .margin_right(22)
        .margin_left(4)
        .x_label_area_size(42)
        .y_label_area_size(60);
    let mut chart = builder.build_cartesian_2d(0..steps, low..high)?;
    let power = |level: &f64| {
        if level.fract() == 0.0 {
            format!("1e{}", level + 0.0)
        } else {
            String::new()
        }
    };
    let mut mesh = chart.configure_mesh();
    mesh.max_light_lines(1)
        .light_line_style(GRID)
        .bold_line_style(GRID)
        .x_labels(6)
        .y_labels(9)
        .y_label_formatter(&power)
        .label_style(font(11));
    mesh.x_desc("step")
        .y_desc(quantity)
        .axis_desc_style(font(12))
        .draw()?;
    for ((_, errors), colour) in panel.curves.iter().zip(SERIES.iter().cycle()) {
        // Each point is the largest of its stretch, so that oscillation shows as an envelope and
        // not as a false beat.
        let stretch = errors.len().div_ceil(POINTS).max(1);
        let points = errors.chunks(stretch).enumerate().map(|(k, chunk)| {
            (
                k * stretch,
                level(chunk.iter().copied().fold(0.0, f64::max)),
            )
        });
        chart.draw_series(LineSeries::new(points, colour.stroke_width(2)))?;
    }
    Ok(())
}
