//! Numbers in tables, with either decimal mark.

use crate::failure::{Failure, Result, quoted};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Decimal {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

impl Decimal {
    /// A finite number, with thousands grouped by the other mark, a space or an apostrophe.
    pub fn read(self, cell: &str) -> Option<f64> {
        let (mark, other) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let quick = cell.parse::<f64>().ok().filter(|_| self == Self::Point);
        let slow = || {
            let cell = cell.replace('−', "-");
            let (whole, fraction) =
                cell.split_once(mark).map_or((&*cell, String::new()), |(whole, rest)| (whole, format!(".{rest}")));
            let groups: Vec<&str> = whole.split([other, ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
            let lead = groups[0].trim_start_matches(['-', '+']);
            let grouped =
                (1..=3).contains(&lead.len()) && !lead.starts_with('0') && groups[1..].iter().all(|g| g.len() == 3);
            (groups.len() == 1 || grouped).then(|| (groups.concat() + &fraction).parse().ok()).flatten()
        };
        quick.or_else(slow).filter(|value: &f64| value.is_finite())
    }

    /// The mark that the cells show. If they could be read both ways, as 1,234 can, the user is asked.
    pub fn detect<'a>(cells: impl Iterator<Item = (usize, &'a str)>) -> Result<Self> {
        let (mut point, mut comma, mut unsure) = (None, None, None);
        for (line, cell) in cells.filter(|(_, cell)| cell.contains(['.', ','])) {
            match (Self::Point.read(cell), Self::Comma.read(cell)) {
                (Some(_), None) => point.get_or_insert((line, cell)),
                (None, Some(_)) => comma.get_or_insert((line, cell)),
                (Some(_), Some(_)) if cell.contains(',') => unsure.get_or_insert((line, cell)),
                _ => continue,
            };
        }
        let ask = |line, message: String| {
            Err(Failure::at_line(line, message).help("pass --decimal comma or --decimal point"))
        };
        match (point, comma, unsure) {
            (Some((_, a)), Some((line, b)), _) => {
                ask(line, format!("{} has a decimal comma, but {} has a decimal point", quoted(b), quoted(a)))
            }
            (None, None, Some((line, cell))) => {
                ask(line, format!("the comma in {} could mark decimals or thousands", quoted(cell)))
            }
            (_, Some(_), _) => Ok(Self::Comma),
            _ => Ok(Self::Point),
        }
    }
}

/// The cell's value with either mark, where only its being a number, or being zero, matters.
pub fn any_number(cell: &str) -> Option<f64> {
    Decimal::Point.read(cell).or_else(|| Decimal::Comma.read(cell))
}
