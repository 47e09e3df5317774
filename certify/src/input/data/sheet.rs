//! One file of data, read but not yet encoded.

use crate::input::graph::Account;
use crate::input::text::is_spreadsheet_error;
use crate::report::inspect::Column;
use crate::request::Decimal;
use std::path::PathBuf;

/// What is written in place of a value that is missing. The last three can be labels too.
const MISSING: [&str; 12] = ["", "na", "n/a", "#n/a", "<na>", "nan", "null", "?", ".", "none", "-", "inf"];

pub fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word)) || is_spreadsheet_error(cell)
}

pub fn is_missing_label(cell: &str) -> bool {
    is_missing(cell) && !MISSING[9..].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

pub struct Example {
    pub line: usize,
    /// The numbers that are not zero, by increasing column.
    pub numbers: Vec<(u32, f64)>,
    /// One for each column of categories.
    pub categories: Vec<String>,
    pub target: String,
    pub owner: Option<String>,
}

pub struct Sheet {
    pub path: PathBuf,
    pub rows: Vec<Example>,
    /// None for LIBSVM, whose columns are known only once every file has been seen.
    pub columns: Option<Vec<Column>>,
    /// As messages name it.
    pub target: String,
    /// The lowest column of a LIBSVM file, and the one after its highest.
    pub span: (usize, usize),
    pub decimal: Decimal,
    pub account: Account,
}
