//! Goes through all but the last three terms, and cuts what remains into blocks of work.

use std::ops::Range;
use std::sync::Arc;

use super::branch::{Branch, Window};
use super::shards::{BlockShard, STRIPE};
use crate::family::Advised;
use crate::methods::constraints::SetConditions;
use crate::runtime::{Reservation, Steps, Watch};

/// The first third-last terms have the most solutions, so blocks start short, and double.
const BLOCK_LENGTHS: [u64; 2] = [32, 1024];

/// A block is cut shorter where it would be more work than this.
pub(super) const STEPS_A_BLOCK: Steps = 2e6;

/// The budget is charged for the path in whole units of this size, so a short one costs nothing.
const PATH_BYTES_A_CHARGE: f64 = 1e6;

/// A branch with at most three terms to go. With three, it has some of its window.
#[derive(Clone, Debug)]
pub(super) struct Block {
    pub branch: Arc<Branch>,
    pub indexes: Range<u64>,
}

impl Block {
    pub fn size(&self) -> u64 {
        (self.indexes.end - self.indexes.start).max(1)
    }
}

/// The blocks for some n, in the order of their solutions.
#[derive(Clone, Debug)]
pub(super) struct Blocks {
    pub conditions: Arc<SetConditions>,
    /// Those that are still to come.
    ns: std::vec::IntoIter<u32>,
    /// The branches that are being gone through, each with the indexes left and the number done.
    path: Vec<(Block, u64)>,
    /// The memory of those branches, which with thousands of terms grows as their square.
    path_bytes: f64,
    charges: Vec<Arc<Reservation>>,
    /// For one part of a count.
    block_shard: Option<BlockShard>,
    /// At most so many candidates of each window are tried.
    width: u64,
    /// Whether a window had more than that.
    pub is_narrowed: bool,
    /// Whether a window had terms that are too large to try.
    pub is_cut: bool,
    /// The work so far, with that of the blocks.
    pub steps: Steps,
}

impl Blocks {
    pub fn new(
        conditions: Arc<SetConditions>,
        ns: Vec<u32>,
        width: u64,
        block_shard: Option<BlockShard>,
    ) -> Self {
        Self {
            conditions,
            ns: ns.into_iter(),
            path: Vec::new(),
            path_bytes: 0.0,
            charges: Vec::new(),
            width,
            block_shard,
            is_narrowed: false,
            is_cut: false,
            steps: 0.0,
        }
    }

    pub fn is_done(&self) -> bool {
        self.path.is_empty() && self.ns.len() == 0
    }

    /// The blocks of about so much more work. There may be none, though it is not done.
    pub fn next_round(&mut self, steps: Steps, watch: &Watch) -> Advised<Vec<Block>> {
        let (mut round, end) = (Vec::new(), self.steps + steps);
        while self.steps < end && !self.is_done() {
            watch.check()?;
            if let Some(block) = self.step() {
                self.steps += block.size() as Steps * block.branch.steps_a_term();
                round.push(block);
            }
            if self.path_bytes > (self.charges.len() + 1) as f64 * PATH_BYTES_A_CHARGE {
                self.charges.push(Arc::new(watch.reserve(PATH_BYTES_A_CHARGE, "searching")?));
            }
        }
        Ok(round)
    }

    fn step(&mut self) -> Option<Block> {
        let Some((Block { branch, indexes }, done)) = self.path.last_mut() else {
            let root = Branch::root(&self.conditions, self.ns.next()?);
            let offset = self
                .block_shard
                .as_mut()
                .map_or(Some(0), |block_shard| block_shard.offset_in(&root))?;
            return self.enter(root, offset);
        };
        if indexes.is_empty() {
            self.path_bytes -= branch.bytes();
            self.path.pop();
            return None;
        }
        if branch.terms > 3 {
            self.steps += branch.steps_a_term();
            let (index, offset) = match &mut self.block_shard {
                Some(block_shard) if block_shard.is_for_children_of(branch) => {
                    block_shard.next_child(branch, indexes, &self.conditions)?
                }
                _ => (indexes.next()?, 0),
            };
            let child = branch.child(index, &self.conditions)?;
            return self.enter(child, offset);
        }
        let affordable = (STEPS_A_BLOCK / branch.steps_a_term()).ceil() as u64;
        let length = (*done).clamp(BLOCK_LENGTHS[0], BLOCK_LENGTHS[1]).min(affordable);
        let (length, gap) = match self.block_shard.as_ref().and_then(BlockShard::gap) {
            Some(gap) if *done % STRIPE + length >= STRIPE => (STRIPE - *done % STRIPE, gap),
            _ => (length, 0),
        };
        let own = indexes.start..indexes.end.min(indexes.start + length);
        (indexes.start, *done) = (own.end.saturating_add(gap), *done + length);
        Some(Block { branch: branch.clone(), indexes: own })
    }

    /// It passes over the first `offset` candidates of the branch's window.
    fn enter(&mut self, branch: Branch, offset: u64) -> Option<Block> {
        self.steps += branch.steps();
        if branch.terms < 3 {
            return Some(Block { branch: Arc::new(branch), indexes: 0..0 });
        }
        let Window { indexes: Range { start, end }, is_whole } = branch.window(&self.conditions);
        self.is_cut |= !is_whole;
        self.is_narrowed |= end - start > self.width;
        let indexes = start.saturating_add(offset)..end.min(start.saturating_add(self.width));
        self.path_bytes += branch.bytes();
        self.path.push((Block { branch: Arc::new(branch), indexes }, 0));
        None
    }
}
