//! LIBSVM's format: a target, then `index:value` for each feature that is not zero.

use super::data::{Example, Examples};
use super::number::Decimal;
use super::text::content_lines;
use crate::failure::{Failure, Result, quoted};
use a2dmm_solver::limits;

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split_whitespace().take_while(|word| !word.starts_with('#')).filter(|word| !word.starts_with("qid:"))
}

pub fn looks_like(text: &str) -> bool {
    let is_feature = |word: &str| {
        word.split_once(':')
            .is_some_and(|(index, value)| index.parse::<u128>().is_ok() && super::number::any_number(value).is_some())
    };
    content_lines(text).take(5).any(|(_, line)| {
        words(line).next().is_some_and(|target| !target.contains([',', ';']))
            && words(line).nth(1).is_some_and(is_feature)
    })
}

/// Indices start at 1, unless the file uses 0.
pub fn parse(text: &str, decimal: Option<Decimal>) -> Result<Examples> {
    let values = content_lines(text)
        .flat_map(|(line, content)| words(content).filter_map(move |word| Some((line, word.rsplit(':').next()?))));
    let decimal = decimal.map_or_else(|| Decimal::detect(values), Ok)?;
    let (mut sparse, mut first, mut end) = (Vec::new(), 1, 1);
    for (line, content) in content_lines(text) {
        let mut features: Vec<(usize, f64)> = Vec::new();
        for word in words(content).skip(1) {
            let pair = word
                .split_once(':')
                .and_then(|(index, value)| Some((index.parse::<u128>().ok()?, decimal.read(value)?)));
            let (index, value) =
                pair.ok_or_else(|| Failure::at_line(line, format!("{} is not index:number", quoted(word))))?;
            let index = limits::check("features", index, limits::DIMENSION - 1)
                .map_err(|error| Failure::at_line(line, error))?;
            if features.iter().any(|(earlier, _)| *earlier == index) {
                return Err(Failure::at_line(line, format!("feature {index} is given twice")));
            }
            (first, end) = (first.min(index), end.max(index + 1));
            features.push((index, value));
        }
        let target = words(content).next().filter(|word| !word.contains(':'));
        sparse.push((line, target.ok_or_else(|| Failure::at_line(line, "the target is missing"))?, features));
    }
    limits::check("values in the data", sparse.len() as u128 * end as u128, limits::ENTRIES)?;
    let dense = |(line, target, entries): (usize, &str, Vec<(usize, f64)>)| {
        let mut features = vec![0.0; end - first];
        entries.into_iter().for_each(|(index, value)| features[index - first] = value);
        Example { line, features, target: target.into(), owner: None }
    };
    Ok(Examples { rows: sparse.into_iter().map(dense).collect(), target_column: "1".into(), decimal })
}
