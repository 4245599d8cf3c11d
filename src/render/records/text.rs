//! A record as one line for the eye, which `check` and `show` also read.

use crate::Record;
use crate::render::digits::Digits;

/// `k=3 n=3 id=4`.
pub(super) fn push_labels(out: &mut Vec<u8>, record: &Record, shows_move: bool) {
    out.extend_from_slice(b"k=");
    push_number(out, record.solution.k().get());
    out.extend_from_slice(b" n=");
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

/// `k=3 n=3 id=4  1/2 + 1/3 + 1/6`.
pub(in crate::render) fn push_line(
    out: &mut Vec<u8>,
    record: &Record,
    digits: &Digits,
    shows_move: bool,
) {
    push_labels(out, record, shows_move);
    out.extend_from_slice(b"  ");
    digits.push_sum(out, &record.solution);
}

#[inline]
pub(super) fn push_number(out: &mut Vec<u8>, number: impl itoa::Integer) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}
