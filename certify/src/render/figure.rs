//! What all pictures share: an SVG sheet with a title, and the colours.

use crate::failure::{Failure, Result};
use crate::printable;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// A tick this near to zero is zero, to rounding.
const ZERO_TICK: f64 = 1e-14;

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Drawn = Result<(), Box<dyn std::error::Error>>;

/// Okabe and Ito's colours, which stay apart for colour-blind readers.
pub const SERIES: [RGBColor; 7] = [
    RGBColor(213, 94, 0),
    RGBColor(0, 114, 178),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
pub const GRID: RGBColor = RGBColor(228, 228, 228);

pub fn font(size: u32) -> TextStyle<'static> {
    // plotters divides a size by 1.24 on its way to SVG.
    ("sans-serif", f64::from(size) * 1.24)
        .into_font()
        .color(&BLACK)
}

/// Text whose vertical middle is at the point.
pub fn write(area: &Area, text: &str, at: (i32, i32), size: u32, anchor: HPos) -> Drawn {
    // XML has no way to hold most control characters.
    let text: String = text
        .chars()
        .map(|c| {
            if printable::steers(c) || matches!(c, '\u{fffe}' | '\u{ffff}') {
                ' '
            } else {
                c
            }
        })
        .collect();
    Ok(area.draw_text(&text, &font(size).pos(Pos::new(anchor, VPos::Center)), at)?)
}

/// A number for an axis, without the noise of rounding.
pub fn tick(value: &f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(*value);
    if rounded.abs() < ZERO_TICK {
        "0".into()
    } else {
        format!("{rounded:?}").trim_end_matches(".0").into()
    }
}

fn wrapped(text: &str, most: usize) -> Vec<String> {
    text.split(' ')
        .fold(Vec::new(), |mut lines: Vec<String>, word| {
            match lines.last_mut() {
                Some(line) if line.chars().count() + word.chars().count() < most => {
                    line.extend([" ", word])
                }
                _ => lines.push(word.into()),
            }
            lines
        })
}

/// Draws `content` on an area of this size, under a title and a caption.
pub fn sheet(
    title: &str,
    caption: &str,
    (width, height): (u32, u32),
    content: impl FnOnce(&Area) -> Drawn,
) -> Result<String> {
    let mut svg = String::new();
    let lines = wrapped(caption, width as usize / 7);
    let head = 42 + 17 * lines.len() as u32;
    let draw = |svg: &mut String| -> Drawn {
        let root = SVGBackend::with_string(svg, (width, height + head)).into_drawing_area();
        root.fill(&WHITE)?;
        write(&root, title, (12, 20), 16, HPos::Left)?;
        lines
            .iter()
            .zip(0..)
            .try_for_each(|(line, k)| write(&root, line, (12, 42 + 17 * k), 12, HPos::Left))?;
        content(&root.split_vertically(head).1)?;
        Ok(root.present()?)
    };
    draw(&mut svg)
        .map_err(|error| Failure::no_answer(format!("cannot draw {title:?}: {error}")))?;
    // Cells that touch show hairlines between them if their edges are smoothed.
    Ok(svg
        .replace(" opacity=\"1\"", "")
        .replace(" stroke=\"none\"/>", "/>")
        .replacen(
            "</svg>",
            "<style>rect{shape-rendering:crispEdges}</style>\n</svg>",
            1,
        ))
}

/// A [`sheet`] with a line of each colour and its name below the content.
pub fn with_legend(
    title: &str,
    caption: &str,
    (width, height): (u32, u32),
    names: &[(&String, RGBColor)],
    content: impl FnOnce(&Area) -> Drawn,
) -> Result<String> {
    let slot = names
        .iter()
        .map(|(name, _)| 50 + 7 * name.chars().count() as i32)
        .max()
        .unwrap_or(1);
    let across = ((width as i32 - 60) / slot).max(1);
    sheet(
        title,
        caption,
        (
            width,
            height + 10 + 20 * (names.len() as u32).div_ceil(across as u32),
        ),
        |area| {
            let (plots, legend) = area.split_vertically(height);
            for ((name, colour), k) in names.iter().zip(0..) {
                let x = 60 + k % across * slot;
                let y = 12 + k / across * 20;
                legend.draw(&PathElement::new(
                    [(x, y), (x + 22, y)],
                    colour.stroke_width(3),
                ))?;
                write(&legend, name, (x + 28, y), 12, HPos::Left)?;
            }
            content(&plots)
        },
    )
}
