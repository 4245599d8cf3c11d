//! Turns a computed list of solutions into records, which add each one's place in the tree: the
//! move that makes it from its parent, its depth and, if wanted, its ids.
//!
//! One thread fills blocks of records in order, and any thread can then complete one. Completing
//! has work only in a [`Tree::ByReduction`], where each solution is reduced down to the root.

use std::sync::Arc;

use super::kind::Tree;
use super::numbering::{Numbering, RankedIds};
use crate::family::{Advised, K};
use crate::runtime::{Result, Watch};
use crate::solution::{Descent, Form, Record, Solution};
use crate::solve::{Computed, Solutions};

/// A block ends when its text would be about this long, so memory does not grow with n.
const BYTES_PER_BLOCK: usize = 1 << 17;

/// A stream of solutions, from which [`Block`]s are filled.
pub(crate) struct Records {
    pub solutions: Solutions,
    tree: Tree,
    numbering: Option<Numbering>,
    watch: Watch,
}

impl Records {
    pub fn new(computed: &Computed, solutions: Solutions, wants_ids: bool) -> Advised<Self> {
        let numbering = wants_ids.then(|| Numbering::new(computed)).transpose()?;
        let (tree, watch) = (computed.filter.equation().tree(), computed.watch.silent());
        Ok(Self { solutions, tree, numbering, watch })
    }

    pub fn empty_block(&self) -> Block {
        let ranks = match &self.numbering {
            Some(Numbering::Ranked(ranks)) => Some(ranks.clone()),
            Some(Numbering::Walked(_) | Numbering::Plain(_)) | None => None,
        };
        Block { records: Vec::new(), used: 0, tree: self.tree, ranks, watch: self.watch.clone() }
    }

    /// Replaces the block's records with up to `most` next ones. An empty block ends the list.
    pub fn fill(&mut self, block: &mut Block, most: u64) -> Result<()> {
        block.used = 0;
        // A rough size of a record's text: 64 bytes, 4 for each term, and more for long numbers.
        let base_bytes = 64 + 4 * self.solutions.max_n() as usize;
        let mut bytes = 0;
        while bytes < BYTES_PER_BLOCK && (block.used as u64) < most {
            if block.used == block.records.len() {
                block.records.push(Record::without_ids(Solution::root(K::LEAST), None, 0));
            }
            let record = &mut block.records[block.used];
            if !self.solutions.advance_into(record)? {
                break;
            }
            match &mut self.numbering {
                Some(Numbering::Walked(ids)) => ids.number(record)?,
                Some(Numbering::Plain(ids)) => ids.number(record),
                Some(Numbering::Ranked(_)) | None => {}
            }
            block.used += 1;
            bytes += base_bytes
                + match record.solution.form() {
                    Form::Array(_, rows) => rows.len().pow(2),
                    Form::Terms(_, terms) => size_of_val(&terms[..]) / 2,
                    Form::Plain(plain) => size_of_val(&plain.fractions[..]) / 2,
                };
        }
        Ok(())
    }
}

#[cfg(feature = "python")]
impl Records {
    /// Yields the records one by one, with any ids. Their moves and depths may be unset.
    pub fn unplaced(mut self) -> impl Iterator<Item = Result<Record>> + Send {
        let mut block = self.empty_block();
        let mut next = move || {
            self.fill(&mut block, 1)?;
            if block.ranks.is_some() {
                block.complete(false)?;
            }
            Ok(block.records().first().cloned())
        };
        std::iter::from_fn(move || next().transpose())
    }
}

/// Consecutive records. They are overwritten in place, which saves an allocation for each.
pub(crate) struct Block {
    records: Vec<Record>,
    /// How many of `records` are current. The others are kept for their allocations.
    used: usize,
    tree: Tree,
    ranks: Option<Arc<RankedIds>>,
    watch: Watch,
}

impl Block {
    pub fn records(&self) -> &[Record] {
        &self.records[..self.used]
    }

    /// Sets what [`Records::fill`] left unset: any ids, and if `wants_places` each move and depth.
    pub fn complete(&mut self, wants_places: bool) -> Result<()> {
        let (Tree::ByReduction, [first, ..]) = (self.tree, self.records()) else { return Ok(()) };
        let mut descent = Descent::new(&first.solution, &self.watch);
        for record in &mut self.records[..self.used] {
            if wants_places {
                descent.place(record)?;
            }
            if let Some(ranks) = &self.ranks {
                ranks.number(record, &mut descent)?;
            }
        }
        Ok(())
    }
}
