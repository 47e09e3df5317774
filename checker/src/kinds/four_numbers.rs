//! The ADMM family's rate from four numbers: degrees in [d₀, d₁], and Laplacian eigenvalues in {0}
//! ∪ [g, t].
//!
//! Let P(d, ℓ) be the closed loop's polynomial for the middle curvature, Q its change up to L, and
//! R its change from the middle degree d to d₁. At each σ on the circle of radius r, one of two
//! things must hold:
//!
//! - P(d, 0) and the segment from P(d, g) to P(d, t) are further than |Q| + |R| from zero;
//! - the quadrilateral of the P(e, ℓ) with e = d₀, d₁ and ℓ = 0, 2e is further than |Q| from zero.
//!
//! The circle is halved into arcs until that is clear on a whole disc around each.

use super::radii::{on_circle, without_root_at_one};
use crate::exact::disc::{self, Ball, Disc, is_beyond};
use crate::exact::{Interval, Polynomial, Rational, characteristic, ratio};
use crate::polynomials::{Family, SIGMA};
use crate::verdict::{Rejection, require};
use a2dmm_solver::algorithms::Admm;
use dashu_int::IBig;
use rayon::prelude::*;

/// The most times that an arc is halved.
const DEEPEST: usize = 56;
const MOST_ARCS: usize = 200_000;
/// P has the degree 6 in σ.
const TERMS: usize = 7;

/// Part `index` of 2^`depth` of u in [0, 1], where σ = r·(`sign`·(1 − u²) + 2iu)/(1 + u²).
#[derive(Clone, Copy)]
struct Arc {
    sign: i64,
    index: u64,
    depth: usize,
}

impl Arc {
    fn halves(self) -> [Self; 2] {
        [0, 1].map(|half| Self {
            index: 2 * self.index + half,
            depth: self.depth + 1,
            ..self
        })
    }

    /// The shortest arc at its start.
    fn tip(self) -> Self {
        Self {
            index: self.index << (DEEPEST - self.depth),
            depth: DEEPEST,
            ..self
        }
    }

    /// A disc that holds it, on a circle of radius below 1.
    fn disc(self, rate: &Rational) -> Disc {
        let u = &Rational::from_parts((2 * self.index + 1).into(), (2u64 << self.depth).into());
        let scale = rate * Rational::from(IBig::ONE << disc::BITS) / (Rational::ONE + u * u);
        let centre = [(Rational::ONE - u * u) * ratio(self.sign, 1), u + u]
            .map(|part| (part * &scale).floor());
        // σ moves at most 2r times as fast as u, and the centre was rounded.
        Disc {
            centre,
            radius: (IBig::ONE << (disc::BITS - self.depth)) + 2,
        }
    }
}

/// The polynomials of the two conditions, with whole coefficients and one common factor.
struct Criterion {
    q: Vec<IBig>,
    r: Vec<IBig>,
    /// P(d, 0).
    constant: Vec<IBig>,
    segment: [Vec<IBig>; 2],
    quadrilateral: [Vec<IBig>; 4],
}

impl Criterion {
    fn holds_on(&self, disc: &Disc) -> bool {
        let ball = |polynomial: &Vec<IBig>| Ball::of(polynomial, disc);
        let q = ball(&self.q).reach();
        let q_and_r = &q + ball(&self.r).reach();
        let by_spectrum = is_beyond(&[ball(&self.constant)], &q_and_r)
            && is_beyond(&self.segment.each_ref().map(ball), &q_and_r);
        by_spectrum || is_beyond(&self.quadrilateral.each_ref().map(ball), &q)
    }

    /// The coefficients are real, so the upper half of the circle is enough.
    fn holds_on_circle(&self, rate: &Rational) -> bool {
        let holds = |arc: &Arc| self.holds_on(&arc.disc(rate));
        let mut open = [1, -1]
            .map(|sign| Arc {
                sign,
                index: 0,
                depth: 0,
            })
            .to_vec();
        let mut visited = 0;
        for _ in 0..=DEEPEST {
            visited += open.len();
            // Where it fails at a point no halving will help, so a short arc at the start of an
            // open one is tried.
            if open.is_empty() || visited > MOST_ARCS || !holds(&open[open.len() / 2].tip()) {
                break;
            }
            open = open
                .into_par_iter()
                .filter(|arc| !holds(arc))
                .flat_map_iter(Arc::halves)
                .collect();
        }
        open.is_empty()
    }
}

fn coefficients(polynomial: &Polynomial) -> Vec<Rational> {
    let mut coefficients: Vec<Rational> = polynomial
        .coefficients(SIGMA)
        .iter()
        .map(|c| c.at(&[]))
        .collect();
    coefficients.resize(TERMS, Rational::ZERO);
    coefficients
}

/// The closed loop of one eigenvector.
struct ScalarProblems<'a> {
    rule: &'a Admm<Rational>,
    family: Family,
    curvature: &'a Interval,
}

impl ScalarProblems<'_> {
    fn with_curvature(&self, degree: &Rational, ell: &Rational, h: &Rational) -> Polynomial {
        let rho = &self.rule.rho;
        let weight = Rational::ONE + rho * degree;
        let b = rho * ell * ratio(1, 2);
        let a = rho * degree - &b;
        let tracker = self.family.tracker(&weight.into(), &a.into(), &b.into());
        self.family
            .closed_loop(&tracker, &self.rule.gamma, &(h * &self.rule.delta).into())
    }

    /// P(d, ℓ).
    fn p(&self, degree: &Rational, ell: &Rational) -> Polynomial {
        self.with_curvature(degree, ell, &self.curvature.at(&ratio(1, 2)))
    }

    /// With every degree d₁ the model splits by ℓ. At ℓ = 0 it has the structural root 1, which is
    /// divided out.
    fn are_inside(
        &self,
        most: &Rational,
        gap: &Rational,
        rate: &Rational,
    ) -> Result<(), Rejection> {
        let at = |ell: &Rational| characteristic::whole(&coefficients(&self.p(most, ell))).0;
        let constant =
            without_root_at_one(&at(&Rational::ZERO)).ok_or("the root at 1 is not as stated")?;
        for polynomial in [constant, at(gap)] {
            require(
                on_circle(&polynomial, rate)?.inside,
                format!("a scalar problem is slower than {rate}"),
            )?;
        }
        Ok(())
    }

    fn criterion(&self, degrees: &Interval, spectrum: &Interval) -> Criterion {
        let zero = &Rational::ZERO;
        let least = &degrees.low.0;
        let middle = &degrees.at(&ratio(1, 2));
        let most = &degrees.high.0;
        let all = [
            self.with_curvature(middle, zero, &self.curvature.high.0) - self.p(middle, zero),
            self.p(most, zero) - self.p(middle, zero),
            self.p(middle, zero),
            self.p(middle, &spectrum.low.0),
            self.p(middle, &spectrum.high.0),
            self.p(least, zero),
            self.p(most, zero),
            self.p(least, &(least + least)),
            self.p(most, &(most + most)),
        ];
        let whole = characteristic::whole(&all.iter().flat_map(coefficients).collect::<Vec<_>>()).0;
        let [q, r, constant, gap, top, quadrilateral @ ..]: [_; 9] =
            std::array::from_fn(|k| whole[k * TERMS..][..TERMS].to_vec());
        Criterion {
            q,
            r,
            constant,
            segment: [gap, top],
            quadrilateral,
        }
    }
}

pub fn check(
    rule: &Admm<Rational>,
    degrees: &Interval,
    spectrum: &Interval,
    curvature: &Interval,
    rate: &Rational,
) -> Result<(), Rejection> {
    let family = Family::of(rule).ok_or("λ, μ and εα must be positive")?;
    let problems = ScalarProblems {
        rule,
        family,
        curvature,
    };
    problems.are_inside(&degrees.high.0, &spectrum.low.0, rate)?;
    let holds = problems.criterion(degrees, spectrum).holds_on_circle(rate);
    require(
        holds,
        format!("the circle criterion is not shown to hold on the circle of radius {rate}"),
    )
}
