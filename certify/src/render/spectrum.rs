//! Eigenvalues and the unit circle.

use super::figure::{self, GRID, SERIES, font};
use crate::failure::Result;
use num_complex::Complex64;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

pub fn in_unit_circle(
    title: &str,
    caption: &str,
    rate: f64,
    groups: &[(&str, Vec<Complex64>)],
) -> Result<String> {
    let reach = 1.1
        * groups
            .iter()
            .flat_map(|(_, values)| values)
            .map(|value| value.norm())
            .fold(1.0, f64::max);
    figure::sheet(title, caption, (680, 484), |area| {
        let (plot, legend) = area.split_horizontally(500);
        let mut chart = ChartBuilder::on(&plot)
            .margin(8)
            .x_label_area_size(40)
            .y_label_area_size(56)
            .build_cartesian_2d(-reach..reach, -reach..reach)?;
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(1)
            .light_line_style(GRID)
            .bold_line_style(GRID)
            .x_labels(6)
            .y_labels(6)
            .x_label_formatter(&figure::tick)
            .y_label_formatter(&figure::tick);
        mesh.label_style(font(11))
            .x_desc("real part")
            .y_desc("imaginary part")
            .axis_desc_style(font(12))
            .draw()?;
        let centre = chart.backend_coord(&(0.0, 0.0)).0;
        let pixels = |radius: f64| chart.backend_coord(&(radius, 0.0)).0;
        let circles = [
            ("unit circle", pixels(1.0) - centre, BLACK),
            ("radius = rate", pixels(rate) - centre, SERIES[5]),
        ];
        for ((name, radius, colour), y) in circles.into_iter().zip([20, 42]) {
            chart.draw_series([Circle::new((0.0, 0.0), radius, colour.stroke_width(1))])?;
            legend.draw(&PathElement::new([(8, y), (24, y)], colour.stroke_width(2)))?;
            figure::write(&legend, name, (32, y), 12, HPos::Left)?;
        }
        for (k, (name, values)) in groups
            .iter()
            .filter(|(_, values)| !values.is_empty())
            .enumerate()
        {
            let (style, size) = if k == 0 {
                (SERIES[0].filled(), 3)
            } else {
                (SERIES[k].stroke_width(1), 3 + k as i32)
            };
            chart.draw_series(
                values
                    .iter()
                    .map(|value| Circle::new((value.re, value.im), size, style)),
            )?;
            legend.draw(&Circle::new((16, 64 + 22 * k as i32), size, style))?;
            figure::write(&legend, name, (32, 64 + 22 * k as i32), 12, HPos::Left)?;
        }
        Ok(())
    })
}
