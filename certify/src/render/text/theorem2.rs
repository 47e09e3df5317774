//! Theorem 2, in words.

use super::claims::unmet;
use crate::render::summary::Findings;
use crate::render::summary::{Summary, percent, readable};
use crate::report::theorem2::{OnNetwork, Theorem2Report};
use a2dmm_solver::Scalar;

impl OnNetwork {
    fn sentence(&self) -> String {
        let [tracker, closed_loop, unstable] =
            [self.tracker_faster, self.closed_loop_faster, self.unstable].map(percent);
        format!(
            "faster tracker on {tracker}, faster closed loop on {closed_loop}, unstable on \
             {unstable} of {} points   (measured)",
            self.points
        )
    }
}

impl Findings for Theorem2Report {
    fn summary(&self) -> Summary {
        let side = |name: &str| {
            self.ranges.get(name).map_or(String::new(), |side| {
                format!("({}, {})", readable(&side.low.0), readable(&side.high.0))
            })
        };
        let mut summary = Summary::new(format!(
            "Theorem 2 (A2DMM-GT is always faster than ADMM-GT): {}",
            self.verdict.to_string().to_uppercase()
        ))
        .row(
            "reading",
            "the paper's model, with the root at 1 set aside for both algorithms",
        )
        .row(
            "box",
            format!(
                "μ in {}, ε in {}, α in {}",
                side("mu"),
                side("epsilon"),
                side("alpha")
            ),
        );
        for point in &self.counterexamples {
            summary = summary.row(
                "counterexample",
                format!(
                    "μ = {}, ε = {}, α = {}:  β₂ = {:.4} ≥ β₁ = {:.4}   (exact)",
                    point.mu, point.epsilon, point.alpha, point.beta2, point.beta1
                ),
            );
        }
        let [lower, upper] = [&self.holds_fraction_lower, &self.holds_fraction_upper]
            .map(|share| 100.0 * share.0.float());
        summary
            .row_if(
                "search",
                self.counterexamples
                    .is_empty()
                    .then(|| format!("no counterexample among {} cases", self.cases)),
            )
            .row(
                "holds on",
                format!(
                    "{} of the box   (proved: {lower:.2} to {upper:.2} %)",
                    percent(self.holds_fraction)
                ),
            )
            .row(
                "read literally",
                format!(
                    "{}: L has the eigenvalue 1, so β₂ = 1   (exact)",
                    self.literal.verdict
                ),
            )
            .row("on a network", self.network.sentence())
            .row("", &self.network.problem)
            .row_if("certificate", self.certificate.as_ref())
    }

    fn failure(&self) -> Option<String> {
        unmet("Theorem 2", self.verdict, self.expected)
    }
}
