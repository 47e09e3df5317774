//! The algebraic proofs of the two repaired claims. `docs/proofs.md` explains them.
//!
//! Facts are cited by number: first the hypotheses in the checker's order, then each step.

use crate::certificate::{Cases, Proof, Step, Summand, Terms};
use crate::exact::{Exact, Polynomial, ratio};

fn terms(polynomial: &Polynomial) -> Terms {
    polynomial
        .terms()
        .map(|(powers, coefficient)| (Exact(coefficient), powers.map(|power| power as u8)))
        .collect()
}

/// `fact` is the sum of these products of facts, each with a weight in quarters.
fn step(fact: Polynomial, sum: &[(i64, &[usize])]) -> Step {
    let summand = |&(quarters, facts): &(i64, &[usize])| Summand {
        weight: Exact(ratio(quarters, 4)),
        facts: facts.to_vec(),
        square: None,
    };
    Step {
        fact: terms(&fact),
        times: Vec::new(),
        sum: sum.iter().map(summand).collect(),
        multipliers: Vec::new(),
    }
}

/// As [`step`], with the fact multiplied by the positive fact `times`.
fn scaled(times: usize, fact: Polynomial, sum: &[(i64, &[usize])]) -> Step {
    Step {
        times: vec![times],
        ..step(fact, sum)
    }
}

fn proof<const N: usize>(steps: [Step; N]) -> Proof {
    Proof {
        steps: steps.into(),
        cases: None,
    }
}

pub fn theorem2_repaired() -> Vec<Proof> {
    let [mu, kappa, b] = &Polynomial::variables();
    let narrow = b * b - (mu - 1);
    let sum = b * b + mu - 1;
    let swing = mu * (1 - 2 * kappa) * b;
    let known = |fact: Polynomial, number: usize| proof([step(fact, &[(4, &[number])])]);
    vec![
        // From the region (0 to 2), μ − 1 (3), 1 − b (4) and b (5).
        known(narrow.clone(), 0),
        proof([step(sum.clone(), &[(2, &[1]), (2, &[2])])]),
        known(&sum - &swing, 1),
        known(&sum + &swing, 2),
        proof([step(b - (mu - 1), &[(4, &[0]), (4, &[4, 5])])]),
        proof([step(b + mu - 1, &[(4, &[3]), (4, &[5])])]),
        // The region's three conditions are among Jury's.
        known(narrow, 0),
        known(&sum - &swing, 2),
        known(&sum + &swing, 3),
    ]
}

const R: usize = 0;
const NU_ABOVE_1: usize = 1;
const ROOM: usize = 2;
const FIRST: usize = 3;
const SECOND: usize = 4;
const THIRD: usize = 5;

pub fn proposition1_repaired() -> Vec<Proof> {
    let [l, r, nu, a, b] = &Polynomial::variables();
    let half = ratio(1, 2);
    let d = 6;
    let a_ = 7;
    let b_ = 8;
    let nu_positive = || step(nu.clone(), &[(4, &[NU_ABOVE_1]), (4, &[])]);
    let at_minus_one = (1 + 2 * l) * nu * (nu - 1) + a * nu - b * (nu - 1);
    vec![
        // Jury's conditions for q₊.
        proof([step(r * &half, &[(2, &[R])])]),
        proof([step(nu * &half, &[(2, &[R]), (2, &[d])])]),
        proof([step(1.into(), &[(4, &[])])]),
        proof([step(nu - 1, &[(4, &[NU_ABOVE_1])])]),
        // The roots 1 − λ and μ − 1.
        proof([step(1.into(), &[(4, &[])])]),
        proof([
            nu_positive(),
            scaled(9, 1 + 2 * l, &[(4, &[FIRST]), (4, &[])]),
        ]),
        proof([step(r * &half, &[(2, &[R])])]),
        proof([step(nu * &half, &[(2, &[R]), (2, &[d])])]),
        // The values at −1 and at 1.
        proof([step(
            at_minus_one,
            &[
                (4, &[NU_ABOVE_1, FIRST]),
                (4, &[NU_ABOVE_1, ROOM]),
                (8, &[NU_ABOVE_1, a_]),
                (4, &[a_]),
            ],
        )]),
        proof([step(r * (1 - a) * &half, &[(2, &[R, ROOM]), (2, &[R, b_])])]),
        proof([step(b.clone(), &[(4, &[6])])]),
        no_root_on_the_circle(),
    ]
}

/// A root on the circle fixes r·a = H·M and r·b = G·(M + 2ℓ), so r(a + b − 1) = x·Z for a quadratic
/// Z in x. The triangle needs Z < 0, and the region gives Z > 0.
fn no_root_on_the_circle() -> Proof {
    const X: usize = 6;
    const BELOW_2: usize = 7;
    const D: usize = 8;
    const A: usize = 9;
    const H: usize = 11;
    const MINUS_Z: usize = 12;
    const E: usize = 13;
    const CASE: usize = 14;
    let [l, r, nu, _, _, x, sigma] = &Polynomial::variables();
    let d = &(nu - r);
    let quarter = &ratio(1, 4);
    let e = &((nu * nu - r * r) * quarter);
    let m = &(r - l * d * x);
    let centre = 1 - x * nu * ratio(1, 2);
    let h = &centre * &centre + r * r * x * (2 - x) * quarter;
    let y = r * r - d;
    let z1 = 2 * e * (r + l) - l * d * (r * r - nu);
    let z = (l + r) * &y - r * r + &z1 * x - 2 * e * l * d * x * x;

    // The two equations are linear in a and b, with the determinant ±r/2. Cramer's rule combines
    // them.
    let minus = &((sigma - 1) * ((nu + r) * sigma - d) * quarter);
    let on_circle =
        |polynomial: Polynomial| polynomial.modulo_quadratic(6, &(2 - 2 * x), &1.into());
    let [a0, a1] = on_circle(0 - sigma * sigma * minus);
    let [b0, b1] = on_circle(sigma * sigma * (minus + sigma));
    let sign = if 2 * (&a0 * &b1 - &a1 * &b0) == *r {
        2
    } else {
        -2
    };
    let for_a = [sign * b1, -sign * b0];
    let for_b = [-sign * a1, sign * a0];

    let mut h_positive = step(h, &[(1, &[R, R, X, BELOW_2])]);
    h_positive.sum.push(Summand {
        weight: Exact(ratio(1, 1)),
        facts: Vec::new(),
        square: Some(terms(&centre)),
    });
    let z_negative = Step {
        multipliers: (0..2).map(|k| terms(&(&for_a[k] + &for_b[k]))).collect(),
        ..scaled(X, 0 - z, &[(4, &[R, ROOM])])
    };

    // λ ≥ 1: every coefficient of Z is positive or zero.
    let z1_sum: &[(i64, &[usize])] = &[
        (4, &[CASE, D, THIRD]),
        (4, &[CASE, CASE, D, R, R]),
        (4, &[E, R, SECOND]),
        (1, &[D, D, SECOND, R]),
        (2, &[D, D, SECOND, CASE]),
        (2, &[D, R, R, R]),
    ];
    let otherwise = proof([
        scaled(R, z1, z1_sum),
        step(
            0.into(),
            &[
                (4, &[MINUS_Z]),
                (4, &[THIRD]),
                (4, &[X, 15]),
                (8, &[E, CASE, D, X, X]),
            ],
        ),
    ]);

    // λ < 1: Z is concave, and positive at both ends of the interval on which M ≥ 0.
    let positive = proof([
        Step {
            multipliers: for_a
                .iter()
                .map(|multiplier| terms(&(0 - multiplier)))
                .collect(),
            ..scaled(H, m.clone(), &[(4, &[R, A])])
        },
        step(l + r, &[(4, &[CASE]), (4, &[R])]),
        scaled(16, y.clone(), &[(4, &[THIRD]), (4, &[R, R])]),
        step(
            l * y + r * (nu + r) * ratio(1, 2),
            &[(4, &[CASE, 17]), (2, &[R, D]), (4, &[R, R])],
        ),
        step(
            0.into(),
            &[
                (4, &[R, MINUS_Z]),
                (4, &[THIRD, 15]),
                (4, &[18, CASE, D, X]),
                (8, &[E, R, X, 15]),
            ],
        ),
    ]);
    let steps = vec![
        h_positive,
        z_negative,
        step(e.clone(), &[(1, &[D, D]), (2, &[D, R])]),
    ];
    Proof {
        steps,
        cases: Some(Box::new(Cases {
            on: terms(l),
            positive,
            otherwise,
        })),
    }
}
