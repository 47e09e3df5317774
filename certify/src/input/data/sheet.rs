//! One file or table of data, read but not yet encoded.

use crate::failure::Result;
use crate::input::number::truth;
use crate::input::place::Place;
use crate::parsed::Account;
use crate::report::inspect::Column;
use crate::request::Decimal;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// A label or a category. Numbers sort by value, and before text.
#[derive(Clone, PartialEq, PartialOrd, Serialize, Deserialize)]
pub enum Label {
    Number(f64),
    Text(String),
}

/// A target or a category, with what is needed to show it as the user wrote it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Value {
    pub label: Label,
    /// How a number was written, if it came as text.
    spelling: Option<String>,
}

impl Value {
    pub fn number(number: f64) -> Self {
        Self {
            label: Label::Number(number),
            spelling: None,
        }
    }

    pub fn text(text: &str) -> Self {
        Self {
            label: Label::Text(text.into()),
            spelling: None,
        }
    }

    pub fn spelled(number: f64, spelling: &str) -> Self {
        Self {
            label: Label::Number(number),
            spelling: Some(spelling.into()),
        }
    }

    pub fn read(cell: &str, decimal: Decimal) -> Self {
        decimal
            .read(cell)
            .or(truth(cell))
            .map_or_else(|| Self::text(cell), |number| Self::spelled(number, cell))
    }

    pub fn written(&self) -> String {
        match (&self.spelling, &self.label) {
            (Some(text), _) | (None, Label::Text(text)) => text.clone(),
            (None, Label::Number(number)) => number.to_string(),
        }
    }
}

pub struct Example {
    pub place: Place,
    /// The numbers that are not zero, by increasing column.
    pub numbers: Vec<(u32, f64)>,
    /// One for each column of categories.
    pub categories: Vec<Value>,
    pub target: Value,
    pub owner: Option<String>,
}

impl Example {
    pub fn empty(place: Place) -> Self {
        Self {
            place,
            numbers: Vec::new(),
            categories: Vec::new(),
            target: Value::number(0.0),
            owner: None,
        }
    }
}

/// Rows that can be gone through again and again. They need not all be in memory at once.
pub trait Rows {
    fn try_each(&self, visit: &mut dyn FnMut(&Example) -> Result<()>) -> Result<()>;

    fn each(&self, visit: &mut dyn FnMut(&Example)) {
        let _ = self.try_each(&mut |row| {
            visit(row);
            Ok(())
        });
    }
}

impl Rows for Vec<Example> {
    fn try_each(&self, visit: &mut dyn FnMut(&Example) -> Result<()>) -> Result<()> {
        self.iter().try_for_each(visit)
    }
}

pub const HELP_FOR_MISSING: &str = "pass --missing drop to leave out rows with a missing value";

/// What a table's account says if only `kept` of its `all` rows are whole.
pub fn note_of_dropped(kept: usize, all: usize) -> Option<String> {
    (kept < all).then(|| {
        format!(
            "left out {} of {all} rows, which have a missing value",
            all - kept
        )
    })
}

pub struct Sheet<'a> {
    pub path: PathBuf,
    pub rows: Box<dyn Rows + 'a>,
    /// None for LIBSVM, whose columns are known only once every file has been seen.
    pub columns: Option<Vec<Column>>,
    /// As messages name it.
    pub target: String,
    /// The lowest column of a LIBSVM file, and the one after its highest.
    pub span: (usize, usize),
    pub decimal: Decimal,
    pub account: Account,
}
