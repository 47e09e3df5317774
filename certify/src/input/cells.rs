//! One record of a table, cut into its cells.
//!
//! A quotation mark opens a quoted cell only at the start of a cell. Elsewhere it is text, as in
//! 5". The `csv` crate knows neither tuples nor runs of spaces, and does not say that a quoted cell
//! was never closed.

use super::text::is_spreadsheet_error;

struct Cursor<'a> {
    /// What is left of the line.
    rest: &'a str,
    delimiter: char,
    /// Once a bracket has stayed open, no more tuples are looked for on the line.
    has_tuples: bool,
}

/// How a quotation mark is written inside a quoted cell.
#[derive(Clone, Copy, PartialEq)]
enum Escape {
    Doubled,
    /// As R's write.table does.
    Backslash,
}

/// The text up to the closing quotation mark, and what follows the mark, if the line has one.
fn unquote(mut rest: &str, escape: Escape) -> (String, Option<&str>) {
    let mut text = String::new();
    while let Some((before, after)) = rest.split_once('"') {
        if escape == Escape::Doubled && after.starts_with('"') {
            text.extend([before, "\""]);
            rest = &after[1..];
        } else if escape == Escape::Backslash && before.ends_with('\\') {
            text.extend([&before[..before.len() - 1], "\""]);
            rest = after;
        } else {
            return (text + before, Some(after));
        }
    }
    (text + rest, None)
}

impl<'a> Cursor<'a> {
    fn separates(&self, c: char) -> bool {
        c == self.delimiter || self.delimiter == ' ' && c.is_whitespace()
    }

    fn without_padding(&self, text: &'a str) -> &'a str {
        text.trim_start_matches(|c: char| {
            c.is_whitespace() && (self.delimiter == ' ' || c != self.delimiter)
        })
    }

    fn ends_a_cell(&self, after: &'a str) -> bool {
        let next = if self.delimiter == ' ' {
            after
        } else {
            self.without_padding(after)
        };
        next.chars().next().is_none_or(|c| self.separates(c))
    }

    /// Takes the text up to the first delimiter that follows the first `skipped` bytes.
    fn take_plain(&mut self, skipped: usize) -> &'a str {
        let end = self.rest[skipped..]
            .find(|c| self.separates(c))
            .map_or(self.rest.len(), |end| skipped + end);
        let (cell, rest) = self.rest.split_at(end);
        self.rest = rest;
        cell.trim()
    }

    /// The length of a tuple such as (0, 1) that stands here, or 0.
    fn tuple_length(&mut self) -> usize {
        if !(self.has_tuples && self.rest.starts_with('(')) {
            return 0;
        }
        let mut depth = 0;
        let end = self.rest.find(|c| {
            depth += i64::from(c == '(') - i64::from(c == ')');
            depth == 0
        });
        self.has_tuples = end.is_some();
        end.map_or(0, |end| end + 1)
    }

    /// Takes a cell that starts with a quotation mark. None if it is never closed.
    fn take_quoted(&mut self, more: &mut impl Iterator<Item = &'a str>) -> Option<String> {
        let inside = &self.rest[1..];
        for escape in [Escape::Doubled, Escape::Backslash] {
            if let (text, Some(after)) = unquote(inside, escape)
                && self.ends_a_cell(after)
            {
                self.rest = self.without_padding(after);
                return Some(text);
            }
        }
        let (mut text, closed) = unquote(inside, Escape::Doubled);
        if let Some(after) = closed {
            // The marks inside were not escaped, as in "5" disk".
            let cell = self.take_plain(self.rest.len() - after.len());
            return Some(cell[1..].strip_suffix('"').unwrap_or(cell).into());
        }
        // The cell holds a line break.
        loop {
            let (next, closed) = unquote(more.next()?, Escape::Doubled);
            text.extend([" ", &next]);
            if let Some(after) = closed {
                self.rest = self.without_padding(after);
                return self.ends_a_cell(after).then_some(text);
            }
        }
    }

    /// With spaces between the cells, a comment may follow them.
    fn is_at_remark(&self, cells_before: usize) -> bool {
        let is_marked = self.delimiter == ' ' && self.rest.starts_with('#');
        is_marked
            && (self.ends_a_cell(&self.rest[1..])
                || cells_before > 1 && !is_spreadsheet_error(self.rest))
    }
}

/// The trimmed cells of a record, with the empty ones at its end. A quoted cell may go on in `more`
/// lines. None if one is never closed.
pub fn record<'a>(
    line: &'a str,
    delimiter: u8,
    more: &mut impl Iterator<Item = &'a str>,
) -> Option<Vec<String>> {
    let mut cursor = Cursor {
        rest: line,
        delimiter: delimiter.into(),
        has_tuples: true,
    };
    let mut cells = Vec::new();
    loop {
        cursor.rest = cursor.without_padding(cursor.rest);
        if cursor.is_at_remark(cells.len()) {
            return Some(cells);
        } else if cursor.rest.starts_with('"') {
            cells.push(cursor.take_quoted(more)?.trim().into());
        } else {
            let tuple = cursor.tuple_length();
            cells.push(cursor.take_plain(tuple).into());
        }
        if cursor.rest.trim_start_matches(' ').is_empty() {
            return Some(cells);
        }
        cursor.rest = cursor
            .rest
            .strip_prefix(cursor.delimiter)
            .unwrap_or(cursor.rest);
    }
}

pub fn without_empty_end(mut cells: Vec<String>) -> Vec<String> {
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// The cells of one line. A quoted cell that is still open ends with the line.
pub fn of_line(line: &str, delimiter: u8) -> Vec<String> {
    record(line, delimiter, &mut std::iter::once("\"")).unwrap_or_default()
}

/// As [`of_line`], without the empty cells at the end.
pub fn split(line: &str, delimiter: u8) -> Vec<String> {
    without_empty_end(of_line(line, delimiter))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quotation_mark_inside_a_cell_is_text() {
        for (line, delimiter, cells) in [
            (r#"5",6" x 2",1"#, b',', &["5\"", "6\" x 2\"", "1"][..]),
            (r#""5""",  "a,b" ,,c"#, b',', &["5\"", "a,b", "", "c"]),
            (
                r#""5\"" "C:\" "" 1 # note"#,
                b' ',
                &["5\"", "C:\\", "", "1"],
            ),
            (
                r#""5" disk";"big" one;2"#,
                b';',
                &["5\" disk", "\"big\" one", "2"],
            ),
            (
                "(0, 1)\t\t\"(1, 1)\"\t:(",
                b'\t',
                &["(0, 1)", "", "(1, 1)", ":("],
            ),
        ] {
            assert_eq!(split(line, delimiter), cells, "{line}");
        }
    }

    #[test]
    fn a_quoted_cell_goes_on_in_the_next_lines_or_is_never_closed() {
        assert_eq!(
            record("1,\"a", b',', &mut ["# \"\"b", "c\",2"].into_iter()).unwrap(),
            ["1", "a # \"b c", "2"]
        );
        assert_eq!(record("1,\"a", b',', &mut ["2,\"b\""].into_iter()), None);
    }
}
