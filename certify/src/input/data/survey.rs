//! What all files of a data set must agree on: the columns, the categories and the labels.
//!
//! Each file is surveyed alone, so that processes which hold different files can pool what they saw.

use super::sheet::{Example, Sheet};
use crate::failure::{Failure, Result, quoted};
use crate::input::number::truth;
use crate::report::inspect::{Column, Role};
use crate::request::{Decimal, Loss, Problem};
use a2dmm_solver::limits;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// A label or a category. Numbers sort by value, and before text.
#[derive(Clone, PartialEq, PartialOrd, Serialize, Deserialize)]
enum Label {
    Number(f64),
    Text(String),
}

fn label(cell: &str, decimal: Decimal) -> Label {
    decimal.read(cell).or(truth(cell)).map_or_else(|| Label::Text(cell.into()), Label::Number)
}

/// Distinct labels in sorted order, each as it was first written.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Levels(Vec<(Label, String)>);

impl Levels {
    fn place(&self, label: &Label) -> usize {
        self.0.partition_point(|(other, _)| other < label)
    }

    /// Whether it was new. Beyond the limit on variables no more are needed.
    fn add(&mut self, label: Label, written: &str) -> bool {
        let place = self.place(&label);
        let new = self.0.len() <= limits::DIMENSION && self.0.get(place).is_none_or(|(other, _)| *other != label);
        if new {
            self.0.insert(place, (label, written.into()));
        }
        new
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Survey {
    path: PathBuf,
    columns: Option<Vec<Column>>,
    pub target: String,
    span: (usize, usize),
    categories: Vec<Levels>,
    /// The first few labels as they come, each with its line.
    labels: Vec<(Label, String, usize)>,
    has_positive: bool,
    pub rows: usize,
    pub numbers: usize,
}

impl Survey {
    pub fn of(sheet: &Sheet, request: &Problem) -> Self {
        let mut categories = vec![
            Levels::default();
            sheet.columns.iter().flatten().filter(|column| column.role == Role::OneHot).count()
        ];
        let (mut labels, mut seen, mut has_positive) = (Vec::new(), Levels::default(), false);
        let positive = request.positive.as_ref().map(|positive| label(positive, sheet.decimal));
        for row in &sheet.rows {
            categories
                .iter_mut()
                .zip(&row.categories)
                .for_each(|(levels, cell)| _ = levels.add(label(cell, sheet.decimal), cell));
            let own = label(&row.target, sheet.decimal);
            has_positive |= positive.as_ref() == Some(&own);
            if labels.len() < 8 && seen.add(own.clone(), "") {
                labels.push((own, row.target.clone(), row.line));
            }
        }
        let (rows, numbers) =
            (sheet.rows.len(), sheet.rows.iter().map(|row| row.numbers.len() + row.categories.len()).sum());
        Self {
            path: sheet.path.clone(),
            columns: sheet.columns.clone(),
            target: sheet.target.clone(),
            span: sheet.span,
            categories,
            labels,
            has_positive,
            rows,
            numbers,
        }
    }
}

/// Turns a row of any of the files into features and a target.
pub struct Encoding {
    pub columns: Vec<Column>,
    pub features: Vec<String>,
    /// The first feature of each column that has any.
    places: Vec<Option<u32>>,
    /// The column and the levels of each category.
    categories: Vec<(usize, Levels)>,
    positive: Option<Label>,
}

fn positive_label(surveys: &[Survey], request: &Problem) -> Result<Option<Label>> {
    let (mut classes, first) = (Levels::default(), &surveys[0]);
    for (survey, (own, written, line)) in
        surveys.iter().flat_map(|survey| survey.labels.iter().map(move |label| (survey, label)))
    {
        let earlier: Vec<String> = classes.0.iter().take(2).map(|(_, written)| quoted(written)).collect();
        if classes.add(own.clone(), written)
            && classes.0.len() == 3
            && request.positive.is_none()
            && request.loss == Some(Loss::Logistic)
        {
            let cause = format!(
                "line {line}, column {}: {} is a third label, after {}",
                survey.target,
                quoted(written),
                earlier.join(" and ")
            );
            let help = "logistic loss needs two classes: pass --positive LABEL for one against the rest, choose the column with --target, or use --loss least-squares";
            return Err(Failure::input(cause).in_file(&survey.path).help(help));
        }
    }
    let refuse = |cause: String| {
        Failure::input(format!("column {} {cause}", first.target)).in_file(request.data.as_ref().unwrap_or(&first.path))
    };
    match &request.positive {
        Some(positive) if !surveys.iter().any(|survey| survey.has_positive) => {
            let some: Vec<String> = classes.0.iter().take(8).map(|(_, written)| quoted(written)).collect();
            Err(refuse(format!("has no label {}", quoted(positive)))
                .help(format!("its labels include {}", some.join(", "))))
        }
        None if request.loss != Some(Loss::Logistic) => Ok(None),
        _ if classes.0.len() < 2 => Err(refuse("has only one label, and two classes are needed".into())),
        Some(positive) => Ok(Some(label(
            positive,
            request.decimal.unwrap_or(if positive.contains(',') { Decimal::Comma } else { Decimal::Point }),
        ))),
        None => Ok(classes.0.pop().map(|(last, _)| last)),
    }
}

fn libsvm_columns(surveys: &[Survey], request: &Problem) -> Result<Vec<Column>> {
    let (first, end) =
        surveys.iter().fold((1, 1), |(first, end), survey| (survey.span.0.min(first), survey.span.1.max(end)));
    let known = |name: &&String| name.parse().is_ok_and(|k| (first..end).contains(&k));
    if let Some(name) = request.ignore.iter().find(|name| !known(name)) {
        return Err(Failure::input(format!(
            "--ignore: there is no feature {}; they run from {first} to {}",
            quoted(name),
            end - 1
        )));
    }
    let role = |k: usize| {
        if k < first {
            Role::Target
        } else if request.ignore.contains(&k.to_string()) {
            Role::Ignored
        } else {
            Role::Feature
        }
    };
    Ok((0..end)
        .map(|k| Column { name: if k < first { "label".into() } else { format!("feature {k}") }, role: role(k) })
        .collect())
}

impl Encoding {
    /// There is at least one survey.
    pub fn agreed(surveys: &[Survey], request: &Problem) -> Result<Self> {
        let first = &surveys[0];
        if let Some(other) = surveys.iter().find(|other| other.columns != first.columns) {
            let names = |survey: &Survey| {
                survey.columns.as_ref().map_or("those of LIBSVM".into(), |all| {
                    all.iter().take(30).map(|column| quoted(&column.name)).collect::<Vec<_>>().join(", ")
                })
            };
            let cause =
                format!("its columns are {}, but those of {} are {}", names(other), first.path.display(), names(first));
            return Err(Failure::input(cause)
                .in_file(&other.path)
                .help("give every node's file the same columns, in the same order"));
        } else if surveys.iter().all(|survey| survey.rows == 0) {
            return Err(Failure::input("no row is left").in_file(&first.path));
        }
        let columns = first.columns.clone().map_or_else(|| libsvm_columns(surveys, request), Ok)?;
        let (mut features, mut places, mut categories) = (Vec::new(), Vec::new(), Vec::new());
        for (k, column) in columns.iter().enumerate() {
            places.push(matches!(column.role, Role::Feature | Role::OneHot).then_some(features.len() as u32));
            if column.role == Role::OneHot {
                let mut levels = Levels::default();
                surveys
                    .iter()
                    .flat_map(|survey| &survey.categories[categories.len()].0)
                    .for_each(|(label, written)| _ = levels.add(label.clone(), written));
                features.extend(levels.0.iter().map(|(_, written)| format!("{}={written}", column.name)));
                categories.push((k, levels));
            }
            features.extend((column.role == Role::Feature).then(|| column.name.clone()));
            limits::check("features", features.len() as u128, limits::DIMENSION - 1)
                .map_err(|error| Failure::from(error).in_file(&first.path))?;
        }
        Ok(Self { columns, features, places, categories, positive: positive_label(surveys, request)? })
    }

    /// Replaces the row's columns by its features.
    pub fn encode(&self, row: &mut Example, decimal: Decimal) {
        row.numbers.retain_mut(|(k, _)| self.places[*k as usize].map(|place| *k = place).is_some());
        for ((k, levels), cell) in self.categories.iter().zip(std::mem::take(&mut row.categories)) {
            row.numbers.extend(self.places[*k].map(|first| (first + levels.place(&label(&cell, decimal)) as u32, 1.0)));
        }
        row.numbers.sort_by_key(|(feature, _)| *feature);
    }

    pub fn target(&self, row: &Example, decimal: Decimal) -> Result<f64> {
        match (label(&row.target, decimal), &self.positive) {
            (own, Some(positive)) => Ok(if own == *positive { 1.0 } else { -1.0 }),
            (Label::Number(value), None) => Ok(value),
            _ => Err(Failure::at_line(row.line, format!("the target {} is not a number", quoted(&row.target)))),
        }
    }
}
