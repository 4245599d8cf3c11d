//! Solves the blocks on all cores, a round at a time: for counts and extremes, or for one solution.

use std::sync::Arc;

use num_bigint::BigUint;
use rayon::prelude::*;

use super::blocks::{Block, Blocks};
use super::forecast;
use super::forecast::{Forecast, HOPELESS};
use super::shards::BlockShard;
use super::solver::{LastTerms, Solver};
use crate::family::{Advised, Refusal, Remedy, Shard};
use crate::methods::Outcome;
use crate::methods::constraints::SetConditions;
use crate::runtime::{Error, Steps, Watch};
use crate::solution::Fraction;

/// Rounds start small, so that the first solutions come soon, and double.
const ROUND_STEPS: [Steps; 2] = [2e5, 1e8];

/// Progress is reported in these units, so that any total fits.
const STEPS_A_UNIT: Steps = 1e3;

/// What is known of the matches in a block, or with one n.
#[derive(Clone, Debug, Default)]
pub(crate) struct Summary {
    /// They are met one by one, so this cannot overflow.
    pub count: u64,
    /// The least and the greatest value of their largest denominator, or 0 if there is none.
    pub least: BigUint,
    pub greatest: BigUint,
}

impl Summary {
    #[inline]
    fn take_in(&mut self, count: u64, least: &BigUint, greatest: &BigUint) {
        if count > 0 && (self.count == 0 || *least < self.least) {
            self.least.clone_from(least);
        }
        if *greatest > self.greatest {
            self.greatest.clone_from(greatest);
        }
        self.count += count;
    }
}

/// All the matches with some numbers of terms.
#[derive(Clone, Debug)]
pub(crate) struct DivisorSearch {
    pub(super) conditions: Arc<SetConditions>,
    ns: Vec<u32>,
    /// About how much work it is, or infinite if it is hopeless.
    pub forecast: Steps,
    block_shard: Option<BlockShard>,
}

impl DivisorSearch {
    /// The n must ascend, and be [useful](SetConditions::useful_ns).
    pub fn new(conditions: &SetConditions, ns: &[u32], watch: &Watch) -> Advised<Self> {
        let mut forecast = 0.0;
        for &n in ns {
            forecast += if forecast > HOPELESS {
                Steps::INFINITY
            } else {
                forecast::forecast(conditions, n, watch)?.steps
            };
        }
        Ok(Self {
            conditions: Arc::new(conditions.clone()),
            ns: ns.to_vec(),
            forecast,
            block_shard: None,
        })
    }

    /// The same for one part of the work.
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

    /// For each of its n.
    pub fn summaries(&self, watch: &Watch) -> Advised<Vec<Summary>> {
        let (mut rounds, mut summaries) = (self.rounds(), vec![Summary::default(); self.ns.len()]);
        let required = self.conditions.demands().required_count() as usize;
        while let Some(round) = rounds.summarize(watch)? {
            for (Block { branch, .. }, own) in round {
                let n = required + (branch.taken_count + branch.terms) as usize;
                let index = self.ns.partition_point(|&other| (other as usize) < n);
                summaries[index].take_in(own.count, &own.least, &own.greatest);
            }
        }
        Ok(summaries)
    }

    pub(super) fn rounds(&self) -> Rounds {
        let Self { conditions, ns, forecast, block_shard } = self.clone();
        Rounds::new(Blocks::new(conditions, ns, u64::MAX, block_shard), forecast)
    }

    /// Looks for a match with `n` terms, for about `allowance`, and takes its work from that.
    ///
    /// The first terms of a window leave small numerators, which have the most pairs. So it tries
    /// only the first few of every window, and then ever more.
    pub fn first(
        conditions: &SetConditions,
        n: u32,
        allowance: &mut Steps,
        watch: &Watch,
    ) -> Advised<Outcome<Vec<Fraction>>> {
        let conditions = Arc::new(conditions.clone());
        let first_in = |solver: &mut Solver, block: &Block| solver.first(block, &conditions, watch);
        let mut width: u64 = 2;
        Outcome::attempt(|| {
            loop {
                let mut rounds =
                    Rounds::new(Blocks::new(conditions.clone(), vec![n], width, None), 0.0);
                while let Some(round) = rounds.solve(first_in, watch)? {
                    if let Some((block, Some(last_terms))) =
                        round.into_iter().find(|(_, first)| first.is_some())
                    {
                        let mut fractions = Vec::new();
                        block.branch.complete(&last_terms, &conditions.required(), &mut fractions);
                        return Ok(Outcome::Found(fractions));
                    }
                    if rounds.blocks.steps > *allowance && !rounds.is_done() {
                        *allowance = 0.0;
                        return Ok(Outcome::OutOfSteps);
                    }
                }
                *allowance -= rounds.blocks.steps;
                match rounds.blocks {
                    Blocks { is_narrowed: true, .. } if *allowance <= 0.0 => {
                        return Ok(Outcome::OutOfSteps);
                    }
                    Blocks { is_narrowed: true, .. } => width = width.saturating_mul(8),
                    Blocks { is_cut: true, .. } => return Ok(Outcome::TooLarge(hopeless())),
                    _ => return Ok(Outcome::Impossible),
                }
            }
        })
    }
}

fn hopeless() -> Refusal {
    let why = "the search is hopeless: it heads past the limit of 10^20 steps, or of 2^63 for a term that is tried";
    Error::Limit(why.into()).advising([Remedy::AskForLess])
}

/// Where a round ends depends only on counted work, so the threads change no result.
#[derive(Clone, Debug)]
pub(super) struct Rounds {
    blocks: Blocks,
    upcoming: Vec<Block>,
    size: Steps,
    /// 0 if it is not known.
    forecast: Steps,
}

impl Rounds {
    fn new(blocks: Blocks, forecast: Steps) -> Self {
        Self { blocks, upcoming: Vec::new(), size: ROUND_STEPS[0], forecast }
    }

    fn is_done(&self) -> bool {
        self.upcoming.is_empty() && self.blocks.is_done()
    }

    /// The blocks of the next round that have matches.
    pub fn summarize(&mut self, watch: &Watch) -> Advised<Option<Vec<(Block, Summary)>>> {
        let conditions = self.blocks.conditions.clone();
        let largest_required = conditions.required().pop().map_or(BigUint::ZERO, |(_, x)| x);
        let summary_of = |solver: &mut Solver, block: &Block| {
            let mut summary = Summary::default();
            let take_in = |[.., z]: LastTerms| {
                let largest = (&z).max(&largest_required);
                summary.take_in(1, largest, largest);
            };
            solver.all(block, &conditions, watch, take_in).map(|()| summary)
        };
        let mut round = self.solve(summary_of, watch)?;
        round.iter_mut().for_each(|round| round.retain(|(_, summary)| summary.count > 0));
        if self.blocks.is_cut { Err(hopeless()) } else { Ok(round) }
    }

    /// One thread cuts the next round while the others solve this one.
    fn solve<T: Send>(
        &mut self,
        work: impl Fn(&mut Solver, &Block) -> Advised<T> + Sync,
        watch: &Watch,
    ) -> Advised<Option<Vec<(Block, T)>>> {
        if self.is_done() {
            return Ok(None);
        }
        let round = std::mem::take(&mut self.upcoming);
        // A forecast that falls short is not allowed to say that the work is over.
        let total =
            if self.forecast > 0.0 { self.forecast.max(1.02 * self.blocks.steps) } else { 0.0 };
        watch.report((self.blocks.steps / STEPS_A_UNIT) as u64, (total / STEPS_A_UNIT) as u64)?;
        let solve_all = || -> Vec<_> {
            let own =
                |solver: &mut Solver, block| work(solver, &block).map(|outcome| (block, outcome));
            round.into_par_iter().with_max_len(16).map_init(Solver::default, own).collect()
        };
        watch.spend(self.size)?;
        let (upcoming, solved) =
            rayon::join(|| self.blocks.next_round(self.size, watch), solve_all);
        (self.upcoming, self.size) = (upcoming?, (2.0 * self.size).min(ROUND_STEPS[1]));
        solved.into_iter().collect::<Advised<_>>().map(Some)
    }
}
