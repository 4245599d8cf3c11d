//! Builds a match in a set of denominators directly, where a search would take too long.
//!
//! A construction knows little of the set, so its result is checked against the conditions, and
//! `None` proves nothing. A match is a list of (copies, denominator), by ascending denominator.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{CheckedSub, ToPrimitive, Zero};

use crate::methods::constraints::SetConditions;
use crate::runtime::{MAX_NUMBER_BITS, MAX_TERMS};
use crate::solution::{Fraction, add_copies};

/// Denominators whose unit fractions sum to 1. Multiplied by x, they split 1/x: `[2, 3, 6]` gives
/// 1/(2x) + 1/(3x) + 1/(6x). The last two have only odd denominators.
const SPLITS: [&[u32]; 7] = [
    &[2, 2],
    &[3, 3, 3],
    &[4, 4, 4, 4],
    &[2, 3, 6],
    &[2, 4, 6, 12],
    &[3, 5, 7, 9, 11, 15, 35, 45, 231],
    &[3, 5, 7, 9, 15, 21, 27, 35, 63, 105, 135],
];

/// Builds a match from binary expansions, after taking the allowed 1/1, 1/2, 1/3, … while they fit.
///
/// Of the remainder u/v, it takes the binary digits as far as 1/2^e, for some 2^e ≥ v. That leaves
/// r/(2^e v) with r < 2^e, and each binary digit of r gives one more unit fraction. For 4/5, e is 3
/// and the digits 0.110 leave 2/40, so 4/5 = 1/2 + 1/4 + 1/20.
pub(super) fn by_halving(conditions: &SetConditions) -> Option<Vec<Fraction>> {
    let remainder = conditions.remainder()?;
    let mut fractions = conditions.required();
    let (mut u, mut v) = (remainder.numerator.clone(), remainder.denominator.clone());
    for x in (1..=u64::from(MAX_TERMS)).filter(|&x| conditions.spare(x) > 0) {
        let Some(numerator) = (&u * x).checked_sub(&v) else { break };
        let common = (&v % x).to_u64()?.gcd(&x);
        (u, v) = (numerator / common, v * (x / common));
        add_copies(&mut fractions, 1, &x.into());
    }
    // A denominator can reach 2^e v, which has twice as many bits as v.
    let exponent = Some(v.bits()).filter(|bits| 2 * bits <= MAX_NUMBER_BITS && u < v)?;
    let (digits, r) = (u << exponent).div_rem(&v);
    let expansions = [(digits, BigUint::ONE), (r, v)];
    for (number, scale) in expansions.iter().filter(|(number, _)| !number.is_zero()) {
        for place in (0..exponent).rev().filter(|&place| number.bit(place)) {
            add_copies(&mut fractions, 1, &(scale << (exponent - place)));
        }
    }
    conditions.is_match(&fractions).then_some(fractions)
}

/// Turns the match `short` into one with one of `ns` terms, by splitting its last term repeatedly.
pub(super) fn lengthened(
    short: &[Fraction],
    ns: &[u32],
    conditions: &SetConditions,
) -> Option<Vec<Fraction>> {
    let short_n: u32 = short.iter().map(|(count, _)| count).sum();
    let fits = |split: &&[u32]| {
        let mut once = short.to_vec();
        split_last(&mut once, split);
        conditions.is_match(&once)
    };
    let splits = Vec::from_iter(SPLITS.into_iter().filter(fits));
    let gain = |split: &[u32]| split.len() as u32 - 1;
    // Plans the splits that add exactly `extra_terms`. The `usual` split adds most of them, and up
    // to nine of the `other` make the number come out.
    let plan_with = |extra_terms: u32, [usual, other]: [&'static [u32]; 2]| {
        (0..10).find_map(|other_count: u32| {
            let by_usual = extra_terms.checked_sub(other_count * gain(other))?;
            let usual_count =
                by_usual.is_multiple_of(gain(usual)).then(|| by_usual / gain(usual))?;
            Some([vec![other; other_count as usize], vec![usual; usual_count as usize]].concat())
        })
    };
    let pairs = || splits.iter().flat_map(|&usual| splits.iter().map(move |&other| [usual, other]));
    let plan = |extra_terms| pairs().find_map(|pair| plan_with(extra_terms, pair));
    let mut shortfalls = ns.iter().filter_map(|&n| n.checked_sub(short_n));
    let mut fractions = short.to_vec();
    for split in shortfalls.find_map(|gap| if gap == 0 { Some(Vec::new()) } else { plan(gap) })? {
        split_last(&mut fractions, split);
    }
    (fractions.last()?.1.bits() <= MAX_NUMBER_BITS && conditions.is_match(&fractions))
        .then_some(fractions)
}

/// Replaces one copy of the term with the largest denominator by its `split`, one of [`SPLITS`].
fn split_last(fractions: &mut Vec<Fraction>, split: &[u32]) {
    let (count, x) = fractions.pop().expect("a solution has a term");
    fractions.extend((count > 1).then(|| (count - 1, x.clone())));
    split.iter().for_each(|&factor| add_copies(fractions, 1, &(&x * factor)));
}
