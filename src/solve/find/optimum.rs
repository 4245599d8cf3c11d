//! A match that is proved to have the fewest terms, or the least largest denominator.

use super::galloping::{GallopingBound, allowances};
use crate::family::Advised;
use crate::methods::Outcome;
use crate::runtime::{Steps, Watch};
use crate::solution::Solution;
use crate::solve::plan::sets;
use crate::solve::question::{Denominators, Question};

const PURPOSE: &str = "finding the least solution";

/// Raising a bound takes some dozens of attempts, so one whole search may take as much as these.
const ATTEMPTS_A_SEARCH: Steps = 16.0;

impl Question {
    pub(crate) fn fewest_terms(&self, watch: &Watch) -> Advised<Option<Solution>> {
        let Some(mut best) = self.any_match(watch)? else { return Ok(None) };
        loop {
            let fewer = Vec::from_iter((1..best.n()).filter(|&n| self.admits_n(n)));
            watch.note(format!("a match has {} terms", best.n()));
            match (!fewer.is_empty())
                .then(|| self.with_ns(&fewer).any_match(watch))
                .transpose()?
                .flatten()
            {
                Some(better) => best = better,
                None => return Ok(Some(best)),
            }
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
                if let (Denominators::Set(conditions), Some(ns)) =
                    (&self.denominators, self.named_ns())
                    && let Outcome::Found(least) =
                        sets::least_by_search(conditions, ns, steps, watch)?
                {
                    return self.up_to(least).any_match(watch);
                }
                refusal.map_or(Ok(()), Err)?;
                allowances.next();
            }
            Ok(Some(best))
        })
    }
}
