//! Counts and tables of a filter's matches, with no catalogue (a stored file of solutions).
//!
//! [`Computed`] checks a filter and splits it into one [`Question`] for each k, the last base in a
//! family such as 2^a k^b. This file answers those in parallel and combines the results.
//! [`Computation`] tells a catalogue whether to advise the user to compute what it lacks.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use num_bigint::BigUint;
use num_traits::Zero;
use rayon::prelude::*;

use super::count_table::{CountTable, Statistic};
use super::filter::Filter;
use super::question::{Question, STEPS_PER_K};
use crate::family::{Advised, Computation, Equation, K, Remedy, Shard};
use crate::methods::{Outcome, Tally};
use crate::runtime::{Error, Progress, Result, Watch};

/// The units of progress that each k adds to the total.
const TICKS_PER_K: u64 = 1000;

/// Returns the exact number of solutions that match, with no catalogue and no enumeration.
///
/// The filter must name k, and have finitely many matches.
pub fn count(filter: &Filter) -> Result<BigUint> {
    Ok(Computed::new(filter, &Watch::current())?.count()?)
}

/// Returns the number of matches that one shard of the work finds. The shards add up to [`count`].
///
/// Where the method cannot be split, each k goes whole to one shard. All shards must come from the
/// same version of this crate.
///
/// ```
/// use unitfrac::{BigUint, Filter, Shard};
/// let all = Filter::new().family("all".parse()?).n([6]);
/// let parts = (1..=4).map(|part| unitfrac::count_shard(&all, Shard::new(part, 4)?));
/// assert_eq!(parts.sum::<Result<BigUint, _>>()?, 3462u32.into());
/// # Ok::<(), unitfrac::Error>(())
/// ```
pub fn count_shard(filter: &Filter, shard: Shard) -> Result<BigUint> {
    Ok(Computed::new(filter, &Watch::current())?.count_of_shard(shard)?.0)
}

/// Returns the exact number of matches for each k and n, with no catalogue and one pass for each k.
///
/// The filter must name k, and have finitely many matches.
pub fn table(filter: &Filter) -> Result<CountTable> {
    table_of(filter, Statistic::Count)
}

/// Like [`table`], for any [`Statistic`] of the matches.
///
/// ```
/// use unitfrac::{Filter, K, Statistic};
/// let k = K::new(3)?;
/// let table = unitfrac::table_of(&Filter::new().k([k]).n([4]).distinct(), Statistic::Least)?;
/// assert_eq!(table.get(k, 4), Some(&12u32.into()));
/// # Ok::<(), unitfrac::Error>(())
/// ```
pub fn table_of(filter: &Filter, statistic: Statistic) -> Result<CountTable> {
    Ok(Computed::new(filter, &Watch::current())?.table(statistic)?)
}

/// A filter that can be answered with no catalogue, and the watch that the work runs under.
#[derive(Clone, Debug)]
pub(crate) struct Computed {
    /// The filter, [resolved](Filter::resolved).
    pub filter: Filter,
    /// One question for each k of the filter, ascending. Never empty.
    pub questions: Vec<Question>,
    pub watch: Watch,
}

impl Computed {
    /// Makes the questions. Fails if the filter is invalid, needs a catalogue, or leaves k open.
    pub fn new(filter: &Filter, watch: &Watch) -> Advised<Self> {
        let filter = filter.resolved(Equation::default())?;
        if !filter.is_countable() {
            let why =
                "a condition on the move, on an ancestor or on what a file holds needs a catalogue";
            return Err(Error::Invalid(why.into()).advising([Remedy::UseCatalogue]));
        }
        if filter.ks.is_empty() {
            let why = "without a catalogue, k must be named";
            let example = filter.asked_family().least_k();
            return Err(Error::Invalid(why.into()).advising([Remedy::NameK(example)]));
        }
        let charged = |question| watch.spend(STEPS_PER_K).and(question);
        let questions = Question::for_each(&filter, filter.ks.iter().copied());
        let questions = questions.map(charged).collect::<Result<_>>()?;
        Ok(Self { filter, questions, watch: watch.clone() })
    }

    pub fn count(&self) -> Advised<BigUint> {
        Ok(self.for_each_k(&self.watch, Question::count)?.into_iter().sum())
    }

    /// Returns one shard's part of the count, and whether the work for every k could be split.
    /// Those k that cannot be split are dealt whole to the shards in turn.
    pub fn count_of_shard(&self, shard: Shard) -> Advised<(BigUint, bool)> {
        if shard == Shard::WHOLE {
            return Ok((self.count()?, true));
        }
        let count_part = |question: &Question, watch: &Watch| {
            let place = self.questions.partition_point(|other| other.k() < question.k());
            Ok(match question.count_of_shard(shard, watch)? {
                Some(count) => (count, true),
                None if shard.has_turn(place) => (question.count(watch)?, false),
                None => (BigUint::ZERO, false),
            })
        };
        let parts = self.for_each_k(&self.watch, count_part)?;
        let is_all_split = parts.iter().all(|&(_, is_split)| is_split);
        Ok((parts.iter().map(|(count, _)| count).sum(), is_all_split))
    }

    pub fn table(&self, statistic: Statistic) -> Advised<CountTable> {
        let last_ns = self.for_each_k(&self.watch.silent(), Question::last_n)?;
        let max_n = last_ns.into_iter().fold(1, u32::max);
        let ns: Vec<u32> = (1..=max_n).filter(|&n| self.filter.admits_n(n)).collect();
        let column = |question: &Question, watch: &Watch| {
            let mut column = match statistic {
                Statistic::Count => question.counts(&ns, watch)?,
                Statistic::Least => question.least_largest_by_n(&ns, watch)?,
                Statistic::Largest => question.extremes::<false>(&ns, watch)?,
            };
            // Trailing zeros are implied, and a finished column still counts against the budget.
            column.truncate(column.iter().rposition(|value| !value.is_zero()).map_or(0, |n| n + 1));
            column.shrink_to_fit();
            let bytes = column.iter().map(|value| BigUint::bytes(value.bits() as f64)).sum();
            Ok((column, watch.reserve(bytes, "listing the counts")?))
        };
        let columns = self.for_each_k(&self.watch, column)?;
        let ks = self.filter.ks.iter().copied().collect();
        let mut table = CountTable::new(self.filter.equation(), statistic, ks, ns);
        columns.into_iter().for_each(|(column, _)| table.push_column(column, true));
        Ok(table)
    }

    /// Runs `work` for each k, on all cores and within one budget of memory.
    ///
    /// A k may be refused only because others hold the memory. So after the first failure the
    /// unfinished k run one at a time, and a refusal does not depend on the threads.
    fn for_each_k<T: Send>(
        &self,
        watch: &Watch,
        work: impl Fn(&Question, &Watch) -> Advised<T> + Sync,
    ) -> Advised<Vec<T>> {
        let questions = &self.questions;
        // A trial has a fixed number of steps, which a k that is run again would spend twice.
        if questions.len() == 1 || watch.is_trial() {
            return questions.iter().map(|question| work(question, watch)).collect();
        }
        let done = Arc::new(AtomicU64::new(0));
        let total = questions.len() as u64 * TICKS_PER_K;
        // Runs the work for one k, and adds its progress, which may start anew, to the total.
        let run = |question: &Question| {
            let (whole, done) = (watch.clone(), done.clone());
            let most_ticks = AtomicU64::new(0);
            let report = Arc::new(move |ticks: u64| {
                let more = ticks.saturating_sub(most_ticks.fetch_max(ticks, Relaxed));
                // The work checks its own watch, which ends when this one does.
                let _ = whole.report(total.min(done.fetch_add(more, Relaxed) + more), total);
            });
            let report_ticks = report.clone();
            let watch = watch.reporting(move |Progress { done, total }| {
                // An unknown total of 0 gives NaN, and so no tick. Only the end reports them all.
                report_ticks((done as f64 / total as f64 % 1.0 * TICKS_PER_K as f64) as u64);
            });
            watch.check()?;
            work(question, &watch).inspect(|_| report(TICKS_PER_K))
        };
        let has_failed = AtomicBool::new(false);
        let attempt = |question| {
            let result = (!has_failed.load(Relaxed)).then(|| run(question))?;
            result.inspect_err(|_| has_failed.store(true, Relaxed)).ok()
        };
        let results: Vec<Option<T>> = questions.par_iter().map(attempt).collect();
        let first_tries = questions.iter().zip(results);
        first_tries.map(|(question, result)| result.map_or_else(|| run(question), Ok)).collect()
    }
}

impl Computation {
    /// Describes how a resolved filter can be answered for `ks` with no catalogue, or returns
    /// `None` if it cannot. `trial` limits the steps of this check. If they run out, a question
    /// with finitely many denominators is taken to be answerable.
    pub fn of(filter: &Filter, ks: Vec<K>, trial: &Watch) -> Option<Box<Self>> {
        if filter.move_id.is_some() || filter.keeps_to_file || ks.is_empty() {
            return None;
        }
        let mut is_count_only = false;
        for question in Question::for_each(filter, ks.iter().copied()) {
            let question = question.ok()?;
            match Outcome::of_trial(question.last_n(trial)).ok()? {
                Outcome::Found(_) => {}
                Outcome::OutOfSteps if question.is_finite() => break,
                // A count, unlike a list, can sum over more n than the limit on terms.
                Outcome::TooLarge(_) if question.may_be_summed(trial) => is_count_only = true,
                _ => return None,
            }
        }
        let equation = filter.equation();
        let is_tree_only = filter.below.is_some();
        let (scope, ns) = (filter.scope.clone(), filter.ns.clone());
        Some(Box::new(Self { equation, ks, scope, ns, is_count_only, is_tree_only, total: None }))
    }

    /// Whether `trial` shows that the first k is too large both to count and to list. The paper's
    /// family never is, as its walk lists with no count.
    pub fn is_hopeless(&self, filter: &Filter, trial: &Watch) -> bool {
        let mut first = Question::for_each(filter, self.ks.first().copied()).flatten();
        first.any(|question| {
            !question.is_paper()
                && matches!(Outcome::of_trial(question.count(trial)), Ok(Outcome::TooLarge(_)))
        })
    }
}
