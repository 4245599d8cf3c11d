//! Finds a match of one question that is proved to have the fewest terms, or the least largest
//! denominator. Both searches start from any match, and ask for a better one until there is none.
//! An *allowance* is the counted steps after which an attempt gives up, and n is a number of terms.

use num_bigint::BigUint;
use num_traits::Zero;

use super::galloping::{GallopingBound, allowances};
use crate::family::Advised;
use crate::methods::constraints::SetConditions;
use crate::methods::divisors::DivisorSearch;
use crate::methods::{Outcome, prime_powers};
use crate::runtime::{Steps, Watch};
use crate::solution::Solution;
use crate::solve::plan::{Method, pad_with_zeros};
use crate::solve::question::{Denominators, Question};

/// The name of the work in a refusal for lack of memory.
const PURPOSE: &str = "finding the least solution";

/// Raising the bound takes dozens of attempts, so a search through all the matches, which replaces
/// them, gets the allowance of this many.
const SEARCH_ALLOWANCES: Steps = 16.0;

/// The allowance of a sweep (a search by prime powers) that gives the least values for several n.
const SHARED_SWEEP: Steps = 2e9;

impl Question {
    /// Returns a match with as few terms as any, or `None` if nothing matches.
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

    /// Returns a match whose largest denominator is least, or `None` if nothing matches.
    ///
    /// A galloping search raises a bound from below, towards the best match so far. Whenever it
    /// gives up, a set with named n tries a search of all the matches, and the allowance grows.
    pub(crate) fn least_largest(&self, watch: &Watch) -> Advised<Option<Solution>> {
        watch.in_fixed_order(PURPOSE, |watch| {
            let Some(mut best) = self.any_match(watch)? else { return Ok(None) };
            let mut bound = GallopingBound::default();
            let mut allowances = allowances().peekable();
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
                // If more steps cannot help the galloping search, the full one is the last resort.
                let steps =
                    if refusal.is_some() { Steps::INFINITY } else { SEARCH_ALLOWANCES * allowance };
                if let Denominators::Set(conditions) = &self.denominators
                    && let Some(ns) = self.named_ns()
                    && let Outcome::Found(least) = least_by_search(conditions, ns, steps, watch)?
                {
                    return self.up_to(least).any_match(watch);
                }
                if let Some(refusal) = refusal {
                    return Err(refusal);
                }
                allowances.next();
            }
            Ok(Some(best))
        })
    }

    /// Returns the least largest denominator for each of the ascending `ns`, or 0 for no match.
    ///
    /// In a set, it finds the optimum for the last n that is not yet known. With that as a bound,
    /// one sweep then gives the value for most of the earlier n.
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
        Ok(pad_with_zeros(ns, &useful, values))
    }
}

/// Finds the least largest denominator by a search by divisors through all the matches with `ns`
/// terms. Gives up at once if the forecast of its cost is more than `allowance`.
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
