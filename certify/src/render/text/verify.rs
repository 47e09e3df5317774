//! The checker's answers, in words.

use crate::render::summary::Findings;
use crate::render::summary::Summary;
use crate::report::verify::VerifyReport;

impl Findings for VerifyReport {
    fn summary(&self) -> Summary {
        let valid = self.results.iter().filter(|result| result.valid).count();
        self.results.iter().fold(
            Summary::new(format!("Certificates valid: {valid} of {}", self.results.len())),
            |summary, result| {
                let steps = (!result.rests_on.is_empty())
                    .then(|| format!("pen-and-paper steps (docs/proofs.md): {}", result.rests_on.join("; ")));
                summary
                    .row(if result.valid { "VALID" } else { "REJECTED" }, &result.file)
                    .row("", &result.statement)
                    .row_if("", result.matches.as_ref().map(|own| format!("it is about {own}")))
                    .row_if("", steps)
            },
        )
    }

    fn failure(&self) -> Option<String> {
        self.results
            .iter()
            .find(|result| !result.valid)
            .map(|result| format!("{} is rejected: {}", result.file, result.statement))
    }
}
