//! The checker: all that must be trusted for a proof, with `exact`, the certificate format and the
//! solver's step. It uses no floating point and nothing of the searches.
//!
//! It rebuilds each statement from the certificate's parameters, checks the witness, and returns
//! the statement in words with the pen-and-paper steps on which it rests.

mod boxes;
mod counterexamples;
mod dynamics;
mod fraction;
mod given;
mod identities;
mod lyapunov;
mod polynomials;
mod radii;
#[cfg(test)]
mod soundness;
#[cfg(test)]
mod tests;

pub use counterexamples::{both_runs, proposition1_table, theorem2_table};
pub use dynamics::MOST_STATES;
pub use fraction::theorem2_share;

use crate::certificate::Certificate as C;

/// Why a certificate is rejected.
pub type Rejection = String;

/// What a valid certificate shows.
#[derive(Debug)]
pub struct Checked {
    pub statement: String,
    /// The sections of `docs/proofs.md` that the statement needs besides the arithmetic.
    pub rests_on: &'static [&'static str],
}

fn require(condition: bool, otherwise: impl Into<String>) -> Result<(), Rejection> {
    if condition { Ok(()) } else { Err(otherwise.into()) }
}

pub fn check(certificate: &C) -> Result<Checked, Rejection> {
    match certificate {
        C::BoxProof { claim, ranges, subdivision } => boxes::claim(*claim, ranges, subdivision),
        C::IdentityProof { claim, proofs } => identities::claim(*claim, proofs),
        C::Theorem2Fraction { ranges, share } => fraction::check(ranges, share),
        C::Lemma1Counterexample { lambda } => counterexamples::lemma1(&lambda.0),
        C::Lemma2Counterexample { graph, mu, epsilon, alpha, eigenvalue, eigenvector } => {
            counterexamples::lemma2(graph, [&mu.0, &epsilon.0, &alpha.0], &eigenvalue.0, eigenvector)
        }
        C::Theorem2Counterexample { mu, epsilon, alpha, table } => {
            counterexamples::theorem2([&mu.0, &epsilon.0, &alpha.0], table)
        }
        C::Proposition1Counterexample { problem, parameters, radius, table } => {
            counterexamples::proposition1(problem, parameters, &radius.0, table)
        }
        C::DifferentRuns { claim, problem, parameters, steps, node, values } => {
            counterexamples::different_runs(*claim, problem, parameters, *steps, *node, values)
        }
        C::Rate { problem, algorithm, parameters, rate_lower, rate_upper } => {
            radii::enclosure(problem, &given::setting(algorithm, parameters, &[])?, &rate_lower.0, &rate_upper.0)
        }
        C::Instability { problem, algorithm, parameters, curvature, degrees, part, radius } => radii::instability(
            problem,
            &given::setting(algorithm, parameters, &[])?,
            curvature,
            degrees,
            *part,
            &radius.0,
        ),
        C::Guarantee { graph, algorithm, parameters, curvature, rate_bound, lyapunov } => {
            lyapunov::guarantee(graph, &given::setting(algorithm, parameters, &[])?, curvature, &rate_bound.0, lyapunov)
        }
        C::MaxGamma { graph, algorithm, parameters, curvature, intervals } => {
            lyapunov::max_gamma(graph, &given::setting(algorithm, parameters, &["gamma"])?, curvature, intervals)
        }
        C::AnyGraph { algorithm, parameters, degrees, curvature, subdivision } => {
            boxes::any_graph(&given::setting(algorithm, parameters, &[])?, degrees, curvature, subdivision)
        }
    }
}
