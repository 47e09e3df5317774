//! The same inequality, one frequency at a time. That is far quicker than a Riccati equation, but a
//! grid can miss a narrow peak, so it only steers searches.

use num_complex::Complex64;

/// The share of its gap to 1 to which a rate is found on the coarsest grid.
const PRECISION: f64 = 2e-3;
/// A smaller change of a rate is rounding.
const LEAST_STEP: f64 = 1e-13;
/// The circle has at least this radius.
const LEAST_RATE: f64 = 1e-3;
/// The grid resolves no narrower peak.
const NARROWEST_PEAK: f64 = 1e-9;
/// Another multiplier must lower the rate by this share of its gap to 1.
const WORTH_A_SHARE: f64 = 5e-3;

/// Angles in [0, π], which crowd towards both ends down to a share of `gap`. `density` is 1 for a
/// search.
fn angles(gap: f64, density: usize) -> Vec<f64> {
    let even = 24 * density;
    let ratio = 0.6f64.powf(1.0 / density as f64);
    let spacing = std::f64::consts::PI / even as f64;
    let near_zero = std::iter::successors(Some(3.0 * spacing), |angle| Some(angle * ratio))
        .take_while(|angle| *angle > gap / 5.0);
    let near_pi = near_zero
        .clone()
        .step_by(2)
        .map(|angle| std::f64::consts::PI - angle);
    let mut all: Vec<(usize, f64)> = (0..=even)
        .map(|k| k as f64 * spacing)
        .chain(near_zero)
        .chain(near_pi)
        .enumerate()
        .collect();
    // In a scattered order, few angles each raise the rate. In order, every one on the way up a
    // peak would.
    all.sort_by_key(|(k, _)| k.reverse_bits());
    all.into_iter().map(|(_, angle)| angle).collect()
}

/// The lowest rate in (`floor`, `ceiling`] on whose circle `holds` does at every angle, to a share
/// of its gap to 1.
pub(super) fn lowest_rate(
    floor: f64,
    ceiling: f64,
    density: usize,
    holds: impl Fn(Complex64) -> bool,
) -> Option<f64> {
    let share = PRECISION / (density * density) as f64;
    let step = |rate: f64| share * (1.0 - rate).abs() + LEAST_STEP;
    let mut rate = floor.max(LEAST_RATE) + step(floor);
    for _ in 0..5 {
        let before = rate;
        for angle in angles((1.0 - rate).abs().max(NARROWEST_PEAK), density) {
            let holds_at = |rate: f64| holds(Complex64::from_polar(rate, angle));
            if holds_at(rate) {
                continue;
            }
            let mut low = rate;
            let mut high = if rate < 1.0 && ceiling > 1.0 && holds_at(1.0) {
                1.0
            } else {
                ceiling
            };
            if high <= low || !holds_at(high) {
                return None;
            }
            while high - low > step(if high <= 1.0 { low } else { high + 10.0 }) {
                let middle = (low + high) / 2.0;
                *(if holds_at(middle) {
                    &mut high
                } else {
                    &mut low
                }) = middle;
            }
            rate = high;
        }
        if rate == before || rate >= 1.0 {
            break;
        }
    }
    Some(rate).filter(|rate| *rate <= ceiling)
}

/// The lowest rate with one of a few multipliers β, and that β as a share of r². `holds` is given 1
/// − β/σ too.
pub(super) fn with_multiplier(
    floor: f64,
    density: usize,
    shares: &[f64],
    holds: impl Fn(Complex64, Complex64) -> bool,
) -> Option<(f64, f64)> {
    shares
        .iter()
        .fold(None, |best: Option<(f64, f64)>, &share| {
            let ceiling = best.map_or(2.0, |(rate, _)| rate - WORTH_A_SHARE * (1.0 - rate).abs());
            let rate = (ceiling > floor).then(|| {
                lowest_rate(floor, ceiling, density, |sigma| {
                    holds(sigma, 1.0 - share * sigma.conj())
                })
            });
            rate.flatten().map(|rate| (rate, share)).or(best)
        })
}

/// For the ADMM family, x answers a gradient u by (a·I + b·D + k·Lap)x = −u. These are a, b and k
/// at σ.
pub(super) fn coefficients(
    rule: &a2dmm_solver::algorithms::Admm<f64>,
    sigma: Complex64,
) -> [Complex64; 3] {
    let minus = (sigma - 1.0) * (sigma - rule.mu + 1.0);
    let plus = minus + 2.0 * rule.mu * rule.kappa * sigma;
    let relaxed = (sigma - 1.0 + rule.lambda) / (rule.lambda * sigma);
    let drive = rule.mu * rule.kappa * rule.rho * sigma;
    let lead = (sigma - 1.0 + rule.gamma) / rule.gamma;
    [
        lead * relaxed - 1.0,
        lead * (rule.rho * relaxed - 2.0 * drive / plus),
        lead * drive * (plus.inv() + minus.inv()),
    ]
    .map(|c| c / rule.delta)
}
