//! A file as text, however it was saved.

use crate::failure::{Failure, Result};
use crate::terminal::warn;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::Read;
use std::path::Path;
use unicode_normalization::UnicodeNormalization;

pub const MOST_BYTES: u64 = 512 << 20;

/// Reads and decodes a file, and names it in any failure of `parse`.
pub fn read<T>(path: &Path, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    let bytes = || -> std::io::Result<Vec<u8>> {
        let (file, mut bytes) = (std::fs::File::open(path)?, Vec::new());
        if file.metadata()?.len() > MOST_BYTES || file.take(MOST_BYTES + 1).read_to_end(&mut bytes)? as u64 > MOST_BYTES
        {
            return Err(std::io::Error::other(format!("it is past the limit of {} MiB", MOST_BYTES >> 20)));
        }
        Ok(bytes)
    };
    let text =
        bytes().map_err(|error| Failure::input(format!("cannot read it: {error}"))).and_then(|bytes| decode(&bytes));
    text.and_then(|text| parse(&text)).map_err(|failure| failure.in_file(path))
}

pub fn decode(bytes: &[u8]) -> Result<String> {
    // Without a byte-order mark, UTF-16 shows itself by the zero bytes of its ASCII characters.
    let zeros = |offset: usize| bytes.iter().skip(offset).step_by(2).take(200).filter(|&&byte| byte == 0).count();
    let encoding = match Encoding::for_bom(bytes) {
        Some((encoding, _)) => encoding,
        None if zeros(1) * 4 > bytes.len().min(400) => UTF_16LE,
        None if zeros(0) * 4 > bytes.len().min(400) => UTF_16BE,
        None if std::str::from_utf8(bytes).is_ok() => UTF_8,
        None => WINDOWS_1252,
    };
    let (text, _, damaged) = encoding.decode(bytes);
    if damaged || text.contains(['\0', '\x03', '\x04']) {
        return Err(Failure::input("it is not text in UTF-8, UTF-16 or Windows-1252")
            .help("unpack it, or export it as CSV or text in UTF-8"));
    }
    if encoding == WINDOWS_1252 {
        warn("a file is not UTF-8, so it was read as Windows-1252; if names look wrong, save it as UTF-8");
    }
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a').replace("\r\n", "\n").replace('\r', "\n");
    if text.trim().is_empty() {
        return Err(Failure::input("the file is empty"));
    }
    // An accent may be part of its letter or follow it, and both must name the same node.
    Ok(if text.is_ascii() { text } else { text.nfc().collect() })
}

/// Whether the text starts as a failed formula does, such as #N/A or #DIV/0!. That is not a comment.
pub fn is_spreadsheet_error(text: &str) -> bool {
    let word = text.strip_prefix('#').and_then(|rest| rest.split([',', ';', '|', '\t', ' ']).next()).unwrap_or("?");
    let shouted = word.len() > 3 && word.ends_with(['!', '?']) && !word.contains(char::is_lowercase);
    shouted || ["N/A", "NV", "N/D"].contains(&word)
}

/// The lines that hold something other than a comment, with their numbers.
pub fn content_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let is_comment =
        |line: &str| (line.starts_with(['#', '%']) || line.starts_with("//")) && !is_spreadsheet_error(line);
    (1..).zip(text.lines()).filter(move |(_, line)| !line.trim().is_empty() && !is_comment(line.trim_start()))
}
