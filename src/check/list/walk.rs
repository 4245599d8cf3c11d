//! Walks through a list of any length, and takes one item at a time from the text.

use super::json::read_record;
use super::outline::{Unended, bracket_end, gap_end, is_closing, item_end, outline};
use super::shape::{Shape, could_be_meant_as_array, is_compound, opening, shape, split_member};
use crate::check::cells::is_digits;
use crate::check::prose::{
    Setting, read_line, read_solutions, split_label, stated_by_comment, without_comments,
};
use crate::check::reader::{Entry, Reader};
use crate::check::safety_net::{Skipped, is_attempt};
use crate::check::source::{Source, too_long};
use crate::check::table::is_label;
use crate::parse::{MAX_NESTING, Stated, after_element_type, starts_as_array, too_deep};
use crate::runtime::{MAX_TYPED_BYTES, Result};

/// Enough of a line to hold its labels and the bracket after them.
const GLIMPSE: usize = 400;

/// Reads the bracket that comes next, unless the reader of single lines will do. Says if it did.
pub(crate) fn read_list(reader: &mut Reader) -> Result<bool> {
    let source = &mut reader.source;
    if is_r_item_number(source) {
        return source.take_line(0).map(|_| true);
    }
    let is_mid_line = !source.is_at_line_start();
    let head = source.peek(0, GLIMPSE);
    let (label, rest) = split_label(head.trim_start_matches([',', ';', ' ', '\u{feff}']));
    let (Some(offset), Ok((stated, _))) = (opening(rest), Stated::take_from(label)) else {
        return Ok(false);
    };
    let start = head.len() - rest.len();
    let outline = outline(source, start + offset);
    let is_equated =
        outline.end.is_some_and(|end| source.peek(end, GLIMPSE).trim_start().starts_with('='));
    let shape = if is_equated { Shape::Solution } else { shape(reader, start, &outline, stated) };
    if let Shape::List(own) = shape {
        if reader.takes_arrays() && could_be_meant_as_array(reader.source.ahead(), &outline) {
            let line = reader.source.line();
            reader.emit(Entry::Note(format!(
        "line {line} is read as a list of solutions; as one array of multiplicities it does not sum to 1"
    )))?;
        }
        reader.source.skip(start + offset);
        reader.emit(Entry::Collection)?;
        return read_items(reader, own, stated, 0).map(|()| true);
    }
    let source = &mut reader.source;
    let end = outline.end.map_or_else(|| bracket_end(source, start + offset, MAX_TYPED_BYTES), Ok);
    let end = match end {
        Ok(end) => end,
        Err(Unended::At(end))
            if end >= MAX_TYPED_BYTES && source.peek(0, GLIMPSE).ends_with(['[', '{', ',']) =>
        {
            return Err(too_long(source.line()));
        }
        Err(_) => return Ok(false),
    };
    let next = source.peek(end, GLIMPSE).trim_start_matches([',', ';', ' ', '\t']).to_owned();
    let text = &source.ahead()[start..end];
    let is_one_of_several = (opening(&next).is_some()
        && next.contains(char::is_numeric)
        && !next
            .split([')', ']', '}'])
            .nth(1)
            .is_some_and(|after| after.trim_start().starts_with('=')))
        || (is_mid_line && next.is_empty());
    if matches!(shape, Shape::Solution)
        && !(is_one_of_several && is_compound(text) && !starts_as_array(text))
    {
        return read_line(reader, end).map(|()| true);
    }
    source.skip(start);
    read_item(reader, end - start, shape, stated).map(|()| true)
}

/// R numbers the items of a list on lines of their own, as `[[1]]`.
fn is_r_item_number(source: &mut Source) -> bool {
    let inside = source
        .peek(0, GLIMPSE)
        .strip_prefix("[[")
        .and_then(|rest| rest.trim_end().strip_suffix("]]"));
    inside.is_some_and(is_digits) && source.peek_next(0, GLIMPSE).trim_start().starts_with("[1] ")
}

/// Reads a list from its opening bracket to its closing one.
fn read_items(reader: &mut Reader, own: Stated, outer: Stated, depth: usize) -> Result<()> {
    if depth > MAX_NESTING {
        return Err(too_deep());
    }
    let (line, opening) = (reader.source.line(), reader.source.take(1));
    let stated =
        own.and(outer).or_else(|error| reader.refuse(line, error.to_string()).map(|()| own))?;
    loop {
        skip_gap(reader, b",;")?;
        match reader.source.byte(0) {
            Some(byte) if is_closing(byte) => {
                let (last_line, closing) = (reader.source.line(), reader.source.take(1));
                return match ["[]", "()", "{}"].contains(&[&*opening, &closing].concat().as_str()) {
                    true => Ok(()),
                    false => reader.refuse(
                        last_line,
                        format!("{closing} closes the {opening} of line {line}"),
                    ),
                };
            }
            Some(_) => read_element(reader, stated, depth)?,
            None => {
                reader.source.check_end()?;
                let last_line = reader.source.line() - 1;
                return reader.refuse(
                    last_line,
                    format!("the text ends before the {opening} of line {line} is closed"),
                );
            }
        }
    }
}

/// Passes space, comments and any of `marks`.
fn skip_gap(reader: &mut Reader, marks: &[u8]) -> Result<()> {
    while let length @ 1.. = gap_end(&mut reader.source, 0, GLIMPSE, marks) {
        let (line, gap) = (reader.source.line(), reader.source.take(length));
        let comments = gap.split('\n').map(|text| text.trim_start_matches([',', ';', ' ', '\t']));
        let comments =
            Vec::from_iter((0..).zip(comments).filter(|(_, text)| !text.trim().is_empty()));
        reader.pass_over_comments(line, &comments)?;
    }
    Ok(())
}

/// Reads an item of a list, or a member of a map.
fn read_element(reader: &mut Reader, stated: Stated, depth: usize) -> Result<()> {
    let source = &mut reader.source;
    let head = source.peek(0, GLIMPSE);
    if let Some(rest) = after_element_type(head) {
        let length = head.len() - rest.len();
        source.skip(length);
        return Ok(());
    }
    let member = split_member(head).map(|(key, value)| (key.to_owned(), head.len() - value.len()));
    let (key, length) = member.unwrap_or_default();
    let line = source.line();
    source.skip(length);
    skip_gap(reader, b"")?;
    if reader.source.byte(0).is_none() {
        return Ok(());
    }
    let keyed = Stated::take_from(&key).and_then(|(keyed, _)| keyed.and(stated));
    let stated = keyed.or_else(|error| reader.refuse(line, error.to_string()).map(|()| stated))?;

    let mut own_shape = Shape::Solution;
    let offset = opening(reader.source.peek(0, GLIMPSE));
    if let Some(offset) = offset {
        let outline = outline(&mut reader.source, offset);
        own_shape = shape(reader, 0, &outline, stated);
        if let Shape::List(own) = own_shape {
            reader.source.skip(offset);
            return read_items(reader, own, stated, depth + 1);
        }
    }
    let end = match item_end(&mut reader.source, 0, MAX_TYPED_BYTES + 1) {
        Ok(end) => end,
        Err(Unended::TooDeep) => return Err(too_deep()),
        Err(Unended::At(end)) if end > MAX_TYPED_BYTES => return Err(too_long(line)),
        // The list is cut short. If this item is too, the lines after it can still be read.
        Err(Unended::At(end)) => match offset.map(|at| bracket_end(&mut reader.source, at, end)) {
            Some(Err(_)) => reader.source.peek(0, end).len(),
            _ => end,
        },
    };
    let value = &reader.source.ahead()[..end];
    let is_named = !key.is_empty() && !is_digits(&key);
    let is_note = is_label(&key.to_lowercase());
    let may_be_solution =
        || offset.is_some() || (!is_note && is_compound(value) && is_attempt(value));
    if is_named && !may_be_solution() {
        let value = reader.source.take(end);
        return pass_over_member(reader, line, &key, &value, stated);
    }
    read_item(reader, end, own_shape, stated)
}

/// A member beside the solutions, such as their count. A k or an n was checked if it came in time.
fn pass_over_member(
    reader: &mut Reader,
    line: u64,
    key: &str,
    value: &str,
    stated: Stated,
) -> Result<()> {
    match Stated::by(key, value) {
        Ok(own) if own != Stated::default() && own.and(stated).is_ok_and(|both| both == stated) => {
            Ok(())
        }
        _ if is_label(&key.to_lowercase()) => reader.pass_over(line, Skipped::Remark, key),
        _ => reader.pass_over(line, Skipped::Remark, &format!("{key}: {value}")),
    }
}

/// Takes the next `length` bytes, and reads them as what they were found to be.
fn read_item(reader: &mut Reader, length: usize, shape: Shape, labelled: Stated) -> Result<()> {
    let (line, text) = (reader.source.line(), reader.source.take(length));
    let next = reader.source.peek(0, GLIMPSE).trim_start_matches([',', ';', ' ', '\t']);
    let is_comment = next.starts_with(['#', '\\']);
    let has_more = !is_comment && next.contains(char::is_numeric);
    let commented = stated_by_comment(if is_comment { next } else { "" });
    match shape {
        Shape::Record => read_record(reader, line, has_more, &text, labelled),
        Shape::Ambiguous(why) => reader.refuse(line, why),
        _ => match commented.and_then(|commented| Ok((commented, without_comments(&text)?))) {
            Ok((commented, text)) => {
                read_solutions(
                    reader,
                    &text.content,
                    Setting { line, has_more, labelled, commented },
                )?;
                reader.pass_over_comments(line, &text.comments)
            }
            Err(error) => reader.report(line, has_more, Err(error.into())),
        },
    }
}
