//! `certify verify`: hands certificates to the checker.

use crate::certificate::{self, CertificateFile};
use crate::checker;
use crate::failure::Result;
use crate::input::json;
use crate::render::summary::Summary;
use crate::report::Findings;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Certificates, as the other commands write them under certificates/
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct VerifyReport {
    /// Whether every certificate is valid.
    valid: bool,
    results: Vec<Verified>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
struct Verified {
    file: String,
    valid: bool,
    /// The statement that was checked, or why the certificate was rejected.
    statement: String,
    /// The pen-and-paper steps on which the statement rests: sections of docs/proofs.md.
    rests_on: Vec<String>,
}

pub fn run(args: &Args) -> Result<VerifyReport> {
    let verify = |path: &PathBuf| {
        let stored: CertificateFile = json::read(path, "certificate", certificate::VERSION)?;
        let (valid, statement, rests_on) = match checker::check(&stored.certificate) {
            Ok(checked) => (true, checked.statement, checked.rests_on.iter().map(ToString::to_string).collect()),
            Err(cause) => (false, cause, Vec::new()),
        };
        Ok(Verified { file: path.display().to_string(), valid, statement, rests_on })
    };
    let results: Vec<Verified> = args.files.iter().map(verify).collect::<Result<_>>()?;
    Ok(VerifyReport { valid: results.iter().all(|result| result.valid), results })
}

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
