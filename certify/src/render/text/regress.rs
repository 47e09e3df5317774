//! A regression, in words.

use crate::failure::quoted;
use crate::render::summary::Findings;
use crate::render::summary::{Summary, or_dash};
use crate::report::regress::{Moved, RegressReport};

impl Findings for RegressReport {
    fn summary(&self) -> Summary {
        if self.passed {
            return Summary::new(format!(
                "Spectral regression: {} cases {}",
                self.cases,
                if self.blessed { "blessed" } else { "PASSED" }
            ));
        }
        let row = |moved: &Moved| {
            vec![
                moved.case.clone(),
                moved.figure.clone(),
                moved.old.to_string(),
                or_dash(Some(&moved.new).filter(|new| !new.is_null())),
            ]
        };
        Summary::new(format!(
            "Spectral regression over {} cases: FAILED",
            self.cases
        ))
        .table(
            &["case", "figure", "old", "new"],
            self.failures.iter().map(row),
        )
    }

    fn failure(&self) -> Option<String> {
        self.failures.first().map(|moved| {
            format!(
                "in the case {}, {} was {} and is now {}",
                quoted(&moved.case),
                moved.figure,
                moved.old,
                moved.new
            )
        })
    }
}
