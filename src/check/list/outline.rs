//! Finds where brackets and their items end, by lookahead alone: no text is taken and no item is
//! parsed. The scan knows of nesting, strings and comments, and lets any kind of bracket close any
//! other. Offsets are bytes into the text ahead in [`Source`], and a scan stops at `limit`.

use std::ops::Range;

use crate::check::source::Source;
use crate::parse::MAX_NESTING;

/// How far a bracket is searched to see what it holds.
const WINDOW_BYTES: usize = 1 << 18;

/// The items of a bracket, as far as [`WINDOW_BYTES`] reaches.
pub(super) struct Outline {
    /// The range of each item. The last may be cut short.
    pub items: Vec<Range<usize>>,
    /// The offset just past the closing bracket, if that was found.
    pub end: Option<usize>,
}

/// The offset at which an item or a bracket ends, or why that was not found.
type EndOffset = Result<usize, Unended>;

pub(super) enum Unended {
    /// The text, or what may be searched of it, ends at this offset.
    At(usize),
    TooDeep,
}

fn is_opening(byte: u8) -> bool {
    matches!(byte, b'[' | b'(' | b'{')
}

pub(super) fn is_closing(byte: u8) -> bool {
    matches!(byte, b']' | b')' | b'}')
}

/// Finds the items of the bracket that opens at offset `opening`.
pub(super) fn outline(source: &mut Source, opening: usize) -> Outline {
    let (mut items, mut at, limit) = (Vec::new(), opening + 1, opening + WINDOW_BYTES);
    let end = loop {
        at = gap_end(source, at, limit, b",;");
        match source.byte(at).filter(|_| at < limit) {
            Some(byte) if is_closing(byte) => break Some(at + 1),
            Some(_) => {}
            None => break None,
        }
        match item_end(source, at, limit) {
            Ok(end) => items.push(std::mem::replace(&mut at, end)..end),
            Err(Unended::At(end)) => {
                items.push(at..source.ahead().floor_char_boundary(end));
                break None;
            }
            Err(Unended::TooDeep) => break None,
        }
    };
    Outline { items, end }
}

/// Returns the offset after the space, comments and `marks` at `at`. A comment is skipped whole,
/// so the offset may exceed `limit`.
pub(super) fn gap_end(source: &mut Source, mut at: usize, limit: usize, marks: &[u8]) -> usize {
    while let Some(byte) = source.byte(at).filter(|_| at < limit) {
        if byte.is_ascii_whitespace() || marks.contains(&byte) {
            at += 1;
        } else if starts_comment(source, at) {
            at += source.peek(at, WINDOW_BYTES).len();
        } else {
            break;
        }
    }
    at
}

/// Whether a comment starts at `at`, with `#` or with PARI/GP's `\\`.
fn starts_comment(source: &mut Source, at: usize) -> bool {
    match source.byte(at) {
        Some(b'\\') => source.byte(at + 1) == Some(b'\\'),
        Some(b'#') => {
            // In [2, #N/A, 6] and [2, #3, 6] the # starts a faulty term, if a bracket closes soon.
            let text = &source.peek(at, 200)[1..];
            let word = text.split([' ', ',']).next().unwrap_or_default();
            let is_cell = word.contains(|c: char| c.is_ascii_digit() || "/!?".contains(c));
            !is_cell || word.starts_with(['[', '(', '{']) || !text.contains([']', ')', '}'])
        }
        _ => false,
    }
}

/// Returns the end of the item at `start`: before a comma, a semicolon or a closing bracket. numpy
/// leaves out the commas, so a list also ends where the next one opens.
pub(super) fn item_end(source: &mut Source, start: usize, limit: usize) -> EndOffset {
    let (mut end, mut depth, mut last) = (start, 0, b',');
    let is_list = source.byte(start).is_some_and(is_opening);
    loop {
        let at = gap_end(source, end, limit, b"");
        let byte = source.byte(at).filter(|_| at < limit).ok_or(Unended::At(end))?;
        let is_next_list = is_list && is_closing(last) && is_opening(byte);
        if depth == 0 && (is_closing(byte) || byte == b',' || byte == b';' || is_next_list) {
            return Ok(end);
        }
        end = token_end(source, at, last, limit);
        depth = depth + usize::from(is_opening(byte)) - usize::from(is_closing(byte));
        last = byte;
        // The bracket that holds the item counts too.
        if depth >= MAX_NESTING {
            return Err(Unended::TooDeep);
        }
    }
}

/// Returns the offset just past the bracket that closes the one at offset `open`.
pub(super) fn bracket_end(source: &mut Source, open: usize, limit: usize) -> EndOffset {
    let mut at = open + 1;
    loop {
        at = gap_end(source, at, limit, b",;");
        match source.byte(at).filter(|_| at < limit).ok_or(Unended::At(at))? {
            byte if is_closing(byte) => return Ok(at + 1),
            _ => at = item_end(source, at, limit)?,
        }
    }
}

/// Returns the offset after the byte at `at`, or after the string that it opens, which ends with
/// its line at the latest. `last` is the first byte of the previous token: a `'` opens a string
/// only after an opening bracket, a comma or a colon, and is otherwise an apostrophe.
fn token_end(source: &mut Source, mut at: usize, last: u8, limit: usize) -> usize {
    let opens =
        |&byte: &u8| byte == b'"' || (byte == b'\'' && (is_opening(last) || b",:".contains(&last)));
    let Some(quote) = source.byte(at).filter(opens) else { return at + 1 };
    loop {
        at += 1;
        match source.byte(at).filter(|_| at < limit) {
            None | Some(b'\n') => return at,
            Some(b'\\') if matches!(source.byte(at + 1), Some(b'"' | b'\\')) => at += 1,
            Some(byte) if byte == quote => return at + 1,
            Some(_) => {}
        }
    }
}
