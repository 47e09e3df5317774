//! The bridge from Python to the tasks. Requests and reports cross it as JSON, and tables as
//! arrays.

mod arrays;
mod callback;
mod node;
mod parsed;
mod prox;
mod status;
mod task;
mod worker;

use a2dmm_certify::{Cause, Failure};
use pyo3::exceptions::{PyKeyboardInterrupt, PyValueError};
use pyo3::prelude::*;

pyo3::import_exception!(a2dmm._results, NoAnswer);

fn raised(failure: Failure) -> PyErr {
    match failure.cause {
        Cause::BadInput => PyValueError::new_err(failure.to_string()),
        Cause::Interrupted => PyKeyboardInterrupt::new_err(()),
        _ => NoAnswer::new_err(failure.to_string()),
    }
}

fn invalid(cause: impl ToString) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

#[pymodule]
mod _native {
    use a2dmm_certify::{report::Report, request::Request};
    use pyo3::exceptions::PyOSError;
    use pyo3::prelude::*;
    use std::path::{Path, PathBuf};

    #[pymodule_export]
    use super::{
        callback::Callback, node::Node, parsed::Parsed, parsed::expand, parsed::read, task::run,
    };

    /// Runs the `certify` command, and returns its exit code.
    #[pyfunction]
    fn command(py: Python, arguments: Vec<std::ffi::OsString>) -> u8 {
        py.detach(|| a2dmm_certify::command(arguments))
    }

    /// Writes all the texts to their paths, or none.
    #[pyfunction]
    fn write(py: Python, files: Vec<(PathBuf, String)>) -> PyResult<()> {
        let files: Vec<(&Path, &str)> = files
            .iter()
            .map(|(path, text)| (&**path, &**text))
            .collect();
        py.detach(|| a2dmm_certify::internal::write_all(&files))
            .map_err(|(path, error)| match error.raw_os_error() {
                Some(number) => {
                    PyOSError::new_err((number, error.to_string(), path.as_os_str().to_owned()))
                }
                None => {
                    std::io::Error::new(error.kind(), format!("{}: {error}", path.display())).into()
                }
            })
    }

    /// The JSON Schemas of a request and of a report.
    #[pyfunction]
    fn schemas() -> (String, String) {
        (
            schemars::schema_for!(Request).as_value().to_string(),
            schemars::schema_for!(Report).as_value().to_string(),
        )
    }

    #[pyfunction]
    fn version() -> &'static str {
        env!("CARGO_PKG_VERSION")
    }
}
