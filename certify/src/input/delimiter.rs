//! What separates the cells of a table.

use super::cells::{of_line, split};
use super::number::any_number;

/// How many of the last lines decide. Titles stand at the start.
const LAST_LINES: usize = 50;
/// How many of the first lines are looked at too, for a header.
const FIRST_LINES: usize = 3;

pub fn name(delimiter: u8) -> &'static str {
    match delimiter {
        b'\t' => "tabs",
        b';' => "semicolons",
        b'|' => "bars",
        b',' => "commas",
        _ => "spaces",
    }
}

/// In "a b 0,5" and "1,5 2,5" the commas are decimal marks.
fn has_decimal_commas(line: &str) -> bool {
    let words: Vec<&str> = line.split_whitespace().collect();
    let is_number =
        |word: &&str| any_number(word).is_some() && !word.starts_with(',') && !word.ends_with(',');
    let names = words
        .iter()
        .take(2)
        .take_while(|word| words.len() > 2 && !word.contains(','))
        .count();
    words.len() > 1
        && words[if names == 2 { 2 } else { 0 }..]
            .iter()
            .all(is_number)
}

fn splits(delimiter: u8, line: &str) -> bool {
    let ends_with_it =
        line.trim_end_matches(' ').ends_with(char::from(delimiter)) && !line.trim().contains(' ');
    (ends_with_it || split(line, delimiter).len() > 1 && !is_only_in_quotes(delimiter, line))
        && !(delimiter == b',' && has_decimal_commas(line))
}

/// Whether the sign stands only in cells that another delimiter sets apart and quotes, as in
/// `1,"a;b"`.
fn is_only_in_quotes(sign: u8, line: &str) -> bool {
    let is_hidden_by = |other: u8| {
        let is_enclosed = |cell: &String| {
            cell.starts_with('(') && cell.ends_with(')')
                || line.contains(&format!("\"{}\"", doubled(cell)))
        };
        let cells = of_line(line, other);
        cells.len() > 1
            && cells
                .iter()
                .all(|cell| !cell.contains(char::from(sign)) || is_enclosed(cell))
    };
    line.contains(['"', '('])
        && b"\t;|, "
            .iter()
            .any(|&other| other != sign && is_hidden_by(other))
}

fn doubled(cell: &str) -> String {
    cell.replace('"', "\"\"")
}

fn splits_most(delimiter: u8, lines: &[&str]) -> bool {
    2 * lines.iter().filter(|line| splits(delimiter, line)).count() >= lines.len().max(1)
}

/// How well a delimiter explains some lines that hold a rival too. The fields count in their order.
#[derive(PartialEq, PartialOrd)]
struct Fit {
    /// Lines with as many cells as the last.
    regular: usize,
    /// Lines whose first two cells hold the rival equally often, as the two names of a link would.
    balanced: usize,
    numbers: usize,
}

fn fit(delimiter: u8, rival: u8, lines: &[&str]) -> Fit {
    let rows: Vec<Vec<String>> = lines.iter().map(|line| of_line(line, delimiter)).collect();
    let mut fit = Fit {
        regular: 0,
        balanced: 0,
        numbers: 0,
    };
    let rivals = |cell: &String| cell.matches(char::from(rival)).count();
    for row in rows.iter().filter(|row| row.len() > 1) {
        fit.regular += usize::from(row.len() == rows[rows.len() - 1].len());
        fit.balanced += usize::from(rivals(&row[0]) > 0 && rivals(&row[0]) == rivals(&row[1]));
        // One number beside a space may be part of a name, as in "Bay 1".
        let numbers = row.iter().filter(|cell| any_number(cell).is_some()).count();
        fit.numbers += numbers.saturating_sub(usize::from(delimiter == b' '));
    }
    fit
}

/// Whether `sign` is text inside the cells that `delimiter` separates, as the bar in `a|b,1.5,2`
/// is.
fn is_inside_cells(sign: u8, delimiter: u8, last: &[&str], with_first: &[&str]) -> bool {
    let is_mixed =
        |cell: &String| cell.contains(char::from(delimiter)) && any_number(cell).is_none();
    let mixed = last
        .iter()
        .filter(|line| of_line(line, sign).iter().any(is_mixed))
        .count();
    if 2 * mixed < last.len() || !splits_most(delimiter, last) {
        return false;
    }
    let theirs = fit(sign, delimiter, with_first);
    let own = fit(delimiter, sign, with_first);
    // Far more files have commas than bars between their cells, but a comma before a space is
    // prose.
    let wins_a_tie =
        sign == b'|' && delimiter == b',' && !last.iter().any(|line| line.contains(", "));
    own > theirs || own == theirs && wins_a_tie
}

/// The first sign that splits most of the last lines and is not text inside their cells, or a
/// space.
pub fn detect(lines: &[&str]) -> u8 {
    let (earlier, last) = lines.split_at(lines.len().saturating_sub(LAST_LINES));
    let with_first = [&earlier[..earlier.len().min(FIRST_LINES)], last].concat();
    let candidates: [(u8, &[u8]); 4] = [(b'\t', b""), (b';', b","), (b'|', b", "), (b',', b"")];
    for (sign, rivals) in candidates {
        if splits_most(sign, last)
            && !rivals
                .iter()
                .any(|&rival| is_inside_cells(sign, rival, last, &with_first))
        {
            return sign;
        }
    }
    b' '
}
