//! Writes JSON.

use crate::printable;
use serde::Serialize;

/// serde escapes only the control characters that JSON forbids. The others can stand only inside a
/// string.
fn fully_escaped(json: &str) -> String {
    let mut escaped = String::with_capacity(json.len() + 1);
    for c in json.chars() {
        if printable::steers(c) && c != '\n' {
            escaped += &format!("\\u{:04x}", u32::from(c));
        } else {
            escaped.push(c);
        }
    }
    escaped
}

/// JSON for people to read, with the innermost lists and objects each on one line.
pub fn pretty(value: &impl Serialize) -> String {
    fn write(value: &serde_json::Value, depth: usize, out: &mut String) {
        use serde_json::Value::{Array, Object};
        let flat = value.to_string();
        let (members, ends): (Vec<_>, _) = match value {
            Array(items)
                if flat.len() > 100 && items.iter().any(|v| v.is_array() || v.is_object()) =>
            {
                (items.iter().map(|v| (None, v)).collect(), ['[', ']'])
            }
            Object(fields) if flat.len() > 100 || depth == 0 => (
                fields.iter().map(|(key, v)| (Some(key), v)).collect(),
                ['{', '}'],
            ),
            _ => return out.push_str(&flat),
        };
        out.push(ends[0]);
        for (k, (key, member)) in members.into_iter().enumerate() {
            out.extend([if k > 0 { ",\n" } else { "\n" }, &"  ".repeat(depth + 1)]);
            out.extend(key.map(|key| format!("{}: ", serde_json::Value::from(key.as_str()))));
            write(member, depth + 1, out);
        }
        out.push_str(&format!("\n{}{}", "  ".repeat(depth), ends[1]));
    }
    let mut text = String::new();
    write(
        &serde_json::to_value(value).expect("reports have only string keys"),
        0,
        &mut text,
    );
    fully_escaped(&text) + "\n"
}
