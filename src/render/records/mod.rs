//! Streams of solutions.
//!
//! Millions of records a second go through here, so lines are put together from cached digits
//! in a byte buffer, not through `fmt` or serde.

mod fields;
mod parallel;
mod script;
pub(super) mod text;

use std::io::Write;

use super::command_line::{command_line, filter_flags};
use super::digits::Digits;
use super::{JsonArray, Provenance, latex};
use crate::solution::record::FIELD_NAMES;
use crate::{Answer, Record, Result};
use script::{GP, SAGE};

const BUFFER_BYTES: usize = 1 << 16;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum RecordFormat {
    #[default]
    Text,
    Csv,
    Json,
    Jsonl,
    Latex,
    Gp,
    Sage,
}

impl RecordFormat {
    /// Whether a list in this format has each record's move and depth.
    fn has_places(self) -> bool {
        matches!(self, Self::Csv | Self::Json | Self::Jsonl)
    }
}

/// Turns records into text.
#[derive(Debug, Default)]
struct Formatter {
    format: RecordFormat,
    shows_moves: bool,
    digits: Digits,
    text: Vec<u8>,
}

impl Formatter {
    fn push(&mut self, record: &Record, is_first: bool) -> Result<()> {
        let (out, digits) = (&mut self.text, self.digits.prepare(&record.solution));
        match self.format {
            RecordFormat::Text => text::push_line(out, record, digits, self.shows_moves),
            RecordFormat::Csv => fields::push_csv(out, record, digits)?,
            RecordFormat::Jsonl => fields::push_json(out, record, digits)?,
            RecordFormat::Json => {
                out.extend_from_slice(JsonArray { is_started: !is_first }.before_item());
                return fields::push_json(out, record, digits);
            }
            RecordFormat::Gp => GP.push_item(out, record, digits, is_first, self.shows_moves),
            RecordFormat::Sage => SAGE.push_item(out, record, digits, is_first, self.shows_moves),
            RecordFormat::Latex => {
                let by =
                    record.move_id.filter(|_| self.shows_moves).map(|by| format!("Move {by}: "));
                let equation = latex::inline_equation(&record.solution);
                out.extend_from_slice(
                    format!(r"{}{equation}\par % ", by.unwrap_or_default()).as_bytes(),
                );
                text::push_labels(out, record, false);
            }
        }
        out.push(b'\n');
        Ok(())
    }

    fn flush_to(&mut self, out: &mut dyn Write) -> Result<()> {
        out.write_all(&self.text)?;
        self.text.clear();
        Ok(())
    }
}

pub(crate) struct RecordWriter<'a> {
    out: &'a mut dyn Write,
    formatter: Formatter,
    written: u64,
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

impl Provenance {
    /// For a list of `matches` records, of which at most `limit` are written.
    pub fn of_list(
        query: String,
        matches: num_bigint::BigUint,
        limit: Option<u64>,
        verdict: String,
    ) -> Self {
        match limit.filter(|&limit| matches > limit.into()) {
            None => Self { query, count: matches.to_string(), verdict },
            Some(limit) => Self {
                query: format!("{query} --limit {limit}"),
                count: limit.to_string(),
                verdict: match verdict.strip_prefix("partial: ") {
                    Some(why) => format!("partial: the first {limit} of {matches} matches; {why}"),
                    None => format!("partial: the first {limit} of {matches} matches"),
                },
            },
        }
    }
}

/// Writes a catalogue's answer, and says whether `limit` cut it short.
pub(crate) fn write_answer(
    out: &mut dyn Write,
    answer: &Answer,
    format: RecordFormat,
    limit: Option<u64>,
) -> Result<bool> {
    let mut writer = RecordWriter::new(out, format, || {
        let query = command_line("list", &filter_flags(answer.filter()), None);
        Ok(Provenance::of_list(query, answer.count()?.into(), limit, answer.coverage().to_string()))
    })?;
    let mut is_cut = false;
    answer.for_each(limit.map(|limit| limit.saturating_add(1)), |record| {
        is_cut = Some(writer.written) == limit;
        if is_cut { Ok(()) } else { writer.write(record) }
    })?;
    writer.finish().map(|()| is_cut)
}

pub(crate) fn record_json(record: &Record) -> Result<String> {
    let mut line = Vec::new();
    fields::push_json(&mut line, record, Digits::default().prepare(&record.solution))?;
    Ok(String::from_utf8_lossy(&line).into_owned())
}

pub(crate) fn record_text(record: &Record, shows_move: bool) -> String {
    let mut line = Vec::new();
    text::push_line(&mut line, record, Digits::default().prepare(&record.solution), shows_move);
    String::from_utf8_lossy(&line).into_owned()
}
