//! Data as a table in memory. Its rows are made one at a time, from the caller's own arrays.

use super::columns::{Cells, Columns};
use super::sheet::{Example, HELP_FOR_MISSING, Label, Rows, Sheet, Value, note_of_dropped};
use crate::failure::{Failure, Result, quoted};
use crate::input::frame::{Frame, Series, SparseRows};
use crate::input::missing::is_missing;
use crate::input::number::{truth, whole};
use crate::input::place::Place;
use crate::input::text::Notes;
use crate::parsed::Account;
use crate::report::inspect::Role;
use crate::request::{Answer, Decimal, Missing, Problem};
use a2dmm_solver::internal::checkpoint;
use a2dmm_solver::limits;
use std::collections::HashSet;

impl Cells for Frame<'_> {
    fn rows(&self) -> usize {
        self.rows
    }

    fn whole(&self, row: usize, column: usize) -> Option<i64> {
        whole(&self.series[column].text(row))
    }

    fn first_place(&self) -> Place {
        Place::Row(0)
    }
}

/// A column that is used.
struct Used<'a> {
    column: usize,
    role: Role,
    series: &'a Series<'a>,
    /// What each text of the column stands for.
    values: Option<Vec<Value>>,
}

struct TypedRows<'a> {
    used: Vec<Used<'a>>,
    sparse: Option<&'a SparseRows<'a>>,
    /// Whether each row has all its values.
    is_whole: Vec<bool>,
}

/// Text that spells a number counts as one. Among labels, that must not make two of them one, as 7
/// and 007.
fn values_of(texts: &[String], are_labels: bool, decimal: Option<Decimal>) -> Vec<Value> {
    // Without a flag, 1,250 is not taken for a number of either kind.
    let spelled =
        |text: &str| decimal.map_or_else(|| text.parse().ok(), |decimal| decimal.read(text));
    let number = |text: &str| {
        spelled(text.trim())
            .or(truth(text))
            .filter(|number: &f64| number.is_finite())
    };
    let mut seen = HashSet::new();
    let stay_apart = texts
        .iter()
        .filter_map(|text| number(text))
        .all(|number| seen.insert((number + 0.0).to_bits()));
    let value = |text: &String| match number(text) {
        Some(number) if stay_apart || !are_labels => Value::spelled(number, text),
        _ => Value::text(text),
    };
    texts.iter().map(value).collect()
}

impl<'a> Used<'a> {
    fn new(column: usize, role: Role, series: &'a Series, request: &Problem) -> Self {
        let values = series
            .texts
            .map(|texts| values_of(texts, !role.holds_numbers(request), request.decimal));
        Self {
            column,
            role,
            series,
            values,
        }
    }

    fn value(&self, entry: f64) -> Value {
        self.values.as_ref().map_or(Value::number(entry), |values| {
            values[entry as usize].clone()
        })
    }

    fn number(&self, entry: f64) -> Option<f64> {
        match self
            .values
            .as_ref()
            .map(|values| &values[entry as usize].label)
        {
            None => Some(entry),
            Some(Label::Number(number)) => Some(*number),
            Some(Label::Text(_)) => None,
        }
    }
}

fn sparse_entries<'a>(
    sparse: &'a SparseRows,
    row: usize,
) -> impl Iterator<Item = (usize, f64)> + 'a {
    ((sparse.starts)(row)..(sparse.starts)(row + 1))
        .map(|k| ((sparse.columns)(k), (sparse.values)(k)))
}

impl TypedRows<'_> {
    /// The column of the row's first missing value. Text where a number must be is refused.
    fn first_gap(
        &self,
        row: usize,
        columns: &Columns,
        request: &Problem,
    ) -> Result<Option<String>> {
        for used in &self.used {
            let Some(entry) = used.series.entry(row) else {
                return Ok(Some(columns.shown(used.column)));
            };
            if used.number(entry).is_none() && used.role.holds_numbers(request) {
                let text = used.series.text(row);
                if is_missing(text.trim()) {
                    return Ok(Some(columns.shown(used.column)));
                }
                let text = quoted(&text);
                let cause = format!(
                    "{}, column {}: {text} is not a number",
                    Place::Row(row),
                    columns.shown(used.column)
                );
                return Err(
                    Failure::input(cause).help(columns.help_for_text(used.column, used.role))
                );
            }
        }
        let gap = self
            .sparse
            .and_then(|sparse| sparse_entries(sparse, row).find(|(_, value)| !value.is_finite()));
        Ok(gap.map(|(column, _)| (column + 1).to_string()))
    }

    fn fill(&self, row: usize, example: &mut Example) {
        example.place = Place::Row(row);
        example.numbers.clear();
        example.categories.clear();
        for used in &self.used {
            let entry = (used.series.entries)(row);
            match used.role {
                Role::Feature => {
                    if let Some(number) = used.number(entry).filter(|number| *number != 0.0) {
                        example.numbers.push((used.column as u32, number));
                    }
                }
                Role::Target => example.target = used.value(entry),
                Role::Node => example.owner = Some(used.series.text(row)),
                _ => example.categories.push(used.value(entry)),
            }
        }
        if let Some(sparse) = self.sparse {
            let nonzero = sparse_entries(sparse, row).filter(|(_, value)| *value != 0.0);
            example
                .numbers
                .extend(nonzero.map(|(column, value)| (column as u32 + 1, value)));
        }
    }
}

impl Rows for TypedRows<'_> {
    fn try_each(&self, visit: &mut dyn FnMut(&Example) -> Result<()>) -> Result<()> {
        let mut example = Example::empty(Place::Row(0));
        for row in (0..self.is_whole.len()).filter(|&row| self.is_whole[row]) {
            checkpoint();
            self.fill(row, &mut example);
            visit(&example)?;
        }
        Ok(())
    }
}

fn refuse_unfit_options(frame: &Frame, request: &Problem) -> Result<()> {
    if request.header == Some(Answer::No) {
        return Err(Failure::input(
            "--header no is for files, and this table has names of its own",
        )
        .help("read the file with pandas.read_csv(path, header=None), or pass its path"));
    }
    if let Some(sparse) = &frame.sparse {
        limits::check("features", sparse.width as u128, limits::DIMENSION - 1)?;
        if request.target.is_some() || request.node_column.is_some() || !request.one_hot.is_empty()
        {
            return Err(Failure::input(
                "a sparse matrix has no columns for --target, --node-column or --one-hot to name",
            ));
        }
    }
    Ok(())
}

pub fn sheet<'a>(frame: &'a Frame, request: &Problem, notes: &mut Notes) -> Result<Sheet<'a>> {
    refuse_unfit_options(frame, request)?;
    let headings = frame
        .series
        .iter()
        .map(|series| series.name.clone())
        .collect();
    let columns = Columns {
        headings: Some(headings),
        cells: frame,
        width: frame.series.len(),
    };
    // The columns of a sparse matrix are numbered as LIBSVM's are.
    let described = frame
        .sparse
        .is_none()
        .then(|| columns.roles(request, notes))
        .transpose()?;
    let roles = described.as_ref().map_or(vec![Role::Target], |all| {
        all.iter().map(|column| column.role).collect()
    });
    let used = (0..roles.len())
        .filter(|&k| !matches!(roles[k], Role::Ignored | Role::Index))
        .map(|k| Used::new(k, roles[k], &frame.series[k], request));
    let mut rows = TypedRows {
        used: used.collect(),
        sparse: frame.sparse.as_ref(),
        is_whole: Vec::new(),
    };
    for row in 0..frame.rows {
        checkpoint();
        let gap = rows.first_gap(row, &columns, request)?;
        if let Some(column) = gap
            .as_ref()
            .filter(|_| request.missing != Some(Missing::Drop))
        {
            return Err(Failure::input(format!(
                "{}, column {column}: the value is missing or infinite",
                Place::Row(row)
            ))
            .help(HELP_FOR_MISSING));
        }
        rows.is_whole.push(gap.is_none());
    }
    let kept = rows.is_whole.iter().filter(|is_whole| **is_whole).count();
    notes.extend(note_of_dropped(kept, frame.rows));
    let (format, evidence) = match &frame.sparse {
        Some(_) => ("libsvm", "it was given as a sparse matrix".into()),
        None => (
            "table",
            format!(
                "it was given as {} columns with names and types",
                columns.width
            ),
        ),
    };
    Ok(Sheet {
        path: Default::default(),
        rows: Box::new(rows),
        columns: described,
        target: columns.shown_target(&roles),
        span: (
            1,
            frame.sparse.as_ref().map_or(1, |sparse| sparse.width + 1),
        ),
        decimal: request.decimal.unwrap_or(Decimal::Point),
        account: Account {
            format: format.into(),
            evidence,
            notes: notes.clone(),
        },
    })
}
