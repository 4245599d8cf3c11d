//! Writing a walk on several cores. Formatting a record costs more than finding it, so rayon
//! formats one round of blocks while this thread fills the next.

use super::formatter::Formatter;
use super::writer::RecordWriter;
use crate::solution::definition::Form;
use crate::solution::lineage::Descent;
use crate::{Record, Result, Solutions};

const BLOCKS_PER_ROUND: usize = 8;

/// A block ends at about this many digits, so memory does not grow with n.
const DIGITS_PER_BLOCK: usize = 1 << 17;

/// Each block has its own cache of digits, which grows as n squared.
const LONGEST_IN_PARALLEL: u32 = 500;

/// Consecutive records and their text. Both keep their memory from round to round.
struct Block {
    records: Vec<Record>,
    used: usize,
    is_first: bool,
    formatter: Formatter,
    outcome: Result<()>,
}

impl Block {
    /// Takes at most `most` records from the walk.
    fn fill(&mut self, solutions: &mut Solutions, most: u64) {
        self.used = 0;
        let mut digits = 0;
        while digits < DIGITS_PER_BLOCK && (self.used as u64) < most {
            let Some(record) = solutions.advance_unplaced() else { break };
            match self.records.get_mut(self.used) {
                Some(slot) => slot.copy_from(record),
                None => self.records.push(record.clone()),
            }
            self.used += 1;
            digits += match record.solution.form() {
                Form::Array(_, rows) => 64 + rows.len().pow(2),
                Form::Terms(_, terms) => 64 + size_of_val(&terms[..]) / 2,
            };
        }
    }

    fn format(&mut self) {
        let mut descent = None;
        let records = self.records[..self.used].iter_mut();
        self.outcome = records.enumerate().try_for_each(|(index, record)| {
            if self.formatter.format.has_places()
                && matches!(record.solution.form(), Form::Terms(..))
            {
                descent.get_or_insert_with(|| Descent::from(&record.solution)).place(record);
            }
            self.formatter.push(record, self.is_first && index == 0)
        });
    }
}

impl RecordWriter<'_> {
    /// Writes the next `limit` solutions of a walk, or all that are left, in their order.
    pub fn write_walk(&mut self, solutions: &mut Solutions, limit: u64) -> Result<()> {
        if solutions.max_n() > LONGEST_IN_PARALLEL {
            return (0..limit)
                .map_while(|_| solutions.advance().map(|record| self.write(record)))
                .collect();
        }
        self.formatter.flush_to(self.out)?;
        let block = |_| Block {
            records: Vec::new(),
            used: 0,
            is_first: false,
            outcome: Ok(()),
            formatter: self.formatter.twin(),
        };
        let [mut filling, mut formatting] =
            [(); 2].map(|()| Vec::from_iter((0..BLOCKS_PER_ROUND).map(block)));
        loop {
            let mut outcome = Ok(());
            rayon::in_place_scope(|tasks| {
                for block in formatting.iter_mut().filter(|block| block.used > 0) {
                    tasks.spawn(|_| block.format());
                }
                outcome = filling.iter_mut().try_for_each(|block| -> Result<()> {
                    std::mem::replace(&mut block.outcome, Ok(()))?;
                    block.formatter.flush_to(self.out)?;
                    block.is_first = self.written == 0;
                    block.fill(solutions, limit - self.written);
                    self.written += block.used as u64;
                    Ok(())
                });
            });
            outcome?;
            if formatting[0].used == 0 && filling[0].used == 0 {
                return Ok(());
            }
            std::mem::swap(&mut filling, &mut formatting);
        }
    }
}
