//! Helpers for all JSON output: exact big integers, text safe for a terminal, and streamed arrays.

use std::io;

use serde::Serialize;
use serde_json::value::RawValue;

/// Wraps JSON text for serde to write unchanged, so that a big integer keeps all its digits.
pub(crate) fn raw_json(text: impl ToString) -> io::Result<Box<RawValue>> {
    Ok(RawValue::from_string(text.to_string())?)
}

/// Serialises `value` as one line, with every control character escaped. serde alone leaves DEL and
/// the C1 controls raw, and a terminal would act on them.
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
pub(super) struct JsonArray {
    pub is_started: bool,
}

impl JsonArray {
    /// Returns the text to write before the next item: the opening bracket, or a comma.
    pub fn before_item(&mut self) -> &'static [u8] {
        if std::mem::replace(&mut self.is_started, true) { b",\n" } else { b"[\n" }
    }

    pub fn end(&self) -> &'static [u8] {
        if self.is_started { b"\n]\n" } else { b"[]\n" }
    }
}
