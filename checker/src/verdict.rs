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
    /// Why the statement, though true, does not show that a run reaches the optimum.
    pub warning: Option<String>,
}

impl Checked {
    pub(crate) fn new(statement: impl Into<String>, rests_on: &'static [&'static str]) -> Self {
        Self {
            statement: statement.into(),
            rests_on,
            warning: None,
        }
    }
}

pub fn require(condition: bool, otherwise: impl Into<String>) -> Result<(), Rejection> {
    if condition {
        Ok(())
    } else {
        Err(otherwise.into())
    }
}

/// What the solver refuses, a certificate is rejected for.
pub fn reject(error: a2dmm_solver::Error) -> Rejection {
    error.to_string()
}
