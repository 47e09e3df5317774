//! Places and errors in a TOML file.

use crate::failure::{Failure, Result};
use serde::Deserialize;

/// A failure at this byte of the text.
pub fn at(text: &str, offset: usize, cause: impl std::fmt::Display) -> Failure {
    let before = &text[..(0..=offset.min(text.len()))
        .rfind(|&end| text.is_char_boundary(end))
        .unwrap_or(0)];
    let column = before
        .rsplit('\n')
        .next()
        .unwrap_or_default()
        .chars()
        .count()
        + 1;
    Failure::input(format!(
        "line {}, column {column}: {cause}",
        before.matches('\n').count() + 1
    ))
}

pub fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T> {
    toml::from_str(text).map_err(|error| {
        let offset = error.span().map_or(0, |span| span.start);
        at(text, offset, error.message().trim())
    })
}
