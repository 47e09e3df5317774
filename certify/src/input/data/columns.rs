//! What each column of a table is for.

use crate::failure::{Failure, Result, quoted};
use crate::input::number::{is_count, whole};
use crate::input::table::{Row, is_called};
use crate::input::text::Notes;
use crate::report::inspect::{Column, Role};
use crate::request::Problem;
use std::collections::HashSet;

/// Names that tools give to row numbers when a table is saved and read again.
const INDEX_NAMES: [&str; 10] =
    ["#", "index", "level_0", "...1", "X1.1", "X.1", "row.names", "rownames", "rowname", "Row"];

pub struct Columns<'a> {
    pub header: Option<Row>,
    pub body: &'a [Row],
    pub width: usize,
}

impl Columns<'_> {
    fn heading(&self, k: usize) -> Option<&str> {
        self.header.as_ref().map(|header| header.cell(k))
    }

    /// As messages name a column.
    pub fn shown(&self, k: usize) -> String {
        self.heading(k).map_or((k + 1).to_string(), |name| format!("{} ({})", k + 1, quoted(name)))
    }

    /// As a flag names it.
    pub fn key(&self, k: usize) -> String {
        let is_plain = |name: &&str| {
            name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || "_.-".contains(c))
        };
        self.heading(k).filter(is_plain).map_or((k + 1).to_string(), Into::into)
    }

    fn find(&self, wanted: &str) -> Result<usize> {
        let named = |same: fn(&str, &str) -> bool| {
            (0..self.width).filter(|&k| self.heading(k).is_some_and(|name| same(name, wanted))).collect()
        };
        let found: Vec<usize> = Some(named(|a, b| a == b))
            .filter(|found: &Vec<usize>| !found.is_empty())
            .unwrap_or_else(|| named(str::eq_ignore_ascii_case));
        let found = if found.is_empty() { named(is_called) } else { found };
        let numbered = wanted.parse().ok().filter(|k| (1..=self.width).contains(k)).map(|k: usize| k - 1);
        match (&found[..], numbered) {
            (&[k], _) | (&[], Some(k)) => Ok(k),
            ([a, b, ..], _) => {
                Err(Failure::input(format!("columns {} and {} are both called {}", a + 1, b + 1, quoted(wanted)))
                    .help("name the column by its number"))
            }
            _ => {
                let all: Vec<String> = (0..self.width.min(30)).map(|k| self.shown(k)).collect();
                Err(Failure::input(format!("there is no column {}", quoted(wanted)))
                    .help(format!("the columns are {}", all.join(", "))))
            }
        }
    }

    fn cells(&self, k: usize) -> impl Iterator<Item = &str> + Clone {
        self.body.iter().map(move |row| row.cell(k))
    }

    fn is_distinct_and_whole(&self, k: usize) -> bool {
        let mut seen = HashSet::new();
        self.cells(k).all(|cell| whole(cell).is_some_and(|number| seen.insert(number)))
    }

    /// Whether a column that no flag names is left-over row numbers. `others` is how many more could be features.
    fn is_index(&self, k: usize, others: usize) -> Result<bool> {
        let counts = k == 0 && others > 0 && self.body.len() > 3 && is_count(self.cells(k));
        let is_letter = |k: usize| {
            self.heading(k).is_some_and(|name| name.len() == 1 && name.starts_with(|c: char| c.is_ascii_uppercase()))
        };
        match self.heading(k) {
            Some("") => Ok(k == 0),
            Some(name) if name.starts_with("Unnamed: 0") => Ok(true),
            Some(name) if INDEX_NAMES.contains(&name) => Ok(k < 3 && others > 0 && self.is_distinct_and_whole(k)),
            // R calls old row names X.
            Some("X") if !is_letter(k + 1) => Ok(k < 3 && others > 0 && self.body.len() > 3 && is_count(self.cells(k))),
            None if counts => Err(Failure::at_line(
                self.body[0].line,
                "column 1 counts the rows, so it could be an index or a feature",
            )
            .help("pass --ignore 1 if it is an index, or --keep 1 if it is a feature")),
            _ => Ok(false),
        }
    }

    fn looks_like_an_id(&self, k: usize) -> bool {
        let name = self.heading(k).unwrap_or_default();
        let mut words = name.split(|c: char| !c.is_alphanumeric());
        let named = words
            .any(|word| ["id", "idx", "index", "no", "nr", "key", "serial"].contains(&word.to_lowercase().as_str()))
            || name.ends_with("Id")
            || name.ends_with("ID");
        let numbers = || self.cells(k).filter_map(whole);
        named
            || self.body.len() > 4
                && self.is_distinct_and_whole(k)
                && numbers().zip(numbers().skip(1)).all(|(a, b)| a.checked_add(1) == Some(b))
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
        for (wanted, role) in named.iter().flat_map(|(names, role)| names.iter().map(move |name| (name, *role))) {
            let k = self.find(wanted)?;
            if let Some(other) = roles[k].replace(role).filter(|other| *other != role) {
                return Err(Failure::input(format!("column {} cannot be both {other} and {role}", self.shown(k))));
            }
        }
        if request.target.is_none() {
            let last = roles.iter().rposition(|role| !matches!(role, Some(Role::Node | Role::Ignored)));
            let free = last.filter(|&k| roles[k].is_none());
            roles[free.ok_or_else(|| {
                Failure::input("the last column is named by a flag, so no target is left").help("pass --target COLUMN")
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
                    "column {} was taken as row numbers and left out; if it is a feature, pass --keep {}",
                    self.shown(k),
                    k + 1
                ));
                roles[k] = Some(Role::Index);
            } else if self.looks_like_an_id(k) {
                notes.push(format!(
                    "column {} looks like an id, but is used as a feature; pass --ignore {1} or --keep {1}",
                    self.shown(k),
                    self.key(k)
                ));
            }
        }
        let name = |k: usize| {
            self.heading(k).filter(|name| !name.is_empty()).map_or_else(|| format!("column {}", k + 1), Into::into)
        };
        Ok(roles
            .into_iter()
            .enumerate()
            .map(|(k, role)| Column { name: name(k), role: role.unwrap_or(Role::Feature) })
            .collect())
    }
}
