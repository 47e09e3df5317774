//! The ADMM family's rate from four numbers: degrees in [d₀, d₁], and Laplacian eigenvalues in {0} ∪ [g, t].
//!
//! Let P(d, ℓ) be the closed loop's polynomial for the middle curvature, Q its change up to L, and R its
//! change from the middle degree d to d₁. At each σ on the circle of radius r, one of two things must hold:
//!
//! - P(d, 0) and the segment from P(d, g) to P(d, t) are further than |Q| + |R| from zero;
//! - the quadrilateral of the P(e, ℓ) with e = d₀, d₁ and ℓ = 0, 2e is further than |Q| from zero.
//!
//! The circle is halved into arcs until that is clear on a whole disc around each.

use super::radii::on_circle;
use crate::exact::{Interval, Polynomial, Rational, characteristic, ratio};
use crate::polynomials::{Family, SIGMA};
use crate::verdict::{Rejection, require};
use a2dmm_solver::algorithms::Admm;
use dashu_base::{SquareRoot, UnsignedAbs};
use dashu_int::IBig;
use rayon::prelude::*;

/// The centre of a disc is a whole multiple of 2^−`BITS`.
const BITS: usize = 64;
const DEEPEST: usize = 56;
const MOST_ARCS: usize = 200_000;
/// P has the degree 6 in σ.
const TERMS: usize = 7;

type Complex = [IBig; 2];

fn dot(a: &Complex, b: &Complex) -> IBig {
    &a[0] * &b[0] + &a[1] * &b[1]
}

/// A whole number above the modulus.
fn size(z: &Complex) -> IBig {
    IBig::from(dot(z, z).unsigned_abs().sqrt()) + 1
}

/// A polynomial's value at the centre of a disc, and the most that it differs from that on the disc.
struct Ball(Complex, IBig);

/// Taylor's formula at (x + iy)/2^BITS, by repeated division. All values are 2^(6·BITS) times too large.
fn on_disc(polynomial: &[IBig], [x, y]: &Complex, radius: &IBig) -> Ball {
    let mut taylor: Vec<Complex> =
        polynomial.iter().enumerate().map(|(k, c)| [c << ((TERMS - 1 - k) * BITS), IBig::ZERO]).collect();
    for k in (0..TERMS).flat_map(|done| (done..TERMS - 1).rev()) {
        let [re, im] = &taylor[k + 1];
        taylor[k] = [&taylor[k][0] + re * x - im * y, &taylor[k][1] + re * y + im * x];
    }
    let spread = taylor[1..].iter().rev().fold(IBig::ZERO, |sum, term| (sum + size(term)) * radius);
    Ball(taylor.swap_remove(0), spread)
}

/// Whether a line has zero on one side, and all the balls further than `reach` from zero on the other.
fn is_beyond(balls: &[Ball], reach: &IBig) -> bool {
    let separates = |normal: &Complex| {
        let length = size(normal);
        balls.iter().all(|Ball(centre, spread)| dot(normal, centre) > &length * (spread + reach))
    };
    // The nearest point of their hull is a corner, or lies on a side.
    let across = |a: &Complex, b: &Complex| [&b[1] - &a[1], &a[0] - &b[0]];
    balls.iter().any(|a| separates(&a.0)) || balls.iter().any(|a| balls.iter().any(|b| separates(&across(&a.0, &b.0))))
}

/// An arc is part `index` of 2^`depth` of u in [0, 1], where σ = r·(±(1 − u²) + 2iu)/(1 + u²).
fn holds_on_arc(polynomials: &[&[IBig]], rate: &Rational, sign: i64, index: u64, depth: usize) -> bool {
    let (u, scaled) = (
        &Rational::from_parts((2 * index + 1).into(), (2u64 << depth).into()),
        rate * Rational::from(IBig::ONE << BITS),
    );
    let centre = [(Rational::ONE - u * u) * ratio(sign, 1), u + u]
        .map(|part| (part * &scaled / (Rational::ONE + u * u)).floor());
    // σ moves at most 2r times as fast as u, and the centre was rounded.
    let radius = (IBig::ONE << (BITS - depth)) + 2;
    let balls: Vec<Ball> = polynomials.iter().map(|polynomial| on_disc(polynomial, &centre, &radius)).collect();
    let [q, r] = [&balls[0], &balls[1]].map(|Ball(centre, spread)| size(centre) + spread);
    is_beyond(&balls[2..3], &(&q + &r)) && is_beyond(&balls[3..5], &(&q + &r)) || is_beyond(&balls[5..], &q)
}

pub fn check(
    rule: &Admm<Rational>,
    degrees: &Interval,
    spectrum: &Interval,
    curvature: &Interval,
    rate: &Rational,
) -> Result<(), Rejection> {
    let family = Family::of(rule).ok_or("λ, μ and εα must be positive")?;
    let (half, zero, least, most) = (&ratio(1, 2), &Rational::ZERO, &degrees.low.0, &degrees.high.0);
    let with_curvature = |degree: &Rational, ell: &Rational, h: &Rational| {
        let [weight, a, b] =
            [Rational::ONE + &rule.rho * degree, &rule.rho * (degree - ell * half), &rule.rho * ell * half]
                .map(Polynomial::from);
        family.closed_loop(&family.tracker(&weight, &a, &b), &rule.gamma, &(h * &rule.delta).into())
    };
    let (p, middle) =
        (|degree: &Rational, ell: &Rational| with_curvature(degree, ell, &curvature.at(half)), &degrees.at(half));
    let listed = |polynomial: &Polynomial| {
        let mut coefficients: Vec<Rational> = polynomial.coefficients(SIGMA).iter().map(|c| c.at(&[])).collect();
        coefficients.resize(TERMS, Rational::ZERO);
        coefficients
    };

    // With every degree d₁ the model splits by ℓ. At ℓ = 0 it has the structural root 1, which is divided out.
    let mut constant = listed(&p(most, zero));
    (0..TERMS - 1).rev().for_each(|k| constant[k] = &constant[k] + &constant[k + 1]);
    require(constant[0].is_zero(), "the root at 1 is not as stated")?;
    for roots in [&constant[1..], &listed(&p(most, &spectrum.low.0))] {
        require(
            on_circle(&characteristic::whole(roots).0, rate)?.inside,
            format!("a scalar problem is slower than {rate}"),
        )?;
    }

    let all = [
        with_curvature(middle, zero, &curvature.high.0) - p(middle, zero),
        p(most, zero) - p(middle, zero),
        p(middle, zero),
        p(middle, &spectrum.low.0),
        p(middle, &spectrum.high.0),
        p(least, zero),
        p(most, zero),
        p(least, &(least + least)),
        p(most, &(most + most)),
    ];
    let whole = characteristic::whole(&all.iter().flat_map(listed).collect::<Vec<_>>()).0;
    let (polynomials, mut arcs, mut visited): (Vec<&[IBig]>, _, _) =
        (whole.chunks(TERMS).collect(), vec![(1, 0), (-1, 0)], 0);
    // The coefficients are real, so the upper half of the circle is enough.
    for depth in 0..=DEEPEST {
        visited += arcs.len();
        if arcs.is_empty() || visited > MOST_ARCS {
            break;
        }
        // Where it fails at a point no halving will help, so a short arc at the start of an open one is tried.
        let (sign, index) = arcs[arcs.len() / 2];
        if !holds_on_arc(&polynomials, rate, sign, index << (DEEPEST - depth), DEEPEST) {
            break;
        }
        let open = arcs.into_par_iter().filter(|&(sign, index)| !holds_on_arc(&polynomials, rate, sign, index, depth));
        arcs = open.flat_map_iter(|(sign, index)| [(sign, 2 * index), (sign, 2 * index + 1)]).collect();
    }
    require(arcs.is_empty(), format!("the circle criterion is not shown to hold on the circle of radius {rate}"))
}
