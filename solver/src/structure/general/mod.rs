//! Reduces any program. Its operators need not commute, so a value is a sum of words in them.

pub(super) mod halves;
mod parts;
mod reductions;
mod rest;
mod spaces;
mod sums;
mod words;

pub(super) use reductions::GeneralReductions;
