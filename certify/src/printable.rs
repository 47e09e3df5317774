//! Users' text where people see it. A character that would steer a terminal is shown by its code,
//! as `\u{1b}`.

/// Control characters, and those that break a line or turn its direction around.
pub fn steers(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn escaped(text: &str, kept: &[char]) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if steers(c) && !kept.contains(&c) {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// On one line.
pub fn line(text: &str) -> String {
    escaped(text, &[])
}

/// With its own line breaks and tabs.
pub fn lines(text: &str) -> String {
    escaped(text, &['\n', '\t'])
}
