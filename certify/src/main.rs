//! The `certify` command: checks the published claims of A2DMM-GT, and its convergence on a given network.

mod certificate;
mod checker;
mod claims;
mod cli;
mod commands;
mod exact;
mod failure;
mod input;
mod outputs;
mod prove;
mod render;
mod report;
mod terminal;

use clap::Parser;
use cli::{Cli, Command};
use failure::{Failure, Result};
use outputs::Outputs;
use std::path::PathBuf;
use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(run(Cli::parse()).unwrap_or_else(|failure| {
        terminal::fail(&failure);
        failure.code
    }))
}

fn run(cli: Cli) -> Result<u8> {
    if let Some(threads) = cli.threads {
        rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global().map_err(Failure::input)?;
    }
    let job = match cli.command {
        Command::Job(job) => job,
        Command::Utility(utility) => {
            return terminal::print(&commands::utilities::run(&utility, cli.json)?).map(|()| 0);
        }
    };
    let mut outputs = Outputs::new(cli.out.or_else(|| job.writes_by_default().then(|| "reports".into())))?;
    let words = cli::reproducing(std::env::args_os().skip(1).map(|word| word.to_string_lossy().into()));
    let report = commands::run(&job, words, cli.seed, &mut outputs)?;
    let folder = outputs.folder().map(PathBuf::from);
    let written = outputs.write()?;
    let wrote = match (&written[..], folder) {
        ([], _) => None,
        (many, Some(folder)) if many.len() > 4 => Some(format!(
            "{} and {} more files in {}",
            many[many.len() - 1].display(),
            many.len() - 1,
            folder.display()
        )),
        (few, _) => Some(few.iter().map(|path| path.display().to_string()).collect::<Vec<_>>().join(", ")),
    };
    terminal::print(&if cli.json {
        outputs::json(&report)
    } else {
        report.body.result().summary().row_if("wrote", wrote).to_string()
    })?;
    report.body.result().failure().map_or(Ok(0), |cause| Err(Failure::no_answer(cause)))
}
