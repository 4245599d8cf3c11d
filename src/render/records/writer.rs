//! A whole list in any format: its opening, its records and its end.

use std::io::Write;

use num_bigint::BigUint;

use super::format::RecordFormat;
use super::formatter::Formatter;
use crate::catalogue::Answer;
use crate::family::{Advised, Shard};
use crate::render::command_line::{command_line, filter_flags};
use crate::render::parquet::{Extent, ParquetFile};
use crate::render::provenance::{Heading, Provenance};
use crate::runtime::{Result, Watch};
use crate::solution::Record;

/// Text reports its progress whenever its buffer is full, and Parquet after this many rows.
const ROWS_PER_REPORT: u64 = 1 << 8;

pub(crate) struct RecordWriter<'a> {
    pub(super) out: &'a mut dyn Write,
    pub(super) formatter: Formatter,
    pub(super) written: u64,
    parquet: Option<ParquetFile>,
    pub(super) heading: Heading,
    watch: Watch,
    expected: u64,
}

impl<'a> RecordWriter<'a> {
    /// Both closures may be slow. `count_matches` is called only for the formats that open with a
    /// count, and `extent` only for Parquet, which has its count at the end.
    pub fn new(
        out: &'a mut dyn Write,
        format: RecordFormat,
        heading: Heading,
        count_matches: impl FnOnce() -> Result<BigUint>,
        extent: impl FnOnce() -> Advised<Extent>,
        watch: &Watch,
    ) -> Advised<Self> {
        let mut formatter =
            Formatter { format, is_plain: heading.is_plain, ..Formatter::default() };
        formatter.begin(|| Ok(heading.counted(count_matches()?)))?;
        let parquet = match format {
            RecordFormat::Parquet => Some(ParquetFile::new(extent()?, heading.is_plain, watch)?),
            _ => None,
        };
        let watch = watch.silent();
        Ok(Self { out, formatter, written: 0, parquet, heading, watch, expected: 0 })
    }

    /// For [`write_answer`](Self::write_answer).
    pub fn for_answer(
        out: &'a mut dyn Write,
        answer: &Answer,
        format: RecordFormat,
        limit: Option<u64>,
    ) -> Advised<Self> {
        let query = command_line("list", &filter_flags(answer.filter()), None);
        let (verdict, is_plain) = (answer.coverage().to_string(), answer.filter().is_plain());
        let heading = Heading { query, verdict, limit, is_plain };
        let (family, shard) = (answer.filter().asked_family(), Shard::WHOLE);
        let extent =
            || Ok(Extent { family, shard, largest_denominator: answer.denominator_bound()? });
        Self::new(
            out,
            format,
            heading,
            || Ok(answer.count()?.into()),
            extent,
            &answer.snapshot().watch,
        )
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

    /// Reports how many records are written of those `expected`, which is 0 if unknown.
    pub fn reporting(self, watch: Watch, expected: u64) -> Self {
        Self { watch, expected, ..self }
    }

    pub fn write(&mut self, record: &Record) -> Result<()> {
        let is_due = match &mut self.parquet {
            Some(file) => {
                file.push(record, self.out)?;
                self.written.is_multiple_of(ROWS_PER_REPORT)
            }
            None => {
                self.formatter.push(record, self.written == 0)?;
                self.formatter.is_full()
            }
        };
        self.written += 1;
        if is_due { self.flush() } else { Ok(()) }
    }

    /// Writes a catalogue's answer and ends the list. Says whether the limit cut it short.
    pub fn write_answer(mut self, answer: &Answer) -> Result<bool> {
        let (limit, mut is_cut) = (self.heading.limit, false);
        answer.for_each(limit.map(|limit| limit.saturating_add(1)), |record| {
            is_cut = Some(self.written) == limit;
            if is_cut { Ok(()) } else { self.write(record) }
        })?;
        match is_cut {
            true => self.finish_at_limit(answer.known_count()?.map(BigUint::from))?,
            false => self.finish()?,
        }
        Ok(is_cut)
    }

    /// Ends a list that has all its matches.
    pub fn finish(self) -> Result<()> {
        let footer = self.heading.counted(self.written.into());
        self.end(footer)
    }

    /// Ends a list that its limit cut short. `matches` is their number, if that is known already.
    pub fn finish_at_limit(self, matches: Option<BigUint>) -> Result<()> {
        let footer = self.heading.cut(self.written, matches);
        self.end(footer)
    }

    fn end(mut self, footer: Provenance) -> Result<()> {
        self.formatter.end(self.written == 0)?;
        self.flush()?;
        Ok(self.parquet.map_or(Ok(()), |file| file.finish(footer, self.out))?)
    }

    pub(super) fn add_to_parquet(&mut self, records: &[Record]) -> Result<()> {
        let Some(file) = &mut self.parquet else { return Ok(()) };
        records.iter().try_for_each(|record| file.push(record, self.out))
    }

    pub(super) fn flush(&mut self) -> Result<()> {
        self.out.write_all(&self.formatter.text)?;
        self.formatter.text.clear();
        self.watch.report(self.written, self.expected)
    }
}
