//! What each column of a table is for.

use crate::failure::{Failure, Result, quoted};
use crate::input::number::whole;
use crate::input::place::Place;
use crate::input::table::{Row, is_called};
use crate::input::text::Notes;
use crate::report::inspect::{Column, Role};
use crate::request::{Loss, Problem};
use std::collections::HashSet;

/// Names that tools give to row numbers when a table is saved and read again.
const INDEX_NAMES: [&str; 10] = [
    "#",
    "index",
    "level_0",
    "...1",
    "X1.1",
    "X.1",
    "row.names",
    "rownames",
    "rowname",
    "Row",
];

/// What tells row numbers and ids from features.
pub trait Cells {
    fn rows(&self) -> usize;

    /// The cell, if it is a whole number.
    fn whole(&self, row: usize, column: usize) -> Option<i64>;

    fn first_place(&self) -> Place;
}

impl Cells for &[Row] {
    fn rows(&self) -> usize {
        self.len()
    }

    fn whole(&self, row: usize, column: usize) -> Option<i64> {
        whole(self[row].cell(column))
    }

    fn first_place(&self) -> Place {
        Place::Line(self[0].line)
    }
}

impl Role {
    /// Otherwise it holds labels.
    pub(super) fn holds_numbers(self, request: &Problem) -> bool {
        let predicts_labels = request.loss == Some(Loss::Logistic) || request.positive.is_some();
        self == Self::Feature || self == Self::Target && !predicts_labels
    }
}

pub struct Columns<'a> {
    pub headings: Option<Vec<String>>,
    pub cells: &'a dyn Cells,
    pub width: usize,
}

impl Columns<'_> {
    fn heading(&self, k: usize) -> Option<&str> {
        self.headings
            .as_ref()
            .map(|headings| headings.get(k).map_or("", String::as_str))
    }

    /// As messages name a column.
    pub fn shown(&self, k: usize) -> String {
        self.heading(k).map_or((k + 1).to_string(), |name| {
            format!("{} ({})", k + 1, quoted(name))
        })
    }

    /// As messages name the column that is predicted.
    pub fn shown_target(&self, roles: &[Role]) -> String {
        self.shown(
            roles
                .iter()
                .position(|role| *role == Role::Target)
                .unwrap_or_default(),
        )
    }

    /// As a flag names it.
    fn key(&self, k: usize) -> String {
        let is_plain = |name: &&str| {
            name.starts_with(char::is_alphabetic)
                && name
                    .chars()
                    .all(|c| c.is_alphanumeric() || "_.-".contains(c))
        };
        self.heading(k)
            .filter(is_plain)
            .map_or((k + 1).to_string(), Into::into)
    }

    /// The way out for a column of numbers that holds text.
    pub fn help_for_text(&self, k: usize, role: Role) -> String {
        if role == Role::Target {
            return "for labels, pass --loss logistic or --positive LABEL; for another column, \
                 --target"
                .into();
        }
        let key = self.key(k);
        format!(
            "pass --target {key} if it is what to predict, --one-hot {key} if it is a category, \
             --node-column {key} if it names the node, or --ignore {key}"
        )
    }

    fn find(&self, wanted: &str) -> Result<usize> {
        let named = |same: fn(&str, &str) -> bool| {
            (0..self.width)
                .filter(|&k| self.heading(k).is_some_and(|name| same(name, wanted)))
                .collect()
        };
        let found: Vec<usize> = Some(named(|a, b| a == b))
            .filter(|found: &Vec<usize>| !found.is_empty())
            .unwrap_or_else(|| named(str::eq_ignore_ascii_case));
        let found = if found.is_empty() {
            named(is_called)
        } else {
            found
        };
        let numbered = wanted
            .parse()
            .ok()
            .filter(|k| (1..=self.width).contains(k))
            .map(|k: usize| k - 1);
        match (&found[..], numbered) {
            (&[k], _) | (&[], Some(k)) => Ok(k),
            ([a, b, ..], _) => Err(Failure::input(format!(
                "columns {} and {} are both called {}",
                a + 1,
                b + 1,
                quoted(wanted)
            ))
            .help("name the column by its number")),
            _ => {
                let all: Vec<String> = (0..self.width.min(30)).map(|k| self.shown(k)).collect();
                Err(
                    Failure::input(format!("there is no column {}", quoted(wanted)))
                        .help(format!("the columns are {}", all.join(", "))),
                )
            }
        }
    }

    /// The column's first number, if each row has the one after the last.
    fn counts_from(&self, k: usize) -> Option<i64> {
        let first = (self.cells.rows() > 0).then(|| self.cells.whole(0, k))??;
        let follows = |row: usize| {
            first
                .checked_add(row as i64)
                .is_some_and(|n| self.cells.whole(row, k) == Some(n))
        };
        (0..self.cells.rows()).all(follows).then_some(first)
    }

    fn counts_the_rows(&self, k: usize) -> bool {
        self.cells.rows() > 3 && matches!(self.counts_from(k), Some(0 | 1))
    }

    fn is_distinct_and_whole(&self, k: usize) -> bool {
        let mut seen = HashSet::new();
        (0..self.cells.rows()).all(|row| {
            self.cells
                .whole(row, k)
                .is_some_and(|number| seen.insert(number))
        })
    }

    /// Whether a column that no flag names is left-over row numbers. `others` is how many more
    /// could be features.
    fn is_index(&self, k: usize, others: usize) -> Result<bool> {
        let is_letter = |k: usize| {
            self.heading(k).is_some_and(|name| {
                name.len() == 1 && name.starts_with(|c: char| c.is_ascii_uppercase())
            })
        };
        match self.heading(k) {
            Some("") => Ok(k == 0),
            Some(name) if name.starts_with("Unnamed: 0") => Ok(true),
            Some(name) if INDEX_NAMES.contains(&name) => {
                Ok(k < 3 && others > 0 && self.is_distinct_and_whole(k))
            }
            // R calls old row names X.
            Some("X") if !is_letter(k + 1) => Ok(k < 3 && others > 0 && self.counts_the_rows(k)),
            None if k == 0 && others > 0 && self.counts_the_rows(k) => Err(Failure::input(
                "column 1 counts the rows, so it could be an index or a feature",
            )
            .within(self.cells.first_place())
            .help("pass --ignore 1 if it is an index, or --keep 1 if it is a feature")),
            _ => Ok(false),
        }
    }

    fn looks_like_an_id(&self, k: usize) -> bool {
        let name = self.heading(k).unwrap_or_default();
        let mut words = name.split(|c: char| !c.is_alphanumeric());
        let named = words.any(|word| {
            ["id", "idx", "index", "no", "nr", "key", "serial"]
                .contains(&word.to_lowercase().as_str())
        }) || name.ends_with("Id")
            || name.ends_with("ID");
        named || self.cells.rows() > 4 && self.counts_from(k).is_some()
    }

    pub fn roles(&self, request: &Problem, notes: &mut Notes) -> Result<Vec<Column>> {
        let mut roles = vec![None; self.width];
        let named = [
            (request.node_column.as_slice(), Role::Node),
            (request.target.as_slice(), Role::Target),
            (&request.ignore[..], Role::Ignored),
            (&request.one_hot[..], Role::OneHot),
            (&request.keep[..], Role::Feature),
        ];
        for (wanted, role) in named
            .iter()
            .flat_map(|(names, role)| names.iter().map(move |name| (name, *role)))
        {
            let k = self.find(wanted)?;
            if let Some(other) = roles[k].replace(role).filter(|other| *other != role) {
                return Err(Failure::input(format!(
                    "column {} cannot be both {other} and {role}",
                    self.shown(k)
                )));
            }
        }
        if request.target.is_none() {
            let last = roles
                .iter()
                .rposition(|role| !matches!(role, Some(Role::Node | Role::Ignored)));
            let free = last.filter(|&k| roles[k].is_none());
            roles[free.ok_or_else(|| {
                Failure::input("the last column is named by a flag, so no target is left")
                    .help("pass --target COLUMN")
            })?] = Some(Role::Target);
        }
        for k in 0..self.width {
            let others = roles
                .iter()
                .filter(|role| matches!(role, None | Some(Role::Feature | Role::OneHot)))
                .count()
                .saturating_sub(1);
            if roles[k].is_some() {
                continue;
            } else if self.is_index(k, others)? {
                notes.push(format!(
                    "column {} was taken as row numbers and left out; if it is a feature, pass \
                     --keep {}",
                    self.shown(k),
                    k + 1
                ));
                roles[k] = Some(Role::Index);
            } else if self.looks_like_an_id(k) {
                notes.push(format!(
                    "column {} looks like an id, but is used as a feature; pass --ignore {1} or \
                     --keep {1}",
                    self.shown(k),
                    self.key(k)
                ));
            }
        }
        let name = |k: usize| {
            self.heading(k)
                .filter(|name| !name.is_empty())
                .map_or_else(|| format!("column {}", k + 1), Into::into)
        };
        Ok(roles
            .into_iter()
            .enumerate()
            .map(|(k, role)| Column {
                name: name(k),
                role: role.unwrap_or(Role::Feature),
            })
            .collect())
    }
}
