//! Parses a list of solutions in brackets by recursive descent, from [`read_list`]. It takes one
//! item at a time from the text, so a list may be of any length. Labels and keys such as `n = 4`
//! are collected in a [`Claims`] and passed down, to be checked against each solution below them.

use super::json::read_record;
use super::outline::{Unended, bracket_end, gap_end, is_closing, item_end, outline};
use super::shape::{Shape, could_be_meant_as_array, is_compound, opening, shape, split_member};
use crate::check::cells::is_digits;
use crate::check::prose::{
    Context, read_line, read_solutions, split_label, stated_by_comment, without_comments,
};
use crate::check::reader::{Entry, Reader};
use crate::check::safety_net::{Skipped, may_be_solution_line};
use crate::check::source::{Source, too_long};
use crate::check::table::is_label;
use crate::parse::{Claims, MAX_NESTING, after_element_type, starts_as_array, too_deep};
use crate::runtime::{MAX_TYPED_BYTES, Result};

/// Enough bytes of a line to hold its labels and the bracket after them.
const LOOKAHEAD: usize = 400;

/// Reads the bracket that comes next, after any labels. Returns `false`, having taken nothing, if
/// no bracket starts here or if the text is better left to [`read_line`].
pub(crate) fn read_list(reader: &mut Reader) -> Result<bool> {
    let source = &mut reader.source;
    if is_r_item_number(source) {
        return source.take_line(0).map(|_| true);
    }
    let is_mid_line = !source.is_at_line_start();
    let head = source.peek(0, LOOKAHEAD);
    let (label, rest) = split_label(head.trim_start_matches([',', ';', ' ', '\u{feff}']));
    let (Some(offset), Ok((stated, _))) = (opening(rest), Claims::take_from(label)) else {
        return Ok(false);
    };
    let start = head.len() - rest.len();
    let outline = outline(source, start + offset);
    // A bracket before an equals sign is one side of an equation.
    let is_equated =
        outline.end.is_some_and(|end| source.peek(end, LOOKAHEAD).trim_start().starts_with('='));
    let shape = if is_equated { Shape::Solution } else { shape(reader, start, &outline, stated) };
    if let Shape::List(by_members) = shape {
        // An array of multiplicities, such as [[0,1,0],[1,1,0]], is a single solution.
        if reader.takes_arrays() && could_be_meant_as_array(reader.source.ahead(), &outline) {
            let line = reader.source.line();
            reader.emit(Entry::Note(format!(
                "line {line} is read as a list of solutions; as one array of multiplicities it \
                 does not sum to 1"
            )))?;
        }
        reader.source.skip(start + offset);
        reader.emit(Entry::Collection)?;
        return read_items(reader, by_members, stated, 0).map(|()| true);
    }
    let source = &mut reader.source;
    let end = outline.end.map_or_else(|| bracket_end(source, start + offset, MAX_TYPED_BYTES), Ok);
    // A bracket with no end in reach is left to `read_line`, unless it is over the limit on size
    // and its line stops at `[`, `{` or a comma, which shows that it is meant to run on.
    let end = match end {
        Ok(end) => end,
        Err(Unended::At(end))
            if end >= MAX_TYPED_BYTES && source.peek(0, LOOKAHEAD).ends_with(['[', '{', ',']) =>
        {
            return Err(too_long(source.line()));
        }
        Err(_) => return Ok(false),
    };
    let next = source.peek(end, LOOKAHEAD).trim_start_matches([',', ';', ' ', '\t']).to_owned();
    let text = &source.ahead()[start..end];
    // A second bracket that has a number is a solution too, unless an `=` follows it.
    let after_next = next.split([')', ']', '}']).nth(1).unwrap_or_default();
    let is_next_a_solution = opening(&next).is_some()
        && next.contains(char::is_numeric)
        && !after_next.trim_start().starts_with('=');
    // Brackets that share a line, as in `(2, 3, 6) (3, 3, 3)`, are read one by one, unless they are
    // single terms or rows of an array. Any other solution is read with the rest of its line.
    let is_one_of_several = is_next_a_solution || (is_mid_line && next.is_empty());
    if matches!(shape, Shape::Solution)
        && !(is_one_of_several && is_compound(text) && !starts_as_array(text))
    {
        return read_line(reader, end).map(|()| true);
    }
    source.skip(start);
    read_item(reader, end - start, shape, stated).map(|()| true)
}

/// Whether the next line is an index such as `[[1]]`, which R prints above each item of a list.
fn is_r_item_number(source: &mut Source) -> bool {
    let line = source.peek(0, LOOKAHEAD);
    let inside = line.strip_prefix("[[").and_then(|rest| rest.trim_end().strip_suffix("]]"));
    inside.is_some_and(is_digits) && source.peek_next(0, LOOKAHEAD).trim_start().starts_with("[1] ")
}

/// Reads a whole list. `by_members` is what its own members such as `"n": 4` claim, and `outer`
/// is what the labels around it claim.
fn read_items(reader: &mut Reader, by_members: Claims, outer: Claims, depth: usize) -> Result<()> {
    if depth > MAX_NESTING {
        return Err(too_deep());
    }
    let (line, opening) = (reader.source.line(), reader.source.take(1));
    let stated = by_members
        .and(outer)
        .or_else(|error| reader.refuse(line, error.to_string()).map(|()| by_members))?;
    loop {
        skip_gap(reader, b",;")?;
        match reader.source.byte(0) {
            Some(byte) if is_closing(byte) => {
                let (last_line, closing) = (reader.source.line(), reader.source.take(1));
                if ["[]", "()", "{}"].contains(&[&*opening, &closing].concat().as_str()) {
                    return Ok(());
                }
                let why = format!("{closing} closes the {opening} of line {line}");
                return reader.refuse(last_line, why);
            }
            Some(_) => read_element(reader, stated, depth)?,
            None => {
                reader.source.check_end()?;
                let why = format!("the text ends before the {opening} of line {line} is closed");
                return reader.refuse(reader.source.line() - 1, why);
            }
        }
    }
}

/// Skips space, comments and any of `marks`. The comments are checked for hidden solutions.
fn skip_gap(reader: &mut Reader, marks: &[u8]) -> Result<()> {
    while let length @ 1.. = gap_end(&mut reader.source, 0, LOOKAHEAD, marks) {
        let (line, gap) = (reader.source.line(), reader.source.take(length));
        let comments = gap.split('\n').map(|text| text.trim_start_matches([',', ';', ' ', '\t']));
        let comments =
            Vec::from_iter((0..).zip(comments).filter(|(_, text)| !text.trim().is_empty()));
        reader.pass_over_comments(line, &comments)?;
    }
    Ok(())
}

/// Reads an item of a list or a member of a map, and descends into it if it is a list too.
fn read_element(reader: &mut Reader, stated: Claims, depth: usize) -> Result<()> {
    let source = &mut reader.source;
    let head = source.peek(0, LOOKAHEAD);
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
    let keyed = Claims::take_from(&key).and_then(|(keyed, _)| keyed.and(stated));
    let stated = keyed.or_else(|error| reader.refuse(line, error.to_string()).map(|()| stated))?;

    let mut item_shape = Shape::Solution;
    let offset = opening(reader.source.peek(0, LOOKAHEAD));
    if let Some(offset) = offset {
        let outline = outline(&mut reader.source, offset);
        item_shape = shape(reader, 0, &outline, stated);
        if let Shape::List(by_members) = item_shape {
            reader.source.skip(offset);
            return read_items(reader, by_members, stated, depth + 1);
        }
    }
    let end = match item_end(&mut reader.source, 0, MAX_TYPED_BYTES + 1) {
        Ok(end) => end,
        Err(Unended::TooDeep) => return Err(too_deep()),
        Err(Unended::At(end)) if end > MAX_TYPED_BYTES => return Err(too_long(line)),
        // The text ends inside the list. If the item's own bracket is unclosed too, take only its
        // first line, so that the lines after it can still be read.
        Err(Unended::At(end)) => match offset.map(|at| bracket_end(&mut reader.source, at, end)) {
            Some(Err(_)) => reader.source.peek(0, end).len(),
            _ => end,
        },
    };
    let value = &reader.source.ahead()[..end];
    // A member with a name is a remark, unless its value is a bracket, or may be a quoted solution
    // under a name that is not like "note".
    let is_named = !key.is_empty() && !is_digits(&key);
    let is_note = is_label(&key.to_lowercase());
    let may_be_solution =
        || offset.is_some() || (!is_note && is_compound(value) && may_be_solution_line(value));
    if is_named && !may_be_solution() {
        let value = reader.source.take(end);
        // A member such as `"n": 4` that is in `stated` needs no remark, unlike `"count": 14`.
        let is_stated = |new: Claims| new.and(stated).is_ok_and(|both| both == stated);
        if Claims::by(&key, &value).is_ok_and(|new| new != Claims::default() && is_stated(new)) {
            return Ok(());
        }
        let remark = if is_note { key } else { format!("{key}: {value}") };
        return reader.pass_over(line, Skipped::Remark, &remark);
    }
    read_item(reader, end, item_shape, stated)
}

/// Takes the next `length` bytes, and checks and reports them as the given `shape`.
fn read_item(reader: &mut Reader, length: usize, shape: Shape, labelled: Claims) -> Result<()> {
    let (line, text) = (reader.source.line(), reader.source.take(length));
    let next = reader.source.peek(0, LOOKAHEAD).trim_start_matches([',', ';', ' ', '\t']);
    let is_comment = next.starts_with(['#', '\\']);
    let has_more = !is_comment && next.contains(char::is_numeric);
    let commented = stated_by_comment(if is_comment { next } else { "" });
    match shape {
        Shape::Record => read_record(reader, line, has_more, &text, labelled),
        Shape::Ambiguous(why) => reader.refuse(line, why),
        _ => match commented.and_then(|commented| Ok((commented, without_comments(&text)?))) {
            Ok((commented, text)) => {
                let context = Context { line, has_more, labelled, commented };
                read_solutions(reader, &text.content, context)?;
                reader.pass_over_comments(line, &text.comments)
            }
            Err(error) => reader.report(line, has_more, Err(error.into())),
        },
    }
}
