//! Rates against one quantity, beside a limit.

use super::figure::{self, GRID, SERIES, font};
use crate::failure::Result;
use plotters::prelude::*;

/// Of an axis, so that a flat curve can be drawn.
const LEAST_SPAN: f64 = 1e-6;
const LIMIT: RGBColor = RGBColor(130, 130, 130);

type Points = Vec<(f64, f64)>;

pub struct Curves<'a> {
    pub title: String,
    pub caption: String,
    /// Of the two axes.
    pub labels: [&'a str; 2],
    pub series: Vec<(String, Points)>,
    pub limit: (&'a str, Points),
}

impl Curves<'_> {
    pub fn draw(&self) -> Result<String> {
        let span = |part: fn(&(f64, f64)) -> f64| {
            let all = self
                .series
                .iter()
                .flat_map(|(_, points)| points)
                .chain(&self.limit.1)
                .map(part);
            let (low, high) = all.fold((f64::MAX, f64::MIN), |(low, high), value| {
                (low.min(value), high.max(value))
            });
            low - 0.03 * (high - low).max(LEAST_SPAN)..high + 0.03 * (high - low).max(LEAST_SPAN)
        };
        let limit = self.limit.0.to_owned();
        let names: Vec<_> = self
            .series
            .iter()
            .map(|(name, _)| name)
            .zip(SERIES.into_iter().cycle())
            .chain([(&limit, LIMIT)])
            .collect();
        figure::with_legend(&self.title, &self.caption, (680, 380), &names, |area| {
            let mut builder = ChartBuilder::on(area);
            builder
                .margin_top(12)
                .margin_right(22)
                .margin_left(4)
                .x_label_area_size(42)
                .y_label_area_size(64);
            let mut chart =
                builder.build_cartesian_2d(span(|point| point.0), span(|point| point.1))?;
            let mut mesh = chart.configure_mesh();
            mesh.max_light_lines(1)
                .light_line_style(GRID)
                .bold_line_style(GRID)
                .x_label_formatter(&figure::tick)
                .y_label_formatter(&figure::tick);
            mesh.label_style(font(11))
                .x_desc(self.labels[0])
                .y_desc(self.labels[1])
                .axis_desc_style(font(12))
                .draw()?;
            chart.draw_series(LineSeries::new(self.limit.1.clone(), LIMIT.stroke_width(4)))?;
            for ((_, points), colour) in self.series.iter().zip(SERIES.iter().cycle()) {
                chart.draw_series(LineSeries::new(points.clone(), colour.stroke_width(2)))?;
                chart.draw_series(
                    points
                        .iter()
                        .filter(|_| points.len() <= 30)
                        .map(|&point| Circle::new(point, 3, colour.filled())),
                )?;
            }
            Ok(())
        })
    }
}
