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

/// The length of the quotation or the parenthesis with which `text` begins.
fn enclosed_length(text: &str) -> usize {
    let mut depth = 0;
    let mut is_quoted = false;
    let mut is_escaped = false;
    for (index, character) in text.char_indices() {
        match character {
            '"' if !is_escaped => is_quoted = !is_quoted,
            '(' if !is_quoted => depth += 1,
            ')' if !is_quoted => depth -= 1,
            _ => {}
        }
        is_escaped = character == '\\' && !is_escaped;
        if depth == 0 && !is_quoted {
            return index + character.len_utf8();
        }
    }
    text.len()
}

/// Where the first quotation or aside begins. These can hold a user's equations, in which
/// `x2/1000` is no fraction.
fn first_enclosed(text: &str) -> Option<usize> {
    let aside = text.find(" (").map(|space| space + 1);
    text.find('"').into_iter().chain(aside).min()
}

fn clauses(statement: &str) -> Vec<String> {
    let mut lines = Vec::new();
    let mut line = String::new();
    let mut rest = statement;
    while !rest.is_empty() {
        let (prose, after) = rest.split_at(first_enclosed(rest).unwrap_or(rest.len()));
        let prose = with_decimals(prose);
        let mut prose = prose.as_str();
        while let Some(joint) = JOINTS.iter().filter_map(|joint| prose.find(joint)).min() {
            line += &prose[..=joint];
            lines.push(std::mem::take(&mut line));
            prose = &prose[joint + 2..];
        }
        let (enclosed, after) = after.split_at(enclosed_length(after));
        line += prose;
        line += enclosed;
        rest = after;
    }
    lines.push(line);
    let whole = lines.join(" ");
    if whole.chars().count() <= ONE_LINE {
        return vec![whole];
    }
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

    #[test]
    fn a_users_equations_are_shown_as_they_were_written() {
        let method = r#"for "a1/0000" (update "x' = x2/1000; y' = y # \") 1/2000, on a ring"),"#;
        let rounds = "if they share links (round 1 carries swap(x)/3/1000) and γ =";
        assert_eq!(
            clauses(&format!("{method} {rounds} 3/1000")),
            [method.to_owned(), format!("{rounds} 0.003")]
        );
    }
}
