//! Adds an algorithm from outside the crates, then analyses, tunes and runs it.
//!
//! The method is gradient tracking that takes its step before it averages:
//! x⁺ = W(x − step·y), y⁺ = W y + ∇f(x⁺) − ∇f(x).

use a2dmm_analysis::{Analyser, Error, tune};
use a2dmm_solver::algorithms::{Algorithm, Method, Mixing, Parameter, Search, Shape};
use a2dmm_solver::{Graph, Problem, Quadratic, RunOptions, Scalar, Setting, run};

/// A node keeps x and y − ∇f(x), whose sum over the nodes stays zero.
struct StepThenAverage<S> {
    step: S,
}

impl<S: Scalar> Mixing<S> for StepThenAverage<S> {
    fn shape(&self) -> Shape {
        Shape {
            stored: 2,
            sent: 2,
            conserved: &[1],
        }
    }

    fn query(&self, state: &[S]) -> S {
        state[0].clone()
    }

    fn send(&self, state: &[S], gradient: &S, message: &mut [S]) {
        message[1] = state[1].clone() + gradient;
        message[0] = state[0].clone() - &(self.step.clone() * &message[1]);
    }

    fn update(&self, state: &mut [S], gradient: &S, mixed: &[S]) {
        state[0] = mixed[0].clone();
        state[1] = mixed[1].clone() - gradient;
    }
}

fn build<S: Scalar>(values: &[S]) -> Method<S> {
    Method::Mixing(Box::new(StepThenAverage {
        step: values[0].clone(),
    }))
}

static PARAMETERS: [Parameter; 1] = [Parameter::new(
    "step",
    "step",
    "0.01",
    Search::PerCurvature(1e-3, 4.0),
)];
static MINE: Algorithm = Algorithm::new(
    "step-then-average",
    "Step, then average",
    &PARAMETERS,
    build,
    build,
);

fn main() -> Result<(), Error> {
    let problem = Problem::new(Graph::ring(8)?, Quadratic::random(8, 2, (1.0, 5.0), 1)?)?;
    let untuned = Analyser::new(&problem)?.rates(&Setting::new(&MINE))?;
    let tuned = tune::tune(&problem, &MINE, &tune::Options::default(), &())?;
    let observed = run(&problem, &tuned.setting, &RunOptions::default())
        .observed_rate()
        .unwrap_or(f64::NAN);
    println!(
        "rate {:.4} by default, {:.4} tuned, {observed:.4} in a run",
        untuned.rate(),
        tuned.rates.rate()
    );
    assert!(
        (observed - tuned.rates.rate()).abs() < 0.01,
        "the run decays at the predicted rate"
    );
    Ok(())
}
