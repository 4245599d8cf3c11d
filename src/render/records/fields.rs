//! The record that JSON and CSV share.

use super::text::push_number;
use crate::render::digits::Digits;
use crate::solution::record::FIELD_NAMES;
use crate::{Record, Result};

pub(super) fn push_json(out: &mut Vec<u8>, record: &Record, digits: &mut Digits) -> Result<()> {
    push_values(out, record, digits, b"null", |out, field| {
        out.extend_from_slice(if field == 0 { b"{\"" } else { b",\"" });
        out.extend_from_slice(FIELD_NAMES[field].as_bytes());
        out.extend_from_slice(b"\":");
    })?;
    out.push(b'}');
    Ok(())
}

/// Only the two lists need quotes, and no value can hold a quote or start a formula.
pub(super) fn push_csv(out: &mut Vec<u8>, record: &Record, digits: &mut Digits) -> Result<()> {
    push_values(out, record, digits, b"", |out, field| match field {
        0 => {}
        9 => out.extend_from_slice(b",\""),
        10 => out.extend_from_slice(b"\",\""),
        _ => out.push(b','),
    })?;
    out.push(b'"');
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
    let solution = &record.solution;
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
    push_number(out, solution.k().get());
    before(out, 2);
    push_number(out, solution.n());
    before(out, 3);
    number(out, record.parent_id);
    before(out, 4);
    number(out, record.move_id.map(|by| by.id().into()));
    before(out, 5);
    flag(out, solution.is_distinct());
    before(out, 6);
    flag(out, solution.is_trivial());
    before(out, 7);
    digits.push_largest(out, solution);
    before(out, 8);
    push_number(out, record.depth);
    before(out, 9);
    digits.push_array(out, solution)?;
    before(out, 10);
    out.push(b'[');
    digits.push_denominators(out, solution);
    out.push(b']');
    Ok(())
}
