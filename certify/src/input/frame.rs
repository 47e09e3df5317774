//! A table that the caller holds in memory. Its columns have types, so nothing about its cells is
//! guessed.

/// The entry at a place of an array. The array stays where it is.
pub type Entries<'a, T> = Box<dyn Fn(usize) -> T + Send + Sync + 'a>;

/// One column of a [`Frame`].
pub struct Series<'a> {
    /// Its heading.
    pub name: String,
    /// Each row's number, or the place of its text in `texts`. What is not finite is missing.
    pub entries: Entries<'a, f64>,
    /// The distinct values of a column of text.
    pub texts: Option<&'a [String]>,
}

/// A matrix by its nonzero entries, row after row, with increasing columns in each.
pub struct SparseRows<'a> {
    /// The number of columns.
    pub width: usize,
    /// Where each row starts among the entries, and where the last ends.
    pub starts: Entries<'a, usize>,
    /// Each entry's column, from 0.
    pub columns: Entries<'a, usize>,
    /// Each entry's value.
    pub values: Entries<'a, f64>,
}

/// Columns of one length.
pub struct Frame<'a> {
    /// That length.
    pub rows: usize,
    /// The columns. Beside `sparse` there is one, the target.
    pub series: Vec<Series<'a>>,
    /// The features, if they are sparse.
    pub sparse: Option<SparseRows<'a>>,
}

/// What stands in for the graph file and for the data file.
#[derive(Default)]
pub struct Frames<'a> {
    /// Edges, or an adjacency matrix.
    pub graph: Option<Frame<'a>>,
    /// The rows of data.
    pub data: Option<Frame<'a>>,
}

impl Series<'_> {
    pub(super) fn entry(&self, row: usize) -> Option<f64> {
        Some((self.entries)(row)).filter(|entry| entry.is_finite())
    }

    /// A missing cell is empty.
    pub(super) fn text(&self, row: usize) -> String {
        match (self.entry(row), &self.texts) {
            (None, _) => String::new(),
            (Some(place), Some(texts)) => texts[place as usize].clone(),
            (Some(number), None) => number.to_string(),
        }
    }
}
