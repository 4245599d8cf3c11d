//! Finds one match in a set of denominators, such as the odd numbers, by a portfolio of strategies.
//!
//! No one strategy is quick for every question, so they take turns, in rounds of ever more steps. A
//! round tries the *sweep* by prime powers and the search by divisors on the question itself, then
//! sweeps under a galloping bound on the denominators, then constructions. Only a search that
//! covers all the denominators can prove that there is no match. Steps are counted, not timed, so
//! the match is the same on every machine. A match here is its fractions, by ascending denominator.

use num_bigint::BigUint;

use super::constructions::{by_halving, lengthened};
use super::galloping::{GallopingBound, allowances};
use crate::family::Advised;
use crate::methods::constraints::SetConditions;
use crate::methods::diagram::TalliedDiagram;
use crate::methods::divisors::DivisorSearch;
use crate::methods::ranking::Paths;
use crate::methods::{Outcome, prime_powers};
use crate::runtime::{MAX_TERMS, Steps, Watch};
use crate::solution::Fraction;
use crate::solve::plan::past_the_limit_of_terms;

/// In each round, the search by divisors stops once it has given up on this many values of n.
const MOST_UNSETTLED: usize = 3;

/// Bounds to try on the prime powers in a denominator. A sweep among such smooth denominators is
/// small, and often enough for one match.
const SMOOTHNESS_BOUNDS: [u64; 3] = [8, 13, 19];

/// [`by_halving`] gives long denominators, so it waits until the allowance has grown to this.
const BEFORE_HALVING: Steps = 3e7;

/// Returns a match with one of the ascending `ns` terms, or with any number if `ns` is `None`.
/// `Ok(None)` proves that there is none. Fails once every strategy is refused as too large. Until
/// then it runs on, perhaps for ever.
pub(super) fn find(
    conditions: &SetConditions,
    ns: Option<&[u32]>,
    watch: &Watch,
) -> Advised<Option<Vec<Fraction>>> {
    let mut portfolio = Portfolio::new(conditions, ns);
    // Becomes `None` once the sweep under the next bound is too large.
    let mut bound = Some(GallopingBound::default());
    for allowance in allowances() {
        let refusal = match portfolio.attempt(allowance, watch)? {
            Outcome::Found(fractions) => return Ok(Some(fractions)),
            Outcome::Impossible => return Ok(None),
            Outcome::OutOfSteps => None,
            Outcome::TooLarge(refusal) => Some(refusal),
        };
        if let Some(galloping) = &mut bound {
            let sweep = |largest| {
                Portfolio::new(&conditions.within(Some(largest)), ns).sweep(allowance, watch)
            };
            match galloping.advance(None, |x| conditions.next_candidate(x), sweep)? {
                Outcome::Found(fractions) => return Ok(Some(fractions)),
                Outcome::Impossible => return Ok(None),
                Outcome::OutOfSteps => {}
                Outcome::TooLarge(_) => bound = None,
            }
        }
        let is_last_round = refusal.is_some() && bound.is_none();
        if let Some(fractions) = portfolio.construct(allowance, is_last_round, watch)? {
            return Ok(Some(fractions));
        }
        if is_last_round && let Some(refusal) = refusal {
            return Err(refusal);
        }
        watch.note(portfolio.milestone(bound.as_ref().map(|bound| &bound.ruled_out)));
    }
    unreachable!("the rounds have no end")
}

/// The strategies for one question, with what they have ruled out so far.
pub(super) struct Portfolio<'a> {
    conditions: &'a SetConditions,
    /// The numbers of terms that are not yet ruled out, ascending.
    ns: Vec<u32>,
    /// Whether any n will do, so that a match could lie past the limit on terms.
    is_any_n: bool,
}

impl<'a> Portfolio<'a> {
    pub fn new(conditions: &'a SetConditions, ns: Option<&[u32]>) -> Self {
        let useful = match ns {
            Some(ns) => conditions.useful_ns(ns.iter().copied()),
            None => conditions.useful_ns(1..=MAX_TERMS),
        };
        Self { conditions, ns: useful, is_any_n: ns.is_none() }
    }

    fn is_ruled_out(&self) -> bool {
        self.conditions.remainder().is_none() || (self.ns.is_empty() && !self.is_any_n)
    }

    /// Tries the sweep, if the set is finite, and then the search by divisors, each with
    /// `allowance`. If any n will do, the search by divisors waits until the sweep is too large.
    pub fn attempt(&mut self, allowance: Steps, watch: &Watch) -> Advised<Outcome<Vec<Fraction>>> {
        if !self.conditions.is_finite() && !self.is_ruled_out() {
            return self.by_divisors(allowance, watch);
        }
        Ok(match self.sweep(allowance, watch)? {
            Outcome::TooLarge(_) => self.by_divisors(allowance, watch)?,
            Outcome::OutOfSteps if !self.is_any_n => {
                match self.by_divisors(allowance, watch)? {
                    Outcome::TooLarge(_) => Outcome::OutOfSteps, // The sweep can still go on.
                    searched => searched,
                }
            }
            swept => swept,
        })
    }

    /// Searches each n in turn from the least, and drops those that it rules out. Each gets at
    /// least half of `allowance`. Returns `TooLarge` only if every n that it gave up on was too
    /// large, or if any n will do and none within the limit on terms is left.
    fn by_divisors(&mut self, allowance: Steps, watch: &Watch) -> Advised<Outcome<Vec<Fraction>>> {
        let mut unsettled = 0;
        let mut steps = allowance;
        let mut outcome = Outcome::Impossible;
        while let Some(&n) = self.ns.get(unsettled).filter(|_| unsettled < MOST_UNSETTLED) {
            match DivisorSearch::first(self.conditions, n, &mut steps, watch)? {
                found @ Outcome::Found(_) => return Ok(found),
                Outcome::Impossible => drop(self.ns.remove(unsettled)),
                // Keep the earlier outcome: if that is `OutOfSteps`, more steps may still help.
                Outcome::TooLarge(_) if unsettled > 0 => unsettled += 1,
                gave_up => (unsettled, outcome) = (unsettled + 1, gave_up),
            }
            steps = steps.max(allowance / 2.0);
        }
        Ok(match outcome {
            Outcome::Impossible if self.is_any_n => Outcome::TooLarge(past_the_limit_of_terms()),
            outcome => outcome,
        })
    }

    /// Sweeps all the denominators, and the smooth ones alone. The whole sweep goes first only if
    /// terms are distinct, as with repeats one of its stages can far overrun the allowance.
    fn sweep(&self, allowance: Steps, watch: &Watch) -> Advised<Outcome<Vec<Fraction>>> {
        if self.is_ruled_out() {
            return Ok(Outcome::Impossible);
        }
        let among = |conditions: &SetConditions| self.sweep_among(conditions, allowance, watch);
        let whole = match self.conditions.distinct.then(|| among(self.conditions)).transpose()? {
            Some(settled @ (Outcome::Found(_) | Outcome::Impossible)) => return Ok(settled),
            unsettled => unsettled,
        };
        for smoothness in SMOOTHNESS_BOUNDS {
            match among(&self.conditions.with_smoothness(smoothness))? {
                found @ Outcome::Found(_) => return Ok(found),
                Outcome::Impossible => {}
                Outcome::OutOfSteps | Outcome::TooLarge(_) => break,
            }
        }
        whole.map_or_else(|| among(self.conditions), Ok)
    }

    /// Sweeps the denominators of `conditions`, and takes a match with the fewest terms that are
    /// allowed from the decision diagram that results.
    fn sweep_among(
        &self,
        conditions: &SetConditions,
        allowance: Steps,
        watch: &Watch,
    ) -> Advised<Outcome<Vec<Fraction>>> {
        let ns = (!self.is_any_n).then(|| self.ns[0]..=self.ns[self.ns.len() - 1]);
        prime_powers::search_within(conditions, ns, allowance, watch)?.and_then(|found| {
            let diagram = found.diagram().restrict(&conditions.demands(), watch)?;
            let Some(fewest) = diagram.fewest_terms() else { return Ok(Outcome::Impossible) };
            let n = match u32::try_from(fewest).ok().filter(|n| self.ns.binary_search(n).is_ok()) {
                None if self.is_any_n => return Ok(Outcome::TooLarge(past_the_limit_of_terms())),
                None => diagram.first_n(&self.ns, watch)?,
                fewest => fewest,
            };
            let Some(n) = n else { return Ok(Outcome::Impossible) };
            let diagram = diagram.with_terms(&[n], watch)?;
            Ok(Outcome::Found(Paths::<TalliedDiagram<bool>, _>::plain(diagram, watch)?.first()))
        })
    }

    /// Gets a match with any number of terms, by a search or by halving, and splits its terms until
    /// their number is allowed. `None` proves nothing.
    fn construct(
        &self,
        allowance: Steps,
        is_last_round: bool,
        watch: &Watch,
    ) -> Advised<Option<Vec<Fraction>>> {
        let with_any_n = || Self::new(self.conditions, None).attempt(allowance / 2.0, watch);
        let short = match (!self.is_any_n).then(with_any_n).transpose()? {
            Some(Outcome::Found(fractions)) => Some(fractions),
            _ if allowance >= BEFORE_HALVING || is_last_round => by_halving(self.conditions),
            _ => None,
        };
        Ok(short.and_then(|short| lengthened(&short, &self.ns, self.conditions)))
    }

    /// Words what has been ruled out so far, as a note of progress for the user.
    fn milestone(&self, ruled_out: Option<&BigUint>) -> String {
        let least = self.ns.first().map_or(MAX_TERMS, |&n| n);
        let most = self.ns.last().map_or(0, |&n| n);
        let terms = match self.is_any_n {
            true => format!("no match has fewer than {least} terms"),
            false if least == most => format!("n = {least} is still open"),
            false => format!("n from {least} to {most} is still open"),
        };
        let bound = ruled_out.map(|bound| format!("; denominators up to {bound} give no match"));
        terms + &bound.unwrap_or_default()
    }
}
