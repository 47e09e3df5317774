//! Heatmaps: one panel a slice, on a shared colour scale.

use super::figure::{self, Area, Drawn, font};
use crate::failure::Result;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

/// Of a colour bar, so that equal cells can be drawn.
const LEAST_SPAN: f64 = 1e-9;
const UNSTABLE: RGBColor = RGBColor(190, 190, 190);
/// Colours are taken in this many steps, so that neighbouring cells can be merged.
const LEVELS: f64 = 40.0;

/// The centres of the cells along one direction, evenly spaced.
pub struct Axis {
    pub label: String,
    pub values: Vec<f64>,
}

#[derive(Default)]
pub struct Panel {
    pub title: String,
    /// Row by row from the bottom. `None` is an unstable cell.
    pub values: Vec<Option<f64>>,
    pub marked: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Scale {
    /// From the lowest value to the highest.
    Sequential,
    /// Blue below zero and red above, with the line of zero drawn.
    Diverging,
}

pub struct Heatmap {
    pub title: String,
    pub caption: String,
    pub quantity: &'static str,
    pub x: Axis,
    pub y: Axis,
    pub scale: Scale,
    pub panels: Vec<Panel>,
}

impl Axis {
    /// The position of cell `index`, which may be fractional.
    fn at(&self, index: f64) -> f64 {
        let spacing =
            (self.values[self.values.len() - 1] - self.values[0]) / (self.values.len() - 1) as f64;
        self.values[0]
            + index
                * if spacing > 0.0 {
                    spacing
                } else {
                    self.values[0].abs().max(1.0)
                }
    }

    fn range(&self) -> std::ops::Range<f64> {
        self.at(-0.5)..self.at(self.values.len() as f64 - 0.5)
    }
}

pub fn sequential(share: f64) -> colorous::Color {
    colorous::VIRIDIS.eval_continuous(1.0 - share)
}

impl Heatmap {
    fn values(&self) -> impl Iterator<Item = Option<f64>> {
        self.panels
            .iter()
            .flat_map(|panel| panel.values.iter().copied())
    }

    fn limits(&self) -> (f64, f64) {
        let (low, high) = self
            .values()
            .flatten()
            .fold((f64::MAX, f64::MIN), |(low, high), v| {
                (low.min(v), high.max(v))
            });
        match self.scale {
            _ if low > high => (0.0, 1.0),
            Scale::Sequential => (low, high.max(low + LEAST_SPAN)),
            Scale::Diverging => (
                -high.max(-low).max(LEAST_SPAN),
                high.max(-low).max(LEAST_SPAN),
            ),
        }
    }

    fn colour(&self, share: f64) -> RGBColor {
        let share = ((share * LEVELS).floor().clamp(0.0, LEVELS - 1.0) + 0.5) / LEVELS;
        let colour = match self.scale {
            Scale::Sequential => sequential(share),
            // The palest colours are skipped, so that the sign shows even where the value is small.
            Scale::Diverging => colorous::RED_BLUE
                .eval_continuous(0.5 - 0.07f64.copysign(share - 0.5) - 0.86 * (share - 0.5)),
        };
        RGBColor(colour.r, colour.g, colour.b)
    }

    pub fn draw(&self) -> Result<String> {
        let columns = (self.panels.len() as f64).sqrt().ceil().clamp(1.0, 5.0) as usize;
        let rows = self.panels.len().div_ceil(columns);
        let (across, down) = [(560, 440), (310, 280), (250, 230), (210, 200)][columns.min(4) - 1];
        let width = across * columns as u32;
        let height = down * rows as u32;
        let limits = self.limits();
        figure::sheet(
            &self.title,
            &self.caption,
            (width + 120, height.max(330)),
            |area| {
                let (plots, key) = area.split_horizontally(width);
                self.key(&key, limits)?;
                plots
                    .split_evenly((rows, columns))
                    .iter()
                    .zip(&self.panels)
                    .try_for_each(|(area, panel)| self.panel(area, panel, limits))
            },
        )
    }

    fn key(&self, area: &Area, (low, high): (f64, f64)) -> Drawn {
        figure::write(area, self.quantity, (10, 12), 12, HPos::Left)?;
        for level in 0..LEVELS as i32 {
            area.draw(&Rectangle::new(
                [(10, 225 - 5 * level), (28, 230 - 5 * level)],
                self.colour((f64::from(level) + 0.5) / LEVELS).filled(),
            ))?;
        }
        let digits = (2.0 - (high - low).log10()).ceil().clamp(1.0, 10.0) as usize;
        for k in 0..=4 {
            figure::write(
                area,
                &format!("{:.digits$}", low + (high - low) * f64::from(k) / 4.0),
                (34, 230 - 50 * k),
                11,
                HPos::Left,
            )?;
        }
        if self.values().any(|value| value.is_none()) {
            area.draw(&Rectangle::new([(10, 252), (28, 266)], UNSTABLE.filled()))?;
            figure::write(area, "unstable", (34, 259), 11, HPos::Left)?;
        }
        if self.panels.iter().any(|panel| panel.marked.is_some()) {
            area.draw(&Circle::new((19, 285), 5, RED.stroke_width(2)))?;
            figure::write(area, "best", (34, 285), 11, HPos::Left)?;
        }
        Ok(())
    }

    fn panel(&self, area: &Area, panel: &Panel, (low, high): (f64, f64)) -> Drawn {
        let width = self.x.values.len();
        let place = |(i, j): (f64, f64)| (self.x.at(i), self.y.at(j));
        figure::write(area, &panel.title, (52, 12), 12, HPos::Left)?;
        let mut builder = ChartBuilder::on(area);
        builder
            .margin_top(24)
            .margin_right(10)
            .margin_left(4)
            .x_label_area_size(38)
            .y_label_area_size(48);
        let mut chart = builder.build_cartesian_2d(self.x.range(), self.y.range())?;
        for (j, row) in panel.values.chunks(width).enumerate() {
            let colours: Vec<RGBColor> = row
                .iter()
                .map(|value| value.map_or(UNSTABLE, |v| self.colour((v - low) / (high - low))))
                .collect();
            let mut left = -0.5;
            for run in colours.chunk_by(|a, b| a == b) {
                let right = left + run.len() as f64;
                chart.draw_series([Rectangle::new(
                    [
                        place((left, j as f64 + 0.5)),
                        place((right, j as f64 - 0.5)),
                    ],
                    run[0].filled(),
                )])?;
                left = right;
            }
        }
        let mut mesh = chart.configure_mesh();
        mesh.disable_mesh()
            .x_labels(6)
            .y_labels(if self.y.label.is_empty() { 0 } else { 6 })
            .x_label_formatter(&figure::tick)
            .y_label_formatter(&figure::tick);
        mesh.label_style(font(10))
            .x_desc(&self.x.label)
            .y_desc(&self.y.label)
            .axis_desc_style(font(13))
            .draw()?;
        let zero_line = if self.scale == Scale::Diverging {
            zero_line(&panel.values, width)
        } else {
            Vec::new()
        };
        let lines = [(stability_edges(&panel.values, width), 1), (zero_line, 2)];
        for (segments, thickness) in lines {
            chart.draw_series(
                segments
                    .into_iter()
                    .map(|ends| PathElement::new(ends.map(place), BLACK.stroke_width(thickness))),
            )?;
        }
        let mark = |cell: usize| {
            Circle::new(
                place(((cell % width) as f64, (cell / width) as f64)),
                5,
                RED.stroke_width(2),
            )
        };
        chart.draw_series(panel.marked.map(mark))?;
        Ok(())
    }
}

type Segment = [(f64, f64); 2];

/// The sides that a stable cell shares with an unstable one.
fn stability_edges(values: &[Option<f64>], width: usize) -> Vec<Segment> {
    let sides = |cell: usize| {
        let i = (cell % width) as f64;
        let j = (cell / width) as f64;
        let differs = |other: usize| {
            values
                .get(other)
                .is_some_and(|value| value.is_some() != values[cell].is_some())
        };
        let right = (cell % width + 1 < width && differs(cell + 1))
            .then_some([(i + 0.5, j - 0.5), (i + 0.5, j + 0.5)]);
        right
            .into_iter()
            .chain(differs(cell + width).then_some([(i - 0.5, j + 0.5), (i + 0.5, j + 0.5)]))
    };
    (0..values.len()).flat_map(sides).collect()
}

/// Marching squares between the cells' centres.
fn zero_line(values: &[Option<f64>], width: usize) -> Vec<Segment> {
    let in_square = |cell: usize| {
        let corners = [cell, cell + 1, cell + 1 + width, cell + width];
        let crossing = |side: usize| {
            let from = corners[side];
            let to = corners[(side + 1) % 4];
            let a = values[from]?;
            let b = values[to]?;
            let between = |p: usize, q: usize| p as f64 + (q as f64 - p as f64) * a / (a - b);
            ((a < 0.0) != (b < 0.0)).then(|| {
                (
                    between(from % width, to % width),
                    between(from / width, to / width),
                )
            })
        };
        (0..4)
            .filter_map(crossing)
            .collect::<Vec<_>>()
            .as_chunks::<2>()
            .0
            .to_vec()
    };
    (0..values.len().saturating_sub(width))
        .filter(|cell| cell % width + 1 < width)
        .flat_map(in_square)
        .collect()
}
