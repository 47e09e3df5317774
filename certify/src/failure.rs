//! Why a task gave no report.

use crate::printable;
use std::fmt::Display;
use std::path::Path;

pub type Result<T, E = Failure> = std::result::Result<T, E>;

/// The kind of a [`Failure`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The request or a file is not valid.
    BadInput,
    /// The input was valid, but no answer was reached.
    NoAnswer,
    /// The observer cancelled the task.
    Interrupted,
}

/// What went wrong, and perhaps a way out.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Failure {
    /// The place and the cause.
    pub message: String,
    /// The way out.
    pub help: Option<String>,
    /// Its kind.
    pub cause: Cause,
}

impl Display for Failure {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}", self.message)?;
        self.help
            .iter()
            .try_for_each(|help| write!(out, "\nhelp: {help}"))
    }
}

impl std::error::Error for Failure {}

impl Failure {
    pub(crate) fn input(message: impl Display) -> Self {
        Self {
            message: printable::lines(&message.to_string()),
            help: None,
            cause: Cause::BadInput,
        }
    }

    pub(crate) fn interrupted() -> Self {
        Self {
            cause: Cause::Interrupted,
            ..Self::input("interrupted")
        }
    }

    pub(crate) fn at_line(line: usize, message: impl Display) -> Self {
        Self::input(format!("line {line}: {message}"))
    }

    pub(crate) fn no_answer(message: impl Display) -> Self {
        Self {
            cause: Cause::NoAnswer,
            ..Self::input(message)
        }
    }

    pub(crate) fn help(self, help: impl Display) -> Self {
        Self {
            help: Some(printable::lines(&help.to_string())),
            ..self
        }
    }

    /// Puts the place in front of the cause.
    pub(crate) fn within(self, place: impl Display) -> Self {
        Self {
            message: format!("{}: {}", printable::line(&place.to_string()), self.message),
            ..self
        }
    }

    pub(crate) fn in_file(self, path: &Path) -> Self {
        self.within(path.display())
    }
}

impl From<a2dmm_solver::Error> for Failure {
    fn from(error: a2dmm_solver::Error) -> Self {
        match error {
            a2dmm_solver::Error::OptimumNotFound => {
                Self::no_answer(error).help("try --standardize, or a larger --regularization")
            }
            a2dmm_solver::Error::Equation { ref suggestion, .. } => {
                Self::input(&error).help(suggestion)
            }
            _ => Self::input(error),
        }
    }
}

impl From<a2dmm_analysis::Error> for Failure {
    fn from(error: a2dmm_analysis::Error) -> Self {
        match error {
            a2dmm_analysis::Error::Input(inner) => inner.into(),
            a2dmm_analysis::Error::Interrupted => Self::interrupted(),
            _ => Self::no_answer(error),
        }
    }
}

/// Users' text in a message: quoted, on one line, and not too long.
pub fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(60).collect();
    format!(
        "{:?}",
        if shown.len() < text.len() {
            shown + "…"
        } else {
            shown
        }
    )
}
