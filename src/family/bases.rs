//! Arithmetic on the denominators of a product of powers, such as 2^a 3^b 5^c.
//!
//! A [`Term`] holds a denominator by its exponents, so that a huge one needs no big integer, and
//! [`Bases`] gives those exponents their meaning. The last base is called k. A term's *row* is its
//! exponent of k, and its *cofactor* is its denominator without that power of k.

use std::cmp::Ordering;
use std::collections::VecDeque;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::k::K;
use crate::runtime::MAX_BASES;

/// The exponent of each base, in the family's order, padded with zeros.
pub(crate) type Exponents = [u16; MAX_BASES];

/// The cap of an uncapped base. No exponent comes near it, as no denominator has so many bits.
pub(crate) const NO_CAP: u16 = u16::MAX;

/// The `value` of every term whose denominator is 2^64 − 1 or more.
const LARGE: u64 = u64::MAX;

/// `count` copies of one unit fraction. To order terms by denominator, use [`Bases::compare`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Term {
    /// The denominator, saturated at [`LARGE`].
    value: u64,
    exponents: Exponents,
    pub count: u32,
}

impl Term {
    pub const ONE: Self = Self { value: 1, exponents: [0; MAX_BASES], count: 1 };

    /// The denominator, or `None` if it is 2^64 − 1 or more.
    #[inline]
    pub fn small(&self) -> Option<u64> {
        (self.value != LARGE).then_some(self.value)
    }

    #[inline]
    pub fn exponents(&self) -> &Exponents {
        &self.exponents
    }

    /// Returns `count` copies of this unit fraction, whatever the present count.
    #[inline]
    pub fn with_count(self, count: u32) -> Self {
        Self { count, ..self }
    }
}

/// The bases of a product of powers, each with its cap: the greatest exponent allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Bases {
    values: [u32; MAX_BASES],
    caps: Exponents,
    len: u8,
}

impl Bases {
    /// Takes at most [`MAX_BASES`] pairs of a base and its cap, and checks nothing.
    pub(super) fn new(powers: &[(u32, u16)]) -> Self {
        let mut bases = Self { values: [0; MAX_BASES], caps: [0; MAX_BASES], len: 0 };
        for (index, &(value, cap)) in powers.iter().take(MAX_BASES).enumerate() {
            (bases.values[index], bases.caps[index]) = (value, cap);
            bases.len += 1;
        }
        bases
    }

    /// The bases of the family in Louwsma's paper, 2^a k^b with a ≤ 2.
    pub fn paper(k: K) -> Self {
        Self::new(&[(2, 2), (k.get(), NO_CAP)])
    }

    pub fn powers_of(k: K) -> Self {
        Self::new(&[(k.get(), NO_CAP)])
    }

    pub(super) fn with_last(mut self, value: u32) -> Self {
        self.values[self.last()] = value;
        self
    }

    /// These bases with k capped at 0, so that their denominators are the cofactors.
    pub fn bottom_row(self) -> Self {
        self.capped(self.last(), 0)
    }

    /// These bases with the cap of the one at index `base` lowered to at most `cap`.
    pub fn capped(mut self, base: usize, cap: u16) -> Self {
        self.caps[base] = self.caps[base].min(cap);
        self
    }

    pub fn is_paper(&self) -> bool {
        self.caps() == [2, NO_CAP] && self.values[0] == 2
    }

    #[inline]
    pub fn values(&self) -> &[u32] {
        &self.values[..self.len.into()]
    }

    #[inline]
    pub fn caps(&self) -> &[u16] {
        &self.caps[..self.len.into()]
    }

    /// The index of k among the bases.
    #[inline]
    pub fn last(&self) -> usize {
        usize::from(self.len) - 1
    }

    #[inline]
    pub fn k(&self) -> K {
        K::unchecked(self.values[self.last()])
    }

    /// Whether the caps alone leave finitely many denominators.
    pub fn is_finite(&self) -> bool {
        !self.caps().contains(&NO_CAP)
    }

    #[inline]
    pub fn term(&self, exponents: Exponents, count: u32) -> Term {
        let value = self.values().iter().zip(exponents).fold(1u64, |value, (&base, exponent)| {
            value.saturating_mul(u64::from(base).saturating_pow(exponent.into()))
        });
        Term { value, exponents, count }
    }

    #[inline]
    pub fn row(&self, term: &Term) -> usize {
        term.exponents[self.last()].into()
    }

    /// Returns `term` with its exponent of k set to `row`. Row 0 gives its cofactor.
    pub fn in_row(&self, term: &Term, row: u16) -> Term {
        self.with_exponent(term, self.last(), row)
    }

    pub fn with_exponent(&self, term: &Term, base: usize, exponent: u16) -> Term {
        let mut exponents = term.exponents;
        exponents[base] = exponent;
        self.term(exponents, term.count)
    }

    pub fn denominator(&self, term: &Term) -> BigUint {
        let powers = self.values().iter().zip(term.exponents);
        let product = || powers.map(|(&base, e)| BigUint::from(base).pow(e.into())).product();
        term.small().map_or_else(product, BigUint::from)
    }

    /// The bases that occur in the denominator of `term`, each with its exponent.
    pub fn powers(&self, term: &Term) -> impl Iterator<Item = (u32, u16)> + use<> {
        self.values.into_iter().zip(term.exponents).filter(|&(_, exponent)| exponent > 0)
    }

    pub fn log10(&self, term: &Term) -> f64 {
        self.powers(term).map(|(base, power)| f64::from(base).log10() * f64::from(power)).sum()
    }

    /// Compares the denominators of two terms exactly, and ignores their counts.
    #[inline]
    pub fn compare(&self, a: &Term, b: &Term) -> Ordering {
        let are_both_large = a.value == LARGE && b.value == LARGE;
        if are_both_large { self.compare_large(a, b) } else { a.value.cmp(&b.value) }
    }

    fn compare_large(&self, a: &Term, b: &Term) -> Ordering {
        // Each logarithm is below 10^7 and rounded a few dozen times, so it is off by under 10^-7.
        match self.log10(a) - self.log10(b) {
            gap if gap.abs() > 1e-5 => gap.total_cmp(&0.0),
            _ if a.exponents == b.exponents => Ordering::Equal,
            _ => self.denominator(a).cmp(&self.denominator(b)),
        }
    }

    /// Adds `term` to the ascending `terms`, merging it with any that has its denominator.
    pub fn insert(&self, terms: &mut Vec<Term>, term: Term) {
        match terms.binary_search_by(|other| self.compare(other, &term)) {
            Ok(index) => terms[index].count += term.count,
            Err(index) => terms.insert(index, term),
        }
    }

    /// Factors `denominator` over the bases, as a term of count 1. `None` if the family lacks it.
    pub fn factor(&self, denominator: &BigUint) -> Option<Term> {
        if denominator.is_zero() {
            return None;
        }
        let mut exponents = [0; MAX_BASES];
        let mut unfactored = denominator.clone();
        for (index, &base) in self.values().iter().enumerate().rev() {
            // A long number is divided by as many factors at once as fit a `u32`, then singly.
            for factors in [u32::MAX.ilog(base), 1] {
                let power = base.pow(factors);
                while u32::from(self.caps[index] - exponents[index]) >= factors
                    && (&unfactored % power).is_zero()
                {
                    unfactored /= power;
                    exponents[index] += factors as u16;
                }
            }
        }
        // If two bases share a factor, k may have taken what belongs to the first: give it back.
        if let &[first, k] = self.values()
            && first.gcd(&k) > 1
        {
            while !unfactored.is_one() && exponents[1] > 0 {
                unfactored *= k;
                exponents[1] -= 1;
                while exponents[0] < self.caps[0] && (&unfactored % first).is_zero() {
                    unfactored /= first;
                    exponents[0] += 1;
                }
            }
        }
        unfactored.is_one().then(|| self.term(exponents, 1))
    }

    /// The sum of `terms`, as a numerator and a denominator that may share a factor.
    pub fn sum(&self, terms: &[Term]) -> (BigUint, BigUint) {
        let common = self.common_multiple(terms);
        let share = |term: &Term| self.denominator(&self.quotient(&common, term)) * term.count;
        (terms.iter().map(share).sum(), self.denominator(&common))
    }

    pub fn sums_to_one(&self, terms: &[Term]) -> bool {
        let Some(common) = self.common_multiple(terms).small() else {
            let (numerator, denominator) = self.sum(terms);
            return numerator == denominator;
        };
        let shares =
            terms.iter().map(|term| u128::from(common / term.value) * u128::from(term.count));
        shares.sum::<u128>() == u128::from(common)
    }

    /// The term, of count 1, that has the highest exponent of each base among `terms`.
    pub fn common_multiple(&self, terms: &[Term]) -> Term {
        let highest = |most: Exponents, term: &Term| {
            std::array::from_fn(|index| most[index].max(term.exponents[index]))
        };
        self.term(terms.iter().fold([0; MAX_BASES], highest), 1)
    }

    /// The term, of count 1, whose denominator is the product of those of `a` and `b`.
    pub fn product(&self, a: &Term, b: &Term) -> Term {
        self.term(std::array::from_fn(|i| a.exponents[i].saturating_add(b.exponents[i])), 1)
    }

    fn quotient(&self, multiple: &Term, term: &Term) -> Term {
        self.term(std::array::from_fn(|index| multiple.exponents[index] - term.exponents[index]), 1)
    }

    /// Lists each denominator as a term of count 1, ascending. Endless if a base has no cap.
    pub fn ascending(&self) -> Ascending {
        let mut queues = vec![VecDeque::new(); self.len.into()];
        queues[0].push_back(Term::ONE);
        Ascending { bases: *self, queues }
    }
}

/// The iterator of [`Bases::ascending`], which merges one queue for each base. Each denominator is
/// made once, as a smaller one times the last base that it uses.
#[derive(Clone, Debug)]
pub(crate) struct Ascending {
    bases: Bases,
    /// For each base, the denominators made with it that are still to come. Each queue ascends.
    queues: Vec<VecDeque<Term>>,
}

impl Iterator for Ascending {
    type Item = Term;

    fn next(&mut self) -> Option<Term> {
        let fronts =
            self.queues.iter().enumerate().filter_map(|(base, queue)| Some((queue.front()?, base)));
        let (_, last_used) = fronts.min_by(|a, b| self.bases.compare(a.0, b.0))?;
        let term = self.queues[last_used].pop_front()?;
        for base in last_used..self.queues.len() {
            if term.exponents[base] < self.bases.caps[base] {
                let mut exponents = term.exponents;
                exponents[base] += 1;
                self.queues[base].push_back(self.bases.term(exponents, 1));
            }
        }
        Some(term)
    }
}
