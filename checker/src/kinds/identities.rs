//! Statements on whole regions, proved by algebraic identities with non-negative terms.

use crate::certificate::{IdentityClaim, Proof, Step, Terms};
use crate::exact::{Polynomial, Rational};
use crate::polynomials::{Family, SIGMA, edge_modes_within, jury, safe_region, sigma};
use crate::verdict::{Checked, Rejection, require};

/// The limits on one product: of pairs of terms, and of a power in a factor.
const MOST_PAIRS: usize = 20_000;
const HIGHEST_POWER: u32 = 64;

/// polynomial > 0 if `strict`, else polynomial ≥ 0.
#[derive(Clone, PartialEq)]
struct Fact {
    polynomial: Polynomial,
    strict: bool,
}

/// Wherever the facts hold and the equations are zero, the goal is positive. The goal 0 says that
/// there is no such place.
struct Obligation {
    facts: Vec<Fact>,
    equations: Vec<Polynomial>,
    goal: Polynomial,
}

fn facts(positive: &[Polynomial], non_negative: &[Polynomial]) -> Vec<Fact> {
    let fact = |strict| {
        move |polynomial: &Polynomial| Fact {
            polynomial: polynomial.clone(),
            strict,
        }
    };
    positive
        .iter()
        .map(fact(true))
        .chain(non_negative.iter().map(fact(false)))
        .collect()
}

fn each(goals: Vec<Polynomial>, facts: Vec<Fact>) -> impl Iterator<Item = Obligation> {
    goals.into_iter().map(move |goal| Obligation {
        facts: facts.clone(),
        equations: Vec::new(),
        goal,
    })
}

/// The variables are μ, κ and b = β₁. The region implies each condition for β₂ < β₁, and
/// conversely.
fn theorem2_repaired() -> Vec<Obligation> {
    let [mu, kappa, b] = &Polynomial::variables();
    let swing = mu * (1 - 2 * kappa) * b;
    let region = vec![
        b * b - (mu - 1),
        b * b + mu - 1 - &swing,
        b * b + mu - 1 + &swing,
    ];
    let faster = edge_modes_within(mu, kappa, b);
    let given =
        |known: &[Polynomial]| facts(&[known, &[mu - 1, 1 - b]].concat(), std::slice::from_ref(b));
    each(faster.clone(), given(&region))
        .chain(each(region, given(&faster)))
        .collect()
}

/// The variables are ℓ, r, ν, then a and b (divided by 1 + ρd, so that a + b < 1), then x = 1 − Re
/// σ.
fn proposition1_repaired() -> Vec<Obligation> {
    let [l, r, nu, a, b, x] = &Polynomial::variables();
    let family = Family {
        l: l.clone(),
        r: r.clone(),
        nu: nu.clone(),
    };
    let t = family.tracker(&1.into(), a, b);
    let domain = [r.clone(), nu - 1, 1 - a - b];
    let region = safe_region(&family);
    let given = |more: &[Polynomial]| {
        facts(
            &[&domain, &region, more].concat(),
            &[nu - r, a.clone(), b.clone()],
        )
    };

    // The roots at a = b = 0, but for 1, lie inside: those of q₊ and of two linear factors.
    let mut goals = jury(&family.q()[0], &1.into());
    for factor in [family.relaxation(), family.momentum()] {
        goals.extend([
            factor.substitute(SIGMA, 1),
            0 - factor.substitute(SIGMA, -1),
        ]);
    }
    // No root is −1. At b = 0 the root 1 is simple.
    let at_b_zero = family.tracker(&1.into(), a, &0.into());
    let slope_at_one = at_b_zero
        .substitute(SIGMA, 1 + sigma())
        .coefficients(SIGMA)
        .swap_remove(1);
    goals.extend([0 - t.substitute(SIGMA, -1), slope_at_one]);
    let mut obligations: Vec<Obligation> = each(goals, given(&[])).collect();
    // For b > 0 the value at 1 is positive.
    obligations.extend(each(
        vec![t.substitute(SIGMA, 1)],
        given(std::slice::from_ref(b)),
    ));
    // No root lies elsewhere on the circle, where σ² − 2(1 − x)σ + 1 = 0 and σ is not real.
    let equations = t.modulo_quadratic(SIGMA, &(2 - 2 * x), &1.into()).to_vec();
    obligations.push(Obligation {
        facts: given(&[x.clone(), 2 - x]),
        equations,
        goal: 0.into(),
    });
    obligations
}

pub fn claim(claim: IdentityClaim, proofs: &[Proof]) -> Result<Checked, Rejection> {
    let (obligations, statement, rests_on): (_, _, &[&str]) = match claim {
        IdentityClaim::Theorem2Repaired => (
            theorem2_repaired(),
            "Theorem 2, repaired: on the claimed box, with the root at 1 set aside for both \
             algorithms, β₂ < β₁ exactly when μ − 1 < β₁² and μ|1 − 2εα|·β₁ < β₁² + μ − 1",
            &["The eigenvalues of L"],
        ),
        IdentityClaim::Proposition1Repaired => (
            proposition1_repaired(),
            "Proposition 1, repaired: if 0 < λ, 1 ≤ μ < 2, 0 < κ < 1, λ(1 + κ) < 2, r + 2ℓ > 0 \
             and (ℓ + r)/κ < r³ + ℓr(1 + r), where κ = εα, ℓ = (1 − λ)/λ and r = (2 − μ)/(μκ), \
             then the tracker is stable on every connected graph for every ρ > 0, when every \
             node is awake and every message arrives",
            &[
                "The reduced model",
                "The Rayleigh quotient",
                "The root at 1",
                "Continuity of the roots",
            ],
        ),
    };
    require(
        proofs.len() == obligations.len(),
        format!("{} proofs are needed", obligations.len()),
    )?;
    for (number, (obligation, proof)) in obligations.iter().zip(proofs).enumerate() {
        follow(proof, obligation.facts.clone(), obligation)
            .map_err(|cause| format!("proof {number}: {cause}"))?;
    }
    Ok(Checked::new(statement, rests_on))
}

fn follow(proof: &Proof, mut facts: Vec<Fact>, obligation: &Obligation) -> Result<(), Rejection> {
    for step in &proof.steps {
        facts.push(derive(step, &facts, &obligation.equations)?);
    }
    let Some(cases) = &proof.cases else {
        return require(
            facts.last()
                == Some(&Fact {
                    polynomial: obligation.goal.clone(),
                    strict: true,
                }),
            "it does not end at its goal",
        );
    };
    let on = read(&cases.on);
    follow(
        &cases.otherwise,
        [
            &facts[..],
            &[Fact {
                polynomial: 0 - &on,
                strict: false,
            }],
        ]
        .concat(),
        obligation,
    )?;
    follow(
        &cases.positive,
        [
            facts,
            vec![Fact {
                polynomial: on,
                strict: true,
            }],
        ]
        .concat(),
        obligation,
    )
}

/// The product of the facts with these numbers.
fn product(facts: &[Fact], numbers: &[usize]) -> Result<Fact, Rejection> {
    let mut product = Fact {
        polynomial: 1.into(),
        strict: true,
    };
    for &number in numbers {
        let fact = facts
            .get(number)
            .ok_or("a step cites a fact that is not yet known")?;
        product.polynomial = multiply(&product.polynomial, &fact.polynomial)?;
        product.strict &= fact.strict;
    }
    Ok(product)
}

/// A step's right side is not negative, and is positive if one summand is a product of positive
/// facts.
fn right_side(step: &Step, facts: &[Fact], equations: &[Polynomial]) -> Result<Fact, Rejection> {
    let mut sum = Polynomial::default();
    let mut strict = false;
    for summand in &step.sum {
        require(
            summand.weight.0 > Rational::ZERO,
            "a weight is not positive",
        )?;
        let term = product(facts, &summand.facts)?;
        let root = summand.square.as_ref().map_or(1.into(), read);
        strict |= term.strict && summand.square.is_none();
        sum = sum + multiply(&term.polynomial, &multiply(&root, &root)?)? * &summand.weight.0;
    }
    for (multiplier, equation) in step.multipliers.iter().zip(equations) {
        sum = sum + multiply(&read(multiplier), equation)?;
    }
    Ok(Fact {
        polynomial: sum,
        strict,
    })
}

/// The new fact, times positive ones, is the right side. So it has that sign.
fn derive(step: &Step, facts: &[Fact], equations: &[Polynomial]) -> Result<Fact, Rejection> {
    let right = right_side(step, facts, equations)?;
    let polynomial = read(&step.fact);
    let factor = product(facts, &step.times)?;
    require(factor.strict, "a step divides by a fact that may be zero")?;
    let holds = multiply(&polynomial, &factor.polynomial)? == right.polynomial;
    require(
        holds,
        format!("the identity for fact {} is false", facts.len()),
    )?;
    Ok(Fact {
        polynomial,
        strict: right.strict,
    })
}

fn read(terms: &Terms) -> Polynomial {
    Polynomial::from_terms(
        terms
            .iter()
            .map(|(coefficient, powers)| (powers.map(u32::from), coefficient.0.clone())),
    )
}

fn multiply(a: &Polynomial, b: &Polynomial) -> Result<Polynomial, Rejection> {
    let small = a.terms().len() * b.terms().len() <= MOST_PAIRS
        && a.terms()
            .chain(b.terms())
            .all(|(powers, _)| powers.iter().all(|&p| p <= HIGHEST_POWER));
    require(small, "a product is past the checker's limit")?;
    Ok(a * b)
}
