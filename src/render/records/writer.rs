//! A whole list: its opening, its records and its end.

use std::io::Write;

use super::format::RecordFormat;
use super::formatter::Formatter;
use super::script::{GP, SAGE};
use crate::render::{JsonArray, Provenance, latex};
use crate::solution::record::FIELD_NAMES;
use crate::{Record, Result};

const BUFFER_BYTES: usize = 1 << 16;

pub(crate) struct RecordWriter<'a> {
    pub(super) out: &'a mut dyn Write,
    pub(super) formatter: Formatter,
    pub(super) written: u64,
}

impl<'a> RecordWriter<'a> {
    /// `provenance` is called only for the formats that open with a comment, as it may be slow.
    pub fn new(
        out: &'a mut dyn Write,
        format: RecordFormat,
        provenance: impl FnOnce() -> Result<Provenance>,
    ) -> Result<Self> {
        let mut text = Vec::new();
        match format {
            RecordFormat::Text | RecordFormat::Json | RecordFormat::Jsonl => {}
            RecordFormat::Csv => writeln!(text, "{}", FIELD_NAMES.join(","))?,
            RecordFormat::Gp => GP.begin(&mut text, &provenance()?)?,
            RecordFormat::Sage => SAGE.begin(&mut text, &provenance()?)?,
            RecordFormat::Latex => {
                latex::begin(&mut text, &provenance()?, latex::PORTRAIT)?;
                writeln!(text, "{}", latex::BEGIN_LINES)?;
            }
        }
        Ok(Self { out, formatter: Formatter { format, text, ..Default::default() }, written: 0 })
    }

    /// Names each record's move in the formats that would otherwise leave it out.
    pub fn showing_moves(mut self) -> Self {
        self.formatter.shows_moves = true;
        self
    }

    /// Writes repeats in full, as 1/4 + 1/4, in text and LaTeX.
    pub fn expanding(mut self, expands: bool) -> Self {
        self.formatter.digits = self.formatter.digits.expanding(expands);
        self
    }

    pub fn write(&mut self, record: &Record) -> Result<()> {
        self.formatter.push(record, self.written == 0)?;
        self.written += 1;
        if self.formatter.text.len() >= BUFFER_BYTES {
            self.formatter.flush_to(self.out)
        } else {
            Ok(())
        }
    }

    pub fn finish(mut self) -> Result<()> {
        let text = &mut self.formatter.text;
        match self.formatter.format {
            RecordFormat::Text | RecordFormat::Csv | RecordFormat::Jsonl => {}
            RecordFormat::Json => {
                text.extend_from_slice(JsonArray { is_started: self.written > 0 }.end())
            }
            RecordFormat::Gp => GP.end(text),
            RecordFormat::Sage => SAGE.end(text),
            RecordFormat::Latex => {
                let if_empty = if self.written == 0 { "No solution matches.\\par\n" } else { "" };
                writeln!(text, "{if_empty}{}\n{}", latex::END_LINES, latex::END)?;
            }
        }
        self.formatter.flush_to(self.out)
    }
}
