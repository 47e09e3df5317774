//! A number of steps and the faults of a proof, in words.

use crate::certificate::Faults;
use crate::render::summary::{self, Summary, readable};
use crate::report::steps::StepsReport;

/// How far a proof under faults reaches.
pub fn faults(faults: &Faults) -> String {
    format!(
        "{}. The proof is for independent faults at just these rates, and not for bursts or \
         other rates",
        summary::faults(faults)
    )
}

impl StepsReport {
    fn proved(&self) -> Option<String> {
        let chance = self.confidence.as_ref().map_or(String::new(), |chance| {
            format!(", with probability {}", readable(&chance.0))
        });
        Some(format!(
            "{}   (from then on every node is within {} of the optimum{chance})",
            self.steps_bound?,
            readable(&self.accuracy.as_ref()?.0)
        ))
    }

    fn taken(&self) -> Option<String> {
        let least = self.steps_taken.iter().min()?;
        let most = self.steps_taken.iter().max()?;
        Some(match self.steps_taken.len() {
            1 => format!("{most}   (measured)"),
            runs => format!("{least} to {most}   (measured in {runs} runs)"),
        })
    }

    pub(super) fn add_to(&self, summary: Summary) -> Summary {
        summary
            .row_if("steps proved", self.proved())
            .row_if("steps taken", self.taken())
            .row_if("steps", self.steps_note.as_ref())
    }
}
