//! Faults, single nodes, clustered spectra and written methods, each against something independent.

mod arcs;
mod bursts;
mod clusters;
mod faults;
mod feedback;
mod generated;
mod invalid;
mod links;
mod node;
mod one_way;
mod penalty;

use a2dmm_solver::algorithms::{Algorithm, Declared, Definition};

/// AugDGM, which takes two rounds of messages for a step.
fn two_rounds() -> &'static Algorithm {
    let mut definition = Definition::new(
        "two-rounds",
        "x' = W(x - step*y)\ny' = W(y + grad(x') - grad(x))",
    );
    definition.start = "y = grad(x)".into();
    definition.parameters.push(Declared::new("step", "0.05"));
    Algorithm::define(&definition).unwrap()
}

/// A method of version 2, without parameters.
fn written(links: &[&str], start: &str, update: &str) -> &'static Algorithm {
    let mut definition = Definition::new("written", update);
    definition.version = 2;
    definition.links = links.iter().map(ToString::to_string).collect();
    definition.start = start.into();
    Algorithm::define(&definition).unwrap()
}
