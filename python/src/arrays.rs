//! NumPy's arrays as the library's frames. They are read where they are, whatever their strides.

use a2dmm_certify::internal as library;
use numpy::{Element, PyReadonlyArray1};
use pyo3::prelude::*;

#[derive(FromPyObject)]
enum Array<'py> {
    Double(PyReadonlyArray1<'py, f64>),
    Single(PyReadonlyArray1<'py, f32>),
    Long(PyReadonlyArray1<'py, i64>),
    Int(PyReadonlyArray1<'py, i32>),
    Byte(PyReadonlyArray1<'py, u8>),
}

fn converted<'a, T: Element + Copy, U>(
    array: &'a PyReadonlyArray1<T>,
    convert: impl Fn(T) -> U + Send + Sync + 'a,
) -> library::Entries<'a, U> {
    let view = array.as_array();
    Box::new(move |place| convert(view[place]))
}

impl Array<'_> {
    fn numbers(&self) -> library::Entries<'_, f64> {
        match self {
            Self::Double(array) => converted(array, f64::from),
            Self::Single(array) => converted(array, f64::from),
            Self::Long(array) => converted(array, |number| number as f64),
            Self::Int(array) => converted(array, f64::from),
            Self::Byte(array) => converted(array, f64::from),
        }
    }

    fn places(&self) -> library::Entries<'_, usize> {
        let numbers = self.numbers();
        Box::new(move |place| numbers(place) as usize)
    }
}

#[derive(FromPyObject)]
struct Series<'py> {
    name: String,
    entries: Array<'py>,
    texts: Option<Vec<String>>,
}

#[derive(FromPyObject)]
struct SparseRows<'py> {
    width: usize,
    starts: Array<'py>,
    columns: Array<'py>,
    values: Array<'py>,
}

/// As `a2dmm._frames` makes it.
#[derive(FromPyObject)]
pub struct Frame<'py> {
    rows: usize,
    series: Vec<Series<'py>>,
    sparse: Option<SparseRows<'py>>,
}

impl Frame<'_> {
    pub fn view(&self) -> library::Frame<'_> {
        let series = self.series.iter().map(|series| library::Series {
            name: series.name.clone(),
            entries: series.entries.numbers(),
            texts: series.texts.as_deref(),
        });
        let sparse = self.sparse.as_ref().map(|sparse| library::SparseRows {
            width: sparse.width,
            starts: sparse.starts.places(),
            columns: sparse.columns.places(),
            values: sparse.values.numbers(),
        });
        library::Frame {
            rows: self.rows,
            series: series.collect(),
            sparse,
        }
    }
}
