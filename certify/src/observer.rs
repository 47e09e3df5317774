//! The one way in which a running task talks to its caller.

use crate::printable;
use a2dmm_analysis::Monitor;
use a2dmm_solver::Setting;
use a2dmm_solver::internal::checkpoint;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Hears from a task as it runs, on any of its threads. `()` ignores everything.
pub trait Observer: Sync {
    /// Something that the user should know, which does not stop the task.
    fn warn(&self, _message: &str) {}

    /// `done` of about `total` pieces of this work are done. `total` is 0 if it is not known.
    fn progress(&self, _work: &str, _done: usize, _total: usize) {}

    /// `tune` has tried a setting that seems stable, with about this rate. It has not been checked.
    #[doc(hidden)]
    fn candidate(&self, _setting: &Setting, _rate: f64) {}

    /// From now on a cancelled `solve` saves its checkpoint, which takes a moment.
    #[doc(hidden)]
    fn has_work_to_save(&self) {}

    /// Whether to stop. `tune` then returns its best so far, and other tasks fail as interrupted.
    fn cancelled(&self) -> bool {
        false
    }
}

impl Observer for () {}

/// The line that shows a report of progress. A run reports every step, of which about a thousand
/// are enough, so the others have none.
pub fn progress_line(work: &str, done: usize, total: usize) -> Option<String> {
    done.is_multiple_of(total / 1000 + 1).then(|| match total {
        0 => printable::line(work),
        _ => format!("{}: {done} of {}", printable::line(work), total.max(done)),
    })
}

/// One piece of work, as the analysis watches it.
pub struct Progress<'a> {
    observer: &'a dyn Observer,
    work: String,
    best: Mutex<String>,
    done: AtomicUsize,
    total: AtomicUsize,
    names_candidates: bool,
}

impl<'a> Progress<'a> {
    pub fn new(observer: &'a dyn Observer, work: &str) -> Self {
        checkpoint();
        observer.progress(work, 0, 0);
        Self {
            observer,
            work: work.into(),
            best: Mutex::new(work.into()),
            done: 0.into(),
            total: 0.into(),
            names_candidates: false,
        }
    }

    /// For the search whose result the user asked for.
    pub fn naming_candidates(self) -> Self {
        Self {
            names_candidates: true,
            ..self
        }
    }
}

impl Monitor for Progress<'_> {
    fn plan(&self, evaluations: usize) {
        self.total.fetch_add(evaluations, Relaxed);
    }

    fn tick(&self) {
        let done = self.done.fetch_add(1, Relaxed) + 1;
        for work in self.best.lock().iter() {
            self.observer.progress(work, done, self.total.load(Relaxed));
        }
    }

    fn improved(&self, value: f64) {
        if let Some(mut best) = self.best.lock().ok().filter(|_| value < 1.0) {
            *best = format!("{}, best {value:.6}", self.work);
        }
    }

    fn scored(&self, setting: &Setting, score: f64) {
        if self.names_candidates && score < 1.0 {
            self.observer.candidate(setting, score);
        }
    }

    fn interrupted(&self) -> bool {
        self.observer.cancelled()
    }
}
