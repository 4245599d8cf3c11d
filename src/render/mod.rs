//! Output formats. The command line and the explorer share them.

pub(crate) mod columns;
pub(crate) mod command_line;
pub(crate) mod counts;
mod digits;
pub(crate) mod latex;
pub(crate) mod records;
pub(crate) mod solution;
pub(crate) mod sql_results;
pub(crate) mod tree;

use std::io::{self, Write};

use serde::Serialize;
use serde_json::value::RawValue;

use crate::text::printable_line;

/// The verdict on an answer that needed no file.
pub(crate) const COMPUTED: &str = "complete: computed from the mathematics";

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
    fn write(&self, out: &mut dyn Write, marker: &str) -> io::Result<()> {
        for line in
            [&format!("query: {}", self.query), &format!("count: {}", self.count), &self.verdict]
        {
            // A line break in a file name would end the comment, and so would TeX's ^^M.
            writeln!(out, "{marker} {}", printable_line(line).replace("^^", "^ ^"))?;
        }
        Ok(())
    }
}

/// JSON text that is written as it is. Integers keep all their digits this way.
pub(crate) fn raw_json(text: impl ToString) -> io::Result<Box<RawValue>> {
    Ok(RawValue::from_string(text.to_string())?)
}

/// One line of JSON. serde leaves DEL and the C1 controls raw, and a terminal would act on them.
pub(crate) fn json_text(value: &impl Serialize) -> io::Result<String> {
    let text = serde_json::to_string(value)?;
    if !text.contains(char::is_control) {
        return Ok(text);
    }
    let escape =
        |c: char| if c.is_control() { format!("\\u{:04x}", u32::from(c)) } else { c.into() };
    Ok(text.chars().map(escape).collect())
}

/// Frames items as a JSON array with one item a line, so that it can be streamed.
#[derive(Debug, Default)]
struct JsonArray {
    is_started: bool,
}

impl JsonArray {
    fn before_item(&mut self) -> &'static [u8] {
        if std::mem::replace(&mut self.is_started, true) { b",\n" } else { b"[\n" }
    }

    fn end(&self) -> &'static [u8] {
        if self.is_started { b"\n]\n" } else { b"[]\n" }
    }
}
