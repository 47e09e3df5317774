//! The commands, a file each: its flags, its report, and how the one becomes the other.

pub mod check;
pub mod guarantee;
pub mod page;
pub mod rate;
pub mod regress;
pub mod simulate;
pub mod surface;
mod surface_pictures;
pub mod theorem2;
mod theorem2_network;
mod theorem2_pictures;
pub mod tune;
pub mod utilities;
pub mod verify;

use crate::cli::Job;
use crate::failure::Result;
use crate::outputs::{self, Outputs};
use crate::report::{self, Body, Report};

/// Runs a job, and adds its report to the outputs. `command` is the arguments that asked for it.
pub fn run(job: &Job, command: Vec<String>, seed: u64, out: &mut Outputs) -> Result<Report> {
    let (name, body) = match job {
        Job::CheckTheorem2(args) => ("theorem2".into(), Body::Theorem2(theorem2::run(args, seed, out)?.into())),
        Job::Check(args) => (args.file_stem(), Body::Claims(check::run(args, seed, out)?)),
        Job::Verify(args) => ("verify".into(), Body::Verify(verify::run(args)?)),
        Job::Rate(args) => ("rate".into(), Body::Rate(rate::run(args, seed, out)?.into())),
        Job::Surface(args) => ("surface".into(), Body::Surface(surface::run(args, seed, out)?.into())),
        Job::Simulate(args) => ("simulate".into(), Body::Simulate(simulate::run(args, seed, out)?.into())),
        Job::Tune(args) => ("tune".into(), Body::Tune(tune::run(args, &command, seed)?.into())),
        Job::Guarantee(args) => ("guarantee".into(), Body::Guarantee(guarantee::run(args, seed, out)?.into())),
        Job::Regress(args) => ("regress".into(), Body::Regress(regress::run(args, out)?)),
        Job::Report(args) => ("report".into(), Body::Report(page::run(args, &command, seed, out)?)),
    };
    let report = Report { version: report::VERSION, command, seed, body };
    out.add(&format!("{name}.json"), || Ok(outputs::json(&report)))?;
    Ok(report)
}

/// The words of `command` that name its problem and its seed, for use in another command.
fn problem_words(command: &[String]) -> Vec<String> {
    let flags = <crate::input::ProblemArgs as clap::Args>::augment_args(clap::Command::new(""))
        .arg(clap::Arg::new("seed").long("seed"));
    let (mut kept, mut words) = (Vec::new(), command.iter());
    while let Some(word) = words.next() {
        let name = word.strip_prefix("--").and_then(|flag| flag.split('=').next());
        if let Some(flag) = flags.get_arguments().find(|flag| name.is_some() && flag.get_long() == name) {
            kept.push(word.clone());
            if flag.get_action().takes_values() && !word.contains('=') {
                kept.extend(words.next().cloned());
            }
        }
    }
    kept
}
