//! The words, strings and signs of a DOT file.

#[derive(Debug, Clone, PartialEq)]
pub enum Token {
    /// Bare, so that it may be a keyword.
    Word(String),
    Quoted(String),
    /// Whether it is an arrow.
    Edge(bool),
    Sign(char),
}

/// The token at the start of the text, if it is no space or comment, and its length. None if it is
/// never closed.
fn token(rest: &str, first: char) -> Option<(Option<Token>, usize)> {
    let is_word = |c: char| {
        c.is_alphanumeric() || c == '_' || c == '.' || !c.is_ascii() && !c.is_whitespace()
    };
    Some(match first {
        _ if first.is_whitespace() => (None, first.len_utf8()),
        _ if first == '#' || rest.starts_with("//") => {
            (None, rest.find('\n').unwrap_or(rest.len()))
        }
        _ if rest.starts_with("/*") => (None, rest[2..].find("*/")? + 4),
        _ if rest.starts_with("--") || rest.starts_with("->") => {
            (Some(Token::Edge(rest.starts_with("->"))), 2)
        }
        '"' => {
            let mut escaped = false;
            let end = 1 + rest[1..].find(|c| {
                let was_escaped = escaped;
                escaped = !escaped && c == '\\';
                c == '"' && !was_escaped
            })?;
            (
                Some(Token::Quoted(
                    rest[1..end].replace("\\\n", "").replace("\\\"", "\""),
                )),
                end + 1,
            )
        }
        '<' => {
            let mut depth = 0;
            let end = rest.find(|c| {
                depth += i32::from(c == '<') - i32::from(c == '>');
                depth == 0
            })?;
            (Some(Token::Quoted(rest[1..end].into())), end + 1)
        }
        _ if is_word(first) || first == '-' => {
            let end = rest
                .char_indices()
                .skip(1)
                .find(|(_, c)| !is_word(*c))
                .map_or(rest.len(), |(end, _)| end);
            (Some(Token::Word(rest[..end].into())), end)
        }
        _ => (Some(Token::Sign(first)), 1),
    })
}

/// Text that is never closed ends in the token `"`, which fits nowhere.
pub fn tokens(mut rest: &str) -> impl Iterator<Item = (usize, Token)> {
    let mut line = 1;
    std::iter::from_fn(move || {
        loop {
            let (found, length) =
                token(rest, rest.chars().next()?).unwrap_or((Some(Token::Sign('"')), rest.len()));
            let start = line;
            line += rest[..length].matches('\n').count();
            rest = &rest[length..];
            if let Some(token) = found {
                return Some((start, token));
            }
        }
    })
}
