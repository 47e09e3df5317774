//! The spectral radius when eigenvalues crowd together, as on long graphs and real data.
//!
//! Shift and invert finds the end of such a crowd at once, but says nothing of the other
//! eigenvalues. So the [`Guard`] then runs on a rational function f of the operator: a power
//! (σ/R)ᵏ, times a factor for each [`Pole`]. Each has modulus 1 on the circle of radius R, and more
//! outside it. So if f(A) has no eigenvalue of modulus 1 or more, A has none beyond R. Inside the
//! circle the factors vanish where the eigenvalues crowd, which a power would take millions of
//! products to do.

use super::dense;
use super::guard::Guard;
use super::inverse::{Inverse, Near};
use super::krylov::{Krylov, normalise, scale};
use super::pole::Pole;
use super::sparse::{Accuracy, log_overlap, random_start, unpowered};
use crate::model::Model;
use crate::model::resolvent::Structure;
use crate::{Computation, Radius};
use num_complex::Complex64;

/// An eigenvalue's error must be below this share of its distance from the circle,
const SHARE_OF_GAP: f64 = 1e-3;
/// though it cannot be below this.
const ROUNDING: f64 = 1e-15;
/// The tolerance of a solve that only finds the neighbourhood of an eigenvalue.
const ROUGH_SOLVE: f64 = 1e-7;
/// A shift that fails this far from its eigenvalue fails for another reason.
const WIDEST_CLEARANCE: f64 = 1e-4;
/// A round brings the shift no nearer to its aim than this share of the way.
const CLOSEST_APPROACH: f64 = 1e-5;
/// A product with less than this share outside the basis calls for a look at the Ritz values.
const NEARLY_EXHAUSTED: f64 = 1e-8;
/// A Ritz value with this relative residual is an eigenvalue.
const CONVERGED: f64 = 1e-10;
/// The first shift lies this far outside the circle, clear of the structural eigenvalues.
const PAST_ONE: f64 = 1e-6;
/// The largest ratio between one zero's distance from the circle and the next one's.
const LADDER: f64 = 40.0;
const STEPS: usize = 36;
/// Complex poles for one crowd cost about as much as this many real factorisations.
const COMPLEX_COST: usize = 30;
/// Each costs memory.
const MOST_ENDS: usize = 3;
const MOST_KEPT: usize = 4;

struct Filter<'a, 'm> {
    model: &'m mut dyn Model,
    structure: &'a dyn Structure,
    accuracy: Accuracy,
    start: Vec<f64>,
    /// The outermost point of each crowd that has been met.
    ends: Vec<Complex64>,
    /// Factorisations are the main cost, so those that found an end serve as poles too.
    kept: Vec<Pole<'a>>,
}

enum Verdict {
    NothingBeyond,
    /// An eigenvalue beyond the circle, or the end of another crowd, of which the next try must
    /// know.
    Met(Near),
}

/// The eigenvalue that a vector is richest in.
fn identify(model: &mut dyn Model, vector: Vec<f64>) -> Option<Near> {
    let (eigenvalue, error) = unpowered(model, vector.clone(), None).ok()?;
    Some(Near {
        eigenvalue: Complex64::new(eigenvalue.re, eigenvalue.im.abs()),
        error,
        spacing: f64::INFINITY,
        vector,
    })
}

/// Whether poles may beat powers on the crowd that these many products have brought out. Off the
/// real axis that needs a tight cluster: an arc that runs along the circle, as on a long graph,
/// would take a pole for every few eigenvalues.
fn pays(rough: &Near, products: usize, structure: &dyn Structure) -> bool {
    rough.is_real()
        || rough.error * (products as f64) < 5.0 && 4 * products >= COMPLEX_COST * structure.cost()
}

impl<'a> Filter<'a, '_> {
    /// The outermost eigenvalue next to `shift`, by shifts that close in on it from outside. Off
    /// the real axis it must be in a cluster, with neighbours within `spacing`.
    fn end(&mut self, mut shift: Complex64, mut vector: Vec<f64>, spacing: f64) -> Option<Near> {
        let on_axis = shift.im == 0.0;
        let residual = self.accuracy.residual;
        let outermost = self.ends.iter().map(|end| end.norm()).fold(0.0, f64::max);
        // An inner end only places poles, so it may be rough.
        let goal = |found: Complex64| {
            residual
                .min(SHARE_OF_GAP * (1.0 - found.norm()).abs())
                .max(ROUNDING)
                .max(0.01 * (outermost - found.norm()))
        };
        let mut aim = shift;
        let mut tolerance = ROUGH_SOLVE;
        let mut least_clearance = 0.0;
        for round in 0..32 {
            normalise(&mut vector);
            let Some(pole) = Pole::new(self.model, self.structure, shift, tolerance, &self.start)
            else {
                // Corrections fail on a shift nearer to an eigenvalue than the factorisation's
                // error.
                least_clearance = Some(20.0 * (shift - aim).norm())
                    .filter(|&clearance| round > 0 && clearance < WIDEST_CLEARANCE)?;
                shift = aim * (1.0 + least_clearance / aim.norm());
                continue;
            };
            let mut near = pole.near(self.model, &vector, goal)?;
            if !on_axis && round == 0 && near.spacing > spacing {
                break;
            }
            // What has been found belongs to the matrix that the factorisation solves for.
            near.error = near.error.max(pole.error());
            if self.kept.len() < MOST_KEPT {
                self.kept.push(pole);
            }
            aim = if on_axis {
                near.eigenvalue.re.into()
            } else {
                near.eigenvalue
            };
            if near.error <= goal(near.eigenvalue) {
                self.ends.push(aim);
                return Some(near);
            }
            if on_axis && !near.is_real() && round >= 2 || least_clearance == 0.0 && round >= 5 {
                break;
            }
            let clearance = (3.0 * near.error)
                .max(CLOSEST_APPROACH * (shift - aim).norm())
                .max(least_clearance);
            shift = aim * (1.0 + clearance / aim.norm());
            tolerance = goal(near.eigenvalue);
            vector = near.vector;
        }
        None
    }

    /// The end of the crowd that `rough` lies in, if these many products could not have told its
    /// members apart.
    fn follow(&mut self, rough: Near, products: usize) -> Option<Near> {
        let aim = if rough.is_real() {
            rough.eigenvalue.re.into()
        } else {
            rough.eigenvalue
        };
        self.end(
            aim * (1.0 + 3.0 * rough.error / aim.norm()),
            rough.vector,
            1.0 / products as f64,
        )
    }

    /// Whether a ladder of zeros leads up to it.
    fn knows(&self, rough: &Near, bound: f64) -> bool {
        let reach = 3.0 * (rough.error + (bound - rough.eigenvalue.norm()).abs());
        let leads_there = |end: &Complex64| match rough.is_real() {
            true => end.im == 0.0 && end.re * rough.eigenvalue.re > 0.0,
            false => (end - rough.eigenvalue).norm() <= reach,
        };
        self.ends.iter().any(leads_there)
    }

    /// At each end, poles with zeros from near it to where a short power takes over.
    fn poles(&mut self, bound: f64) -> Option<Vec<Pole<'a>>> {
        let mut poles: Vec<Pole> = Vec::new();
        self.ends.sort_by(|a, b| b.norm().total_cmp(&a.norm()));
        for end in &self.ends {
            let mut last = (bound - end.norm()) / 5.0;
            while last < 0.1 * bound / LADDER {
                let next = (last * LADDER).min(0.01 * bound);
                let direction = if end.im.abs() < next {
                    end.re.signum().into()
                } else {
                    end / end.norm()
                };
                let depth = |pole: &Pole| bound - pole.zero(bound).norm();
                let fits = |pole: &Pole| {
                    let aside = (pole.zero(bound) * direction.conj()).arg().abs() * bound;
                    ((next / 8.0).max(1.01 * last)..=1.5 * next).contains(&depth(pole))
                        && aside.max(50.0 * pole.error()) <= depth(pole)
                };
                if let Some(shared) = poles.iter().find(|pole| fits(pole)) {
                    last = depth(shared);
                    continue;
                }
                let mut at_depth = |depth: f64| {
                    Pole::new(
                        self.model,
                        self.structure,
                        direction * bound * bound / (bound - depth),
                        0.02 * depth,
                        &self.start,
                    )
                };
                let pole = match self.kept.iter().position(fits) {
                    Some(k) => self.kept.swap_remove(k),
                    // Very close to 1 a factorisation is too rough, and a pole further out must do.
                    None => [0.75, 3.0, 12.0, 48.0]
                        .into_iter()
                        .find_map(|further| at_depth(further * next))?,
                };
                last = depth(&pole);
                poles.push(pole);
            }
        }
        self.kept.clear();
        Some(poles)
    }

    /// Whether an eigenvalue lies beyond `bound`. `None` if this way does not settle it.
    fn exclude(&mut self, bound: f64) -> Option<Verdict> {
        let poles = self.poles(bound)?;
        let mut start = self.start.clone();
        let mut log_start = 0.0;
        let mut power = 15;
        while STEPS * power <= self.accuracy.products.min(40_000) {
            let mut krylov = Krylov::new(&start, STEPS);
            while krylov.steps() < STEPS {
                let new_share = krylov.extend(|state| self.apply(state, bound, power, &poles));
                if new_share > NEARLY_EXHAUSTED && krylov.steps() < 8 {
                    continue;
                }
                let ritz_values = dense::eigenvalues(krylov.projected().to_owned()).ok()?;
                // Earlier rounds have only enlarged the share of an eigenvalue beyond the circle,
                // so they count as a warm-up of 0.
                let guard = Guard {
                    ritz_values: &ritz_values,
                    log_scale: 0.0,
                    power: 1.0,
                    warm_up: 0.0,
                    log_leftover: log_start + krylov.log_leftover(),
                    log_overlap: log_overlap(self.model.order()),
                };
                if guard.excludes(0.0) {
                    return Some(Verdict::NothingBeyond);
                }
                let top = krylov.ritz_pair(Radius::of(ritz_values, Computation::Dense).eigenvalue);
                if top.value.norm() > 1.0 && top.residual < CONVERGED * top.value.norm() {
                    let outer = identify(self.model, krylov.combine(&top.coordinates))?;
                    self.kept = poles;
                    return (outer.error <= 1e3 * self.accuracy.residual)
                        .then_some(Verdict::Met(outer));
                }
            }
            let (vector, log_length) = krylov.power();
            let rough = identify(self.model, vector.clone())?;
            let modulus = rough.eigenvalue.norm();
            let error = rough.error;
            let is_new = modulus
                > if self.knows(&rough, bound) {
                    bound + error / 2.0
                } else {
                    0.99 * bound
                };
            if is_new
                && self.ends.len() < MOST_ENDS
                && pays(&rough, STEPS * power, self.structure)
                && let Some(end) = self.follow(rough, STEPS * power)
            {
                self.kept.extend(poles);
                return Some(Verdict::Met(end));
            }
            // Something lies beyond the circle, and powers alone will show it sooner.
            if log_length > STEPS as f64 / 2.0 || modulus > bound + 3.0 * error {
                return None;
            }
            (start, log_start, power) = (vector, log_start + log_length, 4 * power + 3);
        }
        None
    }

    fn apply(&mut self, state: &mut [f64], bound: f64, power: usize, poles: &[Pole]) {
        for pole in poles.iter() {
            pole.apply(self.model, bound, state);
        }
        for done in (0..power).step_by(16) {
            self.model.advance(state, 16.min(power - done));
            self.model.project(state);
            scale(state, bound.powi(-(16.min(power - done) as i32)));
        }
    }
}

/// Roughly the modulus of the slowest mode, given a `guess` of the radius. Such modes are small
/// beside the others in a random state, so powers alone are late to show them.
pub(crate) fn slowest(model: &mut dyn Model, structure: &dyn Structure, guess: f64) -> Option<f64> {
    let start = random_start(model);
    let shift = guess + 0.3 * (1.0 - guess);
    let inverse = Inverse::new(model, structure, shift, ROUGH_SOLVE, &start)?;
    Some(inverse.near(model, &start, |_| 0.0)?.eigenvalue.norm())
}

/// Where to begin, if the `vector` that these many products have made shows a crowd for which poles
/// pay.
pub(super) fn lead(
    model: &mut dyn Model,
    structure: &dyn Structure,
    vector: &[f64],
    products: usize,
) -> Option<Near> {
    identify(model, vector.to_vec()).filter(|rough| pays(rough, products, structure))
}

/// `None` if this way does not settle it. It never gives a radius that the guard has not passed.
/// Without a [`lead`] and its products, the search begins just right of 1.
pub(super) fn radius(
    model: &mut dyn Model,
    structure: &dyn Structure,
    accuracy: Accuracy,
    lead: Option<(Near, usize)>,
) -> Option<Radius> {
    let start = random_start(model);
    let mut filter = Filter {
        start: start.clone(),
        model,
        structure,
        accuracy,
        ends: Vec::new(),
        kept: Vec::new(),
    };
    let mut best = match lead {
        Some((rough, products)) => filter.follow(rough, products)?,
        None => filter.end((1.0 + PAST_ONE).into(), start, f64::INFINITY)?,
    };
    for _ in 0..MOST_ENDS + 2 {
        let value = best.eigenvalue.norm();
        let upper_bound = value * accuracy.log_margin(value.ln()).exp();
        match filter.exclude(upper_bound)? {
            Verdict::NothingBeyond => {
                return Some(Radius::of(
                    [best.eigenvalue],
                    Computation::Sparse {
                        residual: best.error,
                        upper_bound,
                    },
                ));
            }
            Verdict::Met(other) if other.eigenvalue.norm() > value => best = other,
            Verdict::Met(_) => {}
        }
    }
    None
}
