//! Data as a table, with or without a header.

use super::columns::Columns;
use super::sheet::{Example, Sheet, is_missing, is_missing_label};
use crate::failure::{Failure, Result, quoted};
use crate::input::graph::Account;
use crate::input::number::{any_number, is_count, truth};
use crate::input::table::{Row, Table, usual_width, without_titles};
use crate::input::text::Notes;
use crate::report::inspect::Role;
use crate::request::{Answer, Decimal, Loss, Missing, Problem};
use std::collections::HashSet;

fn is_value(cell: &str) -> bool {
    any_number(cell).or(truth(cell)).is_some()
}

/// A header has words above columns of numbers. pandas numbers unnamed columns 0, 1, 2, ….
fn is_header(first: &Row, body: &[Row], notes: &mut Notes) -> Result<bool> {
    let numeric = |k: usize| body.iter().take(5).any(|row| is_value(row.cell(k)));
    let above: Vec<&String> =
        first.cells.iter().enumerate().filter(|(k, _)| numeric(*k)).map(|(_, cell)| cell).collect();
    let words = above.iter().filter(|cell| !is_value(cell) && !is_missing(cell)).count();
    let counted = first
        .cells
        .iter()
        .skip_while(|cell| cell.is_empty())
        .zip(0..)
        .take_while(|(cell, k)| **cell == k.to_string())
        .count();
    if counted > 1 && counted + words == first.filled() {
        let unlike = |k: &usize| body.iter().all(|row| row.cell(*k).parse::<i64>().is_err());
        let evidence = (0..first.cells.len()).filter(|&k| is_value(first.cell(k))).filter(unlike).count();
        if words > 0 || first.cell(0).is_empty() || counted > 4 || counted > 2 && evidence > 0 {
            notes.push(format!(
                "line {} counts the columns, so it was taken as a header; if it is data, pass --header no",
                first.line
            ));
            return Ok(true);
        } else if counted > 2 || evidence == counted && body.len() > 2 {
            return Err(Failure::at_line(
                first.line,
                "this could be a header that numbers the columns, or a row of data",
            )
            .help("pass --header yes or --header no"));
        }
    }
    Ok(first.cells.iter().all(|cell| !is_value(cell)) || 2 * words > above.len())
}

fn columns<'a>(table: &Table, rows: &'a [Row], request: &Problem, notes: &mut Notes) -> Result<Columns<'a>> {
    let headed =
        request.header.map_or_else(|| is_header(&rows[0], &rows[1..], notes), |answer| Ok(answer == Answer::Yes))?;
    let body = &rows[usize::from(headed)..];
    if body.is_empty() {
        return Err(Failure::at_line(rows[0].line, "there is a header but no data"));
    }
    let mut header = if headed { Some(rows[0].clone()) } else { table.header_in_comment() };
    // R's write.table gives the row names no heading.
    if let Some(header) =
        header.as_mut().filter(|header| body.iter().all(|row| row.cells.len() == header.cells.len() + 1))
    {
        let names: HashSet<&str> = body.iter().map(|row| row.cell(0)).collect();
        if names.len() == body.len() && (is_count(body.iter().map(|row| row.cell(0))) || table.delimiter != b',') {
            header.cells.insert(0, String::new());
        }
    }
    Ok(Columns { width: header.as_ref().map_or_else(|| usual_width(body), |header| header.cells.len()), header, body })
}

/// `None` for a row that is dropped.
fn example(
    row: &Row,
    columns: &Columns,
    roles: &[Role],
    decimal: Decimal,
    request: &Problem,
) -> Result<Option<Example>> {
    if row.cells.len() > columns.width {
        let message = format!("it has {} cells, but the table has {} columns", row.cells.len(), columns.width);
        return Err(Failure::at_line(row.line, message)
            .help("with decimal commas, separate the cells by semicolons or quote them"));
    }
    let mut example =
        Example { line: row.line, numbers: Vec::new(), categories: Vec::new(), target: String::new(), owner: None };
    let is_label = request.loss == Some(Loss::Logistic) || request.positive.is_some();
    for (k, role) in roles.iter().enumerate().filter(|(_, role)| !matches!(role, Role::Ignored | Role::Index)) {
        let (cell, refuse) = (row.cell(k), |cause: String| {
            Failure::input(format!("line {}, column {}: {cause}", row.line, columns.shown(k)))
        });
        let numeric = *role == Role::Feature || *role == Role::Target && !is_label;
        let value = numeric.then(|| decimal.read(cell).or_else(|| truth(cell))).flatten();
        let not_a_number = || {
            refuse(if cell.is_empty() {
                "the value is missing".into()
            } else {
                format!("{} is not a number", quoted(cell))
            })
        };
        let missing = value.is_none()
            && if numeric {
                is_missing(cell)
            } else if *role == Role::Node {
                cell.is_empty()
            } else {
                is_missing_label(cell)
            };
        match (role, value) {
            _ if missing && request.missing == Some(Missing::Drop) => return Ok(None),
            _ if missing => {
                let failure = if numeric { not_a_number() } else { refuse("the label is missing".into()) };
                return Err(failure.help("pass --missing drop to leave out rows with a missing value"));
            }
            (Role::Feature, Some(value)) => example.numbers.extend((value != 0.0).then_some((k as u32, value))),
            (Role::Feature, None) => {
                let key = columns.key(k);
                return Err(not_a_number().help(format!(
                    "pass --target {key} if it is what to predict, --one-hot {key} if it is a category, --node-column {key} if it names the node, or --ignore {key}"
                )));
            }
            (Role::Target, None) if numeric => {
                return Err(not_a_number()
                    .help("for labels, pass --loss logistic or --positive LABEL; for another column, --target"));
            }
            (Role::Target, _) => example.target = cell.into(),
            (Role::Node, _) => example.owner = Some(cell.into()),
            _ => example.categories.push(cell.into()),
        }
    }
    Ok(Some(example))
}

pub fn parse(text: &str, request: &Problem, notes: &mut Notes) -> Result<Sheet> {
    // A comment has no delimiters where a row has them, but a name such as #7 may start a row.
    let names_first = request.node_column.is_some() || !request.one_hot.is_empty();
    let is_row = |line: &str| {
        names_first
            && line[line.starts_with('#').into()..].starts_with(char::is_alphanumeric)
            && line.split([',', ';', '\t']).skip(1).any(is_value)
    };
    let table = Table::read(text, is_row)?;
    let columns = columns(&table, without_titles(&table.rows, notes), request, notes)?;
    let described = columns.roles(request, notes)?;
    let roles: Vec<Role> = described.iter().map(|column| column.role).collect();
    let numeric = |k: &usize| matches!(roles[*k], Role::Feature | Role::Target);
    let cells = columns
        .body
        .iter()
        .flat_map(|row| (0..row.cells.len().min(roles.len())).filter(numeric).map(move |k| (row.line, row.cell(k))));
    let decimal = request.decimal.map_or_else(|| Decimal::detect(cells), Ok)?;
    let rows: Vec<Example> = columns
        .body
        .iter()
        .filter_map(|row| example(row, &columns, &roles, decimal, request).transpose())
        .collect::<Result<_>>()?;
    let dropped = columns.body.len() - rows.len();
    notes.extend(
        (dropped > 0).then(|| format!("left out {dropped} of {} rows, which have a missing value", columns.body.len())),
    );
    let head = columns.header.as_ref().map_or("no header".into(), |header| format!("a header on line {}", header.line));
    let evidence = format!("{} columns with {} between them, and {head}", columns.width, table.separator());
    let comments = (!table.comments.is_empty()).then(|| format!("{} lines are comments", table.comments.len()));
    let account = Account {
        format: "table".into(),
        evidence,
        notes: comments.into_iter().chain(notes.iter().cloned()).collect(),
    };
    let target = columns.shown(roles.iter().position(|role| *role == Role::Target).unwrap_or_default());
    Ok(Sheet { path: Default::default(), rows, columns: Some(described), target, span: (0, 0), decimal, account })
}
