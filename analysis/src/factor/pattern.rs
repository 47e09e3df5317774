//! Where the factor L of a matrix with symmetric places is nonzero.

use super::Places;
use super::branches::Branches;
use super::panel::{Panel, WIDEST, Waiting};
use a2dmm_solver::internal::checkpoint;

/// A column joins a panel if that gives it at most so many more rows, or a quarter more.
const FEW_ROWS: usize = 2;
/// A smaller factor is solved before a second thread has woken.
const SHARED_FROM: usize = 800_000;

/// An entry of the matrix, on or below the diagonal in the order of elimination.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub row: u32,
    /// Where it is among the matrix's values.
    pub position: u32,
}

/// The entries of each column.
pub(super) struct Lower {
    starts: Vec<usize>,
    entries: Vec<Entry>,
}

impl Lower {
    fn new(places: &Places, turns: &[u32]) -> Self {
        let size = places.size();
        let mut starts = vec![0; size + 1];
        for j in 0..size {
            for &i in places.rows(j) {
                starts[turns[i].min(turns[j]) as usize + 1] += 1;
            }
        }
        for column in 0..size {
            starts[column + 1] += starts[column];
        }
        let mut free = starts.clone();
        let mut entries = vec![Entry::default(); places.len()];
        let mut position = 0;
        for j in 0..size {
            for &i in places.rows(j) {
                let column = turns[i].min(turns[j]) as usize;
                let row = turns[i].max(turns[j]);
                entries[free[column]] = Entry { row, position };
                free[column] += 1;
                position += 1;
            }
        }
        Self { starts, entries }
    }

    pub fn column(&self, column: usize) -> &[Entry] {
        &self.entries[self.starts[column]..self.starts[column + 1]]
    }
}

/// What the factors of all matrices with the same places share.
pub(crate) struct Pattern {
    pub places: Places,
    pub(super) order: Vec<usize>,
    /// Where each unknown is in that order.
    pub(super) turns: Vec<u32>,
    pub(super) lower: Lower,
    pub(super) panels: Vec<Panel>,
    pub(super) rows: Vec<u32>,
    /// Whether all rows and columns come in neighbouring pairs. One index then serves two rows.
    pub(super) has_pairs: bool,
    pub(super) branches: Option<Branches>,
}

impl Pattern {
    /// With the unknowns eliminated in this order.
    pub fn new(places: Places, order: Vec<usize>) -> Self {
        Self::with(places, order, false)
    }

    /// The same for an even number of them, two at a time. That stores few zeros if both belong to
    /// one node.
    pub fn in_pairs(places: Places, order: Vec<usize>) -> Self {
        Self::with(places, order, true)
    }

    /// A column of L has the rows of the matrix's column, and those of each earlier panel whose
    /// first row below its own is that column.
    fn with(places: Places, order: Vec<usize>, has_pairs: bool) -> Self {
        let size = places.size();
        let mut turns = vec![0; size];
        for (turn, &unknown) in order.iter().enumerate() {
            turns[unknown] = turn as u32;
        }
        let mut pattern = Self {
            lower: Lower::new(&places, &turns),
            places,
            order,
            turns,
            has_pairs,
            panels: Vec::new(),
            rows: Vec::new(),
            branches: None,
        };
        let mut children = Waiting::new(size);
        let mut own = RowSet::new(size);
        let mut open = RowSet::new(size);
        let mut width = 0;
        let together = if has_pairs { 2 } else { 1 };
        for column in (0..size).step_by(together) {
            checkpoint();
            own.clear();
            for column in column..column + together {
                own.insert(column as u32);
                for entry in pattern.lower.column(column) {
                    own.insert(entry.row);
                    if has_pairs {
                        own.insert(entry.row ^ 1);
                    }
                }
            }
            while let Some(child) = children.pop(column) {
                own.insert_all(pattern.below(&pattern.panels[child]));
            }
            let is_child = open.contains(column as u32);
            let added = own.rows.iter().filter(|&&row| !open.contains(row)).count();
            let few = (together * FEW_ROWS).max(open.rows.len() / 4);
            if is_child && width < WIDEST && added <= few {
                open.insert_all(&own.rows);
                width += together;
                continue;
            }
            if width > 0 {
                pattern.close(&mut open, width);
                let below = &open.rows[width..];
                if is_child {
                    own.insert_all(below);
                } else if let Some(&parent) = below.first() {
                    children.push(parent as usize, pattern.panels.len() - 1);
                }
            }
            std::mem::swap(&mut open, &mut own);
            width = together;
        }
        if width > 0 {
            pattern.close(&mut open, width);
        }
        if pattern.fill() >= SHARED_FROM {
            pattern.branches = pattern.split();
        }
        pattern
    }

    pub(super) fn split(&self) -> Option<Branches> {
        let holder = |&row: &u32| self.panels.partition_point(|p| p.first <= row as usize) - 1;
        let parent = |panel: &Panel| self.below(panel).first().map(holder);
        let parents: Vec<_> = self.panels.iter().map(parent).collect();
        Branches::of(&self.panels, &parents)
    }

    fn close(&mut self, open: &mut RowSet, width: usize) {
        // The rows come in sorted runs, on which this sort is the quicker one.
        open.rows.sort();
        self.panels.push(Panel {
            first: open.rows[0] as usize,
            width,
            rows: self.rows.len()..self.rows.len() + open.rows.len(),
            start: self.fill(),
        });
        self.rows.extend(&open.rows);
    }

    /// A panel's rows below its own columns.
    #[inline(always)]
    pub(super) fn below(&self, panel: &Panel) -> &[u32] {
        &self.rows[panel.rows.start + panel.width..panel.rows.end]
    }

    /// The numbers in a factor.
    pub fn fill(&self) -> usize {
        self.panels.last().map_or(0, |panel| panel.numbers().end)
    }

    /// About how many additions and multiplications make one.
    pub fn operations(&self) -> f64 {
        let of = |panel: &Panel| panel.width as f64 * (panel.rows.len() as f64).powi(2);
        self.panels.iter().map(of).sum()
    }
}

struct RowSet {
    rows: Vec<u32>,
    is_in: Vec<bool>,
}

impl RowSet {
    fn new(size: usize) -> Self {
        Self {
            rows: Vec::new(),
            is_in: vec![false; size],
        }
    }

    fn contains(&self, row: u32) -> bool {
        self.is_in[row as usize]
    }

    fn insert(&mut self, row: u32) {
        if !std::mem::replace(&mut self.is_in[row as usize], true) {
            self.rows.push(row);
        }
    }

    fn insert_all(&mut self, rows: &[u32]) {
        for &row in rows {
            self.insert(row);
        }
    }

    fn clear(&mut self) {
        for row in self.rows.drain(..) {
            self.is_in[row as usize] = false;
        }
    }
}
