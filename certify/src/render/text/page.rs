//! The whole report, in words.

use crate::render::summary::Findings;
use crate::render::summary::Summary;
use crate::report::page::PageReport;

impl Findings for PageReport {
    fn summary(&self) -> Summary {
        let summary = Summary::new(format!(
            "The report is ready: open {} in its folder",
            self.index.as_deref().unwrap_or("index.html")
        ));
        self.parts.iter().fold(summary, |summary, part| {
            summary.row(
                part.command.split(' ').nth(1).unwrap_or_default(),
                &part.answer,
            )
        })
    }
}
