//! Writes a whole list in any format, from single records, a catalogue's answer or a computation.
//!
//! Formatting a record costs more than finding it, so a computed list is double-buffered. Records
//! travel in blocks, and there are two rounds of blocks: while rayon formats one round, this thread
//! writes out the other and refills it.

use std::io::Write;

use num_bigint::BigUint;

use super::format::{Formatter, RecordFormat};
use crate::catalogue::Answer;
use crate::family::{Advised, Shard};
use crate::render::command_line::{command_line, filter_flags};
use crate::render::parquet::{ListBounds, ParquetFile};
use crate::render::provenance::{ListProvenance, Provenance};
use crate::runtime::{Result, Watch};
use crate::solution::Record;
use crate::tree::{Block, Records};

/// Text reports its progress whenever its buffer is full, and Parquet after this many rows.
const ROWS_PER_REPORT: u64 = 1 << 8;

const BLOCKS_PER_ROUND: usize = 8;

/// The largest n for which a list is formatted in parallel. Each formatter has its own cache of
/// digits, which grows as n squared.
const MAX_N_IN_PARALLEL: u32 = 500;

/// Writes one list. It must be ended by `finish`, `finish_at_limit` or `write_answer`.
pub(crate) struct RecordWriter<'a> {
    out: &'a mut dyn Write,
    formatter: Formatter,
    /// The number of records taken so far, including those still in a buffer or a block.
    written: u64,
    parquet: Option<ParquetFile>,
    heading: ListProvenance,
    watch: Watch,
    expected: u64,
}

impl<'a> RecordWriter<'a> {
    /// Begins a list. Both closures may be slow, so `count_matches` is called only for the formats
    /// that open with a count, and `extent`, which bounds the denominators, only for Parquet.
    pub fn new(
        out: &'a mut dyn Write,
        format: RecordFormat,
        heading: ListProvenance,
        count_matches: impl FnOnce() -> Result<BigUint>,
        extent: impl FnOnce() -> Advised<ListBounds>,
        watch: &Watch,
    ) -> Advised<Self> {
        let is_plain = heading.is_plain;
        let mut formatter = Formatter { format, is_plain, ..Formatter::default() };
        formatter.begin(|| Ok(heading.counted(count_matches()?)))?;
        let begin_parquet = || ParquetFile::new(extent()?, is_plain, watch);
        let parquet = (format == RecordFormat::Parquet).then(begin_parquet).transpose()?;
        let watch = watch.silent();
        Ok(Self { out, formatter, written: 0, parquet, heading, watch, expected: 0 })
    }

    /// Begins the list of a catalogue's answer, for [`write_answer`](Self::write_answer) to write.
    pub fn for_answer(
        out: &'a mut dyn Write,
        answer: &Answer,
        format: RecordFormat,
        limit: Option<u64>,
    ) -> Advised<Self> {
        let query = command_line("list", &filter_flags(answer.filter()), None);
        let verdict = answer.coverage().to_string();
        let heading =
            ListProvenance { query, verdict, limit, is_plain: answer.filter().is_plain() };
        let (family, shard) = (answer.filter().asked_family(), Shard::WHOLE);
        let extent =
            || Ok(ListBounds { family, shard, largest_denominator: answer.denominator_bound()? });
        let count_matches = || Ok(answer.count()?.into());
        Self::new(out, format, heading, count_matches, extent, &answer.snapshot().watch)
    }

    /// Names each record's move in the formats that would otherwise leave it out.
    pub fn showing_moves(mut self) -> Self {
        self.formatter.shows_moves = true;
        self
    }

    /// Sets whether text and LaTeX have repeats written in full, as 1/4 + 1/4.
    pub fn expanding(mut self, expands: bool) -> Self {
        self.formatter.digits = self.formatter.digits.expanding(expands);
        self
    }

    /// Reports the records written to `watch`, out of a total of `expected`, which is 0 if unknown.
    pub fn reporting(self, watch: Watch, expected: u64) -> Self {
        Self { watch, expected, ..self }
    }

    pub fn write(&mut self, record: &Record) -> Result<()> {
        let should_flush = match &mut self.parquet {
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
        if should_flush { self.flush() } else { Ok(()) }
    }

    /// Writes a catalogue's answer and ends the list. Returns whether the limit cut it short.
    pub fn write_answer(mut self, answer: &Answer) -> Result<bool> {
        let (limit, mut is_cut) = (self.heading.limit, false);
        // One record past the limit shows whether any are left over.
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

    fn flush(&mut self) -> Result<()> {
        self.out.write_all(&self.formatter.text)?;
        self.formatter.text.clear();
        self.watch.report(self.written, self.expected)
    }

    /// Writes the records in order, as far as the limit. Returns whether any were left over.
    pub fn write_computed(&mut self, records: &mut Records) -> Result<bool> {
        let formatter = self.formatter.with_same_settings();
        let new_job = |records: &Records| Job {
            block: records.empty_block(),
            starts_the_list: false,
            formatter: formatter.with_same_settings(),
            outcome: Ok(()),
        };
        self.flush()?;
        if records.solutions.max_n() > MAX_N_IN_PARALLEL {
            let mut job = new_job(records);
            self.write_and_refill(&mut job, records)?;
            while !job.is_empty() {
                job.format()?;
                self.write_and_refill(&mut job, records)?;
            }
        } else {
            let new_round = || (0..BLOCKS_PER_ROUND).map(|_| new_job(records)).collect();
            self.write_on_all_cores([new_round(), new_round()], records)?;
        }
        Ok(records.solutions.advance_unplaced()?.is_some())
    }

    fn write_on_all_cores(
        &mut self,
        [mut filling, mut formatting]: [Vec<Job>; 2],
        records: &mut Records,
    ) -> Result<()> {
        loop {
            rayon::in_place_scope(|tasks| {
                for job in formatting.iter_mut().filter(|job| !job.is_empty()) {
                    tasks.spawn(|_| job.outcome = job.format());
                }
                filling.iter_mut().try_for_each(|job| self.write_and_refill(job, records))
            })?;
            if formatting[0].is_empty() && filling[0].is_empty() {
                return Ok(());
            }
            std::mem::swap(&mut filling, &mut formatting);
        }
    }

    /// Writes out the job's formatted block, then refills it. It stays empty once the list is over.
    fn write_and_refill(&mut self, job: &mut Job, records: &mut Records) -> Result<()> {
        std::mem::replace(&mut job.outcome, Ok(()))?;
        self.out.write_all(&job.formatter.text)?;
        job.formatter.text.clear();
        if let Some(file) = &mut self.parquet {
            job.block.records().iter().try_for_each(|record| file.push(record, self.out))?;
        }
        self.flush()?;
        job.starts_the_list = self.written == 0;
        let most_records = self.heading.limit.map_or(u64::MAX, |limit| limit - self.written);
        records.fill(&mut job.block, most_records)?;
        self.written += job.block.records().len() as u64;
        Ok(())
    }
}

/// A block of records, with the formatter that turns it into text on another thread.
struct Job {
    block: Block,
    starts_the_list: bool,
    formatter: Formatter,
    outcome: Result<()>,
}

impl Job {
    fn format(&mut self) -> Result<()> {
        self.block.complete(self.formatter.format.has_move_and_depth())?;
        for (index, record) in self.block.records().iter().enumerate() {
            self.formatter.push(record, self.starts_the_list && index == 0)?;
        }
        Ok(())
    }

    fn is_empty(&self) -> bool {
        self.block.records().is_empty()
    }
}
