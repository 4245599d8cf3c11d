//! Which k, or which family, a list of denominators fits.

use num_bigint::BigUint;
use num_integer::Roots;
use num_traits::{One, ToPrimitive, Zero};

use crate::family::bases::Bases;
use crate::limits::{MAX_BASES, MAX_EARLIER_BASE};
use crate::{Family, K};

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

pub(super) fn fits(bases: &Bases, terms: &[(BigUint, u32)]) -> bool {
    terms.iter().all(|(denominator, _)| bases.factor(denominator).is_some())
}

/// The family of the primes that divide the denominators, if it is within the limits.
pub(super) fn family_of_primes(terms: &[(BigUint, u32)]) -> Option<Family> {
    let mut primes = Vec::<u32>::new();
    for (denominator, _) in terms {
        let mut rest = denominator.clone();
        for divisor in primes.clone().into_iter().chain(2..=MAX_EARLIER_BASE) {
            if rest.is_one() {
                break;
            }
            while (&rest % divisor).is_zero() {
                rest /= divisor;
                primes.extend((!primes.contains(&divisor)).then_some(divisor));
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
