//! Whether a file's decimal mark is the point or the comma. A cell such as 1.199 can be read with
//! either.

use super::text::Notes;
use crate::failure::{Failure, Result, quoted};
use crate::request::Decimal;
use a2dmm_solver::internal::checkpoint;
use std::collections::{BTreeMap, BTreeSet};

/// Beside numbers of this size, 1.199 is more than a thousand.
const HUNDREDS: f64 = 100.0;

#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub line: usize,
    pub column: usize,
    pub text: &'a str,
}

/// What the cells of a file show.
#[derive(Default)]
pub struct Marks<'a> {
    /// The first cells that can be read with one mark only.
    point: Option<Cell<'a>>,
    comma: Option<Cell<'a>>,
    /// In each column, the first cell with a point and the first with a comma that can be read with
    /// either.
    doubtful: BTreeMap<(usize, bool), Cell<'a>>,
    /// Whether a number can only have its thousands grouped, as 1.234,5 and 1.234.567 have.
    groups_thousands: bool,
    /// The columns with a number in the hundreds or above, whichever the mark.
    large: BTreeSet<usize>,
}

fn ask<T>(cell: Cell, cause: String) -> Result<T> {
    Err(Failure::at_line(cell.line, cause).help("pass --decimal comma or --decimal point"))
}

impl<'a> Marks<'a> {
    pub fn of(cells: impl Iterator<Item = Cell<'a>>) -> Self {
        let mut marks = Self::default();
        for cell in cells {
            checkpoint();
            let signs = cell.text.matches(['.', ',']).count();
            let value = match (
                Decimal::Point.read(cell.text),
                (signs > 0).then(|| Decimal::Comma.read(cell.text)),
            ) {
                (Some(_), Some(Some(_))) => {
                    marks
                        .doubtful
                        .entry((cell.column, cell.text.contains(',')))
                        .or_insert(cell);
                    continue;
                }
                (Some(value), None) => value,
                (Some(value), Some(None)) => {
                    marks.point.get_or_insert(cell);
                    value
                }
                (None, Some(Some(value))) => {
                    marks.comma.get_or_insert(cell);
                    value
                }
                (None, _) => continue,
            };
            marks.groups_thousands |= signs > 1;
            if value.abs() >= HUNDREDS {
                marks.large.insert(cell.column);
            }
        }
        marks
    }

    fn doubtful_with(&self, sign: char) -> impl Iterator<Item = Cell<'a>> {
        self.doubtful
            .values()
            .copied()
            .filter(move |cell| cell.text.contains(sign))
    }

    /// With this mark, the other one groups thousands. That needs evidence, since a column may come
    /// from elsewhere.
    fn check_thousands(
        &self,
        mark: Decimal,
        must_be_shown: bool,
        notes: &mut Notes,
    ) -> Result<Decimal> {
        let (sign, name, flag) = if mark == Decimal::Comma {
            ('.', "point", "comma")
        } else {
            (',', "comma", "point")
        };
        let Some(first) = self
            .doubtful_with(sign)
            .next()
            .filter(|_| !self.groups_thousands)
        else {
            return Ok(mark);
        };
        match self
            .doubtful_with(sign)
            .find(|cell| must_be_shown && !self.large.contains(&cell.column))
        {
            Some(cell) => Err(Failure::at_line(
                cell.line,
                format!(
                    "the file has decimal {flag}s, so the {name} in {} could mark thousands or \
                     be a slip",
                    quoted(cell.text)
                ),
            )
            .help(format!(
                "pass --decimal {flag} if it marks thousands; if not, write all numbers with \
                 one mark"
            ))),
            None => {
                notes.push(format!(
                    "took the {name} in {} on line {} to mark thousands",
                    quoted(first.text),
                    first.line
                ));
                Ok(mark)
            }
        }
    }

    /// The mark, or a question. `suggests_commas` says that the rest of the file is as those with
    /// decimal commas are.
    pub fn decide(&self, suggests_commas: bool, notes: &mut Notes) -> Result<Decimal> {
        match (self.point, self.comma) {
            (Some(point), Some(comma)) => ask(
                comma,
                format!(
                    "{} has a decimal comma, but {} has a decimal point",
                    quoted(comma.text),
                    quoted(point.text)
                ),
            ),
            (None, Some(_)) => self.check_thousands(Decimal::Comma, true, notes),
            (Some(_), None) => self.check_thousands(Decimal::Point, suggests_commas, notes),
            (None, None) => {
                if let Some(cell) = self.doubtful_with(',').next() {
                    ask(
                        cell,
                        format!(
                            "the comma in {} could mark decimals or thousands",
                            quoted(cell.text)
                        ),
                    )
                } else if let Some(cell) =
                    self.doubtful_with('.').next().filter(|_| suggests_commas)
                {
                    ask(
                        cell,
                        format!(
                            "the point in {} could mark decimals or thousands",
                            quoted(cell.text)
                        ),
                    )
                } else {
                    Ok(Decimal::Point)
                }
            }
        }
    }
}
