//! Stored JSON files, which all carry a version.

use super::text;
use crate::failure::{Failure, Result};
use crate::session::Session;
use serde::de::DeserializeOwned;
use std::path::Path;

pub fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| {
        let message = error.to_string();
        let cause: String = message.split(" at line ").next().unwrap_or_default().chars().take(300).collect();
        let cause = match cause.as_str() {
            _ if error.is_eof() => "the file ends too early, as if it were truncated".into(),
            "recursion limit exceeded" => "the nesting is deeper than the limit of 128".into(),
            "expected value" => "expected a JSON value (NaN and Infinity are not numbers in JSON)".into(),
            _ => cause,
        };
        Failure::input(format!("line {}, column {}: {cause}", error.line(), error.column()))
    })
}

/// The version is read first, so that a newer file is refused for its version and not for its fields.
pub fn parse_versioned<T: DeserializeOwned>(text: &str, what: &str, known: u32) -> Result<T> {
    #[derive(serde::Deserialize)]
    #[serde(expecting = "an object with a version")]
    struct Header {
        version: Option<serde_json::Value>,
    }
    match parse::<Header>(text)?.version {
        Some(version) if version == known => {
            parse(text).map_err(|failure| failure.within(format!("not a valid {what}")))
        }
        Some(version) => Err(Failure::input(format!(
            "unknown version {:.40} of the {what} format; this release reads version {known}",
            version.to_string()
        ))),
        None => Err(Failure::input(format!("not a {what}: it has no \"version\""))),
    }
}

pub fn read<T: DeserializeOwned>(path: &Path, session: &Session, what: &str, known: u32) -> Result<T> {
    text::read(path, session, |text, _| parse_versioned(text, what, known))
}
