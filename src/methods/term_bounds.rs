//! Bounds, with no search, the number of terms in a *match*: a solution that meets some conditions.
//! Denominators are products of powers of bases, and a base's *cap* is its highest exponent.
//!
//! `solve/` uses this to drop numbers of terms n before it picks a method, and to bound a question
//! that names no n. The proofs are under "Whether there is a solution" in `docs/mathematics.md`.
//! The *remainder* is the target less the required terms, and k is the last base, as in 2^a k^b.
//! A term *uses k* if its exponent of k is positive. The *counter* is the method in `rows/`, and
//! a `Layout` is its input. The conditions limit the copies of some *named* terms, and a term's
//! *spare* copies are those that it may have besides the required ones.

use std::collections::BTreeSet;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use crate::family::{NO_CAP, Term};
use crate::methods::constraints::Conditions;
use crate::methods::prime_powers::listed;
use crate::methods::rows::Layout;
use crate::runtime::{MAX_LISTED_DENOMINATORS, MAX_TERMS};

/// The most entries in the counter's tables for one of the [`narrower_layouts`].
const MOST_NARROWER_ENTRIES: f64 = 400_000.0;

/// The most terms that a match has.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum TermBound {
    /// The number of terms in the longest match, or 0 if there is no match.
    UpTo(BigUint),
    /// There are matches with arbitrarily many terms.
    Endless,
}

impl TermBound {
    pub fn exceeds(&self, n: u32) -> bool {
        *self > Self::UpTo(n.into())
    }
}

/// Filters `ns`, which must ascend, dropping each n for which it is evident that nothing matches.
pub(crate) fn useful_ns(conditions: &Conditions, ns: impl IntoIterator<Item = u32>) -> Vec<u32> {
    let mut ns = Vec::from_iter(ns);
    let mut most = ns.last().copied().unwrap_or(0);
    if let Some(TermBound::UpTo(bound)) = evident_term_bound(conditions) {
        most = most.min(bound.to_u32().unwrap_or(most));
    }
    if conditions.distinct && conditions.is_finite() {
        most = conditions.denominators().take(most as usize).count() as u32;
    }
    let least = conditions.required_count();
    let is_congruent = conditions.congruence();
    ns.retain(|&n| n <= most && u64::from(n) >= least && is_congruent(n));
    ns
}

/// Yields layouts of narrower questions that the counter answers quickly. Each caps the exponents
/// of all bases but one, and lower caps come first. A match of theirs matches `conditions`, so they
/// can prove that there is a match, but never that there is none.
pub(crate) fn narrower_layouts(
    conditions: &Conditions,
    max_n: Option<u32>,
) -> impl Iterator<Item = Layout> {
    let mut tried = BTreeSet::from([conditions.allowed]);
    let entries = move |layout: &Layout| layout.entries(max_n.unwrap_or(MAX_TERMS));
    let with_cap = move |cap| {
        let base_indexes = 0..conditions.bases.values().len();
        let narrowed = base_indexes.map(|kept| conditions.capped_but_for(kept, cap));
        let untried = narrowed.filter(|capped| tried.insert(capped.allowed));
        let layouts = untried.filter_map(|capped| Layout::new(&capped, max_n));
        let mut small = Vec::from_iter(layouts.filter(|l| entries(l) <= MOST_NARROWER_ENTRIES));
        small.sort_by_key(|layout| entries(layout) as u64);
        // Stop at the first positive cap that gives no new layout that is small enough.
        (cap == 0 || !small.is_empty()).then_some(small)
    };
    (0..).map_while(with_cap).flatten()
}

/// Returns the most terms that a match has, or `None` if that takes a search.
pub(crate) fn evident_term_bound(conditions: &Conditions) -> Option<TermBound> {
    let Some((copies, unit_fraction)) = conditions.remainder() else {
        return Some(TermBound::UpTo(BigUint::ZERO));
    };
    if copies.is_zero() {
        let n = if conditions.remainder_needs_k() { 0 } else { conditions.required_count() };
        return Some(TermBound::UpTo(n.into()));
    }
    if conditions.distinct {
        // If the other terms fall short of the target, the only possible match is 1/1 alone.
        let is_one_a_match = conditions.target.is_one()
            && !conditions.needs_k
            && conditions.required_count() == 0
            && conditions.spare(&Term::ONE) > 0;
        return falls_short(conditions).then(|| TermBound::UpTo(u32::from(is_one_a_match).into()));
    }
    // The remainder is c/x, which is also mc copies of 1/(mx) for ever larger m.
    if !conditions.is_finite() {
        return Some(TermBound::Endless);
    }
    let terms = listed(conditions).ok()?;
    let mut usable = terms.iter().rev().filter(|term| conditions.spare(term) > 0);
    // No match is longer than one that fills the remainder with the largest denominator. In the
    // family 2^a k^b with a ≤ 2, that denominator uses k, except for k = 3 with the bound 4 or 5. If
    // k must be used there and no term is named, the only match is 1/3 + 1/3 + 1/3.
    let largest = match conditions.is_paper() && conditions.named().next().is_none() {
        true => usable.find(|term| !conditions.needs_k || conditions.uses_k(term))?,
        false => usable.next()?,
    };
    n_when_filled(conditions, largest, (&copies, &unit_fraction)).map(TermBound::UpTo)
}

/// Returns whether the only possible match is evidently 1/1, or else the required terms alone.
pub(crate) fn has_one_match_at_most(conditions: &Conditions) -> bool {
    conditions.remainder().is_none_or(|(copies, _)| copies.is_zero())
        || (conditions.distinct && falls_short(conditions))
}

/// Returns whether the unit fractions within the caps, each taken once, sum to less than the
/// target. Forbidden ones are left out, and so is 1/1 if the target is at most 1. The margin of
/// 10^-9 is far above the error of a few hundred roundings.
pub(crate) fn falls_short(conditions: &Conditions) -> bool {
    // The sum over all denominators is the product of one geometric series for each base.
    let powers = conditions.allowed.values().iter().zip(conditions.allowed.caps());
    let series = powers.map(|(&base, &cap)| {
        let ratio = f64::from(base).recip();
        (1.0 - if cap == NO_CAP { 0.0 } else { ratio.powi(i32::from(cap) + 1) }) / (1.0 - ratio)
    });
    let forbidden = conditions.named().filter(|term| {
        *term != Term::ONE && conditions.admits(term) && conditions.copies(term).most == 0
    });
    let forbidden: f64 = forbidden.map(|term| 10f64.powf(-conditions.bases.log10(&term))).sum();
    let is_without_one = conditions.target.numerator() <= conditions.target.denominator();
    series.product::<f64>() - forbidden - f64::from(is_without_one)
        < conditions.target.approximately() - 1e-9
}

/// Returns the number of terms in the match that has the required terms and otherwise only copies
/// of `filler`, or `None` if that is no match. The remainder is `copies` times `unit_fraction`.
fn n_when_filled(
    conditions: &Conditions,
    filler: &Term,
    (copies, unit_fraction): (&BigUint, &Term),
) -> Option<BigUint> {
    let [filler_x, unit_x] = [filler, unit_fraction].map(|term| conditions.bases.denominator(term));
    let (count, excess) = (copies * filler_x).div_rem(&unit_x);
    let is_match = excess.is_zero()
        && u32::try_from(&count).unwrap_or(u32::MAX) <= conditions.spare(filler)
        && (conditions.uses_k(filler) || !conditions.remainder_needs_k());
    is_match.then(|| count + conditions.required_count())
}

/// Returns true if it finds a match of more than `n` terms that has the required terms and
/// otherwise only copies of one unit fraction. False proves nothing.
pub(crate) fn is_filled_past(conditions: &Conditions, n: u32) -> bool {
    let remainder = conditions.remainder().filter(|_| !conditions.distinct);
    let Some((copies, unit_fraction)) = remainder else { return false };
    let factors = conditions.allowed.ascending().take(MAX_LISTED_DENOMINATORS);
    let multiples = factors.map(|factor| conditions.bases.product(&factor, &unit_fraction));
    multiples.take_while(|filler| conditions.is_within_bound(filler)).any(|filler| {
        n_when_filled(conditions, &filler, (&copies, &unit_fraction)).is_some_and(|m| m > n.into())
    })
}
