//! Pictures of Theorem 2 in the paper's own model.

use super::network::midpoints;
use crate::claims::theorem2::{Point, betas};
use crate::exact::{Interval, ratio};
use crate::failure::Result;
use crate::render::heatmap::{Axis, Heatmap, Panel, Scale};
use crate::render::lines;
use crate::render::summary::readable;
use a2dmm_solver::Scalar;

pub fn region([mu, epsilon, alpha]: &[Interval; 3]) -> Result<String> {
    let [mus, epsilons] = [mu, epsilon].map(|side| {
        midpoints(side, 48)
            .iter()
            .map(Scalar::float)
            .collect::<Vec<_>>()
    });
    let panel = |twentieths: i64| {
        let alpha = alpha.at(&ratio(twentieths, 20));
        let gap = |mu: f64, epsilon: f64| {
            Some(betas([mu, epsilon, alpha.float()])).map(|(plain, momentum)| momentum - plain)
        };
        Panel {
            title: format!("α = {}", readable(&alpha)),
            values: mus
                .iter()
                .flat_map(|&mu| epsilons.iter().map(move |&e| gap(mu, e)))
                .collect(),
            marked: None,
        }
    };
    Heatmap {
        title: "Theorem 2: where momentum is faster in the paper's model".into(),
        caption: "The claim β₂ < β₁ holds in the blue part and fails in the red. The line is β₂ = \
             β₁. The root at 1 is set aside for both algorithms."
            .into(),
        quantity: "β₂ − β₁",
        panels: [1, 5, 10, 15, 17, 19].map(panel).into(),
        x: Axis {
            label: "ε".into(),
            values: epsilons.clone(),
        },
        y: Axis {
            label: "μ".into(),
            values: mus.clone(),
        },
        scale: Scale::Diverging,
    }
    .draw()
}

/// Runs z⁺ = μFz + (1 − μ)z⁻ on one edge from z = (1, 0) and z⁻ = 0, and gives the distance to its
/// limit.
fn errors(mu: f64, kappa: f64) -> Vec<f64> {
    // z₁₂ − z₂₁ − (μ − 1)(z₁₂⁻ − z₂₁⁻) is conserved, which fixes the limit.
    let limit = 0.5 / (2.0 - mu);
    let step = |&(z, earlier): &([f64; 2], [f64; 2])| {
        Some((
            [0, 1].map(|k| mu * (z[k] - kappa * (z[0] + z[1])) + (1.0 - mu) * earlier[k]),
            z,
        ))
    };
    std::iter::successors(Some(([1.0, 0.0], [0.0; 2])), step)
        .take(41)
        .map(|(z, _)| (z[0] - limit).hypot(z[1] + limit))
        .collect()
}

pub fn in_the_model(point: &Point) -> Result<String> {
    let [mu, epsilon, alpha] = point.each_ref().map(Scalar::float);
    let (beta1, beta2) = betas([mu, epsilon, alpha]);
    let curves = vec![
        (
            format!("A2DMM-GT, β₂ = {beta2:.4}"),
            errors(mu, epsilon * alpha),
        ),
        (format!("ADMM-GT, β₁ = {beta1:.4}"), errors(1.0, alpha)),
    ];
    let caption = format!(
        "The paper's dynamics of z on one edge, at μ = {}, ε = {}, α = {}.",
        point[0], point[1], point[2]
    );
    lines::errors(
        "Theorem 2 in the paper's model (second reading)",
        &caption,
        "distance of z to its limit",
        &[lines::Panel {
            title: String::new(),
            curves,
        }],
    )
}
