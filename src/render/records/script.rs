//! A script that sets `solutions` to a list of lists of denominators.

use std::io::{self, Write};

use super::text::push_labels;
use crate::Record;
use crate::render::Provenance;
use crate::render::digits::Digits;
use crate::text::joined;

/// Python refuses a literal of more than 4,300 digits, so a solution that comes
/// near that is written in powers.
const LONGEST_LITERAL: usize = 4_000;

pub(super) struct Language {
    comment: &'static str,
    opening: &'static str,
    closing: &'static str,
    power: &'static str,
}

/// GP needs braces around a statement of several lines.
pub(super) const GP: Language = Language {
    comment: r"\\",
    opening: "\\\\ Past some 5,000 solutions gp needs a larger stack: start it with -s 1G.\n{\nsolutions = [\n",
    closing: "];\n}\n",
    power: "^",
};

pub(super) const SAGE: Language =
    Language { comment: "#", opening: "solutions = [\n", closing: "]\n", power: "**" };

impl Language {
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
