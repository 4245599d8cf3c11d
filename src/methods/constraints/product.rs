//! The conditions on solutions whose denominators are products of powers of some bases, for one k.
//! The number of terms is kept apart, in the `Question` that holds these conditions.
//!
//! A denominator is a [`Term`], with an exponent for each base. The last base is k, and a base's
//! *cap* is its highest allowed exponent. A denominator is *named* if the filter limits its copies.
//! A term's *row* is its exponent of k. It *uses k* unless it is in row 0, the *bottom row*.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_integer::Integer;

use super::copies::{self, Copies};
use crate::family::{Bases, Exponents, NO_CAP, Scope, Target, Term};
use crate::methods::diagram::Demands;

/// Which denominators may occur and how often, what they sum to, and whether one must use k.
#[derive(Clone, Debug)]
pub(crate) struct Conditions {
    /// The family's bases and caps, in which solutions are written.
    pub bases: Bases,
    /// `bases` with the caps lowered to what the question allows.
    pub allowed: Bases,
    pub target: Target,
    pub distinct: bool,
    pub bound: Option<BigUint>,
    /// Whether some denominator must use k. A solution in which none does is called *trivial*.
    pub needs_k: bool,
    named: BTreeMap<Exponents, Copies>,
    /// Whether a denominator is required that the family does not have.
    requires_an_outsider: bool,
}

impl Conditions {
    /// Conditions that name no denominator yet. `trivial` says whether a match must have no term
    /// that uses k (`true`), must have one (`false`), or may do either.
    pub fn new(bases: Bases, target: Target, scope: &Scope, trivial: Option<bool>) -> Self {
        Self {
            bases,
            allowed: if trivial == Some(true) { bases.bottom_row() } else { bases },
            target,
            distinct: scope.distinct,
            bound: scope.max_denominator.as_ref().map(|bound| bound.value().clone()),
            needs_k: trivial == Some(false),
            named: BTreeMap::new(),
            requires_an_outsider: false,
        }
    }

    /// Limits the copies of one denominator, which the family may lack.
    pub fn name(&mut self, denominator: &BigUint, copies: Copies) {
        match self.bases.factor(denominator) {
            Some(term) => drop(self.named.insert(*term.exponents(), copies)),
            None => self.requires_an_outsider |= !copies.admits(0),
        }
    }

    /// The named denominators that the family has, each as one copy.
    pub fn named(&self) -> impl Iterator<Item = Term> {
        self.named.keys().map(|&exponents| self.bases.term(exponents, 1))
    }

    pub fn names_a_denominator(&self) -> bool {
        !self.named.is_empty() || self.requires_an_outsider
    }

    pub fn uses_k(&self, term: &Term) -> bool {
        self.bases.row(term) > 0
    }

    /// Whether a denominator is within the caps and the bound.
    pub fn admits(&self, term: &Term) -> bool {
        term.exponents().iter().zip(self.allowed.caps()).all(|(exponent, cap)| exponent <= cap)
            && self.is_within_bound(term)
    }

    pub fn is_within_bound(&self, term: &Term) -> bool {
        let is_within = |bound: &BigUint| match term.small() {
            Some(value) => u64::try_from(bound).ok().is_none_or(|bound| value <= bound),
            // Logarithms decide unless the two are within 2 bits, which spares a big number.
            None => match self.bases.log10(term) / 2f64.log10() - bound.bits() as f64 {
                excess if excess.abs() > 2.0 => excess < 0.0,
                _ => self.bases.denominator(term) <= *bound,
            },
        };
        self.bound.as_ref().is_none_or(is_within)
    }

    pub fn copies(&self, term: &Term) -> Copies {
        let copies = Copies::of(self.named.get(term.exponents()), self.distinct);
        if self.admits(term) { copies } else { Copies { most: 0, ..copies } }
    }

    /// How often a denominator may occur besides the copies that it must have.
    pub fn spare(&self, term: &Term) -> u32 {
        self.copies(term).spare()
    }

    /// The terms that every match has, ascending.
    pub fn required(&self) -> Vec<Term> {
        let terms = self.named().map(|term| term.with_count(self.copies(&term).least));
        let mut terms = Vec::from_iter(terms.filter(|term| term.count > 0));
        terms.sort_by(|a, b| self.bases.compare(a, b));
        terms
    }

    pub fn required_count(&self) -> u64 {
        self.named.values().map(|copies| u64::from(copies.least)).sum()
    }

    /// Whether this is the case of Louwsma's paper: denominators 2^a k^b with a ≤ 2, and target 1.
    pub fn is_paper(&self) -> bool {
        self.bases.is_paper() && self.target.is_one()
    }

    /// A unit fraction within the caps of which the target is a multiple. With none, nothing
    /// can match.
    pub fn unit_of_target(&self) -> Option<Term> {
        let (mut exponents, mut uncovered) = (Exponents::default(), self.target.denominator());
        let bases = self.bases.values().iter().zip(self.allowed.caps());
        for (index, (&base, &cap)) in bases.enumerate() {
            while exponents[index] < cap
                && let shared @ 2.. = uncovered.gcd(&base.into())
            {
                (exponents[index], uncovered) = (exponents[index] + 1, uncovered / shared);
            }
        }
        (uncovered == 1).then(|| self.bases.term(exponents, 1))
    }

    /// The target less the required terms, as copies of a unit fraction. `None` rules out a match.
    pub fn remainder(&self) -> Option<(BigUint, Term)> {
        let mut terms = self.required();
        terms.push(self.unit_of_target()?.with_count(0));
        let (sum, common_denominator) = self.bases.sum(&terms);
        let target = common_denominator / self.target.denominator() * self.target.numerator();
        let is_possible = !self.requires_an_outsider
            && self.admits(&Term::ONE)
            && self.named().map(|term| self.copies(&term)).all(|c| c.least <= c.most)
            // 1/k is the largest term that uses k, so if it is not allowed, none is.
            && (!self.needs_k || self.admits(&self.bases.in_row(&Term::ONE, 1)))
            && sum <= target;
        is_possible.then(|| (target - sum, self.bases.common_multiple(&terms)))
    }

    pub fn remainder_needs_k(&self) -> bool {
        self.needs_k && !self.required().iter().any(|term| self.uses_k(term))
    }

    /// What is applied to a search's diagram afterwards: the required terms, each limit of two or
    /// more spare copies, and that some term uses k.
    pub fn demands(&self) -> Demands<'_> {
        let named = self.named().map(|term| (term, self.copies(&term)));
        let uses_k = |x: &BigUint| self.bases.factor(x).is_some_and(|term| self.uses_k(&term));
        let needed = self.remainder_needs_k().then(|| Box::new(uses_k) as _);
        Demands { needed, ..copies::demands(named, |term| self.bases.denominator(term)) }
    }

    /// These conditions without the demand that some term uses k.
    pub fn of_any_kind(&self) -> Self {
        Self { needs_k: false, ..self.clone() }
    }

    /// These conditions with k forbidden, whether or not they demanded it.
    pub fn only_trivial(&self) -> Self {
        Self { allowed: self.allowed.bottom_row(), ..self.of_any_kind() }
    }

    /// The denominators within the caps and the bound, ascending.
    pub fn denominators(&self) -> impl Iterator<Item = Term> {
        self.allowed.ascending().take_while(|term| self.admits(term))
    }

    /// The product of the highest power of each base within the caps and the bound.
    pub fn highest_powers(&self) -> Term {
        let mut exponents = Exponents::default();
        let bases = self.allowed.values().iter().zip(self.allowed.caps());
        for (base, (&value, &cap)) in bases.enumerate() {
            exponents[base] = self.bound.as_ref().map_or(cap, |bound| {
                let powers = std::iter::successors(Some(BigUint::from(value)), |x| Some(x * value));
                powers.take(cap.into()).take_while(|power| power <= bound).count() as u16
            });
        }
        self.bases.term(exponents, 1)
    }

    pub fn is_finite(&self) -> bool {
        self.bound.is_some() || self.allowed.is_finite()
    }

    pub fn uncapped(&self) -> impl Iterator<Item = usize> {
        (0..=self.allowed.last()).filter(|&base| self.allowed.caps()[base] == NO_CAP)
    }

    /// A test of n that fails only where no solution has n terms.
    ///
    /// Let m be the greatest number for which every usable base is 1 modulo m. Then so is every
    /// denominator, and n terms sum to n modulo m. Hence the target must be n modulo m.
    pub fn congruence(&self) -> impl Fn(u32) -> bool + use<> {
        let used = self.allowed.values().iter().zip(self.allowed.caps()).filter(|&(_, &c)| c > 0);
        let modulus = used.fold(0u32, |modulus, (base, _)| modulus.gcd(&(base - 1)));
        let [numerator, denominator] =
            [self.target.numerator(), self.target.denominator()].map(u128::from);
        move |n| (u128::from(n) * denominator).abs_diff(numerator).is_multiple_of(modulus.into())
    }

    /// Returns a copy with all bases but `kept` capped at `cap`, or as high as required terms need.
    pub fn capped_but_for(&self, kept: usize, cap: u16) -> Self {
        let needed = self.bases.common_multiple(&self.required());
        let others = (0..=self.allowed.last()).filter(|&base| base != kept);
        let capped = |bases: Bases, base| bases.capped(base, cap.max(needed.exponents()[base]));
        Self { allowed: others.fold(self.allowed, capped), ..self.clone() }
    }

    /// These conditions with the bound replaced by `largest`, which must be within the old bound.
    pub fn up_to(&self, largest: BigUint) -> Self {
        Self { bound: Some(largest), ..self.clone() }
    }
}
