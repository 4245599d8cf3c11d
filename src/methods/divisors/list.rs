//! The matches of a search by divisors as a ranked list, by n and then in lexicographic order.
//!
//! The search comes in *blocks*, whose solutions differ only in their last three terms, the
//! *ending*. Only the number of solutions in each block is kept, and a block is solved again when
//! they are wanted. A list that is read from the start needs no ranks, so it counts as it goes.

use std::collections::VecDeque;
use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;
use rayon::prelude::*;

use super::blocks::{Block, STEPS_PER_BLOCK};
use super::branch::{Branch, LastTerms};
use super::search::{DivisorSearch, Rounds};
use super::solver::Solver;
use crate::family::Advised;
use crate::methods::Rank;
use crate::methods::constraints::SetConditions;
use crate::methods::ranking::{ListCursor, RankedList, SortedList, SortedRanks, Visit};
use crate::runtime::{Reservation, Watch};
use crate::solution::{Fraction, Solution};

/// A stream solves blocks in parallel batches, which end at this many solutions or blocks.
const BATCH_SOLUTIONS: u64 = 1 << 15;
const BATCH_BLOCKS: usize = 1 << 8;

/// The memory of one ending, allowing for the digits of a long last term.
const BYTES_PER_ENDING: f64 = (size_of::<LastTerms>() + 48) as f64;

/// The memory charged for a block in the index, with its share of a short branch. What a branch
/// holds past `BYTES_OF_A_SHORT_BRANCH` is charged on top.
const BYTES_PER_BLOCK: f64 = 256.0;
const BYTES_OF_A_SHORT_BRANCH: f64 = 512.0;

/// In a list of at most this many solutions, the blocks that a sample solves are cached.
const MOST_CACHED: u64 = 1 << 19;

/// The matches of a search. The search is run only when they are counted or streamed.
#[derive(Debug)]
pub(crate) struct List {
    search: DivisorSearch,
    index: OnceLock<Index>,
}

/// What one run of the whole search leaves behind, to map ranks to blocks.
#[derive(Debug)]
struct Index {
    /// The blocks that have solutions, in order.
    blocks: Vec<RankedBlock>,
    total: u64,
    largest: BigUint,
    /// The endings of each block, once it is solved again. Empty if nothing is to be cached.
    cache: Vec<OnceLock<Vec<LastTerms>>>,
    /// Covers the solving of blocks too, so that nothing can fail later.
    _reservation: Reservation,
}

#[derive(Debug)]
struct RankedBlock {
    block: Block,
    first_rank: u64,
}

impl List {
    pub fn new(search: DivisorSearch) -> Arc<Self> {
        Arc::new(Self { search, index: OnceLock::new() })
    }

    /// Returns the index. The first call runs the whole search to make it. `is_for_draws` says
    /// that random samples will be drawn, for which a small list caches its solved blocks.
    fn counted(&self, is_for_draws: bool, watch: &Watch) -> Advised<&Index> {
        if self.index.get().is_none() {
            let index = self.make_index(is_for_draws, watch)?;
            self.index.get_or_init(|| index);
        }
        Ok(self.index())
    }

    fn index(&self) -> &Index {
        self.index.get().expect("ranks are used only once they are counted")
    }

    fn make_index(&self, is_for_draws: bool, watch: &Watch) -> Advised<Index> {
        const PURPOSE: &str = "ranking the solutions";
        let expected_bytes = self.search.forecast / STEPS_PER_BLOCK * BYTES_PER_BLOCK;
        // A forecast is rough, so it refuses only a list that is ten times too large.
        if expected_bytes > 10.0 * watch.budget().room() {
            return Err(watch.budget().refusal(PURPOSE, f64::INFINITY).into());
        }
        let mut rounds = self.search.rounds();
        let (mut reservation, mut bytes) = (watch.reserve(0.0, PURPOSE)?, 0.0);
        let (mut blocks, mut largest) = (Vec::new(), BigUint::ZERO);
        let (mut total, mut most_in_a_block) = (0, 0);
        while let Some(round) = rounds.summarize(watch)? {
            for (block, summary) in round {
                let excess = (block.branch.bytes() - BYTES_OF_A_SHORT_BRANCH).max(0.0);
                bytes += BYTES_PER_BLOCK + excess;
                blocks.push(RankedBlock { block, first_rank: total });
                total += summary.count;
                most_in_a_block = summary.count.max(most_in_a_block);
                largest = largest.max(summary.greatest);
            }
            reservation.resize(bytes)?;
        }
        let caches = is_for_draws && total <= MOST_CACHED;
        let endings = if caches { total } else { total.min(BATCH_SOLUTIONS + most_in_a_block) };
        reservation.resize(bytes + endings as f64 * BYTES_PER_ENDING)?;
        let cache = vec![OnceLock::new(); if caches { blocks.len() } else { 0 }];
        Ok(Index { blocks, total, largest, cache, _reservation: reservation })
    }

    /// Streams the solutions from `rank` on. For any rank but 0, the list must have been counted.
    fn stream_from(self: Arc<Self>, rank: u64, watch: &Watch) -> ListStream {
        let (source, place) = match self.index.get() {
            None => {
                let rounds = Box::new(self.search.rounds());
                (Source::Counting { rounds, counted: VecDeque::new(), watch: watch.clone() }, 0)
            }
            Some(Index { blocks, .. }) => {
                let place = blocks.partition_point(|b| b.first_rank <= rank).saturating_sub(1);
                let skipped = blocks.get(place).map_or(0, |block| rank - block.first_rank);
                (Source::Counted { place }, skipped as usize)
            }
        };
        let (required, solved) = (self.search.conditions.required(), VecDeque::new());
        ListStream { required, list: self, source, solved, place, _reservation: None }
    }
}

impl<T: Rank> RankedList<T> for List {
    fn total(&self) -> Option<T> {
        self.index.get().map(|index| index.total.into())
    }

    fn count(&self, is_for_draws: bool, watch: &Watch) -> Advised<T> {
        Ok(self.counted(is_for_draws, watch)?.total.into())
    }

    fn largest(&self, watch: &Watch) -> Advised<Option<BigUint>> {
        Ok(Some(self.counted(false, watch)?.largest.clone()))
    }

    fn unrank(&self, rank: T, solution: &mut Solution) {
        let rank: u64 = rank.try_into().ok().expect("the total is a u64");
        let Index { blocks, cache, .. } = self.index();
        let place = blocks.partition_point(|block| block.first_rank <= rank) - 1;
        let RankedBlock { block, first_rank } = &blocks[place];
        let conditions = &self.search.conditions;
        let solve = || solve_again(&mut Solver::default(), block, conditions);
        let uncached = OnceLock::new();
        let endings = cache.get(place).unwrap_or(&uncached).get_or_init(solve);
        let last_terms = &endings[(rank - first_rank) as usize];
        block.branch.write_solution(last_terms, &conditions.required(), solution.fractions_mut());
    }

    fn cursor(self: Arc<Self>, rank: u64, watch: &Watch) -> Box<dyn ListCursor> {
        Box::new(self.stream_from(rank, watch))
    }
}

impl SortedList for List {
    fn for_each(self: Arc<Self>, watch: &Watch, visit: Visit) -> Advised<()> {
        let (mut stream, mut fractions) = (self.stream_from(0, watch), Vec::new());
        while stream.advance_into(&mut fractions)? {
            visit(&fractions)?;
        }
        Ok(())
    }

    fn ranks(self: Arc<Self>, watch: &Watch) -> Advised<Box<dyn SortedRanks>> {
        self.counted(false, watch)?;
        Ok(Box::new(ListRanks { list: self, solver: Solver::default(), solved: None }))
    }
}

/// Finds the ranks of solutions. One solved block is kept, so they are best asked for in order.
struct ListRanks {
    list: Arc<List>,
    solver: Solver,
    /// The place in the index of the block last solved, and that block's endings.
    solved: Option<(usize, Vec<LastTerms>)>,
}

impl SortedRanks for ListRanks {
    fn total(&self) -> u64 {
        self.list.index().total
    }

    fn of(&mut self, fractions: &[Fraction]) -> u64 {
        let (blocks, conditions) = (&self.list.index().blocks, &*self.list.search.conditions);
        let copies = fractions.iter().map(|(count, x)| std::iter::repeat_n(x, *count as usize));
        let terms = Vec::from_iter(copies.flatten());
        // All but the last two terms were tried by the search, and they determine the block.
        let (n, tried) = (terms.len(), &terms[..terms.len().saturating_sub(2)]);
        let tried = Vec::from_iter(tried.iter().map(|&x| u64::try_from(x).expect("it was tried")));
        // Blocks are sorted by n, and then by their branch's terms and their first candidate.
        let starts_no_later = |RankedBlock { block: Block { branch, indexes }, .. }: &_| {
            let first = (branch.terms_left == 3).then(|| conditions.candidates.get(indexes.start));
            let start = branch.denominators().chain(first);
            let block_n = (branch.taken_count + branch.terms_left) as usize;
            block_n.cmp(&n).then_with(|| start.cmp(tried.iter().copied())).is_le()
        };
        let place = blocks.partition_point(starts_no_later) - 1;
        let RankedBlock { block, first_rank } = &blocks[place];
        self.solved.take_if(|(last, _)| *last != place);
        let solve = || (place, solve_again(&mut self.solver, block, conditions));
        let (_, endings) = self.solved.get_or_insert_with(solve);
        let term = |back| n.checked_sub(back).map_or(BigUint::ZERO, |index| terms[index].clone());
        first_rank + endings.binary_search(&[3, 2, 1].map(term)).expect("it is in the list") as u64
    }
}

/// Returns the sorted endings of a block that has been counted, and so cannot fail.
fn solve_again(solver: &mut Solver, block: &Block, conditions: &SetConditions) -> Vec<LastTerms> {
    let (mut endings, watch) = (Vec::new(), Watch::unstoppable());
    let outcome = solver.all(block, conditions, &watch, |ending| endings.push(ending));
    outcome.expect("it was solved once already");
    endings.sort_unstable();
    endings
}

/// Gives the ascending fractions of each solution in turn.
#[derive(Clone, Debug)]
struct ListStream {
    list: Arc<List>,
    source: Source,
    /// The blocks left in the current batch, each as its branch and its endings.
    solved: VecDeque<(Arc<Branch>, Vec<LastTerms>)>,
    /// The index of the next ending in the first block of `solved`.
    place: usize,
    required: Vec<Fraction>,
    _reservation: Option<Arc<Reservation>>,
}

/// Where a stream gets its blocks.
#[derive(Clone, Debug)]
enum Source {
    /// The list has an index, in which the next block is at `place`.
    Counted { place: usize },
    /// The search is still running. `counted` queues the blocks that it has met, with their counts.
    Counting { rounds: Box<Rounds>, counted: VecDeque<(Block, u64)>, watch: Watch },
}

impl Source {
    /// Returns the next block with its count. `None` means that none is left, or, if `may_wait` is
    /// false, that more of the search would have to be run.
    fn next(&mut self, list: &List, may_wait: bool) -> Advised<Option<(Block, u64)>> {
        match self {
            Self::Counted { place } => {
                let Index { blocks, total, .. } = list.index();
                *place += 1;
                let end = blocks.get(*place).map_or(*total, |next| next.first_rank);
                Ok(blocks.get(*place - 1).map(|b| (b.block.clone(), end - b.first_rank)))
            }
            Self::Counting { rounds, counted, watch } => {
                while may_wait
                    && counted.is_empty()
                    && let Some(round) = rounds.summarize(watch)?
                {
                    counted.extend(round.into_iter().map(|(block, found)| (block, found.count)));
                }
                Ok(counted.pop_front())
            }
        }
    }
}

impl ListCursor for ListStream {
    fn write_next(&mut self, solution: &mut Solution) -> Advised<bool> {
        self.advance_into(solution.fractions_mut())
    }

    fn boxed_clone(&self) -> Box<dyn ListCursor> {
        Box::new(self.clone())
    }
}

impl ListStream {
    /// Writes the next solution, or returns false at the end. A counted list cannot fail.
    #[inline]
    fn advance_into(&mut self, fractions: &mut Vec<Fraction>) -> Advised<bool> {
        while self.solved.front().is_none_or(|(_, endings)| self.place >= endings.len()) {
            match self.solved.pop_front() {
                Some(_) => self.place = 0,
                None if self.solve_a_batch()? => {}
                None => return Ok(false),
            }
        }
        let (branch, endings) = &self.solved[0];
        branch.write_solution(&endings[self.place], &self.required, fractions);
        self.place += 1;
        Ok(true)
    }

    /// Refills `solved` with the next batch, and returns false if no block was left.
    fn solve_a_batch(&mut self) -> Advised<bool> {
        let (mut batch, mut solutions) = (Vec::new(), 0);
        while solutions < BATCH_SOLUTIONS
            && batch.len() < BATCH_BLOCKS
            && let Some((block, count)) = self.source.next(&self.list, batch.is_empty())?
        {
            batch.push(block);
            solutions += count;
        }
        if let Source::Counting { watch, .. } = &self.source {
            self._reservation = None; // Give the last batch's memory back first.
            let bytes = solutions as f64 * BYTES_PER_ENDING;
            self._reservation = Some(Arc::new(watch.reserve(bytes, "listing")?));
        }
        let conditions = &self.list.search.conditions;
        let solve = |solver: &mut Solver, block: &Block| {
            (block.branch.clone(), solve_again(solver, block, conditions))
        };
        self.solved = batch.par_iter().map_init(Solver::default, solve).collect();
        Ok(!batch.is_empty())
    }
}
