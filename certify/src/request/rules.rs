//! Which options go together, and a request as the words of a command.

use crate::failure::{Failure, Result};
use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde::Serialize;
use serde_json::Value;

pub fn flag(option: &str) -> String {
    format!("--{}", option.replace('_', "-"))
}

pub fn schema_of<T: JsonSchema>() -> Value {
    SchemaSettings::default()
        .with(|settings| settings.inline_subschemas = true)
        .into_generator()
        .into_root_schema_for::<T>()
        .into()
}

/// Requests share their groups of options, so serde cannot tell a key that belongs to none.
pub fn refuse_unknown(options: &Value, schema: &Value) -> Result<(), String> {
    match options
        .as_object()
        .into_iter()
        .flatten()
        .find(|(name, _)| schema["properties"].get(name).is_none())
    {
        Some((name, _)) => Err(format!("unknown field `{name}`")),
        None => Ok(()),
    }
}

/// The options of a request that were given.
pub struct Given(serde_json::Map<String, Value>);

impl Given {
    pub fn of(request: &impl Serialize) -> Self {
        Self(
            serde_json::json!(request)
                .as_object()
                .cloned()
                .unwrap_or_default(),
        )
    }

    fn first_of<'a>(&self, options: &[&'a str]) -> Option<&'a str> {
        options
            .iter()
            .copied()
            .find(|option| self.0.contains_key(*option))
    }

    /// Each of `options` needs one of `needed`.
    pub fn needs(&self, options: &[&str], needed: &[&str]) -> Result<&Self> {
        match (self.first_of(options), self.first_of(needed)) {
            (Some(option), None) => Err(Failure::input(format!(
                "{} needs {}",
                flag(option),
                needed
                    .iter()
                    .map(|name| flag(name))
                    .collect::<Vec<_>>()
                    .join(" or ")
            ))),
            _ => Ok(self),
        }
    }

    /// None of `options` goes with any of `others`.
    pub fn excludes(&self, options: &[&str], others: &[&str]) -> Result<&Self> {
        match (self.first_of(options), self.first_of(others)) {
            (Some(a), Some(b)) => Err(Failure::input(format!(
                "{} cannot be used with {}",
                flag(a),
                flag(b)
            ))),
            _ => Ok(self),
        }
    }

    /// The words that give these options.
    pub fn words(&self) -> Vec<String> {
        let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), Into::into);
        let option = |(name, value): (&String, &Value)| match value {
            Value::Bool(_) => vec![flag(name)],
            Value::Array(items) if name == "files" => items.iter().map(text).collect(),
            Value::Array(items) => items
                .iter()
                .flat_map(|item| [flag(name), text(item)])
                .collect(),
            Value::Object(entries) => entries
                .iter()
                .flat_map(|(key, item)| [flag(name), format!("{key}={}", text(item))])
                .collect(),
            _ if name == "claim" || name == "baseline" => vec![text(value)],
            _ => vec![flag(name), text(value)],
        };
        self.0.iter().flat_map(option).collect()
    }

    /// The words of `command` that give the options of a problem or the seed, as the user typed them.
    pub fn among(&self, command: &[String]) -> Vec<String> {
        let mut kept = Vec::new();
        let mut words = command.iter();
        while let Some(word) = words.next() {
            let name = word
                .strip_prefix("--")
                .and_then(|flag| flag.split('=').next())
                .unwrap_or_default()
                .replace('-', "_");
            // The options may have come from the file of `--problem`.
            if name == "seed" || name == "problem" || self.0.contains_key(&name) {
                kept.push(word.clone());
                if !self.0.get(&name).is_some_and(Value::is_boolean) && !word.contains('=') {
                    kept.extend(words.next().cloned());
                }
            }
        }
        kept
    }
}

/// A count that must lie between 1 and `most`, if it is given.
pub fn count(option: &str, given: Option<u64>, most: u64) -> Result<Option<usize>> {
    match given {
        Some(count) if !(1..=most).contains(&count) => Err(Failure::input(format!(
            "{} must lie between 1 and {most}",
            flag(option)
        ))),
        _ => Ok(given.map(|count| count as usize)),
    }
}
