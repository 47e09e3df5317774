//! What all files of a data set must agree on: the columns, the categories and the labels.
//!
//! Each file is surveyed alone, so that processes which hold different files can pool what they
//! saw.

use super::sheet::{Example, Label, Sheet, Value};
use crate::failure::{Failure, Result, quoted};
use crate::input::place::Place;
use crate::report::inspect::{Column, Role};
use crate::request::{Loss, Problem};
use a2dmm_solver::limits;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// How many labels a message shows.
const LABELS_SHOWN: usize = 8;

/// Distinct labels in sorted order, each as it was first written.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Levels(Vec<Value>);

impl Levels {
    fn place(&self, label: &Label) -> usize {
        self.0.partition_point(|other| other.label < *label)
    }

    /// Whether it was new. Beyond the limit on variables no more are needed.
    fn add(&mut self, value: &Value) -> bool {
        let place = self.place(&value.label);
        let new = self.0.len() <= limits::DIMENSION
            && self
                .0
                .get(place)
                .is_none_or(|other| other.label != value.label);
        if new {
            self.0.insert(place, value.clone());
        }
        new
    }

    fn first_quoted(&self, count: usize) -> Vec<String> {
        self.0
            .iter()
            .take(count)
            .map(|value| quoted(&value.written()))
            .collect()
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Survey {
    path: PathBuf,
    columns: Option<Vec<Column>>,
    pub target: String,
    span: (usize, usize),
    categories: Vec<Levels>,
    /// The first few labels as they come.
    labels: Vec<(Value, Place)>,
    /// The label that `--positive` names, if a row has it.
    positive: Option<Label>,
    pub rows: usize,
    pub numbers: usize,
}

impl Survey {
    pub fn of(sheet: &Sheet, request: &Problem) -> Self {
        let categorical = sheet
            .columns
            .iter()
            .flatten()
            .filter(|column| column.role == Role::OneHot);
        let mut survey = Self {
            path: sheet.path.clone(),
            columns: sheet.columns.clone(),
            target: sheet.target.clone(),
            span: sheet.span,
            categories: vec![Levels::default(); categorical.count()],
            labels: Vec::new(),
            positive: None,
            rows: 0,
            numbers: 0,
        };
        // A table in memory may hold as text what a file would spell a number with.
        let spellings = |wanted: &String| {
            [
                Value::read(wanted, sheet.decimal).label,
                Value::text(wanted).label,
            ]
        };
        let wanted: Vec<Label> = request.positive.iter().flat_map(spellings).collect();
        let mut seen = Levels::default();
        sheet.rows.each(&mut |row| {
            for (levels, value) in survey.categories.iter_mut().zip(&row.categories) {
                levels.add(value);
            }
            if survey.positive.is_none() && wanted.contains(&row.target.label) {
                survey.positive = Some(row.target.label.clone());
            }
            if survey.labels.len() < LABELS_SHOWN && seen.add(&row.target) {
                survey.labels.push((row.target.clone(), row.place));
            }
            survey.rows += 1;
            survey.numbers += row.numbers.len() + row.categories.len();
        });
        survey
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

/// The labels that were seen first. Logistic loss can take only two, unless a flag picks one.
fn classes(surveys: &[Survey], request: &Problem) -> Result<Levels> {
    let needs_two = request.positive.is_none() && request.loss == Some(Loss::Logistic);
    let mut classes = Levels::default();
    for survey in surveys {
        for (value, place) in &survey.labels {
            let earlier = classes.first_quoted(2).join(" and ");
            if classes.add(value) && classes.0.len() == 3 && needs_two {
                let third = quoted(&value.written());
                let cause = format!(
                    "{place}, column {}: {third} is a third label, after {earlier}",
                    survey.target
                );
                let help = "logistic loss needs two classes: pass --positive LABEL for one against the \
                     rest, choose the column with --target, or use --loss least-squares";
                return Err(Failure::input(cause).in_file(&survey.path).help(help));
            }
        }
    }
    Ok(classes)
}

fn positive_label(surveys: &[Survey], request: &Problem) -> Result<Option<Label>> {
    let mut classes = classes(surveys, request)?;
    let first = &surveys[0];
    let refuse = |cause: String| {
        Failure::input(format!("column {} {cause}", first.target))
            .in_file(request.data.as_ref().unwrap_or(&first.path))
    };
    match (
        &request.positive,
        surveys.iter().find_map(|survey| survey.positive.clone()),
    ) {
        (Some(wanted), None) => Err(refuse(format!("has no label {}", quoted(wanted))).help(
            format!(
                "its labels include {}",
                classes.first_quoted(LABELS_SHOWN).join(", ")
            ),
        )),
        (None, _) if request.loss != Some(Loss::Logistic) => Ok(None),
        _ if classes.0.len() < 2 => Err(refuse(
            "has only one label, and two classes are needed".into(),
        )),
        (_, found) => Ok(found.or_else(|| Some(classes.0.pop()?.label))),
    }
}

fn libsvm_columns(surveys: &[Survey], request: &Problem) -> Result<Vec<Column>> {
    let (first, end) = surveys.iter().fold((1, 1), |(first, end), survey| {
        (survey.span.0.min(first), survey.span.1.max(end))
    });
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
        .map(|k| Column {
            name: if k < first {
                "label".into()
            } else {
                format!("feature {k}")
            },
            role: role(k),
        })
        .collect())
}

impl Encoding {
    /// There is at least one survey.
    pub fn agreed(surveys: &[Survey], request: &Problem) -> Result<Self> {
        let first = &surveys[0];
        if let Some(other) = surveys.iter().find(|other| other.columns != first.columns) {
            let names = |survey: &Survey| {
                survey
                    .columns
                    .as_ref()
                    .map_or("those of LIBSVM".into(), |all| {
                        all.iter()
                            .take(30)
                            .map(|column| quoted(&column.name))
                            .collect::<Vec<_>>()
                            .join(", ")
                    })
            };
            let cause = format!(
                "its columns are {}, but those of {} are {}",
                names(other),
                first.path.display(),
                names(first)
            );
            return Err(Failure::input(cause)
                .in_file(&other.path)
                .help("give every node's file the same columns, in the same order"));
        } else if surveys.iter().all(|survey| survey.rows == 0) {
            return Err(Failure::input("no row is left").in_file(&first.path));
        }
        let columns = first
            .columns
            .clone()
            .map_or_else(|| libsvm_columns(surveys, request), Ok)?;
        let mut features = Vec::new();
        let mut places = Vec::new();
        let mut categories = Vec::new();
        for (k, column) in columns.iter().enumerate() {
            places.push(
                matches!(column.role, Role::Feature | Role::OneHot)
                    .then_some(features.len() as u32),
            );
            if column.role == Role::OneHot {
                let mut levels = Levels::default();
                for value in surveys
                    .iter()
                    .flat_map(|survey| &survey.categories[categories.len()].0)
                {
                    levels.add(value);
                }
                features.extend(
                    levels
                        .0
                        .iter()
                        .map(|value| format!("{}={}", column.name, value.written())),
                );
                categories.push((k, levels));
            }
            features.extend((column.role == Role::Feature).then(|| column.name.clone()));
            limits::check("features", features.len() as u128, limits::DIMENSION - 1)
                .map_err(|error| Failure::from(error).in_file(&first.path))?;
        }
        Ok(Self {
            columns,
            features,
            places,
            categories,
            positive: positive_label(surveys, request)?,
        })
    }

    /// Calls `visit` with each of the row's features that is not zero, in no order.
    fn each_feature(&self, row: &Example, mut visit: impl FnMut(u32, f64)) {
        for &(k, value) in &row.numbers {
            if let Some(feature) = self.places[k as usize] {
                visit(feature, value);
            }
        }
        for ((k, levels), value) in self.categories.iter().zip(&row.categories) {
            if let Some(first) = self.places[*k] {
                visit(first + levels.place(&value.label) as u32, 1.0);
            }
        }
    }

    pub fn dense(&self, row: &Example, features: &mut [f64]) {
        features.fill(0.0);
        self.each_feature(row, |feature, value| features[feature as usize] = value);
    }

    pub fn sparse(&self, row: &Example, features: &mut Vec<(u32, f64)>) {
        features.clear();
        self.each_feature(row, |feature, value| features.push((feature, value)));
        features.sort_by_key(|(feature, _)| *feature);
    }

    pub fn target(&self, row: &Example) -> Result<f64> {
        match (&row.target.label, &self.positive) {
            (own, Some(positive)) => Ok(if own == positive { 1.0 } else { -1.0 }),
            (Label::Number(value), None) => Ok(*value),
            (Label::Text(text), None) => Err(Failure::input(format!(
                "the target {} is not a number",
                quoted(text)
            ))),
        }
    }
}
