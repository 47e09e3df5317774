//! Faults, single nodes, clustered spectra and written methods, each against something independent.

mod clusters;
mod faults;
mod generated;
mod invalid;
mod node;

use a2dmm_solver::algorithms::{Algorithm, Declared, Definition};

/// AugDGM, which takes two rounds of messages for a step.
fn two_rounds() -> &'static Algorithm {
    let mut definition = Definition::new("two-rounds", "x' = W(x - step*y)\ny' = W(y + grad(x') - grad(x))");
    definition.start = "y = grad(x)".into();
    definition.parameters.push(Declared::new("step", "0.05"));
    Algorithm::define(&definition).unwrap()
}
