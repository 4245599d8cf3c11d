//! Matches in a set that are written down, where a search would be too long. A construction knows
//! little of the set, so each is checked.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{CheckedSub, ToPrimitive, Zero};

use crate::methods::constraints::SetConditions;
use crate::runtime::{MAX_NUMBER_BITS, MAX_TERMS};
use crate::solution::{Fraction, add_copies};

/// Solutions for 1, of which x times each is one for 1/x. The last two are odd.
const SPLITS: [&[u32]; 7] = [
    &[2, 2],
    &[3, 3, 3],
    &[4, 4, 4, 4],
    &[2, 3, 6],
    &[2, 4, 6, 12],
    &[3, 5, 7, 9, 11, 15, 35, 45, 231],
    &[3, 5, 7, 9, 15, 21, 27, 35, 63, 105, 135],
];

/// Takes 1/1, 1/2, 1/3, … while they fit. Of what is left, u/v, it takes the binary digits as far
/// as 1/2^e for some 2^e ≥ v. That leaves r/(2^e v) with r < 2^e, so the digits of r do the rest.
pub(super) fn by_halving(conditions: &SetConditions) -> Option<Vec<Fraction>> {
    let (rest, mut fractions) = (conditions.remainder()?, conditions.required());
    let (mut u, mut v) = (rest.numerator.clone(), rest.denominator.clone());
    for x in (1..=u64::from(MAX_TERMS)).filter(|&x| conditions.spare(x) > 0) {
        let Some(less) = (&u * x).checked_sub(&v) else { break };
        let shared = (&v % x).to_u64()?.gcd(&x);
        (u, v) = (less / shared, v * (x / shared));
        add_copies(&mut fractions, 1, &x.into());
    }
    let exponent = Some(v.bits()).filter(|bits| 2 * bits <= MAX_NUMBER_BITS && u < v)?;
    let (digits, left) = (u << exponent).div_rem(&v);
    for (number, scale) in
        [(digits, BigUint::ONE), (left, v)].iter().filter(|(number, _)| !number.is_zero())
    {
        for place in (0..exponent).rev().filter(|&place| number.bit(place)) {
            add_copies(&mut fractions, 1, &(scale << (exponent - place)));
        }
    }
    conditions.is_match(&fractions).then_some(fractions)
}

/// A match with one of `ns` terms, from splitting the last term of another again and again.
pub(super) fn lengthened(
    short: &[Fraction],
    ns: &[u32],
    conditions: &SetConditions,
) -> Option<Vec<Fraction>> {
    let own: u32 = short.iter().map(|(count, _)| count).sum();
    let fits = |split: &&[u32]| {
        let mut once = short.to_vec();
        split_last(&mut once, split);
        conditions.is_match(&once)
    };
    let splits = Vec::from_iter(SPLITS.into_iter().filter(fits));
    let gain = |split: &[u32]| split.len() as u32 - 1;
    // One kind of split does most of it, and up to nine of another make the number come out.
    let plan_with = |more: u32, [usual, other]: [&'static [u32]; 2]| {
        (0..10).find_map(|others: u32| {
            let left = more.checked_sub(others * gain(other))?;
            let usuals = left.is_multiple_of(gain(usual)).then(|| left / gain(usual))?;
            Some([vec![other; others as usize], vec![usual; usuals as usize]].concat())
        })
    };
    let pairs = || splits.iter().flat_map(|&usual| splits.iter().map(move |&other| [usual, other]));
    let plan = |more| pairs().find_map(|pair| plan_with(more, pair));
    let mut gaps = ns.iter().filter_map(|&n| n.checked_sub(own));
    let mut fractions = short.to_vec();
    for split in gaps.find_map(|more| if more == 0 { Some(Vec::new()) } else { plan(more) })? {
        split_last(&mut fractions, split);
    }
    (fractions.last()?.1.bits() <= MAX_NUMBER_BITS && conditions.is_match(&fractions))
        .then_some(fractions)
}

fn split_last(fractions: &mut Vec<Fraction>, split: &[u32]) {
    let (count, x) = fractions.pop().expect("a solution has a term");
    fractions.extend((count > 1).then(|| (count - 1, x.clone())));
    split.iter().for_each(|&factor| add_copies(fractions, 1, &(&x * factor)));
}
