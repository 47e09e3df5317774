//! The rows of an edge list, by column.

use super::edge_head::plain;
use crate::input::missing::could_be_missing;
use crate::input::number::is_count;
use crate::input::table::{Row, Table};
use crate::input::text::Notes;
use crate::request::Network;
use std::collections::{HashMap, HashSet};

/// The rows below whatever heads them.
#[derive(Clone)]
pub struct Body<'a> {
    pub table: &'a Table<'a>,
    /// NetworkX's weights, by line.
    pub weights: &'a HashMap<usize, Option<f64>>,
    pub request: &'a Network,
    pub header: Option<Row>,
    pub rows: Vec<&'a Row>,
    /// The number of nodes that a line of counts gives.
    pub announced: usize,
    pub notes: Notes,
}

impl<'a> Body<'a> {
    pub fn column(&self, k: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.rows.iter().map(move |row| row.cell(k))
    }

    pub fn values(&self, k: usize) -> HashSet<&'a str> {
        self.column(k).filter(|cell| !cell.is_empty()).collect()
    }

    /// A column's cells that could not be missing values.
    pub fn present(&self, k: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.column(k).filter(|cell| !could_be_missing(cell))
    }

    pub fn heading(&self, k: usize) -> Option<String> {
        self.header.as_ref().map(|header| plain(header.cell(k)))
    }

    pub fn width(&self) -> usize {
        self.rows
            .iter()
            .map(|row| row.cells.len())
            .max()
            .unwrap_or(0)
    }

    /// R's write.table gives the row names no heading.
    pub fn allow_for_row_names(&mut self, width: usize) {
        let are_names = self.values(0).len() == self.rows.len()
            && (is_count(self.column(0))
                || self.table.delimiter == b' ' && self.column(2).all(|cell| !cell.contains('.')));
        if let Some(header) = self
            .header
            .as_mut()
            .filter(|header| header.cells.len() + 1 == width && width > 2 && are_names)
        {
            header.cells.insert(0, String::new());
        }
    }
}
