//! One record as text: a line for the eye, the fields of JSON and CSV, or an item in a script.
//!
//! Millions of records a second go through here, so lines are put together from cached digits
//! in a byte buffer, not through `fmt` or serde.

use std::io::{self, Write};

use crate::render::digits::Digits;
use crate::render::provenance::Provenance;
use crate::runtime::{Result, joined};
use crate::solution::{FIELD_NAMES, Record};

/// Python refuses a literal of more than 4,300 digits, so a solution that comes
/// near that is written in powers, or if it is plain in hexadecimal.
const LONGEST_LITERAL: usize = 4_000;

/// `k=3 n=3 id=4`.
pub(super) fn push_labels(out: &mut Vec<u8>, record: &Record, shows_move: bool) {
    if let Some(k) = record.solution.k().unless_none() {
        out.extend_from_slice(b"k=");
        push_number(out, k.get());
        out.push(b' ');
    }
    out.extend_from_slice(b"n=");
    push_number(out, record.solution.n());
    if let Some(id) = record.id {
        out.extend_from_slice(b" id=");
        push_number(out, id);
    }
    if let Some(by) = record.move_id.filter(|_| shows_move) {
        out.extend_from_slice(b" move=");
        push_number(out, by.id());
    }
}

/// `k=3 n=3 id=4  1/2 + 1/3 + 1/6`, which `check` and `show` also read.
pub(crate) fn push_line(out: &mut Vec<u8>, record: &Record, digits: &Digits, shows_move: bool) {
    push_labels(out, record, shows_move);
    out.extend_from_slice(b"  ");
    digits.push_sum(out, &record.solution);
}

pub(crate) fn record_json(record: &Record) -> Result<String> {
    let mut line = Vec::new();
    push_json(&mut line, record, Digits::default().prepare(&record.solution))?;
    Ok(String::from_utf8_lossy(&line).into_owned())
}

pub(super) fn push_json(out: &mut Vec<u8>, record: &Record, digits: &mut Digits) -> Result<()> {
    push_values(out, record, digits, b"null", |out, field| {
        out.extend_from_slice(if field == 0 { b"{\"" } else { b",\"" });
        out.extend_from_slice(FIELD_NAMES[field].as_bytes());
        out.extend_from_slice(b"\":");
    })?;
    if record.solution.plain().is_some() {
        write!(out, r#","target":"{}""#, record.solution.target())?;
    }
    out.push(b'}');
    Ok(())
}

/// Only the two lists need quotes, and no value can hold a quote or start a formula.
pub(super) fn push_csv(out: &mut Vec<u8>, record: &Record, digits: &mut Digits) -> Result<()> {
    let is_plain = record.solution.plain().is_some();
    push_values(out, record, digits, b"", |out, field| match field {
        0 => {}
        9 if is_plain => out.push(b','),
        10 if is_plain => out.extend_from_slice(b",\""),
        9 => out.extend_from_slice(b",\""),
        10 => out.extend_from_slice(b"\",\""),
        _ => out.push(b','),
    })?;
    out.push(b'"');
    if is_plain {
        write!(out, ",{}", record.solution.target())?;
    }
    Ok(())
}

/// Writes the values in the order of [`FIELD_NAMES`], calling `before` with the index of each.
#[inline(always)]
fn push_values(
    out: &mut Vec<u8>,
    record: &Record,
    digits: &mut Digits,
    null: &[u8],
    before: impl Fn(&mut Vec<u8>, usize),
) -> Result<()> {
    let (solution, has_tree) = (&record.solution, record.solution.plain().is_none());
    let number = |out: &mut Vec<u8>, value: Option<i64>| match value {
        Some(value) => push_number(out, value),
        None => out.extend_from_slice(null),
    };
    let flag = |out: &mut Vec<u8>, is_set| {
        if is_set { out.extend_from_slice(b"true") } else { out.extend_from_slice(b"false") }
    };
    before(out, 0);
    number(out, record.id);
    before(out, 1);
    number(out, solution.k().unless_none().map(|k| k.get().into()));
    before(out, 2);
    push_number(out, solution.n());
    before(out, 3);
    number(out, record.parent_id);
    before(out, 4);
    number(out, record.move_id.map(|by| by.id().into()));
    before(out, 5);
    flag(out, solution.is_distinct());
    before(out, 6);
    if has_tree {
        flag(out, solution.is_trivial())
    } else {
        out.extend_from_slice(null)
    }
    before(out, 7);
    digits.push_largest(out, solution);
    before(out, 8);
    number(out, has_tree.then_some(record.depth.into()));
    before(out, 9);
    if has_tree {
        digits.push_array(out, solution)?
    } else {
        out.extend_from_slice(null)
    }
    before(out, 10);
    out.push(b'[');
    digits.push_denominators(out, solution);
    out.push(b']');
    Ok(())
}

#[inline]
fn push_number(out: &mut Vec<u8>, number: impl itoa::Integer) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

/// How one language sets `solutions` to a list of lists of denominators.
pub(super) struct Script {
    comment: &'static str,
    opening: &'static str,
    closing: &'static str,
    power: &'static str,
}

/// GP needs braces around a statement of several lines.
pub(super) const GP: Script = Script {
    comment: r"\\",
    opening: "\\\\ Past some 5,000 solutions gp needs a larger stack: start it with -s 1G.\n{\nsolutions = [\n",
    closing: "];\n}\n",
    power: "^",
};

pub(super) const SAGE: Script =
    Script { comment: "#", opening: "solutions = [\n", closing: "]\n", power: "**" };

impl Script {
    pub fn begin(&self, out: &mut Vec<u8>, provenance: &Provenance) -> io::Result<()> {
        provenance.write(out, self.comment)?;
        out.write_all(self.opening.as_bytes())
    }

    /// The comma comes first, because GP allows none after the last item.
    pub fn push_item(
        &self,
        out: &mut Vec<u8>,
        record: &Record,
        digits: &Digits,
        is_first: bool,
        shows_move: bool,
    ) {
        out.extend_from_slice(if is_first { b"  [" } else { b", [" });
        let solution = &record.solution;
        let start = out.len();
        digits.push_largest(out, solution);
        let longest = out.len() - start;
        out.truncate(start);
        if longest <= LONGEST_LITERAL {
            digits.push_denominators(out, solution);
        } else if solution.plain().is_some() {
            let in_hex = solution.denominators().into_iter().map(|x| format!("{x:#x}"));
            out.extend_from_slice(joined(in_hex, ",").as_bytes());
        } else {
            let bases = solution.bases();
            let powers = solution.terms().into_iter().flat_map(|term| {
                let powers = bases
                    .powers(&term)
                    .map(|(base, exponent)| format!("{base}{}{exponent}", self.power));
                std::iter::repeat_n(joined(powers, "*"), term.count as usize)
            });
            out.extend_from_slice(joined(powers, ",").as_bytes());
        }
        out.extend_from_slice(b"]  ");
        out.extend_from_slice(self.comment.as_bytes());
        out.push(b' ');
        push_labels(out, record, shows_move);
    }

    pub fn end(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(self.closing.as_bytes());
    }
}
