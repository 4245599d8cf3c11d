//! Appends one record to a byte buffer: as a line for people, as JSON or CSV, or as a script's
//! item. A *plain* solution has no tree, so it has nulls for the tree's fields, and a target.
//!
//! Millions of records a second go through here, so lines are put together from cached digits, and
//! not by `fmt` or serde. The `Digits` passed in must have been prepared for the solution.

use std::io::{self, Write};

use crate::render::digits::Digits;
use crate::render::provenance::Provenance;
use crate::runtime::{Result, joined};
use crate::solution::{FIELD_NAMES, Record};

/// The most digits in a script's decimal literal, as Python refuses more than 4,300. A solution
/// with a longer denominator is written in powers, or in hexadecimal if it is plain.
const LONGEST_LITERAL: usize = 4_000;

/// Appends those labels that the record has, as in `k=3 n=3 id=4`.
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
    if let Some(move_id) = record.move_id.filter(|_| shows_move) {
        out.extend_from_slice(b" move=");
        push_number(out, move_id.id());
    }
}

/// Appends a line such as `k=3 n=3 id=4  1/2 + 1/3 + 1/6`, which `check` and `show` can read back.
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

/// Appends a CSV row. Only the two lists need quotes: no value holds a quote or starts a formula.
pub(super) fn push_csv(out: &mut Vec<u8>, record: &Record, digits: &mut Digits) -> Result<()> {
    let is_plain = record.solution.plain().is_some();
    push_values(out, record, digits, b"", |out, field| match field {
        0 => {}
        // Fields 9 and 10 are the lists: the array, which a plain record lacks, and denominators.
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

/// Appends the values in the order of [`FIELD_NAMES`], but for the target. Before each it calls
/// `start_field` with the field's index, to write the separator or the key.
#[inline(always)]
fn push_values(
    out: &mut Vec<u8>,
    record: &Record,
    digits: &mut Digits,
    null: &[u8],
    start_field: impl Fn(&mut Vec<u8>, usize),
) -> Result<()> {
    let (solution, has_tree) = (&record.solution, record.solution.plain().is_none());
    let number = |out: &mut Vec<u8>, value: Option<i64>| match value {
        Some(value) => push_number(out, value),
        None => out.extend_from_slice(null),
    };
    let flag = |out: &mut Vec<u8>, is_set| {
        if is_set { out.extend_from_slice(b"true") } else { out.extend_from_slice(b"false") }
    };
    start_field(out, 0);
    number(out, record.id);
    start_field(out, 1);
    number(out, solution.k().unless_none().map(|k| k.get().into()));
    start_field(out, 2);
    push_number(out, solution.n());
    start_field(out, 3);
    number(out, record.parent_id);
    start_field(out, 4);
    number(out, record.move_id.map(|move_id| move_id.id().into()));
    start_field(out, 5);
    flag(out, solution.is_distinct());
    start_field(out, 6);
    match has_tree {
        true => flag(out, solution.is_trivial()),
        false => out.extend_from_slice(null),
    }
    start_field(out, 7);
    digits.push_largest(out, solution);
    start_field(out, 8);
    number(out, has_tree.then_some(record.depth.into()));
    start_field(out, 9);
    match has_tree {
        true => digits.push_array(out, solution)?,
        false => out.extend_from_slice(null),
    }
    start_field(out, 10);
    out.push(b'[');
    digits.push_denominators(out, solution);
    out.push(b']');
    Ok(())
}

#[inline]
fn push_number(out: &mut Vec<u8>, number: impl itoa::Integer) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

/// The syntax with which one language sets `solutions` to a list of lists of denominators.
pub(super) struct Script {
    comment: &'static str,
    opening: &'static str,
    closing: &'static str,
    power: &'static str,
}

/// The syntax of PARI/GP, which needs braces around a statement of several lines.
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

    /// Appends one solution's list. The comma comes first, as GP allows none after the last item.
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
        // Measure the largest denominator by writing it and taking it back.
        let start = out.len();
        digits.push_largest(out, solution);
        let most_digits = out.len() - start;
        out.truncate(start);
        if most_digits <= LONGEST_LITERAL {
            digits.push_denominators(out, solution);
        } else if solution.plain().is_some() {
            let in_hex = solution.denominators().into_iter().map(|x| format!("{x:#x}"));
            out.extend_from_slice(joined(in_hex, ",").as_bytes());
        } else {
            let bases = solution.bases();
            let power = |(base, exponent)| format!("{base}{}{exponent}", self.power);
            let powers = solution.terms().into_iter().flat_map(|term| {
                let product = joined(bases.powers(&term).map(power), "*");
                std::iter::repeat_n(product, term.count as usize)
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
