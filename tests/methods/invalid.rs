//! Parameters for which a method's equations have no meaning.

use a2dmm_analysis::Analyser;
use a2dmm_solver::algorithms::{Algorithm, Declared, Definition};
use a2dmm_solver::{Graph, Problem, Quadratic, Setting};

fn dividing_by(divisor: &str) -> Setting {
    let mut definition = Definition::new("dividing", &format!("x' = W(x) - b*grad(x)/({divisor})"));
    definition
        .parameters
        .extend([Declared::new("a", "3"), Declared::new("b", "0.1")]);
    Setting::new(Algorithm::define(&definition).unwrap())
}

#[test]
fn a_division_by_zero_is_an_error() {
    assert!(
        dividing_by("a - 1")
            .with("a", 1.0)
            .unwrap_err()
            .to_string()
            .contains("zero")
    );
    assert!(
        dividing_by("a - b")
            .with_all([("a", 2.0), ("b", 2.0)])
            .is_err()
    );
}

#[test]
fn one_that_another_parameter_could_mend_has_no_rate_until_it_does() {
    let problem = Problem::new(
        Graph::ring(4).unwrap(),
        Quadratic::random(4, 1, (1.0, 5.0), 1).unwrap(),
    )
    .unwrap();
    let analyser = Analyser::new(&problem).unwrap();
    let halfway = dividing_by("a - b").with("a", 0.1).unwrap();
    assert!(halfway.check().is_err() && analyser.rates(&halfway).is_err());
    assert!(analyser.rates(&halfway.with("b", 0.01).unwrap()).is_ok());
}
