//! Each mixing method's best proved rate on changing graphs, against σ.

use crate::exact::{Interval, ratio};
use crate::failure::Result;
use crate::input::algorithm;
use crate::prove::changing::Sequences;
use crate::render::curves::Curves;
use crate::session::Session;
use a2dmm_analysis::internal::{Goal, tune_for};
use a2dmm_analysis::tune::Options;
use a2dmm_solver::Scalar;
use a2dmm_solver::algorithms::Algorithm;
use rayon::prelude::*;
use std::path::Path;

const METHODS: [&str; 6] = [
    "svl",
    "nids",
    "exact-diffusion",
    "extra",
    "aug-dgm",
    "diging",
];

/// `None` where no rate below 1 was proved.
fn best(algorithm: &'static Algorithm, class: &Sequences) -> Option<(f64, f64)> {
    let mut options = Options::default();
    options.restarts = 1;
    options.budget = 150 * algorithm.parameters().len().pow(2);
    let tuned = tune_for(&Goal::Changing(&class.float), algorithm, &options, &()).ok()?;
    Some((
        class.float.sigma,
        class.prove(&tuned.setting.to_exact())?.rate.float(),
    ))
}

pub fn draw(session: &mut Session) -> Result<Option<String>> {
    let class = |tenths: i64| Sequences::new(ratio(tenths, 10), Interval::new(1, 10));
    let classes: Vec<Sequences> = (1..=9).map(class).collect::<Result<_>>()?;
    let mut series = Vec::new();
    for name in METHODS {
        let algorithm = algorithm::named(name, session, Path::new(""))?;
        session.begin(algorithm.title())?;
        series.push((
            algorithm.title().into(),
            classes
                .par_iter()
                .filter_map(|class| best(algorithm, class))
                .collect(),
        ));
    }
    let limit = [0.1, 9.0 / 11.0, 0.9].map(|sigma| {
        (
            sigma,
            a2dmm_analysis::internal::Changing {
                sigma,
                curvature: (1.0, 10.0),
            }
            .limit(1),
        )
    });
    let curves = Curves {
        title: "Proved rates on changing graphs".into(),
        caption: "For every sequence of balanced graphs with ‖W − 11ᵀ/N‖ ≤ σ, and every cost with \
             curvature in [1, 10]. Each method is tuned for each σ, in the form that runs here. \
             A curve ends where no rate below 1 was proved. NIDS lies under exact diffusion. The \
             limit is for one round of messages, and AugDGM takes two. The proof lets the \
             curvature change at every step."
            .into(),
        labels: ["σ", "proved rate"],
        series,
        limit: ("limit of this proof", limit.into()),
    };
    session.add("changing-graphs.svg", || curves.draw())
}
