//! Finds which k, or which family, some denominators fit: for a solution typed without its k, and
//! to suggest another family. In a product such as 2^a 3^b k^c, each denominator is a power of k
//! times a *cofactor*, made of the earlier bases. Louwsma's paper has 2^a k^b with a ≤ 2.

use num_bigint::BigUint;
use num_integer::Roots;
use num_traits::{One, ToPrimitive, Zero};

use super::grammar::TypedTerm;
use crate::family::{Bases, Family, K, Target, Term};
use crate::paper::Cell;
use crate::runtime::{MAX_BASES, MAX_EARLIER_BASE};

/// Returns each k, ascending, for which `denominator` is a cofactor times k^b with b ≥ 1.
///
/// Only k^b below 2^64 is tried. Callers pass a solution's least denominator that uses k, which is
/// small unless its cofactor is large.
pub(super) fn candidate_ks(family: &Family, denominator: &BigUint) -> Vec<K> {
    let mut quotients = vec![denominator.clone()];
    for (base, cap) in family.powers().filter_map(|(base, _, cap)| Some((base?, cap))) {
        let divide = |x: &BigUint| (x % base).is_zero().then(|| x / base);
        let most = cap.map_or(usize::MAX, |cap| usize::from(cap) + 1);
        let chains =
            quotients.into_iter().map(|x| std::iter::successors(Some(x), divide).take(most));
        // k may share a factor with `base` only if that is the sole earlier base. Then every
        // quotient could be a power of k; otherwise only the last could.
        quotients = match family.powers().count() {
            2 => chains.flatten().collect(),
            _ => chains.filter_map(Iterator::last).collect(),
        };
    }
    let mut ks = Vec::new();
    for power in quotients.iter().filter_map(BigUint::to_u64) {
        for b in 1..=power.ilog2() {
            let root = power.nth_root(b);
            let k = root.to_u32().filter(|_| root.pow(b) == power);
            ks.extend(k.and_then(|k| family.accepted_k(k)));
        }
    }
    ks.sort();
    ks.dedup();
    ks
}

/// Factors `denominator` over `bases` as a term with one copy, or returns `None` if it cannot.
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

/// Finds a denominator's cell in the paper's array: k^row times 1, 2 or 4.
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

/// Whether the sum equals the target modulo a large prime. `false` proves the sum wrong, which
/// saves searching for a family that has it.
pub(super) fn may_sum_to(target: Target, terms: &[TypedTerm]) -> bool {
    const PRIME: u128 = (1 << 61) - 1;
    let (top, bottom) = terms.iter().fold((0, 1), |(top, bottom), (x, count)| {
        let digits = x.iter_u64_digits().rev();
        let x = digits.fold(0, |x, digit| (x << 64 | u128::from(digit)) % PRIME);
        ((top * x + bottom * u128::from(*count)) % PRIME, bottom * x % PRIME)
    });
    top * u128::from(target.denominator()) % PRIME
        == bottom * u128::from(target.numerator()) % PRIME
}

/// Finds the primes of the denominators by trial division, and returns the family of their
/// products, or `None` if that is past the limits on bases.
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

/// Divides out every factor `prime`, at first by its largest power that fits a `u64`, for speed.
fn without_factor(mut number: BigUint, &prime: &u32) -> BigUint {
    let prime = u64::from(prime);
    for power in [prime.pow(u64::MAX.ilog(prime)), prime] {
        while (&number % power).is_zero() {
            number /= power;
        }
    }
    number
}
