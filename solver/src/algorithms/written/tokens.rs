//! The words and signs of an algorithm's equations.

use crate::{Error, limits};

const MOST_BYTES: usize = 10_000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Token<'a> {
    Number(&'a str),
    /// A name, and whether it has a prime.
    Name(&'a str, bool),
    Sign(char),
    /// The end of an equation.
    End,
}

/// The tokens of one part of a definition, each with its offset in bytes. The last is an `End`.
pub(super) struct Tokens<'a> {
    pub part: &'static str,
    pub list: Vec<(usize, Token<'a>)>,
    text: &'a str,
}

fn number_length(text: &str) -> usize {
    let digits = |text: &str| text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
    let rest = &text[digits(text)..];
    let exponent = rest.strip_prefix(['e', 'E']).map(|after| after.strip_prefix(['+', '-']).unwrap_or(after));
    text.len() - exponent.filter(|after| digits(after) > 0).map_or(rest.len(), |after| after.len() - digits(after))
}

impl<'a> Tokens<'a> {
    pub fn mistake(&self, offset: usize, cause: impl Into<String>, suggestion: impl Into<String>) -> Error {
        Error::Equation { part: self.part, offset, cause: cause.into(), suggestion: suggestion.into() }
    }

    /// An equation goes on past the end of its line inside brackets, and before or after an operator.
    pub fn read(part: &'static str, text: &'a str) -> Result<Self, Error> {
        limits::check("bytes of equations", text.len() as u128, MOST_BYTES)?;
        let mut tokens = Self { part, list: Vec::new(), text };
        let mut offset = 0;
        let mut depth = 0;
        while let Some(first) = text[offset..].chars().next() {
            let (rest, mut length) = (&text[offset..], first.len_utf8());
            let last = tokens.list.last().map(|(_, token)| *token);
            let token = match first {
                '#' => {
                    length = rest.find('\n').unwrap_or(rest.len());
                    None
                }
                '\n' if depth > 0 || matches!(last, Some(Token::Sign('+' | '-' | '*' | '/'))) => None,
                '\n' | ';' => last.filter(|last| *last != Token::End).map(|_| Token::End),
                _ if first.is_whitespace() => None,
                '0'..='9' | '.' => {
                    length = number_length(rest);
                    Some(Token::Number(&rest[..length]))
                }
                _ if first.is_alphabetic() || first == '_' => {
                    let end = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
                    let prime = rest[end..].chars().next().filter(|c| "'′’".contains(*c));
                    length = end + prime.map_or(0, char::len_utf8);
                    Some(Token::Name(&rest[..end], prime.is_some()))
                }
                '−' => Some(Token::Sign('-')),
                '·' | '×' => Some(Token::Sign('*')),
                '+' | '-' | '*' | '/' | '(' | ')' | '=' => Some(Token::Sign(first)),
                _ => {
                    let suggestion =
                        "use + - * / and round brackets; write a power as a product, and two rounds as W(W(x))";
                    return Err(tokens.mistake(offset, format!("{first:?} has no meaning here"), suggestion));
                }
            };
            depth += i32::from(first == '(') - i32::from(first == ')');
            if last == Some(Token::End) && matches!(token, Some(Token::Sign('+' | '-' | '*' | '/'))) {
                tokens.list.pop();
            }
            tokens.list.extend(token.map(|token| (offset, token)));
            offset += length;
        }
        if tokens.list.last().is_some_and(|(_, last)| *last != Token::End) {
            tokens.list.push((text.trim_end().len(), Token::End));
        }
        Ok(tokens)
    }

    /// The text from an offset to the closing bracket that comes before token number `next`, on one line.
    pub fn written(&self, offset: usize, next: usize) -> String {
        let lines = self.text[offset..=self.list[next - 1].0].lines();
        let words = lines.flat_map(|line| line.split('#').next().unwrap_or_default().split_whitespace());
        words.collect::<Vec<_>>().join(" ")
    }

    /// The left side of each equation: its name, and whether it has a prime.
    pub fn left_sides(&self) -> impl Iterator<Item = (&'a str, bool)> {
        self.list.windows(2).filter_map(|pair| match (pair[0].1, pair[1].1) {
            (Token::Name(name, primed), Token::Sign('=')) => Some((name, primed)),
            _ => None,
        })
    }
}
