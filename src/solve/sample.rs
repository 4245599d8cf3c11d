//! Draws uniform random matches of a filter by unranking.
//!
//! The matches for each base k form a [`RankedList`], which can build the match at any position, or
//! rank. A draw picks a rank below the total count, finds its list, and unranks it there.

use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::Zero;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::computed::Computed;
use super::filter::Filter;
use super::question::Question;
use crate::family::{Advised, K};
use crate::methods::ranking::RankedList;
use crate::runtime::{Error, Result, Watch};
use crate::solution::Solution;

/// An endless stream of independent, exactly uniform solutions.
///
/// The same seed gives the same stream on every machine.
///
/// ```
/// use unitfrac::{K, Sampler};
/// let solution = Sampler::new(K::new(3)?, 50, 2024)?.next().unwrap();
/// assert_eq!(solution.n(), 50);
/// # Ok::<(), unitfrac::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sampler {
    parts: Vec<MatchesOfK>,
    count: BigUint,
    random: ChaCha8Rng,
}

/// The `count` matches for one k, none of which has more than `max_n` terms.
#[derive(Clone, Debug)]
struct MatchesOfK {
    question: Question,
    max_n: u32,
    list: Arc<dyn RankedList<BigUint>>,
    count: BigUint,
}

impl Computed {
    pub fn sampler(&self, seed: u64) -> Advised<Sampler> {
        let sampler = Sampler::of(&self.questions, seed, &self.watch)?;
        if sampler.count.is_zero() {
            return Err(Error::NotASolution(why_none(&self.filter)).into());
        }
        Ok(sampler)
    }
}

impl Sampler {
    /// Counts the matches of `questions`. If there is none, the sampler must not be drawn from.
    pub(crate) fn of(questions: &[Question], seed: u64, watch: &Watch) -> Advised<Self> {
        let part = |question: &Question, watch: &Watch| {
            let (list, max_n) = question.ranked::<BigUint>("sampling", watch)?;
            let count = list.count(true, watch)?;
            Advised::Ok(MatchesOfK { question: question.clone(), max_n, count, list })
        };
        let parts: Vec<MatchesOfK> = watch.in_fixed_order("sampling", |watch| {
            questions.iter().map(|question| part(question, watch)).collect()
        })?;
        let count = parts.iter().map(|part| &part.count).sum();
        Ok(Self { parts, count, random: ChaCha8Rng::seed_from_u64(seed) })
    }

    /// Draws from all the paper's solutions with `n` terms. Fails if there is none.
    pub fn new(k: K, n: u32, seed: u64) -> Result<Self> {
        Self::matching(&Filter::new().k([k]).n([n]), seed)
    }

    /// Draws from the paper's distinct solutions with `n` terms. Fails if there is none.
    pub fn distinct(k: K, n: u32, seed: u64) -> Result<Self> {
        Self::matching(&Filter::new().k([k]).n([n]).distinct(), seed)
    }

    /// Draws from all the matches of a filter, in any family. Fails if there is none.
    ///
    /// The filter must name k, and have finitely many matches.
    pub fn matching(filter: &Filter, seed: u64) -> Result<Self> {
        Ok(Computed::new(filter, &Watch::current())?.sampler(seed)?)
    }

    pub(crate) fn denominator_bound(&self, watch: &Watch) -> Advised<BigUint> {
        self.parts.iter().try_fold(BigUint::ZERO, |most, part| {
            let bound = part.question.denominator_bound(part.max_n);
            let largest = if bound.is_some() { bound } else { part.list.largest(watch)? };
            Ok(largest.into_iter().fold(most, BigUint::max))
        })
    }

    /// Draws a rank below the count. Rejection sampling keeps it exactly uniform.
    fn draw_rank(&mut self) -> BigUint {
        let bits = self.count.bits();
        let mut bytes = vec![0; bits.div_ceil(8) as usize];
        loop {
            self.random.fill_bytes(&mut bytes);
            let rank = BigUint::from_bytes_le(&bytes) >> (8 * bytes.len() as u64 - bits);
            if rank < self.count {
                return rank;
            }
        }
    }

    /// Returns the match at `rank` in the lists of all k, laid end to end.
    fn unrank(&self, mut rank: BigUint) -> Solution {
        for MatchesOfK { question, list, count, .. } in &self.parts {
            if rank < *count {
                let mut solution = question.blank_solution();
                list.unrank(rank, &mut solution);
                return solution;
            }
            rank -= count;
        }
        unreachable!("a rank is below the count")
    }
}

fn why_none(filter: &Filter) -> String {
    let is_narrowed = !filter.copies.is_empty()
        || filter.trivial.is_some()
        || filter.scope.max_denominator.is_some();
    let kind = match (is_narrowed, filter.scope.distinct) {
        (true, _) => "such ",
        (false, true) => "distinct ",
        (false, false) => "",
    };
    match (&Vec::from_iter(&filter.ks)[..], &Vec::from_iter(&filter.ns)[..]) {
        ([k], [n]) if filter.asked_family().fixed_k().is_none() => {
            format!("k = {k} has no {kind}solution with n = {n}")
        }
        (_, [n]) => format!("there is no {kind}solution with n = {n}"),
        _ => "there is no such solution".into(),
    }
}

impl Iterator for Sampler {
    type Item = Solution;

    fn next(&mut self) -> Option<Solution> {
        let rank = self.draw_rank();
        Some(self.unrank(rank))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::solve::list::Solutions;

    #[test]
    fn ranks_and_solutions_match_one_to_one() {
        let paper = |k, n| Filter::new().k([K::new(k).unwrap()]).n([n]);
        let other = |text: &str| Filter::new().family(text.parse().unwrap());
        for filter in [
            paper(3, 8),
            paper(3, 11).distinct(),
            paper(5, 9),
            paper(12, 13),
            paper(6, 8).distinct(),
            paper(3, 8).nontrivial().contains(18).without_copies(4, 2).under(200),
            other("2^a 3^b").n(4..=6).nontrivial(),
            other("2^a 3^b").distinct().under(100).contains(3),
            other("3^a 2^b, a<=2").n([7]),
            other("all").n(4..=6).contains(12).without_copies(8, 2),
            other("1..30").distinct(),
            other("2^a 3^b").n([5]).target("5/2".parse().unwrap()),
        ] {
            let sampler = Sampler::matching(&filter, 0).unwrap();
            let ranks = 0..u32::try_from(&sampler.count).unwrap();
            let ranked = BTreeSet::from_iter(ranks.clone().map(|i| sampler.unrank(i.into())));
            assert_eq!(ranked.len(), ranks.len());
            assert_eq!(ranked, Solutions::new(&filter).unwrap().map(|r| r.solution).collect());
        }
    }
}
