//! What tools write in place of a value that is missing.

use super::text::is_spreadsheet_error;

/// In lower case.
const MARKS: [&str; 12] = [
    "", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "nat", "null", "\\n", "?", ".",
];
/// In place of a number these mean that it is missing, but they can be labels too.
const WORDS: [&str; 4] = ["none", "missing", "-", "inf"];

pub fn is_missing_label(cell: &str) -> bool {
    MARKS.iter().any(|mark| cell.eq_ignore_ascii_case(mark)) || is_spreadsheet_error(cell)
}

pub fn is_missing(cell: &str) -> bool {
    is_missing_label(cell) || WORDS.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether a link's end could be a missing value. Na, Nan and Nat are spelled as names are.
pub fn could_be_missing(name: &str) -> bool {
    is_missing(name) && !["Na", "Nan", "Nat"].contains(&name) && !name.eq_ignore_ascii_case("inf")
}

/// Whether even a node that a file declares could be a missing value. NA is Namibia, but nothing is
/// called NaN.
pub fn is_never_a_name(name: &str) -> bool {
    ["", "nan", "NaN", "NaT", "<NA>", "null"].contains(&name)
}
