//! The commands, with their examples. Those that run a task get their flags from its request.

use super::flags;
use crate::claims;
use crate::request::Request;
use crate::request::rules::schema_of;
use clap::{Arg, ArgAction, Command, value_parser};
use serde_json::Value;
use std::path::PathBuf;

const EXAMPLES: &str = "\
check-theorem2
check-theorem2 --mu 1.05:1.3 --epsilon 0.5:0.7 --alpha 0.9:0.99 --expect proved
check all
check proposition1 --lambda 1:1.2 --smtlib
verify reports/certificates/theorem2.json
inspect --graph examples/robots.csv --out results
inspect --graph examples/robots.csv --data examples/readings.csv --loss logistic
rate --graph ring:9 --costs equal:2 --algorithm admm-gt --gamma 0.1
rate --graph path:5 --costs equal:2 --certify --out results
surface --out results
surface --algorithm admm-gt --sweep gamma=0.05:1:20 --sweep rho=0.5:10:20
simulate --algorithm all --steps 1000 --out results
simulate --algorithm admm-gt,diging --drop 0.2
solve --graph ring:6 --data examples/readings.csv --loss logistic --standardize
solve --problem examples/robots.toml --algorithm admm-gt --drop 0.2 --burst 5
rate --graph ring:9 --costs equal:2 --drop 0.2 --activation 0.8
surface --sweep drop=0:0.9:10 --out results
tune --graph examples/robots.csv --costs paper-quadratic --guaranteed --out results
guarantee --changing --sigma 0.5 --curvature 1:10 --algorithm nids
algorithms
algorithms svl
tune --graph ring:9 --costs random:1:2:10 --algorithm all
tune --algorithm admm-gt --fix delta=1 --margin 0.02
guarantee --graph ring:6 --curvature 2:10 --algorithm admm-gt --out results
guarantee --problem examples/robots.toml --algorithm admm-gt --drop 0.2 --accuracy 1e-4
guarantee --graph ring:6 --curvature 1:5 --max-gamma
guarantee --any-graph --degrees 1:8 --curvature 2:10 --algorithm admm-gt
regress
regress examples/baseline.json --bless
report
report --graph star:8 --costs paper-quadratic --out my-network
show reports/theorem2.json
schema problem
completions bash";

/// Each task's command, with the schema of its request.
pub fn tasks() -> Vec<(String, Value)> {
    let schema = schema_of::<Request>();
    let variants = schema["oneOf"].as_array().into_iter().flatten();
    variants
        .filter_map(|variant| variant["properties"].as_object())
        .flatten()
        .map(|(name, schema)| (name.clone(), schema.clone()))
        .collect()
}

fn described(name: &str, about: &str) -> Command {
    let own = EXAMPLES
        .lines()
        .filter(|example| example.split(' ').next() == Some(name));
    Command::new(name.to_owned())
        .about(about.to_owned())
        .after_help(own.fold("Examples:".to_owned(), |help, example| {
            help + "\n  certify " + example
        }))
}

fn global(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name)
        .long(name)
        .help(help)
        .global(true)
        .help_heading("Every command")
}

pub fn all(tasks: &[(String, Value)]) -> Command {
    let task = |(name, schema): &(String, Value)| {
        flags::add(
            described(name, schema["description"].as_str().unwrap_or_default()),
            schema,
        )
    };
    let claims = claims::ALL
        .iter()
        .map(|claim| claim.name)
        .chain(["all"])
        .collect::<Vec<_>>();
    Command::new("certify")
        .about("Check the published claims of A2DMM-GT, and its convergence on your own network")
        .version(env!("CARGO_PKG_VERSION"))
        .propagate_version(true)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .after_help(
            "Examples:\n  certify check-theorem2\n  certify rate --graph ring:9 --costs \
             random:2:1:5\n\nNumbers are read exactly, as decimals, in exponent form or as \
             fractions.\nExit codes: 0 finished, 1 a check failed or no answer was reached, 2 \
             bad input, 130 interrupted.",
        )
        .args([
            global("json", "Print one JSON report in place of the summary")
                .action(ArgAction::SetTrue),
            global("out", "The folder for reports, pictures and certificates")
                .value_name("DIR")
                .value_parser(value_parser!(PathBuf)),
            global("seed", "The seed of everything random")
                .value_name("S")
                .default_value("1")
                .value_parser(value_parser!(u64)),
            global(
                "threads",
                "The number of threads (default: all cores). Results do not depend on it",
            )
            .value_name("T")
            .value_parser(value_parser!(u16).range(1..=1024)),
        ])
        .subcommands(
            tasks
                .iter()
                .map(task)
                .map(|command| match command.get_name() {
                    "check" => command.mut_arg("claim", |arg| arg.value_parser(claims.clone())),
                    _ => command,
                }),
        )
        .subcommands([
            described("show", "Print the summary of a stored report").arg(
                Arg::new("FILE")
                    .required(true)
                    .help("A report in JSON")
                    .value_parser(value_parser!(PathBuf)),
            ),
            described(
                "algorithms",
                "List the methods, or print one as a file to start your own from",
            )
            .arg(Arg::new("NAME").help("A method")),
            described("schema", "Print the JSON Schema of a stored format").arg(
                Arg::new("FORMAT").required(true).value_parser([
                    "problem",
                    "baseline",
                    "report",
                    "certificate",
                ]),
            ),
            described("completions", "Print a shell's completion script").arg(
                Arg::new("SHELL")
                    .required(true)
                    .value_parser(value_parser!(clap_complete::Shell)),
            ),
        ])
}
