//! One match in a set, from a portfolio of searches and constructions.
//!
//! No one way is quick for every question. So they take turns, in rounds of ever more steps: the
//! two searches on the question itself, sweeps under a rising bound, and constructions. Only the
//! first can prove that there is no match. Steps are counted, so the match is the same everywhere.

use num_bigint::BigUint;

use super::constructions::{by_halving, lengthened};
use super::galloping::{GallopingBound, allowances};
use crate::family::{Advised, Refusal};
use crate::methods::constraints::SetConditions;
use crate::methods::divisors::{Attempt, DivisorSearch};
use crate::methods::prime_powers;
use crate::methods::ranking::Ranked;
use crate::runtime::{Error, MAX_TERMS, Steps, Watch};
use crate::solution::Fraction;
use crate::solve::plan::{Method, past_the_limit_of_terms, unless_too_large};

/// A round searches by divisors until so many n have been left unsettled.
const MOST_UNSETTLED: usize = 3;

/// Where matches are too many to sweep through, some have no prime power past one of these.
const SMOOTHNESSES: [u64; 3] = [8, 13, 19];

/// A construction has long denominators, so the searches get these steps first.
const BEFORE_HALVING: Steps = 3e7;

/// For some ascending n, or for any.
pub(super) fn find(
    conditions: &SetConditions,
    ns: Option<&[u32]>,
    watch: &Watch,
) -> Advised<Option<Vec<Fraction>>> {
    let (mut portfolio, mut bound) =
        (Portfolio::new(conditions, ns), Some(GallopingBound::default()));
    for allowance in allowances() {
        let refusal = match portfolio.attempt(allowance, watch) {
            Ok(Attempt::Found(fractions)) => return Ok(Some(fractions)),
            Ok(Attempt::None) => return Ok(None),
            Ok(Attempt::OutOfSteps) => None,
            Err(refusal @ Refusal { error: Error::Limit(_), .. }) => Some(refusal),
            Err(refusal) => return Err(refusal),
        };
        if let Some(galloping) = &mut bound {
            let sweep = |largest| {
                Portfolio::new(&conditions.within(Some(largest)), ns).sweep(allowance, watch)
            };
            match unless_too_large(galloping.advance(
                None,
                |x| conditions.next_candidate(x),
                sweep,
            ))? {
                Some(Attempt::Found(fractions)) => return Ok(Some(fractions)),
                Some(Attempt::None) => return Ok(None),
                Some(Attempt::OutOfSteps) => {}
                None => bound = None,
            }
        }
        let is_last_round = refusal.is_some() && bound.is_none();
        if let Some(fractions) = portfolio.construct(allowance, is_last_round, watch)? {
            return Ok(Some(fractions));
        }
        refusal.filter(|_| is_last_round).map_or(Ok(()), Err)?;
        watch.note(portfolio.milestone(bound.as_ref().map(|bound| &bound.ruled_out)));
    }
    unreachable!("the rounds have no end")
}

/// One round of the two searches on the question itself.
pub(super) fn attempt(
    conditions: &SetConditions,
    ns: Option<&[u32]>,
    allowance: Steps,
    watch: &Watch,
) -> Advised<Attempt> {
    Portfolio::new(conditions, ns).attempt(allowance, watch)
}

struct Portfolio<'a> {
    conditions: &'a SetConditions,
    /// Those that are not yet ruled out.
    ns: Vec<u32>,
    /// Whether n is left open, so that a match could lie past the limit on terms.
    is_open: bool,
}

impl<'a> Portfolio<'a> {
    fn new(conditions: &'a SetConditions, ns: Option<&[u32]>) -> Self {
        let useful = match ns {
            Some(ns) => conditions.useful_ns(ns.iter().copied()),
            None => conditions.useful_ns(1..=MAX_TERMS),
        };
        Self { conditions, ns: useful, is_open: ns.is_none() }
    }

    fn is_ruled_out(&self) -> bool {
        self.conditions.remainder().is_none() || (self.ns.is_empty() && !self.is_open)
    }

    /// It fails with [`Error::Limit`] where no more steps would help.
    fn attempt(&mut self, allowance: Steps, watch: &Watch) -> Advised<Attempt> {
        let is_swept = self.conditions.is_finite() || self.is_ruled_out();
        let swept = unless_too_large(is_swept.then(|| self.sweep(allowance, watch)).transpose())?;
        match swept.flatten() {
            Some(Attempt::OutOfSteps) if !self.is_open => {
                Ok(unless_too_large(self.search(allowance, watch))?.unwrap_or(Attempt::OutOfSteps))
            }
            Some(outcome) => Ok(outcome),
            None => self.search(allowance, watch),
        }
    }

    /// By divisors, for the least n first.
    fn search(&mut self, allowance: Steps, watch: &Watch) -> Advised<Attempt> {
        let (mut unsettled, mut steps, mut outcome) = (0, allowance, None);
        while let Some(&n) = self.ns.get(unsettled).filter(|_| unsettled < MOST_UNSETTLED) {
            match DivisorSearch::first(self.conditions, n, &mut steps, watch) {
                Ok(Attempt::None) => drop(self.ns.remove(unsettled)),
                Ok(Attempt::OutOfSteps) => {
                    (unsettled, outcome) = (unsettled + 1, Some(Ok(Attempt::OutOfSteps)))
                }
                Err(refusal @ Refusal { error: Error::Limit(_), .. }) => {
                    (unsettled, outcome) = (unsettled + 1, outcome.or(Some(Err(refusal))));
                }
                found_or_failed => return found_or_failed,
            }
            steps = steps.max(allowance / 2.0);
        }
        outcome.unwrap_or_else(|| {
            if self.is_open { Err(past_the_limit_of_terms()) } else { Ok(Attempt::None) }
        })
    }

    /// By prime powers, among all the denominators and among the smooth ones. Repeats can swell a
    /// single step of the whole sweep, so with them it comes last.
    fn sweep(&self, allowance: Steps, watch: &Watch) -> Advised<Attempt> {
        if self.is_ruled_out() {
            return Ok(Attempt::None);
        }
        let whole = || self.sweep_among(self.conditions, allowance, watch);
        let first = match self.conditions.distinct.then(whole) {
            Some(Ok(settled @ (Attempt::Found(_) | Attempt::None))) => return Ok(settled),
            unsettled => unsettled,
        };
        for smoothness in SMOOTHNESSES {
            let smooth = self.conditions.with_smoothness(smoothness);
            match unless_too_large(self.sweep_among(&smooth, allowance, watch))? {
                Some(found @ Attempt::Found(_)) => return Ok(found),
                Some(Attempt::None) => {}
                Some(Attempt::OutOfSteps) | None => break,
            }
        }
        first.unwrap_or_else(whole)
    }

    fn sweep_among(
        &self,
        conditions: &SetConditions,
        allowance: Steps,
        watch: &Watch,
    ) -> Advised<Attempt> {
        let ns = (!self.is_open).then(|| self.ns[0]..=self.ns[self.ns.len() - 1]);
        let found = prime_powers::search(conditions, ns, watch)?.finish_within(allowance, watch)?;
        let Some(found) = found else { return Ok(Attempt::OutOfSteps) };
        let diagram = found.diagram().restrict(&conditions.demands(), watch)?;
        let Some(fewest) = diagram.fewest_terms() else { return Ok(Attempt::None) };
        let method = Method::Diagram(diagram);
        let n = match u32::try_from(fewest).ok().filter(|n| self.ns.binary_search(n).is_ok()) {
            None if self.is_open => return Err(past_the_limit_of_terms()),
            None => method.first_n(&self.ns, watch)?,
            fewest => fewest,
        };
        let (Some(n), Method::Diagram(diagram)) = (n, method) else { return Ok(Attempt::None) };
        let first = Ranked::<bool, _>::plain(diagram.with_terms(&[n], watch)?, watch)?.first();
        Ok(Attempt::Found(first.expect("this n was found to have one")))
    }

    /// A match with any number of terms, made longer where n is named.
    fn construct(
        &self,
        allowance: Steps,
        is_last_round: bool,
        watch: &Watch,
    ) -> Advised<Option<Vec<Fraction>>> {
        let short = (!self.is_open).then(|| attempt(self.conditions, None, allowance / 2.0, watch));
        let short = match unless_too_large(short.transpose())?.flatten() {
            Some(Attempt::Found(fractions)) => Some(fractions),
            _ if allowance >= BEFORE_HALVING || is_last_round => by_halving(self.conditions),
            _ => None,
        };
        Ok(short.and_then(|short| lengthened(&short, &self.ns, self.conditions)))
    }

    fn milestone(&self, ruled_out: Option<&BigUint>) -> String {
        let (least, most) =
            (self.ns.first().map_or(MAX_TERMS, |&n| n), self.ns.last().map_or(0, |&n| n));
        let terms = match self.is_open {
            true => format!("no match has fewer than {least} terms"),
            false if least == most => format!("n = {least} is still open"),
            false => format!("n from {least} to {most} is still open"),
        };
        let bound = ruled_out.map(|bound| format!("; denominators up to {bound} give no match"));
        terms + &bound.unwrap_or_default()
    }
}
