//! The entry point of the search by divisors, for a set of denominators such as the odd numbers.
//!
//! The work comes in *blocks*, each some first terms with a range of candidates for the third-last.
//! They are solved on all cores, a *round* of them at a time.

use std::sync::Arc;

use num_bigint::BigUint;
use rayon::prelude::*;

use super::blocks::{Block, Blocks};
use super::branch::LastTerms;
use super::forecast::{self, Forecast, HOPELESS};
use super::shards::BlockShard;
use super::solver::Solver;
use crate::family::{Advised, Refusal, Remedy, Shard};
use crate::methods::Outcome;
use crate::methods::constraints::SetConditions;
use crate::runtime::{Error, Steps, Watch};
use crate::solution::Fraction;

/// Rounds start small, so that the first solutions come soon, and double.
const FIRST_ROUND_STEPS: Steps = 2e5;
const MOST_ROUND_STEPS: Steps = 1e8;

/// Progress is reported in these units, so that any total fits.
const STEPS_PER_PROGRESS_UNIT: Steps = 1e3;

/// A search for all the matches with some numbers of terms. Making one only estimates its work.
#[derive(Clone, Debug)]
pub(crate) struct DivisorSearch {
    pub(super) conditions: Arc<SetConditions>,
    ns: Vec<u32>,
    /// The estimated work, which may be infinite if the search is hopeless.
    pub forecast: Steps,
    block_shard: Option<BlockShard>,
}

impl DivisorSearch {
    /// Prepares the search. `ns` must ascend, and be [useful](SetConditions::useful_ns).
    pub fn new(conditions: &SetConditions, ns: &[u32], watch: &Watch) -> Advised<Self> {
        let mut forecast = 0.0;
        for &n in ns {
            if forecast > HOPELESS {
                forecast = Steps::INFINITY;
                break;
            }
            forecast += forecast::forecast(conditions, n, watch)?.steps;
        }
        let conditions = Arc::new(conditions.clone());
        Ok(Self { conditions, ns: ns.to_vec(), forecast, block_shard: None })
    }

    /// Restricts the search to one shard of its work. The largest n decides how that is dealt.
    pub fn of_shard(self, shard: Shard, watch: &Watch) -> Advised<Self> {
        let longest = match self.ns.last() {
            Some(&n) => forecast::forecast(&self.conditions, n, watch)?,
            None => Forecast::default(),
        };
        let forecast = self.forecast / f64::from(shard.count());
        Ok(Self { forecast, block_shard: Some(BlockShard::new(shard, &longest)), ..self })
    }

    pub fn is_hopeless(&self) -> bool {
        self.forecast > HOPELESS
    }

    pub fn unless_hopeless(self) -> Advised<Self> {
        if self.is_hopeless() { Err(hopeless()) } else { Ok(self) }
    }

    /// Runs the search, and returns the count and the extremes for each n.
    pub fn summaries(&self, watch: &Watch) -> Advised<Vec<Summary>> {
        let mut rounds = self.rounds();
        let mut summaries = vec![Summary::default(); self.ns.len()];
        let required = self.conditions.demands().required_count() as usize;
        while let Some(round) = rounds.summarize(watch)? {
            for (Block { branch, .. }, summary) in round {
                let n = required + (branch.taken_count + branch.terms_left) as usize;
                let index = self.ns.partition_point(|&other| (other as usize) < n);
                summaries[index].add(summary.count, &summary.least, &summary.greatest);
            }
        }
        Ok(summaries)
    }

    pub(super) fn rounds(&self) -> Rounds {
        let Self { conditions, ns, forecast, block_shard } = self.clone();
        Rounds::new(Blocks::new(conditions, ns, u64::MAX, block_shard), forecast)
    }

    /// Looks for one match with `n` terms for about `allowance` steps. Unless it finds one, the
    /// work done is subtracted from `allowance`.
    ///
    /// The first candidates for a term leave small numerators, which have the most pairs. So this
    /// uses iterative broadening: it tries only the first few for every term, and then ever more.
    pub fn first(
        conditions: &SetConditions,
        n: u32,
        allowance: &mut Steps,
        watch: &Watch,
    ) -> Advised<Outcome<Vec<Fraction>>> {
        let conditions = Arc::new(conditions.clone());
        let first_in = |solver: &mut Solver, block: &Block| solver.first(block, &conditions, watch);
        let mut max_width: u64 = 2;
        Outcome::attempt(|| {
            loop {
                let blocks = Blocks::new(conditions.clone(), vec![n], max_width, None);
                let mut rounds = Rounds::new(blocks, 0.0);
                while let Some(round) = rounds.solve(first_in, watch)? {
                    let solved = round.into_iter().find(|(_, first)| first.is_some());
                    if let Some((block, Some(last_terms))) = solved {
                        let (mut fractions, required) = (Vec::new(), conditions.required());
                        block.branch.write_solution(&last_terms, &required, &mut fractions);
                        return Ok(Outcome::Found(fractions));
                    }
                    if rounds.blocks.steps > *allowance && !rounds.is_done() {
                        *allowance = 0.0;
                        return Ok(Outcome::OutOfSteps);
                    }
                }
                *allowance -= rounds.blocks.steps;
                let Blocks { is_narrowed, has_oversized_terms, .. } = rounds.blocks;
                match is_narrowed {
                    true if *allowance <= 0.0 => return Ok(Outcome::OutOfSteps),
                    true => max_width = max_width.saturating_mul(8),
                    false if has_oversized_terms => return Ok(Outcome::TooLarge(hopeless())),
                    false => return Ok(Outcome::Impossible),
                }
            }
        })
    }
}

/// The count and the extremes of the matches in one block, or with one n.
#[derive(Clone, Debug, Default)]
pub(crate) struct Summary {
    /// Matches are counted one by one, so this cannot overflow.
    pub count: u64,
    /// The least and the greatest value of a match's largest denominator, or 0 with no match.
    pub least: BigUint,
    pub greatest: BigUint,
}

impl Summary {
    #[inline]
    fn add(&mut self, count: u64, least: &BigUint, greatest: &BigUint) {
        if count > 0 && (self.count == 0 || *least < self.least) {
            self.least.clone_from(least);
        }
        if *greatest > self.greatest {
            self.greatest.clone_from(greatest);
        }
        self.count += count;
    }
}

fn hopeless() -> Refusal {
    let why = "the search is hopeless: it heads past the limit of 10^20 steps, or of 2^63 for a term that is tried";
    Error::Limit(why.into()).advising([Remedy::AskForLess])
}

/// A search in progress. Rounds end by counted work, so the number of threads changes no result.
#[derive(Clone, Debug)]
pub(super) struct Rounds {
    blocks: Blocks,
    /// The blocks of the next round to solve.
    upcoming: Vec<Block>,
    /// The size of the next round to cut.
    round_steps: Steps,
    /// The estimated total work, for progress reports, or 0 if it is not known.
    forecast: Steps,
}

impl Rounds {
    fn new(blocks: Blocks, forecast: Steps) -> Self {
        Self { blocks, upcoming: Vec::new(), round_steps: FIRST_ROUND_STEPS, forecast }
    }

    fn is_done(&self) -> bool {
        self.upcoming.is_empty() && self.blocks.is_done()
    }

    /// Solves a round, and returns those of its blocks that have matches, or `None` at the end.
    pub fn summarize(&mut self, watch: &Watch) -> Advised<Option<Vec<(Block, Summary)>>> {
        let conditions = self.blocks.conditions.clone();
        let largest_required = conditions.required().pop().map_or(BigUint::ZERO, |(_, x)| x);
        let summary_of = |solver: &mut Solver, block: &Block| {
            let mut summary = Summary::default();
            let add = |[.., z]: LastTerms| {
                let largest = (&z).max(&largest_required);
                summary.add(1, largest, largest);
            };
            solver.all(block, &conditions, watch, add).map(|()| summary)
        };
        let mut round = self.solve(summary_of, watch)?;
        round.iter_mut().for_each(|round| round.retain(|(_, summary)| summary.count > 0));
        if self.blocks.has_oversized_terms { Err(hopeless()) } else { Ok(round) }
    }

    /// Applies `work` to each block of a round, or returns `None` at the end. One thread cuts the
    /// next round while the others solve this one.
    fn solve<T: Send>(
        &mut self,
        work: impl Fn(&mut Solver, &Block) -> Advised<T> + Sync,
        watch: &Watch,
    ) -> Advised<Option<Vec<(Block, T)>>> {
        if self.is_done() {
            return Ok(None);
        }
        let round = std::mem::take(&mut self.upcoming);
        // If the forecast falls short, keep the total 2% ahead, so that the work never seems over.
        let done = self.blocks.steps;
        let total = if self.forecast > 0.0 { self.forecast.max(1.02 * done) } else { 0.0 };
        let in_units = |steps: Steps| (steps / STEPS_PER_PROGRESS_UNIT) as u64;
        watch.report(in_units(done), in_units(total))?;
        let solve_all = || -> Vec<_> {
            let solve_one = |solver: &mut Solver, block| work(solver, &block).map(|t| (block, t));
            round.into_par_iter().with_max_len(16).map_init(Solver::default, solve_one).collect()
        };
        watch.spend(self.round_steps)?;
        let (upcoming, solved) =
            rayon::join(|| self.blocks.next_round(self.round_steps, watch), solve_all);
        self.upcoming = upcoming?;
        self.round_steps = (2.0 * self.round_steps).min(MOST_ROUND_STEPS);
        solved.into_iter().collect::<Advised<_>>().map(Some)
    }
}
