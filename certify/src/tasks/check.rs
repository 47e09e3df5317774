//! `certify check`: decides claims.

use crate::claims::{self, ClaimReport, Inquiry, Ranges, Verdict};
use crate::exact::Interval;
use crate::failure::{Failure, Result};
use crate::outputs::Outputs;
use crate::render::summary::Summary;
use crate::report::Findings;
use clap::builder::PossibleValuesParser;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The flags that `check` and `check-theorem2` share.
#[derive(Debug, clap::Args)]
pub struct SearchArgs {
    /// The open range of μ (default 1:2)
    #[arg(long, value_name = "A:B", allow_hyphen_values = true)]
    mu: Option<Interval>,
    /// The open range of ε (default 0:1)
    #[arg(long, value_name = "A:B", allow_hyphen_values = true)]
    epsilon: Option<Interval>,
    /// The open range of α (default 0:1)
    #[arg(long, value_name = "A:B", allow_hyphen_values = true)]
    alpha: Option<Interval>,
    /// The most cases that a search draws
    #[arg(long, value_name = "K", default_value_t = 2000, value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    cases: u32,
    /// Exit 1 unless this is the verdict
    #[arg(long, value_name = "VERDICT")]
    pub expect: Option<Verdict>,
    /// Also write each polynomial claim as SMT-LIB 2, under smtlib/
    #[arg(long)]
    smtlib: bool,
}

impl SearchArgs {
    pub fn ranges(&self, lambda: Option<Interval>, rho: Option<Interval>) -> Result<Ranges> {
        Ranges::new([
            ("mu", self.mu.clone()),
            ("epsilon", self.epsilon.clone()),
            ("alpha", self.alpha.clone()),
            ("lambda", lambda),
            ("rho", rho),
        ])
    }

    pub fn inquiry<'a>(&self, ranges: &'a Ranges, seed: u64, outputs: &'a mut Outputs) -> Inquiry<'a> {
        Inquiry { ranges, seed, cases: self.cases, smtlib: self.smtlib, outputs }
    }
}

pub fn unmet(name: &str, verdict: Verdict, expected: Option<Verdict>) -> Option<String> {
    expected
        .filter(|&expected| expected != verdict)
        .map(|expected| format!("{name} is {verdict}, but {expected} was expected"))
}

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The claim. `all` leaves out acceleration, which takes minutes
    #[arg(value_parser = PossibleValuesParser::new(claims::ALL.iter().map(|claim| claim.name).chain(["all"])))]
    claim: String,
    /// The open range of λ (default 1:2)
    #[arg(long, value_name = "A:B", allow_hyphen_values = true)]
    lambda: Option<Interval>,
    /// The open range from which a search draws ρ (default 0:100)
    #[arg(long, value_name = "A:B", allow_hyphen_values = true)]
    rho: Option<Interval>,
    #[command(flatten)]
    search: SearchArgs,
}

impl Args {
    pub fn file_stem(&self) -> String {
        if self.claim == "all" { "claims".into() } else { format!("claim-{}", self.claim) }
    }
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct ClaimsReport {
    pub claims: Vec<ClaimReport>,
    /// Claims that `check all` leaves out because they are slow.
    pub left_out: Vec<String>,
    expected: Option<Verdict>,
}

pub fn run(args: &Args, seed: u64, outputs: &mut Outputs) -> Result<ClaimsReport> {
    let ranges = args.search.ranges(args.lambda.clone(), args.rho.clone())?;
    let all = args.claim == "all";
    let chosen = || claims::ALL.iter().filter(|claim| if all { !claim.slow } else { claim.name == args.claim });
    if let Some(side) = ranges.given().find(|side| chosen().all(|claim| !claim.sides.contains(side))) {
        return Err(Failure::input(format!("--{side}: {} does not depend on a range of {side}", args.claim)));
    }
    let mut inquiry = args.search.inquiry(&ranges, seed, outputs);
    let claims = chosen().map(|claim| claim.decide(&mut inquiry)).collect::<Result<_>>()?;
    let left_out = claims::ALL.iter().filter(|claim| all && claim.slow).map(|claim| claim.name.into()).collect();
    Ok(ClaimsReport { claims, left_out, expected: args.search.expect })
}

impl Findings for ClaimsReport {
    fn summary(&self) -> Summary {
        let shout = |claim: &ClaimReport| claim.finding.verdict.to_string().to_uppercase();
        if let [claim] = &self.claims[..] {
            let finding = &claim.finding;
            let summary = Summary::new(format!("{}: {}", claim.name, shout(claim)))
                .row("claim", &claim.statement)
                .row("finding", &finding.summary);
            let table = finding.measurements.as_ref().map_or(Vec::new(), |measurements| measurements.table());
            return Summary { table, ..summary }
                .row_if("certificate", finding.certificate.as_ref())
                .row_if("cases drawn", finding.cases);
        }
        let rows =
            self.claims.iter().map(|claim| vec![claim.name.clone(), shout(claim), claim.finding.summary.clone()]);
        let summary = Summary::new("The paper's claims").table(&["claim", "verdict", "finding"], rows);
        self.left_out.iter().fold(summary, |summary, name| {
            summary.row("left out", format!("{name}, which is slow: run `certify check {name}`"))
        })
    }

    fn failure(&self) -> Option<String> {
        self.claims.iter().find_map(|claim| unmet(&claim.name, claim.finding.verdict, self.expected))
    }
}
