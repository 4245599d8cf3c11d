//! Generates the rows of *plain* solutions, which form no tree: the denominators are a set such as
//! `odd`, or the target is not 1. One sorted list is cut into *levels*, one for each length n.

use std::sync::mpsc::SyncSender;

use super::batch::{Batch, Message, NewRow, Numeric, PlannedLevel};
use crate::family::Advised;
use crate::runtime::{Error, Result, Watch};
use crate::solution::Fraction;
use crate::solution::array_json::push_object;
use crate::solve::Question;

const BYTES_PER_BATCH: usize = 1 << 18;

/// Sends the rows of `planned`, which are consecutive levels of `question`.
pub(super) fn send(
    question: &Question,
    planned: &[PlannedLevel],
    writer: &SyncSender<Message>,
    watch: &Watch,
) -> Advised<()> {
    let ns = Vec::from_iter(planned.iter().map(|level| level.n));
    let mut sender = LevelSender { writer, n: ns[0], batch: Batch::default() };
    question
        .sorted(&ns, watch)?
        .for_each(&watch.silent(), &mut |fractions| sender.push(fractions))?;
    Ok(sender.end_levels_before(ns[ns.len() - 1] + 1)?)
}

/// Takes solutions by ascending n, and sends them in batches, marking the end of each level.
struct LevelSender<'a> {
    writer: &'a SyncSender<Message>,
    /// The n of the level that is being sent.
    n: u32,
    batch: Batch,
}

impl LevelSender<'_> {
    fn push(&mut self, fractions: &[Fraction]) -> Result<()> {
        let n = fractions.iter().map(|(count, _)| count).sum();
        self.end_levels_before(n)?;
        let Batch { rows, text, .. } = &mut self.batch;
        let start = text.len();
        push_object(text, fractions);
        rows.push(NewRow {
            parent_id: None,
            move_id: None,
            is_distinct: fractions.len() == n as usize,
            is_trivial: false,
            max_denominator: Numeric::of(&fractions[fractions.len() - 1].1),
            depth: 0,
            array: start..text.len(),
        });
        if text.len() >= BYTES_PER_BATCH { self.flush() } else { Ok(()) }
    }

    /// Ends every level with fewer than `n` terms that is not yet ended, empty ones included.
    fn end_levels_before(&mut self, n: u32) -> Result<()> {
        while self.n < n {
            self.flush()?;
            self.writer.send(Message::EndOfLevel).map_err(|_| Error::Interrupted)?;
            self.n += 1;
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        let rows = Message::Rows(std::mem::take(&mut self.batch));
        self.writer.send(rows).map_err(|_| Error::Interrupted)
    }
}
