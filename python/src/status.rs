//! A line of progress on `sys.stderr`, for a call that takes long in a terminal or a notebook.

use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use std::time::{Duration, Instant};

const SILENT_FOR: Duration = Duration::from_secs(2);
const REDRAWN_EVERY: Duration = Duration::from_millis(250);
/// A line that wraps could not be overwritten.
const WIDEST: usize = 72;

pub struct Status {
    began: Instant,
    due: Instant,
    /// The characters that are on the screen.
    shown: usize,
}

impl Status {
    pub fn new() -> Self {
        let began = Instant::now();
        Self {
            began,
            due: began + SILENT_FOR,
            shown: 0,
        }
    }

    /// Fails only with an interrupt that has come meanwhile.
    pub fn show(&mut self, py: Python, work: impl FnOnce() -> String) -> PyResult<()> {
        if Instant::now() < self.due {
            return Ok(());
        }
        self.due = Instant::now() + REDRAWN_EVERY;
        let line = format!("{}s {}", self.began.elapsed().as_secs(), work());
        let text = format!("\r{line:<width$.WIDEST$}", width = self.shown);
        self.shown = self.shown.max(line.chars().count().min(WIDEST));
        write(py, &text)
    }

    /// Likewise.
    pub fn clear(self, py: Python) -> PyResult<()> {
        if self.shown == 0 {
            return Ok(());
        }
        write(py, &format!("\r{}\r", " ".repeat(self.shown)))
    }
}

fn write(py: Python, text: &str) -> PyResult<()> {
    match write_if_watched(py, text) {
        // A stream that is closed or missing is no reason to give up the work.
        Err(error) if error.is_instance_of::<PyException>(py) => Ok(()),
        outcome => outcome,
    }
}

fn write_if_watched(py: Python, text: &str) -> PyResult<()> {
    let stream = py.import("sys")?.getattr("stderr")?;
    let is_notebook = stream
        .get_type()
        .module()?
        .to_cow()?
        .starts_with("ipykernel");
    if is_notebook || stream.call_method0("isatty")?.is_truthy()? {
        stream.call_method1("write", (text,))?;
        stream.call_method0("flush")?;
    }
    Ok(())
}
