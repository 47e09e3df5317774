//! The bridge from Python to the tasks. Requests and reports cross it as JSON, and tables as arrays.

mod arrays;
mod callback;
mod node;
mod parsed;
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
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{callback::Callback, node::Node, parsed::Parsed, parsed::read, task::run};

    /// Runs the `certify` command, and returns its exit code.
    #[pyfunction]
    fn command(py: Python, arguments: Vec<std::ffi::OsString>) -> u8 {
        py.detach(|| a2dmm_certify::command(arguments))
    }

    /// The JSON Schemas of a request and of a report.
    #[pyfunction]
    fn schemas() -> (String, String) {
        (schemars::schema_for!(Request).as_value().to_string(), schemars::schema_for!(Report).as_value().to_string())
    }

    #[pyfunction]
    fn version() -> &'static str {
        env!("CARGO_PKG_VERSION")
    }
}
