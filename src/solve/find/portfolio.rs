//! One match in a set, from a portfolio of searches and constructions.
//!
//! No one way is quick for every question. So they take turns, in rounds of ever more steps: the
//! two searches on the question itself, sweeps under a rising bound, and constructions. Only the
//! first can prove that there is no match. Steps are counted, so the match is the same everywhere.

use num_bigint::BigUint;

use super::constructions::{by_halving, lengthened};
use super::galloping::{GallopingBound, allowances};
use crate::family::Advised;
use crate::methods::constraints::SetConditions;
use crate::methods::diagram::Counted;
use crate::methods::divisors::DivisorSearch;
use crate::methods::ranking::Paths;
use crate::methods::{Outcome, prime_powers};
use crate::runtime::{MAX_TERMS, Steps, Watch};
use crate::solution::Fraction;
use crate::solve::plan::past_the_limit_of_terms;

/// How a search for one match ended. A match is its ascending fractions.
type Attempt = Outcome<Vec<Fraction>>;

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
        refusal.filter(|_| is_last_round).map_or(Ok(()), Err)?;
        watch.note(portfolio.milestone(bound.as_ref().map(|bound| &bound.ruled_out)));
    }
    unreachable!("the rounds have no end")
}

/// The two searches on one question, and the n that they have left open.
pub(super) struct Portfolio<'a> {
    conditions: &'a SetConditions,
    /// Those that are not yet ruled out.
    ns: Vec<u32>,
    /// Whether n is left open, so that a match could lie past the limit on terms.
    is_open: bool,
}

impl<'a> Portfolio<'a> {
    pub fn new(conditions: &'a SetConditions, ns: Option<&[u32]>) -> Self {
        let useful = match ns {
            Some(ns) => conditions.useful_ns(ns.iter().copied()),
            None => conditions.useful_ns(1..=MAX_TERMS),
        };
        Self { conditions, ns: useful, is_open: ns.is_none() }
    }

    fn is_ruled_out(&self) -> bool {
        self.conditions.remainder().is_none() || (self.ns.is_empty() && !self.is_open)
    }

    /// Tries the sweep, where the set is finite, and then the search by divisors.
    pub fn attempt(&mut self, allowance: Steps, watch: &Watch) -> Advised<Attempt> {
        if !self.conditions.is_finite() && !self.is_ruled_out() {
            return self.search(allowance, watch);
        }
        Ok(match self.sweep(allowance, watch)? {
            Outcome::TooLarge(_) => self.search(allowance, watch)?,
            Outcome::OutOfSteps if !self.is_open => match self.search(allowance, watch)? {
                // The sweep is still worth more steps.
                Outcome::TooLarge(_) => Outcome::OutOfSteps,
                searched => searched,
            },
            swept => swept,
        })
    }

    /// Searches by divisors, for the least n first. It is too large only if every n tried is.
    fn search(&mut self, allowance: Steps, watch: &Watch) -> Advised<Attempt> {
        let (mut unsettled, mut steps, mut outcome) = (0, allowance, Outcome::Impossible);
        while let Some(&n) = self.ns.get(unsettled).filter(|_| unsettled < MOST_UNSETTLED) {
            match DivisorSearch::first(self.conditions, n, &mut steps, watch)? {
                found @ Outcome::Found(_) => return Ok(found),
                Outcome::Impossible => drop(self.ns.remove(unsettled)),
                Outcome::TooLarge(_) if unsettled > 0 => unsettled += 1,
                gave_up => (unsettled, outcome) = (unsettled + 1, gave_up),
            }
            steps = steps.max(allowance / 2.0);
        }
        Ok(match outcome {
            Outcome::Impossible if self.is_open => Outcome::TooLarge(past_the_limit_of_terms()),
            outcome => outcome,
        })
    }

    /// By prime powers, among all the denominators and among the smooth ones. Repeats can swell a
    /// single step of the whole sweep, so with them it comes last.
    fn sweep(&self, allowance: Steps, watch: &Watch) -> Advised<Attempt> {
        if self.is_ruled_out() {
            return Ok(Outcome::Impossible);
        }
        let among = |conditions: &SetConditions| self.sweep_among(conditions, allowance, watch);
        let whole = match self.conditions.distinct.then(|| among(self.conditions)).transpose()? {
            Some(settled @ (Outcome::Found(_) | Outcome::Impossible)) => return Ok(settled),
            unsettled => unsettled,
        };
        for smoothness in SMOOTHNESSES {
            match among(&self.conditions.with_smoothness(smoothness))? {
                found @ Outcome::Found(_) => return Ok(found),
                Outcome::Impossible => {}
                Outcome::OutOfSteps | Outcome::TooLarge(_) => break,
            }
        }
        whole.map_or_else(|| among(self.conditions), Ok)
    }

    fn sweep_among(
        &self,
        conditions: &SetConditions,
        allowance: Steps,
        watch: &Watch,
    ) -> Advised<Attempt> {
        let ns = (!self.is_open).then(|| self.ns[0]..=self.ns[self.ns.len() - 1]);
        prime_powers::search_within(conditions, ns, allowance, watch)?.and_then(|found| {
            let diagram = found.diagram().restrict(&conditions.demands(), watch)?;
            let Some(fewest) = diagram.fewest_terms() else { return Ok(Outcome::Impossible) };
            let n = match u32::try_from(fewest).ok().filter(|n| self.ns.binary_search(n).is_ok()) {
                None if self.is_open => return Ok(Outcome::TooLarge(past_the_limit_of_terms())),
                None => diagram.first_n(&self.ns, watch)?,
                fewest => fewest,
            };
            let Some(n) = n else { return Ok(Outcome::Impossible) };
            let diagram = diagram.with_terms(&[n], watch)?;
            Ok(Outcome::Found(Paths::<Counted<bool>, _>::plain(diagram, watch)?.first()))
        })
    }

    /// A match with any number of terms, made longer where n is named.
    fn construct(
        &self,
        allowance: Steps,
        is_last_round: bool,
        watch: &Watch,
    ) -> Advised<Option<Vec<Fraction>>> {
        let with_any_n = || Self::new(self.conditions, None).attempt(allowance / 2.0, watch);
        let short = match (!self.is_open).then(with_any_n).transpose()? {
            Some(Outcome::Found(fractions)) => Some(fractions),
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
