//! Surfaces and tuning.

use crate::problems::{described, linearised, problem, rows, timed};
use a2dmm_analysis::{Analyser, Axis, Error, tune};
use a2dmm_solver::algorithms::{A2DMM_GT, ADMM_GT};
use a2dmm_solver::{Graph, Problem, Setting, parse_rational};
use serde_json::{Value, json};

/// The grid of `certify surface`.
pub fn surface() -> Result<Value, Error> {
    let (problem, data) = problem(Graph::proximity(20, 0.17, 1)?)?;
    let axis = |name, low, high, count| {
        Axis::even(name, &parse_rational(low)?, &parse_rational(high)?, count)
    };
    let axes = [
        axis("mu", "1.05", "1.95", 19)?,
        axis("epsilon", "0.05", "0.95", 19)?,
        axis("alpha", "0.1", "0.9", 9)?,
    ];
    let (surface, seconds) = timed(3, || {
        Analyser::new(&problem)?.surface(&Setting::new(&A2DMM_GT), &axes, &())
    });
    let rates: Vec<_> = surface?
        .cells
        .iter()
        .map(|cell| (cell.rate, cell.tracker_rate))
        .collect();
    Ok(
        json!({"problem": data, "setting": described(&Setting::new(&A2DMM_GT)), "rates": rates, "seconds": seconds}),
    )
}

pub fn search() -> Result<Value, Error> {
    let (problem, _) = problem(Graph::proximity(100, 0.17, 1)?)?;
    let (tuned, seconds) = timed(2, || {
        tune::tune(&problem, &ADMM_GT, &tune::Options::default(), &())
    });
    Ok(json!({"rate": tuned?.rates.rate(), "seconds": seconds}))
}

pub fn tune_wide() -> Result<Value, Error> {
    let problem = Problem::new(Graph::ring(11)?, rows(11, 569, 30)?.0.least_squares(1.0)?)?;
    let (tuned, seconds) = timed(1, || {
        tune::tune(&problem, &A2DMM_GT, &tune::Options::default(), &())
    });
    let tuned = tuned?;
    let setting = described(&tuned.setting);
    let rate = tuned.rates.rate();
    Ok(
        json!({"problem": linearised(&problem)?, "setting": setting, "rate": rate, "seconds": seconds}),
    )
}
