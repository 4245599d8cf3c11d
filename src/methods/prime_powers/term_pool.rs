//! Lists the denominators of a finite question, factored and sorted for the sweep by prime powers.
//!
//! A product of powers (such as 2^a 3^b) and a set (such as 1..100) each give a [`TermPool`]. In a
//! set, the denominators that a congruence rules out of every solution are dropped first.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::family::{Advised, Factors, Refusal, Remedy, Term, factors};
use crate::methods::atoms::Atoms;
use crate::methods::constraints::{Conditions, SetConditions};
use crate::methods::diagram::Demands;
use crate::runtime::{Error, MAX_LISTED_DENOMINATORS, Watch, grouped};

/// A set is refused if more numbers than this would have to be tested for membership.
const MOST_CANDIDATES: u64 = 1 << 20;

/// [`usable`] gives up, and keeps a term, once it has reached more residues than this.
const MOST_RESIDUES: usize = 1 << 10;

/// The denominators that a sweep may take, and the sum that they must make up.
pub(crate) struct TermPool {
    /// The denominators, by ascending largest prime power.
    pub(super) items: Vec<Item>,
    /// The target less the required terms, as a numerator and the factors of a denominator.
    pub(super) remainder_numerator: BigUint,
    pub(super) remainder_factors: Factors,
}

/// One denominator. In a product, the "primes" of its factors are the coprime parts of the bases.
pub(super) struct Item {
    pub denominator: BigUint,
    pub factors: Factors,
    /// How often the denominator may occur, besides the copies that every match must have.
    pub spare: u32,
}

/// A question with finitely many denominators. The caller must have checked that its `remainder()`
/// is `Some`, as `None` there means that nothing can match.
pub(crate) trait Finite {
    fn term_pool(&self, watch: &Watch) -> Advised<TermPool>;

    /// Returns the conditions that the sweep leaves to be applied to its diagram.
    fn demands(&self) -> Demands<'_>;
}

fn too_many() -> Refusal {
    let most = grouped(MAX_LISTED_DENOMINATORS);
    let why =
        format!("the denominators within the family and the bound are past the limit of {most}");
    Error::Limit(why).advising([Remedy::AskForLess])
}

/// Lists the denominators of a finite product, ascending, or fails if they are too many.
pub(crate) fn listed(conditions: &Conditions) -> Advised<Vec<Term>> {
    let terms = Vec::from_iter(conditions.denominators().take(MAX_LISTED_DENOMINATORS + 1));
    if terms.len() > MAX_LISTED_DENOMINATORS { Err(too_many()) } else { Ok(terms) }
}

impl Finite for Conditions {
    fn term_pool(&self, _: &Watch) -> Advised<TermPool> {
        let atoms = Atoms::new(self.bases);
        let factors = |term: &Term| -> Factors {
            let powers = atoms.values.iter().map(|&atom| atom.into()).zip(atoms.of(term));
            powers.filter(|&(_, exponent)| exponent > 0).collect()
        };
        let mut terms = listed(self)?;
        terms.retain(|term| self.spare(term) > 0);
        terms.sort_by_cached_key(|term| {
            let powers = atoms.values.iter().zip(atoms.of(term));
            // The key is the logarithm of the largest power, whose bits sort as its value does.
            // Equal powers get equal keys. Rounding may swap others, which affects only speed.
            powers.map(|(&atom, e)| (f64::from(atom).ln() * f64::from(e)).to_bits()).max()
        });
        let item = |term: &Term| Item {
            denominator: self.bases.denominator(term),
            factors: factors(term),
            spare: self.spare(term),
        };
        let (remainder_numerator, unit_fraction) =
            self.remainder().expect("a question with no remainder needs no search");
        let items = terms.iter().map(item).collect();
        Ok(TermPool { items, remainder_numerator, remainder_factors: factors(&unit_fraction) })
    }

    fn demands(&self) -> Demands<'_> {
        self.demands()
    }
}

impl Finite for SetConditions {
    fn term_pool(&self, watch: &Watch) -> Advised<TermPool> {
        let remainder = self.remainder().expect("a question with no remainder needs no search");
        let indexes = self.indexes();
        if self.ceiling.is_none() || indexes.end - indexes.start > MOST_CANDIDATES {
            return Err(too_many());
        }
        let mut members = Vec::new();
        for index in indexes {
            watch.check_at(index as usize)?;
            let x = self.candidates.get(index);
            members.extend(Some((x, self.spare(x))).filter(|&(_, spare)| spare > 0));
            if members.len() > MAX_LISTED_DENOMINATORS {
                return Err(too_many());
            }
        }
        let item = |(x, spare): (u64, u32)| {
            // No more copies of 1/x can be taken than fit in the remainder.
            let fitting = (&remainder.numerator * x / &remainder.denominator).to_u32();
            let spare = fitting.map_or(spare, |most| most.min(spare));
            Item { denominator: x.into(), factors: factors(x), spare }
        };
        let is_smooth = |item: &Item| {
            let is_small = |&(prime, exponent): &(u64, u32)| {
                prime.pow(exponent) <= self.smoothness || remainder.exponent(prime) >= exponent
            };
            item.spare > 0 && item.factors.iter().all(is_small)
        };
        let mut items = Vec::from_iter(members.into_iter().map(item).filter(is_smooth));
        items.sort_by_key(|item| item.factors.iter().map(|&(prime, e)| prime.pow(e)).max());
        let mut term_pool = TermPool {
            items,
            remainder_numerator: remainder.numerator.clone(),
            remainder_factors: remainder.factors.clone(),
        };
        while term_pool.drop_useless(watch)? {}
        Ok(term_pool)
    }

    fn demands(&self) -> Demands<'_> {
        self.demands()
    }
}

impl TermPool {
    /// Drops denominators that can never occur, and returns whether another pass may drop more. If
    /// there is no solution at all, it drops every one.
    ///
    /// Let q be the highest power of a prime p in any denominator, and multiply a solution by q.
    /// Modulo p, only the terms whose denominator q divides are left, and they must sum to q times
    /// the remainder. So with 1..10 and the target 1, the only multiple of 7 is dropped if terms
    /// are distinct.
    fn drop_useless(&mut self, watch: &Watch) -> Advised<bool> {
        // For each prime: its highest exponent, and the indexes of the items that have it.
        let mut top_powers = BTreeMap::<u64, (u32, Vec<usize>)>::new();
        top_powers.extend(self.remainder_factors.iter().map(|&(p, e)| (p, (e, Vec::new()))));
        for (index, item) in self.items.iter().enumerate() {
            for &(prime, exponent) in &item.factors {
                let (highest, group) = top_powers.entry(prime).or_default();
                if exponent > *highest {
                    (*highest, *group) = (exponent, Vec::new());
                }
                group.extend((exponent == *highest).then_some(index));
            }
        }
        let mut is_dropped = vec![false; self.items.len()];
        for (prime, (exponent, group)) in top_powers {
            watch.check()?;
            let power = (prime, exponent);
            let wanted = residue(&self.remainder_numerator, &self.remainder_factors, power);
            let term = |item: &Item| (residue(&BigUint::ONE, &item.factors, power), item.spare);
            let terms = Vec::from_iter(group.iter().map(|&index| term(&self.items[index])));
            let usable = usable(&terms, wanted, prime);
            if wanted != 0 && !usable.contains(&true) {
                self.items.clear();
                return Ok(false);
            }
            for (&index, is_usable) in group.iter().zip(usable) {
                is_dropped[index] |= !is_usable;
            }
        }
        let mut flags = is_dropped.iter();
        self.items.retain(|_| flags.next() == Some(&false));
        Ok(is_dropped.contains(&true))
    }
}

/// Returns `prime`^`exponent` times a fraction, modulo `prime`. The denominator is given by its
/// `factors`, and must have no higher power of the prime.
fn residue(numerator: &BigUint, factors: &Factors, (prime, exponent): (u64, u32)) -> u64 {
    if !factors.contains(&(prime, exponent)) {
        return 0;
    }
    let others = factors.iter().filter(|factor| factor.0 != prime);
    let cofactor: BigUint = others.map(|&(other, e)| BigUint::from(other).pow(e)).product();
    let inverse = cofactor.modinv(&prime.into()).expect("it has only other primes");
    (numerator * inverse % prime).to_u64().expect("a residue is less than its modulus")
}

/// Tells for each of `terms`, a residue with its most copies, whether some choice with at least one
/// copy of it sums to `wanted` modulo `prime`. Where that is slow to decide, the answer is true.
fn usable(terms: &[(u64, u32)], wanted: u64, prime: u64) -> Vec<bool> {
    let add = |a: u64, b: u64| ((u128::from(a) + u128::from(b)) % u128::from(prime)) as u64;
    let is_usable = |forced: usize| {
        // The residues that can be reached with one copy of `forced`. Each further copy of a term
        // is added only to the `latest` sums, those that the copy before it newly reached.
        let mut sums = BTreeSet::from([terms[forced].0]);
        for (index, &(residue, copies)) in terms.iter().enumerate() {
            let mut latest = Vec::from_iter(sums.iter().copied());
            for _ in u32::from(index == forced)..copies {
                latest.retain_mut(|sum| {
                    *sum = add(*sum, residue);
                    sums.insert(*sum)
                });
                if latest.is_empty() || sums.len() > MOST_RESIDUES {
                    break;
                }
            }
            if sums.contains(&wanted) || sums.len() > MOST_RESIDUES {
                return true;
            }
        }
        false
    };
    (0..terms.len()).map(is_usable).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::family::{Family, Scope, Target};

    #[test]
    fn twenty_thousand_denominators_are_listed_and_no_more() {
        let count = |text: &str| {
            let family: Family = text.parse().unwrap();
            let bases = family.bases(family.least_k()).unwrap();
            let conditions = Conditions::new(bases, Target::ONE, &Scope::default(), None);
            listed(&conditions).map(|terms| terms.len()).ok()
        };
        assert_eq!(count("2^a 3^b, a<=199, b<=99"), Some(20_000));
        assert_eq!(count("2^a 3^b, a<=176, b<=112"), None);
    }

    /// The sizes are those that a separate program found.
    #[test]
    fn denominators_that_cannot_occur_are_dropped() {
        let cases = [("1..184", "5", 120), ("1..300", "1", 196), ("1..469", "6", 319)];
        for (family, target, kept) in cases {
            let set = family.parse::<Family>().unwrap().set().unwrap();
            let scope = Scope { distinct: true, max_denominator: None };
            let conditions = SetConditions::new(set, target.parse().unwrap(), &scope, []).unwrap();
            let pool = conditions.term_pool(&Watch::default()).unwrap();
            assert_eq!(pool.items.len(), kept, "{family}");
        }
    }
}
