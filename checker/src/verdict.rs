//! What a check ends in.

/// Why a certificate is rejected.
pub type Rejection = String;

/// What a valid certificate shows.
#[derive(Debug)]
#[non_exhaustive]
pub struct Checked {
    /// The statement, in words.
    pub statement: String,
    /// The sections of `docs/proofs.md` that the statement needs besides the arithmetic.
    pub rests_on: &'static [&'static str],
}

pub fn require(condition: bool, otherwise: impl Into<String>) -> Result<(), Rejection> {
    if condition { Ok(()) } else { Err(otherwise.into()) }
}
