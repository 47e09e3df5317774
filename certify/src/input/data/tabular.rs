//! Data as a table, with or without a header.

use super::columns::Columns;
use super::header;
use super::sheet::{Example, HELP_FOR_MISSING, Sheet, Value, note_of_dropped};
use crate::failure::{Failure, Result, quoted};
use crate::input::cells::split;
use crate::input::decimal_mark::{Cell, Marks};
use crate::input::missing::{is_missing, is_missing_label};
use crate::input::number::{is_value, truth};
use crate::input::place::Place;
use crate::input::table::{Row, Table, usual_width, without_titles};
use crate::input::text::{Notes, content_lines};
use crate::parsed::Account;
use crate::report::inspect::Role;
use crate::request::{Answer, Decimal, Missing, Problem};
use a2dmm_solver::internal::checkpoint;

/// The rows, among which may be some whose first cell starts as a comment does, such as #7.
fn table<'a>(text: &'a str, request: &Problem, notes: &mut Notes) -> Result<Table<'a>> {
    // A comment has no delimiters where a row has them.
    let could_be_row = |line: &str| {
        line.strip_prefix(['#', '%'])
            .is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
            && line.split([',', ';', '\t']).skip(1).any(is_value)
    };
    let names_nodes_or_categories = request.node_column.is_some() || !request.one_hot.is_empty();
    let are_rows = request
        .network
        .comments
        .map_or(names_nodes_or_categories, |answer| answer == Answer::No);
    if are_rows
        || content_lines(text).nth(1).is_none()
            && text.lines().filter(|line| could_be_row(line)).count() > 1
    {
        return Table::read(text, |line| {
            could_be_row(line) && request.network.comments != Some(Answer::Yes)
        });
    }
    let table = Table::read(text, |_| false)?;
    let below = |line: usize| line > table.rows[0].line && request.network.comments.is_none();
    let is_whole_row =
        |content: &str| split(content, table.delimiter).len() == usual_width(&table.rows);
    let Some(&(line, _)) = table
        .comments
        .iter()
        .filter(|(line, content)| below(*line) && could_be_row(content))
        .take(5)
        .find(|(_, content)| is_whole_row(content))
    else {
        return Ok(table);
    };
    if !table.rows.iter().any(|row| is_value(row.cell(0))) {
        return Err(Failure::at_line(
            line,
            "this could be a comment, or a row whose first cell starts as one does",
        )
        .help("pass --comments yes if it is a comment, or --comments no if it is a row"));
    }
    notes.push(format!(
        "skipped line {line} as a comment; if it is a row, pass --comments no"
    ));
    Ok(table)
}

fn decimal_mark(table: &Table, body: &[Row], roles: &[Role], notes: &mut Notes) -> Result<Decimal> {
    let is_numeric =
        |cell: &Cell| matches!(roles.get(cell.column), Some(Role::Feature | Role::Target));
    let cells = body.iter().flat_map(|row| {
        row.cells.iter().enumerate().map(|(column, text)| Cell {
            line: row.line,
            column,
            text,
        })
    });
    let has_decimal_comma =
        |text: &str| text.contains(',') && Decimal::Point.read(text).is_none() && is_value(text);
    let suggests_commas = table.delimiter == b';'
        || cells
            .clone()
            .any(|cell| !is_numeric(&cell) && has_decimal_comma(cell.text));
    Marks::of(cells.filter(is_numeric)).decide(suggests_commas, notes)
}

/// `None` for a row that is dropped.
fn example(
    row: &Row,
    columns: &Columns,
    roles: &[Role],
    decimal: Decimal,
    request: &Problem,
) -> Result<Option<Example>> {
    checkpoint();
    if row.cells.len() > columns.width {
        let message = format!(
            "it has {} cells, but the table has {} columns",
            row.cells.len(),
            columns.width
        );
        return Err(Failure::at_line(row.line, message)
            .help("with decimal commas, separate the cells by semicolons or quote them"));
    }
    let mut example = Example::empty(Place::Line(row.line));
    for (k, &role) in roles
        .iter()
        .enumerate()
        .filter(|(_, role)| !matches!(role, Role::Ignored | Role::Index))
    {
        let cell = row.cell(k);
        let numeric = role.holds_numbers(request);
        let value = numeric
            .then(|| decimal.read(cell).or_else(|| truth(cell)))
            .flatten();
        let refusal = || {
            let cause = match cell {
                _ if !numeric => "the label is missing".into(),
                "" => "the value is missing".into(),
                _ => format!("{} is not a number", quoted(cell)),
            };
            Failure::input(format!(
                "line {}, column {}: {cause}",
                row.line,
                columns.shown(k)
            ))
        };
        let missing = match role {
            _ if numeric => value.is_none() && is_missing(cell),
            Role::Node => cell.is_empty(),
            _ => is_missing_label(cell),
        };
        match (role, value) {
            _ if missing && request.missing == Some(Missing::Drop) => return Ok(None),
            _ if missing => return Err(refusal().help(HELP_FOR_MISSING)),
            (_, None) if numeric => return Err(refusal().help(columns.help_for_text(k, role))),
            (Role::Feature, Some(value)) => example
                .numbers
                .extend((value != 0.0).then_some((k as u32, value))),
            (Role::Target, _) => example.target = Value::read(cell, decimal),
            (Role::Node, _) => example.owner = Some(cell.into()),
            _ => example.categories.push(Value::read(cell, decimal)),
        }
    }
    Ok(Some(example))
}

pub fn parse(text: &str, request: &Problem, notes: &mut Notes) -> Result<Sheet<'static>> {
    let table = table(text, request, notes)?;
    let (header, body) = header::split(
        &table,
        without_titles(&table.rows, notes),
        request.header,
        notes,
    )?;
    let head = header.as_ref().map_or("no header".into(), |header| {
        format!("a header on line {}", header.line)
    });
    let headings = header.map(|header| header.cells);
    let columns = Columns {
        width: headings
            .as_ref()
            .map_or_else(|| usual_width(body), Vec::len),
        headings,
        cells: &body,
    };
    let described = columns.roles(request, notes)?;
    let roles: Vec<Role> = described.iter().map(|column| column.role).collect();
    let decimal = request
        .decimal
        .map_or_else(|| decimal_mark(&table, body, &roles, notes), Ok)?;
    let rows: Vec<Example> = body
        .iter()
        .filter_map(|row| example(row, &columns, &roles, decimal, request).transpose())
        .collect::<Result<_>>()?;
    notes.extend(note_of_dropped(rows.len(), body.len()));
    let evidence = format!(
        "{} columns with {} between them, and {head}",
        columns.width,
        table.separator()
    );
    let comments = (!table.comments.is_empty())
        .then(|| format!("{} lines are comments", table.comments.len()));
    let account = Account {
        format: "table".into(),
        evidence,
        notes: comments.into_iter().chain(notes.iter().cloned()).collect(),
    };
    let target = columns.shown_target(&roles);
    Ok(Sheet {
        path: Default::default(),
        rows: Box::new(rows),
        columns: Some(described),
        target,
        span: (0, 0),
        decimal,
        account,
    })
}
