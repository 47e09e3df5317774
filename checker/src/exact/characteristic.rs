//! The exact characteristic polynomial of a rational matrix: found modulo enough primes, and put
//! together by the Chinese remainder theorem.

use super::{Matrix, Rational};
use a2dmm_solver::internal::checkpoint;
use dashu_base::{Abs, BitTest, RemEuclid};
use dashu_int::IBig;
use rayon::prelude::*;

/// This much work takes some minutes.
pub const MOST_WORK: usize = 1 << 42;

/// The numbers times their least common denominator, and that denominator.
pub fn whole(numbers: &[Rational]) -> (Vec<IBig>, IBig) {
    let common = numbers.iter().fold(IBig::ONE, |common, number| (number * &common).denominator() * common);
    (numbers.iter().map(|number| (number * &common).into_parts().0).collect(), common)
}

/// A positive multiple of det(σI − A), with its integer coefficients rising in degree.
pub fn of_matrix(matrix: &Matrix) -> Result<Vec<IBig>, &'static str> {
    within(matrix, MOST_WORK).ok_or("the numbers are too long for a matrix of this size")
}

/// The same, unless the work, which is the length of the coefficients times the cube of the size, is above `most`.
pub fn within(matrix: &Matrix, most: usize) -> Option<Vec<IBig>> {
    // With row i of A equal to M_i / d_i, this is det(σ·diag(d) − M).
    let rows: Vec<(Vec<IBig>, IBig)> = matrix.iter().map(|row| whole(row)).collect();
    let leading: IBig = rows.iter().map(|(_, d)| d).product();
    let bound: IBig = rows.iter().map(|(row, d)| row.iter().map(|entry| entry.abs()).sum::<IBig>() + d).product();
    if bound.bit_len().saturating_mul(rows.len().max(200).pow(3)) > most {
        return None;
    }
    let is_prime = |p: &u64| (2..).take_while(|d| d * d <= *p).all(|d| !p.is_multiple_of(d));
    let mut candidates = (1u64 << 30..1 << 31).rev().filter(is_prime).filter(|&p| residue(&leading, p) != 0);
    let (mut primes, mut product) = (Vec::new(), IBig::ONE);
    while product <= 2 * &bound {
        let prime = candidates.next().expect("there are fifty million such primes");
        product *= prime;
        primes.push(prime);
    }
    let modulo = |&p: &u64| {
        let reduce = |(row, d): &(Vec<IBig>, IBig)| {
            let scale = inverse(residue(d, p), p);
            row.iter().map(|entry| residue(entry, p) * scale % p).collect()
        };
        let lead = residue(&leading, p);
        monic_modulo(rows.iter().map(reduce).collect(), p).into_iter().map(|c| c * lead % p).collect::<Vec<u64>>()
    };
    let residues: Vec<Vec<u64>> = primes.par_iter().map(modulo).collect();
    let (mut coefficients, mut modulus) = (vec![IBig::ZERO; rows.len() + 1], IBig::ONE);
    for (&p, residues) in primes.iter().zip(residues) {
        checkpoint();
        let scale = inverse(residue(&modulus, p), p);
        for (coefficient, wanted) in coefficients.iter_mut().zip(residues) {
            *coefficient += &modulus * ((wanted + p - residue(coefficient, p)) * scale % p);
        }
        modulus *= p;
    }
    Some(coefficients.into_iter().map(|c| if c > bound { c - &modulus } else { c }).collect())
}

fn residue(number: &IBig, p: u64) -> u64 {
    u64::try_from(number.rem_euclid(IBig::from(p))).expect("a residue is below p")
}

/// By Fermat's little theorem.
fn inverse(number: u64, p: u64) -> u64 {
    (0..31).rev().fold(1, |power, bit| power * power % p * if (p - 2) >> bit & 1 == 1 { number } else { 1 } % p)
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

/// Reduces to Hessenberg form by similarity, then expands the leading minors one after another.
fn monic_modulo(mut h: Vec<Vec<u64>>, p: u64) -> Vec<u64> {
    let size = h.len();
    for next in 1..size {
        checkpoint();
        let Some(pivot) = (next..size).find(|&row| h[row][next - 1] != 0) else { continue };
        h.swap(pivot, next);
        h.iter_mut().for_each(|row| row.swap(pivot, next));
        let (above, below) = h.split_at_mut(next + 1);
        let scale = inverse(above[next][next - 1], p);
        let factors: Vec<u64> = below.iter().map(|row| row[next - 1] * scale % p).collect();
        for (row, &factor) in below.iter_mut().zip(&factors).filter(|(_, factor)| **factor != 0) {
            subtract(&mut row[next - 1..], factor, &above[next][next - 1..], p);
        }
        for row in &mut h {
            let added: u128 =
                row[next + 1..].iter().zip(&factors).map(|(entry, factor)| u128::from(entry * factor)).sum();
            row[next] = (row[next] + (added % u128::from(p)) as u64) % p;
        }
    }
    let mut minors = vec![vec![1]];
    for last in 0..size {
        let (mut minor, mut chain) = ([&[0], &minors[last][..]].concat(), 1);
        for row in (0..=last).rev() {
            subtract(&mut minor, chain * h[row][last] % p, &minors[row], p);
            chain = chain * h[row][row.saturating_sub(1)] % p;
        }
        minors.push(minor);
    }
    minors.swap_remove(size)
}
