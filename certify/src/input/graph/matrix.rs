//! Adjacency matrices as tables, with or without the nodes' names above and beside them.

use super::Listing;
use crate::failure::{Failure, Result, quoted};
use crate::input::number::any_number;
use crate::input::table::{Row, usual_width};

pub struct Square<'a> {
    body: &'a [Row],
    names: Option<&'a [String]>,
    /// 1 if each row starts with its node's name.
    margin: usize,
}

fn entry(cell: &str) -> Option<f64> {
    any_number(cell)
        .or_else(|| ["false", "true"].iter().position(|word| cell.eq_ignore_ascii_case(word)).map(|value| value as f64))
}

/// Whether a table is too wide for a plain edge list, and too short for one with more columns.
pub fn is_shaped_like_one(rows: &[Row]) -> bool {
    let width = usual_width(rows);
    (width > 4 || width == 4 && is_numeric(rows)) && rows.len() <= 2 * width
}

/// Whether the last row is numbers only, as a matrix's is.
fn is_numeric(rows: &[Row]) -> bool {
    rows.last().is_some_and(|row| row.cells.iter().skip(1).all(|cell| entry(cell).is_some()))
}

pub fn not_square(rows: &[Row]) -> Failure {
    let width = usual_width(rows);
    let failure = match rows.iter().find(|row| row.cells.len() != width) {
        Some(row) => Failure::at_line(
            row.line,
            format!("it has {} cells, but most rows of the matrix have {width}", row.cells.len()),
        ),
        None if rows.len() == width => Failure::at_line(
            rows[0].line,
            "the rows of a matrix must start with the names that head its columns, in the same order",
        ),
        None => {
            Failure::input(format!("an adjacency matrix is square, but this has {} rows of {width} cells", rows.len()))
        }
    };
    failure.help("if it is an edge list with more columns, pass --graph-format edge-list")
}

impl<'a> Square<'a> {
    /// The last rows, if they are as many as they are wide. Above them may stand names, and above those a title.
    pub fn find(rows: &'a [Row]) -> Option<Self> {
        let width = rows.last()?.cells.len();
        [1, 0].into_iter().find_map(|margin| {
            let size = width - margin;
            let (above, body) = rows.split_at(rows.len().checked_sub(size).filter(|_| size > 0)?);
            let heading = above.last().filter(|row| (size..=width).contains(&row.cells.len()));
            let names = heading.map(|row| &row.cells[row.cells.len() - size..]);
            let wordy = |row: &Row| entry(&row.cells[0]).is_none();
            let counted = |names: &[String]| {
                size > 3 && [0, 1].iter().any(|base| names.iter().zip(*base..).all(|(name, k)| *name == k.to_string()))
            };
            // A symmetric matrix's first row repeats its first column, so names need a corner that is no number.
            let named = match names {
                Some(names) if margin == 1 => {
                    names.iter().zip(body).all(|(name, row)| *name == row.cells[0])
                        && heading.is_some_and(|row| wordy(row) || size > 2 && row.cells.len() == size)
                }
                Some(names) => heading.is_some_and(wordy) || counted(names),
                None if margin == 0 => size == 1 || !wordy(&body[0]) || !wordy(&body[1]),
                None => size > 2 && body.iter().all(wordy),
            };
            let titled = above[..above.len() - usize::from(heading.is_some())]
                .iter()
                .all(|row| wordy(row) && row.cells.len() != width);
            let filled = margin == 0 || size > 1 && is_numeric(body);
            (named && titled && filled && body.iter().all(|row| row.cells.len() == width)).then_some(Self {
                body,
                names,
                margin,
            })
        })
    }

    pub fn is_unmistakable(&self) -> bool {
        self.margin == 1 || self.body.len() > 3 && is_numeric(self.body)
    }

    /// Whether a small table makes sense as a matrix: symmetric in its links, or all zeros and ones.
    pub fn is_plausible(&self) -> bool {
        let size = self.body.len();
        let value = |i: usize, j: usize| entry(&self.body[i].cells[j]);
        let mut cells = (0..size).flat_map(|i| (0..size).map(move |j| (i, j)));
        let symmetric = cells.clone().all(|(i, j)| value(i, j).is_some() && value(i, j) == value(j, i));
        symmetric || cells.all(|(i, j)| matches!(value(i, j), Some(0.0 | 1.0)))
    }

    pub fn parse(&self) -> Result<Listing> {
        let named = self.names.is_some() || self.margin == 1;
        let mut listing = Listing::numbered(if named { 0 } else { self.body.len() }, 0)?;
        for (k, row) in self.body.iter().enumerate().filter(|_| named) {
            listing.declare(self.names.map_or(&row.cells[0], |names| &names[k]), row.line)?;
        }
        for (i, row) in self.body.iter().enumerate() {
            for (j, cell) in row.cells[self.margin..].iter().enumerate() {
                let refuse = || {
                    Failure::input(format!(
                        "line {}, column {}: {} is not a number",
                        row.line,
                        j + self.margin + 1,
                        quoted(cell)
                    ))
                };
                let value = entry(cell).ok_or_else(refuse)?;
                if value != 0.0 {
                    listing.link(i, j, true, row.line);
                    listing.weighted |= value != 1.0;
                }
            }
        }
        Ok(listing)
    }
}
