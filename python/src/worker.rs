//! Runs a job on threads of its own, while the calling thread shows its progress and listens for
//! Ctrl-C.

use crate::callback::Stop;
use crate::invalid;
use crate::status::Status;
use a2dmm_certify::internal::progress_line;
use a2dmm_certify::{Observer, Session};
use a2dmm_solver::internal::abandon_when;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::Duration;

const LISTENING: Duration = Duration::from_millis(50);
/// How long an exception is held back for the job to reach a checkpoint.
const WINDING_DOWN: Duration = Duration::from_millis(500);
/// What the command's main thread has.
const STACK: usize = 8 << 20;

struct Listener {
    stop: Arc<Stop>,
    warnings: Mutex<Vec<String>>,
    work: Mutex<String>,
}

impl Observer for Listener {
    fn warn(&self, message: &str) {
        if let Ok(mut warnings) = self.warnings.lock() {
            warnings.push(message.into());
        }
    }

    fn progress(&self, work: &str, done: usize, total: usize) {
        if let Some(line) = progress_line(work, done, total)
            && let Ok(mut work) = self.work.lock()
        {
            *work = line;
        }
    }

    fn cancelled(&self) -> bool {
        self.stop.is_set()
    }
}

impl Listener {
    fn session(&self) -> Session<'_> {
        let mut session = Session::default();
        session.observer = self;
        session
    }

    /// The job's result, unless an exception comes first. A job that has been abandoned sends
    /// nothing.
    fn wait<T: Send>(&self, py: Python, receiver: Receiver<T>) -> PyResult<T> {
        let mut status = Status::new();
        let outcome = self.watch(py, receiver, &mut status);
        status.clear(py)?;
        outcome
    }

    fn watch<T: Send>(
        &self,
        py: Python,
        receiver: Receiver<T>,
        status: &mut Status,
    ) -> PyResult<T> {
        let work = || {
            self.work
                .lock()
                .map(|work| work.clone())
                .unwrap_or_default()
        };
        let receiver = Mutex::new(receiver);
        let receive = |time| {
            py.detach(|| {
                receiver
                    .lock()
                    .map(|receiver| receiver.recv_timeout(time))
                    .ok()
            })
        };
        loop {
            let received = receive(LISTENING);
            if let Err(interrupt) = status.show(py, work).and_then(|()| py.check_signals()) {
                self.stop.with(interrupt);
            }
            if self.stop.is_set() {
                receive(WINDING_DOWN);
                self.stop.raise()?;
            }
            match received {
                Some(Ok(result)) => return Ok(result),
                Some(Err(RecvTimeoutError::Timeout)) => {}
                _ => {
                    return Err(PyRuntimeError::new_err(
                        "the task ended without a result; this is a bug",
                    ));
                }
            }
        }
    }
}

/// A pool for each call, since a global one would not survive the fork of `multiprocessing`.
pub struct Worker {
    pool: rayon::ThreadPool,
    listener: Arc<Listener>,
}

impl Worker {
    /// 0 `threads` means all.
    pub fn new(threads: usize, stop: Arc<Stop>) -> PyResult<Self> {
        let flag = stop.flag();
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .stack_size(STACK)
            .start_handler(move |_| abandon_when(flag.clone()))
            .panic_handler(drop);
        let listener = Arc::new(Listener {
            stop,
            warnings: Mutex::default(),
            work: Mutex::default(),
        });
        Ok(Self {
            pool: pool.build().map_err(invalid)?,
            listener,
        })
    }

    /// After Ctrl-C the job ends at its next checkpoint. If that is far off, this returns before
    /// it.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python,
        job: impl FnOnce(Session) -> T + Send + 'static,
    ) -> PyResult<T> {
        let (sender, receiver) = mpsc::channel();
        let listener = self.listener.clone();
        self.pool
            .spawn(move || drop(sender.send(job(listener.session()))));
        self.listener.wait(py, receiver)
    }

    /// For a job that borrows the caller's arrays, and so must have ended when this returns.
    pub fn run_to_the_end<T: Send>(
        &self,
        py: Python,
        job: impl FnOnce(Session) -> T + Send,
    ) -> PyResult<T> {
        let (sender, receiver) = mpsc::channel();
        let listener = &*self.listener;
        self.pool.in_place_scope(|scope| {
            // The scope would pass the unwinding of an abandoned job on to this thread.
            let job =
                std::panic::AssertUnwindSafe(move || drop(sender.send(job(listener.session()))));
            scope.spawn(move |_| drop(std::panic::catch_unwind(job)));
            listener.wait(py, receiver)
        })
    }

    pub fn warnings(&self) -> Vec<String> {
        self.listener
            .warnings
            .lock()
            .map(|warnings| warnings.clone())
            .unwrap_or_default()
    }
}
