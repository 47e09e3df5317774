//! The checker's statement of a theorem, laid out for people. The JSON keeps it as it is.

use crate::exact::Rational;
use crate::render::summary::{Summary, readable};

/// A clause begins after the first two characters of each of these.
const JOINTS: [&str; 9] = [
    ", from ",
    ", on ",
    ", for all ",
    ", when ",
    ", if ",
    "; ",
    ". If ",
    ", then ",
    ", and with ",
];
/// A statement of at most so many characters stays on one line.
const ONE_LINE: usize = 120;
/// A fraction whose denominator has at least so many digits reads better as a decimal.
const LONG_DENOMINATOR: usize = 4;

fn as_decimal(word: &str) -> Option<String> {
    let (_, denominator) = word.split_once('/')?;
    let value = Rational::from_str_radix(word, 10).ok()?;
    (denominator.len() >= LONG_DENOMINATOR).then(|| readable(&value))
}

/// Only where the decimal is exact.
fn with_decimals(statement: &str) -> String {
    let is_of_a_fraction = |c: char| c.is_ascii_digit() || c == '/';
    let mut text = String::new();
    let mut rest = statement;
    while let Some(start) = rest.find(|c: char| c.is_ascii_digit()) {
        let (before, number) = rest.split_at(start);
        let end = number.find(|c| !is_of_a_fraction(c));
        let (word, after) = number.split_at(end.unwrap_or(number.len()));
        text += before;
        text += as_decimal(word).as_deref().unwrap_or(word);
        rest = after;
    }
    text + rest
}

fn clauses(statement: &str) -> Vec<String> {
    let text = with_decimals(statement);
    if text.chars().count() <= ONE_LINE {
        return vec![text];
    }
    let mut lines = Vec::new();
    let mut rest = text.as_str();
    while let Some(joint) = JOINTS.iter().filter_map(|joint| rest.find(joint)).min() {
        lines.push(rest[..=joint].to_owned());
        rest = &rest[joint + 2..];
    }
    lines.push(rest.to_owned());
    lines
}

impl Summary {
    /// A row for each clause of a statement, if there is one.
    pub(super) fn statement(mut self, label: &str, statement: Option<&String>) -> Self {
        let lines = statement.map(|statement| clauses(statement));
        for (number, line) in lines.into_iter().flatten().enumerate() {
            self = self.row(if number == 0 { label } else { "" }, line);
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_statement_keeps_its_words_and_its_numbers() {
        let statement = "the error is at most C·(726331/1000000)ᵗ with γ = 1/10 and ρ = 1/3000, \
                         from every start, on a ring, for all costs; the tracker is stable, and \
                         so is the rest";
        assert_eq!(
            clauses(statement),
            [
                "the error is at most C·(0.726331)ᵗ with γ = 1/10 and ρ = 1/3000,",
                "from every start,",
                "on a ring,",
                "for all costs;",
                "the tracker is stable, and so is the rest"
            ]
        );
    }
}
