//! Finds a *witness*, which is any one match, or tells whether one has more than n terms.
//!
//! A set of denominators goes to `portfolio.rs`, and a product of powers to a method from `plan/`.
//! For the denominators 2^a k^b with a ≤ 2, a theorem in Louwsma's paper may answer at once.

use num_bigint::BigUint;

use super::portfolio::{self, Portfolio};
use crate::family::{Advised, Term};
use crate::methods::constraints::Conditions;
use crate::methods::{Outcome, TermBound, evident_term_bound, falls_short, is_filled_past};
use crate::paper::least_nontrivial_n;
use crate::runtime::{MAX_LISTED_DENOMINATORS, MAX_TERMS, Steps, Watch, check_n};
use crate::solution::{Solution, witness};
use crate::solve::plan::{FINDING, method_with_match, past_the_limit_of_terms, term_bound};
use crate::solve::question::Denominators::{Product, Set};
use crate::solve::question::Question;

/// If n is left open, a match past some n is first looked for among this many of the next n.
const NEAR_NS: usize = 8;

/// Most questions that have a match have one within this many terms. It must be a power of 2.
const FEW_TERMS: u32 = 8;

impl Question {
    /// Returns a match with one of the ascending `ns` terms, or `None` if there is none. Small n
    /// are tried first, but the match need not be the shortest.
    pub(crate) fn witness(&self, ns: &[u32], watch: &Watch) -> Advised<Option<Solution>> {
        watch.in_fixed_order(FINDING, |watch| match &self.denominators {
            Product(conditions) => {
                let found = method_with_match(conditions, ns, watch)?;
                found.map(|(n, method)| method.first_match(self, n, watch)).transpose()
            }
            Set(conditions) => {
                let found = portfolio::find(conditions, Some(ns), watch)?;
                Ok(found.map(|fractions| self.plain_solution(fractions)))
            }
        })
    }

    /// Returns a match, or `None` if there is none. The matches may be infinitely many.
    pub(crate) fn any_match(&self, watch: &Watch) -> Advised<Option<Solution>> {
        match &self.denominators {
            _ if self.is_for_the_theorem() => self.match_by_theorem(),
            _ if !self.ns.is_empty() => self.witness(&self.ns, watch),
            Product(_) => self.match_of_product_with_any_n(watch),
            Set(conditions) => watch.in_fixed_order(FINDING, |watch| {
                let found = portfolio::find(conditions, None, watch)?;
                Ok(found.map(|fractions| self.plain_solution(fractions)))
            }),
        }
    }

    /// Looks for some match. In a set it gives up after about `allowance` steps; in a product it is
    /// [`any_match`](Self::any_match), whatever the allowance.
    pub(super) fn attempt(&self, allowance: Steps, watch: &Watch) -> Advised<Outcome<Solution>> {
        match &self.denominators {
            Product(_) => Outcome::attempt(|| {
                Ok(self.any_match(watch)?.map_or(Outcome::Impossible, Outcome::Found))
            }),
            Set(conditions) => Portfolio::new(conditions, self.named_ns())
                .attempt(allowance, watch)?
                .try_map(|fractions| Ok(self.plain_solution(fractions))),
        }
    }

    /// Returns a number past `x` with no allowed denominator in between, or `None` if none is left.
    pub(super) fn next_denominator(&self, x: &BigUint) -> Option<BigUint> {
        match &self.denominators {
            Product(conditions) => {
                let value = |term| conditions.bases.denominator(&term);
                conditions.denominators().map(value).find(|denominator| denominator > x)
            }
            Set(conditions) => conditions.next_candidate(x),
        }
    }

    /// Whether a match has more than `n` terms. Fails if that cannot be told. The search may have
    /// no end, so `watch` must be that of a trial, which limits its steps.
    pub(crate) fn has_match_past(&self, n: u32, watch: &Watch) -> Advised<bool> {
        let is_any_n_and_finite = self.ns.is_empty() && self.is_finite();
        // A product is *plain* only if its target is not 1, and the counter (`methods/rows/`) then
        // cannot tell how long its matches can be.
        let sums_to_one = !self.equation().is_plain();
        let later = || self.useful_ns(n + 1..=MAX_TERMS).into_iter().filter(|&n| self.admits_n(n));
        let has_witness = |ns: Vec<u32>| self.witness(&ns, watch).map(|found| found.is_some());
        match &self.denominators {
            Product(_) if is_any_n_and_finite || sums_to_one => {
                self.product_has_match_past(n, watch)
            }
            Set(_) if is_any_n_and_finite => Ok(self.term_bound(watch)?.exceeds(n)),
            _ if !self.ns.is_empty() => has_witness(later().collect()),
            // Any n will do, so try the next few before asking how long a match can be.
            _ if has_witness(later().take(NEAR_NS).collect())? => Ok(true),
            _ => Ok(self.term_bound(watch)?.exceeds(n)),
        }
    }

    /// Returns the reason why nothing matches, in words for the user, if one is evident.
    pub fn obstacle(&self) -> Option<String> {
        let target = self.target();
        match &self.denominators {
            Product(conditions) if conditions.unit_of_target().is_none() => Some(format!(
                "no sum of denominators from {} is {target}, as {} divides no common multiple of them",
                self.family_with_k(),
                target.denominator()
            )),
            Product(conditions) => (conditions.distinct && falls_short(conditions)).then(|| {
                format!("all the unit fractions that could be used sum to less than {target}")
            }),
            Set(conditions) => conditions.obstacle().map(String::from).or_else(|| {
                let is_ruled_out = self.named_ns()?.iter().all(|&n| !conditions.is_congruent(n));
                let (family, (_, modulus)) = (self.family, conditions.set.class());
                is_ruled_out.then(|| {
                    format!("modulo {modulus}, no sum of so many terms from {family} is {target}")
                })
            }),
        }
    }

    /// Whether the paper's theorem answers the question: it asks for the paper's nontrivial
    /// solutions (those with b > 0 in some term), with no other condition but on n.
    pub(super) fn is_for_the_theorem(&self) -> bool {
        self.is_paper()
            && self.trivial == Some(false)
            && !self.product().distinct
            && self.product().bound.is_none()
            && !self.product().names_a_denominator()
    }

    /// Builds the solution that proves the paper's theorem, for the least allowed n that has one.
    fn match_by_theorem(&self) -> Advised<Option<Solution>> {
        let least = least_nontrivial_n(self.k());
        let n = match self.named_ns() {
            Some(ns) => ns.iter().copied().find(|&n| u64::from(n) >= least),
            None => Some(check_n(least)?),
        };
        Ok(n.and_then(|n| witness(self.k(), n.into())))
    }

    /// Looks for a match with n up to 1, 2, 4, 8, …. After [`FEW_TERMS`] it works out how many
    /// terms a match can have, so that it can stop with `None`.
    fn match_of_product_with_any_n(&self, watch: &Watch) -> Advised<Option<Solution>> {
        let mut tried_n = 0;
        let mut limit = TermBound::Endless;
        while limit.exceeds(tried_n) {
            let next = (2 * tried_n).clamp(1, MAX_TERMS);
            if next == tried_n {
                return Err(past_the_limit_of_terms());
            }
            if let Some(found) = self.witness(&Vec::from_iter(tried_n + 1..=next), watch)? {
                return Ok(Some(found));
            }
            tried_n = next;
            if tried_n == FEW_TERMS {
                limit = Outcome::of(self.term_bound(watch))?.found().unwrap_or(TermBound::Endless);
            }
        }
        Ok(None)
    }

    /// [`has_match_past`](Self::has_match_past) for a product. With no limit on the terms' values
    /// or copies, the paper's theorem gives a match for every n from `least_nontrivial_n` on.
    fn product_has_match_past(&self, n: u32, watch: &Watch) -> Advised<bool> {
        let conditions = self.product();
        let Some(&last) = self.ns.last() else { return any_match_past(conditions, n, watch) };
        let is_unrestricted =
            !conditions.distinct && !conditions.is_finite() && !conditions.names_a_denominator();
        let is_by_theorem =
            self.is_paper() && is_unrestricted && u64::from(last) >= least_nontrivial_n(self.k());
        if last > n && is_by_theorem {
            return Ok(true);
        }
        let later = &self.ns[self.ns.partition_point(|&asked| asked <= n)..];
        Ok(method_with_match(conditions, later, watch)?.is_some())
    }
}

/// Whether a match in a product has more than `n` terms, where the question leaves n open.
fn any_match_past(conditions: &Conditions, n: u32, watch: &Watch) -> Advised<bool> {
    if is_filled_past(conditions, n) {
        return Ok(true);
    }
    if conditions.is_finite() && evident_term_bound(conditions).is_none() {
        let terms = Vec::from_iter(conditions.denominators().take(MAX_LISTED_DENOMINATORS));
        let most_terms = match conditions.distinct {
            true => Some(terms.len() as u128),
            // Each term is at least 1/largest, so there are at most target × largest of them.
            false => terms.last().and_then(Term::small).map(|largest| {
                let (u, v) = (conditions.target.numerator(), conditions.target.denominator());
                u128::from(largest) * u128::from(u) / u128::from(v)
            }),
        };
        if terms.len() < MAX_LISTED_DENOMINATORS && most_terms.is_some_and(|m| m <= n.into()) {
            return Ok(false);
        }
        // A match among the least denominators is cheaper to find, so try ever more of them, a
        // quarter more each time.
        let sizes = std::iter::successors(Some(8), |size| Some(size + size / 4));
        for largest in sizes.map_while(|size| terms.get(size)) {
            let narrower = conditions.up_to(conditions.bases.denominator(largest));
            if term_bound(&narrower, watch)?.exceeds(n) {
                return Ok(true);
            }
        }
    }
    Ok(term_bound(conditions, watch)?.exceeds(n))
}
