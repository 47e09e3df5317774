//! LIBSVM's format: a target, then `index:value` for each feature that is not zero.

use super::sheet::{Example, Sheet, Value};
use crate::failure::{Failure, Result, quoted};
use crate::input::decimal_mark::{Cell, Marks};
use crate::input::missing::is_missing;
use crate::input::number::any_number;
use crate::input::place::Place;
use crate::input::text::{Notes, content_lines};
use crate::parsed::Account;
use crate::request::{Decimal, Missing, Problem};
use a2dmm_solver::internal::checkpoint;
use a2dmm_solver::limits;

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split_whitespace()
        .take_while(|word| !word.starts_with('#'))
        .filter(|word| !word.starts_with("qid:"))
}

/// A row whose features are all 0 is a target alone, so the first longer ones decide.
pub fn looks_like(text: &str) -> bool {
    let is_feature = |word: &str| {
        word.split_once(':').is_some_and(|(index, value)| {
            index.parse::<u128>().is_ok() && any_number(value).is_some()
        })
    };
    let mut longer = content_lines(text)
        .filter(|(_, line)| words(line).nth(1).is_some())
        .take(5);
    longer.any(|(_, line)| {
        words(line)
            .next()
            .is_some_and(|target| !target.contains([';', '-']) || any_number(target).is_some())
            && words(line).skip(1).take(2).all(is_feature)
    })
}

fn features(
    content: &str,
    line: usize,
    decimal: Decimal,
    may_drop: bool,
) -> Result<Option<Vec<(u32, f64)>>> {
    let mut features = Vec::new();
    for word in words(content).skip(1) {
        let malformed = || Failure::at_line(line, format!("{} is not index:number", quoted(word)));
        let (index, value) = word
            .split_once(':')
            .and_then(|(index, value)| Some((index.parse().ok()?, value)))
            .ok_or_else(malformed)?;
        let index = limits::check("features", index, limits::DIMENSION - 1)
            .map_err(|error| Failure::at_line(line, error))?;
        match decimal.read(value) {
            Some(value) => features.push((index as u32, value)),
            None if is_missing(value) && may_drop => return Ok(None),
            None if is_missing(value) => {
                return Err(malformed().help("pass --missing drop to leave out such rows"));
            }
            None => return Err(malformed()),
        }
    }
    features.sort_by_key(|(index, _)| *index);
    features.shrink_to_fit();
    match features.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        Some(pair) => Err(Failure::at_line(
            line,
            format!("feature {} is given twice", pair[0].0),
        )),
        None => Ok(Some(features)),
    }
}

/// Indices start at 1, unless the file uses 0.
pub fn parse(text: &str, request: &Problem, notes: &mut Notes) -> Result<Sheet<'static>> {
    if request.target.is_some() || request.node_column.is_some() || !request.one_hot.is_empty() {
        return Err(Failure::input(
            "a LIBSVM file has no columns for --target, --node-column or --one-hot to name",
        ));
    }
    let cell = |line: usize, word| {
        let (index, text) = str::split_once(word, ':')?;
        Some(Cell {
            line,
            column: index.parse().ok()?,
            text,
        })
    };
    let values = content_lines(text)
        .flat_map(|(line, content)| words(content).filter_map(move |word| cell(line, word)));
    let decimal = request
        .decimal
        .map_or_else(|| Marks::of(values).decide(false, notes), Ok)?;
    let mut rows = Vec::new();
    let mut span = (1, 1);
    let mut dropped = 0;
    for (line, content) in content_lines(text) {
        checkpoint();
        let target = words(content)
            .next()
            .filter(|word| !word.contains(':'))
            .ok_or_else(|| Failure::at_line(line, "the target is missing"))?;
        if target.contains(',') && (decimal == Decimal::Point || decimal.read(target).is_none()) {
            return Err(Failure::at_line(
                line,
                format!(
                    "{} is several labels, but a row can have only one",
                    quoted(target)
                ),
            )
            .help("keep one label a row; if the comma is a decimal mark, pass --decimal comma"));
        }
        let may_drop = request.missing == Some(Missing::Drop);
        let Some(mut numbers) = features(content, line, decimal, may_drop)?
            .filter(|_| !(may_drop && is_missing(target)))
        else {
            dropped += 1;
            continue;
        };
        span = numbers.iter().fold(span, |(first, end), &(index, _)| {
            (first.min(index as usize), end.max(index as usize + 1))
        });
        numbers.retain(|(_, value)| *value != 0.0);
        rows.push(Example {
            numbers,
            target: Value::read(target, decimal),
            ..Example::empty(Place::Line(line))
        });
    }
    notes.extend((dropped > 0).then(|| format!("left out {dropped} rows with a missing value")));
    let account = Account {
        format: "libsvm".into(),
        evidence: "each row is a target, then index:value pairs".into(),
        notes: notes.clone(),
    };
    Ok(Sheet {
        path: Default::default(),
        rows: Box::new(rows),
        columns: None,
        target: "1".into(),
        span,
        decimal,
        account,
    })
}
