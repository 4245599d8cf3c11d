//! Formats numbers, sizes, lists and untrusted text for messages and pages.

use std::borrow::Cow;
use std::fmt::Display;

/// A whole number with commas between its thousands.
pub(crate) fn grouped(number: impl Display) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// A number with its noun, which takes an s unless the number is 1: `1 row`, `1,200 rows`.
pub(crate) fn counted(number: impl Display, noun: &str) -> String {
    let number = grouped(number);
    let plural = if number == "1" { "" } else { "s" };
    format!("{number} {noun}{plural}")
}

/// A size in decimal units, such as `1.5 MB` for 1,500,000 bytes.
pub(crate) fn byte_size(bytes: f64) -> String {
    let mut size = bytes;
    for unit in ["kB", "MB", "GB", "TB", "PB"] {
        size /= 1000.0;
        // Anything larger would be rounded to "1000.0".
        if size < 999.95 {
            return format!("{size:.1} {unit}");
        }
    }
    format!("{bytes:.1e} bytes")
}

/// A value's text for a message, cut off with `…` after 72 characters.
pub(crate) fn excerpt(value: impl Display) -> String {
    let mut text = value.to_string();
    if let Some((end, _)) = text.char_indices().nth(72) {
        text.truncate(end);
        text.push('…');
    }
    text
}

pub(crate) fn joined(items: impl IntoIterator<Item: Display>, separator: &str) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(separator)
}

/// Writes the control characters of `text` as escapes, so it is one line and safe for a terminal.
pub(crate) fn printable_line(text: &str) -> Cow<'_, str> {
    escape(text, char::is_control)
}

/// Like [`printable_line`], but line feeds and tabs stay.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    escape(text, |c| c.is_control() && c != '\n' && c != '\t')
}

fn escape(text: &str, is_unsafe: impl Fn(char) -> bool) -> Cow<'_, str> {
    if !text.contains(&is_unsafe) {
        return text.into();
    }
    let mut safe = String::new();
    for c in text.chars() {
        if is_unsafe(c) { safe.extend(c.escape_default()) } else { safe.push(c) }
    }
    safe.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped_in_thousands() {
        assert_eq!([0, 999, 1000, 674_956].map(grouped), ["0", "999", "1,000", "674,956"]);
        assert_eq!([1, 2000].map(|count| counted(count, "row")), ["1 row", "2,000 rows"]);
    }

    #[test]
    fn control_characters_become_escapes() {
        assert_eq!(printable("a\x1b[2J\u{9b}\n"), "a\\u{1b}[2J\\u{9b}\n");
        assert_eq!(printable_line("a\r\n"), "a\\r\\n");
    }
}
