//! Runs a task on threads of its own, while the calling thread listens for Ctrl-C.

use crate::callback::{Callback, Stop};
use crate::{invalid, raised};
use a2dmm_certify::request::{OwnCosts, Problem, Request};
use a2dmm_certify::{Failure, Observer, Session, tasks};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::Duration;

const LISTENING: Duration = Duration::from_millis(50);
/// What the command's main thread has.
const STACK: usize = 8 << 20;

pub type Inputs = HashMap<PathBuf, PyBackedBytes>;

pub fn contents(inputs: Inputs) -> HashMap<PathBuf, Arc<[u8]>> {
    inputs.into_iter().map(|(path, bytes)| (path, Arc::from(&*bytes))).collect()
}

#[derive(FromPyObject)]
pub enum GivenCosts {
    Quadratic(String),
    Gradient(Callback),
}

#[derive(IntoPyObject)]
pub struct Outcome {
    report: String,
    summary: String,
    shortfall: Option<String>,
    warnings: Vec<String>,
    /// For the output folder, and at paths that the request named.
    files: HashMap<String, String>,
    requested: HashMap<String, String>,
}

struct Listener {
    stop: Arc<Stop>,
    warnings: Mutex<Vec<String>>,
}

impl Observer for Listener {
    fn warn(&self, message: &str) {
        self.warnings.lock().iter_mut().for_each(|warnings| warnings.push(message.into()));
    }

    fn cancelled(&self) -> bool {
        self.stop.is_set()
    }
}

fn problem_of(request: &mut Request) -> Option<&mut Problem> {
    Some(match request {
        Request::CheckTheorem2(request) => &mut request.problem,
        Request::Verify(request) => &mut request.problem,
        Request::Inspect(request) => &mut request.problem,
        Request::Rate(request) => &mut request.problem,
        Request::Surface(request) => &mut request.problem,
        Request::Simulate(request) => &mut request.problem,
        Request::Solve(request) => &mut request.problem,
        Request::Tune(request) => &mut request.problem,
        Request::Guarantee(request) => &mut request.problem,
        _ => return None,
    })
}

fn outcome(request: &Request, mut session: Session, listener: &Listener) -> Result<Outcome, Failure> {
    let report = tasks::run(request, &mut session)?;
    let files = |requested: bool| {
        let chosen = session.files.iter().filter(|file| file.requested == requested);
        chosen.map(|file| (file.path.display().to_string(), file.content.clone())).collect()
    };
    Ok(Outcome {
        report: report.to_json(),
        summary: report.to_string(),
        shortfall: report.shortfall(),
        warnings: listener.warnings.lock().map(|warnings| warnings.clone()).unwrap_or_default(),
        files: files(false),
        requested: files(true),
    })
}

/// Runs a request. `inputs` stand in for files, and 0 `threads` means all.
#[pyfunction]
pub fn run(
    py: Python,
    request: &str,
    inputs: Inputs,
    costs: Option<GivenCosts>,
    seed: u64,
    threads: u16,
    keep_files: bool,
) -> PyResult<Outcome> {
    let mut request: Request = serde_json::from_str(request).and_then(serde_json::from_value).map_err(invalid)?;
    let (stop, costs) = match costs {
        Some(GivenCosts::Gradient(callback)) => (callback.stop.clone(), Some(OwnCosts::Smooth(Arc::new(callback)))),
        Some(GivenCosts::Quadratic(text)) => (Arc::default(), Some(OwnCosts::Quadratic(text.into()))),
        None => (Arc::default(), None),
    };
    if let Some(problem) = problem_of(&mut request) {
        problem.own_costs = costs;
    }
    let (inputs, listener) = (contents(inputs), Listener { stop: stop.clone(), warnings: Mutex::default() });
    let (sender, receiver) = mpsc::channel();
    // A pool for each call, since a global one would not survive the fork of `multiprocessing`.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).stack_size(STACK).panic_handler(drop);
    let pool = pool.build().map_err(invalid)?;
    pool.spawn(move || {
        let mut session = Session::default();
        (session.seed, session.observer, session.keep_files, session.inputs) = (seed, &listener, keep_files, inputs);
        // Nobody listens after Ctrl-C.
        let _ = sender.send(outcome(&request, session, &listener));
    });
    let receiver = Mutex::new(receiver);
    loop {
        let received = py.detach(|| receiver.lock().map(|receiver| receiver.recv_timeout(LISTENING)).ok());
        if let Err(interrupt) = py.check_signals() {
            stop.with(interrupt);
        }
        stop.raise()?;
        match received {
            Some(Ok(outcome)) => return outcome.map_err(raised),
            Some(Err(RecvTimeoutError::Timeout)) => {}
            _ => return Err(PyRuntimeError::new_err("the task ended without a result; this is a bug")),
        }
    }
}
