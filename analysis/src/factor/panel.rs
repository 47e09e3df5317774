//! A few neighbouring columns of a triangular factor that have about the same rows.
//!
//! They are stored row by row. One index then serves several numbers, and a row fits into a vector
//! register.

use std::ops::Range;

/// The most columns of a panel.
pub(super) const WIDEST: usize = 4;

#[derive(Clone)]
pub(super) struct Panel {
    pub first: usize,
    pub width: usize,
    /// Where its rows are in the list of all panels' rows. They begin with its own columns.
    pub rows: Range<usize>,
    /// Where its numbers begin in a factor.
    pub start: usize,
}

impl Panel {
    pub fn columns(&self) -> Range<usize> {
        self.first..self.first + self.width
    }

    pub fn numbers(&self) -> Range<usize> {
        self.start..self.start + self.rows.len() * self.width
    }
}

/// Lists of panels, of which each is in at most one.
pub(super) struct Waiting {
    heads: Vec<Option<u32>>,
    behind: Vec<Option<u32>>,
}

impl Waiting {
    /// For so many lists, and at most as many panels.
    pub fn new(count: usize) -> Self {
        Self {
            heads: vec![None; count],
            behind: vec![None; count],
        }
    }

    pub fn push(&mut self, list: usize, panel: usize) {
        self.behind[panel] = self.heads[list].replace(panel as u32);
    }

    pub fn pop(&mut self, list: usize) -> Option<usize> {
        let panel = self.heads[list]? as usize;
        self.heads[list] = self.behind[panel];
        Some(panel)
    }
}
