//! Writing a computed list on several cores.
//!
//! Formatting a record costs more than finding it. So records travel in blocks, and there are two
//! rounds of blocks: while rayon formats one, this thread writes out the other and fills it anew.

use super::formatter::Formatter;
use super::writer::RecordWriter;
use crate::runtime::Result;
use crate::tree::{Block, Records};

const BLOCKS_PER_ROUND: usize = 8;

/// Each formatter has its own cache of digits, which grows as n squared. Past this n, one
/// formatter does all the work.
const MAX_N_IN_PARALLEL: u32 = 500;

/// A block on its way to the output.
struct Job {
    block: Block,
    starts_the_list: bool,
    formatter: Formatter,
    outcome: Result<()>,
}

impl Job {
    fn format(&mut self) -> Result<()> {
        self.block.complete(self.formatter.format.has_move_and_depth())?;
        let mut records = self.block.records().iter().enumerate();
        records.try_for_each(|(index, record)| {
            self.formatter.push(record, self.starts_the_list && index == 0)
        })
    }

    fn is_empty(&self) -> bool {
        self.block.records().is_empty()
    }
}

impl RecordWriter<'_> {
    /// Writes the records in their order, as far as the limit, and says whether more were left.
    pub fn write_computed(&mut self, records: &mut Records) -> Result<bool> {
        let formatter = self.formatter.with_same_settings();
        let job = |records: &Records| Job {
            block: records.empty_block(),
            starts_the_list: false,
            formatter: formatter.with_same_settings(),
            outcome: Ok(()),
        };
        self.flush()?;
        if records.solutions.max_n() > MAX_N_IN_PARALLEL {
            self.write_on_one_core(job(records), records)?;
        } else {
            let rounds = [(); 2].map(|()| (0..BLOCKS_PER_ROUND).map(|_| job(records)).collect());
            self.write_on_all_cores(rounds, records)?;
        }
        Ok(records.solutions.advance_unplaced()?.is_some())
    }

    fn write_on_one_core(&mut self, mut job: Job, records: &mut Records) -> Result<()> {
        loop {
            self.write_and_refill(&mut job, records)?;
            if job.is_empty() {
                return Ok(());
            }
            job.format()?;
        }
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

    fn write_and_refill(&mut self, job: &mut Job, records: &mut Records) -> Result<()> {
        std::mem::replace(&mut job.outcome, Ok(()))?;
        self.out.write_all(&job.formatter.text)?;
        job.formatter.text.clear();
        self.add_to_parquet(job.block.records())?;
        self.flush()?;
        job.starts_the_list = self.written == 0;
        records.fill(
            &mut job.block,
            self.heading.limit.map_or(u64::MAX, |limit| limit - self.written),
        )?;
        self.written += job.block.records().len() as u64;
        Ok(())
    }
}
