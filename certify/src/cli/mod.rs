//! The command line.

mod setting;

pub use setting::{SettingArgs, algorithms_named, real};

use crate::commands::{check, guarantee, page, rate, regress, simulate, surface, theorem2, tune, utilities, verify};
use clap::{Parser, Subcommand};
use std::path::PathBuf;

/// Check the published claims of A2DMM-GT, and its convergence on your own network.
#[derive(Debug, Parser)]
#[command(
    name = "certify",
    version,
    propagate_version = true,
    arg_required_else_help = true,
    after_help = "\
Examples:
  certify check-theorem2
  certify rate --graph ring:9 --costs random:2:1:5

Numbers are read exactly, as decimals, in exponent form or as fractions.
Exit codes: 0 finished, 1 a check failed or no answer was reached, 2 bad input."
)]
pub struct Cli {
    /// Print one JSON report in place of the summary
    #[arg(long, global = true, help_heading = "Every command")]
    pub json: bool,
    /// The folder for reports, pictures and certificates
    #[arg(long, global = true, value_name = "DIR", help_heading = "Every command")]
    pub out: Option<PathBuf>,
    /// The seed of everything random
    #[arg(long, global = true, value_name = "S", default_value_t = 1, help_heading = "Every command")]
    pub seed: u64,
    /// The number of threads (default: all cores). Results do not depend on it
    #[arg(long, global = true, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Every command")]
    pub threads: Option<u16>,
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    #[command(flatten)]
    Job(Job),
    #[command(flatten)]
    Utility(utilities::Utility),
}

/// The commands that compute a report.
#[derive(Debug, Subcommand)]
pub enum Job {
    /// Decide Theorem 2: is A2DMM-GT always faster than ADMM-GT?
    #[command(
        name = "check-theorem2",
        after_help = "\
Examples:
  certify check-theorem2
  certify check-theorem2 --mu 1.05:1.3 --epsilon 0.5:0.7 --alpha 0.9:0.99 --expect proved"
    )]
    CheckTheorem2(Box<theorem2::Args>),
    /// Decide one of the paper's claims, or all of them
    #[command(after_help = "\
Examples:
  certify check all
  certify check proposition1 --lambda 1:1.2 --smtlib")]
    Check(Box<check::Args>),
    /// Check certificates in exact arithmetic
    #[command(after_help = "\
Examples:
  certify verify reports/certificates/theorem2.json")]
    Verify(verify::Args),
    /// The rate of convergence of one setting on one problem
    #[command(after_help = "\
Examples:
  certify rate --graph ring:9 --costs equal:2 --algorithm admm-gt --gamma 0.1
  certify rate --graph path:5 --costs equal:2 --certify --out results")]
    Rate(Box<rate::Args>),
    /// The rate over a grid of one to three parameters
    #[command(after_help = "\
Examples:
  certify surface --out results
  certify surface --algorithm admm-gt --sweep gamma=0.05:1:20 --sweep rho=0.5:10:20")]
    Surface(Box<surface::Args>),
    /// Run one or more algorithms, on a perfect or a faulty network
    #[command(after_help = "\
Examples:
  certify simulate --algorithm all --steps 1000 --out results
  certify simulate --algorithm admm-gt,diging --drop 0.2")]
    Simulate(Box<simulate::Args>),
    /// Find the stable parameters with the best rate
    #[command(after_help = "\
Examples:
  certify tune --graph ring:9 --costs random:1:2:10 --algorithm all
  certify tune --algorithm admm-gt --fix delta=1 --margin 0.02")]
    Tune(Box<tune::Args>),
    /// Prove convergence for every cost in a class, on one graph or on all
    #[command(after_help = "\
Examples:
  certify guarantee --graph ring:6 --curvature 2:10 --algorithm admm-gt --out results
  certify guarantee --graph ring:6 --curvature 1:5 --max-gamma
  certify guarantee --any-graph --degrees 1:8 --curvature 2:10 --algorithm admm-gt")]
    Guarantee(Box<guarantee::Args>),
    /// Check that the figures in a baseline have not moved
    #[command(after_help = "\
Examples:
  certify regress
  certify regress baseline.json --bless")]
    Regress(regress::Args),
    /// Write the whole report, with an index.html
    #[command(after_help = "\
Examples:
  certify report
  certify report --graph star:8 --costs paper-quadratic --out my-network")]
    Report(Box<page::Args>),
}

impl Job {
    pub fn writes_by_default(&self) -> bool {
        matches!(self, Self::CheckTheorem2(_) | Self::Check(_) | Self::Report(_))
    }
}

/// The arguments without those that cannot change a result.
pub fn reproducing(mut words: impl Iterator<Item = String>) -> Vec<String> {
    let mut kept = Vec::new();
    while let Some(word) = words.next() {
        match word.split_once('=').map_or((&*word, false), |(flag, _)| (flag, true)) {
            ("--out" | "--threads", false) => drop(words.next()),
            ("--out" | "--threads" | "--json", _) => {}
            _ => kept.push(word),
        }
    }
    kept
}
