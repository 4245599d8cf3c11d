//! The solutions of a search in their order, and by rank.
//!
//! Only the number of solutions in each block is kept, and a block is solved again when its
//! solutions are wanted. A list from the start needs no ranks, so it counts as it goes.

use std::collections::VecDeque;
use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;
use rayon::prelude::*;

use super::blocks::{Block, STEPS_A_BLOCK};
use super::branch::Branch;
use super::solver::{LastTerms, Solver};
use super::survey::{DivisorSearch, Rounds};
use crate::family::Advised;
use crate::methods::Rank;
use crate::methods::constraints::SetConditions;
use crate::methods::ranking::{ListCursor, RankedList, SortedList, SortedRanks, Visit};
use crate::runtime::{Reservation, Watch};
use crate::solution::{Fraction, Solution};

/// A stream solves about so many solutions, or so many blocks, at a time.
const BATCH_SOLUTIONS: u64 = 1 << 15;
const BATCH_BLOCKS: usize = 1 << 8;

/// With the digits of a long last term.
const BYTES_AN_ENDING: f64 = (size_of::<LastTerms>() + 48) as f64;

/// With its share of a branch, of whose own bytes that leaves room for those of a short one.
const BYTES_A_BLOCK: f64 = 256.0;
const BYTES_OF_A_SHORT_BRANCH: f64 = 512.0;

/// Up to so many solutions in all, a block that a sample has solved is kept.
const MOST_KEPT: u64 = 1 << 19;

#[derive(Debug)]
pub(crate) struct List {
    search: DivisorSearch,
    index: OnceLock<Index>,
}

#[derive(Debug)]
struct Index {
    /// The blocks that have solutions, each with the rank of its first.
    blocks: Vec<(Block, u64)>,
    total: u64,
    largest: BigUint,
    /// One for each block, or none.
    kept: Vec<OnceLock<Vec<LastTerms>>>,
    /// It has room for solving blocks too, so that nothing can fail later.
    _reservation: Reservation,
}

impl List {
    pub fn new(search: DivisorSearch) -> Arc<Self> {
        Arc::new(Self { search, index: OnceLock::new() })
    }

    /// The index, for which the first call goes through the whole search.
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
        let foreseen = self.search.forecast / STEPS_A_BLOCK * BYTES_A_BLOCK;
        if foreseen > 10.0 * watch.budget().room() {
            return Err(watch.budget().refusal(PURPOSE, f64::INFINITY).into());
        }
        let (mut rounds, mut reservation) = (self.search.rounds(), watch.reserve(0.0, PURPOSE)?);
        let (mut blocks, mut total, mut largest, mut fullest) = (Vec::new(), 0, BigUint::ZERO, 0);
        let mut bytes = 0.0;
        while let Some(round) = rounds.summarize(watch)? {
            for (block, summary) in round {
                bytes += BYTES_A_BLOCK + (block.branch.bytes() - BYTES_OF_A_SHORT_BRANCH).max(0.0);
                blocks.push((block, total));
                (total, fullest) = (total + summary.count, summary.count.max(fullest));
                largest = largest.max(summary.greatest);
            }
            reservation.resize(bytes)?;
        }
        let keeps = is_for_draws && total <= MOST_KEPT;
        let all_last_terms = if keeps { total } else { total.min(BATCH_SOLUTIONS + fullest) };
        reservation.resize(bytes + all_last_terms as f64 * BYTES_AN_ENDING)?;
        let kept = vec![OnceLock::new(); if keeps { blocks.len() } else { 0 }];
        Ok(Index { blocks, total, largest, kept, _reservation: reservation })
    }

    /// All but the first `rank` solutions. For any rank but 0, it must have been counted.
    fn stream_from(self: Arc<Self>, rank: u64, watch: &Watch) -> ListStream {
        let (source, passing) = match self.index.get() {
            None => (
                Source::Counting(Box::new(self.search.rounds()), VecDeque::new(), watch.clone()),
                0,
            ),
            Some(Index { blocks, .. }) => {
                let place = blocks.partition_point(|&(_, first)| first <= rank).saturating_sub(1);
                (Source::Counted(place), blocks.get(place).map_or(0, |&(_, first)| rank - first))
            }
        };
        ListStream {
            required: self.search.conditions.required(),
            list: self,
            source,
            solved: VecDeque::new(),
            place: passing as usize,
            _reservation: None,
        }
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
        let (Index { blocks, kept, .. }, conditions) = (self.index(), &self.search.conditions);
        let place = blocks.partition_point(|&(_, first)| first <= rank) - 1;
        let ((block, first), unkept) = (&blocks[place], OnceLock::new());
        let solve = || solve_again(&mut Solver::default(), block, conditions);
        let all_last_terms = kept.get(place).unwrap_or(&unkept).get_or_init(solve);
        let last_terms = &all_last_terms[(rank - first) as usize];
        block.branch.complete(last_terms, &conditions.required(), solution.fractions_mut());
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

/// Finds the ranks of solutions, quickest where they come in their order.
struct ListRanks {
    list: Arc<List>,
    solver: Solver,
    /// The place of the block last met, and its endings.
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
        let (n, tried) = (terms.len(), &terms[..terms.len().saturating_sub(2)]);
        let tried = Vec::from_iter(tried.iter().map(|&x| u64::try_from(x).expect("it was tried")));
        let starts_no_later = |(Block { branch, indexes }, _): &(Block, u64)| {
            let first = (branch.terms == 3).then(|| conditions.candidates.get(indexes.start));
            let start = branch.denominators().chain(first);
            let own_n = (branch.taken_count + branch.terms) as usize;
            own_n.cmp(&n).then_with(|| start.cmp(tried.iter().copied())).is_le()
        };
        let place = blocks.partition_point(starts_no_later) - 1;
        let (block, first) = &blocks[place];
        self.solved.take_if(|(last, _)| *last != place);
        let solve = || (place, solve_again(&mut self.solver, block, conditions));
        let (_, all_last_terms) = self.solved.get_or_insert_with(solve);
        let term = |back| n.checked_sub(back).map_or(BigUint::ZERO, |index| terms[index].clone());
        first
            + all_last_terms.binary_search(&[3, 2, 1].map(term)).expect("it is in the list") as u64
    }
}

/// The endings of a block that has been counted, in their order.
fn solve_again(solver: &mut Solver, block: &Block, conditions: &SetConditions) -> Vec<LastTerms> {
    let mut all_last_terms = Vec::new();
    let outcome = solver.all(block, conditions, &Watch::unstoppable(), |last_terms| {
        all_last_terms.push(last_terms)
    });
    outcome.expect("it was solved once already");
    all_last_terms.sort_unstable();
    all_last_terms
}

/// Gives the ascending fractions of each solution in turn.
#[derive(Clone, Debug)]
struct ListStream {
    list: Arc<List>,
    source: Source,
    solved: VecDeque<(Arc<Branch>, Vec<LastTerms>)>,
    /// Of the next solution, in the first of `solved`.
    place: usize,
    required: Vec<Fraction>,
    _reservation: Option<Arc<Reservation>>,
}

#[derive(Clone, Debug)]
enum Source {
    /// The place of the next block in the index.
    Counted(usize),
    /// With the blocks that are counted and not yet solved again.
    Counting(Box<Rounds>, VecDeque<(Block, u64)>, Watch),
}

impl Source {
    /// The next block with its count. Unless it `may_wait`, it is one that has been counted already.
    fn next(&mut self, list: &List, may_wait: bool) -> Advised<Option<(Block, u64)>> {
        match self {
            Self::Counted(place) => {
                let Index { blocks, total, .. } = list.index();
                *place += 1;
                let end = blocks.get(*place).map_or(*total, |&(_, first)| first);
                Ok(blocks.get(*place - 1).map(|(block, first)| (block.clone(), end - first)))
            }
            Self::Counting(rounds, counted, watch) => {
                while may_wait
                    && counted.is_empty()
                    && let Some(round) = rounds.summarize(watch)?
                {
                    counted
                        .extend(round.into_iter().map(|(block, summary)| (block, summary.count)));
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
    /// Says whether there was another. It can fail only if the list has not been counted.
    #[inline]
    fn advance_into(&mut self, fractions: &mut Vec<Fraction>) -> Advised<bool> {
        while self
            .solved
            .front()
            .is_none_or(|(_, all_last_terms)| self.place >= all_last_terms.len())
        {
            match self.solved.pop_front() {
                Some(_) => self.place = 0,
                None if self.solve_a_batch()? => {}
                None => return Ok(false),
            }
        }
        let (branch, all_last_terms) = &self.solved[0];
        branch.complete(&all_last_terms[self.place], &self.required, fractions);
        self.place += 1;
        Ok(true)
    }

    /// Says whether any block was left.
    fn solve_a_batch(&mut self) -> Advised<bool> {
        let (mut batch, mut solutions) = (Vec::new(), 0);
        while solutions < BATCH_SOLUTIONS
            && batch.len() < BATCH_BLOCKS
            && let Some((block, count)) = self.source.next(&self.list, batch.is_empty())?
        {
            batch.push(block);
            solutions += count;
        }
        if let Source::Counting(.., watch) = &self.source {
            self._reservation = None;
            self._reservation =
                Some(Arc::new(watch.reserve(solutions as f64 * BYTES_AN_ENDING, "listing")?));
        }
        let conditions = &self.list.search.conditions;
        let solve = |solver: &mut Solver, block: &Block| {
            (block.branch.clone(), solve_again(solver, block, conditions))
        };
        self.solved = batch.par_iter().map_init(Solver::default, solve).collect();
        Ok(!batch.is_empty())
    }
}
