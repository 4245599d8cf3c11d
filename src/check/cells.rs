//! Helpers for cells as spreadsheets and data frames write them, shared by the parsers of `check`.
//! They split a line into cells, strip quotes, padding and thousands separators, and join the cells
//! into a list of terms that `crate::parse` can read.

use std::borrow::Cow;

use super::reader::within;
use crate::family::Advised;
use crate::parse::check_one_term;
use crate::runtime::{Error, MAX_COLUMNS, Result, grouped};

/// The most cells in a row, as even an empty one takes memory. Any solution's row fits.
const MAX_CELLS: usize = 4 * MAX_COLUMNS;

/// Padding: what programs write in a cell that has no value, as in a row with fewer terms.
const PADDING: [&str; 10] =
    ["", "na", "nan", "null", "none", "n/a", "<na>", "missing", "nothing", r"\n"];

/// The marks between thousands. A full stop is not one: 1.458 could be rounded.
const THOUSANDS_MARKS: [char; 7] = [',', ' ', '\'', '’', '\u{a0}', '\u{2009}', '\u{202f}'];

pub(super) fn check_cell_count(count: usize, line: u64) -> Result<()> {
    if count <= MAX_CELLS {
        return Ok(());
    }
    Err(Error::Limit(format!("line {line} is past the limit of {} cells", grouped(MAX_CELLS))))
}

pub(super) fn is_padding(cell: &str) -> bool {
    PADDING.iter().any(|padding| padding.eq_ignore_ascii_case(cell))
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Strips a cell of space, Markdown emphasis, and the `="…"` that keeps it text in Excel.
pub(super) fn trimmed(cell: &str) -> &str {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || "`\u{feff}\u{1a}".contains(c));
    let guarded = cell.strip_prefix("=\"").and_then(|guarded| guarded.strip_suffix('"'));
    let cell = guarded.filter(|inside| !inside.contains('"')).unwrap_or(cell);
    cell.strip_prefix("**").and_then(|bold| bold.strip_suffix("**")).unwrap_or(cell)
}

/// Returns the digits of a whole number as spreadsheets show it: `1,458`, `1 458` or `18,00`.
pub(super) fn formatted_number(cell: &str) -> Option<Cow<'_, str>> {
    let whole = [".0", ".00", ",0", ",00"].iter().find_map(|zeros| cell.strip_suffix(zeros));
    let mut groups = whole.unwrap_or(cell).split(THOUSANDS_MARKS);
    let first = groups.next().filter(|first| is_digits(first) && !first.starts_with('0'))?;
    groups.try_fold(Cow::from(first), |digits, group| {
        (first.len() <= 3 && group.len() == 3 && is_digits(group)).then(|| digits + group)
    })
}

/// Splits one line into trimmed cells. It is slow for many, so a table keeps its own reader.
pub(super) fn split_cells(line: &str, delimiter: u8) -> Vec<String> {
    let keeps = |cell: &&str| delimiter != b' ' || !cell.is_empty();
    let owned = |cell| trimmed(cell).to_owned();
    if !line.contains('"') {
        return line.split(char::from(delimiter)).filter(keeps).map(owned).collect();
    }
    let line = without_space_before_quotes(line, delimiter);
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .from_reader(line.as_bytes());
    let record = reader.records().next().and_then(csv::Result::ok).unwrap_or_default();
    record.iter().filter(keeps).map(|cell| trimmed(cell).to_owned()).collect()
}

/// Removes the space that people leave before a quoted cell, where CSV takes the quotes for text.
pub(super) fn without_space_before_quotes(line: &str, delimiter: u8) -> String {
    let delimiter = char::from(delimiter);
    line.replace(&format!("{delimiter} \""), &format!("{delimiter}\""))
}

/// Joins cells of one term each with commas, less trailing padding. `column` names one in errors.
pub(super) fn joined_terms(cells: &[&str], column: impl Fn(usize) -> String) -> Advised<String> {
    let count = cells.iter().rposition(|cell| !is_padding(cell)).map_or(0, |last| last + 1);
    let mut terms = String::new();
    for (index, cell) in cells[..count].iter().enumerate() {
        let term = match formatted_number(cell) {
            Some(digits) => Ok(digits),
            None if is_padding(cell) => {
                Err(Error::Invalid("a term is missing before the row's last".into()))
            }
            None => check_one_term(cell).map(|()| Cow::from(*cell)),
        };
        terms += &term.map_err(|error| within(&format!("column {}", column(index)), error))?;
        terms.push(',');
    }
    Ok(terms)
}

/// Drops the padding after the last term of a list or a line, as in `[2, 3, 6, nan]`.
pub(super) fn without_padding(text: &str) -> Cow<'_, str> {
    let is_gap = |c: char| c.is_whitespace() || ",;\"".contains(c);
    let inside = text.trim_end_matches(|c: char| is_gap(c) || "])}".contains(c));
    let mut terms = inside;
    while terms.ends_with(|c: char| !c.is_ascii_digit())
        && let Some((before, last)) = terms.rsplit_once(is_gap)
        && is_padding(last)
    {
        terms = before;
    }
    match terms.len() == inside.len() {
        true => text.into(),
        false => [terms, &text[inside.len()..]].concat().into(),
    }
}
