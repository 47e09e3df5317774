//! Our side of the benchmark. `driver TASK` prints the problem, the answers and the times as JSON.
//! `RAYON_NUM_THREADS` sets the threads.

mod problems;
mod rates;
mod searches;
mod steps;

use a2dmm_analysis::Error;
use a2dmm_solver::Graph;
use serde_json::json;

fn main() -> Result<(), Error> {
    let result = match std::env::args().nth(1).as_deref() {
        Some("rates") => rates::rates()?,
        Some("tail") => rates::tail()?,
        Some("one-way") => rates::one_way()?,
        Some("surface") => searches::surface()?,
        Some("step") => steps::steps(250, 400, true)?,
        Some("large") => steps::steps(1000, 1000, false)?,
        Some("penalty") => steps::penalised_steps()?,
        Some("search") => searches::search()?,
        Some("one-hot") => rates::one_hot()?,
        Some("path") => rates::long(Graph::path(8000)?)?,
        Some("proximity") => rates::long(Graph::proximity(20_000, 0.17, 1)?)?,
        Some("tune") => searches::tune_wide()?,
        Some("logistic") => steps::logistic()?,
        Some("bandwidth") => steps::bandwidth(),
        _ => json!("there is no such task"),
    };
    println!("{result}");
    Ok(())
}
