//! Tells a comment from a cell or a label that starts with `#`.

use crate::check::cells::is_digits;
use crate::parse::Stated;
use crate::runtime::{Error, Result, excerpt};

/// Splits a line before its comment, which runs from `#`, LaTeX's `%` or gp's `\\` to its end.
pub(crate) fn split_comment(line: &str) -> Result<(&str, &str)> {
    for (at, mark) in
        line.bytes().enumerate().filter(|(_, byte)| matches!(byte, b'#' | b'%' | b'\\'))
    {
        let (before, comment) = line.split_at(at);
        let starts_with_word = |mark| {
            let text = comment.strip_prefix(mark).unwrap_or_default();
            text.trim_start().starts_with(char::is_alphabetic)
        };
        let is_comment = match mark {
            // "Solution #2:" and "#2." are labels.
            b'#' if is_number_sign(before, comment) => false,
            b'#' => return check_is_no_cell(before, comment).map(|()| (before, comment)),
            // gp numbers its results %1, %2.
            b'%' if before.trim_end().is_empty() => !comment[1..].starts_with(char::is_numeric),
            b'%' => before.ends_with(' ') && starts_with_word("%"),
            _ => starts_with_word(r"\\ "),
        };
        if is_comment {
            return Ok((before, comment));
        }
    }
    Ok((line, ""))
}

fn is_number_sign(before: &str, comment: &str) -> bool {
    let after = comment[1..].trim_start_matches(|c: char| c.is_ascii_digit());
    let is_numbered = after.len() + 1 < comment.len();
    is_numbered && (after.starts_with([':', '.', ')', ' ']) && is_first(before))
}

/// Whether no term stands in the text before a `#`.
fn is_first(before: &str) -> bool {
    !before.contains(|c: char| c.is_numeric() || c == '#')
}

fn check_is_no_cell(before: &str, comment: &str) -> Result<()> {
    let mut cells = comment.split([',', ';', '\t']).map(|cell| cell.trim_matches([' ', '"']));
    let first = cells.next().unwrap_or_default();
    let (word, after) = first.split_once(' ').unwrap_or((first, ""));
    if is_spreadsheet_error(word) && !after.trim_start().starts_with(char::is_lowercase) {
        return Err(Error::Invalid(format!("the cell {word} is a spreadsheet's error value")));
    }
    let has_later_term = cells.any(is_digits);
    let is_numbered = comment[1..].starts_with(|c: char| c.is_ascii_digit());
    let is_within_number = is_numbered && before.ends_with(|c: char| c.is_ascii_digit());
    let before = before.trim_end_matches(' ');
    let could_be_cell = if before.ends_with('"') && before.matches('"').count() % 2 == 1 {
        has_later_term || (is_numbered && before.len() > 1)
    } else if before.is_empty() {
        has_later_term && !first.contains(' ') && !first.contains('[')
    } else if before.ends_with([',', ';', '\t', '+', '/']) {
        !before.ends_with("],") && (is_numbered || has_later_term)
    } else {
        is_numbered
            && (has_later_term
                || first.split_once(' ').is_some_and(|(_, rest)| rest.split(' ').all(is_digits)))
    };
    match could_be_cell || is_within_number {
        true => Err(Error::Invalid(format!(
            "\"{}\" could be a comment or more of the row; start a comment with # and a word",
            excerpt(comment)
        ))),
        false => Ok(()),
    }
}

fn is_spreadsheet_error(cell: &str) -> bool {
    let is_shouted = cell.len() > 2
        && cell.bytes().all(|byte| byte.is_ascii_uppercase() || b"#/0!?".contains(&byte));
    cell.starts_with("#N/A") || is_shouted && cell.ends_with(['!', '?'])
}

/// The labels in a comment that holds nothing else, as those of our scripts do.
pub(crate) fn stated_by_comment(comment: &str) -> Result<Stated> {
    let text = comment.trim_start_matches(['#', '%', '\\', ' ']);
    if Stated::after_label(text).is_none() {
        return Ok(Stated::default());
    }
    let (stated, rest) = Stated::take_from(text)?;
    Ok(if rest.trim().is_empty() { stated } else { Stated::default() })
}
