//! `certify report`: runs the other commands and gathers what they write into one page.
//!
//! Each part is run from the words that the page prints beside it, so those reproduce it.

use super::check::ClaimsReport;
use crate::cli::{Cli, Command, Job};
use crate::failure::{Failure, Result};
use crate::input::ProblemArgs;
use crate::outputs::Outputs;
use crate::render::html::Page;
use crate::render::network;
use crate::render::summary::{self, Summary};
use crate::report::{Body, Findings, Report};
use clap::Parser;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

const PAPER: &str = "E. Sebastián, M. Franceschelli, A. Gasparri, E. Montijano and C. Sagüés, “Accelerated Alternating Direction Method of \
                     Multipliers Gradient Tracking for Distributed Optimization”, IEEE Control Systems Letters";
/// Above this N·n the surface is drawn on a coarser grid.
const FINE_UP_TO: usize = 500;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// With a problem: the most settings to evaluate in tuning each method
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    budget: Option<u32>,
    #[command(flatten)]
    problem: ProblemArgs,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct PageReport {
    index: Option<String>,
    /// The commands that made the parts, each with its answer.
    parts: Vec<Section>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
struct Section {
    command: String,
    answer: String,
}

struct Builder<'a> {
    page: Page,
    parts: Vec<Section>,
    /// The words that name the problem and the seed.
    shared: Vec<String>,
    outputs: &'a mut Outputs,
}

impl Builder<'_> {
    /// Runs a command, and returns its report and its text.
    fn run(&mut self, own: &str, more: &[String]) -> Result<(Report, String)> {
        let words: Vec<String> =
            own.split(' ').map(Into::into).chain(self.shared.iter().cloned()).chain(more.iter().cloned()).collect();
        let cli = Cli::try_parse_from(std::iter::once("certify").chain(words.iter().map(String::as_str)))
            .map_err(Failure::input)?;
        let Command::Job(mut job) = cli.command else { return Err(Failure::input(format!("{own} makes no report"))) };
        if let Job::Simulate(args) = &mut job {
            args.setting.pending = self.outputs.pending("tune.json").map(Into::into);
        }
        let (command, report) = (summary::command(&words), super::run(&job, words, cli.seed, self.outputs)?);
        self.parts.push(Section { command: command.clone(), answer: report.body.result().summary().headline });
        Ok((report, command + " --out ."))
    }

    /// A heading, the command's summary, and its pictures with these descriptions.
    fn section(&mut self, heading: &str, own: &str, more: &[String], descriptions: &[&str]) -> Result<Report> {
        let (report, command) = self.run(own, more)?;
        self.page.heading(heading);
        self.page.summary(&report.body.result().summary());
        let pictures: Vec<&String> = match &report.body {
            Body::Theorem2(theorem2) => theorem2.pictures.iter().collect(),
            Body::Rate(rate) => rate.picture.iter().collect(),
            Body::Simulate(simulate) => simulate.picture.iter().collect(),
            Body::Surface(surface) => {
                let rates: Vec<f64> = surface.rates.iter().map(|rate| (rate * 1e6).round() / 1e6).collect();
                self.page
                    .explorer(&serde_json::json!({"axes": surface.axes, "rates": rates, "stable": surface.stable}));
                surface.pictures.iter().collect()
            }
            _ => Vec::new(),
        };
        pictures
            .into_iter()
            .zip(descriptions)
            .for_each(|(path, description)| self.page.figure(path, description, &command));
        Ok(report)
    }

    fn surface(&mut self, more: &[String]) -> Result<()> {
        let descriptions = ["Every slice of the surface, on one colour scale.", "The same cells against ADMM-GT."];
        self.section("The rate over μ, ε and α", "surface", more, &descriptions).map(drop)
    }

    fn claim_picture(&mut self, claims: &ClaimsReport, name: &str, heading: &str) {
        for claim in claims.claims.iter().filter(|claim| claim.name == name) {
            self.page.heading(heading);
            self.page.paragraph(&claim.finding.summary);
            let command = summary::command(&[&["check".into(), name.into()], &self.shared[..]].concat());
            claim.finding.picture.iter().for_each(|path| self.page.figure(path, &claim.statement, &command));
        }
    }

    fn about_the_paper(&mut self) -> Result<()> {
        let Body::Claims(claims) = self.run("check all --smtlib", &[])?.0.body else {
            return Err(Failure::no_answer("check gave no claims"));
        };
        self.page.verdicts(&claims.claims);
        self.page.paragraph(&format!(
            "The claims are those of {PAPER}, and two repairs of them. Proved and refuted are decided in exact arithmetic, and “certify verify” checks \
             each certificate. Observed and not observed are measurements. Left out because it is slow: “certify check {}”.",
            claims.left_out.join(", ")
        ));
        let descriptions = [
            "Where Theorem 2 holds.",
            "The first counterexample, run in the paper's model.",
            "The same parameters, run in full on a network.",
        ];
        self.section("Theorem 2", "check-theorem2", &[], &descriptions)?;
        self.claim_picture(&claims, "proposition1-repaired", "The safe region");
        self.surface(&[])?;
        self.section(
            "Convergence",
            "simulate --algorithm all --steps 400",
            &[],
            &["All seven methods, with their default parameters and not tuned."],
        )?;
        self.claim_picture(&claims, "experiments", "The paper's experiments");
        self.claim_picture(&claims, "robustness", "Robustness");
        Ok(())
    }

    fn about_a_network(&mut self, args: &Args, command: &[String], seed: u64) -> Result<()> {
        let loaded = args.problem.load(seed)?;
        let (graph, about) = (loaded.problem.graph(), loaded.summary.to_string());
        self.page.paragraph(&format!("The problem is {about}. Every figure below is measured in floating point."));
        if graph.nodes() <= network::MOST_NODES {
            let path = self
                .outputs
                .add("network.svg", || network::draw(graph, loaded.summary.node_names.as_deref(), &about))?;
            path.iter().for_each(|path| self.page.figure(path, "The network.", &summary::command(command)));
        }
        if let Some(names) = &loaded.summary.node_names {
            let row =
                |(node, name): (usize, &String)| vec![node.to_string(), name.clone(), graph.degree(node).to_string()];
            self.outputs.add("nodes.csv", || {
                crate::render::csv::table(
                    ["node", "name", "degree"].map(Into::into).into(),
                    names.iter().enumerate().map(row),
                )
            })?;
        }
        let budget: Vec<String> =
            args.budget.iter().flat_map(|budget| ["--budget".into(), budget.to_string()]).collect();
        let Body::Tune(tuned) =
            self.section("The methods, each at its best", "tune --algorithm all", &budget, &[])?.body
        else {
            return Err(Failure::no_answer("tune gave no ranking"));
        };
        self.page.paragraph(&format!("Made by: {}", self.parts[0].command));
        self.section(
            "The rate and spectrum of the best",
            "rate",
            &tuned.best.flags(),
            &["The spectrum of the tuned setting."],
        )?;
        let names: Vec<&str> = tuned.ranking.iter().map(|entry| &*entry.algorithm).collect();
        let steps = (tuned.best.steps_per_digit * 30.0).clamp(50.0, 20_000.0) as usize;
        let trial = format!("simulate --algorithm {} --steps {steps} --parameters tune.json", names.join(","));
        self.section("Convergence", &trial, &[], &["Each method with its tuned parameters."])?;
        // The surface passes through A2DMM-GT's own optimum, or it might show nothing stable.
        let through =
            tuned.ranking.iter().filter(|entry| entry.algorithm == "a2dmm-gt").flat_map(|entry| &entry.parameters);
        let held = through.filter(|(name, _)| !["mu", "epsilon", "alpha"].contains(&name.as_str()));
        let mut more: Vec<String> =
            held.flat_map(|(name, value)| [format!("--{name}"), format!("{value:?}")]).collect();
        if graph.nodes() * loaded.summary.dimension > FINE_UP_TO {
            more.extend(["--sweep", "mu=1.1:1.9:5", "epsilon=0.2:1:5", "alpha=0.25:1:4"].map(Into::into));
        }
        self.surface(&more)
    }
}

pub fn run(args: &Args, command: &[String], seed: u64, outputs: &mut Outputs) -> Result<PageReport> {
    let title = if args.problem.is_given() {
        "Distributed optimization on your network"
    } else {
        "A2DMM-GT: which of its published claims hold?"
    };
    let mut builder =
        Builder { page: Page::new(title), parts: Vec::new(), shared: super::problem_words(command), outputs };
    if args.problem.is_given() {
        builder.about_a_network(args, command, seed)?;
    } else {
        builder.about_the_paper()?;
    }
    let Builder { page, parts, outputs, .. } = builder;
    Ok(PageReport { index: outputs.add("index.html", || Ok(page.finish()))?, parts })
}

impl Findings for PageReport {
    fn summary(&self) -> Summary {
        let summary = Summary::new(format!(
            "The report is ready: open {} in its folder",
            self.index.as_deref().unwrap_or("index.html")
        ));
        self.parts.iter().fold(summary, |summary, part| {
            summary.row(part.command.split(' ').nth(1).unwrap_or_default(), &part.answer)
        })
    }
}
