//! `certify check-theorem2`: Theorem 2 in its three readings.

use super::check::{SearchArgs, unmet};
use super::theorem2_network::{self, NetworkArgs, OnNetwork};
use super::theorem2_pictures;
use crate::claims::Verdict;
use crate::claims::theorem2::{self, SIDES, betas};
use crate::exact::{Exact, Interval, Rational, ratio};
use crate::failure::Result;
use crate::outputs::Outputs;
use crate::render::summary::{Summary, percent, readable};
use crate::report::Findings;
use a2dmm_solver::Scalar;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    network: NetworkArgs,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Theorem2Report {
    /// For the paper's model with the root at 1 set aside for both algorithms, on the open box.
    verdict: Verdict,
    expected: Option<Verdict>,
    ranges: BTreeMap<String, Interval>,
    /// How many cases the search drew.
    cases: u32,
    certificate: Option<String>,
    /// The share of the box on which β₂ < β₁, by the midpoint rule.
    holds_fraction: f64,
    /// The true share is proved to lie between this and `holds_fraction_upper`.
    holds_fraction_lower: Exact,
    holds_fraction_upper: Exact,
    holds_fraction_certificate: Option<String>,
    /// Each is confirmed in exact arithmetic.
    counterexamples: Vec<Counterexample>,
    /// With the root at 1 kept.
    literal: Literal,
    network: OnNetwork,
    pub pictures: Vec<String>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
struct Counterexample {
    mu: Exact,
    epsilon: Exact,
    alpha: Exact,
    beta1: f64,
    beta2: f64,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
struct Literal {
    verdict: Verdict,
    /// Shows that L has the eigenvalue 1, so that β₂ ≥ 1 ≥ β₁.
    certificate: Option<String>,
}

fn measured_share(sides: &[Interval; 3]) -> f64 {
    let [mus, epsilons, alphas] = sides
        .each_ref()
        .map(|side| theorem2_network::midpoints(side, 200).iter().map(Scalar::float).collect::<Vec<_>>());
    let holding = |&mu: &f64| {
        epsilons
            .iter()
            .flat_map(|&e| alphas.iter().map(move |&a| betas([mu, e, a])))
            .filter(|(plain, momentum)| momentum < plain)
            .count()
    };
    mus.iter().map(holding).sum::<usize>() as f64 / 8e6
}

pub fn run(args: &Args, seed: u64, outputs: &mut Outputs) -> Result<Theorem2Report> {
    let ranges = args.search.ranges(None, None)?;
    let sides = ranges.sides(SIDES)?;
    let mut inquiry = args.search.inquiry(&ranges, seed, outputs);
    let (finding, points) = theorem2::investigate(&mut inquiry)?;
    let (share, holds_fraction_certificate) = theorem2::share(&mut inquiry)?;
    let centre: [Rational; 3] = sides.each_ref().map(|side| side.at(&ratio(1, 2)));
    let literal = Literal {
        certificate: outputs.certify("theorem2-literal", theorem2::literal_candidate(&centre))?,
        verdict: Verdict::Refuted,
    };
    let shown = points.first().unwrap_or(&centre);
    let mut pictures: Vec<String> = Vec::new();
    pictures.extend(outputs.add("theorem2.svg", || theorem2_pictures::region(&sides))?);
    pictures.extend(outputs.add("theorem2-model.svg", || theorem2_pictures::in_the_model(shown))?);
    let (network, picture) = theorem2_network::compare(&args.network, &sides, shown, seed, outputs)?;
    pictures.extend(picture);
    let counterexample = |point: &theorem2::Point| {
        let ((beta1, beta2), [mu, epsilon, alpha]) =
            (betas(point.each_ref().map(Scalar::float)), point.clone().map(Exact));
        Counterexample { mu, epsilon, alpha, beta1, beta2 }
    };
    Ok(Theorem2Report {
        verdict: finding.verdict,
        expected: args.search.expect,
        ranges: SIDES.map(String::from).into_iter().zip(sides.clone()).collect(),
        cases: finding.cases.unwrap_or(0),
        certificate: finding.certificate,
        holds_fraction: measured_share(&sides),
        holds_fraction_lower: share.low,
        holds_fraction_upper: share.high,
        holds_fraction_certificate,
        counterexamples: points.iter().map(counterexample).collect(),
        literal,
        network,
        pictures,
    })
}

impl Findings for Theorem2Report {
    fn summary(&self) -> Summary {
        let side = |name: &str| {
            self.ranges
                .get(name)
                .map_or(String::new(), |side| format!("({}, {})", readable(&side.low.0), readable(&side.high.0)))
        };
        let summary = Summary::new(format!(
            "Theorem 2 (A2DMM-GT is always faster than ADMM-GT): {}",
            self.verdict.to_string().to_uppercase()
        ))
        .row("reading", "the paper's model, with the root at 1 set aside for both algorithms")
        .row("box", format!("μ in {}, ε in {}, α in {}", side("mu"), side("epsilon"), side("alpha")));
        let summary = self.counterexamples.iter().fold(
            summary,
            |summary, Counterexample { mu, epsilon, alpha, beta1, beta2 }| {
                summary.row(
                    "counterexample",
                    format!("μ = {mu}, ε = {epsilon}, α = {alpha}:  β₂ = {beta2:.4} ≥ β₁ = {beta1:.4}   (exact)"),
                )
            },
        );
        let [lower, upper] =
            [&self.holds_fraction_lower, &self.holds_fraction_upper].map(|share| 100.0 * share.0.float());
        summary
            .row_if(
                "search",
                self.counterexamples.is_empty().then(|| format!("no counterexample among {} cases", self.cases)),
            )
            .row(
                "holds on",
                format!("{} of the box   (proved: {lower:.2} to {upper:.2} %)", percent(self.holds_fraction)),
            )
            .row("read literally", format!("{}: L has the eigenvalue 1, so β₂ = 1   (exact)", self.literal.verdict))
            .row("on a network", self.network.sentence())
            .row("", &self.network.problem)
            .row_if("certificate", self.certificate.as_ref())
    }

    fn failure(&self) -> Option<String> {
        unmet("Theorem 2", self.verdict, self.expected)
    }
}
