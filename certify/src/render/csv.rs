//! CSV that a spreadsheet opens without running anything.

use crate::failure::{Failure, Result};
use crate::printable;

/// Text that starts like a formula gets a leading apostrophe. Numbers are left alone.
fn inert(cell: String) -> String {
    let cell = printable::lines(&cell);
    if cell.starts_with(['=', '+', '-', '@', '\t'])
        && !cell.parse::<f64>().is_ok_and(f64::is_finite)
    {
        format!("'{cell}")
    } else {
        cell
    }
}

pub fn table(heads: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in std::iter::once(heads).chain(rows) {
        writer
            .write_record(row.into_iter().map(inert))
            .map_err(Failure::no_answer)?;
    }
    Ok(String::from_utf8_lossy(&writer.into_inner().map_err(Failure::no_answer)?).into())
}

pub fn number(value: Option<f64>) -> String {
    value.map_or(String::new(), |value| format!("{value:?}"))
}
