//! A match that is proved to have the fewest terms, or the least largest denominator.

use num_bigint::BigUint;
use num_traits::Zero;

use super::galloping::{GallopingBound, allowances};
use crate::family::Advised;
use crate::methods::constraints::SetConditions;
use crate::methods::divisors::DivisorSearch;
use crate::methods::{Outcome, prime_powers};
use crate::runtime::{Steps, Watch};
use crate::solution::Solution;
use crate::solve::plan::{Method, spread};
use crate::solve::question::{Denominators, Question};

const PURPOSE: &str = "finding the least solution";

/// Raising a bound takes some dozens of attempts, so one whole search may take as much as these.
const ATTEMPTS_A_SEARCH: Steps = 16.0;

/// The least values for several n come from one sweep, if it costs no more than this.
const SHARED_SWEEP: Steps = 2e9;

impl Question {
    pub(crate) fn fewest_terms(&self, watch: &Watch) -> Advised<Option<Solution>> {
        let Some(mut best) = self.any_match(watch)? else { return Ok(None) };
        loop {
            let fewer = Vec::from_iter((1..best.n()).filter(|&n| self.admits_n(n)));
            watch.note(format!("a match has {} terms", best.n()));
            let better = (!fewer.is_empty()).then(|| self.with_ns(&fewer).any_match(watch));
            let Some(better) = better.transpose()?.flatten() else { return Ok(Some(best)) };
            best = better;
        }
    }

    pub(crate) fn least_largest(&self, watch: &Watch) -> Advised<Option<Solution>> {
        watch.in_fixed_order(PURPOSE, |watch| {
            let Some(mut best) = self.any_match(watch)? else { return Ok(None) };
            let (mut bound, mut allowances) = (GallopingBound::default(), allowances().peekable());
            while let Some(&allowance) = allowances.peek() {
                let attempt = |bound| self.up_to(bound).attempt(allowance, watch);
                let known = best.max_denominator();
                let next_denominator = |x: &_| self.next_denominator(x);
                let refusal = match bound.advance(Some(&known), next_denominator, attempt)? {
                    Outcome::Found(better) => {
                        best = better;
                        continue;
                    }
                    Outcome::Impossible => break,
                    Outcome::OutOfSteps => None,
                    Outcome::TooLarge(refusal) => Some(refusal),
                };
                watch.note(format!("no match has all its denominators within {}", bound.ruled_out));
                let steps =
                    if refusal.is_some() { Steps::INFINITY } else { ATTEMPTS_A_SEARCH * allowance };
                if let Denominators::Set(conditions) = &self.denominators
                    && let Some(ns) = self.named_ns()
                    && let Outcome::Found(least) = least_by_search(conditions, ns, steps, watch)?
                {
                    return self.up_to(least).any_match(watch);
                }
                refusal.map_or(Ok(()), Err)?;
                allowances.next();
            }
            Ok(Some(best))
        })
    }

    /// The least largest denominator for each of some ascending n, or 0 where none matches.
    ///
    /// In a set, it raises a bound for the last n that is not yet known. Under that bound, one
    /// sweep then gives the value for most of the earlier n.
    pub(crate) fn least_largest_by_n(&self, ns: &[u32], watch: &Watch) -> Advised<Vec<BigUint>> {
        let Denominators::Set(conditions) = &self.denominators else {
            return self.extremes::<true>(ns, watch);
        };
        let useful = conditions.useful_ns(ns.iter().copied());
        let mut values = vec![BigUint::ZERO; useful.len()];
        for last in (0..useful.len()).rev() {
            let least_of = || self.with_ns(&useful[last..=last]).least_largest(watch);
            let least = values[last].is_zero().then(least_of).transpose()?;
            let Some(least) = least.flatten() else { continue };
            values[last] = least.max_denominator();
            let earlier @ &[.., most] = &useful[..last] else { break };
            let within = conditions.within(Some(least.max_denominator()));
            let shared = Outcome::attempt(|| {
                let mut sweep = prime_powers::search(&within, Some(0..=most), watch)?;
                sweep.finish_within(SHARED_SWEEP, watch)?.try_map(|found| {
                    let diagram = found.diagram().restrict(&within.demands(), watch)?;
                    Method::Diagram(diagram).extremes::<true>(earlier, watch)
                })
            })?;
            let known = values.iter_mut().zip(shared.found().unwrap_or_default());
            known.filter(|(_, least)| !least.is_zero()).for_each(|(value, least)| *value = least);
        }
        Ok(spread(ns, &useful, values))
    }
}

/// The least largest denominator, from a search through all the matches, unless that is foreseen
/// to take more than `allowance`.
fn least_by_search(
    conditions: &SetConditions,
    ns: &[u32],
    allowance: Steps,
    watch: &Watch,
) -> Advised<Outcome<BigUint>> {
    let search = DivisorSearch::new(conditions, &conditions.useful_ns(ns.iter().copied()), watch)?;
    Ok(match search.unless_hopeless() {
        Ok(search) if search.forecast <= allowance => {
            let matched = search.summaries(watch)?.into_iter().filter(|summary| summary.count > 0);
            matched.map(|summary| summary.least).min().map_or(Outcome::Impossible, Outcome::Found)
        }
        Ok(_) => Outcome::OutOfSteps,
        Err(hopeless) => Outcome::TooLarge(hopeless),
    })
}
