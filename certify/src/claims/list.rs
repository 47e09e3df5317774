//! The one list of claims.

use super::inquiry::Claim;
use super::{
    acceleration, experiments, lemma1, lemma2, listing, proposition1, proposition1_repaired,
    robustness, robustness_repaired, special_case, theorem2, theorem2_repaired,
};

pub static ALL: [&Claim; 12] = [
    &lemma1::CLAIM,
    &lemma2::CLAIM,
    &proposition1::CLAIM,
    &theorem2::CLAIM,
    &theorem2_repaired::CLAIM,
    &proposition1_repaired::CLAIM,
    &special_case::CLAIM,
    &listing::CLAIM,
    &experiments::CLAIM,
    &robustness::CLAIM,
    &robustness_repaired::CLAIM,
    &acceleration::CLAIM,
];
