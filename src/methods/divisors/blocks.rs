//! Walks the tree of the search by divisors down to the last three terms, and cuts the work below
//! into blocks, which threads solve independently. A *branch* is a node of that tree, and its
//! *window* is the range of candidates for the next denominator.

use std::ops::Range;
use std::sync::Arc;

use super::branch::{Branch, Window};
use super::shards::{BlockShard, STRIPE};
use crate::family::Advised;
use crate::methods::constraints::SetConditions;
use crate::runtime::{Reservation, Steps, Watch};

/// A window's first candidates have the most solutions, so its blocks start short, and double.
const SHORTEST_BLOCK: u64 = 32;
const LONGEST_BLOCK: u64 = 1024;

/// A block is cut shorter where it would be more work than this.
pub(super) const STEPS_PER_BLOCK: Steps = 2e6;

/// The budget is charged for the path in whole units of this size, so a short one costs nothing.
const PATH_BYTES_PER_CHARGE: f64 = 1e6;

/// A unit of work: a branch with at most three terms left. With three, `indexes` is a part of its
/// window for the third-last term, and with fewer it is empty.
#[derive(Clone, Debug)]
pub(super) struct Block {
    pub branch: Arc<Branch>,
    pub indexes: Range<u64>,
}

impl Block {
    fn size(&self) -> u64 {
        (self.indexes.end - self.indexes.start).max(1)
    }
}

/// Generates the blocks for some values of n, in the order of their solutions.
#[derive(Clone, Debug)]
pub(super) struct Blocks {
    pub conditions: Arc<SetConditions>,
    /// The values of n that have not been started.
    ns: std::vec::IntoIter<u32>,
    /// The branches from the root down to the current one.
    path: Vec<Frame>,
    /// The memory of `path`, which grows as the square of its length.
    path_bytes: f64,
    charges: Vec<Arc<Reservation>>,
    /// If set, only the blocks of this shard are generated.
    shard: Option<BlockShard>,
    /// The most candidates that are tried in each window.
    max_width: u64,
    /// Whether some window had more than `max_width` candidates.
    pub is_narrowed: bool,
    /// Whether some window went on to denominators that are too large to try.
    pub has_oversized_terms: bool,
    /// The estimated work so far, including that of solving the blocks generated.
    pub steps: Steps,
}

/// A branch on the path of the depth-first search.
#[derive(Clone, Debug)]
struct Frame {
    branch: Arc<Branch>,
    /// The part of the branch's window that is still to come.
    indexes: Range<u64>,
    /// The number of candidates that have been put into blocks.
    done: u64,
}

impl Blocks {
    pub fn new(
        conditions: Arc<SetConditions>,
        ns: Vec<u32>,
        max_width: u64,
        shard: Option<BlockShard>,
    ) -> Self {
        Self {
            conditions,
            ns: ns.into_iter(),
            path: Vec::new(),
            path_bytes: 0.0,
            charges: Vec::new(),
            max_width,
            shard,
            is_narrowed: false,
            has_oversized_terms: false,
            steps: 0.0,
        }
    }

    pub fn is_done(&self) -> bool {
        self.path.is_empty() && self.ns.len() == 0
    }

    /// Returns the blocks of about `steps` more work. There may be none even before the end.
    pub fn next_round(&mut self, steps: Steps, watch: &Watch) -> Advised<Vec<Block>> {
        let (mut round, end) = (Vec::new(), self.steps + steps);
        while self.steps < end && !self.is_done() {
            watch.check()?;
            if let Some(block) = self.step() {
                self.steps += block.size() as Steps * block.branch.steps_per_candidate();
                round.push(block);
            }
            if self.path_bytes > (self.charges.len() + 1) as f64 * PATH_BYTES_PER_CHARGE {
                self.charges.push(Arc::new(watch.reserve(PATH_BYTES_PER_CHARGE, "searching")?));
            }
        }
        Ok(round)
    }

    /// Makes one move of the depth-first search, and returns a block if that move completes one.
    fn step(&mut self) -> Option<Block> {
        let Some(Frame { branch, indexes, done }) = self.path.last_mut() else {
            let root = Branch::root(&self.conditions, self.ns.next()?);
            let offset = self.shard.as_mut().map_or(Some(0), |shard| shard.offset_in(&root))?;
            return self.enter(root, offset);
        };
        if indexes.is_empty() {
            self.path_bytes -= branch.bytes();
            self.path.pop();
            return None;
        }
        if branch.terms_left > 3 {
            self.steps += branch.steps_per_candidate();
            let (index, offset) = match &mut self.shard {
                Some(shard) if shard.is_for_children_of(branch) => {
                    shard.next_child(branch, indexes, &self.conditions)?
                }
                _ => (indexes.next()?, 0),
            };
            let child = branch.child(index, &self.conditions)?;
            return self.enter(child, offset);
        }
        let affordable = (STEPS_PER_BLOCK / branch.steps_per_candidate()).ceil() as u64;
        let length = (*done).clamp(SHORTEST_BLOCK, LONGEST_BLOCK).min(affordable);
        // A shard owns every M-th stripe of candidates, so a block must end with its stripe.
        let (length, gap) = match self.shard.as_ref().and_then(BlockShard::gap) {
            Some(gap) if *done % STRIPE + length >= STRIPE => (STRIPE - *done % STRIPE, gap),
            _ => (length, 0),
        };
        let block_indexes = indexes.start..indexes.end.min(indexes.start + length);
        (indexes.start, *done) = (block_indexes.end.saturating_add(gap), *done + length);
        Some(Block { branch: branch.clone(), indexes: block_indexes })
    }

    /// Pushes `branch` on the path, skipping the first `offset` candidates of its window. A branch
    /// with under three terms left has no window, and is returned as a block instead.
    fn enter(&mut self, branch: Branch, offset: u64) -> Option<Block> {
        self.steps += branch.steps();
        if branch.terms_left < 3 {
            return Some(Block { branch: Arc::new(branch), indexes: 0..0 });
        }
        let Window { indexes: Range { start, end }, is_complete } = branch.window(&self.conditions);
        self.has_oversized_terms |= !is_complete;
        self.is_narrowed |= end - start > self.max_width;
        let indexes = start.saturating_add(offset)..end.min(start.saturating_add(self.max_width));
        self.path_bytes += branch.bytes();
        self.path.push(Frame { branch: Arc::new(branch), indexes, done: 0 });
        None
    }
}
