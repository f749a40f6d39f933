//! Text on its way into SVG and HTML.

use std::fmt::Write;

/// A user's text as one line of bounded length, without the characters that XML forbids.
pub(super) fn one_line(text: &str, longest: usize) -> String {
    let printable =
        text.chars().map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c });
    printable.take(longest).chain(text.chars().nth(longest).map(|_| '…')).collect()
}

/// Finished markup in ASCII, so that it suits a database and a file of any encoding.
pub(super) fn to_ascii(markup: &str) -> String {
    let mut ascii: String = String::with_capacity(markup.len());
    for c in markup.chars() {
        if c.is_ascii() { ascii.push(c) } else { _ = write!(ascii, "&#{};", u32::from(c)) }
    }
    ascii
}

/// 1234567 as 1,234,567.
pub(super) fn grouped(n: u64) -> String {
    if n < 1000 { n.to_string() } else { format!("{},{:03}", grouped(n / 1000), n % 1000) }
}

/// Lines of at most about `width` characters, broken at spaces.
pub(super) fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut().filter(|line| line.chars().count() + word.chars().count() < width) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.to_owned()),
        }
    }
    lines
}
