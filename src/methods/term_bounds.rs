//! What can be told of the number of terms in the matches with no search.

use std::collections::BTreeSet;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use crate::family::{NO_CAP, Term};
use crate::methods::constraints::Conditions;
use crate::methods::prime_powers::listed;
use crate::methods::rows::Layout;
use crate::runtime::{MAX_LISTED_DENOMINATORS, MAX_TERMS};

/// A search among fewer denominators than the question has stays within tables of this size.
const MOST_ENTRIES_OF_A_PART: f64 = 400_000.0;

/// The most terms that a match has.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum TermBound {
    /// 0 when there is no match.
    UpTo(BigUint),
    Endless,
}

impl TermBound {
    pub fn passes(&self, n: u32) -> bool {
        *self > Self::UpTo(n.into())
    }
}

/// Some ascending n, without those at which it is evident that nothing matches.
pub(crate) fn useful_ns(conditions: &Conditions, ns: impl IntoIterator<Item = u32>) -> Vec<u32> {
    let mut ns = Vec::from_iter(ns);
    let mut most = ns.last().copied().unwrap_or(0);
    if let Some(TermBound::UpTo(reach)) = evident_term_bound(conditions) {
        most = most.min(reach.to_u32().unwrap_or(most));
    }
    if conditions.distinct && conditions.is_finite() {
        most = conditions.denominators().take(most as usize).count() as u32;
    }
    let (least, is_congruent) = (conditions.required_count(), conditions.congruence());
    ns.retain(|&n| n <= most && u64::from(n) >= least && is_congruent(n));
    ns
}

/// Narrower questions that the counter answers quickly, from the least up. Their matches are
/// matches, so they can prove that there is one, but never that there is none.
pub(crate) fn narrower_layouts(
    conditions: &Conditions,
    max_n: Option<u32>,
) -> impl Iterator<Item = Layout> {
    let mut tried = BTreeSet::from([conditions.allowed]);
    let entries = move |layout: &Layout| layout.entries(max_n.unwrap_or(MAX_TERMS));
    let with_cap = move |cap| {
        let parts = (0..=conditions.bases.last()).map(|kept| conditions.capped_but_for(kept, cap));
        let layouts = parts
            .filter(|part| tried.insert(part.allowed))
            .filter_map(|part| Layout::new(&part, max_n));
        let mut small =
            Vec::from_iter(layouts.filter(|layout| entries(layout) <= MOST_ENTRIES_OF_A_PART));
        small.sort_by_key(|layout| entries(layout) as u64);
        (cap == 0 || !small.is_empty()).then_some(small)
    };
    (0..).map_while(with_cap).flatten()
}

/// The reach, where it takes no search.
pub(crate) fn evident_term_bound(conditions: &Conditions) -> Option<TermBound> {
    let Some((copies, unit_fraction)) = conditions.remainder() else {
        return Some(TermBound::UpTo(BigUint::ZERO));
    };
    if copies.is_zero() {
        let n = if conditions.remainder_needs_k() { 0 } else { conditions.required_count() };
        return Some(TermBound::UpTo(n.into()));
    }
    if conditions.distinct {
        let has_root = conditions.target.is_one()
            && !conditions.needs_k
            && conditions.required_count() == 0
            && conditions.spare(&Term::ONE) > 0;
        return falls_short(conditions).then(|| TermBound::UpTo(u32::from(has_root).into()));
    }
    // Copies of any large enough multiple of the required denominators make up the rest.
    if !conditions.is_finite() {
        return Some(TermBound::Endless);
    }
    let terms = listed(conditions).ok()?;
    let mut usable = terms.iter().rev().filter(|term| conditions.spare(term) > 0);
    // In the paper's family only 4 can be larger than all that use k, and then k is 3.
    let largest = match conditions.is_paper() && conditions.named().next().is_none() {
        true => usable.find(|term| !conditions.needs_k || conditions.uses_k(term))?,
        false => usable.next()?,
    };
    filled_with(conditions, largest, (&copies, &unit_fraction)).map(TermBound::UpTo)
}

/// Whether it is evident that only 1/1 can match, or only the required terms.
pub(crate) fn has_one_match_at_most(conditions: &Conditions) -> bool {
    conditions.remainder().is_none_or(|(copies, _)| copies.is_zero())
        || (conditions.distinct && falls_short(conditions))
}

/// Whether all the unit fractions together are less than the target. 1/1 is left out where
/// it leaves nothing to the others. The margin is far above the
/// error of a few hundred roundings.
pub(crate) fn falls_short(conditions: &Conditions) -> bool {
    let powers = conditions.allowed.values().iter().zip(conditions.allowed.caps());
    let series = powers.map(|(&base, &cap)| {
        let ratio = f64::from(base).recip();
        (1.0 - if cap == NO_CAP { 0.0 } else { ratio.powi(i32::from(cap) + 1) }) / (1.0 - ratio)
    });
    let barred = conditions.named().filter(|term| {
        *term != Term::ONE && conditions.admits(term) && conditions.copies(term).most == 0
    });
    let barred: f64 = barred.map(|term| 10f64.powf(-conditions.bases.log10(&term))).sum();
    let is_without_one = conditions.target.numerator() <= conditions.target.denominator();
    series.product::<f64>() - barred - f64::from(is_without_one)
        < conditions.target.approximately() - 1e-9
}

/// The terms of the match whose rest is all copies of `filler`, if there is one.
fn filled_with(
    conditions: &Conditions,
    filler: &Term,
    (copies, unit_fraction): (&BigUint, &Term),
) -> Option<BigUint> {
    let [filling, rest] = [filler, unit_fraction].map(|term| conditions.bases.denominator(term));
    let (count, excess) = (copies * filling).div_rem(&rest);
    let is_match = excess.is_zero()
        && u32::try_from(&count).unwrap_or(u32::MAX) <= conditions.spare(filler)
        && (conditions.uses_k(filler) || !conditions.remainder_needs_k());
    is_match.then(|| count + conditions.required_count())
}

/// Whether copies of one unit fraction complete the required terms to more than `n`.
pub(crate) fn is_filled_past(conditions: &Conditions, n: u32) -> bool {
    let target = conditions.remainder().filter(|_| !conditions.distinct);
    let Some((copies, unit_fraction)) = target else { return false };
    let factors = conditions.allowed.ascending().take(MAX_LISTED_DENOMINATORS);
    let multiples = factors.map(|factor| conditions.bases.product(&factor, &unit_fraction));
    multiples.take_while(|filler| conditions.is_within_bound(filler)).any(|filler| {
        filled_with(conditions, &filler, (&copies, &unit_fraction)).is_some_and(|m| m > n.into())
    })
}
