//! Commands that compute nothing: stored reports, schemas and shell completions.

use crate::certificate::CertificateFile;
use crate::cli::Cli;
use crate::failure::Result;
use crate::input::baseline::Baseline;
use crate::input::json;
use crate::input::problem_file::ProblemFile;
use crate::outputs;
use crate::report::{self, Report};
use clap::CommandFactory;
use schemars::schema_for;
use std::path::PathBuf;

#[derive(Debug, clap::Subcommand)]
pub enum Utility {
    /// Print the summary of a stored report
    #[command(after_help = "Examples:\n  certify show reports/theorem2.json")]
    Show {
        /// A report in JSON
        file: PathBuf,
    },
    /// Print the JSON Schema of a stored format
    #[command(after_help = "Examples:\n  certify schema problem")]
    Schema { format: Format },
    /// Print a shell's completion script
    #[command(after_help = "Examples:\n  certify completions bash")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
pub enum Format {
    Problem,
    Baseline,
    Report,
    Certificate,
}

pub fn run(utility: &Utility, as_json: bool) -> Result<String> {
    Ok(match utility {
        Utility::Show { file } => {
            let report: Report = json::read(file, "report", report::VERSION)?;
            if as_json { outputs::json(&report) } else { report.body.result().summary().to_string() }
        }
        Utility::Schema { format } => outputs::json(&match format {
            Format::Problem => schema_for!(ProblemFile),
            Format::Baseline => schema_for!(Baseline),
            Format::Report => schema_for!(Report),
            Format::Certificate => schema_for!(CertificateFile),
        }),
        Utility::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "certify", &mut script);
            String::from_utf8_lossy(&script).into()
        }
    })
}
