//! Claims, in words.

use crate::render::summary::Findings;
use crate::render::summary::{Summary, title};
use crate::report::claims::{
    ClaimReport, ClaimsReport, Disturbance, Gain, Measurements, Setup, Verdict,
};

pub fn unmet(name: &str, verdict: Verdict, expected: Option<Verdict>) -> Option<String> {
    expected
        .filter(|&expected| expected != verdict)
        .map(|expected| format!("{name} is {verdict}, but {expected} was expected"))
}

impl Measurements {
    /// The first row heads the columns.
    fn table(&self) -> Vec<Vec<String>> {
        let (heads, rows): (&[&str], Vec<_>) = match self {
            Self::Setups(setups) => (
                &["set-up", "method", "fastest", "diverged", "median error"],
                setups.iter().flat_map(Setup::rows).collect(),
            ),
            Self::Disturbances(all) => (
                &["disturbance", "method", "tolerated", "median error"],
                all.iter().flat_map(Disturbance::rows).collect(),
            ),
            Self::Gains(gains) => (
                &[
                    "graph",
                    "costs",
                    "ADMM-GT",
                    "claimed box (speed-up)",
                    "λ free (speed-up)",
                ],
                gains.iter().map(Gain::row).collect(),
            ),
        };
        std::iter::once(heads.iter().map(ToString::to_string).collect())
            .chain(rows)
            .collect()
    }
}

impl Setup {
    fn rows(&self) -> impl Iterator<Item = Vec<String>> {
        self.methods.iter().map(|tally| {
            let [fastest, diverged] =
                [tally.fastest, tally.diverged].map(|count| format!("{count} of {}", self.seeds));
            vec![
                self.name.clone(),
                title(&tally.algorithm).into(),
                fastest,
                diverged,
                format!("{:.1e}", tally.median_error),
            ]
        })
    }
}

impl Disturbance {
    fn rows(&self) -> impl Iterator<Item = Vec<String>> {
        self.methods.iter().map(|m| {
            vec![
                self.name.clone(),
                m.method.clone(),
                format!("{} of {}", m.tolerated, self.seeds),
                format!("{:.1e}", m.median_error),
            ]
        })
    }
}

impl Gain {
    fn row(&self) -> Vec<String> {
        let [inside, free] = [&self.claimed_box, &self.lambda_free]
            .map(|best| format!("{:.4} ({:.2})", best.rate, best.speed_up));
        vec![
            self.graph.clone(),
            self.costs.clone().unwrap_or("paper-quadratic".into()),
            format!("{:.4}", self.admm_gt.rate),
            inside,
            free,
        ]
    }
}

impl Findings for ClaimsReport {
    fn summary(&self) -> Summary {
        let shout = |claim: &ClaimReport| claim.finding.verdict.to_string().to_uppercase();
        if let [claim] = &self.claims[..] {
            let finding = &claim.finding;
            let summary = Summary::new(format!("{}: {}", claim.name, shout(claim)))
                .row("claim", &claim.statement)
                .row("finding", &finding.summary);
            let table = finding
                .measurements
                .as_ref()
                .map_or(Vec::new(), |measurements| measurements.table());
            return Summary { table, ..summary }
                .row_if("certificate", finding.certificate.as_ref())
                .row_if("cases drawn", finding.cases);
        }
        let rows = self.claims.iter().map(|claim| {
            vec![
                claim.name.clone(),
                shout(claim),
                claim.finding.summary.clone(),
            ]
        });
        let summary =
            Summary::new("The paper's claims").table(&["claim", "verdict", "finding"], rows);
        self.left_out.iter().fold(summary, |summary, name| {
            summary.row(
                "left out",
                format!("{name}, which is slow: run `certify check {name}`"),
            )
        })
    }

    fn failure(&self) -> Option<String> {
        self.claims
            .iter()
            .find_map(|claim| unmet(&claim.name, claim.finding.verdict, self.expected))
    }
}
