//! What an export records about itself: the command that makes it, its count, and its verdict,
//! which says whether it has every match. This goes in an opening comment, or in Parquet's footer.

use std::io::{self, Write};

use num_bigint::BigUint;

use crate::runtime::printable_line;

/// The verdict on an answer that needed no file.
pub(crate) const COMPUTED: &str = "complete: computed from the mathematics";

/// The most characters in a line of the comment, past which it is continued. TeX stops at a line of
/// 200,000 bytes, even in a comment, and a query can quote a longer solution.
const LONGEST_LINE: usize = 20_000;

#[derive(Clone, Debug)]
pub(crate) struct Provenance {
    /// The command that asks the question.
    pub query: String,
    pub count: String,
    /// Whether the export has every match. The text starts with `complete:` or `partial:`.
    pub verdict: String,
}

impl Provenance {
    /// Writes the three fields as comment lines, each starting with `marker`, such as `%`.
    pub(super) fn write(&self, out: &mut dyn Write, marker: &str) -> io::Result<()> {
        let (query, count) = (format!("query: {}", self.query), format!("count: {}", self.count));
        for line in [&query, &count, &self.verdict] {
            // A line break in a file name would end the comment, and so would TeX's ^^M.
            let line = Vec::from_iter(printable_line(line).replace("^^", "^ ^").chars());
            for (index, part) in line.chunks(LONGEST_LINE).enumerate() {
                let label = if index > 0 { "continued: " } else { "" };
                writeln!(out, "{marker} {label}{}", String::from_iter(part))?;
            }
        }
        Ok(())
    }
}

/// What is known of a list's [`Provenance`] before its matches are counted.
pub(crate) struct ListProvenance {
    /// The command that asks the question, without `--limit`.
    pub query: String,
    /// The verdict that the list would have with no limit.
    pub verdict: String,
    pub limit: Option<u64>,
    /// Whether the solutions are plain: they have no tree, and their records have a target.
    pub is_plain: bool,
}

impl ListProvenance {
    /// Returns the provenance of a list with this many matches, which the limit may cut short.
    pub(super) fn counted(&self, matches: BigUint) -> Provenance {
        if let Some(limit) = self.limit.filter(|&limit| matches > limit.into()) {
            return self.cut(limit, Some(matches));
        }
        let (query, verdict) = (self.query.clone(), self.verdict.clone());
        Provenance { query, count: matches.to_string(), verdict }
    }

    /// Returns the provenance of a list that stops at `limit` with matches left over. `matches` is
    /// their whole number, or `None` if they were not counted.
    pub(super) fn cut(&self, limit: u64, matches: Option<BigUint>) -> Provenance {
        let matches = matches.map_or(format!("more than {limit}"), |matches| matches.to_string());
        let verdict = match self.verdict.strip_prefix("partial: ") {
            Some(why) => format!("partial: the first {limit} of {matches} matches; {why}"),
            None => format!("partial: the first {limit} of {matches} matches"),
        };
        let query = format!("{} --limit {limit}", self.query);
        Provenance { query, count: limit.to_string(), verdict }
    }
}
