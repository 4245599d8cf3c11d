//! What an export says of itself.

use std::io::{self, Write};

use crate::text::printable_line;

/// The verdict on an answer that needed no file.
pub(crate) const COMPUTED: &str = "complete: computed from the mathematics";

/// TeX stops at a line of 200,000 bytes, even in a comment. A query can quote a longer solution.
const LONGEST_LINE: usize = 20_000;

/// What an export says of itself in its opening comment.
#[derive(Clone, Debug)]
pub(crate) struct Provenance {
    /// The command that asks the question.
    pub query: String,
    pub count: String,
    /// Starts with `complete:` or `partial:`.
    pub verdict: String,
}

impl Provenance {
    pub(super) fn write(&self, out: &mut dyn Write, marker: &str) -> io::Result<()> {
        for line in
            [&format!("query: {}", self.query), &format!("count: {}", self.count), &self.verdict]
        {
            // A line break in a file name would end the comment, and so would TeX's ^^M.
            let line = Vec::from_iter(printable_line(line).replace("^^", "^ ^").chars());
            for part in line.chunks(LONGEST_LINE) {
                writeln!(out, "{marker} {}", String::from_iter(part))?;
            }
        }
        Ok(())
    }
}
