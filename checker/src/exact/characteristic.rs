//! The exact characteristic polynomial of a rational matrix: found modulo enough primes, and put
//! together by the Chinese remainder theorem.

use super::{Matrix, Rational};
use a2dmm_solver::internal::checkpoint;
use dashu_base::{Abs, BitTest, RemEuclid};
use dashu_int::IBig;
use rayon::prelude::*;

/// This much work takes some minutes.
pub const MOST_WORK: usize = 1 << 42;
/// Below this size, finding the primes and joining the residues take most of the time.
const LEAST_SIZE: usize = 200;

/// The numbers times their least common denominator, and that denominator.
pub fn whole(numbers: &[Rational]) -> (Vec<IBig>, IBig) {
    let common = numbers.iter().fold(IBig::ONE, |common, number| {
        (number * &common).denominator() * common
    });
    (
        numbers
            .iter()
            .map(|number| (number * &common).into_parts().0)
            .collect(),
        common,
    )
}

/// A positive multiple of det(σI − A), with its integer coefficients rising in degree.
pub fn of_matrix(matrix: &Matrix) -> Result<Vec<IBig>, &'static str> {
    within(matrix, MOST_WORK).ok_or("the numbers are too long for a matrix of this size")
}

/// Row i of a matrix A, as M_i / d_i in whole numbers.
struct WholeRow {
    entries: Vec<IBig>,
    denominator: IBig,
}

/// Primes that do not divide `leading`, with a product above twice the bound.
fn enough_primes(leading: &IBig, bound: &IBig) -> Vec<u64> {
    let is_prime = |p: &u64| {
        (2..)
            .take_while(|d| d * d <= *p)
            .all(|d| !p.is_multiple_of(d))
    };
    let mut candidates = (1u64 << 30..1 << 31)
        .rev()
        .filter(is_prime)
        .filter(|&p| residue(leading, p) != 0);
    let mut primes = Vec::new();
    let mut product = IBig::ONE;
    while product <= 2 * bound {
        let prime = candidates
            .next()
            .expect("there are fifty million such primes");
        product *= prime;
        primes.push(prime);
    }
    primes
}

/// `leading` times the characteristic polynomial, modulo a prime.
fn modulo(rows: &[WholeRow], leading: &IBig, p: u64) -> Vec<u64> {
    let mut matrix = Vec::new();
    for row in rows {
        let scale = inverse(residue(&row.denominator, p), p);
        matrix.push(
            row.entries
                .iter()
                .map(|entry| residue(entry, p) * scale % p)
                .collect(),
        );
    }
    make_hessenberg(&mut matrix, p);
    let lead = residue(leading, p);
    expand_minors(&matrix, p)
        .into_iter()
        .map(|coefficient| coefficient * lead % p)
        .collect()
}

/// The `count` numbers of size at most `bound` that have these residues.
fn chinese_remainders(
    primes: &[u64],
    residues: Vec<Vec<u64>>,
    count: usize,
    bound: &IBig,
) -> Vec<IBig> {
    let mut numbers = vec![IBig::ZERO; count];
    let mut modulus = IBig::ONE;
    for (&p, residues) in primes.iter().zip(residues) {
        checkpoint();
        let scale = inverse(residue(&modulus, p), p);
        for (number, wanted) in numbers.iter_mut().zip(residues) {
            *number += &modulus * ((wanted + p - residue(number, p)) * scale % p);
        }
        modulus *= p;
    }
    numbers
        .into_iter()
        .map(|number| {
            if number > *bound {
                number - &modulus
            } else {
                number
            }
        })
        .collect()
}

/// The same, unless the work, which is the length of the coefficients times the cube of the size,
/// is above `most`.
pub fn within(matrix: &Matrix, most: usize) -> Option<Vec<IBig>> {
    // It is det(σ·diag(d) − M), and no coefficient of that is above the product of the rows' sums.
    let mut rows = Vec::new();
    let mut leading = IBig::ONE;
    let mut bound = IBig::ONE;
    for row in matrix {
        let (entries, denominator) = whole(row);
        leading *= &denominator;
        bound *= entries.iter().map(|entry| entry.abs()).sum::<IBig>() + &denominator;
        rows.push(WholeRow {
            entries,
            denominator,
        });
    }
    if bound
        .bit_len()
        .saturating_mul(rows.len().max(LEAST_SIZE).pow(3))
        > most
    {
        return None;
    }
    let primes = enough_primes(&leading, &bound);
    let residues = primes
        .par_iter()
        .map(|&p| modulo(&rows, &leading, p))
        .collect();
    Some(chinese_remainders(
        &primes,
        residues,
        rows.len() + 1,
        &bound,
    ))
}

fn residue(number: &IBig, p: u64) -> u64 {
    u64::try_from(number.rem_euclid(IBig::from(p))).expect("a residue is below p")
}

/// By Fermat's little theorem.
fn inverse(number: u64, p: u64) -> u64 {
    let mut power = 1;
    for bit in (0..31).rev() {
        power = power * power % p;
        if (p - 2) >> bit & 1 == 1 {
            power = power * number % p;
        }
    }
    power
}

/// target −= factor·source. A quotient worked out once (Shoup's method) spares a division an entry.
fn subtract(target: &mut [u64], factor: u64, source: &[u64], p: u64) {
    let factor = (p - factor) % p;
    let quotient = (factor << 32) / p;
    for (target, &source) in target.iter_mut().zip(source) {
        let sum = *target + factor * source - ((quotient * source) >> 32) * p;
        *target = sum.min(sum.wrapping_sub(p)).min(sum.wrapping_sub(2 * p));
    }
}

/// Clears all below the first subdiagonal, by a similarity.
fn make_hessenberg(h: &mut [Vec<u64>], p: u64) {
    let size = h.len();
    for next in 1..size {
        checkpoint();
        let Some(pivot) = (next..size).find(|&row| h[row][next - 1] != 0) else {
            continue;
        };
        h.swap(pivot, next);
        for row in h.iter_mut() {
            row.swap(pivot, next);
        }
        let (above, below) = h.split_at_mut(next + 1);
        let scale = inverse(above[next][next - 1], p);
        let factors: Vec<u64> = below.iter().map(|row| row[next - 1] * scale % p).collect();
        for (row, &factor) in below
            .iter_mut()
            .zip(&factors)
            .filter(|(_, factor)| **factor != 0)
        {
            subtract(&mut row[next - 1..], factor, &above[next][next - 1..], p);
        }
        for row in h.iter_mut() {
            let added: u128 = row[next + 1..]
                .iter()
                .zip(&factors)
                .map(|(entry, factor)| u128::from(entry * factor))
                .sum();
            row[next] = (row[next] + (added % u128::from(p)) as u64) % p;
        }
    }
}

/// det(σI − H) for a Hessenberg matrix. Each leading minor is expanded along its last column into
/// the earlier ones.
fn expand_minors(h: &[Vec<u64>], p: u64) -> Vec<u64> {
    let size = h.len();
    let mut minors = vec![vec![1]];
    for last in 0..size {
        // σ times the minor before.
        let mut minor = [&[0], &minors[last][..]].concat();
        // The product of the subdiagonal below this row.
        let mut chain = 1;
        for row in (0..=last).rev() {
            subtract(&mut minor, chain * h[row][last] % p, &minors[row], p);
            chain = chain * h[row][row.saturating_sub(1)] % p;
        }
        minors.push(minor);
    }
    minors.swap_remove(size)
}
