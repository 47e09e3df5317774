//! Data sets, from CSV or LIBSVM.

use super::graph::NamedGraph;
use super::libsvm;
use super::number::{Decimal, any_number};
use super::table::{self, Row};
use crate::failure::{Failure, Result, quoted};
use crate::terminal::warn;
use a2dmm_solver::Dataset;
use std::collections::HashMap;

/// What is written in place of a value that is missing.
const MISSING: [&str; 10] = ["", "na", "n/a", "#n/a", "nan", "null", "none", "?", "-", "inf"];

pub struct Example {
    pub line: usize,
    pub features: Vec<f64>,
    pub target: String,
    pub owner: Option<String>,
}

pub struct Examples {
    pub rows: Vec<Example>,
    pub target_column: String,
    pub decimal: Decimal,
}

/// Which columns are special, each by its name or its number from 1.
#[derive(Default)]
pub struct Layout<'a> {
    pub target: Option<&'a str>,
    pub owner: Option<&'a str>,
    pub decimal: Option<Decimal>,
}

fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

fn number(decimal: Decimal, cell: &str, line: usize, column: &str) -> Result<f64> {
    let cause =
        || if cell.is_empty() { "the value is missing".into() } else { format!("{} is not a number", quoted(cell)) };
    decimal.read(cell).ok_or_else(|| Failure::input(format!("line {line}, column {column}: {}", cause())))
}

/// A header has words above columns of numbers. pandas numbers unnamed columns 0, 1, 2, ….
fn is_header(first: &Row, body: &[Row]) -> bool {
    let numeric =
        |k: usize| body.iter().take(5).any(|row| row.cells.get(k).is_some_and(|cell| any_number(cell).is_some()));
    let above: Vec<&String> =
        first.cells.iter().enumerate().filter(|(k, _)| numeric(*k)).map(|(_, cell)| cell).collect();
    let words = above.iter().filter(|cell| any_number(cell).is_none() && !is_missing(cell)).count();
    let counted = first.filled() > 2
        && first.cells.iter().skip_while(|cell| cell.is_empty()).zip(0..).all(|(cell, k)| *cell == k.to_string());
    let wordy = first.cells.iter().all(|cell| any_number(cell).is_none());
    if counted {
        warn(format!("line {} counts the columns, so it was taken as a header", first.line));
    }
    counted || wordy || 2 * words > above.len()
}

pub fn parse(text: &str, layout: &Layout) -> Result<Examples> {
    if libsvm::looks_like(text) {
        if layout.target.or(layout.owner).is_some() {
            return Err(Failure::input("a LIBSVM file has no columns for --target or --node-column to name"));
        }
        return libsvm::parse(text, layout.decimal);
    }
    let rows = table::rows(text)?;
    let rows = table::without_titles(&rows);
    let header = Some(&rows[0]).filter(|first| is_header(first, &rows[1..]));
    let body = &rows[usize::from(header.is_some())..];
    if body.is_empty() {
        return Err(Failure::at_line(rows[0].line, "there is a header but no data"));
    }
    let width = header.map_or_else(|| table::usual_width(body), |header| header.cells.len());
    let name =
        |k: usize| header.map_or((k + 1).to_string(), |header| format!("{} ({})", k + 1, quoted(&header.cells[k])));
    let find = |wanted: &str| {
        let named = |same: fn(&str, &str) -> bool| {
            header.and_then(|header| header.cells.iter().position(|cell| same(cell, wanted)))
        };
        let numbered = || wanted.parse().ok().filter(|k| (1..=width).contains(k)).map(|k: usize| k - 1);
        named(|a, b| a == b).or_else(|| named(str::eq_ignore_ascii_case)).or_else(numbered).ok_or_else(|| {
            let all: Vec<String> = (0..width.min(30)).map(name).collect();
            Failure::input(format!("there is no column {}", quoted(wanted)))
                .help(format!("the columns are {}", all.join(", ")))
        })
    };
    let owner = layout.owner.map(find).transpose()?;
    let target = layout.target.map(find).transpose()?.or((0..width).rfind(|&k| Some(k) != owner));
    let target = target
        .filter(|&k| Some(k) != owner)
        .ok_or_else(|| Failure::input("the target and the node must be different columns"))?;
    let indexed = header.is_some_and(|header| header.cells[0].is_empty());
    if indexed {
        warn("the first column has no name, so it was taken as row numbers and left out");
    }
    let features: Vec<(usize, String)> =
        (usize::from(indexed)..width).filter(|&k| k != target && Some(k) != owner).map(|k| (k, name(k))).collect();
    let cells = body.iter().flat_map(|row| row.cells.iter().map(|cell| (row.line, cell.as_str())));
    let decimal = layout.decimal.map_or_else(|| Decimal::detect(cells), Ok)?;
    let example = |row: &Row| {
        if row.cells.len() > width {
            let message = format!("it has {} cells, but the table has {width} columns", row.cells.len());
            return Err(Failure::at_line(row.line, message)
                .help("with decimal commas, separate the cells by semicolons or quote them"));
        }
        let cell = |k: usize| row.cells.get(k).map_or("", String::as_str);
        let values =
            features.iter().map(|(k, name)| number(decimal, cell(*k), row.line, name)).collect::<Result<_>>()?;
        Ok(Example {
            line: row.line,
            features: values,
            target: cell(target).into(),
            owner: owner.map(|k| cell(k).into()),
        })
    };
    Ok(Examples { rows: body.iter().map(example).collect::<Result<_>>()?, target_column: name(target), decimal })
}

impl Examples {
    pub fn targets(&self) -> Result<Vec<f64>> {
        self.rows.iter().map(|row| number(self.decimal, &row.target, row.line, &self.target_column)).collect()
    }

    /// +1 for the label that sorts last, and −1 for the other. Numbers sort by value.
    pub fn labels(&self) -> Result<Vec<f64>> {
        let key = |row: &Example| {
            self.decimal.read(&row.target).map_or((0.0, row.target.clone()), |value| (value, String::new()))
        };
        let mut classes: Vec<&Example> = Vec::new();
        for row in &self.rows {
            let refuse =
                |cause: String| Failure::input(format!("line {}, column {}: {cause}", row.line, self.target_column));
            if is_missing(&row.target) && !["none", "-"].iter().any(|word| row.target.eq_ignore_ascii_case(word)) {
                return Err(refuse("the label is missing".into()));
            }
            match classes[..] {
                _ if classes.iter().any(|class| key(class) == key(row)) => {}
                [a, b] => {
                    let cause = format!(
                        "{} is a third label, after {} and {}",
                        quoted(&row.target),
                        quoted(&a.target),
                        quoted(&b.target)
                    );
                    return Err(refuse(cause).help(
                        "logistic loss needs two classes: choose the column with --target, or use --loss least-squares",
                    ));
                }
                _ => classes.push(row),
            }
        }
        let [a, b] = classes[..] else {
            return Err(Failure::input(format!(
                "column {} has only one label, and logistic loss needs two",
                self.target_column
            )));
        };
        let last = key(if key(a) > key(b) { a } else { b });
        Ok(self.rows.iter().map(|row| if key(row) == last { 1.0 } else { -1.0 }).collect())
    }

    /// Centres each feature and divides it by its population standard deviation. A constant one becomes zero.
    pub fn standardize(&mut self) {
        let count = self.rows.len() as f64;
        for k in 0..self.rows[0].features.len() {
            let constant = self.rows.iter().all(|row| row.features[k] == self.rows[0].features[k]);
            let mean = self.rows.iter().map(|row| row.features[k]).sum::<f64>() / count;
            let deviation = (self.rows.iter().map(|row| (row.features[k] - mean).powi(2)).sum::<f64>() / count).sqrt();
            self.rows
                .iter_mut()
                .for_each(|row| row.features[k] = if constant { 0.0 } else { (row.features[k] - mean) / deviation });
        }
    }

    /// Gives each row to its owner, or else to the nodes in turn.
    pub fn deal(&self, targets: &[f64], network: &NamedGraph) -> Result<Dataset> {
        let nodes = network.graph.nodes();
        let owners: HashMap<String, usize> =
            if self.rows[0].owner.is_some() { network.index() } else { HashMap::new() };
        let (mut dataset, mut has_rows) = (Dataset::new(nodes, self.rows[0].features.len())?, vec![false; nodes]);
        for (turn, (row, &target)) in self.rows.iter().zip(targets).enumerate() {
            let node = match &row.owner {
                Some(owner) => *owners
                    .get(owner)
                    .ok_or_else(|| Failure::at_line(row.line, format!("the network has no node {}", quoted(owner))))?,
                None => turn % nodes,
            };
            dataset.push(node, &row.features, target).map_err(|error| Failure::at_line(row.line, error))?;
            has_rows[node] = true;
        }
        let idle = has_rows.iter().filter(|has| !**has).count();
        if idle > 0 {
            let fewer = if self.rows.len() < nodes { "there are fewer rows than nodes: " } else { "" };
            warn(format!(
                "{fewer}{idle} of the {nodes} nodes have none of the {} rows, so their cost is the regularization alone",
                self.rows.len()
            ));
        }
        Ok(dataset)
    }
}
