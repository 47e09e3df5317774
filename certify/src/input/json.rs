//! Stored JSON files, which all carry a version.

use super::text;
use crate::failure::{Failure, Result};
use crate::session::Session;
use serde::de::DeserializeOwned;
use std::path::Path;

/// The text from its first line that is no comment.
pub fn without_comments_above(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let end = match text {
            _ if text.starts_with("/*") => "*/",
            _ if text.starts_with("//") || text.starts_with('#') => "\n",
            _ => return text,
        };
        text = text.split_once(end).map_or("", |(_, rest)| rest);
    }
}

/// The cause and the way out, if the text at an error is what JavaScript or Python allow and JSON
/// does not.
fn foreign_syntax(text: &str, error: &serde_json::Error) -> Option<(&'static str, &'static str)> {
    let line = text.lines().nth(error.line().checked_sub(1)?)?;
    let here = line
        .get(error.column().checked_sub(1)?..)
        .filter(|_| error.is_syntax())?;
    let starts_with_any = |marks: &[&str]| marks.iter().any(|mark| here.starts_with(mark));
    if starts_with_any(&["//", "/*", "#", "%"]) {
        Some(("JSON has no comments", "remove the comment"))
    } else if starts_with_any(&["NaN", "nan", "Infinity", "inf"]) {
        Some((
            "NaN and Infinity are not numbers in JSON",
            "write a finite number",
        ))
    } else if here.starts_with('\'') {
        Some((
            "JSON has no single quotation marks",
            "use double ones; in Python, write the file with json.dump",
        ))
    } else {
        None
    }
}

pub fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| {
        let here = |cause: &str| {
            Failure::input(format!(
                "line {}, column {}: {cause}",
                error.line(),
                error.column()
            ))
        };
        if let Some((cause, help)) = foreign_syntax(text, &error) {
            return here(cause).help(help);
        }
        let message = error.to_string();
        let cause: String = message
            .split(" at line ")
            .next()
            .unwrap_or_default()
            .chars()
            .take(300)
            .collect();
        here(match cause.as_str() {
            _ if error.is_eof() => "the file ends too early, as if it were truncated",
            "recursion limit exceeded" => "the nesting is deeper than the limit of 128",
            "expected value" => "expected a JSON value",
            _ => &cause,
        })
    })
}

/// The version is read first, so that a newer file is refused for its version and not for its
/// fields.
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
        Some(version) if !version.is_u64() => {
            let cause = format!(
                "the version must be a whole number, without a point or quotes, but it is {:.40}",
                version.to_string()
            );
            Err(Failure::input(cause).help(format!("write \"version\": {known}")))
        }
        Some(version) => Err(Failure::input(format!(
            "unknown version {:.40} of the {what} format; this release reads version {known}",
            version.to_string()
        ))),
        None => Err(Failure::input(format!(
            "not a {what}: it has no \"version\""
        ))),
    }
}

pub fn read<T: DeserializeOwned>(
    path: &Path,
    session: &Session,
    what: &str,
    known: u32,
) -> Result<T> {
    text::read(path, session, |text, _| parse_versioned(text, what, known))
}
