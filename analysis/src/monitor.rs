//! How a long computation reports progress without printing.

use a2dmm_solver::Setting;

/// Watches a surface or a search. `()` watches nothing.
pub trait Monitor: Sync {
    /// About this many more evaluations are planned.
    fn plan(&self, _evaluations: usize) {}

    /// One evaluation is done.
    fn tick(&self) {}

    /// A search has found a better value.
    fn improved(&self, _value: f64) {}

    /// A search has scored a setting, roughly. Below 1 it seems stable, and lower is better.
    #[doc(hidden)]
    fn scored(&self, _setting: &Setting, _score: f64) {}

    /// Whether a search should stop now and keep the best so far.
    fn interrupted(&self) -> bool {
        false
    }
}

impl Monitor for () {}
