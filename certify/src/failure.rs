//! Why a command stopped, and with which exit code.

use std::fmt::Display;
use std::path::Path;

pub type Result<T, E = Failure> = std::result::Result<T, E>;

/// A cause, and perhaps a way out.
#[derive(Debug, Clone)]
pub struct Failure {
    pub message: String,
    pub help: Option<String>,
    pub code: u8,
}

impl Failure {
    /// Bad input or usage.
    pub fn input(message: impl Display) -> Self {
        Self { message: message.to_string(), help: None, code: 2 }
    }

    pub fn at_line(line: usize, message: impl Display) -> Self {
        Self::input(format!("line {line}: {message}"))
    }

    /// The input was valid, but no answer was reached.
    pub fn no_answer(message: impl Display) -> Self {
        Self { code: 1, ..Self::input(message) }
    }

    pub fn help(self, help: impl Display) -> Self {
        Self { help: Some(help.to_string()), ..self }
    }

    /// Puts the place in front of the cause.
    pub fn within(self, place: impl Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    pub fn in_file(self, path: &Path) -> Self {
        self.within(path.display())
    }
}

impl From<a2dmm_solver::Error> for Failure {
    fn from(error: a2dmm_solver::Error) -> Self {
        match error {
            a2dmm_solver::Error::OptimumNotFound => {
                Self::no_answer(error).help("try --standardize, or a larger --regularization")
            }
            _ => Self::input(error),
        }
    }
}

impl From<a2dmm_analysis::Error> for Failure {
    fn from(error: a2dmm_analysis::Error) -> Self {
        match error {
            a2dmm_analysis::Error::Input(inner) => inner.into(),
            _ => Self::no_answer(error),
        }
    }
}

/// Users' text in a message: quoted, on one line, and not too long.
pub fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(60).collect();
    format!("{:?}", if shown.len() < text.len() { shown + "…" } else { shown })
}
