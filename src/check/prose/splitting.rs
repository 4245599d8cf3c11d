//! Finds the solutions in prose where they are not simply one to a line. For `line`, it splits a
//! line that holds several, reads a row of cells that has no header, and joins the lines of a
//! solution that runs over several. A splitter returns `None` if the text is not of its form.

use std::borrow::Cow;

use super::comments::split_comment;
use crate::check::cells::{
    formatted_number, is_digits, is_padding, joined_terms, split_cells, without_padding,
};
use crate::check::safety_net::holds_terms;
use crate::check::source::{Source, too_long};
use crate::family::{Advised, Target};
use crate::parse::{Claims, spells_target};
use crate::runtime::{MAX_TERMS, MAX_TYPED_BYTES, Result};

/// Whether a text has a plus, other than that of `1.8e+01`.
fn is_sum(text: &str) -> bool {
    text.match_indices('+').any(|(at, _)| !text[..at].ends_with(['e', 'E']))
}

/// Whether a text has a comma, a plus or a space between two terms.
pub(crate) fn has_several_terms(text: &str) -> bool {
    let text = text.trim_matches(|c: char| c.is_whitespace() || ",;\"'".contains(c));
    let is_spaced = || {
        let words = text.split_whitespace();
        words.clone().zip(words.skip(1)).any(|(word, next)| {
            word.ends_with(|c: char| c.is_ascii_digit() || c == '.')
                && next.starts_with(char::is_numeric)
        })
    };
    (text.contains([',', ';']) || is_sum(text) || is_spaced()) && formatted_number(text).is_none()
}

/// Splits `n=3: 3,3,3; n=4: 2,3,9,18` into its labelled parts. Any other line is one part.
pub(super) fn labelled_parts(line: &str) -> Vec<&str> {
    let has_label_and_terms = |part: &str| {
        let part = part.trim_start();
        let after_labels = part.split_once(':').map_or("", |(_, terms)| terms);
        Claims::after_label(part).is_some() && after_labels.contains(char::is_numeric)
    };
    let (mut parts, mut start, mut end) = (Vec::new(), 0, 0);
    for (index, piece) in line.split_inclusive(';').enumerate() {
        match has_label_and_terms(piece) {
            false if index == 0 => break,
            true if index > 0 => parts.push(&line[std::mem::replace(&mut start, end)..end]),
            _ => {}
        }
        end += piece.len();
    }
    parts.push(&line[start..]);
    parts
}

/// Splits `2 & 3 & 6 \\ 3 & 3 & 3` into rows. A sum may go on past a row's end, and a column of
/// single terms is one solution.
pub(super) fn latex_rows(text: &str) -> Option<Vec<&str>> {
    let is_layout = |c: char| c.is_whitespace() || c == '&';
    let (mut rows, mut start) = (Vec::new(), 0);
    for (at, end) in text.match_indices(r"\\") {
        let goes_on = text[..at].trim_end_matches(is_layout).ends_with(['+', '='])
            || text[at + end.len()..].trim_start_matches(is_layout).starts_with('+');
        if !goes_on {
            rows.push(&text[std::mem::replace(&mut start, at + end.len())..at]);
        }
    }
    rows.push(&text[start..]);
    // Drop rows that are blank, or are a command with no number, such as `\hline`.
    rows.retain(|row| {
        row.contains(char::is_numeric)
            || !row.trim_start().starts_with('\\') && !row.trim().is_empty()
    });
    (rows.len() > 1 && rows.iter().any(|row| holds_terms(row))).then_some(rows)
}

/// Splits `2,3,6; 3,3,3`, or PARI/GP's matrix `[2,3,6; 3,3,3]`, into solutions.
pub(super) fn between_semicolons(text: &str) -> Option<impl Iterator<Item = &str>> {
    let text = text.trim_end_matches([';', ' ']);
    let inside = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let text = inside.filter(|inside| !inside.contains(['[', ']'])).unwrap_or(text);
    let parts = text.split(';').filter(|part| !part.trim().is_empty());
    // Labels, quoted cells and LaTeX's space `\;` have semicolons for other reasons.
    let is_list = text.contains(';')
        && !text.contains([':', '"'])
        && !text.contains(r"\;")
        && parts.clone().nth(1).is_some()
        && parts.clone().any(has_several_terms);
    is_list.then_some(parts)
}

/// Splits `1 = 1/2 + 1/2 = 1/2 + 1/3 + 1/6` into its sums, without the sides that are the target.
pub(super) fn equated_sums(text: &str, target: Target) -> Option<impl Iterator<Item = &str>> {
    let is_other_than_target =
        move |side: &&str| match side.trim_matches([' ', '\t', '$', '&', '.', ',', '\\']) {
            "" => false,
            bare if target.is_one() => !["1", "1/1"].contains(&bare),
            _ => !spells_target(side, target),
        };
    let sides = text.split('=').filter(is_other_than_target);
    // `="2"` is a cell of Excel's, and letters outside LaTeX are names, as in `x = 1/2, y = 1/2`.
    let is_chain = text.contains('=')
        && !text.contains("=\"")
        && sides.clone().nth(1).is_some()
        && sides.clone().all(|side| side.contains(['+', '/']) || side.contains("frac"))
        && (text.contains('\\') || !text.contains(char::is_alphabetic));
    is_chain.then_some(sides)
}

/// Returns a line's terms for parsing. A row of cells loses its quotes, padding and empty margin.
pub(super) fn as_terms(text: &str) -> Advised<Cow<'_, str>> {
    // Excel keeps a cell as text if it is written `="2"`.
    let is_excel_text = text.starts_with("=\"") || text.starts_with("\"=\"");
    let may_be_cells = is_excel_text || !text.contains(['(', '[', '{', '\\', '=', ':']);
    let delimiter = ['|', '\t', ';', ','].into_iter().find(|&delimiter| text.contains(delimiter));
    let delimiter = delimiter.filter(|&mark| may_be_cells && is_row_of_cells(text, mark));
    let Some(delimiter) = delimiter else { return Ok(without_padding(text)) };
    let cells = split_cells(text, delimiter as u8);
    // Empty columns on the left are a margin.
    let margin = cells.iter().take_while(|cell| cell.is_empty()).count();
    let cells: Vec<_> = cells[margin..].iter().map(|cell| cell.trim_end_matches(',')).collect();
    Ok(match cells.split_first() {
        Some((only, rest)) if rest.iter().all(|cell| is_padding(cell)) => (*only).to_owned().into(),
        _ => joined_terms(&cells, |index| (margin + index + 1).to_string())?.into(),
    })
}

/// Whether `text` has bars, quotes, padding such as `nan`, or thousands marks as in `2;1 458`.
fn is_row_of_cells(text: &str, delimiter: char) -> bool {
    let needs_cleaning = |cell: &str| {
        (is_padding(cell) && !(cell.is_empty() && delimiter == '\t'))
            || cell.contains([',', '\'', '’', '\u{a0}', '\u{202f}'])
            || (delimiter == ';' && cell.contains(' '))
    };
    let mut cells = text.trim_matches([delimiter, ' ']).split(delimiter).map(str::trim);
    // A longer row is refused for its length, without the memory that its cells would take.
    cells.clone().nth(4 * MAX_TERMS as usize).is_none()
        && (delimiter == '|' || text.contains('"') || cells.any(needs_cleaning))
}

/// Enough bytes of the next line to see whether it continues or underlines this one.
pub(super) const LOOKAHEAD: usize = 200;

/// Appends to `text`, a line just taken, the lines that continue it: the items of a Julia vector,
/// the wrapped lines of an R vector, or more of a sum.
pub(super) fn append_continuation(text: &mut String, source: &mut Source) -> Result<()> {
    let first_line = source.line() - 1;
    if let Some(length) = julia_column_length(text) {
        *text = format!("n={length} ");
        while is_one_value(source.peek(0, MAX_TYPED_BYTES)) {
            append(text, &source.take_line(0)?, first_line)?;
        }
        return Ok(());
    }
    // R starts each line of a vector with the index of its first item, so after `[1] 2 3 9` the
    // vector goes on at a line that starts `[4] `. `items` is `None` for any other text.
    let mut items =
        text.trim_start().strip_prefix("[1] ").map(|rest| rest.split_whitespace().count());
    let mut is_open = ends_open(text);
    loop {
        let next = source.peek(0, LOOKAHEAD).trim_start();
        let index = items.filter(|&items| items > 1).map(|items| format!("[{}] ", items + 1));
        let index = index.filter(|index| next.starts_with(index));
        // A line that starts with a plus continues a sum, but `+---` is the border of a table.
        let is_more =
            next.trim_start_matches(['&', ' ']).starts_with('+') && !next.starts_with("+-");
        if index.is_none() && !is_more && (!is_open || next.is_empty()) {
            return Ok(());
        }
        let line = source.take_line(0)?;
        let more = &line.trim_start()[index.map_or(0, |index| index.len())..];
        items = items.map(|items| items + more.split_whitespace().count());
        is_open = ends_open(more);
        append(text, more, first_line)?;
    }
}

fn append(text: &mut String, more: &str, first_line: u64) -> Result<()> {
    text.extend(["\n", more]);
    if text.len() > MAX_TYPED_BYTES { Err(too_long(first_line)) } else { Ok(()) }
}

/// Whether a line of a sum stops at a plus or an equals sign.
fn ends_open(line: &str) -> bool {
    let line = line.rsplit('\n').next().unwrap_or_default();
    let terms = split_comment(line).map_or(line, |(terms, _)| terms);
    terms.trim_end_matches([' ', '\t', '\\']).ends_with(['+', '='])
        && terms.contains(char::is_numeric)
}

/// Reads the length from `3-element Vector{Int64}:`, under which Julia prints an item a line.
fn julia_column_length(line: &str) -> Option<u32> {
    let (length, kind) = line.trim().strip_suffix("}:")?.split_once("-element Vector{")?;
    let is_of_numbers = ["Int", "BigInt", "Rational"].iter().any(|name| kind.starts_with(name));
    length.parse().ok().filter(|_| is_of_numbers)
}

/// Whether a line is one item of a Julia vector, such as ` 6` or ` 1//6`.
fn is_one_value(line: &str) -> bool {
    line.starts_with(' ') && line.trim().split("//").all(is_digits)
}
