//! One file of data, read but not yet encoded.

use crate::input::graph::Account;
use crate::report::inspect::Column;
use crate::request::Decimal;
use std::path::PathBuf;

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
