//! Any report, as text or as JSON.

use crate::json;
use crate::render::summary::Findings;
use crate::report::{Body, Report};

impl Body {
    pub(crate) fn result(&self) -> &dyn Findings {
        match self {
            Self::Theorem2(report) => &**report,
            Self::Claims(report) => report,
            Self::Verify(report) => report,
            Self::Rate(report) => &**report,
            Self::Surface(report) => &**report,
            Self::Simulate(report) => &**report,
            Self::Tune(report) => &**report,
            Self::Guarantee(report) => &**report,
            Self::Regress(report) => report,
            Self::Report(report) => report,
            Self::Solve(report) => &**report,
            Self::Inspect(report) => &**report,
        }
    }
}

impl Report {
    /// The JSON that the command prints and stores.
    pub fn to_json(&self) -> String {
        json::pretty(self)
    }

    /// Why the command exits 1 with this report: a check that was asked for failed, or no answer
    /// was reached.
    pub fn shortfall(&self) -> Option<String> {
        self.body.result().failure()
    }
}

/// The summary that the command prints.
impl std::fmt::Display for Report {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.body.result().summary().fmt(out)
    }
}
