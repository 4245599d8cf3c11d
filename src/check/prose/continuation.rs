//! Solutions that run over several lines.

use super::comment::split_comment;
use crate::check::cells::is_digits;
use crate::check::lines::too_long;
use crate::check::source::Source;
use crate::runtime::{MAX_TYPED_BYTES, Result};

/// Enough of the next line to see what it makes of this one.
pub(super) const GLIMPSE: usize = 200;

/// Adds to a line, which was just taken, the lines that continue it.
pub(super) fn extend(text: &mut String, source: &mut Source) -> Result<()> {
    let first_line = source.line() - 1;
    if let Some(length) = julia_column_length(text) {
        *text = format!("n={length} ");
        while is_one_value(source.peek(0, MAX_TYPED_BYTES)) {
            append(text, &source.take_line(0)?, first_line)?;
        }
        return Ok(());
    }
    // R starts each line of a vector with the index of its first item.
    let mut items =
        text.trim_start().strip_prefix("[1] ").map(|rest| rest.split_whitespace().count());
    let mut is_open = ends_open(text);
    loop {
        let next = source.peek(0, GLIMPSE).trim_start();
        let index = items.filter(|&items| items > 1).map(|items| format!("[{}] ", items + 1));
        let index = index.filter(|index| next.starts_with(index));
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

/// Julia shows a vector as `3-element Vector{Int64}:` and then an item a line.
fn julia_column_length(line: &str) -> Option<u32> {
    let (length, kind) = line.trim().strip_suffix("}:")?.split_once("-element Vector{")?;
    let is_of_numbers = ["Int", "BigInt", "Rational"].iter().any(|name| kind.starts_with(name));
    length.parse().ok().filter(|_| is_of_numbers)
}

fn is_one_value(line: &str) -> bool {
    line.starts_with(' ') && line.trim().split("//").all(is_digits)
}
