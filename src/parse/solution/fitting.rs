//! Which k, or which family, a list of denominators fits.

use num_bigint::BigUint;
use num_integer::Roots;
use num_traits::{One, ToPrimitive, Zero};

use super::grammar::TypedTerm;
use crate::family::{Bases, Family, K, Target, Term};
use crate::paper::Cell;
use crate::runtime::{MAX_BASES, MAX_EARLIER_BASE};

/// Each k, ascending, for which `denominator` is a cofactor times k^b with b ≥ 1.
///
/// This is for the least such denominator of a solution, which is small unless its cofactor is not.
pub(super) fn candidates(family: &Family, denominator: &BigUint) -> Vec<K> {
    let mut quotients = vec![denominator.clone()];
    for (base, cap) in family.powers().filter_map(|(base, _, cap)| Some((base?, cap))) {
        let divide = |x: &BigUint| (x % base).is_zero().then(|| x / base);
        let most = cap.map_or(usize::MAX, |cap| usize::from(cap) + 1);
        let chains =
            quotients.into_iter().map(|x| std::iter::successors(Some(x), divide).take(most));
        // Only where it is the one earlier base may k share a factor with it.
        quotients = match family.powers().count() {
            2 => chains.flatten().collect(),
            _ => chains.filter_map(Iterator::last).collect(),
        };
    }
    let mut ks = Vec::new();
    for power in quotients.iter().filter_map(BigUint::to_u64) {
        for b in 1..=power.ilog2() {
            let root = power.nth_root(b);
            ks.extend(
                root.to_u32().filter(|_| root.pow(b) == power).and_then(|k| family.accepted_k(k)),
            );
        }
    }
    ks.sort();
    ks.dedup();
    ks
}

/// One copy of 1/`denominator`, if the family has it.
pub(super) fn factor(bases: &Bases, denominator: &BigUint) -> Option<Term> {
    if !bases.is_paper() {
        return bases.factor(denominator);
    }
    let Cell { row, column } = match denominator.to_u64() {
        Some(small) => small_cell(bases.k(), small)?,
        // This goes straight to the row, where dividing by k would take thousands of steps.
        None => Cell::of(bases.k(), denominator)?,
    };
    let mut exponents = [0; MAX_BASES];
    (exponents[0], exponents[1]) = (column.try_into().ok()?, row.try_into().ok()?);
    Some(bases.term(exponents, 1))
}

fn small_cell(k: K, mut rest: u64) -> Option<Cell> {
    let (k, mut row) = (u64::from(k.get()), 0);
    while rest >= k && rest.is_multiple_of(k) {
        (rest, row) = (rest / k, row + 1);
    }
    Some(Cell { row, column: [1, 2, 4].iter().position(|&cofactor| cofactor == rest)? })
}

pub(super) fn fits(bases: &Bases, terms: &[TypedTerm]) -> bool {
    terms.iter().all(|(denominator, _)| factor(bases, denominator).is_some())
}

/// Whether the sum is the target modulo a large prime. It spares a wrong sum the search for a family.
pub(super) fn may_sum_to(target: Target, terms: &[TypedTerm]) -> bool {
    const PRIME: u128 = (1 << 61) - 1;
    let (over, under) = terms.iter().fold((0, 1), |(over, under), (x, count)| {
        let digits = x.iter_u64_digits().rev();
        let x = digits.fold(0, |x, digit| (x << 64 | u128::from(digit)) % PRIME);
        ((over * x + under * u128::from(*count)) % PRIME, under * x % PRIME)
    });
    over * u128::from(target.denominator()) % PRIME
        == under * u128::from(target.numerator()) % PRIME
}

/// The family of the primes that divide the denominators, if it is within the limits.
pub(super) fn family_of_primes(terms: &[TypedTerm]) -> Option<Family> {
    let mut primes = Vec::<u32>::new();
    for (denominator, _) in terms {
        let mut rest = primes.iter().fold(denominator.clone(), without_factor);
        for divisor in 2..=MAX_EARLIER_BASE {
            if rest < BigUint::from(divisor * divisor) {
                break;
            }
            if (&rest % divisor).is_zero() {
                primes.push(divisor);
                rest = without_factor(rest, &divisor);
            }
        }
        if !rest.is_one() {
            primes.push(rest.to_u32()?);
        }
        if primes.len() > MAX_BASES {
            return None;
        }
    }
    Family::primes(primes).ok()
}

fn without_factor(mut number: BigUint, &prime: &u32) -> BigUint {
    let prime = u64::from(prime);
    for power in [prime.pow(u64::MAX.ilog(prime)), prime] {
        while (&number % power).is_zero() {
            number /= power;
        }
    }
    number
}
