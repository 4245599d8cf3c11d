//! The formats of a list of solutions, and the [`Formatter`] that produces the text of each: its
//! opening, its records and its end. `RecordWriter` owns the formatters and writes out their text.

use std::io::Write;

use self::RecordFormat::{Csv, Gp, Json, Jsonl, Latex, Parquet, Sage, Text};
use super::text::{GP, SAGE, push_csv, push_json, push_labels, push_line};
use crate::parse::Choice;
use crate::render::digits::Digits;
use crate::render::json::JsonArray;
use crate::render::latex;
use crate::render::provenance::Provenance;
use crate::runtime::Result;
use crate::solution::{FIELD_NAMES, Record};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum RecordFormat {
    #[default]
    Text,
    Csv,
    Json,
    Jsonl,
    Latex,
    Gp,
    Sage,
    Parquet,
}

impl Choice for RecordFormat {
    const WORDS: &[(Self, &[&str])] = &[
        (Self::Text, &["text"]),
        (Self::Csv, &["csv"]),
        (Self::Json, &["json"]),
        (Self::Jsonl, &["jsonl"]),
        (Self::Latex, &["latex", "tex"]),
        (Self::Gp, &["gp", "pari"]),
        (Self::Sage, &["sage", "python"]),
        (Self::Parquet, &["parquet"]),
    ];
}

impl RecordFormat {
    /// Returns the format's name for people, its file extension and its media type.
    pub fn describe(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Text => ("Text", "txt", "text/plain; charset=utf-8"),
            Self::Csv => ("CSV", "csv", "text/csv"),
            Self::Json => ("JSON", "json", "application/json"),
            Self::Jsonl => ("JSON lines", "jsonl", "application/jsonl"),
            Self::Latex => ("LaTeX", "tex", "application/x-tex"),
            Self::Gp => ("PARI/GP", "gp", "application/octet-stream"),
            Self::Sage => ("Sage", "sage", "application/octet-stream"),
            Self::Parquet => ("Parquet", "parquet", "application/vnd.apache.parquet"),
        }
    }

    /// Whether every record shows its last move and its depth, which must then be worked out.
    pub(super) fn has_move_and_depth(self) -> bool {
        matches!(self, Self::Csv | Self::Json | Self::Jsonl | Self::Parquet)
    }
}

const BUFFER_BYTES: usize = 1 << 16;

/// Gathers a list's text in a buffer, which the writer empties. For Parquet it gathers nothing.
#[derive(Default)]
pub(super) struct Formatter {
    pub format: RecordFormat,
    /// Whether the solutions have no tree, in which case CSV has a last column for the target.
    pub is_plain: bool,
    /// Whether text, LaTeX and scripts name the move that made each solution.
    pub shows_moves: bool,
    pub digits: Digits,
    pub text: Vec<u8>,
}

impl Formatter {
    /// Returns an empty formatter for another thread, with its own cache of digits.
    pub fn with_same_settings(&self) -> Self {
        let digits = Digits::default().expanding(self.digits.expands());
        Self { digits, text: Vec::new(), ..*self }
    }

    /// Appends what opens the list. `provenance` is called only for the formats that open with it.
    pub fn begin(&mut self, provenance: impl FnOnce() -> Result<Provenance>) -> Result<()> {
        let text = &mut self.text;
        match self.format {
            Text | Json | Jsonl | Parquet => {}
            Csv => {
                let fields = &FIELD_NAMES[..FIELD_NAMES.len() - usize::from(!self.is_plain)];
                writeln!(text, "{}", fields.join(","))?;
            }
            Gp => GP.begin(text, &provenance()?)?,
            Sage => SAGE.begin(text, &provenance()?)?,
            Latex => {
                latex::begin(text, &provenance()?, latex::PORTRAIT)?;
                writeln!(text, "{}", latex::BEGIN_LINES)?;
            }
        }
        Ok(())
    }

    pub fn push(&mut self, record: &Record, is_first: bool) -> Result<()> {
        // Return before the digits are prepared, which is slow for a tall array.
        if self.format == Parquet {
            return Ok(());
        }
        let (out, digits) = (&mut self.text, self.digits.prepare(&record.solution));
        match self.format {
            Text => push_line(out, record, digits, self.shows_moves),
            Csv => push_csv(out, record, digits)?,
            Jsonl => push_json(out, record, digits)?,
            Json => {
                out.extend_from_slice(JsonArray { is_started: !is_first }.before_item());
                return push_json(out, record, digits);
            }
            Gp => GP.push_item(out, record, digits, is_first, self.shows_moves),
            Sage => SAGE.push_item(out, record, digits, is_first, self.shows_moves),
            Parquet => {}
            Latex => {
                if let Some(move_id) = record.move_id.filter(|_| self.shows_moves) {
                    write!(out, "Move {move_id}: ")?;
                }
                let equation = latex::inline_math(&record.solution, digits.expands());
                write!(out, r"{equation}\par % ")?;
                push_labels(out, record, false);
            }
        }
        out.push(b'\n');
        Ok(())
    }

    pub fn end(&mut self, is_empty: bool) -> Result<()> {
        let text = &mut self.text;
        match self.format {
            Text | Csv | Jsonl | Parquet => {}
            Json => text.extend_from_slice(JsonArray { is_started: !is_empty }.end()),
            Gp => GP.end(text),
            Sage => SAGE.end(text),
            Latex => {
                let if_empty = if is_empty { "No solution matches.\\par\n" } else { "" };
                writeln!(text, "{if_empty}{}\n{}", latex::END_LINES, latex::END)?;
            }
        }
        Ok(())
    }

    pub fn is_full(&self) -> bool {
        self.text.len() >= BUFFER_BYTES
    }
}
